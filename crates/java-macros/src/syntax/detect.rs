//! Tells, without parsing it, whether a file is more than plain Java.
//!
//! A plain file is copied as it is, even if its syntax is newer than the grammar. So each sign looked for
//! here is one that no Java program can hold.

use super::lexical::{is_word_char, rough_tokens, with_ascii_unescaped};

/// Whether `text` has a `require`, a macro definition or a quotation.
pub(crate) fn uses_macro_syntax(text: &str) -> bool {
    let text = with_ascii_unescaped(text);
    let has_word = |word: &str| {
        memchr::memmem::find_iter(text.as_bytes(), word)
            .any(|at| !text[at + word.len()..].starts_with(is_word_char))
    };
    if !(["require", "macro", "operator", "syntax"].into_iter().any(has_word)
        || text.contains('`')
        || text.contains("]'"))
    {
        return false;
    }
    let is_word = |token: &str| token.starts_with(is_word_char);
    let (mut last, mut in_prelude) = ([""; 4], true);
    rough_tokens(&text).any(|token| {
        last = [last[1], last[2], last[3], token];
        in_prelude &= token != "{";
        match last {
            [_, "`" | "'", rule, "["] => is_word(rule),
            [_, _, "switch", "syntax"] => true,
            ["" | ";", "require", name, "." | ":" | ";"] if in_prelude => is_word(name),
            ["" | ";" | "public", "require", "macro" | "static", _] => in_prelude,
            [_, rest @ ..] => starts_definition(rest),
        }
    })
}

/// Whether `word` stands in the code of `text`. An empty one always does.
pub(crate) fn has_word(text: &str, word: &str) -> bool {
    word.is_empty() || text.contains(word) && rough_tokens(text).any(|token| token == word)
}

fn starts_definition(tokens: [&str; 3]) -> bool {
    match tokens {
        ["macro", "@", name]
        | ["macro", name, "as" | "under" | "replaces" | "called"]
        | ["operator", name, "infix" | "prefix" | "postfix"] => name.starts_with(is_word_char),
        _ => false,
    }
}

/// Whether `text` defines a macro or an operator.
pub(crate) fn defines_macros(text: &str) -> bool {
    let (text, mut last) = (with_ascii_unescaped(text), [""; 3]);
    let mut macros = memchr::memmem::find_iter(text.as_bytes(), "macro");
    (macros.any(|at| !text[..at].ends_with("require ")) || text.contains("operator"))
        && rough_tokens(&text).any(|token| {
            last = [last[1], last[2], token];
            starts_definition(last)
        })
}

/// Whether `text`, which is plain Java, names a class of the macro API.
pub(crate) fn uses_macro_api(text: &str) -> bool {
    let mut last = [""; 6];
    rough_tokens(text).any(|token| {
        last.rotate_left(1);
        last[5] = token;
        match last {
            [.., ".", _, _, _] if last[1] != "compiler" => false,
            [.., "parser", ".", "Match"]
            | [.., "trees", ".", "MatchSpec"]
            | [.., "grammar", ".", "Expression"] => true,
            [.., "import", "parser" | "trees", ".", "*"] => true,
            [
                before,
                "compiler",
                ".",
                "model",
                ".",
                "Annotation" | "CallSite" | "Declaration" | "Member" | "Type" | "*",
            ] => before != ".",
            [
                before,
                "compiler",
                ".",
                "util",
                ".",
                "Quoter" | "MatchCreator" | "Expansion" | "StringMatcher" | "*",
            ] => before != ".",
            _ => false,
        }
    })
}
