//! Runs the macros of the calls in a tree.

use std::sync::Arc;

use super::fresh::Fresh;
use super::invocation::Invocation;
use super::limits::{check_count, check_size};
use super::recall::suspects;
use super::resources::Resources;
use super::trace::trace_note;
use super::walk::{Added, Expanded, ExpansionWalk, Fit, WalkTask};
use crate::code::{Assembly, Callee, Diagnostic, DiagnosticKind, Expansion, Match};
use crate::definition::{Call, Effects, Strategy};
use crate::host::Addition;
use crate::language::{Language, Resolved, macro_of};

/// Expands every call in `code`, and every call in their results.
pub(crate) fn expand(resources: &mut Resources, code: &Match) -> Result<Expanded, Diagnostic> {
    walk(resources, code, false)
}

/// Like [`expand`], but the definitions of macros in the results stay there, to be read.
pub(crate) fn expand_keeping_definitions(
    resources: &mut Resources,
    code: &Match,
) -> Result<Match, Diagnostic> {
    Ok(walk(resources, code, true)?.code)
}

fn walk(resources: &mut Resources, code: &Match, keeps_definitions: bool) -> Result<Expanded, Diagnostic> {
    let mut walk = ExpansionWalk {
        resources,
        tasks: Vec::with_capacity(64),
        results: Vec::with_capacity(32),
        finished: None,
        open: None,
        depth: 0,
        calls: 0,
        fresh: Fresh::default(),
        additions: Vec::new(),
        edits: Vec::new(),
        keeps_definitions,
        has_calls_left: false,
    };
    walk.tasks.push(WalkTask::of(code.clone()));
    while let Some(task) = walk.tasks.pop() {
        let finished = walk.finished.take();
        match task {
            WalkTask::Visit(code, position) => walk.visit(code, position),
            WalkTask::PassOn(callee, call) => {
                let (expansion, home) = (walk.open_for(&callee, &call)?, Language::of(callee.home.clone()));
                walk.open = Some(expansion);
                walk.tasks.push(WalkTask::Finish(home.clone(), fit_of(macro_of(&callee), &home)));
            }
            WalkTask::Recall(suspects) => walk.recall(&suspects),
            WalkTask::NoteResult(first) => {
                let (result, open) = (walk.results.last(), walk.open.as_ref());
                let own = walk.additions[first..]
                    .iter_mut()
                    .filter(|it| open.is_some_and(|open| Arc::ptr_eq(open, &it.by)));
                own.for_each(|added| added.result = result.unwrap_or(&added.result).clone());
            }
            WalkTask::Keep(code) => walk.results.push(code),
            WalkTask::Rebuild(code, count) => walk.rebuild(code, count, finished),
            WalkTask::Rewrap(outer, inner) => walk.rewrap(&outer, &inner, finished),
            WalkTask::Invoke(callee) => walk.invoke(&callee)?,
            WalkTask::Finish(home, fit) => walk.finish(home, fit)?,
            WalkTask::Edit(edit) => walk.edits.extend(walk.results.pop().map(|code| (*edit, code))),
            WalkTask::Add(kind) => {
                let added = walk.results.pop().zip(walk.open.clone());
                walk.additions.extend(added.map(|(code, by)| Added {
                    kind,
                    code,
                    by,
                    result: Match::fixed(""),
                }));
            }
        }
    }
    debug_assert_eq!(
        (walk.results.len(), walk.depth),
        (1, 0),
        "the tasks leave one result, and no expansion open"
    );
    let ExpansionWalk { mut results, mut additions, edits, has_calls_left, .. } = walk;
    let files = additions.extract_if(.., |it| it.kind == Addition::File).map(|it| it.code).collect();
    Ok(Expanded {
        code: results.pop().unwrap_or_else(|| code.clone()),
        additions,
        edits,
        files,
        has_calls_left,
    })
}

