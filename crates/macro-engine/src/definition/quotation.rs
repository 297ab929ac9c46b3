//! A quotation as data: a rule, and text with places for values.

use crate::code::{Diagnostic, DiagnosticKind, Place};

/// Code with places for values, and the rule to parse it with. [`Call::run`](crate::Call::run) fills it in.
///
/// ```
/// use macro_engine::{Call, Quotation};
/// # use macro_engine::toy;
///
/// let total = Quotation::new("sum", "#@|| + ||1")?;
/// let expander = move |call: &mut Call<'_>| call.run(&total, &[call.value("x")?]);
/// assert_eq!(toy::expand_with(r#""total" (x:number)+"#, expander, "total 1 2 3;")?, "1 + 2 + 3;");
/// # Ok::<(), macro_engine::Diagnostic>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotation {
    pub(crate) rule: String,
    pub(crate) parts: Vec<QuotationPart>,
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct QuotationPart {
    pub(crate) kind: PartKind,
    /// Where it is written. For text, only the start counts.
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum PartKind {
    Text(String),
    /// The value of this index.
    Unquote(usize),
    /// The items of the value of this index, with the texts for before, between and after them.
    Splice(usize, [String; 3]),
    /// These parts for each item of the lists in them, with this text between.
    Repeat(Vec<QuotationPart>, String),
}

/// Repetitions nest no deeper than this, so code may recurse over them.
const MAX_NESTING: usize = 32;

/// The parts of a quotation while it is read.
#[derive(Default)]
pub(super) struct PartsBuilder {
    parts: Vec<QuotationPart>,
    /// The parts before each repetition that is open.
    outer: Vec<Vec<QuotationPart>>,
}

impl PartsBuilder {
    pub(super) fn push(&mut self, kind: PartKind, place: Option<Place>) {
        self.parts.push(QuotationPart { kind, place });
    }

    pub(super) fn push_text(&mut self, text: &str, place: Option<Place>) {
        match self.parts.last_mut() {
            Some(QuotationPart { kind: PartKind::Text(last), .. }) => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.push(PartKind::Text(text.into()), place),
        }
    }

    pub(super) fn open_repetition(&mut self) -> Result<(), Diagnostic> {
        self.outer.push(std::mem::take(&mut self.parts));
        match self.outer.len() {
            ..=MAX_NESTING => Ok(()),
            _ => Err(Diagnostic::error(format!("repetitions are nested more than {MAX_NESTING} deep"))
                .with_kind(DiagnosticKind::Quotation)),
        }
    }

    pub(super) fn close_repetition(
        &mut self,
        separator: &str,
        place: Option<Place>,
    ) -> Result<(), Diagnostic> {
        let mut inner = std::mem::replace(&mut self.parts, self.outer.pop().unwrap_or_default());
        if inner.iter().all(|part| matches!(part.kind, PartKind::Text(_))) {
            return Err(Diagnostic::error("this repetition unquotes nothing to repeat over")
                .with_kind(DiagnosticKind::Quotation)
                .at(place));
        }
        // The spaces inside the braces only set them off, though a line break may end a comment.
        if let Some(QuotationPart { kind: PartKind::Text(last), .. }) =
            inner.last_mut().filter(|_| !separator.is_empty())
        {
            last.truncate(last.trim_end_matches(' ').len());
        }
        self.push(PartKind::Repeat(inner, separator.into()), place);
        Ok(())
    }

    pub(super) fn finish(self, rule: &str, place: Option<Place>) -> Result<Quotation, Diagnostic> {
        match self.outer.is_empty() {
            true => Ok(Quotation { rule: rule.into(), parts: self.parts, place }),
            false => Err(Diagnostic::error("a `#{` of a quotation has no `}*`")
                .with_kind(DiagnosticKind::Quotation)
                .at(place)),
        }
    }
}

impl Quotation {
    /// Reads `fragment`, which is code in this notation:
    ///
    /// | written | stands for |
    /// |---|---|
    /// | `#1` or `#(1)` | the first value |
    /// | `#@\|before\|between\|after\|1` | the items of the first value, with those three texts around them |
    /// | `#{ … }*` | what the braces hold, once for each item of the lists in it |
    /// | `#{ … },*` | the same, with a separator between the rounds |
    /// | `\#`, and `\}` inside a repetition | that character |
    ///
    /// ```
    /// use macro_engine::Quotation;
    ///
    /// assert_eq!(Quotation::new("block", "{ #{ let #1 = 0; }* }")?.rule_name(), "block");
    /// assert!(Quotation::new("block", "{ #{ let #1 = 0; }").is_err());
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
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

    /// Says where the quotation is written, for diagnostics.
    #[must_use]
    pub fn at(self, place: impl Into<Option<Place>>) -> Self {
        Self { place: place.into(), ..self }
    }

    /// The rule that the quotation is parsed with.
    pub fn rule_name(&self) -> &str {
        &self.rule
    }

    /// Whether it takes the value at `index`, counted from 0, item by item: in a splice or a repetition.
    #[doc(hidden)]
    pub fn takes_items(&self, index: usize) -> bool {
        fn takes(parts: &[QuotationPart], index: usize, repeated: bool) -> bool {
            parts.iter().any(|part| match &part.kind {
                PartKind::Text(_) => false,
                PartKind::Unquote(own) => repeated && *own == index,
                PartKind::Splice(own, _) => *own == index,
                PartKind::Repeat(inner, _) => takes(inner, index, true),
            })
        }
        takes(&self.parts, index, false)
    }

    /// Where it unquotes the value at `index`.
    pub(crate) fn place_of(&self, index: usize) -> Option<Place> {
        let mut work: Vec<&QuotationPart> = self.parts.iter().collect();
        while let Some(part) = work.pop() {
            match &part.kind {
                PartKind::Unquote(own) | PartKind::Splice(own, _) if *own == index => {
                    return part.place.clone();
                }
                PartKind::Repeat(inner, _) => work.extend(inner),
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

fn written(parts: &[QuotationPart], repeated: bool) -> String {
    let separator = |text: &String| text.replace('\\', "\\\\").replace('|', "\\|");
    let write = |part: &QuotationPart| match &part.kind {
        PartKind::Text(text) if repeated => text.replace('#', "\\#").replace('}', "\\}"),
        PartKind::Text(text) => text.replace('#', "\\#"),
        PartKind::Unquote(index) => format!("#({})", index + 1),
        PartKind::Splice(index, separators) => {
            format!("#@|{}|({})", separators.each_ref().map(separator).join("|"), index + 1)
        }
        PartKind::Repeat(inner, separator) => format!("#{{{}}}{separator}*", written(inner, true)),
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
    let index = number.checked_sub(1).ok_or_else(|| {
        Diagnostic::error("a quotation's values count from `#1`").with_kind(DiagnosticKind::Quotation)
    })?;
    parts.push(
        splice.map_or(PartKind::Unquote(index), |(separators, _)| PartKind::Splice(index, separators)),
        None,
    );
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
pub(super) fn read_separators(text: &str) -> Option<([String; 3], &str)> {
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
