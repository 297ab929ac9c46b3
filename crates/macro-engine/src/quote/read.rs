//! Reads a quotation from the source code that states it.
//!
//! A quasiquotation raises the depth by one and an unquotation lowers it. The unquotations that reach
//! depth 0 are applied; the others, which belong to nested quotations, stay as text.

use super::quotation::{Part, Quotation, read_separators};
use crate::matches::Form;
use crate::{Diagnostic, Match};

/// Grammar rules for `quotation` and `parsingExpression`, for a host to add to its grammar. They need
/// three rules of the host: `spacing`, `identifier`, and `unquoted`, which is what may follow `#`.
pub const NOTATION: &str = include_str!("notation.peg");

#[derive(Clone, Copy)]
struct Level {
    depth: usize,
    /// Inside a nested quotation, whose escapes are for that quotation to read.
    nested: bool,
}

impl Quotation {
    /// Reads a match of the rule `quotation` of [`NOTATION`]. It also gives the host's expressions whose
    /// values the quotation takes, in order.
    pub fn read(code: &Match) -> Result<(Self, Vec<Match>), Diagnostic> {
        let inner = code.unwrapped().unwrap_or_else(|| code.clone());
        let children = inner.children();
        let (Some(name), [.., fragment, _]) =
            (children.iter().find(|part| part.rule() == Some("identifier")), &children[..])
        else {
            return Err(Diagnostic::error("this is not a quotation").at(code.place()));
        };
        let mut quotation =
            Self { rule: without_spacing(name).0.text(), parts: Vec::new(), place: code.place() };
        let depth = usize::from(inner.rule() == Some("quasiQuotation"));
        let (mut operands, mut work) = (Vec::new(), vec![(fragment.clone(), Level { depth, nested: false })]);
        while let Some((part, mut level)) = work.pop() {
            match part.rule() {
                Some("fragmentEscape") if !level.nested => {
                    quotation.push_text(&part.original_text()[1..]);
                    continue;
                }
                Some("regularUnquotation" | "splice") if depth > 0 && level.depth == 1 => {
                    operands.push(quotation.apply(&part, operands.len())?);
                    continue;
                }
                Some("regularUnquotation" | "splice") => level.depth = level.depth.saturating_sub(1),
                Some("quasiQuotation") => level = Level { depth: level.depth + 1, nested: true },
                Some("simpleQuotation") => level.nested = true,
                _ if part.is_text() || part.is_token() => {
                    quotation.push_text(&part.original_text());
                    continue;
                }
                _ => {}
            }
            work.extend(part.parts().into_iter().rev().map(|inner| (inner, level)));
        }
        if let Some(Part::Text(last)) = quotation.parts.last_mut() {
            last.truncate(last.trim_ascii_end().len());
        }
        Ok((quotation, operands))
    }

    /// Adds the place for `unquotation`, and gives its operand.
    fn apply(&mut self, unquotation: &Match, index: usize) -> Result<Match, Diagnostic> {
        let children = unquotation.children();
        let Some(operand) = children.last().filter(|operand| operand.rule() != Some("unquotation")) else {
            let message = "this has more `#` than there are quasiquotations around it";
            return Err(Diagnostic::error(message).at(unquotation.place()));
        };
        let delimiters =
            children.iter().find(|part| part.rule() == Some("spliceDelimiters")).map(Match::original_text);
        let separators = delimiters.as_deref().and_then(read_separators).map(|(separators, _)| separators);
        self.parts
            .push(separators.map_or(Part::Unquote(index), |separators| Part::Splice(index, separators)));
        let (operand, spacing) = without_spacing(operand);
        self.push_text(&spacing);
        Ok(operand)
    }
}

/// `code` without the spacing at its end, and that spacing.
pub(crate) fn without_spacing(code: &Match) -> (Match, String) {
    match code.trailing_spacing() {
        Some(spacing) => (code.respaced(spacing.clone(), Form::Cut), spacing.original_text()),
        None => (code.clone(), String::new()),
    }
}
