//! Predicates on nodes.

use std::fmt;
use std::sync::Arc;

use super::Syntax;
use crate::grammar::abbreviates;

/// Says which nodes a finder is after. `!spec` is its opposite.
pub struct Spec<'a, N>(Arc<dyn Fn(&N) -> bool + Send + Sync + 'a>);

impl<'a, N: Syntax + 'a> Spec<'a, N> {
    /// The nodes for which `test` holds.
    pub fn new(test: impl Fn(&N) -> bool + Send + Sync + 'a) -> Self {
        Self(Arc::new(test))
    }

    /// Every node.
    pub fn any() -> Self {
        Self::new(|_| true)
    }

    /// The matches of the rule `name`, in any namespace unless it names one.
    pub fn rule(name: &'a str) -> Self {
        Self::new(move |node| node.rule_name().is_some_and(|own| abbreviates(name, own)))
    }

    /// The captures called `name`.
    pub fn capture(name: &'a str) -> Self {
        Self::new(move |node| node.capture_name() == Some(name))
    }

    /// The nodes whose text, without the white space around it, is `text`.
    pub fn text(text: &'a str) -> Self {
        Self::new(move |node| node.has_text(text))
    }

    /// The matches of the same rule, or the captures of the same name, as `model`.
    pub fn like(model: &N) -> Self {
        let (rule, capture) = (model.rule_name().map(String::from), model.capture_name().map(String::from));
        Self::new(move |node| {
            node.rule_name() == rule.as_deref() && node.capture_name() == capture.as_deref()
        })
    }

    /// The nodes that fit `inner` or hold one that does.
    pub fn has(inner: Self) -> Self {
        Self::new(move |node| node.has(&inner))
    }

    /// The nodes that fit either spec.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self::new(move |node| self.matches(node) || other.matches(node))
    }

    /// The nodes that fit both specs.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self::new(move |node| self.matches(node) && other.matches(node))
    }
}

impl<N> Spec<'_, N> {
    /// Whether `node` fits.
    pub fn matches(&self, node: &N) -> bool {
        self.0(node)
    }
}

impl<'a, N: Syntax + 'a> std::ops::Not for Spec<'a, N> {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(move |node| !self.matches(node))
    }
}

impl<N> Clone for Spec<'_, N> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<N> fmt::Debug for Spec<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spec").finish_non_exhaustive()
    }
}
