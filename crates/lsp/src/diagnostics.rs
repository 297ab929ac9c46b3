//! Checks an open file.

use java_macros::Project;
use java_macros::macro_engine::{Diagnostic, Severity};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity};

use crate::protocol::{location_of, range_of};
use crate::workspace::OpenFile;

/// With `expands`, a file that has no other error is also expanded, which finds those of its calls.
pub(crate) fn check(project: &Project, file: &mut OpenFile, expands: bool) -> Vec<lsp_types::Diagnostic> {
    let mut report = project.check(std::slice::from_ref(&file.path));
    if let Ok(parsed) = project.parse(&file.path, None) {
        file.parsed = Some(parsed);
    }
    if expands && report.is_ok() {
        report = project.expand_file(&file.path, None).1;
    }
    report.diagnostics().iter().filter_map(|diagnostic| convert(diagnostic, file)).collect()
}

/// An error in a file that it requires stops this one from being checked, so it is shown at the `require`.
fn convert(diagnostic: &Diagnostic, file: &OpenFile) -> Option<lsp_types::Diagnostic> {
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
    let related =
        related.map(|(place, text)| DiagnosticRelatedInformation::new(location_of(place), text.into()));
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
