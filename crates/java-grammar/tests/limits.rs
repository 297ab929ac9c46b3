//! Deep, long and hostile input, on a thread of the size that Rust gives by default.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use java_grammar::{JavaParser, Release};
use peg_core::{Coverage, Memo, MemoEntry, MemoKey, MemoStrategy, Parser, Spec, Syntax};

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// Each way to nest, as the text around the innermost part and the place of the whole.
const NESTINGS: [(&str, &str, &str, &str); 20] = [
    ("Object o = $;", "(", "x", ")"),
    ("Object o = $;", "(A) (", "x", ")"),
    ("Object o = $;", "(A<B>) ", "x", ""),
    ("Object o = $;", "- ", "x", ""),
    ("Object o = $;", "f(", "x", ")"),
    ("Object o = $;", "a[", "x", "]"),
    ("Object o = $;", "a = ", "x", ""),
    ("Object o = $;", "a ? ", "x", " : c"),
    ("Object o = $;", "a -> ", "x", ""),
    ("Object o = $;", "new A() { Object o = ", "x", "; }"),
    ("Object o = $;", "switch (a) { default -> ", "x", "; }"),
    ("Object o = $;", "{ ", "x", " }"),
    ("{ $ }", "f(() -> { ", "x++;", " }).y = 1;"),
    ("{ $ }", "new A() { { ", "x++;", " } };"),
    ("{ $ }", "if (a) try { ", "x++;", " } finally { }"),
    ("{ $ }", "switch (a) { case B b when c: ", "x++;", " }"),
    ("$ y;", "A<", "x", ">"),
    ("$ int y;", "@A(b = ", "x", ")"),
    ("$", "@A(1) class B { ", "int x;", " }"),
    ("boolean b = o instanceof $;", "A(", "B x", ")"),
];

fn nested((place, open, inner, close): (&str, &str, &str, &str), depth: usize) -> String {
    format!(
        "class C {{ {} }}",
        place.replace('$', &[open.repeat(depth), inner.into(), close.repeat(depth)].concat())
    )
}

#[test]
fn a_thousand_levels_of_anything_parse() {
    on_small_stack(|| {
        let mut parser = JavaParser::new(Release::NEWEST);
        for nesting in NESTINGS {
            let text = nested(nesting, 1_000);
            let tree = parser.parse(&text).unwrap_or_else(|error| panic!("{nesting:?}: {error}"));
            assert!(tree.root().has(&Spec::text("x")), "{nesting:?}");
            assert!(
                parser
                    .parse(&nested((nesting.0, nesting.1, "#", nesting.3), 1_000))
                    .unwrap_err()
                    .message()
                    .contains('#')
            );
        }
    });
}

#[test]
fn chains_are_not_nesting() {
    on_small_stack(|| {
        let mut parser = JavaParser::new(Release::NEWEST);
        let chains =
            [("x = a", " + a", ";", 100_000), ("a", ".f()", ";", 100_000), ("x = a", ".f().b", ";", 100_000)];
        let more = [
            ("x = f()", ".b", ";", 100_000),
            ("if (a) { }", " else if (a) { }", "", 5_000),
            ("f(a", " < b, a", ");", 100_000),
        ];
        for (start, link, end, count) in chains.into_iter().chain(more) {
            let text = format!("class C {{{{ {start}{}{end} }}}}", link.repeat(count));
            let tree = parser.parse(&text).unwrap_or_else(|error| panic!("{link}: {error}"));
            assert!(tree.root().all(&Spec::rule("identifier")).len() > count);
        }
    });
}

#[test]
fn input_past_a_limit_is_refused() {
    on_small_stack(|| {
        let mut parser = JavaParser::new(Release::NEWEST);
        let message =
            |parser: &mut JavaParser, text: &str| parser.parse(text).unwrap_err().message().to_owned();
        assert_eq!(
            message(&mut parser, &format!("class C {{ int x = {}", "(".repeat(2_000_000))),
            "this is nested too deeply"
        );
        parser.parser_mut().limits_mut().depth = 50;
        assert_eq!(message(&mut parser, &nested(NESTINGS[0], 50)), "this is nested too deeply");
        parser.parser_mut().limits_mut().input_bytes = 9;
        assert_eq!(message(&mut parser, "class C {}"), "the text is longer than 9 bytes");

        let (mut parser, flag) = (JavaParser::new(Release::NEWEST), Arc::new(AtomicBool::new(true)));
        parser.parser_mut().cancel_on(flag.clone());
        assert_eq!(message(&mut parser, "class C {}"), "the parse was cancelled");
        flag.store(false, Ordering::Relaxed);
        assert!(parser.parse("class C {}").is_ok());
    });
}

