//! Ten times the text takes about ten times the steps, and the memo that sees to that changes no result.

use peg_core::{Grammar, ParseErrorKind, Parser, reference};

use super::{Case, RULES, result};

/// Each rule is tried at each place, and its match is given up. Errors are located on the second.
const RESCANNING: &str = r#"
    again ::= (r0+ "@" | (r1 | r2 _)* "@" | !(r3 r4* "@") _)*
    wrong ::= again "@"
"#;

pub(crate) fn check(case: &Case) {
    // A seed is grown anew from each place, so the manual does not promise that left recursion is linear.
    // Nor does it for effects, whose results depend on more than the place.
    let has_effects = |text: &&String| ["@p", "@s", "@t"].iter().any(|start| text.contains(start));
    let is_kept = |grammar: &Grammar| {
        (0..RULES)
            .map(|rule| format!("r{rule}"))
            .chain(["comment", "letter", "name", "spacing"].map(String::from))
            .all(|rule| {
                // Only a left-recursive rule refuses an exclusion.
                !grammar.has_rule(&rule) || grammar.extend(&format!("{rule} -= \"@\"")).is_ok()
            })
    };
    let base = Grammar::new(&case.base).unwrap();
    let Ok(base) = base.extend(RESCANNING) else { return super::check(case, false) };
    let grammar = case
        .extensions
        .iter()
        .filter(|it| !has_effects(it))
        .fold(base, |grammar, text| grammar.extend(text).ok().filter(is_kept).unwrap_or(grammar));
    let mut parser = Parser::new(&grammar);
    let piece =
        case.texts.iter().map(|text| text.trim_end_matches('~')).find(|text| !text.is_empty()).unwrap_or("a");
    for rule in ["again", "wrong"] {
        let [sample, short, long] = [600, 3000, 30_000].map(|len| piece.repeat(len / piece.len()));
        let expected = std::thread::scope(|scope| {
            let reference = || reference::parse(&grammar, rule, &sample, &|grammar, _| grammar.clone());
            std::thread::Builder::new()
                .stack_size(1 << 28)
                .spawn_scoped(scope, reference)
                .unwrap()
                .join()
                .unwrap()
        });
        assert_eq!(result(&parser.parse_rule(rule, &sample)), expected, "{piece:?} as {rule}");
        _ = parser.parse_rule(rule, &short);
        // Each byte may take some steps before the memo comes on, and the shorter text may not need them all.
        let allowed = 15 * parser.steps().max(80 * short.len() as u64);
        let error = parser.parse_rule(rule, &long).err().map(|error| error.kind());
        assert!(matches!(error, None | Some(ParseErrorKind::Syntax)), "{piece:?} as {rule}: {error:?}");
        assert!(parser.steps() <= allowed, "{piece:?} as {rule}: {} steps, of {allowed}", parser.steps());
    }
}
