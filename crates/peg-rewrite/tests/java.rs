//! Searches and rewrites of Java. Each case is a pattern, a replacement, the body of a method, and what that becomes.

use peg_rewrite::java_grammar::{JavaParser, Release};
use peg_rewrite::{Query, Rewrite};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const AROUND: [&str; 2] = ["class A { void f() { ", " } }"];

fn query(pattern: &str) -> Query {
    Query::java(&Release::NEWEST.grammar(), pattern, None)
        .unwrap_or_else(|error| panic!("{pattern}: {error}"))
}

fn found(pattern: &str, file: &str) -> Vec<String> {
    let tree = JavaParser::new(Release::NEWEST).parse(file).unwrap();
    query(pattern).find(&tree).unwrap().iter().map(|hit| hit.text().into()).collect()
}

fn rewritten(parser: &mut JavaParser, rewrite: &Rewrite, body: &str) -> String {
    let file = [AROUND[0], body, AROUND[1]].concat();
    let tree = parser.parse(&file).unwrap();
    match rewrite.apply(parser.parser_mut(), &tree) {
        Ok(text) => text[AROUND[0].len()..text.len() - AROUND[1].len()].into(),
        Err(error) => format!("refused at `{}`", &file[error.span()]),
    }
}

#[track_caller]
fn check(cases: &[[&str; 4]]) {
    let (mut parser, mut faults) = (JavaParser::new(Release::NEWEST), Vec::new());
    for [pattern, replacement, body, expected] in cases {
        let result = rewritten(&mut parser, &Rewrite::new(query(pattern), replacement).unwrap(), body);
        faults.extend(
            (result != *expected).then(|| format!("{pattern} in {body}\n  gave {result}\n  not  {expected}")),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_match_and_its_captures_are_pieces_of_the_language() {
    for (pattern, body, expected) in [
        ("$A == null", "x = p && a.b == /* c */ null; y = \"a == null\";", &["a.b == /* c */ null"][..]),
        ("$A + $B", "x = a + b * c + d;", &["a + b * c + d", "a + b * c"]),
        ("$A == $A", "x = f(a) == f( a ) || f(a) == f(b);", &["f(a) == f( a )"]),
        ("f($$$)", "f(); x = f(f(1), 2).g(); a.f(); new f();", &["f()", "f(f(1), 2)", "f(1)"]),
        (
            "$A.g()",
            "g(); super.g(); this.a.b.g().h(); x = a[0].g();",
            &["super.g()", "this.a.b.g()", "a[0].g()"],
        ),
        ("$A.$B", "x = this.a.b; a.f(); java.util.List l;", &["this.a.b", "this.a"]),
        ("h().$M($$$)", "h().a(); h().a.b();", &["h().a()"]),
        ("$A = $B", "int a = 1; a = 2; a += 3;", &["a = 2"]),
        ("new $T($$$)", "x = new a.B<>(1); y = new C<D>() {}; new E();", &["new a.B<>(1)", "new E()"]),
        ("$A[$I]", "x = new int[1][2]; y = a[0][1];", &["a[0][1]", "a[0]"]),
        ("f($$$A, $B)", "f(); f(1); f(1, 2, 3); f(g(1, 2));", &["f(1)", "f(1, 2, 3)", "f(g(1, 2))"]),
        ("if ($C) $S", "if (a) b(); if (a) {} else {}", &["if (a) b();"]),
        ("{ $$$ return $X; }", "{ if (a) return 1; } { a(); return 2; } b();", &["{ a(); return 2; }"]),
        ("$T $X = $V;", "int a = 1; final int b = 2; List<A> c = d;", &["int a = 1;", "List<A> c = d;"]),
        ("catch ($E $X) {}", "try {} catch (A e) {} catch (B e) { a(); }", &["catch (A e) {}"]),
        ("$A -> $B", "f(a -> b, (a, b) -> {});", &["a -> b", "(a, b) -> {}"]),
        ("$T $X = $V;", "var a = 1; int[] b = {};", &["var a = 1;", "int[] b = {};"]),
        ("$A $OP 0", "x = a + 0; y = a + 1;", &["a + 0"]),
        (
            "switch ($A) { $$$ }",
            "switch (a) {} x = switch (b) { default -> 1; };",
            &["switch (a) {}", "switch (b) { default -> 1; }"],
        ),
        ("g(\"$A\", \\$B, a$C)", "g(\"$A\", $B, a$C); g(\"x\", $B, a$C);", &["g(\"$A\", $B, a$C)"]),
    ] {
        assert_eq!(found(pattern, &[AROUND[0], body, AROUND[1]].concat()), expected, "{pattern}");
    }
}

#[test]
fn declarations_are_found_wherever_they_stand() {
    let file = "import a.b.C; @Old public class A { public int f(int a, int... b) { return 1; } \
        interface I { int g(); default int h() { return 2; } } }";
    assert_eq!(found("import $P.C;", file), ["import a.b.C;"]);
    assert_eq!(found("@Old", file), ["@Old"]);
    assert_eq!(
        found("int $F($$$) { $$$ }", file),
        ["int f(int a, int... b) { return 1; }", "int h() { return 2; }"]
    );
    assert_eq!(found("$$$ int $F();", file), ["int g();"]);
    assert_eq!(found("class $C { $$$ }", file).len(), 1);
    assert_eq!(found("a", file).len(), 2);
}

#[test]
fn brackets_go_exactly_where_the_code_would_regroup() {
    check(&[
        ["twice($A)", "$A * 2", "x = twice(a + b) * 3 + twice(a);", "x = (a + b) * 2 * 3 + a * 2;"],
        ["inc($A)", "$A + 1", "x = c * inc(a * b);", "x = c * (a * b + 1);"],
        [
            "add($A, $B)",
            "$A + $B",
            "x = add(s, t).length(); f(add(a, b));",
            "x = (s + t).length(); f(a + b);",
        ],
        ["sub($A, $B)", "$A - $B", "x = sub(sub(a, b), sub(c, d));", "x = a - b - (c - d);"],
        ["id($A)", "$A", "x = id(id(a + b)) * id(id(c));", "x = (a + b) * c;"],
        [
            "neg($A)",
            "-$A",
            "x = (int) neg(a) + (Long) neg(b); y = a-neg(-b);",
            "x = (int) -a + (Long) (-b); y = a- - -b;",
        ],
        ["first($A)", "$A[0]", "x = first(new int[3]); first(a).go();", "x = (new int[3])[0]; a[0].go();"],
        [
            "run($A)",
            "$A.run()",
            "run(a ? b : c); run((R) r); run(a.b());",
            "(a ? b : c).run(); ((R) r).run(); a.b().run();",
        ],
        [
            "is($A, $T.class)",
            "$A instanceof $T",
            "x = !is(a = b, c.D.class);",
            "x = !((a = b) instanceof c.D);",
        ],
        ["($A)", "$A", "return(a);", "return a;"],
        [
            "log($A);",
            "if (on) print($A);",
            "if (a) while (b) log(1); else log(2);",
            "if (a) while (b) { if (on) print(1); } else if (on) print(2);",
        ],
        ["both();", "a(); b();", "both(); if (c) both();", "a(); b(); if (c) { a(); b(); }"],
        ["debug($$$);", "", "debug(1); if (c) debug(2); b();", " if (c) {} b();"],
        ["{ lock(); $$$S }", "if (c) $$$S", "{ lock(); a(); b(); } z();", "if (c) { a(); b(); } z();"],
    ]);
}

#[test]
fn lists_comments_and_lines_are_kept() {
    check(&[
        [
            "f($$$A)",
            "g(0, $$$A)",
            "f(); f(1, /* two */ f(2)); // end\n",
            "g(0); g(0, 1, /* two */ g(0, 2)); // end\n",
        ],
        ["f($$$A)", "g($$$A, 9)", "f(/* none */); f(1);", "g(/* none */9); g(1, 9);"],
        ["f($A, $B)", "g($B, $A)", "f(a /* x */, // y\n b);", "g(// y\n b, a /* x */);"],
        ["$A.size() == 0", "$A.isEmpty()", "x = a.size() // why\n == 0;", "x = // why\n a.isEmpty();"],
        ["a();", "b();\nc();", "\r\n\ta();\r\n", "\r\n\tb();\r\n\tc();\r\n"],
        ["f($A)", "g(\"$A\", $A)", "f(a + b);", "g(\"a + b\", a + b);"],
    ]);
}

#[test]
fn what_would_not_parse_or_would_change_other_code_is_refused() {
    check(&[
        ["add($A, $B)", "$A + $B", "x = add(1, 2); add(a, b);", "refused at `add(a, b)`"],
        ["f($A)", "g(\"$A\")", "f(\"a\" + b + \"c\");", "refused at `f(\"a\" + b + \"c\")`"],
        ["a();", "b(); // done", "a(); c();\n", "refused at `a();`"],
        ["f($A)", "g($A", "f(1);", "refused at `f(1)`"],
        ["f($A, $B)", "$A", "x = f(1, () -> { f(2, 3); });", "x = 1;"],
    ]);
}

#[test]
fn a_faulty_pattern_is_refused_at_its_place() {
    let grammar = Release::NEWEST.grammar();
    for (pattern, rule, start) in [
        ("foo($A,", None, "1:8: the pattern does not parse: expected an expression"),
        ("  ", None, "1:3: the pattern has no code to look for"),
        ("$$$A", None, "1:1: the pattern has no code to look for"),
        ("f($A, $$$A)", None, "1:7: the pattern has both `$A` and `$$$A`"),
        ("a", Some("expresion"), "1:1: `expresion` is not a rule; did you mean `expression`?"),
    ] {
        let error = Query::java(&grammar, pattern, rule).unwrap_err().to_string();
        assert!(error.starts_with(start), "{pattern}: {error}");
    }
}

#[test]
fn large_code_is_handled_or_refused_and_never_hangs() {
    let chain = format!("class A {{ int x = 1{}; }}", " + 1".repeat(50_000));
    assert_eq!(
        query("$A + 1").find(&JavaParser::new(Release::NEWEST).parse(&chain).unwrap()).unwrap().len(),
        50_000
    );

    let row = format!("x = new int[] {{{}}};", "f(1), ".repeat(20_000));
    check(&[["f($A)", "$A + 2", &row, &row.replace("f(1)", "1 + 2")]]);

    let wide = format!("class A {{ int x = f({}2); }}", "1, ".repeat(3_000));
    let tree = JavaParser::new(Release::NEWEST).parse(&wide).unwrap();
    assert!(query("f($$$, $$$, $$$, $$$, 1)").find(&tree).unwrap_err().message().contains("too many ways"));
}

/// A tree of calls, and the same with operators and the fewest brackets, with its precedence.
fn expression() -> impl Strategy<Value = (String, String, u8)> {
    let leaf = "[a-c]".prop_map(|name| (name.clone(), name, 9));
    leaf.prop_recursive(4, 16, 2, |inner| {
        (inner.clone(), inner, 0..4usize).prop_map(|(left, right, operator)| {
            let (sign, level) = [("-", 2), ("*", 3), ("+", 2), ("==", 1)][operator];
            let bracketed =
                |text: &str, is_loose: bool| if is_loose { format!("({text})") } else { text.to_owned() };
            let plain = format!(
                "{} {sign} {}",
                bracketed(&left.1, left.2 < level),
                bracketed(&right.1, right.2 <= level)
            );
            (format!("op{operator}({}, {})", left.0, right.0), plain, level)
        })
    })
}

#[test]
fn random_calls_become_operators_with_the_fewest_brackets() {
    let signs = ["-", "*", "+", "=="].into_iter().enumerate();
    let rewrites: Vec<Rewrite> = signs
        .map(|(index, sign)| {
            Rewrite::new(query(&format!("op{index}($A, $B)")), &format!("$A {sign} $B")).unwrap()
        })
        .collect();
    let parser = std::cell::RefCell::new(JavaParser::new(Release::NEWEST));
    let config =
        Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    proptest!(config, |((calls, plain, _) in expression())| {
        let result = rewrites.iter().fold(format!("x = {calls};"), |body, it| rewritten(&mut parser.borrow_mut(), it, &body));
        prop_assert_eq!(result, format!("x = {plain};"));
    });
}
