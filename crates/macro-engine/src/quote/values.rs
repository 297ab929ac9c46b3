//! Puts the values into a quotation, which unrolls its splices and repetitions.
//!
//! A repetition takes one item in each round from every list that is unquoted directly in it. It also takes
//! one from a list in an inner repetition or splice, if that list has more levels than the inner one uses.

use super::refusal::excerpt;
use crate::code::{Diagnostic, DiagnosticKind};
use crate::definition::{PartKind, QuotationPart, Value};

/// What a quotation is made of once its values are in.
pub(super) enum Filling<'q> {
    /// The quotation's own text.
    Text(&'q str),
    /// A match or a text, never a list.
    Value(&'q Value),
}

/// Is given each item, with the part of the quotation that it comes from.
type Sink<'a, 'q> = &'a mut dyn FnMut(Filling<'q>, &'q QuotationPart);

pub(super) fn unroll<'q>(
    parts: &'q [QuotationPart],
    values: &'q [Value],
    sink: Sink<'_, 'q>,
) -> Result<(), Diagnostic> {
    for part in parts {
        match &part.kind {
            PartKind::Text(text) => sink(Filling::Text(text), part),
            PartKind::Unquote(index)
                if let Some(value @ (Value::Match(_) | Value::Text(_))) = values.get(*index) =>
            {
                sink(Filling::Value(value), part)
            }
            _ => Filled::new(part, values)?.emit(sink)?,
        }
    }
    Ok(())
}

/// A part with what is left of its values in the current rounds.
#[derive(Clone)]
struct Filled<'q> {
    part: &'q QuotationPart,
    value: Option<&'q Value>,
    inner: Vec<Filled<'q>>,
}

/// How many levels of lists `value` has.
fn depth(value: &Value) -> isize {
    if let Value::List(items) = value { 1 + items.iter().map(depth).max().unwrap_or(0) } else { 0 }
}

/// The items of `value` that lie under `levels` lists, or under fewer if there are no more.
fn items_under(value: &Value, levels: isize) -> Vec<&Value> {
    match value {
        Value::List(items) if levels > 0 => {
            items.iter().flat_map(|item| items_under(item, levels - 1)).collect()
        }
        _ => vec![value],
    }
}

impl<'q> Filled<'q> {
    fn new(part: &'q QuotationPart, values: &'q [Value]) -> Result<Self, Diagnostic> {
        let mut filled = Self { part, value: None, inner: Vec::new() };
        match &part.kind {
            PartKind::Text(_) => {}
            PartKind::Unquote(index) | PartKind::Splice(index, _) => {
                filled.value = Some(values.get(*index).ok_or_else(|| {
                    Diagnostic::error(format!(
                        "a quotation uses value {}, and is given {}",
                        index + 1,
                        values.len()
                    ))
                    .with_kind(DiagnosticKind::Quotation)
                })?)
            }
            PartKind::Repeat(parts, _) => {
                filled.inner = parts.iter().map(|part| Self::new(part, values)).collect::<Result<_, _>>()?
            }
        }
        Ok(filled)
    }

    fn emit(&self, sink: Sink<'_, 'q>) -> Result<(), Diagnostic> {
        let mut items = self.value.into_iter().flat_map(Value::items).peekable();
        match &self.part.kind {
            PartKind::Text(text) => sink(Filling::Text(text), self.part),
            PartKind::Unquote(_) => match (items.next(), items.count()) {
                (Some(only), 0) => sink(Filling::Value(only), self.part),
                (first, others) => {
                    let count = first.iter().count() + others;
                    let message = format!(
                        "`#` takes one item, and is given {count}; `#@` and `#{{ … }}*` take any number"
                    );
                    return Err(Diagnostic::error(message)
                        .with_kind(DiagnosticKind::Quotation)
                        .with_related(self.part.place.clone(), "it is unquoted here"));
                }
            },
            PartKind::Splice(_, [before, between, after]) => {
                let mut gap = before.as_str();
                while let Some(item) = items.next() {
                    sink(Filling::Text(std::mem::replace(&mut gap, between)), self.part);
                    sink(Filling::Value(item), self.part);
                    items.peek().is_none().then(|| sink(Filling::Text(after), self.part));
                }
            }
            PartKind::Repeat(_, separator) => return self.repeat(separator, sink),
        }
        Ok(())
    }

