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
