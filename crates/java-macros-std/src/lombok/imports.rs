//! What only files that import Lombok need: their imports go, and what sakhar lacks of Lombok is an error.

use std::path::Path;

use java_macros::macro_engine::{Call, Diagnostic, Macro, Match, Strategy};
use java_macros::peg_core::Expr;
use java_macros::{CallSite, annotation_macro};

const UNSUPPORTED: [&str; 26] = [
    "Synchronized",
    "Locked",
    "CustomLog",
    "Builder.ObtainVia",
    "experimental.Accessors",
    "experimental.ExtensionMethod",
    "experimental.FieldDefaults",
    "experimental.FieldNameConstants",
    "experimental.Helper",
    "experimental.NonFinal",
    "experimental.PackagePrivate",
    "experimental.StandardException",
    "experimental.SuperBuilder",
    "experimental.Tolerate",
    "experimental.UtilityClass",
    "experimental.WithBy",
    "experimental.Wither",
    "extern.apachecommons.CommonsLog",
    "extern.flogger.Flogger",
    "extern.jackson.Jacksonized",
    "extern.jbosslog.JBossLog",
    "extern.log4j.Log4j",
    "extern.log4j.Log4j2",
    "extern.slf4j.XSlf4j",
    "val",
    "var",
];

/// The settings of `lombok.config` that change nothing which a program can observe.
const HARMLESS: [&str; 4] = [
    "config.stopBubbling",
    "lombok.addLombokGeneratedAnnotation",
    "lombok.addSuppressWarnings",
    "lombok.addJavaxGeneratedAnnotation",
];

pub(super) fn macros() -> [Macro; 2] {
    let pattern = Expr::parse(r#""import" "static"? "lombok" "." name:qualifiedIdentifier? ("."? "*")? ";""#);
    let import = Macro::new(
        "Import",
        Strategy::Replaces("importDeclaration".into()),
        pattern.expect("the tests load every pattern"),
    );
    let unsupported = annotation_macro(
        "Unsupported",
        &UNSUPPORTED.map(|name| format!("lombok.{name}")),
        |_, annotation, _| {
            Err(Diagnostic::error(format!("sakhar does not have Lombok's `@{}`", annotation.name())))
        },
    );
    [import.prioritary(true).expands_with(drop_import), unsupported]
}

fn drop_import(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    if call
        .captured("name")
        .first()
        .is_some_and(|name| ["val", "var", "experimental.var"].contains(&&*name.text()))
    {
        return Err(Diagnostic::error(
            "sakhar does not have Lombok's `val` and `var`; write `final var` or `var`",
        ));
    } else if call.captured("name").first().is_some_and(|name| name.text().starts_with("Lombok")) {
        return Err(Diagnostic::error("the class `Lombok` would need Lombok at run time"));
    }
    if let Some(place) = CallSite::of(call).place() {
        refuse_settings(Path::new(place.source().name()))?;
    }
    Ok(Match::new("importDeclaration", []))
}

/// A setting that is left unread would change the generated code without a word.
fn refuse_settings(file: &Path) -> Result<(), Diagnostic> {
    let file = std::path::absolute(file).unwrap_or_default();
    for path in file.ancestors().skip(1).map(|folder| folder.join("lombok.config")) {
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        let key_of = |line: &'_ str| line.split(['=', '+', '-']).next().unwrap_or_default().trim().to_owned();
        let matters = |key: &String| {
            !HARMLESS.iter().any(|it| it.eq_ignore_ascii_case(key)) && !key.ends_with("flagUsage")
        };
        if let Some(key) = lines().map(key_of).find(matters) {
            return Err(Diagnostic::error(format!(
                "sakhar does not have the setting `{key}` of {}",
                path.display()
            )));
        } else if lines().any(|line| key_of(line).eq_ignore_ascii_case(HARMLESS[0]) && line.ends_with("true"))
        {
            break;
        }
    }
    Ok(())
}
