//! Makes a constant for the name of each rule of `macros.peg`, for `src/syntax/rule.rs`.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use heck::AsShoutySnakeCase;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The grammar is compiled into this script, so a change to it runs the script again too.
    println!("cargo::rerun-if-changed=build.rs");
    let mut out =
        File::create(Path::new(&std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?).join("rules.rs"))?;
    let words: Vec<&str> = include_str!("src/syntax/macros.peg").split_whitespace().collect();
    for [name, _] in words.array_windows().filter(|[_, sign]| *sign == "::=") {
        writeln!(out, "pub(crate) const {}: &str = {name:?};", AsShoutySnakeCase(name))?;
    }
    Ok(())
}
