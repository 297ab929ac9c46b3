//! Walks a tree for the nodes of some names, and passes over all that cannot hold one.
//!
//! To find every `catchBlock`, a plain walk visits a dozen wrappers around each operand and matches each token again
//! for its children. But the kind of a record tells which rules it stands for, and the grammar tells which rules can
//! lie inside a token. So each kind is marked once, and the walk becomes a scan of the records for a marked kind.
//!
//! The scan runs backwards, and so meets a parent before its descendants. It passes over the descendants of a hit,
//! which are scanned only if the walk goes into that hit. So no record is read twice.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::kinds::{KindId, Kinds, LINK, LayerId, NodeKind, Symbol, TEXT, Under};
use super::marks::{Mark, Marks, Tag};
use super::node::Node;
use crate::rules::{Op, OpId, Ops};

pub(super) type SieveKey = SmallVec<[u8; 128]>;

/// Says which nodes a walk is after.
pub(super) trait Interest {
    /// Two interests with the same key give the same tags.
    fn key(&self) -> SieveKey;

    fn tag(&self, name: &str, symbol: Symbol) -> Option<Tag>;
}

pub(super) struct Sieve<I> {
    interest: I,
    /// A scan reads all the records of a node, so a walk that will stop early does better without.
    scans: bool,
    marks: Arc<Marks<KindId>>,
    /// The address of the kinds that `marks` are for. It changes only in an edited tree.
    kinds: usize,
    /// For a shaped tree: its address, some of its records, and the hits among those.
    scanned: (usize, Range<u32>, Vec<u32>),
}

impl<I: Interest> Sieve<I> {
    pub(super) fn new(interest: I, root: Node<'_>, scans: bool) -> Self {
        let (marks, kinds) = (marks_for(&interest, &root.tree.kinds), Arc::as_ptr(&root.tree.kinds).addr());
        Self { interest, scans, marks, kinds, scanned: Default::default() }
    }

    pub(super) fn interest(&self) -> &I {
        &self.interest
    }

    /// The first wanted node among `node` and those that it only wraps, or else a node with the same descendants.
    #[inline]
    pub(super) fn enter<'t>(&mut self, mut node: Node<'t>) -> (Node<'t>, Mark) {
        let kinds = &node.tree.kinds;
        if Arc::as_ptr(kinds).addr() != self.kinds {
            (self.marks, self.kinds) = (marks_for(&self.interest, kinds), Arc::as_ptr(kinds).addr());
        }
        if node.id.kind.part_symbol().is_some() {
            return (node, self.marks.parts.get(&node.id.kind).copied().unwrap_or_default());
        }
        node.id.kind = self.marks.stops[node.id.kind.index()];
        (node, self.marks.kinds[node.id.kind.index()])
    }

    /// Gives, last first, nodes inside `node` that between them hold all its wanted descendants. `node` was the last
    /// to be [entered](Self::enter), and is open.
    #[inline]
    pub(super) fn descend<'t>(&mut self, node: Node<'t>, mut push: impl FnMut(Node<'t>)) {
        let (tree, record) = (node.tree, node.id.record);
        match (node.kind().under, tree.records.if_plain().filter(|_| self.scans)) {
            (Under::Interior, _) => {
                let needles = &self.marks.needles;
                if needles[0] || node.translated_text().bytes().any(|byte| needles[usize::from(byte)]) {
                    node.children().rev().for_each(push);
                }
            }
            (Under::Children, Some(records)) if !tree.kinds.is_shaped => {
                let (first, hits) = (tree.records.first_descendant(record) as usize, &self.marks.hits[..]);
                let mut past = record as usize;
                while let Some(hit) = records[first..past].iter().rposition(|it| hits[it.kind().index()]) {
                    let hit = (first + hit) as u32;
                    tree.stored(hit, records[hit as usize].kind()).into_iter().for_each(&mut push);
                    past = tree.records.first_descendant(hit) as usize;
                }
            }
            // Whether a hit is shown depends on the shapes above it, so only the way to it can be skipped to.
            (Under::Children, Some(_)) if !self.has_hit_in(node) => {}
            _ => node.children().rev().for_each(push),
        }
    }

    fn has_hit_in(&mut self, node: Node<'_>) -> bool {
        let (records, (tree, range, hits)) = (&node.tree.records, &mut self.scanned);
        let (first, past) = (records.first_descendant(node.id.record), node.id.record);
        if *tree != node.identity().0 || first < range.start || range.end < past {
            let is_hit = |&index: &u32| self.marks.hits[records.get(index).kind().index()];
            (*tree, *range, *hits) = (node.identity().0, first..past, (first..past).filter(is_hit).collect());
        }
        hits.get(hits.partition_point(|&hit| hit < first)).is_some_and(|&hit| hit < past)
    }
}

