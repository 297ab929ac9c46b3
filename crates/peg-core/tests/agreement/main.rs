//! The real matcher against the reference, on random grammars, extensions, texts and memo strategies.

mod editing;
mod growth;
mod reading;

use peg_core::reference::{self, Outline};
use peg_core::{
    Captures, Coverage, Event, Expr, Grammar, Memo, MemoEntry, MemoKey, MemoStrategy, Node, ParseErrorKind,
    ParseOptions, Parser,
};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

const RULES: usize = 5;

/// Tokens in the style of a programming language, so that words, symbols and a trailer are derived.
const TOKENS: &str = r##"
    @token _if ::= "ab" !letter spacing
    @token _do ::= "b" !letter spacing
    @token plus ::= "+" ![+] spacing
    @token inc ::= "++" spacing
    @token open ::= "(" spacing
    @token name ::= !(_if | _do) letter+ spacing
    @token spacing ::= ([ ]+ | comment)*
    comment ::= "#" (!"#+" _)* "#+"
    letter ::= [a-cé]
"##;

/// The uses of the stack, of back-references and of predicates, around the expressions `P` and `Q`.
const EFFECTS: [&str; 10] = [
    "@push(P) Q @pop",
    "@push(P) Q @drop",
    "@push(P) Q",
    "P @peek Q",
    "P @pop",
    "@pushText(\"a\") P (@peekAll Q | @peek(-1..) | @popAll)",
    "@start P",
    "y:P Q @same(y)",
    "(y:P)? Q @same(y)",
    "y:P z:Q? @test(isEven)",
];

/// The predicate that the reference matcher has. It has no state, so one that is never dropped serves any parse.
fn options<'a>(rule: &'a str) -> ParseOptions<'a> {
    let is_even = |_: &str, captures: &Captures<'_>| {
        captures.iter().map(|(_, text)| text.len()).sum::<usize>() % 2 == 0
    };
    ParseOptions::new().rule(rule).predicates(Box::leak(Box::new(is_even)))
}

/// The tokens as they are, with no marks, or with the spacing between them and not at their ends.
fn tokens() -> impl Strategy<Value = String> {
    let unmarked = TOKENS.replace("@token", "");
    let with_gaps = unmarked.replace(" spacing\n", "\n") + "sum ::= name spacing plus spacing name";
    select(vec![TOKENS.into(), unmarked, with_gaps])
}

fn atoms(lexical: bool) -> Vec<String> {
    let terminals: &[&str] = match lexical {
        true => &["_if", "_do", "plus", "inc", "open", "name", "name", "spacing", "\"a\"", "\"#\"", "letter"],
        false => &["\"a\"", "\"b\"", "\"a\"", "\"ab\"", "\"+\"", "[ab]", "^[a]", "_", "\"\"", "[é]"],
    };
    let rare = ["\"A\"i", "{\"a\", \"ab\", \"+\"}", "twice<\"a\">", "own", "~a*ab?~"];
    terminals
        .iter()
        .chain(terminals)
        .chain(&rare)
        .map(|text| text.to_string())
        .chain((0..RULES).map(|rule| format!("r{rule}")))
        .chain((0..RULES).map(|rule| format!("r{rule}")))
        .collect()
}

fn expr(lexical: bool) -> BoxedStrategy<String> {
    let nested = select(atoms(lexical)).prop_recursive(3, 10, 3, |inner| {
        prop_oneof![
            5 => prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join(" "))),
            3 => prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join(" | "))),
            1 => (prop::collection::vec(inner.clone(), 4), select(vec!["P Q R | P Q S | P", "P Q | P R | P R S", "P Q R | P S | Q"]))
                .prop_map(|(parts, form)| {
                    let part = |word: &str| "PQRS".find(word).map_or("|", |index| &parts[index]);
                    form.split(' ').map(part).collect::<Vec<_>>().join(" ")
                })
                .prop_map(|alike| format!("({alike})")),
            1 => (inner.clone(), inner.clone(), select(EFFECTS.to_vec())).prop_map(|(p, q, form)| {
                format!("({})", form.replace('P', &p).replace('Q', &q))
            }),
            2 => (inner.clone(), select(vec!["?", "?", "?", "*", "*", "+", "+", "{2}", "{0,2}", "{1,}", " $"])).prop_map(|(body, op)| format!("({body}{op})")),
            1 => (select(vec!["&", "!", "x:", "x:"]), inner).prop_map(|(op, body)| format!("({op}{body})")),
        ]
    });
    nested.boxed()
}

