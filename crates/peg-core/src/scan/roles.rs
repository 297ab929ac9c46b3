//! Guesses which rules are tokens, and which one is the spacing, in a grammar that does not say.
//!
//! | rule | is taken for |
//! |---|---|
//! | `Name <- !Keyword Letter+ Spacing` | a token: it does not nest, and has spacing only at its end |
//! | `Path <- Name (Dot Name)*` | a phrase: it has spacing inside |
//! | `Row <- Field ("," Field)*` | a phrase: it repeats something of any length |
//! | `Sign <- Plus / Minus` | neither: it only chooses between other rules |
//!
//! A scanner finds the same end as the rule would, and the tree finds the same nodes inside. So a guess decides only
//! speed. But a scanner does not say where inside a token it failed, so errors are located without these guesses.

use super::compile::is_plain;
use crate::rules::{AnalysedRules, CallGraph, Op, OpId, RuleId};

/// Why a rule cannot be scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Recursive,
    /// It is a `@hook` or a `@scope`.
    Hook,
    /// It calls this rule, which is `@indexed`.
    Indexed(RuleId),
    Cut,
    /// It uses the stack, a back-reference or a predicate.
    Effect,
    /// It calls this rule, which has an obstacle.
    Calls(RuleId),
}

/// What is known of a rule, or of a part of one, with all that it calls.
#[derive(Clone, Copy, Default)]
pub(super) struct Role {
    pub(super) obstacle: Option<Obstacle>,
    is_phrase: bool,
    /// It has a loop outside its spacing.
    repeats: bool,
    /// A rule that it calls has such a loop.
    calls_repeating: bool,
    /// One of its alternatives is a single character.
    is_character: bool,
    /// It has a loop over characters in its own body.
    pub(super) reads_characters: bool,
    has_spacing: bool,
    has_inner_spacing: bool,
}

impl Role {
    fn and(self, other: Self) -> Self {
        Self {
            obstacle: self.obstacle.or(other.obstacle),
            is_phrase: self.is_phrase || other.is_phrase,
            repeats: self.repeats || other.repeats,
            calls_repeating: self.calls_repeating || other.calls_repeating,
            is_character: self.is_character || other.is_character,
            reads_characters: self.reads_characters || other.reads_characters,
            has_spacing: self.has_spacing || other.has_spacing,
            has_inner_spacing: self.has_inner_spacing || other.has_inner_spacing,
        }
    }

    /// The same where more text can follow it.
    fn followed(self) -> Self {
        Self { has_inner_spacing: self.has_spacing, is_character: false, ..self }
    }
}

pub(super) struct Roles<'g> {
    grammar: &'g AnalysedRules,
    spacing: Option<RuleId>,
    pub(super) by_rule: Vec<Role>,
}

impl<'g> Roles<'g> {
    pub(super) fn of(grammar: &'g AnalysedRules, graph: &CallGraph, spacing: Option<RuleId>) -> Self {
        let unknown = Role { obstacle: Some(Obstacle::Recursive), ..Role::default() };
        let mut roles = Self { grammar, spacing, by_rule: vec![unknown; graph.callees_first.len()] };
        for &rule in &graph.callees_first {
            let (def, mut role) = (grammar.def(rule), roles.of_op(grammar.def(rule).body));
            role.is_phrase |= role.has_inner_spacing && !role.reads_characters;
            if graph.is_recursive(rule) {
                role.obstacle = Some(Obstacle::Recursive);
            } else if !is_plain(grammar, rule) {
                role.obstacle = Some(Obstacle::Hook);
            }
            role.is_phrase &= !def.traits.token;
            roles.by_rule[rule.index()] = role;
        }
        roles
    }

    /// Whether `rule` is best scanned, if other rules call it.
    pub(super) fn is_token(&self, rule: RuleId) -> bool {
        let role = self.by_rule[rule.index()];
        self.spacing == Some(rule)
            || role.obstacle.is_none() && !role.is_phrase && !self.only_calls(self.grammar.def(rule).body)
    }

    fn only_calls(&self, op: OpId) -> bool {
        match self.grammar.ops().get(op) {
            Op::Call(_) => true,
            op @ (Op::Choice(_) | Op::Capture { .. } | Op::Optional(_)) => {
                self.grammar.ops().operands(&op).iter().all(|&operand| self.only_calls(operand))
            }
            _ => false,
        }
    }

