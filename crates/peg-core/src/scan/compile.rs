//! Turns rules into scanners.
//!
//! | written | runs as |
//! |---|---|
//! | `[a-z] \| "_"`, `![\n] _` | one class |
//! | `(!"*/" _)*` | a substring search |
//! | `(space+ \| comment)*` | a tight run, and `comment` only where the run stops |

use std::sync::Arc;

use hashbrown::HashMap;
use memchr::memmem::Finder;

use super::byte_class::ByteClass;
use super::byte_set::ByteSet;
use super::meter::Stop;
use super::scanner::{Scanner, ScannerForm};
use crate::definition::CharClass;
use crate::rules::{AnalysedRules, Guard, Op, OpId, RuleId};

/// A scanner has no memo for its calls and runs on the native stack, so a larger or deeper one bails. Any scanner may
/// be twice as large as its whole grammar, so only one that calls the same rules many times over is too large.
const MAX_SIZE: usize = 4000;
const MAX_DEPTH: u32 = 48;

pub(super) struct Compiler<'g> {
    grammar: &'g AnalysedRules,
    ops: HashMap<OpId, Arc<Scanner>>,
    /// The rules that are being compiled. A call of one of them bails.
    open: Vec<RuleId>,
    depth: u32,
}

/// The scanner of a literal, a class, a loop over a class or a custom matcher. It bails only if the parse is stopped.
pub(crate) fn terminal_scanner(grammar: &AnalysedRules, op: OpId) -> Arc<Scanner> {
    Compiler::new(grammar).form_of(op)
}

/// A scanner that matches nothing, wherever `guard` admits the text.
pub(crate) fn guard_scanner(guard: &Arc<Guard>) -> Arc<Scanner> {
    node(ScannerForm::Guarded(guard.clone(), node(ScannerForm::Bytes([].into()))))
}

impl<'g> Compiler<'g> {
    pub(super) fn new(grammar: &'g AnalysedRules) -> Self {
        Self { grammar, ops: HashMap::new(), open: Vec::new(), depth: 0 }
    }

    /// The scanner for `rule` as a whole token.
    pub(super) fn rule(&mut self, rule: RuleId) -> Arc<Scanner> {
        let body = self.grammar.def(rule).body;
        if !is_plain(self.grammar, rule) || self.open.contains(&rule) {
            return self.bail_at(body);
        }
        self.open.push(rule);
        let scanner = self.op(body);
        self.open.pop();
        scanner
    }

    pub(super) fn op(&mut self, op: OpId) -> Arc<Scanner> {
        if let Some(known) = self.ops.get(&op) {
            return known.clone();
        }
        self.depth += 1;
        let mut scanner = if self.depth > MAX_DEPTH { node(ScannerForm::Bail) } else { self.form_of(op) };
        self.depth -= 1;
        if scanner.size as usize > MAX_SIZE.max(2 * self.grammar.ops().len()) || scanner.depth > MAX_DEPTH {
            scanner = node(ScannerForm::Bail);
        }
        self.ops.insert(op, scanner.clone());
        scanner
    }

    fn form_of(&mut self, op: OpId) -> Arc<Scanner> {
        let (grammar, ops) = (self.grammar, self.grammar.ops());
        match ops.get(op) {
            Op::Literal(text) => node(ScannerForm::Bytes(ops.text(text).as_bytes().into())),
            Op::Class(index) => class(ops.class(index).clone()),
            // A scanned token leaves one record, and the match of an indexed rule needs its own.
            Op::Call(rule) if grammar.def(rule).traits.indexed => self.bail_at(grammar.def(rule).body),
            Op::Call(rule) => self.rule(rule),
            Op::Sequence(parts) => sequence(ops.list(parts).iter().map(|&part| self.op(part)).collect()),
            Op::Choice(alternatives) => {
                guarded(grammar, op, choice(ops.list(alternatives).iter().map(|&op| self.op(op)).collect()))
            }
            Op::Optional(body) => optional(self.op(body)),
            Op::Loop { body, at_least_once } => repeat(self.op(body), at_least_once),
            Op::Look { body, negated } => node(ScannerForm::Look { body: self.op(body), negated }),
            Op::Capture { body, .. } => self.op(body),
            Op::Effect { body: Some(body), .. } => self.bail_at(body),
            Op::Cut | Op::Effect { .. } => node(ScannerForm::Bail),
            Op::Custom(custom) => node(ScannerForm::Custom(ops.custom(custom).clone())),
        }
    }

