//! Whole studies. Nothing here depends on how long a parse takes.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use peg_study::peg_core::{Grammar, Limits, Memo, MemoEntry, MemoKey, MemoStrategy};
use peg_study::{Outcome, Report, Study, StudyErrorKind, Verdict};

/// Without a memo, each level of brackets doubles the work.
fn study<'a>() -> Study<'a> {
    Study::new(&Grammar::new(r#"item ::= "(" item ")" "!" | [(\[] item ")" "?" | "x""#).unwrap()).rounds(2)
}

fn nested(depth: usize) -> String {
    "(".repeat(depth) + "x" + &")?".repeat(depth)
}

fn outcome<'r>(report: &'r Report, name: &str) -> &'r Outcome {
    report.outcomes().iter().find(|it| it.name() == name).unwrap()
}

/// A table that keeps its own count of questions.
struct Table(HashMap<MemoKey, MemoEntry>, Arc<AtomicUsize>);

impl Memo for Table {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.get(&key).copied()
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        self.0.insert(key, entry);
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

#[test]
fn the_counts_are_those_of_one_pass() {
    let asked = Arc::new(AtomicUsize::new(0));
    let study = study().text("a", nested(6)).strategy(MemoStrategy::None);
    let report = study.memo("mine", || Table(HashMap::new(), asked.clone())).run().unwrap();
    let (none, mine) = (outcome(&report, "none"), outcome(&report, "mine"));
    assert_eq!((none.questions(), none.hits(), none.entries()), (0, 0, 0));
    assert!(mine.hits() > 0 && mine.questions() == mine.hits() + mine.entries(), "{mine:?}");
    // The counting, the warm-up and two rounds.
    assert_eq!(asked.load(Ordering::Relaxed) as u64, 4 * mine.questions());
    assert_eq!(none.ratio().unwrap().median(), 1.0);
    assert_eq!(report.outcomes()[0].verdict(), Verdict::TooFewRounds);
}

#[test]
fn a_text_with_a_syntax_error_is_neither_counted_nor_timed() {
    let good = || study().strategy(MemoStrategy::Flat).text("good", nested(3));
    let (alone, report) = (good().run().unwrap(), good().text("bad", "(((x").run().unwrap());
    assert_eq!(report.syntax_errors().map(|(name, _)| name).collect::<Vec<_>>(), ["bad"]);
    assert_eq!(report.outcomes()[0].questions(), alone.outcomes()[0].questions());
    assert!(report.to_string().starts_with("1 file, 10 bytes, 2 rounds\n"), "{report}");
}

#[test]
fn a_strategy_that_gives_up_is_dropped_early_and_progress_still_ends() {
    let mut calls = Vec::new();
    let study = (0..50).fold(study(), |study, n| study.text(n.to_string(), nested(60)));
    let study = study.strategy(MemoStrategy::None).strategy(MemoStrategy::Flat);
    let report = study.on_progress(|done, total| calls.push((done, total))).run().unwrap();
    let [flat, none] = report.outcomes() else { panic!("{report}") };
    assert_eq!((none.verdict(), none.speed(), none.gave_up().len()), (Verdict::NotComparable, None, 5));
    assert_eq!((flat.verdict(), flat.ratio().unwrap().median()), (Verdict::Last, 1.0));
    assert!(calls.is_sorted_by_key(|(done, _)| done) && calls.iter().all(|(done, total)| done <= total));
    assert_eq!(calls.last(), Some(&(250, 250)));
}

#[test]
fn there_is_a_report_even_if_every_strategy_gives_up() {
    let mut limits = Limits::default();
    limits.input_bytes = 1;
    let report = study().limits(limits).text("long", nested(1)).strategy(MemoStrategy::Auto).run().unwrap();
    for text in [report.to_string(), report.to_json(), report.to_csv(), report.to_svg()] {
        assert!(text.contains("comparable") && !text.contains("NaN"), "{text}");
    }
}

#[test]
fn a_study_that_cannot_run_says_why() {
    let flat = || study().strategy(MemoStrategy::Flat);
    let cases = [
        (study().text("a", "x"), StudyErrorKind::Empty),
        (flat(), StudyErrorKind::Empty),
        (flat().text("a", ""), StudyErrorKind::Empty),
        (flat().text("a", "x").rounds(0), StudyErrorKind::Empty),
        (flat().text("a", "x").rule("itme"), StudyErrorKind::UnknownRule),
        (flat().text("a", "y"), StudyErrorKind::Syntax),
    ];
    for (study, kind) in cases {
        assert_eq!(study.run().unwrap_err().kind(), kind);
    }
}

/// Answers every question with the first entry that it was ever given.
struct Stale(Option<MemoEntry>);

impl Memo for Stale {
    fn get(&mut self, _: MemoKey) -> Option<MemoEntry> {
        self.0
    }

    fn insert(&mut self, _: MemoKey, entry: MemoEntry) {
        self.0.get_or_insert(entry);
    }

    fn clear(&mut self) {}
}

#[test]
fn a_memo_that_changes_what_parses_is_not_ranked() {
    let study = study().text("bad", "(((").text("good", nested(3)).strategy(MemoStrategy::Flat);
    let error = study.memo("stale", || Stale(None)).run().unwrap_err();
    assert_eq!(error.to_string(), "`flat` accepts good, but `stale` does not");
}
