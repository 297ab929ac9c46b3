//! What only files that import Lombok need: their imports go, and what sakhar lacks of Lombok is an error.

use java_macros::annotation_macro;
use java_macros::macro_engine::{Call, Diagnostic, Macro, Match, Strategy};
use java_macros::peg_core::Expr;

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
    Ok(Match::new("importDeclaration", []))
}
