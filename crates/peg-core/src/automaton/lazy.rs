//! The automaton as a whole: tables that start empty, and gain an action whenever the machine misses one.

use std::collections::VecDeque;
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
use crate::rules::RuleId;
use crate::scan::{Lexer, Tokens};
use crate::tree::kinds::LayerId;

/// The Java grammar needs about 30,000 for all of a JDK.
const MAX_ACTIONS: usize = 1 << 20;
/// Where each of a long chain of rules needs a state, their continuations grow with the square of its length.
const MAX_CONTINUATIONS: usize = 1 << 26;

/// How many grammars a hook may supply in one parse.
pub(crate) const MAX_LAYERS: usize = 100_000;
/// Of those, this many keep what was learnt under them. The others learn it again if the parse comes back to them.
const MOST_WARM_LAYERS: usize = 32;

/// The machine looks at its limits only between scripts.
const MOST_MEMO_STEPS: usize = 64;

const IS_WARM: &str = "a layer is warmed up before it is used";

/// Where an action is looked up, in any mode.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TableCell {
    pub(crate) layer: LayerId,
    pub(crate) state: StateId,
    pub(crate) column: Column,
}

/// What was looked for at one place.
#[derive(Default)]
pub(crate) struct Expectations {
    /// As an error message names it.
    pub(crate) named: Vec<Expected>,
    /// The declared tokens among it that have no fixed text, also those behind a label.
    pub(crate) tokens: Vec<RuleId>,
}

/// The part of the automaton that depends on the grammar in force.
pub(crate) struct GrammarLayer {
    predictions: Predictions,
    tables: [ActionTable; Mode::COUNT],
}

impl GrammarLayer {
    fn new(classes: TokenClasses, watch: Watch) -> Box<Self> {
        Box::new(Self { predictions: Predictions::new(classes, watch), tables: Default::default() })
    }

    pub(crate) fn lexer(&self) -> &Lexer {
        &self.classes().lexicon().lexer
    }

    pub(super) fn classes(&self) -> &TokenClasses {
        &self.predictions.classes
    }

    pub(super) fn grammar(&self) -> &Grammar {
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
    /// One for each grammar of the interner's kinds, in the same order. The first and the warm ones are there.
    layers: Vec<Option<Box<GrammarLayer>>>,
    /// By the identity of their grammars.
    layer_ids: HashMap<usize, LayerId>,
    /// The oldest first.
    warm: VecDeque<LayerId>,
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
    pub(super) expectations: HashMap<(TableCell, bool), Expectations>,
}

impl Automaton {
    /// An automaton that scans these tokens. With none, it memoises every rule.
    pub(crate) fn new(grammar: &Grammar, scans: Option<Tokens>, watch: Watch) -> Self {
        let layers = vec![Some(GrammarLayer::new(TokenClasses::new(grammar, grammar, scans), watch))];
        Self {
            interner: Interner::new(grammar),
            identity: Arc::default(),
            layers,
            layer_ids: HashMap::from([(grammar.identity(), LayerId::BASE)]),
            warm: VecDeque::new(),
            exhaustive: scans.is_none(),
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
        self.layers[id.index()].as_ref().expect(IS_WARM)
    }

    pub(crate) fn grammar(&self, id: LayerId) -> &Grammar {
        &self.interner.kinds.grammars[id.index()]
    }

    /// The layer for `grammar`, which is added if need be and if there is room.
    pub(crate) fn layer_for(&mut self, grammar: &Grammar) -> Option<LayerId> {
        if let Some(&known) = self.layer_ids.get(&grammar.identity()) {
            return Some(known);
        }
        debug_assert!(
            grammar.descends_from(self.grammar(LayerId::BASE)),
            "the ids in states must keep their meaning"
        );
        let id = (self.layers.len() <= MAX_LAYERS)
            .then(|| Arc::make_mut(&mut self.interner.kinds).add_grammar(grammar.clone()))?;
        self.layers.push(None);
        self.layer_ids.insert(grammar.identity(), id);
        Some(id)
    }

    /// Makes the layer `id` ready for use. If it drops another for that, it returns `true`. The refined classes of that
    /// layer mean nothing afterwards, so it drops none that one of `cells` is in.
    pub(crate) fn warm_up(&mut self, id: LayerId, cells: &[TableCell]) -> bool {
        if self.layers[id.index()].is_some() {
            return false;
        }
        let base = self.layer(LayerId::BASE).classes();
        let classes = TokenClasses::new(self.grammar(id), &base.grammar, base.scans);
        self.layers[id.index()] = Some(GrammarLayer::new(classes, self.watch));
        let is_idle = |&layer: &LayerId| {
            self.warm.len() >= MOST_WARM_LAYERS && cells.iter().all(|it| it.layer != layer)
        };
        let dropped = self.warm.iter().position(is_idle).and_then(|index| self.warm.remove(index));
        self.warm.push_back(id);
        let Some(layer) = dropped.and_then(|dropped| self.layers[dropped.index()].take()) else {
            return false;
        };
        self.learnt -= layer.tables.iter().map(ActionTable::len).sum::<usize>();
        self.expectations.clear();
        true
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
        self.layers[cell.layer.index()].as_mut().expect(IS_WARM).tables[mode.index()].insert(
            cell.state,
            cell.column,
            action,
        );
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
            has_cuts: self.grammar(LayerId::BASE).rules().has_cuts,
        };
        let predictions = &mut self.layers[cell.layer.index()].as_mut().expect(IS_WARM).predictions;
        work_out(&mut self.interner, predictions, &self.scratch, context, (cell.state, cell.column), tried)
    }
}
