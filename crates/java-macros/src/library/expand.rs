//! Parses and expands one `.java` file, whose macros are ready.

use std::path::Path;

use macro_engine::{Diagnostic, DiagnosticKind, Document, Engine};

use super::failure::FileFailure;
use super::printed::Printed;
use super::store::{Library, Purpose};
use crate::files::is_macro_file;
use crate::sources::head::Head;
use crate::syntax::detect::defines_macros;
use crate::syntax::rule;

impl Library<'_> {
    /// Parses a file with the macros that it requires and defines.
    pub(crate) fn parse(
        &self,
        engine: &mut Engine,
        name: &Path,
        head: &Head,
        purpose: Purpose,
    ) -> Result<Document, FileFailure> {
        if let Some((require, _)) =
            head.requires.iter().find(|(require, _)| require.exports && !is_macro_file(name))
        {
            let message = "only a `.javam` file can pass macros on with `public require`";
            return Err(Diagnostic::error(message)
                .with_kind(DiagnosticKind::Require)
                .at(require.place.clone())
                .into());
        }
        let language = self.language_for(head)?;
        if !language.has_defining_macros() && !defines_macros(head.source.text()) {
            let (rule, source) = (rule::COMPILATION_UNIT, &head.source);
            let again = self.settings.with_history(Path::new(source.name()), |history| {
                engine.reparse(&language, rule, source, &mut history.document)
            });
            let document = again.unwrap_or_else(|| engine.parse(&language, rule, source));
            return Ok(document.map_err(|error| self.with_macro_hints(error, head))?);
        }
        Ok(self.parse_with_bodies(engine, name, head, purpose)?.0)
    }

    /// The plain Java of a `.java` file.
    pub(crate) fn expand(
        &self,
        engine: &mut Engine,
        name: &Path,
        head: &Head,
        purpose: Purpose,
    ) -> Result<Printed, FileFailure> {
        let document = self.parse(engine, name, head, purpose)?;
        let expanded = engine.expand(document.root())?;
        Ok(Printed::new(&self.settings, engine, &expanded, &head.source)?)
    }
}