    /// Bails wherever `op` may match, and fails where its first characters show that it cannot.
    fn bail_at(&mut self, op: OpId) -> Arc<Scanner> {
        then_bail(self.opening(op, &mut 64))
    }

    /// A scanner that fails only where `op` fails. It looks at no more than the first terminals.
    fn opening(&mut self, op: OpId, fuel: &mut u32) -> Arc<Scanner> {
        let (grammar, ops) = (self.grammar, self.grammar.ops());
        *fuel = fuel.saturating_sub(1);
        match ops.get(op) {
            _ if *fuel == 0 || grammar.facts().nullable(op) => node(ScannerForm::Bail),
            Op::Literal(_) | Op::Class(_) | Op::Custom(_) => self.form_of(op),
            Op::Call(rule) => self.opening(grammar.def(rule).body, fuel),
            Op::Sequence(parts) => self.opening(ops.list(parts)[0], fuel),
            Op::Choice(alternatives) => {
                choice(ops.list(alternatives).iter().map(|&op| self.opening(op, fuel)).collect())
            }
            Op::Loop { body, .. } | Op::Capture { body, .. } | Op::Effect { body: Some(body), .. } => {
                self.opening(body, fuel)
            }
            Op::Optional(_) | Op::Look { .. } | Op::Cut | Op::Effect { .. } => node(ScannerForm::Bail),
        }
    }

    /// The scanners of the ops compiled so far.
    pub(super) fn finish(self) -> HashMap<OpId, Arc<Scanner>> {
        self.ops
    }
}

pub(super) fn then_bail(scanner: Arc<Scanner>) -> Arc<Scanner> {
    sequence(vec![scanner, node(ScannerForm::Bail)])
}

/// `scanner`, which is for the choice `op`, behind the guard of that if it has one.
pub(super) fn guarded(grammar: &AnalysedRules, op: OpId, scanner: Arc<Scanner>) -> Arc<Scanner> {
    match grammar.rules().guard(op) {
        Some(guard) if as_class(&scanner).is_none() => node(ScannerForm::Guarded(guard.clone(), scanner)),
        _ => scanner,
    }
}

fn optional(body: Arc<Scanner>) -> Arc<Scanner> {
    if let ScannerForm::Run(_) = body.form { repeat(body, false) } else { node(ScannerForm::Optional(body)) }
}

/// `items`, with the few operands of each that `operands` picks in its place.
fn flattened(
    items: &[Arc<Scanner>],
    operands: fn(&ScannerForm) -> Option<&[Arc<Scanner>]>,
) -> impl Iterator<Item = Arc<Scanner>> {
    items
        .iter()
        .flat_map(move |item| {
            operands(&item.form).filter(|all| all.len() <= 4).unwrap_or(std::slice::from_ref(item))
        })
        .cloned()
}

/// Whether matching `rule` is no more than matching its body.
pub(super) fn is_plain(grammar: &AnalysedRules, rule: RuleId) -> bool {
    let traits = &grammar.def(rule).traits;
    !traits.hook && !traits.scope && grammar.facts().cycle(rule).is_none()
}

fn class(chars: CharClass) -> Arc<Scanner> {
    node(ScannerForm::Class(Arc::new(ByteClass::new(chars))))
}

/// The characters that `scanner` matches, if it always matches exactly one.
fn as_class(scanner: &Scanner) -> Option<CharClass> {
    match &scanner.form {
        ScannerForm::Class(class) => Some(class.chars.clone()),
        ScannerForm::Bytes(bytes) => {
            let mut chars = str::from_utf8(bytes).ok()?.chars();
            chars.next().filter(|_| chars.next().is_none()).map(|c| CharClass::new([c..=c]))
        }
        _ => None,
    }
}

