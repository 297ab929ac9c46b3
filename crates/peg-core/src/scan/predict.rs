//! Runs a scanner on every text that starts in a given way, all at once.
//!
//! The outcome is a set of possibilities that holds at least what can really happen. So when it has one
//! member, the scanner need not run on such a text.

use super::byte_class::ByteClass;
use super::byte_set::ByteSet;
use super::scanner::{Scanner, ScannerForm};
use super::token_class::{KnownText, MAX_KNOWN};
use super::words::Words;

/// What a scanner does on all texts with one [`KnownText`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScanPrediction {
    Fails,
    /// It matches exactly the lexeme.
    Lexeme,
    /// It matches, but must run to tell how far.
    Matches,
    Unknown,
}

/// A set of outcomes. Bit `n` is a match that ends at place `n`; the top three are the constants below.
type Outcomes = u32;
/// A match that ends beyond what is known.
const LOST: Outcomes = 1 << 29;
const FAILS: Outcomes = 1 << 30;
const BAILS: Outcomes = 1 << 31;
const _: () = assert!(1 << MAX_KNOWN < LOST, "every known place has a bit of its own");
const STOPS: Outcomes = FAILS | BAILS;
/// The places of [`KnownText::OtherWord`] after its first byte: with more of it to come, and at its end.
const IN_WORD: Outcomes = 1 << 1;
const AFTER_WORD: Outcomes = 1 << 2;

pub(super) struct Predictor<'a> {
    pub(super) known: &'a KnownText,
    pub(super) words: &'a Words,
}

impl Predictor<'_> {
    pub(super) fn predict(&self, scanner: &Scanner) -> ScanPrediction {
        let whole = match self.known {
            KnownText::Exactly { bytes, .. } => 1 << bytes.len(),
            KnownText::OtherWord(_) => AFTER_WORD,
            KnownText::Byte(_) | KnownText::End => 0,
        };
        match self.from(scanner, 1) {
            FAILS => ScanPrediction::Fails,
            outcomes if outcomes == whole => ScanPrediction::Lexeme,
            outcomes if outcomes & STOPS == 0 => ScanPrediction::Matches,
            _ => ScanPrediction::Unknown,
        }
    }

    /// At `place`: the bytes that may follow, whether the text may end, and where an ASCII byte leads.
    fn ahead(&self, place: Outcomes) -> (ByteSet, bool, Outcomes) {
        let index = place.trailing_zeros() as usize;
        match self.known {
            _ if place == LOST => (ByteSet::ALL, true, LOST),
            KnownText::Exactly { bytes, .. } if index < bytes.len() => {
                (ByteSet::of([bytes[index]]), false, place << 1)
            }
            KnownText::Exactly { next, .. } => (*next, true, LOST),
            KnownText::OtherWord(_) if place == AFTER_WORD => (self.words.after(), true, LOST),
            KnownText::OtherWord(_) if place == IN_WORD => (self.words.bytes(), false, IN_WORD | AFTER_WORD),
            KnownText::OtherWord(first) => (*first, false, IN_WORD | AFTER_WORD),
            KnownText::Byte(byte) => (ByteSet::of([*byte]), false, LOST),
            KnownText::End => (ByteSet::default(), true, LOST),
        }
    }

    /// Takes `step` from each place in `outcomes`, and keeps its stops.
    fn each(outcomes: Outcomes, step: impl Fn(Outcomes) -> Outcomes) -> Outcomes {
        let (mut places, mut result) = (outcomes & !STOPS, outcomes & STOPS);
        while places != 0 {
            result |= step(1 << places.trailing_zeros());
            places &= places - 1;
        }
        result
    }

    fn byte_of(&self, maybe: ByteSet, surely: ByteSet, place: Outcomes) -> Outcomes {
        let (next, may_end, to) = self.ahead(place);
        let fails = if may_end || !next.without(surely).is_empty() { FAILS } else { 0 };
        fails | if next.and(maybe).is_empty() { 0 } else { to }
    }

    fn class(&self, class: &ByteClass, place: Outcomes) -> Outcomes {
        let outcomes = self.byte_of(class.maybe, class.surely, place);
        let wide = !self.ahead(place).0.and(class.maybe).and(ByteSet::NON_ASCII).is_empty();
        if wide { outcomes & FAILS | LOST } else { outcomes }
    }

    /// Repeats `step` from `place` until it fails.
    fn repeat(place: Outcomes, step: impl Fn(Outcomes) -> Outcomes) -> Outcomes {
        let (mut reached, mut done, mut result) = (place, 0, 0);
        while reached != done {
            let place = 1 << (reached & !done).trailing_zeros();
            let outcomes = step(place);
            done |= place;
            reached |= outcomes & !STOPS;
            result |= outcomes & BAILS | if outcomes & FAILS != 0 { place } else { 0 };
        }
        result
    }

    fn from(&self, scanner: &Scanner, place: Outcomes) -> Outcomes {
        if !scanner.nullable && self.ahead(place).0.and(scanner.first).is_empty() {
            return FAILS;
        }
        match &scanner.form {
            ScannerForm::Bytes(bytes)
                if place == 1 && matches!(self.known, KnownText::OtherWord(_)) && self.words.has(bytes) =>
            {
                IN_WORD | FAILS
            }
            ScannerForm::Bytes(bytes) => bytes.iter().fold(place, |outcomes, &byte| {
                Self::each(outcomes, |place| self.byte_of(ByteSet::of([byte]), ByteSet::of([byte]), place))
            }),
            ScannerForm::Class(class) => self.class(class, place),
            ScannerForm::Run(class) => Self::each(self.class(class, place), |place| {
                Self::repeat(place, |place| self.class(class, place))
            }),
            ScannerForm::Until(_) => LOST,
            ScannerForm::Loop { run, rest } => Self::repeat(place, |place| {
                let by_run = run.as_ref().map_or(FAILS, |run| self.class(run, place));
                if by_run & FAILS == 0 { by_run } else { by_run & !FAILS | self.from(rest, place) }
            }),
            ScannerForm::Sequence(parts) => parts
                .iter()
                .fold(place, |outcomes, part| Self::each(outcomes, |place| self.from(part, place))),
            ScannerForm::Choice(alternatives) => alternatives.iter().fold(FAILS, |outcomes, alternative| {
                if outcomes & FAILS == 0 {
                    outcomes
                } else {
                    outcomes & !FAILS | self.from(alternative, place)
                }
            }),
            ScannerForm::Look { body, negated } => {
                let outcomes = self.from(body, place);
                let (if_matched, if_failed) = if *negated { (FAILS, place) } else { (place, FAILS) };
                let matched = if outcomes & !STOPS != 0 { if_matched } else { 0 };
                matched | outcomes & BAILS | if outcomes & FAILS != 0 { if_failed } else { 0 }
            }
            ScannerForm::Optional(body) => match self.from(body, place) {
                outcomes if outcomes & FAILS == 0 => outcomes,
                outcomes => outcomes & !FAILS | place,
            },
            ScannerForm::Custom(_) => FAILS | LOST,
            ScannerForm::Bail => BAILS,
        }
    }
}
