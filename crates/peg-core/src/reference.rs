//! The matcher that defines what a grammar means. It is there to test the real one against: it recurses,
//! and makes a node of every match.

use hashbrown::HashMap;
use typed_arena::Arena;

use crate::definition::EffectKind;
use crate::grammar::Grammar;
use crate::rules::{Op, OpId, RuleId};
use crate::tree::Node;

/// A tree as a list, parents first: each node's depth, name (a capture's ends in `:`), start and end.
pub type Outline = Vec<(usize, String, usize, usize)>;

/// The outline of a tree of the real matcher, unshaped.
pub fn outline(root: Node<'_>) -> Outline {
    let (mut outline, mut work) = (Outline::new(), vec![(0, root)]);
    while let Some((depth, node)) = work.pop() {
        let name = format!("{}{}", node.name(), if node.is_capture() { ":" } else { "" });
        outline.push((depth, name, node.span().start, node.span().end));
        work.extend(node.stored_children().into_iter().rev().map(|child| (depth + 1, child)));
    }
    outline
}

/// Parses all of `text` with `rule`, giving its outline or the offset of the error. `hook` is given the
/// grammar in force and the text of each match of a `@hook` rule. A `@test` holds if the captures that it sees have an
/// even number of bytes in all.
///
/// # Panics
///
/// If `rule` is not in the grammar.
pub fn parse(
    grammar: &Grammar,
    rule: &str,
    text: &str,
    hook: &dyn Fn(&Grammar, &str) -> Grammar,
) -> Result<Outline, usize> {
    let arena = Arena::new();
    let grammars = vec![grammar.clone()];
    let mut matcher = Matcher {
        arena: &arena,
        text,
        hook,
        grammars,
        answers: HashMap::new(),
        contexts: vec![ReferenceContext::default()],
        active: vec![],
        memo: HashMap::new(),
        farthest: 0,
        last_cut: 0,
        is_cut: false,
    };
    let start = MatchPoint { at: 0, grammar: 0, context: 0, seed: None, suppressed: false };
    let rule = grammar.rules().id(rule).expect("the rule is in the grammar");
    let skipped = grammar.def(rule).spacing.and_then(|spacing| matcher.call(spacing.skip_rule, start));
    match matcher.call(rule, MatchPoint { at: skipped.map_or(0, |(end, _)| end.at), ..start }) {
        Some((end, root)) if end.at == text.len() && !matcher.is_cut => {
            let (mut outline, mut work) = (Outline::new(), vec![(0, root)]);
            while let Some((depth, node)) = work.pop() {
                outline.push((depth, node.name.clone(), node.start, node.end));
                work.extend(node.children.iter().rev().map(|&child| (depth + 1, child)));
            }
            Ok(outline)
        }
        _ => Err(matcher.farthest),
    }
}

struct ReferenceNode<'a> {
    name: String,
    start: usize,
    end: usize,
    children: Vec<&'a ReferenceNode<'a>>,
}

#[derive(Clone, Default, PartialEq)]
struct ReferenceContext {
    stack: Vec<String>,
    /// For each rule in progress that looks at its captures, their names and texts.
    captures: Vec<Vec<(String, String)>>,
}

#[derive(Clone, Copy)]
struct MatchPoint<'a> {
    at: usize,
    grammar: usize,
    context: usize,
    /// While a left-recursive rule grows, nothing matches until it is called and gives its match so far.
    seed: Option<(RuleId, &'a ReferenceNode<'a>)>,
    /// Inside a token or a lookahead.
    suppressed: bool,
}

impl MatchPoint<'_> {
    fn start(self) -> usize {
        self.seed.map_or(self.at, |(_, seed)| seed.start)
    }
}

type Called<'a> = Option<(MatchPoint<'a>, &'a ReferenceNode<'a>)>;

