//! Each program prints what its `// prints` comments say.

use std::fs;
use std::process::Command;

#[test]
fn the_programs_print_what_they_say() {
    let paths: Vec<_> = fs::read_dir("programs").unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 4);
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let expected: String =
            text.lines().filter_map(|line| Some(format!("{}\n", line.split_once("// prints ")?.1))).collect();
        let ran = Command::new(env!("CARGO_BIN_EXE_infix-host")).arg(&path).output().unwrap();
        assert_eq!(
            String::from_utf8_lossy(&ran.stdout),
            expected,
            "{path:?}: {}",
            String::from_utf8_lossy(&ran.stderr)
        );
    }
}
