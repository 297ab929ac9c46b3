//! Runs quotations: puts values in, parses, and finds a way for each match to keep its shape.

mod draft;
mod graft;
mod holes;
mod quotation;
mod read;
mod template;

use std::sync::Arc;

use hashbrown::HashMap;
use peg_core::{ParseError, Parser};

use self::draft::{Draft, Segment, Way};
use self::graft::{Shape, Verdict};
pub(crate) use self::holes::Holes;
use self::quotation::Part;
pub use self::quotation::{Quotation, Value};
pub use self::read::NOTATION;
pub use self::template::{Argument, Template};
use crate::origin::Expansion;
use crate::pattern::short_name;
use crate::{Diagnostic, Fault, Language, Match};

/// The parses that are kept take about this many bytes of text.
const CACHE_BYTES: usize = 1 << 20;
/// How many matches around the place of an error are tried in another way.
const SUSPECTS: usize = 6;

/// Runs the quotations of one language.
pub(crate) struct Quoter {
    language: Language,
    parser: Parser,
    /// By rule, then by the text with its placeholders.
    parses: HashMap<String, HashMap<String, Parse>>,
    cached_bytes: usize,
}

type Parse = Arc<Result<Shape, Failure>>;

enum Failure {
    Parse(ParseError),
    Input(Fault),
}

impl Failure {
    fn offset(&self) -> usize {
        match self {
            Self::Parse(error) => error.span().start,
            Self::Input(fault) => fault.span.start,
        }
    }
}

/// One way for all the matches of a quotation to go in, and what the parser makes of it.
struct Attempt<'s> {
    draft: Draft<'s>,
    parse: Parse,
}

impl Attempt<'_> {
    /// How far the parse got, in terms that do not depend on the ways.
    fn reach(&self, segments: &[Segment<'_>]) -> (usize, usize) {
        let Err(failure) = &*self.parse else { return (usize::MAX, 0) };
        let segment = self.draft.segment_at(failure.offset());
        let in_text = matches!(segments.get(segment), Some(Segment::Text(_)));
        (segment, if in_text { failure.offset() - self.draft.spans[segment].start } else { 0 })
    }
}

impl Quoter {
    pub(crate) fn new(language: &Language, parser: Parser) -> Self {
        Self { language: language.clone(), parser, parses: HashMap::new(), cached_bytes: 0 }
    }

    pub(crate) fn quote(
        &mut self,
        quotation: &Quotation,
        values: &[Value],
        by: &Arc<Expansion>,
    ) -> Result<Match, Diagnostic> {
        let language = self.language.clone();
        let rule = language
            .resolve(&quotation.rule)
            .map_err(|why| Diagnostic::error(format!("a quotation names {why}")));
        let result = rule.and_then(|rule| {
            let segments = segments(quotation, values, &language)?;
            self.place(rule, &segments, by).map_err(|attempt| self.explain(rule, &segments, &attempt))
        });
        result.map_err(|error| error.with_related(quotation.place.clone(), "in this quotation"))
    }

    /// `code` as a match of `rule`, if it can be one.
    pub(crate) fn fit(&mut self, rule: &str, code: &Match, by: &Arc<Expansion>) -> Option<Match> {
        self.place(rule, &[Segment::code(code, &self.language)], by).ok()
    }

