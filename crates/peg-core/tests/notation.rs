//! Shaping, spacing, parameters, imports, the standard notation, printing and lints.

use std::io;
use std::path::Path;

use peg_core::{Grammar, Node, Parser};

/// `name(children)`, or `name"text"` for a leaf, with `#n` for a numbered alternative.
fn shown(node: Node<'_>) -> String {
    let name = node.name().rsplit('.').next().unwrap().to_owned() + if node.is_capture() { ":" } else { "" };
    let name = node.alternative().map_or(name.clone(), |index| format!("{name}#{index}"));
    match node.children().map(shown).collect::<Vec<_>>() {
        children if children.is_empty() => format!("{name}{:?}", node.text()),
        children => format!("{name}({})", children.join(" ")),
    }
}

fn parse_with(grammar: &Grammar, text: &str) -> String {
    let parse = |grammar: &Grammar| {
        Parser::new(grammar).parse(text).map_or_else(|error| error.to_string(), |tree| shown(tree.root()))
    };
    let again = Grammar::new(&grammar.to_string()).unwrap_or_else(|error| panic!("{error} in\n{grammar}"));
    assert!(again == *grammar && parse(&again) == parse(grammar), "{grammar}\nreads as\n{again}");
    parse(grammar)
}

fn parse(grammar: &str, text: &str) -> String {
    parse_with(&Grammar::new(grammar).unwrap_or_else(|error| panic!("{error}")), text)
}

fn files<'a>(files: &'a [(&str, &str)]) -> impl FnMut(&Path) -> io::Result<String> + 'a {
    |path| {
        let found = files.iter().find(|(name, _)| path.ends_with(name));
        found.map(|(_, text)| text.to_string()).ok_or(io::ErrorKind::NotFound.into())
    }
}

