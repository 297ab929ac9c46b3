//! Seeing what a macro does, and finding the way back from its output.

mod support;

use support::{Folder, Ran};

const MACROS: &str = r#"package m;
macro Twice as statement : "twice" :block {
    return `statement[ for (int i = 0; i < 2; i++) { // both times
        log("""
            next""");
        #block
    } ]`;
}
macro Flip as statement : "flip" one:block other:block {
    return `statement[ { #other twice #one } ]`;
}
operator Max infix left "max" above "<" { return `expression[ Math.max(#left, #right) ]`; }
"#;

const MAIN: &str = r#"package app;
require macro m.M:*;
public class Main {
    static void log(String text) { System.out.println(text); }
    public static void main(String[] args) {
        int i = 7; // mine
        flip {
            log("é😀" + i); /* moved */
        } {
            // kept
            log("" + (i max
                args.length));
        }
        System.exit(i);
    }
}
"#;

fn project(macros: &str, main: &str) -> Folder {
    Folder::new([("src/m/M.javam", macros), ("src/app/Main.java", main)])
}

fn utf16_from(text: &str, line: u32, column: u32) -> String {
    String::from_utf16(
        &text.lines().nth(line as usize).unwrap().encode_utf16().skip(column as usize).collect::<Vec<_>>(),
    )
    .unwrap()
}

#[test]
fn a_source_map_leads_each_word_to_itself_or_to_its_call() {
    for (options, main) in [("", MAIN.into()), ("--pretty", MAIN.into()), ("", MAIN.replace('\n', "\r\n"))] {
        let folder = project(MACROS, &main);
        folder.without_jdk(&format!("expand --source-maps {options}")).succeeds();
        let output = folder.read("generated/app/Main.java");
        let map =
            sourcemap::SourceMap::from_slice(folder.read("generated/app/Main.java.map").as_bytes()).unwrap();
        assert_eq!(
            (map.get_source(0), map.get_source_contents(0)),
            (Some("../../src/app/Main.java"), Some(&*main))
        );
        let origin_of = |text: &str| {
            let (line, before) = output
                .lines()
                .enumerate()
                .find_map(|(line, it)| Some((line, it.split_once(text)?.0)))
                .unwrap();
            let token = map.lookup_token(line as u32, before.encode_utf16().count() as u32).unwrap();
            (token.get_src_line() + 1, utf16_from(&main, token.get_src_line(), token.get_src_col()))
        };
        assert_eq!(origin_of("+ i)"), (8, "+ i); /* moved */".into()), "{output}");
        assert_eq!(origin_of("args.length"), (12, "args.length));".into()));
        assert_eq!(origin_of("exit"), (14, "exit(i);".into()));
        assert_eq!(origin_of("Math"), (11, "i max".into()));
        assert_eq!(origin_of("i1++"), (7, "flip {".into()));
    }
}

#[test]
fn javac_is_heard_at_the_users_own_code() {
    let folder = project(
        &MACROS.replace("i < 2", "i < two"),
        &MAIN.replace("\" + i)", "\" +\tj)").replace("args.length", "args.size"),
    );
    folder.write("src/app/Plain.java", "package app;\nclass Plain {\n\tint n = \"text\";\n}\n");
    let errors = Ran::of(&mut folder.with_cache("compile --classes classes")).fails(
        1,
        "src/app/Main.java:8:24\nsymbol:   variable j\nsrc/app/Main.java:12:21\nsrc/app/Plain.java:3:10\n\
         src/app/Main.java:7:9\nmacro `Twice` wrote that code here\nsrc/m/M.javam:3:44",
    );
    assert!(!errors.contains("generated"), "{errors}");
    Ran::of(&mut folder.with_cache("compile --classes classes --javac=--nonsense"))
        .fails(2, "invalid flag: --nonsense");
}

#[test]
fn run_gives_the_programs_output_and_status() {
    let ran = project(MACROS, &MAIN.replace("é😀", "")).sakhar("run app.Main -- 1 2 3 4 5 6 7 -8");
    assert_eq!(
        (ran.code, ran.stdout.lines().collect::<Vec<_>>()),
        (Some(7), vec!["8", "next", "7", "next", "7"]),
        "{}",
        ran.stderr
    );
}

#[test]
fn pretty_lays_out_what_macros_wrote() {
    let printed = project(MACROS, MAIN).without_jdk("expand src/app/Main.java --pretty").succeeds();
    let expected = r#"package app;

public class Main {
    static void log(String text) { System.out.println(text); }
    public static void main(String[] args) {
        int i = 7; // mine
        {
            {
                // kept
                log("" + (Math.max(i, args.length)));
            }
            for (int i1 = 0; i1 < 2; i1++) {
                log("next");
                {
                    log("é😀" + i); /* moved */
                }
            }
        }
        System.exit(i);
    }
}
"#;
    assert_eq!(printed, expected);
}

#[test]
fn one_file_is_shown_whole_as_a_diff_or_step_by_step() {
    let main = "package app;\nrequire macro m.M:*;\nclass Main {{\n    flip { a(); } { b(1 max 2); }\n}}\n";
    let folder = project(MACROS, main);
    let line = |options: &str| {
        folder
            .without_jdk(&format!("expand src/app/Main.java {options}"))
            .succeeds()
            .lines()
            .nth(3)
            .unwrap()
            .trim()
            .to_owned()
    };
    assert_eq!(line("--step 0"), "flip { a(); } { b(1 max 2); }");
    assert_eq!(line("--step 1"), "{ { b(Math.max(1, 2)); } twice { a(); } }");
    assert_eq!(line("--step 2"), line(""));
    assert!(line("").contains("for (int i = 0;"));
    let diff = folder.without_jdk("expand src/app/Main.java --diff").succeeds();
    assert!(
        diff.starts_with("--- src/app/Main.java\n")
            && diff.contains("\n-    flip {")
            && diff.contains("\n+    { { b("),
        "{diff}"
    );
    assert!(!folder.path("generated").exists());

    let trace =
        |options: &str| folder.without_jdk(&format!("expand --message-format short {options}")).fails(0, "");
    assert_eq!(trace("--trace").lines().count(), 3);
    assert_eq!(
        trace("src/app/Main.java --trace=Max"),
        "src/app/Main.java:4:23: note: `Max` is called; left = `1`; right = `2`; it gives `Math.max(1, 2)`\n"
    );
    assert!(
        trace("--trace=Twice").contains("`Twice` is called, in the result of `Flip`; block = `{ a(); }`")
    );
}

#[test]
fn macros_lists_what_a_file_can_use() {
    let folder =
        project(MACROS, r#"package app; require macro m.M:*; class Main { macro Part called : "p" ; }"#);
    assert_eq!(
        folder.without_jdk("macros src/app/Main.java").succeeds(),
        r#"src/m/M.javam:2:7: macro Twice as statement
src/m/M.javam:9:7: macro Flip as statement
src/m/M.javam:12:10: operator Max infix left "max" above "<"
src/app/Main.java:1:54: macro Part called
"#
    );
}
