//! Derives from a grammar how to sort what comes next in a text under a *key*.
//!
//! A key stands for a keyword, a symbol, any other word, or just a byte. The choices made here (what a word
//! is, which rule trails the tokens) are guesses that only decide speed: [`Lexicon::predict`] proves what a
//! key implies for each token, and where it can prove nothing the token's scanner runs.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::compile::{self, Compiler};
use super::predict::{MAX_KNOWN, Predictor, Start};
use super::words::{Words, word_bytes};
use super::{ByteClass, ByteSet, Form, Prediction, Scanner, scan_loop};
use crate::Grammar;
use crate::grammar::{Op, OpId, RuleId};

/// What comes next at a position: its key, and where it ends once the trailer is skipped.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lexeme {
    pub(crate) key: u32,
    pub(crate) end: u32,
}

/// Keys 0 to 255 are the bytes.
const END_KEY: u32 = 256;

pub(crate) struct Lexicon {
    starts: Vec<Start>,
    leads: Vec<Lead>,
    words: Words,
    /// The loop that ends most tokens: their spacing.
    trailer: Option<(Option<Arc<ByteClass>>, Arc<Scanner>)>,
    /// The scanners of the tokens, and of the rules inside them.
    scanners: Vec<Option<Arc<Scanner>>>,
    /// For each token that ends as lexemes do, its scanner up to the trailer.
    cores: HashMap<RuleId, Arc<Scanner>>,
}

/// What a first byte begins.
enum Lead {
    /// A word, which has this key unless the grammar names it.
    Word(u32),
    /// A symbol of one byte, and no longer one.
    Symbol(u32),
    /// One of these symbols, longest first, or none.
    Symbols(Vec<(Box<[u8]>, u32)>),
    Other,
}

impl Lexicon {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        let mut compiler = Compiler::new(grammar);
        let rules: Vec<RuleId> =
            grammar.rules().ids().filter(|&rule| grammar.def(rule).traits.token).collect();
        let last_calls: Vec<_> =
            rules.iter().map(|&rule| last_call(grammar, grammar.def(rule).body)).collect();
        let trailer = most_common(last_calls.iter().flatten().copied()).and_then(|rule| {
            match &compiler.rule(rule).form {
                Form::Loop { run, rest } => Some((rule, (run.clone(), rest.clone()))),
                _ => None,
            }
        });
        let core_of = |(&rule, last): (&RuleId, Option<RuleId>)| {
            let whole = compiler.rule(rule);
            let core = match (&trailer, &whole.form) {
                (None, _) => whole.clone(),
                (Some((trailer, _)), Form::Sequence(parts))
                    if last == Some(*trailer)
                        && compile::is_plain(grammar, rule)
                        && !grammar.def(*trailer).traits.indexed =>
                {
                    compile::sequence(parts.split_last()?.1.to_vec())
                }
                _ => return None,
            };
            Some((rule, core))
        };
        let all_cores: Vec<(RuleId, Arc<Scanner>)> =
            rules.iter().zip(last_calls).filter_map(core_of).collect();
        let cores = || all_cores.iter().map(|(_, core)| &**core);

        let letters = most_common(cores().filter_map(word_boundary)).unwrap_or_default();
        let word_bytes = word_bytes(letters);
        let mut keys = Keys::new();
        let words = keys.add_words(grammar, letters);
        let mut distinctions: Vec<ByteSet> =
            cores().filter(|core| word_boundary(core).is_none()).map(|core| core.first).collect();
        distinctions.retain(|set| !set.and(word_bytes).is_empty());
        keys.add_other_words(word_bytes, &distinctions);
        keys.add_symbols(cores().filter_map(symbol).filter(|symbol| !word_bytes.has(symbol[0])).collect());
        let trailer = trailer.map(|(_, trailer)| trailer);
        Self {
            starts: keys.starts,
            leads: keys.leads,
            words,
            trailer,
            scanners: compiler.finish(),
            cores: all_cores.into_iter().collect(),
        }
    }

    pub(crate) fn key_count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// The scanner of a token, or of a rule that a token's scanner can run.
    pub(crate) fn scanner(&self, rule: RuleId) -> Option<&Arc<Scanner>> {
        self.scanners[rule as usize].as_ref()
    }

    /// What the token `rule` does wherever [`lex`](Self::lex) gives `key`.
    pub(crate) fn predict_token(&self, rule: RuleId, key: u32) -> Prediction {
        match self.cores.get(&rule).map(|core| self.predictor(key).predict(core)) {
            Some(certain @ (Prediction::Fails | Prediction::Lexeme)) => certain,
            _ => self.scanner(rule).map_or(Prediction::Unknown, |whole| self.predict(whole, key)),
        }
    }

    /// What `scanner`, which does not end in the trailer, does wherever [`lex`](Self::lex) gives `key`.
    pub(crate) fn predict(&self, scanner: &Scanner, key: u32) -> Prediction {
        match self.predictor(key).predict(scanner) {
            Prediction::Lexeme if self.trailer.is_some() => Prediction::Matches,
            prediction => prediction,
        }
    }

    fn predictor(&self, key: u32) -> Predictor<'_> {
        Predictor { start: &self.starts[key as usize], words: &self.words }
    }

    #[inline]
    pub(crate) fn lex(&self, text: &str, at: usize) -> Lexeme {
        let bytes = text.as_bytes();
        let Some(&first) = bytes.get(at) else { return Lexeme { key: END_KEY, end: at as u32 } };
        let just_a_byte = Lexeme { key: first.into(), end: at as u32 };
        let (key, end) = match &self.leads[usize::from(first)] {
            Lead::Word(other) => {
                let end = self.words.end(bytes, at + 1);
                if bytes.get(end).is_some_and(|&byte| !self.words.after().has(byte)) {
                    return just_a_byte;
                }
                (self.words.key(bytes, at, end).unwrap_or(*other), end)
            }
            Lead::Symbol(key) => (*key, at + 1),
            Lead::Symbols(symbols) => {
                let rest = &bytes[at..];
                let starts = |symbol: &[u8]| {
                    rest.len() >= symbol.len() && symbol.iter().zip(rest).all(|(a, b)| a == b)
                };
                match symbols.iter().find(|(symbol, _)| starts(symbol)) {
                    Some((symbol, key)) => (*key, at + symbol.len()),
                    None => return just_a_byte,
                }
            }
            Lead::Other => return just_a_byte,
        };
        match self.trailer.as_ref().map_or(Ok(end), |(run, rest)| scan_loop(run.as_deref(), rest, text, end))
        {
            Ok(end) => Lexeme { key, end: end as u32 },
            Err(_) => just_a_byte,
        }
    }
}

