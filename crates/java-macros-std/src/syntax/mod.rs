//! The macros in Rust that add syntax.

mod assertion;
mod nulls;
mod pattern;
mod strings;

use java_macros::macro_engine::Macro;

pub(crate) fn macros() -> impl Iterator<Item = Macro> {
    nulls::macros().into_iter().chain([strings::interpolation(), assertion::assertion()])
}
