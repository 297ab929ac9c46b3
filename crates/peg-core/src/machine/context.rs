//! What a parse knows besides its position: the texts on its stack, and the captures that it may look at again.
//!
//! Both are lists that share their tails, and equal lists get the same number. So going back restores them by a number,
//! and the memo can tell calls at one position apart by a number.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;

use crate::input::Input;

/// A list, as the index of its top entry. The empty list is `None`.
pub(super) type List = Option<u32>;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Context {
    pub(super) stack: List,
    pub(super) captures: List,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    pub(super) below: List,
    /// On the stack, a text that is not from the input. Among the captures, the name; or none where those of a rule begin.
    pub(super) label: Option<Arc<str>>,
    pub(super) span: Range<u32>,
}

/// See [`ParseOptions::predicates`](crate::ParseOptions::predicates).
pub(crate) type Predicates<'p> = &'p mut dyn FnMut(&str, &Captures<'_>) -> bool;

/// The lists of all the runs on one text, and what the predicates have said.
#[derive(Default)]
pub(crate) struct Contexts<'p> {
    pub(super) lists: Lists,
    pub(crate) predicates: Option<Predicates<'p>>,
    /// By name, position and captures. A parse that fails is run again, and must take the same way.
    pub(super) answers: HashMap<(Arc<str>, u32, List), bool>,
    /// The predicate that was asked for when there were none.
    pub(crate) missing: Option<Arc<str>>,
}

impl Contexts<'_> {
    pub(crate) fn is_used(&self) -> bool {
        !self.lists.entries.is_empty()
    }
}

#[derive(Default)]
pub(super) struct Lists {
    entries: Vec<Entry>,
    ids: HashMap<Entry, u32>,
}

impl Lists {
    pub(super) fn push(&mut self, entry: Entry) -> List {
        Some(*self.ids.entry(entry).or_insert_with_key(|entry| {
            self.entries.push(entry.clone());
            self.entries.len() as u32 - 1
        }))
    }

    /// From the top down.
    pub(super) fn entries(&self, list: List) -> impl Iterator<Item = &Entry> {
        let entry = |list: List| list.map(|index| &self.entries[index as usize]);
        std::iter::successors(entry(list), move |above| entry(above.below))
    }
}

/// The captures that a rule has made when it comes to a `@test`.
pub struct Captures<'a> {
    pub(super) lists: &'a Lists,
    pub(super) list: List,
    pub(super) input: &'a Input<'a>,
    pub(super) position: u32,
}

impl<'a> Captures<'a> {
    /// The text of the latest capture with this name.
    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.iter().find(|(own, _)| *own == name).map(|(_, text)| text)
    }

    /// The name and the text of each, the latest first.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let text = self.input.seen();
        let entries = self.lists.entries(self.list);
        entries.map_while(move |it| {
            Some((it.label.as_deref()?, &text[it.span.start as usize..it.span.end as usize]))
        })
    }

    /// The byte of the text at which the `@test` stands.
    pub fn offset(&self) -> usize {
        self.input.original_offset(self.position)
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// The contexts of one run that are still in force, each with the number of records at which it began.
#[derive(Default)]
pub(super) struct ContextLog(Vec<(u32, Context)>);

impl ContextLog {
    pub(super) fn push(&mut self, mark: u32, context: Context) {
        self.0.push((mark, context));
    }

    /// How many records there were at the latest change, or 0.
    pub(super) fn mark(&self) -> u32 {
        self.0.last().map_or(0, |&(mark, _)| mark)
    }

    pub(super) fn latest(&self) -> Context {
        self.0.last().map(|&(_, context)| context).unwrap_or_default()
    }

    /// The context when there were `mark` records.
    pub(super) fn at(&self, mark: u32) -> Context {
        self.0[..self.0.partition_point(|&(own, _)| own <= mark)]
            .last()
            .map(|&(_, context)| context)
            .unwrap_or_default()
    }

    pub(super) fn go_back(&mut self, mark: u32) {
        while self.0.pop_if(|(own, _)| *own > mark).is_some() {}
    }
}
