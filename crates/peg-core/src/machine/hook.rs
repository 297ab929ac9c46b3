//! Changes the grammar in the middle of a parse, and changes it back.

use std::sync::Arc;

use super::running::Machine;
use super::setup::Setup;
use crate::error::ParseErrorKind;
use crate::tree::Tree;

impl Machine<'_, '_, '_, '_, '_> {
    /// Undoes the changes of grammar made since there were `mark` records.
    pub(super) fn end_switches(&mut self, mark: u32) {
        if let Some(layer) = self.switches.end_since(mark) {
            self.use_layer(layer);
        }
    }

    pub(super) fn call_hook(&mut self) -> Result<(), ParseErrorKind> {
        if let Some(tracker) = self.recovery.as_mut().and_then(|it| it.tracker.as_mut()) {
            tracker.leg.is_tainted = true;
        }
        let Setup { automaton, scratch, hook: Some((hook, answers)), .. } = &mut *self.setup else {
            return Ok(());
        };
        let (layer, grammar) = (self.registers.layer, automaton.grammar(self.registers.layer).clone());
        // The text and the records are lent to a tree, whose root is the last node, and taken back below.
        let (input, records) =
            (std::mem::replace(self.input, "".into()), std::mem::take(&mut self.registers.records));
        let tree = Tree::new(input, records, automaton.interner.kinds.clone());
        let node = tree.stored_root();
        let question = (grammar.identity(), node.name().to_owned(), node.span().start, node.span().end);
        let states = scratch.frames[1..=self.registers.depth]
            .iter()
            .map(|frame| frame.parent)
            .chain([self.registers.state]);
        let scopes = || states.map(|state| automaton.interner.scopes_in(state)).sum();
        let answer = answers.get(&question).cloned().or_else(|| hook(&grammar, node, scopes()));
        (*self.input, self.registers.records) =
            (Arc::unwrap_or_clone(tree.input), Arc::unwrap_or_clone(tree.records));
        // While the tree shares the kinds, adding a layer would copy them.
        drop(tree.kinds);
        // The frames hold ids of rules and ops, which keep their meaning only in an extension.
        let answer = answer.filter(|next| next.descends_from(&grammar)).ok_or(ParseErrorKind::Hook)?;
        let next = automaton.layer_for(&answer).ok_or(ParseErrorKind::Hook)?;
        answers.insert(question, answer);
        if next != layer {
            self.switches.push(self.registers.records.len(), layer);
            self.use_layer(next);
        }
        Ok(())
    }
}
