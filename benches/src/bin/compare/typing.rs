//! What the language server adds to a keystroke, beside what jdtls takes behind it.
//!
//! A tap between the two notes when each message passes, so neither time includes any of the other.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use sakhar_benches::write;
use serde_json::{Value, json};

use crate::bench::Bench;
use crate::row::Row;

const MACROS: &str = r#"package app;
macro Unless as statement : "unless" test:expression :block { return `statement[ if (!#test) #block ]`; }
macro Swap as statement : "swap" a:expression "<->" b:expression ";" { return `statement[ { var t = #a; #a = #b; #b = t; } ]`; }
"#;
/// Each method has 25 lines, and one of these calls.
const CALLS: [&str; 4] = [
    "unless names.isEmpty() { total += t; }",
    "swap t <-> total;",
    "first = first?.trim();",
    "assert total >= t;",
];
const METHODS: usize = 200;
/// This is typed into the middle method, one character at a time. Most of the versions on the way do not parse.
const TYPED: &str = "total += names.get(t).length();";
const ROUNDS: usize = 3;

fn now() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64()
}

/// Passes the messages between the standard streams and `server`.
pub(crate) fn tap(server: &mut Command) -> Result<()> {
    fn pass(mut from: impl BufRead, mut to: impl Write) -> io::Result<()> {
        let mut log = File::options().append(true).create(true).open("tap")?;
        while from.fill_buf().is_ok_and(|bytes| !bytes.is_empty()) {
            let (began, Some(message)) = (now(), Message::read(&mut from)?) else { break };
            let line = match &message {
                // The text has arrived once it has all been read.
                Message::Notification(it) => format!("{} {}\n", now(), it.method),
                Message::Request(it) => format!("{} {}\n", now(), it.method),
                Message::Response(_) => format!("{began} response\n"),
            };
            log.write_all(line.as_bytes()).and_then(|()| message.write(&mut to))?;
        }
        Ok(())
    }
    let mut server = server.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (input, output) = server.stdin.take().zip(server.stdout.take()).context("no pipes")?;
    std::thread::spawn(move || pass(io::stdin().lock(), input));
    Ok(pass(BufReader::new(output), io::stdout().lock())?)
}

fn source() -> String {
    let mut text = String::from(
        "package app;\nrequire macro app.Macros:*;\nrequire macro sakhar.std.*;\nimport java.util.*;\nclass Big {\n",
    );
    for index in 0..METHODS {
        text += &format!(
            "    int method{index}(List<String> names, String first) {{\n        int total = {index}, t = names.size();\n"
        );
        for step in 0..6 {
            text += &format!(
                "        for (String name : names) {{\n            total += Math.max(name.indexOf(first), t * {step});\n        }}\n"
            );
        }
        text += &format!(
            "        {}\n        \n        // The sum.\n        return total + first.length();\n    }}\n",
            CALLS[index % CALLS.len()]
        );
    }
    text + "}\n"
}

/// The time of the first line of the tap that is after `start` and says `what`.
fn passed(folder: &Path, start: f64, what: &str) -> Option<f64> {
    let log = fs::read_to_string(folder.join("tap")).ok()?;
    let times = log.lines().filter_map(|line| line.strip_suffix(what)?.trim().parse().ok());
    times.into_iter().find(|&time| time > start)
}

