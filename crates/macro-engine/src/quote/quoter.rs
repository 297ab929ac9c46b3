//! Runs quotations: puts values in, parses, and finds a way for each match to keep its shape.

use std::sync::Arc;

use peg_core::Parser;
use smallvec::SmallVec;

use super::draft::{Draft, Segment, Way};
use super::graft::DraftVerdict;
use super::parses::{DraftFailure, Parse, Parses};
use super::refusal::{Refusal, Unparsed, excerpt};
use super::values::{Filling, unroll};
use crate::code::{Diagnostic, DiagnosticKind, Expansion, Match, Place, Run, short_name};
use crate::definition::{PartKind, Quotation, QuotationPart, Value};
use crate::language::{Language, MOST_LANGUAGES, Parsers};

/// How many matches around the place of an error are tried in another way.
const SUSPECTS: usize = 6;

/// The quoters of the languages that were used last. Few are in use at a time, so a list is faster than a map.
#[derive(Default)]
pub(crate) struct Quoters(Vec<Quoter>);

impl Quoters {
    pub(crate) fn of(&mut self, language: &Language, parsers: &Parsers) -> &mut Quoter {
        let known = self.0.iter().position(|quoter| quoter.language.identity() == language.identity());
        let index = known.unwrap_or_else(|| self.add(language, parsers));
        &mut self.0[index]
    }

    #[cold]
    fn add(&mut self, language: &Language, parsers: &Parsers) -> usize {
        if self.0.len() == MOST_LANGUAGES {
            self.0.clear();
        }
        self.0.push(Quoter::new(language, parsers.new_parser(&language.holes().grammar)));
        self.0.len() - 1
    }
}

/// Runs the quotations of one language.
pub(crate) struct Quoter {
    language: Language,
    parses: Parses,
    /// Room for the text of a draft and for the results of a graft, which is kept from run to run.
    spare: (String, Vec<Match>),
}

/// One way for all the matches of a quotation to go in, and what the parser makes of it.
struct Attempt<'s> {
    draft: Draft<'s>,
    parse: Parse,
}

impl Quoter {
    fn new(language: &Language, parser: Parser) -> Self {
        Self { language: language.clone(), parses: Parses::new(parser), spare: Default::default() }
    }

