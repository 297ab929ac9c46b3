//! Operators, as macros on the precedence levels of a grammar.
//!
//! | fixity | its rule, on the level `L` | it extends |
//! |---|---|---|
//! | left | `left:L token right:^L` | `L` |
//! | right | `left:L token right:L` | `L` |
//! | none | `left:L token right:^L !=L` | `L` |
//! | postfix | `operand:L token` | `L` |
//! | prefix | `token operand:^L` | the host's rule for prefix operators, so that it can start any operand |
//!
//! `^L` is a level with no operators that lies right above `L`. Later levels go above it, so it always stands
//! for the operand of `L`. `=L` matches the tokens of the operators on `L` that do not chain.

use std::sync::Arc;

use peg_core::{Expr, Fixity, Rule};

use crate::language::Extension;
use crate::pattern::{Resolved, short_name, token_rule_name};
use crate::{Diagnostic, Language};

/// The precedence of an operator, by the token of one of the host's binary operators, or by the token or the
/// name of another operator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// A new level that binds just tighter.
    Above(String),
    /// A new level that binds just looser.
    Below(String),
    /// The same level.
    Like(String),
}

#[derive(Clone)]
pub(crate) struct Operator {
    pub(crate) fixity: Fixity,
    pub(crate) token: String,
    pub(crate) level: Level,
}

impl std::fmt::Display for Operator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let fixity = match self.fixity {
            Fixity::Left => "infix left",
            Fixity::Right => "infix right",
            Fixity::Prefix => "prefix",
            Fixity::Postfix => "postfix",
            _ => "infix none",
        };
        let (relation, reference) = match &self.level {
            Level::Above(reference) => ("above", reference),
            Level::Below(reference) => ("below", reference),
            Level::Like(reference) => ("like", reference),
        };
        write!(f, "{fixity} {:?} {relation} {reference:?}", self.token)
    }
}

/// Where an operator stands in every grammar.
pub(crate) struct Rung {
    level: String,
    /// The level that its own is stated by.
    anchor: String,
    /// The operator that has that level, unless it is the host's.
    pub(crate) anchored_on: Option<Arc<Resolved>>,
}

fn operand_of(level: &str) -> String {
    format!("^:{level}")
}

fn unchained_on(level: &str) -> String {
    format!("=:{level}")
}

impl Operator {
    fn is_prefix(&self) -> bool {
        self.fixity == Fixity::Prefix
    }

    /// Whether one text could be either of them.
    pub(crate) fn clashes_with(&self, other: &Operator) -> bool {
        self.token == other.token && self.is_prefix() == other.is_prefix()
    }

    pub(crate) fn pattern(&self, level: &str, operand: &str, token: Expr) -> Expr {
        let (own, tighter) = (|| Expr::rule(level), || Expr::rule(operand));
        Expr::sequence(match self.fixity {
            Fixity::Prefix => vec![token, tighter().capture("operand")],
            Fixity::Postfix => vec![own().capture("operand"), token],
            Fixity::Right => vec![own().capture("left"), token, own().capture("right")],
            Fixity::None => {
                let chain = Expr::not_followed_by(Expr::rule(unchained_on(level)));
                vec![own().capture("left"), token, tighter().capture("right"), chain]
            }
            _ => vec![own().capture("left"), token, tighter().capture("right")],
        })
    }

    /// Its place on the ladder, the rule that it extends, and its pattern. `rule` is its own.
    pub(crate) fn resolve(
        &self,
        rule: &str,
        token: Expr,
        language: &Language,
        visible: &[Arc<Resolved>],
    ) -> Result<(Rung, String, Expr), String> {
        let (Level::Above(reference) | Level::Below(reference) | Level::Like(reference)) = &self.level;
        let is_meant = |it: &&Arc<Resolved>, prefix: bool| {
            let operator = it.definition.operator.as_ref().filter(|it| it.is_prefix() == prefix);
            operator.is_some_and(|operator| operator.token == *reference || it.definition.name == *reference)
        };
        let (host, user) = (language.host(), |prefix: bool| visible.iter().rfind(|it| is_meant(it, prefix)));
        let own_level = host.level_of(reference);
        let anchored_on = user(false).or_else(|| user(true)).filter(|_| own_level.is_none()).cloned();
        let anchor =
            own_level.or_else(|| Some(&anchored_on.as_ref()?.rung.as_ref()?.level)).map(String::from);
        let anchor = anchor.ok_or_else(|| format!("takes its level from `{reference}`, which is no binary operator, and no operator that is required or defined before it"))?;
        // A new level is called like its neighbour, so that the host knows what kind of code it holds.
        let level = if matches!(self.level, Level::Like(_)) {
            anchor.clone()
        } else {
            format!("{rule}:{}", short_name(&anchor))
        };
        let parent = if self.is_prefix() {
            host.prefix_rule().ok_or("is a prefix operator, which this language cannot have")?
        } else {
            &level
        };
        let (parent, pattern) = (parent.to_owned(), self.pattern(&level, &operand_of(&level), token));
        Ok((Rung { level, anchor, anchored_on }, parent, pattern))
    }
}

