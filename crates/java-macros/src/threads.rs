//! Shares the work of one run between as many threads as the project allows.
//!
//! The threads are a `rayon` pool of the run's own. The global pool would ignore `--jobs`, and panics if a thread
//! cannot be started. The calling thread works too: if it only waited, the others would often start on one core and
//! share it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// The threads of one run. None is started until there is work for it, so a run on one file starts none.
pub(crate) struct Pool {
    /// The most threads that may work at once, the calling one among them. It is 0 until the cores are counted.
    jobs: usize,
    others: Option<ThreadPool>,
}

impl Pool {
    /// A pool for `jobs` threads, or for one on each core if that is 0.
    pub(crate) fn new(jobs: usize) -> Self {
        Self { jobs, others: None }
    }

    /// The threads besides the calling one, enough for `tasks` tasks if `jobs` and the system allow so many.
    fn others_for(&mut self, tasks: usize) -> Option<&ThreadPool> {
        if tasks < 2 {
            return None;
        }
        if self.jobs == 0 {
            self.jobs = thread::available_parallelism().map_or(1, usize::from);
        }
        let mut wanted = tasks.min(self.jobs) - 1;
        while wanted > self.others.as_ref().map_or(0, ThreadPool::current_num_threads) {
            match ThreadPoolBuilder::new().num_threads(wanted).build() {
                Ok(larger) => return Some(self.others.insert(larger)),
                // The system refuses so many threads. Fewer give the same results.
                Err(_) => {
                    wanted /= 2;
                    self.jobs = wanted + 1;
                }
            }
        }
        self.others.as_ref()
    }

    /// Runs `work` on each of `items`, in parallel, and gives the results in the order of the items.
    ///
    /// Each thread makes one `state` and keeps it for all its items. A state is a parser that has learnt its
    /// grammar, and `map_init` of `rayon` would make a new one for each piece into which it splits the items. So
    /// every thread runs one loop, and takes the next item from a shared counter.
    pub(crate) fn each<T: Sync, S, R: Send>(
        &mut self,
        items: &[T],
        state: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, &T) -> R + Sync,
    ) -> Vec<R> {
        let (next, all) = (AtomicUsize::new(0), Mutex::new(Vec::with_capacity(items.len())));
        let run = || {
            let (mut own, mut results) = (None, Vec::new());
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some(item) = items.get(index)
            {
                results.push((index, work(own.get_or_insert_with(&state), item)));
            }
            all.lock().unwrap_or_else(PoisonError::into_inner).append(&mut results);
        };
        match self.others_for(items.len()) {
            Some(others) => others.in_place_scope(|scope| {
                scope.spawn_broadcast(|_, _| run());
                run();
            }),
            None => run(),
        }
        let mut results = all.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Runs `one` and `other`, side by side if a second thread may be used.
    pub(crate) fn both<A, B: Send>(
        &mut self,
        one: impl FnOnce() -> A,
        other: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let Some(others) = self.others_for(2) else { return (one(), other()) };
        let mut second = None;
        let first = others.in_place_scope(|scope| {
            scope.spawn(|_| second = Some(other()));
            one()
        });
        (first, second.expect("a scope ends only after all that it has spawned"))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn each_thread_keeps_one_state_and_there_are_no_more_than_the_jobs() {
        let items: Vec<usize> = (0..5000).collect();
        for jobs in [1, 2, 5] {
            let (mut pool, states) = (Pool::new(jobs), AtomicUsize::new(0));
            assert_eq!(pool.both(|| 1, || 2), (1, 2));
            let state = || states.fetch_add(1, Ordering::Relaxed);
            let results = pool.each(&items, state, |_, &item| (item, thread::current().id()));
            let (order, threads): (Vec<_>, HashSet<_>) = results.into_iter().unzip();
            assert_eq!(order, items);
            assert_eq!(states.into_inner(), threads.len());
            assert!(threads.len() <= jobs);
        }
    }

    #[test]
    fn one_item_starts_no_thread() {
        let mut pool = Pool::new(8);
        assert_eq!(pool.each(&[1], || (), |(), item| item + 1), [2]);
        assert!(pool.others.is_none());
    }
}
