//! Remembers what a rule did at a position, so that backtracking need not match it again.
//!
//! An entry does not copy a subtree: it points at the record of the match, which the machine then keeps.

mod chains;
mod interface;
mod limited;
mod strategy;

pub(crate) use self::interface::MemoRuleId;
pub use self::interface::{Coverage, Memo, MemoEntry, MemoKey};
pub use self::strategy::{MemoStrategy, UnknownMemoStrategy};
