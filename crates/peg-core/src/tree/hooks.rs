//! The walk behind the `Visitor` that `peg-codegen` writes. None of this is for use by hand.
//!
//! A visitor has two hooks for every rule, and most override a few. Rust cannot ask which, so each default hook
//! notes, when it runs, that the visitor's type has left it alone. That holds for the type for good, since an override
//! cannot call the default that it replaces. The walk then stops calling that hook, and soon passes over everything
//! that no hook of this visitor is told of.

use std::any::TypeId;
use std::cell::RefCell;
use std::fmt;
use std::thread::LocalKey;

use hashbrown::HashMap;

use super::kinds::Symbol;
use super::marks::Tag;
use super::node::Node;
use super::sieve::{Interest, Sieve, SieveKey};

/// For each type of visitor, one bit for each hook that it is known to leave alone.
#[derive(Debug, Default)]
pub struct IdleHooks(RefCell<HashMap<TypeId, SieveKey>>);

impl IdleHooks {
    /// Notes that visitors of the type `V` have the default for `hook`.
    pub fn note<V: ?Sized>(idle: &'static LocalKey<Self>, hook: usize) {
        Self::note_for(idle, typeid::of::<V>(), hook);
    }

    fn note_for(idle: &'static LocalKey<Self>, visitor: TypeId, hook: usize) {
        // A thread that is ending has lost its notes, which costs only speed.
        _ = idle.try_with(|idle| {
            let mut all = idle.0.borrow_mut();
            let bits = all.entry(visitor).or_default();
            bits.resize(bits.len().max(hook / 8 + 1), 0);
            bits[hook / 8] |= 1 << (hook % 8);
        });
    }

    fn of(idle: &'static LocalKey<Self>, visitor: TypeId) -> SieveKey {
        let bits = idle.try_with(|idle| idle.0.borrow().get(&visitor).map(|bits| SieveKey::from_slice(bits)));
        bits.ok().flatten().unwrap_or_default()
    }
}

struct Hooks {
    /// In order. Hook `2 * n` enters rule `n`, and the next hook leaves it.
    rules: &'static [&'static str],
    idle: SieveKey,
}

impl Hooks {
    fn is_idle(&self, hook: usize) -> bool {
        self.idle.get(hook / 8).is_some_and(|bits| bits & 1 << (hook % 8) != 0)
    }
}

impl Interest for Hooks {
    fn key(&self) -> SieveKey {
        // The key of a finder starts with another byte.
        let mut key = SieveKey::from_slice(&[0]);
        key.extend_from_slice(&self.rules.as_ptr().addr().to_ne_bytes());
        key.extend_from_slice(&self.rules.len().to_ne_bytes());
        key.extend_from_slice(&self.idle);
        key
    }

    fn tag(&self, name: &str, symbol: Symbol) -> Option<Tag> {
        let rule = self.rules.binary_search(&name).ok().filter(|_| matches!(symbol, Symbol::Rule(_)))?;
        (!self.is_idle(2 * rule) || !self.is_idle(2 * rule + 1)).then_some(rule as Tag)
    }
}

/// Gives the hooks to call, each with its node.
pub struct HookWalk<'t> {
    idle: &'static LocalKey<IdleHooks>,
    visitor: TypeId,
    sieve: Sieve<Hooks>,
    /// Nodes to enter, and nodes to leave with their hook.
    work: Vec<(Node<'t>, Option<Tag>)>,
    /// The node that was entered last, if the walk is still to go inside.
    entered: Option<Node<'t>>,
    /// How many nodes have been entered. The notes are read again whenever that has doubled.
    count: usize,
}

impl<'t> HookWalk<'t> {
    /// Starts at `root`, for a visitor of the type `V`. `rules` are sorted.
    pub fn new<V: ?Sized>(
        root: Node<'t>,
        rules: &'static [&'static str],
        idle: &'static LocalKey<IdleHooks>,
    ) -> Self {
        let visitor = typeid::of::<V>();
        let sieve = Sieve::new(Hooks { rules, idle: IdleHooks::of(idle, visitor) }, root, true);
        Self { idle, visitor, sieve, work: vec![(root, None)], entered: None, count: 0 }
    }

    /// Takes the answer of the hook that entered a node.
    #[inline]
    pub fn go_inside(&mut self, goes: bool) {
        self.entered = self.entered.filter(|_| goes);
    }

    #[cold]
    fn learn(&mut self, node: Node<'t>) {
        let (idle, Hooks { rules, idle: known }) =
            (IdleHooks::of(self.idle, self.visitor), self.sieve.interest());
        if idle != *known {
            // Fewer nodes are wanted than before, so the work that is waiting still holds them all.
            self.sieve = Sieve::new(Hooks { rules, idle }, node, true);
        }
    }
}

impl<'t> Iterator for HookWalk<'t> {
    type Item = (usize, Node<'t>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(node) = self.entered.take() {
                self.sieve.descend(node, |inner| self.work.push((inner, None)));
            }
            let node = match self.work.pop()? {
                (node, Some(leave)) => return Some((leave as usize, node)),
                (node, None) => node,
            };
            self.count += 1;
            if self.count >= 256 && self.count.is_power_of_two() {
                self.learn(node);
            }
            let (node, mark) = self.sieve.enter(node);
            self.entered = mark.is_open.then_some(node);
            let Some(enter) = mark.tag.map(|rule| 2 * rule) else { continue };
            if !self.sieve.interest().is_idle(enter as usize + 1) {
                self.work.push((node, Some(enter + 1)));
            }
            if !self.sieve.interest().is_idle(enter as usize) {
                return Some((enter as usize, node));
            }
        }
    }
}

impl fmt::Debug for HookWalk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HookWalk").finish_non_exhaustive()
    }
}
