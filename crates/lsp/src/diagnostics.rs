//! Checks an open file.

use java_macros::Project;
use java_macros::macro_engine::{Diagnostic, Severity};
use serde_json::{Value, json};

use crate::protocol::{location_of, range_of};
use crate::workspace::File;

/// With `expands`, a file that has no other error is also expanded, which finds those of its calls.
pub(crate) fn check(project: &Project, file: &mut File, expands: bool) -> Vec<Value> {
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
fn convert(diagnostic: &Diagnostic, file: &File) -> Option<Value> {
    let own = diagnostic.place().filter(|place| place.source().name() == file.source.name());
    let elsewhere = diagnostic.place().filter(|_| own.is_none());
    let severity = match diagnostic.severity() {
        Severity::Error => 1,
        _ if elsewhere.is_some() => return None,
        Severity::Warning => 2,
        _ => 3,
    };
    let mut related = diagnostic.related().filter(|(place, _)| place.source().name() == file.source.name());
    let require = || file.source.text().find("require ").map_or(0..0, |at| at..at + "require".len());
    let span = own.or_else(|| Some(related.next()?.0)).map_or_else(require, |place| place.span());
    let message = elsewhere.map_or(String::new(), |place| format!("{place}: ")) + diagnostic.message();
    let related =
        elsewhere.map(|place| (place, diagnostic.message())).into_iter().chain(diagnostic.related());
    Some(json!({
        "range": range_of(&file.source, span),
        "severity": severity,
        "source": "sakhar",
        "message": diagnostic.notes().fold(message, |message, note| format!("{message}\n{note}")),
        "relatedInformation": related.map(|(place, text)| json!({ "location": location_of(place), "message": text })).collect::<Value>(),
    }))
}
