//! The lexical level of the notation: spacing, names, strings and classes.

use std::borrow::Cow;
use std::ops::Range;

use crate::definition::{CharClass, GrammarError, GrammarErrorKind};

pub(super) type ReadResult<T> = Result<T, GrammarError>;

#[derive(Clone)]
pub(super) struct NotationCursor<'t> {
    text: &'t str,
    pub(super) at: usize,
    /// `#` starts a comment, as it does in a file.
    pub(super) hash_comments: bool,
    /// It is in the body of a rule in the standard notation.
    pub(super) is_standard: bool,
    /// An `i` right after a class makes that caseless, and is not the name of a rule.
    pub(super) has_caseless_classes: bool,
}

pub(super) fn syntax_error(message: impl Into<String>, span: Range<usize>) -> GrammarError {
    GrammarError::new(GrammarErrorKind::Syntax, message, Some(span))
}

impl<'t> NotationCursor<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self {
            text,
            at: if text.starts_with('\u{feff}') { 3 } else { 0 },
            hash_comments: true,
            is_standard: false,
            has_caseless_classes: false,
        }
    }

    pub(super) fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest().starts_with(symbol);
        self.at += if found { symbol.len() } else { 0 };
        found
    }

    pub(super) fn expect(&mut self, symbol: &str) -> ReadResult<()> {
        self.skip_spacing()?;
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> GrammarError {
        match self.peek() {
            Some(c) => syntax_error(
                format!("expected {what}, found `{}`", crate::error::visible(&c.to_string())),
                self.at..self.at + c.len_utf8(),
            ),
            None => syntax_error(format!("expected {what}, found the end of the text"), self.at..self.at),
        }
    }

    pub(super) fn skip_spacing(&mut self) -> ReadResult<()> {
        loop {
            self.at = self.text.len() - self.rest().trim_ascii_start().len();
            let rest = self.rest();
            if rest.starts_with("//") || self.hash_comments && rest.starts_with('#') {
                self.at += memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let unclosed = || syntax_error("this comment is not closed", self.at..self.at + 2);
                self.at += comment.find("*/").ok_or_else(unclosed)? + 4;
            } else {
                return Ok(());
            }
        }
    }

    /// Skips spacing, and then `symbol` if it is there.
    pub(super) fn eat_spaced(&mut self, symbol: &str) -> bool {
        self.skip_spacing().is_ok() && self.eat(symbol)
    }

    pub(super) fn starts_line(&self) -> bool {
        self.text[..self.at].trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
    }

    /// Words with dots between them.
    pub(super) fn name(&mut self) -> Option<&'t str> {
        let (rest, mut len) = (self.rest(), 0);
        let is_letter = |c: char| c.is_alphanumeric() || c == '_' || c == '$' && !self.is_standard;
        while let Some(word) = if len == 0 { Some(rest) } else { rest[len..].strip_prefix('.') }
            && word.starts_with(|c: char| is_letter(c) && !c.is_numeric())
        {
            len = rest.len() - word.trim_start_matches(is_letter).len();
        }
        self.at += len;
        (len > 0).then(|| &rest[..len])
    }

    /// A name, or any text in backticks.
    pub(super) fn any_name(&mut self) -> ReadResult<Option<Cow<'t, str>>> {
        match self.peek() {
            Some('`') => Ok(Some(self.quoted("`")?.into())),
            _ => Ok(self.name().map(Cow::Borrowed)),
        }
    }

    pub(super) fn number(&mut self) -> ReadResult<Option<u32>> {
        self.skip_spacing()?;
        let (start, rest) = (self.at, self.rest());
        let digits = &rest[..rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit()).len()];
        self.at += digits.len();
        let read = || digits.parse().map_err(|_| syntax_error("this count is too large", start..self.at));
        (!digits.is_empty()).then(read).transpose()
    }

    pub(super) fn string(&mut self) -> ReadResult<String> {
        self.skip_spacing()?;
        self.quoted(if self.is_standard && self.peek() == Some('\'') { "'" } else { "\"" })
    }

    fn quoted(&mut self, quote: &str) -> ReadResult<String> {
        self.expect(quote)?;
        let (open, mut value) = (self.at - 1, String::new());
        while !self.eat(quote) {
            value.push(self.character(open, if quote == "`" { "name" } else { "string" })?);
        }
        Ok(value)
    }

    /// Reads `[…]`. A dash between two characters makes a range. Where that range would run backwards in a
    /// longer class, as in `[+-*/]`, the three stand for themselves, as they do in caxap.
    pub(super) fn class(&mut self) -> ReadResult<CharClass> {
        self.expect("[")?;
        let (open, mut ranges, mut named) = (self.at - 1, Vec::new(), CharClass::new([]));
        let is_negated = self.is_standard && self.eat("^");
        while !self.eat("]") {
            let rest = self.rest();
            if rest.starts_with("\\p{")
                || rest.starts_with("\\P{")
                || self.is_standard && rest.starts_with("\\c")
            {
                named = named.union(&self.unicode_class()?);
                continue;
            }
            let start = self.at;
            let low = self.character(open, "class")?;
            if self.rest().starts_with("-]") || !self.eat("-") {
                ranges.push(low..=low);
                continue;
            }
            let high = self.character(open, "class")?;
            let alone = start == open + 1 && self.peek() == Some(']');
            if low <= high {
                // OOPEG counts in UTF-16, where such a range has both halves of every other character.
                let has_surrogates = self.is_standard && low <= '\u{d7ff}' && high == '\u{ffff}';
                ranges.push(low..=if has_surrogates { char::MAX } else { high });
            } else if alone || (low.is_alphanumeric() && high.is_alphanumeric()) {
                return Err(syntax_error("this range runs backwards", start..self.at));
            } else {
                ranges.extend([low..=low, '-'..='-', high..=high]);
            }
        }
        let class = named.union(&CharClass::new(ranges));
        let class = if self.has_caseless_classes && self.eat_caseless() { class.caseless() } else { class };
        Ok(if is_negated { class.negate() } else { class })
    }

    /// Reads the `i` after a literal or a class, unless it is the name of a capture.
    pub(super) fn eat_caseless(&mut self) -> bool {
        let mut ahead = self.clone();
        ahead.name() == Some("i") && !ahead.eat(":") && self.eat("i")
    }

    /// Reads `~…~`, and gives the pattern. In that, `\~` is a tilde, and all other escapes are the pattern's own.
    pub(super) fn regex(&mut self) -> ReadResult<String> {
        self.expect("~")?;
        let (open, mut pattern) = (self.at - 1, String::new());
        while !self.eat("~") {
            match self.next() {
                None | Some('\n' | '\r') => {
                    return Err(syntax_error("this regular expression is not closed", open..open + 1));
                }
                Some('\\') if self.eat("~") => pattern.push('~'),
                Some('\\') if self.eat("\\") => pattern.push_str("\\\\"),
                Some(c) => pattern.push(c),
            }
        }
        Ok(pattern)
    }

    fn unicode_class(&mut self) -> ReadResult<CharClass> {
        let (start, negated) = (self.at, self.rest().starts_with("\\P"));
        let name = if self.eat("\\c") {
            let name = &self.rest()[..self.rest().floor_char_boundary(2)];
            self.at += name.len();
            name
        } else {
            self.at += 3;
            self.braced(start)?
        };
        let unknown = || {
            syntax_error(format!("`{name}` is not a Unicode category, script or property"), start..self.at)
        };
        let class = CharClass::unicode(name).ok_or_else(unknown)?;
        Ok(if negated { class.negate() } else { class })
    }

    /// Reads up to and past the `}` of the escape that began at `start`.
    fn braced(&mut self, start: usize) -> ReadResult<&'t str> {
        let rest = self.rest();
        match rest.find(['}', '\n', '\r']) {
            Some(len) if rest[len..].starts_with('}') => {
                self.at += len + 1;
                Ok(&rest[..len])
            }
            _ => Err(syntax_error("this `{` is not closed", start..self.at)),
        }
    }

    /// One character of the string or class that was opened at `open`.
    fn character(&mut self, open: usize, what: &str) -> ReadResult<char> {
        match self.next() {
            None | Some('\n' | '\r') => {
                Err(syntax_error(format!("this {what} is not closed"), open..open + 1))
            }
            Some('\\') => self.escape(self.at - 1),
            Some(c) => Ok(c),
        }
    }

    fn escape(&mut self, start: usize) -> ReadResult<char> {
        let code = match self.next() {
            Some('b') => Some(8),
            Some('t') => Some(9),
            Some('n') => Some(10),
            Some('f') => Some(12),
            Some('r') => Some(13),
            Some('s') => Some(32),
            Some('a') if self.is_standard => Some(7),
            Some('v') if self.is_standard => Some(11),
            Some('e') if self.is_standard => Some(27),
            Some('x') if self.is_standard => self.digits(16, 2).map(|(value, _)| value),
            Some('u') if self.eat("{") => u32::from_str_radix(self.braced(start)?, 16).ok(),
            Some('u') => self.utf16(),
            Some(first @ '0'..='7') => {
                self.at -= 1;
                self.digits(8, if first <= '3' { 3 } else { 2 }).map(|(value, _)| value)
            }
            Some(c) if c.is_ascii_punctuation() => Some(c.into()),
            _ => None,
        };
        code.and_then(char::from_u32).ok_or_else(|| syntax_error("this escape is not valid", start..self.at))
    }

    /// The digits of `\uXXXX`, and of a second such escape if the two are a surrogate pair.
    fn utf16(&mut self) -> Option<u32> {
        let unit = |cursor: &mut Self| {
            cursor.digits(16, 4).filter(|&(_, len)| len == 4).map(|(unit, _)| unit as u16)
        };
        let first = unit(self)?;
        let second = if (0xd800..0xdc00).contains(&first) && self.eat("\\u") { unit(self) } else { None };
        char::decode_utf16([first].into_iter().chain(second)).next()?.ok().map(u32::from)
    }

    fn digits(&mut self, radix: u32, most: usize) -> Option<(u32, usize)> {
        let rest = self.rest();
        let len = rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        self.at += len;
        Some((u32::from_str_radix(&rest[..len], radix).ok()?, len))
    }
}