fn attributes() -> impl Strategy<Value = &'static str> {
    prop_oneof![8 => Just(""), 2 => Just("@token"), 2 => Just("@indexed"), 1 => Just("@hook"), 1 => Just("@scope"),
        1 => Just("@numbered"), 1 => Just("@memo"), 1 => Just("@nomemo"), 2 => Just("@recover(\"+\")")]
}

fn extension(lexical: bool) -> impl Strategy<Value = String> {
    let mut targets: Vec<String> = (0..RULES).map(|rule| format!("r{rule}")).collect();
    targets.extend(
        ["comment", "letter", "name", "spacing"].iter().filter(|_| lexical).map(|name| name.to_string()),
    );
    let plain = (select(targets), select(vec!["|=", "|=", "^="]), expr(lexical))
        .prop_map(|(rule, op, body)| format!("{rule} {op} {body}"));
    let infix = (0..RULES, 0..RULES, expr(lexical))
        .prop_map(|(rule, left, rest)| format!("r{rule} ^= x:r{} {rest}", left.min(rule)));
    // Enough alternatives to be grouped, with one that is tried at any place among them.
    let wide = (0..RULES, select(vec!["|=", "^="]), 60..90usize, any::<prop::sample::Index>(), expr(lexical))
        .prop_map(|(rule, op, count, at, other)| {
            let word = |number: usize| {
                format!("\"{}\"", format!("{:b}", 90 - number).replace('0', "a").replace('1', "b"))
            };
            let mut all: Vec<String> = (0..count).map(word).collect();
            all.insert(at.index(count), other);
            format!("r{rule} {op} {}", all.join(" | "))
        });
    prop_oneof![60 => plain, 10 => infix, 1 => wide]
}

fn text(lexical: bool) -> impl Strategy<Value = String> {
    let pieces = match lexical {
        true => vec!["ab", "ab ", "b ", "a", "c ", "+", "+", "+ ", "(", " ", "#", "#c#+", "é"],
        false => vec!["a", "a", "a", "b", "b", "+", "é"],
    };
    // The lexer has a fast path for where much text is left.
    let padding = prop_oneof![3 => Just(0), 1 => if lexical { 28..40usize } else { 0..1 }];
    (prop::collection::vec(select(pieces), 0..8), padding)
        .prop_map(|(pieces, padding)| pieces.concat() + &"~".repeat(padding))
}

#[derive(Debug)]
struct Case {
    base: String,
    /// Those that would make the grammar ill-formed are left out, so every case has a grammar.
    extensions: Vec<String>,
    by_hook: String,
    texts: Vec<String>,
}

fn case(lexical: bool) -> impl Strategy<Value = Case> {
    let rules = prop::collection::vec((attributes(), select(atoms(lexical)[..5].to_vec())), RULES);
    let (extensions, texts) =
        (prop::collection::vec(extension(lexical), 0..14), prop::collection::vec(text(lexical), 12));
    let spacing =
        prop_oneof![4 => Just(""), 1 => Just("@spacing gap ::= \"+\" | \" \"  @word part ::= [ab]")];
    (rules, extensions, extension(lexical), texts, spacing, tokens()).prop_map(
        move |(rules, extensions, by_hook, texts, spacing, tokens)| {
            let rule = |(index, (attributes, body))| format!("{attributes} r{index} ::= {body}\n");
            let rules: String = rules.into_iter().enumerate().map(rule).collect();
            let base = format!(
                "all ::= (&_ r0 | r1 | _)? r2? _*\n{rules}{spacing}\ntwice<x> ::= x x  own ::= @never{}",
                if lexical { &tokens } else { "" }
            );
            Case { base, extensions, by_hook, texts }
        },
    )
}

/// A user's strategy, which memoises every rule and forgets every third entry.
struct Forgetful(Vec<(MemoKey, MemoEntry)>, usize);

impl Memo for Forgetful {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.0.iter().rev().find(|(known, _)| *known == key).map(|(_, entry)| *entry)
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        self.1 += 1;
        self.0.extend((!self.1.is_multiple_of(3)).then_some((key, entry)));
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn coverage(&self) -> Coverage {
        Coverage::Everything
    }
}

