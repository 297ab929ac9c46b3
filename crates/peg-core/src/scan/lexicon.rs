//! The token classes of a grammar, with its lexer.
//!
//! A class stands for a keyword, a symbol, any other word, a whole string, or just a byte. The choices made here
//! (what a word is, which rule is the spacing) are guesses that only decide speed: [`Lexicon::predict`] proves what a
//! class implies for each token, and where it can prove nothing the token's scanner runs.

use std::sync::Arc;

use hashbrown::HashSet;

use super::compile::terminal_scanner;
use super::cores::{Cores, cores, is_trailing};
use super::lexer::{Lexer, LexerSpacing};
use super::predict::{Predictor, ScanPrediction};
use super::scanner::{Scanner, ScannerForm};
use super::scanners::Scanners;
use super::token_class::{KnownText, TokenClass};
use super::vocabulary::{Vocabulary, most_common};
use crate::rules::{AnalysedRules, Op, OpId, RuleId};

/// Which rules are scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tokens {
    /// Those marked `@token`, inside which no error is reported.
    Declared,
    /// Also those that are [taken for](super::roles) tokens.
    Inferred,
}

pub(crate) struct Lexicon {
    known_texts: Vec<KnownText>,
    pub(crate) lexer: Lexer,
    /// They are there if the lexemes end in the spacing.
    cores: Option<Cores>,
    /// The spacing, if it is a lexeme of its own.
    gap: Option<RuleId>,
}

impl Lexicon {
    pub(crate) fn of(grammar: &AnalysedRules, scanners: &Scanners, tokens: Tokens) -> Self {
        let is_declared = |&rule: &RuleId| grammar.def(rule).traits.token && scanners.token(rule).is_some();
        let mut rules: Vec<RuleId> = grammar.rules().ids().filter(is_declared).collect();
        let inferred = scanners.spacing.filter(|_| tokens == Tokens::Inferred);
        // Without a better guess, the spacing is the rule that most tokens end with, if that is a loop.
        let spacing =
            inferred.or_else(|| most_common(rules.iter().filter_map(|&rule| last_call(grammar, rule))));
        let spacing = spacing.and_then(|rule| {
            let (scanner, _) = scanners.op(grammar.def(rule).body)?;
            let is_loop =
                matches!(scanner.form, ScannerForm::Loop { .. }) && super::compile::is_plain(grammar, rule);
            is_loop.then(|| (rule, scanner.clone()))
        });
        let gap = inferred.filter(|&rule| spacing.is_some() && !is_trailing(grammar, scanners, rule));
        let cores =
            spacing.as_ref().filter(|_| gap.is_none()).map(|(rule, _)| cores(grammar, scanners, *rule));

        let mut terminals = Vec::new();
        if tokens == Tokens::Inferred {
            add_terminals(grammar, scanners, &mut rules, &mut terminals);
        }
        terminals.extend(rules.iter().filter(|&&rule| gap != Some(rule)).filter_map(|&rule| match &cores {
            Some(cores) => cores.get(&rule).cloned(),
            None => scanners.token(rule).cloned(),
        }));
        let Vocabulary { mut known_texts, leads, words } =
            Vocabulary::of(grammar.ops(), &terminals, tokens == Tokens::Inferred);
        let spacing =
            spacing.map(|(_, scanner)| LexerSpacing { scanner, gaps: gap.map(|_| known_texts.len()) });
        if let Some(LexerSpacing { scanner, gaps: Some(count) }) = &spacing {
            known_texts.extend(
                (0..*count)
                    .map(|next| KnownText::Gap { first: scanner.runs_at, next: TokenClass::new(next) }),
            );
        }
        Self { known_texts, lexer: Lexer::new(leads, words, spacing), cores, gap }
    }

    /// How many classes the lexer can give.
    pub(crate) fn class_count(&self) -> usize {
        self.known_texts.len()
    }

    /// What holds for the text wherever the lexer gives `class`.
    pub(crate) fn known_text(&self, class: TokenClass) -> &KnownText {
        &self.known_texts[class.index()]
    }

    /// If `rule` is the spacing and `class` is that of a gap, the class after the gap.
    pub(crate) fn after_gap(&self, rule: Option<RuleId>, class: TokenClass) -> Option<TokenClass> {
        match self.known_text(class) {
            KnownText::Gap { next, .. } if rule.is_none() || rule == self.gap => Some(*next),
            _ => None,
        }
    }

    /// What the token `rule`, whose scanner is `whole`, does wherever the lexer gives `class`.
    pub(crate) fn predict_token(&self, rule: RuleId, whole: &Scanner, class: TokenClass) -> ScanPrediction {
        if self.gap == Some(rule) {
            match self.known_text(class) {
                KnownText::Gap { .. } => return ScanPrediction::Lexeme,
                KnownText::Byte(_) => {}
                // The lexer looks for a gap before all else.
                _ => return ScanPrediction::Empty,
            }
        }
        let core = self.cores.as_ref().and_then(|cores| cores.get(&rule));
        match core.map(|core| self.predictor(class).predict(core)) {
            Some(certain @ (ScanPrediction::Fails | ScanPrediction::Lexeme)) => certain,
            _ => self.predict(whole, class),
        }
    }

    /// What `scanner`, which does not end in the spacing, does wherever the lexer gives `class`.
    pub(crate) fn predict(&self, scanner: &Scanner, class: TokenClass) -> ScanPrediction {
        match self.predictor(class).predict(scanner) {
            // The lexeme takes in the spacing, and this scanner does not.
            ScanPrediction::Lexeme if self.cores.is_some() => ScanPrediction::Matches,
            prediction => prediction,
        }
    }

    fn predictor(&self, class: TokenClass) -> Predictor<'_> {
        Predictor::new(self.known_text(class), &self.lexer.words)
    }
}

/// Adds the inferred tokens, and the literals and classes, that stand outside all tokens.
fn add_terminals(
    grammar: &AnalysedRules,
    scanners: &Scanners,
    tokens: &mut Vec<RuleId>,
    texts: &mut Vec<Arc<Scanner>>,
) {
    let is_root = |&rule: &RuleId| rule.index() == 0 || scanners.graph.callers(rule).is_empty();
    let mut work: Vec<RuleId> = grammar.rules().ids().filter(is_root).collect();
    let mut seen: HashSet<RuleId> = work.iter().copied().collect();
    while let Some(rule) = work.pop() {
        if scanners.token(rule).is_some() {
            tokens.extend((!grammar.def(rule).traits.token).then_some(rule));
            continue;
        }
        let mut ops: Vec<OpId> = vec![grammar.def(rule).body];
        while let Some(op) = ops.pop() {
            match grammar.ops().get(op) {
                Op::Call(callee) => work.extend(seen.insert(callee).then_some(callee)),
                Op::Literal(_) | Op::Class(_) => texts.push(terminal_scanner(grammar, op)),
                _ if let Some(scanner) = scanners.text_loop(op) => texts.push(scanner.clone()),
                Op::Look { .. } => {}
                other => ops.extend(grammar.ops().operands(&other)),
            }
        }
    }
}

/// The rule that the sequence of `rule` calls last of all.
fn last_call(grammar: &AnalysedRules, rule: RuleId) -> Option<RuleId> {
    let Op::Sequence(parts) = grammar.ops().get(grammar.def(rule).body) else { return None };
    if let Op::Call(rule) = grammar.ops().get(*grammar.ops().list(parts).last()?) { Some(rule) } else { None }
}
