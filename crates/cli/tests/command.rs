//! Flags, output formats, exit statuses, and what is done to files.

mod support;

use std::fs;

use serde_json::Value;
use support::{Folder, Ran};

const TEMPLATE: &str = "package m; macro M as literal : \"<m>\" { return `literal[ 1 ]`; }";
const JAVA_BODY: &str =
    "package m; macro M as literal : \"<m>\" { int n = 20; return `literal[ #(n + 1) ]`; }";
const CALLER: &str = "package app; require macro m.M; class A { int n = <m>; }";

fn project(macro_file: &str) -> Folder {
    Folder::new([("src/m/M.javam", macro_file), ("src/app/A.java", CALLER)])
}

#[test]
fn caxaps_spellings_work_with_and_without_the_word_expand() {
    for word in ["", "expand"] {
        let folder = Folder::new([("one/m/M.javam", TEMPLATE), ("two/app/A.java", CALLER)]);
        let flags = "-source one -source two -output out -charset UTF8 -cache false -binary bin -dump true";
        folder.without_jdk(&format!("{word} {flags}")).succeeds();
        assert!(folder.read("out/app/A.java").contains("int n = 1;"));
        assert!(folder.path("out/m/M.javam").exists() && !folder.path(".sakhar").exists());
    }
}

#[test]
fn a_missing_jdk_is_blamed_on_the_macro_that_needs_it() {
    let folder = project(JAVA_BODY);
    folder
        .without_jdk("expand")
        .fails(2, "in macro `M`: its body is Java, so a JDK (17 or later) is needed\nsrc/app/A.java:1:51");
    Ran::of(folder.command("expand").env("JAVA_HOME", "nowhere"))
        .fails(2, "macro `M`\nJAVA_HOME (nowhere) has no `javac`");
    folder.without_jdk("check src").succeeds();
    folder.write("src/app/A.java", "class A { }");
    folder.without_jdk("expand").succeeds();
}

#[test]
fn classes_are_cached_and_a_damaged_cache_is_rebuilt() {
    let folder = project(JAVA_BODY);
    folder.sakhar("expand -binary bin").succeeds();
    assert!(folder.path("bin/m/Macro$M$M$0.class").exists());
    fs::remove_dir_all(folder.path(".sakhar/builds")).unwrap();
    let cached: Vec<_> = support::files_under(&folder.path(".sakhar")).collect();
    let stamps =
        || cached.iter().map(|path| fs::metadata(path).unwrap().modified().unwrap()).collect::<Vec<_>>();
    let (before, output) =
        (stamps(), fs::metadata(folder.path("generated/app/A.java")).unwrap().modified().unwrap());
    folder.sakhar("expand").succeeds();
    assert_eq!(stamps(), before);
    assert_eq!(fs::metadata(folder.path("generated/app/A.java")).unwrap().modified().unwrap(), output);

    cached.iter().for_each(|path| fs::write(path, "damaged").unwrap());
    folder.sakhar("expand --output again").succeeds();
    assert!(folder.read("again/app/A.java").contains("int n = 21;"));
    folder.write("src/m/M.javam", JAVA_BODY.replace("20", "30"));
    folder.sakhar("expand").succeeds();
    assert!(folder.read("generated/app/A.java").contains("int n = 31;"));
}

#[test]
fn bodies_see_the_class_path_as_it_is_now() {
    let folder = project(&JAVA_BODY.replace("20", "lib.Lib.N"));
    for n in [5, 7] {
        folder.write(
            "lib/Lib.java",
            format!("package lib; public class Lib {{ public static final int N = {n}; }}"),
        );
        folder.compile("lib", "UTF-8");
        folder.expand("--classpath classes").succeeds();
        assert!(folder.read("generated/app/A.java").contains(&format!("int n = {};", n + 1)));
    }
    folder.expand("").fails(1, "package lib does not exist\nsrc/m/M.javam:1:");
}

#[test]
fn wrong_use_exits_with_2() {
    let folder = project(TEMPLATE);
    folder.sakhar("check --release 6 src").fails(2, "expected a release from 7 to 25");
    folder.sakhar("check --memo limited:0 src").fails(2, "limited:N");
    folder.sakhar("check --charset nope src").fails(2, "ISO-8859-1");
    folder.sakhar("check missing.java").fails(2, "missing.java does not exist");
    folder.sakhar("parse src/app/A.java --rule statment").fails(2, "did you mean `statement`?");
    folder.sakhar("expand --source missing").fails(2, "the source folder missing does not exist");
    for output in ["src", ".", "src/../src/out"] {
        folder.sakhar(&format!("expand --output {output}")).fails(2, "overlaps the source folder");
    }
    assert_eq!(folder.read("src/app/A.java"), CALLER);
}

#[test]
fn diagnostics_come_in_three_formats_and_no_file_hides_another() {
    let folder = Folder::new([
        ("A.java", "class A {\n  int é = f(1;\n}\n"),
        ("B \"q\".java", "class"),
        ("C.java", "class C { }"),
    ]);
    let human = folder.sakhar("check A.java").fails(1, "");
    let expected = "error: expected `)` or `,`, found `;`\n --> A.java:2:14\n  |\n2 |   int é = f(1;\n  |              ^\n";
    assert!(human.starts_with(expected) && human.contains("this is not closed with `)`"), "{human}");
    assert!(folder.sakhar("check A.java --color always").fails(1, "").contains("\u{1b}["));

    let short = folder.sakhar("check . --message-format short").fails(1, "");
    assert_eq!(
        short.lines().map(|line| line.split(" error: ").next().unwrap()).collect::<Vec<_>>(),
        ["./A.java:2:14:", "./B \"q\".java:1:6:"]
    );
    let json = folder.sakhar("check . --message-format json").fails(1, "");
    let last: Value = serde_json::from_str(json.lines().last().unwrap()).unwrap();
    assert_eq!(
        (&last["path"], &last["line"], &last["column"]),
        (&"./B \"q\".java".into(), &1.into(), &6.into())
    );
}

