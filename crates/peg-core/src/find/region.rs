//! Limits a search to the part of a tree that lies between or outside other nodes.

use std::ops::Range;

use super::{Spec, Syntax};

/// The part of a tree to search, given by landmarks.
///
/// Left specs are looked for one after the other from the left, right specs last to first from the right;
/// what lies inside a landmark is passed over. If one is missing, or the two sides cross, the region is
/// empty. A node that holds a landmark is never in the region.
#[derive(Clone, Debug)]
pub struct Region<'a, N> {
    left: Vec<Spec<'a, N>>,
    right: Vec<Spec<'a, N>>,
    between: bool,
}

impl<'a, N: Syntax> Region<'a, N> {
    /// After the last left landmark and before the first right one.
    pub fn between(left: impl Into<Vec<Spec<'a, N>>>, right: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self { left: left.into(), right: right.into(), between: true }
    }

    /// Before the first left landmark and after the last right one.
    pub fn outside(left: impl Into<Vec<Spec<'a, N>>>, right: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self { between: false, ..Self::between(left, right) }
    }

    /// After the first occurrence of `landmarks`.
    pub fn after_first(landmarks: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self::between(landmarks, [])
    }

    /// Before the last occurrence of `landmarks`.
    pub fn before_last(landmarks: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self::between([], landmarks)
    }

    /// Before the first occurrence of `landmarks`.
    pub fn before_first(landmarks: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self::outside(landmarks, [])
    }

    /// After the last occurrence of `landmarks`.
    pub fn after_last(landmarks: impl Into<Vec<Spec<'a, N>>>) -> Self {
        Self::outside([], landmarks)
    }

    pub(super) fn search(&self, root: &N, spec: &Spec<'_, N>) -> Option<Vec<N>> {
        let flat = Flat::of(root);
        let left = flat.landmarks(self.left.iter(), false)?;
        let right = flat.landmarks(self.right.iter().rev(), true)?;
        let (start, end) =
            (left.last().map_or(0, |node| node.end), right.last().map_or(flat.0.len(), |node| node.start));
        let stretches = match (start <= end).then_some(self.between)? {
            true => [start..end, 0..0],
            false => [
                0..left.first().map_or(0, |node| node.start),
                right.first().map_or(0..0, |node| node.end..flat.0.len()),
            ],
        };
        let mut found = Vec::new();
        for Range { start: mut index, end } in stretches {
            while index < end {
                let (node, past) = &flat.0[index];
                let fits = *past <= end && spec.matches(node);
                found.extend(fits.then(|| node.clone()));
                index = if fits { *past } else { index + 1 };
            }
        }
        Some(found)
    }
}

/// The nodes of a tree, parents first, each with the index just past its descendants.
struct Flat<N>(Vec<(N, usize)>);

impl<N: Syntax> Flat<N> {
    fn of(root: &N) -> Self {
        let mut nodes: Vec<(N, usize)> = Vec::new();
        // A node to add, or the index of one whose descendants have all been added.
        let mut work: Vec<Result<N, usize>> = vec![Ok(root.clone())];
        while let Some(next) = work.pop() {
            match next {
                Ok(node) => {
                    work.push(Err(nodes.len()));
                    work.extend(node.child_nodes().rev().map(Ok));
                    nodes.push((node, 0));
                }
                Err(finished) => nodes[finished].1 = nodes.len(),
            }
        }
        Self(nodes)
    }

    /// The stretch of each spec's node, in the order of the walk.
    fn landmarks<'s>(
        &self,
        specs: impl Iterator<Item = &'s Spec<'s, N>>,
        from_right: bool,
    ) -> Option<Vec<Range<usize>>>
    where
        N: 's,
    {
        let mut work = vec![0];
        let mut find = |spec: &Spec<'_, N>| loop {
            let index = work.pop()?;
            let (node, past) = &self.0[index];
            if spec.matches(node) {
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
        specs.map(&mut find).collect()
    }
}
