//! Makes names that a file does not have.

use hashbrown::HashSet;

/// Hands out the names that bodies ask for while one file is expanded.
#[derive(Default)]
pub(crate) struct Fresh {
    count: usize,
    /// The numbers that follow an underscore in the file.
    taken: Option<HashSet<usize>>,
}

impl Fresh {
    pub(crate) fn name(&mut self, hint: &str, file: &str) -> String {
        let number = |after: &str| after.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
        let taken = self.taken.get_or_insert_with(|| file.split('_').skip(1).filter_map(number).collect());
        self.count += 1;
        while taken.contains(&self.count) {
            self.count += 1;
        }
        format!("{hint}_{}", self.count)
    }
}
