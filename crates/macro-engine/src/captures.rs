//! Gives a capture the shape that its pattern has: one match, a list, or lists of lists.
//!
//! A tree does not show the rounds of a loop. So where a capture lies in two loops, as `b` does in
//! `(a:x (b:y)*)*`, the outer one gets a *marker* at the end of its body: an empty capture that closes one list
//! of `b`s. An option or an alternative counts as a loop of at most one round, unless all that it captures is
//! in loops of its own.

use std::borrow::Cow;
use std::collections::BTreeMap;

use peg_core::{Expr, ExprKind, closest_name};
use smallvec::SmallVec;

use crate::matches::Repr;
use crate::{Diagnostic, Language, Match, Value};

/// For each capture, how many lists lie around it.
type Depths = BTreeMap<String, usize>;

/// One pattern of a macro, with its markers.
pub(crate) struct Pattern {
    pub(crate) expr: Expr,
    depths: Depths,
}

/// Whether a capture of this name is the engine's own.
pub(crate) fn is_marker(name: &str) -> bool {
    name.starts_with(['*', '|'])
}

/// Ends the pattern of this index, unless it is the first.
pub(crate) fn case_marker(case: usize) -> Expr {
    Expr::sequence([]).capture(format!("|{case}"))
}

impl Match {
    /// What the captures called `name` hold, leaving out those of the other rules inside this match.
    pub fn captured(&self, name: &str) -> Vec<Match> {
        let mut found = Vec::new();
        self.each_capture(&mut |capture| {
            if capture.capture_name() == Some(name) {
                found.push(held_by(capture));
            }
        });
        found
    }

    /// Visits its own captures in order, and those inside them.
    pub(crate) fn each_capture(&self, visit: &mut dyn FnMut(&Match)) {
        let (mut work, mut next) = (SmallVec::<[Cow<'_, Match>; 4]>::new(), Some(Cow::Borrowed(self)));
        while let Some(holder) = next {
            let first = work.len();
            match &holder {
                Cow::Borrowed(holder) if let Repr::Built(built) = &holder.bare().0 => built
                    .parts
                    .iter()
                    .filter(|part| part.is_any_capture())
                    .for_each(|part| work.push(Cow::Borrowed(part))),
                _ if let Repr::Node(unit, id) = &holder.bare().0 => {
                    let captures = unit.parsed.tree.node(*id).children().filter(|child| child.is_capture());
                    captures.for_each(|capture| {
                        work.push(Cow::Owned(Self(Repr::Node(unit.clone(), capture.id()))))
                    });
                }
                _ => holder
                    .bare()
                    .each_raw_part(|part| work.extend(part.is_any_capture().then_some(Cow::Owned(part)))),
            }
            work[first..].reverse();
            next = work.pop().inspect(|capture| visit(capture));
        }
    }

    /// The index of the pattern that this call matched.
    pub(crate) fn case(&self) -> usize {
        let mut case = 0;
        self.each_capture(&mut |capture| {
            case =
                capture.capture_name().and_then(|name| name.strip_prefix('|')?.parse().ok()).unwrap_or(case);
        });
        case
    }
}

impl Pattern {
    pub(crate) fn new(mut expr: Expr) -> Self {
        Self { depths: add_markers(&mut expr), expr }
    }

    /// What `path` reaches in `call`, which is a match of this pattern.
    pub(crate) fn value(&self, call: &Match, path: &str, language: &Language) -> Result<Value, Diagnostic> {
        if let Some(&depth) = self.depths.get(path) {
            return Ok(shaped(call, path, depth));
        }
        let steps = self.route(path, language)?;
        Ok(steps.iter().fold(call.clone().into(), |value, step| step.take(value)))
    }

    /// The way to `path`: names with dots between, each of a capture inside the one before it.
    pub(crate) fn route<'a>(
        &'a self,
        path: &'a str,
        language: &'a Language,
    ) -> Result<Vec<Step<'a>>, Diagnostic> {
        let (mut region, mut steps) = (&self.expr, Vec::new());
        for name in path.split('.') {
            let mut search = Search { language, entered: Vec::new(), names: Vec::new() };
            let (found, body) = search.find(region, name).ok_or_else(|| {
                let advice = closest_name(name, search.names.iter().map(String::as_str));
                let advice = advice.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
                Diagnostic::error(format!("its pattern has no capture `{path}`{advice}"))
            })?;
            steps.extend(found);
            region = piece_of_syntax(body, language).map_or(body, |(_, pattern)| pattern);
        }
        Ok(steps)
    }
}

fn add_markers(expr: &mut Expr) -> Depths {
    if matches!(expr.kind(), ExprKind::FollowedBy(_) | ExprKind::NotFollowedBy(_)) {
        return Depths::new();
    }
    let mut inner: Vec<Depths> = expr.operands_mut().iter_mut().map(add_markers).collect();
    let mut counts = BTreeMap::<String, (usize, usize)>::new();
    for (name, &depth) in inner.iter().flatten() {
        let (count, deepest) = counts.entry(name.clone()).or_default();
        (*count, *deepest) = (*count + 1, depth.max(*deepest));
    }
    let operands = inner.len();
    for (index, depths) in inner.iter_mut().enumerate() {
        let may_be_absent =
            |name: &String| matches!(expr.kind(), ExprKind::Optional(_)) || counts[name].0 < operands;
        let is_round = depths.iter().any(|(name, &depth)| depth == 0 && may_be_absent(name));
        let mut markers = Vec::new();
        for (name, depth) in depths {
            let outer = match expr.kind() {
                ExprKind::ZeroOrMore(_) | ExprKind::OneOrMore(_) => *depth + 1,
                ExprKind::Optional(_) | ExprKind::Choice(_) if is_round && may_be_absent(name) => *depth + 1,
                // The first item of `x ("," x)*` is a round of the loop beside it.
                ExprKind::Sequence(_) if counts[name].0 > 1 => counts[name].1.max(1),
                _ => *depth,
            };
            markers.extend(
                (outer > *depth && outer > 1).then(|| Expr::sequence([]).capture(format!("*{outer}:{name}"))),
            );
            *depth = outer;
        }
        let operand = &mut expr.operands_mut()[index];
        if !markers.is_empty() {
            *operand = Expr::sequence([operand.clone()].into_iter().chain(markers));
        }
    }
    let mut depths = Depths::new();
    for (name, depth) in inner.into_iter().flatten() {
        depths.entry(name).and_modify(|other| *other = depth.max(*other)).or_insert(depth);
    }
    if let ExprKind::Capture(name, _) = expr.kind()
        && !name.is_empty()
        && !is_marker(name)
    {
        depths.entry(name.clone()).and_modify(|depth| *depth = (*depth).max(1)).or_insert(0);
    }
    depths
}

