//! Replaces calls by their results, inner calls first, until none is left.
//!
//! Only the paths to calls are visited and copied, and a result that holds no call is never entered again,
//! so the work is linear in the number of calls. The walk keeps its own stack.

mod fit;

use std::fmt;
use std::sync::Arc;

use self::fit::Finished;
use crate::additions::Added;
use crate::call::Effects;
use crate::hygiene::Fresh;
use crate::matches::{Form, Repr};
use crate::notation::DEFINITION;
use crate::origin::{Callee, Expansion};
use crate::{Addition, Call, Diagnostic, Engine, Language, Match};

/// How many results may lie inside each other.
const MAX_DEPTH: usize = 10_000;
/// How many calls one call in a user's file may lead to.
const MAX_CALLS: usize = 1_000_000;
/// How many bytes the result of one call may have.
const MAX_BYTES: usize = 64 << 20;
/// How many steps of a chain of expansions a diagnostic shows.
const CHAIN_SHOWN: usize = 6;

enum Task {
    /// It may hold a call. With whether it is part of the input of a call, where no-op macros keep their calls unexpanded.
    Visit(Match, bool),
    /// It holds no call, and is a result as it is.
    Keep(Match),
    /// Puts the last results in place of this many parts.
    Rebuild(Match, usize),
    /// Puts the last result, which stands for the second match, under the wrappers from the first down.
    Rewrap(Match, Match),
    /// Runs the macro of the last result.
    Invoke(Callee),
    /// The last result is that of the innermost open expansion.
    Finish(Language),
    /// The last result is what the innermost open expansion added.
    Add(Addition),
}

impl Task {
    /// Expands `code`, which is no part of an input.
    fn of(code: Match) -> Self {
        if code.is_pending() { Self::Visit(code, false) } else { Self::Keep(code) }
    }
}

/// Code with no calls left, for [`Engine::print`].
#[derive(Clone)]
pub struct Expanded {
    pub(crate) code: Match,
    pub(crate) additions: Vec<Added>,
}

impl Expanded {
    /// Its tree, without hygiene and without what calls added outside themselves.
    pub fn code(&self) -> &Match {
        &self.code
    }
}

impl fmt::Debug for Expanded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expanded").field(&self.code).finish()
    }
}

struct Walk<'a> {
    engine: &'a mut Engine,
    tasks: Vec<Task>,
    results: Vec<Match>,
    finished: Option<Finished>,
    open: Option<Arc<Expansion>>,
    depth: usize,
    calls: usize,
    fresh: Fresh,
    additions: Vec<Added>,
    keeps_definitions: bool,
}

impl Engine {
    /// Expands every call in `code`, and every call in their results.
    pub fn expand(&mut self, code: &Match) -> Result<Expanded, Diagnostic> {
        self.walk(code, false)
    }

    pub(crate) fn expand_keeping_definitions(&mut self, code: &Match) -> Result<Match, Diagnostic> {
        Ok(self.walk(code, true)?.code)
    }

    fn walk(&mut self, code: &Match, keeps_definitions: bool) -> Result<Expanded, Diagnostic> {
        let mut tasks = Vec::with_capacity(64);
        tasks.push(Task::of(code.clone()));
        let mut walk = Walk {
            engine: self,
            tasks,
            results: Vec::with_capacity(32),
            finished: None,
            open: None,
            depth: 0,
            calls: 0,
            fresh: Fresh::default(),
            additions: Vec::new(),
            keeps_definitions,
        };
        while let Some(task) = walk.tasks.pop() {
            let finished = walk.finished.take();
            match task {
                Task::Visit(code, in_input) => walk.visit(code, in_input),
                Task::Keep(code) => walk.results.push(code),
                Task::Rebuild(code, count) => walk.rebuild(code, count, finished),
                Task::Rewrap(outer, inner) => walk.rewrap(&outer, &inner, finished),
                Task::Invoke(callee) => walk.invoke(&callee)?,
                Task::Finish(home) => walk.finish(home)?,
                Task::Add(kind) => {
                    let added = walk.results.pop().zip(walk.open.clone());
                    walk.additions.extend(added.map(|(code, by)| Added { kind, code, by }));
                }
            }
        }
        Ok(Expanded { code: walk.results.pop().unwrap_or_else(|| code.clone()), additions: walk.additions })
    }
}