#[test]
fn check_parses_callers_with_their_macros_under_every_memo() {
    let folder = project(TEMPLATE);
    for memo in ["auto", "nested", "flat", "limited:2", "none"] {
        assert!(
            folder.sakhar(&format!("check src --stats --memo {memo}")).succeeds().starts_with("2 files, ")
        );
    }
    folder.sakhar("check src/app/A.java").succeeds();
    folder.write("src/app/A.java", CALLER.replace("<m>", "<n>"));
    folder.sakhar("check src/app/A.java").fails(1, "A.java:1:");
}

#[test]
fn parse_prints_trees() {
    let folder = project(TEMPLATE);
    assert_eq!(folder.sakhar("parse src/app/A.java --format text").succeeds(), CALLER);
    assert_eq!(folder.sakhar("parse src/m/M.javam --format text").succeeds(), TEMPLATE);
    assert!(folder.sakhar("parse src/app/A.java").succeeds().contains(" M 50..53\n"));

    folder.write("type", " int /* c */\n");
    assert_eq!(folder.sakhar("parse type --rule type --format text").succeeds(), " int /* c */\n");
    let outline = "type 1..13\n  primitiveType 1..13\n    _int 1..13 \"int /* c */\\n\"\n";
    assert_eq!(folder.sakhar("parse type --rule type").succeeds(), outline);
    let json: Value =
        serde_json::from_str(&folder.sakhar("parse type --rule type --format json").succeeds()).unwrap();
    let comment = json.pointer("/children/0/children/0/children/0/children/1").unwrap();
    assert_eq!(
        *comment,
        serde_json::json!({"rule": "multiLineComment", "start": 5, "end": 12, "children": []})
    );
}

#[test]
fn check_tries_templates_and_runs_no_body() {
    let folder = Folder::new([
        ("src/Java.javam", r#"macro Java as statement : "java" "!" { throw new Error(); }"#),
        ("src/A.java", "require macro Java; class A {{ java! }}"),
        ("src/Bad.javam", r#"macro Bad as statement : "bad" "!" { return `statement[ f(#x); ]`; }"#),
    ]);
    folder.without_jdk("check src/A.java src/Java.javam").succeeds();
    let errors = folder.without_jdk("check src --message-format short").fails(1, "");
    assert_eq!(errors, "src/Bad.javam:1:59: error: in macro `Bad`: its pattern has no capture `x`\n");
}

#[test]
fn a_program_uses_quotations_while_it_runs() {
    let main = r#"package app; import parser.Match; import static trees.MatchSpec.rule;
        public class Main { public static void main(String[] args) {
            Match sum = 'expression[ a + b ]', product = `expression[ #sum * #(args.length) ]`;
            System.out.println(product + " " + product.all(rule("identifier")).length);
            try { Match bad = 'statement[ ) ]'; } catch (compiler.util.QuotationException refused) { System.out.println("refused"); }
        } }"#;
    let folder = Folder::new([("src/app/Main.java", main)]);
    folder.without_jdk("expand").succeeds();
    let library = folder.sakhar("classpath").succeeds();
    let entries = std::env::split_paths(library.trim_end()).chain(["classes".into()]);
    let classpath = std::env::join_paths(entries).unwrap();
    let with_library = |tool: &str, arguments: &[&str]| {
        support::Ran::of(folder.jdk(tool).arg("-cp").arg(&classpath).args(arguments)).succeeds()
    };
    with_library("javac", &["-d", "classes", "generated/app/Main.java"]);
    assert_eq!(with_library("java", &["app.Main"]).lines().collect::<Vec<_>>(), ["(a + b) * 0 2", "refused"]);
}

#[test]
fn init_changes_no_file_that_is_there() {
    let folder = Folder::new([("shop/.gitignore", "mine")]);
    folder.sakhar("init shop").succeeds();
    folder.write("shop/src/app/Main.java", "class Mine {}");
    folder.sakhar("init shop").fails(2, "exists already");
    assert_eq!(
        [folder.read("shop/.gitignore"), folder.read("shop/src/app/Main.java")],
        ["mine", "class Mine {}"]
    );
    folder.sakhar("init shop/.gitignore").fails(2, "cannot write");
}

#[test]
fn help_completions_colour_and_closed_pipes() {
    let folder = Folder::new([("A.java", "class A {}"), ("B.java", "class")]);
    assert!(folder.sakhar("--help").succeeds().contains("Examples:\n  sakhar init"));
    folder.write("completions", folder.sakhar("completions bash").succeeds());
    let script =
        "source completions; COMP_WORDS=(sakhar gr); COMP_CWORD=1; _sakhar sakhar gr sakhar; echo $COMPREPLY";
    let mut bash = std::process::Command::new("bash");
    assert_eq!(
        support::Ran::of(bash.args(["-c", script]).current_dir(folder.path(""))).succeeds(),
        "grammar\n"
    );

    let is_coloured = |no_color: &str| {
        let ran = support::Ran::of(
            folder.command("check B.java").env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color),
        );
        ran.stderr.contains('\u{1b}')
    };
    assert_eq!((is_coloured(""), is_coloured("1")), (true, false));

    for arguments in
        ["--help", "completions zsh", "grammar print", "grammar trace A.java", "parse A.java", "init"]
    {
        let (_, writer) = std::io::pipe().unwrap();
        assert_eq!(
            support::Ran::of(folder.command(arguments).stdout(writer)).fails(0, ""),
            "",
            "{arguments}"
        );
    }
}
