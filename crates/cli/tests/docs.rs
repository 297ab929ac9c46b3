//! Runs the code blocks of the README and of `docs/`, each page in a folder of its own, and follows their links.
//!
//! | fence | is |
//! |---|---|
//! | `… file=PATH` | written to that file |
//! | `console` | commands after `$`, and all that they print |
//! | `peg` | a grammar with no finding |
//! | `java` | a macro file with no finding, in which a line `// A becomes B` is tried out |
//! | `java body` | the body of a macro, which compiles |
//! | `json` | valid |
//! | `rust`, `lua` | run by `tests/src/lib.rs` and by `editor.rs` |
//! | `sh`, `text`, `toml` | not run |

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use support::{Folder, files_under};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let others = ["README.md", "CONTRIBUTING.md", "examples/README.md"].map(|name| root.join(name));
    let pages = files_under(&root.join("docs"))
        .chain(others)
        .filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

fn run_session(folder: &Folder, session: &str) {
    for run in format!("\n{session}").split("\n$ sakhar ").skip(1) {
        let (arguments, expected) = run.split_once('\n').unwrap_or((run, ""));
        let ran = folder.sakhar(arguments);
        assert_eq!((ran.stderr + &ran.stdout).trim_end(), expected.trim_end(), "from `{arguments}`");
    }
}

fn check_macros(code: &str) {
    let folder = Folder::new([("src/M.javam", code)]);
    assert_eq!(folder.expand("").fails(0, ""), "", "{code}");
    for (call, result) in code.lines().filter_map(|line| line.strip_prefix("// ")?.split_once(" becomes ")) {
        folder.write(
            "src/A.java",
            format!(
                "require macro M:*; class A {{ void f(int x, int y, int {}) {{ {call} }} }}",
                if call.contains("tmp") { "tmp" } else { "z" }
            ),
        );
        let expanded = folder.expand("src/A.java").succeeds();
        assert!(expanded.contains(result.trim()), "{call} becomes {expanded}");
    }
}

#[test]
fn every_block_does_what_it_says() {
    // The tutorial is a crate with tests of its own.
    for (path, page) in pages().filter(|(path, _)| !path.ends_with("calculator.md")) {
        println!("{}", path.display());
        let folder = Folder::new([]);
        for (fence, code) in
            page.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
        {
            match fence {
                _ if let Some((_, name)) = fence.split_once(" file=") => {
                    folder.write(name, format!("{code}\n"))
                }
                "console" => run_session(&folder, code),
                "peg" => assert_eq!(peg_core::Grammar::check("page", |_| Ok(code.into())), []),
                "java" => check_macros(code),
                "java body" => check_macros(&format!("macro M called : :expression {{ {code} }}")),
                "json" => _ = serde_json::from_str::<serde_json::Value>(code).unwrap(),
                "rust" => assert!(path.ends_with("embedding.md")),
                "lua" => assert!(path.ends_with("editors.md")),
                _ => assert!(["sh", "text", "toml"].contains(&fence), "no test knows `{fence}`"),
            }
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    for (path, page) in pages() {
        let prose: String = page.split("\n```").step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor = |text: String| {
                let mut titles = text.lines().filter_map(|line| line.strip_prefix("##"));
                titles.any(|title| {
                    title.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-") == anchor
                })
            };
            let is_there = if anchor.is_empty() {
                target.exists()
            } else {
                fs::read_to_string(target).is_ok_and(has_anchor)
            };
            assert!(is_there, "{link} in {}", path.display());
        }
    }
}
