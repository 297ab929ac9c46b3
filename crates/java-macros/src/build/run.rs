//! Expands a whole project: first the macro files and what they need, then every other file that has changed.
//!
//! A file is kept from the last build if its text, its outputs and the answers to all its facts are as the record has
//! them. The other files are shared between the threads, but those whose macros may run Java wait, and are then
//! expanded one by one in the order of their names. So the output does not depend on the number of threads.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::SystemTime;

use macro_engine::{Diagnostic, DiagnosticKind, Severity};

use super::products::{Made, Maker};
use crate::facts::Fact;
use crate::files::{is_macro_file, is_source_file, real_path, write_if_changed};
use crate::library::{FileFailure, Library, Purpose};
use crate::output::folder::OutputFolder;
use crate::output::paths::Paths;
use crate::output::pruning::prune;
use crate::output::record::{BuildRecord, Present, SourceRecord, Warning};
use crate::output::seen::Seen;
use crate::report::Report;
use crate::settings::Settings;
use crate::sources::roots::{Roots, SourceFile};
use crate::threads::Pool;

struct BuildRun<'a> {
    settings: &'a Settings,
    items: &'a [SourceFile],
    output: OutputFolder,
    present: Present<'a>,
    old: BuildRecord,
    /// The entries of `old` that still hold, brought up to date.
    fresh: BTreeMap<&'a str, SourceRecord>,
    /// The cache's entries for the classes of bodies, unless there was nothing to do.
    cache_entries: Option<BTreeSet<String>>,
    report: Report,
}

/// Brings the output folder up to date with the sources on the disk.
pub(crate) fn build(settings: &Settings) -> Report {
    if !settings.unsaved.is_empty() {
        return build(&Settings { unsaved: BTreeMap::new(), ..settings.clone() });
    }
    settings.jvm.classpath.refresh();
    let folders = settings.source_folders();
    if let Some(problem) = folders.iter().find_map(|folder| refuse_folder(settings, folder)) {
        return Report::refusing(DiagnosticKind::Usage, problem);
    }
    let open = || -> Result<_, String> {
        let output = OutputFolder::open(&settings.output, settings.jvm.cache.as_deref())?;
        let old = BuildRecord::load(settings);
        // A first build will need the grammar.
        _ = (settings.jobs != 1 && old.files.is_empty()).then(|| settings.release.grammar());
        Ok((output, old))
    };
    let mut pool = Pool::new(settings.jobs);
    let ((roots, diagnostics), opened) = pool.both(|| Roots::new(&folders, settings), open);
    let (mut output, old) = match opened {
        Ok(opened) => opened,
        Err(problem) => return Report::refusing(DiagnosticKind::File, problem),
    };
    let items = roots.listed();
    let written = items.iter().filter(|item| settings.dump || !is_macro_file(&item.name));
    let maps = written
        .clone()
        .filter(|item| settings.source_maps && is_source_file(&item.name))
        .map(|item| format!("{}.map", item.key));
    output.plan(written.map(|item| item.key.clone()).chain(maps).collect());
    let mut build = BuildRun::survey(settings, &mut pool, &items, output, old, diagnostics);
    let record = build.unchanged().unwrap_or_else(|| build.run(&mut pool, roots));
    build.finish(record)
}

/// Why `folder` cannot be a source folder. Output that lands among the sources would overwrite them.
fn refuse_folder(settings: &Settings, folder: &Path) -> Option<String> {
    if !folder.is_dir() {
        return Some(format!(
            "the source folder {} does not exist; name one with `--source`",
            folder.display()
        ));
    }
    let (source, output) = (real_path(folder), real_path(&settings.output));
    (source.starts_with(&output) || output.starts_with(&source)).then(|| {
        format!(
            "the output folder {} overlaps the source folder {}",
            settings.output.display(),
            folder.display()
        )
    })
}

/// Warns of names that are one and the same on macOS and Windows.
fn twins_in_case(items: &[SourceFile]) -> impl Iterator<Item = Diagnostic> {
    let mut first = hashbrown::HashMap::with_capacity(items.len());
    items.iter().filter_map(move |item| {
        let [one, other] = [first.insert(item.key.to_lowercase(), item)?, item].map(|it| it.path.display());
        let message = format!(
            "{one} and {other} differ only in case, so a file system that ignores case keeps only one"
        );
        Some(Diagnostic::warning(message).with_kind(DiagnosticKind::File))
    })
}

