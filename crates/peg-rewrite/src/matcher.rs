//! Compares one pattern with the pieces of one outline.

use std::ops::Range;

use crate::customs::Customs;
use crate::outline::{CodeOutline, CodePiece};
use crate::pattern::{CodePattern, Element};
use crate::template::Variable;

/// The steps that a search may take for each atom. Several lists in one pattern can be divided in very many ways.
const STEPS_PER_ATOM: usize = 500;
const FREE_STEPS: usize = 20_000_000;

/// A piece that the pattern matches, and the atoms of each variable, in the order of the pattern.
pub(crate) struct Occurrence<'t> {
    pub(crate) piece: CodePiece<'t>,
    pub(crate) captures: Vec<Range<usize>>,
}

/// The occurrences in `outline`, outer before inner; or else the atoms at which the search ran out of steps.
pub(crate) fn occurrences<'t>(
    pattern: &CodePattern,
    outline: &CodeOutline<'t>,
    customs: &dyn Customs,
) -> Result<Vec<Occurrence<'t>>, Range<usize>> {
    let steps = FREE_STEPS + STEPS_PER_ATOM * outline.atoms.len();
    let mut matcher = Matcher { outline, customs, bound: Vec::new(), steps };
    let mut found = Vec::new();
    for same in outline.pieces.chunk_by(|one, other| one.atoms == other.atoms) {
        let atoms = same[0].atoms.clone();
        // Most pieces differ from the pattern in their first or their last atom.
        let ends = [(pattern.elements.first(), atoms.start), (pattern.elements.last(), atoms.end - 1)];
        if ends.iter().any(|&(end, at)| matches!(end, Some(Element::Atom(text)) if text != outline.atom(at)))
        {
            continue;
        }
        let Some(piece) = same.iter().find(|piece| pattern.sort.takes(piece.rule, customs)) else { continue };
        if matcher.matches(&pattern.elements, atoms.clone()) {
            let captures = matcher.bound.drain(..).map(|(_, atoms)| atoms).collect();
            found.push(Occurrence { piece: piece.clone(), captures });
        } else if matcher.steps == 0 {
            return Err(atoms);
        }
    }
    Ok(found)
}

struct Matcher<'a, 't> {
    outline: &'a CodeOutline<'t>,
    customs: &'a dyn Customs,
    bound: Vec<(&'a Variable, Range<usize>)>,
    steps: usize,
}

impl<'a> Matcher<'a, '_> {
    /// Whether `elements` match all of `atoms`. If they do, their variables are added to those that are bound.
    fn matches(&mut self, mut elements: &'a [Element], mut atoms: Range<usize>) -> bool {
        let (outline, customs) = (self.outline, self.customs);
        while let [Element::Atom(text), rest @ ..] = elements {
            if atoms.is_empty() || text != outline.atom(atoms.start) {
                // An empty list takes the comma before it along.
                return match rest {
                    [Element::List(list, _), rest @ ..] if text == "," => {
                        self.bind(list, atoms.start..atoms.start, rest, atoms.end)
                    }
                    _ => false,
                };
            }
            (elements, atoms.start) = (rest, atoms.start + 1);
        }
        let Range { start, end } = atoms;
        match elements {
            [Element::One(variable, sort, is_single), rest @ ..] => {
                let mut tried = usize::MAX;
                let mut pieces =
                    outline.pieces_from(start..if *is_single { end.min(start + 1) } else { end });
                pieces.any(|piece| {
                    self.steps = self.steps.saturating_sub(1);
                    let is_new = piece.atoms.end != tried && sort.takes(piece.rule, customs);
                    tried = if is_new { piece.atoms.end } else { tried };
                    self.steps == 0 || is_new && self.bind(variable, piece.atoms.clone(), rest, end)
                }) && self.steps > 0
            }
            [Element::List(variable, sort), rest @ ..] => {
                let takes = |rule: &str| sort.takes(rule, customs);
                let runs = (start < end).then(|| outline.runs_from(start, end)).into_iter().flatten();
                let runs = runs.filter(|(rule, _)| takes(rule)).flat_map(|(_, ends)| ends).copied();
                let whole =
                    outline.pieces_from(start..end).filter(|it| takes(it.rule)).map(|it| it.atoms.end);
                let mut ends: Vec<usize> = runs.chain(whole).filter(|&past| past <= end).collect();
                ends.sort_unstable();
                ends.dedup();
                self.steps = self.steps.saturating_sub(ends.len());
                // The shortest list comes first. An empty one takes the comma after it along.
                self.bind(variable, start..start, rest, end)
                    || {
                        matches!(rest, [Element::Atom(comma), rest @ ..] if comma == "," && self.bind(variable, start..start, rest, end))
                            || ends.into_iter().any(|past| self.bind(variable, start..past, rest, end))
                    }
            }
            _ => atoms.is_empty(),
        }
    }

    /// Lets `variable` be `atoms`, if `rest` then matches from there up to `end`.
    fn bind(&mut self, variable: &'a Variable, atoms: Range<usize>, rest: &'a [Element], end: usize) -> bool {
        self.steps = self.steps.saturating_sub(1);
        let texts = |atoms: &Range<usize>| atoms.clone().map(|index| self.outline.atom(index));
        let mut earlier =
            self.bound.iter().filter(|(other, _)| variable.binds() && other.name == variable.name);
        if self.steps == 0
            || earlier.any(|(_, other)| other.len() != atoms.len() || !texts(other).eq(texts(&atoms)))
        {
            return false;
        }
        let kept = self.bound.len();
        self.bound.push((variable, atoms.clone()));
        let matches = self.matches(rest, atoms.end..end);
        if !matches {
            self.bound.truncate(kept);
        }
        matches
    }
}
