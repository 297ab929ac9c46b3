//! Reads the pattern, and then parses the files on all threads and prints what is made of each, in order.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use java_grammar::JavaParser;
use java_macros::Project;
use macro_engine::{Diagnostic, DiagnosticKind, Source};
use peg_core::{Grammar, Parser, Tree};
use peg_rewrite::{Query, RewriteError, RewriteErrorKind};

use super::files::files;
use super::queries::{Queries, widest_grammar};
use crate::arguments::{Common, SearchArguments};
use crate::diagnostics::{Console, WRONG_USE};
use crate::grammars;
use crate::parsing::located;

pub(super) struct SearchJob<'a> {
    project: &'a Project,
    common: &'a Common,
    /// `None` for Java.
    grammar: Option<Grammar>,
    files: Vec<PathBuf>,
    pub(super) queries: Queries,
}

/// One file, parsed.
pub(super) struct SearchedFile<'a> {
    pub(super) path: &'a Path,
    pub(super) source: &'a Source,
    pub(super) tree: &'a Tree<'a>,
    pub(super) parser: &'a mut Parser,
    pub(super) query: &'a Query,
    pub(super) is_java: bool,
}

/// What to print for a file, or why there is nothing.
pub(super) type FileOutput = Result<Vec<u8>, Vec<Diagnostic>>;

/// A thread's own parser.
enum FileParser {
    Java(JavaParser),
    Other(Parser),
}

/// Reports a fault in a text of the command line, which is called `name`.
pub(super) fn refuse(error: &RewriteError, name: &str, text: &str, console: &mut Console<'_>) {
    console.show(&at(error, &Source::new(name, text)));
    console.status = WRONG_USE;
}

pub(super) fn at(error: &RewriteError, source: &Source) -> Vec<Diagnostic> {
    let kind =
        if error.kind() == RewriteErrorKind::Code { DiagnosticKind::Rewrite } else { DiagnosticKind::Usage };
    vec![Diagnostic::error(error.message()).with_kind(kind).at(source.place(error.span()))]
}

impl<'a> SearchJob<'a> {
    /// If it gives none, it has said why.
    pub(super) fn new<'c: 'a>(
        project: &'a Project,
        pattern: &str,
        search: &SearchArguments,
        console: &mut Console<'c>,
    ) -> Option<Self> {
        let grammar = match &search.grammar {
            Some(file) => Some(grammars::load(Some(file), console)?),
            None => None,
        };
        let (common, files) = (console.common, files(search, console)?);
        let may_have_macros = |path: &&PathBuf| {
            let has_word =
                |text: &str| ["require", "macro", "operator"].iter().any(|word| text.contains(word));
            common.charset.read(path).is_ok_and(|source| has_word(source.text()))
        };
        let with_macros =
            files.iter().filter(may_have_macros).filter_map(|path| project.parse(path, None).ok());
        let queries = match &grammar {
            Some(grammar) => Queries::other(pattern, search.rule.as_deref(), grammar),
            None => Queries::java(pattern, search.rule.as_deref(), common.release(), with_macros),
        };
        let queries = queries.map_err(|error| refuse(&error, "pattern", pattern, console)).ok()?;
        Some(Self { project, common, grammar, files, queries })
    }

    pub(super) fn run(
        &self,
        work: impl Fn(SearchedFile<'_>) -> FileOutput + Sync,
        console: &mut Console<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let jobs = self.common.jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.min(self.files.len()).max(1)).build();
        let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
        let (next, work) = (&next, &work);
        pool.map_err(io::Error::other)?.in_place_scope(|scope| {
            // Each thread keeps one parser, which gets faster as it is reused. Results go back a few at a time, so
            // that the thread which prints is seldom woken.
            scope.spawn_broadcast(move |_, _| {
                let (mut parser, size) = (self.parser(), (self.files.len() / (8 * jobs)).clamp(1, 64));
                while let index = next.fetch_add(1, Ordering::Relaxed)
                    && let Some(paths) = self.files.chunks(size).nth(index)
                {
                    let outputs = paths.iter().map(|path| self.one(path, &mut parser, work));
                    _ = sender.send((index, outputs.collect::<Vec<FileOutput>>()));
                }
            });
            // A reader that stops early must not leave a rewrite half done, so the work goes on.
            let (mut waiting, mut printed, mut result) = (BTreeMap::new(), 0, Ok(()));
            for (index, outputs) in receiver {
                waiting.insert(index, outputs);
                while let Some(outputs) = waiting.remove(&printed) {
                    printed += 1;
                    for output in outputs {
                        match output {
                            Ok(bytes) => result = result.and_then(|()| out.write_all(&bytes)),
                            Err(errors) => console.show(&errors),
                        }
                    }
                }
            }
            result
        })
    }

    fn parser(&self) -> FileParser {
        match &self.grammar {
            Some(grammar) => FileParser::Other(Parser::with_memo(grammar, self.common.memo.memo())),
            None => FileParser::Java(JavaParser::with_memo(self.common.release(), self.common.memo.memo())),
        }
    }

    fn one(
        &self,
        path: &Path,
        parser: &mut FileParser,
        work: impl Fn(SearchedFile<'_>) -> FileOutput,
    ) -> FileOutput {
        let source = &self.common.charset.read(path).map_err(|error| vec![error])?;
        let query = &self.queries.usual;
        let java = match parser {
            FileParser::Java(java) => java,
            FileParser::Other(parser) => {
                let tree = &parser.parse(source.text()).map_err(|error| vec![located(&error, source)])?;
                return work(SearchedFile { path, source, tree, parser, query, is_java: false });
            }
        };
        if let Ok(tree) = &java.parse(source.text()) {
            return work(SearchedFile {
                path,
                source,
                tree,
                parser: java.parser_mut(),
                query,
                is_java: true,
            });
        }
        let file = &self.project.parse(path, None).map_err(|report| report.diagnostics().to_vec())?;
        let (tree, parser) = (file.document().tree(), &mut Parser::new(widest_grammar(file)));
        let source = &Source::new(source.name(), tree.text());
        work(SearchedFile { path, source, tree, parser, query: &self.queries.for_file(file), is_java: true })
    }
}
