//! Turns the failure of a parse into a message in a Java programmer's terms.

use std::cell::RefCell;
use std::ops::Range;

use peg_core::{Expected, Grammar, Node, ParseError, ParseErrorKind, Parser};

use crate::error::{SyntaxError, SyntaxErrorKind};
use crate::escapes::translate_escapes;
use crate::features::{missing_feature, without_skipped};
use crate::layers::FAULTS;
use crate::release::Release;

/// Tokens that could go on with what is already complete, and `_`. They are seldom what is missing.
const CONTINUATIONS: &str = "+ - * / % ++ -- << >> >>> < > <= >= == != & ^ | && || ? += -= *= /= %= &= |= ^= <<= >>= \
                             >>>= instanceof . [ :: -> @ ... _";
const CLOSERS: [&str; 4] = [")", "]", "}", ";"];

/// The names of the rules of `faults.peg`.
#[allow(dead_code, unreachable_pub, reason = "every rule has a public constant, whether or not it is used")]
mod fault_rule {
    include!(concat!(env!("OUT_DIR"), "/fault_rules.rs"));
}

/// The message for each kind of malformed token.
const MESSAGES: [(&str, &str); 7] = [
    (fault_rule::UNCLOSED_COMMENT, "this comment is not closed"),
    (fault_rule::TEXT_BLOCK_OPENING, "the text of a text block starts on the line after its `\"\"\"`"),
    (fault_rule::UNCLOSED_TEXT_BLOCK, "this text block is not closed"),
    (fault_rule::UNKNOWN_ESCAPE, "this escape is not valid; a backslash is written `\\\\`"),
    (fault_rule::UNCLOSED_STRING, "this string is not closed on its line"),
    (fault_rule::BAD_CHARACTER, "a character literal holds one character, and ends with `'`"),
    (fault_rule::BAD_NUMBER, "this number is malformed"),
];

/// Explains why `text` did not match `rule` of `grammar`, which is the grammar of `release` or extends it.
///
/// ```
/// let (release, text) = (java_grammar::Release::NEWEST, "class A { /* oops }");
/// let grammar = release.grammar();
/// let error = peg_core::Parser::new(&grammar).parse(text).unwrap_err();
/// let explained = java_grammar::explain(&error, text, "compilationUnit", &grammar, release);
/// assert_eq!(explained.message(), "this comment is not closed");
/// ```
pub fn explain(
    error: &ParseError,
    text: &str,
    rule: &str,
    grammar: &Grammar,
    release: Release,
) -> SyntaxError {
    let span = error.span();
    if error.kind() != ParseErrorKind::Syntax {
        return SyntaxError::like(error, error.message()).with_kind(SyntaxErrorKind::of(error));
    }
    if let Some(message) = missing_feature(error, text, rule, grammar, release) {
        return SyntaxError::like(error, message).with_kind(SyntaxErrorKind::Release);
    }
    let Tokens { fault, open } = Tokens::around(error, text, release).unwrap_or_default();
    if let Some((span, message)) = fault {
        return SyntaxError::new(message, text, span);
    }
    let (expected, found) = (worth_naming(error.expected()), &text[span.clone()]);
    let allows = |token: &str| error.expected().contains(&Expected::Text(token.into()));
    // Only the start of a statement can be followed by `++`, and by neither `+` nor anything that is
    // worth naming, such as its end or the rest of a macro.
    let is_plain = |one: &Expected| !matches!(one, Expected::Text(text) if !["=", "(", ":", ">"].contains(&text.as_str()));
    if allows("++") && !allows("+") && expected.iter().all(is_plain) && !found.is_empty() {
        let wanted = Expected::Label("a call, an assignment or a declaration".into());
        return SyntaxError::like(
            error,
            format!("this is not a statement: {}", error.message_expecting(&[wanted])),
        );
    }
    let message = error.message_expecting(&expected).replace("the end of the text", "the end of the file");
    let unclosed = open.filter(|&(_, closer)| {
        found.is_empty() || CLOSERS.contains(&found) && expected.contains(&Expected::Text(closer.into()))
    });
    // What is missing at the end of a file belongs after its last character, not on a line that is empty.
    let end = text.trim_end().len();
    let explained = if found.is_empty() {
        SyntaxError::new(message, text, end..end)
    } else {
        SyntaxError::like(error, message)
    };
    explained
        .with_related(unclosed.map(|(span, closer)| (span, format!("this is not closed with `{closer}`"))))
}

