//! Scanners: matchers for tokens that find only where a token ends, and build nothing.
//!
//! A scanner is a token rule with all that it calls inlined. What cannot be inlined (recursion, hooks, rules that
//! must be seen in the tree) is a [`ScannerForm::Bail`]: reaching one gives up, and that one token is matched like
//! any other rule. So an extension of a lexical rule costs speed only where it is used.

use std::sync::Arc;

use memchr::memmem::Finder;

use super::byte_class::ByteClass;
use super::byte_set::ByteSet;
use super::meter::{BYTES_PER_STEP, Meter, Stop};
use crate::definition::CustomMatcher;
use crate::rules::Guard;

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
    pub(super) may_bail: bool,
    /// It has a loop in it.
    pub(super) repeats: bool,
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
    /// A scanner that fails wherever its guard does not admit the text.
    Guarded(Arc<Guard>, Arc<Scanner>),
    Optional(Arc<Scanner>),
    Look {
        body: Arc<Scanner>,
        negated: bool,
    },
    Custom(CustomMatcher),
    Bail,
}

impl Scanner {
    /// Where the match that starts at `at` ends. If it `TRACKS`, the meter is told how far it has looked.
    #[inline(always)]
    pub(crate) fn scan<const TRACKS: bool>(
        &self,
        text: &str,
        at: usize,
        meter: &Meter,
    ) -> Result<usize, Stop> {
        meter.see::<TRACKS>(at + 1);
        match &self.form {
            _ if !self.may_start(text, at) => self.otherwise.map(|()| at),
            // The first byte is all there is to test.
            ScannerForm::Bytes(bytes) if bytes.len() == 1 => Ok(at + 1),
            ScannerForm::Class(class) => class.step(text, at).ok_or(Stop::Failed),
            _ => self.scan_form::<TRACKS>(text, at, meter),
        }
    }

    #[inline]
    pub(crate) fn may_start(&self, text: &str, at: usize) -> bool {
        text.as_bytes().get(at).map_or(self.runs_at_end, |&byte| self.runs_at.has(byte))
    }

    #[inline(never)]
    fn scan_form<const TRACKS: bool>(&self, text: &str, mut at: usize, meter: &Meter) -> Result<usize, Stop> {
        let rest_of = |at: usize| &text.as_bytes()[at..];
        match &self.form {
            ScannerForm::Bytes(bytes) => {
                meter.see::<TRACKS>(at + bytes.len());
                let rest = rest_of(at);
                let same = rest.len() >= bytes.len() && bytes.iter().zip(rest).all(|(a, b)| a == b);
                if same { Ok(at + bytes.len()) } else { Err(Stop::Failed) }
            }
            ScannerForm::Class(class) => class.step(text, at).ok_or(Stop::Failed),
            ScannerForm::Run(class) => {
                let end = if meter.is_careful() {
                    self.repeat::<TRACKS>(text, at, meter)?
                } else {
                    class.run(text, at, meter)
                };
                meter.see::<TRACKS>(end + 1);
                if end > at { Ok(end) } else { Err(Stop::Failed) }
            }
            ScannerForm::Until(_) if meter.is_careful() => self.repeat::<TRACKS>(text, at, meter),
            ScannerForm::Until(needle) => {
                let end = needle.find(rest_of(at)).map_or(text.len(), |len| at + len);
                meter.spend((end - at) / BYTES_PER_STEP);
                meter.see::<TRACKS>(end + needle.needle().len());
                Ok(end)
            }
            ScannerForm::Loop { run, rest } => loop {
                if meter.is_careful() {
                    return self.repeat::<TRACKS>(text, at, meter);
                }
                if let Some(run) = run {
                    at = run.run(text, at, meter);
                }
                match rest.scan::<TRACKS>(text, at, meter) {
                    Ok(end) => at = end,
                    Err(Stop::Failed) => return Ok(at),
                    Err(Stop::Bailed) => return Err(Stop::Bailed),
                }
                meter.spend(1);
            },
            ScannerForm::Sequence(parts) => {
                for part in parts {
                    at = part.scan::<TRACKS>(text, at, meter)?;
                }
                Ok(at)
            }
            ScannerForm::Choice(alternatives) => {
                for alternative in alternatives {
                    if let result @ (Ok(_) | Err(Stop::Bailed)) = alternative.scan::<TRACKS>(text, at, meter)
                    {
                        return result;
                    }
                }
                Err(Stop::Failed)
            }
            // The guard does not say how far it has looked.
            ScannerForm::Guarded(guard, _) if !TRACKS && !guard.admits(rest_of(at)) => Err(Stop::Failed),
            ScannerForm::Guarded(_, body) => body.scan::<TRACKS>(text, at, meter),
            ScannerForm::Optional(body) => match body.scan::<TRACKS>(text, at, meter) {
                Err(Stop::Failed) => Ok(at),
                result => result,
            },
            ScannerForm::Look { body, negated } => match body.scan::<TRACKS>(text, at, meter) {
                Err(Stop::Bailed) => Err(Stop::Bailed),
                result if result.is_ok() == *negated => Err(Stop::Failed),
                _ => Ok(at),
            },
            ScannerForm::Custom(matcher) => {
                meter.see::<TRACKS>(text.len() + 1);
                matcher
                    .step(text, at)
                    .inspect(|end| meter.spend((end - at) / BYTES_PER_STEP))
                    .ok_or(Stop::Failed)
            }
            ScannerForm::Bail => Err(Stop::Bailed),
        }
    }

    /// Runs a loop one round at a time, so that the meter can cut it short.
    #[cold]
    fn repeat<const TRACKS: bool>(&self, text: &str, at: usize, meter: &Meter) -> Result<usize, Stop> {
        let cheap = |end: Option<usize>| end.map(|end| (end, false)).ok_or(Stop::Failed);
        meter.repeat(std::ptr::from_ref(self).addr(), at, &|at| match &self.form {
            ScannerForm::Run(class) => cheap(class.step(text, at)),
            ScannerForm::Until(needle) => {
                meter.see::<TRACKS>(at + needle.needle().len());
                let goes_on = at < text.len() && !text.as_bytes()[at..].starts_with(needle.needle());
                cheap(goes_on.then(|| text.ceil_char_boundary(at + 1)))
            }
            ScannerForm::Loop { run, rest } => cheap(run.as_ref().and_then(|run| run.step(text, at)))
                .or_else(|_| Ok((rest.scan::<TRACKS>(text, at, meter)?, rest.repeats))),
            _ => Err(Stop::Bailed),
        })
    }
}
