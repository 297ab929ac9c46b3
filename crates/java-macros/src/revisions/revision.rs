//! All that is known of one version of a file.

use std::ops::Range;

use macro_engine::{Diagnostic, Document, Macro, Source};
use peg_core::Node;

use super::patches::{Patched, Provenance};
use super::translation::Translation;
use crate::syntax::rule;

/// One version of a file, parsed and expanded as far as that is possible.
pub struct Revision {
    /// What the user has written.
    pub source: Source,
    /// Its errors and warnings, and the errors of the files that it requires.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if no patch has made it expand.
    pub translation: Option<Translation>,
    /// Whether it has a syntax error.
    pub is_half_typed: bool,
    /// The stretches in which the Java may have errors that are not the user's.
    pub doubtful: Vec<Range<usize>>,
    /// The calls that are not expanded, because they would run Java.
    pub not_run: Vec<Range<usize>>,
    /// The tree, once the syntax errors are patched.
    pub(super) parsed: Option<(Document, Patched)>,
}

impl Revision {
    pub(super) fn new(source: &Source) -> Self {
        let (diagnostics, doubtful, not_run) = Default::default();
        Self {
            source: source.clone(),
            diagnostics,
            translation: None,
            is_half_typed: false,
            doubtful,
            not_run,
            parsed: None,
        }
    }

    /// The macros that hold in it.
    pub fn macros(&self) -> impl Iterator<Item = &Macro> {
        self.parsed.iter().flat_map(|(document, _)| document.macros())
    }

    /// The span of each call with its macro, in order and outer before inner.
    pub fn calls(&self) -> impl Iterator<Item = (Range<usize>, &Macro)> {
        self.parsed.iter().flat_map(|(document, patched)| {
            document
                .calls()
                .filter_map(|(call, called)| Some((patched.original(call.place()?.span()), called)))
        })
    }

    /// The outermost blocks that lie in no call, and the methods that those are the bodies of. Both are in order.
    pub fn blocks_and_methods(&self) -> [Vec<Range<usize>>; 2] {
        let (mut blocks, mut methods) = (Vec::new(), Vec::new());
        let Some((document, patched)) = &self.parsed else { return [blocks, methods] };
        let mut work = vec![(document.tree().root(), None)];
        while let Some((node, method)) = work.pop() {
            if node.name() == rule::BLOCK {
                let end =
                    node.children().next_back().map_or(node.span().start, |brace| brace.span().start) + 1;
                let span = patched.original(node.span().start..end);
                if self
                    .source
                    .text()
                    .get(span.clone())
                    .is_some_and(|it| it.starts_with('{') && it.ends_with('}'))
                {
                    let is_body = |method: &Range<usize>| method.end == node.span().end;
                    methods.extend(method.filter(is_body).map(|it| patched.original(it.start..end)));
                    blocks.push(span);
                }
            } else if !node.is_token() && !document.is_call(node) {
                let method = (node.name() == rule::CLASS_METHOD_DECLARATION).then(|| node.span()).or(method);
                let inner = node.children().rev().filter(|child| child.text().contains('{'));
                work.extend(inner.map(|child| (child, method.clone())));
            }
        }
        [blocks, methods]
    }

    /// The spans of the words and signs that the patterns of macros have matched, in no order.
    pub fn literals(&self) -> Vec<Range<usize>> {
        let Some((document, patched)) = &self.parsed else { return Vec::new() };
        let (mut work, mut found): (Vec<Node<'_>>, _) = (vec![document.tree().root()], Vec::new());
        while let Some(node) = work.pop().map(Node::innermost) {
            if !node.is_token() {
                work.extend(node.children());
            // The rule of a literal is named in quotes.
            } else if node.name().starts_with('"')
                && let Provenance::Original(_) = patched.provenance(node.span().start)
            {
                found.push(patched.original(node.without_trailing(rule::SPACING).1));
            }
        }
        found
    }
}
