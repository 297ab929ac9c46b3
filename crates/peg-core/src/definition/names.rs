//! Compares names that need not be equal: abbreviations and misspellings.

/// Whether `short` is `name`, or `name` without some of its namespaces.
pub(crate) fn abbreviates(short: &str, name: &str) -> bool {
    name.strip_suffix(short).is_some_and(|before| before.is_empty() || before.ends_with('.'))
}

/// The candidate that `name` is most likely a misspelling of, if one is near enough.
///
/// ```
/// use peg_core::closest_name;
///
/// assert_eq!(closest_name("statment", ["expression", "statement"]), Some("statement"));
/// assert_eq!(closest_name("block", ["expression", "statement"]), None);
/// ```
pub fn closest_name<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, allowed) = (name.to_lowercase(), name.len().div_ceil(3));
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}
