//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgAction, Args, ColorChoice, Parser, Subcommand, ValueEnum};
use java_grammar::Release;
use java_macros::{Charset, SettingsFile};
use peg_core::MemoStrategy;

/// Adds syntax to Java: expands sources that use macros into plain Java.
#[derive(Debug, Parser)]
#[command(
    name = "sakhar",
    version,
    args_override_self = true,
    after_help = "\
Examples:
  sakhar init shop && cd shop            start a project
  sakhar run app.Main                    expand, compile and run it
  sakhar expand                          turn src into plain Java in generated
  sakhar expand src/app/Main.java --diff see what the macros do to one file
  sakhar grammar print statement         see the rule that a macro is to extend
  sakhar parse a.json --grammar json.peg parse any language"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Start a project that has a macro and a program
    Init {
        /// The folder for it
        #[arg(default_value = ".")]
        folder: PathBuf,
        /// Make it a project of this tool; in one that exists, add only the plug-in and print how to apply it
        #[arg(long, value_name = "TOOL", value_enum)]
        build: Option<BuildTool>,
    },
    /// Turn a tree of .java and .javam files into plain Java, or print what one file becomes
    #[command(
        after_help = "Examples:\n  sakhar expand --source src/main/java --output target/java\n  sakhar expand src/app/Main.java --step 1"
    )]
    Expand {
        /// Print the expansion of this file, and write nothing
        file: Option<PathBuf>,
        /// Print only what changes, as a unified diff
        #[arg(long, requires = "file")]
        diff: bool,
        /// Stop after N levels of calls
        #[arg(long, value_name = "N", requires = "file")]
        step: Option<usize>,
        /// Print the files that Java bodies have declared with `Expansion.dependsOn`, for a build tool
        #[arg(long, conflicts_with = "file")]
        print_declared: bool,
        #[command(flatten)]
        build: BuildArguments,
    },
    /// Expand, and again whenever something changes
    Watch(BuildArguments),
    /// Expand, and compile with javac, whose errors are shown at your own code
    Compile(Compile),
    /// Compile, and run a class
    #[command(after_help = "Examples:\n  sakhar run app.Main -- --verbose")]
    Run {
        /// The class with the `main` method, such as app.Main
        main: String,
        /// The program's arguments; put `--` before any that starts with a dash
        arguments: Vec<OsString>,
        #[command(flatten)]
        compile: Compile,
    },
    /// List the macros and operators that a file can use, and where each is defined
    Macros {
        /// The file
        file: PathBuf,
    },
    /// Parse files and report their errors; no macro is run
    #[command(
        after_help = "Examples:\n  sakhar check src --release 17\n  sakhar check data --grammar json.peg"
    )]
    Check {
        /// Files, and folders to search for .java and .javam files, or with --grammar for any
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Print how much was parsed, and how fast
        #[arg(long)]
        stats: bool,
        /// A grammar file to parse with, in place of Java
        #[arg(long, value_name = "FILE")]
        grammar: Option<PathBuf>,
        /// The rule of that grammar that each file must match [default: its first]
        #[arg(long, requires = "grammar")]
        rule: Option<String>,
    },
    /// Print the syntax tree of a file
    #[command(
        after_help = "Examples:\n  sakhar parse Main.java --find ifStatement\n  sakhar parse a.json --grammar json.peg --format dot"
    )]
    Parse {
        /// The file
        file: PathBuf,
        #[command(flatten)]
        language: GrammarArguments,
        /// Print only the matches of this rule: where each is, or with --format the outermost ones
        #[arg(long, value_name = "RULE")]
        find: Option<String>,
        /// How to print the tree [default: tree]
        #[arg(long, value_enum)]
        format: Option<TreeFormat>,
    },
    /// Find code by example: in the pattern, $A stands for one piece and $$$A for a list
    #[command(
        after_help = "Examples:\n  sakhar search '$A == null' src\n  sakhar search '\"id\": $V' data --grammar json.peg --format json"
    )]
    Search {
        /// The code to look for
        #[arg(allow_hyphen_values = true)]
        pattern: String,
        #[command(flatten)]
        search: SearchArguments,
        /// How to print the matches
        #[arg(long, value_enum, default_value_t = SearchFormat::Text)]
        format: SearchFormat,
    },
    /// Replace code by example, and print the changes as a diff
    #[command(after_help = "Example:\n  sakhar rewrite '$A.size() == 0' '$A.isEmpty()' src --write")]
    Rewrite {
        /// The code to look for, as for `search`
        #[arg(allow_hyphen_values = true)]
        pattern: String,
        /// The code to put in its place, with the variables of the pattern
        #[arg(allow_hyphen_values = true)]
        replacement: String,
        #[command(flatten)]
        search: SearchArguments,
        /// Also change the files
        #[arg(long)]
        write: bool,
    },
    /// Compare the speed of memo strategies, and tell real differences from noise
    #[command(
        after_help = "Examples:\n  sakhar study src --plot speeds.svg\n  sakhar study data --grammar json.peg --strategies auto,flat+everything"
    )]
    Study(StudyArguments),
    /// Check, print or profile a grammar, or make Rust types for it
    #[command(
        subcommand,
        after_help = "Examples:\n  sakhar grammar check json.peg\n  sakhar grammar profile data --grammar json.peg"
    )]
    Grammar(GrammarCommand),
    /// Print the class path for a program that uses quotations or matches while it runs
    Classpath {
        /// The folder that keeps those classes
        #[arg(long, value_name = "DIR", default_value = ".sakhar")]
        cache_dir: PathBuf,
    },
    /// Serve an editor, over standard input and output
    Lsp {
        /// Start this Java language server, such as jdtls, and give it your sources with their macros expanded
        #[arg(long, value_name = "COMMAND")]
        java_server: Option<String>,
        /// Run bodies in Java, which have your rights, as files are edited
        #[arg(long)]
        run_bodies: bool,
        /// The folder for compiled bodies, and for the grammar and the built-in macros that the editor is shown
        #[arg(long, value_name = "DIR", default_value = ".sakhar")]
        cache_dir: PathBuf,
        /// Some editors pass this; there is no other channel
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(sakhar completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Parse for a program that has the class path of `classpath`
    #[command(hide = true)]
    Serve,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum BuildTool {
    Gradle,
    Maven,
}

#[derive(Debug, Subcommand)]
pub(crate) enum GrammarCommand {
    /// Report unknown and unused rules, empty loops, and alternatives that an earlier one hides
    Check {
        /// The grammar file
        file: PathBuf,
    },
    /// Print a grammar, or one rule, with all that its imports or Java's releases have added
    Print {
        /// The rule
        rule: Option<String>,
        /// A grammar file [default: Java]
        #[arg(long, value_name = "FILE")]
        grammar: Option<PathBuf>,
    },
    /// Count each rule's calls, failures, backtracked bytes and memo hits
    Profile {
        /// Files to parse, and folders of them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        language: GrammarArguments,
    },
    /// Show each call of a rule while one file is parsed
    Trace {
        /// The file to parse
        file: PathBuf,
        #[command(flatten)]
        language: GrammarArguments,
    },
    /// Print Rust types for the trees of a grammar
    Gen {
        /// The grammar file
        file: PathBuf,
    },
}

#[derive(Debug, Args)]
pub(crate) struct GrammarArguments {
    /// A grammar file to parse with, in place of Java
    #[arg(long, value_name = "FILE")]
    pub(crate) grammar: Option<PathBuf>,
    /// The rule that the whole file must match [default: the first, which for Java is compilationUnit]
    #[arg(long)]
    pub(crate) rule: Option<String>,
}

#[derive(Debug, Args)]
pub(crate) struct SearchArguments {
    /// Files, and folders to search for .java and .javam files, or with --grammar for any
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// A grammar file to parse with, in place of Java
    #[arg(long, value_name = "FILE")]
    pub(crate) grammar: Option<PathBuf>,
    /// The rule to parse the pattern with [default: the first that fits]
    #[arg(long)]
    pub(crate) rule: Option<String>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum SearchFormat {
    /// `path:line:column: ` and the line
    Text,
    /// One JSON object a line, with the captures
    Json,
}

#[derive(Debug, Args)]
pub(crate) struct StudyArguments {
    /// Files, and folders to search for .java files, or with --grammar for any
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) language: GrammarArguments,
    /// The strategies, with ratios to the first; nested, flat and limited:N may end in +nesting, +everything or +on-demand
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "none,auto,nested,flat,limited:1,limited:10"
    )]
    pub(crate) strategies: Vec<MemoStrategy>,
    /// How many rounds to time
    #[arg(long, value_name = "N", default_value_t = 15, value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) rounds: u16,
    /// Use only every Nth file
    #[arg(long, value_name = "N", default_value = "1")]
    pub(crate) every: NonZeroUsize,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = StudyFormat::Table)]
    pub(crate) format: StudyFormat,
    /// Also write a plot of the speeds to this SVG file
    #[arg(long, value_name = "FILE")]
    pub(crate) plot: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum StudyFormat {
    /// Columns for reading
    Table,
    /// One JSON object, with the speed of each round
    Json,
    /// A line for each strategy
    Csv,
}