impl Extension<'_> {
    /// Adds the levels that `resolved` refers to, after those that they are stated by.
    pub(crate) fn add_levels(&mut self, resolved: &Resolved) {
        let chain = std::iter::successors(Some(resolved), |it| it.rung.as_ref()?.anchored_on.as_deref());
        for link in chain.collect::<Vec<_>>().into_iter().rev() {
            let (Some(operator), Some(Rung { level, anchor, .. })) = (&link.definition.operator, &link.rung)
            else {
                continue;
            };
            self.add_operand_level(anchor);
            if level != anchor && self.declare(level) {
                self.change(|grammar| match operator.level {
                    Level::Above(_) => {
                        grammar.level_above(&operand_of(anchor), level, Fixity::None, Expr::choice([]))
                    }
                    _ => grammar.level_below(anchor, level, Fixity::None, Expr::choice([])),
                });
                self.add_operand_level(level);
            }
            if operator.fixity == Fixity::None && self.declare(&unchained_on(level)) {
                self.change(|grammar| grammar.rule(Rule::new(unchained_on(level), Expr::choice([]))));
            }
        }
    }

    fn add_operand_level(&mut self, level: &str) {
        if self.declare(&operand_of(level)) {
            self.change(|grammar| {
                grammar.level_above(level, &operand_of(level), Fixity::None, Expr::choice([]))
            });
        }
    }

    /// Makes the longest token win between `operator` and all the others.
    pub(crate) fn admit(&mut self, resolved: &Resolved, operator: &Operator) -> Result<(), Diagnostic> {
        let (language, token, own) = (self.language(), &*operator.token, token_rule_name(&operator.token));
        let (host, base) = (language.host(), language.base_grammar());
        let mut others: Vec<(String, String)> = Vec::new();
        for (rule, text) in base.rule_names().filter_map(|rule| Some((rule, base.token_text(rule)?))) {
            if text == token && host.is_operator(rule, operator.is_prefix()) {
                let message = format!(
                    "operator `{}` clashes with the language's own `{token}`",
                    resolved.definition.name
                );
                return Err(Diagnostic::error(message).at(resolved.definition.place()));
            }
            others.extend(
                (host.is_operator(rule, false) || host.is_operator(rule, true))
                    .then(|| (rule.into(), text.into())),
            );
        }
        let users = self.visible().iter().filter_map(|it| it.definition.operator.as_ref());
        others.extend(users.map(|other| (token_rule_name(&other.token), other.token.clone())));
        for (rule, text) in others {
            let mut pair = [(&*own, token), (&*rule, &*text)];
            pair.sort_by_key(|(_, text)| text.len());
            let [(shorter_rule, shorter), (longer_rule, longer)] = pair;
            if shorter.len() < longer.len() && longer.starts_with(shorter) {
                let is_word = longer.ends_with(char::is_alphanumeric);
                let longer = if is_word { Expr::rule(longer_rule) } else { Expr::literal(longer) };
                self.change(|grammar| grammar.exclude(shorter_rule, longer));
            }
        }
        if let Some(rung) = resolved.rung.as_ref().filter(|_| operator.fixity == Fixity::None) {
            self.change(|grammar| grammar.append(&unchained_on(&rung.level), Expr::rule(&own)));
        }
        self.change(|grammar| host.admit_operator(grammar, token, Expr::rule(&own), operator.is_prefix()));
        Ok(())
    }
}
