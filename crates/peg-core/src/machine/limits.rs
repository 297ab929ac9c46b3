//! The bounds that a user sets on a parse.

/// Bounds on a parse. Past one of them, the parse ends with an error.
///
/// ```
/// use peg_core::{Grammar, ParseErrorKind, Parser};
///
/// let mut parser = Parser::new(&Grammar::new(r#"list ::= "(" list* ")""#)?);
/// parser.limits_mut().depth = 100;
/// let deep = "(".repeat(1000) + &")".repeat(1000);
/// assert_eq!(parser.parse(deep).unwrap_err().kind(), ParseErrorKind::TooDeep);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest text, 1 GiB by default. No text can be longer than 2 GiB.
    pub input_bytes: usize,
    /// How many matches that began at different positions may be in progress at once: 1,000,000 by
    /// default. A level of nesting takes a few of them, and each takes 8 bytes of heap.
    pub depth: usize,
    /// How many steps may be undone by backtracking, spent on the memo or spent on scanning text again, for each byte of
    /// the text: 500 by default. Five million more are always allowed.
    pub steps_per_byte: u64,
    /// How many errors [`Parser::recover`](crate::Parser::recover) goes on after: 100 by default.
    pub errors: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { input_bytes: 1 << 30, depth: 1_000_000, steps_per_byte: 500, errors: 100 }
    }
}

impl Limits {
    /// How many steps a text of `len` bytes may take.
    pub(crate) fn steps(&self, len: usize) -> u64 {
        self.steps_per_byte.saturating_mul(len as u64).saturating_add(5_000_000)
    }
}