/// The errors for the files that a macro adds and that another source has too. Both sources count as failed.
fn added_twice(record: &mut BuildRecord) -> Vec<Diagnostic> {
    let (mut makers, mut pairs) = (BTreeMap::new(), Vec::new());
    for (key, entry) in &record.files {
        for (name, _) in entry.outputs.iter().filter(|(name, _)| !name.starts_with(key)) {
            let other = makers.insert(name, key).or(record.files.get_key_value(name).map(|(own, _)| own));
            pairs.extend(other.map(|other| [name, other, key].map(String::clone)));
        }
    }
    let refuse = |[name, one, other]: [String; 3]| {
        [&one, &other]
            .into_iter()
            .for_each(|key| _ = record.files.get_mut(key).map(|entry| entry.facts = None));
        Diagnostic::error(format!("both {one} and {other} make {name}")).with_kind(DiagnosticKind::File)
    };
    pairs.into_iter().map(refuse).collect()
}

impl<'a> BuildRun<'a> {
    /// Looks at every source and every output.
    fn survey(
        settings: &'a Settings,
        pool: &mut Pool,
        items: &'a [SourceFile],
        output: OutputFolder,
        old: BuildRecord,
        diagnostics: Vec<Diagnostic>,
    ) -> Self {
        let (limit, start) = (settings.limits.input_bytes, SystemTime::now());
        let entries = pool.each(
            items,
            || (),
            |(), item| {
                let before = old.files.get(&item.key);
                let source = match old.files.is_empty() {
                    true => Seen::before_reading(&item.path, limit),
                    false => Seen::now(&item.path, before.map(|it| &it.source), limit),
                };
                let intact = |(name, seen): &(String, Seen)| {
                    let now = Seen::now(&output.path(name), Some(seen), usize::MAX);
                    (now.hash == seen.hash && output.lists(name, &now.hash)).then(|| (name.clone(), now))
                };
                let entry = before
                    .filter(|it| !source.hash.is_empty() && it.source.hash == source.hash)
                    .and_then(|before| {
                        let outputs = before.outputs.iter().map(intact).collect::<Option<_>>()?;
                        Some(SourceRecord {
                            source: source.clone(),
                            outputs,
                            required: before.required.clone(),
                            secondary_classes: before.secondary_classes.clone(),
                            ..*before
                        })
                    });
                (source, entry)
            },
        );
        let (sources, entries): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        let scanned = items.iter().zip(&entries).filter_map(|(item, entry): (_, &Option<SourceRecord>)| {
            Some((&*item.key, entry.as_ref()?.secondary_classes.clone()?))
        });
        let present = Present {
            sources: items.iter().map(|item| item.key.clone()).zip(sources).collect(),
            paths: items.iter().map(|item| (&*item.key, &*item.path)).collect(),
            settings,
            start,
            has_run_java: false,
            jdk: OnceCell::new(),
            secondary_classes: RefCell::new(scanned.collect()),
            by_folder: RefCell::default(),
        };
        let hold: Vec<bool> = old
            .facts
            .iter()
            .map(|set| set.iter().all(|(fact, answer)| present.still_holds(fact, answer)))
            .collect();
        let entries = items.iter().zip(entries).filter_map(|(item, entry)| Some((&*item.key, entry?)));
        let fresh = entries
            .filter(|(_, entry)| entry.facts.is_some_and(|set| hold.get(set.index()) == Some(&true)))
            .collect();
        let report = Report { diagnostics, files: items.len(), ..Report::default() };
        Self { settings, items, output, present, old, fresh, cache_entries: None, report }
    }

    /// The record of a build that has nothing to do, and so need not even read the macro files.
    fn unchanged(&mut self) -> Option<BuildRecord> {
        let outputs = self.fresh.values().map(|entry| entry.outputs.len()).sum();
        (self.fresh.len() == self.items.len()
            && self.old.files.len() == self.items.len()
            && self.output.is_settled(outputs))
        .then_some(())?;
        let warnings = self.old.warnings.as_ref()?.iter().map(|warning| warning.again(self.settings));
        self.report.diagnostics.extend(warnings.collect::<Option<Vec<_>>>()?);
        let files =
            std::mem::take(&mut self.fresh).into_iter().map(|(key, entry)| (key.into(), entry)).collect();
        Some(BuildRecord {
            setting: self.old.setting.clone(),
            files,
            facts: self.old.facts.clone(),
            warnings: None,
        })
    }

