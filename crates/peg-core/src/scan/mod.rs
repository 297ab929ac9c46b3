//! Scanners: matchers for tokens that find only where a token ends, and build nothing.
//!
//! A scanner is a token rule with all that it calls inlined. What cannot be inlined (recursion, captures,
//! rules that must be seen in the tree) is a [`Form::Bail`]: reaching one gives up, and that one token is
//! matched like any other rule. So an extension of a lexical rule costs speed only where it is used.

mod bytes;
mod compile;
mod lanes;
mod lexer;
mod lexicon;
mod predict;
mod words;

use std::sync::Arc;

use memchr::memmem::Finder;

use self::bytes::{ByteClass, ByteSet};
pub(crate) use self::compile::terminal_scanner;
pub(crate) use self::lexer::{FIRST_KEY, Lexeme, Lexer};
pub(crate) use self::lexicon::Lexicon;
pub(crate) use self::predict::Prediction;
use crate::CustomMatcher;

/// Why a scanner gave no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Failed,
    Bailed,
}

#[derive(Debug)]
pub(crate) struct Scanner {
    form: Form,
    /// Unless it is `nullable`, it fails at any other byte and at the end of the text.
    first: ByteSet,
    /// It may succeed or bail without consuming anything.
    nullable: bool,
    /// How many nodes it has once shared ones are counted each time, which bounds its work on one byte.
    size: u32,
    /// It is only run at these bytes, and perhaps at the end of the text. Elsewhere it does `otherwise`,
    /// consuming nothing.
    runs_at: ByteSet,
    runs_at_end: bool,
    otherwise: Result<(), Stop>,
    depth: u32,
}

#[derive(Debug)]
enum Form {
    Bytes(Box<[u8]>),
    Class(Arc<ByteClass>),
    /// `class+`.
    Run(Arc<ByteClass>),
    /// `(!needle _)*`.
    Until(Box<Finder<'static>>),
    /// `(run | rest)*`, where no character of `run` can start `rest` ahead of it.
    Loop {
        run: Option<Arc<ByteClass>>,
        rest: Arc<Scanner>,
    },
    Sequence(Box<[Arc<Scanner>]>),
    Choice(Box<[Arc<Scanner>]>),
    Optional(Arc<Scanner>),
    Look {
        body: Arc<Scanner>,
        negated: bool,
    },
    Custom(CustomMatcher),
    Bail,
}

impl Scanner {
    /// Where the match that starts at `at` ends.
    #[inline(always)]
    pub(crate) fn scan(&self, text: &str, at: usize) -> Result<usize, Stop> {
        match &self.form {
            _ if !self.may_start(text, at) => self.otherwise.map(|()| at),
            // The first byte is all there is to test.
            Form::Bytes(bytes) if bytes.len() == 1 => Ok(at + 1),
            Form::Class(class) => class.step(text, at).ok_or(Stop::Failed),
            _ => self.scan_form(text, at),
        }
    }

    #[inline]
    fn may_start(&self, text: &str, at: usize) -> bool {
        text.as_bytes().get(at).map_or(self.runs_at_end, |&byte| self.runs_at.has(byte))
    }

    #[inline(never)]
    fn scan_form(&self, text: &str, mut at: usize) -> Result<usize, Stop> {
        let rest_of = |at: usize| &text.as_bytes()[at..];
        match &self.form {
            Form::Bytes(bytes) => {
                let rest = rest_of(at);
                let same = rest.len() >= bytes.len() && bytes.iter().zip(rest).all(|(a, b)| a == b);
                if same { Ok(at + bytes.len()) } else { Err(Stop::Failed) }
            }
            Form::Class(class) => class.step(text, at).ok_or(Stop::Failed),
            Form::Run(class) => Some(class.run(text, at)).filter(|&end| end > at).ok_or(Stop::Failed),
            Form::Until(needle) => Ok(needle.find(rest_of(at)).map_or(text.len(), |len| at + len)),
            Form::Loop { run, rest } => scan_loop(run.as_deref(), rest, text, at),
            Form::Sequence(parts) => {
                for part in parts {
                    at = part.scan(text, at)?;
                }
                Ok(at)
            }
            Form::Choice(alternatives) => {
                for alternative in alternatives {
                    if let result @ (Ok(_) | Err(Stop::Bailed)) = alternative.scan(text, at) {
                        return result;
                    }
                }
                Err(Stop::Failed)
            }
            Form::Optional(body) => match body.scan(text, at) {
                Err(Stop::Failed) => Ok(at),
                result => result,
            },
            Form::Look { body, negated } => match body.scan(text, at) {
                Err(Stop::Bailed) => Err(Stop::Bailed),
                result if result.is_ok() == *negated => Err(Stop::Failed),
                _ => Ok(at),
            },
            Form::Custom(matcher) => matcher.step(text, at).ok_or(Stop::Failed),
            Form::Bail => Err(Stop::Bailed),
        }
    }
}

#[inline]
fn scan_loop(run: Option<&ByteClass>, rest: &Scanner, text: &str, mut at: usize) -> Result<usize, Stop> {
    loop {
        if let Some(run) = run {
            at = run.run(text, at);
        }
        match rest.scan(text, at) {
            Ok(end) => at = end,
            Err(Stop::Failed) => return Ok(at),
            Err(Stop::Bailed) => return Err(Stop::Bailed),
        }
    }
}
