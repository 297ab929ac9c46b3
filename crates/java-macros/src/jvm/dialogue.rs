//! Answers a running body: it holds matches by number, and asks for what it wants to know of them.

use std::collections::{HashMap, VecDeque};
use std::io;

use macro_engine::{Call, Diagnostic, Match, Value};
use peg_core::{Spec, Syntax};

use super::process::Process;
use super::wire::{Reader, Writer, garbled, order, report};
use crate::syntax::quotations::Quotations;

/// The text of a match this short is sent with it, since a body is likely to ask.
const SHORT_TEXT: usize = 48;
/// A request for children is answered for about this many descendants.
const PREFETCH: usize = 96;

/// The matches that the worker knows. A body may keep one in a static field, so they last as long as it.
#[derive(Default)]
pub(crate) struct Handles {
    matches: Vec<Match>,
    numbers: HashMap<Match, usize>,
}

/// How a body ended.
pub(crate) enum Ending {
    Returned(Option<Match>),
    /// It let the failure of a quotation through.
    Refused(Diagnostic),
    /// It threw this, from these classes and lines, innermost first.
    Threw(String, Vec<(String, usize)>),
}

impl Handles {
    fn write(&mut self, code: &Match, with_text: bool, message: &mut Writer) {
        let number = *self.numbers.entry(code.clone()).or_insert(self.matches.len());
        message.number(number);
        if number < self.matches.len() {
            return;
        }
        self.matches.push(code.clone());
        match (code.rule(), code.capture()) {
            (Some(rule), _) => message.number(0).text(rule),
            (_, Some(capture)) => message.number(1).text(capture),
            _ => message.number(2).text(""),
        };
        match with_text && code.len() <= SHORT_TEXT {
            true => message.number(1).text(&code.original_text()),
            false => message.number(0),
        };
    }

    fn write_all(&mut self, matches: &[Match], with_text: bool, message: &mut Writer) {
        message.number(matches.len());
        matches.iter().for_each(|code| self.write(code, with_text, message));
    }

    fn read(&self, message: &mut Reader) -> io::Result<Match> {
        self.matches.get(message.number()?).cloned().ok_or_else(garbled)
    }
}

pub(crate) struct Dialogue<'a, 'c> {
    pub(crate) process: &'a mut Process,
    pub(crate) handles: &'a mut Handles,
    pub(crate) quotations: &'a Quotations,
    pub(crate) call: &'a mut Call<'c>,
}

impl Dialogue<'_, '_> {
    /// Runs the body in `class`, whose parameters are the input and `captures`.
    pub(crate) fn run(&mut self, class: &str, captures: &[String]) -> io::Result<Ending> {
        let mut message = Writer::new(order::CALL);
        self.handles.write(self.call.input(), false, message.text(class));
        message.number(captures.len());
        captures
            .iter()
            .for_each(|name| self.handles.write_all(&self.call.captured(name), true, &mut message));
        let mut refusals = Vec::new();
        loop {
            self.process.send(&mut message)?;
            let mut request = self.process.receive()?;
            message = Writer::new(order::ANSWER);
            match request.tag {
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
                report::QUOTE => match self.quote(&mut request)? {
                    Ok(code) => self.handles.write(&code, false, &mut message),
                    Err(error) => {
                        message = Writer::new(order::REFUSAL);
                        message.number(refusals.len()).text(error.message());
                        refusals.push(error);
                    }
                },
                _ => self.answer(&mut request, &mut message)?,
            }
        }
    }

    fn answer(&mut self, request: &mut Reader, answer: &mut Writer) -> io::Result<()> {
        if request.tag == report::CREATE {
            let (kind, name, parts) =
                (request.number()?, request.text()?, request.list(|it| self.handles.read(it))?);
            let code = if kind == 0 { Match::new(&name, parts) } else { Match::new_capture(&name, parts) };
            self.handles.write(&code, false, answer);
            return Ok(());
        }
        let code = self.handles.read(request)?;
        match request.tag {
            report::TEXT => _ = answer.text(&code.original_text()),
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
                self.handles.write_all(&found, true, answer);
            }
            _ => return Err(garbled()),
        }
        Ok(())
    }

    /// Writes the parts of `code`, and of some of its descendants, each list after the number of its owner.
    fn children(&mut self, code: Match, answer: &mut Writer) {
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

    fn quote(&mut self, request: &mut Reader) -> io::Result<Result<Match, Diagnostic>> {
        let quotation = match self.quotations.find(request.text()?, request.text()?) {
            Ok(quotation) => quotation,
            Err(error) => return Ok(Err(error)),
        };
        let mut index = 0..;
        let values = request.list(|request| {
            self.value(request, index.next().is_some_and(|index| quotation.splices(index)))
        })?;
        Ok(self.call.run(&quotation, &values))
    }

    /// A match, a text, an array, or a collection, which is a list where it is spliced and a text elsewhere.
    fn value(&self, request: &mut Reader, spliced: bool) -> io::Result<Value> {
        let items =
            |request: &mut Reader| request.list(|request| self.value(request, false)).map(Value::List);
        Ok(match request.number()? {
            0 => Value::Match(self.handles.read(request)?),
            1 => Value::Text(request.text()?),
            2 => items(request)?,
            _ => match (items(request)?, request.text()?) {
                (list, _) if spliced => list,
                (_, text) => Value::Text(text),
            },
        })
    }
}
