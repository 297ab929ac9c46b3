//! Predicts from the next token's class alone whether an expression matches.
//!
//! At the class of `while`, the choice `ifStatement | whileStatement | block` has only one alternative that does
//! not surely fail, so the interpreter enters that one and needs no choice point.
//!
//! A prediction other than [`Prediction::Unknown`] holds for every text of the class. `Unknown` is always sound,
//! since the interpreter then tries the expression, so every doubt and every limit here ends in it.

use super::classes::{Terminal, TerminalFit, TokenClasses};
use super::mode::Watch;
use crate::grammar::Grammar;
use crate::rules::{Op, OpId, RuleId};
use crate::scan::TokenClass;

/// What an expression does wherever the text has one token class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prediction {
    /// It fails, and gets no further than the parse has already got outside tokens and lookaheads. So leaving it
    /// out does not change the position of an error.
    Fails,
    /// It matches, and consumes nothing.
    MatchesEmpty,
    /// It matches, whatever follows the token.
    Matches,
    Unknown,
}

/// How deep a prediction recurses before it settles for [`Prediction::Unknown`].
const MAX_DEPTH: u32 = 300;

/// The predictions for one grammar, each made when it is first needed.
pub(super) struct Predictions {
    pub(super) classes: TokenClasses,
    watch: Watch,
    /// By token class, then by rule.
    known: Vec<Vec<Option<Prediction>>>,
    depth: u32,
}

impl Predictions {
    pub(super) fn new(classes: TokenClasses, watch: Watch) -> Self {
        Self { classes, watch, known: Vec::new(), depth: 0 }
    }

    /// Whether the machine is told of every call of `rule`, so that none may be ruled out.
    pub(super) fn is_watched(&self, rule: RuleId) -> bool {
        match self.watch {
            Watch::Nothing => false,
            Watch::Recovering => self.classes.grammar.def(rule).recovery.is_some(),
            Watch::Everything => true,
        }
    }

    /// What is known of each rule at `class`.
    fn known_at(&mut self, class: TokenClass) -> &mut Vec<Option<Prediction>> {
        if self.known.len() <= class.index() {
            self.known.resize_with(class.index() + 1, Vec::new);
        }
        if self.known[class.index()].is_empty() {
            let mut known = vec![None; self.classes.grammar.rules().ids().len()];
            let mut ancestor = class;
            while let Some(refinement) = self.classes.refinement(ancestor) {
                if let (Terminal::Token(rule), TerminalFit::Fails) = (refinement.terminal, refinement.fit) {
                    known[rule.index()] = Some(Prediction::Fails);
                }
                ancestor = refinement.parent;
                // The texts of a class are among those of its ancestors, so what is sure there is sure here.
                for (own, inherited) in known.iter_mut().zip(&self.known[ancestor.index()]) {
                    *own = own.or(inherited.filter(|&prediction| prediction != Prediction::Unknown));
                }
            }
            self.known[class.index()] = known;
        }
        &mut self.known[class.index()]
    }

    fn of_terminal(&mut self, terminal: Terminal, class: TokenClass) -> Prediction {
        match self.classes.fit(terminal, class) {
            TerminalFit::Fails => Prediction::Fails,
            TerminalFit::Lexeme | TerminalFit::Matches => Prediction::Matches,
            TerminalFit::Unknown | TerminalFit::Bails => Prediction::Unknown,
        }
    }

    /// `grammar` is a clone of the grammar of the classes, which can be read while they change.
    pub(super) fn of_rule(&mut self, grammar: &Grammar, rule: RuleId, class: TokenClass) -> Prediction {
        debug_assert!(grammar.ptr_eq(&self.classes.grammar));
        if self.is_watched(rule) {
            return Prediction::Unknown;
        }
        let known = self.known_at(class);
        if let Some(prediction) = known[rule.index()] {
            return prediction;
        }
        // What another rule of its cycle finds if it calls this one before the answer is known.
        known[rule.index()] = Some(Prediction::Unknown);
        let (def, cycle) = (grammar.def(rule), grammar.facts().cycle(rule));
        let prediction = match self.classes.token_terminal(rule) {
            Some(token) => self.of_terminal(token, class),
            None => match (self.of_op(grammar, def.body, class, Some(rule)), cycle) {
                // With no seed there is nothing to grow, and with no match the hook is not called.
                (Prediction::Fails, _) => Prediction::Fails,
                // The rest may run under another grammar, or another rule of the cycle may be in progress.
                _ if def.traits.hook || cycle.is_some_and(|cycle| cycle.indirect) => Prediction::Unknown,
                // An empty seed may grow.
                (Prediction::MatchesEmpty, Some(_)) => Prediction::Matches,
                (prediction, _) => prediction,
            },
        };
        self.known[class.index()][rule.index()] = Some(prediction);
        prediction
    }

    /// `within` is the rule whose body `op` is part of, if that rule began at this position.
    pub(super) fn of_op(
        &mut self,
        grammar: &Grammar,
        op: OpId,
        class: TokenClass,
        within: Option<RuleId>,
    ) -> Prediction {
        use Prediction::{Fails, Matches, MatchesEmpty, Unknown};
        if let Some(terminal) = self.classes.text_terminal(op) {
            return self.of_terminal(terminal, class);
        }
        if self.depth == MAX_DEPTH {
            return Unknown;
        }
        self.depth += 1;
        let ops = grammar.ops();
        let mut inner = |op: OpId| self.of_op(grammar, op, class, within);
        let prediction = match ops.get(op) {
            // Of these, only the empty literal is no terminal.
            Op::Literal(_) | Op::Class(_) | Op::Custom(_) => MatchesEmpty,
            // It matches nothing, but it must be run.
            Op::Cut => Unknown,
            // While a rule looks for its seed, its left-recursive call fails.
            Op::Call(rule) if Some(rule) == within => Fails,
            Op::Call(rule) => self.of_rule(grammar, rule, class),
            Op::Sequence(parts) => {
                let mut parts = ops.list(parts).iter();
                match parts.by_ref().map(|&part| inner(part)).find(|&prediction| prediction != MatchesEmpty) {
                    // The later parts may start past this token, where the class says nothing.
                    Some(Matches) if parts.len() > 0 => Unknown,
                    prediction => prediction.unwrap_or(MatchesEmpty),
                }
            }
            // The choice is ordered, so the first alternative that may match decides.
            Op::Choice(alternatives) => {
                let mut predictions = ops.list(alternatives).iter().map(|&op| inner(op));
                predictions.find(|&prediction| prediction != Fails).unwrap_or(Fails)
            }
            Op::Optional(body) | Op::Loop { body, at_least_once: false } => match inner(body) {
                Fails | MatchesEmpty => MatchesEmpty,
                Matches | Unknown => Matches,
            },
            Op::Loop { body, .. } | Op::Capture { body, .. } => inner(body),
            Op::Look { body, negated } => match inner(body) {
                Unknown => Unknown,
                prediction if (prediction == Fails) == negated => MatchesEmpty,
                _ => Fails,
            },
        };
        self.depth -= 1;
        prediction
    }
}
