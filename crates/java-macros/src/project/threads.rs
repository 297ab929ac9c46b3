//! Shares work between as many threads as the project allows.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::Project;

impl Project {
    /// Runs `work` on each of `items`, in parallel, and gives the results in order. Each thread has a state.
    pub(super) fn each<T: Sync, S, R: Send>(
        &self,
        items: &[T],
        state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, &T) -> R + Sync,
    ) -> Vec<R> {
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        let threads = if items.len() < 2 {
            1
        } else {
            items.len().min(if self.jobs == 0 { cores() } else { self.jobs })
        };
        let next = AtomicUsize::new(0);
        // A state is a parser that has learnt its grammar, so each thread keeps one to the end.
        let run = || {
            let (mut state, mut results) = (state(), Vec::new());
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some(item) = items.get(index)
            {
                results.push((index, work(&mut state, item)));
            }
            results
        };
        // This thread works too. If it only waited, the others would often start on one core and share it.
        let mut results: Vec<(usize, R)> = thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, run).ok();
            let others: Vec<_> = (1..threads).map_while(spawn).collect();
            let mut results = run();
            for other in others {
                results.extend(other.join().unwrap_or_else(|panic| resume_unwind(panic)));
            }
            results
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Runs `one` and `other`, side by side if it may.
    pub(super) fn both<A, B: Send>(&self, one: impl FnOnce() -> A, other: impl Fn() -> B + Sync) -> (A, B) {
        thread::scope(|scope| {
            let spawned = (self.jobs != 1).then(|| thread::Builder::new().spawn_scoped(scope, &other));
            match (one(), spawned) {
                (one, Some(Ok(other))) => (one, other.join().unwrap_or_else(|panic| resume_unwind(panic))),
                (one, _) => (one, other()),
            }
        })
    }
}
