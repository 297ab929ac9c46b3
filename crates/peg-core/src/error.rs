//! Why a parse gave no tree.

use std::fmt;
use std::ops::Range;

use crate::input::LineColumn;

/// A text that the grammar does not match, or a parse that was stopped.
///
/// ```
/// use peg_core::{Grammar, Parser};
///
/// let grammar = Grammar::new(r#"answer ::= "is " ("yes" | "no")"#)?;
/// let error = Parser::new(&grammar).parse("is maybe").unwrap_err();
/// assert_eq!(error.to_string(), "1:4: expected `yes` or `no`, found `maybe`");
/// assert_eq!(error.span(), 3..8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(Box<ParseErrorDetails>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct ParseErrorDetails {
    kind: ParseErrorKind,
    span: Range<usize>,
    place: LineColumn,
    expected: Vec<Expected>,
    found: String,
    message: String,
    skipped: Vec<Range<usize>>,
    inside: Option<ParseError>,
}

/// The kinds of [`ParseError`].
///
/// ```
/// use peg_core::{Grammar, ParseErrorKind, Parser};
///
/// let mut parser = Parser::new(&Grammar::new("digit ::= [0-9]")?);
/// assert_eq!(parser.parse("x").unwrap_err().kind(), ParseErrorKind::Syntax);
/// assert_eq!(parser.parse_rule("letter", "x").unwrap_err().kind(), ParseErrorKind::UnknownRule);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// The text does not match. The place is the farthest one reached outside tokens and lookaheads.
    Syntax,
    /// The grammar has no rule of the name given, or no rule at all.
    UnknownRule,
    /// The text is longer than [`Limits::input_bytes`](crate::Limits::input_bytes).
    TooLong,
    /// The text nests deeper than [`Limits::depth`](crate::Limits::depth).
    TooDeep,
    /// Backtracking and scanning went past [`Limits::steps_per_byte`](crate::Limits::steps_per_byte).
    TooSlow,
    /// The flag given to [`Parser::cancel_on`](crate::Parser::cancel_on) was set.
    Cancelled,
    /// The hook stopped the parse, gave a grammar that does not extend the one in force, or gave more than 100,000. Or
    /// the grammar has a `@test`, and the parse has no predicates.
    Hook,
}

#[cfg(any(feature = "miette", feature = "serde"))]
impl ParseErrorKind {
    /// The name that other programs are given. It never changes.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::UnknownRule => "unknown-rule",
            Self::TooLong => "too-long",
            Self::TooDeep => "too-deep",
            Self::TooSlow => "too-slow",
            Self::Cancelled => "cancelled",
            Self::Hook => "hook",
        }
    }
}

/// Something that could have stood at the place of a syntax error.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expected {
    /// This very text.
    Text(String),
    /// What this describes: a rule's label, a token's name, or a class.
    Label(String),
    /// The end of the text.
    End,
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => write!(f, "`{}`", visible(text)),
            Self::Label(label) => f.write_str(label),
            Self::End => f.write_str("the end of the text"),
        }
    }
}

/// A message names no more than this many things that were expected.
const MOST_NAMED: usize = 8;

impl ParseError {
    pub(crate) fn new(kind: ParseErrorKind, message: impl Into<String>, text: &str, offset: usize) -> Self {
        Self::placed(kind, message.into(), offset, LineColumn::of(text, offset))
    }

    fn placed(kind: ParseErrorKind, message: String, offset: usize, place: LineColumn) -> Self {
        Self(Box::new(ParseErrorDetails {
            kind,
            span: offset..offset,
            place,
            expected: Vec::new(),
            found: String::new(),
            message,
            skipped: Vec::new(),
            inside: None,
        }))
    }

