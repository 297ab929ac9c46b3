//! Runs the code blocks of the READMEs and of `docs/`, and follows their links. Each page is a test, so
//! `cargo test --test docs hygiene` runs one page.
//!
//! | fence | is |
//! |---|---|
//! | `… file=PATH` | written to that file, in the page's own folder |
//! | `console` | shell commands after `$`, run in that folder, and all that they print |
//! | `java` | a macro file with no finding, in which a line `// A becomes B` is tried out |
//! | `java statements`, `java members` | calls of the macros of the last `java` block; see [`Page::try_calls`] |
//! | `peg` | a grammar with no finding |
//! | `text trees` | texts after `>`, and what `sakhar parse` prints for each with the last `peg` block |
//! | `json` | valid |
//! | `rust`, `lua` | run by `tests/src/lib.rs` and by `editor.rs` |
//! | `sh`, `text`, `toml`, `rust,ignore` | not run here |

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Failed, Trial};
use support::{Folder, Ran, files_under};

fn main() -> ExitCode {
    let mut trials: Vec<_> =
        page_names().map(|name| Trial::test(name.clone(), move || check_page(&name))).collect();
    trials.push(Trial::test("the_readme_leads_to_every_page", the_readme_leads_to_every_page));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The paths of the pages, from the root of the workspace.
fn page_names() -> impl Iterator<Item = String> {
    let files = ["docs", "crates"].into_iter().flat_map(|folder| files_under(&root().join(folder)));
    let names = files.map(|path| path.strip_prefix(root()).unwrap().display().to_string());
    let others = ["README.md", "CONTRIBUTING.md", "examples/README.md"].map(String::from);
    names.filter(|name| name.ends_with(".md")).chain(others)
}

fn the_readme_leads_to_every_page() -> Result<(), Failed> {
    let links = links(&fs::read_to_string(root().join("README.md"))?);
    let unlisted = page_names().filter(|name| name.starts_with("docs/") && !links.contains(name));
    verdict(unlisted.map(|name| format!("README.md has no link to {name}")).collect())
}

fn check_page(name: &str) -> Result<(), Failed> {
    let path = root().join(name);
    let text = fs::read_to_string(&path)?;
    let broken = links(&text).into_iter().filter(|link| !leads_somewhere(&path, link));
    let mistakes = broken.map(|link| format!("the link {link} leads nowhere")).collect();
    let mut page = Page { name, folder: Folder::new([]), macros: "", grammar: "", mistakes };
    // The tutorial is a crate with tests of its own.
    if name != "docs/calculator.md" {
        for block in text.split("\n```").skip(1).step_by(2) {
            let (fence, code) = block.split_once('\n').ok_or("a block is empty")?;
            page.run_block(fence, code);
        }
    }
    verdict(page.mistakes)
}

fn verdict(mistakes: Vec<String>) -> Result<(), Failed> {
    if mistakes.is_empty() { Ok(()) } else { Err(mistakes.join("\n\n").into()) }
}

/// What the blocks of a page leave for the blocks after them.
struct Page<'a> {
    name: &'a str,
    folder: Folder,
    macros: &'a str,
    grammar: &'a str,
    /// A changed message often shows in several blocks, so one run reports them all.
    mistakes: Vec<String>,
}

impl<'a> Page<'a> {
    fn run_block(&mut self, fence: &str, code: &'a str) {
        match fence {
            _ if let Some((_, name)) = fence.split_once(" file=") => {
                self.folder.write(name, format!("{code}\n"))
            }
            "console" => {
                for (command, shown) in steps(code, "$ ") {
                    self.compare(command, shown, &self.shell(command));
                }
            }
            "java" => {
                self.macros = code;
                let calls = code.lines().filter_map(|line| line.strip_prefix("// ")?.split_once(" becomes "));
                let calls = calls.map(|(call, result)| format!("{call}\n// becomes: {result}\n\n"));
                self.try_calls("class A { void f() {", &calls.collect::<String>(), "} }");
            }
            "java statements" => self.try_calls("class A { void f() {", code, "} }"),
            "java members" => self.try_calls("class A {", code, "}"),
            "peg" => {
                self.grammar = code;
                let findings = peg_core::Grammar::check("page", |_| Ok(code.into()));
                self.mistakes.extend(findings.iter().map(|finding| format!("{code}\nhas {finding:?}")));
            }
            "text trees" => {
                for (text, shown) in steps(code, "> ") {
                    let folder = Folder::new([("page.peg", self.grammar), ("input", text)]);
                    let ran = folder.sakhar("parse input --grammar page.peg --message-format short");
                    self.compare(text, shown, &(ran.stderr + &ran.stdout));
                }
            }
            "json" => _ = serde_json::from_str::<serde_json::Value>(code).unwrap(),
            "rust" | "rust,no_run" => {
                let doctests = fs::read_to_string(root().join("tests/src/lib.rs")).unwrap();
                assert!(doctests.contains(&format!("../../{}", self.name)), "add it to tests/src/lib.rs");
            }
            "lua" => assert_eq!(self.name, "docs/editor-setup.md"),
            "sh" | "text" | "toml" | "rust,ignore" => {}
            _ => panic!("no test knows `{fence}`"),
        }
    }

