//! The interpreter that runs on a state and a key, and notes what the machine must do to keep up.
//!
//! It runs until it needs something that only the text can tell. Frames that it opens and leaves on the way
//! never reach the machine. [`enter`] goes down into expressions, and [`resume`] comes back out.

mod enter;
mod resume;

use std::ops::ControlFlow::{self, Break, Continue};

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;

use super::action::{AFTER_EMPTY, AFTER_FAILURE, AFTER_SKIP};
use super::keys::Keys;
use super::state::{Content, Control, Item, Shape};
use super::{Action, FIRST_KEY, Finish, Key, Mode, Names, StateId, Step, TooComplex, Watch};
use crate::Grammar;
use crate::grammar::{OpId, RuleId};
use crate::tree::kinds::{Kind, KindId, Symbol, Under};
use crate::tree::records::MAX_KINDS;

/// Rules that are left-recursive through each other can be tried in a factorial number of orders.
const MAX_STEPS: u32 = 1 << 22;

#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) layer: u32,
    pub(super) mode: Mode,
    pub(super) exhaustive: bool,
    pub(super) watch: Watch,
    /// The grammar that the parse began with has commit points. If not, those that a hook adds do nothing.
    pub(super) commits: bool,
    pub(super) memo_base: u32,
}

impl Setting {
    /// Whether the machine must know when it is in a lookahead or a token.
    fn hushes(self) -> bool {
        self.mode.locates || self.commits
    }

    /// Whether going back over one node can be put off. A hook may have run inside it, and a key means nothing
    /// under another grammar; it may hold a commit point; and an observer must see every call.
    fn keeps_spare(self) -> bool {
        !self.mode.hooks && !self.commits && self.watch != Watch::Everything
    }
}

/// Something that was looked for at the machine's position.
pub(super) enum Tried {
    Op(OpId),
    Rule(RuleId),
}

struct Frame<'a> {
    items: BumpVec<'a, Item>,
    shape: Shape,
}

/// Either the interpreter goes on, or the action is complete.
type Flow = ControlFlow<Action>;

struct Stepper<'a> {
    names: &'a mut Names,
    keys: &'a mut Keys,
    scratch: &'a Bump,
    grammar: &'a Grammar,
    setting: Setting,
    origin: (StateId, Key),
    /// The frames under `top`, from the machine's own top frame on.
    below: BumpVec<'a, Frame<'a>>,
    top: Frame<'a>,
    control: Control,
    /// The key at the position that the interpreter has reached, if it is known.
    key: Option<Key>,
    /// What has been noted so far.
    action: Action,
    /// The action consumes the lexeme.
    shifted: bool,
    /// The interpreter has gone back to where the frame began, but the machine has not: the frame's one
    /// node, of this kind, is kept in case the next alternative starts with one of its rules.
    spare: Option<KindId>,
    tried: Option<&'a mut Vec<Tried>>,
}

pub(super) fn action(
    names: &mut Names,
    keys: &mut Keys,
    scratch: &Bump,
    setting: Setting,
    (state, column): (StateId, Key),
    tried: Option<&mut Vec<Tried>>,
) -> Result<Action, TooComplex> {
    let (grammar, from) = (keys.grammar.clone(), &names.states[state as usize]);
    let mut stepper = Stepper {
        top: Frame { items: BumpVec::from_iter_in(from.items.iter().copied(), scratch), shape: from.shape },
        control: from.control,
        names,
        keys,
        scratch,
        grammar: &grammar,
        setting,
        origin: (state, column),
        below: BumpVec::new_in(scratch),
        key: (column >= FIRST_KEY).then_some(column),
        action: Action::only(Step::Unknown, 0, 0),
        shifted: false,
        spare: None,
        tried,
    };
    let action = (0..MAX_STEPS).find_map(|_| stepper.advance().break_value());
    action
        .filter(|action| action.depth < u8::MAX && stepper.names.kinds.count() < MAX_KINDS)
        .ok_or(TooComplex)
}

