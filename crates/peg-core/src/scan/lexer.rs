//! Sorts what comes next in a text under the keys of a [`Lexicon`](super::Lexicon).

use std::sync::Arc;

use super::lanes::Lanes;
use super::words::Words;
use super::{ByteClass, ByteSet, Scanner, scan_loop};

/// What is at a position: its key, and where it ends once the trailer is skipped. If the key is just that
/// of a byte, it ends where it starts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lexeme {
    pub(crate) start: u32,
    pub(crate) key: u32,
    pub(crate) end: u32,
}

/// Keys below this one are free for the matcher's own use.
pub(crate) const FIRST_KEY: u32 = 3;
/// The keys of the bytes come first, and then that of the end of the text.
const END_KEY: u32 = FIRST_KEY + 256;

/// What a first byte begins.
pub(super) enum Lead {
    /// A word, which has this key unless the grammar names it.
    Word(u32),
    /// One of these symbols, longest first, or none.
    Symbols(Vec<(Box<[u8]>, u32)>),
    Other,
}

/// The loop that ends most tokens, their spacing, as `(run | rest)*`.
pub(super) type Trailer = (Option<Arc<ByteClass>>, Arc<Scanner>);

/// What the fast path needs to know of a byte.
#[derive(Clone, Copy, Default)]
struct Hint {
    /// The key of a word that starts with it, or of the symbol that it is.
    key: u32,
    /// A lexeme that starts with it is left to the slow path if the byte after has one of these marks.
    wary_of: u8,
    marks: u8,
}

const EVERY_BYTE: u8 = 1;
const GOES_ON_A_WORD: u8 = 2;
const GOES_ON_A_SYMBOL: u8 = 4;
const GOES_ON_THE_TRAILER: u8 = 8;

pub(crate) struct Lexer {
    leads: Vec<Lead>,
    pub(super) words: Words,
    pub(super) trailer: Option<Trailer>,
    hints: Box<[Hint; 256]>,
    spaces: Option<Lanes<3>>,
}

impl Lexer {
    pub(super) fn new(leads: Vec<Lead>, words: Words, trailer: Option<Trailer>) -> Self {
        let symbols =
            leads.iter().flat_map(|lead| if let Lead::Symbols(symbols) = lead { &symbols[..] } else { &[] });
        let seconds = ByteSet::of(symbols.filter_map(|(symbol, _)| symbol.get(1).copied()));
        let run = trailer.as_ref().and_then(|(run, _)| run.as_deref());
        let in_trailer = trailer.as_ref().map_or(ByteSet::default(), |(_, rest)| match rest.nullable {
            true => ByteSet::ALL,
            false => run.map_or(rest.first, |run| run.maybe.or(rest.first)),
        });
        let hint = |byte: usize| {
            let (key, wary_of) = match &leads[byte] {
                Lead::Word(key) => (*key, GOES_ON_A_WORD),
                Lead::Symbols(symbols) => match symbols.last() {
                    Some((only, key)) if only.len() == 1 => {
                        (*key, if symbols.len() > 1 { GOES_ON_A_SYMBOL } else { 0 })
                    }
                    _ => (0, EVERY_BYTE),
                },
                Lead::Other => (0, EVERY_BYTE),
            };
            let sets = [
                (ByteSet::ALL.without(words.after()), GOES_ON_A_WORD),
                (seconds, GOES_ON_A_SYMBOL),
                (in_trailer, GOES_ON_THE_TRAILER),
            ];
            let marks = sets
                .iter()
                .filter(|(set, _)| set.has(byte as u8))
                .fold(EVERY_BYTE, |marks, (_, mark)| marks | mark);
            Hint { key, wary_of, marks }
        };
        let (hints, spaces) = (
            Box::new(std::array::from_fn(hint)),
            run.and_then(|run| Lanes::new(run.surely.and(ByteSet::ASCII))),
        );
        Self { leads, words, trailer, hints, spaces }
    }

    /// Fills `row` with the lexemes from `at` on, until it is full or one has just the key of a byte, after
    /// which only the matcher can tell where the next begins.
    pub(crate) fn fill(&self, text: &str, mut at: usize, row: &mut [Lexeme]) {
        for slot in row {
            let (key, end) = self.lex_quickly(text, at).unwrap_or_else(|| self.lex(text, at));
            *slot = Lexeme { start: at as u32, key, end };
            if end as usize == std::mem::replace(&mut at, end as usize) {
                return;
            }
        }
    }

    /// [`lex`](Self::lex) for a short word or a symbol of one byte, with no branch on which it is or on how
    /// long it and its white space are.
    #[inline(always)]
    fn lex_quickly(&self, text: &str, at: usize) -> Option<(u32, u32)> {
        let window: &[u8; 33] = text.as_bytes().get(at..)?.first_chunk()?;
        let (near, far) = (window.first_chunk()?, window[16..].first_chunk()?);
        let len = (self.words.lanes.as_ref().map_or(0, |lanes| lanes.mask(near)) as u16)
            .trailing_ones()
            .max(1) as usize;
        let hint = self.hints[usize::from(window[0])];
        if hint.wary_of & self.hints[usize::from(window[len])].marks != 0 {
            return None;
        }
        let spaces = self.spaces.as_ref().map_or(0, |spaces| spaces.mask(near) | spaces.mask(far) << 16);
        let spaced = (len + (spaces >> len).trailing_ones() as usize).min(32);
        let mut end = at + spaced;
        if self.hints[usize::from(window[spaced])].marks & GOES_ON_THE_TRAILER != 0 {
            end = self.after_trailer(text, end)?;
        }
        Some((self.words.key_or(near, len, hint.key), end as u32))
    }

    /// The key and the end of the lexeme at `at`.
    #[inline(never)]
    fn lex(&self, text: &str, at: usize) -> (u32, u32) {
        let (bytes, start) = (text.as_bytes(), at as u32);
        let Some(&first) = bytes.get(at) else { return (END_KEY, start) };
        let found = match &self.leads[usize::from(first)] {
            Lead::Word(other) => Some(self.words.end(bytes, at))
                .filter(|&end| bytes.get(end).is_none_or(|&byte| self.words.after().has(byte)))
                .map(|end| (self.words.key(&bytes[at..end]).unwrap_or(*other), end)),
            Lead::Symbols(symbols) => {
                let rest = &bytes[at..];
                let starts = |symbol: &[u8]| {
                    rest.len() >= symbol.len() && symbol.iter().zip(rest).all(|(a, b)| a == b)
                };
                symbols
                    .iter()
                    .find(|(symbol, _)| starts(symbol))
                    .map(|(symbol, key)| (*key, at + symbol.len()))
            }
            Lead::Other => None,
        };
        let lexeme = found.and_then(|(key, end)| Some((key, self.after_trailer(text, end)? as u32)));
        lexeme.unwrap_or((FIRST_KEY + u32::from(first), start))
    }

    /// `None` if the trailer's scanner bails.
    #[inline(never)]
    fn after_trailer(&self, text: &str, at: usize) -> Option<usize> {
        self.trailer.as_ref().map_or(Some(at), |(run, rest)| scan_loop(run.as_deref(), rest, text, at).ok())
    }
}
