//! Reads the pattern with the grammar of each file, since a macro can give it another meaning.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use java_grammar::Release;
use java_macros::ParsedFile;
use peg_core::Grammar;
use peg_rewrite::{Query, RewriteError};

/// The pattern, read with each set of macros that has been met, if it fits that.
struct WithMacros {
    pattern: String,
    rule: Option<String>,
    known: Mutex<HashMap<Vec<String>, Option<Query>>>,
}

pub(super) struct Queries {
    /// For the files that use no macro.
    pub(super) usual: Query,
    with_macros: WithMacros,
}

/// The grammar with the most macros that hold somewhere in `file`.
pub(super) fn widest_grammar(file: &ParsedFile) -> &Grammar {
    let grammars = file.document().languages().map(|language| language.grammar());
    grammars
        .max_by_key(|grammar| grammar.rule_names().count())
        .unwrap_or(file.document().language().grammar())
}

impl WithMacros {
    fn new(pattern: &str, rule: Option<&str>) -> Self {
        Self { pattern: pattern.into(), rule: rule.map(Into::into), known: Mutex::default() }
    }

    fn of(&self, file: &ParsedFile) -> Option<Query> {
        let macros = file.document().macros().map(ToString::to_string).collect();
        let read = || Query::java(widest_grammar(file), &self.pattern, self.rule.as_deref()).ok();
        self.known.lock().unwrap_or_else(PoisonError::into_inner).entry(macros).or_insert_with(read).clone()
    }
}

impl Queries {
    /// `files` are looked at only if the pattern is not plain Java.
    pub(super) fn java(
        pattern: &str,
        rule: Option<&str>,
        release: Release,
        mut files: impl Iterator<Item = ParsedFile>,
    ) -> Result<Self, RewriteError> {
        let with_macros = WithMacros::new(pattern, rule);
        let plain = Query::java(&release.grammar(), pattern, rule);
        let usual = plain.or_else(|error| files.find_map(|file| with_macros.of(&file)).ok_or(error))?;
        Ok(Self { usual, with_macros })
    }

    pub(super) fn other(pattern: &str, rule: Option<&str>, grammar: &Grammar) -> Result<Self, RewriteError> {
        Ok(Self { usual: Query::new(grammar, pattern, rule)?, with_macros: WithMacros::new(pattern, rule) })
    }

    pub(super) fn for_file(&self, file: &ParsedFile) -> Query {
        self.with_macros.of(file).unwrap_or_else(|| self.usual.clone())
    }
}