    pub(crate) fn quote(
        &mut self,
        quotation: &Quotation,
        values: &[Value],
        by: &Arc<Expansion>,
    ) -> Result<Match, Refusal> {
        let language = self.language.clone();
        let rule = quotation.rule_in(&language).map_err(Refusal::Unfilled)?;
        let mut segments = SmallVec::<[Segment<'_>; 8]>::new();
        let mut add = |item, _| {
            segments.push(match item {
                Filling::Text(text) => Segment::Text(text),
                Filling::Value(Value::Match(code)) => Segment::code(code, &language),
                Filling::Value(Value::Text(text)) => Segment::Pasted(text),
                Filling::Value(Value::List(_)) => Segment::Text(""),
            })
        };
        unroll(&quotation.parts, values, &mut add).map_err(Refusal::Unfilled)?;
        self.place(rule, &segments, by, quotation.place.as_ref()).map_err(|attempt| {
            let mut rules = language.host().quoted_rules().iter().copied().filter(|&other| other != rule);
            let fits = rules.find(|other| self.parses.of(other, &attempt.draft.text, &language).is_ok());
            let fits = fits.map(String::from);
            Refusal::Unparsed(Box::new(Unparsed {
                fits,
                ..self.explain(rule, quotation, values, &segments, &attempt)
            }))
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
        let Self { language, parses, spare: (text, results) } = self;
        let spaced = matches!(segments.first(), Some(Segment::Text(text) | Segment::Pasted(text)) if text.trim_ascii_start().len() < text.len());
        let keeps_space = spaced && language.is_lexical(rule);
        let mut attempt = |draft: &mut Draft<'s>, ways: &[Way]| {
            draft.write(language, segments, ways, keeps_space)?;
            Some(parses.of(rule, &draft.text, language))
        };
        let mut ways: SmallVec<[Way; 8]> = segments.iter().map(|_| Way::Whole).collect();
        let mut draft = Draft { text: std::mem::take(text), ..Draft::default() };
        let mut parse = attempt(&mut draft, &ways).expect("every match can go in whole");
        loop {
            let verdict = (*parse).as_ref().ok().map(|parsed| parsed.judge(&draft, segments, language));
            let (suspects, to_beat) = match verdict {
                Some(DraftVerdict::Fits) if let Ok(parsed) = &*parse => {
                    let pasted = draft.pasted(segments, &ways, by);
                    let run = Run { by: by.clone(), written: written.cloned(), pasted };
                    *text = std::mem::take(&mut draft.text);
                    return Ok(parsed.graft(&draft.holes, run, results));
                }
                Some(DraftVerdict::Inside(segment, text)) => {
                    ways[segment] = Way::Embedded(text);
                    parse = attempt(&mut draft, &ways).expect("every match can go in as text");
                    continue;
                }
                Some(DraftVerdict::Regroups(segment)) => (segment..segment + 1, (segment, 0)),
                _ => {
                    let reach = reach(&draft, &parse, segments);
                    (0..segments.len().min(reach.0.saturating_add(2)), reach)
                }
            };
            let is_code = |&segment: &usize| matches!(segments[segment], Segment::Code(..));
            // A match only ever moves on to a later way, so the loop ends.
            let better = suspects.rev().filter(is_code).take(SUSPECTS).find_map(|segment| {
                let before = ways[segment].clone();
                let mut others = segments[segment].other_ways(language).iter().filter(|way| **way > before);
                let next = others.find_map(|way| {
                    ways[segment] = way.clone();
                    attempt(&mut draft, &ways).filter(|next| reach(&draft, next, segments) > to_beat)
                });
                if next.is_none() {
                    ways[segment] = before;
                }
                next
            });
            let Some(better) = better else {
                // The error is that of the best attempt, whose draft has been written over.
                draft.write(language, segments, &ways, keeps_space);
                return Err(Box::new(Attempt { draft, parse }));
            };
            parse = better;
        }
    }

    fn explain(
        &self,
        rule: &str,
        quotation: &Quotation,
        values: &[Value],
        segments: &[Segment<'_>],
        Attempt { draft, parse }: &Attempt<'_>,
    ) -> Unparsed {
        let ((at, offset), message) = match &**parse {
            Err(DraftFailure::Input(fault)) => (reach(draft, parse, segments), fault.message.clone()),
            Err(DraftFailure::Parse(error)) => {
                let fault = self.language.host().explain(error, &draft.text, rule, self.parses.grammar());
                (reach(draft, parse, segments), fault.message)
            }
            Ok(parsed) => match parsed.judge(draft, segments, &self.language) {
                DraftVerdict::Regroups(segment) => ((segment, 0), String::new()),
                _ => ((segments.len(), 0), "it holds a character that is kept for internal use".into()),
            },
        };
        let parts = quotation.unrolled(values);
        let spot = match parts.get(at).map(|part| (&part.kind, &part.place)) {
            Some((PartKind::Text(text), Some(place))) if Some(place) != quotation.place.as_ref() => {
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
        Unparsed {
            rule: short_name(rule).into(),
            message,
            misfit,
            spot,
            part,
            follows_call,
            code,
            fits: None,
        }
    }
}

/// How far the parse of `draft` got, in terms that do not depend on the ways.
fn reach(draft: &Draft<'_>, parse: &Parse, segments: &[Segment<'_>]) -> (usize, usize) {
    let Err(failure) = &**parse else { return (usize::MAX, 0) };
    let segment = draft.segment_at(failure.offset());
    let in_text = matches!(segments.get(segment), Some(Segment::Text(_) | Segment::Pasted(_)));
    (segment, if in_text { failure.offset() - draft.spans[segment].start } else { 0 })
}

impl Quotation {
    /// The part that each segment comes from.
    pub(crate) fn unrolled<'q>(&'q self, values: &'q [Value]) -> Vec<&'q QuotationPart> {
        let mut parts = Vec::new();
        _ = unroll(&self.parts, values, &mut |_, part| parts.push(part));
        parts
    }

    pub(crate) fn rule_in<'a>(&'a self, language: &'a Language) -> Result<&'a str, Diagnostic> {
        language.resolve(&self.rule).map_err(|why| {
            Diagnostic::error(format!("a quotation names {why}")).with_kind(DiagnosticKind::UnknownRule)
        })
    }
}
