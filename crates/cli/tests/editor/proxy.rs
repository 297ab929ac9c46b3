//! The server in front of a Java server that says what each test tells it to.

use lsp_server::Request;
use serde_json::{Value, json};

use crate::client::{Client, applied, messages, range};

const MACROS: &str = r#"package app;
import java.util.Objects;
macro Unless as statement : "unless" test:expression :block { return `statement[ if (!#test) #block ]`; }
macro Swap as statement : "swap" a:expression "<->" b:expression ";" {
    return `statement[ { var t = #a; #a = #b; #b = t; } ]`;
}
macro Retry as statement : "retry" n:expression :type :block { System.exit(1); return block[0]; }
"#;
const MAIN: &str = "package app;

require macro app.Macros:*;
import java.io.IOException;
import java.util.List;

class Main {
    void f(List<String> names, int t, int y) {
        String s = \"😀\"; swap t <-> y;
        unless names.isEmpty() {
            g(t, s);
        }
    }
    void g(int a, String b) { }
}
";
const PERSON: &str = "package app;\nrequire macro sakhar.std.*;\nclass Person { @Getter int age; }\n";
const A: &str = "src/app/Main.java";
const P: &str = "src/app/Person.java";
const FILES: [(&str, &str); 4] = [
    ("src/app/Macros.javam", MACROS),
    (A, MAIN),
    (P, PERSON),
    ("src/app/Plain.java", "package app;\nclass Plain { }\n"),
];

fn start() -> Client {
    let command = format!("python3 '{}/tests/editor/java_server.py'", env!("CARGO_MANIFEST_DIR"));
    let mut client = Client::start(FILES, &["--java-server", &command]);
    client.open(A);
    client
}

impl Client {
    fn state(&mut self) -> Value {
        self.ask("test/state", json!({})).unwrap()["data"].take()
    }

    /// The text that the Java server has for `name`.
    fn java(&mut self, name: &str) -> String {
        self.state()["texts"][self.uri(name)].as_str().unwrap().into()
    }

    fn will_reply(&mut self, method: &str, result: Value) {
        self.ask("test/reply", json!({ "data": { format!("textDocument/{method}"): result } })).unwrap();
    }

    /// The edits that make these replacements in the Java of `name`.
    fn java_edits(&mut self, name: &str, replacements: &[(&str, &str)]) -> Value {
        let java = self.java(name);
        replacements.iter().map(|(old, new)| json!({ "range": range(&java, old), "newText": new })).collect()
    }

    fn report(&mut self, name: &str, problems: &[(&str, u8, &str)]) -> Vec<Value> {
        let java = self.java(name);
        let list = problems.iter().map(|(piece, severity, text)| json!({ "range": range(&java, piece), "severity": severity, "message": text }));
        let params = json!({ "uri": self.uri(name), "diagnostics": Value::from_iter(list) });
        self.ask(
            "test/send",
            json!({ "data": { "method": "textDocument/publishDiagnostics", "params": params } }),
        )
        .unwrap();
        self.diagnostics(name)
    }

    /// The source after a quick fix that makes these replacements in its Java, unless that is refused.
    fn fixed(&mut self, replacements: &[(&str, &str)]) -> Option<String> {
        let edits = self.java_edits(A, replacements);
        self.will_reply(
            "codeAction",
            json!([{ "title": "Fix", "edit": { "changes": { self.uri(A): edits } } }]),
        );
        let actions = self.ask("textDocument/codeAction", self.document(A)).unwrap();
        actions.get(0).map(|action| self.edited(&action["edit"])[A].clone())
    }
}

