//! Token classes: the few hundred cases into which the lexer sorts what comes next in a text.
//!
//! With Java's grammar, `if (` has the class of the keyword `if`, `count = 1` has that of any other word, `+= 2`
//! has that of the symbol `+=`, and `"abc"` has just the class of the byte `"`. A class is a promise about the
//! text, its [`KnownText`]. All that is later derived from a class rests on that promise alone.

use std::fmt;
use std::sync::Arc;

use super::byte_set::ByteSet;
use super::scanner::Scanner;
use crate::id::define_id;

define_id! {
    /// A class of texts that start alike. The classes of the 256 bytes come first, then that of the end of the
    /// text, then those of one grammar. The automaton numbers its refined classes after those.
    TokenClass
}

impl TokenClass {
    pub(super) const END: Self = Self::new(256);

    /// The class that promises no more than the byte at `at`, or that the text ends there.
    pub(crate) fn of_byte_at(text: &str, at: usize) -> Self {
        text.as_bytes().get(at).map_or(Self::END, |&byte| Self::of_byte(byte))
    }

    /// The class that promises no more than the first byte.
    pub(super) fn of_byte(byte: u8) -> Self {
        Self::new(byte.into())
    }
}

/// The most bytes that a keyword or a symbol with a class of its own can have.
pub(super) const MAX_KNOWN: usize = 16;

/// What holds for the text wherever the lexer gives one token class.
#[derive(Clone, Debug)]
pub(crate) enum KnownText {
    /// The text starts with these bytes, which are followed by a byte of `next` or by the end of the text.
    Exactly { bytes: Box<[u8]>, next: ByteSet },
    /// The text starts with a whole word that begins with one of these bytes and has no class of its own.
    OtherWord(ByteSet),
    /// The text starts with one of these bytes, and this scanner matches it.
    Scanned(ByteSet, Arc<Scanner>),
    /// The text starts with spacing, which starts with one of these bytes, and after which it has the class `next`.
    Gap { first: ByteSet, next: TokenClass },
    /// The text starts with this byte.
    Byte(u8),
    /// The text ends here.
    End,
}

impl fmt::Display for KnownText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly { bytes, .. } => write!(f, "the lexeme `{}`", bytes.escape_ascii()),
            Self::OtherWord(first) => {
                let first: Vec<u8> = first.iter().collect();
                write!(f, "another word that starts with one of `{}`", first.escape_ascii())
            }
            Self::Scanned(first, _) => {
                let first: Vec<u8> = first.iter().collect();
                write!(f, "a token that starts with one of `{}`", first.escape_ascii())
            }
            Self::Gap { next, .. } => write!(f, "spacing before c{next:?}"),
            Self::Byte(byte) => write!(f, "the byte `{}`", byte.escape_ascii()),
            Self::End => f.write_str("the end of the text"),
        }
    }
}