struct Matcher<'a> {
    arena: &'a Arena<ReferenceNode<'a>>,
    text: &'a str,
    hook: &'a dyn Fn(&Grammar, &str) -> Grammar,
    grammars: Vec<Grammar>,
    /// The grammar that the hook gave for a grammar and a match.
    answers: HashMap<(usize, RuleId, usize, usize), usize>,
    /// The left-recursive rules in progress, with where they began.
    active: Vec<(RuleId, usize)>,
    contexts: Vec<ReferenceContext>,
    memo: HashMap<(RuleId, usize, usize, usize, bool), Called<'a>>,
    farthest: usize,
    /// The place of the last cut, and whether something that began before it has failed.
    last_cut: usize,
    is_cut: bool,
}

impl<'a> Matcher<'a> {
    fn call(&mut self, rule: RuleId, from: MatchPoint<'a>) -> Called<'a> {
        let cycle = |rule: RuleId| self.grammars[from.grammar].facts().cycle(rule);
        let here = || self.active.iter().rev().take_while(|&&(_, start)| start == from.start());
        match from.seed {
            Some((wanted, seed)) if wanted == rule => return Some((MatchPoint { seed: None, ..from }, seed)),
            Some((wanted, _)) if cycle(wanted) != cycle(rule) => return None,
            _ if here().any(|&(other, _)| other == rule) => return None,
            _ if here().any(|&(other, _)| cycle(other) == cycle(rule)) => return self.rule(rule, from),
            _ => {}
        }
        let key = (rule, from.at, from.grammar, from.context, from.suppressed);
        if !self.memo.contains_key(&key) {
            let called = self.rule(rule, from);
            self.memo.insert(key, called);
        }
        self.memo[&key]
    }

    fn rule(&mut self, rule: RuleId, from: MatchPoint<'a>) -> Called<'a> {
        let grammar = self.grammars[from.grammar].clone();
        let (traits, grows) = (&grammar.def(rule).traits, grammar.facts().cycle(rule).is_some());
        self.active.extend(grows.then_some((rule, from.start())));
        let mut best = self.body(rule, MatchPoint { suppressed: from.suppressed || traits.token, ..from });
        while grows && let Some((end, seed)) = best {
            match self.body(rule, MatchPoint { seed: Some((rule, seed)), ..end }) {
                Some(grown) if grown.0.at > end.at => best = Some(grown),
                _ => break,
            }
        }
        self.active.pop_if(|_| grows);
        let (mut end, node) = best?;
        if traits.scope {
            end.grammar = from.grammar;
        }
        if traits.hook {
            let matched = &self.text[node.start..node.end];
            end.grammar =
                *self.answers.entry((end.grammar, rule, node.start, node.end)).or_insert_with(|| {
                    let next = (self.hook)(&self.grammars[end.grammar], matched);
                    self.grammars.iter().position(|known| known.ptr_eq(&next)).unwrap_or_else(|| {
                        self.grammars.push(next);
                        self.grammars.len() - 1
                    })
                });
        }
        Some((self.reach(end.at, MatchPoint { suppressed: from.suppressed, ..end }), node))
    }

    fn body(&mut self, rule: RuleId, from: MatchPoint<'a>) -> Called<'a> {
        let grammar = self.grammars[from.grammar].clone();
        self.node(grammar.def(rule).node_name().to_string(), grammar.def(rule).body, from)
    }

    fn node(&mut self, name: String, body: OpId, from: MatchPoint<'a>) -> Called<'a> {
        let mut children = Vec::new();
        let end = self.op(body, from, &mut children)?;
        Some((end, self.arena.alloc(ReferenceNode { name, start: from.start(), end: end.at, children })))
    }

    fn reach(&mut self, at: usize, place: MatchPoint<'a>) -> MatchPoint<'a> {
        self.farthest = self.farthest.max(if place.suppressed || self.is_cut { 0 } else { at });
        MatchPoint { at, ..place }
    }

    /// Runs `effect`, whose operand began at `start`.
    fn effect(&mut self, effect: &EffectKind, start: usize, from: MatchPoint<'a>) -> Option<MatchPoint<'a>> {
        let (mut new, operand) = (self.contexts[from.context].clone(), self.text[start..from.at].to_owned());
        let (ReferenceContext { stack, captures }, mut expected) = (&mut new, String::new());
        match effect {
            EffectKind::Push => stack.push(operand),
            EffectKind::PushText(text) => stack.push(text.to_string()),
            EffectKind::Peek => expected.clone_from(stack.last()?),
            EffectKind::Pop => expected = stack.pop()?,
            EffectKind::Drop => _ = stack.pop()?,
            EffectKind::PeekAll => expected.extend(stack.iter().rev().cloned()),
            EffectKind::PopAll => expected.extend(stack.drain(..).rev()),
            &EffectKind::PeekSlice(first, past) => {
                expected = stack[EffectKind::slice(first, past, stack.len())?].concat()
            }
            EffectKind::Start => (from.at == 0).then_some(())?,
            EffectKind::Same(name) => {
                expected.clone_from(&captures.last()?.iter().rfind(|it| it.0 == **name)?.1)
            }
            EffectKind::Test(_) => {
                captures.last()?.iter().map(|it| it.1.len()).sum::<usize>().is_multiple_of(2).then_some(())?
            }
            EffectKind::Open => captures.push(Vec::new()),
            EffectKind::Close => _ = captures.pop(),
            EffectKind::Bind(name) => captures.last_mut()?.push((name.to_string(), operand)),
        }
        let context = self.contexts.iter().position(|known| *known == new).unwrap_or_else(|| {
            self.contexts.push(new);
            self.contexts.len() - 1
        });
        self.text[from.at..]
            .starts_with(&expected)
            .then(|| self.reach(from.at + expected.len(), MatchPoint { context, ..from }))
    }

    fn op(
        &mut self,
        op: OpId,
        from: MatchPoint<'a>,
        nodes: &mut Vec<&'a ReferenceNode<'a>>,
    ) -> Option<MatchPoint<'a>> {
        let (grammar, kept, free) = (self.grammars[from.grammar].clone(), nodes.len(), from.seed.is_none());
        let ops = grammar.ops();
        let mut keep = |(end, node): (MatchPoint<'a>, &'a ReferenceNode<'a>)| {
            nodes.push(node);
            end
        };
        let end = match ops.get(op) {
            _ if self.is_cut => None,
            Op::Call(rule) => self.call(rule, from).map(&mut keep),
            Op::Capture { name, body, .. } => {
                self.node(format!("{}:", ops.text(name)), body, from).map(&mut keep)
            }
            Op::Choice(alternatives) => {
                ops.list(alternatives).iter().find_map(|&op| self.op(op, from, nodes))
            }
            Op::Sequence(parts) => {
                ops.list(parts).iter().try_fold(from, |from, &op| self.op(op, from, nodes))
            }
            Op::Optional(body) => self.op(body, from, nodes).or(Some(from)),
            Op::Loop { body, at_least_once } => {
                std::iter::successors(Some(from), |&from| self.op(body, from, nodes))
                    .skip(at_least_once.into())
                    .last()
            }
            _ if !free => None,
            Op::Literal(text) => {
                let text = ops.text(text);
                self.text[from.at..].starts_with(text).then(|| self.reach(from.at + text.len(), from))
            }
            Op::Class(class) => ops.class(class).step(self.text, from.at).map(|at| self.reach(at, from)),
            Op::Custom(custom) => ops.custom(custom).step(self.text, from.at).map(|at| self.reach(at, from)),
            Op::Effect { effect, body } => {
                let end = body.map_or(Some(from), |body| self.op(body, from, nodes));
                end.and_then(|end| self.effect(ops.effect(effect), from.at, end))
            }
            Op::Cut => {
                if !from.suppressed && self.grammars[0].rules().has_cuts {
                    self.last_cut = from.at;
                }
                Some(from)
            }
            Op::Look { body, negated } => {
                let matched =
                    self.op(body, MatchPoint { suppressed: true, ..from }, &mut Vec::new()).is_some();
                (matched != negated).then_some(from)
            }
        };
        let end = end.filter(|end| end.seed.is_none());
        self.is_cut |= end.is_none() && from.at < self.last_cut;
        nodes.truncate(if end.is_some() { nodes.len() } else { kept });
        end
    }
}
