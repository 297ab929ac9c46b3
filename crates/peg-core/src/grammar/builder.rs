//! Collects rules and alternatives, then lowers them onto a copy of the base grammar.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::GrammarErrorKind::{DuplicateRule, NotALevel, TooLarge, UnknownRule};
use super::analysis::Culprit;
use super::{
    Expr, ExprKind, Facts, Fixity, Grammar, GrammarError, Level, MAX_EXPR_DEPTH, Op, OpId, Rule, RuleDef,
    RuleId, Rules, Shared,
};

type Span = Option<Range<usize>>;

/// Builds a grammar, or an extension of one. Rules may refer to each other in any order.
///
/// ```
/// use peg_core::{CharClass, Expr, Fixity, Grammar, Parser, Rule};
///
/// let sums = Grammar::builder()
///     .rule(Rule::level("sum", Fixity::Left, "number", Expr::literal("+")))
///     .rule(Rule::new("number", Expr::class(CharClass::new(['0'..='9'])).one_or_more()))
///     .build()?;
/// let products = sums.to_builder().level_above("sum", "product", Fixity::Left, Expr::literal("*")).build()?;
/// assert!(Parser::new(&sums).parse("1+2*3").is_err());
/// assert!(Parser::new(&products).parse("1+2*3").is_ok());
/// # Ok::<(), peg_core::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct GrammarBuilder {
    base: Option<Grammar>,
    rules: Vec<Rule>,
    changes: Vec<(Expr, Change)>,
}

/// What happens to the rule that the expression beside it names.
#[derive(Clone, Debug)]
pub(crate) enum Change {
    First(Expr),
    Last(Expr),
    Before(Expr, Vec<String>),
    Exclude(Expr),
    Clear,
    Operator(Expr),
    Above(String),
    Below(String),
}

impl GrammarBuilder {
    pub(super) fn new(base: Option<Grammar>) -> Self {
        Self { base, rules: Vec::new(), changes: Vec::new() }
    }

    /// Defines a rule. The first rule of a grammar is its start rule.
    pub fn rule(mut self, rule: Rule) -> Self {
        self.rules.push(rule);
        self
    }

    /// `rule ^= alternative`: tries `alternative` before the others of `rule`.
    pub fn prepend(self, rule: &str, alternative: Expr) -> Self {
        self.prepend_to(Expr::rule(rule), alternative)
    }

    /// `rule |= alternative`: tries `alternative` after the others of `rule`.
    pub fn append(self, rule: &str, alternative: Expr) -> Self {
        self.append_to(Expr::rule(rule), alternative)
    }

    /// Tries `alternative` before the first alternative of `rule` that starts with one of the rules `later`, or
    /// with a lookahead for one; if there is none, last.
    pub fn insert(self, rule: &str, alternative: Expr, later: Vec<String>) -> Self {
        self.change(Expr::rule(rule), Change::Before(alternative, later))
    }

    /// Makes `rule`, which must not be left-recursive, fail wherever `expr` matches.
    pub fn exclude(self, rule: &str, expr: Expr) -> Self {
        self.change(Expr::rule(rule), Change::Exclude(expr))
    }

    /// Takes all the alternatives of `rule` away, so that it never matches.
    pub fn clear(self, rule: &str) -> Self {
        self.change(Expr::rule(rule), Change::Clear)
    }

    pub(crate) fn prepend_to(self, rule: Expr, alternative: Expr) -> Self {
        self.change(rule, Change::First(alternative))
    }

    pub(crate) fn append_to(self, rule: Expr, alternative: Expr) -> Self {
        self.change(rule, Change::Last(alternative))
    }

    /// Adds an operator to the precedence level `level`. It is tried before those already there.
    pub fn operator(self, level: &str, operator: Expr) -> Self {
        self.change(Expr::rule(level), Change::Operator(operator))
    }

    /// Defines the precedence level `name`, which binds just tighter than `level`.
    pub fn level_above(self, level: &str, name: &str, fixity: Fixity, operators: Expr) -> Self {
        self.rule(Rule::level(name, fixity, level, operators))
            .change(Expr::rule(level), Change::Above(name.into()))
    }