    pub(super) fn of_op(&self, op: OpId) -> Role {
        let (ops, none) = (self.grammar.ops(), Role::default());
        match ops.get(op) {
            Op::Literal(text) => Role { is_character: ops.text(text).chars().count() == 1, ..none },
            Op::Class(_) => Role { is_character: true, ..none },
            Op::Custom(_) => none,
            Op::Cut => Role { obstacle: Some(Obstacle::Cut), ..none },
            Op::Effect { .. } => Role { obstacle: Some(Obstacle::Effect), ..none },
            Op::Call(rule) => self.of_call(rule),
            Op::Sequence(parts) => ops.list(parts).iter().fold(none, |before, &part| match ops.get(part) {
                Op::Look { .. } => before.and(self.of_op(part)),
                _ => {
                    let own = self.of_op(part);
                    let is_first =
                        ops.list(parts).iter().find(|&&it| !matches!(ops.get(it), Op::Look { .. }))
                            == Some(&part);
                    before.followed().and(Role { is_character: own.is_character && is_first, ..own })
                }
            }),
            Op::Choice(alternatives) => {
                ops.list(alternatives).iter().fold(none, |all, &op| all.and(self.of_op(op)))
            }
            Op::Optional(body) | Op::Capture { body, .. } => self.of_op(body),
            Op::Look { body, .. } => Role { obstacle: self.of_op(body).obstacle, ..none },
            Op::Loop { body, .. } => {
                let body = self.of_op(body);
                Role {
                    is_phrase: body.is_phrase || body.calls_repeating && !body.is_character,
                    reads_characters: body.reads_characters || body.is_character && !body.has_spacing,
                    is_character: body.is_character && !body.has_spacing,
                    repeats: true,
                    ..body.followed()
                }
            }
        }
    }

    fn of_call(&self, rule: RuleId) -> Role {
        let (traits, role) = (&self.grammar.def(rule).traits, self.by_rule[rule.index()]);
        let is_spacing = self.spacing == Some(rule);
        // The scanners of these two may bail, which they seldom do, as at a comment inside a comment.
        let is_blocked =
            role.obstacle.is_some() && !((is_spacing || traits.token) && is_plain(self.grammar, rule));
        let obstacle =
            traits.indexed.then_some(Obstacle::Indexed(rule)).or(is_blocked.then_some(Obstacle::Calls(rule)));
        if is_spacing {
            return Role { obstacle, has_spacing: true, ..Role::default() };
        }
        Role {
            obstacle,
            calls_repeating: role.repeats,
            reads_characters: false,
            has_inner_spacing: false,
            ..role
        }
    }
}

/// The rules that may be the spacing, those with the most calls first.
pub(super) fn spacing_candidates(grammar: &AnalysedRules, graph: &CallGraph) -> Vec<RuleId> {
    let may_be_it = |&rule: &RuleId| {
        let body = grammar.def(rule).body;
        graph.callers(rule).len() > 1
            && grammar.facts().nullable(body)
            && starts_with_space(grammar, body, &mut 64)
    };
    let mut candidates: Vec<RuleId> = grammar.rules().ids().filter(may_be_it).collect();
    candidates.sort_by_key(|&rule| std::cmp::Reverse(graph.callers(rule).len()));
    candidates
}

fn starts_with_space(grammar: &AnalysedRules, op: OpId, fuel: &mut u32) -> bool {
    let ops = grammar.ops();
    *fuel = fuel.saturating_sub(1);
    match ops.get(op) {
        _ if *fuel == 0 => false,
        Op::Literal(text) => ops.text(text) == " ",
        Op::Class(class) => ops.class(class).contains(' ') && !ops.class(class).contains('a'),
        Op::Call(rule) => starts_with_space(grammar, grammar.def(rule).body, fuel),
        Op::Sequence(parts) => {
            ops.list(parts).first().is_some_and(|&first| starts_with_space(grammar, first, fuel))
        }
        Op::Look { .. } => false,
        other => ops.operands(&other).iter().any(|&operand| starts_with_space(grammar, operand, fuel)),
    }
}
