//! The names that the engine gives to rules and captures of its own.

/// The rule that ends every token.
pub(crate) const SPACING: &str = "spacing";

/// The name under which users know a rule. A grammar calls the rule of a macro `module:Name`, so that macros of
/// different modules can share a name.
///
/// ```
/// assert_eq!(macro_engine::short_name("util.Loops:Until"), "Until");
/// assert_eq!(macro_engine::short_name("statement"), "statement");
/// ```
pub fn short_name(rule: &str) -> &str {
    match memchr::memrchr(b':', rule.as_bytes()) {
        Some(colon) if !rule.starts_with('"') => &rule[colon + 1..],
        _ => rule,
    }
}

/// Whether a capture of this name is a *marker*: an empty capture that the engine adds to a pattern, to show where a
/// round of a loop ends (`*`) or which of a macro's patterns matched (`|`).
pub(crate) fn is_marker(name: &str) -> bool {
    name.starts_with(['*', '|'])
}
