//! The values that fill the places of a quotation.

use crate::code::Match;

/// What is put in a quotation. Matches, strings and vectors of either convert to it.
///
/// ```
/// # use macro_engine::{Call, Value, toy};
/// let field = |call: &mut Call<'_>| call.quote("atom", "#1_#2", &["max".into(), Value::Text(8.to_string())]);
/// assert_eq!(toy::expand_with(r#""?""#, field, "?;")?, "max_8;");
/// # Ok::<(), macro_engine::Diagnostic>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// It goes in as a tree, with brackets if it would otherwise regroup.
    Match(Match),
    /// It goes in as text, and may join the text around it.
    Text(String),
    /// It is spliced or repeated over, or unquoted if it has one item.
    List(Vec<Value>),
}

impl Value {
    /// The matches and texts in this value, in order, however deep its lists are.
    ///
    /// ```
    /// let table = macro_engine::Value::from(vec![vec!["a", "b"], vec!["c"]]);
    /// assert_eq!(table.items().count(), 3);
    /// ```
    pub fn items(&self) -> impl Iterator<Item = &Value> {
        let (mut next, mut work) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            loop {
                match next.take().or_else(|| work.pop())? {
                    Self::List(items) => work.extend(items.iter().rev()),
                    item => return Some(item),
                }
            }
        })
    }
}

impl From<Match> for Value {
    fn from(code: Match) -> Self {
        Self::Match(code)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
