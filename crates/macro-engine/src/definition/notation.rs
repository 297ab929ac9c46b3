//! Reads the definitions of macros and operators from the code that states them.

use std::ops::Range;
use std::sync::Arc;

use peg_core::{Expr, ExprKind, Fixity, Node};

use super::expander::Expander;
use super::macros::{Macro, Places, Strategy};
use super::operator::Level;
use crate::code::{Diagnostic, DiagnosticKind, Jumps, Match, Repr, SPACING, Source};

/// Grammar rules for a host to add to its grammar: `macroDefinition`, `parsingExpression` and `quotation`.
///
/// They need five rules of the host: `spacing`, `identifier`, `letterOrDigit`, `macroBody`, and `unquoted`, which
/// is what may follow `#`. The host makes `macroDefinition` and `quotation` alternatives of its own rules, and
/// marks with `@scope` the rules with which a definition ends.
///
/// ```
/// use macro_engine::peg_core::Grammar;
///
/// let host = r#"
///     program   ::= spacing (macroDefinition | identifier)* !_
///     macroBody ::= "{" spacing quotation "}" spacing
///     unquoted  ::= identifier
///     letterOrDigit ::= [a-zA-Z0-9]
///     @token identifier ::= letterOrDigit+ spacing
///     @token spacing    ::= [ \n]*
/// "#;
/// assert!(Grammar::new(&format!("{host}{}", macro_engine::NOTATION))?.has_rule("quotation"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub const NOTATION: &str = include_str!("notation.peg");

/// The rule that definitions match.
pub(crate) const DEFINITION: &str = "macroDefinition";

/// Makes the expander for the body of a definition. [`Engine::parse_defining`](crate::Engine::parse_defining) has an
/// example.
pub type Definer<'a> = &'a mut dyn FnMut(Body) -> Result<Arc<dyn Expander>, Diagnostic>;

/// What a pattern or an operator is followed by, for a [`Definer`] to make an expander of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Body {
    /// The match of `macroBody`.
    pub code: Match,
    /// The name of the macro or operator.
    pub name: String,
    /// The names of the captures of its pattern, each once.
    pub captures: Vec<String>,
    /// The definition is written `macro @Name`.
    pub is_annotation: bool,
    /// Its results may define macros, so it must be ready before the rest of the file is parsed.
    pub defines: bool,
    /// If a macro produced the definition: the file of that macro.
    pub produced_in: Option<Source>,
}

/// A match of [`DEFINITION`] in a file.
pub(crate) struct Stated<'a> {
    code: &'a Match,
    node: Node<'a>,
    source: Source,
}

impl<'a> Stated<'a> {
    /// `None` for a call of a macro that extends that rule.
    pub(crate) fn new(code: &'a Match) -> Option<Self> {
        let (node, source) = (code.node()?.1, code.place()?.source().clone());
        node.children().any(|part| matches!(part.name(), "macro" | "operator")).then_some(Self {
            code,
            node,
            source,
        })
    }