    pub(crate) fn syntax(expected: Vec<Expected>, text: &str, offset: usize, earlier: Option<&Self>) -> Self {
        // Counting the lines from the start for each of many errors would cost more than the parse.
        let earlier = earlier.filter(|it| it.0.span.start <= offset);
        let (from, base) =
            earlier.map_or((0, LineColumn { line: 1, column: 1 }), |it| (it.0.span.start, it.0.place));
        let place = match LineColumn::of(&text[from..], offset - from) {
            LineColumn { line: 1, column } => LineColumn { column: base.column + column - 1, ..base },
            LineColumn { line, column } => LineColumn { line: base.line + line - 1, column },
        };
        let rest = &text[offset..];
        let word =
            rest.chars().take_while(|&c| c.is_alphanumeric() || c == '_').take(40).map(char::len_utf8).sum();
        let found = &rest[..rest.ceil_char_boundary(1).max(word)];
        let mut error = Self::placed(ParseErrorKind::Syntax, String::new(), offset, place);
        (error.0.found, error.0.span.end) = (found.into(), offset + found.len());
        (error.0.message, error.0.expected) = (error.message_expecting(&expected), expected);
        error
    }

    pub(crate) fn after_skipping(mut self, skipped: Vec<Range<usize>>) -> Self {
        self.0.skipped = skipped;
        self
    }

    pub(crate) fn with_inside(mut self, token: &str, mut inner: Self) -> Self {
        inner.0.message = format!("`{token}` gets this far: {}", inner.0.message);
        self.0.inside = Some(inner);
        self
    }

    /// If a token starts at this error and fails further on: where it fails, and why.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let grammar = Grammar::new(r#"list ::= "[" time "]"  @token time ::= [0-9]+ ":" [0-9]+"#)?;
    /// let error = Parser::new(&grammar).parse("[12:x]").unwrap_err();
    /// assert_eq!(error.to_string(), "1:2: expected time, found `12`");
    /// assert_eq!(error.inside_token().unwrap().to_string(), "1:5: `time` gets this far: expected one of [0-9], found `x`");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inside_token(&self) -> Option<&ParseError> {
        self.0.inside.as_ref()
    }

    /// What [`Parser::recover`](crate::Parser::recover) had skipped for earlier errors when it came to this one.
    pub fn skipped(&self) -> &[Range<usize>] {
        &self.0.skipped
    }

    /// The message of a syntax error, for a caller who knows better what is worth naming as expected.
    ///
    /// ```
    /// use peg_core::{Expected, Grammar, Parser};
    ///
    /// let error = Parser::new(&Grammar::new(r#"sign ::= "+" | "-""#)?).parse("x").unwrap_err();
    /// assert_eq!(error.message_expecting(&[Expected::Label("a sign".into())]), "expected a sign, found `x`");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn message_expecting(&self, expected: &[Expected]) -> String {
        let found = &self.0.found;
        let what = if found.is_empty() { Expected::End } else { Expected::Text(found.clone()) };
        let mut named: Vec<String> = expected.iter().take(MOST_NAMED).map(Expected::to_string).collect();
        named.extend((expected.len() > MOST_NAMED).then(|| format!("{} more", expected.len() - MOST_NAMED)));
        match named.split_last() {
            None if found.is_empty() => "the text ends too soon".into(),
            None => format!("unexpected {what}"),
            Some((only, [])) => format!("expected {only}, found {what}"),
            Some((last, others)) => format!("expected {} or {last}, found {what}", others.join(", ")),
        }
    }

    /// What kind of error it is.
    pub fn kind(&self) -> ParseErrorKind {
        self.0.kind
    }

    /// The bytes at which the parse stopped: the word or character found there, if any.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line and column at which the parse stopped.
    pub fn line_column(&self) -> LineColumn {
        self.0.place
    }

    /// What could have stood there.
    ///
    /// ```
    /// use peg_core::{Expected, Grammar, Parser};
    ///
    /// let error = Parser::new(&Grammar::new(r#"cheer ::= "hooray" "!"?"#)?).parse("hooray?").unwrap_err();
    /// assert_eq!(error.expected(), [Expected::Text("!".into()), Expected::End]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expected(&self) -> &[Expected] {
        &self.0.expected
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.0.place, self.0.message)
    }
}

impl std::error::Error for ParseError {}

/// `text` with the characters that cannot be seen written as escapes.
pub(crate) fn visible(text: &str) -> String {
    let write =
        |c: char| if matches!(c, '"' | '\'' | '\\') { c.to_string() } else { c.escape_debug().to_string() };
    text.chars().map(write).collect()
}
