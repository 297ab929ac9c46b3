//! The grammar for quotations: each rule also matches a placeholder that stands for a finished match of it.
//!
//! So an unquoted match is never parsed again, and what is parsed does not depend on its size.

use hashbrown::HashMap;
use peg_core::{Expr, Grammar, Rule};

use crate::code::SPACING;

/// Placeholders are the characters of a private-use plane.
const PLACEHOLDERS: std::ops::RangeInclusive<char> = '\u{f0000}'..='\u{ffffd}';
const RULE_PREFIX: &str = "#";

pub(crate) struct Holes {
    pub(crate) grammar: Grammar,
    placeholders: HashMap<String, char>,
}

impl Holes {
    pub(super) fn of(grammar: &Grammar, is_lexical: impl Fn(&str) -> bool) -> Self {
        // A token with one spelling loses nothing by going in as text, and keeps its fast scanner.
        let rules =
            grammar.rule_names().filter(|&rule| !is_lexical(rule) && grammar.token_text(rule).is_none());
        let placeholders: Vec<(&str, char)> = rules.zip(PLACEHOLDERS).collect();
        let builder = placeholders.iter().fold(grammar.to_builder(), |builder, &(rule, placeholder)| {
            let name = format!("{RULE_PREFIX}{rule}");
            let body = Expr::sequence([Expr::literal(placeholder), Expr::rule(SPACING)]);
            builder.rule(Rule::new(&name, body).token().indexed().label("")).append(rule, Expr::rule(name))
        });
        // Alternatives that always consume something cannot make a grammar ill-formed, given `spacing`.
        match builder.build() {
            Ok(grammar) => Self {
                grammar,
                placeholders: placeholders.into_iter().map(|(rule, c)| (rule.into(), c)).collect(),
            },
            Err(_) => Self { grammar: grammar.clone(), placeholders: HashMap::new() },
        }
    }

    pub(crate) fn placeholder(&self, rule: &str) -> Option<char> {
        self.placeholders.get(rule).copied()
    }

    pub(crate) fn is_placeholder(token: &str) -> bool {
        token.starts_with(|c| PLACEHOLDERS.contains(&c))
    }

    pub(crate) fn is_hole_rule(rule: &str) -> bool {
        rule.starts_with(RULE_PREFIX)
    }
}
