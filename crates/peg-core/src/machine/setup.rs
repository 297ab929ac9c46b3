//! What a run of the machine is given, and the two ways in which it calls back.

use std::sync::atomic::AtomicBool;

use hashbrown::HashMap;

use super::context::Contexts;
use super::limits::Limits;
use super::registers::Scratch;
use crate::automaton::{Automaton, Control};
use crate::grammar::Grammar;
use crate::memo::{Coverage, Memo};
use crate::rules::RuleId;
use crate::tree::Node;

/// What a parse is given besides its text.
pub(crate) struct Setup<'a, 'h> {
    pub(crate) automaton: &'a mut Automaton,
    pub(crate) scratch: &'a mut Scratch,
    pub(crate) memo: &'a mut dyn Memo,
    pub(crate) coverage: Coverage,
    pub(crate) hook: &'a mut Option<(Hook<'h>, HookAnswers)>,
    pub(crate) contexts: &'a mut Contexts<'h>,
    pub(crate) limits: Limits,
    pub(crate) cancel: Option<&'a AtomicBool>,
}

/// What to match, and where.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub(crate) control: Control,
    pub(crate) position: u32,
}

/// See [`ParseOptions::hook`](crate::ParseOptions::hook).
pub(crate) type Hook<'h> = &'h mut dyn FnMut(&Grammar, Node<'_>, usize) -> Option<Grammar>;

/// What the hook gave for the identity of a grammar and a match, which it is not asked about twice.
pub(crate) type HookAnswers = HashMap<(usize, String, usize, usize), Grammar>;

/// Is told of every call, by an automaton that [watches](crate::automaton::Watch) them all. Positions are in the text
/// that the grammar sees.
pub(crate) trait Watcher {
    fn enter(&mut self, grammar: &Grammar, rule: RuleId, position: u32);
    /// `position` is where the machine stands, also after a failure.
    fn leave(&mut self, matched: bool, position: u32);
    /// The memo has answered the call.
    fn recalled(&mut self);
    fn went_back(&mut self, from: u32, to: u32);
}
