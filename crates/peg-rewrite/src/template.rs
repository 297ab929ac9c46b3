//! Splits a pattern or a replacement into text and variables.

use std::ops::Range;

/// A text with variables in it.
#[derive(Clone, Debug)]
pub(crate) struct CodeTemplate {
    pub(crate) text: String,
    pub(crate) variables: Vec<Variable>,
}

/// One occurrence of `$NAME` or `$$$NAME`.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) span: Range<usize>,
    pub(crate) name: String,
    pub(crate) is_list: bool,
}

impl Variable {
    /// Whether it remembers what it matched. `$_`, `$_NAME` and a bare `$$$` do not.
    pub(crate) fn binds(&self) -> bool {
        !self.name.is_empty() && !self.name.starts_with('_')
    }
}

pub(crate) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl CodeTemplate {
    /// A `$` starts a variable unless it follows a backslash or is part of a name, as in `Outer$Inner` and `$name`.
    pub(crate) fn new(text: &str) -> Self {
        let (mut variables, mut at) = (Vec::new(), 0);
        while let Some(start) = text[at..].find('$').map(|found| at + found) {
            let after = text[start..].trim_start_matches('$');
            let name = &after[..after.len() - after.trim_start_matches(is_word).len()];
            let signs = text.len() - start - after.len();
            at = start + signs + name.len();
            let is_name = name.chars().all(|c| matches!(c, 'A'..='Z' | '0'..='9' | '_'))
                && !name.starts_with(|c: char| c.is_ascii_digit());
            let is_free = !text[..start].ends_with(|c| is_word(c) || c == '\\');
            if is_name && is_free && (signs == 3 || signs == 1 && !name.is_empty()) {
                variables.push(Variable { span: start..at, name: name.into(), is_list: signs == 3 });
            }
        }
        Self { text: text.into(), variables }
    }

    /// The bytes before the variable `index`, or after the last one.
    pub(crate) fn gap(&self, index: usize) -> Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| self.variables[before].span.end);
        start..self.variables.get(index).map_or(self.text.len(), |variable| variable.span.start)
    }

    /// The code in that [`gap`](Self::gap).
    pub(crate) fn code(&self, index: usize) -> String {
        self.text[self.gap(index)].replace("\\$", "$")
    }
}
