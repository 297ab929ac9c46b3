//! Changes the grammar in the middle of a parse, and changes it back.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Machine, Setup};
use crate::{Grammar, Node, ParseErrorKind, Tree};

/// See [`ParseOptions::hook`](crate::ParseOptions::hook).
pub(crate) type Hook<'h> = &'h mut dyn FnMut(&Grammar, Node<'_>, usize) -> Option<Grammar>;

/// What the hook gave for the identity of a grammar and a match, which it is not asked about twice.
pub(crate) type HookAnswers = HashMap<(usize, String, usize, usize), Grammar>;

impl Machine<'_, '_, '_, '_> {
    pub(super) fn use_layer(&mut self, layer: u32) {
        self.core.layer = layer;
        self.setup.scratch.lexemes.clear();
        self.move_to(self.core.position);
    }

    /// Undoes the changes of grammar made since there were `mark` records.
    pub(super) fn end_switches(&mut self, mark: u32) {
        while let Some((_, layer)) = self.switches.pop_if(|(at, _)| *at > mark) {
            self.use_layer(layer);
        }
    }

    pub(super) fn call_hook(&mut self) -> Result<(), ParseErrorKind> {
        let Setup { automaton, scratch, hook: Some((hook, answers)), .. } = &mut *self.setup else {
            return Ok(());
        };
        let (layer, grammar) =
            (self.core.layer, automaton.layers[self.core.layer as usize].keys.grammar.clone());
        // The last node is the root of what has been recorded so far.
        let (input, records) =
            (std::mem::replace(self.input, "".into()), std::mem::take(&mut self.core.records));
        let tree = Tree::new(input, records, automaton.names.kinds.clone());
        let node = tree.stored_root();
        let question = (grammar.identity(), node.name().to_owned(), node.span().start, node.span().end);
        let states =
            scratch.frames[1..=self.core.depth].iter().map(|frame| frame.parent).chain([self.core.state]);
        let scopes = || states.map(|state| automaton.names.scopes_in(state)).sum();
        let answer = answers.get(&question).cloned().or_else(|| hook(&grammar, node, scopes()));
        (*self.input, self.core.records) =
            (Arc::unwrap_or_clone(tree.input), Arc::unwrap_or_clone(tree.records));
        drop(tree.kinds);
        let answer = answer.filter(|next| next.descends_from(&grammar)).ok_or(ParseErrorKind::Hook)?;
        let next = automaton.layer_for(&answer);
        answers.insert(question, answer);
        if next != layer {
            self.switches.push((self.core.records.len(), layer));
            self.use_layer(next);
        }
        Ok(())
    }
}
