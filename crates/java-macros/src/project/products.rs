//! Makes the output of one source, and notes what it depends on.

use std::collections::BTreeSet;
use std::path::PathBuf;

use macro_engine::{Diagnostic, Engine, Source};

use super::build::Item;
use super::graph::{Head, prelude_of};
use super::library::{Library, Printed, Purpose};
use super::modules::LanguageKey;
use super::output::Output;
use super::roots::{Name, key_of};
use super::seen::{Seen, hash_of};
use super::source_map::source_map;
use super::{Failure, Project};
use crate::Charset;
use crate::facts::Fact;
use crate::files::{decode, is_macro_file, read_into};
use crate::syntax::detect::{defines_macros, uses_macro_api, uses_macro_syntax};

/// What came of one source.
#[derive(Default)]
pub(super) struct Made {
    pub(super) bytes: usize,
    pub(super) source_hash: Option<String>,
    pub(super) outputs: Vec<(String, Seen)>,
    /// How many of them have changed.
    pub(super) written: usize,
    pub(super) facts: BTreeSet<Fact>,
    /// The classes that it requires.
    pub(super) required: Vec<Name>,
    pub(super) is_ordered: bool,
    pub(super) is_helper: bool,
    pub(super) language: LanguageKey,
    /// One of its macros hides another.
    pub(super) is_warned_of: bool,
    pub(super) mappings: Option<Printed>,
    pub(super) reports: Vec<Diagnostic>,
    pub(super) failure: Option<Failure>,
    /// It is still to be expanded, once these macro files are ready.
    pub(super) lacking: Vec<Name>,
    /// It is still to be expanded, by macros that run Java.
    pub(super) waiting: Option<Head>,
}

pub(super) struct Maker<'a> {
    pub(super) project: &'a Project,
    pub(super) output: &'a Output,
    /// What making the macro files ready has depended on.
    pub(super) for_macros: BTreeSet<Fact>,
}

impl Maker<'_> {
    pub(super) fn without_java(
        &self,
        library: &Library<'_>,
        engine: &mut Engine,
        bytes: &mut Vec<u8>,
        item: &Item,
    ) -> Made {
        let mut made = Made::default();
        let mut make = || {
            read_into(&item.path, self.project.limits.input_bytes, bytes)?;
            (made.bytes, made.source_hash) = (bytes.len(), Some(hash_of(bytes)));
            let source = match decode(&item.path, bytes, &self.project.charset) {
                Ok(text) if uses_macro_syntax(&text) => Source::new(item.path.display().to_string(), text),
                Err(error) if uses_macro_syntax(&String::from_utf8_lossy(bytes)) => return Err(error.into()),
                // A plain file is copied whatever its bytes are.
                _ => return self.copy(bytes, item, &mut made),
            };
            let head = Head::special(
                prelude_of(engine, &library.base, &source)?,
                &library.roots,
                &item.name,
                source,
            )?;
            made.lacking = head
                .required()
                .filter(|name| is_macro_file(name) && !library.files.contains_key(*name))
                .cloned()
                .collect();
            if !made.lacking.is_empty() {
                return Ok(());
            }
            match (!library.runs_java_for(&head))
                .then(|| library.expand(engine, &item.name, &head, Purpose::ExpandingWithoutJava))
            {
                None | Some(Err(Failure::NeedsJava)) => {
                    made.waiting = Some(head);
                    Ok(())
                }
                Some(printed) => self.finish(library, engine, item, &head, printed, &mut made),
            }
        };
        made.failure = make().err();
        Made { reports: engine.take_diagnostics(), ..made }
    }

    pub(super) fn with_java(
        &self,
        library: &mut Library<'_>,
        engine: &mut Engine,
        item: &Item,
        head: &Head,
        made: &mut Made,
    ) {
        // Its own bodies can use the classes that it requires.
        if defines_macros(head.source.text()) {
            library.load(engine, head.required().cloned().collect(), Purpose::Expanding);
        }
        let printed = library.expand(engine, &item.name, head, Purpose::Expanding);
        made.failure = self.finish(library, engine, item, head, printed, made).err();
        (made.is_ordered, made.reports) = (library.keeps_state_for(head), engine.take_diagnostics());
    }

    fn finish(
        &self,
        library: &Library<'_>,
        engine: &mut Engine,
        item: &Item,
        head: &Head,
        printed: Result<Printed, Failure>,
        made: &mut Made,
    ) -> Result<(), Failure> {
        (made.facts, made.language) = (library.take_facts(engine), head.language_key());
        made.facts.extend(self.for_macros.iter().cloned().chain(library.facts_of(head)));
        made.required = head.required().filter(|name| !is_macro_file(name)).cloned().collect();
        self.write_java(printed?, item, &head.source, made)
    }

    /// A file that macros need. Its output is `wanted` unless only they can use it.
    pub(super) fn helper(&self, library: &Library<'_>, item: &Item, wanted: bool) -> Made {
        let mut made = Made { is_helper: true, facts: self.for_macros.clone(), ..Made::default() };
        let file = library.files.get(&item.name).and_then(Option::as_ref);
        let outcome = match file.map(|file| file.head.as_ref().zip(file.expanded.as_ref()).filter(|_| wanted))
        {
            None => Err(Failure::Inherited),
            Some(None) => Ok(()),
            Some(Some((head, printed))) if head.special => {
                self.write_java(printed.clone(), item, &head.source, &mut made)
            }
            // Decoding and encoding need not give the same bytes back.
            Some(Some(_)) => {
                let mut bytes = Vec::new();
                let read =
                    read_into(&item.path, self.project.limits.input_bytes, &mut bytes).map_err(Failure::from);
                read.and_then(|()| self.copy(&bytes, item, &mut made))
            }
        };
        Made { failure: outcome.err(), ..made }
    }

    /// Writes the bytes of a plain file as they are, unless they start with a mark, which javac refuses.
    fn copy(&self, bytes: &[u8], item: &Item, made: &mut Made) -> Result<(), Failure> {
        let (charset, path) = (&self.project.charset, self.project.output.join(&item.name));
        match Charset::marked(bytes) {
            Some(_) => self.write(
                item.key.clone(),
                path,
                &charset.encode(&decode(&item.path, bytes, charset)?),
                made,
            ),
            None => self.write(item.key.clone(), path, bytes, made),
        }
    }

    fn write_java(
        &self,
        printed: Printed,
        item: &Item,
        source: &Source,
        made: &mut Made,
    ) -> Result<(), Failure> {
        let (printed, path) = (self.project.laid_out(printed), self.project.output.join(&item.name));
        if self.project.source_maps {
            let map = source_map(&printed, source, &path);
            self.write(format!("{}.map", item.key), path.with_added_extension("map"), &map, made)?;
        }
        self.write(item.key.clone(), path, &self.project.charset.encode(&printed.text), made)?;
        made.mappings = self.project.keeps_mappings.then_some(printed);
        Ok(())
    }

    fn write(&self, key: String, path: PathBuf, bytes: &[u8], made: &mut Made) -> Result<(), Failure> {
        let (seen, changed) = self.output.write(&key, &path, bytes)?;
        made.outputs.push((key, seen));
        made.written += usize::from(changed);
        Ok(())
    }
}

