//! Infers which children a node can have, and how many of each.
//!
//! A count may be wider than the truth, and never narrower: a child that is said to be required is in every tree.

use std::collections::{BTreeMap, HashMap};

use peg_core::{Expr, ExprKind, Grammar, Rule, Shape};

/// What a view is a view of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum ViewType {
    Rule(String),
    Tree(String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Child {
    Direct(ViewType),
    /// A capture, at any depth of other captures.
    Capture(String),
    /// A child of such a capture.
    Captured(String, ViewType),
    /// A child of a capture that one of the same name hides. Culling can still bring it out.
    Buried(ViewType),
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub(crate) required: bool,
    pub(crate) many: bool,
}

const ONE: Count = Count { required: true, many: false };

pub(crate) type Children = BTreeMap<Child, Count>;

fn one_after_another(mut first: Children, second: Children) -> Children {
    for (child, count) in second {
        let both =
            |other: &mut Count| *other = Count { required: other.required || count.required, many: true };
        first.entry(child).and_modify(both).or_insert(count);
    }
    first
}

/// The children of any one of `alternatives`, if there are any.
fn any_of(alternatives: impl IntoIterator<Item = Children>) -> Option<Children> {
    // For each child: how many alternatives require it, and whether one has many.
    let (mut found, mut all) = (BTreeMap::<Child, (usize, bool)>::new(), 0);
    for children in alternatives {
        all += 1;
        for (child, count) in children {
            let (required, many) = found.entry(child).or_default();
            (*required, *many) = (*required + usize::from(count.required), *many || count.many);
        }
    }
    let counts =
        found.into_iter().map(|(child, (required, many))| (child, Count { required: required == all, many }));
    (all > 0).then(|| counts.collect())
}

fn either(first: Children, second: Children) -> Children {
    any_of([first, second]).unwrap_or_default()
}

fn optional(children: Children) -> Children {
    either(children, Children::new())
}

pub(crate) fn type_of(rule: &Rule) -> ViewType {
    rule.tree_type()
        .map_or_else(|| ViewType::Rule(rule.node_name().into()), |name| ViewType::Tree(name.into()))
}

pub(crate) struct Inference {
    rules: HashMap<String, (Rule, Expr)>,
    /// What the body of each rule gives. One that is missing has not been seen to match yet.
    bodies: HashMap<String, Children>,
    /// For each name of nodes, the rules that make such nodes, in order. The first one has the view.
    makers: HashMap<String, Vec<String>>,
}

impl Inference {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        let (mut rules, mut order) = (HashMap::new(), Vec::new());
        let mut work: Vec<(&str, bool)> = grammar.rule_names().map(|name| (name, false)).collect();
        // Each rule comes after those that it calls, so only recursion takes more rounds.
        while let Some((name, is_done)) = work.pop() {
            if is_done {
                order.push(name);
            } else if !rules.contains_key(name)
                && let Some(parts) = grammar.rule(name).zip(grammar.body(name))
            {
                rules.insert(name.to_owned(), parts);
                work.push((name, true));
                work.extend(grammar.references(name).map(|callee| (callee, false)));
            }
        }
        let mut makers = HashMap::<String, Vec<String>>::new();
        for (name, (rule, _)) in grammar.rule_names().filter_map(|name| rules.get_key_value(name)) {
            if grammar.rule_names().next() == Some(name) || !matches!(rule.shape(), Shape::Pass | Shape::Hide)
            {
                makers.entry(rule.node_name().into()).or_default().push(name.clone());
            }
        }
        let (mut this, mut changed) = (Self { rules, bodies: HashMap::new(), makers }, true);
        // Each round only widens counts, so this ends.
        while std::mem::take(&mut changed) {
            for &name in &order {
                let found = this.expr(&this.rules[name].1).into_iter().chain(this.bodies.get(name).cloned());
                if let Some(children) = found.reduce(either).filter(|new| this.bodies.get(name) != Some(new))
                {
                    this.bodies.insert(name.into(), children);
                    changed = true;
                }
            }
        }
        this
    }

    /// The children of the nodes of `rule` that stay in a tree.
    pub(crate) fn children(&self, rule: &Rule) -> Children {
        let makers = self.makers.get(rule.node_name()).into_iter().flatten().map(|name| &self.rules[name]);
        let all = makers.flat_map(|(rule, body)| {
            let alternatives =
                if let ExprKind::Choice(all) = body.kind() { all } else { std::slice::from_ref(body) };
            alternatives
                .iter()
                .filter_map(|expr| self.expr(expr).filter(|children| !is_culled(rule, expr, children)))
        });
        any_of(all).unwrap_or_default()
    }

    /// The rule whose view is that of the nodes of `rule`, if those are shown. The start rule is the root of its tree,
    /// whatever its shape.
    pub(crate) fn viewed(&self, rule: &Rule) -> Option<&Rule> {
        Some(&self.rules[self.makers.get(rule.node_name())?.first()?].0)
    }

    /// `None` if it cannot match, as far as is known.
    fn expr(&self, expr: &Expr) -> Option<Children> {
        let mut operands = expr.operands().iter().map(|operand| self.expr(operand));
        let repeated = |children: Children| one_after_another(children.clone(), children);
        match expr.kind() {
            ExprKind::Rule(name) => self.call(name),
            ExprKind::Sequence(_) => {
                operands.try_fold(Children::new(), |all, next| Some(one_after_another(all, next?)))
            }
            // An extension may fill one that is empty.
            ExprKind::Choice(all) if !all.is_empty() => any_of(operands.flatten()),
            ExprKind::Push(_) => operands.next()?,
            ExprKind::Optional(_) => Some(optional(operands.next()?.unwrap_or_default())),
            ExprKind::ZeroOrMore(_) => Some(optional(repeated(operands.next()?.unwrap_or_default()))),
            ExprKind::OneOrMore(_) => operands.next()?.map(repeated),
            ExprKind::Capture(name, _) => {
                let inside = operands.next()??.into_iter().filter_map(|(child, count)| match child {
                    Child::Direct(held) => Some((Child::Captured(name.clone(), held), count)),
                    // A search for a capture does not look inside one that it has found.
                    Child::Capture(inner) if inner == *name => None,
                    Child::Captured(inner, held) if inner == *name => {
                        Some((Child::Buried(held), Count { required: false, many: true }))
                    }
                    deeper => Some((deeper, count)),
                });
                Some(inside.chain([(Child::Capture(name.clone()), ONE)]).collect())
            }
            _ => Some(Children::new()),
        }
    }

    fn call(&self, name: &str) -> Option<Children> {
        let (rule, body) = (&self.rules[name].0, self.bodies.get(name));
        let own = Children::from([(Child::Direct(type_of(self.viewed(rule).unwrap_or(rule))), ONE)]);
        let children = match rule.shape() {
            Shape::Hide => Children::new(),
            Shape::Pass => body?.clone(),
            Shape::Cull | Shape::Collapse if rule.tree_type().is_none() => {
                let stand_ins = body.into_iter().flat_map(Children::keys).filter_map(|child| match child {
                    Child::Direct(held) | Child::Captured(_, held) | Child::Buried(held) => {
                        Some((Child::Direct(held.clone()), ONE))
                    }
                    Child::Capture(_) | Child::Error => None,
                });
                any_of(stand_ins.map(|child| Children::from([child])).chain([own]))?
            }
            _ => own,
        };
        Some(if rule.recovers() { either(children, Children::from([(Child::Error, ONE)])) } else { children })
    }
}

