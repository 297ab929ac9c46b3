//! A grammar as an immutable value: its rules, and the facts that follow from them.

mod analysis;
mod builder;
mod class;
mod cycles;
mod error;
mod expr;
mod ops;
mod rule;

use std::fmt;
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;

pub(crate) use self::analysis::{Facts, Reach};
pub use self::builder::GrammarBuilder;
pub use self::class::CharClass;
pub use self::error::{GrammarError, GrammarErrorKind, closest_name};
pub use self::expr::{Expr, ExprKind};
pub(crate) use self::ops::{Op, OpId, Ops, RuleId};
pub(crate) use self::rule::Traits;
pub use self::rule::{Fixity, Rule};
use crate::scan::Lexicon;

/// Expressions nest no deeper than this, so code may recurse over them.
pub(crate) const MAX_EXPR_DEPTH: usize = 100;

/// A checked set of rules. It is immutable and cheap to clone; extending it gives a new one.
#[derive(Clone)]
pub struct Grammar(Arc<Shared>);

struct Shared {
    rules: Rules,
    facts: Facts,
    /// One mark for each grammar on the way from the empty one to this one.
    lineage: Vec<Arc<()>>,
    reach: OnceLock<Reach>,
    lexicon: OnceLock<Lexicon>,
}

#[derive(Clone, Default)]
pub(crate) struct Rules {
    pub(crate) ops: Ops,
    defs: Vec<Arc<RuleDef>>,
    ids: HashMap<Arc<str>, RuleId>,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleDef {
    pub(crate) name: Arc<str>,
    pub(crate) traits: Traits,
    /// The choice of `before`, the forms of `level`, and `after`.
    pub(crate) body: OpId,
    before: Vec<OpId>,
    level: Option<Level>,
    after: Vec<OpId>,
    /// The rule does not match where one of these does.
    exclusions: Vec<OpId>,
}

#[derive(Clone, Debug)]
struct Level {
    fixity: Fixity,
    operand: RuleId,
    operators: Vec<OpId>,
}

impl Rules {
    pub(crate) fn def(&self, rule: RuleId) -> &RuleDef {
        &self.defs[rule as usize]
    }

    pub(crate) fn ids(&self) -> std::ops::Range<RuleId> {
        0..self.defs.len() as RuleId
    }

    pub(crate) fn id(&self, name: &str) -> Option<RuleId> {
        self.ids.get(name).copied()
    }

    fn callees(&self, rule: RuleId) -> Vec<RuleId> {
        let mut callees = Vec::new();
        self.ops.visit(self.def(rule).body, &mut |_, op| {
            if let Op::Call(callee) = op {
                callees.push(callee);
            }
        });
        callees
    }

    pub(crate) fn unknown(&self, name: &str) -> String {
        match closest_name(name, self.defs.iter().map(|def| &*def.name)) {
            Some(near) => format!("`{name}` is not a rule; did you mean `{near}`?"),
            None => format!("`{name}` is not a rule"),
        }
    }
}

impl Grammar {
    /// Reads a grammar in the notation. Its first rule is the start rule.
    pub fn new(text: &str) -> Result<Self, GrammarError> {
        Self::read(Self::builder(), text)
    }

    /// Starts a grammar with no rules.
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::new(None)
    }

    /// Gives this grammar with the rules (`::=`) and alternatives (`|=`, `^=`) of `text` added.
    pub fn extend(&self, text: &str) -> Result<Self, GrammarError> {
        Self::read(self.to_builder(), text)
    }

    /// Starts an extension of this grammar.
    pub fn to_builder(&self) -> GrammarBuilder {
        GrammarBuilder::new(Some(self.clone()))
    }

    fn read(builder: GrammarBuilder, text: &str) -> Result<Self, GrammarError> {
        crate::notation::grammar(builder, text)
            .and_then(GrammarBuilder::build)
            .map_err(|e| e.located_in(text))
    }

    /// The names of the rules, in the order of their definition.
    pub fn rule_names(&self) -> impl Iterator<Item = &str> {
        self.0.rules.defs.iter().map(|def| &*def.name)
    }

