//! Runs a scanner on every text of one token class, all at once.
//!
//! At the class of the keyword `if`, the text is `i`, `f`, and then anything but a letter. So `"if" !letter`
//! matches exactly the lexeme, `"int"` fails, and of `"if" "("` nothing is known.
//!
//! In place of a position there is a *place*: how far the scanner has got in what the class says of the text. In
//! place of one result there is a set of outcomes. Every function here gives a set that holds at least all that can
//! really happen, and a larger set only makes the prediction vaguer. So what all members agree on is proved, and
//! the scanner need not run on such a text.

use std::cell::Cell;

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
    /// It matches, and consumes nothing.
    Empty,
    /// It matches, but must run to tell how far.
    Matches,
    Unknown,
}

/// A set of outcomes. Bit `n` is a match that ends at place `n`; the top three are the constants below. A single
/// place is a set with one member.
type Outcomes = u32;
/// The place before the first byte.
const START: Outcomes = 1;
/// A match whose end is not known. Anything may follow it, so it can stand in for any other place.
const LOST: Outcomes = 1 << 29;
const FAILS: Outcomes = 1 << 30;
const BAILS: Outcomes = 1 << 31;
const _: () = assert!(1 << MAX_KNOWN < LOST, "every known place has a bit of its own");
const STOPS: Outcomes = FAILS | BAILS;
/// The places of [`KnownText::OtherWord`] after its first byte: with more of it to come, and at its end.
const IN_WORD: Outcomes = 1 << 1;
const AFTER_WORD: Outcomes = 1 << 2;

pub(super) struct Predictor<'a> {
    known: &'a KnownText,
    words: &'a Words,
    /// Each loop multiplies the places from which its body is run, so the work needs a bound.
    fuel: Cell<u32>,
}

impl<'a> Predictor<'a> {
    pub(super) fn new(known: &'a KnownText, words: &'a Words) -> Self {
        Self { known, words, fuel: Cell::new(0) }
    }

    pub(super) fn predict(&self, scanner: &Scanner) -> ScanPrediction {
        self.fuel.set(scanner.size.saturating_mul(16).saturating_add(1000));
        let whole = match self.known {
            KnownText::Exactly { bytes, .. } => 1 << bytes.len(),
            KnownText::OtherWord(_) | KnownText::Scanned(..) => AFTER_WORD,
            // These classes have no word or symbol to match.
            KnownText::Gap { .. } | KnownText::Byte(_) | KnownText::End => 0,
        };
        match self.from(scanner, START) {
            FAILS => ScanPrediction::Fails,
            START => ScanPrediction::Empty,
            outcomes if outcomes == whole => ScanPrediction::Lexeme,
            // It neither fails nor bails, but may end in more places than one.
            outcomes if outcomes & STOPS == 0 => ScanPrediction::Matches,
            _ => ScanPrediction::Unknown,
        }
    }

