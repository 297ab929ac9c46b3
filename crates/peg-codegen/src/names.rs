//! Rust names for the names of a grammar, which can be any text.

use std::collections::{HashMap, HashSet};

use heck::{ToSnakeCase, ToUpperCamelCase};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false final \
    fn for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct super \
    trait true try type typeof unsafe unsized use virtual where while yield";

/// Hands out names, each once.
pub(crate) struct NamePool {
    taken: HashSet<String>,
    /// For each name that was wanted several times, the last number that was put after it.
    numbers: HashMap<String, usize>,
}

impl NamePool {
    pub(crate) fn besides(taken: &[&str]) -> Self {
        let taken = taken.iter().copied().chain(KEYWORDS.split_whitespace()).map(String::from).collect();
        Self { taken, numbers: HashMap::new() }
    }

    /// `wanted`, or that with `_` or a number after it.
    pub(crate) fn claim(&mut self, wanted: String) -> String {
        let others = std::iter::repeat_with(|| {
            let number = self.numbers.entry(wanted.clone()).and_modify(|number| *number += 1).or_insert(2);
            format!("{wanted}{number}")
        });
        let mut all = [wanted.clone(), format!("{wanted}_")].into_iter().chain(others);
        all.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
    }
}

/// `name` without its namespaces, also in its arguments.
pub(crate) fn unqualified(name: &str) -> String {
    name.split_inclusive(['<', ',', ' ', '(']).map(|part| part.rsplit('.').next().unwrap_or(part)).collect()
}

pub(crate) fn upper(name: &str) -> String {
    words(name).to_upper_camel_case()
}

pub(crate) fn lower(name: &str) -> String {
    words(name).to_snake_case()
}

pub(crate) fn plural(name: &str) -> String {
    match name.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'i', 'o', 'u'])) {
        Some(stem) => format!("{stem}ies"),
        None if ["s", "x", "sh", "ch"].iter().any(|end| name.ends_with(end)) => format!("{name}es"),
        None => format!("{name}s"),
    }
}

/// Every letter that has a case can be in a Rust name. Any other is written as its number.
fn words(name: &str) -> String {
    let letter = |c: char| match c {
        _ if c.is_ascii_alphanumeric()
            || c < '\u{2000}' && (c.is_lowercase() || c.is_uppercase()) && c != '\u{37a}' =>
        {
            c.to_string()
        }
        _ if c.is_alphanumeric() => format!(" u{:x} ", u32::from(c)),
        _ => " ".into(),
    };
    let words: String = name.chars().map(letter).collect();
    if words.trim_start().starts_with(char::is_alphabetic) { words } else { format!("rule {words}") }
}