    fn compare(&mut self, input: &str, shown: &str, actual: &str) {
        // Editors drop the spaces at the ends of lines.
        if !shown.trim_end().lines().map(str::trim_end).eq(actual.trim_end().lines().map(str::trim_end)) {
            self.mistakes.push(format!("for `{input}` the page shows\n{shown}\nbut it gives\n{actual}"));
        }
    }

    /// All that `command` prints, with the built `sakhar` and the JDK of `JAVA_HOME` on its path.
    fn shell(&self, command: &str) -> String {
        let built = Path::new(env!("CARGO_BIN_EXE_sakhar")).parent().unwrap();
        let script = format!("PATH=\"$1:${{JAVA_HOME:+$JAVA_HOME/bin:}}$PATH\"; exec 2>&1; {command}");
        Ran::of(Command::new("sh").args(["-c", &script, "sh"]).arg(built).current_dir(self.folder.path("")))
            .stdout
    }

    /// Expands each paragraph of `calls` as a file of its own, between `before` and `after`.
    ///
    /// A comment `// becomes: CODE` gives the output for the line above it, which can be checked because expansion
    /// keeps lines. `// error: …` and `// warning: …` give its diagnostic, and there must be no other.
    fn try_calls(&mut self, before: &str, calls: &str, after: &str) {
        let folder = Folder::new([("src/Macros.javam", self.macros)]);
        let callers: Vec<Vec<_>> = calls.split_terminator("\n\n").map(|it| it.lines().collect()).collect();
        for (number, lines) in callers.iter().enumerate() {
            // Hygiene avoids every word of the file, so the expected output must not be in it.
            let code: Vec<_> = lines.iter().map(|line| line.split("// becomes:").next().unwrap()).collect();
            let source = format!("require macro Macros:*; {before}\n{}\n{after}", code.join("\n"));
            folder.write(&format!("src/A{number}.java"), source);
        }
        let stderr = folder.expand("--message-format short").stderr;
        let mut diagnostics: Vec<_> = stderr.lines().collect();
        for (number, lines) in callers.iter().enumerate() {
            let output = fs::read_to_string(folder.path(&format!("generated/A{number}.java")));
            let output = output.unwrap_or_else(|_| "(no output)\n".repeat(lines.len()));
            // The file has one line before the calls, and lines count from 1.
            for (line, pair) in (2..).zip(lines.windows(2)) {
                let (call, comment) = (pair[0], pair[1].strip_prefix("// ").unwrap_or_default());
                if let Some(shown) = comment.strip_prefix("becomes:") {
                    self.compare(call, shown.trim(), output.lines().nth(line - 1).unwrap().trim());
                } else if comment.starts_with("error: ") || comment.starts_with("warning: ") {
                    let place = format!("src/A{number}.java:{line}:");
                    let reported = diagnostics.extract_if(.., |it| it.starts_with(&place));
                    let messages: Vec<_> = reported.map(|it| it.split_once(' ').unwrap().1).collect();
                    self.compare(call, comment, &messages.join("\n"));
                }
            }
        }
        self.mistakes.extend(diagnostics.iter().map(|it| format!("the page does not show {it}")));
    }
}

/// Each line of `block` that starts with `prompt`, and the lines up to the next such line.
fn steps<'a>(block: &'a str, prompt: &str) -> Vec<(&'a str, &'a str)> {
    let steps = block.strip_prefix(prompt).expect("the block starts with its prompt");
    steps.split(&format!("\n{prompt}")).map(|step| step.split_once('\n').unwrap_or((step, ""))).collect()
}

/// The text of `page` outside its code blocks.
fn prose(page: &str) -> String {
    page.split("\n```").step_by(2).collect()
}

fn links(page: &str) -> Vec<String> {
    prose(page).split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0.to_owned()).collect()
}

fn leads_somewhere(from: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { from.to_owned() } else { from.with_file_name(file) };
    let has_anchor =
        |page: String| prose(&page).lines().any(|line| line.starts_with("##") && anchor_of(line) == anchor);
    if anchor.is_empty() { target.exists() } else { fs::read_to_string(target).is_ok_and(has_anchor) }
}

/// The anchor that GitHub gives a heading.
fn anchor_of(heading: &str) -> String {
    let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && !matches!(c, '-' | '_'), "")
}
