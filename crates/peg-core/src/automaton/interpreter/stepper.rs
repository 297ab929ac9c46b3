//! The registers of the interpreter, and how it turns what it has done into an action.
//!
//! An action has room for one finished node, two new frames and one instruction, in that order. Whenever the
//! interpreter would need more, it *pauses*: it ends the action, and the next action takes up the same control.
//! So a method that may pause must do that before it changes anything, which is why `?` comes first in most.

use std::ops::ControlFlow::{self, Break, Continue};

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;

use crate::automaton::action::{Action, Finish, MAX_PUSHES};
use crate::automaton::instruction::{Column, Instruction};
use crate::automaton::interner::Interner;
use crate::automaton::mode::{Mode, Watch};
use crate::automaton::predictions::Predictions;
use crate::automaton::state::{Content, Continuation, Control, FrameSummary, StateId};
use crate::grammar::Grammar;
use crate::memo::MemoRuleId;
use crate::rules::{OpId, RuleId};
use crate::scan::TokenClass;
use crate::tree::kinds::{KindId, LayerId, NodeKind, Symbol, Under};

/// What an action depends on besides its state and column. It is the same for all the actions of one table.
#[derive(Clone, Copy)]
pub(in crate::automaton) struct StepContext {
    pub(in crate::automaton) layer: LayerId,
    pub(in crate::automaton) mode: Mode,
    pub(in crate::automaton) exhaustive: bool,
    pub(in crate::automaton) watch: Watch,
    /// The grammar that the parse began with has cuts. If not, those that a hook adds do nothing.
    pub(in crate::automaton) has_cuts: bool,
}

impl StepContext {
    /// Whether the machine must know when it is in a lookahead or a token.
    pub(super) fn suppresses(self) -> bool {
        self.mode.locates || self.has_cuts
    }

    /// Whether going back over one node can be put off. It cannot if a hook may have run inside the node, since a
    /// token class means nothing under another grammar; if the node may hold a cut; or if an observer must see
    /// every call.
    pub(super) fn keeps_spare(self) -> bool {
        !self.mode.hooks && !self.has_cuts && self.watch != Watch::Everything
    }
}

/// Something that was looked for at the machine's position.
pub(in crate::automaton) enum Tried {
    Op(OpId),
    Rule(RuleId),
}

/// A frame as the interpreter knows it: without its position and its records.
pub(super) struct SymbolicFrame<'a> {
    pub(super) stack: BumpVec<'a, Continuation>,
    pub(super) summary: FrameSummary,
}

impl SymbolicFrame<'_> {
    /// The continuation just outside the innermost one.
    pub(super) fn second(&self) -> Option<Continuation> {
        self.stack.iter().rev().nth(1).copied()
    }
}

/// Either the interpreter goes on, or the action is complete.
pub(super) type Flow = ControlFlow<Action>;

pub(super) struct Stepper<'a> {
    pub(super) interner: &'a mut Interner,
    pub(super) predictions: &'a mut Predictions,
    pub(super) scratch: &'a Bump,
    pub(super) grammar: &'a Grammar,
    /// The grammar that the parse began with.
    pub(super) base: &'a Grammar,
    pub(super) context: StepContext,
    /// The column of the action, which describes the machine's position.
    pub(super) column: Column,
    /// The frames under `top`, from the machine's own top frame on.
    pub(super) below: BumpVec<'a, SymbolicFrame<'a>>,
    pub(super) top: SymbolicFrame<'a>,
    pub(super) control: Control,
    /// The token class at the position that the interpreter has reached, if it is known.
    pub(super) class: Option<TokenClass>,
    /// The node that the action finishes, as far as that is known.
    pub(super) action: Action,
    /// The action consumes the lexeme, as a leaf of this kind.
    pub(super) shifted: Option<KindId>,
    /// The interpreter has gone back to where the frame began, but the machine has not: the frame's one
    /// node, of this kind, is kept in case the next alternative starts with one of its rules.
    pub(super) spare: Option<KindId>,
    pub(super) tried: Option<&'a mut Vec<Tried>>,
}