fn marks_for(interest: &impl Interest, kinds: &Kinds) -> Arc<Marks<KindId>> {
    kinds.marks.get(&interest.key(), || mark(kinds, &|kind| interest.tag(kinds.name(kind), kind.symbol)))
}

fn mark(kinds: &Kinds, tag: &dyn Fn(NodeKind) -> Option<Tag>) -> Marks<KindId> {
    let ids = || (0..kinds.count()).map(KindId::new);
    let tokens = ids().filter_map(|id| kinds.get(id)).filter(|kind| kind.under == Under::Interior);
    let mut needles = [false; 256];
    let parts = mark_parts(kinds, tokens.map(|kind| kind.symbol).collect(), tag, &mut needles);

    let mut marks = Marks { kinds: Vec::new(), stops: Vec::new(), hits: Vec::new(), parts, needles };
    for id in ids() {
        let kind = kinds.get(id);
        let (tag, mut stop) = (kind.and_then(tag), id);
        let (is_open, has_hit) = match kind.map(|kind| (kind.under, kind.symbol)) {
            None | Some((Under::Kind(TEXT), ..)) => (false, false),
            Some((Under::Children | Under::Edited | Under::Kind(LINK), ..)) => (true, false),
            Some((Under::Interior, symbol)) => {
                let holds = marks.parts.get(&KindId::part(symbol)).is_some_and(|mark| mark.is_open);
                (holds, holds)
            }
            Some((Under::Kind(inner), ..)) => {
                debug_assert!(inner.index() < id.index(), "a chain is built from the inside out");
                // In a shaped tree a wrapper may hide what it wraps, so there each is entered.
                stop = if tag.is_none() && !kinds.is_shaped { marks.stops[inner.index()] } else { id };
                let below = marks.kinds[inner.index()];
                (below.is_open || below.tag.is_some(), marks.hits[inner.index()])
            }
        };
        marks.kinds.push(Mark { tag, is_open });
        marks.stops.push(stop);
        marks.hits.push(has_hit || tag.is_some());
    }
    marks
}

/// Marks `tokens` and all that can match inside them, and adds the first bytes of the wanted ones to `needles`.
fn mark_parts(
    kinds: &Kinds,
    mut work: Vec<Symbol>,
    tag: &dyn Fn(NodeKind) -> Option<Tag>,
    needles: &mut [bool; 256],
) -> HashMap<KindId, Mark> {
    let rules = kinds.grammars[LayerId::BASE.index()].rules();
    let body = |symbol: Symbol| match symbol {
        Symbol::Rule(rule) => Some(rules.def(rule).body),
        Symbol::Capture(op) => rules.ops.operands(&rules.ops.get(op)).first().copied(),
        Symbol::Error => None,
    };
    let (mut marks, mut seen) = (HashMap::<KindId, Mark>::new(), HashSet::new());
    let mut parents: HashMap<Symbol, Vec<Symbol>> = HashMap::new();
    while let Some(parent) = work.pop() {
        let mut ops = Vec::from_iter(body(parent).filter(|_| seen.insert(parent)));
        while let Some(op) = ops.pop() {
            let child = match rules.ops.get(op) {
                Op::Call(rule) => Symbol::Rule(rule),
                Op::Capture { .. } => Symbol::Capture(op),
                Op::Look { .. } => continue,
                other => {
                    ops.extend(rules.ops.operands(&other));
                    continue;
                }
            };
            parents.entry(child).or_default().push(parent);
            work.push(child);
        }
    }
    for &symbol in parents.keys() {
        if let tag @ Some(_) = tag(NodeKind { grammar: LayerId::BASE, symbol, under: Under::Interior }) {
            marks.entry(KindId::part(symbol)).or_default().tag = tag;
            body(symbol).into_iter().for_each(|body| add_first_bytes(&rules.ops, body, needles));
            work.push(symbol);
        }
    }
    while let Some(child) = work.pop() {
        for &parent in parents.get(&child).into_iter().flatten() {
            let is_open = &mut marks.entry(KindId::part(parent)).or_default().is_open;
            work.extend((!std::mem::replace(is_open, true)).then_some(parent));
        }
    }
    marks
}

/// Where `op` does not plainly start with a literal, all bytes are added. Byte 0 then also stands for no text at all.
fn add_first_bytes(ops: &Ops, op: OpId, needles: &mut [bool; 256]) {
    match ops.get(op) {
        Op::Literal(text) if let Some(&first) = ops.text(text).as_bytes().first() => {
            needles[usize::from(first)] = true
        }
        Op::Sequence(parts) if let Some(&first) = ops.list(parts).first() => {
            add_first_bytes(ops, first, needles)
        }
        Op::Choice(alternatives) => {
            ops.list(alternatives).iter().for_each(|&it| add_first_bytes(ops, it, needles))
        }
        Op::Capture { body, .. } => add_first_bytes(ops, body, needles),
        _ => needles.fill(true),
    }
}
