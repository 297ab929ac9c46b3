//! Says how to mend a body or a helper class in which javac has not found a name.

use crate::syntax::caxap::replacement_class;
use crate::syntax::lexical::rough_tokens;

/// A note for javac's `message` about `line`. `classes` are the full names of the project's sources.
pub(super) fn advice(message: &str, line: &str, classes: &[String]) -> Option<String> {
    let symbol = message
        .lines()
        .find_map(|it| it.trim().strip_prefix("symbol:"))
        .and_then(|it| it.split_whitespace().nth(1));
    let package = message.strip_prefix("package ").and_then(|it| it.strip_suffix(" does not exist"));
    // After a package that is missing, the class is the next word of the line.
    let after_package =
        package.and_then(|package| rough_tokens(line.split_once(&format!("{package}."))?.1).next());
    let names = || [symbol, after_package, package].into_iter().flatten();
    let is_named = |class: &&String| match package.zip(after_package) {
        Some((package, name)) if **class == format!("{package}.{name}") => true,
        _ => [symbol, package].contains(&class.rsplit('.').next()),
    };
    let required: Vec<String> =
        classes.iter().filter(is_named).take(3).map(|class| format!("`require {class};`")).collect();
    if !required.is_empty() {
        return Some(format!(
            "code that macros run sees only the classes that it requires; add {}",
            required.join(" or ")
        ));
    }
    names().find_map(|name| Some(format!("in place of caxap's `{name}`, use {}", replacement_class(name)?)))
}
