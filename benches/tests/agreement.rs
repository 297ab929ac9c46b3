//! A quick run of the comparison with javac: the compact view has the kinds, roles and spans of javac's trees.

use std::process::Command;

fn agrees(arguments: &[&str]) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_agreement"));
    let output = command.args(["--mutants", "0"]).args(arguments).output().unwrap();
    let [said, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success() && said.contains(" spans\n"), "{said}{errors}");
}

#[test]
fn the_view_agrees_with_javac_on_a_sample_of_the_jdk() {
    agrees(&["--every", "50"]);
}

#[test]
fn the_view_agrees_with_javac_on_rare_syntax() {
    agrees(&[concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/java-grammar/tests/syntax/accept")]);
}
