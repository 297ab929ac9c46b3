//! The optimised form of a grammar: a pushdown automaton that is worked out as the text asks for it.
//!
//! An interpreter spends most of its time finding out the same things again: that at `if` the third
//! alternative is the one, that an identifier before `;` is a whole expression, through fifteen levels. Here
//! those answers are found once, by running the interpreter on a *state* and a *key* in place of a text
//! ([`step`]), and kept as one [`Action`] in a table.
//!
//! All that begins at one position shares one frame of the machine, and the state lists it. So inlining,
//! dispatch on the next word, precedence climbing and the folding of a common first rule are not separate
//! passes: they are what is left of the interpreter when its state and key are known.

mod action;
mod expected;
mod keys;
mod state;
mod step;
mod table;

use std::hash::BuildHasher;
use std::sync::Arc;

use bumpalo::Bump;
use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

pub(crate) use self::action::{Action, Finish, Recall, Step, Watched};
pub(crate) use self::expected::expected;
use self::keys::Keys;
pub(crate) use self::state::{Control, Key, StateId};
use self::state::{Item, Shape, State};
use self::table::Table;
use crate::Grammar;
pub(crate) use crate::scan::FIRST_KEY;
use crate::tree::kinds::{Kind, KindId, Kinds};

/// What the actions of a table do besides matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Mode {
    pub(crate) memoises: bool,
    /// They mark the lookaheads and tokens, which do not count for the position of an error.
    pub(crate) locates: bool,
    pub(crate) hooks: bool,
}

/// Which calls the machine tells its watcher of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Watch {
    Nothing,
    /// Those of the rules with `@recover`.
    Recovering,
    Everything,
}

/// The part of the automaton that depends on the grammar in force.
pub(crate) struct Layer {
    pub(crate) keys: Keys,
    tables: [Table; 8],
    /// The first of its numbers for [`MemoKey::rule`](crate::MemoKey::rule).
    memo_base: u32,
}

impl Layer {
    pub(crate) fn table(&self, mode: Mode) -> &Table {
        &self.tables[mode.index()]
    }
}

impl Mode {
    fn index(self) -> usize {
        usize::from(self.memoises) | usize::from(self.locates) << 1 | usize::from(self.hooks) << 2
    }
}

/// The states and kinds, which mean the same under every grammar of a parse.
pub(crate) struct Names {
    states: Vec<State>,
    state_ids: HashTable<StateId>,
    /// How many items the states have in all.
    items: usize,
    hasher: DefaultHashBuilder,
    pub(crate) kinds: Arc<Kinds>,
    kind_ids: HashMap<Kind, KindId>,
    pub(crate) recalls: Vec<Recall>,
    pub(crate) watched: Vec<Watched>,
}

impl Names {
    fn state(&mut self, items: &[Item], mut shape: Shape, control: Control) -> StateId {
        if !items.iter().any(|item| item.rewinds()) {
            shape.first_key = None;
        }
        let Self { states, state_ids, hasher, .. } = self;
        let parts = |id: &StateId| {
            let state = &states[*id as usize];
            (&*state.items, state.shape, state.control)
        };
        let wanted = (items, shape, control);
        let entry = state_ids.entry(
            hasher.hash_one(wanted),
            |id| parts(id) == wanted,
            |id| hasher.hash_one(parts(id)),
        );
        let id = *entry.or_insert(states.len() as StateId).get();
        if id as usize == states.len() {
            states.push(State { items: items.into(), shape, control });
            self.items += items.len();
        }
        id
    }

    /// How many `@scope` rules are in progress in `state`.
    pub(crate) fn scopes_in(&self, state: StateId) -> usize {
        self.states[state as usize].items.iter().filter(|&&item| item == Item::Scope).count()
    }

    fn kind(&mut self, kind: Kind) -> KindId {
        *self.kind_ids.entry(kind).or_insert_with(|| Arc::make_mut(&mut self.kinds).add(kind))
    }
}

