//! Prints plain Python for a program that uses `switch`.
//!
//! `cargo run -p python-host -- examples/hosts/python/programs/switch.py | python3`

use std::error::Error;
use std::process::ExitCode;

use macro_engine::{Brackets, Engine, Fault, Host, Language, Macro, Match, Source, Strategy};
use peg_core::{Expr, Grammar, Input, Layout};

struct Python;

impl Host for Python {
    fn word_rule(&self) -> Option<&str> {
        Some("letterOrDigit")
    }

    fn input(&self, text: String) -> Result<Input<'static>, Fault> {
        let layout =
            Layout::new().line_comment("#").brackets('(', ')').brackets('[', ']').quote("\"").quote("'");
        layout.apply(text).map_err(|error| Fault::new(error.message(), error.span()))
    }

    fn brackets(&self, _: &Match) -> Option<Brackets> {
        Some(Brackets { rule: "group", open: "(", close: ")" })
    }
}

/// The subject is evaluated once, into a variable that nothing else has.
const SWITCH: &str = "\
if (#1 := #2) in (#{#3},*,): #4
#{elif #1 in (#{#5},*,): #6
}*#{else: #7}*";

fn language() -> Result<Language, Box<dyn Error>> {
    let case = Expr::parse(r#""case" (values:expression +/ ",") ":" body:suite"#)?;
    let switch = r#""switch" subject:expression ":" newline indent first:Case (rest:Case)* ("default" ":" otherwise:suite)? dedent"#;
    let switch =
        Macro::new("Switch", Strategy::As("statement".into()), Expr::parse(switch)?).expands_with(|call| {
            let mut values = vec![call.fresh_name("subject").into()];
            for path in ["subject", "first.values", "first.body", "rest.values", "rest.body", "otherwise"] {
                values.push(call.value(path)?);
            }
            call.quote("statement", SWITCH, &values)
        });
    let python = Language::new(Python, &Grammar::new(include_str!("python.peg"))?);
    Ok(python.define_together(&[Macro::new("Case", Strategy::Called, case), switch])?)
}

/// Writes the tokens of `code`. A block may have moved, so its indentation comes from the tree.
fn print(code: &Match) -> String {
    let (mut text, mut depth, mut work) = (String::new(), 0, vec![code.clone()]);
    while let Some(part) = work.pop() {
        let is_new_line = text.is_empty() || text.ends_with('\n');
        match part.rule_name() {
            Some("indent") => depth += 1,
            Some("dedent") => depth -= 1,
            Some("newline") => text += if is_new_line { "" } else { "\n" },
            Some("spacing") => {}
            _ if part.is_token() || part.is_text() => {
                let own = part.parts().into_iter().filter(|inner| inner.rule_name() != Some("spacing"));
                text += &if is_new_line { "    ".repeat(depth) } else { " ".into() };
                text += &if part.is_text() {
                    part.text()
                } else {
                    own.map(|inner| inner.original_text()).collect()
                };
            }
            _ => work.extend(part.parts().into_iter().rev()),
        }
    }
    text
}

fn translate(path: &str) -> Result<String, Box<dyn Error>> {
    let text = std::fs::read_to_string(path).map_err(|error| format!("cannot read `{path}`: {error}"))?;
    let mut engine = Engine::new();
    let document = engine.parse(&language()?, "module", &Source::new(path, text))?;
    Ok(print(engine.expand(document.root())?.code()))
}

fn main() -> ExitCode {
    match translate(&std::env::args().nth(1).unwrap_or_default()) {
        Ok(python) => print!("{python}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
