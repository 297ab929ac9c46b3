//! Sorts what comes next in a text into the token classes of a [`Lexicon`](super::Lexicon).
//!
//! The lexer gives a class only where the text keeps that class's promise. Wherever it is in doubt, as before a
//! letter beyond ASCII or a comment that makes the spacing's scanner bail, it gives the class of the first byte,
//! which promises no more than that byte.

use std::sync::Arc;

use super::byte_set::ByteSet;
use super::lanes::Lanes;
use super::meter::Meter;
use super::scanner::{Scanner, ScannerForm};
use super::shortcut::Shortcut;
use super::token_class::TokenClass;
use super::words::Words;

/// What is at a position: its class, and where it ends once the spacing is skipped. If the class is just that
/// of a byte, it ends where it starts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lexeme {
    pub(crate) start: u32,
    pub(crate) class: TokenClass,
    pub(crate) end: u32,
}

/// What a first byte begins.
pub(super) enum Lead {
    /// A word, which has this class unless the grammar names it.
    Word(TokenClass),
    /// One of these symbols, longest first, or none.
    Symbols(Vec<(Box<[u8]>, TokenClass)>),
    /// A token that this scanner may match, such as a string.
    Token(Arc<Shortcut>, TokenClass),
    Other,
}

/// The spacing between the words and symbols.
pub(super) struct LexerSpacing {
    /// It is a loop.
    pub(super) scanner: Arc<Scanner>,
    /// If the tokens do not end in it, it is a lexeme of its own, a *gap*. The class of a gap is then this much more
    /// than the class of what follows it.
    pub(super) gaps: Option<usize>,
}

/// A class, with the end of its word or symbol, and that of the spacing after it.
type Found = (TokenClass, usize, usize);

/// What the fast path needs to know of a byte.
#[derive(Clone, Copy, Default)]
struct Hint {
    /// The class of a word that starts with it, or of the symbol that it is.
    class: TokenClass,
    /// A lexeme that starts with it is left to the slow path if the byte after has one of these marks.
    wary_of: u8,
    marks: u8,
}

// The marks of a byte: what it could continue. Every byte has the first, so being wary of that rules out the
// fast path.
const EVERY_BYTE: u8 = 1;
const GOES_ON_A_WORD: u8 = 2;
const GOES_ON_A_SYMBOL: u8 = 4;
const GOES_ON_THE_SPACING: u8 = 8;
/// It is a whole round of the spacing's loop.
const IS_SPACE: u8 = 16;

pub(crate) struct Lexer {
    leads: Vec<Lead>,
    pub(super) words: Words,
    pub(super) spacing: Option<LexerSpacing>,
    hints: Box<[Hint; 256]>,
    spaces: Option<Lanes<3>>,
}

impl Lexer {
    pub(super) fn new(leads: Vec<Lead>, words: Words, spacing: Option<LexerSpacing>) -> Self {
        let symbols =
            leads.iter().flat_map(|lead| if let Lead::Symbols(symbols) = lead { &symbols[..] } else { &[] });
        let seconds = ByteSet::of(symbols.filter_map(|(symbol, _)| symbol.get(1).copied()));
        let in_spacing = spacing.as_ref().map_or(ByteSet::default(), |spacing| spacing.scanner.runs_at);
        let run = match spacing.as_ref().map(|spacing| &spacing.scanner.form) {
            Some(ScannerForm::Loop { run, .. }) => run.as_deref(),
            _ => None,
        };
        let hint = |byte: usize| {
            let (class, wary_of) = match &leads[byte] {
                Lead::Word(class) => (*class, GOES_ON_A_WORD),
                Lead::Symbols(symbols) => match symbols.last() {
                    Some((only, class)) if only.len() == 1 => {
                        (*class, if symbols.len() > 1 { GOES_ON_A_SYMBOL } else { 0 })
                    }
                    _ => (TokenClass::END, EVERY_BYTE),
                },
                Lead::Token(..) | Lead::Other => (TokenClass::END, EVERY_BYTE),
            };
            let sets = [
                (ByteSet::ALL.without(words.after()), GOES_ON_A_WORD),
                (seconds, GOES_ON_A_SYMBOL),
                (in_spacing, GOES_ON_THE_SPACING),
                (run.map_or(ByteSet::default(), |run| run.surely.and(ByteSet::ASCII)), IS_SPACE),
            ];
            let marks = sets
                .iter()
                .filter(|(set, _)| set.has(byte as u8))
                .fold(EVERY_BYTE, |marks, (_, mark)| marks | mark);
            Hint { class, wary_of, marks }
        };
        let (hints, spaces) = (
            Box::new(std::array::from_fn(hint)),
            run.and_then(|run| Lanes::new(run.surely.and(ByteSet::ASCII))),
        );
        Self { leads, words, spacing, hints, spaces }
    }

