//! Makes the types that `tests/views.rs` tries out.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    peg_codegen::build("awkward.peg")
}
