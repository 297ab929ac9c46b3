//! Grammars in the notation of `pest` give the same pairs and verdicts as `pest_vm`.

use std::panic::{AssertUnwindSafe, catch_unwind};

use peg_core::{Grammar, GrammarErrorKind, Node, ParseOptions, Parser};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

/// Each pair with its depth, its rule and its span, parents first.
type Pairs = Vec<(usize, String, usize, usize)>;

fn theirs(pairs: pest::iterators::Pairs<'_, &str>, depth: usize, all: &mut Pairs) {
    for pair in pairs {
        all.push((depth, pair.as_rule().into(), pair.as_span().start(), pair.as_span().end()));
        theirs(pair.into_inner(), depth + 1, all);
    }
}

fn ours(node: Node<'_>, depth: usize, all: &mut Pairs) {
    all.push((depth, node.name().into(), node.span().start, node.span().end));
    node.children().for_each(|child| ours(child, depth + 1, all));
}

fn check(source: &str, texts: &[String]) {
    let Ok((_, rules)) = pest_meta::parse_and_optimize(source) else {
        return assert!(Grammar::from_pest(source).is_err());
    };
    let grammar = match Grammar::from_pest(source) {
        // `pest` lets some of these through, and may then run for ever.
        Err(error)
            if matches!(
                error.kind(),
                GrammarErrorKind::EmptyLoop | GrammarErrorKind::HiddenLeftRecursion
            ) =>
        {
            return;
        }
        loaded => loaded.unwrap(),
    };
    assert!(Grammar::new(&grammar.to_string()).unwrap() == grammar, "{grammar}");
    let (vm, mut parser) = (pest_vm::Vm::new(rules.clone()), Parser::new(&grammar));
    for (rule, text) in rules.iter().flat_map(|rule| texts.iter().map(move |text| (rule, text))) {
        let found = parser.parse_with(text, ParseOptions::new().rule(&rule.name).prefix()).ok().map(|tree| {
            let mut all = Pairs::new();
            match grammar.rule(&rule.name).unwrap().shape() {
                peg_core::Shape::Pass => tree.root().children().for_each(|child| ours(child, 0, &mut all)),
                _ => ours(tree.root(), 0, &mut all),
            }
            all
        });
        // `pest` panics where the stack is empty. Here that is a failure.
        let Ok(expected) = catch_unwind(AssertUnwindSafe(|| vm.parse(&rule.name, text).ok())) else {
            continue;
        };
        let expected = expected.map(|pairs| {
            let mut all = Pairs::new();
            theirs(pairs, 0, &mut all);
            all
        });
        assert_eq!(found, expected, "{text:?} as {} in\n{source}\n{grammar}", rule.name);
    }
}

const RULES: usize = 4;

/// An expression for the rule `own`. It calls that rule and those before it only after some text.
fn expr(own: usize) -> impl Strategy<Value = String> {
    let terminals =
        ["\"a\"", "\"a\"", "\"b\"", "\"ab\"", "^\"A\"", "'a'..'b'", "ANY", "ASCII_ALPHA", "\"é\"", "\" \""];
    let calls = (0..RULES)
        .map(move |rule| if rule > own { format!("r{rule}") } else { format!("(\"b\" ~ r{rule})") });
    let atoms: Vec<String> =
        terminals.iter().map(|it| it.to_string()).chain(calls.clone()).chain(calls).collect();
    select(atoms).prop_recursive(3, 12, 3, |inner| {
        // `<` and `>` stand for two expressions.
        let forms = vec![
            "<?", "<*", "<+", "<{2}", "<{1,}", "<{,2}", "<{1,3}", "&< ~ >", "!< ~ >", "(!< ~ ANY)*", "(< ~ >)* ~ <", "< ~ > | <",
            "< | < ~ >", "< ~ > | < ~ \"b\"", "SOI ~ <", "< ~ EOI", "PUSH(<) ~ > ~ POP", "PUSH(<) ~ > ~ PEEK ~ DROP",
            "PUSH(<) ~ PUSH(>) ~ (PEEK_ALL | PEEK[..-1] | PEEK[1..])",
        ];
        prop_oneof![
            2 => prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join(" ~ "))),
            1 => prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join(" | "))),
            3 => (select(forms), inner.clone(), inner)
                .prop_map(|(form, one, other)| format!("({})", form.replace('<', &one).replace('>', &other))),
        ]
    })
}

