//! Terminals that are matched by a user's function.

use std::fmt;
use std::sync::Arc;

/// The function of an [`Expr::custom`](crate::Expr::custom). It equals only its clones.
#[derive(Clone)]
pub struct CustomMatcher(Arc<CustomParts<Length>>);

type Length = dyn Fn(&str) -> Option<usize> + Send + Sync;

struct CustomParts<F: ?Sized> {
    label: String,
    first_bytes: Vec<u8>,
    length: F,
}

impl CustomMatcher {
    pub(super) fn new(
        label: &str,
        first_bytes: Vec<u8>,
        length: impl Fn(&str) -> Option<usize> + Send + Sync + 'static,
    ) -> Self {
        Self(Arc::new(CustomParts { label: label.into(), first_bytes, length }))
    }

    pub(crate) fn label(&self) -> &str {
        &self.0.label
    }

    pub(crate) fn first_bytes(&self) -> &[u8] {
        &self.0.first_bytes
    }

    /// Where its match at `at` ends.
    pub(crate) fn step(&self, text: &str, at: usize) -> Option<usize> {
        let rest = text.get(at..)?;
        self.first_bytes().contains(rest.as_bytes().first()?).then_some(())?;
        (self.0.length)(rest).filter(|&len| len > 0 && rest.is_char_boundary(len)).map(|len| at + len)
    }
}

impl PartialEq for CustomMatcher {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for CustomMatcher {}

impl fmt::Debug for CustomMatcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CustomMatcher").field(&self.label()).finish()
    }
}
