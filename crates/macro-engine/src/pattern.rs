//! Turns a macro's pattern into the body of a grammar rule.
//!
//! | written | becomes |
//! |---|---|
//! | `"unless"` | a token of that name, which takes its spacing and does not match inside a word |
//! | `Pair` | the rule of the macro that the name means here |
//! | `x:(a b)` | a capture of one nameless group, so that every capture holds exactly one match |

use std::ops::Range;

use peg_core::{Expr, ExprKind, Parser, Rule, closest_name};

use crate::host::SPACING;
use crate::{Diagnostic, Language, Macro, Place, Strategy};

/// A macro whose names are resolved: what a grammar needs to gain it.
pub(crate) struct Resolved {
    pub(crate) definition: Macro,
    /// The name of its rule in every grammar.
    pub(crate) rule: String,
    /// The rule that it extends, under its name in the grammar.
    pub(crate) parent: Option<String>,
    pub(crate) body: Expr,
    pub(crate) tokens: Vec<(String, Rule)>,
    /// The rules of the other macros that it refers to or extends.
    pub(crate) uses: Vec<String>,
}

/// What users call the rule that a grammar calls `rule`: for a macro, its name without its module.
pub fn short_name(rule: &str) -> &str {
    match memchr::memrchr(b':', rule.as_bytes()) {
        Some(colon) if !rule.starts_with('"') => &rule[colon + 1..],
        _ => rule,
    }
}

impl Resolved {
    pub(crate) fn new(definition: Macro, language: &Language) -> Result<Self, Diagnostic> {
        let (name, rule) = (&definition.name, format!("{}:{}", definition.module, definition.name));
        if definition.expander.is_none() && definition.strategy != Strategy::Called {
            let message = format!("macro `{name}` needs a body; only a `called` macro can do without one");
            return Err(Diagnostic::error(message).at(definition.name_place()));
        }
        let mut resolver =
            Resolver { language, definition: &definition, rule: &rule, uses: Vec::new(), tokens: Vec::new() };
        let place = definition.places.as_ref().and_then(|places| places.parent.clone());
        let parent = definition
            .strategy
            .parent()
            .map(|parent| resolver.rule(parent, "extends", false).map_err(|e| e.at(place)));
        let (parent, mut first_error) = (parent.transpose()?, None);
        let body = definition.pattern.clone().rewrite(&mut |part| {
            resolver
                .part(&part)
                .unwrap_or_else(|error| {
                    first_error.get_or_insert(error.at(place_in_pattern(&definition, part.span())));
                    None
                })
                .map_or(part.clone(), |new| part.span().map_or(new.clone(), |span| new.with_span(span)))
        });
        let Resolver { uses, tokens, .. } = resolver;
        first_error.map_or(Ok(Self { definition, rule, parent, body, tokens, uses }), Err)
    }

    /// A macro for a rule that the grammar has already.
    pub(crate) fn built_in(definition: Macro) -> Self {
        let (rule, body) = (definition.name.clone(), Expr::choice([]));
        Self { definition, rule, parent: None, body, tokens: Vec::new(), uses: Vec::new() }
    }
}

/// The place of the bytes `span` of a pattern, or of all of it.
pub(crate) fn place_in_pattern(definition: &Macro, span: Option<Range<usize>>) -> Option<Place> {
    let pattern = &definition.places.as_ref()?.pattern;
    let start = pattern.span().start;
    Some(span.map_or(pattern.clone(), |span| pattern.source().place(start + span.start..start + span.end)))
}

struct Resolver<'a> {
    language: &'a Language,
    definition: &'a Macro,
    rule: &'a str,
    uses: Vec<String>,
    tokens: Vec<(String, Rule)>,
}

impl Resolver<'_> {
    fn part(&mut self, part: &Expr) -> Result<Option<Expr>, Diagnostic> {
        Ok(match part.kind() {
            ExprKind::Literal(text) if !text.is_empty() => Some(self.token(text)),
            ExprKind::Rule(name) => Some(Expr::rule(self.rule(name, "refers to", true)?)),
            ExprKind::Capture(name, body) if !matches!(body.kind(), ExprKind::Rule(_)) => {
                Some((**body).clone().capture("").capture(name))
            }
            _ => None,
        })
    }

    fn token(&mut self, text: &str) -> Expr {
        let last = &text[text.floor_char_boundary(text.len() - 1)..];
        let is_letter = |rule: &&str| match last.as_bytes() {
            [byte] if byte.is_ascii_alphabetic() => true,
            _ => Parser::new(self.language.base_grammar()).parse_rule(rule, last).is_ok(),
        };
        let boundary = self
            .language
            .host()
            .word_rule()
            .filter(is_letter)
            .map(|rule| Expr::not_followed_by(Expr::rule(rule)));
        let body =
            Expr::sequence([Expr::literal(text)].into_iter().chain(boundary).chain([Expr::rule(SPACING)]));
        let name = format!("{text:?}");
        self.tokens.push((name.clone(), Rule::new(&name, body).token()));
        Expr::rule(name)
    }

    fn rule(&mut self, name: &str, verb: &str, may_be_itself: bool) -> Result<String, Diagnostic> {
        if may_be_itself && name == self.definition.name {
            return Ok(self.rule.into());
        }
        let context = format!("macro `{}` {verb}", self.definition.name);
        let rule =
            self.language.resolve(name).map_err(|why| Diagnostic::error(format!("{context} {why}")))?;
        self.uses.extend((rule != name).then(|| rule.to_owned()));
        Ok(rule.to_owned())
    }
}

/// Ends a sentence about `name`, which is neither a rule nor a macro of `language`.
pub(crate) fn unknown_rule(language: &Language, name: &str) -> String {
    let candidates = language.base_grammar().rule_names().chain(language.macro_names());
    match (language.host().replacement_rule(name), closest_name(name, candidates)) {
        (Some(rule), _) => format!("`{name}`, which is not a rule here; use `{rule}`"),
        (None, Some(near)) => format!("`{name}`, which is not a rule; did you mean `{near}`?"),
        (None, None) => format!("`{name}`, which is not a rule"),
    }
}
