//! The tutorial's code is this crate, and its commands print what it says.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

const TUTORIAL: &str = include_str!("../../../docs/calculator.md");

fn blocks() -> impl Iterator<Item = (&'static str, &'static str)> {
    TUTORIAL.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

#[test]
fn its_blocks_add_up_to_these_files() {
    let mut files = BTreeMap::<&str, Vec<&str>>::new();
    for (name, code) in blocks().filter_map(|(info, code)| Some((info.split_once("file=")?.1, code))) {
        files.entry(name).or_default().push(code);
    }
    assert_eq!(files.len(), 3);
    for (name, parts) in files {
        let file = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap();
        assert_eq!(parts.join("\n"), file, "{name}");
    }
}

#[test]
fn its_commands_print_what_it_shows() {
    let (_, session) = blocks().find(|(info, _)| *info == "console").unwrap();
    let runs: Vec<_> =
        session.split("$ cargo run -q \"").skip(1).map(|run| run.split_once("\"\n").unwrap()).collect();
    assert_eq!(runs.len(), 2);
    for (program, printed) in runs {
        let output = Command::new(env!("CARGO_BIN_EXE_calculator")).arg(program).output().unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), printed);
    }
}
