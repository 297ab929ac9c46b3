//! Reads one expression that stands alone, outside any grammar.

use super::cursor::ReadResult;
use super::statements::NotationReader;
use crate::definition::{Expr, GrammarError};

impl Expr {
    /// Reads one expression in the grammar notation.
    ///
    /// ```
    /// use peg_core::Expr;
    ///
    /// assert_eq!(Expr::parse("name?")?, Expr::rule("name").optional());
    /// assert!(Expr::parse("(name").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, GrammarError> {
        expression(text).map_err(|error| error.located_in(text, 0, None))
    }
}

fn expression(text: &str) -> ReadResult<Expr> {
    let mut reader = NotationReader::new(text, "");
    reader.cursor.hash_comments = false;
    let expr = reader.choice()?;
    match reader.cursor.peek() {
        None => Ok(expr),
        Some(_) => Err(reader.cursor.expected("the end of the expression")),
    }
}
