//! Finds the calls in a tree, and plans the order in which they are expanded.

use super::walk::{ExpansionWalk, Position, WalkTask};
use crate::code::{Callee, Match, Repr};
use crate::definition::{DEFINITION, Strategy};
use crate::language::macro_of;

impl ExpansionWalk<'_> {
    pub(super) fn visit(&mut self, mut code: Match, mut position: Position) {
        let is_kept = |callee: &Callee| self.keeps_definitions && callee.signature.rule == DEFINITION;
        let is_too_deep = |callee: &Callee| {
            self.resources.steps.is_some_and(|steps| self.depth >= steps) && !callee.signature.is_built_in()
        };
        let callee = code.callee();
        if callee.is_some_and(|callee| is_too_deep(callee) || is_kept(callee) && code.unwrapped().is_none()) {
            self.has_calls_left = true;
            return self.results.push(code);
        }
        let is_call = callee.is_some();
        match callee.filter(|callee| !is_kept(callee)).cloned() {
            Some(callee) if callee.signature.is_no_op => match position {
                Position::Outside => code = code.settled(),
                _ if let Some(call) = standing_in(&code) => return self.tasks.push(WalkTask::of(call)),
                Position::InNoOp => {}
                _ if holds_stand_in(&code) => position = Position::InNoOp,
                _ => return self.results.push(code),
            },
            _ if position == Position::InNoOp && !code.is_any_capture() => return self.results.push(code),
            // A pattern that names the host's own syntax, such as `quotation`, is after that syntax.
            Some(Callee { signature, .. })
                if position == Position::Pattern
                    && signature.is_built_in()
                    && signature.rule != DEFINITION =>
            {
                return self.results.push(code);
            }
            Some(callee) if let Some(call) = taking_over(&code, &callee) => {
                return self.tasks.extend([WalkTask::PassOn(callee, code), WalkTask::Visit(call, position)]);
            }
            Some(callee) => {
                let is_raw = callee.signature.is_raw;
                self.tasks.push(WalkTask::Invoke(callee));
                if is_raw {
                    return self.results.push(code);
                }
                position = Position::Input;
            }
            None => {}
        }
        if code.is_innermost_call() {
            return self.results.push(code);
        }
        if let Some(inner) = last_plain_wrapper(&code).filter(|_| position != Position::InNoOp) {
            self.tasks.push(WalkTask::Rewrap(std::mem::replace(&mut code, inner.clone()), inner));
        }
        let position = match position {
            Position::Input | Position::Pattern if is_call || code.is_any_capture() => Position::Pattern,
            Position::Pattern => Position::Input,
            other => other,
        };
        let (rebuild, results) = (self.tasks.len(), self.results.len());
        // This holds the place of the task that rebuilds it.
        self.tasks.push(WalkTask::Keep(Match::fixed("")));
        code.each_raw_part(|part| match part.is_pending() {
            true => self.tasks.push(WalkTask::Visit(part, position)),
            false if self.tasks.len() == rebuild + 1 => self.results.push(part),
            false => self.tasks.push(WalkTask::Keep(part)),
        });
        let count = self.results.len() - results + self.tasks.len() - rebuild - 1;
        self.tasks[rebuild] = WalkTask::Rebuild(code.shell(), count);
        self.tasks[rebuild + 1..].reverse();
    }
}

/// The call that `no_op` only wraps, if its result will be a match of `no_op`'s own pattern.
fn standing_in(no_op: &Match) -> Option<Match> {
    let (call, callee) = no_op.extension()?;
    matches!(macro_of(&callee).definition.strategy, Strategy::As(_)).then_some(call)
}

fn holds_stand_in(no_op: &Match) -> bool {
    let mut work = vec![no_op.clone()];
    while let Some(code) = work.pop() {
        if standing_in(&code).is_some() {
            return true;
        }
        code.each_raw_part(|part| {
            let is_syntax = || part.is_any_capture() || part.callee().is_some_and(|it| it.signature.is_no_op);
            work.extend((part.is_pending() && is_syntax()).then(|| part.clone()))
        });
    }
    false
}

/// The call that `code`, a call of `own`, only wraps, if its result takes the place of what `own` would give. A result
/// that goes `under` a macro with no captures is that macro's input.
fn taking_over(code: &Match, own: &Callee) -> Option<Match> {
    let (call, callee) = code.extension()?;
    let is_input = matches!(macro_of(&callee).definition.strategy, Strategy::Under(_))
        && !macro_of(own).patterns[0].has_captures();
    (!is_input && !own.signature.is_built_in()).then_some(call)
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
