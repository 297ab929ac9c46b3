//! The finders on a parsed tree.

use super::kinds::Symbol;
use super::marks::Tag;
use super::node::Node;
use super::sieve::{Interest, Sieve, SieveKey};
use crate::definition::abbreviates;
use crate::find::{SoughtName, Spec, Syntax};

impl Interest for &[SoughtName<'_>] {
    fn key(&self) -> SieveKey {
        let mut key = SieveKey::new();
        for SoughtName { name, is_capture } in *self {
            // No text has these two bytes.
            key.push(0xfe + u8::from(*is_capture));
            key.extend_from_slice(name.as_bytes());
        }
        key
    }

    fn tag(&self, own: &str, symbol: Symbol) -> Option<Tag> {
        let is_capture = matches!(symbol, Symbol::Capture(_));
        self.iter().any(|it| it.is_capture == is_capture && abbreviates(&it.name, own)).then_some(0)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Finder {
    All,
    Nested,
    First,
    Last,
}

impl<'t> Node<'t> {
    #[inline]
    fn search(self, spec: &Spec<'_, Self>, finder: Finder) -> impl Iterator<Item = Self> {
        let scans = matches!(finder, Finder::All | Finder::Nested);
        let (mut sieve, mut work) = (spec.names().map(|names| Sieve::new(names, self, scans)), vec![self]);
        std::iter::from_fn(move || {
            loop {
                let (mut node, mut is_candidate, mut is_open) = (work.pop()?, true, true);
                if let Some((entered, mark)) = sieve.as_mut().map(|sieve| sieve.enter(node)) {
                    (node, is_candidate, is_open) = (entered, mark.tag.is_some(), mark.is_open);
                }
                let (fits, kept) = (is_candidate && spec.matches(&node), work.len());
                match &mut sieve {
                    _ if !is_open || fits && finder != Finder::Nested => {}
                    Some(sieve) => sieve.descend(node, |inner| work.push(inner)),
                    None => work.extend(node.children().rev()),
                }
                if finder == Finder::Last {
                    work[kept..].reverse();
                }
                if fits {
                    return Some(node);
                }
            }
        })
    }
}

impl Syntax for Node<'_> {
    fn rule_name(&self) -> Option<&str> {
        (!self.is_capture()).then(|| self.name())
    }

    fn capture_name(&self) -> Option<&str> {
        self.is_capture().then(|| self.name())
    }

    fn has_text(&self, text: &str) -> bool {
        self.text().trim() == text
    }

    fn child_nodes(&self) -> impl DoubleEndedIterator<Item = Self> {
        self.children()
    }

    fn all(&self, spec: &Spec<'_, Self>) -> Vec<Self> {
        self.search(spec, Finder::All).collect()
    }

    fn all_nested(&self, spec: &Spec<'_, Self>) -> Vec<Self> {
        self.search(spec, Finder::Nested).collect()
    }

    fn first(&self, spec: &Spec<'_, Self>) -> Option<Self> {
        self.search(spec, Finder::First).next()
    }

    fn last(&self, spec: &Spec<'_, Self>) -> Option<Self> {
        self.search(spec, Finder::Last).next()
    }
}
