//! Finds the alternatives that an earlier one hides, as `"+"` hides `"++"`.
//!
//! It lists *openings*, one of which starts every match of the later alternative, and runs the earlier on each.
//! Only a match that is sure counts. So what it reports is hidden, and it may miss some.

use crate::definition::{CharClass, GrammarError, GrammarErrorKind};
use crate::lower::OpSpans;
use crate::rules::{AnalysedRules, Op, OpId, RuleId};

const MOST_OPENINGS: usize = 64;
/// How many ops one question may look at, which also bounds its recursion.
const FUEL: u32 = 500;
/// Of a longer choice, each alternative is compared with this many before it.
const MOST_COMPARED: usize = 1000;

pub(super) fn alternatives(grammar: &AnalysedRules, spans: &OpSpans) -> Vec<GrammarError> {
    let (ops, mut found, mut seen) = (grammar.ops(), Vec::new(), hashbrown::HashSet::new());
    for rule in grammar.rules().ids() {
        ops.visit(grammar.def(rule).body, &mut |id, op| {
            let (Op::Choice(list), true) = (op, seen.insert(id) && !grammar.rules().is_group(id)) else { return };
            let list = grammar.rules().ungrouped(ops.list(list)).into_iter().map(|op| ops.unnumbered(op));
            let list: Vec<OpId> = list.filter(|&op| !grows(grammar, rule, op)).collect();
            for (index, &later) in list.iter().enumerate() {
                let earlier = &list[index.saturating_sub(MOST_COMPARED)..index];
                let Some((span, by)) = spans.get(later).zip(hider(grammar, earlier, later)) else { continue };
                let message = format!(
                    "this alternative is hidden: the earlier `{}` matches wherever it would, so put this one first",
                    shown(grammar, by)
                );
                found.push(GrammarError::new(GrammarErrorKind::HiddenAlternative, message, Some(span)));
            }
        });
    }
    found
}

fn shown(grammar: &AnalysedRules, op: OpId) -> String {
    let text = grammar.rules().as_written(op).to_string();
    if text.len() > 60 { format!("{}…", &text[..text.floor_char_boundary(60)]) } else { text }
}

/// Left-recursive alternatives are tried in any order.
fn grows(grammar: &AnalysedRules, rule: RuleId, op: OpId) -> bool {
    grammar.facts().cycle(rule).is_some() && grammar.facts().opens_with_cycle(grammar.rules(), op, rule)
}

fn hider(grammar: &AnalysedRules, earlier: &[OpId], later: OpId) -> Option<OpId> {
    let parts = grammar.ops().parts(&later);
    let mut openings: Vec<Option<Vec<Opening<'_>>>> = vec![None; parts.len() + 1];
    earlier.iter().copied().find(|first| {
        let own = grammar.ops().parts(first);
        let shared = own.iter().zip(parts).take_while(|&(&a, &b)| grammar.ops().are_alike(a, b)).count();
        let openings = openings[shared]
            .get_or_insert_with(|| OpeningSearch { grammar, fuel: FUEL }.openings_of_row(&parts[shared..]));
        let matches = |opening: &Opening<'_>| {
            matches!(
                OpeningSearch { grammar, fuel: FUEL }.row(&own[shared..], &opening.known, 0),
                OpeningVerdict::Ends(_)
            )
        };
        !openings.is_empty() && openings.iter().all(matches)
    })
}

/// What is known of one character.
#[derive(Clone, Copy)]
enum KnownChar<'g> {
    Is(char),
    In(&'g CharClass),
}

#[derive(Clone, Default)]
struct Opening<'g> {
    known: Vec<KnownChar<'g>>,
    /// The match ends with these characters.
    is_whole: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum OpeningVerdict {
    Fails,
    /// It surely matches, up to this character, or to [`LOST`].
    Ends(usize),
    Unknown,
}

const LOST: usize = usize::MAX;

struct OpeningSearch<'g> {
    grammar: &'g AnalysedRules,
    fuel: u32,
}

