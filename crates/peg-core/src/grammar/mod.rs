//! A grammar as an immutable value: its rules, and the facts that follow from them.

mod analysis;
mod builder;
mod class;
mod custom;
mod cycles;
mod error;
mod expr;
mod lint;
mod lower;
mod ops;
mod rule;
mod table;
mod written;

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

pub(crate) use self::analysis::{Facts, Reach};
pub(crate) use self::builder::Change;
pub use self::builder::GrammarBuilder;
pub use self::class::CharClass;
pub use self::custom::CustomMatcher;
pub use self::error::{GrammarError, GrammarErrorKind, closest_name};
pub use self::expr::{Expr, ExprKind};
pub(crate) use self::ops::{Op, OpId, Ops, RuleId};
pub(crate) use self::rule::Traits;
pub use self::rule::{Fixity, Rule, Shape};
pub(crate) use self::table::{Level, Origin, RuleDef, Rules, Spacing, abbreviates};
use crate::notation::Files;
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

impl Grammar {
    fn of(rules: Rules, facts: Facts, base: Option<&Grammar>) -> Self {
        let mut lineage = base.map(|base| base.0.lineage.clone()).unwrap_or_default();
        lineage.push(Arc::new(()));
        Self(Arc::new(Shared { rules, facts, lineage, reach: OnceLock::new(), lexicon: OnceLock::new() }))
    }

    /// Reads a grammar in either notation. Its first rule is the start rule.
    pub fn new(text: &str) -> Result<Self, GrammarError> {
        Self::read(Self::builder(), text)
    }

    /// Reads the grammar file at `path` and those that it imports. `read` gives the text of a file.
    ///
    /// ```no_run
    /// let grammar = peg_core::Grammar::load("json.peg", |path| std::fs::read_to_string(path))?;
    /// # Ok::<(), peg_core::GrammarError>(())
    /// ```
    pub fn load(
        path: impl AsRef<Path>,
        mut read: impl FnMut(&Path) -> io::Result<String>,
    ) -> Result<Self, GrammarError> {
        let mut files = Files::new(Some(&mut read));
        files.load(path.as_ref()).and_then(GrammarBuilder::build).map_err(|error| files.locate(error))
    }

    /// All the errors for which [`load`](Self::load) would refuse the file, and warnings of unused rules and
    /// hidden alternatives. It stops at a syntax error.
    pub fn check(
        path: impl AsRef<Path>,
        mut read: impl FnMut(&Path) -> io::Result<String>,
    ) -> Vec<GrammarError> {
        let mut files = Files::new(Some(&mut read));
        let findings = files.load(path.as_ref()).map(|builder| builder.findings(files.first()));
        findings.unwrap_or_else(|error| vec![error]).into_iter().map(|it| files.locate(it)).collect()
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
        let mut files = Files::new(None);
        files.read(builder, text).and_then(GrammarBuilder::build).map_err(|error| files.locate(error))
    }

    /// The names of the rules, in the order of their definition.
    pub fn rule_names(&self) -> impl Iterator<Item = &str> {
        self.0.rules.names()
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
        let parts = ops.parts(&def.body);
        let (&first, rest) = parts.split_first().filter(|_| def.traits.token)?;
        let adds_nothing =
            |&op: &OpId| matches!(ops.get(op), Op::Look { .. } | Op::Call(_)) && self.facts().nullable(op);
        match ops.get(first) {
            Op::Literal(text) if rest.iter().all(adds_nothing) => Some(ops.text(text)),
            _ => None,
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
    pub fn ptr_eq(&self, other: &Grammar) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The same for its clones, and for no other grammar that is alive.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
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
