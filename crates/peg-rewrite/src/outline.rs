//! A tree as a row of *atoms*, and the *pieces* that they form.
//!
//! An atom is a token without its spacing, or else a word or a sign of text that no token matched. A piece is a stretch
//! of atoms that is a node, or that the language's customs treat as one. Patterns are compared with atoms, so it does
//! not matter under which rules a grammar stores the same code in different places. That a match and each of its
//! captures must be a piece is what makes the comparison structural.

use std::ops::Range;

use peg_core::Node;

use crate::customs::{ChainRole, Customs};
use crate::template::is_word;

#[derive(Clone)]
pub(crate) struct CodePiece<'t> {
    /// Its atoms, of which there is at least one.
    pub(crate) atoms: Range<usize>,
    pub(crate) rule: &'t str,
    /// Its node, or the node that it is the start of.
    pub(crate) node: Node<'t>,
}

/// A node with several parts, and the atoms at which those begin and end.
pub(crate) struct Family<'t> {
    pub(crate) rule: &'t str,
    /// It rises, from the node's first atom to just past its last.
    pub(crate) bounds: Vec<usize>,
}

pub(crate) struct CodeOutline<'t> {
    pub(crate) text: &'t str,
    pub(crate) atoms: Vec<Range<usize>>,
    /// By their first atom, then the longest first, then the outermost first.
    pub(crate) pieces: Vec<CodePiece<'t>>,
    families: Vec<Family<'t>>,
    /// For each atom but the first, the family in which a part ends before it and the next begins. There is only one.
    joints: Vec<usize>,
}

/// A node whose children are being read.
struct OpenNode<'t> {
    node: Node<'t>,
    /// The height of the stack of unread nodes below its children.
    height: usize,
    /// How far its text has been read.
    read: usize,
    /// The first atom of the chain that it is in.
    chain: Option<usize>,
    /// Where its first atom, and its parts so far, are in their lists.
    first: usize,
    parts: usize,
}