#[derive(Debug, Args)]
pub(crate) struct Compile {
    /// The folder for the class files [default: one in the cache]
    #[arg(long, value_name = "DIR")]
    pub(crate) classes: Option<PathBuf>,
    /// An argument for javac, such as --javac=-Xlint; may be repeated
    #[arg(long, value_name = "ARGUMENT", allow_hyphen_values = true)]
    pub(crate) javac: Vec<String>,
    #[command(flatten)]
    pub(crate) build: BuildArguments,
}

#[derive(Debug, Args)]
pub(crate) struct BuildArguments {
    /// The folder for the plain Java
    #[arg(long, value_name = "DIR", default_value = "generated")]
    pub(crate) output: PathBuf,
    /// The folder that keeps compiled bodies, and what the last build saw
    #[arg(long, value_name = "DIR", default_value = ".sakhar")]
    pub(crate) cache_dir: PathBuf,
    /// Whether the names of macros and callers are kept apart; `off` serves caxap macros that count on capture
    #[arg(long, value_name = "on|off", action = ArgAction::Set, default_value = "on", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    pub(crate) hygiene: bool,
    /// Write a source map beside each expanded file
    #[arg(long)]
    pub(crate) source_maps: bool,
    /// Lay generated code out for reading, in place of true lines
    #[arg(long)]
    pub(crate) pretty: bool,
    /// Show each call with its captures and its result, or only those of these macros
    #[arg(long, value_name = "MACRO", num_args = 0.., require_equals = true, value_delimiter = ',')]
    pub(crate) trace: Option<Vec<String>>,
    /// How long one call of a Java body may take
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    pub(crate) timeout: Duration,
    /// Allow only templates: a body in Java is code that runs with your rights
    #[arg(long)]
    pub(crate) no_jvm: bool,
    /// Write what the output depends on to this file, for Make or Ninja
    #[arg(long, value_name = "FILE")]
    pub(crate) depfile: Option<PathBuf>,
    /// Whether anything is kept between runs
    #[arg(long, value_name = "BOOL", action = ArgAction::Set, default_value_t = true, value_parser = clap::builder::BoolishValueParser::new())]
    pub(crate) cache: bool,
    /// Also write the classes of bodies and helpers under this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) binary: Option<PathBuf>,
    /// Also write the macro files, with the macros in them expanded
    #[arg(long, value_name = "BOOL", action = ArgAction::Set, default_value_t = false, value_parser = clap::builder::BoolishValueParser::new())]
    pub(crate) dump: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Common {
    /// A folder of sources, laid out by package; may be repeated [default for expand: src]
    #[arg(long, global = true, value_name = "DIR")]
    pub(crate) source: Vec<PathBuf>,
    /// The class path, written as for `java`: macro libraries, and the classes that bodies and programs use
    #[arg(long, global = true, value_name = "CP", alias = "class-path")]
    pub(crate) classpath: Vec<OsString>,
    /// Macros that every .java file gets, written as after `require macro`, such as 'sakhar.std.*'; may be repeated
    #[arg(long, global = true, value_name = "MACROS")]
    pub(crate) require: Vec<String>,
    /// Expand the files that use Lombok's annotations as they are, with no Lombok
    #[arg(long, global = true)]
    pub(crate) lombok: bool,
    /// The release of Java that the sources are in, from 7 on [default: 25, or for javac the JDK's if that is older]
    #[arg(long, global = true, value_name = "N")]
    pub(crate) release: Option<Release>,
    /// The charset of the sources and of the output, by any of Java's names for it [default: UTF-8]
    #[arg(long = "charset", global = true, value_name = "NAME")]
    pub(crate) given_charset: Option<Charset>,
    /// That, or the one of the settings file.
    #[arg(skip)]
    pub(crate) charset: Charset,
    /// For the plug-ins of build tools, which give every option: read no sakhar.toml, and leave one in the cache for editors
    #[arg(long, global = true, hide = true)]
    pub(crate) for_build_tool: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// The parser's memo strategy: auto, nested, flat, limited:N or none. A table may end in +nesting or +everything
    #[arg(long, global = true, value_name = "STRATEGY", default_value_t)]
    pub(crate) memo: MemoStrategy,
    /// When to colour diagnostics
    #[arg(long, global = true, value_name = "WHEN", value_enum, default_value_t = ColorChoice::Auto)]
    pub(crate) color: ColorChoice,
    /// How to print diagnostics
    #[arg(long, global = true, value_name = "FORMAT", value_enum, default_value_t = MessageFormat::Human)]
    pub(crate) message_format: MessageFormat,
}

impl Common {
    /// The options that a settings file can hold, as the command line has them.
    pub(crate) fn settings(&self) -> SettingsFile {
        let mut settings = SettingsFile::default();
        let entries = self.classpath.iter().flat_map(std::env::split_paths);
        settings.classpath = entries.filter(|entry| !entry.as_os_str().is_empty()).collect();
        (settings.source, settings.require) = (self.source.clone(), self.require.clone());
        (settings.lombok, settings.release, settings.charset) =
            (self.lombok, self.release, self.given_charset.clone());
        settings
    }

    pub(crate) fn release(&self) -> Release {
        self.release.unwrap_or_default()
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum TreeFormat {
    /// An indented outline, down to the tokens
    Tree,
    /// Nested {"rule", "start", "end", "children"}, with byte offsets
    Json,
    /// The tree printed back as text
    Text,
    /// A graph for Graphviz
    Dot,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum MessageFormat {
    /// With the lines of the source
    Human,
    /// One `path:line:column: error: message` a line
    Short,
    /// One JSON object a line
    Json,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim_end_matches('s').parse().ok().filter(|&seconds| seconds > 0.0);
    seconds.and_then(|it| Duration::try_from_secs_f64(it).ok()).ok_or("expected a number of seconds above 0")
}
