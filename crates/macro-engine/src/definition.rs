//! A macro as its author states it.

use std::fmt;
use std::sync::Arc;

use peg_core::{Expr, ExprKind};

use crate::{Call, Diagnostic, Match, Place};

/// Gives the code that a call stands for. Closures are expanders, and so is a [`Template`](crate::Template).
pub trait Expander: Send + Sync {
    /// Expands one call. Calls in the result are expanded in their turn.
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic>;
}

impl<F: Fn(&mut Call<'_>) -> Result<Match, Diagnostic> + Send + Sync> Expander for F {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        self(call)
    }
}

/// Where a macro goes in the grammar, and what its result takes the place of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// An alternative of this rule. The result must fit the rule, and replaces the rule's match.
    As(String),
    /// An alternative of this rule. The result can be anything, and replaces the rule's match.
    Replaces(String),
    /// An alternative of this rule. The result can be anything, and goes under the rule's match.
    Under(String),
    /// A rule that other patterns refer to. The result replaces the call.
    Called,
}

impl Strategy {
    pub(crate) fn parent(&self) -> Option<&str> {
        match self {
            Self::As(parent) | Self::Replaces(parent) | Self::Under(parent) => Some(parent),
            Self::Called => None,
        }
    }
}

/// A macro, for [`Language::define`](crate::Language::define).
#[derive(Clone)]
#[must_use]
pub struct Macro {
    pub(crate) name: String,
    pub(crate) module: String,
    pub(crate) strategy: Strategy,
    pub(crate) pattern: Expr,
    pub(crate) raw: bool,
    pub(crate) prioritary: bool,
    pub(crate) expander: Option<Arc<dyn Expander>>,
    pub(crate) places: Option<Places>,
}

/// Where the parts of a definition are written.
#[derive(Clone, Debug)]
pub struct Places {
    /// The macro's name.
    pub name: Place,
    /// The name of the rule that it extends.
    pub parent: Option<Place>,
    /// The text from which its pattern was read.
    pub pattern: Place,
}

impl Macro {
    /// A macro that does nothing until it is given an expander. In `pattern`, a literal takes the spacing
    /// after it unless it is written `"text"-`.
    pub fn new(name: impl Into<String>, strategy: Strategy, pattern: Expr) -> Self {
        let (name, module) = (name.into(), String::new());
        Self { name, module, strategy, pattern, raw: false, prioritary: false, expander: None, places: None }
    }

    /// Expands calls with a closure.
    pub fn expands_with(
        self,
        expand: impl Fn(&mut Call<'_>) -> Result<Match, Diagnostic> + Send + Sync + 'static,
    ) -> Self {
        self.expander(Arc::new(expand))
    }

    /// Expands calls with `expander`.
    pub fn expander(self, expander: Arc<dyn Expander>) -> Self {
        Self { expander: Some(expander), ..self }
    }

    /// Whether its expander sees the calls inside its own before they are expanded.
    pub fn raw(self, raw: bool) -> Self {
        Self { raw, ..self }
    }

    /// Whether it is tried before the other alternatives of its rule, and not after them.
    pub fn prioritary(self, prioritary: bool) -> Self {
        Self { prioritary, ..self }
    }

    /// Names the module that defines it. Macros of different modules may have the same name.
    pub fn in_module(self, module: impl Into<String>) -> Self {
        Self { module: module.into(), ..self }
    }

    /// Says where it is written, for diagnostics.
    pub fn written_at(self, places: Places) -> Self {
        Self { places: Some(places), ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the captures in its pattern, each once.
    pub fn capture_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        _ = self.pattern.clone().rewrite(&mut |part| {
            if let ExprKind::Capture(name, _) = part.kind()
                && !name.is_empty()
                && !names.contains(name)
            {
                names.push(name.clone());
            }
            part
        });
        names
    }

    pub(crate) fn name_place(&self) -> Option<Place> {
        self.places.as_ref().map(|places| places.name.clone())
    }
}

impl fmt::Debug for Macro {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Macro")
            .field("name", &self.name)
            .field("strategy", &self.strategy)
            .finish_non_exhaustive()
    }
}
