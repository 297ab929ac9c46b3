//! Turns rules into scanners.
//!
//! | written | runs as |
//! |---|---|
//! | `[a-z] \| "_"`, `![\n] _` | one class |
//! | `(!"*/" _)*` | a substring search |
//! | `(space+ \| comment)*` | a tight run, and `comment` only where the run stops |

use std::sync::Arc;

use memchr::memmem::Finder;

use super::byte_class::ByteClass;
use super::byte_set::ByteSet;
use super::scanner::{Scanner, ScannerForm, Stop};
use crate::definition::CharClass;
use crate::rules::{AnalysedRules, Op, OpId, RuleId};

/// A scanner has no memo and runs on the native stack, so a larger or deeper one bails.
const MAX_SIZE: u32 = 4000;
const MAX_DEPTH: u32 = 48;

pub(super) struct Compiler<'g> {
    grammar: &'g AnalysedRules,
    /// While a rule is being compiled its entry is a bail, which is what a recursive call gets.
    rules: Vec<Option<Arc<Scanner>>>,
    depth: u32,
}

/// The scanner of a literal, a class, a loop over a class or a custom matcher. It never bails.
pub(crate) fn terminal_scanner(grammar: &AnalysedRules, op: OpId) -> Arc<Scanner> {
    Compiler { grammar, rules: Vec::new(), depth: 0 }.op(op)
}

impl<'g> Compiler<'g> {
    pub(super) fn new(grammar: &'g AnalysedRules) -> Self {
        Self { grammar, rules: vec![None; grammar.rules().ids().len()], depth: 0 }
    }

    /// The scanner for `rule` as a whole token.
    pub(super) fn rule(&mut self, rule: RuleId) -> Arc<Scanner> {
        if let Some(known) = &self.rules[rule.index()] {
            return known.clone();
        }
        self.rules[rule.index()] = Some(node(ScannerForm::Bail));
        let def = self.grammar.def(rule);
        let scanner = if is_plain(self.grammar, rule) { self.op(def.body) } else { self.bail_at(def.body) };
        self.rules[rule.index()] = Some(scanner.clone());
        scanner
    }

    pub(super) fn op(&mut self, op: OpId) -> Arc<Scanner> {
        if self.depth >= MAX_DEPTH {
            return node(ScannerForm::Bail);
        }
        self.depth += 1;
        let (grammar, ops) = (self.grammar, self.grammar.ops());
        let scanner = match ops.get(op) {
            Op::Literal(text) => node(ScannerForm::Bytes(ops.text(text).as_bytes().into())),
            Op::Class(index) => class(ops.class(index).clone()),
            // A scanned token leaves one record, and the match of an indexed rule needs its own.
            Op::Call(rule) if grammar.def(rule).traits.indexed => self.bail_at(grammar.def(rule).body),
            Op::Call(rule) => self.rule(rule),
            Op::Sequence(parts) => sequence(ops.list(parts).iter().map(|&part| self.op(part)).collect()),
            Op::Choice(alternatives) => {
                choice(ops.list(alternatives).iter().map(|&op| self.op(op)).collect())
            }
            Op::Optional(body) => node(ScannerForm::Optional(self.op(body))),
            Op::Loop { body, at_least_once } => repeat(self.op(body), at_least_once),
            Op::Look { body, negated } => node(ScannerForm::Look { body: self.op(body), negated }),
            Op::Capture { body, .. } => self.bail_at(body),
            // A cut has no effect in a token.
            Op::Cut => node(ScannerForm::Bytes([].into())),
            Op::Custom(custom) => node(ScannerForm::Custom(ops.custom(custom).clone())),
        };
        self.depth -= 1;
        if scanner.size > MAX_SIZE || scanner.depth > MAX_DEPTH { node(ScannerForm::Bail) } else { scanner }
    }

    /// Bails wherever `op` may match, and fails where its first characters show that it cannot.
    fn bail_at(&mut self, op: OpId) -> Arc<Scanner> {
        sequence(vec![self.opening(op, &mut 64), node(ScannerForm::Bail)])
    }

    /// A scanner that fails only where `op` fails. It looks at no more than the first terminals.
    fn opening(&mut self, op: OpId, fuel: &mut u32) -> Arc<Scanner> {
        let (grammar, ops) = (self.grammar, self.grammar.ops());
        *fuel = fuel.saturating_sub(1);
        match ops.get(op) {
            _ if *fuel == 0 || grammar.facts().nullable(op) => node(ScannerForm::Bail),
            Op::Literal(_) | Op::Class(_) | Op::Custom(_) => self.op(op),
            Op::Call(rule) => self.opening(grammar.def(rule).body, fuel),
            Op::Sequence(parts) => self.opening(ops.list(parts)[0], fuel),
            Op::Choice(alternatives) => {
                choice(ops.list(alternatives).iter().map(|&op| self.opening(op, fuel)).collect())
            }
            Op::Loop { body, .. } | Op::Capture { body, .. } => self.opening(body, fuel),
            Op::Optional(_) | Op::Look { .. } | Op::Cut => node(ScannerForm::Bail),
        }
    }

    /// The scanners of the rules compiled so far.
    pub(super) fn finish(self) -> Vec<Option<Arc<Scanner>>> {
        self.rules
    }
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
        ScannerForm::Bytes(bytes) => match **bytes {
            [byte] => Some(CharClass::new([char::from(byte)..=char::from(byte)])),
            _ => None,
        },
        _ => None,
    }
}

/// Merges `!a b` into one class where both match one character.
pub(super) fn sequence(parts: Vec<Arc<Scanner>>) -> Arc<Scanner> {
    let mut merged: Vec<Arc<Scanner>> = Vec::with_capacity(parts.len());
    for part in parts {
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

/// Merges neighbours that match one character. Both would end in the same place, so their order does not
/// matter.
fn choice(alternatives: Vec<Arc<Scanner>>) -> Arc<Scanner> {
    let mut merged: Vec<Arc<Scanner>> = Vec::with_capacity(alternatives.len());
    for alternative in alternatives {
        match merged.last().and_then(|last| Some((as_class(&alternative)?, as_class(last)?))) {
            Some((this, previous)) => {
                merged.pop();
                merged.push(class(previous.union(&this)));
            }
            None => merged.push(alternative),
        }
    }
    list(merged, ScannerForm::Choice)
}

fn list(mut items: Vec<Arc<Scanner>>, form: fn(Box<[Arc<Scanner>]>) -> ScannerForm) -> Arc<Scanner> {
    if items.len() == 1 { items.swap_remove(0) } else { node(form(items.into())) }
}

fn repeat(body: Arc<Scanner>, at_least_once: bool) -> Arc<Scanner> {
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

/// Gives `form` the facts that let a scan skip it, and that bound its cost.
fn node(form: ScannerForm) -> Arc<Scanner> {
    let none = ByteSet::default();
    let (first, nullable) = match &form {
        ScannerForm::Bytes(bytes) => (ByteSet::of(bytes.first().copied()), bytes.is_empty()),
        ScannerForm::Class(class) | ScannerForm::Run(class) => (class.maybe, false),
        ScannerForm::Custom(matcher) => (ByteSet::of(matcher.first_bytes().iter().copied()), false),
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
    Arc::new(Scanner { form, first, nullable, size, depth, runs_at, runs_at_end, otherwise })
}
