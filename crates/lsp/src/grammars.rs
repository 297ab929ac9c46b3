//! Diagnostics, definitions, references and renaming for `.peg` files.
//!
//! A file may be only a part of a grammar, and use rules that its importer defines. So it is always read as a part of
//! each grammar of the workspace that imports it.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use java_macros::macro_engine::{Diagnostic, DiagnosticKind, Place, Severity, Source};
use java_macros::peg_core::{Grammar, GrammarError, Mention};

use crate::outline::is_letter;
use crate::protocol::real_path;
use crate::workspace::Workspace;

/// The grammars of a workspace, for the length of one request.
pub(crate) struct Grammars<'w> {
    workspace: &'w Workspace,
    /// What has been read, by real path.
    sources: BTreeMap<PathBuf, Source>,
}

/// One grammar with its imports. The files of its mentions are real paths.
struct Reading {
    start: PathBuf,
    files: BTreeSet<PathBuf>,
    mentions: Result<Vec<Mention>, GrammarError>,
}

impl<'w> Grammars<'w> {
    pub(crate) fn of(workspace: &'w Workspace) -> Self {
        let open = workspace.files.iter().filter(|(_, file)| file.is_grammar());
        Self { workspace, sources: open.map(|(path, file)| (path.clone(), file.source.clone())).collect() }
    }

    fn text_of(&mut self, path: &Path) -> io::Result<String> {
        let path = real_path(path);
        if !self.sources.contains_key(&path) {
            let charset = self.workspace.sets.options.settings.charset.clone().unwrap_or_default();
            path.metadata()
                .and_then(|it| it.is_file().then_some(()).ok_or(io::Error::other("it is not a file")))?;
            let source = charset.read(&path).map_err(|error| io::Error::other(error.message()))?;
            self.sources.insert(path.clone(), source);
        }
        Ok(self.sources[&path].text().into())
    }

    fn read(&mut self, start: &Path) -> Reading {
        let mut files = BTreeSet::new();
        let mut mentions = Grammar::mentions(start, |path| {
            self.text_of(path).inspect(|_| _ = files.insert(real_path(path)))
        });
        let mut real = BTreeMap::new();
        for mention in mentions.iter_mut().flatten() {
            mention
                .file
                .clone_from(real.entry(mention.file.clone()).or_insert_with_key(|path| real_path(path)));
        }
        Reading { start: start.into(), files, mentions }
    }

    /// The grammars that `path` is a part of, without those that are themselves a part of one of these.
    fn with_file(&mut self, path: &Path) -> Vec<Reading> {
        let others = self.workspace.grammar_files.iter().flatten().filter(|other| *other != path);
        let importers: Vec<&PathBuf> =
            others.filter(|it| self.text_of(it).is_ok_and(|text| text.contains("import"))).collect();
        let mut all: Vec<Reading> = [path]
            .into_iter()
            .chain(importers.into_iter().map(PathBuf::as_path))
            .map(|it| self.read(it))
            .collect();
        all.retain(|reading| reading.files.contains(path));
        let is_part = |it: &Reading| {
            all.iter().any(|other| other.files.contains(&it.start) && !it.files.contains(&other.start))
        };
        let parts: Vec<PathBuf> = all.iter().filter(|it| is_part(it)).map(|it| it.start.clone()).collect();
        all.retain(|reading| !parts.contains(&reading.start));
        all
    }

    fn check(&mut self, start: &Path) -> Vec<Diagnostic> {
        let findings = Grammar::check(start, |path| self.text_of(path));
        let located = |finding: &GrammarError| {
            let place = finding
                .file()
                .and_then(|file| Some(self.sources.get(&real_path(file))?.place(finding.span()?)));
            let severity = if finding.is_warning() { Severity::Warning } else { Severity::Error };
            Diagnostic::new(severity, finding.message()).with_kind(DiagnosticKind::Grammar).at(place)
        };
        findings.iter().map(located).collect()
    }

    /// What `sakhar grammar check` finds in the file at `path`.
    pub(crate) fn diagnostics(&mut self, path: &Path) -> Vec<Diagnostic> {
        let starts: Vec<PathBuf> = self.with_file(path).into_iter().map(|reading| reading.start).collect();
        let mut found = Vec::<Diagnostic>::new();
        for start in starts {
            let is_here = |it: &Diagnostic| {
                start == path || it.place().is_some_and(|place| Path::new(place.source().name()) == path)
            };
            for finding in self.check(&start).into_iter().filter(is_here) {
                let is_new = !found
                    .iter()
                    .any(|old| old.message() == finding.message() && old.place() == finding.place());
                found.extend(is_new.then_some(finding));
            }
        }
        found
    }

