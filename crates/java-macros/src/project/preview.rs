//! Expands one file, to look at. Nothing is written but the cache.

use std::path::Path;

use macro_engine::{Engine, Place, Source};

use super::builder::Project;
use super::loose::{by_source_folders, library_for};
use crate::files::is_macro_file;
use crate::library::{FileFailure, Library, Purpose};
use crate::report::Report;
use crate::settings::Settings;
use crate::sources::head::Head;
use crate::syntax::detect::defines_macros;

/// One file, before and after.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExpandedFile {
    /// What the user wrote.
    pub source: Source,
    /// What it becomes.
    pub text: String,
}

impl Project {
    /// Expands the file at `path`, which finds its macros as in [`check`](Self::check). With `steps`, only that
    /// many levels of calls are expanded.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
    /// fs::write("src/Circle.java", "require macro Pi; class Circle { double half = π; }")?;
    ///
    /// let (file, report) = Project::new().expand_file("src/Circle.java".as_ref(), None);
    /// assert!(report.is_ok());
    /// assert!(file.unwrap().text.contains("half = 3.14;"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expand_file(&self, path: &Path, steps: Option<usize>) -> (Option<ExpandedFile>, Report) {
        let mut report =
            Report { files: 1, misconfigured: !self.settings.has_file(path), ..Report::default() };
        let file = self.settings.read(path).map_err(|error| report.diagnostics.push(error)).ok().and_then(
            |source| {
                if !is_macro_file(path) && !self.settings.may_use_macros(source.text()) {
                    return Some(ExpandedFile { text: source.text().into(), source });
                }
                let printed =
                    self.with_library(path, &source, steps, &mut report, |library, engine, name, head| {
                        if !is_macro_file(name) {
                            return library.expand(engine, name, head, Purpose::Expanding);
                        }
                        library
                            .macro_file(engine, name, head, Purpose::Expanding)?
                            .expanded
                            .ok_or(FileFailure::Inherited)
                    });
                Some(ExpandedFile { text: printed?.laid_out(&self.settings).text, source })
            },
        );
        (file, report.tidied())
    }

    /// Expands only the innermost call around the byte `offset` of the file at `path`, and gives its place and
    /// its result. Hygiene sees no name outside that call, and what the call adds elsewhere is left out.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
    /// fs::write("src/Circle.java", "require macro Pi; class Circle { double half = π; }")?;
    ///
    /// let offset = fs::read_to_string("src/Circle.java")?.find('π').unwrap();
    /// let (call, _) = Project::new().expand_call("src/Circle.java".as_ref(), offset);
    /// assert_eq!(call.unwrap().1, "3.14");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expand_call(&self, path: &Path, offset: usize) -> (Option<(Place, String)>, Report) {
        let mut report =
            Report { files: 1, misconfigured: !self.settings.has_file(path), ..Report::default() };
        let found = self.settings.read(path).map_err(|error| report.diagnostics.push(error)).ok().and_then(
            |source| {
                self.with_library(path, &source, None, &mut report, |library, engine, name, head| {
                    let document = library.parse(engine, name, head, Purpose::Expanding)?;
                    let calls = document.calls().filter(|(_, definition)| !definition.is_no_op());
                    let placed = calls.filter_map(|(call, _)| Some((call.place()?, call)));
                    let Some((place, call)) =
                        placed.filter(|(place, _)| place.span().contains(&offset)).last()
                    else {
                        return Ok(None);
                    };
                    let expanded = engine.expand(&call)?;
                    let text = engine.print(&expanded, &source).unwrap_or_else(|_| expanded.code().text());
                    Ok(Some((place, text.trim().to_owned())))
                })?
            },
        );
        (found, report.tidied())
    }

    /// Gives `work` the head of `source`, and all that it needs made ready.
    fn with_library<T>(
        &self,
        path: &Path,
        source: &Source,
        steps: Option<usize>,
        report: &mut Report,
        work: impl FnOnce(&Library<'_>, &mut Engine, &Path, &Head) -> Result<T, FileFailure>,
    ) -> Option<T> {
        let (settings, errors) = (Settings { dump: true, ..self.settings.clone() }, &mut report.diagnostics);
        let (folders, files) =
            by_source_folders(&settings, vec![(path, source.clone())], errors).pop_first()?;
        let (mut library, heads) = library_for(&settings, &folders, files, Purpose::Expanding, errors);
        let ((name, head), mut engine) = (heads.first()?, settings.engine());
        if defines_macros(source.text()) {
            library.load(&mut engine, head.required().cloned().collect(), Purpose::Expanding);
        }
        let mut engine = settings.tracing_engine().with_steps(steps);
        let result =
            work(&library, &mut engine, name, head).map_err(|failure| errors.extend(failure.own())).ok();
        errors.extend([engine.take_diagnostics(), std::mem::take(&mut library.errors)].concat());
        report.misconfigured |= library.jvm.lacks_tool();
        result
    }
}