/// The indexed nodes of an outline, each after its descendants.
fn indexed_in(outline: &Outline, base: &str) -> Vec<(String, usize, usize)> {
    let (mut done, mut open): (Vec<_>, Vec<&(usize, String, usize, usize)>) = (Vec::new(), Vec::new());
    for node in outline {
        done.extend(std::iter::from_fn(|| open.pop_if(|last| last.0 >= node.0)));
        open.push(node);
    }
    done.extend(open.into_iter().rev());
    done.retain(|node| base.contains(&format!("@indexed {} ", node.1)));
    done.into_iter().map(|(_, name, start, end)| (name.clone(), *start, *end)).collect()
}

impl Case {
    fn grammar(&self) -> Grammar {
        let base = Grammar::new(&self.base).unwrap();
        self.extensions.iter().fold(base, |grammar, text| grammar.extend(text).unwrap_or(grammar))
    }
}

fn result(parsed: &Result<peg_core::Tree<'_>, peg_core::ParseError>) -> Result<Outline, usize> {
    parsed.as_ref().map(|tree| reference::outline(tree.root())).map_err(|error| error.span().start)
}

fn check(case: &Case, hooked: bool) {
    let up_to_b = Expr::custom("a row", *b"a+", |rest| Some(rest.find('b')? + 1));
    let grammar = case.grammar().to_builder().append("own", up_to_b).build().unwrap();
    let hook = |grammar: &Grammar, text: &str| match hooked && text.len() % 2 == 1 {
        // Each change gives a grammar of its own, so backtracking over many would take exponential time.
        true => ["once", "twice"]
            .iter()
            .find_map(|mark| grammar.extend(&format!("{} {mark} ::= _", case.by_hook)).ok())
            .unwrap_or_else(|| grammar.clone()),
        false => grammar.clone(),
    };
    let strategies =
        ["auto", "nested", "flat", "limited:1", "limited:3", "none", "flat+nesting", "nested+everything"];
    let memos = strategies.map(|name| (name, name.parse::<MemoStrategy>().unwrap().memo()));
    let memos = memos.into_iter().chain([("forgetful", Box::new(Forgetful(Vec::new(), 0)) as Box<dyn Memo>)]);
    let mut parsers: Vec<_> = memos.map(|(name, memo)| (name, Parser::with_memo(&grammar, memo))).collect();
    for (text, rule) in case.texts.iter().flat_map(|text| ["all", "r0"].map(|rule| (text, rule))) {
        let expected = reference::parse(&grammar, rule, text, &hook);
        for (memo, parser) in &mut parsers {
            let mut hook = |grammar: &Grammar, node: Node<'_>, _| Some(hook(grammar, node.text()));
            let options = options(rule);
            let parsed = parser.parse_with(text, if hooked { options.hook(&mut hook) } else { options });
            // These strategies do not promise linear time, and a random grammar can be exponential even on a short text.
            if (*memo == "none" || memo.starts_with("limited"))
                && parsed.as_ref().is_err_and(|it| it.kind() == ParseErrorKind::TooSlow)
            {
                continue;
            }
            assert_eq!(result(&parsed), expected, "{text:?} as {rule} with {memo}: {parsed:?}");
            if let (Ok(tree), Ok(outline)) = (&parsed, &expected) {
                let indexed = tree
                    .indexed()
                    .into_iter()
                    .map(|node| (node.name().into(), node.span().start, node.span().end));
                assert_eq!(
                    indexed.collect::<Vec<_>>(),
                    indexed_in(outline, &case.base),
                    "{text:?} with {memo}"
                );
            }
        }
    }
}

fn check_printing(case: &Case) {
    let grammar = case.grammar();
    let again = Grammar::new(&grammar.to_string()).unwrap_or_else(|error| panic!("{error} in\n{grammar}"));
    assert!(again == grammar, "{grammar}\nreads as\n{again}");
    let mut parsers = [&grammar, &again].map(Parser::new);
    for text in &case.texts {
        let [first, second] = parsers.each_mut().map(|parser| {
            parser.parse_with(text, options("r0")).map_err(|error| error.span()).map(|tree| {
                let mut work = vec![tree.root()];
                let all = std::iter::from_fn(|| work.pop().inspect(|node| work.extend(node.children())));
                all.map(|node| (node.name().to_owned(), node.span(), node.alternative())).collect::<Vec<_>>()
            })
        });
        assert_eq!(first, second, "{text:?}");
    }
}

