//! The open files, as the editor's notifications leave them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use java_macros::macro_engine::{Place, Source};
use java_macros::peg_core::Grammar;
use java_macros::revisions::{Reviser, Revision};
use lsp_types::Location;

use super::sets::SourceSets;
use crate::layout::grammars_in;
use crate::params::MessageParams;
use crate::protocol::{difference, has_extension, path_of, range_of, real_path, span_of, uri_of};
use crate::shadow::Shadow;
use crate::sketch::sketch;

/// One document of the editor's. Two may be the same file.
pub(crate) struct Buffer {
    pub(crate) path: PathBuf,
    pub(crate) source: Source,
    pub(crate) version: Option<i64>,
}

/// A file as the editor holds it, which may differ from the disk.
pub(crate) struct OpenFile {
    /// Its path under its source folder. It is relative for a text that has never been saved.
    pub(crate) home: PathBuf,
    /// The text of the buffer that was used last. Its name is the real path.
    pub(crate) source: Source,
    /// Where the user has typed last.
    cursor: Option<usize>,
    /// `None` for plain Java, and for a grammar.
    pub(crate) revision: Option<Rc<Revision>>,
    /// The last revision that knew its macros.
    pub(crate) parsed: Option<Rc<Revision>>,
    /// While the file is stale, this may be a sketch that is newer than the revision.
    pub(crate) shadow: Rc<Shadow>,
    /// The cursor that the shadow was made with.
    shadow_cursor: Option<usize>,
}

impl OpenFile {
    /// Whether its revision and its shadow are those of its present text.
    pub(crate) fn is_current(&self) -> bool {
        self.shadow.source == self.source
            && self.revision.as_ref().is_none_or(|revision| revision.source == self.source)
    }

    pub(crate) fn is_grammar(&self) -> bool {
        has_extension(&self.home, "peg")
    }
}

pub(crate) struct Workspace {
    pub(crate) sets: SourceSets,
    /// Java with no macros.
    pub(crate) grammar: Grammar,
    /// By URI.
    pub(crate) buffers: BTreeMap<String, Buffer>,
    /// By real path.
    pub(crate) files: BTreeMap<PathBuf, OpenFile>,
    /// The open files whose revisions are out of date.
    pub(crate) stale: BTreeSet<PathBuf>,
    /// The grammar files of the workspace folders, once one has been opened.
    pub(crate) grammar_files: Option<BTreeSet<PathBuf>>,
}

impl Workspace {
    pub(crate) fn new(sets: SourceSets) -> Self {
        let grammar =
            java_macros::language(sets.options.settings.release.unwrap_or_default()).grammar().clone();
        let (buffers, files, stale, grammar_files) = Default::default();
        Self { sets, grammar, buffers, files, stale, grammar_files }
    }

    /// Gives the real path of the file. A folder, such as the `file://` of Neovim's unnamed buffer, is no document.
    pub(crate) fn open(&mut self, params: MessageParams<'_>) -> Option<PathBuf> {
        let (uri, text) = (params.uri()?, params.text()?);
        let (path, home) = match path_of(uri) {
            Some(path) if path.is_dir() || uri.ends_with('/') || has_extension(&path, "class") => {
                return None;
            }
            Some(path) => (real_path(&path), self.sets.home_of(&path)),
            None => {
                let name =
                    PathBuf::from(uri.starts_with("untitled:").then(|| uri.replace([':', '/', '\\'], "_"))?);
                (name.clone(), name)
            }
        };
        let source = Source::new(path.display().to_string(), text);
        let shadow = Rc::new(Shadow::plain(&source));
        let file = OpenFile {
            home,
            source: source.clone(),
            cursor: None,
            revision: None,
            parsed: None,
            shadow,
            shadow_cursor: None,
        };
        if file.is_grammar() {
            let list = || {
                self.sets.roots.iter().flat_map(|root| grammars_in(root)).map(|it| real_path(&it)).collect()
            };
            self.grammar_files.get_or_insert_with(list).insert(path.clone());
        }
        self.files.insert(path.clone(), file);
        self.buffers.insert(uri.into(), Buffer { path: path.clone(), source, version: params.version() });
        self.stale.insert(path.clone());
        Some(path)
    }

