//! Parses files without running any macro: to check them, or to show their trees.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use java_grammar::{JavaParser, SyntaxError};
use macro_engine::{Diagnostic, Document, Engine, Language, Macro, Source, Strategy};
use peg_core::{Expr, Node};

use super::graph::{Head, prelude_of};
use super::library::{Library, Purpose};
use super::roots::{Name, Roots};
use super::{Project, Report};
use crate::files::{decode, is_macro_file, read_into, sources_under};
use crate::syntax::detect::uses_macro_syntax;
use crate::syntax::require::Prelude;
use crate::syntax::{fault, language};

/// The tree of one file.
#[derive(Clone, Debug)]
pub struct ParsedFile {
    document: Document,
    /// The root only holds the spacing at the start of the file, and then the match that was asked for.
    padded: bool,
}

impl ParsedFile {
    /// The match of the rule that was asked for. [`macro_engine::short_name`] gives the names of macros.
    pub fn root(&self) -> Node<'_> {
        let root = self.document.tree().root();
        root.children().next_back().filter(|_| self.padded).unwrap_or(root)
    }

    /// All of the file, with its macros and their calls.
    pub fn document(&self) -> &Document {
        &self.document
    }
}

impl Project {
    /// Parses the files at `paths`, and the `.java` and `.javam` files under those that are folders.
    ///
    /// The macros that a file requires are looked for in the source folders. If there are none, they are
    /// looked for from the folder in which the file's package starts.
    pub fn check(&self, paths: &[PathBuf]) -> Report {
        let (mut report, mut files) = (Report::default(), Vec::new());
        for path in paths {
            if path.is_dir() {
                files.extend(
                    sources_under(path)
                        .filter_map(|found| found.map_err(|error| report.diagnostics.push(error)).ok()),
                );
            } else if self.has_file(path) {
                files.push(path.clone());
            } else {
                report.diagnostics.push(Diagnostic::error(format!("{} does not exist", path.display())));
                report.misconfigured = true;
            }
        }
        report.files = files.len();
        let state = || {
            let mut parser = JavaParser::with_memo(self.release, self.memo.memo());
            *parser.parser_mut().limits_mut() = self.limits;
            (parser, Vec::new())
        };
        let done = AtomicUsize::new(0);
        let outcomes = self.each(&files, state, |(parser, bytes), path| {
            self.progress
                .iter()
                .for_each(|progress| (progress.0)(done.fetch_add(1, Ordering::Relaxed), files.len()));
            bytes.clear();
            (self.check_if_plain(parser, bytes, path), bytes.len())
        });
        let mut special = Vec::new();
        for (path, (outcome, bytes)) in files.iter().zip(outcomes) {
            report.bytes += bytes as u64;
            match outcome {
                Ok(source) => special.extend(source.map(|source| (path.as_path(), source))),
                Err(errors) => report.diagnostics.extend(errors),
            }
        }
        for (folders, files) in self.by_source_folders(special, &mut report.diagnostics) {
            let (library, heads) =
                self.library_for(&folders, files, Purpose::Parsing, &mut report.diagnostics);
            let check = |engine: &mut Engine, (name, head): &(Name, Head)| {
                let errors = library.parse_checked(engine, name, head).err().unwrap_or_default();
                [errors, engine.take_diagnostics()].concat()
            };
            report.diagnostics.extend(self.each(&heads, || self.engine(), check).concat());
            report.diagnostics.extend(library.check_macros().into_iter().map(|(_, found)| found));
        }
        report.tidied()
    }

    /// Checks a file that is plain Java, and gives the text of any other.
    fn check_if_plain(
        &self,
        parser: &mut JavaParser,
        bytes: &mut Vec<u8>,
        path: &Path,
    ) -> Result<Option<Source>, Vec<Diagnostic>> {
        let text = match self.unsaved.get(path) {
            Some(source) => Ok(source.text().into()),
            None => read_into(path, self.limits.input_bytes, bytes)
                .and_then(|()| decode(path, bytes, &self.charset)),
        };
        let text = text.map_err(|error| vec![error])?;
        // Most files are plain, and a file that parses as Java needs no other test.
        if !is_macro_file(path) && parser.parse(&text).is_ok() {
            return Ok(None);
        }
        let source = Source::new(path.display().to_string(), text);
        if is_macro_file(path) || uses_macro_syntax(source.text()) {
            return Ok(Some(source));
        }
        Err(in_source(&parser.recover(source.text()).1, &source))
    }

    /// Parses the file at `path`, as a whole source file or as a match of `rule`.
    pub fn parse(&self, path: &Path, rule: Option<&str>) -> Result<ParsedFile, Report> {
        let failed = |diagnostics: Vec<Diagnostic>| Report { diagnostics, ..Report::default() }.tidied();
        let source = self
            .read(path)
            .map_err(|error| Report { misconfigured: !self.has_file(path), ..failed(vec![error]) })?;
        if let Some(rule) = rule.filter(|&rule| rule != "compilationUnit") {
            return self.parse_fragment(&language(self.release), rule, &source);
        }
        let mut errors = Vec::new();
        for (folders, files) in self.by_source_folders(vec![(path, source)], &mut errors) {
            let (library, heads) = self.library_for(&folders, files, Purpose::Parsing, &mut errors);
            for (name, head) in &heads {
                match library.parse_checked(&mut self.engine(), name, head) {
                    Ok(document) => return Ok(ParsedFile { document, padded: false }),
                    Err(found) => errors.extend(found),
                }
            }
        }
        if !errors.iter().any(Diagnostic::is_error) {
            errors
                .push(Diagnostic::error(format!("{} cannot be parsed without running Java", path.display())));
        }
        Err(failed(errors))
    }