    /// Starts with every match whole, and changes the way of one only if the parse then gets further. So a
    /// match gets brackets exactly when it needs them.
    fn place<'s>(
        &mut self,
        rule: &str,
        segments: &'s [Segment<'_>],
        by: &Arc<Expansion>,
    ) -> Result<Match, Box<Attempt<'s>>> {
        let mut ways = vec![Way::Whole; segments.len()];
        let mut attempt = self.attempt(rule, segments, &ways).expect("every match can go in whole");
        loop {
            let verdict = (*attempt.parse)
                .as_ref()
                .ok()
                .map(|shape| shape.judge(&attempt.draft, segments, &self.language));
            let (suspects, to_beat) = match verdict {
                Some(Verdict::Fits) if let Ok(shape) = &*attempt.parse => {
                    return Ok(shape.graft(attempt.draft.holes, by));
                }
                Some(Verdict::Inside(segment, text)) => {
                    ways[segment] = Way::Embedded(text);
                    attempt = self.attempt(rule, segments, &ways).ok_or_else(|| Box::new(attempt))?;
                    continue;
                }
                Some(Verdict::Regroups(segment)) => (segment..segment + 1, (segment, 0)),
                _ => (
                    0..segments.len().min(attempt.reach(segments).0.saturating_add(2)),
                    attempt.reach(segments),
                ),
            };
            let is_code = |&segment: &usize| matches!(segments[segment], Segment::Code(..));
            let better = suspects.rev().filter(is_code).take(SUSPECTS).find_map(|segment| {
                let before = ways[segment].clone();
                let mut others =
                    segments[segment].other_ways(&self.language).iter().filter(|way| **way > before);
                let next = others.find_map(|way| {
                    ways[segment] = way.clone();
                    self.attempt(rule, segments, &ways).filter(|next| next.reach(segments) > to_beat)
                });
                if next.is_none() {
                    ways[segment] = before;
                }
                next
            });
            attempt = better.ok_or_else(|| Box::new(attempt))?;
        }
    }

    fn attempt<'s>(&mut self, rule: &str, segments: &'s [Segment<'_>], ways: &[Way]) -> Option<Attempt<'s>> {
        let spaced = matches!(segments.first(), Some(Segment::Text(text)) if text.trim_ascii_start().len() < text.len());
        let draft = Draft::new(&self.language, segments, ways, spaced && self.language.is_lexical(rule))?;
        if let Some(parse) = self.parses.get(rule).and_then(|parses| parses.get(&draft.text)) {
            return Some(Attempt { parse: parse.clone(), draft });
        }
        let input = self.language.host().input(draft.text.clone()).map_err(Failure::Input);
        let tree = input.and_then(|input| self.parser.parse_rule(rule, input).map_err(Failure::Parse));
        let parse = Arc::new(tree.map(|tree| Shape::new(tree, &self.language)));
        if self.cached_bytes > CACHE_BYTES {
            self.parses.clear();
            self.cached_bytes = 0;
        }
        self.cached_bytes += draft.text.len() + 32;
        self.parses.entry_ref(rule).or_default().insert(draft.text.clone(), parse.clone());
        Some(Attempt { draft, parse })
    }

    fn explain(&self, rule: &str, segments: &[Segment<'_>], attempt: &Attempt<'_>) -> Diagnostic {
        let Attempt { draft, parse } = attempt;
        let (at, message) = match &**parse {
            Err(Failure::Input(fault)) => (draft.segment_at(fault.span.start), fault.message.clone()),
            Err(Failure::Parse(error)) => {
                let fault = self.language.host().explain(error, &draft.text, rule, self.parser.grammar());
                (draft.segment_at(error.span().start), fault.message)
            }
            Ok(shape) => match shape.judge(draft, segments, &self.language) {
                Verdict::Regroups(segment) => (segment, String::new()),
                _ => (segments.len(), "it holds a character that is kept for internal use".into()),
            },
        };
        let error = match segments.get(at) {
            Some(Segment::Code(code, _)) => {
                let kind = code.rule().map_or_else(|| "code".into(), |rule| format!("`{rule}`"));
                let expected = message
                    .split_once(", found ")
                    .map_or(String::new(), |(expected, _)| format!(": {expected}"));
                Diagnostic::error(format!(
                    "the {kind} `{}` does not fit where it is unquoted{expected}",
                    excerpt(&code.text())
                ))
            }
            _ => {
                Diagnostic::error(format!("a quotation does not parse as `{}`: {message}", short_name(rule)))
            }
        };
        let shown = |segment: &Segment<'_>| match segment {
            Segment::Text(text) => (*text).to_owned(),
            Segment::Code(code, _) if code.len() < 200 => code.text(),
            Segment::Code(..) => "…".into(),
        };
        error.with_note(format!("its code is: {}", excerpt(&segments.iter().map(shown).collect::<String>())))
    }
}

/// The start of `text`, on one line.
fn excerpt(text: &str) -> String {
    const MOST: usize = 160;
    let line = text.split_whitespace().take(MOST).collect::<Vec<_>>().join(" ");
    if line.len() > MOST { format!("{}…", &line[..line.floor_char_boundary(MOST)]) } else { line }
}

fn segments<'q>(
    quotation: &'q Quotation,
    values: &'q [Value],
    language: &Language,
) -> Result<Vec<Segment<'q>>, Diagnostic> {
    let value = |index: usize| {
        let missing = || {
            Diagnostic::error(format!("a quotation uses value {}, and is given {}", index + 1, values.len()))
        };
        values.get(index).ok_or_else(missing)
    };
    let mut segments = Vec::with_capacity(quotation.parts.len());
    for part in &quotation.parts {
        match part {
            Part::Text(text) => segments.push(Segment::Text(text)),
            Part::Unquote(index) => segments.push(segment(value(*index)?, language)?),
            Part::Splice(index, [before, between, after]) => {
                let Value::List(items) = value(*index)? else {
                    return Err(Diagnostic::error("`#@` splices an array or a list, and is given one item"));
                };
                for (position, item) in items.iter().enumerate() {
                    segments.extend([
                        Segment::Text(if position == 0 { before } else { between }),
                        segment(item, language)?,
                    ]);
                }
                segments.extend(items.first().map(|_| Segment::Text(after)));
            }
        }
    }
    Ok(segments)
}

fn segment<'q>(mut value: &'q Value, language: &Language) -> Result<Segment<'q>, Diagnostic> {
    loop {
        match value {
            Value::Match(code) => return Ok(Segment::code(code, language)),
            Value::Text(text) => return Ok(Segment::Text(text)),
            Value::List(items) if items.len() == 1 => value = &items[0],
            Value::List(items) => {
                let message =
                    format!("`#` takes one item, and is given {}; `#@` splices any number", items.len());
                return Err(Diagnostic::error(message));
            }
        }
    }
}
