//! Runs the interpreter until one action is complete.

use std::ops::ControlFlow::Break;

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;

use super::stepper::{Flow, StepContext, Stepper, SymbolicFrame, Tried};
use crate::automaton::action::Action;
use crate::automaton::instruction::{Column, Instruction};
use crate::automaton::interner::Interner;
use crate::automaton::predictions::Predictions;
use crate::automaton::state::{Control, StateId};
use crate::tree::records::MAX_KINDS;

/// Rules that are left-recursive through each other can be tried in a factorial number of orders.
const MAX_STEPS: u32 = 1 << 22;

/// Working out one action took too many steps, or the tables grew too large.
pub(crate) struct TooComplex;

pub(in crate::automaton) fn work_out(
    interner: &mut Interner,
    predictions: &mut Predictions,
    scratch: &Bump,
    context: StepContext,
    (state, column): (StateId, Column),
    tried: Option<&mut Vec<Tried>>,
) -> Result<Action, TooComplex> {
    let (grammar, base) = (predictions.classes.grammar.clone(), predictions.classes.base.clone());
    let from = interner.state(state);
    debug_assert!(
        column.token_class().is_some()
            || matches!(from.control, Control::Waiting | Control::Guarded(_) | Control::Done),
        "only a state that waits for a result is told of it"
    );
    let mut stepper = Stepper {
        top: SymbolicFrame {
            stack: BumpVec::from_iter_in(from.stack.iter().copied(), scratch),
            summary: from.summary,
        },
        control: from.control,
        interner,
        predictions,
        scratch,
        grammar: &grammar,
        base: &base,
        context,
        column,
        below: BumpVec::new_in(scratch),
        class: column.token_class(),
        action: Action::UNKNOWN,
        shifted: None,
        spare: None,
        tried,
    };
    let action = (0..MAX_STEPS).find_map(|_| stepper.advance().break_value());
    // The depth of a round saturates, and a record has only so many bits for its kind.
    action
        .filter(|action| action.depth < u8::MAX && stepper.interner.kinds.count() < MAX_KINDS)
        .ok_or(TooComplex)
}

impl Stepper<'_> {
    fn advance(&mut self) -> Flow {
        match self.control {
            Control::Done => {
                Break(Action::only(Instruction::Halt { matched: self.column != Column::AFTER_FAILURE }))
            }
            Control::Waiting => match self.column {
                Column::AFTER_EMPTY => self.wake(Control::Matched, false),
                Column::AFTER_SKIP => self.wake(Control::Skipped, false),
                Column::AFTER_FAILURE => self.wake(Control::Failed, false),
                _ => self.wake(Control::Matched, true),
            },
            Control::Enter(op) => self.with_class(|this, class| this.enter(op, class)),
            Control::Call(rule) | Control::Recurse(rule) | Control::Watched(rule) => {
                self.with_class(|this, class| this.call(rule, class))
            }
            Control::Guarded(_) if self.column == Column::AFTER_FAILURE => self.go(Control::Failed),
            Control::Guarded(op) => self.with_class(|this, class| this.choose(op, 0, class)),
            Control::Begin(rule) => self.begin(rule),
            Control::Body(rule) => self.go(Control::Enter(self.grammar.def(rule).body)),
            Control::Matched | Control::Skipped => self.after_match(),
            Control::Failed => self.after_failure(),
        }
    }
}
