//! Searches and rewrites in grammars of which nothing else is known.

use peg_rewrite::peg_core::{Grammar, Parser};
use peg_rewrite::{Query, Rewrite};

const JSON: &str = r#"
    value  ::= object | array | string | number | "true" | "false" | "null"
    object ::= "{" (member +/ ",")? "}"
    member ::= key:string ":" value
    array  ::= "[" (value +/ ",")? "]"
    @token string ::= "\"" ^["]* "\""
    @token number ::= [0-9]+
    @spacing space ::= [ \n] | comment
    comment ::= "/*" _ *+ "*/"
"#;

/// Flat rows, no tokens, and white space by hand.
const SUMS: &str = r#"
    all     ::= ws sum
    sum     ::= product ([+-] ws product)*
    product ::= atom ("*" ws atom)*
    atom    ::= name "(" ws sum ")" ws | name ws | "(" ws sum ")" ws
    name    ::= [a-z0-9]+
    ws      ::= " "*
"#;

const SHAPED: &str = r#"
    @cull sum ::= @left(product) "+"
    @cull product ::= @left(atom) "*"
    @pass atom ::= call | name | "(" sum ")"
    call ::= name "(" sum ")"
    @token name ::= [a-z0-9]+
    @spacing space ::= " "
"#;

#[test]
fn rewrites_follow_the_grammar() {
    for (grammar, pattern, replacement, text, expected) in [
        (
            JSON,
            r#""old": $V"#,
            r#""new": [$V]"#,
            r#"{"old" : {"old": 1}, "a": "old"}"#,
            r#"{"new": [{"new": [1]}], "a": "old"}"#,
        ),
        (JSON, "[$$$A]", "[0, $$$A]", "[[], [1, /* c */ 2]]", "[0, [0], [0, 1, /* c */ 2]]"),
        (
            JSON,
            r#"{$$$A, "x": $_, $$$B}"#,
            "{$$$A, $$$B}",
            r#"[{"x": 1}, {"a": 1, "x": 2, "b": 3}]"#,
            r#"[{}, {"a": 1, "b": 3}]"#,
        ),
        (JSON, "null", "0", r#"[null, "null"]"#, r#"[0, "null"]"#),
        (SUMS, "inc($A)", "$A + 1", "inc(a) - inc(b) * 2 - inc(c)", "a + 1 - (b + 1) * 2 - (c + 1)"),
        (SUMS, "$A + 0", "$A", " a - b + 0 - c", " a - b - c"),
        (
            SHAPED,
            "twice($A)",
            "$A * 2",
            "twice(a + b) * twice(c) + twice(d)",
            "(a + b) * 2 * (c * 2) + d * 2",
        ),
        (SHAPED, "twice($A)", "$A + $A", "twice(a)", "a + a"),
    ] {
        let grammar = Grammar::new(grammar).unwrap();
        let mut parser = Parser::new(&grammar);
        let rewrite = Rewrite::new(Query::new(&grammar, pattern, None).unwrap(), replacement).unwrap();
        let tree = parser.parse(text).unwrap();
        assert_eq!(rewrite.apply(&mut parser, &tree).as_deref(), Ok(expected), "{pattern} in {text}");
    }
}
