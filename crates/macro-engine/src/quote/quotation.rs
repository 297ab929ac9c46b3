//! A quotation as data: a rule, and text with places for values.

use crate::{Diagnostic, Match, Place};

/// Code with places for values, and the rule to parse it with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotation {
    pub(crate) rule: String,
    pub(crate) parts: Vec<Part>,
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Text(String),
    /// The value of this index.
    Unquote(usize),
    /// The items of the value of this index, with the texts for before, between and after them.
    Splice(usize, [String; 3]),
}

/// What is put in a quotation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// It goes in as a tree, with brackets if it would otherwise regroup.
    Match(Match),
    /// It goes in as text, and may join the text around it.
    Text(String),
    /// It is spliced, or unquoted if it has one item.
    List(Vec<Value>),
}

impl From<Match> for Value {
    fn from(code: Match) -> Self {
        Self::Match(code)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl Quotation {
    /// Reads `fragment`. There `#1` or `#(1)` stands for the first value, `#@|before|between|after|1`
    /// splices it, and `\#` is a plain `#`.
    pub fn new(rule: &str, fragment: &str) -> Result<Self, Diagnostic> {
        let mut quotation = Self { rule: rule.into(), parts: Vec::new(), place: None };
        let mut rest = fragment;
        while let Some((text, after)) = rest.split_once('#') {
            if let Some(text) = text.strip_suffix('\\') {
                quotation.push_text(&format!("{text}#"));
                rest = after;
                continue;
            }
            quotation.push_text(text);
            let splice = after.strip_prefix('@').and_then(|after| read_separators(after.trim_start()));
            let Some((number, after)) =
                read_number(splice.as_ref().map_or(after, |(_, after)| after.trim_start()))
            else {
                quotation.push_text("#");
                rest = after;
                continue;
            };
            let index = number
                .checked_sub(1)
                .ok_or_else(|| Diagnostic::error("a quotation's values count from `#1`"))?;
            quotation
                .parts
                .push(splice.map_or(Part::Unquote(index), |(separators, _)| Part::Splice(index, separators)));
            rest = after;
        }
        quotation.push_text(rest);
        Ok(quotation)
    }

    /// Says where it is written, for diagnostics.
    #[must_use]
    pub fn at(self, place: impl Into<Option<Place>>) -> Self {
        Self { place: place.into(), ..self }
    }

    /// The rule that it is parsed with.
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// Whether it splices the value at `index`, counted from 0.
    pub fn splices(&self, index: usize) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::Splice(spliced, _) if *spliced == index))
    }

    /// Its text in the notation of [`new`](Self::new).
    pub fn fragment(&self) -> String {
        let separator = |text: &String| text.replace('\\', "\\\\").replace('|', "\\|");
        let write = |part: &Part| match part {
            Part::Text(text) => text.replace('#', "\\#"),
            Part::Unquote(index) => format!("#({})", index + 1),
            Part::Splice(index, separators) => {
                format!("#@|{}|({})", separators.each_ref().map(separator).join("|"), index + 1)
            }
        };
        self.parts.iter().map(write).collect()
    }

    pub(crate) fn push_text(&mut self, text: &str) {
        match self.parts.last_mut() {
            Some(Part::Text(last)) => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.parts.push(Part::Text(text.into())),
        }
    }
}

fn read_number(text: &str) -> Option<(usize, &str)> {
    let (digits, rest) = match text.strip_prefix('(') {
        Some(inside) => inside.split_once(')')?,
        None => text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())),
    };
    Some((digits.parse().ok()?, rest))
}

/// Reads `|before|between|after|`, and gives what follows it.
pub(crate) fn read_separators(text: &str) -> Option<([String; 3], &str)> {
    let (mut chars, mut separators) = (text.strip_prefix('|')?.chars(), <[String; 3]>::default());
    for separator in &mut separators {
        loop {
            match chars.next()? {
                '|' => break,
                '\\' => match chars.next()? {
                    'n' => separator.push('\n'),
                    'r' => separator.push('\r'),
                    't' => separator.push('\t'),
                    escaped @ ('|' | '\\' | '#' | '"' | '\'') => separator.push(escaped),
                    other => separator.extend(['\\', other]),
                },
                c => separator.push(c),
            }
        }
    }
    Some((separators, chars.as_str()))
}