    /// Defines the precedence level `name`, which binds just looser than `level`. The levels that had
    /// `level` as their operand get `name` in its place; other rules keep referring to `level`.
    pub fn level_below(self, level: &str, name: &str, fixity: Fixity, operators: Expr) -> Self {
        self.rule(Rule::level(name, fixity, level, operators))
            .change(Expr::rule(level), Change::Below(name.into()))
    }

    fn change(mut self, rule: Expr, change: Change) -> Self {
        self.changes.push((rule, change));
        self
    }

    /// Checks the rules and gives the grammar.
    pub fn build(self) -> Result<Grammar, GrammarError> {
        let base = self.base.as_ref().map(|base| &*base.0);
        let mut lowering = Lowering::onto(base.map(|base| base.rules.clone()).unwrap_or_default());
        let declared = self.rules.iter().map(|rule| lowering.declare(rule)).collect::<Result<Vec<_>, _>>()?;
        for (id, rule) in declared.into_iter().zip(&self.rules) {
            lowering.define(id, rule)?;
        }
        for (rule, change) in &self.changes {
            lowering.apply(rule, change)?;
        }
        lowering.assemble_bodies();

        let facts = Facts::of(&lowering.rules, base.map(|base| &base.facts)).map_err(|fault| {
            // A fault that an extension causes in an older rule is reported at the extension.
            let own = match fault.culprit {
                Culprit::Op(op) => lowering.span_of(op),
                Culprit::Rule(rule) => {
                    let name = &*lowering.rules.def(rule).name;
                    self.rules.iter().find(|rule| rule.name == name).and_then(|rule| rule.span.clone())
                }
            };
            let span = own
                .or_else(|| self.changes.iter().find_map(|(rule, _)| rule.span()))
                .or_else(|| self.rules.iter().find_map(|rule| rule.span.clone()));
            GrammarError::new(fault.kind, fault.message, span)
        })?;
        let mut lineage = base.map(|base| base.lineage.clone()).unwrap_or_default();
        lineage.push(Arc::new(()));
        let rules = lowering.rules;
        Ok(Grammar(Arc::new(Shared {
            rules,
            facts,
            lineage,
            reach: OnceLock::new(),
            lexicon: OnceLock::new(),
        })))
    }
}

struct Lowering {
    rules: Rules,
    /// The places of the new calls and loops, which are the ops that analysis can fault.
    spans: Vec<(OpId, Range<usize>)>,
    touched: Vec<RuleId>,
}

impl Lowering {
    fn onto(rules: Rules) -> Self {
        Self { rules, spans: Vec::new(), touched: Vec::new() }
    }

    fn span_of(&self, op: OpId) -> Span {
        self.spans.iter().find(|(id, _)| *id == op).map(|(_, span)| span.clone())
    }

    fn declare(&mut self, rule: &Rule) -> Result<RuleId, GrammarError> {
        let (name, id) = (Arc::<str>::from(&*rule.name), self.rules.defs.len() as RuleId);
        if self.rules.ids.insert(name.clone(), id).is_some() {
            let message = format!("rule `{name}` is already defined; `|=` adds an alternative to it");
            return Err(GrammarError::new(DuplicateRule(rule.name.clone()), message, rule.span.clone()));
        }
        let traits = rule.traits.clone();
        let def = RuleDef {
            name,
            traits,
            body: 0,
            before: Vec::new(),
            level: None,
            after: Vec::new(),
            exclusions: Vec::new(),
        };
        self.rules.defs.push(Arc::new(def));
        Ok(id)
    }

    fn define(&mut self, id: RuleId, rule: &Rule) -> Result<(), GrammarError> {
        let alternatives = self.alternatives(&rule.body)?;
        match &rule.level {
            None => self.edit(id).after = alternatives,
            Some((fixity, operand)) => {
                let operand = self.resolve(operand)?;
                self.edit(id).level = Some(Level { fixity: *fixity, operand, operators: alternatives });
            }
        }
        Ok(())
    }

