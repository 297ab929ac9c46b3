//! Goes on in a sequence with no more choice points than it needs, and without giving up more than it must.
//!
//! In `"if" test then "else" other | "if" test then`, the second alternative would match three parts again. So after
//! those, the choice point becomes a *fork*: the rest of the first alternative runs in a frame of its own, and if that
//! fails, the rest of the second goes on from the same records. That is sound because parts that are written alike match
//! the same at one position.

use super::stepper::{Flow, Stepper};
use crate::automaton::predictions::Prediction;
use crate::automaton::state::{Continuation, Control};
use crate::rules::{Op, OpId};
use crate::scan::TokenClass;

impl<'a> Stepper<'a> {
    /// Goes on with part `next` of the sequence `op`, whose continuation is the top one.
    pub(super) fn go_on(&mut self, op: OpId, next: u32, class: TokenClass) -> Flow {
        let parts = self.parts_of(op, 0);
        // Failing before any spacing is consumed keeps the frame's one node for the next alternative.
        let fails = self.fails(&parts[next as usize..], class);
        if let Some((at, fork)) = self.fork_after(op, next as usize, class) {
            let needs_frame = !fails && matches!(fork, Some(Continuation::Fork { .. }));
            if needs_frame {
                self.make_room_for_frame()?;
            }
            self.top.stack.splice(at..=at, fork);
            if needs_frame {
                self.top.stack.pop();
                self.open()?;
                return self.enter_part(op, next);
            }
        }
        self.top.stack.pop();
        if fails { self.go(Control::Failed) } else { self.enter_part(op, next) }
    }

    /// Whether what follows the top `skipped` continuations fails here, before any choice point is left.
    ///
    /// In `"[" item? "]"`, the `"]"` fails wherever an item starts. So if the item fails, skipping it would not help, and it
    /// needs no choice point and no frame.
    pub(super) fn is_dead_end(&mut self, skipped: usize, class: TokenClass) -> bool {
        let count = if self.predictions.classes.infers() { self.top.stack.len() - skipped } else { 0 };
        for index in (0..count).rev() {
            let continuation = self.top.stack[index];
            match continuation {
                Continuation::Rule(_) | Continuation::Capture(_) => {}
                Continuation::Loop { body } if self.fails(&[body], class) => {}
                Continuation::Sequence { op, next } => {
                    match self.predictions.of_row(self.grammar, self.parts_of(op, next as usize), class, None)
                    {
                        Prediction::MatchesEmpty => {}
                        prediction => return prediction == Prediction::Fails,
                    }
                }
                _ => return false,
            }
        }
        false
    }

    fn fails(&mut self, parts: &[OpId], class: TokenClass) -> bool {
        self.predictions.of_row(self.grammar, parts, class, None) == Prediction::Fails
    }

    /// The parts of the sequence `op`, or the alternatives of the choice `op`, from `from` on.
    fn parts_of(&self, op: OpId, from: usize) -> &'a [OpId] {
        match self.grammar.ops().get(op) {
            Op::Sequence(items) | Op::Choice(items) => &self.grammar.ops().list(items)[from..],
            _ => &[],
        }
    }

    /// If `sequence` is an alternative whose first `done` parts are all that it shares with the next one: the index of
    /// the choice point, and what is to stand in its place.
    fn fork_after(
        &mut self,
        sequence: OpId,
        done: usize,
        class: TokenClass,
    ) -> Option<(usize, Option<Continuation>)> {
        let (grammar, ops, stack) = (self.grammar, self.grammar.ops(), &self.top.stack);
        let shared = u8::try_from(done)
            .ok()
            .filter(|_| self.context.keeps_spare() && self.top.summary.round.is_none())?;
        let is_numbering =
            |it: &Continuation| matches!(*it, Continuation::Capture(op) if ops.unnumbered(op) == sequence);
        let at = stack[..stack.len() - 1].iter().rposition(|it| !is_numbering(it))?;
        let Continuation::Choice { op, next } = stack[at] else { return None };
        let (tried, later) = self.parts_of(op, 0).split_at(next as usize);
        tried.iter().any(|&it| ops.unnumbered(it) == sequence).then_some(())?;

        let own = self.parts_of(sequence, 0);
        // Spacing at the end of what they share is left to each, for the same reason as above.
        let common = |other: &[OpId]| {
            let alike = own.iter().zip(other).take_while(|&(&a, &b)| ops.are_alike(a, b)).count();
            own[..alike].iter().rposition(|&part| !grammar.facts().nullable(part)).map_or(0, |last| last + 1)
        };
        for (&alternative, next) in later.iter().zip(next..) {
            let alternative = ops.unnumbered(alternative);
            let parts = ops.parts(&alternative);
            match common(parts) {
                count if count != done && alternative == ops.unnumbered(later[0]) => return None,
                count if count < done => return Some((at, Some(Continuation::Choice { op, next }))),
                _ if self.fails(&parts[done..], class) => {}
                _ => return Some((at, Some(Continuation::Fork { op, next, shared }))),
            }
        }
        Some((at, None))
    }

    /// Takes up alternative `next` of the choice `op` after its first `shared` parts. Its fork is the top continuation.
    pub(super) fn take_fork(&mut self, op: OpId, next: u32, shared: u8) -> Flow {
        let (ops, alternatives) = (self.grammar.ops(), self.parts_of(op, next as usize));
        let body = ops.unnumbered(alternatives[0]);
        self.top.stack.pop();
        let around = [
            (alternatives.len() > 1).then_some(Continuation::Choice { op, next: next + 1 }),
            (body != alternatives[0]).then_some(Continuation::Capture(alternatives[0])),
            (usize::from(shared) < ops.parts(&body).len())
                .then_some(Continuation::Sequence { op: body, next: shared.into() }),
        ];
        self.top.stack.extend(around.into_iter().flatten());
        self.go(Control::Matched)
    }
}