fn held_by(capture: &Match) -> Match {
    capture.unwrapped().unwrap_or_else(|| capture.clone())
}

fn shaped(holder: &Match, name: &str, depth: usize) -> Value {
    if depth == 0 {
        let mut found = SmallVec::<[Value; 1]>::new();
        holder.each_capture(&mut |capture| {
            if capture.capture_name() == Some(name) {
                found.push(held_by(capture).into());
            }
        });
        return if found.len() == 1 { found.remove(0) } else { Value::List(found.into_vec()) };
    }
    // The lists that are being filled, innermost first.
    let mut lists: Vec<Vec<Value>> = vec![Vec::new(); depth];
    let close = |lists: &mut [Vec<Value>], level: usize| {
        for inner in 1..level.min(lists.len()) {
            if inner + 1 == level || !lists[inner - 1].is_empty() {
                let full = std::mem::take(&mut lists[inner - 1]);
                lists[inner].push(Value::List(full));
            }
        }
    };
    holder.each_capture(&mut |capture| match capture.capture_name() {
        Some(own) if own == name => lists[0].push(held_by(capture).into()),
        Some(marker)
            if let Some((level, of)) = marker.strip_prefix('*').and_then(|it| it.split_once(':')) =>
        {
            close(&mut lists, level.parse().ok().filter(|_| of == name).unwrap_or(0))
        }
        _ => {}
    });
    // An alternative with fewer loops than another has no marker for the outer ones.
    close(&mut lists, usize::MAX);
    Value::List(lists.pop().unwrap_or_default())
}

fn one_or_list(mut items: Vec<Value>, depth: usize) -> Value {
    if depth == 0 && items.len() == 1 { items.remove(0) } else { Value::List(items) }
}

/// Leads from a match to matches inside it. Each has how many lists lie around those.
pub(crate) enum Step<'a> {
    Capture(&'a str, usize),
    /// The matches of this no-op macro.
    Syntax(&'a str, usize),
}

impl Step<'_> {
    fn take(&self, value: Value) -> Value {
        match (value, self) {
            (Value::List(items), _) => Value::List(items.into_iter().map(|item| self.take(item)).collect()),
            (Value::Match(holder), Self::Capture(name, depth)) => shaped(&holder, name, *depth),
            (Value::Match(holder), Self::Syntax(rule, depth)) => {
                let (mut found, mut work) = (Vec::new(), holder.children());
                while let Some(part) = work.pop() {
                    match part.rule_key() {
                        None => work.extend(part.children()),
                        Some(key) => found.extend((key == *rule).then(|| part.clone().into())),
                    }
                }
                found.reverse();
                one_or_list(found, *depth)
            }
            (text, _) => text,
        }
    }
}

/// The rule and the pattern of the no-op macro that `expr` refers to. Any other has lost its captures by the
/// time its caller runs.
pub(crate) fn piece_of_syntax<'a>(expr: &'a Expr, language: &'a Language) -> Option<(&'a str, &'a Expr)> {
    let ExprKind::Rule(rule) = expr.kind() else { return None };
    let resolved = &language.entry(rule).filter(|entry| entry.resolved.definition.is_no_op())?.resolved;
    Some((rule, &resolved.patterns[0].expr))
}

struct Search<'a> {
    language: &'a Language,
    entered: Vec<&'a str>,
    /// Those of the captures that were passed.
    names: Vec<String>,
}

impl<'a> Search<'a> {
    const MOST_ENTERED: usize = 100;

    /// The way to the capture `name` and what that holds: in `region`, or else in the first no-op macro there
    /// that has one.
    fn find(&mut self, region: &'a Expr, name: &'a str) -> Option<(Vec<Step<'a>>, &'a Expr)> {
        let depths = add_markers(&mut region.clone());
        if let Some(&depth) = depths.get(name) {
            let capture = region
                .descendants()
                .find(|it| matches!(it.kind(), ExprKind::Capture(own, _) if own == name))?;
            return Some((vec![Step::Capture(name, depth)], &capture.operands()[0]));
        }
        self.names.extend(depths.into_keys());
        let language = self.language;
        region.descendants().filter_map(|expr| piece_of_syntax(expr, language)).find_map(|(rule, pattern)| {
            if self.entered.contains(&rule) || self.entered.len() == Self::MOST_ENTERED {
                return None;
            }
            self.entered.push(rule);
            let (mut steps, body) = self.find(pattern, name)?;
            let as_capture =
                &mut |part: Expr| if part == Expr::rule(rule) { part.capture(".") } else { part };
            let depth = *add_markers(&mut region.clone().rewrite(as_capture)).get(".")?;
            steps.insert(0, Step::Syntax(rule, depth));
            Some((steps, body))
        })
    }
}
