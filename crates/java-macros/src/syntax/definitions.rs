//! Reads macro definitions, and tells templates from bodies that need a JVM.

use std::sync::{Arc, OnceLock};

use macro_engine::{
    Argument, Call, Diagnostic, Expander, Macro, Match, Places, Quotation, Source, Strategy, Template,
};
use peg_core::{Expr, Node};

use super::lexical::{is_word_char, rough_tokens, stretches, with_escapes_translated};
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

    fn template(&self) -> Option<&Template> {
        self.0.get()?.template()
    }
}

/// A macro that was read from a match of `macroDefinition`.
pub(crate) struct Definition {
    pub(crate) stated: Macro,
    /// For each pattern, its body and the names of its captures. A no-op macro has none.
    pub(crate) bodies: Vec<(Arc<Body>, Vec<String>)>,
    pub(crate) is_private: bool,
    /// Where the definition starts.
    pub(crate) offset: usize,
}

impl Definition {
    pub(crate) fn read(node: Node<'_>, source: &Source, module: &str) -> Result<Self, Diagnostic> {
        let part = |name: &str| node.children().find(|part| part.name() == name);
        let token_text = |token| Node::without_trailing(token, "spacing");
        let mut names = node.children().filter(|part| part.name() == "identifier").map(token_text);
        let (Some((name, name_span)), parent, Some(keyword), Some(first)) = (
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
        let read = |pattern: Node<'_>| {
            Expr::parse(pattern.text()).map_err(|error| {
                let start = pattern.span().start;
                let span = error.span().map_or(pattern.span(), |span| start + span.start..start + span.end);
                let message = error.message().replace("the end of the text", "the end of the pattern");
                Diagnostic::error(format!("in the pattern of macro `{name}`: {message}"))
                    .at(source.place(span))
            })
        };
        let (mut stated, mut bodies, mut patterns) =
            (Macro::new(name, strategy, read(first)?), Vec::new(), Vec::new());
        for part in node.children() {
            match part.name() {
                "parsingExpression" => {
                    stated = if patterns.is_empty() { stated } else { stated.or(read(part)?) };
                    patterns.push(
                        source.place(part.span().start..part.span().start + part.text().trim_end().len()),
                    );
                }
                "block" => {
                    stated = stated
                        .clone()
                        .expander(bodies.push_mut((Arc::<Body>::default(), stated.capture_names())).0.clone())
                }
                _ => {}
            }
        }
        let places = Places {
            name: source.place(name_span),
            parent: parent.map(|(_, span)| source.place(span)),
            patterns,
        };
        let has = |modifier: &str| part(modifier).is_some();
        let stated = stated.in_module(module).written_at(places);
        let stated = stated.raw(has("raw")).prioritary(has("prioritary")).hygienic(!has("unhygienic"));
        Ok(Self { stated, bodies, is_private: has("_private"), offset: node.span().start })
    }
}

/// The template that `block` is, if it is one `return` of a quotation whose unquotes need no Java.
/// `is_imported` says whether the file may have a variable of some name, which is all else that one could be.
pub(crate) fn template(
    block: &Match,
    captures: &[String],
    is_imported: impl Fn(&str) -> bool,
) -> Result<Option<Template>, Diagnostic> {
    let within = |code: &Match, rule: &str| code.links().find(|link| link.rule() == Some(rule));
    let middle = |code: &Match| <[Match; 3]>::try_from(code.children()).ok().map(|[_, middle, _]| middle);
    let returned = middle(block).and_then(|statement| middle(&within(&statement, "returnStatement")?));
    let Some(quotation) = returned.and_then(|value| within(&value, "quotation")) else { return Ok(None) };
    let (quotation, operands) = Quotation::read(&quotation)?;
    let arguments = operands
        .iter()
        .map(|operand| argument(&operand.original_text(), captures, &is_imported))
        .collect::<Option<Vec<_>>>();
    Ok(arguments.map(|arguments| Template::new(quotation, arguments)))
}

/// The tokens of `operand`, without the parentheses around it all.
fn tokens_of(operand: &str) -> Vec<&str> {
    let tokens: Vec<&str> = rough_tokens(operand).collect();
    let mut inner = &tokens[..];
    while let ["(", within @ .., ")"] = inner {
        inner = within;
    }
    inner.to_vec()
}

/// `operand` if it is one of `captures`, or one inside those, such as `clause.test`.
pub(super) fn capture_path(operand: &str, captures: &[String]) -> Option<String> {
    path_of(&tokens_of(&with_escapes_translated(operand)), captures)
}

fn path_of(tokens: &[&str], captures: &[String]) -> Option<String> {
    let (first, rest) = tokens.split_first()?;
    let is_path = rest.chunks(2).all(|pair| matches!(pair, [".", name] if name.starts_with(is_word_char)));
    (is_path && rest != [".", "length"] && captures.iter().any(|capture| capture == first))
        .then(|| tokens.concat())
}

/// `operand` as the argument of a template: a capture, an item of one, or a literal.
fn argument(operand: &str, captures: &[String], is_imported: impl Fn(&str) -> bool) -> Option<Argument> {
    let operand = with_escapes_translated(operand);
    // A name that is nothing else is one of the captures of a `called` macro, or a mistake that the engine reports.
    let path = |tokens: &[&str]| {
        let is_name = |word: &&str| word.starts_with(|c: char| is_word_char(c) && !c.is_ascii_digit());
        let is_free = |name: &&str| {
            !matches!(*name, "input" | "this" | "null" | "true" | "false") && !is_imported(name)
        };
        let free = || tokens.first().copied().filter(|_| tokens.len() == 1).filter(is_name).filter(is_free);
        path_of(tokens, captures).or_else(|| free().map(String::from))
    };
    let number = |digits: &str| digits.parse::<i32>().ok().filter(|number| number.to_string() == digits);
    match tokens_of(&operand)[..] {
        ref all if let Some(path) = path(all) => Some(Argument::Capture(path)),
        [ref list @ .., "[", index, "]"] => Some(Argument::Item(path(list)?, number(index)? as usize)),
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
