//! Puts results back in the tree, with brackets where their place needs them and nowhere else.
//!
//! A result is first fitted to the rule that its macro extends. That rule is often wrapped by looser operands, and
//! if the result is a match of one of those, it takes that one's place without brackets.

use peg_core::Node;
use smallvec::{SmallVec, smallvec};

use super::limits::check_size;
use super::walk::{ExpansionWalk, Finished, Fit, WalkTask};
use crate::code::{Diagnostic, DiagnosticKind, Match, Repr, last_parts, short_name};
use crate::language::Language;

impl ExpansionWalk<'_> {
    /// Makes the result of a call fit its place, as far as the macro's strategy asks.
    pub(super) fn finish(
        &mut self,
        home: Language,
        Fit { must_fit, replaces_parent }: Fit,
    ) -> Result<(), Diagnostic> {
        let (Some(expansion), Some(mut result)) = (self.open.take(), self.results.pop()) else {
            return Ok(());
        };
        check_size(&result, &expansion)?;
        (self.open, self.depth) = (expansion.parent.clone(), self.depth - 1);
        let callee = expansion.callee.clone();
        let mut finished = Finished { expansion, home, replaces_parent, loose: None };
        if let Some(parent) = callee
            .parent
            .as_deref()
            .filter(|parent| must_fit || finished.home.host().is_operand(short_name(parent)))
        {
            let is_list =
                || result.rule_key().is_some_and(|list| finished.home.host().is_list_of(list, parent));
            let as_it_is = result.as_match_of(parent).or_else(|| is_list().then(|| result.clone()));
            // A rule that the grammar lacks is a tag for other macros to find, so its node must stay.
            let is_tagged = !must_fit
                && result.node().is_none()
                && result.rule_key().is_some_and(|rule| !finished.home.grammar().has_rule(rule));
            if as_it_is.is_none()
                && !is_tagged
                && let Some(placed) = self.skip_brackets(parent, &result, &finished.home)
            {
                self.results.push(placed);
                return Ok(());
            }
            match as_it_is.or_else(|| self.fit(parent, &result, &finished)) {
                Some(fitted) if is_tagged => {
                    let brackets =
                        finished.home.host().brackets(&result).filter(|_| fitted.len() > result.len());
                    result = brackets.map_or(result.clone(), |brackets| result.bracketed(brackets));
                }
                Some(fitted) if fitted.len() > result.len() => {
                    finished.loose = Some(std::mem::replace(&mut result, fitted))
                }
                Some(fitted) => result = fitted,
                None if must_fit => {
                    return Err(finished.expansion.blame(misfit(&result, short_name(parent))));
                }
                None => {}
            }
        }
        self.results.push(result);
        self.finished = Some(finished);
        Ok(())
    }

    /// The result of a call as a match of `rule`, with the spacing of the call still after it.
    fn fit(&mut self, rule: &str, result: &Match, finished: &Finished) -> Option<Match> {
        let quoter = self.resources.quoter(&finished.home);
        match result.respacing() {
            Some((inner, spacing, form)) => {
                Some(quoter.fit(rule, inner, &finished.expansion)?.respaced(spacing.clone(), form))
            }
            None => quoter.fit(rule, result, &finished.expansion),
        }
    }

    pub(super) fn rebuild(&mut self, code: Match, count: usize, finished: Option<Finished>) {
        let parts = last_parts(&mut self.results, count);
        // A wrapper that is itself a call must still get its turn.
        let finished = finished.filter(|_| count == 1 && code.callee().is_none());
        let (Some(mut finished), Some(rule)) = (finished, code.rule_key()) else {
            return self.results.push(code.with_parts(parts));
        };
        let is_operand = finished.home.host().is_operand(short_name(rule));
        let is_parent = finished.expansion.callee.parent.as_deref() == Some(rule);
        let is_outermost = !matches!(self.tasks.last(), Some(WalkTask::Rebuild(_, 1) | WalkTask::Rewrap(..)));
        let loose = finished.loose.as_ref().filter(|_| is_operand && !is_parent);
        match loose.and_then(|loose| {
            loose.as_match_of(rule).or_else(|| self.fit_bare(rule, is_outermost, &finished))
        }) {
            Some(unbracketed) => return self.results.push(unbracketed),
            None if std::mem::take(&mut finished.replaces_parent) && is_parent => self.results.extend(parts),
            None => self.results.push(code.with_parts(parts)),
        }
        self.finished = Some(finished).filter(|finished| is_operand && finished.loose.is_some());
    }

    pub(super) fn rewrap(&mut self, outer: &Match, inner: &Match, finished: Option<Finished>) {
        let (Some(result), Some((_, outermost))) = (self.results.pop(), outer.node()) else { return };
        // Most often the last result is `inner` rebuilt, and its wrappers need no look.
        if finished.is_none() && result.stands_for(inner) {
            return self.results.push(result.under(outermost.id()));
        }
        let wrappers = Wrappers::between(outer, inner);
        let unbracketed = finished.and_then(|finished| {
            wrappers.around_bare(finished.loose.as_ref()?, &finished.home).or_else(|| {
                let first = wrappers.first_operand(&finished.home);
                Some(
                    wrappers
                        .around(first, self.fit_bare(wrappers.nodes.get(first)?.name(), true, &finished)?),
                )
            })
        });
        self.results.push(unbracketed.unwrap_or_else(|| wrappers.around(wrappers.nodes.len(), result)));
    }

    /// Does the next two tasks at once, if all they would do is take off the brackets that `result` needs as a
    /// match of `parent`. Most calls in expressions end so.
    fn skip_brackets(&mut self, parent: &str, result: &Match, home: &Language) -> Option<Match> {
        let [.., WalkTask::Rewrap(outer, inner), WalkTask::Rebuild(_, 1)] = &self.tasks[..] else {
            return None;
        };
        (inner.rule_key() == Some(parent) && home.host().is_operand(short_name(parent))).then_some(())?;
        let placed = Wrappers::between(outer, inner).around_bare(result, home)?;
        self.tasks.truncate(self.tasks.len() - 2);
        Some(placed)
    }

    /// A loose result as a match of `rule`, if that is worth trying and needs no brackets.
    fn fit_bare(&mut self, rule: &str, worth_trying: bool, finished: &Finished) -> Option<Match> {
        let loose = finished.loose.as_ref().filter(|_| worth_trying)?;
        self.fit(rule, loose, finished).filter(|fitted| fitted.len() <= loose.len())
    }
}

