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
pub(crate) struct Part {
    pub(crate) kind: Kind,
    /// Where it is written. For text, only the start counts.
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Text(String),
    /// The value of this index.
    Unquote(usize),
    /// The items of the value of this index, with the texts for before, between and after them.
    Splice(usize, [String; 3]),
    /// These parts for each item of the lists in them, with this text between.
    Repeat(Vec<Part>, String),
}

/// Repetitions nest no deeper than this, so code may recurse over them.
const MAX_NESTING: usize = 32;

/// The parts of a quotation while it is read.
#[derive(Default)]
pub(super) struct PartsBuilder {
    parts: Vec<Part>,
    /// The parts before each repetition that is open.
    outer: Vec<Vec<Part>>,
}

impl PartsBuilder {
    pub(super) fn push(&mut self, kind: Kind, place: Option<Place>) {
        self.parts.push(Part { kind, place });
    }

    pub(super) fn push_text(&mut self, text: &str, place: Option<Place>) {
        match self.parts.last_mut() {
            Some(Part { kind: Kind::Text(last), .. }) => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.push(Kind::Text(text.into()), place),
        }
    }

    pub(super) fn open_repetition(&mut self) -> Result<(), Diagnostic> {
        self.outer.push(std::mem::take(&mut self.parts));
        match self.outer.len() {
            ..=MAX_NESTING => Ok(()),
            _ => Err(Diagnostic::error(format!("repetitions are nested more than {MAX_NESTING} deep"))),
        }
    }

    pub(super) fn close_repetition(
        &mut self,
        separator: &str,
        place: Option<Place>,
    ) -> Result<(), Diagnostic> {
        let mut inner = std::mem::replace(&mut self.parts, self.outer.pop().unwrap_or_default());
        if inner.iter().all(|part| matches!(part.kind, Kind::Text(_))) {
            return Err(Diagnostic::error("this repetition unquotes nothing to repeat over").at(place));
        }
        // The spaces inside the braces only set them off, though a line break may end a comment.
        if let Some(Part { kind: Kind::Text(last), .. }) = inner.last_mut().filter(|_| !separator.is_empty())
        {
            last.truncate(last.trim_end_matches(' ').len());
        }
        self.push(Kind::Repeat(inner, separator.into()), place);
        Ok(())
    }

    pub(super) fn finish(self, rule: &str, place: Option<Place>) -> Result<Quotation, Diagnostic> {
        match self.outer.is_empty() {
            true => Ok(Quotation { rule: rule.into(), parts: self.parts, place }),
            false => Err(Diagnostic::error("a `#{` of a quotation has no `}*`").at(place)),
        }
    }
}

/// What is put in a quotation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// It goes in as a tree, with brackets if it would otherwise regroup.
    Match(Match),
    /// It goes in as text, and may join the text around it.
    Text(String),
    /// It is spliced or repeated over, or unquoted if it has one item.
    List(Vec<Value>),
}

