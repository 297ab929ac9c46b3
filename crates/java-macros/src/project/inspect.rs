//! Parses files without running any macro: to check them, or to show their trees.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use java_grammar::{JavaParser, SyntaxError};
use macro_engine::{Diagnostic, DiagnosticKind, Document, Engine, Language, Macro, Source, Strategy};
use peg_core::{Expr, Node, ParseHistory};

use super::builder::Project;
use super::loose::{by_source_folders, library_for, macro_hints};
use crate::files::{decode, is_macro_file, read_into};
use crate::folders::sources_under;
use crate::host::{fault, language};
use crate::library::{Library, Purpose};
use crate::report::Report;
use crate::settings::FileHistory;
use crate::sources::head::Head;
use crate::sources::name::SourceName;
use crate::syntax::rule;
use crate::threads::Pool;

/// The tree of one file.
///
/// ```
/// # use java_macros::Project;
/// let text = r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }
/// class Circle { double half = π; }"#;
/// let file = Project::new().unsaved("Circle.java", text).parse("Circle.java".as_ref(), None).unwrap();
///
/// assert_eq!(file.root().name(), "compilationUnit");
/// assert!(file.document().calls().any(|(_, definition)| definition.name() == "Pi"));
/// ```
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
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/A.java", "class A {}")?;
    /// fs::write("src/B.java", "class B { int x = ; }")?;
    ///
    /// let report = Project::new().check(&["src".into()]);
    /// assert_eq!(report.files(), 2);
    /// assert_eq!(report.diagnostics()[0].message(), "expected an expression, found `;`");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check(&self, paths: &[PathBuf]) -> Report {
        let (mut report, mut files) = (Report::default(), Vec::new());
        for path in paths {
            if path.is_dir() {
                files.extend(
                    sources_under(path)
                        .filter_map(|found| found.map_err(|error| report.diagnostics.push(error)).ok()),
                );
            } else if self.settings.has_file(path) {
                files.push(path.clone());
            } else {
                report.diagnostics.push(
                    Diagnostic::error(format!("{} does not exist", path.display()))
                        .with_kind(DiagnosticKind::File),
                );
                report.misconfigured = true;
            }
        }
        report.files = files.len();
        let state = || (self.settings.java_parser(), Vec::new());
        let (mut pool, done) = (Pool::new(self.settings.jobs), AtomicUsize::new(0));
        let outcomes = pool.each(&files, state, |(parser, bytes), path| {
            self.settings.report_progress(done.fetch_add(1, Ordering::Relaxed), files.len());
            bytes.clear();
            (self.check_if_plain(parser, bytes, path), bytes.len())
        });
        let (mut special, mut hints) = (Vec::new(), None);
        for (path, (outcome, bytes)) in files.iter().zip(outcomes) {
            report.bytes += bytes as u64;
            match outcome {
                Ok(source) => special.extend(source.map(|source| (path.as_path(), source))),
                Err(errors) => {
                    let given =
                        || paths.iter().filter(|it| it.is_dir() && self.settings.sources.is_empty()).cloned();
                    let hints = hints.get_or_insert_with(|| macro_hints(&self.settings, given()));
                    report.diagnostics.extend(errors.into_iter().map(|error| hints.add_to(error, |_| false)))
                }
            }
        }
        for (folders, files) in by_source_folders(&self.settings, special, &mut report.diagnostics) {
            let (library, heads) =
                library_for(&self.settings, &folders, files, Purpose::Parsing, &mut report.diagnostics);
            let check = |engine: &mut Engine, (name, head): &(SourceName, Head)| {
                let errors = parse_checked(&library, engine, name, head).err().unwrap_or_default();
                [errors, engine.take_diagnostics()].concat()
            };
            report.diagnostics.extend(pool.each(&heads, || self.settings.engine(), check).concat());
            report.diagnostics.extend(library.check_macros(&mut pool).into_iter().map(|(_, found)| found));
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
        let text = match self.settings.unsaved.get(path) {
            Some(source) => Ok(source.text().into()),
            None => read_into(path, self.settings.limits.input_bytes, bytes)
                .and_then(|()| decode(path, bytes, &self.settings.charset)),
        };
        let text = text.map_err(|error| vec![error])?;
        let again = |history: &mut FileHistory| {
            (!is_macro_file(path) && !self.settings.may_use_macros(&text)).then_some(())?;
            history.plain.take_if(|(release, ..)| *release != self.settings.release);
            let new = || (self.settings.release, self.settings.java_parser(), ParseHistory::new());
            let (_, parser, parses) = history.plain.get_or_insert_with(new);
            Some(parser.reparse(&text, parses).1)
        };
        match self.settings.with_history(path, again).flatten() {
            Some(errors) if errors.is_empty() => return Ok(None),
            Some(errors) => return Err(in_source(&errors, &Source::new(path.display().to_string(), text))),
            None => {}
        }
        // Most files are plain, and a file that parses as Java needs no other test.
        if !is_macro_file(path) && parser.parse(&text).is_ok() {
            return Ok(None);
        }
        let source = Source::new(path.display().to_string(), text);
        if is_macro_file(path) || self.settings.may_use_macros(source.text()) {
            return Ok(Some(source));
        }
        Err(in_source(&parser.recover(source.text()).1, &source))
    }

    /// Parses the file at `path`, as a whole source file or as a match of `rule`.
    ///
    /// ```
    /// # use java_macros::Project;
    /// let project = Project::new().unsaved("sum.txt", "1 + 2");
    /// let file = project.parse("sum.txt".as_ref(), Some("expression")).unwrap();
    /// assert_eq!(file.root().innermost().name(), "additiveExpression");
    /// ```
    pub fn parse(&self, path: &Path, rule: Option<&str>) -> Result<ParsedFile, Report> {
        let failed = |diagnostics: Vec<Diagnostic>| Report { diagnostics, ..Report::default() }.tidied();
        let source = self.settings.read(path).map_err(|error| Report {
            misconfigured: !self.settings.has_file(path),
            ..failed(vec![error])
        })?;
        if let Some(rule) = rule.filter(|&rule| rule != rule::COMPILATION_UNIT) {
            return self.parse_fragment(&language(self.settings.release), rule, &source);
        }
        let mut errors = Vec::new();
        for (folders, files) in by_source_folders(&self.settings, vec![(path, source)], &mut errors) {
            let (library, heads) =
                library_for(&self.settings, &folders, files, Purpose::Parsing, &mut errors);
            for (name, head) in &heads {
                match parse_checked(&library, &mut self.settings.engine(), name, head) {
                    Ok(document) => return Ok(ParsedFile { document, padded: false }),
                    Err(found) => errors.extend(found),
                }
            }
        }
        if !errors.iter().any(Diagnostic::is_error) {
            errors.push(
                Diagnostic::error(format!("{} cannot be parsed without running Java", path.display()))
                    .with_kind(DiagnosticKind::Jvm),
            );
        }
        Err(failed(errors))
    }

    fn parse_fragment(&self, java: &Language, rule: &str, source: &Source) -> Result<ParsedFile, Report> {
        if let Err(why) = java.resolve(rule) {
            return Err(Report::refusing(DiagnosticKind::UnknownRule, format!("cannot parse with {why}")));
        }
        let mut engine = self.settings.engine();
        let parsed = match engine.parse(java, rule, source) {
            Err(error) if error.place().is_some_and(|place| place.span().start == 0) => {
                let padded = Macro::new(
                    "file",
                    Strategy::Called,
                    Expr::sequence([rule::SPACING, rule].map(Expr::rule)),
                );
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
}

/// Parses a file that uses macros, and makes the checks that Java's grammar leaves out.
fn parse_checked(
    library: &Library<'_>,
    engine: &mut Engine,
    name: &Path,
    head: &Head,
) -> Result<Document, Vec<Diagnostic>> {
    let parsed = library.parse(engine, name, head, Purpose::Parsing);
    let document = parsed
        .map_err(|failure| failure.own().into_iter().chain(engine.take_diagnostics()).collect::<Vec<_>>())?;
    // What a macro makes of its arguments is its own affair.
    let errors = java_grammar::check(document.tree(), |node| document.is_call(node));
    if errors.is_empty() { Ok(document) } else { Err(in_source(&errors, &head.source)) }
}

fn in_source(errors: &[SyntaxError], source: &Source) -> Vec<Diagnostic> {
    errors.iter().map(|error| fault(error).in_source(source)).collect()
}