    fn parse_fragment(&self, java: &Language, rule: &str, source: &Source) -> Result<ParsedFile, Report> {
        if let Err(why) = java.resolve(rule) {
            return Err(Report::refusing(format!("cannot parse with {why}")));
        }
        let mut engine = self.engine();
        let parsed = match engine.parse(java, rule, source) {
            Err(error) if error.place().is_some_and(|place| place.span().start == 0) => {
                let padded =
                    Macro::new("file", Strategy::Called, Expr::sequence(["spacing", rule].map(Expr::rule)));
                java.define(padded)
                    .and_then(|java| engine.parse(&java, "file", source))
                    .map(|document| ParsedFile { document, padded: true })
            }
            parsed => parsed.map(|document| ParsedFile { document, padded: false }),
        };
        let checked =
            |file: ParsedFile| match in_source(&java_grammar::check(file.document.tree(), |_| false), source)
            {
                errors if errors.is_empty() => Ok(file),
                errors => Err(errors),
            };
        let parsed = parsed.map_err(|error| vec![error]).and_then(checked);
        parsed.map_err(|diagnostics| Report { diagnostics, ..Report::default() })
    }

    /// Groups `files` by the source folders that their `require`s refer to, and names each within those.
    pub(super) fn by_source_folders(
        &self,
        files: Vec<(&Path, Source)>,
        errors: &mut Vec<Diagnostic>,
    ) -> BTreeMap<Vec<PathBuf>, Vec<(Name, Source, Prelude)>> {
        let mut groups = BTreeMap::<Vec<PathBuf>, Vec<(Name, Source, Prelude)>>::new();
        let Some((java, mut engine)) = files.first().map(|_| (language(self.release), self.engine())) else {
            return groups;
        };
        for (path, source) in files {
            let Ok(prelude) = prelude_of(&mut engine, &java, &source).map_err(|error| errors.push(error))
            else {
                continue;
            };
            let folder = prelude.package.iter().fold(
                path.parent().unwrap_or(path).to_owned(),
                |folder, _| match folder.parent() {
                    Some(parent) if folder.file_name().is_some() => parent.to_owned(),
                    _ => folder.join(".."),
                },
            );
            let folders = match &self.sources[..] {
                [] if prelude.requires.is_empty() => Vec::new(),
                [] if folder.as_os_str().is_empty() => vec![PathBuf::from(".")],
                [] => vec![folder],
                given => given.to_vec(),
            };
            let name = PathBuf::from_iter(&prelude.package).join(path.file_name().unwrap_or_default());
            groups.entry(folders).or_default().push((name, source, prelude));
        }
        groups
    }

    /// The heads of `files`, and a library with the macros that they require.
    pub(super) fn library_for(
        &self,
        folders: &[PathBuf],
        files: Vec<(Name, Source, Prelude)>,
        purpose: Purpose,
        errors: &mut Vec<Diagnostic>,
    ) -> (Library<'_>, Vec<(Name, Head)>) {
        let mut library = Library::new(self, Roots::new(folders, self).0);
        let read = |(name, source, prelude): (Name, Source, Prelude)| {
            let head = Head::special(prelude, &library.roots, &name, source);
            head.map(|head| (name, head)).map_err(|error| errors.push(error)).ok()
        };
        let heads: Vec<(Name, Head)> = files.into_iter().filter_map(read).collect();
        let starts = heads
            .iter()
            .flat_map(|(_, head)| head.required())
            .filter(|name| is_macro_file(name))
            .cloned()
            .collect();
        library.load(&mut self.engine(), starts, purpose);
        errors.append(&mut library.errors);
        (library, heads)
    }
}

impl Library<'_> {
    fn parse_checked(
        &self,
        engine: &mut Engine,
        name: &Path,
        head: &Head,
    ) -> Result<Document, Vec<Diagnostic>> {
        let parsed = self.parse(engine, name, head, Purpose::Parsing);
        let document = parsed.map_err(|failure| {
            failure.own().into_iter().chain(engine.take_diagnostics()).collect::<Vec<_>>()
        })?;
        // What a macro makes of its arguments is its own affair.
        let errors = java_grammar::check(document.tree(), |node| document.is_call(node));
        if errors.is_empty() { Ok(document) } else { Err(in_source(&errors, &head.source)) }
    }
}

fn in_source(errors: &[SyntaxError], source: &Source) -> Vec<Diagnostic> {
    errors.iter().map(|error| fault(error).in_source(source)).collect()
}
