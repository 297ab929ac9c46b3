//! The automaton as a whole: tables that start empty, and gain an action whenever the machine misses one.

use std::sync::Arc;

use bumpalo::Bump;
use hashbrown::HashMap;

use super::action::{Action, Finish};
use super::classes::{Probe, TokenClasses};
use super::instruction::{Column, Instruction, MemoStep, ProbeId};
use super::interner::Interner;
use super::interpreter::{StepContext, TooComplex, Tried, work_out};
use super::mode::{Mode, Watch};
use super::predictions::Predictions;
use super::state::{Control, FrameSummary, StateId};
use super::table::ActionTable;
use crate::error::Expected;
use crate::grammar::Grammar;
use crate::memo::MemoRuleId;
use crate::tree::kinds::LayerId;

/// The Java grammar needs about 30,000 for all of a JDK.
const MAX_ACTIONS: usize = 1 << 20;
/// Where each of a long chain of rules needs a state, their continuations grow with the square of its length.
const MAX_CONTINUATIONS: usize = 1 << 26;

/// The machine looks at its limits only between scripts.
const MOST_MEMO_STEPS: usize = 64;

/// Where an action is looked up, in any mode.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TableCell {
    pub(crate) layer: LayerId,
    pub(crate) state: StateId,
    pub(crate) column: Column,
}

/// The part of the automaton that depends on the grammar in force.
pub(crate) struct GrammarLayer {
    predictions: Predictions,
    tables: [ActionTable; Mode::COUNT],
    /// The id of its first rule in the memo. No two layers share an id, since an extension may change any rule.
    first_memo_rule: MemoRuleId,
}

impl GrammarLayer {
    fn new(grammar: &Grammar, exhaustive: bool, watch: Watch, first_memo_rule: MemoRuleId) -> Self {
        let predictions = Predictions::new(TokenClasses::new(grammar.clone(), !exhaustive), watch);
        Self { predictions, tables: Default::default(), first_memo_rule }
    }

    pub(super) fn classes(&self) -> &TokenClasses {
        &self.predictions.classes
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.classes().grammar
    }

    pub(crate) fn table(&self, mode: Mode) -> &ActionTable {
        &self.tables[mode.index()]
    }

    #[inline(always)]
    pub(crate) fn probe(&self, id: ProbeId) -> &Probe {
        self.classes().probe(id)
    }
}

pub(crate) struct Automaton {
    pub(crate) interner: Interner,
    /// One for each grammar of the interner's kinds, in the same order.
    pub(super) layers: Vec<GrammarLayer>,
    /// Its address tells this automaton from every other, whose ids mean other things.
    pub(crate) identity: Arc<()>,
    /// Whether every rule is memoised, and so no token is scanned.
    pub(crate) exhaustive: bool,
    pub(crate) watch: Watch,
    /// The frames of the interpreter while it works out one action.
    scratch: Bump,
    /// How many actions its tables hold.
    learnt: usize,
    /// What each cell that has met an error looks for, with a hook or without. The errors of a text are much alike.
    pub(super) expectations: HashMap<(TableCell, bool), Vec<Expected>>,
}

impl Automaton {
    pub(crate) fn new(grammar: &Grammar, exhaustive: bool, watch: Watch) -> Self {
        let layers = vec![GrammarLayer::new(grammar, exhaustive, watch, MemoRuleId::new(0))];
        Self {
            interner: Interner::new(grammar),
            identity: Arc::default(),
            layers,
            exhaustive,
            watch,
            scratch: Bump::new(),
            expectations: HashMap::new(),
            learnt: 0,
        }
    }

    /// Whether it should not be kept for another text. The grammars that a hook supplied belong to one text and its
    /// later versions, and no text should run into the limits because of what earlier texts have taught.
    pub(crate) fn is_spent(&self, most_layers: usize) -> bool {
        self.layers.len() > most_layers
            || self.learnt > MAX_ACTIONS / 8
            || self.interner.continuation_count() > MAX_CONTINUATIONS / 8
    }