    fn run(&mut self, pool: &mut Pool, roots: Roots) -> BuildRecord {
        let settings = self.settings;
        let (mut library, mut engine) = (Library::new(Cow::Borrowed(settings), roots), settings.engine());
        let macro_files = self.items.iter().map(|item| &item.name).filter(|name| is_macro_file(name));
        let starts = macro_files.chain(library.roots.rust_modules()).cloned().collect();
        library.load(&mut engine, starts, Purpose::Expanding);
        let mut for_macros = library.take_facts(&mut engine);
        for_macros.extend(library.jvm.is_in_use().then_some(Fact::Jdk));
        self.report.diagnostics.extend(twins_in_case(self.items));

        let (helpers, others): (Vec<&SourceFile>, Vec<&SourceFile>) =
            self.items.iter().partition(|item| library.files.contains_key(&item.name));
        self.fresh.retain(|_, entry| !entry.is_volatile);
        helpers.iter().for_each(|item| _ = self.fresh.remove(&*item.key));
        let stale: Vec<&SourceFile> =
            others.iter().copied().filter(|item| !self.fresh.contains_key(&*item.key)).collect();
        let done = AtomicUsize::new(0);
        let count = |made: &Made| {
            let done = done
                .fetch_add(usize::from(made.waiting.is_none() && made.lacking.is_empty()), Ordering::Relaxed);
            settings.report_progress(done.min(stale.len()), stale.len());
        };
        let mut maker = Maker { settings, output: &self.output, for_macros };
        let (mut made, mut to_do) = (BTreeMap::<usize, (&SourceFile, Made)>::new(), stale.clone());
        // A macro file of the class path is made ready only once a file is seen to require it.
        loop {
            let results = pool.each(
                &to_do,
                || (settings.tracing_engine(), Vec::new()),
                |(engine, bytes), item| {
                    let made = maker.without_java(&library, engine, bytes, item);
                    count(&made);
                    made
                },
            );
            let lacking = results.iter().flat_map(|made| &made.lacking).cloned().collect();
            let was_in_use = library.jvm.is_in_use();
            library.load(&mut engine, lacking, Purpose::Expanding);
            maker.for_macros.extend(library.take_facts(&mut engine));
            maker.for_macros.extend((!was_in_use && library.jvm.is_in_use()).then_some(Fact::Jdk));
            let (again, done): (Vec<_>, Vec<_>) =
                to_do.into_iter().zip(results).partition(|(_, made)| !made.lacking.is_empty());
            made.extend(done.into_iter().map(|(item, made)| (item.rank, (item, made))));
            to_do = again.into_iter().map(|(item, _)| item).collect();
            if to_do.is_empty() {
                to_do = ordered_with(&mut self.fresh, &self.old, &made, &others, &library);
            }
            if to_do.is_empty() {
                break;
            }
        }
        // Bodies run in the order of the files, whatever the number of threads.
        let mut engine = settings.tracing_engine();
        for (item, made) in made.values_mut() {
            if let Some(head) = made.waiting.take() {
                maker.with_java(&mut library, &mut engine, item, &head, made);
                count(made);
            }
        }
        let required = made
            .values()
            .map(|(_, made)| &made.required)
            .chain(self.fresh.values().map(|entry| &entry.required));
        let wanted = library.needed_at_run_time(required.flatten());
        made.extend(
            helpers
                .iter()
                .map(|&item| (item.rank, (item, maker.helper(&library, item, wanted.contains(&item.name))))),
        );
        let (keys, found): (BTreeSet<_>, Vec<_>) = library.check_macros(pool).into_iter().unzip();
        self.report.diagnostics.extend(found);
        made.values_mut().for_each(|(_, made)| made.is_warned_of = keys.contains(&made.language));
        self.close(library);
        for (item, made) in made.values() {
            if let Some(seen) = self.present.sources.get_mut(&item.key) {
                seen.complete(&item.path, made.source_hash.as_ref(), settings.limits.input_bytes);
            }
        }
        self.record(made.into_values())
    }

    fn close(&mut self, mut library: Library<'_>) {
        let diagnostics = &mut self.report.diagnostics;
        diagnostics.extend(library.jvm.finish());
        for (folder, (class, bytes)) in self
            .settings
            .class_output
            .iter()
            .flat_map(|folder| library.jvm.classes().into_iter().map(move |it| (folder, it)))
        {
            let path = folder.join(PathBuf::from_iter(class.split('.'))).with_added_extension("class");
            diagnostics.extend(write_if_changed(&path, &bytes).err());
        }
        diagnostics.append(&mut library.errors);
        self.report.misconfigured = library.jvm.lacks_tool();
        self.cache_entries = Some(library.jvm.cache_entries());
        self.present.has_run_java = library.jvm.first_ready().is_some();
        self.present.start = library.jvm.first_ready().unwrap_or(self.present.start);
    }

