//! Expands one file, to look at. Nothing is written but the cache.

use std::path::Path;

use macro_engine::Source;

use super::library::Purpose;
use super::{Failure, Project, Report};
use crate::files::is_macro_file;
use crate::syntax::detect::{defines_macros, uses_macro_syntax};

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
    pub fn expand_file(&self, path: &Path, steps: Option<usize>) -> (Option<ExpandedFile>, Report) {
        let mut report = Report { files: 1, ..Report::default() };
        let file = self.read(path).map_err(|error| report.diagnostics.push(error)).ok().and_then(|source| {
            let is_plain = !is_macro_file(path) && !uses_macro_syntax(source.text());
            let text = if is_plain {
                source.text().into()
            } else {
                self.expanded_text(path, &source, steps, &mut report)?
            };
            Some(ExpandedFile { source, text })
        });
        report.misconfigured |= path.symlink_metadata().is_err();
        (file, report.tidied())
    }

    fn expanded_text(
        &self,
        path: &Path,
        source: &Source,
        steps: Option<usize>,
        report: &mut Report,
    ) -> Option<String> {
        let (project, errors) = (self.clone().dump_macro_files(true), &mut report.diagnostics);
        let (folders, files) = project.by_source_folders(vec![(path, source.clone())], errors).pop_first()?;
        let (mut library, heads) = project.library_for(&folders, files, Purpose::Expanding, errors);
        let ((name, head), mut engine) = (heads.first()?, project.engine());
        if defines_macros(source.text()) {
            library.load(&mut engine, head.required().cloned().collect(), Purpose::Expanding);
        }
        let mut engine = project.tracing_engine().with_steps(steps);
        let printed = match is_macro_file(name) {
            true => library
                .macro_file(&mut engine, name, head, Purpose::Expanding)
                .and_then(|file| file.expanded.ok_or(Failure::Inherited)),
            false => library.expand(&mut engine, name, head, Purpose::Expanding),
        };
        let printed = printed.map_err(|failure| errors.extend(failure.own())).ok();
        errors.extend([engine.take_reports(), std::mem::take(&mut library.errors)].concat());
        report.misconfigured = library.jvm.lacks_tool();
        Some(project.laid_out(printed?).text)
    }
}
