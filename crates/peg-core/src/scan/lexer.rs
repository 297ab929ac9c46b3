//! Sorts what comes next in a text into the token classes of a [`Lexicon`](super::Lexicon).
//!
//! The lexer gives a class only where the text keeps that class's promise. Wherever it is in doubt, as before a
//! letter beyond ASCII or a comment that makes the spacing's scanner bail, it gives the class of the first byte,
//! which promises no more than that byte.

use std::sync::Arc;

use super::byte_class::ByteClass;
use super::byte_set::ByteSet;
use super::lanes::Lanes;
use super::scanner::{Scanner, Sight, scan_loop};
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
    Other,
}

/// The loop that ends most tokens, their spacing, as `(run | rest)*`.
pub(super) type TrailingSpacing = (Option<Arc<ByteClass>>, Arc<Scanner>);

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

pub(crate) struct Lexer {
    leads: Vec<Lead>,
    pub(super) words: Words,
    pub(super) spacing: Option<TrailingSpacing>,
    hints: Box<[Hint; 256]>,
    spaces: Option<Lanes<3>>,
}

impl Lexer {
    pub(super) fn new(leads: Vec<Lead>, words: Words, spacing: Option<TrailingSpacing>) -> Self {
        let symbols =
            leads.iter().flat_map(|lead| if let Lead::Symbols(symbols) = lead { &symbols[..] } else { &[] });
        let seconds = ByteSet::of(symbols.filter_map(|(symbol, _)| symbol.get(1).copied()));
        let run = spacing.as_ref().and_then(|(run, _)| run.as_deref());
        let in_spacing = spacing.as_ref().map_or(ByteSet::default(), |(_, rest)| match rest.nullable {
            true => ByteSet::ALL,
            false => run.map_or(rest.first, |run| run.maybe.or(rest.first)),
        });
        let hint = |byte: usize| {
            let (class, wary_of) = match &leads[byte] {
                Lead::Word(class) => (*class, GOES_ON_A_WORD),
                Lead::Symbols(symbols) => match symbols.last() {
                    Some((only, class)) if only.len() == 1 => {
                        (*class, if symbols.len() > 1 { GOES_ON_A_SYMBOL } else { 0 })
                    }
                    _ => (TokenClass::END, EVERY_BYTE),
                },
                Lead::Other => (TokenClass::END, EVERY_BYTE),
            };
            let sets = [
                (ByteSet::ALL.without(words.after()), GOES_ON_A_WORD),
                (seconds, GOES_ON_A_SYMBOL),
                (in_spacing, GOES_ON_THE_SPACING),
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

    /// Fills `row` with the lexemes from `at` on, until it is full or one has just the class of a byte, after
    /// which only the matcher can tell where the next begins.
    pub(crate) fn fill(&self, text: &str, mut at: usize, row: &mut [Lexeme]) {
        for slot in row {
            let (class, end) = self.lex_quickly(text, at).unwrap_or_else(|| self.lex(text, at, ()));
            debug_assert_eq!((class, end), self.lex(text, at, ()), "the fast path agrees with the slow path");
            *slot = Lexeme { start: at as u32, class, end };
            if end as usize == std::mem::replace(&mut at, end as usize) {
                return;
            }
        }
    }

    /// [`lex`](Self::lex) for a short word or a symbol of one byte, with no branch on which it is or on how
    /// long it and its white space are.
    #[inline(always)]
    fn lex_quickly(&self, text: &str, at: usize) -> Option<(TokenClass, u32)> {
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
            end = self.after_spacing(text, end, ())?;
        }
        // The table holds only words, so a symbol keeps the class of its hint.
        Some((self.words.class_or(near, len, hint.class), end as u32))
    }

    /// The class and the end of the lexeme at `at`.
    #[inline(never)]
    pub(crate) fn lex(&self, text: &str, at: usize, sight: impl Sight) -> (TokenClass, u32) {
        sight.see(at + 1);
        let (bytes, start) = (text.as_bytes(), at as u32);
        let Some(&first) = bytes.get(at) else { return (TokenClass::END, start) };
        let found = match &self.leads[usize::from(first)] {
            Lead::Word(other) => Some(self.words.end(bytes, at))
                .inspect(|&end| sight.see(end + 1))
                .filter(|&end| bytes.get(end).is_none_or(|&byte| self.words.after().has(byte)))
                .map(|end| (self.words.class(&bytes[at..end]).unwrap_or(*other), end)),
            Lead::Symbols(symbols) => {
                sight.see(at + 1 + symbols.first().map_or(0, |(longest, _)| longest.len()));
                let rest = &bytes[at..];
                let starts = |symbol: &[u8]| {
                    rest.len() >= symbol.len() && symbol.iter().zip(rest).all(|(a, b)| a == b)
                };
                symbols
                    .iter()
                    .find(|(symbol, _)| starts(symbol))
                    .map(|(symbol, class)| (*class, at + symbol.len()))
            }
            Lead::Other => None,
        };
        let lexeme =
            found.and_then(|(class, end)| Some((class, self.after_spacing(text, end, sight)? as u32)));
        lexeme.unwrap_or((TokenClass::of_byte(first), start))
    }

    /// `None` if the spacing's scanner bails.
    #[inline(never)]
    fn after_spacing(&self, text: &str, at: usize, sight: impl Sight) -> Option<usize> {
        self.spacing
            .as_ref()
            .map_or(Some(at), |(run, rest)| scan_loop(run.as_deref(), rest, text, at, sight).ok())
    }
}