impl ExpansionWalk<'_> {
    fn open_for(&mut self, callee: &Callee, call: &Match) -> Result<Arc<Expansion>, Diagnostic> {
        let expansion = Expansion::new(callee.signature.clone(), call.origin(), self.open.take());
        (self.depth, self.calls) = (self.depth + 1, if self.depth == 0 { 1 } else { self.calls + 1 });
        check_count(self.depth, self.calls, &expansion).map(|()| expansion)
    }

    fn invoke(&mut self, callee: &Callee) -> Result<(), Diagnostic> {
        let Some(input) = self.results.pop() else { return Ok(()) };
        let (resolved, home) = (macro_of(callee), Language::of(callee.home.clone()));
        let (definition, signature) = (&resolved.definition, &callee.signature);
        let case = if definition.cases.len() > 1 { input.case() } else { 0 };
        let Some(expander) = &definition.cases[case].expander else { return Ok(()) };
        let expansion = self.open_for(callee, &input)?;
        let mut invocation = Invocation {
            resources: self.resources,
            fresh: &mut self.fresh,
            tasks: &self.tasks,
            pattern: &resolved.patterns[case],
            home: &home,
            expansion: &expansion,
        };
        let mut call = Call::new(&signature.name, &input, &mut invocation);
        let result = expander
            .expand(&mut call)
            .and_then(|result| with_statements(result, &mut call, &self.tasks, &home));
        let Effects { reports, additions, edits, mut dependencies } = call.effects;
        // A call that fails still depends on what it read, since a change there may mend it.
        self.resources.dependencies.append(&mut dependencies);
        let mut reports: Vec<_> = reports.into_iter().map(|report| expansion.blame(report)).collect();
        // Once it has reported an error, whatever it returns or throws follows from that.
        let reported = reports.iter().position(Diagnostic::is_error).map(|first| reports.remove(first));
        self.resources.reports.append(&mut reports);
        let mut result = reported.map_or_else(|| result.map_err(|error| expansion.blame(error)), Err)?;
        if let Some(wanted) = &self.resources.trace {
            let pattern = &definition.cases[case].pattern;
            self.resources.reports.extend(trace_note(wanted, &expansion, pattern, &input, &result));
        }

        // A macro that returns its input only adds syntax, and must not be called on it again.
        if result == input {
            result = Match::new(resolved.parent().unwrap_or(resolved.rule()), [result.settled()]);
        }
        if !resolved.is_lexical.get_or_init(|| home.is_lexical(resolved.rule())) {
            // An annotation that is removed takes the spaces after it along.
            let is_removed = || {
                result.len() == 0
                    && home.host().annotation("").is_some_and(|(rule, _)| result.rule_key() == Some(rule))
            };
            let is_kept =
                |spacing: &Match| !is_removed() || spacing.original_text().bytes().any(|byte| byte != b' ');
            let spacing = input.trailing_spacing().filter(is_kept).unwrap_or_else(|| Match::fixed(""));
            result = result.respaced(spacing, Assembly::Expanded);
        }
        check_size(&result, &expansion)?;
        let imports = additions.iter().filter(|(kind, _)| *kind == Addition::Import);
        expansion.imports.get_or_init(|| imports.map(|(_, code)| code.text()).collect());
        self.open = Some(expansion);
        let (fit, suspects) = (fit_of(resolved, &home), suspects(&input, &home));
        self.tasks.push(WalkTask::Finish(home, fit));
        self.tasks.extend((!additions.is_empty()).then_some(WalkTask::NoteResult(self.additions.len())));
        self.tasks.extend((!suspects.is_empty()).then_some(WalkTask::Recall(suspects)));
        self.tasks.push(WalkTask::of(result));
        for (kind, code) in additions.into_iter().rev() {
            self.tasks.extend([WalkTask::Add(kind), WalkTask::of(code)]);
        }
        for (edit, code) in edits.into_iter().rev() {
            self.tasks.extend([WalkTask::Edit(edit.into()), WalkTask::of(code)]);
        }
        Ok(())
    }
}

fn fit_of(resolved: &Resolved, home: &Language) -> Fit {
    let strategy = &resolved.definition.strategy;
    // A match of a macro with a body does not last, so what stands for one is fitted as that macro's result is.
    let extends_body = || {
        resolved
            .parent()
            .and_then(|it| home.entry(it))
            .is_some_and(|it| !it.resolved.signature.is_no_op && !it.resolved.signature.is_built_in())
    };
    Fit {
        must_fit: matches!(strategy, Strategy::As(_))
            && !(resolved.parent().is_some_and(|it| it.contains(':')) && extends_body()),
        replaces_parent: matches!(strategy, Strategy::As(_) | Strategy::Replaces(_)),
    }
}

/// `result` after the statements that `call` runs in place. `tasks` will rebuild what lies around the call.
fn with_statements(
    result: Match,
    call: &mut Call<'_>,
    tasks: &[WalkTask],
    home: &Language,
) -> Result<Match, Diagnostic> {
    let is_in_place = |(kind, _): &mut (Addition, Match)| *kind == Addition::InPlace;
    if !call.effects.additions.iter_mut().any(is_in_place) {
        return Ok(result);
    }
    let mut around: Vec<&str> = Vec::new();
    for task in tasks.iter().rev() {
        match task {
            WalkTask::Rebuild(code, count) => {
                around.extend(code.rule_key());
                if *count > 1 && code.respacing().is_none() {
                    break;
                }
            }
            WalkTask::Rewrap(outer, inner) => around.extend(
                outer.wrappers_above(inner).map(|it| it.name()).collect::<Vec<_>>().into_iter().rev(),
            ),
            WalkTask::Invoke(_) | WalkTask::Add(_) | WalkTask::Edit(_) => break,
            _ => {}
        }
    }
    let refuse = |why: String| Diagnostic::error(why).with_kind(DiagnosticKind::Expansion);
    let Some([rule, fragment]) = home.host().in_place(&result, &around).map_err(refuse)? else {
        call.effects
            .additions
            .iter_mut()
            .filter(|(kind, _)| *kind == Addition::InPlace)
            .for_each(|(kind, _)| *kind = Addition::Statement);
        return Ok(result);
    };
    let statements: Vec<Match> =
        call.effects.additions.extract_if(.., is_in_place).map(|(_, code)| code).collect();
    call.quote(rule, fragment, &[statements.into(), result.into()])
}
