//! The errors and warnings that sakhar finds in an open file.

use std::path::Path;

use java_macros::macro_engine::{Diagnostic, Severity};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity};

use crate::protocol::range_of;
use crate::workspace::{OpenFile, Workspace};

/// Plain Java is left to the Java server if there is one, but for an error that a `require` would mend.
pub(crate) fn check(
    workspace: &mut Workspace,
    path: &Path,
    has_java_server: bool,
) -> Vec<lsp_types::Diagnostic> {
    let Some(OpenFile { home, source, revision, .. }) = workspace.files.get(path) else { return Vec::new() };
    let found = match revision {
        Some(revision) => revision.diagnostics.clone(),
        None => {
            let (home, source) = (home.clone(), source.clone());
            let mut found = workspace.reviser(&home, &source).check(&source);
            found.retain(|it| !has_java_server || it.notes().any(|note| note.contains("require")));
            found
        }
    };
    found.iter().filter_map(|diagnostic| convert(workspace, diagnostic, &workspace.files[path])).collect()
}

/// An error in a file that it requires stops this one from being checked, so it is shown at the `require`.
pub(crate) fn convert(
    workspace: &Workspace,
    diagnostic: &Diagnostic,
    file: &OpenFile,
) -> Option<lsp_types::Diagnostic> {
    let own = diagnostic.place().filter(|place| place.source().name() == file.source.name());
    let elsewhere = diagnostic.place().filter(|_| own.is_none());
    let severity = match diagnostic.severity() {
        Severity::Error => DiagnosticSeverity::Error,
        _ if elsewhere.is_some() => return None,
        Severity::Warning => DiagnosticSeverity::Warning,
        _ => DiagnosticSeverity::Information,
    };
    let mut related = diagnostic.related().filter(|(place, _)| place.source().name() == file.source.name());
    let require = || file.source.text().find("require ").map_or(0..0, |at| at..at + "require".len());
    let span = own.or_else(|| Some(related.next()?.0)).map_or_else(require, |place| place.span());
    let message = elsewhere.map_or(String::new(), |place| format!("{place}: ")) + diagnostic.message();
    let related =
        elsewhere.map(|place| (place, diagnostic.message())).into_iter().chain(diagnostic.related());
    let related = related
        .map(|(place, text)| DiagnosticRelatedInformation::new(workspace.location_of(place), text.into()));
    Some(lsp_types::Diagnostic {
        range: range_of(&file.source, span),
        severity: Some(severity),
        code: Some(diagnostic.kind().name().to_owned().into()),
        source: Some("sakhar".into()),
        message: diagnostic.notes().fold(message, |message, note| format!("{message}\n{note}")).into(),
        related_information: Some(related.collect()),
        ..Default::default()
    })
}