fn worth_naming(expected: &[Expected]) -> Vec<Expected> {
    let is_any_of = |expected: &Expected, texts: &str| matches!(expected, Expected::Text(text) if texts.split(' ').any(|one| one == text));
    let without = |all: &[Expected], texts: &str| -> Vec<Expected> {
        let kept: Vec<Expected> = all.iter().filter(|one| !is_any_of(one, texts)).cloned().collect();
        if kept.is_empty() { all.to_vec() } else { kept }
    };
    // In a list of type arguments `>` is what closes it, and no operator is expected.
    let in_expression = expected.iter().any(|one| is_any_of(one, "+ ++"));
    let kept = without(expected, &CONTINUATIONS.replace(" > ", if in_expression { " > " } else { " " }));
    let mut kept = if in_expression { without(&kept, "= (") } else { kept };
    kept.sort_by_key(|one| !is_any_of(one, &CLOSERS.join(" ")));
    kept
}

/// What the tokens up to the place of an error show.
#[derive(Default)]
struct Tokens {
    /// A malformed token at that place.
    fault: Option<(Range<usize>, &'static str)>,
    /// The innermost open bracket, and the text that would close it.
    open: Option<(Range<usize>, &'static str)>,
}

impl Tokens {
    /// Reading the tokens costs as much as the parse did, so it is done only if they can add to the message.
    fn around(error: &ParseError, text: &str, release: Release) -> Option<Self> {
        let Range { start, end } = error.span();
        let near = &text
            [text[..start].trim_end_matches(may_lie_before_error).len()..text.ceil_char_boundary(start + 1)];
        let may_be_fault = near.contains(|c: char| c.is_ascii_digit() || "\"'/\\".contains(c));
        let wants_bracket = error
            .expected()
            .iter()
            .any(|one| matches!(one, Expected::Text(it) if [")", "]", "}"].contains(&&**it)));
        (may_be_fault || start == end || wants_bracket && CLOSERS.contains(&&text[start..end]))
            .then_some(())?;
        // What was skipped ends between tokens. Only the end of the file needs the brackets before that.
        let ends = error.skipped().iter().map(|span| span.end);
        match ends.filter(|&end| end <= start && start < text.len()).max() {
            Some(from) => Self::between(from, start, text, release),
            None => Self::between(0, start, &without_skipped(text, error), release),
        }
    }

    fn between(from: usize, offset: usize, text: &str, release: Release) -> Option<Self> {
        // Only a text block makes what follows the line of the error matter.
        let line = text.get(offset..)?.split(['\n', '\r']).next()?;
        let end = if line.contains("\"\"") { text.len() } else { offset + line.len() };
        let Self { fault, open } = Self::up_to(offset - from, text.get(from..end)?, release)?;
        let shifted = |(span, text): (Range<usize>, &'static str)| (from + span.start..from + span.end, text);
        Some(Self { fault: fault.map(shifted), open: open.map(shifted) })
    }

    fn up_to(offset: usize, text: &str, release: Release) -> Option<Self> {
        thread_local! {
            /// Making it takes longer than most files take to parse, and a file may have many errors.
            static PARSER: RefCell<Option<(Release, Parser)>> = const { RefCell::new(None) };
        }
        let tree = PARSER.with_borrow_mut(|kept| {
            if kept.as_ref().is_none_or(|(own, _)| *own != release) {
                *kept = Some((release, Parser::new(&release.grammar().extend(FAULTS).ok()?)));
            }
            kept.as_mut()?.1.parse_rule(fault_rule::TOKEN_ROW, translate_escapes(text).ok()?).ok()
        })?;
        let (mut open, mut fault) = (Vec::new(), None);
        for node in tree.indexed().into_iter().take_while(|node| node.span().start <= offset) {
            let start = node.span().start;
            match (node.name(), node.translated_text().as_bytes().first()) {
                (fault_rule::FAULT, _) => {
                    fault = node.children().next().and_then(|fault| describe(fault, offset))
                }
                (fault_rule::BRACKET, _) if start == offset => {}
                (fault_rule::BRACKET, Some(b'(')) => open.push((start..start + 1, ")")),
                (fault_rule::BRACKET, Some(b'[')) => open.push((start..start + 1, "]")),
                (fault_rule::BRACKET, Some(b'{')) => open.push((start..start + 1, "}")),
                (fault_rule::BRACKET, _) => _ = open.pop(),
                _ => {}
            }
        }
        Some(Self { fault, open: open.pop() })
    }
}

fn describe(fault: Node<'_>, offset: usize) -> Option<(Range<usize>, &'static str)> {
    let &(_, message) = MESSAGES.iter().find(|(rule, _)| *rule == fault.name())?;
    let (start, text) = (fault.span().start, fault.text());
    // What looks like a fault well before the error was the syntax of a macro.
    if text[..offset - start].contains(|c: char| !may_lie_before_error(c)) {
        return None;
    }
    let at = fault
        .children()
        .find(|part| part.name() == fault_rule::REST)
        .map_or(start, |rest| rest.span().start - 1);
    Some((at..at + 1, message))
}

/// Whether the parse can get past `c` of a malformed token, as it gets past the `0` of `0x` and the `/` of `/*`.
fn may_lie_before_error(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_./".contains(c)
}
