//! Checks the parse of a draft, and puts the matches in place of their placeholders.

use std::ops::Range;
use std::sync::Arc;

use peg_core::{Node, Tree};

use super::draft::{Draft, Hole, Segment};
use crate::code::{Assembly, Match, Origin, Parsed, Repr, Run, Unit, last_parts};
use crate::language::{Holes, Language};

/// The parse of a draft, which all runs with the same draft text share.
pub(super) struct DraftParse {
    parsed: Arc<Parsed>,
    /// Where placeholders were matched as such.
    holes: Vec<usize>,
    /// How to copy the paths to the holes, children first.
    steps: Vec<GraftStep>,
}

enum GraftStep {
    Keep(peg_core::NodeId),
    Text(Range<usize>),
    /// The next hole, with the spacing after its placeholder.
    Fill(Option<peg_core::NodeId>),
    /// The node, with this many of the last results as its parts.
    Rebuild(peg_core::NodeId, usize),
    /// The last result, under the wrappers from this one down.
    Wrap(peg_core::NodeId),
}

pub(super) enum DraftVerdict {
    Fits,
    /// The match of this segment stands inside a token, and must go in as this text.
    Inside(usize, String),
    /// A rule takes some of the match of this segment together with what stands beside it.
    Regroups(usize),
    /// The text itself holds a placeholder.
    Stray,
}

impl DraftParse {
    pub(super) fn new(tree: Tree<'static>, language: &Language) -> Self {
        let is_hole = |node: &Node<'_>| Holes::is_hole_rule(node.name());
        let holes: Vec<usize> =
            tree.indexed().into_iter().filter(is_hole).map(|node| node.span().start).collect();
        let (mut steps, mut work) = (Vec::new(), vec![Ok(tree.root())]);
        while let Some(next) = work.pop() {
            let node = match next {
                Ok(node) => node,
                Err(step) => {
                    steps.push(step);
                    continue;
                }
            };
            let span = node.span();
            if holes
                .get(holes.partition_point(|&hole| hole < span.start))
                .is_none_or(|&hole| hole >= span.end)
            {
                steps.push(GraftStep::Keep(node.id()));
            } else if let Some(hole) =
                node.children().next().filter(|child| is_hole(child) && child.span() == span)
            {
                steps.push(GraftStep::Fill(hole.children().next().map(Node::id)));
            } else {
                let (mut parts, mut at) = (Vec::new(), span.start);
                let text = |span: Range<usize>| (!span.is_empty()).then_some(Err(GraftStep::Text(span)));
                for child in node.children() {
                    parts.extend(text(at..child.span().start).into_iter().chain([Ok(child)]));
                    at = child.span().end;
                }
                parts.extend(text(at..span.end));
                work.push(Err(GraftStep::Rebuild(node.id(), parts.len())));
                work.extend(parts.into_iter().rev());
            }
        }
        let parsed = Arc::new(language.index(tree, |_| None));
        // Of a row of wrappers that are no calls, only the outermost needs a step.
        let mut short = Vec::with_capacity(steps.len());
        for step in steps {
            match (step, short.last_mut()) {
                (GraftStep::Rebuild(id, 1), Some(last)) if parsed.callee(parsed.tree.node(id)).is_none() => {
                    match last {
                        GraftStep::Wrap(outermost) => *outermost = id,
                        GraftStep::Rebuild(..) => short.push(GraftStep::Wrap(id)),
                        _ => short.push(GraftStep::Rebuild(id, 1)),
                    }
                }
                (step, _) => short.push(step),
            }
        }
        Self { parsed, holes, steps: short }
    }

    pub(super) fn judge(
        &self,
        draft: &Draft<'_>,
        segments: &[Segment<'_>],
        language: &Language,
    ) -> DraftVerdict {
        let root = self.parsed.tree.root();
        if let Some(hole) = draft.holes.iter().find(|hole| self.holes.binary_search(&hole.offset).is_err())
            && let Segment::Code(code, _) = &segments[hole.segment]
        {
            let rules: Vec<&str> = path(root, hole.offset..hole.offset + 1).map(Node::name).collect();
            return DraftVerdict::Inside(
                hole.segment,
                language.host().embed(&rules, &code.without_spacing().0),
            );
        }
        if self.holes.len() != draft.holes.len() {
            return DraftVerdict::Stray;
        }
        // One placeholder cannot be taken apart, and text may join what is beside it.
        let in_parts = draft.holes.chunk_by(|a, b| a.segment == b.segment).filter(|holes| {
            draft.spans[holes[0].segment].len()
                > draft.text[holes[0].offset..].chars().next().map_or(0, char::len_utf8)
        });
        let regrouped = in_parts
            .map(|holes| holes[0].segment)
            .find(|&segment| is_crossed(root, draft.spans[segment].clone()));
        regrouped.map_or(DraftVerdict::Fits, DraftVerdict::Regroups)
    }

    /// `results` is only room to work in.
    pub(super) fn graft(&self, holes: &[Hole<'_>], run: Run, results: &mut Vec<Match>) -> Match {
        let unit = Arc::new(Unit { parsed: self.parsed.clone(), origin: Origin::Quotation(run) });
        let node = |id: peg_core::NodeId| Match(Repr::Node(unit.clone(), id));
        debug_assert_eq!(holes.len(), self.holes.len(), "only a draft that fits is grafted");
        let mut holes = holes.iter();
        for step in &self.steps {
            let result = match step {
                GraftStep::Keep(id) => node(*id),
                GraftStep::Text(span) => Match(Repr::Text(unit.clone(), span.clone())),
                GraftStep::Fill(spacing) => {
                    let Some(Hole { code, brackets, last, .. }) = holes.next() else { break };
                    // The parts of one match stay apart where they were.
                    let spacing = spacing.map(node).filter(|spacing| *last || spacing.len() > 0);
                    let spacing = spacing.unwrap_or_else(|| code.space_if_spaced());
                    let enclosed = brackets.map(|brackets| code.enclosed(brackets));
                    enclosed.as_ref().unwrap_or(code).respaced(spacing, Assembly::Respaced)
                }
                GraftStep::Wrap(id) => {
                    results.pop().map_or_else(|| node(*id), |inner: Match| inner.under(*id))
                }
                GraftStep::Rebuild(id, count) => node(*id).with_parts(last_parts(results, *count)),
            };
            results.push(result);
        }
        results.drain(..).next_back().unwrap_or_else(|| node(self.parsed.tree.root().id()))
    }
}

/// The nodes that hold all of `span`, outermost first.
fn path(root: Node<'_>, span: Range<usize>) -> impl Iterator<Item = Node<'_>> {
    let holds = move |node: &Node<'_>| node.span().start <= span.start && span.end <= node.span().end;
    std::iter::successors(Some(root), move |node| node.children().find(&holds))
}

/// Whether a node holds a part of `span`, and a token outside it, but not all of it.
fn is_crossed(root: Node<'_>, span: Range<usize>) -> bool {
    let holder = path(root, span.clone()).last().unwrap_or(root);
    holder.children().any(|child| {
        let Range { start, end } = child.span();
        let crosses_start = start < span.start && span.start < end;
        // The last token of the span owns the spacing after it.
        let spacing_end =
            || path(child, span.end - 1..span.end).find(|node| node.is_token()).map(|token| token.span().end);
        crosses_start || (start < span.end && span.end < end && spacing_end() != Some(end))
    })
}
