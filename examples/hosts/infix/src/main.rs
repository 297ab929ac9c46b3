//! Runs a program of an infix language that defines its own macros, pieces of syntax and operators.
//!
//! `cargo run -p infix-host -- examples/hosts/infix/programs/derivative.txt`

mod evaluate;

use std::error::Error;
use std::process::ExitCode;
use std::sync::Arc;

use macro_engine::{
    Binding, Body, Brackets, Engine, Host, Language, Match, NOTATION, Scopes, Source, Template,
};
use peg_core::{Grammar, Node, Parser};

/// Functions are values, so there is one kind of name.
const NAME: &str = "name";

struct Infix;

enum Step<'t> {
    Visit(Node<'t>),
    Bind(Node<'t>),
    Close,
}

impl Host for Infix {
    fn word_rule(&self) -> Option<&str> {
        Some("letterOrDigit")
    }

    fn name_rule(&self) -> Option<&str> {
        Some("identifier")
    }

    fn scopes<'t>(&self, root: Node<'t>, scopes: &mut Scopes<'t>) {
        let mut steps = vec![Step::Visit(root)];
        while let Some(step) = steps.pop() {
            let node = match step {
                Step::Visit(node) => node.innermost(),
                Step::Bind(name) => {
                    scopes.bind(name, NAME, Binding::Local);
                    continue;
                }
                Step::Close => {
                    scopes.close();
                    continue;
                }
            };
            let (names, others): (Vec<_>, Vec<_>) =
                node.children().partition(|part| part.name() == "identifier");
            match node.name() {
                "identifier" => _ = scopes.refer(node, &[NAME], |_| None::<()>),
                "variable" | "parameters" => steps.extend(names.into_iter().map(Step::Bind)),
                "function" | "lambda" | "block" => {
                    names.into_iter().for_each(|name| scopes.bind(name, NAME, Binding::Local));
                    scopes.open();
                    steps.push(Step::Close);
                }
                _ => {}
            }
            steps.extend(others.into_iter().filter(|_| !node.is_token()).rev().map(Step::Visit));
        }
    }

    fn level_of(&self, token: &str) -> Option<&str> {
        match token {
            "<" | ">" | "==" => Some("comparison"),
            "+" | "-" => Some("sum"),
            "*" | "/" => Some("product"),
            _ => None,
        }
    }

    fn prefix_rule(&self) -> Option<&str> {
        Some("unary")
    }

    fn is_operator(&self, rule: &str, is_prefix: bool) -> bool {
        rule == "minus" || !is_prefix && matches!(rule, "lt" | "gt" | "eqEq" | "plus" | "star" | "slash")
    }

    fn brackets(&self, _: &Match) -> Option<Brackets> {
        Some(Brackets { rule: "group", open: "(", close: ")" })
    }

    fn is_operand(&self, rule: &str) -> bool {
        matches!(rule, "expression" | "comparison" | "sum" | "product" | "unary" | "call" | "atom")
    }

    fn ends_in_line_comment(&self, code: &str) -> bool {
        code.rsplit('\n').next().is_some_and(|line| comment_in(line).is_some())
    }

    fn fold(&self, code: &str) -> String {
        code.split('\n')
            .map(|line| &line[..comment_in(line).unwrap_or(line.len())])
            .collect::<Vec<_>>()
            .join(" ")
    }
}

fn comment_in(line: &str) -> Option<usize> {
    line.match_indices("//").map(|(at, _)| at).find(|&at| line[..at].matches('"').count().is_multiple_of(2))
}

/// What the program prints.
fn run(source: &Source) -> Result<String, Box<dyn Error>> {
    let grammar = Grammar::new(&[include_str!("infix.peg"), NOTATION].concat())?;
    let (language, mut engine) = (Language::new(Infix, &grammar), Engine::new());
    let mut define = |body: Body| Ok(Arc::new(Template::read(&body.code.children()[1])?) as _);
    let document = engine.parse_defining(&language, "program", source, "", &mut define)?;
    if let Some(fault) = engine.take_diagnostics().into_iter().next() {
        return Err(fault.into());
    }
    let expanded = engine.expand(document.root())?;
    let plain = engine.print(&expanded, source)?;
    Ok(evaluate::program(Parser::new(&grammar).parse(&plain)?.root())?)
}

fn main() -> ExitCode {
    let path = std::env::args().nth(1).unwrap_or_default();
    let text =
        std::fs::read_to_string(&path).map_err(|error| format!("cannot read `{path}`: {error}").into());
    match text.and_then(|text| run(&Source::new(path, text))) {
        Ok(printed) => print!("{printed}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