    pub(crate) fn change(&mut self, params: MessageParams<'_>) -> Option<PathBuf> {
        let buffer = self.buffers.get_mut(params.uri()?)?;
        let before = buffer.source.clone();
        for (range, text) in params.changes()?.flatten() {
            let (span, old) = (span_of(&buffer.source, range), buffer.source.text());
            buffer.source = Source::new(before.name(), [&old[..span.start], text, &old[span.end..]].concat());
        }
        buffer.version = params.version();
        let file = self.files.get_mut(&buffer.path)?;
        let [_, typed] = difference(before.text(), buffer.source.text());
        let cursor = typed.start + buffer.source.text()[typed].trim_end().len();
        (file.source, file.cursor) = (buffer.source.clone(), Some(cursor));
        self.stale.insert(buffer.path.clone());
        Some(buffer.path.clone())
    }

    pub(crate) fn close(&mut self, uri: &str) -> Option<PathBuf> {
        let path = self.buffers.remove(uri)?.path;
        match self.buffers.iter().find(|(_, other)| other.path == path).map(|(uri, _)| uri.clone()) {
            Some(other) => self.focus(&other, None),
            None => {
                self.files.remove(&path);
                self.sets.all.iter_mut().for_each(|(_, reviser)| reviser.set_unsaved(&path, None));
            }
        }
        Some(path)
    }

    /// Makes the file's text that of the buffer at `uri`. With a `cursor`, half-typed code is completed there.
    pub(crate) fn focus(&mut self, uri: &str, cursor: Option<usize>) {
        let Some((buffer, file)) =
            self.buffers.get(uri).and_then(|it| Some((it, self.files.get_mut(&it.path)?)))
        else {
            return;
        };
        let has_moved = cursor.is_some()
            && cursor != file.cursor
            && (file.shadow.is_half_typed || self.stale.contains(&buffer.path));
        if file.source != buffer.source || has_moved {
            (file.source, file.cursor) = (buffer.source.clone(), cursor);
            self.stale.insert(buffer.path.clone());
        }
    }

    pub(crate) fn file_at(&self, uri: &str) -> Option<&OpenFile> {
        self.files.get(&self.buffers.get(uri)?.path)
    }

    /// Notes that the file at `path` has changed for the files that read it, and gives the indexes of their sets.
    pub(crate) fn forget(&mut self, path: &Path) -> Vec<usize> {
        let is_grammar = has_extension(path, "peg");
        let sets: Vec<usize> =
            (0..self.sets.all.len()).filter(|&it| !is_grammar && self.sets.reads(it, path)).collect();
        sets.iter().for_each(|&index| self.sets.all[index].1.forget());
        let reads_it = |file: &OpenFile| {
            if is_grammar { file.is_grammar() } else { file.revision.is_some() && !sets.is_empty() }
        };
        self.stale.extend(self.files.iter().filter(|(_, file)| reads_it(file)).map(|(path, _)| path.clone()));
        sets
    }

    /// The reviser for the file `source` at `home`, which knows the text of every open file.
    pub(crate) fn reviser(&mut self, home: &Path, source: &Source) -> &mut Reviser {
        let index = self.sets.index_of(home, source);
        let reviser = &mut self.sets.all[index].1;
        self.files.iter().for_each(|(path, file)| reviser.set_unsaved(path, Some(&file.source)));
        reviser
    }

    /// The file at `home` as it is on the disk, under the name of its real path.
    pub(crate) fn read(&mut self, home: &Path) -> Option<Source> {
        // Reading a pipe would never end.
        home.is_file().then_some(())?;
        // The package, which may tell the source set, reads the same in any charset that Java is written in.
        let rough = Source::new("", String::from_utf8_lossy(&fs::read(home).ok()?));
        self.reviser(home, &rough).read(&real_path(home)).ok()
    }

    /// The shadow of any text for the file at `home`, and its revision unless it is plain Java.
    pub(crate) fn shadow_of(
        &mut self,
        home: &Path,
        source: &Source,
        cursor: Option<usize>,
    ) -> (Shadow, Option<Revision>) {
        let reviser = self.reviser(home, source);
        let mut revision = reviser.uses_macros(source).then(|| reviser.revision(source, cursor));
        (revision.as_mut().map_or_else(|| Shadow::plain(source), Shadow::of), revision)
    }