/// Recovering and observing change no result, and recovery does not depend on the memo.
fn check_watching(case: &Case) {
    let grammar = case.grammar().extend("rows ::= (&_ r0 \"+\")* r1?").unwrap();
    let mut parsers = ["auto", "flat", "flat+nesting", "none"]
        .map(|it| Parser::with_memo(&grammar, it.parse::<MemoStrategy>().unwrap().memo()));
    for text in &case.texts {
        let (options, mut recovered) = (|| options("rows"), Vec::new());
        for parser in &mut parsers {
            let plain = parser.parse_with(text, options());
            let (tree, errors) = parser.recover(text, options());
            // Recovery rules out fewer calls unseen, so it may name more that was expected.
            let place = |error: &peg_core::ParseError| (error.kind(), error.span(), error.line_column());
            assert_eq!(errors.first().map(place), plain.as_ref().err().map(place), "{text:?}");
            assert!(errors.is_sorted_by(|a, b| a.span().start < b.span().start), "{text:?}: {errors:?}");
            assert_eq!(tree.root().span().end, text.len());
            recovered.push((
                reference::outline(tree.root()),
                errors.iter().map(|it| it.span()).collect::<Vec<_>>(),
            ));

            let (mut depth, mut last) = (0, None);
            let observed = parser.observe(text, options(), &mut |event| match event {
                Event::Leave { span, .. } => (depth, last) = (depth - 1, span),
                _ => depth += 1,
            });
            assert_eq!((depth, result(&observed)), (0, result(&plain)), "{text:?}");
            assert_eq!(last.is_some_and(|span| span.end == text.len()), plain.is_ok(), "{text:?}");
        }
        assert!(recovered.iter().all(|one| *one == recovered[0]), "{text:?}: {recovered:#?}");
    }
}

/// Gives each rule one of `shapes`, and reads trees that are plain, that have links, and that have errors.
fn check_reading(case: &Case, shapes: &[&str]) {
    let rules = ["r0", "r1", "r2", "r3", "r4", "name", "open"].into_iter().zip(shapes);
    let base = rules.fold(case.base.clone(), |base, (rule, shape)| {
        base.replace(&format!(" {rule} ::="), &format!(" {shape} {rule} ::="))
    });
    let case =
        Case { base, extensions: case.extensions.clone(), by_hook: String::new(), texts: case.texts.clone() };
    let grammar =
        case.grammar().extend("rows ::= ((r1 r2 | x:r3 | r4 r0)? _)* r0?").unwrap_or(case.grammar());
    let rows = if grammar.has_rule("rows") { "rows" } else { "all" };
    let row = case.grammar().extend("row ::= (&_ r0 \"+\")* r1?").unwrap();
    for memo in ["auto", "flat+nesting"].map(|it| it.parse::<MemoStrategy>().unwrap()) {
        for (grammar, rule) in [(&grammar, "all"), (&grammar, rows), (&row, "row")] {
            let mut parser = Parser::with_memo(grammar, memo.memo());
            for text in case.texts.iter().take(4) {
                reading::check(&parser.recover(text, options(rule)).0);
            }
        }
    }
}

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(1000, |cases| cases.parse().unwrap());
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_time: 15_000,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn on_characters(case in case(false)) {
        check(&case, false);
    }

    #[test]
    fn on_tokens(case in case(true)) {
        check(&case, false);
    }

    #[test]
    fn when_trees_are_read(
        case in prop_oneof![case(false), case(true)],
        shapes in prop_oneof![
            Just(Vec::new()),
            prop::collection::vec(select(vec!["", "", "@pass", "@hide", "@cull", "@collapse"]), 7),
        ],
    ) {
        check_reading(&case, &shapes);
    }

    #[test]
    fn after_printing(case in prop_oneof![case(false), case(true)]) {
        check_printing(&case);
    }

    #[test]
    fn while_recovering_or_observing(case in prop_oneof![case(false), case(true)]) {
        check_watching(&case);
    }

    #[test]
    fn while_a_text_is_edited(case in prop_oneof![case(false), case(true)], seed in any::<u64>()) {
        editing::check(&case, seed);
    }

    #[test]
    fn when_a_hook_extends_the_grammar(case in prop_oneof![case(false), case(true)]) {
        check(&case, true);
    }
}

proptest! {
    #![proptest_config(Config { cases: config().cases / 4, ..config() })]

    #[test]
    fn when_the_text_grows(case in prop_oneof![case(false), case(true)]) {
        growth::check(&case);
    }
}
