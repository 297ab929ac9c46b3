//! What the server does by itself for sources and macro files.

use lsp_server::Notification;
use serde_json::{Value, json};

use crate::client::{Client, messages};
use crate::support::Folder;

const MACROS: &str = r#"/* 😀 */ macro Unless as statement : "unless" test:expression :block {
    return `statement[ if (!#test) #block ]`;
}
macro Stamp as literal : "😀" { java.nio.file.Files.writeString(java.nio.file.Path.of("ran"), ""); return 'literal[1]'; }
"#;

fn start(options: Value) -> Client {
    let folder = Folder::new([("a b%/M.javam", MACROS)]);
    let (command, root) = (folder.with_cache("lsp"), folder.path("a b%"));
    Client::with(folder, command, &root, json!({ "capabilities": {}, "initializationOptions": options }))
}

fn offers(client: &mut Client, text: &str) -> Vec<String> {
    client.tell("didOpen", "N.javam", text);
    let items = client.at("completion", "N.javam", 9, 0);
    items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().into()).collect()
}

const CALLER: &str = "require macro M:*;\r\nclass A {{ int x = 😀; unless x > 1 { } }}";

#[test]
fn unsaved_macros_change_what_their_callers_mean() {
    let mut client = start(Value::Null);
    client.tell("didOpen", "A.java", CALLER);
    assert_eq!(client.diagnostics("A.java"), [] as [Value; 0]);
    let tokens = json!([0, 0, 7, 0, 0, 0, 8, 5, 0, 0, 1, 19, 2, 1, 0, 0, 4, 6, 0, 0]);
    assert_eq!(client.at("semanticTokens/full", "A.java", 0, 0)["data"], tokens);
    let target = client.at("definition", "A.java", 1, 23);
    assert_eq!(
        (target["uri"].as_str(), &target["range"]["start"]),
        (Some(&*client.uri("M.javam")), &json!({ "line": 0, "character": 15 }))
    );

    client.tell("didOpen", "M.javam", &MACROS.replace("\"unless\"", "\"except\""));
    assert_eq!(client.diagnostics("A.java")[0]["range"]["start"], json!({ "line": 1, "character": 32 }));
    client.tell("didChange", "M.javam", &MACROS.replace("#test", "#tset"));
    assert_eq!(client.diagnostics("M.javam")[0]["range"]["start"]["line"], 1);
    assert_eq!(client.diagnostics("M.javam")[0]["code"], "quotation");
    client.tell("didChange", "M.javam", "macro {");
    assert!(client.diagnostics("A.java")[0]["message"].as_str().unwrap().contains("M.javam:1:7: "));
    client.tell("didClose", "M.javam", "");
    assert_eq!([client.diagnostics("A.java"), client.diagnostics("M.javam")].concat(), [] as [Value; 0]);
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn bodies_run_only_when_the_user_asks() {
    for (options, shown) in [(json!({}), "`--run-bodies`"), (json!({ "runBodies": true }), "```java\n1\n```")]
    {
        let mut client = start(options.clone());
        client.tell("didOpen", "A.java", CALLER);
        let hover = client.at("hover", "A.java", 1, 19);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(shown), "{hover}");
        assert_eq!(client.folder.path("ran").exists(), options["runBodies"] == true);
        assert_eq!(client.leave(false), Some(1));
    }
}

