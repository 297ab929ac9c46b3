//! Turns the rules of `pest` into ours.
//!
//! In `pest`, what a rule does depends on its caller: under an atomic rule it skips no white space and makes no pair.
//! Here a rule always does the same, so it gets a *variant* for each way in which it is called. The variant that a
//! parse can start with has the rule's own name. One that makes no pair and is small is written out in its callers.

use hashbrown::{HashMap, HashSet};
use pest_meta::ast::RuleType;
use pest_meta::optimizer::{OptimizedExpr, OptimizedRule};

use super::built_in::{built_in, caseless};
use super::source::{ONE_OR_MORE, PUSH_LITERAL, PestSource, TAG};
use crate::definition::{
    CharClass, EffectKind, Expr, ExprKind, GrammarDraft, GrammarError, GrammarErrorKind, Rule, Shape,
};

/// The rule that skips white space and comments. Its name makes it the spacing of a tree.
const SKIP: &str = "pest.spacing";
const SKIPPED: [&str; 2] = ["WHITESPACE", "COMMENT"];
/// An expression with no more parts than this is copied, and a larger one becomes a rule.
const MOST_COPIED: usize = 64;
/// How many variants may be written out inside each other.
const MOST_NESTED: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Atomicity {
    NonAtomic,
    Compound,
    Atomic,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant<'p> {
    name: &'p str,
    /// That of its body.
    atomicity: Atomicity,
    makes_pair: bool,
}

/// The rules of `text`, with the likeliest start rule first.
pub(crate) fn draft(text: &str) -> Result<GrammarDraft, GrammarError> {
    let source = PestSource::read(text)?;
    let rules: HashMap<&str, &OptimizedRule> = source.rules.iter().map(|rule| (&*rule.name, rule)).collect();
    let (skips, known) = (SKIPPED.iter().any(|name| rules.contains_key(name)), Default::default());
    let (wanted, work, open, added) = Default::default();
    let mut translation = Translation { source: &source, rules, skips, known, wanted, work, open, added };
    let mut order: Vec<&OptimizedRule> = source.rules.iter().collect();
    if let Some(start) = start_rule(&source.rules) {
        order[..=start].rotate_right(1);
    }
    for rule in order {
        translation.refer(translation.variant(rule, Atomicity::NonAtomic));
    }
    if skips {
        let skipped = SKIPPED.into_iter().filter(|name| source.spans.contains_key(*name));
        let skipped: Vec<Expr> = skipped.map(|name| translation.call(name, Atomicity::NonAtomic)).collect();
        let makes_pairs =
            skipped.iter().flat_map(Expr::descendants).any(|it| matches!(it.kind(), ExprKind::Rule(_)));
        let skip = Rule::new(SKIP, Expr::choice(skipped).zero_or_more()).token();
        translation.added.push(skip.with_shape(if makes_pairs { Shape::Pass } else { Shape::Hide }));
    }
    let mut draft = GrammarDraft::default();
    while let Some(&variant) = translation.work.get(draft.rules.len()) {
        draft.define(translation.define(variant));
    }
    draft.rules.append(&mut translation.added);
    match draft.rules.is_empty() {
        true => Err(GrammarError::new(GrammarErrorKind::Syntax, "the grammar has no rule", Some(0..0))),
        false => Ok(draft),
    }
}

fn references(rule: &OptimizedRule) -> Vec<&str> {
    let (mut work, mut names) = (vec![&rule.expr], Vec::new());
    while let Some(expr) = work.pop() {
        use OptimizedExpr::{Choice, Ident, NegPred, Opt, PosPred, Push, Rep, RestoreOnErr, Seq};
        match expr {
            Ident(name) => names.push(&**name),
            Seq(one, other) | Choice(one, other) => work.extend([&**one, other]),
            PosPred(body) | NegPred(body) | Opt(body) | Rep(body) | Push(body) | RestoreOnErr(body) => {
                work.push(body)
            }
            _ => {}
        }
    }
    names
}

