//! Turns a macro's pattern into the body of a grammar rule.
//!
//! | written | becomes |
//! |---|---|
//! | `"unless"` | a token of that name, which takes its spacing and does not match inside a word |
//! | `Pair` | the rule of the macro that the name means here |
//! | `x:(a b)` | a capture of one nameless group, so that every capture holds exactly one match |

use std::sync::Arc;

use peg_core::{Expr, ExprKind, Parser, Rule};

use super::in_force::{Language, Visible};
use super::resolved::{Resolved, Rung, token_rule_name};
use crate::code::{Diagnostic, DiagnosticKind, Place, SPACING, short_name};
use crate::definition::{Level, Macro, Operator, Pattern, Strategy, operand_of};

fn rule_of(definition: &Macro) -> String {
    format!("{}:{}", definition.module, definition.name)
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

/// Resolves `definition`, one of a `group` whose macros can refer to each other. `visible` are the macros before it.
pub(super) fn resolve_macro(
    definition: &Macro,
    group: &[Macro],
    language: &Language,
    visible: &Visible,
    depth: usize,
) -> Result<Resolved, Unresolved> {
    let (name, rule) = (&definition.name, rule_of(definition));
    let may_lack_body = definition.strategy == Strategy::Called
        && definition.cases.len() == 1
        && definition.operator.is_none();
    if !may_lack_body && definition.cases.iter().any(|case| case.expander.is_none()) {
        let message = format!("macro `{name}` needs a body; only a `called` macro can do without one");
        return Err(Diagnostic::error(message)
            .with_kind(DiagnosticKind::Definition)
            .at(definition.place())
            .into());
    }
    let mut resolver =
        Resolver { language, definition, group, uses: Vec::new(), tokens: Vec::new(), error: None };
    let place = definition.places.as_ref().and_then(|places| places.parent.clone());
    let mut definition = definition.clone();
    let (rung, parent, patterns) = match &definition.operator {
        Some(operator) => {
            let resolved =
                resolve_operator(operator, &rule, resolver.token(&operator.token), language, visible);
            let (rung, parent, pattern) = resolved.map_err(|why| {
                Diagnostic::error(format!("operator `{name}` {why}"))
                    .with_kind(DiagnosticKind::Definition)
                    .at(place)
            })?;
            (definition.strategy, definition.prioritary) = (Strategy::As(parent.clone()), true);
            (Some(rung), Some(parent), vec![Pattern::new(pattern)])
        }
        None => {
            let parent =
                definition.strategy.parent().map(|parent| resolver.rule(parent, RuleRole::Parent, place));
            (None, parent, (0..definition.cases.len()).map(|case| resolver.pattern(case)).collect())
        }
    };
    match resolver {
        Resolver { error: Some(error), .. } => Err(Unresolved { error, may_wait: true }),
        Resolver { uses, tokens, .. } => {
            Ok(Resolved { tokens, uses, rung, depth, ..Resolved::new(definition, rule, parent, patterns) })
        }
    }
}

/// The place of `operator` among the levels, the rule that it extends, and its pattern. `rule` is its own rule.
fn resolve_operator(
    operator: &Operator,
    rule: &str,
    token: Expr,
    language: &Language,
    visible: &Visible,
) -> Result<(Rung, String, Expr), String> {
    let (Level::Above(reference) | Level::Below(reference) | Level::Like(reference)) = &operator.level;
    let is_meant = |it: &&Arc<Resolved>, prefix: bool| {
        let operator = it.definition.operator.as_ref().filter(|it| it.is_prefix() == prefix);
        operator.is_some_and(|operator| operator.token == *reference || it.definition.name == *reference)
    };
    let (host, user) =
        (language.host(), |prefix: bool| visible.operators.iter().rfind(|it| is_meant(it, prefix)));
    let own_level = host.level_of(reference);
    let anchored_on = own_level.is_none().then(|| user(false).or_else(|| user(true))).flatten().cloned();
    let anchor = own_level.or_else(|| Some(&anchored_on.as_ref()?.rung.as_ref()?.level)).map(String::from);
    let anchor = anchor.ok_or_else(|| format!("takes its level from `{reference}`, which is no binary operator, and no operator that is required or defined before it"))?;
    // A new level is called like its neighbour, so that the host knows what kind of code it holds.
    let level = if matches!(operator.level, Level::Like(_)) {
        anchor.clone()
    } else {
        format!("{rule}:{}", short_name(&anchor))
    };
    let parent = if operator.is_prefix() {
        host.prefix_rule().ok_or("is a prefix operator, which this language cannot have")?
    } else {
        &level
    };
    let (parent, pattern) = (parent.to_owned(), operator.pattern(&level, &operand_of(&level), token));
    Ok((Rung { level, anchor, anchored_on }, parent, pattern))
}

#[derive(PartialEq)]
enum RuleRole {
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
                ExprKind::Rule(name) => Expr::rule(self.rule(name, RuleRole::Part, place.clone())),
                ExprKind::Capture(name, body) if !matches!(body.kind(), ExprKind::Rule(_)) => {
                    (**body).clone().capture("").capture(name)
                }
                ExprKind::Commit
                | ExprKind::CaselessLiteral(_)
                | ExprKind::Longest(_)
                | ExprKind::Counted(..)
                | ExprKind::Regex(_)
                | ExprKind::Push(_)
                | ExprKind::Effect(_)
                | ExprKind::Instance(..) => {
                    let message = format!(
                        "macro `{}` has `{part}`, which only a grammar can have",
                        self.definition.name
                    );
                    self.error.get_or_insert(
                        Diagnostic::error(message).with_kind(DiagnosticKind::Definition).at(place.clone()),
                    );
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

    fn rule(&mut self, name: &str, role: RuleRole, place: Option<Place>) -> String {
        let own = &self.definition.name;
        let in_group =
            self.group.iter().find(|other| other.name == name && (role == RuleRole::Part || name != own));
        let rule =
            in_group.map_or_else(|| self.language.resolve(name).map(String::from), |it| Ok(rule_of(it)));
        let rule = rule.unwrap_or_else(|why| {
            let verb = if role == RuleRole::Parent { "extends" } else { "refers to" };
            self.error.get_or_insert(
                Diagnostic::error(format!("macro `{own}` {verb} {why}"))
                    .with_kind(DiagnosticKind::UnknownRule)
                    .at(place),
            );
            name.into()
        });
        self.uses.extend((rule != name).then(|| rule.clone()));
        rule
    }
}
