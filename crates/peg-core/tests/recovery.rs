//! Going on past errors, and watching a parse.

use peg_core::{Grammar, MemoStrategy, Node, ParseOptions, Parser, Profile, Spec, Syntax};

const BLOCKS: &str = r#"
    all ::= item*
    @recover(";" | group, !"}" _) item ::= name "=" $ number ";" | name block
    block ::= "{" item* "}"
    group ::= "{" (group | !"}" _)* "}"?
    @token name ::= [a-z]+
    @token number ::= [0-9]+
    @spacing space ::= [ \n]"#;

fn recovered(parser: &mut Parser, text: &str) -> (Vec<String>, Vec<String>) {
    let (tree, errors) = parser.recover(text, ParseOptions::new());
    let skipped = tree.root().all(&Spec::new(|node: &Node<'_>| node.is_error()));
    assert_eq!(tree.text(), text);
    (
        errors.iter().map(|it| it.line_column().to_string()).collect(),
        skipped.iter().map(|it| it.text().trim().into()).collect(),
    )
}

#[test]
fn each_mistake_is_one_error_and_the_innermost_rule_is_skipped() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        ("a=1; b{c=2;}", &[], &[]),
        ("a=; b=2; c 3; d=4;", &["1:3", "1:12"], &["a=;", "c 3;"]),
        ("a{b{c=x;} d=1} e=2;", &["1:7", "1:14"], &["c=x;", "d=1"]),
        ("a=1\nb=\nc=3;", &["2:1", "3:1"], &["a=1", "b="]),
        ("a=1\n= 2; b=;", &["2:1", "2:8"], &["a=1", "= 2;", "b=;"]),
        ("a b{c=1;} d=;", &["1:3", "1:13"], &["a b{c=1;}", "d=;"]),
        ("a=1; b{c=;", &["1:10", "1:11"], &["b{c=;"]),
        ("a=1; }", &["1:6"], &["a=1; }"]),
    ];
    for grammar in [BLOCKS.to_owned(), BLOCKS.replace(" $", "")] {
        let mut parser = Parser::new(&Grammar::new(&grammar).unwrap());
        for (text, places, skipped) in cases {
            let found = recovered(&mut parser, text);
            assert!(found.0 == *places && found.1 == *skipped, "{text:?} gives {found:?}");
        }
    }
}

#[test]
fn recovery_stops_at_its_limits() {
    let mut parser = Parser::new(&Grammar::new(BLOCKS).unwrap());
    assert_eq!(recovered(&mut parser, &"a=;".repeat(10_000)).0.len(), 100);
    assert_eq!(recovered(&mut parser, &"a{".repeat(50_000)).0.len(), 1);
    parser.limits_mut().input_bytes = 2;
    assert_eq!(recovered(&mut parser, "a=1;"), (vec!["1:1".into()], vec!["a=1;".into()]));
}

#[test]
fn a_hook_is_asked_once_however_often_the_text_is_parsed() {
    let grammar =
        Grammar::new(r#"all ::= item*  @recover(";") item ::= define ";"  @hook define ::= "+" [a-z]"#)
            .unwrap();
    let mut asked = 0;
    let mut hook = |grammar: &Grammar, node: Node<'_>, _| {
        asked += 1;
        grammar.extend(&format!("item |= \"{};\"", &node.text()[1..])).ok()
    };
    let (_, errors) = Parser::new(&grammar).recover("+a;b;a;+b;b;c;", ParseOptions::new().hook(&mut hook));
    assert_eq!((errors.iter().map(|it| it.span().start).collect::<Vec<_>>(), asked), (vec![3, 12], 2));
}

#[test]
fn a_profile_counts_what_a_packrat_parser_does() {
    let grammar = Grammar::new(
        r#"s ::= call | other | word "?"  call ::= word "(" ")"  other ::= "1"  word ::= [a-z]+"#,
    )
    .unwrap();
    let counts = |memo: MemoStrategy| {
        let mut profile = Profile::default();
        Parser::with_memo(&grammar, memo.memo())
            .observe("abc?", ParseOptions::new(), &mut |it| profile.add(&it))
            .unwrap();
        let row = |(rule, it): (&str, peg_core::RuleProfile)| {
            format!("{rule} {} {} {} {}", it.calls, it.failures, it.backtracked, it.memo_hits)
        };
        profile.rules().into_iter().map(row).collect::<Vec<_>>()
    };
    assert_eq!(counts(MemoStrategy::Auto), ["call 1 1 3 0", "word 2 0 0 1", "other 1 1 0 0", "s 1 0 0 0"]);
    assert_eq!(counts(MemoStrategy::None)[1], "word 2 0 0 0");
}
