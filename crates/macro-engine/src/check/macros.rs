//! Chooses the macros of a language to check, and runs each check on each of their patterns.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::samples::Samples;
use super::subject::Subject;
use crate::code::Diagnostic;
use crate::expand::Resources;
use crate::language::{Language, Resolved, SentenceWriter, Sentences};

/// See [`Engine::check`](crate::Engine::check).
pub(crate) fn check(resources: &mut Resources, language: &Language) -> Vec<Diagnostic> {
    // Those of an outer scope are checked there, and may be shadowed here.
    let depth = language.visible().iter().map(|it| it.depth).max().unwrap_or(0);
    let is_own = |it: &Arc<Resolved>| it.depth == depth && language.is_own(it);
    // What hides an imported macro in its own file is reported there.
    let mut modules = HashMap::<&str, HashSet<&str>>::new();
    for (parent, it) in language.visible().iter().filter_map(|it| Some((it.parent()?, it))) {
        modules.entry(parent).or_default().insert(&it.definition.module);
    }
    let has_rival = |one: &Resolved| {
        depth == 0 && one.rung.is_none() && one.parent().is_some_and(|it| modules[it].len() > 1)
    };
    let macros: Vec<_> = language.visible().iter().filter(|it| is_own(it) || has_rival(it)).collect();
    if macros.is_empty() {
        return Vec::new();
    }
    let base = Some(language.base_sentences());
    let own = Sentences::of(language.grammar(), base);
    let (mut samples, mut found) = (Samples::new(language, SentenceWriter { own: &own, base }), Vec::new());
    for resolved in macros {
        for (case, stated) in resolved.definition.cases.iter().enumerate() {
            let mut subject = Subject { resources, language, resolved, case };
            found.extend(resolved.rung.is_none().then(|| subject.hidden(&mut samples)).flatten());
            found.extend(
                (resolved.rung.is_none() && is_own(resolved))
                    .then(|| subject.unmatched(&mut samples))
                    .flatten(),
            );
            if let Some(template) =
                stated.expander.as_ref().and_then(|it| it.template()).filter(|_| is_own(resolved))
            {
                let error = subject.check(template, &mut samples).err();
                let context = resolved.definition.context();
                found.extend(
                    error.map(|error| error.at(template.quotation.place.clone()).in_context(&context)),
                );
            }
        }
    }
    found
}