impl Walk<'_> {
    fn visit(&mut self, mut code: Match, mut in_input: bool) {
        let is_kept = |callee: &Callee| self.keeps_definitions && callee.resolved.rule == DEFINITION;
        let is_too_deep = |callee: &Callee| {
            self.engine.steps.is_some_and(|steps| self.depth >= steps) && !callee.resolved.is_built_in()
        };
        let callee = code.callee();
        if callee.is_some_and(|callee| is_too_deep(callee) || is_kept(callee) && code.unwrapped().is_none()) {
            return self.results.push(code);
        }
        if let Some(callee) = callee.filter(|callee| !is_kept(callee)).cloned() {
            let definition = &callee.resolved.definition;
            let (is_no_op, raw) = (definition.is_no_op(), definition.raw);
            if !is_no_op {
                self.tasks.push(Task::Invoke(callee));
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
            self.tasks.push(Task::Rewrap(std::mem::replace(&mut code, inner.clone()), inner));
        }
        let (rebuild, results) = (self.tasks.len(), self.results.len());
        // This holds the place of the task that rebuilds it.
        self.tasks.push(Task::Keep(Match::fixed("")));
        code.each_raw_part(|part| match part.is_pending() {
            true => self.tasks.push(Task::Visit(part, in_input)),
            false if self.tasks.len() == rebuild + 1 => self.results.push(part),
            false => self.tasks.push(Task::Keep(part)),
        });
        let count = self.results.len() - results + self.tasks.len() - rebuild - 1;
        self.tasks[rebuild] = Task::Rebuild(code.shell(), count);
        self.tasks[rebuild + 1..].reverse();
    }

    fn invoke(&mut self, callee: &Callee) -> Result<(), Diagnostic> {
        let Some(input) = self.results.pop() else { return Ok(()) };
        let cases = &callee.resolved.definition.cases;
        let case = if cases.len() > 1 { input.case() } else { 0 };
        let Some(expander) = &cases[case].expander else { return Ok(()) };
        let expansion = Expansion::new(callee.resolved.clone(), &input, self.open.take());
        (self.depth, self.calls) = (self.depth + 1, if self.depth == 0 { 1 } else { self.calls + 1 });
        if self.depth > MAX_DEPTH || self.calls > MAX_CALLS {
            let limit = if self.depth > MAX_DEPTH {
                format!("{MAX_DEPTH} levels")
            } else {
                format!("{MAX_CALLS} calls")
            };
            return Err(blame(
                Diagnostic::error(format!("its expansion has not ended after {limit}")),
                &expansion,
            ));
        }
        let (engine, fresh) = (&mut *self.engine, &mut self.fresh);
        let mut call = Call {
            engine,
            fresh,
            input: &input,
            case,
            home: &callee.home,
            expansion: &expansion,
            effects: Effects::default(),
        };
        let result = expander.expand(&mut call);
        let Effects { reports, additions } = call.effects;
        let mut reports: Vec<_> = reports.into_iter().map(|report| blame(report, &expansion)).collect();
        // Once it has reported an error, whatever it returns or throws follows from that.
        let reported = reports.iter().position(Diagnostic::is_error).map(|first| reports.remove(first));
        self.engine.reports.extend(reports);
        let mut result = reported.map_or_else(|| result.map_err(|error| blame(error, &expansion)), Err)?;
        self.engine.trace_call(&expansion, case, &input, &result);
        // A macro that returns its input only adds syntax, and must not be called on it again.
        if result == input {
            result = Match::new(
                callee.resolved.parent.as_deref().unwrap_or(&callee.resolved.rule),
                [result.settled()],
            );
        }
        if !callee.resolved.is_lexical.get_or_init(|| callee.home.is_lexical(&callee.resolved.rule)) {
            result =
                result.respaced(input.trailing_spacing().unwrap_or_else(|| Match::fixed("")), Form::Expanded);
        }
        check_size(&result, &expansion)?;
        let imports = additions.iter().filter(|(kind, _)| *kind == Addition::Import);
        expansion.imports.get_or_init(|| imports.map(|(_, code)| code.text()).collect());
        self.open = Some(expansion);
        self.tasks.extend([Task::Finish(callee.home.clone()), Task::of(result)]);
        for (kind, code) in additions.into_iter().rev() {
            self.tasks.extend([Task::Add(kind), Task::of(code)]);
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

fn check_size(result: &Match, expansion: &Expansion) -> Result<(), Diagnostic> {
    let written = expansion.place.as_ref().map_or(0, |place| place.span().len());
    match result.len() > MAX_BYTES + written {
        true => Err(blame(
            Diagnostic::error(format!("its expansion grows past {} MiB", MAX_BYTES >> 20)),
            expansion,
        )),
        false => Ok(()),
    }
}

/// Says in `error` which macro failed, at which call, and which expansions led there.
pub(crate) fn blame(error: Diagnostic, expansion: &Expansion) -> Diagnostic {
    let definition = &expansion.callee.definition;
    let mut error = match expansion.callee.is_built_in() {
        true => error,
        false => error.in_context(&definition.context()),
    };
    if error.place().is_some_and(|place| Some(place) != expansion.place.as_ref()) {
        let call = expansion.place.as_ref().zip(error.place());
        let is_inside = call
            .is_some_and(|(call, at)| call.source() == at.source() && call.span().contains(&at.span().start));
        error = error.with_related(expansion.place.clone().filter(|_| !is_inside), "needed for this call");
    }
    let mut notes: Vec<String> = expansion
        .ancestors()
        .map(|outer| format!("in the expansion of `{}`", outer.callee.definition.name))
        .collect();
    if notes.len() > CHAIN_SHOWN {
        let hidden = CHAIN_SHOWN / 2..notes.len() - CHAIN_SHOWN / 2;
        notes.splice(hidden.clone(), [format!("in {} more expansions", hidden.len())]);
    }
    notes.into_iter().fold(error.at(expansion.place.clone()), Diagnostic::with_note)
}
