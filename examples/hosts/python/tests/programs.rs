//! `python3` runs what the host prints.

use std::process::{Command, Output};

fn translate(path: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_python-host")).arg(path).output().unwrap()
}

#[test]
fn a_switch_runs_as_plain_python() {
    let translated = translate("programs/switch.py");
    let python = String::from_utf8(translated.stdout).unwrap();
    let ran = Command::new("python3").args(["-c", &python]).output().expect("python3 is installed");
    let expected =
        "asked for 20\nround\nasked for 1\none\nasked for 17\nodd\nasked for 4\na name,  still\nthe end\n";
    let errors = String::from_utf8([translated.stderr, ran.stderr].concat()).unwrap();
    assert_eq!(String::from_utf8(ran.stdout).unwrap(), expected, "{python}{errors}");
}

#[test]
fn wrong_indentation_is_reported_at_its_line() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/indentation.py");
    for (text, error) in [
        ("if a:\n    b\n  c\n", ":3:3: error: this line is not indented like any block around it"),
        ("switch a:\ncase 1: b\n", ":2:1: error: expected an indented block"),
    ] {
        std::fs::write(path, text).unwrap();
        let errors = String::from_utf8(translate(path).stderr).unwrap();
        assert!(errors.contains(error), "{errors}");
    }
}
