//! Expands a whole project: first the macro files and what they need, then every other file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use macro_engine::{Engine, Source};

use super::graph::{Head, prelude_of};
use super::library::{Library, Purpose};
use super::roots::{Name, Roots};
use super::{Failure, Project, Report};
use crate::Charset;
use crate::files::{decode, is_macro_file, read_into, write_if_changed};
use crate::syntax::detect::{defines_macros, uses_macro_api, uses_macro_syntax};

/// What came of one file.
#[derive(Default)]
struct Outcome {
    bytes: usize,
    written: bool,
    /// The files that it requires and that macros need too.
    shared: Vec<Name>,
    /// It is still to be expanded, by macros that run Java.
    waiting: Option<Head>,
}

impl Project {
    /// Writes the plain Java of every source. A file with an error gets no new output; the others do.
    pub fn expand(&self) -> Report {
        let folders = if self.sources.is_empty() { vec![PathBuf::from("src")] } else { self.sources.clone() };
        if let Some(problem) = folders.iter().find_map(|folder| self.refuse_folder(folder)) {
            return Report::refusing(problem);
        }
        let (roots, diagnostics) = Roots::new(&folders, self.rust_macros.keys());
        let mut report = Report { diagnostics, files: roots.all().count(), ..Report::default() };
        let (mut library, mut engine) = (Library::new(self, roots), self.engine());
        let macro_files =
            library.roots.all().map(|(name, _)| name).filter(|name| is_macro_file(name)).cloned();
        let starts = macro_files.chain(library.roots.rust_modules().cloned()).collect();
        library.load(&mut engine, starts, Purpose::Expanding);

        let others: Vec<(Name, PathBuf)> = library
            .roots
            .all()
            .filter(|(name, _)| !library.files.contains_key(*name))
            .map(|(name, path)| (name.clone(), path.clone()))
            .collect();
        let state = || (self.engine(), Vec::new());
        let outcomes = self.each(&others, state, |(engine, bytes), (name, path)| {
            (library.build_file(engine, bytes, name, path), engine.take_reports())
        });
        let mut shared = BTreeSet::new();
        for ((name, _), (outcome, reports)) in others.iter().zip(outcomes) {
            report.diagnostics.extend(reports);
            // Bodies may keep state, so they run in the order of the files, whatever the number of threads.
            let written = outcome.and_then(|outcome| {
                shared.extend(outcome.shared);
                report.bytes += outcome.bytes as u64;
                outcome
                    .waiting
                    .map_or(Ok(outcome.written), |head| library.build_with_java(&mut engine, name, &head))
            });
            report.note(written);
        }
        report.diagnostics.extend(engine.take_reports());
        for name in library.needed_at_run_time(shared) {
            report.note(library.write_helper(name));
        }
        report.diagnostics.extend(library.jvm.finish());
        for (folder, (class, bytes)) in self
            .class_output
            .iter()
            .flat_map(|folder| library.jvm.classes().into_iter().map(move |it| (folder, it)))
        {
            let path = folder.join(PathBuf::from_iter(class.split('.'))).with_added_extension("class");
            report.diagnostics.extend(write_if_changed(&path, &bytes).err());
        }
        report.diagnostics.extend(library.check_macros());
        report.misconfigured = library.jvm.lacks_tool();
        report.diagnostics.append(&mut library.errors);
        report.tidied()
    }

    /// Why `folder` cannot be a source folder. Output that lands among the sources would overwrite them.
    fn refuse_folder(&self, folder: &Path) -> Option<String> {
        if !folder.is_dir() {
            return Some(format!(
                "the source folder {} does not exist; name one with `--source`",
                folder.display()
            ));
        }
        let (source, output) = (real_path(folder), real_path(&self.output));
        (source.starts_with(&output) || output.starts_with(&source)).then(|| {
            format!(
                "the output folder {} overlaps the source folder {}",
                self.output.display(),
                folder.display()
            )
        })
    }
}

/// `path` without links, `.` and `..`, also where its end does not exist yet.
fn real_path(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_default().components().fold(PathBuf::new(), |mut real, part| {
        if part == std::path::Component::ParentDir {
            real.pop();
            return real;
        }
        real.push(part);
        real.canonicalize().unwrap_or(real)
    })
}

impl Report {
    fn note(&mut self, written: Result<bool, Failure>) {
        match written {
            Ok(written) => self.written += usize::from(written),
            Err(failure) => self.diagnostics.extend(failure.own()),
        }
    }
}

