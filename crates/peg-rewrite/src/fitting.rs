//! Finds the brackets that the result of one match needs.
//!
//! The grammar is the judge. The result is put in the code around the match, that code is parsed, and the result and
//! each capture in it must still be a piece. `a + b` in `a + b * 2` is none, so it gets brackets. If the plain result
//! fails, all its slots are bracketed, and then each pair is taken off again if it can be. So none is needless.

use std::ops::Range;

use peg_core::{Node, Parser};

use crate::customs::Customs;
use crate::outline::CodeOutline;

/// A node with more code than this around a match is used only if a smaller one cannot judge.
const WIDE: usize = 1000;

/// A stretch of a result that must stay one piece: the whole, or a capture.
#[derive(Clone)]
pub(crate) struct Slot {
    pub(crate) span: Range<usize>,
    pub(crate) is_operand: bool,
    /// It is several items of a list.
    pub(crate) is_loose: bool,
}

/// The text of a result. The first slot is the whole result without the comments before it, and holds the others.
pub(crate) struct Filled {
    pub(crate) text: String,
    pub(crate) slots: Vec<Slot>,
}

type Wrap = (&'static str, &'static str);
const BARE: Wrap = ("", "");

/// Code around a match, and the rule that matches it.
struct Surroundings<'t> {
    rule: &'t str,
    before: &'t str,
    after: &'t str,
    /// How many atoms those two have, once that is known.
    atoms: Option<usize>,
}

pub(crate) struct Fitter<'a> {
    pub(crate) parser: &'a mut Parser,
    pub(crate) customs: &'a dyn Customs,
    /// How many more bytes it may parse. Matches that nest deeply are parsed again at each level.
    pub(crate) budget: usize,
}

impl Filled {
    /// The text with `wraps` around its slots, and where each slot then is without its wrap.
    fn wrapped(&self, wraps: &[Wrap]) -> (String, Vec<Range<usize>>) {
        let (mut text, whole) = (String::new(), &self.slots[0].span);
        text.extend([&self.text[..whole.start], wraps[0].0]);
        let (mut spans, mut done) = (vec![text.len()..0; 1], whole.start);
        for (slot, (open, close)) in self.slots.iter().zip(wraps).skip(1) {
            text.extend([&self.text[done..slot.span.start], open]);
            spans.push(text.len()..text.len() + slot.span.len());
            text.extend([&self.text[slot.span.clone()], close]);
            done = slot.span.end;
        }
        text += &self.text[done..whole.end];
        spans[0].end = text.len();
        text.extend([wraps[0].1, &self.text[whole.end..]]);
        (text, spans)
    }
}