fn grammar() -> impl Strategy<Value = String> {
    let modifier = || select(vec!["", "", "_", "@", "$", "!"]);
    let rules: Vec<_> = (0..RULES)
        .map(|own| (modifier(), expr(own)).prop_map(move |(it, body)| format!("r{own} = {it}{{ {body} }}\n")))
        .collect();
    let space =
        prop::option::weighted(0.7, modifier().prop_map(|it| format!("WHITESPACE = {it}{{ \" \" }}\n")));
    let comment = prop::option::of(
        modifier().prop_map(|it| format!("COMMENT = {it}{{ \"#\" ~ note? }}  note = {{ \"b\" ~ \"b\" }}\n")),
    );
    (rules, space, comment)
        .prop_map(|(rules, space, comment)| rules.into_iter().chain(space).chain(comment).collect())
}

proptest! {
    #![proptest_config(Config {
        cases: std::env::var("PROPTEST_CASES").map_or(600, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_time: 15_000,
        ..Config::default()
    })]

    #[test]
    fn on_random_grammars(source in grammar(), texts in prop::collection::vec("[aaabbb A#é]{0,9}", 20)) {
        check(&source, &texts);
    }
}

#[test]
fn on_a_string_that_is_recursive_at_its_end() {
    let source = r#"
        string = @{ "'" ~ inner ~ "'" }
        inner = @{ (!("'" | "\\") ~ ANY)* ~ (escape ~ inner)? }
        escape = @{ "\\" ~ ANY }
    "#;
    check(source, &[r"'a\'b\\'", "''", r"'a\", r"a\nb"].map(String::from));
    assert!(Grammar::from_pest(source).unwrap().slow_rules().is_empty());
}

#[test]
fn tags_are_captures() {
    let source = r#"
        sum = { #left = number ~ "+" ~ #right = (number | word)+ ~ PUSH_LITERAL("!") ~ POP }
        number = @{ ASCII_DIGIT+ }  word = { "x"+ }  WHITESPACE = _{ " " }
    "#;
    let tree = Parser::new(&Grammar::from_pest(source).unwrap()).parse("1 + 23 x !").unwrap();
    let children: Vec<_> = tree.root().children().map(|it| (it.name(), it.text(), it.is_capture())).collect();
    // As in `pest`, a grammar with tags skips nothing after the last round of `+`.
    assert_eq!(children, [("left", "1", true), ("right", "23 x", true)]);
}

#[test]
fn the_start_rule_is_the_one_for_a_whole_text() {
    let grammar = Grammar::from_pest(
        "WHITESPACE = _{ \" \" }  a = { \"a\" }  spare = { a }  file = { SOI ~ a* ~ EOI }",
    )
    .unwrap();
    assert_eq!(grammar.rule_names().next(), Some("file"));
}

#[test]
fn errors_have_their_place_in_the_text_as_it_was_written() {
    let error = |source: &str| Grammar::from_pest(source).unwrap_err().to_string();
    assert_eq!(error("a = { #x = \"a\"+ ~ b }"), "1:19: rule b is undefined");
    assert_eq!(error("\u{feff}a = {\n\"a\" ~ }").split(": ").next(), Some("2:7"));
    assert_eq!(
        error("a = { \"a\"{100}{100} }"),
        "1:7: this has more than 4096 terms, or nests more than 40 deep"
    );
    assert!(error("b = { \"b\" }\na = { DROP* }").starts_with("2:1: a loop in `a` repeats"));
    assert_eq!(error("// nothing"), "1:1: the grammar has no rule");
}

#[test]
fn a_file_is_known_by_its_name() {
    let load = |text: &str| {
        Grammar::load("g.pest", |_| Ok(text.into())).map(|grammar| Parser::new(&grammar).parse("ab").is_ok())
    };
    assert_eq!(load("a = { \"a\" ~ \"b\" }"), Ok(true));
    assert_eq!(load("a ::= \"ab\""), Ok(true));
    assert_eq!(load("a = { c }").unwrap_err().to_string(), "g.pest:1:7: rule c is undefined");
}
