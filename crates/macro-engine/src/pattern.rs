//! Turns a macro's pattern into the body of a grammar rule.
//!
//! | written | becomes |
//! |---|---|
//! | `"unless"` | a token of that name, which takes its spacing and does not match inside a word |
//! | `Pair` | the rule of the macro that the name means here |
//! | `x:(a b)` | a capture of one nameless group, so that every capture holds exactly one match |

use std::sync::{Arc, OnceLock};

use peg_core::{Expr, ExprKind, Parser, Rule, closest_name};

use crate::captures::{Pattern, case_marker};
use crate::host::SPACING;
use crate::operator::Rung;
use crate::{Diagnostic, Language, Macro, Place, Strategy};

/// A macro whose names are resolved: what a grammar needs to gain it.
pub(crate) struct Resolved {
    pub(crate) definition: Macro,
    /// The name of its rule in every grammar.
    pub(crate) rule: String,
    /// The rule that it extends, under its name in the grammar.
    pub(crate) parent: Option<String>,
    /// Their spans count from the start of the file.
    pub(crate) patterns: Vec<Pattern>,
    pub(crate) tokens: Vec<(String, Rule)>,
    /// The rules of the other macros that it refers to or extends.
    pub(crate) uses: Vec<String>,
    /// For an operator.
    pub(crate) rung: Option<Rung>,
    /// How many scopes lie around its definition.
    pub(crate) depth: usize,
    /// Whether its calls lie inside a token or its spacing, once one has been expanded.
    pub(crate) is_lexical: OnceLock<bool>,
}

/// Why a macro cannot be defined.
pub(crate) struct Unresolved {
    pub(crate) error: Diagnostic,
    /// It names something that a later definition may supply.
    pub(crate) may_wait: bool,
}

impl From<Diagnostic> for Unresolved {
    fn from(error: Diagnostic) -> Self {
        Self { error, may_wait: false }
    }
}

/// What users call the rule that a grammar calls `rule`: for a macro, its name without its module.
pub fn short_name(rule: &str) -> &str {
    match memchr::memrchr(b':', rule.as_bytes()) {
        Some(colon) if !rule.starts_with('"') => &rule[colon + 1..],
        _ => rule,
    }
}

pub(crate) fn token_rule_name(text: &str) -> String {
    format!("{text:?}")
}

fn rule_of(definition: &Macro) -> String {
    format!("{}:{}", definition.module, definition.name)
}

impl Resolved {
    /// `definition`, which is one of `group`. Those can refer to each other. `visible` are the macros before it.
    pub(crate) fn new(
        definition: &Macro,
        group: &[Macro],
        language: &Language,
        visible: &[Arc<Resolved>],
        depth: usize,
    ) -> Result<Self, Unresolved> {
        let (name, rule) = (&definition.name, rule_of(definition));
        let may_lack_body = definition.strategy == Strategy::Called
            && definition.cases.len() == 1
            && definition.operator.is_none();
        if !may_lack_body && definition.cases.iter().any(|case| case.expander.is_none()) {
            let message = format!("macro `{name}` needs a body; only a `called` macro can do without one");
            return Err(Diagnostic::error(message).at(definition.place()).into());
        }
        let mut resolver =
            Resolver { language, definition, group, uses: Vec::new(), tokens: Vec::new(), error: None };
        let place = definition.places.as_ref().and_then(|places| places.parent.clone());
        let mut definition = definition.clone();
        let (rung, parent, patterns) = match &definition.operator {
            Some(operator) => {
                let resolved = operator.resolve(&rule, resolver.token(&operator.token), language, visible);
                let (rung, parent, pattern) = resolved
                    .map_err(|why| Diagnostic::error(format!("operator `{name}` {why}")).at(place))?;
                (definition.strategy, definition.prioritary) = (Strategy::As(parent.clone()), true);
                (Some(rung), Some(parent), vec![Pattern::new(pattern)])
            }
            None => {
                let parent =
                    definition.strategy.parent().map(|parent| resolver.rule(parent, Role::Parent, place));
                (None, parent, (0..definition.cases.len()).map(|case| resolver.pattern(case)).collect())
            }
        };
        match resolver {
            Resolver { error: Some(error), .. } => Err(Unresolved { error, may_wait: true }),
            Resolver { uses, tokens, .. } => {
                let is_lexical = OnceLock::new();
                Ok(Self { definition, rule, parent, patterns, tokens, uses, rung, depth, is_lexical })
            }
        }
    }

