//! Replaces calls by their results, inner calls first, until none is left.
//!
//! Only the paths to calls are visited and copied, and a result that holds no call is never entered again,
//! so the work is linear in the number of calls. The walk keeps its own stack.

use std::sync::Arc;

use crate::matches::Form;
use crate::origin::{Callee, Expansion};
use crate::{Call, Diagnostic, Engine, Match, Strategy};

/// How many results may lie inside each other.
const MAX_DEPTH: usize = 10_000;
/// How many calls one call in a user's file may lead to.
const MAX_CALLS: usize = 1_000_000;
/// How many bytes the result of one call may have.
const MAX_BYTES: usize = 64 << 20;
/// How many steps of a chain of expansions a diagnostic shows.
const CHAIN_SHOWN: usize = 6;

enum Task {
    /// With whether it is part of the input of a call, where no-op macros keep their calls unexpanded.
    Visit(Match, bool),
    /// Puts the last results in place of this many parts.
    Rebuild(Match, usize),
    /// Runs the macro of the last result.
    Invoke(Callee),
    /// The last result is that of the innermost open expansion.
    Finish,
}

struct Walk<'a> {
    engine: &'a mut Engine,
    tasks: Vec<Task>,
    results: Vec<Match>,
    /// The last result also takes the place of a match of this macro's parent rule around it.
    replacing: Option<Arc<Expansion>>,
    open: Option<Arc<Expansion>>,
    depth: usize,
    calls: usize,
}

impl Engine {
    /// Expands every call in `code`, and every call in their results.
    pub fn expand(&mut self, code: &Match) -> Result<Match, Diagnostic> {
        let tasks = vec![Task::Visit(code.clone(), false)];
        let mut walk = Walk {
            engine: self,
            tasks,
            results: Vec::new(),
            replacing: None,
            open: None,
            depth: 0,
            calls: 0,
        };
        while let Some(task) = walk.tasks.pop() {
            let replacing = walk.replacing.take();
            match task {
                Task::Visit(code, in_input) => walk.visit(code, in_input),
                Task::Rebuild(code, count) => walk.rebuild(&code, count, replacing.as_deref()),
                Task::Invoke(callee) => walk.invoke(&callee)?,
                Task::Finish => walk.finish()?,
            }
        }
        Ok(walk.results.pop().unwrap_or_else(|| code.clone()))
    }
}

impl Walk<'_> {
    fn visit(&mut self, mut code: Match, mut in_input: bool) {
        if !code.is_pending() {
            return self.results.push(code);
        }
        if let Some(callee) = code.callee().cloned() {
            let definition = &callee.resolved.definition;
            let (is_no_op, raw) = (definition.expander.is_none(), definition.raw);
            if !is_no_op {
                self.tasks.push(Task::Invoke(callee));
            }
            match (is_no_op, raw) {
                (true, _) if !in_input => code = code.settled(),
                (true, _) | (false, true) => return self.results.push(code),
                (false, false) => in_input = true,
            }
        }
        let parts = code.raw_parts();
        self.tasks.push(Task::Rebuild(code, parts.len()));
        self.tasks.extend(parts.into_iter().rev().map(|part| Task::Visit(part, in_input)));
    }

    fn rebuild(&mut self, code: &Match, count: usize, replacing: Option<&Expansion>) {
        let is_parent = |expansion: &Expansion| expansion.callee.parent.as_deref() == code.rule_key();
        // A parent that is itself a call must still get its turn.
        if !(count == 1 && replacing.is_some_and(is_parent) && code.callee().is_none()) {
            let parts = self.results.split_off(self.results.len() - count);
            self.results.push(code.with_parts(parts));
        }
    }

    fn invoke(&mut self, callee: &Callee) -> Result<(), Diagnostic> {
        let (Some(input), Some(expander)) = (self.results.pop(), &callee.resolved.definition.expander) else {
            return Ok(());
        };
        let expansion = Arc::new(Expansion {
            callee: callee.resolved.clone(),
            place: input.place(),
            parent: self.open.take(),
        });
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
        let mut call = Call { engine: self.engine, input: &input, home: &callee.home, expansion: &expansion };
        let result = expander.expand(&mut call).and_then(|result| fitted(result, &mut call));
        let mut result = result.map_err(|error| blame(error, &expansion))?;
        if !callee.home.is_lexical(&callee.resolved.rule) {
            result = result
                .respaced(input.trailing_spacing().unwrap_or_else(|| Match::verbatim("")), Form::Expanded);
        }
        check_size(&result, &expansion)?;
        self.open = Some(expansion);
        self.tasks.extend([Task::Finish, Task::Visit(result, false)]);
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Diagnostic> {
        let (Some(expansion), Some(result)) = (self.open.take(), self.results.last()) else { return Ok(()) };
        check_size(result, &expansion)?;
        (self.open, self.depth) = (expansion.parent.clone(), self.depth - 1);
        let replaces =
            matches!(expansion.callee.definition.strategy, Strategy::As(_) | Strategy::Replaces(_));
        self.replacing = replaces.then_some(expansion);
        Ok(())
    }
}

/// The result of a call, made to fit its place as far as the macro's strategy asks.
fn fitted(result: Match, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    let callee = &call.expansion.callee;
    // A macro that returns its input only adds syntax, and must not be called on it again.
    let result = if result == *call.input { result.settled() } else { result };
    let Some(parent) = callee.parent.as_deref() else { return Ok(result) };
    let must_fit = matches!(callee.definition.strategy, Strategy::As(_));
    if !must_fit && !call.home.host().is_operand(parent) {
        return Ok(result);
    }
    let wrapped = std::iter::successors(Some(result.clone()), Match::unwrapped)
        .find(|code| code.rule_key() == Some(parent));
    match wrapped {
        Some(inner) => Ok(inner),
        None if result.rule_key() == Some(&callee.rule) => Ok(Match::new(parent, [result])),
        None => match call.engine.quoter(call.home).fit(parent, &result, call.expansion) {
            Some(fitted) => Ok(fitted),
            None if !must_fit => Ok(result),
            None => {
                let (found, wanted) =
                    (result.rule().unwrap_or("piece of code"), crate::pattern::short_name(parent));
                let error =
                    Diagnostic::error(format!("its result is a `{found}`, which does not fit `{wanted}`"));
                Err(error.with_note(format!(
                    "with `replaces {wanted}` in place of `as {wanted}`, the result can be anything"
                )))
            }
        },
    }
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
fn blame(error: Diagnostic, expansion: &Expansion) -> Diagnostic {
    let definition = &expansion.callee.definition;
    // The syntax of the host itself is expanded by macros too, but users do not know them as such.
    let mut error = match definition.name == expansion.callee.rule {
        true => error,
        false => error.in_context(&format!("in macro `{}`", definition.name)),
    };
    if error.place().is_some_and(|place| Some(place) != expansion.place.as_ref()) {
        error = error.with_related(expansion.place.clone(), "needed for this call");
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