impl Stepper<'_> {
    fn advance(&mut self) -> Flow {
        match self.control {
            Control::Done => Break(Action::only(Step::Halt, (self.origin.1 != AFTER_FAILURE).into(), 0)),
            Control::Waiting => {
                let (control, recorded) = match self.origin.1 {
                    AFTER_EMPTY => (Control::Matched, false),
                    AFTER_SKIP => (Control::Skipped, false),
                    AFTER_FAILURE => (Control::Failed, false),
                    _ => (Control::Matched, true),
                };
                self.wake(control, recorded);
                Continue(())
            }
            Control::Enter(op) => self.with_key(|this, key| this.enter(op, key)),
            Control::Call(rule) | Control::Watched(rule) => self.with_key(|this, key| this.call(rule, key)),
            Control::Begin(rule) => self.begin(rule),
            Control::Body(rule) => self.go(Control::Enter(self.grammar.def(rule).body)),
            Control::Matched | Control::Skipped => self.resume(),
            Control::Failed => self.recover(),
        }
    }

    /// Notes `what` for an error message, unless a label around it already speaks for it.
    fn note(&mut self, what: Tried) {
        let Some(tried) = self.tried.as_mut().filter(|_| self.spare.is_none()) else { return };
        let is_labelled =
            |item: &Item| matches!(*item, Item::Rule(rule) if self.grammar.def(rule).traits.label.is_some());
        if !(self.top.shape.content == Content::Empty && self.top.items.iter().any(is_labelled)) {
            tried.push(what);
        }
    }

    fn go(&mut self, control: Control) -> Flow {
        self.control = control;
        Continue(())
    }

    fn with_key(&mut self, then: impl FnOnce(&mut Self, Key) -> Flow) -> Flow {
        match self.key {
            Some(key) => then(self, key),
            None => self.pause(),
        }
    }

    /// Makes sure that the top frame begins here, for an item that needs to know where it began.
    fn open(&mut self) -> Flow {
        if self.top.shape.content == Content::Empty { Continue(()) } else { self.push_frame(Shape::EMPTY) }
    }

    fn push_frame(&mut self, shape: Shape) -> Flow {
        if self.below.len() == self.action.frames.len() {
            return self.pause();
        }
        let frame = Frame { items: BumpVec::new_in(self.scratch), shape };
        self.below.push(std::mem::replace(&mut self.top, frame));
        Continue(())
    }

    /// Goes on in a frame once the one above it has ended.
    fn wake(&mut self, control: Control, recorded: bool) {
        self.control = control;
        if recorded {
            self.top.shape.content = match (self.top.items.last(), control) {
                (Some(&Item::Grow(rule)), Control::Matched) => {
                    Content::One(self.kind(Symbol::Rule(rule), Under::Children))
                }
                _ => Content::Many,
            };
        }
    }

    fn kind(&mut self, symbol: Symbol, under: Under) -> KindId {
        self.names.kind(Kind { grammar: self.setting.layer, symbol, under })
    }

    /// Notes that the frame's one node now has the kind `kind`.
    fn retag(&mut self, kind: KindId) {
        self.top.shape.content = Content::One(kind);
        if self.shifted {
            self.action.operand = kind;
            return;
        }
        self.action.finished = kind;
        if self.action.finish == Finish::Nothing {
            self.action.finish = Finish::Retag;
        }
    }

    /// Ends the action here. The present control is taken up again by the next one.
    fn pause(&mut self) -> Flow {
        self.settle()?;
        if self.shifted { self.emit(Step::Shift, self.action.operand) } else { self.emit(Step::Goto, 0) }
    }

    /// Before anything is changed for a step of the machine: makes it catch up, if it lags behind.
    fn settle(&mut self) -> Flow {
        if self.spare.is_some() { self.rewind_machine() } else { Continue(()) }
    }

    /// As [`settle`](Self::settle), for a step that needs an action of its own.
    fn settle_alone(&mut self) -> Flow {
        if self.shifted { self.pause() } else { self.settle() }
    }

    fn rewind_machine(&mut self) -> Flow {
        let key = self.top.shape.first_key.take().filter(|_| !self.setting.mode.hooks);
        self.action.finish = Finish::Nothing;
        self.emit(Step::Rewind, key.unwrap_or(0))
    }

    fn state_with(&mut self, control: Control) -> StateId {
        self.names.state(&self.top.items, self.top.shape, control)
    }

    fn emit(&mut self, step: Step, operand: u32) -> Flow {
        for (slot, frame) in self.action.frames.iter_mut().zip(&self.below) {
            *slot = self.names.state(&frame.items, frame.shape, Control::Waiting);
        }
        let next = self.state_with(self.control);
        Break(Action { step, operand, next, pushes: self.below.len() as u8, ..self.action })
    }
}