impl Fitter<'_> {
    /// The text to put in place of `span`, which is `node` or a start of something near it; and the same text as it
    /// would be if it stood alone, for a match that is itself a capture. `None` means that no brackets help.
    pub(crate) fn fit(&mut self, filled: &Filled, node: Node<'_>, span: Range<usize>) -> Option<[String; 2]> {
        let (code, grammar) = (node.tree().text(), self.parser.grammar().clone());
        let (before, original, after) = (&code[..span.start], &code[span.clone()], &code[span.end..]);
        // A shape may have taken the node of the start rule out of the tree.
        let start = grammar.rule_names().next().filter(|&rule| rule != node.tree().root().name());
        let whole = start.map(|rule| Surroundings { rule, before, after, atoms: None });
        for mut around in surroundings(node, span).chain(whole) {
            let mut atoms = None;
            let count = |outline: &CodeOutline<'_>, at: usize| {
                atoms = outline.atoms_of(at..at + original.len()).map(|own| outline.atoms.len() - own.len());
                atoms.is_some()
            };
            if !self.holds(&around, original, count) {
                continue;
            }
            around.atoms = atoms;
            let wraps = if filled.slots[0].span.is_empty() {
                self.removal(filled, original, &around)
            } else {
                self.wraps(filled, &around)
            };
            if let Some(mut wraps) = wraps {
                let placed = filled.wrapped(&wraps).0;
                // Braces that make one statement of several are needed wherever the result goes.
                wraps[0] = if wraps[0].0.starts_with('{') { wraps[0] } else { BARE };
                return Some([placed, filled.wrapped(&wraps).0]);
            }
        }
        None
    }

    /// Code can be left out only where a list of such code could stand: `if (a) b(); c();` must not lose its `b();`.
    fn removal(&mut self, filled: &Filled, original: &str, around: &Surroundings<'_>) -> Option<Vec<Wrap>> {
        let is_listed = [" ", ", "].iter().any(|between| {
            let twice = [original, between, original].concat();
            self.holds(around, &twice, |outline, at| {
                outline.atoms_of(at..at + twice.len()).is_some_and(|it| outline.is_list(it))
            })
        });
        let brackets =
            self.customs.brackets(filled.slots[0].is_operand).iter().filter(|it| it.0.starts_with('{'));
        let mut options =
            [BARE, (" ", "")].into_iter().filter(|_| is_listed).chain(brackets.map(|_| ("{", "}")));
        let wraps =
            |wrap: Wrap| [wrap].into_iter().chain(filled.slots[1..].iter().map(|_| BARE)).collect::<Vec<_>>();
        options.find(|&wrap| self.holds(around, &filled.wrapped(&wraps(wrap)).0, |_, _| true)).map(wraps)
    }

    fn wraps(&mut self, filled: &Filled, around: &Surroundings<'_>) -> Option<Vec<Wrap>> {
        let bare = vec![BARE; filled.slots.len()];
        if self.fits(filled, &bare, around) {
            return Some(bare);
        }
        // Where two tokens would run together, a space is better than brackets.
        let spaced = vec![(" ", " "); bare.len()];
        let mut starts = vec![spaced.clone()];
        for choice in 0..2 {
            let bracket = |slot: &Slot| {
                let brackets = self.customs.brackets(slot.is_operand).get(choice).copied();
                brackets.filter(|_| !slot.span.is_empty()).unwrap_or(BARE)
            };
            let all: Vec<Wrap> = filled.slots.iter().map(bracket).collect();
            let only = |kept: &dyn Fn(usize) -> bool| -> Vec<Wrap> {
                (0..all.len()).map(|slot| if kept(slot) { all[slot] } else { spaced[slot] }).collect()
            };
            // Brackets are not allowed everywhere: not around a statement's expression, nor around a type.
            let is_simple = |slot: usize| {
                slot > 0
                    && filled.text[filled.slots[slot].span.clone()]
                        .chars()
                        .all(|c| c.is_alphanumeric() || "_.".contains(c))
            };
            starts.extend([only(&|slot| !is_simple(slot)), only(&|slot| slot > 0 && !is_simple(slot))]);
            starts.extend((0..all.len()).map(|single| only(&|slot| slot == single)));
        }
        starts.dedup();
        let mut wraps = starts.into_iter().find(|wraps| self.fits(filled, wraps, around))?;
        // The captures come first: `(a + b) * 2` may need no brackets around it, but `a + b * 2` always fails.
        for slot in (0..wraps.len()).rev() {
            let kept = wraps[slot];
            let mut lighter =
                [BARE, (" ", ""), ("", " "), (" ", " ")].into_iter().take_while(|&wrap| wrap != kept);
            wraps[slot] = lighter
                .find(|&wrap| {
                    wraps[slot] = wrap;
                    self.fits(filled, &wraps, around)
                })
                .unwrap_or(kept);
        }
        Some(wraps)
    }

    fn fits(&mut self, filled: &Filled, wraps: &[Wrap], around: &Surroundings<'_>) -> bool {
        let (text, spans) = filled.wrapped(wraps);
        self.holds(around, &text, |outline, at| {
            filled.slots.iter().zip(wraps).zip(spans).enumerate().all(
                |(index, ((slot, (open, close)), span))| {
                    let inner = at + span.start..at + span.end;
                    let outer = inner.start - open.trim_start().len()..inner.end + close.trim_end().len();
                    match () {
                        _ if outer != inner => is_unit(outline, outer, false),
                        _ if inner.is_empty() => true,
                        _ if outline.is_inside_atom(inner.clone()) => index > 0 && is_quoted(outline, &inner),
                        // A list must not be cut through, as `if (c) a(); b();` would cut two statements.
                        _ => is_unit(outline, inner, index == 0 || slot.is_loose || !slot.is_operand),
                    }
                },
            )
        })
    }

    /// Whether `text` parses in its surroundings and passes `test`, which is also told where `text` starts.
    fn holds(
        &mut self,
        around: &Surroundings<'_>,
        text: &str,
        test: impl FnOnce(&CodeOutline<'_>, usize) -> bool,
    ) -> bool {
        let whole = [around.before, text, around.after].concat();
        self.budget = self.budget.saturating_sub(whole.len());
        let input = self.customs.input(&whole).filter(|_| self.budget > 0);
        let tree = input.and_then(|input| self.parser.parse_rule(around.rule, input).ok());
        tree.is_some_and(|tree| {
            let outline = CodeOutline::of(tree.root(), self.customs);
            // A comment in the replacement, or one that forms at its edge, must not swallow the code around it.
            let end = around.before.len() + text.len();
            let before = outline.atoms.partition_point(|atom| atom.end <= around.before.len());
            let after = outline.atoms.len() - outline.atoms.partition_point(|atom| atom.start < end);
            around.atoms.is_none_or(|kept| kept == before + after) && test(&outline, around.before.len())
        })
    }
}