    /// A macro for a rule that the grammar has already.
    pub(crate) fn built_in(definition: Macro) -> Self {
        let (rule, patterns) = (definition.name.clone(), vec![Pattern::new(Expr::choice([]))]);
        Self {
            definition,
            rule,
            parent: None,
            patterns,
            tokens: Vec::new(),
            uses: Vec::new(),
            rung: None,
            depth: 0,
            is_lexical: OnceLock::new(),
        }
    }

    /// Whether it is part of the host's own syntax, which users do not know as a macro.
    pub(crate) fn is_built_in(&self) -> bool {
        self.definition.name == self.rule
    }

    /// The body of its rule.
    pub(crate) fn body(&self) -> Expr {
        let marked = |(case, pattern): (usize, &Pattern)| match case {
            0 => pattern.expr.clone(),
            _ => Expr::sequence([pattern.expr.clone(), case_marker(case)]),
        };
        Expr::choice(self.patterns.iter().enumerate().map(marked))
    }
}

#[derive(PartialEq)]
enum Role {
    Parent,
    Part,
}

struct Resolver<'a> {
    language: &'a Language,
    definition: &'a Macro,
    group: &'a [Macro],
    uses: Vec<String>,
    tokens: Vec<(String, Rule)>,
    /// For the first name that is unknown.
    error: Option<Diagnostic>,
}

impl Resolver<'_> {
    fn pattern(&mut self, case: usize) -> Pattern {
        let whole = self.definition.pattern_place(case);
        Pattern::new(self.definition.cases[case].pattern.clone().rewrite(&mut |part| {
            let place = whole.map(|whole| {
                let start = whole.span().start;
                part.span()
                    .map_or(whole.clone(), |span| whole.source().place(start + span.start..start + span.end))
            });
            let new = match part.kind() {
                ExprKind::Literal(text) if !text.is_empty() => self.token(text),
                ExprKind::Rule(name) => Expr::rule(self.rule(name, Role::Part, place.clone())),
                ExprKind::Capture(name, body) if !matches!(body.kind(), ExprKind::Rule(_)) => {
                    (**body).clone().capture("").capture(name)
                }
                ExprKind::Commit
                | ExprKind::CaselessLiteral(_)
                | ExprKind::Longest(_)
                | ExprKind::Counted(..)
                | ExprKind::Instance(..) => {
                    let message = format!(
                        "macro `{}` has `{part}`, which only a grammar can have",
                        self.definition.name
                    );
                    self.error.get_or_insert(Diagnostic::error(message).at(place.clone()));
                    part
                }
                _ => part,
            };
            place.into_iter().fold(new, |new, place| new.with_span(place.span()))
        }))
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
        let name = token_rule_name(text);
        self.tokens.push((name.clone(), Rule::new(&name, body).token()));
        Expr::rule(name)
    }

    fn rule(&mut self, name: &str, role: Role, place: Option<Place>) -> String {
        let own = &self.definition.name;
        let in_group =
            self.group.iter().find(|other| other.name == name && (role == Role::Part || name != own));
        let rule =
            in_group.map_or_else(|| self.language.resolve(name).map(String::from), |it| Ok(rule_of(it)));
        let rule = rule.unwrap_or_else(|why| {
            let verb = if role == Role::Parent { "extends" } else { "refers to" };
            self.error.get_or_insert(Diagnostic::error(format!("macro `{own}` {verb} {why}")).at(place));
            name.into()
        });
        self.uses.extend((rule != name).then(|| rule.clone()));
        rule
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
