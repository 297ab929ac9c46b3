//! What a macro file offers to other files, and what one `require macro` takes from it.

use std::path::Path;

use macro_engine::{Diagnostic, DiagnosticKind, Language};
use peg_core::closest_name;

use crate::sources::name::module_of;
use crate::syntax::require::Require;

/// A macro, by the language that defines it and its name there.
pub(crate) type Export = (Language, String);

/// A macro file, as other files see it.
pub(crate) struct Module {
    /// With its own macros.
    pub(crate) language: Language,
    /// Those that it passes on, and then its own.
    exports: Vec<Export>,
}

impl Module {
    pub(crate) fn new(language: Language, passed_on: Vec<Export>) -> Self {
        let own = language
            .defined_macros()
            .filter(|it| !it.is_private())
            .map(|it| (language.clone(), it.name().into()));
        Self { exports: passed_on.into_iter().chain(own).collect(), language }
    }

    /// What `require` takes from it.
    pub(super) fn taken_by(&self, require: &Require, file: &Path) -> Result<Vec<Export>, Diagnostic> {
        let item = require.item.concat();
        // `Name$More` is a further form of `Name`, for another rule.
        let is_meant = |name: &str| {
            name.strip_prefix(&item).is_some_and(|rest| rest.is_empty() || rest.starts_with('$'))
        };
        let taken: Vec<Export> =
            self.exports.iter().filter(|(_, name)| item == "*" || is_meant(name)).cloned().collect();
        if item == "*" || !taken.is_empty() {
            return Ok(taken);
        }
        let (module, names) = (module_of(file), || self.exports.iter().map(|(_, name)| name.as_str()));
        let message = match closest_name(&item, names()) {
            _ if self.language.defined_macros().any(|it| it.name() == item) => {
                format!("macro `{item}` is private to `{module}`")
            }
            Some(near) => format!("`{module}` defines no macro `{item}`; did you mean `{near}`?"),
            None => {
                let all = names().collect::<Vec<_>>().join(", ");
                format!("`{module}` defines no macro `{item}`; `{module}:*` takes all that it has: {all}")
            }
        };
        Err(Diagnostic::error(message).with_kind(DiagnosticKind::Require).at(require.place.clone()))
    }
}
