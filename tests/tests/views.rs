//! The generated code compiles, and its types say what is in the tree.

use peg_core::{ParseOptions, Parser, View};

mod awkward {
    include!(concat!(env!("OUT_DIR"), "/awkward.rs"));
}

use awkward::{Digit, Expr, ExprEvaluator, Sum, Visitor};

struct Arithmetic;

impl<'t> ExprEvaluator<'t> for Arithmetic {
    type Output = i32;

    fn sum(&mut self, sum: Sum<'t>) -> i32 {
        self.evaluate_expr(sum.left()) + [1, -1][sum.alternative()] * self.evaluate_expr(sum.right())
    }

    fn digit(&mut self, digit: Digit<'t>) -> i32 {
        digit.text().parse().unwrap()
    }
}

#[test]
fn accessors_have_the_types_that_the_grammar_implies() {
    assert_eq!(size_of::<Sum<'_>>(), size_of::<peg_core::Node<'_>>());
    let tree = Parser::new(&awkward::grammar()).parse("ttxsac,v[tt]+gmk;x((7-2+1))").unwrap();
    let root = awkward::Self_::cast(tree.root()).unwrap();
    let _: (Option<awkward::Option<'_>>, awkward::Some<'_>, awkward::Visitor_<'_>) =
        (root.option(), root.node_(), root.visitor());
    assert_eq!((root.types().count(), root.texts().count(), root.list_type().types().count()), (2, 2, 2));
    assert_eq!(
        (root.x().map(View::text), root.y().map(View::text), root.loose()),
        (Some("a"), Some("c"), None)
    );
    let sum: Expr<'_> = root.expr();
    assert_eq!((Arithmetic.evaluate_expr(sum), root.stmt().is_some()), (6, true));
}

#[test]
fn views_work_on_recovered_and_edited_trees() {
    let mut parser = Parser::new(&awkward::grammar());
    let (tree, errors) = parser.recover("xsv[]+gmk?;tt1+2", ParseOptions::new());
    let root = awkward::Self_::cast(tree.root()).unwrap();
    assert_eq!((errors.len(), root.stmt(), root.loose().map(View::text)), (1, None, Some("tt")));

    let (Expr::Sum(sum), other) = (root.expr(), parser.parse_rule("sum", "9-4").unwrap()) else { panic!() };
    let edited = tree.edit().replace(sum.left(), other.root()).finish();
    assert_eq!(Arithmetic.evaluate_expr(awkward::Self_::cast(edited.root()).unwrap().expr()), 7);
}

#[test]
fn a_visitor_goes_as_deep_as_the_tree() {
    #[derive(Default)]
    struct Counter(usize, usize);
    impl<'t> Visitor<'t> for Counter {
        fn enter_digit(&mut self, _: Digit<'t>) -> bool {
            self.0 += 1;
            true
        }

        fn leave_sum(&mut self, _: Sum<'t>) {
            self.1 += 1;
        }
    }
    let text = "1".to_owned() + &"+1".repeat(50_000);
    let mut counter = Counter::default();
    let tree = Parser::new(&awkward::grammar()).parse_rule("sum", &text).unwrap();
    counter.walk(tree.root());
    assert_eq!((counter.0, counter.1), (50_001, 50_000));
}

/// A walk learns which hooks a visitor leaves alone. That must hold neither for another type, nor for a visitor that
/// calls another's default hook from its own.
#[test]
fn a_visitor_is_told_of_all_that_it_overrides_whatever_others_do() {
    struct Idle;
    impl Visitor<'_> for Idle {}

    let text = "1".to_owned() + &"+2-3".repeat(2000);
    let tree = Parser::new(&awkward::grammar()).parse_rule("sum", &text).unwrap();
    for _ in 0..2 {
        Idle.walk(tree.root());
        {
            struct Local;
            impl Visitor<'_> for Local {}
            Local.walk(tree.root());
        }
        {
            struct Local(Idle, usize);
            impl<'t> Visitor<'t> for Local {
                fn enter_digit(&mut self, digit: Digit<'t>) -> bool {
                    self.1 += 1;
                    self.leave_digit(digit);
                    self.0.enter_digit(digit)
                }
            }
            let mut counter = Local(Idle, 0);
            counter.walk(tree.root());
            assert_eq!(counter.1, 4001);
        }
    }
}

#[test]
fn a_visitor_of_java_is_told_in_order_also_of_what_is_inside_tokens() {
    use java_grammar::views::{self, Arguments, Escape, Expression, SingleLineComment};

    struct Log(Vec<String>);
    impl<'t> views::Visitor<'t> for Log {
        fn enter_expression(&mut self, view: Expression<'t>) -> bool {
            self.0.push(format!("<{}", view.node().trimmed_text()));
            !view.text().starts_with("skip")
        }

        fn leave_expression(&mut self, _: Expression<'t>) {
            self.0.push(">".into());
        }

        fn leave_arguments(&mut self, _: Arguments<'t>) {
            self.0.push("arguments".into());
        }

        fn enter_escape(&mut self, view: Escape<'t>) -> bool {
            self.0.push(view.text().into());
            true
        }

        fn leave_single_line_comment(&mut self, view: SingleLineComment<'t>) {
            self.0.push(view.text().trim_end().into());
        }
    }
    let text = format!("class A {{{{ {} }}}}", "f(\"\\n\", skip(1)); // c\n".repeat(300));
    let tree = java_grammar::JavaParser::new(java_grammar::Release::NEWEST).parse(&text).unwrap();
    for _ in 0..2 {
        let mut log = Log(Vec::new());
        views::Visitor::walk(&mut log, tree.root());
        assert_eq!(log.0, ["<\"\\n\"", "\\n", ">", "<skip(1)", ">", "arguments", "// c"].repeat(300));
    }
}