#[test]
fn names_are_completed_in_text_that_does_not_parse() {
    let mut client = start(Value::Null);
    for text in [
        "macro N as ",
        "macro N as sta",
        "macro N called : \"{\" x:",
        "macro N called : _ { return `",
        "macro N called : _ {} | ",
    ] {
        let offers = offers(&mut client, text);
        assert!(offers.contains(&"statement".into()) && offers.contains(&"N".into()), "{text}: {offers:?}");
    }
    assert_eq!(
        offers(&mut client, "macro N called : a:b {} | \"c:\" d:e :f { if (g) { return `x[ #"),
        ["d", "f", "input"]
    );
    assert_eq!(
        offers(&mut client, "operator N infix left \"**\" above \"*\" { return `x[ #"),
        ["input", "left", "right"]
    );
    assert_eq!(offers(&mut client, "macro @N { "), ["annotation", "input", "target"]);
    assert_eq!(
        [offers(&mut client, "macro N called : a:b { }"), offers(&mut client, "class A { char c = '")]
            .concat(),
        [""; 0]
    );
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn an_edit_is_not_lost_for_an_odd_field() {
    let mut client = start(Value::Null);
    let at = |line: i64, character: i64| json!({ "line": line, "character": character });
    for (version, range) in [
        (json!(null), json!({ "start": at(0, 9), "end": at(0, (1 << 53) - 1) })),
        (json!("2"), json!({ "start": at(0, 9), "end": at(-1, -1) })),
        (json!(1_i64 << 40), json!({ "start": at(0, 9) })),
    ] {
        client.tell("didOpen", "A.java", "class A { int ; ");
        assert_ne!(client.diagnostics("A.java"), [] as [Value; 0]);
        let document = json!({ "uri": client.uri("A.java"), "version": version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": "}" }] });
        client.send(Notification::new("textDocument/didChange".into(), params));
        assert_eq!(client.diagnostics("A.java"), [] as [Value; 0], "{range}");
    }
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let mut client = start(Value::Null);
    client.tell("didOpen", "N.javam", "");
    for (end, _) in MACROS.char_indices().step_by(3) {
        client.tell("didChange", "N.javam", &MACROS[..end]);
        for method in ["hover", "definition", "completion", "semanticTokens/full"] {
            client.at(method, "N.javam", end as u64 % 5, end as u64 % 90);
        }
    }
    assert_eq!(client.at("hover", "closed.java", 0, 0), Value::Null);
    assert_eq!(client.ask("textDocument/hover", json!([1])), Err(-32602));
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn the_standard_library_expands_without_running_java() {
    let text = "require macro sakhar.std.*;\nclass A {\n  @Getter int age;\n  String s = \"\"?.trim();\n}";
    let mut client = Client::start([("A.java", text)], &[]);
    client.open("A.java");
    let hover = client.on("hover", "A.java", "@Get|ter").unwrap();
    assert!(
        hover["contents"]["value"].as_str().unwrap().contains("\npublic int getAge() { return this.age; }\n"),
        "{hover}"
    );
    let expansion = client.ask("sakhar/expansion", client.document("A.java")).unwrap();
    assert_eq!(expansion["text"], client.folder.sakhar("expand A.java").succeeds());

    client.change("A.java", "@Getter int", "@Getter(Wrong) int");
    let found = client.diagnostics("A.java");
    assert_eq!((found.len(), &found[0]["range"]["start"]["line"]), (1, &json!(2)), "{found:?}");
}

#[test]
fn a_built_in_macro_file_is_written_out_to_be_shown() {
    let mut client =
        Client::start([("A.java", "require macro sakhar.std.*; class A { Object o = [1]; }")], &[]);
    client.open("A.java");
    let target = client.on("definition", "A.java", "|[1]").unwrap();
    assert_eq!(client.places(&target), [".sakhar/macros/sakhar/std/Lists.javam:5 Lists"]);
}

#[test]
fn each_call_that_fails_has_its_own_error() {
    let macros = r#"macro Name as statement : "name!" e:expression ";" { return `statement[ int #e; ]`; }"#;
    let text = "require macro M:*; class A { void f() {\nname! 1;\nname! 2 + 2;\n} }";
    let mut client =
        Client::start([("M.javam", &*macros.replace("statement", "blockStatement")), ("A.java", text)], &[]);
    client.open("A.java");
    let found = client.diagnostics("A.java");
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| it["range"]["start"]["line"].clone())),
        [1, 2],
        "{:?}",
        messages(&found)
    );
}