    fn record<'i>(&mut self, made: impl Iterator<Item = (&'i SourceFile, Made)>) -> BuildRecord {
        let (mut record, mut known) =
            (BuildRecord { setting: self.old.setting.clone(), ..BuildRecord::default() }, BTreeMap::new());
        let mut moved = BTreeMap::new();
        for (key, mut entry) in std::mem::take(&mut self.fresh) {
            entry.facts = entry.facts.map(|set| {
                *moved
                    .entry(set)
                    .or_insert_with(|| record.take_over(&self.old.facts[set.index()], &mut known))
            });
            record.files.insert(key.into(), entry);
        }
        for (item, made) in made {
            let Made { outputs, facts, required, is_ordered, mappings, .. } = made;
            let source = self.present.sources[&item.key].clone();
            let is_volatile = made.is_helper || made.is_warned_of || !made.reports.is_empty();
            // What was read may not be what was hashed, if the file has changed meanwhile.
            let is_sound =
                made.failure.is_none() && made.source_hash.as_ref().is_none_or(|hash| *hash == source.hash);
            let facts = is_sound.then(|| record.intern(&facts, &mut known, &self.present));
            record.files.insert(
                item.key.clone(),
                SourceRecord {
                    source,
                    outputs,
                    facts,
                    required,
                    is_volatile,
                    is_ordered,
                    secondary_classes: None,
                },
            );
            self.report
                .diagnostics
                .extend(made.reports.into_iter().chain(made.failure.and_then(FileFailure::own)));
            self.report.written += made.written;
            self.report.expanded += usize::from(!made.is_helper);
            self.report.bytes += made.bytes as u64;
            self.report.mappings.extend(mappings.map(|mappings| (item.key.clone(), mappings)));
        }
        record
    }

    fn finish(self, mut record: BuildRecord) -> Report {
        let Self { settings, items, output, old, mut report, present, cache_entries, .. } = self;
        for (key, classes) in present.secondary_classes.into_inner() {
            record
                .files
                .get_mut(key)
                .into_iter()
                .for_each(|entry| entry.secondary_classes = Some(classes.clone()));
        }
        report.diagnostics.extend(added_twice(&mut record));
        let outputs = record.files.values().flat_map(|entry| &entry.outputs);
        // A source that failed keeps its last output, and so may one in a folder that could not be read.
        let is_unsure = report.diagnostics.iter().any(|it| it.is_error() && it.place().is_none());
        let stays = |name: &str| {
            let mapped = name.strip_suffix(".map").filter(|source| is_source_file(source.as_ref()));
            record
                .files
                .get(name)
                .or_else(|| record.files.get(mapped?))
                .map_or(is_unsure, |entry| entry.facts.is_none())
        };
        let [errors, moved] =
            output.finish(outputs.map(|(name, seen)| (name.clone(), seen.hash.clone())).collect(), stays);
        report.diagnostics.extend(errors);
        *report.paths = Paths::of(settings, items, &record, present.jdk.into_inner().flatten());
        let mut report = report.tidied();
        let warnings = report.diagnostics.iter().filter(|it| it.severity() == Severity::Warning);
        record.warnings = report.is_ok().then(|| warnings.map(Warning::of).collect());
        if record != old {
            record.store(settings);
            cache_entries.inspect(|used| prune(settings, used));
        }
        // These are not in the record, since the next build has no cause to repeat them.
        if !moved.is_empty() {
            report.diagnostics.extend(moved);
            report = report.tidied();
        }
        report
    }
}

/// Bodies that keep state run for all their callers or for none. So if one of those is no longer fresh, this takes
/// the others out of `fresh`, and gives them.
fn ordered_with<'a>(
    fresh: &mut BTreeMap<&str, SourceRecord>,
    old: &BuildRecord,
    made: &BTreeMap<usize, (&SourceFile, Made)>,
    items: &[&'a SourceFile],
    library: &Library<'_>,
) -> Vec<&'a SourceFile> {
    let mut waiting = made.values().filter_map(|(_, made)| made.waiting.as_ref());
    let is_disturbed = fresh.values().any(|entry| entry.is_ordered)
        && (old.files.iter().any(|(key, entry)| entry.is_ordered && !fresh.contains_key(&**key))
            || waiting.any(|head| library.keeps_state_for(head)));
    let ordered: BTreeSet<&str> =
        fresh.extract_if(.., |_, entry| is_disturbed && entry.is_ordered).map(|(key, _)| key).collect();
    items.iter().copied().filter(|item| ordered.contains(&*item.key)).collect()
}
