//! Scanners: matchers for tokens that find only where a token ends, and build nothing.
//!
//! A scanner is a token rule with all that it calls inlined. What cannot be inlined (recursion, captures,
//! rules that must be seen in the tree) is a [`ScannerForm::Bail`]: reaching one gives up, and that one token is
//! matched like any other rule. So an extension of a lexical rule costs speed only where it is used.

use std::sync::Arc;

use memchr::memmem::Finder;

use super::byte_class::ByteClass;
use super::byte_set::ByteSet;
use crate::definition::CustomMatcher;

/// Why a scanner gave no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Failed,
    Bailed,
}

#[derive(Debug)]
pub(crate) struct Scanner {
    pub(super) form: ScannerForm,
    /// Unless it is `nullable`, it fails at any other byte and at the end of the text.
    pub(super) first: ByteSet,
    /// It may succeed or bail without consuming anything.
    pub(super) nullable: bool,
    /// How many nodes it has once shared ones are counted each time, which bounds its work on one byte.
    pub(super) size: u32,
    /// It is only run at these bytes, and perhaps at the end of the text. Elsewhere it does `otherwise`,
    /// consuming nothing.
    pub(super) runs_at: ByteSet,
    pub(super) runs_at_end: bool,
    pub(super) otherwise: Result<(), Stop>,
    pub(super) depth: u32,
}

#[derive(Debug)]
pub(super) enum ScannerForm {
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
            ScannerForm::Bytes(bytes) if bytes.len() == 1 => Ok(at + 1),
            ScannerForm::Class(class) => class.step(text, at).ok_or(Stop::Failed),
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
            ScannerForm::Bytes(bytes) => {
                let rest = rest_of(at);
                let same = rest.len() >= bytes.len() && bytes.iter().zip(rest).all(|(a, b)| a == b);
                if same { Ok(at + bytes.len()) } else { Err(Stop::Failed) }
            }
            ScannerForm::Class(class) => class.step(text, at).ok_or(Stop::Failed),
            ScannerForm::Run(class) => Some(class.run(text, at)).filter(|&end| end > at).ok_or(Stop::Failed),
            ScannerForm::Until(needle) => Ok(needle.find(rest_of(at)).map_or(text.len(), |len| at + len)),
            ScannerForm::Loop { run, rest } => scan_loop(run.as_deref(), rest, text, at),
            ScannerForm::Sequence(parts) => {
                for part in parts {
                    at = part.scan(text, at)?;
                }
                Ok(at)
            }
            ScannerForm::Choice(alternatives) => {
                for alternative in alternatives {
                    if let result @ (Ok(_) | Err(Stop::Bailed)) = alternative.scan(text, at) {
                        return result;
                    }
                }
                Err(Stop::Failed)
            }
            ScannerForm::Optional(body) => match body.scan(text, at) {
                Err(Stop::Failed) => Ok(at),
                result => result,
            },
            ScannerForm::Look { body, negated } => match body.scan(text, at) {
                Err(Stop::Bailed) => Err(Stop::Bailed),
                result if result.is_ok() == *negated => Err(Stop::Failed),
                _ => Ok(at),
            },
            ScannerForm::Custom(matcher) => matcher.step(text, at).ok_or(Stop::Failed),
            ScannerForm::Bail => Err(Stop::Bailed),
        }
    }
}

#[inline]
pub(super) fn scan_loop(
    run: Option<&ByteClass>,
    rest: &Scanner,
    text: &str,
    mut at: usize,
) -> Result<usize, Stop> {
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
