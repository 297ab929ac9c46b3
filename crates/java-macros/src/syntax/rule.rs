//! The names of the rules of Java with macros, as constants: `rule::IF_STATEMENT` is `"ifStatement"`.
//!
//! They come from the grammar files, so renaming a rule there breaks the build wherever Rust code names it. Always
//! write the path `rule::NAME`. In a pattern, a bare name whose constant has gone would match every rule.

pub(crate) use java_grammar::rule::*;

pub(crate) use self::added::*;

/// The rules of `macros.peg`.
#[allow(dead_code, reason = "every rule has a constant, whether or not it is used")]
mod added {
    include!(concat!(env!("OUT_DIR"), "/rules.rs"));
}

// A build script cannot read the files of another crate, so the compiler checks these against the text instead.
pub(crate) const MACRO_DEFINITION: &str = of_notation("macroDefinition");
pub(crate) const PARSING_EXPRESSION: &str = of_notation("parsingExpression");
pub(crate) const PATTERN_STRING: &str = of_notation("patternString");
pub(crate) const QUOTATION: &str = of_notation("quotation");

/// Gives `name`, and stops the compiler unless [`macro_engine::NOTATION`] defines a rule of that name.
const fn of_notation(name: &'static str) -> &'static str {
    let (text, mut at) = (macro_engine::NOTATION, 1);
    while !(text.as_bytes()[at - 1].is_ascii_whitespace()
        && stands_at(text, at, name)
        && stands_at(text, at + name.len(), " ::="))
    {
        at += 1;
        assert!(at < text.len(), "the notation of macros has no rule of this name");
    }
    name
}

/// Whether `text` has `part` at the byte `offset`. The methods of `str` that would tell are not `const`.
pub(super) const fn stands_at(text: &str, offset: usize, part: &str) -> bool {
    let (text, part, mut same) = (text.as_bytes(), part.as_bytes(), 0);
    while same < part.len() && offset + same < text.len() && text[offset + same] == part[same] {
        same += 1;
    }
    same == part.len()
}