struct Keys {
    starts: Vec<Start>,
    leads: Vec<Lead>,
}

impl Keys {
    fn new() -> Self {
        let starts = (0..=u8::MAX).map(Start::Byte).chain([Start::End]).collect();
        Self { starts, leads: (0..256).map(|_| Lead::Other).collect() }
    }

    fn add(&mut self, start: Start) -> u32 {
        self.starts.push(start);
        self.starts.len() as u32 - 1
    }

    fn add_words(&mut self, grammar: &Grammar, letters: ByteSet) -> Words {
        let word_bytes = word_bytes(letters);
        let (mut seen, mut words) = (HashSet::new(), Vec::new());
        for op in grammar.ops().all() {
            if let Op::Literal(text) = *op
                && let word = grammar.ops().text(text).as_bytes()
                && (1..=MAX_KNOWN).contains(&word.len())
                && word.iter().all(|&byte| word_bytes.has(byte))
                && seen.insert(word)
            {
                let next = ByteSet::ASCII.without(letters);
                words.push((word, self.add(Start::Exactly { bytes: word.into(), next })));
            }
        }
        Words::new(letters, &words)
    }

    /// Gives one key to the first bytes that none of `distinctions` tells apart.
    fn add_other_words(&mut self, word_bytes: ByteSet, distinctions: &[ByteSet]) {
        let mut left = word_bytes;
        while let Some(byte) = left.iter().next() {
            let narrow = |alike: ByteSet, set: &ByteSet| {
                if set.has(byte) { alike.and(*set) } else { alike.without(*set) }
            };
            let alike = distinctions.iter().fold(left, narrow);
            let key = self.add(Start::OtherWord(alike));
            alike.iter().for_each(|byte| self.leads[usize::from(byte)] = Lead::Word(key));
            left = left.without(alike);
        }
    }

    fn add_symbols(&mut self, mut symbols: Vec<&[u8]>) {
        symbols.sort_unstable_by_key(|symbol| (symbol[0], std::cmp::Reverse(symbol.len()), *symbol));
        symbols.dedup();
        for family in symbols.chunk_by(|a, b| a[0] == b[0]) {
            let keyed: Vec<(Box<[u8]>, u32)> = family
                .iter()
                .map(|&symbol| {
                    let longer = family
                        .iter()
                        .filter(|other| other.len() == symbol.len() + 1 && other.starts_with(symbol));
                    let next = ByteSet::ALL.without(ByteSet::of(longer.map(|other| other[symbol.len()])));
                    (symbol.into(), self.add(Start::Exactly { bytes: symbol.into(), next }))
                })
                .collect();
            self.leads[usize::from(family[0][0])] = match &keyed[..] {
                [(symbol, key)] if symbol.len() == 1 => Lead::Symbol(*key),
                _ => Lead::Symbols(keyed),
            };
        }
    }
}

/// The rule that a sequence calls last of all.
fn last_call(grammar: &Grammar, op: OpId) -> Option<RuleId> {
    let Op::Sequence(parts) = grammar.ops().get(op) else { return None };
    if let Op::Call(rule) = grammar.ops().get(*grammar.ops().list(parts).last()?) { Some(rule) } else { None }
}

/// For `"if" !letter …`, the ASCII bytes of `letter`.
fn word_boundary(core: &Scanner) -> Option<ByteSet> {
    let Form::Sequence(parts) = &core.form else { return None };
    let (Form::Bytes(word), Form::Look { body, negated: true }) = (&parts.first()?.form, &parts.get(1)?.form)
    else {
        return None;
    };
    let bytes = body.first.and(ByteSet::ASCII);
    (word.iter().all(|&byte| bytes.has(byte)) && bytes.has(b'a')).then_some(bytes)
}

/// The text of a token that is one literal, with nothing but lookaheads after it.
fn symbol(core: &Scanner) -> Option<&[u8]> {
    match &core.form {
        Form::Bytes(bytes) => (1..=MAX_KNOWN).contains(&bytes.len()).then_some(bytes),
        Form::Sequence(parts) => {
            let (first, rest) = parts.split_first()?;
            symbol(first).filter(|_| rest.iter().all(|part| matches!(part.form, Form::Look { .. })))
        }
        _ => None,
    }
}

fn most_common<T: Ord + Clone>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0].clone())
}
