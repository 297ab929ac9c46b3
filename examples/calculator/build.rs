//! Makes the types for the grammar.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    peg_codegen::build("src/calc.peg")
}