impl Stepper<'_> {
    /// Notes `what` for an error message, unless a label around it already speaks for it.
    pub(super) fn note(&mut self, what: Tried) {
        // With a spare node the interpreter is before the machine's position, which is that of the error.
        let Some(tried) = self.tried.as_mut().filter(|_| self.spare.is_none()) else { return };
        let is_labelled = |continuation: &Continuation| match *continuation {
            Continuation::Rule(rule) => self.grammar.def(rule).traits.label.is_some(),
            _ => false,
        };
        if !(self.top.summary.is_at_start() && self.top.stack.iter().any(is_labelled)) {
            tried.push(what);
        }
    }

    pub(super) fn go(&mut self, control: Control) -> Flow {
        self.control = control;
        Continue(())
    }

    /// Goes on if the token class is known. After a shift it is not, and only the machine can look it up.
    pub(super) fn with_class(&mut self, then: impl FnOnce(&mut Self, TokenClass) -> Flow) -> Flow {
        match self.class {
            Some(class) => then(self, class),
            None => self.pause(),
        }
    }

    /// Makes sure that the top frame begins here, for a continuation that needs to know where it began.
    pub(super) fn open(&mut self) -> Flow {
        if self.top.summary.is_at_start() { Continue(()) } else { self.push_frame(FrameSummary::EMPTY) }
    }

    /// Pauses unless this action can push one more frame.
    pub(super) fn make_room_for_frame(&mut self) -> Flow {
        debug_assert!(self.shifted.is_none(), "the machine pushes frames before it shifts");
        if self.below.len() == MAX_PUSHES { self.pause() } else { Continue(()) }
    }

    pub(super) fn push_frame(&mut self, summary: FrameSummary) -> Flow {
        self.make_room_for_frame()?;
        let frame = SymbolicFrame { stack: BumpVec::new_in(self.scratch), summary };
        self.below.push(std::mem::replace(&mut self.top, frame));
        Continue(())
    }

    /// Goes on in a frame once the frame above it has ended, with records or without.
    pub(super) fn wake(&mut self, control: Control, recorded: bool) -> Flow {
        if recorded {
            self.top.summary.content = match (self.top.stack.last(), control) {
                // A round ends with a node that takes in the seed, so this frame again holds just one.
                (Some(&Continuation::Grow(rule)), Control::Matched) => {
                    Content::One(self.kind(Symbol::Rule(rule), Under::Children))
                }
                _ => Content::Many,
            };
        }
        self.go(control)
    }

    pub(super) fn kind(&mut self, symbol: Symbol, under: Under) -> KindId {
        // What the base has is the same in every layer, so the layers share its kinds, and the states that hold them.
        let is_in_base = match symbol {
            Symbol::Rule(rule) => rule < self.base.rules().next_id(),
            Symbol::Capture(op) => op.index() < self.base.ops().len(),
            Symbol::Error => true,
        };
        let grammar = if is_in_base { LayerId::BASE } else { self.context.layer };
        self.interner.kind_id(NodeKind { grammar, symbol, under })
    }

    pub(super) fn memo_rule(&mut self, rule: RuleId) -> MemoRuleId {
        self.interner.memo_rule(self.context.layer, rule)
    }

    /// Notes that the frame's one node now has the kind `kind`. A kind names a whole chain of wrappers, so only
    /// the last kind that an action gives a node needs to be written.
    pub(super) fn retag(&mut self, kind: KindId) {
        self.top.summary.content = Content::One(kind);
        if let Some(leaf) = &mut self.shifted {
            *leaf = kind;
            return;
        }
        self.action.finished = kind;
        if self.action.finish == Finish::Nothing {
            self.action.finish = Finish::Retag;
        }
    }

    /// Ends the action here. The present control is taken up again by the next one.
    pub(super) fn pause(&mut self) -> Flow {
        self.catch_up()?;
        self.emit(self.shifted.map_or(Instruction::Goto, Instruction::Shift))
    }

    /// Ends the action by backtracking, if the machine still stands after a spare node. That must happen before any
    /// instruction that depends on the position.
    pub(super) fn catch_up(&mut self) -> Flow {
        if self.spare.is_some() { self.backtrack_machine() } else { Continue(()) }
    }

    /// As [`catch_up`](Self::catch_up), and also ends the action if its one instruction is already a shift.
    pub(super) fn flush(&mut self) -> Flow {
        if self.shifted.is_some() { self.pause() } else { self.catch_up() }
    }

    pub(super) fn backtrack_machine(&mut self) -> Flow {
        let first_token = self.top.summary.first_token.take();
        // The node to be finished is among the records that are about to be dropped.
        self.action.finish = Finish::Nothing;
        self.emit(Instruction::Backtrack { first_token })
    }

    pub(super) fn state_with(&mut self, control: Control) -> StateId {
        self.interner.state_id(&self.top.stack, self.top.summary, control)
    }

    /// Completes the action with `instruction`.
    pub(super) fn emit(&mut self, instruction: Instruction) -> Flow {
        debug_assert_eq!(self.shifted.is_some(), matches!(instruction, Instruction::Shift(_)));
        debug_assert!(self.spare.is_none() || matches!(instruction, Instruction::Backtrack { .. }));
        for (slot, frame) in self.action.frames.iter_mut().zip(&self.below) {
            *slot = self.interner.state_id(&frame.stack, frame.summary, Control::Waiting);
        }
        self.action.pushes = self.below.len() as u8;
        self.action.next = self.state_with(self.control);
        Break(self.action.ending_with(instruction))
    }
}