impl Library<'_> {
    /// What this thread has depended on since it last asked.
    pub(super) fn take_facts(&self, engine: &mut Engine) -> BTreeSet<Fact> {
        let mut facts = self.catalogue.take_facts();
        facts.extend(engine.take_dependencies().into_iter().map(Fact::File));
        facts
    }

    /// The files whose code the macros of `head` can run, with their heads.
    fn reached_from<'h>(&'h self, head: &'h Head) -> Vec<(&'h Name, &'h Head)> {
        let has_bodies = defines_macros(head.source.text());
        let mut work: Vec<&Name> = head.required().filter(|name| has_bodies || is_macro_file(name)).collect();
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

    fn facts_of(&self, head: &Head) -> Vec<Fact> {
        let reached = self.reached_from(head);
        let requires = reached.iter().map(|(_, head)| *head).chain([head]).flat_map(|head| &head.requires);
        let packages = requires.filter(|(require, _)| require.file.is_none());
        let listings = packages.map(|(require, _)| Fact::Listing(require.package.join("/")));
        let contents = reached.iter().map(|(name, _)| Fact::Content(key_of(name)));
        head.required().map(|name| Fact::Exists(key_of(name))).chain(listings).chain(contents).collect()
    }

    /// Whether a body that `head` can run may remember something of an earlier file.
    pub(super) fn keeps_state_for(&self, head: &Head) -> bool {
        let is_unloaded = |name: &Name| !self.files.contains_key(name) && defines_macros(head.source.text());
        head.required().any(is_unloaded)
            || self.reached_from(head).iter().any(|(_, head)| self.jvm.has_state_in(&head.source))
    }

    /// Of the files that macros need, those that go in the output: all but the classes that cannot compile
    /// without the macro API and that only macros need. `shared` are those that other files require.
    pub(super) fn needed_at_run_time<'n>(&'n self, shared: impl Iterator<Item = &'n Name>) -> BTreeSet<Name> {
        let classes = || {
            self.files
                .iter()
                .filter(|(name, _)| !is_macro_file(name))
                .filter_map(|(name, file)| Some((name, file.as_ref()?)))
        };
        let uses_api =
            classes().filter(|(_, file)| file.expanded.as_ref().is_some_and(|it| uses_macro_api(&it.text)));
        let mut left_out: BTreeSet<&Name> = uses_api.map(|(name, _)| name).collect();
        while let Some((name, _)) = classes()
            .find(|(name, file)| !left_out.contains(name) && file.required().any(|it| left_out.contains(it)))
        {
            left_out.insert(name);
        }
        let mut work: Vec<&Name> = shared.collect();
        while let Some(name) = work.pop() {
            if let (true, Some(Some(file))) = (left_out.remove(name), self.files.get(name)) {
                work.extend(file.required());
            }
        }
        self.files.keys().filter(|name| !left_out.contains(name)).cloned().collect()
    }
}
