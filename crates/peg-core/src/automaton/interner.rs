//! Numbers the things that actions refer to. The numbers mean the same under every grammar of a parse, so frames
//! that were pushed under one grammar can go on under another.

use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use super::instruction::{MemoScriptId, MemoStep};
use super::state::{AutomatonState, Continuation, Control, FrameSummary, StateId, WatchedCallId};
use crate::grammar::Grammar;
use crate::memo::MemoRuleId;
use crate::rules::RuleId;
use crate::tree::kinds::{KindId, Kinds, LayerId, NodeKind};

/// A call that is watched, and the kind and the state for an error node in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WatchedCall {
    pub(crate) rule: RuleId,
    pub(crate) error: KindId,
    pub(crate) skipped: StateId,
    /// The state for a call that is already known to fail.
    pub(crate) failed: StateId,
}

pub(crate) struct Interner {
    states: Vec<AutomatonState>,
    state_ids: HashTable<StateId>,
    /// How many continuations the states have in all.
    continuations: usize,
    hasher: DefaultHashBuilder,
    /// Trees share this table. It is copied before it grows, so no tree sees it change.
    pub(crate) kinds: Arc<Kinds>,
    kind_ids: HashMap<NodeKind, KindId>,
    /// Many actions have the same script, and sharing it keeps it in the processor's cache.
    scripts: Vec<Arc<[MemoStep]>>,
    script_ids: HashMap<Arc<[MemoStep]>, MemoScriptId>,
    /// No two layers share an id in the memo, since an extension may change any rule.
    memo_rules: HashMap<(LayerId, RuleId), MemoRuleId>,
    watched: Vec<WatchedCall>,
    watched_ids: HashMap<WatchedCall, WatchedCallId>,
}

impl Interner {
    pub(super) fn new(grammar: &Grammar) -> Self {
        Self {
            states: Vec::new(),
            state_ids: HashTable::new(),
            continuations: 0,
            hasher: DefaultHashBuilder::default(),
            kinds: Arc::new(Kinds::new(grammar.clone())),
            kind_ids: HashMap::new(),
            scripts: Vec::new(),
            script_ids: HashMap::new(),
            memo_rules: HashMap::new(),
            watched: Vec::new(),
            watched_ids: HashMap::new(),
        }
    }

    pub(super) fn state_id(
        &mut self,
        stack: &[Continuation],
        mut summary: FrameSummary,
        control: Control,
    ) -> StateId {
        // Only a choice point reads the first token. Forgetting it merges states that differ in nothing else.
        if !stack.iter().any(|continuation| continuation.is_choice_point()) {
            summary.first_token = None;
        }
        let Self { states, state_ids, hasher, .. } = self;
        let parts = |id: &StateId| {
            let state = &states[id.index()];
            (&*state.stack, state.summary, state.control)
        };
        let wanted = (stack, summary, control);
        let entry = state_ids.entry(
            hasher.hash_one(wanted),
            |id| parts(id) == wanted,
            |id| hasher.hash_one(parts(id)),
        );
        let id = *entry.or_insert(StateId::new(states.len())).get();
        if id.index() == states.len() {
            states.push(AutomatonState { stack: stack.into(), summary, control });
            self.continuations += stack.len();
        }
        id
    }

    pub(super) fn state(&self, id: StateId) -> &AutomatonState {
        &self.states[id.index()]
    }

    pub(super) fn continuation_count(&self) -> usize {
        self.continuations
    }

    /// How many `@scope` rules are in progress in `state`.
    pub(crate) fn scopes_in(&self, state: StateId) -> usize {
        self.state(state).stack.iter().filter(|&&continuation| continuation == Continuation::Scope).count()
    }

    /// Whether the frame that is in `state` is there only to hold the later rounds of a loop.
    pub(crate) fn holds_rounds(&self, state: StateId) -> bool {
        matches!(self.state(state).stack.first(), Some(Continuation::Rounds { .. }))
    }

    pub(super) fn memo_rule(&mut self, layer: LayerId, rule: RuleId) -> MemoRuleId {
        if layer == LayerId::BASE {
            return MemoRuleId::nth(rule.index());
        }
        let next = self.kinds.grammars[0].rules().ids().len() + self.memo_rules.len();
        *self.memo_rules.entry((layer, rule)).or_insert(MemoRuleId::nth(next))
    }

    pub(super) fn kind_id(&mut self, kind: NodeKind) -> KindId {
        *self.kind_ids.entry(kind).or_insert_with(|| Arc::make_mut(&mut self.kinds).add(kind))
    }

    pub(super) fn script_id(&mut self, steps: &[MemoStep]) -> MemoScriptId {
        if let Some(&known) = self.script_ids.get(steps) {
            return known;
        }
        let (id, steps) = (MemoScriptId::new(self.scripts.len()), Arc::<[MemoStep]>::from(steps));
        self.scripts.push(steps.clone());
        self.script_ids.insert(steps, id);
        id
    }

    pub(crate) fn script(&self, id: MemoScriptId) -> Arc<[MemoStep]> {
        self.scripts[id.index()].clone()
    }

    /// States hold these ids, so equal calls must get the same.
    pub(super) fn watched_id(&mut self, call: WatchedCall) -> WatchedCallId {
        *self.watched_ids.entry(call).or_insert_with(|| {
            self.watched.push(call);
            WatchedCallId::new(self.watched.len() - 1)
        })
    }

    /// The watched calls that are in progress in `state`, innermost first.
    pub(crate) fn watched_in(&self, state: StateId) -> impl Iterator<Item = WatchedCall> {
        self.state(state).stack.iter().rev().filter_map(|continuation| match *continuation {
            Continuation::Watch(call) => Some(self[call]),
            _ => None,
        })
    }
}

impl Index<MemoScriptId> for Interner {
    type Output = [MemoStep];

    #[inline]
    fn index(&self, id: MemoScriptId) -> &[MemoStep] {
        &self.scripts[id.index()]
    }
}

impl Index<WatchedCallId> for Interner {
    type Output = WatchedCall;

    fn index(&self, id: WatchedCallId) -> &WatchedCall {
        &self.watched[id.index()]
    }
}
