//! Moving through chains of matches that have one span, which must not cost a copy of each.

use std::sync::Arc;

use peg_core::{Node, NodeId};
use smallvec::SmallVec;

use crate::Match;
use crate::host::SPACING;
use crate::matches::{Form, Repr};

impl Match {
    /// Its one child, if it only wraps that.
    pub fn unwrapped(&self) -> Option<Match> {
        match &self.0 {
            Repr::Node(unit, id) => {
                Some(Self(Repr::Node(unit.clone(), unit.parsed.tree.node(*id).unwrapped()?.id())))
            }
            Repr::Wrapped(built, _) => {
                Some(Self(Repr::Built(built.clone())).under(self.node()?.1.unwrapped()?.id()))
            }
            _ if let Some((inner, spacing, form)) = self.respacing() => {
                Some(inner.unwrapped()?.respaced(spacing.clone(), form))
            }
            Repr::Built(built) if let [only] = &built.parts[..] => {
                Some(only.clone()).filter(|only| !only.is_text())
            }
            _ => None,
        }
    }

    /// Itself and the matches that it only wraps, outermost first. What is inside a token or a call does not
    /// say what it is, so those end the row.
    pub fn links(&self) -> impl Iterator<Item = Match> + use<> {
        let next = |code: &Match| if code.is_token() || code.is_call() { None } else { code.unwrapped() };
        std::iter::successors(Some(self.clone()), next)
    }

    /// Whether it is a call that is still to be expanded.
    pub(crate) fn is_call(&self) -> bool {
        self.bare().callee().is_some_and(|callee| !callee.resolved.definition.is_no_op())
    }

    /// Itself without the spacing that it was given.
    pub(crate) fn bare(&self) -> &Match {
        std::iter::successors(Some(self), |code| code.respacing().map(|(inner, ..)| inner))
            .last()
            .unwrap_or(self)
    }

    /// The last of the matches that it only wraps, or itself. It does not look into a token or a call.
    pub fn innermost(&self) -> Match {
        self.descend(None)
    }

    /// The match of `rule` that it is or only wraps.
    pub(crate) fn as_match_of(&self, rule: &str) -> Option<Match> {
        Some(self.descend(Some(rule))).filter(|found| found.rule_key() == Some(rule))
    }

    /// Unwraps it down to `rule`, or as far as it goes.
    fn descend(&self, rule: Option<&str>) -> Match {
        let (mut at, mut spacings) = (self.clone(), SmallVec::<[_; 2]>::new());
        while rule.is_none() || at.rule_key() != rule {
            let next = match (&at.0, at.respacing()) {
                (_, Some((inner, spacing, form))) => {
                    spacings.push((spacing.clone(), form));
                    Some(inner.clone())
                }
                (Repr::Node(unit, id), _) if !at.is_pending() => {
                    let mut node = unit.parsed.tree.node(*id);
                    node = if rule.is_none() { node.innermost() } else { node };
                    while rule.is_some_and(|rule| rule != node.name())
                        && !node.is_token()
                        && let Some(inner) = node.unwrapped()
                    {
                        node = inner;
                    }
                    at = Self(Repr::Node(unit.clone(), node.id()));
                    None
                }
                (Repr::Wrapped(built, _), _) => {
                    let inner = Self(Repr::Built(built.clone()));
                    let stop = rule
                        .and_then(|rule| at.wrappers_above(&inner).find(|wrapper| wrapper.name() == rule))
                        .map(Node::id);
                    Some(stop.into_iter().fold(inner, Self::under))
                }
                _ if at.is_token() || at.callee().is_some() => None,
                _ => at.unwrapped(),
            };
            let Some(next) = next else { break };
            at = next;
        }
        spacings.into_iter().rev().fold(at, |at, (spacing, form)| at.respaced(spacing, form))
    }

    /// Its parsed node and those that this wraps, down to the one that `inner` stands for, and without it.
    pub(crate) fn wrappers_above(&self, inner: &Match) -> impl Iterator<Item = Node<'_>> + use<'_> {
        let end = inner.node().map(|(_, node)| node.id());
        std::iter::successors(self.node().map(|(_, node)| node), |node| node.unwrapped())
            .take_while(move |node| Some(node.id()) != end)
    }

    /// Whether it is the parsed node `other`, rebuilt.
    pub(crate) fn stands_for(&self, other: &Match) -> bool {
        let is_same = |((unit, node), (other_unit, other)): ((_, Node<'_>), (_, Node<'_>))| {
            Arc::ptr_eq(unit, other_unit) && node.id() == other.id()
        };
        matches!(&self.0, Repr::Built(built) if built.form == Form::Rebuilt)
            && self.node().zip(other.node()).is_some_and(is_same)
    }

    /// This rebuilt node under the wrappers that it had, from `outermost` down.
    pub(crate) fn under(self, outermost: NodeId) -> Match {
        let is_outermost = self.node().is_some_and(|(_, node)| node.id() == outermost);
        match self.0 {
            Repr::Built(built) if !is_outermost => Self(Repr::Wrapped(built, outermost)),
            repr => Self(repr),
        }
    }

    /// The spacing at its end, if it ends with a token.
    pub(crate) fn trailing_spacing(&self) -> Option<Match> {
        let mut last = self;
        loop {
            if let Some((_, spacing, form)) = last.respacing() {
                return (form != Form::Cut).then(|| spacing.clone());
            }
            match &last.0 {
                Repr::Node(unit, id) => {
                    let spacing = unit.parsed.tree.node(*id).trailing(SPACING)?;
                    return Some(Self(Repr::Node(unit.clone(), spacing.id())));
                }
                _ if last.rule_key() == Some(SPACING) => return Some(last.clone()),
                Repr::Built(built) | Repr::Wrapped(built, _) => {
                    last = built
                        .parts
                        .iter()
                        .rfind(|part| part.len() > 0 || part.rule_key() == Some(SPACING))?;
                }
                Repr::Text(..) | Repr::Verbatim(_) => return None,
            }
        }
    }
}
