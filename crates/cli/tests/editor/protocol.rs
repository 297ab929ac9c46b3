//! The protocol as editors use it, and misuse it.

use serde_json::{Value, json};

use crate::client::{Client, messages, uri_of};
use crate::support::Folder;

pub(crate) const UNLESS: &str = "package app;
macro Unless as statement : \"unless\" test:expression :block { return `statement[ if (!#test) #block ]`; }\n";
pub(crate) const CALLER: &str =
    "package app;\nrequire macro app.Unless;\nclass A { void f(int x) { unless x > 1 { f(x); } } }\n";
const FILES: [(&str, &str); 2] = [("src/app/Unless.javam", UNLESS), ("src/app/A.java", CALLER)];
const A: &str = "src/app/A.java";

fn framed(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

#[test]
fn only_a_file_is_a_document() {
    let mut client = Client::start([("f/Bad.java", "class Bad { int }")], &[]);
    for uri in ["file://", "file:///", "file:", "", "term://x", &client.uri("f"), &(client.uri("g") + "/")] {
        let document = json!({ "uri": uri, "text": "require macro M; class" });
        client.notify("textDocument/didOpen", json!({ "textDocument": document }));
        let hover = json!({ "textDocument": document, "position": { "line": 0, "character": 0 } });
        assert_eq!(client.ask("textDocument/hover", hover), Ok(Value::Null));
    }
    assert!(client.found.is_empty(), "{:?}", client.found);
    // The package of this file would start at the root of the file system.
    client.notify(
        "textDocument/didOpen",
        json!({ "textDocument": { "uri": "file:///A.java", "text": "require macro M;" } }),
    );
    client.hear(|it| it["params"]["uri"] == "file:///A.java");
    assert_eq!(messages(&client.found["file:///A.java"]), ["no source folder has `M.javam`"]);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let mut client = Client::start(FILES, &[]);
    for (bytes, id, code) in [
        (framed("{nope"), Value::Null, -32700),
        (framed(b"\xff\xfe"), Value::Null, -32700),
        (framed(""), Value::Null, -32700),
        (framed("[".repeat(100_000)), Value::Null, -32700),
        (b"Content-Length: many\r\n\r\n".to_vec(), Value::Null, -32700),
        (b"Content-Type: text\r\n\r\n{}".to_vec(), Value::Null, -32700),
        (framed("[1]"), Value::Null, -32600),
        (framed(r#"{"id":"x","method":5}"#), json!("x"), -32600),
        (framed(r#"{"id":70}"#), json!(70), -32600),
        (framed(r#"{"id":{},"method":"shutdown"}"#), Value::Null, -32600),
        (framed(r#"{"id":71,"method":"textDocument/hover"}"#), json!(71), -32602),
        (framed(r#"{"id":72,"method":"initialize"}"#), json!(72), -32600),
    ] {
        client.write(&bytes);
        let reply = client.hear(|it| it["error"].is_object());
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)), "{reply}");
    }
    client.open(A);
    assert_eq!(client.diagnostics(A), [] as [Value; 0]);
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn a_burst_of_edits_is_checked_once_and_a_cancelled_request_is_not_answered() {
    let mut client = Client::start(FILES, &[]);
    client.open(A);
    client.diagnostics(A);
    let message = |method: &str, params: Value| json!({ "method": method, "params": params });
    let edit = |version: usize| {
        let at = json!({ "line": 3, "character": 0 });
        let changes = json!([{ "range": { "start": at, "end": at }, "text": ";" }]);
        message(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": client.uri(A), "version": version }, "contentChanges": changes }),
        )
    };
    let burst: Vec<u8> = (2..200).flat_map(|version| framed(edit(version).to_string())).collect();
    let before = client.heard.len();
    client.write(&burst);
    client.hear(|it| it["params"]["version"] == 199);
    // A busy machine may pause in the middle of the burst.
    assert!(client.heard.len() - before <= 4, "{:?}", &client.heard[before..]);

    // The first request keeps the server busy while the others arrive.
    let long = format!(
        "package app; require macro app.Unless; class B {{ {} }}",
        "{ unless true { } }".repeat(20_000)
    );
    client.tell("didOpen", "src/app/B.java", &long);
    let hover = |id: &str| json!({ "id": id, "method": "textDocument/hover", "params": client.cursor(A, "un|less x") });
    let all = [hover("first"), hover("second"), message("$/cancelRequest", json!({ "id": "second" }))];
    client.write(&all.map(|it| framed(it.to_string())).concat());
    assert!(client.hear(|it| it["id"] == "first")["result"].is_object());
    assert_eq!(client.hear(|it| it["id"] == "second")["error"]["code"], -32800);
}

#[test]
fn a_macro_file_that_changes_on_the_disk_refreshes_its_callers() {
    let mut client = Client::start(FILES, &[]);
    client.open(A);
    assert_eq!(client.diagnostics(A), [] as [Value; 0]);
    client.folder.write(FILES[0].0, UNLESS.replace("\"unless\"", "\"except\""));
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": client.uri(FILES[0].0), "type": 2 }] }),
    );
    assert_eq!(client.diagnostics(A).len(), 1);
    // From here on the editor says nothing. The watch may take a moment to start, so the file is written until it is seen.
    while !client.diagnostics(A).is_empty() {
        assert!(client.heard.len() < 1000, "the change has not been seen");
        client.folder.write(FILES[0].0, UNLESS);
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    std::fs::remove_file(client.folder.path(FILES[0].0)).unwrap();
    client.await_errors(A, &["require macro |app.Unless|"]);
}

#[cfg(unix)]
#[test]
fn a_file_is_the_same_through_any_link() {
    let folder = Folder::new([("real/src/app/A.java", CALLER), ("elsewhere/Unless.javam", UNLESS)]);
    std::os::unix::fs::symlink(folder.path("real"), folder.path("link")).unwrap();
    std::os::unix::fs::symlink(
        folder.path("elsewhere/Unless.javam"),
        folder.path("real/src/app/Unless.javam"),
    )
    .unwrap();
    let (command, root, link) =
        (folder.command("lsp --source src"), folder.path(""), uri_of(&folder.path("link")));
    let mut client = Client::with(folder, command, &root, json!({ "rootUri": link }));
    let caller = "link/src/app/A.java";
    client.open(caller);
    for name in ["elsewhere/Unless.javam", "real/src/app/Unless.javam", "link/src/app/Unless.javam"] {
        client.open(name);
        assert_eq!(client.diagnostics(caller), [] as [Value; 0]);
        let target = client.on("definition", caller, "un|less x").unwrap();
        assert_eq!(client.places(&target), [format!("{name}:2 Unless")]);
        client.change(name, "\"unless\"", "\"except\"");
        assert_eq!(client.diagnostics(caller).len(), 1, "{name}");
        client.tell("didClose", name, "");
    }
}
