//! Runs the usual course of a scanner as a table over bytes, which is several times faster than the scanner itself.
//!
//! The table follows the scanner for as long as the next byte tells which way it goes, and nothing fails. A string with
//! its escapes, or a number with its exponent, never leaves that course. Anywhere else the table gives up, and the scanner
//! starts over. That is sound because a PEG goes back only after a failure.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use super::byte_set::ByteSet;
use super::lanes::Lanes;
use super::meter::{BYTES_PER_STEP, Meter};
use super::scanner::{Scanner, ScannerForm};

/// Making a table takes as long as some thousands of scans, so it waits until it is likely to pay.
const USES_BEFORE_TABLE: u32 = 4096;
const MOST_STATES: usize = 64;
/// This is added to the number of a state that many bytes keep, which are then skipped sixteen at a time.
const RUNS: u8 = MOST_STATES as u8;
/// The entries of a table that are no state: the scanner ends after this byte, it ends before it, or nothing is known.
const IS_LAST: u8 = u8::MAX - 2;
const ENDS: u8 = u8::MAX - 1;
const GIVES_UP: u8 = u8::MAX;

/// A scanner with its table.
pub(super) struct Shortcut {
    pub(super) scanner: Arc<Scanner>,
    uses: AtomicU32,
    table: OnceLock<Box<ByteTable>>,
}

struct ByteTable {
    /// For each state and byte, the next state.
    next: [[u8; 256]; MOST_STATES],
    /// For each state, the bytes that keep it.
    runs: [Option<Lanes<3>>; MOST_STATES],
}

impl Shortcut {
    pub(super) fn new(scanner: Arc<Scanner>) -> Self {
        // Tests parse short texts, and are there to find the faults of the table too.
        let uses = if cfg!(debug_assertions) { USES_BEFORE_TABLE - 4 } else { 0 };
        Self { scanner, uses: AtomicU32::new(uses), table: OnceLock::new() }
    }

    /// Where the scanner ends, unless the table cannot tell.
    #[inline(always)]
    pub(super) fn scan(&self, text: &[u8], start: usize, meter: &Meter) -> Option<usize> {
        let Some(table) = self.table.get().filter(|_| !meter.is_careful()) else { return self.count_use() };
        let (mut entry, mut at) = (table.next[0][usize::from(*text.get(start)?)], start + 1);
        while entry < IS_LAST {
            let state = usize::from(entry) % MOST_STATES;
            if entry >= RUNS
                && let Some(run) = &table.runs[state]
            {
                at = run.skip(text, at);
            }
            entry = text.get(at).map_or(GIVES_UP, |&byte| table.next[state][usize::from(byte)]);
            at += 1;
        }
        meter.spend((at - start) / BYTES_PER_STEP);
        (entry != GIVES_UP).then(|| at - usize::from(entry == ENDS))
    }

    #[cold]
    fn count_use(&self) -> Option<usize> {
        if self.uses.fetch_add(1, Ordering::Relaxed) == USES_BEFORE_TABLE {
            self.table.get_or_init(|| table_of(&self.scanner));
        }
        None
    }
}

/// What is left to do, innermost last: each scanner, with how many of its parts or bytes are done.
type Course<'s> = Vec<(&'s Scanner, usize)>;

fn table_of(scanner: &Scanner) -> Box<ByteTable> {
    let mut rows = rows_of(scanner);
    let mut table =
        Box::new(ByteTable { next: [[GIVES_UP; 256]; MOST_STATES], runs: [const { None }; MOST_STATES] });
    let redirect = |rows: &mut Vec<[u8; 256]>, from: usize, to: u8| {
        rows.iter_mut().flatten().filter(|next| usize::from(**next) == from).for_each(|next| *next = to);
    };
    for state in (1..rows.len()).rev() {
        let stays =
            ByteSet::of((0..=u8::MAX).filter(|&byte| usize::from(rows[state][usize::from(byte)]) == state));
        // The first round of a loop has a state of its own, which does the same as that of the later rounds.
        if let Some(same) = rows[1..state].iter().position(|row| *row == rows[state]) {
            redirect(&mut rows, state, same as u8 + 1);
        } else if rows[state] == [ENDS; 256] {
            redirect(&mut rows, state, IS_LAST);
        } else if stays.iter().nth(9).is_some() {
            table.runs[state] = Lanes::new(stays);
            redirect(&mut rows, state, state as u8 + RUNS);
        }
    }
    table.next[..rows.len()].copy_from_slice(&rows);
    table
}

fn rows_of(scanner: &Scanner) -> Vec<[u8; 256]> {
    let (mut states, mut table, mut course): (Vec<Course<'_>>, _, _) =
        (vec![vec![(scanner, 0)]], Vec::new(), Vec::new());
    while table.len() < states.len() {
        let state = table.len();
        table.push(std::array::from_fn(|byte| {
            course.clone_from(&states[state]);
            if let Some(end) = follow(&mut course, byte as u8) {
                return end;
            }
            let is_same = |other: &Course<'_>| {
                other.len() == course.len()
                    && other.iter().zip(&course).all(|(a, b)| std::ptr::eq(a.0, b.0) && a.1 == b.1)
            };
            match states.iter().position(is_same) {
                Some(known) => known as u8,
                None if states.len() == MOST_STATES => GIVES_UP,
                None => {
                    states.push(course.clone());
                    (states.len() - 1) as u8
                }
            }
        }));
    }
    table
}

/// Goes on until `byte` is consumed. If the course ends before that, it gives the entry for the table.
fn follow(course: &mut Course<'_>, byte: u8) -> Option<u8> {
    let fails = |scanner: &Scanner| !scanner.nullable && !scanner.first.has(byte);
    while let Some((scanner, done)) = course.pop() {
        match &scanner.form {
            ScannerForm::Bytes(bytes) if bytes.is_empty() => {}
            ScannerForm::Bytes(bytes) if bytes[done] == byte => {
                course.extend((done + 1 < bytes.len()).then_some((scanner, done + 1)));
                return None;
            }
            ScannerForm::Class(class) if byte.is_ascii() && class.surely.has(byte) => return None,
            // The bytes of a wide character are consumed one by one, which only a loop over all such characters can do.
            ScannerForm::Run(class) | ScannerForm::Loop { run: Some(class), .. } if class.maybe.has(byte) => {
                course.push((scanner, usize::from(matches!(scanner.form, ScannerForm::Run(_)))));
                return (!class.surely.has(byte)).then_some(GIVES_UP);
            }
            ScannerForm::Run(_) if done > 0 => {}
            ScannerForm::Loop { rest: body, .. }
            | ScannerForm::Optional(body)
            | ScannerForm::Look { body, negated: true }
                if fails(body) => {}
            ScannerForm::Loop { rest, .. } if !rest.nullable => course.extend([(scanner, 0), (rest, 0)]),
            ScannerForm::Optional(body) | ScannerForm::Guarded(_, body) => course.push((body, 0)),
            ScannerForm::Sequence(parts) => {
                course.extend((done + 1 < parts.len()).then_some((scanner, done + 1)));
                course.extend(parts.get(done).map(|part| (&**part, 0)));
            }
            ScannerForm::Choice(all) if let Some(first) = all.iter().find(|it| !fails(it)) => {
                course.push((first, 0))
            }
            _ => return Some(GIVES_UP),
        }
    }
    Some(ENDS)
}
