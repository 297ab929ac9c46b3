//! Chooses the token classes of a lexicon: its words, its symbols, and the tokens that the lexer scans itself.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::byte_set::ByteSet;
use super::lexer::Lead;
use super::predict::{Predictor, ScanPrediction};
use super::scanner::{Scanner, ScannerForm};
use super::shortcut::Shortcut;
use super::token_class::{KnownText, MAX_KNOWN, TokenClass};
use super::words::Words;
use crate::rules::{Op, Ops};

/// The lexer tries the symbols with one first byte one after the other, so more than this many get no classes.
const MOST_SYMBOLS_ALIKE: usize = 48;
/// Each character of a class with no more than this many is a symbol.
const SMALL_CLASS: usize = 8;

pub(super) struct Vocabulary {
    pub(super) known_texts: Vec<KnownText>,
    pub(super) leads: Vec<Lead>,
    pub(super) words: Words,
}

impl Vocabulary {
    /// The classes for `terminals`, which are without their spacing.
    pub(super) fn of(ops: &Ops, terminals: &[Arc<Scanner>], scans_tokens: bool) -> Self {
        let mut this = Self {
            known_texts: (0..=u8::MAX).map(KnownText::Byte).chain([KnownText::End]).collect(),
            leads: (0..256).map(|_| Lead::Other).collect(),
            words: Words::new(ByteSet::default(), ByteSet::ASCII, &[]),
        };
        // The letters are taken to be what most keywords forbid after themselves.
        let boundaries: Vec<&Scanner> = terminals.iter().filter_map(|it| word_boundary(it)).collect();
        let letters = most_common(boundaries.iter().map(|boundary| boundary.first));
        if let Some(boundary) = boundaries.into_iter().find(|boundary| Some(boundary.first) == letters) {
            this.add_words(ops, boundary);
            this.add_other_words(terminals);
        }
        let mut symbols = Vec::new();
        let others: Vec<&Arc<Scanner>> =
            terminals.iter().filter(|it| !add_symbols_of(it, &mut symbols)).collect();
        symbols.retain(|symbol| !this.words.bytes().has(symbol[0]));
        this.add_symbols(symbols);
        if scans_tokens {
            this.add_tokens(terminals, &others);
        }
        this
    }

    fn add(&mut self, known: KnownText) -> TokenClass {
        self.known_texts.push(known);
        TokenClass::new(self.known_texts.len() - 1)
    }

    /// A word is made of the bytes that are sure to be a `letter`. One that may go on otherwise, as with an escape, gets
    /// no class.
    fn add_words(&mut self, ops: &Ops, letter: &Scanner) {
        let is_sure = |&byte: &u8| {
            letter.first.has(byte)
                && Predictor::new(&KnownText::Byte(byte), &self.words).predict(letter)
                    == ScanPrediction::Matches
        };
        let (bytes, next) =
            (ByteSet::of((b'!'..=b'~').filter(is_sure)), ByteSet::ASCII.without(letter.first));
        let (mut seen, mut words) = (HashSet::new(), Vec::new());
        for op in ops.all() {
            if let Op::Literal(text) = op
                && let word = ops.text(text).as_bytes()
                && (1..=MAX_KNOWN).contains(&word.len())
                && word.iter().all(|&byte| bytes.has(byte))
                && seen.insert(word)
            {
                words.push((word, self.add(KnownText::Exactly { bytes: word.into(), next })));
            }
        }
        self.words = Words::new(bytes, next, &words);
    }

    /// Words get separate classes by their first byte where a terminal cares, as for numbers and names.
    fn add_other_words(&mut self, terminals: &[Arc<Scanner>]) {
        let (bytes, any_word) = (self.words.bytes(), KnownText::OtherWord(self.words.bytes()));
        let cares = |it: &&Arc<Scanner>| {
            !matches!(it.form, ScannerForm::Bytes(_))
                && Predictor::new(&any_word, &self.words).predict(it) != ScanPrediction::Fails
        };
        for alike in parts_of(bytes, terminals.iter().filter(cares).map(|it| it.first)) {
            let class = self.add(KnownText::OtherWord(alike));
            alike.iter().for_each(|byte| self.leads[usize::from(byte)] = Lead::Word(class));
        }
    }