pub(crate) struct Automaton {
    pub(crate) names: Names,
    /// One for each of [`Kinds::grammars`].
    pub(crate) layers: Vec<Layer>,
    /// Whether every rule is memoised, and so no token is scanned.
    exhaustive: bool,
    pub(crate) watch: Watch,
    /// The frames of the interpreter while it works out one action.
    scratch: Bump,
    /// How many actions its tables hold.
    learnt: usize,
}

/// The Java grammar needs about 30,000 for all of a JDK.
const MAX_ACTIONS: usize = 1 << 20;
/// Where each of a long chain of rules needs a state, their items grow with the square of its length.
const MAX_ITEMS: usize = 1 << 26;

/// Working out one action took too many steps, or the tables grew too large.
pub(crate) struct TooComplex;

impl Automaton {
    pub(crate) fn new(grammar: &Grammar, exhaustive: bool, watch: Watch) -> Self {
        let names = Names {
            states: Vec::new(),
            state_ids: HashTable::new(),
            items: 0,
            hasher: DefaultHashBuilder::default(),
            kinds: Arc::new(Kinds::new(grammar.clone())),
            kind_ids: HashMap::new(),
            recalls: Vec::new(),
            watched: Vec::new(),
        };
        let layer = Layer {
            keys: Keys::new(grammar.clone(), !exhaustive, watch),
            tables: Default::default(),
            memo_base: 0,
        };
        Self { names, layers: vec![layer], exhaustive, watch, scratch: Bump::new(), learnt: 0 }
    }

    /// Whether it should not be kept for another text. The grammars that a hook supplied belong to one.
    pub(crate) fn is_spent(&self) -> bool {
        self.layers.len() > 1 || self.learnt > MAX_ACTIONS / 8 || self.names.items > MAX_ITEMS / 8
    }

    /// The number of the layer for `grammar`, which is made if need be.
    pub(crate) fn layer_for(&mut self, grammar: &Grammar) -> u32 {
        let known = self.layers.iter().position(|layer| layer.keys.grammar.ptr_eq(grammar));
        known.unwrap_or_else(|| {
            let end_of = |last: &Layer| last.memo_base + 2 * last.keys.grammar.rules().ids().end;
            let memo_base = self.layers.last().map_or(0, end_of);
            let keys = Keys::new(grammar.clone(), !self.exhaustive, self.watch);
            self.layers.push(Layer { keys, tables: Default::default(), memo_base });
            Arc::make_mut(&mut self.names.kinds).add_grammar(grammar.clone());
            self.layers.len() - 1
        }) as u32
    }

    /// The state of the frame under a parse, and the state that begins it with `control`.
    pub(crate) fn start(&mut self, control: Control) -> (StateId, StateId) {
        (self.names.state(&[], Shape::EMPTY, Control::Done), self.names.state(&[], Shape::EMPTY, control))
    }

    fn setting(&self, layer: u32, mode: Mode) -> step::Setting {
        step::Setting {
            layer,
            mode,
            exhaustive: self.exhaustive,
            watch: self.watch,
            commits: self.layers[0].keys.grammar.rules().commits,
            memo_base: self.layers[layer as usize].memo_base,
        }
    }

    /// Works out and keeps the action of `state` in the column `key`.
    pub(crate) fn learn(
        &mut self,
        layer: u32,
        mode: Mode,
        state: StateId,
        key: Key,
    ) -> Result<(), TooComplex> {
        self.scratch.reset();
        let setting = self.setting(layer, mode);
        let Layer { keys, tables, .. } = &mut self.layers[layer as usize];
        let action = step::action(&mut self.names, keys, &self.scratch, setting, (state, key), None)?;
        tables[mode.index()].insert(state, key, action);
        self.learnt += 1;
        if self.learnt > MAX_ACTIONS || self.names.items > MAX_ITEMS { Err(TooComplex) } else { Ok(()) }
    }
}