    #[inline]
    pub(crate) fn layer(&self, id: LayerId) -> &GrammarLayer {
        &self.layers[id.index()]
    }

    /// The layer for `grammar`, which is made if need be.
    pub(crate) fn layer_for(&mut self, grammar: &Grammar) -> LayerId {
        if let Some(known) = self.layers.iter().position(|layer| layer.grammar().ptr_eq(grammar)) {
            return LayerId::new(known);
        }
        debug_assert!(
            grammar.descends_from(self.layer(LayerId::BASE).grammar()),
            "the ids in states must keep their meaning"
        );
        let last = &self.layers[self.layers.len() - 1];
        let first_memo_rule = last.first_memo_rule.for_rule(last.grammar().rules().next_id());
        self.layers.push(GrammarLayer::new(grammar, self.exhaustive, self.watch, first_memo_rule));
        let id = Arc::make_mut(&mut self.interner.kinds).add_grammar(grammar.clone());
        debug_assert_eq!(id.index() + 1, self.layers.len());
        id
    }

    /// The state of the frame under a parse, and the state that begins the parse with `control`.
    pub(crate) fn start(&mut self, control: Control) -> (StateId, StateId) {
        let mut state = |control: Control| self.interner.state_id(&[], FrameSummary::EMPTY, control);
        (state(Control::Done), state(control))
    }

    /// Works out and keeps the action of `cell`.
    pub(crate) fn learn(&mut self, cell: TableCell, mode: Mode) -> Result<(), TooComplex> {
        let action = self.work_out(cell, mode, None)?;
        let action = self.with_later_memo_steps(action, cell, mode)?;
        self.layers[cell.layer.index()].tables[mode.index()].insert(cell.state, cell.column, action);
        self.learnt += 1;
        let is_too_large =
            self.learnt > MAX_ACTIONS || self.interner.continuation_count() > MAX_CONTINUATIONS;
        if is_too_large { Err(TooComplex) } else { Ok(()) }
    }

    /// Joins to an action that uses the memo those after it that do nothing else. An identifier lies under fifteen
    /// levels of Java's expressions, and so the questions about them take one look-up, and their answers one more.
    ///
    /// That is sound because a step that the memo does not answer leaves the frame and the token class as they are.
    fn with_later_memo_steps(
        &mut self,
        mut action: Action,
        cell: TableCell,
        mode: Mode,
    ) -> Result<Action, TooComplex> {
        // An error message needs each cell that was used.
        let (Instruction::Memo(first), Some(_), false) =
            (action.instruction(), cell.column.token_class(), mode.locates)
        else {
            return Ok(action);
        };
        let mut steps = self.interner[first].to_vec();
        while steps.len() < MOST_MEMO_STEPS {
            let next = self.work_out(TableCell { state: action.next, ..cell }, mode, None)?;
            let (Instruction::Memo(script), 0) = (next.instruction(), next.pushes) else { break };
            steps.push(match (self.interner[script][0], next.finish) {
                (step, Finish::Nothing) => step,
                (MemoStep::StoreMatch { rule, .. }, Finish::Retag) => {
                    MemoStep::StoreMatch { rule, retag: Some(next.finished) }
                }
                _ => break,
            });
            action.next = next.next;
        }
        Ok(action.ending_with(Instruction::Memo(self.interner.script_id(&steps))))
    }

    /// The action of `cell`. If there is `tried`, it gets all that is looked for on the way.
    pub(super) fn work_out(
        &mut self,
        cell: TableCell,
        mode: Mode,
        tried: Option<&mut Vec<Tried>>,
    ) -> Result<Action, TooComplex> {
        self.scratch.reset();
        let context = StepContext {
            layer: cell.layer,
            mode,
            exhaustive: self.exhaustive,
            watch: self.watch,
            has_cuts: self.layer(LayerId::BASE).grammar().rules().has_cuts,
            first_memo_rule: self.layer(cell.layer).first_memo_rule,
        };
        let predictions = &mut self.layers[cell.layer.index()].predictions;
        work_out(&mut self.interner, predictions, &self.scratch, context, (cell.state, cell.column), tried)
    }
}
