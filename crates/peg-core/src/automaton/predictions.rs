//! Predicts from the next token's class alone whether an expression matches.
//!
//! At the class of `while`, the choice `ifStatement | whileStatement | block` has only one alternative that does
//! not surely fail, so the interpreter enters that one and needs no choice point.
//!
//! A prediction other than [`Prediction::Unknown`] holds for every text of the class. `Unknown` is always sound,
//! since the interpreter then tries the expression, so every doubt and every limit here ends in it.

use hashbrown::HashMap;

use super::classes::{Terminal, TerminalFit, TokenClasses};
use super::mode::Watch;
use crate::definition::EffectKind;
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
    /// It matches exactly the gap, so what comes after it can be predicted too.
    MatchesGap,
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
    known: HashMap<(TokenClass, RuleId), Prediction>,
    /// For a group and a left-recursive rule: whether all its alternatives start with that rule, and what the group does
    /// once that rule has matched.
    needs_seed: HashMap<(OpId, RuleId), bool>,
    pub(super) of_growing_groups: HashMap<(OpId, RuleId, TokenClass), Prediction>,
    depth: u32,
}

impl Predictions {
    pub(super) fn new(classes: TokenClasses, watch: Watch) -> Self {
        let (known, needs_seed, of_growing_groups) = Default::default();
        Self { classes, watch, known, needs_seed, of_growing_groups, depth: 0 }
    }

    /// Whether the machine is told of every call of `rule`, so that none may be ruled out.
    pub(super) fn is_watched(&self, rule: RuleId) -> bool {
        match self.watch {
            Watch::Nothing => false,
            Watch::Recovering => self.classes.grammar.def(rule).recovery.is_some(),
            Watch::Everything => true,
        }
    }

    /// The guard of `op`, if it has one. It would hide the calls behind it from a watcher.
    pub(super) fn guard_of(&self, op: OpId) -> Option<Terminal> {
        (self.watch == Watch::Nothing && self.classes.grammar.rules().guard(op).is_some())
            .then_some(Terminal::Guard(op))
    }

    fn needs_seed(&mut self, grammar: &Grammar, op: OpId, seed: RuleId) -> bool {
        let Some(members) = grammar.rules().members(op) else {
            return grammar.rules().after_seed(op, seed).is_some();
        };
        if let Some(&known) = self.needs_seed.get(&(op, seed)) {
            return known;
        }
        let all = members.iter().all(|&member| self.needs_seed(grammar, member, seed));
        *self.needs_seed.entry((op, seed)).or_insert(all)
    }

    /// The texts of a class are among those of its ancestors, so what is sure there is sure here.
    fn inherited(&self, rule: RuleId, mut class: TokenClass) -> Option<Prediction> {
        loop {
            let refinement = self.classes.refinement(class)?;
            if (refinement.terminal, refinement.fit) == (Terminal::Token(rule), TerminalFit::Fails) {
                return Some(Prediction::Fails);
            }
            class = refinement.parent;
            if let Some(&sure) = self.known.get(&(class, rule)).filter(|&&it| it != Prediction::Unknown) {
                return Some(sure);
            }
        }
    }

