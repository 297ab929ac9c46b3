//! The engine alone, on JSON, beside other PEG libraries. Each builds a tree.

use std::fmt::Write;

use anyhow::{Result, anyhow};
use peg_core::{Grammar, Parser};
use pest::Parser as _;
use sakhar_benches::{in_turns, time};

use crate::row::Row;

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/json.pest"]
struct Pest;

#[expect(dead_code, reason = "the tree is built to be timed")]
enum Json<'a> {
    Object(Vec<(&'a str, Json<'a>)>),
    Array(Vec<Json<'a>>),
    Scalar(&'a str),
}

peg::parser! {
    grammar rust_peg() for str {
        pub(crate) rule json() -> Json<'input> = _ value:value() { value }
        rule value() -> Json<'input>
            = "{" _ members:(member() ** ("," _)) "}" _ { Json::Object(members) }
            / "[" _ items:(value() ** ("," _)) "]" _ { Json::Array(items) }
            / text:$(string() / number() / "true" / "false" / "null") _ { Json::Scalar(text) }
        rule member() -> (&'input str, Json<'input>) = key:$(string()) _ ":" _ value:value() { (key, value) }
        rule string() = "\"" ([^ '"' | '\\' | '\0'..='\x1f'] / "\\" escaped())* "\""
        rule escaped() = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't'] / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>
        rule number() = "-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)? (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?
        rule _ = [' ' | '\t' | '\r' | '\n']*
    }
}

/// About 8 MB of records with strings, numbers and nesting, half of them indented.
pub(crate) fn document() -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::from("["));
    for id in 0..30_000 {
        let mut word = || std::iter::repeat_with(|| random.lowercase()).take(3 + id % 7).collect::<String>();
        let (name, about) = (word(), (0..id % 12).map(|_| word()).collect::<Vec<_>>().join(" "));
        let (gap, x, y) = (if id % 2 == 0 { "\n    " } else { "" }, random.f64() * 180.0, random.i32(..));
        _ = write!(
            text,
            r#"{{{gap}"id": {id},{gap}"name": "{name}",{gap}"about": "{about} \"é\u00e9\n",{gap}"active": {},{gap}"parent": null,{gap}"at": {{"x": {x}, "y": {y}}},{gap}"scores": [1, 2.5e3, -30, {}]{gap}}},"#,
            random.bool(),
            random.u16(..),
        );
    }
    text + "{}]"
}

pub(crate) fn rows() -> Result<Vec<Row>> {
    let text = document();
    let speed = |seconds: f64| text.len() as f64 / 1e6 / seconds;
    let mut parser = Parser::new(&Grammar::new(include_str!("../../../grammars/json.peg"))?);
    let (_, rules) = pest_meta::parse_and_optimize(include_str!("../../../grammars/json.pest"))
        .map_err(|it| anyhow!("{it:?}"))?;
    let vm = pest_vm::Vm::new(rules);
    let [ours, pest, vm, peg] = in_turns(
        10,
        [
            &mut || time(|| Ok(parser.parse(&text)?)),
            &mut || time(|| Ok(Pest::parse(Rule::json, &text)?)),
            &mut || time(|| vm.parse("json", &text).map_err(|it| anyhow!("{it}"))),
            &mut || time(|| Ok(rust_peg::json(&text)?)),
        ],
    )?
    .map(speed);
    Ok(vec![
        Row::speeds("JSON against `pest` (generated code)", ours, pest).at_least(2.0, 4.0),
        Row::speeds("JSON against `pest_vm`", ours, vm),
        Row::speeds("JSON against `peg` (generated code)", ours, peg).at_least(1.0, 1.5),
    ])
}
