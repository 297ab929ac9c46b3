//! Expands the folder `java` into `OUT_DIR`.

use std::path::PathBuf;

fn main() {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets it"));
    let project = java_macros::Project::new().source("java");
    let report = project.output(out.join("java")).cache_dir(Some(out.join("cache"))).expand();
    for input in report.inputs() {
        println!("cargo::rerun-if-changed={}", input.display());
    }
    for diagnostic in report.diagnostics() {
        let kind = if diagnostic.is_error() { "error" } else { "warning" };
        println!("cargo::{kind}={}", diagnostic.to_string().replace('\n', " "));
    }
}
