//! The third stage: macros as their authors state them, before any name in them is resolved.
//!
//! A [`Macro`] holds [`Expander`]s, and an expander is given a [`Call`], through which it runs quotations. Running one
//! is the work of later stages, so a call reaches them through the trait [`CallServices`].

mod call;
mod expander;
mod macros;
mod notation;
mod operator;
mod pattern;
mod quotation;
mod read;
mod template;
mod value;

pub use self::call::Call;
pub(crate) use self::call::{CallServices, Effects};
pub use self::expander::Expander;
pub use self::macros::{Macro, Strategy};
pub use self::notation::{Body, Definer, NOTATION};
pub(crate) use self::notation::{DEFINITION, Stated};
pub use self::operator::Level;
pub(crate) use self::operator::{Operator, operand_of, unchained_on};
pub(crate) use self::pattern::{Pattern, capture_depths, case_marker, shaped};
pub use self::quotation::Quotation;
pub(crate) use self::quotation::{PartKind, QuotationPart};
pub use self::template::{Argument, Template};
pub use self::value::Value;
