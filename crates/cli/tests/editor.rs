//! The language server, over standard input and output.

mod support;

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use support::{Folder, Ran};

const MACROS: &str = r#"/* 😀 */ macro Unless as statement : "unless" test:expression :block {
    return `statement[ if (!#test) #block ]`;
}
macro Stamp as literal : "😀" { java.nio.file.Files.writeString(java.nio.file.Path.of("ran"), ""); return 'literal[1]'; }
"#;

#[test]
fn neovim_shows_errors_expansions_definitions_and_completions() {
    let caller = "require macro M:*;\nclass A { void f() {\n  String s = \"😀é\"; int x = ; unless x > 1 { f(); }\n} }\n";
    let set_up =
        include_str!("../../../docs/editors.md").split("```lua").nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::new([
        ("M.javam", MACROS),
        ("A.java", caller),
        ("init.lua", set_up),
        ("drive.lua", include_str!("editor.lua")),
    ]);
    let bin = Path::new(env!("CARGO_BIN_EXE_sakhar")).parent().unwrap().to_owned();
    let path = std::env::join_paths(
        [bin].into_iter().chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())),
    );
    let mut neovim = Command::new("nvim");
    neovim
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile drive.lua"])
        .current_dir(folder.path(""));
    neovim
        .env("PATH", path.unwrap())
        .envs(["HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path(""))));
    let expected = "; expected an expression, found `;`\n```java\nmacro Unless as statement\n```\n```java\nif (!(x > 1)) { f(); }\n```\n\
                    M.javam Unless\nblock\ninput\ntest\njava.peg statement\n";
    assert_eq!(Ran::of(&mut neovim).succeeds(), expected);
}

struct Client {
    folder: Folder,
    server: Child,
    answers: BufReader<ChildStdout>,
    /// The last diagnostics of each file.
    found: serde_json::Map<String, Value>,
}

impl Client {
    fn start(options: Value) -> Self {
        let folder = Folder::new([("a b%/M.javam", MACROS)]);
        let mut server =
            folder.with_cache("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let mut client = Self { folder, server, answers, found: Default::default() };
        client.ask("initialize", json!({ "capabilities": {}, "initializationOptions": options })).unwrap();
        client.send(Notification::new("initialized".into(), json!({})));
        client
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}/a%20b%25/{name}", self.folder.path("").display().to_string().trim_end_matches('/'))
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn ask(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.send(Request::new(1.into(), method.into(), params));
        loop {
            match Message::read(&mut self.answers).unwrap().unwrap() {
                Message::Response(response) => return response.response_result.map_err(|error| error.code),
                Message::Notification(Notification { params, .. }) => {
                    self.found.insert(params["uri"].as_str().unwrap().into(), params["diagnostics"].clone());
                }
                Message::Request(request) => panic!("{request:?}"),
            }
        }
    }

    fn tell(&mut self, method: &str, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": 1, "text": text });
        self.send(Notification::new(
            format!("textDocument/{method}"),
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        ));
    }

    fn at(&mut self, method: &str, name: &str, line: u64, character: u64) -> Value {
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": { "line": line, "character": character } });
        self.ask(&format!("textDocument/{method}"), params).unwrap()
    }

    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        assert_eq!(self.ask("unknown", json!({})), Err(-32601));
        self.found[&self.uri(name)].as_array().unwrap().clone()
    }

    fn offers(&mut self, text: &str) -> Vec<String> {
        self.tell("didOpen", "N.javam", text);
        let items = self.at("completion", "N.javam", 9, 0);
        items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().into()).collect()
    }

    fn leave(mut self, shuts_down: bool) -> Option<i32> {
        if shuts_down {
            assert_eq!(self.ask("shutdown", Value::Null), Ok(Value::Null));
        }
        self.send(Notification::new("exit".into(), Value::Null));
        self.server.wait().unwrap().code()
    }
}

const CALLER: &str = "require macro M:*;\r\nclass A {{ int x = 😀; unless x > 1 { } }}";

#[test]
fn unsaved_macros_change_what_their_callers_mean() {
    let mut client = Client::start(Value::Null);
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
        let mut client = Client::start(options.clone());
        client.tell("didOpen", "A.java", CALLER);
        let hover = client.at("hover", "A.java", 1, 19);
        assert!(hover["contents"]["value"].as_str().unwrap().contains(shown), "{hover}");
        assert_eq!(client.folder.path("ran").exists(), options["runBodies"] == true);
        assert_eq!(client.leave(false), Some(1));
    }
}

#[test]
fn names_are_completed_in_text_that_does_not_parse() {
    let mut client = Client::start(Value::Null);
    for text in [
        "macro N as ",
        "macro N as sta",
        "macro N called : \"{\" x:",
        "macro N called : _ { return `",
        "macro N called : _ {} | ",
    ] {
        let offers = client.offers(text);
        assert!(offers.contains(&"statement".into()) && offers.contains(&"N".into()), "{text}: {offers:?}");
    }
    assert_eq!(
        client.offers("macro N called : a:b {} | \"c:\" d:e :f { if (g) { return `x[ #"),
        ["d", "f", "input"]
    );
    assert_eq!(
        client.offers("operator N infix left \"**\" above \"*\" { return `x[ #"),
        ["input", "left", "right"]
    );
    assert_eq!(
        [client.offers("macro N called : a:b { }"), client.offers("class A { char c = '")].concat(),
        [""; 0]
    );
    assert_eq!(client.leave(true), Some(0));
}

#[test]
fn an_edit_is_not_lost_for_an_odd_field() {
    let mut client = Client::start(Value::Null);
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
    let mut client = Client::start(Value::Null);
    client.tell("didOpen", "N.javam", "");
    for (end, _) in MACROS.char_indices().step_by(3) {
        client.tell("didChange", "N.javam", &MACROS[..end]);
        for method in ["hover", "definition", "completion", "semanticTokens/full"] {
            client.at(method, "N.javam", end as u64 % 5, end as u64 % 90);
        }
    }
    assert_eq!(client.at("hover", "closed.java", 0, 0), Value::Null);
    assert_eq!(client.ask("textDocument/hover", json!([1])), Ok(Value::Null));
    assert_eq!(client.leave(true), Some(0));
}
