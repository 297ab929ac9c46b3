//! Moves through chains of matches that have one span.
//!
//! In a grammar with precedence levels, the name `x` is also a product, a sum and an expression. Those outer matches
//! are its *wrappers*. Java has a dozen around every operand, so none of the steps here copies them one by one.

use std::sync::Arc;

use peg_core::{Node, NodeId};
use smallvec::SmallVec;

use super::matches::{Assembly, Match, Repr};
use super::names::{SPACING, is_marker};
use super::parsed::Callee;

/// Like [`std::iter::successors`], but it takes no step ahead, since most callers stop at the first match.
fn lazily(first: Match, next: impl Fn(&Match) -> Option<Match>) -> impl Iterator<Item = Match> {
    let (mut last, mut is_first) = (Some(first), true);
    std::iter::from_fn(move || {
        if !std::mem::take(&mut is_first) {
            last = next(last.as_ref()?);
        }
        last.clone()
    })
}

impl Match {
    /// The only child of this match, if that child covers all of it.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// assert_eq!(toy::code("sum", "a * b")?.unwrapped().unwrap().rule_name(), Some("product"));
    /// assert_eq!(toy::code("sum", "a + b")?.unwrapped(), None);
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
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

    /// This match and each match that it only wraps, outermost first. The row ends at a token or a macro call, since
    /// what is inside those does not say what kind of code they are.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let rules: Vec<String> = toy::code("sum", "7")?.links().map(|link| link.rule_name().unwrap().into()).collect();
    /// assert_eq!(rules, ["sum", "product", "atom", "number"]);
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn links(&self) -> impl Iterator<Item = Match> + use<> {
        let next = |code: &Match| if code.is_token() || code.is_call() { None } else { code.unwrapped() };
        lazily(self.clone(), next)
    }

    /// The call that this match only wraps, if that is of a macro which extends this match's rule.
    pub(crate) fn extension(&self) -> Option<(Match, Callee)> {
        let call = self.unwrapped()?;
        let callee =
            call.bare().callee().filter(|it| it.signature.parent.as_deref() == self.rule_key())?.clone();
        self.rule_key().map(|_| (call, callee))
    }

    /// Whether it is a call that is still to be expanded.
    pub(crate) fn is_call(&self) -> bool {
        self.bare().callee().is_some_and(|callee| !callee.signature.is_no_op)
    }

    /// This match without any spacing that it was given.
    pub(crate) fn bare(&self) -> &Match {
        std::iter::successors(Some(self), |code| code.respacing().map(|(inner, ..)| inner))
            .last()
            .unwrap_or(self)
    }

    /// The last of the [`links`](Self::links) of this match. Its rule tells what kind of code this really is.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// assert_eq!(toy::code("sum", "(a + b)")?.innermost().rule_name(), Some("group"));
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn innermost(&self) -> Match {
        self.descend(None)
    }

    /// The match of `rule` that it is or only wraps.
    pub(crate) fn as_match_of(&self, rule: &str) -> Option<Match> {
        (self.descend_bare(Some(rule), |_, _| {}).rule_key() == Some(rule)).then(|| self.descend(Some(rule)))
    }

    /// The matches that end where this one ends, outermost first, each as its [innermost](Self::innermost) match.
    ///
    /// A host uses them to see whether code ends in something open, such as an `if` with no `else`. They are only
    /// to look at: the spacing after them may not be the spacing that is printed.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let edge: Vec<String> = toy::code("sum", "a + b * c")?.right_edge().map(|code| code.text()).take(3).collect();
    /// assert_eq!(edge, ["a + b * c", "b * c", "c"]);
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn right_edge(&self) -> impl Iterator<Item = Match> + use<> {
        let core = |code: &Match| code.descend_bare(None, |_, _| {});
        lazily(core(self), move |code| {
            let mut last = None;
            code.each_raw_part(|part| {
                last = if part.capture_name().is_some_and(is_marker) { last.take() } else { Some(part) }
            });
            last.as_ref().map(core)
        })
    }

    /// Unwraps it down to `rule`, or as far as it goes.
    fn descend(&self, rule: Option<&str>) -> Match {
        let mut spacings = SmallVec::<[_; 2]>::new();
        let found = self.descend_bare(rule, |spacing, form| spacings.push((spacing.clone(), form)));
        if !spacings.is_empty() && found == *self.bare() {
            return self.clone();
        }
        spacings.into_iter().rev().fold(found, |at, (spacing, form)| at.respaced(spacing, form))
    }

    /// Like [`descend`](Self::descend), but each spacing that was given on the way goes to `passed` and is not put back.
    #[inline]
    fn descend_bare(&self, rule: Option<&str>, mut passed: impl FnMut(&Match, Assembly)) -> Match {
        let mut at = self;
        // Only the last step can make a match, and only it is cloned.
        while rule.is_none() || at.rule_key() != rule {
            at = match (&at.0, at.respacing()) {
                (_, Some((inner, spacing, form))) => {
                    passed(spacing, form);
                    inner
                }
                (Repr::Node(unit, id), _) => {
                    let (mut node, is_pending) = (unit.parsed.tree.node(*id), at.is_pending());
                    node = if rule.is_none() && !is_pending { node.innermost() } else { node };
                    while (is_pending || rule.is_some())
                        && (node.is_capture() || rule != Some(node.name()))
                        && !node.is_token()
                        && unit.parsed.callee(node).is_none()
                        && let Some(inner) = node.unwrapped()
                    {
                        node = inner;
                    }
                    return Self(Repr::Node(unit.clone(), node.id()));
                }
                (Repr::Built(built) | Repr::Wrapped(built, _), _) => {
                    let inner = || Self(Repr::Built(built.clone()));
                    if let (Repr::Wrapped(..), Some(rule)) = (&at.0, rule)
                        && let Some(wrapper) =
                            at.wrappers_above(&inner()).find(|wrapper| wrapper.name() == rule)
                    {
                        return inner().under(wrapper.id());
                    }
                    match &built.parts[..] {
                        [only] if !only.is_text() && !built.ends_descent(rule) => only,
                        _ => return inner(),
                    }
                }
                _ => break,
            };
        }
        at.clone()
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
        matches!(&self.0, Repr::Built(built) if built.form == Assembly::Rebuilt)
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
                return (form != Assembly::Cut).then(|| spacing.clone());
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
