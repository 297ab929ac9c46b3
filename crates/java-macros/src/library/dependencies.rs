//! Says what the expansion of a file has depended on, and which helper classes the program needs at run time.
//!
//! Naming too much here only costs a needless rebuild. Naming too little would leave stale output.

use std::collections::BTreeSet;

use macro_engine::Engine;

use super::store::Library;
use crate::facts::Fact;
use crate::files::{is_macro_file, key_of};
use crate::sources::head::Head;
use crate::sources::name::SourceName;
use crate::syntax::detect::{defines_macros, uses_macro_api};

impl Library<'_> {
    /// What this thread has depended on since it last asked.
    pub(crate) fn take_facts(&self, engine: &mut Engine) -> BTreeSet<Fact> {
        let mut facts = self.index.take_facts();
        facts.extend(engine.take_dependencies().into_iter().map(Fact::File));
        facts
    }

    /// The files whose code the macros of `head` can run, with their heads.
    fn reached_from<'h>(&'h self, head: &'h Head) -> Vec<(&'h SourceName, &'h Head)> {
        let mut work: Vec<&SourceName> = match defines_macros(head.source.text()) {
            true => head.required().collect(),
            false => head.required_macro_files().collect(),
        };
        let (mut seen, mut reached) = (BTreeSet::new(), Vec::new());
        while let Some(name) = work.pop() {
            if let Some(head) = self
                .files
                .get(name)
                .and_then(|file| file.as_ref()?.head.as_ref())
                .filter(|_| seen.insert(name))
            {
                work.extend(head.required());
                reached.push((name, head));
            }
        }
        reached
    }

    /// What the `require`s of `head` depend on, and those of the files that its macros can run.
    pub(crate) fn facts_of(&self, head: &Head) -> Vec<Fact> {
        let reached = self.reached_from(head);
        let requires = reached.iter().map(|(_, head)| *head).chain([head]).flat_map(|head| &head.requires);
        let packages = requires.filter(|(require, _)| require.file.is_none());
        let listings = packages.map(|(require, _)| Fact::Listing(require.package.join("/")));
        let contents = reached.iter().map(|(name, _)| Fact::Content(key_of(name)));
        let named = head.requires.iter().filter(|(require, _)| require.file.is_some());
        let named = named.flat_map(|(_, files)| files.iter()).map(|name| Fact::Exists(key_of(name)));
        named.chain(listings).chain(contents).collect()
    }

    /// Whether a body that `head` can run may remember something of an earlier file.
    pub(crate) fn keeps_state_for(&self, head: &Head) -> bool {
        defines_macros(head.source.text()) && head.required().any(|name| !self.files.contains_key(name))
            || self.reached_from(head).iter().any(|(_, head)| self.jvm.has_state_in(&head.source))
    }

    /// Of the files that macros need, those that go in the output: all but the classes that cannot compile
    /// without the macro API and that only macros need. `shared` are those that other files require.
    pub(crate) fn needed_at_run_time<'n>(
        &'n self,
        shared: impl Iterator<Item = &'n SourceName>,
    ) -> BTreeSet<SourceName> {
        let classes = || {
            self.files
                .iter()
                .filter(|(name, _)| !is_macro_file(name))
                .filter_map(|(name, file)| Some((name, file.as_ref()?)))
        };
        let uses_api =
            classes().filter(|(_, file)| file.expanded.as_ref().is_some_and(|it| uses_macro_api(&it.text)));
        let mut left_out: BTreeSet<&SourceName> = uses_api.map(|(name, _)| name).collect();
        while let Some((name, _)) = classes()
            .find(|(name, file)| !left_out.contains(name) && file.required().any(|it| left_out.contains(it)))
        {
            left_out.insert(name);
        }
        let shared: BTreeSet<&SourceName> = shared.collect();
        let is_shared = |name: &&SourceName| {
            shared.contains(name)
                || name.parent().is_some_and(|folder| shared.contains(&SourceName::all_in(folder)))
        };
        let mut work: Vec<&SourceName> = left_out.iter().copied().filter(is_shared).collect();
        while let Some(name) = work.pop() {
            if let (true, Some(Some(file))) = (left_out.remove(name), self.files.get(name)) {
                work.extend(file.required());
            }
        }
        self.files.keys().filter(|name| !left_out.contains(name)).cloned().collect()
    }
}
