//! Makes indentation visible to a grammar.

use crate::error::{ParseError, ParseErrorKind};
use crate::input::Input;

/// Turns the indentation of a text into characters, as Python's tokenizer turns it into tokens.
///
/// The marks depend on the text alone. So a rule's result still depends only on its position, and every memo
/// strategy and every optimisation stays correct. They take no room in spans, texts or errors.
///
/// | the grammar sees | for |
/// |---|---|
/// | LF | the end of a logical line, also of the last |
/// | `\u000b` | any other line break: after a blank line, a comment or a backslash, or inside brackets |
/// | `\u000e` | the start of a block, before its first token |
/// | `\u000f` | the end of one, before the next token |
///
/// ```
/// use peg_core::{Grammar, Layout, Parser};
///
/// let grammar = Grammar::new(r#"
///     list ::= item+
///     item ::= [a-z]+ "\n" [ \u000b]* ("\u000e" list "\u000f")?
/// "#)?;
/// let input = Layout::new().apply("fruit\n  apple\n\n  pear\nnuts")?;
/// let tree = Parser::new(&grammar).parse(input)?;
/// let items: Vec<&str> = tree.root().children().map(|item| item.text()).collect();
/// assert_eq!(items, ["fruit\n  apple\n\n  pear\n", "nuts"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Layout {
    comment: Option<String>,
    brackets: Vec<(char, char)>,
    quotes: Vec<String>,
}

const SOFT_BREAK: char = '\u{b}';
const INDENT: char = '\u{e}';
const DEDENT: char = '\u{f}';

impl Layout {
    /// A layout with no comments, brackets or strings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Comments go from `start` to the end of their line.
    pub fn line_comment(self, start: &str) -> Self {
        Self { comment: Some(start.into()).filter(|_| !start.is_empty()), ..self }
    }

    /// A line goes on while one of these brackets is open.
    pub fn brackets(mut self, open: char, close: char) -> Self {
        self.brackets.push((open, close));
        self
    }

    /// A string goes from `quote` to the next that no backslash escapes. Give longer quotes first.
    pub fn quote(mut self, quote: &str) -> Self {
        self.quotes.extend((!quote.is_empty()).then(|| quote.into()));
        self
    }

    /// `text` with its marks. A block's indentation must start with that of the block around it, so tabs have
    /// no width to guess.
    ///
    /// ```
    /// let error = peg_core::Layout::new().apply("a\n    b\n  c").unwrap_err();
    /// assert_eq!(error.to_string(), "3:3: this line is not indented like any block around it");
    /// ```
    pub fn apply<'s>(&self, text: impl Into<Input<'s>>) -> Result<Input<'s>, ParseError> {
        let mut input = text.into();
        for (span, mark) in self.marks(input.text())? {
            input.replace(span, mark);
        }
        Ok(input)
    }

    fn marks(&self, text: &str) -> Result<Vec<(std::ops::Range<usize>, char)>, ParseError> {
        let refuse =
            |message: &str, at: usize| Err(ParseError::new(ParseErrorKind::Syntax, message, text, at));
        let (mut marks, mut blocks, mut open) = (Vec::new(), vec![""], 0usize);
        // Where the logical line starts, until it has a token.
        let (mut at, mut line) = (0, Some(0));
        while let Some(c) = text[at..].chars().next() {
            let (rest, mut len) = (&text[at..], c.len_utf8());
            let line_break =
                |text: &str| ["\r\n", "\n", "\r"].into_iter().find(|it| text.starts_with(it)).map(str::len);
            if matches!(c, SOFT_BREAK | INDENT | DEDENT) {
                return refuse("this control character is not allowed here", at);
            } else if let Some(width) = line_break(rest) {
                len = width;
                marks.push((at..at + len, if open == 0 && line.is_none() { '\n' } else { SOFT_BREAK }));
                line = (open == 0).then_some(at + len);
            } else if let Some(width) = rest.strip_prefix('\\').and_then(line_break) {
                len += width;
                marks.push((at..at + len, SOFT_BREAK));
            } else if self.comment.as_ref().is_some_and(|start| rest.starts_with(start)) {
                len = rest.find(['\r', '\n', SOFT_BREAK, INDENT, DEDENT]).unwrap_or(rest.len());
            } else if !matches!(c, ' ' | '\t') {
                if let Some(indentation) = line.take().map(|start| &text[start..at]) {
                    let outer = blocks.partition_point(|block| indentation.starts_with(block));
                    marks.extend(blocks.drain(outer..).map(|_| (at..at, DEDENT)));
                    if blocks.last() != Some(&indentation) {
                        if marks.last().is_some_and(|(span, mark)| span.start == at && *mark == DEDENT) {
                            return refuse("this line is not indented like any block around it", at);
                        }
                        blocks.push(indentation);
                        marks.push((at..at, INDENT));
                    }
                }
                open += usize::from(self.brackets.iter().any(|&(opening, _)| opening == c));
                open -= usize::from(open > 0 && self.brackets.iter().any(|&(_, closing)| closing == c));
                len = self
                    .quotes
                    .iter()
                    .find(|quote| rest.starts_with(*quote))
                    .map_or(len, |quote| string_len(rest, quote));
            }
            at += len;
        }
        marks.extend(line.is_none().then_some((at..at, '\n')));
        marks.extend(blocks[1..].iter().map(|_| (at..at, DEDENT)));
        Ok(marks)
    }
}

/// One that is not closed takes the rest, for the grammar to refuse.
fn string_len(text: &str, quote: &str) -> usize {
    let mut chars = text.char_indices().skip_while(|&(at, _)| at < quote.len());
    while let Some((at, c)) = chars.next() {
        if text[at..].starts_with(quote) {
            return at + quote.len();
        }
        if c == '\\' {
            chars.next();
        }
    }
    text.len()
}