    /// If only one file is stale, makes a [sketch](crate::sketch) its shadow, and gives its path. It stays stale.
    pub(crate) fn sketch(&mut self) -> Option<PathBuf> {
        let path =
            self.stale.first().filter(|path| self.stale.len() == 1 && has_extension(path, "java"))?.clone();
        let file = self.files.get(&path)?;
        let (home, source, old, cursor) =
            (file.home.clone(), file.source.clone(), file.shadow.clone(), file.cursor?);
        if old.source != source || file.shadow_cursor != file.cursor {
            let shadow = sketch(&old, &source, cursor, |skeleton, cursor| {
                self.shadow_of(&home, skeleton, Some(cursor)).0
            })?;
            let file = self.files.get_mut(&path)?;
            (file.shadow, file.shadow_cursor) = (Rc::new(shadow), file.cursor);
        }
        Some(path)
    }

    /// Brings the revisions of the stale files up to date, and gives their paths.
    pub(crate) fn refresh(&mut self) -> BTreeSet<PathBuf> {
        let mut stale = std::mem::take(&mut self.stale);
        stale.retain(|path| self.files.contains_key(path));
        for path in &stale {
            let OpenFile { home, source, cursor, .. } = &self.files[path];
            let (shadow, revision) = match has_extension(home, "peg") {
                true => (Shadow::plain(source), None),
                false => self.shadow_of(&home.clone(), &source.clone(), *cursor),
            };
            let Some(file) = self.files.get_mut(path) else { continue };
            (file.shadow, file.shadow_cursor, file.revision) =
                (Rc::new(shadow), file.cursor, revision.map(Rc::new));
            if !file.shadow.is_unexpanded
                || file.revision.as_ref().is_some_and(|revision| revision.macros().next().is_some())
            {
                file.parsed.clone_from(&file.revision);
            }
        }
        stale
    }

    /// The URI by which the editor knows the file at `path`, or would open it.
    pub(crate) fn uri_of(&self, path: &Path) -> String {
        let real = real_path(path);
        let mut open = self.buffers.iter().filter(|(_, buffer)| buffer.path == real);
        let latest = open
            .clone()
            .find(|(_, buffer)| self.files.get(&real).is_some_and(|it| it.source == buffer.source));
        let respelt = |root: &PathBuf| Some(root.join(path.strip_prefix(real_path(root)).ok()?));
        let closed = || uri_of(&self.sets.roots.iter().find_map(respelt).unwrap_or_else(|| path.into()));
        latest.or(open.next()).map_or_else(closed, |(uri, _)| uri.clone())
    }

    /// A file that is inside a jar or inside this program is written to the cache, for the editor to open.
    pub(crate) fn location_of(&self, place: &Place) -> Location {
        let (source, name) = (place.source(), Path::new(place.source().name()));
        let path = match self.buffers.values().any(|buffer| buffer.path == name) || name.is_file() {
            true => name.into(),
            false => {
                let parts = name.components().filter(|part| matches!(part, Component::Normal(_)));
                let below = parts.skip_while(|part| {
                    !part.as_os_str().to_string_lossy().contains(['<', '!'])
                        && !has_extension(part.as_ref(), "jar")
                });
                let below = PathBuf::from_iter(below.skip(1));
                let below = if below.as_os_str().is_empty() {
                    name.file_name().unwrap_or_default().into()
                } else {
                    below
                };
                self.show(&Path::new("macros").join(below), source.text())
            }
        };
        let uri = self
            .buffers
            .iter()
            .find(|(_, it)| it.source == *source)
            .map_or_else(|| self.uri_of(&path), |(uri, _)| uri.clone());
        Location::new(uri.into(), range_of(source, place.span()))
    }

    /// Writes `text` to the cache as `name`, and gives the path.
    pub(crate) fn show(&self, name: &Path, text: &str) -> PathBuf {
        let path = self.sets.options.cache_dir.join(name);
        if fs::read_to_string(&path).ok().as_deref() != Some(text) {
            _ = fs::create_dir_all(path.parent().unwrap_or(&path)).and_then(|()| fs::write(&path, text));
        }
        path
    }
}
