//! Makes the output of one source, and notes what it depends on.

use std::collections::BTreeSet;
use std::path::PathBuf;

use macro_engine::{Diagnostic, DiagnosticKind, Engine, Source};

use crate::charset::Charset;
use crate::classes::{Imports, joined, secondary_classes};
use crate::facts::{Fact, source_of};
use crate::files::{decode, is_source_file, read_into};
use crate::library::{FileFailure, Library, Printed, Purpose};
use crate::output::folder::OutputFolder;
use crate::output::seen::{Seen, hash_of};
use crate::output::source_map::source_map;
use crate::settings::Settings;
use crate::sources::head::{Head, LanguageKey, prelude_of};
use crate::sources::name::SourceName;
use crate::sources::roots::SourceFile;
use crate::syntax::detect::defines_macros;

/// What came of one source.
#[derive(Default)]
pub(super) struct Made {
    pub(super) bytes: usize,
    pub(super) source_hash: Option<String>,
    pub(super) outputs: Vec<(String, Seen)>,
    /// How many of them have changed.
    pub(super) written: usize,
    pub(super) facts: BTreeSet<Fact>,
    /// The classes and packages that it requires.
    pub(super) required: Vec<SourceName>,
    pub(super) is_ordered: bool,
    pub(super) is_helper: bool,
    pub(super) language: LanguageKey,
    /// One of its macros hides another.
    pub(super) is_warned_of: bool,
    pub(super) mappings: Option<Printed>,
    pub(super) reports: Vec<Diagnostic>,
    pub(super) failure: Option<FileFailure>,
    /// It is still to be expanded, once these macro files are ready.
    pub(super) lacking: Vec<SourceName>,
    /// It is still to be expanded, by macros that run Java.
    pub(super) waiting: Option<Head>,
}

pub(super) struct Maker<'a> {
    pub(super) settings: &'a Settings,
    pub(super) output: &'a OutputFolder,
    /// What making the macro files ready has depended on.
    pub(super) for_macros: BTreeSet<Fact>,
}

impl Maker<'_> {
    pub(super) fn without_java(
        &self,
        library: &Library<'_>,
        engine: &mut Engine,
        bytes: &mut Vec<u8>,
        item: &SourceFile,
    ) -> Made {
        let mut made = Made::default();
        let mut make = || {
            read_into(&item.path, self.settings.limits.input_bytes, bytes)?;
            (made.bytes, made.source_hash) = (bytes.len(), Some(hash_of(bytes)));
            if !is_source_file(&item.name) {
                return self.write(
                    item.key.clone(),
                    self.settings.output.join(&*item.name),
                    bytes,
                    &mut made,
                );
            }
            let source = match decode(&item.path, bytes, &self.settings.charset) {
                Ok(text) if self.settings.may_use_macros(&text) => {
                    Source::new(item.path.display().to_string(), text)
                }
                Err(error) if self.settings.may_use_macros(&String::from_utf8_lossy(bytes)) => {
                    return Err(error.into());
                }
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
                .required_macro_files()
                .filter(|name| !library.files.contains_key(*name))
                .cloned()
                .collect();
            if !made.lacking.is_empty() {
                return Ok(());
            }
            match (!library.runs_java_for(&head))
                .then(|| library.expand(engine, &item.name, &head, Purpose::ExpandingWithoutJava))
            {
                None | Some(Err(FileFailure::NeedsJava)) => {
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
        item: &SourceFile,
        head: &Head,
        made: &mut Made,
    ) {
        // Its own bodies can use the classes that it requires.
        if defines_macros(head.source.text()) {
            library.load(engine, head.required().cloned().collect(), Purpose::Expanding);
        }
        let printed = library.expand(engine, &item.name, head, Purpose::Expanding);
        made.failure = self.finish(library, engine, item, head, printed, made).err();
        made.facts.insert(Fact::Jdk);
        (made.is_ordered, made.reports) = (library.keeps_state_for(head), engine.take_diagnostics());
    }

    fn finish(
        &self,
        library: &Library<'_>,
        engine: &mut Engine,
        item: &SourceFile,
        head: &Head,
        printed: Result<Printed, FileFailure>,
        made: &mut Made,
    ) -> Result<(), FileFailure> {
        (made.facts, made.language) = (library.take_facts(engine), head.language_key());
        made.facts.extend(self.for_macros.iter().cloned().chain(library.facts_of(head)));
        made.required = head.required_classes();
        self.write_java(printed?, item, &head.source, made)
    }

    /// A file that macros need. Its output is `wanted` unless only they can use it.
    pub(super) fn helper(&self, library: &Library<'_>, item: &SourceFile, wanted: bool) -> Made {
        let mut made = Made { is_helper: true, facts: self.for_macros.clone(), ..Made::default() };
        let file = library.files.get(&item.name).and_then(Option::as_ref);
        let outcome = match file.map(|file| file.head.as_ref().zip(file.expanded.as_ref()).filter(|_| wanted))
        {
            None => Err(FileFailure::Inherited),
            Some(None) => Ok(()),
            Some(Some((head, printed))) if head.special => {
                self.write_java(printed.clone(), item, &head.source, &mut made)
            }
            // Decoding and encoding need not give the same bytes back.
            Some(Some(_)) => {
                let mut bytes = Vec::new();
                let read = read_into(&item.path, self.settings.limits.input_bytes, &mut bytes)
                    .map_err(FileFailure::from);
                read.and_then(|()| self.copy(&bytes, item, &mut made))
            }
        };
        Made { failure: outcome.err(), ..made }
    }

    /// Writes the bytes of a plain file as they are, unless they start with a mark, which javac refuses.
    fn copy(&self, bytes: &[u8], item: &SourceFile, made: &mut Made) -> Result<(), FileFailure> {
        let (charset, path) = (&self.settings.charset, self.settings.output.join(&*item.name));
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
        item: &SourceFile,
        source: &Source,
        made: &mut Made,
    ) -> Result<(), FileFailure> {
        let (printed, path) = (printed.laid_out(self.settings), self.settings.output.join(&*item.name));
        if self.settings.source_maps {
            let map = source_map(&printed, source, &path);
            self.write(format!("{}.map", item.key), path.with_added_extension("map"), &map, made)?;
        }
        self.write(item.key.clone(), path, &self.settings.charset.encode(&printed.text), made)?;
        for (text, place) in &printed.files {
            let refuse = |message: String| {
                Diagnostic::error(message).with_kind(DiagnosticKind::Expansion).at(place.clone())
            };
            let class = secondary_classes(text, "\0")
                .into_iter()
                .next()
                .ok_or_else(|| refuse("the source that this call adds declares no class".into()))?;
            let key = source_of(&joined(Imports::read(text, []).package(), &class), ".java");
            if self.output.is_planned(&key) || made.outputs.iter().any(|(own, _)| *own == key) {
                return Err(refuse(format!("this call adds {key}, which the project has already")).into());
            }
            self.write(key.clone(), self.output.path(&key), &self.settings.charset.encode(text), made)?;
        }
        made.mappings = self.settings.keeps_mappings.then_some(printed);
        Ok(())
    }

    fn write(&self, key: String, path: PathBuf, bytes: &[u8], made: &mut Made) -> Result<(), FileFailure> {
        let (seen, changed) = self.output.write(&key, &path, bytes)?;
        made.outputs.push((key, seen));
        made.written += usize::from(changed);
        Ok(())
    }
}
