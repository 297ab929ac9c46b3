//! An annotation as it is written.

use macro_engine::Match;

use super::parts::{is, part, parts, plain_text};
use crate::syntax::literals::unescape;
use crate::syntax::rule;

/// An annotation, whether or not it calls a macro. [`annotation_macro`](crate::annotation_macro) has an example.
#[derive(Clone, Debug)]
pub struct Annotation {
    code: Match,
    name: String,
}

impl Annotation {
    /// `code` is a match of `annotation`, or the input of an annotation macro.
    pub fn of(code: &Match) -> Option<Self> {
        let is_form = |it: &Match| {
            matches!(
                it.rule_name(),
                Some(rule::NORMAL_ANNOTATION | rule::SINGLE_ELEMENT_ANNOTATION | rule::MARKER_ANNOTATION)
            )
        };
        let only = |it: &Match| <[Match; 1]>::try_from(it.children()).ok().map(|[only]| only);
        let code = std::iter::successors(Some(code.clone()), only).find(is_form)?;
        let name = plain_text(&part(&code, rule::QUALIFIED_IDENTIFIER)?).split_whitespace().collect();
        Some(Self { code, name })
    }

    /// All of it.
    pub fn code(&self) -> &Match {
        &self.code
    }

    /// Its name as it is written, such as `Override` or `Builder.Default`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name and the value of each element. A value that has no name is called `value`.
    pub fn elements(&self) -> Vec<(String, Match)> {
        let named = parts(&self.code, rule::ELEMENT_VALUE_PAIR).filter_map(|pair| {
            Some((plain_text(&part(&pair, rule::IDENTIFIER)?), part(&pair, rule::ELEMENT_VALUE)?))
        });
        named.chain(part(&self.code, rule::ELEMENT_VALUE).map(|value| ("value".into(), value))).collect()
    }

    /// The value of the element `name`, if it is given.
    pub fn value(&self, name: &str) -> Option<Match> {
        self.elements().into_iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    /// The items of the element `name`, which are several if it is written in braces.
    pub fn items(&self, name: &str) -> Vec<Match> {
        let Some(value) = self.value(name) else { return Vec::new() };
        part(&value, rule::ELEMENT_VALUE_ARRAY_INITIALIZER)
            .map_or(vec![value], |array| parts(&array, rule::ELEMENT_VALUE).collect())
    }

    /// The text that `value` stands for, if it is one string literal.
    pub fn string(value: &Match) -> Option<String> {
        let text = plain_text(&value.links().find(|it| is(it, rule::STRING_LITERAL))?);
        unescape(text.get(1..text.len() - 1)?)
    }
}