impl Value {
    /// All in it that is no list, in order.
    pub fn items(&self) -> impl Iterator<Item = &Value> {
        let (mut next, mut work) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            loop {
                match next.take().or_else(|| work.pop())? {
                    Self::List(items) => work.extend(items.iter().rev()),
                    item => return Some(item),
                }
            }
        })
    }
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
    /// Reads `fragment`. There `#1` or `#(1)` stands for the first value, and `#@|before|between|after|1`
    /// splices it. `#{ … }*` repeats what it holds for each item of the lists in it, and `#{ … },*` puts a
    /// separator between. `\#` is a plain `#`, and inside a repetition `\}` is a plain `}`.
    pub fn new(rule: &str, fragment: &str) -> Result<Self, Diagnostic> {
        let (mut parts, mut rest) = (PartsBuilder::default(), fragment);
        while let Some(at) = rest.find(if parts.outer.is_empty() { &['#'][..] } else { &['#', '}'] }) {
            let (text, sign, after) = (&rest[..at], &rest[at..=at], &rest[at + 1..]);
            let escaped = text.strip_suffix('\\');
            parts.push_text(escaped.unwrap_or(text), None);
            let read = match sign {
                _ if escaped.is_some() => None,
                "#" => read_unquote(after, &mut parts)?,
                _ => read_end(after)
                    .map(|(separator, rest)| parts.close_repetition(separator, None).map(|()| rest))
                    .transpose()?,
            };
            parts.push_text(if read.is_some() { "" } else { sign }, None);
            rest = read.unwrap_or(after);
        }
        parts.push_text(rest, None);
        parts.finish(rule, None)
    }

    /// Says where it is written, for diagnostics.
    #[must_use]
    pub fn at(self, place: impl Into<Option<Place>>) -> Self {
        Self { place: place.into(), ..self }
    }

    /// The rule that it is parsed with.
    pub fn rule_name(&self) -> &str {
        &self.rule
    }

    /// Whether it takes the value at `index`, counted from 0, item by item: in a splice or a repetition.
    #[doc(hidden)]
    pub fn takes_items(&self, index: usize) -> bool {
        fn takes(parts: &[Part], index: usize, repeated: bool) -> bool {
            parts.iter().any(|part| match &part.kind {
                Kind::Text(_) => false,
                Kind::Unquote(own) => repeated && *own == index,
                Kind::Splice(own, _) => *own == index,
                Kind::Repeat(inner, _) => takes(inner, index, true),
            })
        }
        takes(&self.parts, index, false)
    }

    /// Where it unquotes the value at `index`.
    pub(crate) fn place_of(&self, index: usize) -> Option<Place> {
        let mut work: Vec<&Part> = self.parts.iter().collect();
        while let Some(part) = work.pop() {
            match &part.kind {
                Kind::Unquote(own) | Kind::Splice(own, _) if *own == index => return part.place.clone(),
                Kind::Repeat(inner, _) => work.extend(inner),
                _ => {}
            }
        }
        None
    }

    /// Its text in the notation of [`new`](Self::new).
    #[doc(hidden)]
    pub fn fragment(&self) -> String {
        written(&self.parts, false)
    }
}

fn written(parts: &[Part], repeated: bool) -> String {
    let separator = |text: &String| text.replace('\\', "\\\\").replace('|', "\\|");
    let write = |part: &Part| match &part.kind {
        Kind::Text(text) if repeated => text.replace('#', "\\#").replace('}', "\\}"),
        Kind::Text(text) => text.replace('#', "\\#"),
        Kind::Unquote(index) => format!("#({})", index + 1),
        Kind::Splice(index, separators) => {
            format!("#@|{}|({})", separators.each_ref().map(separator).join("|"), index + 1)
        }
        Kind::Repeat(inner, separator) => format!("#{{{}}}{separator}*", written(inner, true)),
    };
    parts.iter().map(write).collect()
}

/// Reads what follows a `#`, and gives the rest; or `None` if that is plain text.
fn read_unquote<'a>(text: &'a str, parts: &mut PartsBuilder) -> Result<Option<&'a str>, Diagnostic> {
    if let Some(rest) = text.strip_prefix('{') {
        return parts.open_repetition().map(|()| Some(rest));
    }
    let splice = text.strip_prefix('@').and_then(|after| read_separators(after.trim_start()));
    let Some((number, rest)) = read_number(splice.as_ref().map_or(text, |(_, after)| after.trim_start()))
    else {
        return Ok(None);
    };
    let index =
        number.checked_sub(1).ok_or_else(|| Diagnostic::error("a quotation's values count from `#1`"))?;
    parts.push(splice.map_or(Kind::Unquote(index), |(separators, _)| Kind::Splice(index, separators)), None);
    Ok(Some(rest))
}

/// Reads the separator and the star after the `}` of a repetition, and gives what follows them.
pub(super) fn read_end(text: &str) -> Option<(&str, &str)> {
    let signs = text.len() - text.trim_start_matches([',', ';', '.', ':', '|', '&', '+', '^', '-']).len();
    let (separator, rest) = text.split_at(if text.starts_with("**") { 1 } else { signs });
    Some((separator, rest.strip_prefix('*')?))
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
