//! The names that a search is after, where a spec can tell them.

use std::borrow::Cow;

/// Every node that fits a spec has one of these names. A tree can then pass over what cannot hold such a node.
pub(crate) type SoughtNames<'a> = Vec<SoughtName<'a>>;

#[derive(Clone)]
pub(crate) struct SoughtName<'a> {
    /// The name, which for a rule may lack its namespace.
    pub(crate) name: Cow<'a, str>,
    pub(crate) is_capture: bool,
}

impl<'a> SoughtName<'a> {
    pub(super) fn only(name: impl Into<Cow<'a, str>>, is_capture: bool) -> Option<SoughtNames<'a>> {
        Some(vec![Self { name: name.into(), is_capture }])
    }
}
