//! Runs quotations: puts values in, parses, and finds a way for each match to keep its shape.

mod draft;
mod graft;
mod holes;
mod quotation;
mod read;
mod refusal;
mod template;
mod values;

use std::sync::Arc;

use hashbrown::HashMap;
use peg_core::{ParseError, Parser};
use smallvec::{SmallVec, smallvec};

use self::draft::{Draft, Segment, Way};
use self::graft::{Shape, Verdict};
pub(crate) use self::holes::Holes;
use self::quotation::{Kind, Part};
pub use self::quotation::{Quotation, Value};
use self::refusal::excerpt;
pub(crate) use self::refusal::{Refusal, Unparsed};
pub use self::template::{Argument, Template};
use self::values::{Item, unroll};
use crate::origin::{Expansion, Run};
use crate::pattern::short_name;
use crate::{Diagnostic, Fault, Language, Match, Place};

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
        let in_text = matches!(segments.get(segment), Some(Segment::Text(_) | Segment::Pasted(_)));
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
    ) -> Result<Match, Refusal> {
        let language = self.language.clone();
        let rule = quotation.rule_in(&language).map_err(Refusal::Unfilled)?;
        let mut segments = Vec::with_capacity(quotation.parts.len());
        let mut add = |item, _| {
            segments.push(match item {
                Item::Text(text) => Segment::Text(text),
                Item::Value(Value::Match(code)) => Segment::code(code, &language),
                Item::Value(Value::Text(text)) => Segment::Pasted(text),
                Item::Value(Value::List(_)) => Segment::Text(""),
            })
        };
        unroll(&quotation.parts, values, &mut add).map_err(Refusal::Unfilled)?;
        self.place(rule, &segments, by, quotation.place.as_ref()).map_err(|attempt| {
            Refusal::Unparsed(Box::new(self.explain(rule, quotation, values, &segments, &attempt)))
        })
    }

    /// `code` as a match of `rule`, if it can be one.
    pub(crate) fn fit(&mut self, rule: &str, code: &Match, by: &Arc<Expansion>) -> Option<Match> {
        self.place(rule, &[Segment::code(code, &self.language)], by, None).ok()
    }

    /// Starts with every match whole, and changes the way of one only if the parse then gets further. So a
    /// match gets brackets exactly when it needs them.
    fn place<'s>(
        &mut self,
        rule: &str,
        segments: &'s [Segment<'_>],
        by: &Arc<Expansion>,
        written: Option<&Place>,
    ) -> Result<Match, Box<Attempt<'s>>> {
        let mut ways: SmallVec<[Way; 6]> = smallvec![Way::Whole; segments.len()];
        let mut attempt = self.attempt(rule, segments, &ways).expect("every match can go in whole");
        loop {
            let verdict = (*attempt.parse)
                .as_ref()
                .ok()
                .map(|shape| shape.judge(&attempt.draft, segments, &self.language));
            let (suspects, to_beat) = match verdict {
                Some(Verdict::Fits) if let Ok(shape) = &*attempt.parse => {
                    let pasted = attempt.draft.pasted(segments, &ways, by);
                    let run = Run { by: by.clone(), written: written.cloned(), pasted };
                    return Ok(shape.graft(attempt.draft.holes, run));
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
        let spaced = matches!(segments.first(), Some(Segment::Text(text) | Segment::Pasted(text)) if text.trim_ascii_start().len() < text.len());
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

    fn explain(
        &self,
        rule: &str,
        quotation: &Quotation,
        values: &[Value],
        segments: &[Segment<'_>],
        attempt: &Attempt<'_>,
    ) -> Unparsed {
        let Attempt { draft, parse } = attempt;
        let ((at, offset), message) = match &**parse {
            Err(Failure::Input(fault)) => (attempt.reach(segments), fault.message.clone()),
            Err(Failure::Parse(error)) => {
                let fault = self.language.host().explain(error, &draft.text, rule, self.parser.grammar());
                (attempt.reach(segments), fault.message)
            }
            Ok(shape) => match shape.judge(draft, segments, &self.language) {
                Verdict::Regroups(segment) => ((segment, 0), String::new()),
                _ => ((segments.len(), 0), "it holds a character that is kept for internal use".into()),
            },
        };
        let parts = quotation.unrolled(values);
        let spot = match parts.get(at).map(|part| (&part.kind, &part.place)) {
            Some((Kind::Text(text), Some(place))) if Some(place) != quotation.place.as_ref() => {
                let start = place.span().start + text.len().saturating_sub(draft.spans[at].len()) + offset;
                Some(place.source().place(start..start + 1))
            }
            Some((_, place)) => place.clone(),
            None => quotation
                .place
                .as_ref()
                .map(|all| all.source().place(all.span().end.saturating_sub(2)..all.span().end)),
        };
        let shown = |segment: &Segment<'_>| match segment {
            Segment::Text(text) | Segment::Pasted(text) => (*text).to_owned(),
            Segment::Code(code, _) if code.len() < 200 => code.text(),
            Segment::Code(..) => "…".into(),
        };
        let misfit = match segments.get(at) {
            Some(&Segment::Code(code, _)) => Some((code.clone(), parts[at].label())),
            _ => None,
        };
        let code = excerpt(&segments.iter().map(shown).collect::<String>());
        let follows_call =
            segments.iter().take(at + 1).any(|it| matches!(it, Segment::Code(code, _) if code.is_pending()));
        let part = parts.get(at).and_then(|part| part.place.clone());
        Unparsed { rule: short_name(rule).into(), message, misfit, spot, part, follows_call, code }
    }
}

impl Quotation {
    /// The part that each segment comes from.
    pub(crate) fn unrolled<'q>(&'q self, values: &'q [Value]) -> Vec<&'q Part> {
        let mut parts = Vec::new();
        _ = unroll(&self.parts, values, &mut |_, part| parts.push(part));
        parts
    }

    pub(crate) fn rule_in<'a>(&'a self, language: &'a Language) -> Result<&'a str, Diagnostic> {
        language.resolve(&self.rule).map_err(|why| Diagnostic::error(format!("a quotation names {why}")))
    }
}
