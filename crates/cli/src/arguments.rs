//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgAction, Args, ColorChoice, Parser, Subcommand, ValueEnum};
use java_grammar::Release;
use java_macros::Charset;
use peg_core::MemoStrategy;

/// Adds syntax to Java: expands sources that use macros into plain Java.
#[derive(Debug, Parser)]
#[command(name = "sakhar", version, args_override_self = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Turn a tree of .java and .javam files into plain Java
    Expand(Expand),
    /// Parse files and report their errors; no macro is run
    Check {
        /// Files, and folders to search for .java and .javam files
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Print how much was parsed, and how fast
        #[arg(long)]
        stats: bool,
    },
    /// Print the syntax tree of a file
    Parse {
        /// The file
        file: PathBuf,
        /// The rule that the whole file must match [default: compilationUnit]
        #[arg(long)]
        rule: Option<String>,
        /// How to print the tree
        #[arg(long, value_enum, default_value_t = TreeFormat::Tree)]
        format: TreeFormat,
    },
    /// Print the class path for a program that uses quotations or matches while it runs
    Classpath {
        /// The folder that keeps those classes
        #[arg(long, value_name = "DIR", default_value = ".sakhar")]
        cache_dir: PathBuf,
    },
    /// Parse for such a program, over standard input and output
    #[command(hide = true)]
    Serve,
}

#[derive(Debug, Args)]
pub(crate) struct Expand {
    /// The folder for the plain Java
    #[arg(long, value_name = "DIR", default_value = "generated")]
    pub(crate) output: PathBuf,
    /// The class path of macro bodies, written as for `java`
    #[arg(long, value_name = "CP", alias = "class-path")]
    pub(crate) classpath: Vec<OsString>,
    /// The folder that keeps compiled bodies between runs
    #[arg(long, value_name = "DIR", default_value = ".sakhar")]
    pub(crate) cache_dir: PathBuf,
    /// Whether the names of macros and callers are kept apart; `off` serves caxap macros that count on capture
    #[arg(long, value_name = "on|off", action = ArgAction::Set, default_value = "on", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    pub(crate) hygiene: bool,
    /// Whether compiled bodies are kept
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
    /// The release of Java that the sources are in, from 7 on
    #[arg(long, global = true, value_name = "N", default_value_t)]
    pub(crate) release: Release,
    /// The charset of the sources and of the output, by any of Java's names for it
    #[arg(long, global = true, value_name = "NAME", default_value_t)]
    pub(crate) charset: Charset,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// The parser's memo strategy: auto, nested, flat, limited:N or none
    #[arg(long, global = true, value_name = "STRATEGY", default_value_t)]
    pub(crate) memo: MemoStrategy,
    /// When to colour diagnostics
    #[arg(long, global = true, value_name = "WHEN", value_enum, default_value_t = ColorChoice::Auto)]
    pub(crate) color: ColorChoice,
    /// How to print diagnostics
    #[arg(long, global = true, value_name = "FORMAT", value_enum, default_value_t = MessageFormat::Human)]
    pub(crate) message_format: MessageFormat,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(crate) enum TreeFormat {
    /// An indented outline, down to the tokens
    Tree,
    /// Nested {"rule", "start", "end", "children"}, with byte offsets
    Json,
    /// The tree printed back as text
    Text,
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

/// The options of caxap, each of which takes a value. It has no word `expand`, and one dash.
const CAXAP_OPTIONS: [&str; 7] =
    ["-source", "-output", "-charset", "-cache", "-binary", "-dump", "-classpath"];

/// `arguments` with caxap's spellings replaced by sakhar's.
pub(crate) fn modernised(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let (mut index, mut has_command, mut has_caxap_option) = (1, false, false);
    while let Some(argument) = arguments.get_mut(index).filter(|argument| *argument != "--") {
        let text = argument.to_string_lossy().into_owned();
        let is_caxap_option = CAXAP_OPTIONS.contains(&&*text);
        if is_caxap_option {
            *argument = format!("-{text}").into();
        }
        has_caxap_option |= is_caxap_option;
        has_command |= !text.starts_with('-');
        let takes_value = text.starts_with("--")
            && !text.contains('=')
            && !matches!(&*text, "--stats" | "--help" | "--version");
        index += if is_caxap_option || takes_value { 2 } else { 1 };
    }
    if has_caxap_option && !has_command {
        arguments.insert(1, "expand".into());
    }
    arguments
}