impl Library<'_> {
    fn build_file(
        &self,
        engine: &mut Engine,
        bytes: &mut Vec<u8>,
        name: &Path,
        path: &Path,
    ) -> Result<Outcome, Failure> {
        let Some(source) = self.read_special(bytes, path)? else {
            return Ok(Outcome {
                bytes: bytes.len(),
                written: self.copy(bytes, name, path)?,
                ..Outcome::default()
            });
        };
        let head = Head::special(prelude_of(engine, &self.base, &source)?, &self.roots, name, source)?;
        let shared = head
            .required()
            .filter(|name| !is_macro_file(name) && self.files.contains_key(*name))
            .cloned()
            .collect();
        let outcome = Outcome { bytes: bytes.len(), shared, ..Outcome::default() };
        match (!self.runs_java_for(&head))
            .then(|| self.expand(engine, name, &head, Purpose::ExpandingWithoutJava))
        {
            None | Some(Err(Failure::NeedsJava)) => Ok(Outcome { waiting: Some(head), ..outcome }),
            Some(text) => Ok(Outcome { written: self.write(name, &text?)?, ..outcome }),
        }
    }

    fn build_with_java(&mut self, engine: &mut Engine, name: &Path, head: &Head) -> Result<bool, Failure> {
        // Its own bodies can use the classes that it requires.
        if defines_macros(head.source.text()) {
            self.load(engine, head.required().cloned().collect(), Purpose::Expanding);
        }
        self.write(name, &self.expand(engine, name, head, Purpose::Expanding)?)
    }

    /// Reads `path` into `bytes`, and gives its text unless it is plain Java.
    fn read_special(&self, bytes: &mut Vec<u8>, path: &Path) -> Result<Option<Source>, Failure> {
        read_into(path, self.project.limits.input_bytes, bytes)?;
        match decode(path, bytes, &self.project.charset) {
            Ok(text) => Ok(uses_macro_syntax(&text).then(|| Source::new(path.display().to_string(), text))),
            // A plain file is copied whatever its bytes are.
            Err(_) if !uses_macro_syntax(&String::from_utf8_lossy(bytes)) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    /// Writes the bytes of a plain file as they are, unless they start with a mark, which javac refuses.
    fn copy(&self, bytes: &[u8], name: &Path, path: &Path) -> Result<bool, Failure> {
        match Charset::marked(bytes) {
            Some(_) => self.write(name, &decode(path, bytes, &self.project.charset)?),
            None => Ok(write_if_changed(&self.project.output.join(name), bytes)?),
        }
    }

    fn write(&self, name: &Path, text: &str) -> Result<bool, Failure> {
        Ok(write_if_changed(&self.project.output.join(name), &self.project.charset.encode(text))?)
    }

    fn write_helper(&self, name: &Path) -> Result<bool, Failure> {
        let (Some(Some(file)), Some(path)) = (self.files.get(name), self.roots.path(name)) else {
            return Ok(false);
        };
        let mut bytes = Vec::new();
        match &file.expanded {
            Some(text) if is_macro_file(name) || self.read_special(&mut bytes, path)?.is_some() => {
                self.write(name, text)
            }
            Some(_) => self.copy(&bytes, name, path),
            None => Ok(false),
        }
    }

    /// Of the files that macros need, those that go in the output: all but the classes that cannot compile
    /// without the macro API and that only macros need. `shared` are those that other files require.
    fn needed_at_run_time(&self, shared: BTreeSet<Name>) -> BTreeSet<&Name> {
        let classes = || {
            self.files
                .iter()
                .filter(|(name, _)| !is_macro_file(name))
                .filter_map(|(name, file)| Some((name, file.as_ref()?)))
        };
        let uses_api = classes().filter(|(_, file)| file.expanded.as_deref().is_some_and(uses_macro_api));
        let mut left_out: BTreeSet<&Name> = uses_api.map(|(name, _)| name).collect();
        while let Some((name, _)) = classes().find(|(name, file)| {
            !left_out.contains(name) && file.required.iter().any(|it| left_out.contains(it))
        }) {
            left_out.insert(name);
        }
        let mut work: Vec<&Name> = shared.iter().collect();
        while let Some(name) = work.pop() {
            if let (true, Some(Some(file))) = (left_out.remove(name), self.files.get(name)) {
                work.extend(&file.required);
            }
        }
        self.files.keys().filter(|name| !left_out.contains(name)).collect()
    }
}
