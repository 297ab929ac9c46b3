//! Reads macro definitions, and tells templates from bodies that need a JVM.

use std::sync::{Arc, OnceLock};

use macro_engine::{
    Argument, Call, Diagnostic, Expander, Macro, Match, Places, Quotation, Source, Strategy, Template,
};
use peg_core::{Expr, Node};

use super::lexical::{rough_tokens, stretches, with_escapes_translated};
use super::literals::unescape;

/// The expander of a macro in a file. The macro joins the grammar while the file is parsed; what its body
/// does is known once the macros in that body are expanded.
#[derive(Default)]
pub(crate) struct Body(OnceLock<Box<dyn Expander>>);

impl Body {
    pub(crate) fn set(&self, expander: impl Expander + 'static) {
        _ = self.0.set(Box::new(expander));
    }
}

impl Expander for Body {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        self.0
            .get()
            .ok_or_else(|| Diagnostic::error("it is needed before its own body is ready"))?
            .expand(call)
    }
}

/// A macro that was read from a match of `macroDefinition`.
pub(crate) struct Definition {
    pub(crate) stated: Macro,
    /// `None` for a no-op macro.
    pub(crate) body: Option<Arc<Body>>,
    /// Where the definition starts.
    pub(crate) offset: usize,
}

impl Definition {
    pub(crate) fn read(node: Node<'_>, source: &Source, module: &str) -> Result<Self, Diagnostic> {
        let part = |name: &str| node.children().find(|part| part.name() == name);
        let token_text = |token| Node::without_trailing(token, "spacing");
        let mut names = node.children().filter(|part| part.name() == "identifier").map(token_text);
        let (Some((name, name_span)), parent, Some(keyword), Some(pattern)) = (
            names.next(),
            names.next(),
            part("strategy").and_then(|it| it.children().next()),
            part("parsingExpression"),
        ) else {
            return Err(Diagnostic::error("a macro cannot change how macros are defined")
                .at(source.place(node.span())));
        };
        let refuse =
            |message: String| Err(Diagnostic::error(message).at(source.place(token_text(keyword).1)));
        let strategy = match (keyword.name(), parent.as_ref().map(|(parent, _)| parent.to_string())) {
            ("called", None) => Strategy::Called,
            ("called", Some(_)) => {
                return refuse(format!("macro `{name}` is `called`, so it extends no rule"));
            }
            ("as", Some(parent)) => Strategy::As(parent),
            ("under", Some(parent)) => Strategy::Under(parent),
            (_, Some(parent)) => Strategy::Replaces(parent),
            (keyword, None) => {
                return refuse(format!("the rule that macro `{name}` extends must follow `{keyword}`"));
            }
        };
        let start = pattern.span().start;
        let expr = Expr::parse(pattern.text()).map_err(|error| {
            let span = error.span().map_or(pattern.span(), |span| start + span.start..start + span.end);
            let message = error.message().replace("the end of the text", "the end of the pattern");
            Diagnostic::error(format!("in the pattern of macro `{name}`: {message}")).at(source.place(span))
        })?;
        let places = Places {
            name: source.place(name_span),
            parent: parent.map(|(_, span)| source.place(span)),
            pattern: source.place(start..start + pattern.text().trim_end().len()),
        };
        let stated = Macro::new(name, strategy, expr).in_module(module).written_at(places);
        let stated = stated.raw(part("raw").is_some()).prioritary(part("prioritary").is_some());
        let body = part("block").map(|_| Arc::<Body>::default());
        let stated = body.clone().into_iter().fold(stated, |stated, body| stated.expander(body));
        Ok(Self { stated, body, offset: node.span().start })
    }
}

/// The template that `block` is, if it is one `return` of a quotation whose unquotes need no Java.
pub(crate) fn template(block: &Match, captures: &[String]) -> Result<Option<Template>, Diagnostic> {
    let within = |code: &Match, rule: &str| code.links().find(|link| link.rule() == Some(rule));
    let middle = |code: &Match| <[Match; 3]>::try_from(code.children()).ok().map(|[_, middle, _]| middle);
    let returned = middle(block).and_then(|statement| middle(&within(&statement, "returnStatement")?));
    let Some(quotation) = returned.and_then(|value| within(&value, "quotation")) else { return Ok(None) };
    let (quotation, operands) = Quotation::read(&quotation)?;
    let arguments = operands
        .iter()
        .map(|operand| argument(&operand.original_text(), captures))
        .collect::<Option<Vec<_>>>();
    Ok(arguments.map(|arguments| Template::new(quotation, arguments)))
}

/// `operand` as the argument of a template: a capture, an item of one, or a literal.
fn argument(operand: &str, captures: &[String]) -> Option<Argument> {
    let operand = with_escapes_translated(operand);
    let tokens: Vec<&str> = rough_tokens(&operand).collect();
    let mut tokens = &tokens[..];
    while let ["(", inner @ .., ")"] = tokens {
        tokens = inner;
    }
    let is_capture = |name: &str| captures.iter().any(|capture| capture == name);
    let number = |digits: &str| digits.parse::<i32>().ok().filter(|number| number.to_string() == digits);
    match *tokens {
        [name] if is_capture(name) => Some(Argument::Capture(name.into())),
        [name, "[", index, "]"] if is_capture(name) => {
            Some(Argument::Item(name.into(), number(index)? as usize))
        }
        ["input"] => Some(Argument::Input),
        ["\""] => {
            let (_, literal) = stretches(&operand).find(|(_, text)| text.starts_with(['"', '\'']))?;
            unescape(literal.get(1..literal.len() - 1).filter(|_| !literal.starts_with("\"\"\""))?)
                .map(Argument::Text)
        }
        [word] if matches!(word, "true" | "false") || number(word).is_some() => {
            Some(Argument::Text(word.into()))
        }
        ["-", digits] => number(digits).map(|number| Argument::Text((-number).to_string())),
        _ => None,
    }
}