/// Merges `!a b` into one class where both match one character.
pub(super) fn sequence(parts: Vec<Arc<Scanner>>) -> Arc<Scanner> {
    let mut merged: Vec<Arc<Scanner>> = Vec::with_capacity(parts.len());
    for part in
        flattened(&parts, |form| if let ScannerForm::Sequence(parts) = form { Some(parts) } else { None })
    {
        if let (Some(ScannerForm::Look { body, negated: true }), ScannerForm::Class(allowed)) =
            (merged.last().map(|last| &last.form), &part.form)
            && let Some(excluded) = as_class(body)
        {
            let narrowed = class(allowed.chars.clone().without(&excluded));
            merged.pop();
            merged.push(narrowed);
        } else {
            merged.push(part);
        }
    }
    list(merged, ScannerForm::Sequence)
}

/// Merges the alternatives that match one character, since they would end in the same place. One of them moves up to
/// another only past alternatives that cannot start with its characters.
pub(super) fn choice(alternatives: Vec<Arc<Scanner>>) -> Arc<Scanner> {
    let mut merged: Vec<Arc<Scanner>> = Vec::with_capacity(alternatives.len());
    // The last class with its index, and the bytes with which those after it can start.
    let (mut last, mut between): (Option<(usize, CharClass, bool)>, _) = (None, ByteSet::default());
    let finish = |last: Option<(usize, CharClass, bool)>, merged: &mut Vec<Arc<Scanner>>| {
        if let Some((index, chars, true)) = last {
            merged[index] = class(chars);
        }
    };
    for item in
        flattened(&alternatives, |form| if let ScannerForm::Choice(all) = form { Some(all) } else { None })
    {
        match (as_class(&item), &mut last) {
            (Some(own), Some((_, chars, has_grown))) if between.and(item.first).is_empty() => {
                (*chars, *has_grown) = (own.union(chars), true);
                continue;
            }
            (Some(own), _) => {
                finish(last.replace((merged.len(), own, false)), &mut merged);
                between = ByteSet::default();
            }
            (None, _) => between = if item.nullable { ByteSet::ALL } else { between.or(item.first) },
        }
        merged.push(item);
    }
    finish(last, &mut merged);
    list(merged, ScannerForm::Choice)
}

fn list(mut items: Vec<Arc<Scanner>>, form: fn(Box<[Arc<Scanner>]>) -> ScannerForm) -> Arc<Scanner> {
    if items.len() == 1 { items.swap_remove(0) } else { node(form(items.into())) }
}

fn repeat(body: Arc<Scanner>, at_least_once: bool) -> Arc<Scanner> {
    let body = if let (ScannerForm::Bytes(_), Some(only)) = (&body.form, as_class(&body)) {
        class(only)
    } else {
        body
    };
    if at_least_once {
        return match &body.form {
            // A run is greedy, so `(a+)+` is `a+`.
            ScannerForm::Class(class) | ScannerForm::Run(class) => node(ScannerForm::Run(class.clone())),
            _ => sequence(vec![body.clone(), repeat(body, false)]),
        };
    }
    if let ScannerForm::Sequence(parts) = &body.form
        && let [guard, any] = &**parts
        && let (ScannerForm::Look { body: end, negated: true }, ScannerForm::Class(any)) =
            (&guard.form, &any.form)
        && let ScannerForm::Bytes(needle) = &end.form
        && any.surely == ByteSet::ALL
    {
        return node(ScannerForm::Until(Box::new(Finder::new(needle).into_owned())));
    }
    let mut alternatives = match &body.form {
        ScannerForm::Choice(alternatives) => alternatives.to_vec(),
        _ => vec![body],
    };
    // `!end class` is just the class where `end` cannot start.
    let narrowed = alternatives.iter().enumerate().find_map(|(index, it)| Some((index, unguarded_part(it)?)));
    narrowed.into_iter().for_each(|(index, class)| alternatives.insert(index, class));
    // A class can be tried first, as a tight run, if no alternative before it can start with one of its
    // bytes.
    let mut earlier = ByteSet::default();
    for index in 0..alternatives.len() {
        let alternative = alternatives[index].clone();
        if let ScannerForm::Class(class) | ScannerForm::Run(class) = &alternative.form
            && earlier.and(class.maybe).is_empty()
        {
            alternatives.remove(index);
            return node(ScannerForm::Loop {
                run: Some(class.clone()),
                rest: list(alternatives, ScannerForm::Choice),
            });
        }
        earlier = if alternative.nullable { ByteSet::ALL } else { earlier.or(alternative.first) };
    }
    node(ScannerForm::Loop { run: None, rest: list(alternatives, ScannerForm::Choice) })
}