impl<'t> CodeOutline<'t> {
    pub(crate) fn of(root: Node<'t>, customs: &dyn Customs) -> Self {
        let (atoms, pieces, families, joints) = Default::default();
        let mut outline = Self { text: root.tree().text(), atoms, pieces, families, joints };
        let (mut unread, mut open) = (vec![root], Vec::<OpenNode<'t>>::new());
        // The parts of the open nodes, each as its rule and the atom after it. Plain text has no rule.
        let mut parts: Vec<(&'t str, usize)> = Vec::new();
        loop {
            while let Some(done) = open.pop_if(|it| it.height == unread.len()) {
                outline.add_text(done.read..done.node.span().end, &mut parts);
                outline.close(&done, &mut parts, customs);
            }
            let Some(node) = unread.pop() else { break };
            let (span, mut chain) = (node.span(), None);
            if let Some(parent) = open.last_mut() {
                outline.add_text(std::mem::replace(&mut parent.read, span.end)..span.start, &mut parts);
                chain = parent.chain;
            }
            let first = outline.atoms.len();
            chain = match customs.chain_role(node.name()) {
                _ if node.is_capture() => chain,
                ChainRole::Start => Some(first),
                ChainRole::Part => chain,
                ChainRole::Joint(rule) => {
                    let start = chain.filter(|&start| start < first);
                    outline.pieces.extend(start.map(|start| CodePiece { atoms: start..first, rule, node }));
                    None
                }
                ChainRole::Other => None,
            };
            let mut entered =
                OpenNode { node, height: unread.len(), read: span.start, chain, first, parts: parts.len() };
            if node.is_token() || node.name().ends_with("spacing") && node.trimmed_span().is_empty() {
                outline.atoms.extend(
                    Some(node.trimmed_span()).filter(|own| !outline.text[own.clone()].trim().is_empty()),
                );
                entered.read = span.end;
            } else {
                customs.push_children(node, &mut unread);
            }
            open.push(entered);
        }
        // Nodes were closed from the inside out, and the sort is stable.
        outline.pieces.reverse();
        outline.pieces.sort_by_key(|piece| (piece.atoms.start, std::cmp::Reverse(piece.atoms.end)));
        outline
    }

    fn add_text(&mut self, span: Range<usize>, parts: &mut Vec<(&'t str, usize)>) {
        let mut rest = self.text[span.clone()].trim_start();
        while let Some(first) = rest.chars().next() {
            let start = span.end - rest.len();
            let len = first.len_utf8().max(rest.len() - rest.trim_start_matches(is_word).len());
            self.atoms.push(start..start + len);
            parts.push(("", self.atoms.len()));
            rest = rest[len..].trim_start();
        }
    }

    /// Takes the parts of `done` off `parts`, and puts `done` there as a part of its parent.
    fn close(&mut self, done: &OpenNode<'t>, parts: &mut Vec<(&'t str, usize)>, customs: &dyn Customs) {
        let (node, rule, past) = (done.node, done.node.name(), self.atoms.len());
        let own = &parts[done.parts..];
        if own.len() > 1 {
            let children: Vec<&str> = own.iter().map(|&(rule, _)| rule).collect();
            self.joints.resize(past, 0);
            for (index, &(_, end)) in own[..own.len() - 1].iter().enumerate() {
                self.joints[end] = self.families.len();
                let start = customs.start_of(rule, &children, index + 1).filter(|_| !children[0].is_empty());
                self.pieces.extend(start.map(|rule| CodePiece { atoms: done.first..end, rule, node }));
            }
            let bounds = [done.first].into_iter().chain(own.iter().map(|&(_, end)| end)).collect();
            self.families.push(Family { rule, bounds });
        }
        // A capture is known by what it holds.
        let shown = if let ([(only, _)], true) = (own, node.is_capture()) { only } else { rule };
        parts.truncate(done.parts);
        if done.first < past {
            parts.push((shown, past));
            self.pieces.push(CodePiece { atoms: done.first..past, rule, node });
        }
    }

    pub(crate) fn atom(&self, index: usize) -> &'t str {
        &self.text[self.atoms[index].clone()]
    }

    /// The bytes of some atoms. For none, it is the place before the next.
    pub(crate) fn span(&self, atoms: Range<usize>) -> Range<usize> {
        let start =
            self.atoms.get(atoms.start).map_or_else(|| self.atoms[atoms.start - 1].end, |first| first.start);
        start..if atoms.is_empty() { start } else { self.atoms[atoms.end - 1].end }
    }

    /// The atoms that make up exactly the bytes `span`.
    pub(crate) fn atoms_of(&self, span: Range<usize>) -> Option<Range<usize>> {
        let first = self.atoms.binary_search_by_key(&span.start, |atom| atom.start).ok()?;
        let last = self.atoms.binary_search_by_key(&span.end, |atom| atom.end).ok()?;
        (first <= last).then_some(first..last + 1)
    }

    /// Whether `span` is a part of one atom, or lies in a comment.
    pub(crate) fn is_inside_atom(&self, span: Range<usize>) -> bool {
        let next = self.atoms.get(self.atoms.partition_point(|atom| atom.end <= span.start));
        next.is_none_or(|atom| span.end <= atom.start || atom.start < span.start && span.end < atom.end)
    }

    /// The pieces that begin where `atoms` do and end no later, the longest first.
    pub(crate) fn pieces_from(&self, atoms: Range<usize>) -> impl Iterator<Item = &CodePiece<'t>> + Clone {
        let is_before = |it: &CodePiece<'t>| {
            it.atoms.start < atoms.start || it.atoms.start == atoms.start && it.atoms.end > atoms.end
        };
        let later = &self.pieces[self.pieces.partition_point(is_before)..];
        later.iter().take_while(move |piece| piece.atoms.start == atoms.start)
    }

    /// The pieces that are exactly `atoms`, the outermost first.
    pub(crate) fn pieces_of(&self, atoms: Range<usize>) -> impl Iterator<Item = &CodePiece<'t>> + Clone {
        self.pieces_from(atoms.clone()).take_while(move |piece| piece.atoms == atoms)
    }

    /// The node in which one part ends before the atom `index` and the next begins.
    pub(crate) fn family_at(&self, index: usize) -> Option<&Family<'t>> {
        (0 < index && index < self.atoms.len()).then(|| &self.families[self.joints[index]])
    }

    /// The nodes that have a part which begins with the atom `index`, each with the ends of its parts from there on.
    pub(crate) fn runs_from(&self, index: usize, past: usize) -> impl Iterator<Item = (&'t str, &[usize])> {
        // A node that begins there has the end of its first part, which is a piece, as a joint.
        let mut ends: Vec<usize> =
            self.pieces_from(index..past).map(|piece| piece.atoms.end).chain([index + 1]).collect();
        ends.dedup();
        let beginning =
            ends.into_iter().filter_map(|end| self.family_at(end).filter(|it| it.bounds[1] == end));
        let all = self.family_at(index).into_iter().chain(beginning.filter(move |it| it.bounds[0] == index));
        all.map(move |it| (it.rule, &it.bounds[it.bounds.partition_point(|&bound| bound <= index)..]))
    }

    /// Whether `atoms` are whole items of one list: statements, or code with commas between.
    pub(crate) fn is_list(&self, atoms: Range<usize>) -> bool {
        let parts_items = |&end: &usize| {
            [self.atom(end - 1), self.atom(end)].contains(&",") || self.atom(end - 1).ends_with([';', '}'])
        };
        self.runs_from(atoms.start, atoms.end).any(|(_, ends)| {
            ends.binary_search(&atoms.end).is_ok_and(|last| ends[..last].iter().all(parts_items))
        })
    }
}