/// The nodes from `outer` down that only wrap a match.
struct Wrappers<'a> {
    outer: &'a Match,
    nodes: SmallVec<[Node<'a>; 24]>,
}

impl<'a> Wrappers<'a> {
    fn between(outer: &'a Match, inner: &Match) -> Self {
        let mut nodes = SmallVec::new();
        outer.wrappers_above(inner).for_each(|wrapper| nodes.push(wrapper));
        Self { outer, nodes }
    }

    /// The index from which on they are all operands.
    fn first_operand(&self, home: &Language) -> usize {
        let is_operand = |node: &Node<'_>| {
            home.host().is_operand(if node.is_indexed() { short_name(node.name()) } else { node.name() })
        };
        self.nodes.iter().rposition(|node| !is_operand(node)).map_or(0, |other| other + 1)
    }

    /// `result` in place of the operand that it is a match of, if there is one.
    fn around_bare(&self, result: &Match, home: &Language) -> Option<Match> {
        let (first, bare) = (self.first_operand(home), result.innermost());
        let rule = bare.rule_key()?;
        let same = self.nodes[first..].iter().position(|node| node.name() == rule)?;
        Some(self.around(first + same, bare))
    }

    /// `result` under the first `count` of them.
    fn around(&self, count: usize, result: Match) -> Match {
        match (self.outer.node(), self.nodes[..count].last()) {
            (Some((unit, outermost)), Some(last)) => {
                Match(Repr::Node(unit.clone(), last.id())).with_parts(smallvec![result]).under(outermost.id())
            }
            _ => result,
        }
    }
}

fn misfit(result: &Match, wanted: &str) -> Diagnostic {
    let found = result.rule_name().map_or_else(String::new, |rule| format!(", a match of `{rule}`,"));
    Diagnostic::error(format!("its result{found} does not fit `{wanted}`"))
        .with_kind(DiagnosticKind::Expansion)
        .with_note(format!("with `replaces {wanted}` in place of `as {wanted}`, the result can be anything"))
}
