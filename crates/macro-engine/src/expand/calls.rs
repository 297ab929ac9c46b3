//! Finds the calls in a tree, and runs their macros.

use super::fresh::Fresh;
use super::invocation::Invocation;
use super::limits::{check_count, check_size};
use super::resources::Resources;
use super::trace::trace_note;
use super::walk::{Added, Expanded, ExpansionWalk, Fit, WalkTask};
use crate::code::{Assembly, Callee, Diagnostic, Expansion, Match, Repr};
use crate::definition::{Call, DEFINITION, Effects, Strategy};
use crate::host::Addition;
use crate::language::{Language, macro_of};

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
        keeps_definitions,
        has_calls_left: false,
    };
    walk.tasks.push(WalkTask::of(code.clone()));
    while let Some(task) = walk.tasks.pop() {
        let finished = walk.finished.take();
        match task {
            WalkTask::Visit(code, in_input) => walk.visit(code, in_input),
            WalkTask::Keep(code) => walk.results.push(code),
            WalkTask::Rebuild(code, count) => walk.rebuild(code, count, finished),
            WalkTask::Rewrap(outer, inner) => walk.rewrap(&outer, &inner, finished),
            WalkTask::Invoke(callee) => walk.invoke(&callee)?,
            WalkTask::Finish(home, fit) => walk.finish(home, fit)?,
            WalkTask::Add(kind) => {
                let added = walk.results.pop().zip(walk.open.clone());
                walk.additions.extend(added.map(|(code, by)| Added { kind, code, by }));
            }
        }
    }
    debug_assert_eq!(
        (walk.results.len(), walk.depth),
        (1, 0),
        "the tasks leave one result, and no expansion open"
    );
    let ExpansionWalk { mut results, additions, has_calls_left, .. } = walk;
    Ok(Expanded { code: results.pop().unwrap_or_else(|| code.clone()), additions, has_calls_left })
}

impl ExpansionWalk<'_> {
    fn visit(&mut self, mut code: Match, mut in_input: bool) {
        let is_kept = |callee: &Callee| self.keeps_definitions && callee.signature.rule == DEFINITION;
        let is_too_deep = |callee: &Callee| {
            self.resources.steps.is_some_and(|steps| self.depth >= steps) && !callee.signature.is_built_in()
        };
        let callee = code.callee();
        if callee.is_some_and(|callee| is_too_deep(callee) || is_kept(callee) && code.unwrapped().is_none()) {
            self.has_calls_left = true;
            return self.results.push(code);
        }
        if let Some(callee) = callee.filter(|callee| !is_kept(callee)).cloned() {
            let (is_no_op, raw) = (callee.signature.is_no_op, callee.signature.is_raw);
            if !is_no_op {
                self.tasks.push(WalkTask::Invoke(callee));
            }
            match (is_no_op, raw) {
                (true, _) if !in_input => code = code.settled(),
                (true, _) | (false, true) => return self.results.push(code),
                (false, false) => in_input = true,
            }
        }
        if code.is_innermost_call() {
            return self.results.push(code);
        }
        if let Some(inner) = last_plain_wrapper(&code) {
            self.tasks.push(WalkTask::Rewrap(std::mem::replace(&mut code, inner.clone()), inner));
        }
        let (rebuild, results) = (self.tasks.len(), self.results.len());
        // This holds the place of the task that rebuilds it.
        self.tasks.push(WalkTask::Keep(Match::fixed("")));
        code.each_raw_part(|part| match part.is_pending() {
            true => self.tasks.push(WalkTask::Visit(part, in_input)),
            false if self.tasks.len() == rebuild + 1 => self.results.push(part),
            false => self.tasks.push(WalkTask::Keep(part)),
        });
        let count = self.results.len() - results + self.tasks.len() - rebuild - 1;
        self.tasks[rebuild] = WalkTask::Rebuild(code.shell(), count);
        self.tasks[rebuild + 1..].reverse();
    }

    fn invoke(&mut self, callee: &Callee) -> Result<(), Diagnostic> {
        let Some(input) = self.results.pop() else { return Ok(()) };
        let (resolved, home) = (macro_of(callee), Language::of(callee.home.clone()));
        let (definition, signature) = (&resolved.definition, &callee.signature);
        let case = if definition.cases.len() > 1 { input.case() } else { 0 };
        let Some(expander) = &definition.cases[case].expander else { return Ok(()) };
        let expansion = Expansion::new(signature.clone(), input.origin(), self.open.take());
        (self.depth, self.calls) = (self.depth + 1, if self.depth == 0 { 1 } else { self.calls + 1 });
        check_count(self.depth, self.calls, &expansion)?;

        let mut invocation = Invocation {
            resources: self.resources,
            fresh: &mut self.fresh,
            pattern: &resolved.patterns[case],
            home: &home,
            expansion: &expansion,
        };
        let mut call = Call::new(&signature.name, &input, &mut invocation);
        let result = expander.expand(&mut call);
        let Effects { reports, additions, mut dependencies } = call.effects;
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
            let spacing = input.trailing_spacing().unwrap_or_else(|| Match::fixed(""));
            result = result.respaced(spacing, Assembly::Expanded);
        }
        check_size(&result, &expansion)?;
        let imports = additions.iter().filter(|(kind, _)| *kind == Addition::Import);
        expansion.imports.get_or_init(|| imports.map(|(_, code)| code.text()).collect());
        self.open = Some(expansion);
        let fit = Fit {
            must_fit: matches!(definition.strategy, Strategy::As(_)),
            replaces_parent: matches!(definition.strategy, Strategy::As(_) | Strategy::Replaces(_)),
        };
        self.tasks.extend([WalkTask::Finish(home, fit), WalkTask::of(result)]);
        for (kind, code) in additions.into_iter().rev() {
            self.tasks.extend([WalkTask::Add(kind), WalkTask::of(code)]);
        }
        Ok(())
    }
}

/// The innermost match that `code` only wraps with no call in between, unless that is `code` itself.
fn last_plain_wrapper(code: &Match) -> Option<Match> {
    let (unit, mut node) = code.node().filter(|_| matches!(code.0, Repr::Node(..)))?;
    let (outermost, span) = (node.id(), node.span());
    let call =
        unit.parsed.calls_in(span.clone()).next().filter(|(call, ..)| *call == span).map(|(_, id, _)| *id);
    while let Some(inner) =
        node.unwrapped().filter(|inner| call != Some(inner.id()) && call != Some(outermost))
    {
        node = inner;
    }
    (node.id() != outermost).then(|| Match(Repr::Node(unit.clone(), node.id())))
}
