//! Tells templates from bodies that need a JVM.

use macro_engine::{Argument, Diagnostic, Match, Quotation, Template};

use crate::syntax::lexical::{is_word_char, rough_tokens, stretches, with_escapes_translated};
use crate::syntax::literals::unescape;
use crate::syntax::rule;

/// The template that `block` is, if it is one `return` of a quotation whose unquotes need no Java.
/// `is_imported` says whether the file may have a variable of some name, which is all else that one could be.
pub(crate) fn template(
    block: &Match,
    captures: &[String],
    is_imported: impl Fn(&str) -> bool,
) -> Result<Option<Template>, Diagnostic> {
    let within = |code: &Match, rule: &str| code.links().find(|link| link.rule_name() == Some(rule));
    let middle = |code: &Match| <[Match; 3]>::try_from(code.children()).ok().map(|[_, middle, _]| middle);
    let returned =
        middle(&block.innermost()).and_then(|statement| middle(&within(&statement, rule::RETURN_STATEMENT)?));
    let Some(quotation) = returned.and_then(|value| within(&value, rule::QUOTATION)) else { return Ok(None) };
    let (quotation, operands) = Quotation::read(&quotation)?;
    let arguments = operands
        .iter()
        .map(|operand| match within(operand, rule::QUOTATION).map(|inner| Quotation::read(&inner)) {
            Some(Ok((inner, operands))) if operands.is_empty() => Some(Argument::Quotation(inner)),
            _ => argument(&operand.original_text(), captures, &is_imported),
        })
        .collect::<Option<Vec<_>>>();
    Ok(arguments.map(|arguments| Template::new(quotation, arguments)))
}

/// The tokens of `operand`, without the parentheses around it all.
fn tokens_of(operand: &str) -> Vec<&str> {
    let tokens: Vec<&str> = rough_tokens(operand).collect();
    let mut inner = &tokens[..];
    while let ["(", within @ .., ")"] = inner {
        inner = within;
    }
    inner.to_vec()
}

/// `operand` if it is one of `captures`, or one inside those, such as `clause.test`.
pub(super) fn capture_path(operand: &str, captures: &[String]) -> Option<String> {
    path_of(&tokens_of(&with_escapes_translated(operand)), captures)
}

fn path_of(tokens: &[&str], captures: &[String]) -> Option<String> {
    let (first, rest) = tokens.split_first()?;
    let is_path = rest.chunks(2).all(|pair| matches!(pair, [".", name] if name.starts_with(is_word_char)));
    (is_path && rest != [".", "length"] && captures.iter().any(|capture| capture == first))
        .then(|| tokens.concat())
}

/// `operand` as the argument of a template: a capture, an item of one, or a literal.
fn argument(operand: &str, captures: &[String], is_imported: impl Fn(&str) -> bool) -> Option<Argument> {
    let operand = with_escapes_translated(operand);
    // A name that is nothing else is one of the captures of a `called` macro, or a mistake that the engine reports.
    let path = |tokens: &[&str]| {
        let is_name = |word: &&str| word.starts_with(|c: char| is_word_char(c) && !c.is_ascii_digit());
        let is_free = |name: &&str| {
            !matches!(*name, "input" | "this" | "null" | "true" | "false") && !is_imported(name)
        };
        let free = || tokens.first().copied().filter(|_| tokens.len() == 1).filter(is_name).filter(is_free);
        path_of(tokens, captures).or_else(|| free().map(String::from))
    };
    let number = |digits: &str| digits.parse::<i32>().ok().filter(|number| number.to_string() == digits);
    match tokens_of(&operand)[..] {
        ref all if let Some(path) = path(all) => Some(Argument::Capture(path)),
        [ref list @ .., "[", index, "]"] => Some(Argument::Item(path(list)?, number(index)? as usize)),
        ["input"] => Some(Argument::Input),
        ["\""] => {
            let (_, literal) = stretches(&operand).find(|(_, text)| text.starts_with(['"', '\'']))?;
            unescape(literal.get(1..literal.len() - 1).filter(|_| !literal.starts_with("\"\"\""))?)
                .map(Argument::Text)
        }
        [word] if matches!(word, "true" | "false") || number(word).is_some() => {
            Some(Argument::Text(word.into()))
        }
        ["-", digits] => number(digits).map(|number| Argument::Text((-number).to_string())),
        _ => None,
    }
}
