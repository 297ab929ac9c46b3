//! Which files macros need at expansion time, and in which order they can be made ready.

use std::collections::{BTreeMap, VecDeque};

use macro_engine::{Diagnostic, DiagnosticKind};
use petgraph::graph::{DiGraph, NodeIndex};

use super::head::Head;
use super::name::SourceName;
use crate::files::is_macro_file;
use crate::syntax::require::Require;

/// Files that require each other. One that could not be read, or a module of Rust macros, has no head.
pub(crate) type Group = Vec<(SourceName, Option<Head>)>;

/// `starts` and all that they require, in groups, each after those that it requires.
pub(crate) fn in_build_order(
    starts: Vec<SourceName>,
    mut read: impl FnMut(&SourceName) -> Option<Head>,
) -> Vec<Group> {
    let mut graph = DiGraph::<Option<(SourceName, Option<Head>)>, ()>::new();
    let (mut nodes, mut work) = (
        BTreeMap::<SourceName, NodeIndex>::new(),
        VecDeque::from_iter(starts.into_iter().map(|name| (None, name))),
    );
    while let Some((from, name)) = work.pop_front() {
        let node = *nodes.entry(name.clone()).or_insert_with(|| {
            let (head, node) = (read(&name), graph.add_node(None));
            work.extend(head.iter().flat_map(Head::required).map(|required| (Some(node), required.clone())));
            graph[node] = Some((name, head));
            node
        });
        graph.extend_with_edges(from.map(|from| (from, node)));
    }
    let groups = petgraph::algo::kosaraju_scc(&graph).into_iter().map(|group| {
        let mut group: Group = group.into_iter().filter_map(|node| graph[node].take()).collect();
        group.sort_by(|one, other| one.0.cmp(&other.0));
        group
    });
    groups.collect()
}

/// The error for a group in which a macro file needs itself. Classes alone may require each other.
pub(crate) fn cycle_in(group: &Group) -> Option<Diagnostic> {
    let start = group.iter().position(|(name, _)| is_macro_file(name))?;
    // Breadth first, so that the shortest way back is the one shown.
    let mut came_by: Vec<Option<(usize, &Require)>> = vec![None; group.len()];
    let mut work = VecDeque::from([start]);
    while let Some(from) = work.pop_front() {
        for (require, files) in &group[from].1.as_ref()?.requires {
            for to in files.iter().filter_map(|file| group.binary_search_by(|(name, _)| name.cmp(file)).ok())
            {
                if came_by[to].is_none() {
                    came_by[to] = Some((from, require));
                    work.push_back(to);
                }
            }
        }
    }
    let mut steps: Vec<(usize, &Require)> =
        std::iter::successors(came_by[start], |&(from, _)| came_by[from].filter(|_| from != start)).collect();
    steps.reverse();
    let path = |index: usize| group[index].1.as_ref().map_or("", |head| head.source.name());
    let names: Vec<&str> = steps.iter().map(|&(from, _)| path(from)).chain([path(start)]).collect();
    let error =
        Diagnostic::error(format!("these files require each other in a cycle: {}", names.join(" -> ")))
            .with_kind(DiagnosticKind::Require);
    let (first, others) = steps.split_first()?;
    let error = others.iter().fold(error.at(first.1.place.clone()), |error, (_, require)| {
        error.with_related(require.place.clone(), "the cycle goes on here")
    });
    Some(error.with_note("a macro must be ready before a file that it needs can use it"))
}