#[test]
fn without_a_full_memo_a_blow_up_is_an_error() {
    let text = nested(NESTINGS[12], 60);
    let error = JavaParser::with_memo(Release::NEWEST, MemoStrategy::None.memo()).parse(&text).unwrap_err();
    assert_eq!(error.message(), "this takes too much backtracking to parse");
}

/// A memo that also counts how often it is asked.
struct Counting(Box<dyn Memo>, Arc<AtomicUsize>);

impl Memo for Counting {
    fn get(&mut self, key: MemoKey) -> Option<MemoEntry> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.get(key)
    }

    fn insert(&mut self, key: MemoKey, entry: MemoEntry) {
        self.0.insert(key, entry);
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn coverage(&self) -> Coverage {
        self.0.coverage()
    }
}

/// Steps stand in for time: the memo is asked a bounded number of times for each byte, and a budget of steps
/// that is linear in the text is never used up.
#[test]
fn work_is_linear_with_a_full_memo() {
    [MemoStrategy::Auto, MemoStrategy::Nested, MemoStrategy::Flat].into_iter().for_each(work_is_linear);
}

fn work_is_linear(strategy: MemoStrategy) {
    let asked = Arc::new(AtomicUsize::new(0));
    let mut parser =
        JavaParser::with_memo(Release::NEWEST, Box::new(Counting(strategy.memo(), asked.clone())));
    parser.parser_mut().limits_mut().steps_per_byte = 150;
    for nesting in NESTINGS {
        for closed in [nesting.3, ""] {
            let text = nested((nesting.0, nesting.1, nesting.2, closed), 10_000);
            let message =
                parser.parse(&text).err().map(|error| error.message().to_owned()).unwrap_or_default();
            assert!(!message.contains("backtracking"), "{nesting:?}");
            assert!(asked.swap(0, Ordering::Relaxed) < 200 * text.len(), "{nesting:?}");
        }
    }
}

#[test]
fn a_warm_parser_allocates_no_more_for_a_text_with_more_entries() {
    let text =
        |calls: usize| format!("class C {{{{ {} }}}}", "x = f(a, (b)) + g(() -> { h(); });".repeat(calls));
    let (short, long) = (text(2), text(150));
    for strategy in ["none", "nested", "flat", "limited:10", "nested+nesting", "flat+nesting"] {
        let mut parser =
            Parser::with_memo(&Release::NEWEST.grammar(), strategy.parse::<MemoStrategy>().unwrap().memo());
        let mut count =
            |text: &str| allocation_counter::measure(|| drop(parser.parse(text).unwrap())).count_total;
        let counts = [&long, &long, &long, &short, &long].map(|text| count(text));
        // A parse with no memo takes five. A table takes one, and hidden records can make the tree's array grow once.
        assert!(counts[3..].iter().all(|count| (5..=7).contains(count)), "{strategy}: {counts:?}");
    }
}

#[test]
fn errors_and_unclosed_nesting_cost_no_second_pass() {
    let asked = Arc::new(AtomicUsize::new(0));
    let mut parser =
        JavaParser::with_memo(Release::NEWEST, Box::new(Counting(MemoStrategy::Flat.memo(), asked.clone())));
    let mut cost = |text: String| (parser.recover(&text).1.len(), asked.swap(0, Ordering::Relaxed));

    let class = |last: &str| {
        format!("class C {{ {} }}", format!("void f() {{ {} {last} }}", "g((a));".repeat(100)).repeat(50))
    };
    let ((0, clean), (50, broken)) = (cost(class("h();")), cost(class("h(;"))) else {
        panic!("wrong errors")
    };
    assert!(broken < 2 * clean, "{broken} against {clean}");

    let open = |depth: usize| format!("class C {{{{ {}", "f(() -> { ".repeat(depth));
    let ((1, shallow), (1, deep)) = (cost(open(2_000)), cost(open(20_000))) else { panic!("wrong errors") };
    assert!(deep < 12 * shallow, "{deep} against {shallow}");
}
