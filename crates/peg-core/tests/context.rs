//! What real languages need beyond a plain PEG: a stack, back-references, predicates, caseless classes and regular
//! expressions. `tests/agreement` checks the first three under backtracking and every memo.

use peg_core::{Captures, Grammar, GrammarErrorKind, ParseErrorKind, ParseOptions, Parser};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

fn check(grammar: &str, accepted: &[&str], refused: &[(&str, &str)]) {
    let grammar = Grammar::new(grammar).unwrap();
    assert_eq!(Grammar::new(&grammar.to_string()).unwrap(), grammar);
    let mut parser = Parser::new(&grammar);
    for &text in accepted {
        assert_eq!(parser.parse(text).err(), None, "{text}");
    }
    for &(text, error) in refused {
        assert_eq!(parser.parse(text).unwrap_err().to_string(), error, "{text}");
    }
}

#[test]
fn a_closing_tag_repeats_its_own_opening_tag() {
    let grammar = r#"
        element ::= "<" tag:name ">" element* "</" @same(tag) ">"
        @token name ::= [a-z]+
        @spacing space ::= " "
    "#;
    let refused = [("<a><b></a></b>", "1:9: expected the same text as `tag`, found `a`")];
    check(grammar, &["<a></a>", "< a ><bc></ bc ><a></a></a>"], &refused);
}

#[test]
fn a_long_bracket_ends_at_its_own_level() {
    let grammar = r#"string <- '[' @push('='*) '[' (!(']' @peek ']') .)* ']' @pop ']'"#;
    let refused = [("[=[a]]", "1:7: expected any character or `]`, found the end of the text")];
    check(grammar, &["[[a]]", "[==[ ]] ]=] ]==]"], &refused);
}

#[test]
fn the_memo_keeps_nested_pushes_from_taking_exponential_time() {
    let grammar =
        Grammar::new(r#"s ::= @push("(") s @drop ")" "a" | @push("(") s @drop ")" "b" | "x""#).unwrap();
    let mut parser = Parser::with_memo(&grammar, "auto".parse::<peg_core::MemoStrategy>().unwrap().memo());
    let text = format!("{}x{}", "(".repeat(200), ")b".repeat(200));
    assert!(parser.parse(&text).is_ok());
    assert_eq!(parser.parse(&text[..500]).unwrap_err().kind(), ParseErrorKind::Syntax);
}

#[test]
fn a_predicate_keeps_state_and_is_asked_once_about_each_place() {
    let grammar = r#"
        file ::= (typedef | declaration | product)*
        typedef ::= "typedef" name:name ";" @test(declare)
        declaration ::= type:name @test(isType) "*" name ";"
        product ::= name "*" name ";"
        @token name ::= [a-z]+
        @spacing space ::= " "
    "#;
    let mut parser = Parser::new(&Grammar::new(grammar).unwrap());
    for (text, expected) in [("t * a; typedef t ; t * a;", Some(3)), ("t * a; typedef t; t * a; ?", None)] {
        let (mut types, mut asked) = (Vec::new(), Vec::new());
        let mut predicates = |name: &str, captures: &Captures<'_>| {
            asked.push(captures.offset());
            types.extend(captures.get("name").map(String::from));
            name == "declare" || types.iter().any(|it| Some(&**it) == captures.get("type"))
        };
        let tree = parser.parse_with(text, ParseOptions::new().predicates(&mut predicates)).ok();
        let names = tree.as_ref().map(|tree| tree.root().children().map(|it| it.name()).collect::<Vec<_>>());
        assert_eq!(names, expected.map(|_| vec!["product", "typedef", "declaration"]));
        assert_eq!((types, asked.len()), (vec!["t".to_owned()], 3));
    }
    let error = parser.parse("t * a;").unwrap_err();
    assert_eq!(
        error.to_string(),
        "1:3: the grammar has `@test(isType)`, which only a program that supplies predicates can answer"
    );
}

#[test]
fn a_back_reference_needs_its_capture() {
    let error = Grammar::new(r#"a ::= x:"a" | @same(x)"#).unwrap_err();
    assert_eq!(error.to_string(), "1:15: `@same(x)` needs a capture `x:` in the same alternative");
}

#[test]
fn a_class_is_caseless_unless_there_is_a_rule_i() {
    check(
        r#"a ::= [a-cé]i+ ^[x]i"#,
        &["aBÉy"],
        &[("aX", "1:2: expected a character other than [Xx], found `X`")],
    );
    check("a <- [^a]i", &["b"], &[("A", "1:1: expected a character other than [Aa], found `A`")]);
    check(r#"a ::= [a-c]i+  i ::= "!""#, &["a!!"], &[("A", "1:1: expected one of [a-c], found `A`")]);
    check(r#"a ::= b<"!">  b<i> ::= [a-c]i"#, &["a!"], &[]);
    let extended = Grammar::new(r#"a ::= i  i ::= "!""#).unwrap().extend("a |= [a-c]i").unwrap();
    assert!(Parser::new(&extended).parse("a!").is_ok());
    assert_eq!(*Grammar::new("a ::= [a-c] i").unwrap_err().kind(), GrammarErrorKind::UnknownRule("i".into()));
}

#[test]
fn a_regular_expression_is_a_terminal() {
    let refused = [("x = 1", "1:5: expected a match of `~\\d*\\~?\\d\\d~`, found `1`")];
    check(r#"a ::= ~(?i)[a-z]\w*~ "=" ~\d*\~?\d\d~  @spacing s ::= " ""#, &["Ab1 = 123", "a=1~22"], &refused);
    for (pattern, why) in [
        ("~a(~", "unclosed group"),
        (r"~a\b~", "it has an anchor or a word boundary; write `!` or `&` beside it"),
        ("~(a*)*a~", "it repeats something that can match nothing"),
        ("~((a|ab){99}){99}b~", "it is too large"),
    ] {
        let error = Grammar::new(&format!("a <- {pattern}")).unwrap_err();
        assert_eq!(error.to_string(), format!("1:6: this regular expression cannot be used: {why}"));
    }
}

fn pattern() -> impl Strategy<Value = String> {
    select(vec!["a", "b", "ab", "[ab]", "c", ".", ""]).prop_map(String::from).prop_recursive(
        4,
        12,
        3,
        |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
                prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join("|"))),
                (inner, select(vec!["?", "*", "+", "??", "*?", "+?", "{2}", "{1,3}", "{0,2}?"]))
                    .prop_map(|(body, it)| format!("({body}){it}")),
            ]
        },
    )
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_regular_expression_matches_what_the_regex_crate_does(pattern in pattern(), texts in prop::collection::vec("[aabbc]{0,8}", 20)) {
        let mut parser = match Grammar::new(&format!("a <- ~{pattern}~")) {
            Ok(grammar) => Parser::new(&grammar),
            Err(error) => {
                prop_assert!(error.message().ends_with("can match nothing"), "{error}");
                return Ok(());
            }
        };
        let regex = regex::Regex::new(&format!("^(?:{pattern})")).unwrap();
        for text in &texts {
            let end = parser.parse_with(text, ParseOptions::new().prefix()).ok().map(|tree| tree.root().span().end);
            prop_assert_eq!(end, regex.find(text).map(|it| it.end()), "{}", text);
        }
    }
}