    fn apply(&mut self, target: &Expr, change: &Change) -> Result<(), GrammarError> {
        let id = self.resolve(target)?;
        match change {
            Change::First(expr) => {
                let alternatives = self.alternatives(expr)?;
                self.edit(id).before.splice(0..0, alternatives);
            }
            Change::Last(expr) => {
                let alternatives = self.alternatives(expr)?;
                self.edit(id).after.extend(alternatives);
            }
            Change::Before(expr, later) => {
                let (alternatives, def) = (self.alternatives(expr)?, self.rules.def(id));
                let is_later = |&op: &OpId| {
                    self.first_call(op)
                        .is_some_and(|rule| later.iter().any(|it| **it == *self.rules.def(rule).name))
                };
                let (early, late) =
                    (def.before.iter().position(is_later), def.after.iter().position(is_later));
                let RuleDef { before, after, .. } = self.edit(id);
                let at = early.or(late).unwrap_or(after.len());
                if early.is_some() { before } else { after }.splice(at..at, alternatives);
            }
            Change::Exclude(expr) => {
                let exclusion = self.lower(expr, 0)?;
                self.edit(id).exclusions.push(exclusion);
            }
            Change::Clear => {
                let def = self.edit(id);
                (def.before, def.level, def.after) = Default::default();
            }
            Change::Operator(expr) => {
                let operators = self.alternatives(expr)?;
                self.level(id)?.operators.splice(0..0, operators);
            }
            Change::Above(name) => {
                let new = self.rules.ids[name.as_str()];
                self.level(new)?.operand = std::mem::replace(&mut self.level(id)?.operand, new);
            }
            Change::Below(name) => self.insert_below(id, self.rules.ids[name.as_str()])?,
        }
        Ok(())
    }

    fn first_call(&self, op: OpId) -> Option<RuleId> {
        match self.rules.ops.get(op) {
            Op::Call(rule) => Some(rule),
            Op::Sequence(parts) => self.first_call(*self.rules.ops.list(parts).first()?),
            Op::Look { body, negated: false } => self.first_call(body),
            _ => None,
        }
    }

    fn insert_below(&mut self, level: RuleId, new: RuleId) -> Result<(), GrammarError> {
        self.level(level)?;
        // Levels declared after `new` also name `level` for now, and find their own place in their turn.
        for looser in 0..new {
            if self.rules.def(looser).level.as_ref().is_some_and(|looser| looser.operand == level) {
                self.level(looser)?.operand = new;
            }
        }
        Ok(())
    }

    fn edit(&mut self, rule: RuleId) -> &mut RuleDef {
        self.touched.push(rule);
        Arc::make_mut(&mut self.rules.defs[rule as usize])
    }

    fn level(&mut self, rule: RuleId) -> Result<&mut Level, GrammarError> {
        let RuleDef { name, level, .. } = self.edit(rule);
        level.as_mut().ok_or_else(|| {
            GrammarError::new(
                NotALevel(name.to_string()),
                format!("`{name}` is not a precedence level"),
                None,
            )
        })
    }

    fn resolve(&self, reference: &Expr) -> Result<RuleId, GrammarError> {
        let name = if let ExprKind::Rule(name) = reference.kind() { name.as_str() } else { "" };
        let unknown =
            || GrammarError::new(UnknownRule(name.into()), self.rules.unknown(name), reference.span());
        self.rules.id(name).ok_or_else(unknown)
    }

    fn alternatives(&mut self, expr: &Expr) -> Result<Vec<OpId>, GrammarError> {
        match expr.kind() {
            ExprKind::Choice(alternatives) => alternatives.iter().map(|expr| self.lower(expr, 0)).collect(),
            _ => Ok(vec![self.lower(expr, 0)?]),
        }
    }

