//! Adds to a grammar the precedence levels and the tokens of operators.

use peg_core::{Expr, Fixity, Rule};

use super::extension::Extension;
use super::resolved::{Resolved, Rung, token_rule_name};
use crate::code::{Diagnostic, DiagnosticKind};
use crate::definition::{Level, Operator, operand_of, unchained_on};

impl Extension<'_> {
    /// Adds the levels that `resolved` refers to, after those that they are stated by.
    pub(super) fn add_levels(&mut self, resolved: &Resolved) {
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
    pub(super) fn admit(&mut self, resolved: &Resolved, operator: &Operator) -> Result<(), Diagnostic> {
        let (language, token, own) = (self.language(), &*operator.token, token_rule_name(&operator.token));
        let (host, base) = (language.host(), language.base_grammar());
        let mut others: Vec<(String, String)> = Vec::new();
        for (rule, text) in base.rule_names().filter_map(|rule| Some((rule, base.token_text(rule)?))) {
            if text == token && host.is_operator(rule, operator.is_prefix()) {
                let message = format!(
                    "operator `{}` clashes with the language's own `{token}`",
                    resolved.definition.name
                );
                return Err(Diagnostic::error(message)
                    .with_kind(DiagnosticKind::Definition)
                    .at(resolved.definition.place()));
            }
            others.extend(
                (host.is_operator(rule, false) || host.is_operator(rule, true))
                    .then(|| (rule.into(), text.into())),
            );
        }
        let users = self.visible().operators.iter().filter_map(|it| it.definition.operator.as_ref());
        let users = users.filter(|other| other.token.starts_with(token) || token.starts_with(&other.token));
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