/// Whether the bytes `span` are one piece, or if `may_be_list` whole items of a list.
pub(crate) fn is_unit(outline: &CodeOutline<'_>, span: Range<usize>, may_be_list: bool) -> bool {
    // The span may start or end with comments, but no atom may cross its edge.
    let first = outline.atoms.partition_point(|atom| atom.end <= span.start);
    let atoms = first..outline.atoms.partition_point(|atom| atom.start < span.end);
    let own = (!atoms.is_empty()).then(|| outline.span(atoms.clone()));
    own.is_some_and(|own| span.start <= own.start && own.end <= span.end)
        && (atoms.len() == 1
            || outline.pieces_of(atoms.clone()).next().is_some()
            || may_be_list && outline.is_list(atoms))
}

/// Whether `span`, which is inside an atom or a comment, is so because the replacement quotes it, and not because it
/// has run together with the words or signs beside it.
fn is_quoted(outline: &CodeOutline<'_>, span: &Range<usize>) -> bool {
    let atom = outline.atoms.get(outline.atoms.partition_point(|atom| atom.end <= span.start));
    let (is_comment, start) = atom.map_or((true, 0), |atom| (span.end <= atom.start, atom.start));
    !outline.text[span.clone()].contains('\\')
        && (is_comment || outline.text[start..].starts_with(['"', '\'', '`']))
}

/// The nodes around `span` to judge a result in, best first.
///
/// The best has code on both sides of the match, since only its neighbours can take a part of it. A few larger ones
/// follow, because a rule that looks beyond its own end cannot judge alone.
fn surroundings(node: Node<'_>, span: Range<usize>) -> impl Iterator<Item = Surroundings<'_>> {
    let (text, mut holders) = (node.tree().text(), Vec::<(Node<'_>, Range<usize>)>::new());
    let mut enclosing = 0;
    for holder in [node].into_iter().chain(node.ancestors()).filter(|it| !it.is_capture()) {
        let own = holder.trimmed_span();
        if own.start > span.start || own.end < span.end {
            continue;
        } else if holders.pop_if(|(_, inner)| *inner == own).is_none() {
            // Only the outermost of the nodes with one span is kept, since it takes the most.
            if enclosing == 3 || holders.len() == 64 {
                break;
            }
            enclosing += usize::from(own.start < span.start && span.end < own.end);
        }
        holders.push((holder, own));
    }
    let is_enclosing = |own: &Range<usize>| own.start < span.start && span.end < own.end;
    let ideal =
        holders.iter().position(|(_, own)| is_enclosing(own)).unwrap_or(holders.len().saturating_sub(1));
    let best =
        holders[..holders.len().min(ideal + 1)].iter().rposition(|(_, own)| own.len() <= span.len() + WIDE);
    let nodes = holders.into_iter().skip(best.unwrap_or(0)).map(|(holder, own)| (holder.name(), own));
    nodes.map(move |(rule, own)| Surroundings {
        rule,
        before: &text[own.start..span.start],
        after: &text[span.end..own.end],
        atoms: None,
    })
}
