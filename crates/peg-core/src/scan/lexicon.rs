//! Derives the token classes of a grammar from its tokens.
//!
//! A class stands for a keyword, a symbol, any other word, or just a byte. The choices made here (what a word
//! is, which rule is the spacing) are guesses that only decide speed: [`Lexicon::predict`] proves what a class
//! implies for each token, and where it can prove nothing the token's scanner runs.

use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};

use super::byte_set::ByteSet;
use super::compile::{self, Compiler};
use super::lexer::{Lead, Lexer};
use super::predict::{Predictor, ScanPrediction};
use super::scanner::{Scanner, ScannerForm};
use super::token_class::{KnownText, MAX_KNOWN, TokenClass};
use super::words::{Words, word_bytes};
use crate::rules::{AnalysedRules, Op, OpId, RuleId, Rules};

pub(crate) struct Lexicon {
    known_texts: Vec<KnownText>,
    pub(crate) lexer: Lexer,
    /// The scanners of the tokens, and of the rules inside them.
    scanners: Vec<Option<Arc<Scanner>>>,
    /// For each token that ends as lexemes do, its scanner up to the spacing.
    cores: HashMap<RuleId, Arc<Scanner>>,
    /// By rule, those of the cores that [`own_scanner`](Self::own_scanner) gives.
    own_scanners: OnceLock<Vec<Option<Arc<Scanner>>>>,
}

impl Lexicon {
    pub(crate) fn of(grammar: &AnalysedRules) -> Self {
        let mut compiler = Compiler::new(grammar);
        let rules: Vec<RuleId> =
            grammar.rules().ids().filter(|&rule| grammar.def(rule).traits.token).collect();
        let last_calls: Vec<_> =
            rules.iter().map(|&rule| last_call(grammar, grammar.def(rule).body)).collect();
        // The spacing is taken to be the rule that most tokens end with, if that is a loop.
        let spacing = most_common(last_calls.iter().flatten().copied()).and_then(|rule| {
            match &compiler.rule(rule).form {
                ScannerForm::Loop { run, rest } => Some((rule, (run.clone(), rest.clone()))),
                _ => None,
            }
        });
        let core_of = |(&rule, last): (&RuleId, Option<RuleId>)| {
            let whole = compiler.rule(rule);
            let core = match (&spacing, &whole.form) {
                (None, _) => whole.clone(),
                (Some((spacing, _)), ScannerForm::Sequence(parts))
                    if last == Some(*spacing)
                        && compile::is_plain(grammar, rule)
                        && !grammar.def(*spacing).traits.indexed =>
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

        // The letters are taken to be what most keywords forbid after themselves.
        let letters = most_common(cores().filter_map(word_boundary)).unwrap_or_default();
        let word_bytes = word_bytes(letters);
        let mut classes = ClassBuilder::new();
        let words = classes.add_words(grammar, letters);
        // Words get separate classes by their first byte where a token cares, as for numbers and names.
        let mut distinctions: Vec<ByteSet> =
            cores().filter(|core| word_boundary(core).is_none()).map(|core| core.first).collect();
        distinctions.retain(|set| !set.and(word_bytes).is_empty());
        classes.add_other_words(word_bytes, &distinctions);
        classes.add_symbols(cores().filter_map(symbol).filter(|symbol| !word_bytes.has(symbol[0])).collect());
        let spacing = spacing.map(|(_, spacing)| spacing);
        Self {
            known_texts: classes.known_texts,
            lexer: Lexer::new(classes.leads, words, spacing),
            scanners: compiler.finish(),
            cores: all_cores.into_iter().collect(),
            own_scanners: OnceLock::new(),
        }
    }

    /// How many classes the lexer can give.
    pub(crate) fn class_count(&self) -> usize {
        self.known_texts.len()
    }

    /// What holds for the text wherever the lexer gives `class`.
    pub(crate) fn known_text(&self, class: TokenClass) -> &KnownText {
        &self.known_texts[class.index()]
    }

    /// The scanner of a token, or of a rule that a token's scanner can run.
    pub(crate) fn scanner(&self, rule: RuleId) -> Option<&Arc<Scanner>> {
        self.scanners[rule.index()].as_ref()
    }

    /// The scanner of a token without its spacing, if the token has spacing at its end and nowhere else. It is much
    /// faster than finding the token's children.
    pub(crate) fn own_scanner(&self, rule: RuleId, rules: &Rules) -> Option<&Scanner> {
        let own = |rule: RuleId| {
            // Without a spacing for the lexer, a core is its whole token.
            let core = self.cores.get(&rule).filter(|_| self.lexer.spacing.is_some())?;
            let Op::Sequence(parts) = rules.ops.get(rules.def(rule).body) else { return None };
            let (&last, others) = rules.ops.list(parts).split_last()?;
            let (mut work, mut seen) = (others.to_vec(), HashSet::new());
            while let Some(op) = work.pop() {
                for callee in rules.kept_callees(op).into_iter().filter(|&callee| seen.insert(callee)) {
                    (!rules.is_spacing(callee)).then_some(())?;
                    work.push(rules.def(callee).body);
                }
            }
            matches!(rules.ops.get(last), Op::Call(spacing) if rules.is_spacing(spacing))
                .then(|| core.clone())
        };
        self.own_scanners.get_or_init(|| rules.ids().map(own).collect())[rule.index()].as_deref()
    }

    /// What the token `rule` does wherever the lexer gives `class`.
    pub(crate) fn predict_token(&self, rule: RuleId, class: TokenClass) -> ScanPrediction {
        // If the core ends where the word or symbol does, the token then skips the same spacing as the lexer
        // has skipped, and so ends where the lexeme does.
        match self.cores.get(&rule).map(|core| self.predictor(class).predict(core)) {
            Some(certain @ (ScanPrediction::Fails | ScanPrediction::Lexeme)) => certain,
            _ => self.scanner(rule).map_or(ScanPrediction::Unknown, |whole| self.predict(whole, class)),
        }
    }

    /// What `scanner`, which does not end in the spacing, does wherever the lexer gives `class`.
    pub(crate) fn predict(&self, scanner: &Scanner, class: TokenClass) -> ScanPrediction {
        match self.predictor(class).predict(scanner) {
            // The lexeme takes in the spacing, and this scanner does not.
            ScanPrediction::Lexeme if self.lexer.spacing.is_some() => ScanPrediction::Matches,
            prediction => prediction,
        }
    }

    fn predictor(&self, class: TokenClass) -> Predictor<'_> {
        Predictor { known: self.known_text(class), words: &self.lexer.words }
    }
}

struct ClassBuilder {
    known_texts: Vec<KnownText>,
    leads: Vec<Lead>,
}

impl ClassBuilder {
    fn new() -> Self {
        let known_texts = (0..=u8::MAX).map(KnownText::Byte).chain([KnownText::End]).collect();
        Self { known_texts, leads: (0..256).map(|_| Lead::Other).collect() }
    }

