//! Reads grammars and expressions from text, into what the Rust builder would have made, and prints them.
//!
//! [`statements`] reads a file. The sign after a rule's name says which notation its body is in: [`own`] or
//! [`standard`]. [`files`] follows the imports, and resolves the names.

mod cursor;
mod files;
mod own;
mod print;
mod standard;
mod statements;
mod terms;

use self::cursor::Read;
pub(crate) use self::files::Files;
use self::statements::Reader;
use crate::{Expr, Fixity, Shape};

const FIXITIES: [(&str, Fixity); 5] = [
    ("left", Fixity::Left),
    ("right", Fixity::Right),
    ("none", Fixity::None),
    ("prefix", Fixity::Prefix),
    ("postfix", Fixity::Postfix),
];

const SHAPES: [(&str, Shape); 4] =
    [("pass", Shape::Pass), ("hide", Shape::Hide), ("cull", Shape::Cull), ("collapse", Shape::Collapse)];

pub(crate) fn expression(text: &str) -> Read<Expr> {
    let mut reader = Reader::new(text, "");
    reader.cursor.hash_comments = false;
    let expr = reader.choice()?;
    match reader.cursor.peek() {
        None => Ok(expr),
        Some(_) => Err(reader.cursor.expected("the end of the expression")),
    }
}