#[test]
fn each_further_form_matches_what_it_should() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        (r#"s ::= {"in", "int", "i"} "!""#, &["i!", "in!", "int!"], &["!", "inte!"]),
        (r#"s ::= "a"{2} [b]{1,} "c"{0,2}"#, &["aab", "aabbbcc"], &["ab", "aa", "aabccc"]),
        (r#"s ::= "sélect"i "x"i:i  i ::= "i""#, &["SÉlecTxi"], &["selectxi", "sélectXi"]),
        (r#"s ::= "a" $ "b" | "a" "c" | "d""#, &["ab", "d"], &["ac"]),
        (r#"s ::= a "x" | a "y"  a ::= "a" $"#, &["ax"], &["ay"]),
        (r#"s ::= &("a" $ "b")? t "x" | "ay"  @token t ::= "a" $"#, &["ax", "ay"], &["a"]),
        (
            r#"s ::= row<[a-z], "," | ";"> row<"1", ()>  row<x, gap> ::= x (more ::= gap x)*"#,
            &["a,b;c11"],
            &["a,1"],
        ),
        (r#"s ::= [a-z]+  s -= "no""#, &["yes", "ono"], &["not"]),
        (
            "S <- &(A 'c') 'a'+ B !.\nA <- 'a' A? 'b'\nB <- 'b' B? 'c' # equal counts",
            &["abc", "aabbcc"],
            &["aabbc", "abbcc"],
        ),
        (
            r#"S <- [^a-c\x41] [\cNd] "\v" {'x', 'xy'}{2,} _ ![\u0000-\uFFFF];"#,
            &["d٣\u{b}xyx \n"],
            &["A1\u{b}xx", "d1\u{b}x"],
        ),
        ("S ← 'a' _ / ; _ <- '-'", &["a-", ""], &["a "]),
        ("namespace A { N <- 'a'; } namespace B.C { N <- 'b'; Start <- A.N N; }", &["ab"], &["a", "bb"]),
    ];
    for (grammar, matched, refused) in cases {
        let is_error = |text: &str| parse(grammar, text).starts_with(|c: char| c.is_ascii_digit());
        matched.iter().for_each(|text| assert!(!is_error(text), "{grammar} refuses {text:?}"));
        refused.iter().for_each(|text| assert!(is_error(text), "{grammar} matches {text:?}"));
    }
}

const FORMULAS: &str = r#"
    @cull @tree(Expr) @numbered sum ::= @left(sign) "+" | "-"
    @cull @tree(Expr) sign ::= "-" sign | atom
    @pass atom ::= number | call | "(" sum ")" | "nil"i
    @tree(Expr) call ::= name "(" list<sum>? ")"
    @pass list<item> ::= item +/ ","
    @token @tree(Expr) number ::= digit+ ("." digit+)?
    @hide digit ::= [0-9]
    @token name ::= letter+
    @word @hide letter ::= [a-z]
    @spacing space ::= [ \n] | comment
    comment ::= "/*" (comment | !"*/" _)* "*/"
"#;

#[test]
fn shapes_and_spacing_leave_an_abstract_tree() {
    assert_eq!(parse(FORMULAS, " /* a /* b */ */ 1.5 "), r#"number"1.5""#);
    assert_eq!(parse(FORMULAS, "1 - (2+ - 3)"), r#"sum#1(number"1" sum#0(number"2" sign(number"3")))"#);
    assert_eq!(parse(FORMULAS, "max (1, NIL)"), r#"call(name"max" number"1" sign"NIL")"#);
    assert_eq!(parse(FORMULAS, "1 .5"), "1:3: expected `+`, `-` or the end of the text, found `.`");
    assert_eq!(parse(FORMULAS, "1 + NILx"), "1:5: expected `-`, number, name, `(` or `nil`, found `NILx`");
    let extended = Grammar::new(FORMULAS).unwrap().extend(r#"atom |= "[" list<name> "]""#).unwrap();
    assert_eq!(parse_with(&extended, "[ a , b ]"), r#"sign(name"a" name"b")"#);

    let tree = Parser::new(&extended).parse("1 /* one */ + 2").unwrap();
    let mut work = vec![tree.root()];
    let all = std::iter::from_fn(|| work.pop().inspect(|node| work.extend(node.unshaped_children())));
    assert_eq!(
        all.filter(|node| node.name() == "comment").map(Node::text).collect::<Vec<_>>(),
        ["/* one */"]
    );
}

#[test]
fn the_standard_notation_shapes_trees_as_oopeg_does() {
    let grammar = "namespace Sets {
        tree Set;
        Start <- _ Line+ ![\\u0000-\\uFFFF];
        Line = Union END;
        Union ? : Set <- Union (Sign <- OR / XOR) Meet / Meet;
        Meet ?: Set <- Item (Tail <- ('&' / '-') _ Item)*;
        Item = Name / '(' _ Union ')' _;
        Name : Set <- [A-Z]+ _;
        OR == '|' _; XOR == '^' _; END == ';' _;
    }";
    assert_eq!(
        parse(grammar, " A-(B^C); (D);"),
        r#"Start(Meet(Name"A" Tail#1(Union#0(Name"B" Sign#1"^" Name"C"))) Name"D")"#
    );
    let tree = Parser::new(&Grammar::new(grammar).unwrap()).parse_rule("Name", "AB").unwrap();
    assert_eq!(tree.root().name(), "Sets.Name");
}

#[test]
fn imported_rules_keep_their_namespace_and_can_be_extended() {
    let all = [
        (
            "main.peg",
            "import \"lib/value.peg\" as v\nimport \"lib/../shared.peg\"\nall ::= v.value+ end\n@spacing s ::= \" \"\nv.value |= \"?\" end",
        ),
        ("lib/value.peg", "import \"../shared.peg\"\nvalue ::= \"<\" end \">\""),
        ("shared.peg", "import \"shared.peg\"\nend ::= \".\""),
    ];
    let grammar = Grammar::load("main.peg", files(&all)).unwrap();
    assert_eq!(grammar.rule_names().collect::<Vec<_>>(), ["all", "v.end", "v.value", "end", "s"]);
    assert_eq!(parse_with(&grammar, "<.> ?. . "), r#"all(value(end".") value(end". ") end". ")"#);
    assert_eq!(parse_with(&grammar, "< .> ."), "1:2: expected `.`, found ` `");

    let refusal = |all: &[(&str, &str)]| Grammar::load("a.peg", files(all)).unwrap_err().to_string();
    assert_eq!(
        refusal(&[("a.peg", "import \"b.peg\""), ("b.peg", "\né ::= x")]),
        "b.peg:2:7: `x` is not a rule; did you mean `é`?"
    );
    assert_eq!(
        refusal(&[("a.peg", "import \"b.peg\""), ("b.peg", "b ::= (")]),
        "b.peg:1:8: expected an expression, found the end of the text"
    );
    assert_eq!(
        refusal(&[("a.peg", "a ::= _\nimport \"c.peg\"")]),
        "a.peg:2:1: cannot read c.peg: entity not found"
    );
    assert_eq!(
        refusal(&[("a.peg", "import \"a.peg\" as a")]),
        "a.peg:1:1: a.peg would be imported into its own namespace without end"
    );
}

#[test]
fn faults_of_the_further_forms_have_their_place() {
    let cases = [
        ("a ::= l<_, _>  l<x> ::= x", "1:7: `l` is used as `l<x>`"),
        ("a ::= l  l<x> ::= x", "1:7: `l` is used as `l<x>`"),
        ("a ::= a<_>", "1:7: `a` has no parameters"),
        ("a ::= l<_>  l<x> ::= x l<x x>", "1:24: the arguments of `l` grow too large"),
        ("a ::= _  l<x> ::= yy", "1:19: `yy` is not a rule"),
        ("a ::= _{3,2}", "1:7: these counts run backwards"),
        ("a ::= (_{100}){100}", "1:7: this is repeated more than 4096 times"),
        ("a ::= _{99999999999}", "1:9: this count is too large"),
        ("a ::= _?{2,}", "1:10: expected `\"`, found `2`"),
        ("a ::= _ / _", "1:9: expected `|` between the alternatives of a rule with `::=`, found `/`"),
        ("A <- . | .", "1:8: expected `/` between the alternatives of a rule with `<-` or `=`, found `|`"),
        ("A : T <- .", "1:1: `T` is not a tree type; declare it with `tree T;`"),
        ("A <- (B <- 'b')  C <- B", "1:23: `B` is not a rule; did you mean `A.B`?"),
        ("A <- ~a", "1:6: this regular expression is not closed"),
        ("namespace N { A <- .", "1:21: expected `}`, found the end of the text"),
        ("import \"a.peg\"", "1:1: only a grammar that is loaded from a file can import another"),
        ("@word a ::= _", "1:7: a namespace has one `@word` rule, which comes with its `@spacing` rule"),
    ];
    for (text, message) in cases {
        assert_eq!(Grammar::new(text).unwrap_err().to_string(), message);
    }
    let error = Grammar::new(FORMULAS).unwrap().extend("name |= \"{\" sum \"}\"").unwrap_err();
    assert_eq!(error.to_string(), "1:13: `sum` skips spacing, so it cannot become part of a token");
    for huge in [
        "A <- ".to_owned() + &"(B <- ".repeat(50_000),
        "namespace a {".repeat(50_000),
        "a ::= ".to_owned() + &"a<".repeat(50_000),
    ] {
        assert!(Grammar::new(&huge).unwrap_err().message().contains("nested"));
    }
}

#[test]
fn a_check_finds_every_fault_and_no_other() {
    let grammar = r#"all ::= sign word pair nope list<word>? open maybe* fine
sign ::= "+" s | "-" s | "++" s
word ::= [a-z]+ | "if"
pair ::= word | word "=" word
open ::= "x"? | "y"
fine ::= "if" ![a-z] | "iffy" | fine "!" | "++" | "+" | word "=" | word
maybe ::= "m"?
s ::= " "*
lost ::= lost2  lost2 ::= lost | "l"
list<x> ::= x  other<x> ::= x"#;
    let found: Vec<String> =
        Grammar::check("g", files(&[("g", grammar)])).iter().map(|it| it.to_string()).collect();
    let hidden = |place: &str, by: &str| {
        format!(
            "g:{place}: this alternative is hidden: the earlier `{by}` matches wherever it would, so put this one first"
        )
    };
    let unused = |place: &str, name: &str| {
        format!("g:{place}: rule `{name}` is unused: the start rule does not lead to it")
    };
    let expected = [
        "g:1:24: `nope` is not a rule; did you mean `open`?".into(),
        "g:1:46: a loop in `all` repeats something that can match nothing, so it would never end".into(),
        hidden("2:26", "\"+\" s"),
        hidden("3:19", "[a-z]+"),
        hidden("4:17", "word"),
        hidden("5:17", "\"x\"?"),
        unused("9:1", "lost"),
        unused("9:17", "lost2"),
        unused("10:16", "other"),
    ];
    assert_eq!(found, expected);
    assert_eq!(
        Grammar::check("g", files(&[("g", "")]))[0].to_string(),
        "g:1:1: the grammar has no start rule"
    );
    assert_eq!(Grammar::check("g", files(&[("g", FORMULAS)])), []);
}

#[test]
fn the_builder_states_what_the_notation_does() {
    use peg_core::{Expr, ExprKind, Rule, Shape};
    let twice = Rule::new("twice", Expr::rule("x").counted(2, Some(2)))
        .with_parameters(["x"])
        .with_shape(Shape::Pass);
    let item = Rule::new("item", ExprKind::Instance("twice".into(), vec![Expr::literal("a")]).into());
    let item = item.numbered().with_tree_type("T").with_recovery(Expr::literal(";"), Expr::any());
    let lexical = [Rule::new("s", Expr::literal(" ")).spacing(), Rule::new("w", Expr::any()).word()];
    let built = [twice, item].into_iter().chain(lexical).fold(Grammar::builder(), |all, rule| all.rule(rule));
    let text = r#"@numbered @tree(T) @recover(";") item ::= twice<"a">  @pass twice<x> ::= x{2}
        @spacing s ::= " "  @word w ::= _"#;
    assert_eq!(built.build().unwrap(), Grammar::new(text).unwrap());
    assert_ne!(Grammar::new(text).unwrap(), Grammar::new(&text.replace("@pass", "")).unwrap());
}
