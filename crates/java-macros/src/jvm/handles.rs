//! The numbers by which the worker knows matches.

use std::io;

use hashbrown::HashMap;
use macro_engine::{Diagnostic, Match};

use super::wire::{MessageReader, MessageWriter, garbled};

/// The text of a match this short is sent with it, since a body is likely to ask.
const SHORT_TEXT: usize = 48;
/// The length of code that was put together is only estimated from this size on, so that nested calls take linear time.
const MOST_COUNTED: usize = 4096;

/// The matches that the worker knows. A body may keep one in a static field, so they last as long as it.
#[derive(Default)]
pub(crate) struct Handles {
    matches: Vec<Match>,
    numbers: HashMap<Match, usize>,
    /// The numbers of the quotations that failed while their body ran ahead.
    failed: HashMap<usize, Diagnostic>,
    /// The first such failure that the running body has caused or used.
    pub(super) refusal: Option<Diagnostic>,
}

impl Handles {
    pub(super) fn write(&mut self, code: &Match, with_text: bool, message: &mut MessageWriter) {
        let number = *self.numbers.entry(code.clone()).or_insert(self.matches.len());
        message.number(number);
        if number < self.matches.len() {
            return;
        }
        self.matches.push(code.clone());
        match (code.rule_name(), code.capture_name()) {
            (Some(rule), _) => message.number(0).text(rule),
            (_, Some(capture)) => message.number(1).text(capture),
            _ => message.number(2).text(""),
        };
        let length = || {
            if code.len() <= MOST_COUNTED { code.original_text().encode_utf16().count() } else { code.len() }
        };
        let span = code.parsed_from().map_or_else(|| 0..length(), |(_, span)| span);
        message.number(span.start).number(span.end);
        match with_text && code.len() <= SHORT_TEXT {
            true => message.number(1).text(&code.original_text()),
            false => message.number(0),
        };
    }

    pub(super) fn write_all(&mut self, matches: &[Match], with_text: bool, message: &mut MessageWriter) {
        message.number(matches.len());
        matches.iter().for_each(|code| self.write(code, with_text, message));
    }

    pub(super) fn read(&mut self, message: &mut MessageReader) -> io::Result<Match> {
        let number = message.number()?;
        self.refusal = self.refusal.take().or_else(|| self.failed.get(&number).cloned());
        self.matches.get(number).cloned().ok_or_else(garbled)
    }

    /// Gives the next number to `result`, as the worker has already done.
    pub(super) fn add_ahead(&mut self, result: Result<Match, Diagnostic>) {
        let code = result.unwrap_or_else(|error| {
            self.failed.insert(self.matches.len(), self.refusal.get_or_insert(error).clone());
            Match::verbatim("")
        });
        self.numbers.entry(code.clone()).or_insert(self.matches.len());
        self.matches.push(code);
    }
}