fn await_passing(folder: &Path, start: f64, what: &str) -> Result<f64> {
    let poll = |_| {
        std::thread::sleep(Duration::from_millis(100));
        passed(folder, start, what)
    };
    (0..1200).find_map(poll).with_context(|| format!("no {what} has passed between sakhar and jdtls"))
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

impl Bench {
    pub(crate) fn behind_an_editor(&self) -> Result<Vec<Row>> {
        let (this, folder, text) = (std::env::current_exe()?, self.folder("typing")?, source());
        let tools = PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/../target/editors"));
        ensure!(
            tools.join("bin/jdtls").exists(),
            "jdtls is missing; `scripts/test-editors --install` gets it"
        );
        write(&folder.join("project/src/app/Macros.javam"), MACROS)?;
        write(&folder.join("project/src/app/Big.java"), &text)?;
        let java_server =
            format!("'{}' --tap '{}' -data data", this.display(), tools.join("bin/jdtls").display());
        let mut server = Command::new(this.with_file_name("sakhar"));
        server
            .args(["lsp", "--java-server", &java_server])
            .current_dir(&folder)
            .env("CONDA_PREFIX", &tools)
            .env("JAVA_HOME", tools.join("lib/jvm"));
        let mut server = server.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut input, mut output) = server.stdin.take().zip(server.stdout.take()).context("no pipes")?;
        std::thread::spawn(move || io::copy(&mut output, &mut io::sink()));
        let mut send = |method: &str, is_request: bool, params: Value| match is_request {
            true => Message::from(Request::new(1.into(), method.into(), params)).write(&mut input),
            false => Message::from(Notification::new(method.into(), params)).write(&mut input),
        };

        let (root, start) = (format!("file://{}/project", folder.display()), now());
        let document = json!({ "uri": format!("{root}/src/app/Big.java") });
        send(
            "initialize",
            true,
            json!({ "rootUri": root, "capabilities": { "textDocument": { "completion": {} } } }),
        )?;
        send("initialized", false, json!({}))?;
        send(
            "textDocument/didOpen",
            false,
            json!({ "textDocument": { "uri": document["uri"], "text": text } }),
        )?;
        await_passing(&folder, start, "textDocument/publishDiagnostics")?;
        let line = text
            .lines()
            .enumerate()
            .filter(|(_, it)| it.trim().is_empty())
            .nth(METHODS / 2)
            .context("no line")?
            .0;
        let at = |column: usize| json!({ "line": line, "character": 8 + column });
        let (mut ours, mut completing, mut checking) = (Vec::new(), Vec::new(), Vec::new());
        // The first round warms jdtls up, and does not count.
        for round in 0..=ROUNDS {
            for (column, typed) in TYPED.char_indices() {
                let range =
                    json!({ "start": at(column), "end": at(if column == 0 { TYPED.len() } else { column }) });
                let pressed = now();
                send(
                    "textDocument/didChange",
                    false,
                    json!({ "textDocument": document, "contentChanges": [{ "range": range, "text": typed }] }),
                )?;
                // An editor asks for completions after a letter or a dot.
                let completes = typed.is_alphabetic() || typed == '.';
                if completes {
                    send(
                        "textDocument/completion",
                        true,
                        json!({ "textDocument": document, "position": at(column + 1) }),
                    )?;
                }
                std::thread::sleep(Duration::from_millis(500));
                // The Java does not change for a sign that sakhar has supplied already.
                let Some(arrived) = passed(&folder, pressed, "textDocument/didChange") else {
                    ensure!("();".contains(typed), "{typed:?} has not reached jdtls");
                    continue;
                };
                let completed = completes.then(|| await_passing(&folder, arrived, "response")).transpose()?;
                let checked = await_passing(&folder, arrived, "textDocument/publishDiagnostics")?;
                if round > 0 {
                    ours.push(arrived - pressed);
                    completing.extend(completed.map(|time| time - arrived));
                    checking.push(checked - arrived);
                }
            }
        }
        send("shutdown", true, Value::Null).and_then(|()| send("exit", false, Value::Null))?;
        server.wait()?;
        let (what, ours) =
            ("a keystroke in 5,000 lines with 200 calls until jdtls has the text, against", median(ours));
        Ok(vec![
            Row::times(&format!("{what} its completions"), ours, median(completing))
                .at_most(1.0 / 10.0, 1.0 / 20.0),
            Row::times("the same, against its diagnostics", ours, median(checking))
                .at_most(1.0 / 10.0, 1.0 / 50.0),
        ])
    }
}
