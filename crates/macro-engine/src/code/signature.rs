//! What code remembers of a macro.

use super::source::{Place, Source};

/// What becomes of a `break`, a `return` or another jump in the arguments of a call, where the macro's own code would
/// catch it. See [`Macro::jumps`](crate::Macro::jumps).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Jumps {
    /// The macro catches it. There is a warning unless it is a loop that does so.
    #[default]
    Undeclared,
    /// The macro means to catch it.
    Caught,
    /// It goes where it would go without the macro, or else the call is an error.
    Transparent,
}

/// The facts about a macro that origins, hygiene and diagnostics need. Its patterns and expanders are in the
/// language that defines it, under the name of its [`rule`](Self::rule).
pub(crate) struct Signature {
    pub(crate) name: String,
    /// The name of its rule in every grammar.
    pub(crate) rule: String,
    /// The rule that it extends, under that rule's name in the grammar.
    pub(crate) parent: Option<String>,
    /// The start of a message about it, such as "in macro `Twice`".
    pub(crate) context: String,
    /// Where its name is written.
    pub(crate) place: Option<Place>,
    /// The files whose imports hold in its quotations.
    pub(crate) files: Vec<Source>,
    pub(crate) is_hygienic: bool,
    pub(crate) is_raw: bool,
    pub(crate) jumps: Jumps,
    /// It has no expander, and only names a piece of syntax for other patterns.
    pub(crate) is_no_op: bool,
}

impl Signature {
    /// Whether the macro is part of the host's own syntax, which users do not know as a macro.
    pub(crate) fn is_built_in(&self) -> bool {
        // The rule of any other macro starts with a module and a colon.
        self.name == self.rule
    }
}
