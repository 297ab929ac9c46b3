//! Reads a quotation from the source code that states it.
//!
//! A quasiquotation raises the depth by one and an unquotation lowers it. The unquotations that reach
//! depth 0 are applied; the others, which belong to nested quotations, stay as text.

use super::quotation::{PartKind, PartsBuilder, Quotation, QuotationPart, read_end, read_separators};
use crate::code::{Diagnostic, DiagnosticKind, Match};

#[derive(Clone, Copy)]
struct Nesting {
    depth: usize,
    /// Inside a nested quotation, whose escapes are for that quotation to read.
    nested: bool,
}

impl Quotation {
    /// Reads a match of the rule `quotation` of [`NOTATION`](crate::NOTATION). It also gives the host's expressions whose
    /// values the quotation takes, in order.
    pub fn read(code: &Match) -> Result<(Self, Vec<Match>), Diagnostic> {
        let inner = code.unwrapped().unwrap_or_else(|| code.clone());
        let children = inner.children();
        let (Some(name), [.., fragment, _]) =
            (children.iter().find(|part| part.rule_name() == Some("identifier")), &children[..])
        else {
            return Err(Diagnostic::error("this is not a quotation")
                .with_kind(DiagnosticKind::Quotation)
                .at(code.place()));
        };
        let depth = usize::from(inner.rule_name() == Some("quasiQuotation"));
        let (mut parts, mut operands) = (PartsBuilder::default(), Vec::new());
        let mut work = vec![(fragment.clone(), Nesting { depth, nested: false })];
        while let Some((part, mut level)) = work.pop() {
            let is_applied = depth > 0 && level.depth == 1;
            match part.rule_name() {
                Some("fragmentEscape") if !level.nested => {
                    parts.push_text(&part.original_text()[1..], part.place());
                    continue;
                }
                Some("regularUnquotation" | "splice") if is_applied => {
                    operands.push(apply(&part, operands.len(), &mut parts)?);
                    continue;
                }
                Some("repetitionStart") if is_applied => {
                    parts.open_repetition().map_err(|error| error.at(part.place()))?;
                    continue;
                }
                Some("repetitionEnd") if is_applied => {
                    let end = part.original_text();
                    parts.close_repetition(
                        read_end(&end[1..]).map_or("", |(separator, _)| separator),
                        part.place(),
                    )?;
                    continue;
                }
                Some("regularUnquotation" | "splice") => level.depth = level.depth.saturating_sub(1),
                Some("quasiQuotation") => level = Nesting { depth: level.depth + 1, nested: true },
                Some("simpleQuotation") => level.nested = true,
                _ if part.is_text() || part.is_token() => {
                    parts.push_text(&part.original_text(), part.place());
                    continue;
                }
                _ => {}
            }
            work.extend(part.parts().into_iter().rev().map(|inner| (inner, level)));
        }
        let mut quotation = parts.finish(&name.without_spacing().0.text(), code.place())?;
        if let Some(QuotationPart { kind: PartKind::Text(last), .. }) = quotation.parts.last_mut() {
            last.truncate(last.trim_ascii_end().len());
        }
        Ok((quotation, operands))
    }
}

/// Adds the place for `unquotation`, and gives its operand.
fn apply(unquotation: &Match, index: usize, parts: &mut PartsBuilder) -> Result<Match, Diagnostic> {
    let children = unquotation.children();
    let Some(operand) = children.last().filter(|operand| operand.rule_name() != Some("unquotation")) else {
        let message = "this has more `#` than there are quasiquotations around it";
        return Err(Diagnostic::error(message).with_kind(DiagnosticKind::Quotation).at(unquotation.place()));
    };
    let delimiters =
        children.iter().find(|part| part.rule_name() == Some("spliceDelimiters")).map(Match::original_text);
    let separators = delimiters.as_deref().and_then(read_separators).map(|(separators, _)| separators);
    parts.push(
        separators.map_or(PartKind::Unquote(index), |it| PartKind::Splice(index, it)),
        unquotation.place(),
    );
    let spacing_place = operand.trailing_spacing().and_then(|spacing| spacing.place());
    let (operand, spacing) = operand.without_spacing();
    parts.push_text(&spacing, spacing_place);
    Ok(operand)
}