    fn place(&self, mention: &Mention) -> Place {
        self.sources[&mention.file].place(mention.span.clone())
    }

    /// The name at `offset` of the file at `path`, and the definitions of the rule that it means.
    pub(crate) fn definitions(&mut self, path: &Path, offset: usize) -> Option<(Place, Vec<Place>)> {
        let (mut name, mut found) = (None, Vec::new());
        for mentions in self.with_file(path).into_iter().filter_map(|reading| reading.mentions.ok()) {
            let is_here = |it: &&Mention| it.file == path && (it.span.start..=it.span.end).contains(&offset);
            for here in mentions.iter().filter(is_here) {
                name = Some(self.place(here));
                let defined = mentions
                    .iter()
                    .filter(|it| it.is_definition && it.rule == here.rule)
                    .map(|it| self.place(it));
                found.extend(defined.filter(|it| !found.contains(it)).collect::<Vec<_>>());
            }
        }
        Some((name?, found))
    }

    /// Every place that names the rule of one of `definitions`, and the grammars that have those.
    fn uses(&mut self, definitions: &[Place]) -> (Vec<Place>, Vec<Reading>) {
        let (mut found, mut readings) = (Vec::new(), Vec::new());
        for definition in definitions {
            for reading in self.with_file(definition.source().name().as_ref()) {
                let mentions = reading.mentions.as_deref().unwrap_or_default();
                let rules: Vec<&String> =
                    mentions.iter().filter(|it| self.place(it) == *definition).map(|it| &it.rule).collect();
                found.extend(mentions.iter().filter(|it| rules.contains(&&it.rule)).map(|it| self.place(it)));
                readings.push(reading);
            }
        }
        found.sort_by(|one, other| {
            (one.source().name(), one.span().start).cmp(&(other.source().name(), other.span().start))
        });
        found.dedup();
        (found, readings)
    }

    pub(crate) fn references(&mut self, definitions: &[Place]) -> Vec<Place> {
        self.uses(definitions).0
    }

    /// The edits that call the rule of `definitions` by `name`. They are tried first, and refused with the reason if
    /// any name would then mean another rule.
    pub(crate) fn rename(
        mut self,
        definitions: &[Place],
        name: &str,
    ) -> Result<Vec<(Place, String)>, String> {
        let (places, readings) = self.uses(definitions);
        if places.is_empty() {
            return Err("this is no rule that the grammar defines".into());
        } else if name.is_empty()
            || name.starts_with(char::is_numeric)
            || !name.chars().all(is_letter)
            || ["_", "$"].contains(&name)
        {
            return Err(format!("`{name}` cannot be the name of a rule"));
        }
        let edit = |place: Place| {
            let (before, old) =
                (&place.source().text()[..place.span().start], &place.source().text()[place.span()]);
            // In `:number` the name is also that of a capture, which other rules and programs may count on.
            match before.strip_suffix(':').filter(|it| !it.ends_with(is_letter) && !it.ends_with('`')) {
                Some(before) => {
                    (place.source().place(before.len()..place.span().end), format!("{old}:{name}"))
                }
                None => (place, name.to_owned()),
            }
        };
        let edits: Vec<(Place, String)> = places.into_iter().map(edit).collect();
        let errors_before: Vec<usize> = readings.iter().map(|it| self.errors_in(&it.start).len()).collect();
        for (place, text) in edits.iter().rev() {
            let path = PathBuf::from(place.source().name());
            let mut changed = self.sources[&path].text().to_owned();
            changed.replace_range(place.span(), text);
            self.sources.insert(path, Source::new(place.source().name(), changed));
        }
        for (before, errors) in readings.iter().zip(errors_before) {
            let old = before
                .mentions
                .as_ref()
                .map_err(|error| format!("{} has an error: {}", before.start.display(), error.message()))?;
            if let Some(error) = Some(self.errors_in(&before.start))
                .filter(|now| now.len() > errors)
                .and_then(|mut it| it.pop())
            {
                return Err(format!("the grammar would get an error: {}", error.message()));
            } else if self.read(&before.start).mentions.ok().map(|new| meanings(&new)) != Some(meanings(old))
            {
                return Err(format!("`{name}` would then stand for two rules"));
            }
        }
        Ok(edits)
    }

    fn errors_in(&mut self, start: &Path) -> Vec<Diagnostic> {
        self.check(start).into_iter().filter(Diagnostic::is_error).collect()
    }
}

/// For each mention, the index of the first that names the same rule.
fn meanings(mentions: &[Mention]) -> Vec<usize> {
    let mut first = BTreeMap::new();
    mentions.iter().enumerate().map(|(index, mention)| *first.entry(&mention.rule).or_insert(index)).collect()
}
