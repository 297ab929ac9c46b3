//! Answers a running body: it holds matches by number, and asks for what it wants to know of them.

use std::collections::VecDeque;
use std::io;

use macro_engine::{Addition, Call, Diagnostic, DiagnosticKind, Match, Value};
use peg_core::{Spec, Syntax};

use super::handles::Handles;
use super::model;
use super::wire::{Channel, MessageReader, MessageWriter, garbled, order, report};
use crate::host::quotations::Quotations;
use crate::syntax::caxap::replacement_in_trees;

/// A request for children is answered for about this many descendants.
const PREFETCH: usize = 96;

/// How a body ended.
pub(crate) enum Ending {
    Returned(Option<Match>),
    /// It let the failure of a quotation through.
    Refused(Diagnostic),
    /// It threw this, from these classes and lines, innermost first.
    Threw(String, Vec<(String, usize)>),
}

pub(crate) struct Dialogue<'a, 'c> {
    pub(crate) channel: &'a mut dyn Channel,
    pub(crate) handles: &'a mut Handles,
    pub(crate) quotations: &'a Quotations,
    pub(crate) call: &'a mut Call<'c>,
}

impl Dialogue<'_, '_> {
    /// Runs the body in `class`, whose parameters are the input and `captures`. If it `runs_ahead`, it does
    /// not wait for its quotations, and the failure of one ends it at its next question.
    pub(crate) fn run(&mut self, class: &str, captures: &[String], runs_ahead: bool) -> io::Result<Ending> {
        let mut message = MessageWriter::new(order::CALL);
        self.handles.write(self.call.input(), false, message.text(class).number(runs_ahead.into()));
        message.number(captures.len());
        captures
            .iter()
            .for_each(|name| self.handles.write_all(&self.call.captured(name), true, &mut message));
        self.channel.send(&mut message)?;
        let ending = self.converse();
        self.handles
            .refusal
            .take()
            .filter(|_| ending.is_ok())
            .map_or(ending, |error| Ok(Ending::Refused(error)))
    }

    pub(super) fn converse(&mut self) -> io::Result<Ending> {
        let mut refusals = Vec::new();
        loop {
            let (mut request, mut message) = (self.channel.receive()?, MessageWriter::new(order::ANSWER));
            let refusal = match request.tag {
                report::RETURNED => {
                    return Ok(Ending::Returned(request.list(|it| self.handles.read(it))?.pop()));
                }
                report::THREW => {
                    let (text, refusal) = (request.text()?, request.number()?);
                    let frames = request.list(|frame| Ok((frame.text()?, frame.number()?)))?;
                    return Ok(refusals
                        .into_iter()
                        .nth(refusal)
                        .map_or(Ending::Threw(text, frames), Ending::Refused));
                }
                report::QUOTE_AHEAD => {
                    let result = self.quote(&mut request)?;
                    self.handles.add_ahead(result);
                    continue;
                }
                _ if self.handles.refusal.is_some() => self.handles.refusal.clone(),
                report::QUOTE => {
                    self.quote(&mut request)?.map(|code| self.handles.write(&code, false, &mut message)).err()
                }
                report::REMATCH => {
                    let (code, pattern) = (self.handles.read(&mut request)?, request.text()?);
                    let found = self.call.rematch(&code, &pattern);
                    found.map(|found| self.handles.write_all(found.as_slice(), false, &mut message)).err()
                }
                report::MODEL => model::answer(self.call, self.handles, &mut request, &mut message)?.err(),
                _ => self.answer(&mut request, &mut message).map(|()| None)?,
            };
            if let Some(error) = refusal {
                message = MessageWriter::new(order::REFUSAL);
                message.number(refusals.len()).text(error.message());
                refusals.push(error);
            }
            self.channel.send(&mut message)?;
        }
    }