/// For `!end class`, the characters of the class with which `end` cannot start.
fn unguarded_part(scanner: &Scanner) -> Option<Arc<Scanner>> {
    let ScannerForm::Sequence(parts) = &scanner.form else { return None };
    let [guard, last] = &**parts else { return None };
    let (ScannerForm::Look { body: end, negated: true }, ScannerForm::Class(all)) = (&guard.form, &last.form)
    else {
        return None;
    };
    let starts = end
        .first
        .iter()
        .map(|byte| if byte.is_ascii() { char::from(byte)..=char::from(byte) } else { '\u{80}'..=char::MAX });
    (!end.nullable).then(|| class(all.chars.clone().without(&CharClass::new(starts))))
}

/// Gives `form` the facts that let a scan skip it, and that bound its cost.
fn node(form: ScannerForm) -> Arc<Scanner> {
    let none = ByteSet::default();
    let (first, nullable) = match &form {
        ScannerForm::Bytes(bytes) => (ByteSet::of(bytes.first().copied()), bytes.is_empty()),
        ScannerForm::Class(class) | ScannerForm::Run(class) => (class.maybe, false),
        ScannerForm::Custom(matcher) => (ByteSet::of(matcher.first_bytes().iter().copied()), false),
        ScannerForm::Guarded(guard, _) => (ByteSet::of(guard.first_bytes.iter().copied()), false),
        ScannerForm::Until(_) | ScannerForm::Bail => (ByteSet::ALL, true),
        ScannerForm::Loop { run, rest } => (run.as_ref().map_or(none, |run| run.maybe).or(rest.first), true),
        // Where only a lookahead would have bailed, the sequence fails whatever the lookahead says.
        ScannerForm::Look { .. } => (none, true),
        ScannerForm::Optional(body) => (body.first, true),
        ScannerForm::Sequence(parts) => {
            let leading = parts.iter().position(|part| !part.nullable);
            let reached = &parts[..leading.map_or(parts.len(), |last| last + 1)];
            (reached.iter().fold(none, |set, part| set.or(part.first)), leading.is_none())
        }
        ScannerForm::Choice(alternatives) => (
            alternatives.iter().fold(none, |set, alternative| set.or(alternative.first)),
            alternatives.iter().any(|alternative| alternative.nullable),
        ),
    };
    let inner: &[Arc<Scanner>] = match &form {
        ScannerForm::Loop { rest: body, .. }
        | ScannerForm::Look { body, .. }
        | ScannerForm::Guarded(_, body)
        | ScannerForm::Optional(body) => std::slice::from_ref(body),
        ScannerForm::Sequence(items) | ScannerForm::Choice(items) => items,
        _ => &[],
    };
    let size = inner.iter().fold(1u32, |size, item| size.saturating_add(item.size));
    let depth = inner.iter().map(|item| item.depth).max().unwrap_or(0) + 1;
    let (runs_at, runs_at_end, otherwise) = match &form {
        _ if !nullable => (first, false, Err(Stop::Failed)),
        ScannerForm::Optional(body) | ScannerForm::Loop { rest: body, .. } if !body.nullable => {
            (first, false, Ok(()))
        }
        ScannerForm::Look { body, negated: true } if !body.nullable => (body.first, false, Ok(())),
        _ => (ByteSet::ALL, true, Ok(())),
    };
    let may_bail = matches!(form, ScannerForm::Bail) || inner.iter().any(|item| item.may_bail);
    let repeats = matches!(form, ScannerForm::Run(_) | ScannerForm::Until(_) | ScannerForm::Loop { .. })
        || inner.iter().any(|item| item.repeats);
    Arc::new(Scanner {
        form,
        first,
        nullable,
        size,
        depth,
        may_bail,
        repeats,
        runs_at,
        runs_at_end,
        otherwise,
    })
}
