//! Runs the effects of a grammar: the stack, back-references and predicates.
//!
//! An effect that matches records a leaf, even an empty one. So going back over it is going back over a record, which
//! undoes what it did to the [context](super::context).

use std::sync::Arc;

use super::context::{Captures, Context, Entry, List};
use super::registers::Checkpoint;
use super::running::Machine;
use crate::automaton::Column;
use crate::definition::EffectKind;
use crate::error::ParseErrorKind;
use crate::rules::EffectId;
use crate::tree::kinds::TEXT;

impl Machine<'_, '_, '_, '_, '_> {
    /// Runs `effect`, whose operand, if it has one, began at `start`.
    pub(super) fn run_effect(&mut self, effect: EffectId, start: Checkpoint) -> Result<(), ParseErrorKind> {
        if let Some(tracker) = self.recovery.as_mut().and_then(|it| it.tracker.as_mut()) {
            tracker.leg.is_tainted = true;
        }
        let effect = self.setup.automaton.grammar(self.registers.layer).ops().effect(effect).clone();
        let (old, position) = (self.contexts.latest(), self.registers.position);
        let outcome = match effect {
            EffectKind::Test(name) => self.test(name, old.captures)?.then_some((position, old)),
            effect => self.outcome(effect, old, start.position),
        };
        let Some((end, new)) = outcome else {
            self.registers.column = Some(Column::AFTER_FAILURE);
            return Ok(());
        };
        self.registers.records.push_leaf(TEXT, end);
        if new != old {
            self.contexts.push(self.registers.records.len(), new);
            self.registers.has_context = true;
        }
        // The token class may know of a failure that depended on the old context. Moving forgets it.
        self.move_to(end);
        Ok(())
    }

    /// Where `effect` ends, and the context after it, unless it fails.
    fn outcome(
        &mut self,
        effect: EffectKind,
        context @ Context { stack, captures }: Context,
        start: u32,
    ) -> Option<(u32, Context)> {
        let (lists, text, at) = (&mut self.setup.contexts.lists, self.input.seen(), self.registers.position);
        let waste = &mut self.registers.waste;
        let mut read = |at: u32, expected: &str| {
            let rest = &text.as_bytes()[at as usize..];
            let same = rest.iter().zip(expected.as_bytes()).take_while(|(a, b)| a == b).count();
            *waste += 1 + same as u64 / 8;
            (same == expected.len()).then_some(at + same as u32)
        };
        let matched = |entry: &Entry| &text[entry.span.start as usize..entry.span.end as usize];
        let mut read_entry =
            |at: u32, entry: &Entry| read(at, entry.label.as_deref().unwrap_or_else(|| matched(entry)));
        let (with_stack, with_captures) =
            (|stack: List| Context { stack, captures }, |captures: List| Context { stack, captures });
        let top = lists.entries(stack).next();
        Some(match effect {
            EffectKind::Push => {
                (at, with_stack(lists.push(Entry { below: stack, label: None, span: start..at })))
            }
            EffectKind::PushText(text) => {
                (at, with_stack(lists.push(Entry { below: stack, label: Some(text), span: 0..0 })))
            }
            EffectKind::Peek => (read_entry(at, top?)?, context),
            EffectKind::Pop => (read_entry(at, top?)?, with_stack(top?.below)),
            EffectKind::Drop => (at, with_stack(top?.below)),
            EffectKind::PeekAll => (lists.entries(stack).try_fold(at, read_entry)?, context),
            EffectKind::PopAll => (lists.entries(stack).try_fold(at, read_entry)?, with_stack(None)),
            EffectKind::PeekSlice(from, to) => {
                let mut all: Vec<&Entry> = lists.entries(stack).collect();
                all.reverse();
                let end = EffectKind::slice(from, to, all.len())
                    .and_then(|slice| all[slice].iter().copied().try_fold(at, read_entry));
                *waste += all.len() as u64 / 8;
                (end?, context)
            }
            EffectKind::Start | EffectKind::Test(_) => (at == 0).then_some((at, context))?,
            EffectKind::Same(name) => {
                let mut own = lists.entries(captures).take_while(|entry| entry.label.is_some());
                (read(at, matched(own.find(|entry| entry.label.as_ref() == Some(&name))?))?, context)
            }
            EffectKind::Open => {
                (at, with_captures(lists.push(Entry { below: captures, label: None, span: 0..0 })))
            }
            EffectKind::Close => {
                (at, with_captures(lists.entries(captures).find(|entry| entry.label.is_none())?.below))
            }
            EffectKind::Bind(name) => {
                (at, with_captures(lists.push(Entry { below: captures, label: Some(name), span: start..at })))
            }
        })
    }

    fn test(&mut self, name: Arc<str>, list: List) -> Result<bool, ParseErrorKind> {
        let (contexts, position) = (&mut *self.setup.contexts, self.registers.position);
        let Some(predicates) = &mut contexts.predicates else {
            contexts.missing = Some(name);
            return Err(ParseErrorKind::Hook);
        };
        let captures = Captures { lists: &contexts.lists, list, input: self.input, position };
        Ok(*contexts
            .answers
            .entry((name, position, list))
            .or_insert_with_key(|(name, ..)| predicates(name, &captures)))
    }
}
