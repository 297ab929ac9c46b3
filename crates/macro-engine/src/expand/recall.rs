//! Finds that the result of a call is itself a call, although its quotation could not see that.
//!
//! In `@A @B class C {}`, the macro for `@B` captures `@A` as a modifier, and unquotes it as a finished match. The pattern
//! of `@A` cannot match inside that. So a result is parsed again with each prioritary macro whose keyword the caller wrote
//! in a capture.

use std::sync::Arc;

use super::walk::{ExpansionWalk, Suspect, WalkTask};
use crate::code::{Callee, Expansion, Match, Repr};
use crate::language::{Language, macro_of, words_of};

/// A keyword is looked for no further into a capture than this.
const MOST_BYTES: usize = 256;

/// The macros of the caller's language, and of `home`, whose keywords `input` has captured.
pub(super) fn suspects(input: &Match, home: &Language) -> Vec<Suspect> {
    let own = input.node().map(|(unit, _)| Language::of(unit.parsed.dialect.clone()));
    let other = Some(home).filter(|home| own.as_ref().is_none_or(|own| own.identity() != home.identity()));
    let (mut languages, mut found) =
        (own.iter().chain(other).filter(|it| !it.keywords().is_empty()).peekable(), Vec::new());
    if languages.peek().is_none() {
        return found;
    }
    input.each_capture(&mut |capture| {
        // A capture that has been rebuilt held calls, whose keywords are gone.
        let Repr::Node(unit, id) = &capture.0 else { return };
        let text = unit.parsed.tree.node(*id).text();
        for word in words_of(&text[..text.floor_char_boundary(MOST_BYTES)]) {
            for (language, rules) in languages.clone().filter_map(|it| Some((it, it.keywords().get(word)?))) {
                let new: Vec<&String> = rules
                    .iter()
                    .rev()
                    .filter(|&rule| found.iter().all(|it: &Suspect| it.rule != *rule))
                    .collect();
                found.extend(new.into_iter().map(|rule| Suspect {
                    language: language.clone(),
                    rule: rule.clone(),
                    keyword: word.into(),
                }));
            }
        }
    });
    found
}

impl ExpansionWalk<'_> {
    /// Has the last result expanded if it is a call of one of `suspects`.
    pub(super) fn recall(&mut self, suspects: &[Suspect]) {
        let (Some(result), Some(open)) = (self.results.last().cloned(), self.open.clone()) else { return };
        if let Some((call, callee)) =
            suspects.iter().find_map(|suspect| self.as_call(&result, &open, suspect))
        {
            self.results.pop();
            self.results.push(call);
            self.tasks.push(WalkTask::Invoke(callee));
        }
    }

    fn as_call(
        &mut self,
        result: &Match,
        open: &Arc<Expansion>,
        suspect: &Suspect,
    ) -> Option<(Match, Callee)> {
        let callee = suspect.language.callee(&suspect.rule)?;
        let parent = macro_of(&callee).parent()?;
        // A macro may leave its own keyword in its result, as an annotation that is kept.
        let has_run = [&**open].into_iter().chain(open.ancestors()).any(|it| it.callee.rule == suspect.rule);
        let may_stand_here =
            open.callee.parent.as_deref() == Some(parent) || result.as_match_of(parent).is_some();
        (!has_run && may_stand_here && self.resources.steps.is_none_or(|steps| self.depth < steps))
            .then_some(())?;
        let call =
            crate::quote::reparsed(&mut self.resources.parsers, &suspect.language, &suspect.rule, result)?;
        let is_given = |token: &Match| {
            token
                .origin()
                .is_some_and(|(unit, span)| unit.author(span.start).is_none_or(|by| !Arc::ptr_eq(by, open)))
        };
        let is_keyword = |token: &Match| {
            token.rule_name().is_some_and(|rule| rule.starts_with('"') && rule.contains(&suspect.keyword))
        };
        call.children().iter().any(|token| is_keyword(token) && is_given(token)).then_some((call, callee))
    }
}
