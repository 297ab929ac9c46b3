//! Scanners: matchers for tokens that find only where a token ends, and build nothing.
//!
//! A scanner is a token rule with all that it calls inlined. What cannot be inlined (recursion, captures,
//! rules that must be seen in the tree) is a [`ScannerForm::Bail`]: reaching one gives up, and that one token is
//! matched like any other rule. So an extension of a lexical rule costs speed only where it is used.

use std::cell::Cell;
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

/// Is told how far a scanner has looked, which is often past where it stops. `()` ignores that, and costs nothing.
pub(crate) trait Sight: Copy {
    /// The result depends on no character that starts at `past` or later. The end of the text counts as one.
    fn see(self, past: usize);
}

impl Sight for () {
    #[inline(always)]
    fn see(self, _: usize) {}
}

impl Sight for &Cell<usize> {
    #[inline(always)]
    fn see(self, past: usize) {
        self.set(self.get().max(past));
    }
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
        self.scan_in(text, at, ())
    }

    #[inline(always)]
    pub(crate) fn scan_in(&self, text: &str, at: usize, sight: impl Sight) -> Result<usize, Stop> {
        sight.see(at + 1);
        match &self.form {
            _ if !self.may_start(text, at) => self.otherwise.map(|()| at),
            // The first byte is all there is to test.
            ScannerForm::Bytes(bytes) if bytes.len() == 1 => Ok(at + 1),
            ScannerForm::Class(class) => class.step(text, at).ok_or(Stop::Failed),
            _ => self.scan_form(text, at, sight),
        }
    }

    #[inline]
    fn may_start(&self, text: &str, at: usize) -> bool {
        text.as_bytes().get(at).map_or(self.runs_at_end, |&byte| self.runs_at.has(byte))
    }

    #[inline(never)]
    fn scan_form(&self, text: &str, mut at: usize, sight: impl Sight) -> Result<usize, Stop> {
        let rest_of = |at: usize| &text.as_bytes()[at..];
        match &self.form {
            ScannerForm::Bytes(bytes) => {
                sight.see(at + bytes.len());
                let rest = rest_of(at);
                let same = rest.len() >= bytes.len() && bytes.iter().zip(rest).all(|(a, b)| a == b);
                if same { Ok(at + bytes.len()) } else { Err(Stop::Failed) }
            }
            ScannerForm::Class(class) => class.step(text, at).ok_or(Stop::Failed),
            ScannerForm::Run(class) => {
                let end = class.run(text, at);
                sight.see(end + 1);
                if end > at { Ok(end) } else { Err(Stop::Failed) }
            }
            ScannerForm::Until(needle) => {
                let end = needle.find(rest_of(at)).map_or(text.len(), |len| at + len);
                sight.see(end + needle.needle().len());
                Ok(end)
            }
            ScannerForm::Loop { run, rest } => scan_loop(run.as_deref(), rest, text, at, sight),
            ScannerForm::Sequence(parts) => {
                for part in parts {
                    at = part.scan_in(text, at, sight)?;
                }
                Ok(at)
            }
            ScannerForm::Choice(alternatives) => {
                for alternative in alternatives {
                    if let result @ (Ok(_) | Err(Stop::Bailed)) = alternative.scan_in(text, at, sight) {
                        return result;
                    }
                }
                Err(Stop::Failed)
            }
            ScannerForm::Optional(body) => match body.scan_in(text, at, sight) {
                Err(Stop::Failed) => Ok(at),
                result => result,
            },
            ScannerForm::Look { body, negated } => match body.scan_in(text, at, sight) {
                Err(Stop::Bailed) => Err(Stop::Bailed),
                result if result.is_ok() == *negated => Err(Stop::Failed),
                _ => Ok(at),
            },
            ScannerForm::Custom(matcher) => {
                sight.see(text.len() + 1);
                matcher.step(text, at).ok_or(Stop::Failed)
            }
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
    sight: impl Sight,
) -> Result<usize, Stop> {
    loop {
        if let Some(run) = run {
            at = run.run(text, at);
        }
        match rest.scan_in(text, at, sight) {
            Ok(end) => at = end,
            Err(Stop::Failed) => return Ok(at),
            Err(Stop::Bailed) => return Err(Stop::Bailed),
        }
    }
}