    fn of_terminal(&mut self, terminal: Terminal, class: TokenClass) -> Prediction {
        if let Terminal::Token(rule) = terminal
            && self.classes.after_gap(Some(rule), class).is_some()
        {
            return Prediction::MatchesGap;
        }
        match self.classes.fit(terminal, class) {
            TerminalFit::Fails => Prediction::Fails,
            TerminalFit::Empty => Prediction::MatchesEmpty,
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
        if let Some(&prediction) = self.known.get(&(class, rule)) {
            return prediction;
        } else if let Some(prediction) = self.inherited(rule, class) {
            self.known.insert((class, rule), prediction);
            return prediction;
        }
        // What another rule of its cycle finds if it calls this one before the answer is known.
        self.known.insert((class, rule), Prediction::Unknown);
        let (def, cycle) = (grammar.def(rule), grammar.facts().cycle(rule));
        let prediction = match self.classes.token_terminal(rule) {
            Some(token) => self.of_terminal(token, class),
            None => match (self.of_op(grammar, def.body, class, Some(rule)), cycle) {
                // With no seed there is nothing to grow, and with no match the hook is not called.
                (Prediction::Fails, _) => Prediction::Fails,
                // The rest may run under another grammar, or another rule of the cycle may be in progress.
                _ if def.traits.hook || cycle.is_some_and(|cycle| cycle.indirect) => Prediction::Unknown,
                // An empty seed may grow.
                (Prediction::MatchesEmpty | Prediction::MatchesGap, Some(_)) => Prediction::Matches,
                (prediction, _) => prediction,
            },
        };
        self.known.insert((class, rule), prediction);
        prediction
    }

    /// What `parts` do one after the other.
    pub(super) fn of_row(
        &mut self,
        grammar: &Grammar,
        parts: &[OpId],
        mut class: TokenClass,
        mut within: Option<RuleId>,
    ) -> Prediction {
        let mut so_far = Prediction::MatchesEmpty;
        for (index, &part) in parts.iter().enumerate() {
            match self.of_op(grammar, part, class, within) {
                Prediction::MatchesEmpty => {}
                Prediction::MatchesGap if let Some(next) = self.classes.after_gap(None, class) => {
                    (so_far, class, within) = (Prediction::MatchesGap, next, None)
                }
                // The later parts may start past this token, where the class says nothing.
                Prediction::Matches if index + 1 < parts.len() => return Prediction::Unknown,
                prediction => return prediction,
            }
        }
        so_far
    }

    /// What `op` does, if it is a group that can be judged without a look at its alternatives.
    fn of_group(
        &mut self,
        grammar: &Grammar,
        op: OpId,
        class: TokenClass,
        within: Option<RuleId>,
    ) -> Option<Prediction> {
        if self.watch != Watch::Nothing || !grammar.rules().is_group(op) {
            return None;
        }
        match self.guard_of(op).map(|guard| self.classes.fit(guard, class)) {
            Some(TerminalFit::Fails) => Some(Prediction::Fails),
            Some(TerminalFit::Unknown) => Some(Prediction::Unknown),
            _ => within.is_some_and(|seed| self.needs_seed(grammar, op, seed)).then_some(Prediction::Fails),
        }
    }

    /// `within` is the rule whose body `op` is part of, if that rule began at this position.
    pub(super) fn of_op(
        &mut self,
        grammar: &Grammar,
        op: OpId,
        class: TokenClass,
        within: Option<RuleId>,
    ) -> Prediction {
        use Prediction::{Fails, Matches, MatchesEmpty, MatchesGap, Unknown};
        let (ops, form) = (grammar.ops(), grammar.ops().get(op));
        match form {
            Op::Literal(_) | Op::Class(_) | Op::Custom(_) | Op::Loop { .. }
                if let Some(terminal) = self.classes.text_terminal(op) =>
            {
                return self.of_terminal(terminal, class);
            }
            Op::Choice(_) if let Some(sure) = self.of_group(grammar, op, class, within) => return sure,
            _ if self.depth == MAX_DEPTH => return Unknown,
            _ => {}
        }
        self.depth += 1;
        let mut inner = |op: OpId| self.of_op(grammar, op, class, within);
        let prediction = match form {
            // Of these, only the empty literal is no terminal.
            Op::Literal(_) | Op::Class(_) | Op::Custom(_) => MatchesEmpty,
            // It matches nothing, but it must be run.
            Op::Cut => Unknown,
            Op::Effect { body: Some(body), .. } => inner(body),
            Op::Effect { effect, .. } => match ops.effect(effect) {
                EffectKind::Open | EffectKind::Close | EffectKind::PushText(_) => MatchesEmpty,
                _ => Unknown,
            },
            // While a rule looks for its seed, its left-recursive call fails.
            Op::Call(rule) if Some(rule) == within => Fails,
            Op::Call(rule) => self.of_rule(grammar, rule, class),
            Op::Sequence(parts) => self.of_row(grammar, ops.list(parts), class, within),
            // The choice is ordered, so the first alternative that may match decides.
            Op::Choice(alternatives) => {
                let mut predictions = ops.list(alternatives).iter().map(|&op| inner(op));
                predictions.find(|&prediction| prediction != Fails).unwrap_or(Fails)
            }
            Op::Optional(body) | Op::Loop { body, at_least_once: false } => match inner(body) {
                Fails | MatchesEmpty => MatchesEmpty,
                MatchesGap => MatchesGap,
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