    /// Whether a rule has this name.
    pub fn has_rule(&self, name: &str) -> bool {
        self.0.rules.id(name).is_some()
    }

    /// Whether `name` is a rule marked `@token`.
    pub fn is_token(&self, name: &str) -> bool {
        self.0.rules.id(name).is_some_and(|rule| self.def(rule).traits.token)
    }

    /// Whether `name` is a rule marked `@scope`.
    pub fn is_scope(&self, name: &str) -> bool {
        self.0.rules.id(name).is_some_and(|rule| self.def(rule).traits.scope)
    }

    /// The one text that the token `name` stands for, if it is a literal with no more than lookaheads and
    /// something optional, such as spacing, after it.
    pub fn token_text(&self, name: &str) -> Option<&str> {
        self.0.rules.id(name).and_then(|rule| self.fixed_text(rule))
    }

    pub(crate) fn fixed_text(&self, rule: RuleId) -> Option<&str> {
        let (ops, def) = (self.ops(), self.def(rule));
        let parts = if let Op::Sequence(parts) = ops.get(def.body) {
            ops.list(parts)
        } else {
            std::slice::from_ref(&def.body)
        };
        let (&first, rest) = parts.split_first().filter(|_| def.traits.token)?;
        let adds_nothing =
            |&op: &OpId| matches!(ops.get(op), Op::Look { .. } | Op::Call(_)) && self.facts().nullable(op);
        match ops.get(first) {
            Op::Literal(text) if rest.iter().all(adds_nothing) => Some(ops.text(text)),
            _ => None,
        }
    }

    /// The body of the rule `name`, with all the alternatives that it has been given. That of a precedence
    /// level is spelt out.
    pub fn body(&self, name: &str) -> Option<Expr> {
        self.0.rules.id(name).map(|rule| self.expr(self.def(rule).body))
    }

    fn expr(&self, op: OpId) -> Expr {
        let ops = self.ops();
        match ops.get(op) {
            Op::Literal(text) => Expr::literal(ops.text(text)),
            Op::Class(class) => Expr::class(ops.class(class).clone()),
            Op::Call(rule) => Expr::rule(&*self.def(rule).name),
            Op::Sequence(parts) => Expr::sequence(ops.list(parts).iter().map(|&op| self.expr(op))),
            Op::Choice(parts) => Expr::choice(ops.list(parts).iter().map(|&op| self.expr(op))),
            Op::Optional(body) => self.expr(body).optional(),
            Op::Loop { body, at_least_once: false } => self.expr(body).zero_or_more(),
            Op::Loop { body, at_least_once: true } => self.expr(body).one_or_more(),
            Op::Look { body, negated: false } => Expr::followed_by(self.expr(body)),
            Op::Look { body, negated: true } => Expr::not_followed_by(self.expr(body)),
            Op::Capture { name, body } => self.expr(body).capture(ops.text(name)),
        }
    }

    /// The rules that the body of the rule `name` refers to.
    pub fn references(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let callees = self.0.rules.id(name).map(|rule| self.0.rules.callees(rule));
        callees.into_iter().flatten().map(|callee| &*self.def(callee).name)
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.0.rules
    }

    pub(crate) fn ops(&self) -> &Ops {
        &self.0.rules.ops
    }

    pub(crate) fn def(&self, rule: RuleId) -> &RuleDef {
        self.0.rules.def(rule)
    }

    pub(crate) fn facts(&self) -> &Facts {
        &self.0.facts
    }

    pub(crate) fn reach(&self) -> &Reach {
        self.0.reach.get_or_init(|| Reach::of(self.rules()))
    }

    pub(crate) fn lexicon(&self) -> &Lexicon {
        self.0.lexicon.get_or_init(|| Lexicon::of(self))
    }

    /// Whether the two are clones of one grammar.
    pub fn is(&self, other: &Grammar) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether this is `base`, or was made from it by extensions.
    pub(crate) fn descends_from(&self, base: &Grammar) -> bool {
        let last = base.0.lineage.len() - 1;
        self.0.lineage.get(last).is_some_and(|mark| Arc::ptr_eq(mark, &base.0.lineage[last]))
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("rules", &self.0.rules.defs.len()).finish_non_exhaustive()
    }
}
