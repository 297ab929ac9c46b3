//! Which calls the coverages bring to the memo.

use std::collections::BTreeSet;
use std::sync::mpsc::{Sender, channel};

use peg_core::{Coverage, Grammar, Memo, MemoEntry, MemoKey, MemoStrategy, Parser};

/// Remembers nothing, and tells what it is asked.
struct Telling(Sender<MemoKey>, Coverage);

impl Memo for Telling {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.0.send(key).ok().and(None)
    }

    fn insert(&mut self, _: MemoKey, _: MemoEntry) {}

    fn clear(&mut self) {}

    fn coverage(&self) -> Coverage {
        self.1
    }
}

/// Each question, as its rule and its position.
fn asked(grammar: &Grammar, coverage: Coverage, text: &str) -> String {
    let (sender, receiver) = channel();
    Parser::with_memo(grammar, Box::new(Telling(sender, coverage))).parse(text).unwrap();
    let name =
        |key: MemoKey| format!("{}{}", grammar.rule_names().nth(key.rule() / 2).unwrap(), key.position());
    Vec::from_iter(receiver.iter().map(name).collect::<BTreeSet<_>>()).join(" ")
}

const SUMS: &str = r#"
    all ::= name "=" all | sum
    sum ::= sum "+" atom | atom
    atom ::= name | group | minus
    group ::= "(" all ")"
    minus ::= "-" atom
    @token name ::= [a-z]"#;

#[test]
fn each_cycle_is_cut_at_its_rarest_call() {
    let grammar = Grammar::new(SUMS).unwrap();
    assert_eq!(asked(&grammar, Coverage::Sparse, "a+b"), "");
    assert_eq!(asked(&grammar, Coverage::Sparse, "a=(b)+-c"), "all2 group2 minus6");
    let extended = grammar.extend(r#"atom |= list  list ::= "[" sum "]""#).unwrap();
    assert_eq!(asked(&extended, Coverage::Sparse, "a+[b]"), "list2");
}

#[test]
fn an_attribute_adds_or_removes_a_rule() {
    let with = |from: &str, to: &str| Grammar::new(&SUMS.replace(from, to)).unwrap();
    assert_eq!(asked(&with("atom ::=", "@memo atom ::="), Coverage::Sparse, "a+-b"), "atom0 atom2 atom3");
    assert_eq!(asked(&with("group ::=", "@nomemo group ::="), Coverage::Sparse, "(b)"), "all1");
    assert_eq!(asked(&with("sum ::=", "@nomemo sum ::="), Coverage::Nesting, "a"), "all0 atom0");
}

#[test]
fn more_is_memoised_where_the_few_calls_do_not_help() {
    let level = |n: usize| format!("e{n} ::= e{0} \"!\" \"+\" | e{0} \"!\" \"-\" | e{0}\n", n + 1);
    let grammar =
        Grammar::new(&((0..30).map(level).collect::<String>() + r#"e30 ::= "(" e0 ")" | "x""#)).unwrap();
    assert!(
        Parser::with_memo(&grammar, MemoStrategy::None.memo())
            .parse("(x)!")
            .is_err_and(|it| it.message().contains("backtracking"))
    );
    let error = Parser::with_memo(&grammar, MemoStrategy::Flat.memo()).parse("(x)!").unwrap_err();
    assert_eq!(error.message(), "expected `+` or `-`, found the end of the text");
}

#[test]
fn a_strategy_with_a_coverage_reads_back() {
    for text in ["flat+nesting", "nested+on-demand", "limited:3+everything", "flat", "auto", "none"] {
        assert_eq!(text.parse::<MemoStrategy>().unwrap().to_string(), text);
    }
    assert_eq!("flat+sparse".parse(), Ok(MemoStrategy::Flat));
    assert!(
        ["auto+nesting", "flat+", "+nesting", "flat+all"]
            .iter()
            .all(|text| text.parse::<MemoStrategy>().is_err())
    );
}