/// `pest` has no start rule. It is taken to be the first that no other rule calls, and if possible one with `SOI` or `EOI`.
fn start_rule(rules: &[OptimizedRule]) -> Option<usize> {
    let called: HashSet<&str> =
        rules.iter().flat_map(|rule| references(rule).into_iter().filter(|&it| it != rule.name)).collect();
    (0..rules.len()).min_by_key(|&index| {
        let (name, own) = (&*rules[index].name, references(&rules[index]));
        (SKIPPED.contains(&name), called.contains(name), !own.contains(&"SOI") && !own.contains(&"EOI"))
    })
}

struct Translation<'p> {
    source: &'p PestSource,
    rules: HashMap<&'p str, &'p OptimizedRule>,
    /// The grammar has white space or comments.
    skips: bool,
    /// What each built-in rule, and each call that makes no pair, has become.
    known: HashMap<(&'p str, Atomicity), Expr>,
    /// The variants that need a rule, in order.
    wanted: HashSet<Variant<'p>>,
    work: Vec<Variant<'p>>,
    /// The variants that are being translated, outermost first.
    open: Vec<Variant<'p>>,
    /// The rules that stand for no rule of the text.
    added: Vec<Rule>,
}

impl<'p> Translation<'p> {
    fn variant(&self, rule: &'p OptimizedRule, caller: Atomicity) -> Variant<'p> {
        let is_skipped = SKIPPED.contains(&&*rule.name);
        let (atomicity, makes_pair) = match rule.ty {
            RuleType::CompoundAtomic => (Atomicity::Compound, true),
            RuleType::NonAtomic if is_skipped => (Atomicity::Atomic, false),
            RuleType::NonAtomic => (Atomicity::NonAtomic, true),
            own => (
                if is_skipped || own == RuleType::Atomic { Atomicity::Atomic } else { caller },
                own != RuleType::Silent && caller != Atomicity::Atomic,
            ),
        };
        let is_as_usual = atomicity == Atomicity::Compound && !self.skips;
        Variant {
            name: &rule.name,
            atomicity: if is_as_usual { Atomicity::NonAtomic } else { atomicity },
            makes_pair,
        }
    }

    fn name(&self, variant: Variant<'p>) -> String {
        match variant.atomicity {
            _ if variant == self.variant(self.rules[variant.name], Atomicity::NonAtomic) => {
                variant.name.into()
            }
            Atomicity::Atomic => format!("{}$atomic", variant.name),
            _ => format!("{}$compound", variant.name),
        }
    }

    fn refer(&mut self, variant: Variant<'p>) -> Expr {
        self.work.extend(self.wanted.insert(variant).then_some(variant));
        Expr::rule(self.name(variant))
    }

    fn define(&mut self, variant: Variant<'p>) -> Rule {
        let (name, body) = (self.name(variant), self.body(variant));
        let mut rule = Rule { span: self.source.spans.get(variant.name).cloned(), ..Rule::new(name, body) };
        rule.traits.token = variant.atomicity == Atomicity::Atomic
            && variant.makes_pair
            && !self.may_hold_pairs(variant.name);
        rule.traits.node_name =
            (variant.makes_pair && rule.name != variant.name).then(|| variant.name.into());
        rule.with_shape(if variant.makes_pair { Shape::Node } else { Shape::Pass })
    }

    /// Whether the atomic rule `name` leads to one that makes pairs again.
    fn may_hold_pairs(&self, name: &'p str) -> bool {
        let (mut work, mut seen) = (vec![name], HashSet::new());
        while let Some(name) = work.pop() {
            let Some(rule) = self.rules.get(name).filter(|_| seen.insert(name)) else { continue };
            if matches!(rule.ty, RuleType::CompoundAtomic | RuleType::NonAtomic) {
                return true;
            }
            work.extend(references(rule));
        }
        false
    }

    fn body(&mut self, variant: Variant<'p>) -> Expr {
        self.open.push(variant);
        let body = self.expr(&self.rules[variant.name].expr, variant.atomicity);
        self.open.pop();
        if variant.makes_pair { body } else { without_tail_call(body, &Expr::rule(self.name(variant))) }
    }

    fn call(&mut self, name: &'p str, caller: Atomicity) -> Expr {
        let Some(variant) = self.rules.get(name).map(|rule| self.variant(rule, caller)) else {
            return match name {
                "EOI" if caller == Atomicity::Atomic => Expr::not_followed_by(Expr::any()),
                "EOI" => self.added_once(Rule::new(name, Expr::not_followed_by(Expr::any()))),
                _ => self
                    .known
                    .entry((name, Atomicity::Atomic))
                    .or_insert_with(|| built_in(name).unwrap_or_else(|| Expr::rule(name)))
                    .clone(),
            };
        };
        if self.open.last() == Some(&variant) {
            // The call may yet become a loop. If it does not, this variant is not written out, and so gets its rule.
            return Expr::rule(self.name(variant));
        } else if variant.makes_pair || self.open.contains(&variant) || self.open.len() > MOST_NESTED {
            return self.refer(variant);
        } else if let Some(known) = self.known.get(&(name, variant.atomicity)) {
            return known.clone();
        }
        let body = self.body(variant);
        let is_copied = body.descendants().nth(MOST_COPIED).is_none()
            && !body.descendants().any(|it| matches!(it.kind(), ExprKind::Rule(_)));
        let expr = if is_copied { body } else { self.refer(variant) };
        self.known.entry((name, variant.atomicity)).or_insert(expr).clone()
    }

    fn expr(&mut self, expr: &'p OptimizedExpr, atomicity: Atomicity) -> Expr {
        let skip = (self.skips && atomicity == Atomicity::NonAtomic).then(|| Expr::rule(SKIP));
        let first_of = |text: &str| text.chars().next().unwrap_or_default();
        let translated = match expr {
            OptimizedExpr::Str(text) => Expr::literal(text),
            OptimizedExpr::Insens(text) if !text.contains(|c: char| c.is_ascii_alphabetic()) => {
                Expr::literal(text)
            }
            OptimizedExpr::Insens(text) if atomicity == Atomicity::Atomic => caseless(text),
            OptimizedExpr::Insens(text) => {
                let rule =
                    Rule::new(format!("^{text:?}"), caseless(text)).token().label(&format!("`{text}`"));
                self.added_once(rule.with_shape(Shape::Hide))
            }
            OptimizedExpr::Range(low, high) => Expr::class(CharClass::new([first_of(low)..=first_of(high)])),
            OptimizedExpr::Ident(name) => self.call(name, atomicity),
            &OptimizedExpr::PeekSlice(from, to) => ExprKind::from(EffectKind::PeekSlice(from, to)).into(),
            OptimizedExpr::PosPred(body) => Expr::followed_by(self.expr(body, atomicity)),
            OptimizedExpr::NegPred(body) => Expr::not_followed_by(self.expr(body, atomicity)),
            OptimizedExpr::Seq(..) => {
                let items = self.items(expr, atomicity, |it| {
                    if let OptimizedExpr::Seq(one, rest) = it { Some((one, rest)) } else { None }
                });
                Expr::sequence(
                    items
                        .into_iter()
                        .flat_map(|item| skip.clone().into_iter().chain([item]))
                        .skip(skip.iter().len()),
                )
            }
            OptimizedExpr::Choice(..) => Expr::choice(self.items(expr, atomicity, |it| {
                if let OptimizedExpr::Choice(one, rest) = it { Some((one, rest)) } else { None }
            })),
            OptimizedExpr::Opt(body) => self.expr(body, atomicity).optional(),
            OptimizedExpr::Rep(body) if skip.is_none() => self.expr(body, atomicity).zero_or_more(),
            OptimizedExpr::Rep(body) => self.one_or_more(body, atomicity, skip).optional(),
            OptimizedExpr::Skip(ends) => Expr::sequence([
                Expr::not_followed_by(Expr::choice(ends.iter().map(Expr::literal))),
                Expr::any(),
            ])
            .zero_or_more(),
            OptimizedExpr::Push(body) => match marked(body) {
                Some((ONE_OR_MORE, body)) => self.one_or_more(body, atomicity, skip),
                Some((PUSH_LITERAL, OptimizedExpr::Str(text))) => {
                    ExprKind::from(EffectKind::PushText(text.as_str().into())).into()
                }
                Some((mark, body)) if let Some(tag) = mark.strip_prefix(TAG) => {
                    match self.expr(body, atomicity) {
                        body if atomicity == Atomicity::Atomic => body,
                        body => body.capture(tag),
                    }
                }
                _ => ExprKind::Push(Box::new(self.expr(body, atomicity))).into(),
            },
            OptimizedExpr::RestoreOnErr(body) => self.expr(body, atomicity),
            #[allow(
                unreachable_patterns,
                reason = "a feature of `pest_meta` adds forms, which a marked text does not have"
            )]
            _ => Expr::choice([]),
        };
        // An error is reported at the rule that it is in.
        self.open
            .last()
            .and_then(|it| self.source.spans.get(it.name))
            .cloned()
            .into_iter()
            .fold(translated, Expr::with_span)
    }

    /// The items of a list that `split` takes apart from the front.
    fn items(&mut self, mut list: &'p OptimizedExpr, atomicity: Atomicity, split: Split) -> Vec<Expr> {
        let mut items = Vec::new();
        while let Some((item, rest)) = split(list) {
            items.push(self.expr(item, atomicity));
            list = rest;
        }
        items.push(self.expr(list, atomicity));
        items
    }

    fn one_or_more(&mut self, body: &'p OptimizedExpr, atomicity: Atomicity, skip: Option<Expr>) -> Expr {
        let mut item = self.expr(body, atomicity);
        let Some(skip) = skip else { return item.one_or_more() };
        if item.descendants().nth(MOST_COPIED).is_some() {
            item = self
                .added_once(Rule::new(format!("item${}", self.added.len()), item).with_shape(Shape::Pass));
        }
        item.separated_by(skip)
    }

    /// A reference to `rule`, which is added unless it is there.
    fn added_once(&mut self, rule: Rule) -> Expr {
        let reference = Expr::rule(&rule.name);
        if self.added.iter().all(|known| known.name != rule.name) {
            self.added.push(rule);
        }
        reference
    }
}

type Split = fn(&OptimizedExpr) -> Option<(&OptimizedExpr, &OptimizedExpr)>;

/// The mark and the operand of a [marked form](super::source).
fn marked(body: &OptimizedExpr) -> Option<(&str, &OptimizedExpr)> {
    let OptimizedExpr::Choice(mark, operand) = body else { return None };
    if let OptimizedExpr::Str(mark) = &**mark { Some((mark, operand)) } else { None }
}

/// `a (b this)?` as `a (b a)*`, which a scanner can run.
fn without_tail_call(body: Expr, this: &Expr) -> Expr {
    let parts = |expr: &Expr| {
        if let ExprKind::Sequence(parts) = expr.kind() { parts.clone() } else { vec![expr.clone()] }
    };
    let mut head = parts(&body);
    let Some(ExprKind::Optional(tail)) = head.pop().map(|last| last.kind().clone()) else { return body };
    let mut round = parts(&tail);
    if round.pop().as_ref() != Some(this) {
        return body;
    }
    round.extend(head.iter().cloned());
    Expr::sequence(head.into_iter().chain([Expr::sequence(round).zero_or_more()]))
}
