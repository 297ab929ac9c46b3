//! The text that is parsed for one run of a quotation, with a placeholder for each match in it.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;

use crate::code::{Author, Brackets, Expansion, Match};
use crate::language::Language;

/// A quotation with its values put in.
pub(super) enum Segment<'q> {
    Text(&'q str),
    /// Text that is unquoted.
    Pasted(&'q str),
    /// With what stands for it when it goes in whole, if one placeholder does.
    Code(&'q Match, Option<(Match, char)>),
}

impl<'q> Segment<'q> {
    pub(super) fn code(code: &'q Match, language: &Language) -> Self {
        Self::Code(code, as_hole(language, code))
    }

    /// The ways other than whole that may suit it. Most are ruled out here, where that is cheap.
    pub(super) fn other_ways(&self, language: &Language) -> &'static [Way] {
        match self {
            Self::Text(_) | Self::Pasted(_) => &[],
            Self::Code(_, Some((whole, _)))
                if whole.rule_name().is_some_and(|rule| language.host().is_closed(rule)) =>
            {
                &[Way::Bracketed]
            }
            Self::Code(..) => &[Way::Opened, Way::Bracketed, Way::Pasted],
        }
    }
}

/// How a match goes in. They are tried in this order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd)]
pub(super) enum Way {
    /// As a match of its innermost rule.
    Whole,
    /// As its parts, which another rule may take just as well: `a.b` is a name, and also a type.
    Opened,
    Bracketed,
    /// As text, which only a single token can, or a match that holds none.
    Pasted,
    /// As this text, because it stands inside a token.
    Embedded(String),
}

/// A placeholder in a draft, and the match that it stands for.
pub(super) struct Hole<'s> {
    pub(super) offset: usize,
    pub(super) code: Cow<'s, Match>,
    /// It gets these once the draft is chosen, which most are not.
    pub(super) brackets: Option<Brackets>,
    /// It ends the match that was unquoted, whose white space is left behind.
    pub(super) last: bool,
    pub(super) segment: usize,
}

/// The text to parse, and what its placeholders stand for. A run of a quotation writes one draft over and over, since
/// most attempts fail.
#[derive(Default)]
pub(super) struct Draft<'s> {
    pub(super) text: String,
    pub(super) holes: SmallVec<[Hole<'s>; 4]>,
    /// The stretch of `text` for each segment.
    pub(super) spans: SmallVec<[Range<usize>; 6]>,
}

/// Stands for a match that is only text, to find out whether that text would land inside a token.
const NO_RULE: char = '\u{100000}';