impl<'g> OpeningSearch<'g> {
    fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    fn openings_of_row(&mut self, parts: &[OpId]) -> Vec<Opening<'g>> {
        let mut openings = vec![Opening { known: Vec::new(), is_whole: true }];
        for &part in parts {
            let whole = openings.iter().filter(|opening| opening.is_whole).count();
            let next = if whole > 0 { self.openings(part) } else { break };
            let next = if whole * next.len() > MOST_OPENINGS { vec![Opening::default()] } else { next };
            let go_on = |opening: Opening<'g>| match opening.is_whole {
                true => next
                    .iter()
                    .map(|it| Opening { known: [&opening.known[..], &it.known].concat(), ..*it })
                    .collect(),
                false => vec![opening],
            };
            openings = openings.into_iter().flat_map(go_on).collect();
        }
        openings
    }

    fn openings(&mut self, op: OpId) -> Vec<Opening<'g>> {
        let (ops, whole) = (self.grammar.ops(), |known| vec![Opening { known, is_whole: true }]);
        match ops.get(op) {
            _ if !self.spend() => vec![Opening::default()],
            Op::Literal(text) => whole(ops.text(text).chars().map(KnownChar::Is).collect()),
            Op::Class(class) => whole(vec![KnownChar::In(ops.class(class))]),
            Op::Look { .. } | Op::Cut => whole(Vec::new()),
            Op::Call(rule) if self.grammar.facts().cycle(rule).is_none() => {
                self.openings(self.grammar.def(rule).body)
            }
            Op::Call(_) | Op::Custom(_) | Op::Effect { .. } => vec![Opening::default()],
            Op::Sequence(parts) => self.openings_of_row(ops.list(parts)),
            Op::Choice(alternatives) => {
                ops.list(alternatives).iter().flat_map(|&op| self.openings(op)).collect()
            }
            Op::Capture { body, .. } => self.openings(body),
            Op::Optional(body) => [self.openings(body), whole(Vec::new())].concat(),
            Op::Loop { body, at_least_once } => {
                let some = self.openings(body).into_iter().map(|it| Opening { is_whole: false, ..it });
                some.chain(whole(Vec::new()).into_iter().filter(|_| !at_least_once)).collect()
            }
        }
    }

    fn row(&mut self, parts: &[OpId], text: &[KnownChar<'_>], at: usize) -> OpeningVerdict {
        parts.iter().fold(OpeningVerdict::Ends(at), |verdict, &part| match verdict {
            OpeningVerdict::Ends(at) => self.run(part, text, at),
            stopped => stopped,
        })
    }

    fn run(&mut self, op: OpId, text: &[KnownChar<'_>], at: usize) -> OpeningVerdict {
        use OpeningVerdict::{Ends, Fails, Unknown};
        let ops = self.grammar.ops();
        match ops.get(op) {
            _ if !self.spend() => Unknown,
            Op::Literal(literal) => ops.text(literal).chars().fold(Ends(at), |verdict, c| match verdict {
                Ends(at) => step(KnownChar::Is(c), text, at),
                stopped => stopped,
            }),
            Op::Class(class) => step(KnownChar::In(ops.class(class)), text, at),
            Op::Cut => Ends(at),
            Op::Call(rule) if self.grammar.facts().cycle(rule).is_none() => {
                self.run(self.grammar.def(rule).body, text, at)
            }
            Op::Call(_) | Op::Custom(_) | Op::Effect { .. } => Unknown,
            Op::Sequence(parts) => self.row(ops.list(parts), text, at),
            Op::Choice(alternatives) => {
                ops.list(alternatives).iter().fold(Fails, |verdict, &op| match verdict {
                    Fails => self.run(op, text, at),
                    Unknown if matches!(self.run(op, text, at), Ends(_)) => Ends(LOST),
                    settled => settled,
                })
            }
            Op::Capture { body, .. } => self.run(body, text, at),
            Op::Look { body, negated } => match self.run(body, text, at) {
                Unknown => Unknown,
                verdict if (verdict == Fails) == negated => Ends(at),
                _ => Fails,
            },
            Op::Optional(body) => match self.run(body, text, at) {
                Fails => Ends(at),
                Unknown => Ends(LOST),
                ends => ends,
            },
            Op::Loop { body, at_least_once } => {
                let mut verdict = if at_least_once { self.run(body, text, at) } else { Ends(at) };
                while let Ends(at @ ..LOST) = verdict {
                    verdict = match self.run(body, text, at) {
                        Fails => break,
                        Unknown => Ends(LOST),
                        ends => ends,
                    };
                }
                verdict
            }
        }
    }
}

fn step(wanted: KnownChar<'_>, text: &[KnownChar<'_>], at: usize) -> OpeningVerdict {
    let Some(&found) = text.get(at) else { return OpeningVerdict::Unknown };
    let (always, never) = match (found, wanted) {
        (KnownChar::Is(c), KnownChar::Is(wanted)) => (c == wanted, c != wanted),
        (KnownChar::Is(c), KnownChar::In(class)) => (class.contains(c), !class.contains(c)),
        (KnownChar::In(class), KnownChar::Is(c)) => (class.ranges().eq([c..=c]), !class.contains(c)),
        (KnownChar::In(class), KnownChar::In(wanted)) => {
            let others = class.clone().without(wanted);
            (others.is_empty(), others == *class)
        }
    };
    match (always, never) {
        (_, true) => OpeningVerdict::Fails,
        (true, _) => OpeningVerdict::Ends(at + 1),
        _ => OpeningVerdict::Unknown,
    }
}
