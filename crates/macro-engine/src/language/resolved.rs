//! A macro with its names resolved: all that a grammar needs in order to gain it.

use std::sync::{Arc, OnceLock};

use peg_core::{Expr, Rule};

use crate::code::Signature;
use crate::definition::{Macro, Pattern, case_marker};

pub(crate) struct Resolved {
    pub(crate) definition: Macro,
    pub(crate) signature: Arc<Signature>,
    /// Their spans count from the start of the file.
    pub(crate) patterns: Vec<Pattern>,
    /// The rules for the literals in its patterns, each with its name.
    pub(super) tokens: Vec<(String, Rule)>,
    /// The rules of the other macros that it refers to or extends.
    pub(super) uses: Vec<String>,
    /// Its level, if it is an operator.
    pub(crate) rung: Option<Rung>,
    /// How many scopes lie around its definition.
    pub(crate) depth: usize,
    /// Whether its calls lie inside a token or its spacing, once one has been expanded.
    pub(crate) is_lexical: OnceLock<bool>,
}

/// Where an operator stands among the precedence levels of every grammar.
pub(crate) struct Rung {
    pub(super) level: String,
    /// The level that its own is stated by.
    pub(super) anchor: String,
    /// The operator that has that level, unless the level is the host's.
    pub(super) anchored_on: Option<Arc<Resolved>>,
}

/// The name of the rule for a literal in a pattern.
pub(super) fn token_rule_name(text: &str) -> String {
    format!("{text:?}")
}

impl Resolved {
    pub(super) fn new(
        definition: Macro,
        rule: String,
        parent: Option<String>,
        patterns: Vec<Pattern>,
    ) -> Self {
        debug_assert_eq!(patterns.len(), definition.cases.len());
        let signature = Arc::new(Signature {
            name: definition.name.clone(),
            rule,
            parent,
            context: definition.context(),
            place: definition.place(),
            files: definition.files().cloned().collect(),
            is_hygienic: definition.hygienic,
            is_raw: definition.raw,
            jumps: definition.jumps,
            is_no_op: definition.is_no_op(),
        });
        let (tokens, uses, is_lexical) = Default::default();
        Self { definition, signature, patterns, tokens, uses, rung: None, depth: 0, is_lexical }
    }

    /// The name of its rule in every grammar.
    pub(crate) fn rule(&self) -> &str {
        &self.signature.rule
    }

    /// The rule that it extends, under that rule's name in the grammar.
    pub(crate) fn parent(&self) -> Option<&str> {
        self.signature.parent.as_deref()
    }

    /// The body of its rule.
    pub(crate) fn body(&self) -> Expr {
        let marked = |(case, pattern): (usize, &Pattern)| match case {
            0 => pattern.expr.clone(),
            _ => Expr::sequence([pattern.expr.clone(), case_marker(case)]),
        };
        Expr::choice(self.patterns.iter().enumerate().map(marked))
    }
}