impl<'s> Draft<'s> {
    /// `None` if a match cannot go in the way that `ways` has for it.
    pub(super) fn write(
        &mut self,
        language: &Language,
        segments: &'s [Segment<'_>],
        ways: &[Way],
        keeps_leading_space: bool,
    ) -> Option<()> {
        self.text.clear();
        self.holes.clear();
        self.spans.clear();
        for (segment, way) in segments.iter().zip(ways) {
            let (start, holes) = (self.text.len(), self.holes.len());
            match (segment, way) {
                (Segment::Text(text) | Segment::Pasted(text), _) if start == 0 && !keeps_leading_space => {
                    self.text.push_str(text.trim_ascii_start())
                }
                (Segment::Text(text) | Segment::Pasted(text), _) => self.text.push_str(text),
                (_, Way::Embedded(text)) => self.text.push_str(text),
                (Segment::Code(_, Some((code, placeholder))), Way::Whole) => {
                    self.add_hole(Cow::Borrowed(code), *placeholder, None, true)
                }
                (&Segment::Code(code, None), Way::Whole) => {
                    self.add(language, vec![code.clone()]);
                    if self.holes.len() == holes && self.text.len() > start {
                        self.text.truncate(start);
                        self.add_hole(Cow::Borrowed(code), NO_RULE, None, true);
                    }
                }
                (Segment::Code(code, _), Way::Opened) => self.add(language, opened(code, language)?),
                (&Segment::Code(code, _), Way::Bracketed) => {
                    let brackets = language.host().brackets(code)?;
                    let placeholder = language.holes().placeholder(brackets.rule)?;
                    self.add_hole(Cow::Borrowed(code), placeholder, Some(brackets), true)
                }
                (Segment::Code(code, hole), Way::Pasted) => {
                    match Some(code.innermost()).filter(Match::is_token) {
                        Some(token) => self.text.push_str(&token.without_spacing().0.text()),
                        None if hole.is_some() => return None,
                        None => {
                            self.add(language, vec![(*code).clone()]);
                            (self.holes.len() == holes).then_some(())?;
                        }
                    }
                }
            }
            self.spans.push(start..self.text.len());
        }
        Some(())
    }

    fn add_hole(&mut self, code: Cow<'s, Match>, placeholder: char, brackets: Option<Brackets>, last: bool) {
        self.holes.push(Hole { offset: self.text.len(), code, brackets, last, segment: self.spans.len() });
        self.text.push(placeholder);
    }

    /// Adds `row` of matches. One that has no rule which this language knows goes in as its parts.
    fn add(&mut self, language: &Language, mut row: Vec<Match>) {
        row.reverse();
        while let Some(code) = row.pop() {
            if let Some((code, placeholder)) = as_hole(language, &code) {
                self.add_hole(Cow::Owned(code), placeholder, None, row.is_empty());
            } else if code.is_text()
                || code.is_token()
                || code.rule_key().is_some_and(|rule| language.is_lexical(rule))
            {
                let text = if row.is_empty() && code.is_token() {
                    code.without_spacing().0.text()
                } else {
                    code.original_text()
                };
                self.text.push_str(&text);
            } else {
                row.extend(code.parts().into_iter().rev());
            }
        }
    }

    /// The stretches of its text that are not the macro's, each with its author. A string is the caller's.
    pub(super) fn pasted(
        &self,
        segments: &[Segment<'_>],
        ways: &[Way],
        by: &Expansion,
    ) -> Vec<(Range<usize>, Author)> {
        let author = |(segment, way): (&Segment<'_>, &Way)| match (segment, way) {
            (Segment::Text(_), _) | (Segment::Code(_, Some(_)), Way::Whole) | (_, Way::Bracketed) => None,
            (Segment::Code(code, _), _) if let Some((unit, span)) = code.innermost().origin() => {
                Some(unit.author(span.start).cloned())
            }
            _ => Some(by.caller.clone()),
        };
        let authors = segments.iter().zip(ways).map(author);
        self.spans.iter().zip(authors).filter_map(|(span, author)| Some((span.clone(), author?))).collect()
    }

    /// The segment that holds `offset`, or the number of segments at the end of the text.
    pub(super) fn segment_at(&self, offset: usize) -> usize {
        self.spans.partition_point(|span| span.end <= offset)
    }
}

/// The innermost match in the chain of `code` that has a placeholder. From there the quotation's own
/// grammar finds all the rules that it is also a match of.
fn as_hole(language: &Language, code: &Match) -> Option<(Match, char)> {
    let holes = language.holes();
    let with_placeholder = |code: Match| {
        // A call is whatever its macro extends, which holds also where the macro is not known.
        let parent = code.bare().callee().and_then(|callee| callee.signature.parent.as_deref());
        let code = parent.map(|parent| Match::new(parent, [code.clone()])).unwrap_or(code);
        let placeholder = holes.placeholder(code.rule_key()?)?;
        Some((code, placeholder))
    };
    if let Some(hole) = Some(code.innermost())
        .filter(|innermost| innermost.bare().callee().is_none())
        .and_then(with_placeholder)
    {
        return Some(hole);
    }
    let links: Vec<Match> = code.links().collect();
    // A call that is already under its parent stays there.
    let under_parent = |index: usize| {
        let parent = links[index].bare().callee().and_then(|callee| callee.signature.parent.as_deref());
        index > 0 && parent.is_some() && links[index - 1].rule_key() == parent
    };
    (0..links.len())
        .rev()
        .filter(|&index| !under_parent(index))
        .find_map(|index| with_placeholder(links[index].clone()))
}

/// The parts of the innermost match of `code`. Where the first is of the same rule, as on the left of a
/// chain of calls, its parts take its place.
fn opened(code: &Match, language: &Language) -> Option<Vec<Match>> {
    let is_closed = |inner: &Match| {
        inner.is_token() || inner.rule_name().is_some_and(|rule| language.host().is_closed(rule))
    };
    let mut inner = Some(code.innermost()).filter(|inner| !inner.is_call() && !is_closed(inner))?;
    let (rule, mut reversed) = (inner.rule_key().map(String::from), Vec::new());
    loop {
        reversed.extend(inner.parts().into_iter().rev());
        match reversed.last().map(Match::innermost) {
            Some(first) if rule.is_some() && first.rule_key() == rule.as_deref() => inner = first,
            _ => break,
        }
        reversed.pop();
    }
    reversed.reverse();
    Some(reversed)
}