    /// Whether the language has keywords. If not, it is most likely one for data.
    pub(crate) fn has_words(&self) -> bool {
        !self.words.bytes().is_empty()
    }

    /// Fills `row` with the lexemes from `at` on, until it is full or one has just the class of a byte, after
    /// which only the matcher can tell where the next begins. It gives their number.
    pub(crate) fn fill(&self, text: &str, at: usize, row: &mut [Lexeme], meter: &Meter) -> usize {
        match (self.spacing.as_ref().and_then(|spacing| spacing.gaps), self.has_words()) {
            (None, true) => self.fill_plainly::<true>(text, at, row, meter),
            (None, false) => self.fill_plainly::<false>(text, at, row, meter),
            (Some(gaps), true) => self.fill_with_gaps::<true>(text, at, row, gaps, meter),
            (Some(gaps), false) => self.fill_with_gaps::<false>(text, at, row, gaps, meter),
        }
    }

    #[inline(never)]
    fn fill_plainly<const HAS_WORDS: bool>(
        &self,
        text: &str,
        mut at: usize,
        row: &mut [Lexeme],
        meter: &Meter,
    ) -> usize {
        for (index, slot) in row.iter_mut().enumerate() {
            let (class, _, end) = self.next::<HAS_WORDS>(text, at, meter);
            *slot = Lexeme { start: at as u32, class, end: end as u32 };
            if end == std::mem::replace(&mut at, end) {
                return index + 1;
            }
        }
        row.len()
    }

    #[inline(never)]
    fn fill_with_gaps<const HAS_WORDS: bool>(
        &self,
        text: &str,
        mut at: usize,
        row: &mut [Lexeme],
        gaps: usize,
        meter: &Meter,
    ) -> usize {
        let Some(mut start) = self.after_spacing::<false>(text, at, meter) else {
            row[0] = Lexeme { start: at as u32, class: TokenClass::of_byte_at(text, at), end: at as u32 };
            return 1;
        };
        let mut count = 0;
        while let Some(slot) = row.get_mut(count) {
            let (class, end, spaced) = self.next::<HAS_WORDS>(text, start, meter);
            // Whether there is a gap cannot be predicted, so one is always written. An empty one is overwritten.
            *slot =
                Lexeme { start: at as u32, class: TokenClass::new(gaps + class.index()), end: start as u32 };
            count += usize::from(start > at);
            let Some(slot) = row.get_mut(count) else { break };
            *slot = Lexeme { start: start as u32, class, end: end as u32 };
            count += 1;
            if end == start {
                break;
            }
            (at, start) = (end, spaced);
        }
        count
    }

    #[inline(always)]
    fn next<const HAS_WORDS: bool>(&self, text: &str, at: usize, meter: &Meter) -> Found {
        let quick =
            if HAS_WORDS { self.lex_quickly(text, at, meter) } else { self.lex_data(text, at, meter) };
        debug_assert!(
            quick.is_none_or(|quick| quick == self.lex::<true>(text, at, &Meter::for_bytes(text.len()))),
            "the fast path agrees with the slow path"
        );
        quick.unwrap_or_else(|| self.lex::<false>(text, at, meter))
    }

    /// The lexeme at `at`, in a lexer with no gaps. The meter is told how far it has looked.
    pub(crate) fn tracked(&self, text: &str, at: usize, meter: &Meter) -> Lexeme {
        let (class, _, end) = self.lex::<true>(text, at, meter);
        Lexeme { start: at as u32, class, end: end as u32 }
    }

