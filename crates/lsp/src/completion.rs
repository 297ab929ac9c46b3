//! Offers the names of rules, macros and captures.

use std::collections::BTreeMap;

use lsp_types::{CompletionItem, CompletionItemKind};

use crate::outline::{MacroOutline, capture, opens_quotation, word_at};
use crate::workspace::{OpenFile, Workspace};

/// The protocol's kind for a name that is offered, and what to say beside it.
type Offer = (CompletionItemKind, &'static str);
const MACRO: Offer = (CompletionItemKind::Function, "macro");
const CAPTURE: Offer = (CompletionItemKind::Variable, "capture");
const RULE: Offer = (CompletionItemKind::Class, "rule");

/// With `only_rules`, captures are left to the Java server, which knows them as parameters.
pub(crate) fn completions(
    workspace: &Workspace,
    file: &OpenFile,
    offset: usize,
    only_rules: bool,
) -> Option<Vec<CompletionItem>> {
    let text = file.source.text();
    // What follows the cursor may have been thrown off by what is half typed.
    let (so_far, whole) = (MacroOutline::of(&text[..offset])?, MacroOutline::of(text)?);
    let (before, spot) = (&text[..word_at(text, offset).1.start], so_far.spot(offset));
    let mut names = BTreeMap::new();
    if opens_quotation(before) && (spot.is_some() || before.ends_with('`'))
        || spot.as_ref().is_some_and(|spot| spot.wants_rule)
    {
        names.extend(workspace.grammar.rule_names().map(|name| (name, RULE)));
        let required = file.parsed.iter().flat_map(|parsed| parsed.macros()).map(|it| it.name());
        names.extend(
            required.chain(whole.words(capture::DEFINED).map(|(name, _)| name)).map(|name| (name, MACRO)),
        );
    } else if let Some(spot) = spot.as_ref().filter(|_| !only_rules) {
        names
            .extend(spot.captures.iter().map(|(name, _)| *name).chain(["input"]).map(|name| (name, CAPTURE)));
    }
    let item = |(label, (kind, detail)): (&str, Offer)| CompletionItem {
        label: label.into(),
        kind: Some(kind),
        detail: Some(detail.into()),
        ..CompletionItem::default()
    };
    Some(names.into_iter().map(item).collect())
}
