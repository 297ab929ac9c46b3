//! Makes the typed views, if they are asked for.

#[cfg(feature = "views")]
#[path = "src/layers.rs"]
mod layers;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "views")]
    {
        let newest = peg_codegen::peg_core::Grammar::new(layers::JAVA_7)?
            .extend(&layers::LAYERS.map(|(_, text)| text).concat())?;
        let folder = std::path::PathBuf::from(std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
        std::fs::write(folder.join("views.rs"), peg_codegen::views(&newest))?;
    }
    Ok(())
}
