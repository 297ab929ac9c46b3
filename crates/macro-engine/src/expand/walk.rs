//! The state of one expansion of a tree.
//!
//! Trees can be deeper than the call stack, so the walk is a stack machine. Each task takes its operands from the end
//! of `results`, and puts one match there.

use std::fmt;
use std::sync::Arc;

use super::fresh::Fresh;
use super::resources::Resources;
use crate::code::{Callee, Expansion, Match};
use crate::host::{Addition, Edit};
use crate::language::Language;

pub(super) struct ExpansionWalk<'a> {
    pub(super) resources: &'a mut Resources,
    pub(super) tasks: Vec<WalkTask>,
    pub(super) results: Vec<Match>,
    /// It is set by one task for the very next, and dropped unless that one sets it again.
    pub(super) finished: Option<Finished>,
    /// The innermost expansion whose result is being walked.
    pub(super) open: Option<Arc<Expansion>>,
    /// How many expansions are open.
    pub(super) depth: usize,
    /// How many calls the outermost open expansion has led to.
    pub(super) calls: usize,
    pub(super) fresh: Fresh,
    pub(super) additions: Vec<Added>,
    pub(super) edits: Vec<(Edit, Match)>,
    pub(super) keeps_definitions: bool,
    pub(super) has_calls_left: bool,
}

pub(crate) enum WalkTask {
    /// Walks a match that may hold a call.
    Visit(Match, Position),
    /// Makes a match that holds no call a result.
    Keep(Match),
    /// Puts the last results in place of this many parts of the match.
    Rebuild(Match, usize),
    /// Puts the last result, which stands for the second match, under the wrappers from the first down.
    Rewrap(Match, Match),
    /// Runs the macro of the last result.
    Invoke(Callee),
    /// Takes the last result as that of this call, which a macro that extends the callee has matched.
    PassOn(Callee, Match),
    /// Looks whether the last result is a call of one of these macros.
    Recall(Vec<Suspect>),
    /// Notes the last result as that of the call whose additions start at this index.
    NoteResult(usize),
    /// Closes the innermost open expansion, whose result is the last one. The language is the macro's home.
    Finish(Language, Fit),
    /// Takes the last result as an addition of the innermost open expansion.
    Add(Addition),
    /// Takes the last result as the code of this edit.
    Edit(Box<Edit>),
}

impl WalkTask {
    /// Expands `code`, which is no part of an input.
    pub(super) fn of(code: Match) -> Self {
        if code.is_pending() { Self::Visit(code, Position::Outside) } else { Self::Keep(code) }
    }
}

/// Where a match stands among the calls that are still to be expanded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position {
    Outside,
    /// In the input of a call.
    Input,
    /// The same, where a pattern names its rule.
    Pattern,
    /// In a no-op macro in an input, which keeps all calls but those that stand for no-op macros.
    InNoOp,
}

/// A macro that a result may be a call of.
pub(crate) struct Suspect {
    pub(super) language: Language,
    pub(super) rule: String,
    pub(super) keyword: String,
}

/// What a macro's strategy asks of its result.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    /// The result must be a match of the macro's parent rule.
    pub(super) must_fit: bool,
    /// The result also takes the place of a match of that rule around the call.
    pub(super) replaces_parent: bool,
}

/// Says that the last result is that of a call, with at most wrappers around it.
pub(super) struct Finished {
    pub(super) expansion: Arc<Expansion>,
    pub(super) home: Language,
    /// The match of the parent rule is still to be replaced.
    pub(super) replaces_parent: bool,
    /// The result before it got brackets, which a wrapper further out may not need.
    pub(super) loose: Option<Match>,
}

/// Code that a call has added outside itself.
#[derive(Clone)]
pub(crate) struct Added {
    pub(crate) kind: Addition,
    pub(crate) code: Match,
    pub(crate) by: Arc<Expansion>,
    /// What the call gave.
    pub(crate) result: Match,
}

/// Code with no calls left. [`Engine::expand`](crate::Engine::expand) makes it, and
/// [`Engine::print`](crate::Engine::print) turns it into text.
#[derive(Clone)]
pub struct Expanded {
    pub(crate) code: Match,
    pub(crate) additions: Vec<Added>,
    pub(crate) edits: Vec<(Edit, Match)>,
    pub(crate) files: Vec<Match>,
    /// The expansion was stopped after some steps, so the code is not yet in the host's language.
    pub(crate) has_calls_left: bool,
}

impl Expanded {
    /// The tree, before hygiene and without what calls have added outside themselves.
    ///
    /// ```
    /// # use macro_engine::{Engine, toy};
    /// let document = toy::parse(r#"macro Pi as atom : "π" { `atom[ 3 ]` } 2 * π;"#)?;
    /// assert_eq!(Engine::new().expand(document.root())?.code().text(), "2 * 3;");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn code(&self) -> &Match {
        &self.code
    }

    /// The code of each [new file](Addition::File) that a call has added.
    pub fn files(&self) -> &[Match] {
        &self.files
    }
}

impl fmt::Debug for Expanded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expanded").field(&self.code).finish()
    }
}
