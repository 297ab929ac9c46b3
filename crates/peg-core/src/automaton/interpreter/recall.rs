//! Which calls and loops use the memo, and how they ask it and tell it.

use super::stepper::{Flow, Stepper};
use crate::automaton::instruction::{Instruction, MemoStep};
use crate::automaton::mode::Memoised;
use crate::automaton::state::{Content, Continuation, Control};
use crate::rules::{OpId, RuleId};
use crate::tree::kinds::LINK;

impl Stepper<'_> {
    /// Whether `op` is one of the single calls that are memoised. An op may stand both first in its rule and after some
    /// text, as the operand of a precedence level does, and only the second closes a cycle.
    pub(super) fn closes_cycle(&self, op: OpId) -> bool {
        let is_first = || {
            self.top.summary.is_at_start()
                && self.top.stack.iter().any(|it| matches!(it, Continuation::Rule(_)))
        };
        self.context.mode.memoises == Memoised::Few && self.base.sparse().calls.contains(&op) && !is_first()
    }

    /// A rule that cannot nest is cheap to match again. What is known of that is known for the base. A cycle that an
    /// extension has made passes through a rule that it has added or changed.
    pub(super) fn memoises(&self, rule: RuleId) -> bool {
        let (base, def) = (self.base, self.grammar.def(rule));
        let is_extended = rule >= base.rules().next_id() || base.def(rule).body != def.body;
        match (self.context.mode.memoises, self.control) {
            (Memoised::Nothing, _) => false,
            _ if self.context.exhaustive && self.context.mode.memoises >= Memoised::Many => true,
            (Memoised::Few, Control::Recurse(_)) => true,
            _ if is_extended => def.traits.memo.unwrap_or(!def.traits.token),
            (Memoised::Few, Control::Watched(_)) if base.sparse().callees.contains(&rule) => true,
            (Memoised::Few, _) => base.sparse().rules[rule.index()],
            (Memoised::Many, _) => def.traits.memo.unwrap_or(base.reach().nests[rule.index()]),
            // Even a rule that cannot nest may call others many times over.
            (Memoised::Loops, _) => def.traits.memo != Some(false),
        }
    }

    /// Asks the memo about `rule`, and prepares a state for each of its three answers.
    pub(super) fn recall(&mut self, rule: RuleId) -> Flow {
        // The spare node may hold a rule further down, but the memo is there to avoid going down.
        self.catch_up()?;
        self.open()?;
        let failed = self.state_with(Control::Failed);
        self.top.summary.content = Content::One(LINK);
        let matched = self.state_with(Control::Matched);
        self.top.summary.content = Content::Empty;
        let step = MemoStep::Recall { rule: self.memo_rule(rule), matched, failed };
        let script = self.interner.script_id(&[step]);
        self.top.stack.push(Continuation::Store(rule));
        self.control = Control::Begin(rule);
        self.emit(Instruction::Memo(script))
    }

    /// Ends the top continuation, which is that of a memoised call of `rule`.
    pub(super) fn store(&mut self, rule: RuleId) -> Flow {
        // The call began while the memo was on. If it is off now, the result is not worth storing.
        if self.context.mode.memoises == Memoised::Nothing {
            return self.pop(self.control);
        }
        let step = match (self.memo_rule(rule), self.control) {
            (rule, Control::Failed) => MemoStep::StoreFailure(rule),
            (rule, _) => MemoStep::StoreMatch { rule, retag: None },
        };
        let script = self.interner.script_id(&[step]);
        self.pop_with(Instruction::Memo(script))
    }

    /// Moves the loop over `body`, which is the top continuation, to a frame of its own, and asks the memo about its
    /// rounds from here. So the loop runs like the rule `rounds ::= (body rounds)?`.
    pub(super) fn recall_rounds(&mut self, body: OpId) -> Flow {
        self.make_room_for_frame()?;
        self.top.stack.pop();
        self.open()?;
        self.top.stack.extend([
            Continuation::Rounds { body },
            Continuation::Loop { body },
            Continuation::Attempt,
        ]);
        self.control = Control::Enter(body);
        self.emit(Instruction::RecallRounds(body))
    }

    pub(super) fn store_rounds(&mut self, body: OpId) -> Flow {
        if self.top.summary.is_at_start() || self.context.mode.memoises != Memoised::Loops {
            return self.pop(Control::Matched);
        }
        self.flush()?;
        self.top.summary.content = Content::Many;
        self.pop_with(Instruction::StoreRounds(body))
    }
}