    fn repeat(&self, separator: &'q str, sink: Sink<'_, 'q>) -> Result<(), Diagnostic> {
        let direct = || {
            self.inner
                .iter()
                .filter(|it| matches!(it.part.kind, PartKind::Unquote(_)))
                .filter_map(|it| it.value)
        };
        // Outer levels that the quotation has no repetition for are run together.
        let levels = direct().map(depth).filter(|&depth| depth > 0).min().unwrap_or(1);
        let (mut round, mut slots) = (self.inner.clone(), Vec::new());
        for (index, inner) in self.inner.iter().enumerate() {
            let levels = if matches!(inner.part.kind, PartKind::Unquote(_)) { isize::MAX } else { levels };
            inner.lists(vec![index], levels, &mut slots);
        }
        let rounds = match &slots[..] {
            // With no list, it is there unless an optional capture matched nothing.
            [] => usize::from(direct().all(|it| !matches!(it, Value::Match(code) if code.len() == 0))),
            [first, others @ ..] => {
                match others.iter().find(|other| other.items.len() != first.items.len()) {
                    Some(other) => return Err(unequal(first, other)),
                    None => first.items.len(),
                }
            }
        };
        for index in 0..rounds {
            for RepeatedList { path, items, .. } in &slots {
                path[1..].iter().fold(&mut round[path[0]], |outer, &at| &mut outer.inner[at]).value =
                    Some(items[index]);
            }
            if index > 0 {
                sink(Filling::Text(separator), self.part);
            }
            round.iter().try_for_each(|part| part.emit(sink))?;
        }
        Ok(())
    }

    /// How many more levels its lists have than it uses.
    fn spare(&self) -> isize {
        let deepest = self.inner.iter().map(Self::spare).chain(self.value.map(depth)).max().unwrap_or(0);
        deepest - isize::from(matches!(self.part.kind, PartKind::Splice(..) | PartKind::Repeat(..)))
    }

    /// Adds the lists in it that the repetition around it takes its rounds from.
    fn lists(&self, path: Vec<usize>, levels: isize, slots: &mut Vec<RepeatedList<'q>>) {
        if self.spare() > 0 {
            for (index, inner) in self.inner.iter().enumerate() {
                inner.lists([&path[..], &[index]].concat(), levels, slots);
            }
            slots.extend(self.value.map(|list| RepeatedList {
                path,
                part: self.part,
                items: items_under(list, levels),
            }));
        }
    }
}

/// A place in a repetition that gets another value in each round.
struct RepeatedList<'q> {
    path: Vec<usize>,
    part: &'q QuotationPart,
    items: Vec<&'q Value>,
}

fn unequal(one: &RepeatedList<'_>, other: &RepeatedList<'_>) -> Diagnostic {
    let [first, second] =
        [one, other].map(|slot| format!("`{}` has {}", slot.part.label(), slot.items.len()));
    Diagnostic::error(format!("the lists of a repetition have unequal lengths: {first}, and {second}"))
        .with_kind(DiagnosticKind::Quotation)
        .with_related(other.part.place.clone(), "in this repetition")
}

impl QuotationPart {
    /// What to call an unquotation in a message.
    pub(crate) fn label(&self) -> String {
        let written = self.place.as_ref().map(|place| &place.source().text()[place.span()]);
        match (written.filter(|text| text.starts_with('#')), &self.kind) {
            (Some(text), _) => excerpt(text),
            (None, PartKind::Unquote(index) | PartKind::Splice(index, _)) => format!("#{}", index + 1),
            (None, _) => "#".into(),
        }
    }
}
