//! Gives a capture the shape that its pattern has: one match, a list, or lists of lists.
//!
//! A tree does not show the rounds of a loop. So where a capture lies in two loops, as `b` does in
//! `(a:x (b:y)*)*`, the outer one gets a *marker* at the end of its body: an empty capture that closes one list
//! of `b`s. An option or an alternative counts as a loop of at most one round, unless all that it captures is
//! in loops of its own.

use std::collections::BTreeMap;

use peg_core::{Expr, ExprKind};
use smallvec::SmallVec;

use super::value::Value;
use crate::code::{Match, held_by, is_marker};

/// For each capture, how many lists lie around it.
type Depths = BTreeMap<String, usize>;

/// One pattern of a macro, with its markers.
pub(crate) struct Pattern {
    pub(crate) expr: Expr,
    depths: Depths,
}

/// Ends the pattern of this index, unless it is the first.
pub(crate) fn case_marker(case: usize) -> Expr {
    Expr::sequence([]).capture(format!("|{case}"))
}

impl Match {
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

    pub(crate) fn has_captures(&self) -> bool {
        !self.depths.is_empty()
    }

    /// How many lists lie around the capture `name`, if the pattern itself has one.
    pub(crate) fn depth_of(&self, name: &str) -> Option<usize> {
        self.depths.get(name).copied()
    }
}

/// The depth of each capture in a part of a pattern.
pub(crate) fn capture_depths(mut part: Expr) -> Depths {
    add_markers(&mut part)
}

/// Adds the markers that `expr` needs, and gives the depth of each capture in it.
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

/// What the captures called `name` hold in `holder`, in lists that are `depth` deep.
pub(crate) fn shaped(holder: &Match, name: &str, depth: usize) -> Value {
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
