//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use super::ops::RuleId;

/// Numbers the components of the graph in which node `n` points at `edges[starts[n]..starts[n + 1]]`.
/// Two nodes get the same number exactly when each can reach the other, and an edge never leads to a
/// higher number.
pub(super) fn components(starts: &[u32], edges: &[RuleId]) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let count = starts.len() - 1;
    let (mut order, mut low, mut component) = (vec![NONE; count], vec![0; count], vec![NONE; count]);
    let (mut open, mut path): (Vec<usize>, Vec<(usize, u32)>) = (Vec::new(), Vec::new());
    let (mut visited, mut found) = (0, 0);
    for root in 0..count {
        if order[root] == NONE {
            path.push((root, starts[root]));
        }
        while let Some((node, edge)) = path.pop() {
            if order[node] == NONE {
                (order[node], low[node]) = (visited, visited);
                visited += 1;
                open.push(node);
            }
            if edge < starts[node + 1] {
                path.push((node, edge + 1));
                let next = edges[edge as usize].index();
                if order[next] == NONE {
                    path.push((next, starts[next]));
                } else if component[next] == NONE {
                    low[node] = low[node].min(order[next]);
                }
                continue;
            }
            if low[node] == order[node] {
                while let Some(member) = open.pop_if(|member| order[*member] >= order[node]) {
                    component[member] = found;
                }
                found += 1;
            } else if let Some(&(parent, _)) = path.last() {
                low[parent] = low[parent].min(low[node]);
            }
        }
    }
    component
}