    /// At `place`: the bytes that may follow, whether the text may end, and where an ASCII byte leads.
    fn ahead(&self, place: Outcomes) -> (ByteSet, bool, Outcomes) {
        debug_assert!(place.is_power_of_two() && place & STOPS == 0);
        let index = place.trailing_zeros() as usize;
        match self.known {
            _ if place == LOST => (ByteSet::ALL, true, LOST),
            KnownText::Exactly { bytes, .. } if index < bytes.len() => {
                (ByteSet::of([bytes[index]]), false, place << 1)
            }
            KnownText::Exactly { next, .. } => (*next, true, LOST),
            KnownText::OtherWord(_) if place == AFTER_WORD => (self.words.after(), true, LOST),
            // The length of the word is not known, so any of its bytes may be the last.
            KnownText::OtherWord(_) if place == IN_WORD => (self.words.bytes(), false, IN_WORD | AFTER_WORD),
            KnownText::OtherWord(first) => (*first, false, IN_WORD | AFTER_WORD),
            KnownText::Scanned(..) if place == AFTER_WORD => (ByteSet::ALL, true, LOST),
            KnownText::Scanned(first, _) | KnownText::Gap { first, .. } => (*first, false, LOST),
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

    /// Matches one byte, which passes if it is in `surely` and fails unless it is in `maybe`.
    fn byte_of(&self, maybe: ByteSet, surely: ByteSet, place: Outcomes) -> Outcomes {
        debug_assert!(surely.without(maybe).is_empty());
        let (next, may_end, to) = self.ahead(place);
        let fails = if may_end || !next.without(surely).is_empty() { FAILS } else { 0 };
        fails | if next.and(maybe).is_empty() { 0 } else { to }
    }

    fn class(&self, class: &ByteClass, place: Outcomes) -> Outcomes {
        let outcomes = self.byte_of(class.maybe, class.surely, place);
        // Places count bytes, and a character beyond ASCII takes an unknown number of them.
        let wide = !self.ahead(place).0.and(class.maybe).and(ByteSet::NON_ASCII).is_empty();
        if wide { outcomes & FAILS | LOST } else { outcomes }
    }

    /// Repeats `step` from `place` until it fails. A loop can end at each place that it reaches and where `step`
    /// may fail. What `step` does depends on the place alone, so each of the few places is visited once.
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

    /// All that `scanner` may do when it starts at `place`.
    fn from(&self, scanner: &Scanner, place: Outcomes) -> Outcomes {
        // Such a scanner also fails at the end of the text, so whether the text may end does not matter.
        if !scanner.nullable && self.ahead(place).0.and(scanner.first).is_empty() {
            return FAILS;
        }
        self.fuel.set(self.fuel.get().saturating_sub(1));
        match &scanner.form {
            _ if self.fuel.get() == 0 => STOPS | LOST,
            _ if place == START
                && matches!(self.known, KnownText::Scanned(_, own) if std::ptr::eq(&**own, scanner)) =>
            {
                AFTER_WORD
            }
            ScannerForm::Guarded(guard, body) => match self.known {
                KnownText::Exactly { bytes, .. } if place == START && guard.admits(bytes) => {
                    self.from(body, place)
                }
                KnownText::Exactly { bytes, next }
                    if place == START && !guard.goes_on_from(bytes, |byte| next.has(byte)) =>
                {
                    FAILS
                }
                _ => FAILS | self.from(body, place),
            },
            // The literal is a word with a class of its own, so the word here is another one, and the literal can
            // only be the start of it. This is what proves that no keyword matches at an identifier.
            ScannerForm::Bytes(bytes)
                if place == START
                    && matches!(self.known, KnownText::OtherWord(_))
                    && self.words.has(bytes) =>
            {
                IN_WORD | FAILS
            }
            // The common case of one keyword at the class of another.
            ScannerForm::Bytes(bytes)
                if place == START
                    && matches!(self.known, KnownText::Exactly { bytes: known, .. }
                        if bytes.iter().zip(known).any(|(own, known)| own != known)) =>
            {
                FAILS
            }
            ScannerForm::Bytes(bytes) => bytes.iter().fold(place, |outcomes, &byte| {
                Self::each(outcomes, |place| self.byte_of(ByteSet::of([byte]), ByteSet::of([byte]), place))
            }),
            ScannerForm::Class(class) => self.class(class, place),
            ScannerForm::Run(class) => Self::each(self.class(class, place), |place| {
                Self::repeat(place, |place| self.class(class, place))
            }),
            // It never fails, since it stops at the end of the text too.
            ScannerForm::Until(_) => LOST,
            ScannerForm::Loop { run, rest } => Self::repeat(place, |place| {
                let by_run = run.as_ref().map_or(FAILS, |run| self.class(run, place));
                if by_run & FAILS == 0 { by_run } else { by_run & !FAILS | self.from(rest, place) }
            }),
            ScannerForm::Sequence(parts) => parts
                .iter()
                .fold(place, |outcomes, part| Self::each(outcomes, |place| self.from(part, place))),
            // An alternative adds its outcomes only if all those before it may fail.
            ScannerForm::Choice(alternatives) => {
                let next = self.ahead(place).0;
                let candidates =
                    alternatives.iter().filter(|it| it.nullable || !it.first.and(next).is_empty());
                candidates.fold(FAILS, |outcomes, alternative| match outcomes & FAILS {
                    0 => outcomes,
                    _ => outcomes & !FAILS | self.from(alternative, place),
                })
            }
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
            // Nothing is known of a user's function but its first bytes, which were tested above.
            ScannerForm::Custom(_) => FAILS | LOST,
            ScannerForm::Bail => BAILS,
        }
    }
}
