//! Offers the names of rules, macros and captures.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::outline::{Outline, opens_quotation, word_at};
use crate::workspace::{File, Workspace};

/// The protocol's kinds of item, and what to say beside each.
type Kind = (u8, &'static str);
const MACRO: Kind = (3, "macro");
const CAPTURE: Kind = (6, "capture");
const RULE: Kind = (7, "rule");

pub(crate) fn completions(workspace: &Workspace, file: &File, offset: usize) -> Option<Value> {
    let text = file.source.text();
    // What follows the cursor may have been thrown off by what is half typed.
    let (so_far, whole) = (Outline::of(&text[..offset])?, Outline::of(text)?);
    let (before, spot) = (&text[..word_at(text, offset).1.start], so_far.spot(offset));
    let mut names = BTreeMap::new();
    if opens_quotation(before) && (spot.is_some() || before.ends_with('`'))
        || spot.as_ref().is_some_and(|spot| spot.wants_rule)
    {
        names.extend(workspace.grammar.rule_names().map(|name| (name, RULE)));
        let required = file.parsed.iter().flat_map(|parsed| parsed.document().macros()).map(|it| it.name());
        names.extend(required.chain(whole.words("defined").map(|(name, _)| name)).map(|name| (name, MACRO)));
    } else if let Some(spot) = &spot {
        names
            .extend(spot.captures.iter().map(|(name, _)| *name).chain(["input"]).map(|name| (name, CAPTURE)));
    }
    Some(
        names
            .into_iter()
            .map(|(label, (kind, detail))| json!({ "label": label, "kind": kind, "detail": detail }))
            .collect(),
    )
}