    fn add_symbols(&mut self, mut symbols: Vec<Box<[u8]>>) {
        symbols.sort_unstable_by(|a, b| (a[0], b.len(), a).cmp(&(b[0], a.len(), b)));
        symbols.dedup();
        for family in
            symbols.chunk_by(|a, b| a[0] == b[0]).filter(|family| family.len() <= MOST_SYMBOLS_ALIKE)
        {
            let classified: Vec<(Box<[u8]>, TokenClass)> = family
                .iter()
                .map(|symbol| {
                    // The lexer takes the longest symbol, so no byte follows that would have made a longer one.
                    let longer = family
                        .iter()
                        .filter(|other| other.len() == symbol.len() + 1 && other.starts_with(symbol));
                    let next = ByteSet::ALL.without(ByteSet::of(longer.map(|other| other[symbol.len()])));
                    (symbol.clone(), self.add(KnownText::Exactly { bytes: symbol.clone(), next }))
                })
                .collect();
            self.leads[usize::from(family[0][0])] = Lead::Symbols(classified);
        }
    }

    /// Lets the lexer scan one of `tokens` at the bytes where it is the only one, or the only one of any length.
    fn add_tokens(&mut self, terminals: &[Arc<Scanner>], tokens: &[&Arc<Scanner>]) {
        let free =
            ByteSet::of((0..=u8::MAX).filter(|&byte| matches!(self.leads[usize::from(byte)], Lead::Other)));
        let mut shortcuts = HashMap::new();
        for alike in parts_of(free, terminals.iter().map(|it| it.first)) {
            let here = || tokens.iter().filter(|it| !it.nullable && !it.first.and(alike).is_empty());
            let only = |mut all: &mut dyn Iterator<Item = &&Arc<Scanner>>| {
                let first = all.next()?;
                (&mut all).all(|other| Arc::ptr_eq(first, other)).then(|| Arc::clone(first))
            };
            if let Some(token) = only(&mut here()).or_else(|| only(&mut here().filter(|it| it.repeats))) {
                let class = self.add(KnownText::Scanned(alike, token.clone()));
                let token =
                    shortcuts.entry(Arc::as_ptr(&token)).or_insert_with(|| Arc::new(Shortcut::new(token)));
                alike
                    .iter()
                    .for_each(|byte| self.leads[usize::from(byte)] = Lead::Token(token.clone(), class));
            }
        }
    }
}

/// The fewest parts of `bytes` that none of `sets` divides, in order.
fn parts_of(bytes: ByteSet, sets: impl Iterator<Item = ByteSet>) -> Vec<ByteSet> {
    let mut sets: Vec<ByteSet> = sets.map(|set| set.and(bytes)).collect();
    sets.sort_unstable();
    sets.dedup();
    let (mut left, mut parts) = (bytes, Vec::new());
    while let Some(byte) = left.iter().next() {
        let alike = sets
            .iter()
            .fold(left, |alike, &set| if set.has(byte) { alike.and(set) } else { alike.without(set) });
        parts.push(alike);
        left = left.without(alike);
    }
    parts
}

/// For `"if" !letter …`, the scanner of `letter`.
fn word_boundary(core: &Scanner) -> Option<&Scanner> {
    match &core.form {
        ScannerForm::Choice(alternatives) => alternatives.iter().find_map(|it| word_boundary(it)),
        ScannerForm::Guarded(_, body) => word_boundary(body),
        ScannerForm::Sequence(parts) => {
            let (word, after) = parts.split_at(parts.iter().position(|part| part.nullable || part.repeats)?);
            let ScannerForm::Look { body, negated: true } = &after[0].form else { return None };
            (body.first.has(b'a') && word.first()?.first.and(ByteSet::ASCII).without(body.first).is_empty())
                .then_some(body)
        }
        _ => None,
    }
}

/// Adds each literal that can be all that `core` consumes. It returns whether `core` can consume nothing else.
fn add_symbols_of(core: &Scanner, symbols: &mut Vec<Box<[u8]>>) -> bool {
    match &core.form {
        ScannerForm::Bytes(bytes) if (1..=MAX_KNOWN).contains(&bytes.len()) => symbols.push(bytes.clone()),
        ScannerForm::Class(class) if class.maybe.iter().nth(SMALL_CLASS).is_none() => {
            symbols.extend(class.surely.iter().map(|byte| [byte].into()))
        }
        ScannerForm::Guarded(_, body) => return add_symbols_of(body, symbols),
        ScannerForm::Choice(alternatives) => {
            return alternatives.iter().filter(|it| !add_symbols_of(it, symbols)).count() == 0;
        }
        ScannerForm::Sequence(parts) => {
            let mut consuming = parts.iter().filter(|part| !matches!(part.form, ScannerForm::Look { .. }));
            return matches!((consuming.next(), consuming.next()), (Some(only), None) if add_symbols_of(only, symbols));
        }
        _ => return false,
    }
    true
}

pub(super) fn most_common<T: Ord + Clone>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0].clone())
}
