//! Holds Java that its build script has expanded.
//!
//! ```
//! assert!(build_script_example::MAIN.contains("for (int i = 0; i < 2; i++) {"));
//! ```

/// Plain Java.
pub const MAIN: &str = include_str!(concat!(env!("OUT_DIR"), "/java/app/Main.java"));
