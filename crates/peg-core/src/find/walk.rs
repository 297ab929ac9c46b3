//! The walks behind the finders. They know a tree only by a function that lists the children of a node, and
//! keep their stack on the heap, so a tree may be of any depth.

use std::ops::Range;

/// The nodes for which `fits` holds, taken from the end of `work`. For each other node, `descend` may push
/// more nodes to look at.
pub(super) fn search<N>(
    mut work: Vec<N>,
    fits: impl Fn(&N) -> bool,
    descend: impl Fn(&N, &mut Vec<N>),
) -> impl Iterator<Item = N> {
    std::iter::from_fn(move || {
        loop {
            let node = work.pop()?;
            if fits(&node) {
                return Some(node);
            }
            descend(&node, &mut work);
        }
    })
}

/// The nodes of a tree, parents first, each with the index just past its descendants. A subtree is therefore a
/// range of indices, and so is the part of the tree between two nodes.
pub(super) struct FlatTree<N>(Vec<(N, usize)>);

impl<N: Clone> FlatTree<N> {
    /// `descend` pushes the children of a node, last first.
    pub(super) fn of(root: &N, descend: impl Fn(&N, &mut Vec<N>)) -> Self {
        let mut nodes: Vec<(N, usize)> = Vec::new();
        // `open` has the index of each unfinished node, and the height of `work` below its children.
        let (mut work, mut open) = (vec![root.clone()], Vec::new());
        while let Some(node) = work.pop() {
            open.push((nodes.len(), work.len()));
            descend(&node, &mut work);
            nodes.push((node, 0));
            while let Some((finished, _)) = open.pop_if(|(_, height)| *height == work.len()) {
                nodes[finished].1 = nodes.len();
            }
        }
        Self(nodes)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// The subtree of the next node that passes each test, in one walk from the left or from the right.
    pub(super) fn landmarks(
        &self,
        tests: impl Iterator<Item = impl Fn(&N) -> bool>,
        from_right: bool,
    ) -> Option<Vec<Range<usize>>> {
        let mut work = vec![0];
        let mut find = |fits: &dyn Fn(&N) -> bool| loop {
            let index = work.pop()?;
            let (node, past) = &self.0[index];
            if fits(node) {
                return Some(index..*past);
            }
            let (kept, mut child) = (work.len(), index + 1);
            while child < *past {
                work.push(child);
                child = self.0[child].1;
            }
            if !from_right {
                work[kept..].reverse();
            }
        };
        tests.map(|fits| find(&fits)).collect()
    }

    /// The outermost nodes for which `fits` holds, among those that lie wholly in one of `ranges`.
    pub(super) fn within(&self, ranges: [Range<usize>; 2], fits: impl Fn(&N) -> bool) -> Vec<N> {
        let mut found = Vec::new();
        for Range { start: mut index, end } in ranges {
            while index < end {
                let (node, past) = &self.0[index];
                let is_found = *past <= end && fits(node);
                found.extend(is_found.then(|| node.clone()));
                index = if is_found { *past } else { index + 1 };
            }
        }
        found
    }
}
