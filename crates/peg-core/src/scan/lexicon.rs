//! Derives from a grammar how to sort what comes next in a text under a *key*.
//!
//! A key stands for a keyword, a symbol, any other word, or just a byte. The choices made here (what a word
//! is, which rule trails the tokens) are guesses that only decide speed: [`Lexicon::predict`] proves what a
//! key implies for each token, and where it can prove nothing the token's scanner runs.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::compile::{self, Compiler};
use super::lexer::Lead;
use super::predict::{MAX_KNOWN, Predictor, Start};
use super::words::{Words, word_bytes};
use super::{ByteSet, FIRST_KEY, Form, Lexer, Prediction, Scanner};
use crate::Grammar;
use crate::grammar::{Op, OpId, RuleId};

pub(crate) struct Lexicon {
    starts: Vec<Start>,
    pub(crate) lexer: Lexer,
    /// The scanners of the tokens, and of the rules inside them.
    scanners: Vec<Option<Arc<Scanner>>>,
    /// For each token that ends as lexemes do, its scanner up to the trailer.
    cores: HashMap<RuleId, Arc<Scanner>>,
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
            lexer: Lexer::new(keys.leads, words, trailer),
            scanners: compiler.finish(),
            cores: all_cores.into_iter().collect(),
        }
    }

    /// The first key that it does not give.
    pub(crate) fn end_of_keys(&self) -> u32 {
        FIRST_KEY + self.starts.len() as u32
    }

    /// The scanner of a token, or of a rule that a token's scanner can run.
    pub(crate) fn scanner(&self, rule: RuleId) -> Option<&Arc<Scanner>> {
        self.scanners[rule as usize].as_ref()
    }

    /// What the token `rule` does wherever the lexer gives `key`.
    pub(crate) fn predict_token(&self, rule: RuleId, key: u32) -> Prediction {
        match self.cores.get(&rule).map(|core| self.predictor(key).predict(core)) {
            Some(certain @ (Prediction::Fails | Prediction::Lexeme)) => certain,
            _ => self.scanner(rule).map_or(Prediction::Unknown, |whole| self.predict(whole, key)),
        }
    }

    /// What `scanner`, which does not end in the trailer, does wherever the lexer gives `key`.
    pub(crate) fn predict(&self, scanner: &Scanner, key: u32) -> Prediction {
        match self.predictor(key).predict(scanner) {
            Prediction::Lexeme if self.lexer.trailer.is_some() => Prediction::Matches,
            prediction => prediction,
        }
    }

    fn predictor(&self, key: u32) -> Predictor<'_> {
        Predictor { start: &self.starts[(key - FIRST_KEY) as usize], words: &self.lexer.words }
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
        FIRST_KEY + self.starts.len() as u32 - 1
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
            self.leads[usize::from(family[0][0])] = Lead::Symbols(keyed);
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