    fn lower(&mut self, expr: &Expr, depth: usize) -> Result<OpId, GrammarError> {
        if depth > MAX_EXPR_DEPTH {
            let message = format!("this expression is nested more than {MAX_EXPR_DEPTH} deep");
            return Err(GrammarError::new(TooLarge, message, expr.span()));
        }
        let mut inner = |expr: &Expr| self.lower(expr, depth + 1);
        let op = match expr.kind() {
            ExprKind::Literal(text) | ExprKind::BareLiteral(text) => {
                Op::Literal(self.rules.ops.add_text(text))
            }
            ExprKind::Class(class) => Op::Class(self.rules.ops.add_class(class.clone())),
            ExprKind::Rule(_) => Op::Call(self.resolve(expr)?),
            ExprKind::Sequence(items) | ExprKind::Choice(items) => {
                let items = items.iter().map(inner).collect::<Result<SmallVec<[OpId; 8]>, _>>()?;
                let kind = if matches!(expr.kind(), ExprKind::Choice(_)) { Op::Choice } else { Op::Sequence };
                return Ok(self.rules.ops.push_list(&items, kind));
            }
            ExprKind::Optional(body) => Op::Optional(inner(body)?),
            ExprKind::ZeroOrMore(body) => Op::Loop { body: inner(body)?, at_least_once: false },
            ExprKind::OneOrMore(body) => Op::Loop { body: inner(body)?, at_least_once: true },
            ExprKind::FollowedBy(body) => Op::Look { body: inner(body)?, negated: false },
            ExprKind::NotFollowedBy(body) => Op::Look { body: inner(body)?, negated: true },
            ExprKind::Capture(name, body) => {
                Op::Capture { body: inner(body)?, name: self.rules.ops.add_text(name) }
            }
        };
        let id = self.rules.ops.push(op);
        if let (Op::Call(_) | Op::Loop { .. }, Some(span)) = (op, expr.span()) {
            self.spans.push((id, span));
        }
        Ok(id)
    }

    fn assemble_bodies(&mut self) {
        self.touched.sort_unstable();
        self.touched.dedup();
        for rule in std::mem::take(&mut self.touched) {
            let def = self.rules.defs[rule as usize].clone();
            let forms = def.level.as_ref().map(|level| self.level_forms(rule, level)).unwrap_or_default();
            let body = self.rules.ops.push_list(&[&def.before[..], &forms, &def.after].concat(), Op::Choice);
            let body = def.exclusions.iter().fold(body, |body, &exclusion| self.excluding(body, exclusion));
            drop(def);
            Arc::make_mut(&mut self.rules.defs[rule as usize]).body = body;
        }
    }

    /// `!"<-" "<" x` becomes `"<" !"-" x`, so that a token stays one with a fixed text.
    fn excluding(&mut self, body: OpId, mut exclusion: OpId) -> OpId {
        let ops = &mut self.rules.ops;
        let mut parts =
            if let Op::Sequence(parts) = ops.get(body) { ops.list(parts).to_vec() } else { vec![body] };
        let mut at = 0;
        if let (Some(Op::Literal(own)), Op::Literal(longer)) =
            (parts.first().map(|&op| ops.get(op)), ops.get(exclusion))
            && let Some(rest) = ops.text(longer).strip_prefix(ops.text(own)).map(String::from)
        {
            let rest = ops.add_text(&rest);
            (at, exclusion) = (1, ops.push(Op::Literal(rest)));
        }
        parts.insert(at, ops.push(Op::Look { body: exclusion, negated: true }));
        ops.push_list(&parts, Op::Sequence)
    }

    /// The alternatives that a precedence level stands for.
    fn level_forms(&mut self, rule: RuleId, level: &Level) -> Vec<OpId> {
        let ops = &mut self.rules.ops;
        let (this, operand) = (ops.push(Op::Call(rule)), ops.push(Op::Call(level.operand)));
        let operator = ops.push_list(&level.operators, Op::Choice);
        let mut operand_then = |right: OpId| {
            let rest = ops.push_list(&[operator, right], Op::Sequence);
            let rest = ops.push(Op::Optional(rest));
            vec![ops.push_list(&[operand, rest], Op::Sequence)]
        };
        match level.fixity {
            Fixity::Right => operand_then(this),
            Fixity::None => operand_then(operand),
            Fixity::Left => vec![ops.push_list(&[this, operator, operand], Op::Sequence), operand],
            Fixity::Prefix => vec![ops.push_list(&[operator, this], Op::Sequence), operand],
            Fixity::Postfix => vec![ops.push_list(&[this, operator], Op::Sequence), operand],
        }
    }
}