    fn part(&self, rule: &str) -> Option<Node<'a>> {
        self.node.children().find(|part| part.name() == rule)
    }

    fn refuse(&self, message: impl Into<String>, span: Range<usize>) -> Diagnostic {
        Diagnostic::error(message).with_kind(DiagnosticKind::Definition).at(self.source.place(span))
    }

    /// `defining` says whether the text of a body may call a macro that defines others.
    pub(crate) fn read(
        &self,
        produced_in: &[Source],
        defining: impl Fn(&str) -> bool,
        definer: Definer<'_>,
    ) -> Result<Macro, Diagnostic> {
        let mut names =
            self.node.children().filter(|part| matches!(part.name(), "identifier" | "operatorToken"));
        let altered = || self.refuse("a macro cannot change how macros are defined", self.node.span());
        let (name, name_span) = names.next().ok_or_else(altered)?.without_trailing(SPACING);
        let (second, third, is_annotation) = (names.next(), names.next(), self.part("macroAt").is_some());
        let mut stated = match (self.part("strategy"), second.zip(third)) {
            (Some(keyword), _) => Macro::new(name, self.strategy(name, keyword, second)?, Expr::choice([])),
            (None, Some((token, reference))) => self.operator(name, token, reference)?,
            (None, None) if is_annotation => {
                let form = self.code.node().and_then(|(unit, _)| unit.parsed.dialect.annotation(name));
                let (rule, pattern) =
                    form.ok_or_else(|| self.refuse("this language has no annotations", name_span.clone()))?;
                Macro::new(name, Strategy::Replaces(rule.into()), pattern)
            }
            (None, None) => return Err(altered()),
        };
        let place = |token: Node<'_>| self.source.place(token.without_trailing(SPACING).1);
        let mut places = Places {
            name: self.source.place(name_span),
            parent: third.or(second).map(place),
            patterns: Vec::new(),
        };
        let bodies = || self.node.children().filter(|part| part.name() == "macroBody");
        stated.defines = stated.strategy.parent() == Some(DEFINITION)
            || bodies().any(|body| holds_definition(body.text()) || defining(body.text()));
        for part in self.node.children() {
            if part.name() == "parsingExpression" {
                stated.cases.truncate(places.patterns.len());
                stated = stated.or(self.pattern(name, part)?);
                places.patterns.push(
                    self.source.place(part.span().start..part.span().start + part.text().trim_end().len()),
                );
            } else if let ("macroBody", Some((unit, _)), Some(case)) =
                (part.name(), self.code.node(), stated.cases.last_mut())
            {
                case.expander = Some(definer(Body {
                    code: Match(Repr::Node(unit.clone(), part.id())),
                    name: name.into(),
                    captures: case.pattern.capture_names(),
                    is_annotation,
                    defines: stated.defines,
                    produced_in: produced_in.first().cloned(),
                })?);
            }
        }
        let has = |modifier: &str| self.part(modifier).is_some();
        let mut words = self
            .node
            .children()
            .filter(|it| it.name() == "macroJumps")
            .map(|it| it.without_trailing(SPACING));
        let jumps = match (words.next(), words.next()) {
            (_, Some((_, span))) => {
                return Err(self.refuse("a macro can say `catching` or `transparent` only once", span));
            }
            (Some(("catching", _)), _) => Jumps::Caught,
            (word, _) => word.map_or(Jumps::Undeclared, |_| Jumps::Transparent),
        };
        let stated = Macro {
            jumps,
            private: has("privately"),
            places: Some(places),
            produced_in: produced_in.into(),
            ..stated
        };
        Ok(stated.raw(has("raw")).prioritary(has("prioritary") || is_annotation).hygienic(!has("unhygienic")))
    }

    fn strategy(
        &self,
        name: &str,
        keyword: Node<'_>,
        parent: Option<Node<'_>>,
    ) -> Result<Strategy, Diagnostic> {
        let (word, span) = keyword.without_trailing(SPACING);
        match (word, parent.map(|parent| parent.without_trailing(SPACING).0.to_owned())) {
            ("called", None) => Ok(Strategy::Called),
            ("called", Some(_)) => {
                Err(self.refuse(format!("macro `{name}` is `called`, so it extends no rule"), span))
            }
            ("as", Some(parent)) => Ok(Strategy::As(parent)),
            ("under", Some(parent)) => Ok(Strategy::Under(parent)),
            (_, Some(parent)) => Ok(Strategy::Replaces(parent)),
            (_, None) => {
                Err(self.refuse(format!("the rule that macro `{name}` extends must follow `{word}`"), span))
            }
        }
    }

    fn pattern(&self, name: &str, pattern: Node<'_>) -> Result<Expr, Diagnostic> {
        Expr::parse(pattern.text()).map_err(|error| {
            let start = pattern.span().start;
            let span = error.span().map_or(pattern.span(), |span| start + span.start..start + span.end);
            let message = error.message().replace("the end of the text", "the end of the pattern");
            self.refuse(format!("in the pattern of macro `{name}`: {message}"), span)
        })
    }

    fn operator(&self, name: &str, token: Node<'_>, reference: Node<'_>) -> Result<Macro, Diagnostic> {
        let text = |token: Node<'_>| match self.pattern(name, token)?.kind() {
            ExprKind::Literal(text) if text.is_empty() || text.contains(char::is_whitespace) => Err(self
                .refuse(
                    "an operator is a symbol or a word, with no white space",
                    token.without_trailing(SPACING).1,
                )),
            ExprKind::Literal(text) => Ok(text.clone()),
            _ => Ok(token.without_trailing(SPACING).0.to_owned()),
        };
        let last_word =
            |rule: &str| self.part(rule).and_then(|part| part.children().next_back()).map(Node::name);
        let fixity = match last_word("fixity") {
            Some("leftward") => Fixity::Left,
            Some("rightward") => Fixity::Right,
            Some("prefix") => Fixity::Prefix,
            Some("postfix") => Fixity::Postfix,
            _ => Fixity::None,
        };
        let level = match last_word("relation") {
            Some("above") => Level::Above,
            Some("below") => Level::Below,
            _ => Level::Like,
        };
        Ok(Macro::operator(name, fixity, &text(token)?, level(text(reference)?)))
    }
}

/// Whether `text` has the first words of a definition, with a name that may be an unquotation between.
fn holds_definition(text: &str) -> bool {
    let words: Vec<&str> =
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.iter().enumerate().any(|(index, word)| {
        let mut later = words[index + 1..].iter().take(8);
        match *word {
            "macro" => later.any(|word| matches!(*word, "as" | "under" | "replaces" | "called")),
            "operator" => later.any(|word| matches!(*word, "infix" | "prefix" | "postfix")),
            _ => false,
        }
    })
}