    /// [`lex`](Self::lex) for a short word or a symbol of one byte, with no branch on which it is or on how
    /// long it and its white space are.
    #[inline(always)]
    fn lex_quickly(&self, text: &str, at: usize, meter: &Meter) -> Option<Found> {
        // Two rows of sixteen bytes and the byte after them. Near the end of the text the slow path takes
        // over.
        let window: &[u8; 33] = text.as_bytes().get(at..)?.first_chunk()?;
        let (near, far) = (window.first_chunk()?, window[16..].first_chunk()?);
        // A byte that is in no word gives 0, and is taken for a symbol of one byte.
        let len = (self.words.lanes.as_ref().map_or(0, |lanes| lanes.mask(near)) as u16)
            .trailing_ones()
            .max(1) as usize;
        let hint = self.hints[usize::from(window[0])];
        // The word or the symbol may be longer than `len`.
        if hint.wary_of & self.hints[usize::from(window[len])].marks != 0 {
            return None;
        }
        let spaces = self.spaces.as_ref().map_or(0, |spaces| spaces.mask(near) | spaces.mask(far) << 16);
        let spaced = (len + (spaces >> len).trailing_ones() as usize).min(32);
        let mut end = at + spaced;
        // The spacing is a loop, so its scanner can take over after any number of its white space characters.
        if self.hints[usize::from(window[spaced])].marks & GOES_ON_THE_SPACING != 0 {
            end = self.after_spacing::<false>(text, end, meter)?;
        }
        // The table holds only words, so a symbol keeps the class of its hint.
        Some((self.words.class_or(near, len, hint.class), at + len, end))
    }

    /// [`lex`](Self::lex) for a symbol of one byte or a token, in a language such as JSON that has no words.
    #[inline(always)]
    fn lex_data(&self, text: &str, at: usize, meter: &Meter) -> Option<Found> {
        let bytes = text.as_bytes();
        let first = usize::from(*bytes.get(at)?);
        let (class, end) = match self.hints[first] {
            Hint { class, wary_of: 0, .. } => (class, at + 1),
            _ if let Lead::Token(token, class) = &self.leads[first] => {
                (*class, token.scan(bytes, at, meter)?)
            }
            _ => return None,
        };
        let marks = |at: usize| Some(self.hints[usize::from(*bytes.get(at)?)].marks);
        // Data is regular enough for these branches to be predicted, so the next lexeme need not wait for this one.
        let mut spaced = end;
        while marks(spaced)? & IS_SPACE != 0 && spaced < end + 16 {
            spaced += 1;
        }
        if marks(spaced)? & GOES_ON_THE_SPACING != 0 {
            spaced = self.after_spacing::<false>(text, spaced, meter)?;
        }
        Some((class, end, spaced))
    }

    #[inline(never)]
    fn lex<const TRACKS: bool>(&self, text: &str, at: usize, meter: &Meter) -> Found {
        meter.see::<TRACKS>(at + 1);
        let bytes = text.as_bytes();
        let Some(&first) = bytes.get(at) else { return (TokenClass::END, at, at) };
        let found = match &self.leads[usize::from(first)] {
            Lead::Word(other) => Some(self.words.end(bytes, at))
                .inspect(|&end| meter.see::<TRACKS>(end + 1))
                .filter(|&end| bytes.get(end).is_none_or(|&byte| self.words.after().has(byte)))
                .map(|end| (self.words.class(&bytes[at..end]).unwrap_or(*other), end)),
            Lead::Symbols(symbols) => {
                meter.see::<TRACKS>(at + 1 + symbols.first().map_or(0, |(longest, _)| longest.len()));
                let rest = &bytes[at..];
                let starts = |symbol: &[u8]| {
                    rest.len() >= symbol.len() && symbol.iter().zip(rest).all(|(a, b)| a == b)
                };
                symbols
                    .iter()
                    .find(|(symbol, _)| starts(symbol))
                    .map(|(symbol, class)| (*class, at + symbol.len()))
            }
            Lead::Token(token, class) => {
                let end = token.scan(bytes, at, meter).filter(|_| !TRACKS);
                end.or_else(|| token.scanner.scan::<TRACKS>(text, at, meter).ok()).map(|end| (*class, end))
            }
            Lead::Other => None,
        };
        let lexeme = found
            .and_then(|(class, end)| Some((class, end, self.after_spacing::<TRACKS>(text, end, meter)?)));
        lexeme.unwrap_or((TokenClass::of_byte(first), at, at))
    }

    /// `None` if the spacing's scanner bails.
    #[inline(always)]
    fn after_spacing<const TRACKS: bool>(&self, text: &str, at: usize, meter: &Meter) -> Option<usize> {
        self.spacing.as_ref().map_or(Some(at), |spacing| spacing.scanner.scan::<TRACKS>(text, at, meter).ok())
    }
}
