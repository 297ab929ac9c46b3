//! Any bytes as an editor's messages, and as the text of a source, a macro file and a grammar that it asks about.

#![no_main]

use std::io::{Cursor, sink};

use java_macros::Project;
use serde_json::{Value, json};

const MACROS: &str = r#"macro Unless as statement : "unless" test:expression :block { return `statement[ if (!#test) #block ]`; }
macro Run as primaryExpression : "<<" e:expression ">>" { e.toString(); return e[0]; }"#;

fn framed(method: &str, id: Option<u8>, params: Value) -> Vec<u8> {
    let mut message = json!({ "method": method, "params": params });
    id.inspect(|&id| message["id"] = id.into());
    format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len()).into()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (text, mut input) = (String::from_utf8_lossy(bytes), framed("initialize", Some(0), json!({})));
    // The cursor is at the first `|`.
    let before = text.split('|').next().unwrap_or_default();
    let position = json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().map(str::len) });
    let typed = text.replacen('|', "", 1);
    for (name, text) in [
        ("A.java", format!("{}{typed}", MACROS.replace('\n', " "))),
        ("M.javam", typed.clone()),
        ("g.peg", text.to_string()),
    ] {
        let document = json!({ "uri": format!("file:///nowhere/{name}"), "text": text });
        input.extend(framed("textDocument/didOpen", None, json!({ "textDocument": document })));
        for method in ["completion", "hover", "definition", "rename", "semanticTokens/full"] {
            let params =
                json!({ "textDocument": { "uri": document["uri"] }, "position": position, "newName": "a" });
            input.extend(framed(&format!("textDocument/{method}"), Some(1), params));
        }
    }
    input.extend(bytes);
    let server = sakhar_lsp::Server::new(Project::new()).cache_dir(std::env::temp_dir().join("sakhar-fuzz"));
    server.serve_on(Cursor::new(input), sink()).unwrap();
});
