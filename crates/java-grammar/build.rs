//! Makes a constant for the name of each rule, and the typed views if they are asked for.

#[path = "src/layers.rs"]
mod layers;

use std::path::PathBuf;
use std::{env, fs};

use heck::ToShoutySnakeCase;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The grammar files are compiled into this script, so a change to one of them runs it again too.
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let later = layers::LAYERS.map(|(_, text)| text).concat();
    fs::write(folder.join("rules.rs"), constants(layers::JAVA_7) + &constants(&later))?;
    fs::write(folder.join("fault_rules.rs"), constants(layers::FAULTS))?;
    #[cfg(feature = "views")]
    {
        let newest = peg_codegen::peg_core::Grammar::new(layers::JAVA_7)?.extend(&later)?;
        fs::write(folder.join("views.rs"), peg_codegen::views(&newest))?;
    }
    Ok(())
}

/// A constant for each rule that `grammar` defines. A keyword keeps its mark: `_static` is `_STATIC`.
///
/// A rule's name is the word before `::=`. Looking for that spares every user a second build of `peg-core`.
fn constants(grammar: &str) -> String {
    let definitions = grammar.lines().filter(|line| !line.starts_with("//"));
    let names = definitions.filter_map(|line| line.split_once("::=")?.0.split_whitespace().last());
    let constant = |name: &str| {
        let mark = if name.starts_with('_') { "_" } else { "" };
        format!("pub const {mark}{}: &str = {name:?};\n", name.to_shouty_snake_case())
    };
    names.map(constant).collect()
}
