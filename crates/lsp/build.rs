//! Makes a constant for the name of each rule and each capture of `outline.peg`, for `src/outline.rs`.

use std::collections::BTreeSet;
use std::path::Path;

use heck::AsShoutySnakeCase;

const GRAMMAR: &str = include_str!("src/outline.peg");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The grammar is compiled into this script, so a change to it runs the script again too.
    println!("cargo::rerun-if-changed=build.rs");
    let folder = std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
    std::fs::write(Path::new(&folder).join("rules.rs"), constants_for_words_before(" ::="))?;
    std::fs::write(Path::new(&folder).join("captures.rs"), constants_for_words_before(":"))?;
    Ok(())
}

/// A constant for each word of the grammar that `sign` follows directly.
fn constants_for_words_before(sign: &str) -> String {
    let words = GRAMMAR.match_indices(sign).filter_map(|(at, _)| {
        GRAMMAR[..at].rsplit(|c: char| !c.is_ascii_alphanumeric()).next().filter(|word| !word.is_empty())
    });
    let constant = |word| format!("pub(crate) const {}: &str = {word:?};\n", AsShoutySnakeCase(word));
    BTreeSet::from_iter(words).into_iter().map(constant).collect()
}