    fn add(&mut self, known: KnownText) -> TokenClass {
        self.known_texts.push(known);
        TokenClass::new(self.known_texts.len() - 1)
    }

    fn add_words(&mut self, grammar: &AnalysedRules, letters: ByteSet) -> Words {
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
                words.push((word, self.add(KnownText::Exactly { bytes: word.into(), next })));
            }
        }
        Words::new(letters, &words)
    }

    /// Gives one class to the first bytes that none of `distinctions` tells apart.
    fn add_other_words(&mut self, word_bytes: ByteSet, distinctions: &[ByteSet]) {
        let mut left = word_bytes;
        while let Some(byte) = left.iter().next() {
            let narrow = |alike: ByteSet, set: &ByteSet| {
                if set.has(byte) { alike.and(*set) } else { alike.without(*set) }
            };
            let alike = distinctions.iter().fold(left, narrow);
            let class = self.add(KnownText::OtherWord(alike));
            alike.iter().for_each(|byte| self.leads[usize::from(byte)] = Lead::Word(class));
            left = left.without(alike);
        }
    }

    fn add_symbols(&mut self, mut symbols: Vec<&[u8]>) {
        symbols.sort_unstable_by_key(|symbol| (symbol[0], std::cmp::Reverse(symbol.len()), *symbol));
        symbols.dedup();
        for family in symbols.chunk_by(|a, b| a[0] == b[0]) {
            let classified: Vec<(Box<[u8]>, TokenClass)> = family
                .iter()
                .map(|&symbol| {
                    // The lexer takes the longest symbol, so no byte follows that would have made a longer
                    // one.
                    let longer = family
                        .iter()
                        .filter(|other| other.len() == symbol.len() + 1 && other.starts_with(symbol));
                    let next = ByteSet::ALL.without(ByteSet::of(longer.map(|other| other[symbol.len()])));
                    (symbol.into(), self.add(KnownText::Exactly { bytes: symbol.into(), next }))
                })
                .collect();
            self.leads[usize::from(family[0][0])] = Lead::Symbols(classified);
        }
    }
}

/// The rule that a sequence calls last of all.
fn last_call(grammar: &AnalysedRules, op: OpId) -> Option<RuleId> {
    let Op::Sequence(parts) = grammar.ops().get(op) else { return None };
    if let Op::Call(rule) = grammar.ops().get(*grammar.ops().list(parts).last()?) { Some(rule) } else { None }
}

/// For `"if" !letter …`, the ASCII bytes of `letter`.
fn word_boundary(core: &Scanner) -> Option<ByteSet> {
    let ScannerForm::Sequence(parts) = &core.form else { return None };
    let (ScannerForm::Bytes(word), ScannerForm::Look { body, negated: true }) =
        (&parts.first()?.form, &parts.get(1)?.form)
    else {
        return None;
    };
    let bytes = body.first.and(ByteSet::ASCII);
    (word.iter().all(|&byte| bytes.has(byte)) && bytes.has(b'a')).then_some(bytes)
}

/// The text of a token that is one literal, with nothing but lookaheads after it.
fn symbol(core: &Scanner) -> Option<&[u8]> {
    match &core.form {
        ScannerForm::Bytes(bytes) => (1..=MAX_KNOWN).contains(&bytes.len()).then_some(bytes),
        ScannerForm::Sequence(parts) => {
            let (first, rest) = parts.split_first()?;
            symbol(first).filter(|_| rest.iter().all(|part| matches!(part.form, ScannerForm::Look { .. })))
        }
        _ => None,
    }
}

fn most_common<T: Ord + Clone>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| same[0].clone())
}
