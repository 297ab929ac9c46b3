//! Makes the types that `tests/views.rs` and the examples of `docs/typed-views.md` try out.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let page = include_str!("../docs/typed-views.md");
    let grammar = page.split("```").find_map(|block| block.strip_prefix("peg\n")).ok_or("no grammar")?;
    let module = peg_codegen::module(&peg_codegen::peg_core::Grammar::new(grammar)?);
    fs::write(Path::new(&env::var("OUT_DIR")?).join("settings.rs"), module)?;
    peg_codegen::build("awkward.peg")
}
