//! What the notation means, and which grammars are refused.

use peg_core::{CharClass, Expr, Fixity, Grammar, GrammarErrorKind, Node, ParseOptions, Parser, Rule};

/// Brackets around each node that has more than one part.
fn grouped(node: Node<'_>) -> String {
    let (mut text, mut at, mut parts) = (String::new(), node.span().start, 0);
    let piece = |from: usize, to: usize| &node.text()[from - node.span().start..to - node.span().start];
    for child in node.children() {
        text += piece(at, child.span().start);
        text += &grouped(child);
        at = child.span().end;
        parts += 1;
    }
    text += piece(at, node.span().end);
    let wraps = parts == 0 || node.children().any(|child| child.span() == node.span());
    if wraps { text } else { format!("({text})") }
}

fn parse(grammar: &Grammar, text: &str) -> String {
    Parser::new(grammar).parse(text).map_or_else(|error| error.to_string(), |tree| grouped(tree.root()))
}

#[test]
fn each_form_of_the_notation_matches_what_it_should() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        (r#""a\n\u0041\u{1F600}\uD83D\uDE00\101\"" """#, &["a\nA😀😀A\""], &["a"]),
        ("_ _", &["é😀"], &["é", "abc"]),
        ("[abc] [x-z0-9]", &["ay", "c7"], &["dy", "a-"]),
        ("^[abc] ^[x-z]", &["dé"], &["aa", "dy", "d"]),
        (r"[+-*/] [*-+] [a-] [\]\-\\] [^]", &["-+-]^", "/*a\\^"], &[",+a]^"]),
        (r"[\p{Lu}_] [\P{L}] [\p{Greek}]", &["É1λ", "_ Ω"], &["é1λ", "Éaλ", "É1l"]),
        (r#""a"? "b"* "c"+"#, &["c", "abbcc"], &["ab", "aac"]),
        (r#"&"a" !"ab" _ _"#, &["ac"], &["ab", "ba"]),
        (r#"_ *+ "*/""#, &["*/", "a**/"], &["*/*/", "a"]),
        (r#"_ ++ ";""#, &["a;"], &[";", "a;;"]),
        (r#"[a-z] +/ "," ";""#, &["a;", "a,b;"], &[";", "a,;"]),
        (r#"("a" | "ab") "c"- // ordered"#, &["ac"], &["abc"]),
        ("[a]+/* a loop */ [b]+// and a comment", &["aab"], &["a"]),
    ];
    for (body, matched, refused) in cases {
        let mut parser = Parser::new(&Grammar::new(&format!("start ::= {body}")).unwrap());
        matched.iter().for_each(|text| assert!(parser.parse(*text).is_ok(), "{body} refuses {text:?}"));
        refused.iter().for_each(|text| assert!(parser.parse(*text).is_err(), "{body} matches {text:?}"));
    }
}

#[test]
fn faults_are_reported_at_their_place() {
    let cases = [
        ("a ::= b\nb ::= numbr\nnumber ::= [0-9]", "2:7: `numbr` is not a rule; did you mean `number`?"),
        (
            "a ::= \"x\" b*\nb ::= \"y\"?",
            "1:11: a loop in `a` repeats something that can match nothing, so it would never end",
        ),
        ("a ::= _\r\na ::= _", "2:1: rule `a` is already defined; `|=` adds an alternative to it"),
        ("a ::= _\rb |= _", "2:1: `b` is not a rule; did you mean `a`?"),
        ("é ::= (\"x\"", "1:11: expected `)`, found the end of the text"),
        ("a ::= \"x", "1:7: this string is not closed"),
        ("a ::= [z-a]", "1:8: this range runs backwards"),
        ("a ::= [\\p{Nope}]", "1:8: `Nope` is not a Unicode category, script or property"),
        ("a ::= \"\\q\"", "1:8: this escape is not valid"),
        ("a ::= | _", "1:7: expected an expression, found `|`"),
        ("@hook a ::= _?", "1:7: `a` calls the hook, so it must consume something"),
    ];
    for (text, message) in cases {
        assert_eq!(Grammar::new(text).unwrap_err().to_string(), message);
    }
    let hidden = Grammar::new("a ::= \"-\"? a \"x\" | \"y\"").unwrap_err();
    assert_eq!((hidden.kind(), hidden.span()), (&GrammarErrorKind::HiddenLeftRecursion, Some(11..12)));
    let older_loop = Grammar::new("a ::= b* b ::= _").unwrap().extend("\n b |= \"\"").unwrap_err();
    assert!(older_loop.to_string().starts_with("2:2: a loop in `a`"), "{older_loop}");
    for huge in ["(".repeat(100_000), "!".repeat(100_000), "(_ +/ ".repeat(40) + "_" + &")".repeat(40)] {
        assert_eq!(Expr::parse(&huge).unwrap_err().kind(), &GrammarErrorKind::TooLarge);
    }
}

#[test]
fn left_recursion_groups_to_the_left_whatever_the_order() {
    for rules in [r#"e ::= e "-" n | n"#, r#"e ::= n | e "-" n"#, r#"e ::= d | n  d ::= e "-" n"#] {
        assert_eq!(parse(&Grammar::new(&format!("{rules} n ::= [0-9]")).unwrap(), "1-2-3"), "((1-2)-3)");
    }
    let mutual = Grammar::new(r#"l ::= p "." n | n  p ::= p "()" | l  n ::= [a-z]"#).unwrap();
    assert_eq!(parse(&mutual, "a()().b.c"), "((((a())()).b).c)");
}

#[test]
fn levels_group_by_their_fixity_and_take_new_neighbours() {
    let grammar = Grammar::new(
        r#"set ::= @right(test) "="  test ::= @none(sum) "<"  sum ::= @left(sign) "+" | "-"
           sign ::= @prefix(bang) "-"  bang ::= @postfix(n) "!"  n ::= [a-z]"#,
    )
    .unwrap();
    assert_eq!(parse(&grammar, "a=b=c<d-e+--f!!"), "(a=(b=(c<((d-e)+(-(-((f!)!)))))))");
    assert!(parse(&grammar, "a<b<c").starts_with("1:4: expected"));
    let more = grammar.to_builder().level_above("sum", "power", Fixity::Right, Expr::literal("^"));
    let more = more
        .level_below("sum", "shift", Fixity::Left, Expr::literal(">"))
        .operator("sum", Expr::literal("+-"));
    assert_eq!(parse(&more.build().unwrap(), "a<b>c+-d^e^f"), "(a<(b>(c+-(d^(e^f)))))");
    let error = grammar.to_builder().operator("n", Expr::any()).build().unwrap_err();
    assert_eq!(error.to_string(), "`n` is not a precedence level");
}

#[test]
fn an_extension_leaves_its_base_as_it_was() {
    let word = Expr::class(CharClass::new(['a'..='z'])).one_or_more();
    let base = Grammar::builder().rule(Rule::new("item", word)).build().unwrap();
    let kind = |grammar: &Grammar| Parser::new(grammar).parse("if").unwrap().root().children().len();
    let (first, last) =
        (base.extend("item ^= k  k ::= \"if\"").unwrap(), base.extend("item |= k  k ::= \"if\"").unwrap());
    assert_eq!((kind(&base), kind(&first), kind(&last)), (0, 1, 0));
}

#[test]
fn a_hook_changes_the_grammar_to_the_end_of_its_scope_unless_it_is_backtracked_over() {
    let grammar = Grammar::new(
        r#"all ::= item*  item ::= block | define "?" "never" | "+" [a-z] "?" | define | word
           @scope block ::= "{" item* "}"  @hook define ::= "+" [a-z]  word ::= @never"#,
    )
    .unwrap();
    let mut parser = Parser::new(&grammar);
    let mut stop_of = |text: &str| {
        let mut hook = |grammar: &Grammar, node: Node<'_>, _| {
            grammar.extend(&format!("word |= {:?}", &node.text()[1..])).ok()
        };
        parser.parse_with(text, ParseOptions::new().hook(&mut hook)).err().map(|error| error.span().start)
    };
    assert_eq!(stop_of("+aa{+bab{ba}b}a"), None);
    assert_eq!(stop_of("a+a"), Some(0));
    assert_eq!(stop_of("{+aa}a"), Some(5));
    assert_eq!(stop_of("+a?a"), Some(3));
}

#[test]
fn errors_name_what_was_expected_at_the_farthest_place() {
    let grammar = Grammar::new(
        r#"list ::= "[" s (value +/ comma)? "]"  @label("a value") value ::= list | word
           @token word ::= "yes" s | "no" s  @token comma ::= "," s  @token s ::= [ \n]*"#,
    )
    .unwrap();
    assert_eq!(parse(&grammar, "[yes,\n  [no yes]]"), "2:7: expected `,` or `]`, found `yes`");
    assert_eq!(parse(&grammar, "[yes, yep]"), "1:7: expected a value, found `yep`");
    assert_eq!(parse(&grammar, "["), "1:2: expected a value or `]`, found the end of the text");
    assert_eq!(parse(&grammar, "[]\t"), "1:3: expected the end of the text, found `\\t`");
}

#[test]
fn a_rule_that_failed_inside_a_token_still_counts_outside_it() {
    let grammar = Grammar::new(
        r#"all ::= word (pair | word)  pair ::= word | (open close) word  open ::= bracket
           @token word ::= "a" s  @token bracket ::= "(" s  @token close ::= ")" s
           @token s ::= (pair | word) | " "*"#,
    )
    .unwrap();
    assert_eq!(parse(&grammar, "a("), "1:3: expected `)`, found the end of the text");
    let in_one_frame =
        r#"all ::= word? "b" | pair "a"  @token word ::= pair | _  @indexed pair ::= "b" _ "a""#;
    assert!(parse(&Grammar::new(in_one_frame).unwrap(), "ba").starts_with("1:3:"));
    let matched_there = r#"all ::= word "+" | pair  @token word ::= pair  @indexed pair ::= "a" ("b" "c")?"#;
    assert!(parse(&Grammar::new(matched_there).unwrap(), "ab").starts_with("1:3:"));
}

#[test]
fn a_capture_around_a_seed_changes_no_grouping_and_no_error() {
    for sum in [r#"sum ::= left:sum "+" n | left:sum "-" n | n"#, r#"sum ::= add | sum "-" n | n"#] {
        let rules = r#"@label("a sum") add ::= left:sum "+" n  n ::= [0-9]"#;
        let grammar = Grammar::new(&format!("all ::= sum \";\"  {sum}  {rules}")).unwrap();
        assert_eq!(parse(&grammar, "1+2-3+4;"), "((((1+2)-3)+4);)");
        assert_eq!(parse(&grammar, "1+2*"), "1:4: expected `+`, `-` or `;`, found `*`");
    }
}

#[test]
fn a_hook_is_told_how_many_scopes_are_open() {
    let grammar = r#"all ::= item*  item ::= block | line | mark  @hook mark ::= "."
        @scope block ::= "{" item* "}"  @scope line ::= &"," "," mark | mark ";""#;
    let mut depths = Vec::new();
    let mut hook = |grammar: &Grammar, _: Node<'_>, depth| {
        depths.push(depth);
        Some(grammar.clone())
    };
    let mut parser = Parser::new(&Grammar::new(grammar).unwrap());
    parser.parse_with(".;{,.{{.;}}}", ParseOptions::new().hook(&mut hook)).unwrap();
    assert_eq!(depths, [1, 2, 4]);
}

#[test]
fn an_extension_can_order_exclude_and_clear_alternatives() {
    let base =
        Grammar::new(r#"all ::= item*  item ::= less | late  @token less ::= "<"  late ::= [a-z-]"#).unwrap();
    let names = |builder: peg_core::GrammarBuilder, text: &str| {
        let tree = Parser::new(&builder.build().unwrap()).parse(text).ok()?;
        Some(
            tree.root()
                .children()
                .map(|item| item.innermost().name().to_owned())
                .collect::<Vec<_>>()
                .join(" "),
        )
    };
    let with = |text: &str| base.to_builder().rule(peg_core::Rule::new("new", peg_core::Expr::literal(text)));
    let new = || peg_core::Expr::rule("new");
    assert_eq!(names(with("a").insert("item", new(), vec!["late".into()]), "ab").unwrap(), "new late");
    let longer = with("<-").append("item", new()).exclude("less", peg_core::Expr::literal("<-"));
    assert_eq!(longer.clone().build().unwrap().token_text("less"), Some("<"));
    assert_eq!(names(longer, "<<-").unwrap(), "less new");
    assert_eq!(names(base.to_builder().clear("late"), "<a"), None);
}

#[test]
fn indentation_gives_one_tree_under_every_memo() {
    // The first alternative makes every block be matched twice.
    let grammar = r#"all ::= gap item+  item ::= head block "!" | head block | head
        head ::= [a-z(,)\u000b ]+ "\n" gap  block ::= "\u000e" item+ "\u000f"  gap ::= [ \t\u000b]*"#;
    let (grammar, layout) = (Grammar::new(grammar).unwrap(), peg_core::Layout::new().brackets('(', ')'));
    let text = "\na\r\n\tb(,\n,)\n\n\t\tc\nd\n e";
    for memo in ["auto", "none", "flat", "nested", "limited:1"] {
        let mut parser = Parser::with_memo(&grammar, memo.parse::<peg_core::MemoStrategy>().unwrap().memo());
        let tree = parser.parse(layout.apply(text).unwrap()).unwrap();
        let blocks = peg_core::Syntax::all(&tree.root(), &peg_core::Spec::rule("block"));
        assert_eq!(
            blocks.iter().map(|block| block.text()).collect::<Vec<_>>(),
            ["b(,\n,)\n\n\t\tc\n", "e"],
            "{memo}"
        );
    }
    assert_eq!(
        layout.apply("a\n\tb\n  c").unwrap_err().to_string(),
        "3:3: this line is not indented like any block around it"
    );
}