/// Whether a match of `alternative`, which has `children`, never leaves a node of `rule`.
fn is_culled(rule: &Rule, alternative: &Expr, children: &Children) -> bool {
    let may_be = match rule.shape() {
        Shape::Cull => matches!(alternative.kind(), ExprKind::Rule(_)),
        shape => shape == Shape::Collapse,
    };
    match children.first_key_value() {
        Some((Child::Direct(only), &ONE)) if may_be && children.len() == 1 => {
            rule.tree_type().is_none() || *only == type_of(rule)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use peg_core::{Node, ParseOptions, Parser, Syntax};
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn grammar() -> impl Strategy<Value = Grammar> {
        let atom =
            select(vec!["\"a\"", "\"b\"", "r0", "r1", "r2", "r3", "r1", "r2", "r3"]).prop_map(String::from);
        let expr = atom.prop_recursive(2, 6, 2, |inner| {
            let forms =
                select(vec!["(X Y)", "(X Y)", "(X | Y)", "(X?)", "(X*)", "(X+)", "(x:X)", "(y:X)", "(&X Y)"]);
            (forms, inner.clone(), inner).prop_map(|(form, x, y)| form.replace('X', &x).replace('Y', &y))
        });
        let shapes = select(vec!["", "", "@pass", "@hide", "@cull", "@cull", "@collapse"]);
        let others = select(vec![
            "",
            "",
            "@tree(T)",
            "@tree(T)",
            "@tree(U)",
            "@numbered",
            "@token",
            "@recover(\"b\")",
        ]);
        let rules =
            prop::collection::vec((shapes, others.clone(), others, select(vec!["\"a\"", "\"b\""])), 4);
        let extensions = prop::collection::vec((0..4, select(vec!["^=", "|="]), expr), 0..10);
        (rules, extensions).prop_map(|(rules, extensions)| {
            let rule =
                |(index, (shape, one, other, body))| format!("{shape} {one} {other} r{index} ::= {body}\n");
            let rules: String = rules.into_iter().enumerate().map(rule).collect();
            let base = Grammar::new(&format!("all ::= (r0 | r1)* {rules}")).unwrap();
            let extend = |grammar: Grammar, (rule, sign, expr)| {
                grammar.extend(&format!("r{rule} {sign} {expr}")).unwrap_or(grammar)
            };
            extensions.into_iter().fold(base, extend)
        })
    }

    fn counted(grammar: &Grammar, node: Node<'_>) -> BTreeMap<Child, usize> {
        let types = |node: Node<'_>| -> Vec<ViewType> {
            node.children()
                .filter(|it| !it.is_capture() && !it.is_error())
                .map(|it| type_of(&grammar.rule(it.name()).unwrap()))
                .collect()
        };
        let mut found: Vec<Child> = types(node).into_iter().map(Child::Direct).collect();
        for name in ["x", "y"] {
            for capture in node.captures(name) {
                found.push(Child::Capture(name.into()));
                found.extend(types(capture).into_iter().map(|held| Child::Captured(name.into(), held)));
            }
        }
        found.iter().map(|child| (child.clone(), found.iter().filter(|it| *it == child).count())).collect()
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 3000, ..Config::default() })]

        #[test]
        fn every_node_has_the_children_that_were_inferred(
            grammar in grammar(),
            texts in prop::collection::vec(prop::collection::vec(select(vec!["a", "a", "b", "b", "?"]), 0..6), 10),
        ) {
            let (inference, mut parser) = (Inference::of(&grammar), Parser::new(&grammar));
            for text in texts.iter().map(|parts| parts.concat()) {
                let (tree, _) = parser.recover(&text, ParseOptions::new());
                let mut work = vec![tree.root()];
                while let Some(node) = work.pop() {
                    work.extend(node.children());
                    let Some(rule) = grammar.rule(node.name()) else { continue };
                    let (said, found) = (inference.children(&rule), counted(&grammar, node));
                    let is_allowed = |(child, &count): (&Child, &usize)| said.get(child).is_some_and(|it| it.many || count == 1);
                    let is_met = |(child, count): (&Child, &Count)| !count.required || found.contains_key(child);
                    assert!(found.iter().all(is_allowed) && said.iter().all(is_met), "{grammar}{text:?} {node:?}\n{said:?}\n{found:?}");
                }
            }
        }
    }
}