    fn answer(&mut self, request: &mut MessageReader, answer: &mut MessageWriter) -> io::Result<()> {
        if request.tag == report::CREATE {
            let (kind, name, parts) =
                (request.number()?, request.text()?, request.list(|it| self.handles.read(it))?);
            let code = if kind == 0 { Match::new(&name, parts) } else { Match::new_capture(&name, parts) };
            self.handles.write(&code, false, answer);
            return Ok(());
        }
        if request.tag == report::DEPEND {
            self.call.depends_on(request.text()?);
            return Ok(());
        }
        if request.tag == report::FRESH {
            answer.text(&self.call.fresh_name(&request.text()?));
            return Ok(());
        }
        if request.tag == report::DIAGNOSE {
            let (at, is_error, text) =
                (request.list(|it| self.handles.read(it))?, request.number()?, request.text()?);
            let diagnostic = if is_error == 1 { Diagnostic::error(text) } else { Diagnostic::warning(text) };
            self.call.report(diagnostic.at(at.first().and_then(Match::place)));
            return Ok(());
        }
        let code = self.handles.read(request)?;
        match request.tag {
            report::ADD => {
                let kinds = [
                    Addition::Statement,
                    Addition::Member,
                    Addition::Import,
                    Addition::InPlace,
                    Addition::After,
                    Addition::File,
                ];
                self.call.add(*kinds.get(request.number()?).ok_or_else(garbled)?, code);
            }
            report::TEXT => _ = answer.text(&code.original_text()),
            report::SOURCE => {
                _ = answer
                    .text(&code.parsed_from().map_or_else(|| code.original_text(), |(text, _)| text.into()))
            }
            report::WHERE => {
                let at = code.place().or_else(|| self.call.input().place()).map(|place| place.line_column());
                answer
                    .text(&at.map_or_else(String::new, |at| format!("line {} col. {}", at.line, at.column)));
            }
            report::CAPTURES => self.handles.write_all(&code.captured(&request.text()?), true, answer),
            report::CHILDREN => self.children(code, answer),
            report::FIND => {
                let (which, rule) = (request.number()?, request.text()?);
                let spec = Spec::rule(&rule);
                let found = match which {
                    0 => code.first(&spec).into_iter().collect(),
                    1 => code.last(&spec).into_iter().collect(),
                    _ => code.all(&spec),
                };
                if let Some(other) = replacement_in_trees(&rule).filter(|_| found.is_empty()) {
                    let message = format!(
                        "its body looks for caxap's rule `{rule}`, which no tree has here; use `{other}`"
                    );
                    self.call.report(Diagnostic::warning(message).with_kind(DiagnosticKind::UnknownRule));
                }
                self.handles.write_all(&found, true, answer);
            }
            _ => return Err(garbled()),
        }
        Ok(())
    }

    /// Writes the parts of `code`, and of some of its descendants, each list after the number of its owner.
    fn children(&mut self, code: Match, answer: &mut MessageWriter) {
        let (mut queue, mut sent) = (VecDeque::from([code]), 0);
        while let Some(owner) = queue.pop_front().filter(|_| sent < PREFETCH) {
            let parts = owner.parts();
            self.handles.write(&owner, false, answer.number(1));
            self.handles.write_all(&parts, true, answer);
            sent += parts.len();
            queue.extend(parts);
        }
        answer.number(0);
    }

    fn quote(&mut self, request: &mut MessageReader) -> io::Result<Result<Match, Diagnostic>> {
        let quotation = match self.quotations.find([request.text()?, request.text()?, request.text()?]) {
            Ok(quotation) => quotation,
            Err(error) => return Ok(Err(error)),
        };
        let mut index = 0..;
        let values = request.list(|request| {
            self.value(request, index.next().is_some_and(|index| quotation.takes_items(index)))
        })?;
        Ok(self.call.run(&quotation, &values))
    }

    /// A match, a text, an array, a collection, which is a list where it is spliced and a text elsewhere, or
    /// a value that may be a capture.
    fn value(&mut self, request: &mut MessageReader, spliced: bool) -> io::Result<Value> {
        Ok(match request.number()? {
            0 => Value::Match(self.handles.read(request)?),
            1 => Value::Text(request.text()?),
            2 => self.items(request)?,
            4 => match (request.text()?, self.value(request, true)?) {
                (path, given) if path.is_empty() => given,
                (path, given) => match self.call.value(&path) {
                    Ok(shaped) if path.contains('.') || shaped.items().eq(given.items()) => shaped,
                    Ok(_) => given,
                    Err(error) => {
                        self.handles.refusal.get_or_insert(error);
                        given
                    }
                },
            },
            _ => match (self.items(request)?, request.text()?) {
                (list, _) if spliced => list,
                (_, text) => Value::Text(text),
            },
        })
    }

    fn items(&mut self, request: &mut MessageReader) -> io::Result<Value> {
        request.list(|request| self.value(request, false)).map(Value::List)
    }
}
