//! The [`Grammar`] type: its rules, and what can be asked of them.

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::definition::{Expr, Rule};
use crate::rules::{AnalysedRules, Facts, Op, OpId, Ops, Reach, RuleDef, RuleId, Rules, SparseCalls};
use crate::scan::{Lexicon, Scanners, Tokens, advice};
use crate::shared::SharedVec;

/// A checked set of rules. It is immutable and cheap to clone; extending it gives a new one.
///
/// ```
/// use peg_core::{Grammar, Parser};
///
/// let grammar = Grammar::new(r#"list ::= name +/ ","  name ::= [a-z]+"#)?;
/// assert_eq!(Parser::new(&grammar).parse("a,b,c")?.root().children().len(), 3);
/// // A grammar prints as text that reads as an equal grammar.
/// assert_eq!(Grammar::new(&grammar.to_string())?, grammar);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Grammar(Arc<GrammarData>);

struct GrammarData {
    analysed: AnalysedRules,
    /// One mark for each grammar on the way from the empty one to this one.
    lineage: SharedVec<Arc<()>>,
    reach: OnceLock<Reach>,
    sparse: OnceLock<SparseCalls>,
    scanners: OnceLock<Box<Scanners>>,
    /// By [`Tokens`].
    lexicons: [OnceLock<Box<Lexicon>>; 2],
}

impl Grammar {
    pub(super) fn of(analysed: AnalysedRules, base: Option<&Grammar>) -> Self {
        let mut lineage = base.map(|base| base.0.lineage.clone()).unwrap_or_default();
        lineage.push(Arc::new(()));
        Self(Arc::new(GrammarData {
            analysed,
            lineage,
            reach: OnceLock::new(),
            sparse: OnceLock::new(),
            scanners: OnceLock::new(),
            lexicons: Default::default(),
        }))
    }

    /// The names of the rules, in the order of their definition.
    ///
    /// ```
    /// let grammar = peg_core::Grammar::new("list ::= name*  name ::= [a-z]")?;
    /// assert_eq!(grammar.rule_names().collect::<Vec<_>>(), ["list", "name"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rule_names(&self) -> impl Iterator<Item = &str> {
        self.rules().names()
    }

    /// Whether a rule has this name.
    pub fn has_rule(&self, name: &str) -> bool {
        self.rules().id(name).is_some()
    }

    /// Whether `name` is a rule marked `@token`.
    pub fn is_token(&self, name: &str) -> bool {
        self.rules().id(name).is_some_and(|rule| self.def(rule).traits.token)
    }

    /// Whether `name` is a rule marked `@scope`.
    pub fn is_scope(&self, name: &str) -> bool {
        self.rules().id(name).is_some_and(|rule| self.def(rule).traits.scope)
    }

    /// The one text that the token `name` stands for, if it is a literal with no more than lookaheads and
    /// something optional, such as spacing, after it.
    ///
    /// ```
    /// let grammar = peg_core::Grammar::new(r#"@token if ::= "if" ![a-z]  @token name ::= [a-z]+"#)?;
    /// assert_eq!((grammar.token_text("if"), grammar.token_text("name")), (Some("if"), None));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn token_text(&self, name: &str) -> Option<&str> {
        self.rules().id(name).and_then(|rule| self.fixed_text(rule))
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
    ///
    /// ```
    /// let grammar = peg_core::Grammar::new("pair ::= name digit?  name ::= [a-z]+  digit ::= [0-9]")?;
    /// assert_eq!(grammar.references("pair").collect::<Vec<_>>(), ["name", "digit"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn references(&self, name: &str) -> impl Iterator<Item = &str> + use<'_> {
        let callees = self.rules().id(name).map(|rule| self.rules().callees(rule));
        callees.into_iter().flatten().map(|callee| &*self.def(callee).name)
    }

    /// The definition of the rule `name` as it was written, with all that extensions have added.
    ///
    /// ```
    /// let grammar = peg_core::Grammar::new(r#"sign ::= "+""#)?.extend(r#"sign |= "-""#)?;
    /// assert_eq!(grammar.rule("sign").unwrap().to_string(), r#"sign ::= "+" | "-""#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rule(&self, name: &str) -> Option<Rule> {
        let rules = self.rules();
        rules.template(name).cloned().or_else(|| Some(rules.definition(self.def(rules.find(name)?))))
    }

    /// What the rule `name` matches, in the plainest forms: levels, counts, lists, parameters and spacing are
    /// spelt out. It may refer to rules that were added for that.
    ///
    /// ```
    /// let grammar = peg_core::Grammar::new("byte ::= hex{2}  hex ::= [0-9a-f]")?;
    /// assert_eq!(grammar.body("byte").unwrap().to_string(), "hex hex");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn body(&self, name: &str) -> Option<Expr> {
        self.rules().id(name).map(|rule| self.rules().expr(self.def(rule).body))
    }

    /// The rules that miss the fast path, each with the rest of a sentence that says why and what to change.
    #[doc(hidden)]
    pub fn slow_rules(&self) -> Vec<(&str, String)> {
        advice(self.analysed(), self.scanners())
            .into_iter()
            .map(|(rule, why)| (&*self.def(rule).name, why))
            .collect()
    }

    pub(crate) fn analysed(&self) -> &AnalysedRules {
        &self.0.analysed
    }

    pub(crate) fn rules(&self) -> &Rules {
        self.analysed().rules()
    }

    pub(crate) fn ops(&self) -> &Ops {
        self.analysed().ops()
    }

    pub(crate) fn def(&self, rule: RuleId) -> &RuleDef {
        self.rules().def(rule)
    }

    pub(crate) fn facts(&self) -> &Facts {
        self.analysed().facts()
    }

    pub(crate) fn sparse(&self) -> &SparseCalls {
        self.0.sparse.get_or_init(|| SparseCalls::of(self.analysed()))
    }

    pub(crate) fn reach(&self) -> &Reach {
        self.0.reach.get_or_init(|| Reach::of(self.rules()))
    }

    #[inline]
    pub(crate) fn scanners(&self) -> &Scanners {
        self.0.scanners.get_or_init(|| Box::new(Scanners::of(self.analysed())))
    }

    pub(crate) fn lexicon(&self, tokens: Tokens) -> &Lexicon {
        self.0.lexicons[tokens as usize]
            .get_or_init(|| Box::new(Lexicon::of(self.analysed(), self.scanners(), tokens)))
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
        f.debug_struct("Grammar").field("rules", &self.rules().defs.len()).finish_non_exhaustive()
    }
}

/// Grammars are equal when they have the same rules in the same order, however they came by them.
impl PartialEq for Grammar {
    fn eq(&self, other: &Self) -> bool {
        self.ptr_eq(other) || self.rules().definitions().eq(other.rules().definitions())
    }
}

impl Eq for Grammar {}

/// Text that [`Grammar::new`] reads as an equal grammar, unless it has an [`Expr::custom`].
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules().definitions().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}
