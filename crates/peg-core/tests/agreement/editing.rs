//! A parse that takes over from earlier versions of its text, against a fresh one.

use peg_core::reference;
use peg_core::{Grammar, MemoStrategy, Node, ParseHistory, Parser};

use crate::Case;

/// Rules around the random ones that let long texts parse, and go on after errors.
const STARTS: [(&str, &str); 4] = [
    ("rows", "rows ::= ((&_ r0 | r1 r2)? _)*"),
    (
        "items",
        "items ::= item*  @recover(\"+\") item ::= r0? r1? ^[+]? ^[+]? \"+\" | \"b\" $ item item \"a\"",
    ),
    (
        "nest",
        "nest ::= part* \"+\" !_ | part*  @scope @recover(\"+\", !\"b\" _) part ::= \"a\" part* \"b\" | r0? ^[ab]",
    ),
    ("chain", "chain ::= chain x:r0? ^[é] | chain \"é\" chain? | _"),
];

/// The steps of a small random generator, so that one seed stands for all the edits.
pub(crate) fn below(seed: &mut u64, bound: usize) -> usize {
    *seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*seed >> 33) as usize % bound
}

/// Replaces a few characters of `text`, in one to three places, by some of `pieces`.
pub(crate) fn edit(text: &mut String, pieces: &[&str], seed: &mut u64) {
    for _ in 0..[1, 1, 1, 2, 3][below(seed, 5)] {
        let start = text.floor_char_boundary(below(seed, text.len() + 1));
        let end = text.ceil_char_boundary(start + [0, 0, 1, 1, 4][below(seed, 5)]);
        text.replace_range(start..end, pieces[below(seed, pieces.len())]);
    }
}

pub(crate) fn check(case: &Case, mut seed: u64) {
    let (rule, rules) = STARTS[below(&mut seed, STARTS.len())];
    let base = case.grammar();
    let (grammar, rule) = base.extend(rules).map_or((base, "all"), |grammar| (grammar, rule));
    let extended = grammar.extend(&case.by_hook).unwrap_or(grammar.clone());
    let is_hooked = below(&mut seed, 2) == 0;
    let mut hook = |now: &Grammar, node: Node<'_>, _| {
        Some(if node.text().len() % 2 == 1 { &extended } else { now }.clone())
    };

    let memo: MemoStrategy =
        ["auto", "flat", "none", "nested+everything"][below(&mut seed, 4)].parse().unwrap();
    let (mut parser, mut fresh) = (Parser::with_memo(&grammar, memo.memo()), Parser::new(&grammar));
    let texts = case.texts.iter().map(|text| text.trim_end_matches('~'));
    let pieces: Vec<&str> = texts.clone().chain(["", "", "", "a", "b", "+", "+", " "]).collect();
    let mut text = texts.take(1 + below(&mut seed, 12)).collect::<Vec<_>>().join("+");
    let (mut history, first) = (ParseHistory::new(), text.clone());
    for round in 0..12 {
        let [again, anew] = [true, false].map(|reuses| {
            let options = super::options(rule);
            let options = if is_hooked { options.hook(&mut hook) } else { options };
            let (tree, errors) = if reuses {
                parser.reparse(&text, options, &mut history)
            } else {
                fresh.recover(&text, options)
            };
            (reference::outline(tree.root()), errors)
        });
        // Where a limit ends a parse depends on the work that it has done.
        if anew.1.iter().chain(&again.1).all(|error| error.kind() != peg_core::ParseErrorKind::TooSlow) {
            let places = |errors: &[peg_core::ParseError]| {
                errors.iter().map(|it| (it.span(), it.skipped().to_vec())).collect::<Vec<_>>()
            };
            assert_eq!(
                (&again.0, places(&again.1)),
                (&anew.0, places(&anew.1)),
                "{text:?} as {rule} in round {round}"
            );
            assert!(
                memo != MemoStrategy::Auto || again.1 == anew.1,
                "{text:?}: {:?} and {:?}",
                again.1,
                anew.1
            );
        }
        match round % 4 {
            3 => text.clone_from(&first),
            _ => edit(&mut text, &pieces, &mut seed),
        }
    }
}
