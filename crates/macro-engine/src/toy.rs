//! A tiny host for the examples and tests of this crate. It is not part of the API, and may change at any time.

use std::sync::Arc;

use peg_core::{Expr, Grammar, Input, Node};

use crate::code::{Brackets, Diagnostic, DiagnosticKind, Match, Source};
use crate::definition::{Body, Call, Expander, Macro, NOTATION, Strategy, Template};
use crate::engine::Engine;
use crate::host::{Addition, Binding, Fault, Host, Placement, Scopes};
use crate::language::Language;
use crate::parse::Document;

/// Tells the closure of each text that the engine parses.
struct Toy<F>(F);

impl<F: Fn(&str) + Send + Sync + 'static> Host for Toy<F> {
    fn input(&self, text: String) -> Result<Input<'static>, Fault> {
        self.0(&text);
        Ok(text.into())
    }

    fn word_rule(&self) -> Option<&str> {
        Some("letterOrDigit")
    }

    fn name_rule(&self) -> Option<&str> {
        Some("identifier")
    }

    fn scopes<'t>(&self, node: Node<'t>, scopes: &mut Scopes<'t>) {
        match (node.name(), &node.children().collect::<Vec<_>>()[..]) {
            ("identifier", _) => _ = scopes.refer(node, &["variable"], |_| None::<()>),
            ("binding", &[_, name, _, value, _]) => {
                self.scopes(value, scopes);
                scopes.bind(name, "variable", Binding::Local);
            }
            ("block", parts) => {
                scopes.open();
                parts.iter().for_each(|&part| self.scopes(part, scopes));
                scopes.close();
            }
            (_, parts) => parts.iter().for_each(|&part| self.scopes(part, scopes)),
        }
    }

    fn level_of(&self, token: &str) -> Option<&str> {
        [("+", "sum"), ("*", "product")].into_iter().find(|(own, _)| *own == token).map(|(_, level)| level)
    }

    fn is_operator(&self, rule: &str, is_prefix: bool) -> bool {
        !is_prefix && matches!(rule, "plus" | "star")
    }

    fn place(&self, addition: Addition, _: &str, path: &[Node<'_>]) -> Result<Option<Placement>, String> {
        match (addition, path.iter().rfind(|node| node.name() == "statement")) {
            (Addition::Statement, Some(around)) => {
                Ok(Some(Placement { offset: around.span().start, opening: "", closing: None }))
            }
            (Addition::Import, _) => Ok(None),
            _ => Err("only a statement can be added, and only before another".into()),
        }
    }

    fn brackets(&self, code: &Match) -> Option<Brackets> {
        let is_operand = code.innermost().rule_name().is_some_and(|rule| self.is_operand(rule));
        is_operand.then_some(Brackets { rule: "group", open: "(", close: ")" })
    }

    fn is_operand(&self, rule: &str) -> bool {
        matches!(rule, "sum" | "product" | "atom")
    }
}

/// The language with no macros.
pub fn language() -> Language {
    watched(|_| {})
}

/// The language with no macros, which tells `watch` of each text that is parsed in it.
pub fn watched(watch: impl Fn(&str) + Send + Sync + 'static) -> Language {
    let grammar =
        Grammar::new(&[include_str!("toy.peg"), NOTATION].concat()).expect("the toy's grammar is sound");
    Language::new(Toy(watch), &grammar)
}

/// Parses `text` with `rule`.
pub fn code(rule: &str, text: &str) -> Result<Match, Diagnostic> {
    Ok(Engine::new().parse(&language(), rule, &Source::new("toy", text))?.root().clone())
}

/// Parses a program, which may define templates, in `language`.
pub fn parse_in(engine: &mut Engine, language: &Language, source: &Source) -> Result<Document, Diagnostic> {
    let mut definer =
        |body: Body| Ok(Arc::new(Template::read(&body.code.children()[1])?) as Arc<dyn Expander>);
    engine.parse_defining(language, "program", source, "toy", &mut definer)
}

/// Parses a program, which may define templates.
pub fn parse(text: &str) -> Result<Document, Diagnostic> {
    parse_in(&mut Engine::new(), &language(), &Source::new("toy", text))
}

/// Parses a program in `language`, expands it and prints it.
pub fn expand_in(language: &Language, text: &str) -> Result<String, Diagnostic> {
    let (mut engine, source) = (Engine::new(), Source::new("toy", text));
    let document = parse_in(&mut engine, language, &source)?;
    let expanded = engine.expand(document.root())?;
    engine.print(&expanded, &source)
}

/// Parses a program, expands it and prints it.
pub fn expand(text: &str) -> Result<String, Diagnostic> {
    expand_in(&language(), text)
}

/// Expands a program with the macro `Example`, which adds `pattern` to the rule `atom`.
pub fn expand_with(
    pattern: &str,
    expander: impl Fn(&mut Call<'_>) -> Result<Match, Diagnostic> + Send + Sync + 'static,
    text: &str,
) -> Result<String, Diagnostic> {
    let pattern = Expr::parse(pattern)
        .map_err(|error| Diagnostic::error(error.message()).with_kind(DiagnosticKind::Definition))?;
    let example = Macro::new("Example", Strategy::As("atom".into()), pattern).prioritary(true);
    expand_in(&language().define(example.expands_with(expander))?, text)
}