#[test]
fn the_java_server_holds_the_expansion_of_open_and_closed_files() {
    let mut client = start();
    client.folder.sakhar("expand --no-jvm").succeeds();
    assert_eq!(
        [client.java(A), client.java(P)],
        ["Main", "Person"].map(|it| client.folder.read(&format!("generated/app/{it}.java")))
    );
    assert_eq!(client.state()["texts"].as_object().unwrap().len(), 2);

    client.change(A, "g(t, s)", "g(y, s)");
    assert!(client.java(A).contains("g(y, s)"));
    client.tell("didClose", A, "");
    assert!(client.java(A).contains("g(t, s)"));
    client.open("src/app/Macros.javam");
    client.change("src/app/Macros.javam", "if (!#test)", "while (!#test)");
    assert!(client.java(A).contains("while (!names"));
    // A macro file that is half typed leaves its callers as they were.
    client.change("src/app/Macros.javam", "macro Swap as", "macro Swap as as");
    assert!(client.java(A).contains("while (!names"));

    client.folder.write(P, "package app; class Person { }");
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": client.uri(P), "type": 2 }] }),
    );
    assert_eq!(client.state()["texts"][client.uri(P)], Value::Null);
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn a_new_file_with_no_package_yet_makes_no_source_folder() {
    let mut client = start();
    client.tell("didOpen", "src/app/New.java", "");
    let state = client.state();
    let received = state["received"].as_array().unwrap();
    assert_eq!(
        received[0]["params"]["initializationOptions"]["settings"]["java"]["project"]["sourcePaths"],
        json!(["src"])
    );
    assert!(!received.iter().any(|it| it["method"] == "workspace/didChangeConfiguration"));
}

#[test]
fn a_cursor_keeps_its_place_in_half_typed_code() {
    let mut client = start();
    for (old, typed, java) in [
        ("<-> y;", "<-> y|;", "t = y|;"),
        ("names.isEmpty()", "names.|", "if (!names.|) {"),
        ("names.isEmpty()", "names.is|", "if (!names.is|) {"),
        ("names.isEmpty()", "names.contains(|", "if (!names.contains(|)) {"),
        ("names.isEmpty()", "|", "if (!|) {"),
        ("unless", "names.|\nunless", "names.|();\nif (!names"),
        ("unless", "nam|\nunless", "\nif (!names"),
        ("g(t, s);", "g(t, |", "if (!names.isEmpty()) {\n            g(t, |);"),
        ("g(t, s);", "for (String n : names.| ## )", "for (String n : names.| ## )\n        }"),
        ("import java.io.IOException;", "import java.|", "import java.|;"),
        ("void g(", "int x = names.|\nvoid g(", "int x = names.|();\nvoid g("),
    ] {
        let text = MAIN.replacen(old, typed, 1);
        client.tell("didChange", A, &text.replace('|', ""));
        let seen = client.on("signatureHelp", A, &text).unwrap()["data"]
            .as_str()
            .unwrap_or_else(|| panic!("{typed}"))
            .to_owned();
        assert!(
            seen.contains(java) && seen.contains("var t1 = ") && !seen.contains("sakharMissing"),
            "{typed}: {seen}"
        );
    }
}

