//! The real matcher against the reference, on random grammars, extensions, texts and memo strategies.

use peg_core::reference::{self, Outline};
use peg_core::{Coverage, Grammar, Memo, MemoEntry, MemoKey, MemoStrategy, Node, ParseOptions, Parser};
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

fn atoms(lexical: bool) -> Vec<String> {
    let terminals: &[&str] = match lexical {
        true => &["_if", "_do", "plus", "inc", "open", "name", "name", "spacing", "\"a\"", "\"#\"", "letter"],
        false => &["\"a\"", "\"b\"", "\"a\"", "\"ab\"", "\"+\"", "[ab]", "^[a]", "_", "\"\"", "[é]"],
    };
    terminals.iter().map(|text| text.to_string()).chain((0..RULES).map(|rule| format!("r{rule}"))).collect()
}

fn expr(lexical: bool) -> BoxedStrategy<String> {
    let nested = select(atoms(lexical)).prop_recursive(3, 10, 3, |inner| {
        prop_oneof![
            5 => prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join(" "))),
            3 => prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join(" | "))),
            2 => (inner.clone(), select(vec!["?", "?", "*", "+"])).prop_map(|(body, op)| format!("({body}{op})")),
            1 => (select(vec!["&", "!", "x:", "x:"]), inner).prop_map(|(op, body)| format!("({op}{body})")),
        ]
    });
    nested.boxed()
}

fn attributes() -> impl Strategy<Value = &'static str> {
    prop_oneof![8 => Just(""), 2 => Just("@token"), 2 => Just("@indexed"), 1 => Just("@hook"), 1 => Just("@scope")]
}

fn extension(lexical: bool) -> impl Strategy<Value = String> {
    let mut targets: Vec<String> = (0..RULES).map(|rule| format!("r{rule}")).collect();
    targets.extend(
        ["comment", "letter", "name", "spacing"].iter().filter(|_| lexical).map(|name| name.to_string()),
    );
    let any = (select(targets), select(vec!["|=", "|=", "^="]), expr(lexical))
        .prop_map(|(rule, op, body)| format!("{rule} {op} {body}"));
    let infix = (0..RULES, 0..RULES, expr(lexical))
        .prop_map(|(rule, left, rest)| format!("r{rule} ^= x:r{} {rest}", left.min(rule)));
    prop_oneof![6 => any, 1 => infix]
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
    (rules, extensions, extension(lexical), texts).prop_map(move |(rules, extensions, by_hook, texts)| {
        let rule = |(index, (attributes, body))| format!("{attributes} r{index} ::= {body}\n");
        let rules: String = rules.into_iter().enumerate().map(rule).collect();
        let base = format!("all ::= (&_ r0 | r1 | _)? r2? _*\n{rules}{}", if lexical { TOKENS } else { "" });
        Case { base, extensions, by_hook, texts }
    })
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

fn check(case: &Case, hooked: bool) {
    let base = Grammar::new(&case.base).unwrap();
    let grammar = case.extensions.iter().fold(base, |grammar, text| grammar.extend(text).unwrap_or(grammar));
    let hook = |grammar: &Grammar, text: &str| match hooked && text.len() % 2 == 1 {
        // Each change gives a grammar of its own, so backtracking over many would take exponential time.
        true => ["once", "twice"]
            .iter()
            .find_map(|mark| grammar.extend(&format!("{} {mark} ::= _", case.by_hook)).ok())
            .unwrap_or_else(|| grammar.clone()),
        false => grammar.clone(),
    };
    let strategies = ["auto", "nested", "flat", "limited:1", "limited:3", "none"];
    let memos = strategies.map(|name| (name, name.parse::<MemoStrategy>().unwrap().memo()));
    let memos = memos.into_iter().chain([("forgetful", Box::new(Forgetful(Vec::new(), 0)) as Box<dyn Memo>)]);
    let mut parsers: Vec<_> = memos.map(|(name, memo)| (name, Parser::with_memo(&grammar, memo))).collect();
    for (text, rule) in case.texts.iter().flat_map(|text| ["all", "r0"].map(|rule| (text, rule))) {
        let expected = reference::parse(&grammar, rule, text, &hook);
        for (memo, parser) in &mut parsers {
            let mut hook = |grammar: &Grammar, node: Node<'_>, _| Some(hook(grammar, node.text()));
            let options = ParseOptions::new().rule(rule);
            let parsed = parser.parse_with(text, if hooked { options.hook(&mut hook) } else { options });
            let found = parsed
                .as_ref()
                .map(|tree| reference::outline(tree.root()))
                .map_err(|error| error.span().start);
            assert_eq!(found, expected, "{text:?} as {rule} with {memo}: {parsed:?}");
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

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(1000, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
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
    fn when_a_hook_extends_the_grammar(case in prop_oneof![case(false), case(true)]) {
        check(&case, true);
    }
}