#[test]
fn the_java_server_follows_every_stage_of_typing() {
    let mut client = start();
    let macro_file = "src/app/Macros.javam";
    client.open(macro_file);
    for (name, text) in [(A, MAIN.replace('\n', "\r\n")), (macro_file, MACROS.into())] {
        for (at, c) in text.char_indices().step_by(7) {
            for typed in [text[..at].to_owned(), [&text[..at], &text[at + c.len_utf8()..]].concat()] {
                client.tell("didChange", name, &typed);
                let (line, column) = (typed[..at].matches('\n').count() as u64, at as u64 % 40);
                client.at("completion", name, line, column);
                client.at("hover", name, line, column);
                if let Some(java) = client.ask("sakhar/expansion", client.document(A)).unwrap()["text"]
                    .as_str()
                    .filter(|_| name == A)
                {
                    assert_eq!(client.java(A), java, "{typed}");
                }
            }
        }
    }
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn a_long_file_is_sketched_as_it_would_be_expanded() {
    let method = |index: usize| {
        format!(
            "    void m{index}(int t, int y) {{\n        swap t <-> y;\n        unless t > {index} {{ g(t, \"é\"); }}\n    }}\n"
        )
    };
    let long =
        MAIN.replace("    void g(", &format!("{}    void g(", String::from_iter((0..300).map(method))));
    let mut client = start();
    for (spot, typed) in [
        ("|unless t > 150 ", "swap y <-> t; unless y.a(t) { }\n"),
        ("unless t > 150| ", " && t < 1"),
        ("|    void m7(", "int f = 1; void n() { g(f); }"),
        ("|class Main", "import a.B;"),
        ("String b) { }\n|", "{ m1(1, 2); }"),
    ] {
        let at = long.find(&spot.replace('|', "")).unwrap() + spot.find('|').unwrap();
        client.tell("didChange", A, &long);
        client.state();
        for end in 1..=typed.len() {
            let marked = [&long[..at], &typed[..end], "|", &long[at..]].concat();
            client.tell("didChange", A, &marked.replace('|', ""));
            let sketched = client.on("signatureHelp", A, &marked).unwrap();
            // Any other request has the whole file expanded.
            client.state();
            let whole = client.on("signatureHelp", A, &marked).unwrap();
            // Hygiene numbers its names through the whole file.
            let unnumbered = |it: &Value| {
                it["data"].as_str().unwrap_or_default().replace(|c: char| c.is_ascii_digit(), "")
            };
            let [sketched, whole] = [&sketched, &whole].map(unnumbered);
            assert_eq!(sketched.is_empty(), whole.is_empty());
            assert_eq!(
                sketched.split('\n').zip(whole.split('\n')).find(|(one, other)| one != other),
                None,
                "{:?}",
                &typed[..end]
            );
        }
    }
}

#[test]
fn errors_appear_at_the_users_code() {
    let mut client = start();
    let problems = [
        ("g(t, |s|)", 1, "own"),
        ("t = |y|;", 1, "twice"),
        ("; |y| = t1", 1, "twice"),
        ("!names.isEmpty()", 1, "template"),
        ("var |t1|", 2, "unused"),
    ];
    let found = client.report(A, &problems);
    assert_eq!(messages(&found), ["own", "twice", "template"]);
    let ranges = ["g(t, |s|)", "<-> |y|", "unless names.isEmpty() {"].map(|piece| range(MAIN, piece));
    assert_eq!(Vec::from_iter(found.iter().map(|it| it["range"].clone())), ranges);
    assert_eq!(client.places(&found[2]["relatedInformation"][0]["location"]), ["src/app/Macros.javam:3 !"]);

    // The Java server has no cause to report again, since its text is the same.
    client.change(A, "swap t", "swap   t");
    client.await_errors(A, &["g(t, |s|)", "<-> |y|", "unless names.isEmpty() {"]);
}

#[test]
fn a_body_in_java_is_not_run_but_its_arguments_are_java() {
    let mut client = start();
    client.change(A, "swap t <-> y;", "retry t + 1 IOException { g(y, s); }");
    assert!(client.on("hover", A, "g(|y").unwrap()["data"].as_str().unwrap().contains("g(|y, s)"));
    assert_eq!(
        messages(&client.report(A, &[("g(y, s)", 1, "near the call"), ("String b", 1, "elsewhere")])),
        ["elsewhere"]
    );
    assert!(matches!(client.warnings()[..], [only] if only.contains("--run-bodies")));
    // Java cannot see that the call needs this import.
    assert_eq!(client.fixed(&[("import java.io.IOException;\n", "")]), Some(client.text(A)));
    assert!(client.rename(A, "io.IO|Exception", "Other").unwrap_err().contains("cannot be expanded"));
}

#[test]
fn an_edit_is_mapped_to_the_source_or_refused() {
    let mut client = start();
    for (replacements, expected) in [
        (&[("g(t, |s|)", "\"\"")][..], Some(("g(t, s)", "g(t, \"\")"))),
        (&[("t = |y|;", "z"), ("; |y| = t1", "z")], Some(("<-> y", "<-> z"))),
        (&[("|if (!names", "int n;\n        ")], Some(("unless", "int n;\n        unless"))),
        // One long edit that leaves the generated text as it is.
        (
            &[(
                "\"; { var t1 = t; t = y; y = t1; }\n        if (!names.isEmpty",
                "\"; { var t1 = t; t = y; y = t1; }\n        if (!all.isEmpty",
            )],
            Some(("unless names", "unless all")),
        ),
        (
            &[(
                "\n\n\nimport java.io.IOException;\nimport java.util.List;",
                "\n\nimport java.util.ArrayList;\nimport java.util.List;",
            )],
            Some(("import java.io.IOException;", "import java.util.ArrayList;")),
        ),
        (&[("if (|!|names", "")], None),
        (&[("var t1", "int t1")], None),
        (&[("t = |y|;", "a"), ("; |y| = t1", "b")], None),
        (&[("if (!names.isEmpty()) {\n            g(t, s);\n        }", "")], None),
        (&[("(!|names.isEmpty()|)", "a) && (b")], None),
    ] {
        assert_eq!(
            client.fixed(replacements),
            expected.map(|(old, new)| MAIN.replace(old, new)),
            "{replacements:?}"
        );
    }
}

#[test]
fn a_renaming_must_give_the_java_that_the_server_expects() {
    let mut client = start();
    let edits =
        client.java_edits(A, &[("int |t|,", "u"), ("t1 = |t|", "u"), ("; |t| = y", "u"), ("g(|t|,", "u")]);
    client.will_reply("rename", json!({ "documentChanges": [{ "textDocument": { "uri": client.uri(A), "version": 77 }, "edits": edits }] }));
    assert_eq!(
        client.rename(A, "int |t,", "u").unwrap()[A],
        MAIN.replace("int t", "int u").replace("swap t", "swap u").replace("g(t", "g(u")
    );
    assert_eq!(client.heard.last().unwrap()["result"]["documentChanges"][0]["textDocument"]["version"], 1);

    // The getter would get another name, and its callers would not follow.
    let edits = client.java_edits(P, &[("int |age|;", "years"), ("this.|age|", "years")]);
    client.will_reply("rename", json!({ "changes": { client.uri(P): edits } }));
    assert!(
        client
            .rename(A, "int |t,", "years")
            .unwrap_err()
            .contains("in Person.java, it would change code that a macro generates")
    );
    assert!(client.rename(A, "un|less", "until").unwrap_err().contains("macro's own syntax"));
}

#[test]
fn formatting_leaves_calls_alone() {
    let mut client = start();
    let edits = client.java_edits(
        A,
        &[("class Main| |{", "\n"), ("g(t,| |s)", ""), ("var| |t1", "\n"), ("app;|\n\n\n|import", "\n")],
    );
    client.will_reply("formatting", edits);
    let edits = client.ask("textDocument/formatting", client.document(A)).unwrap();
    assert_eq!(applied(MAIN, &edits), MAIN.replace("Main {", "Main\n{"));
}

#[test]
fn places_and_tokens_come_back_in_the_source() {
    let mut client = start();
    let (main, person) = (client.java(A), client.java(P));
    let found = [(A, &main, "t = |y|;"), (A, &main, "; |y| = t1"), (P, &person, "getAge")];
    client.will_reply(
        "references",
        found
            .iter()
            .map(|(name, java, piece)| json!({ "uri": client.uri(name), "range": range(java, piece) }))
            .collect(),
    );
    let found = client.on("references", A, "int |y").unwrap();
    assert_eq!(client.places(&found), ["src/app/Main.java:9 y", "src/app/Person.java:3 @Getter"]);

    let [generated, own] =
        ["var |t1", "t1 = |t"].map(|piece| range(&main, piece)["start"]["character"].as_u64().unwrap());
    client.will_reply(
        "semanticTokens/full",
        json!({ "data": [8, generated, 2, 1, 0, 0, own - generated, 1, 1, 3] }),
    );
    let tokens = client.ask("textDocument/semanticTokens/full", client.document(A)).unwrap();
    // `require`, `macro`, `swap`, the static variable `t`, `<->`, `;` and `unless`.
    assert_eq!(
        tokens["data"],
        json!([
            2, 0, 7, 0, 0, 0, 8, 5, 0, 0, 6, 25, 4, 0, 0, 0, 5, 1, 13, 2, 0, 2, 3, 1, 0, 0, 5, 1, 1, 0, 1, 8,
            6, 0, 0
        ])
    );
    assert!(
        client.on("hover", A, "un|less").unwrap()["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("macro Unless")
    );
}

#[test]
fn all_else_passes_through_in_both_directions() {
    let mut client = start();
    let plain = "src/app/Plain.java";
    client.open(plain);
    assert_eq!(
        client.on("unheardOf", plain, "class |Plain").unwrap()["data"],
        "package app;\nclass |Plain { }\n"
    );
    client.notify("custom/note", json!({ "n": 1 }));
    client
        .ask("test/send", json!({ "data": { "id": "own", "method": "custom/ask", "params": [2] } }))
        .unwrap();
    assert!(client.heard.iter().any(|it| it["method"] == "custom/ask" && it["params"] == json!([2])));
    client.send(Request::new("stuck".to_owned().into(), "test/never".into(), json!({})));
    client.state();
    client.notify("$/cancelRequest", json!({ "id": "stuck" }));
    assert_eq!(client.hear(|it| it["id"] == "stuck")["error"]["code"], -32800);

    let state = client.state();
    let has =
        |field: &str, value: &str| state["received"].as_array().unwrap().iter().any(|it| it[field] == value);
    assert!(has("method", "custom/note") && has("id", "own") && has("method", "$/cancelRequest"));
}

#[test]
fn an_edit_that_the_java_server_orders_is_mapped_too() {
    let mut client = start();
    for (old, new) in [("g(|t|, s)", "y"), ("if (|!|", "")] {
        let edit = json!({ "changes": { client.uri(A): client.java_edits(A, &[(old, new)]) } });
        client.ask("workspace/executeCommand", json!({ "command": "fix" })).unwrap();
        client
            .ask(
                "test/send",
                json!({ "data": { "id": old, "method": "workspace/applyEdit", "params": { "edit": edit } } }),
            )
            .unwrap();
    }
    let asked = Vec::from_iter(client.heard.iter().filter(|it| it["method"] == "workspace/applyEdit"));
    assert_eq!(
        Vec::from_iter(asked.iter().map(|it| client.edited(&it["params"]["edit"])[A].clone())),
        [MAIN.replace("g(t", "g(y")]
    );
    let state = client.state();
    let outcomes =
        state["received"].as_array().unwrap().iter().filter_map(|it| it["result"]["applied"].as_bool());
    assert_eq!(Vec::from_iter(outcomes), [true, false]);
}

fn assert_goes_on(client: &mut Client) {
    client.change(A, "int y", "int");
    client.await_errors(A, &["int|)|"]);
    assert!(client.on("hover", A, "un|less").is_ok());
    client.change(A, "int)", "int y)");
    assert!(
        client.on("hover", A, "un|less").unwrap()["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("if (!names")
    );
}

#[test]
fn without_its_java_server_it_goes_on_and_says_so_once() {
    for (command, saying) in [
        ("no-such-server -data x", "Cannot start"),
        ("'open", "not closed"),
        ("sh -c 'echo Needs Java 21 >&2; exit 3'", "Needs Java 21"),
    ] {
        let mut client = Client::start(FILES, &["--java-server", command]);
        client.open(A);
        assert_eq!(client.on("references", A, "int |y"), Ok(Value::Null));
        assert_goes_on(&mut client);
        assert!(matches!(client.warnings()[..], [only] if only.contains(saying)), "{:?}", client.warnings());
    }
    let mut client = start();
    assert_eq!(client.report(A, &[("g(t, s)", 1, "soon stale")]).len(), 1);
    assert_eq!(client.ask("test/die", json!({})), Err(-32803));
    assert_goes_on(&mut client);
    assert!(
        matches!(client.warnings()[..], [only] if only.contains("out of memory")),
        "{:?}",
        client.warnings()
    );
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn a_java_server_that_never_answers_holds_up_only_its_own_requests() {
    let mut client = Client::start(FILES, &["--java-server", "sleep 1000"]);
    client.open(A);
    assert_goes_on(&mut client);
    assert_eq!(client.warnings(), [""; 0]);
    for _ in 0..2 {
        assert_eq!(client.on("signatureHelp", A, "g(|t"), Ok(Value::Null));
    }
    assert!(matches!(client.warnings()[..], [only] if only.contains("slow")), "{:?}", client.warnings());
    assert_eq!(client.leave(true), Some(0));
}
