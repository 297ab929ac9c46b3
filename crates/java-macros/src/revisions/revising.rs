//! Makes the revision of one file: parses it, patches what stands in the way, and expands it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use macro_engine::{Body, Diagnostic, DiagnosticKind, Document, Engine, Mapping, Place, Source};
use peg_core::Node;

use super::patches::Patched;
use super::repair;
use super::revision::Revision;
use super::stand_ins::StandIns;
use super::translation::Translation;
use crate::files::is_macro_file;
use crate::host::fault;
use crate::library::{FileFailure, Library, Purpose};
use crate::sources::head::{Head, prelude_of};
use crate::sources::name::SourceName;
use crate::syntax::detect::defines_macros;

/// In a file that is slow to parse, no further ending is tried after this long.
const TIME_FOR_ENDINGS: Duration = Duration::from_secs(2);
/// A mask can bring out further errors, as when it lets the parser see another `require`.
const ROUNDS_OF_MASKS: usize = 3;
/// After this many failed calls, a failure gives a stand-in to all the calls of its macro.
const FAILURES_TOLD_APART: usize = 8;
const MOST_FAILURES: usize = 64;

struct Parsed {
    name: SourceName,
    document: Document,
    /// Only for a macro file.
    bodies: Vec<Body>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
struct Unparsed {
    errors: Vec<Diagnostic>,
    skipped: Vec<Range<usize>>,
}

pub(super) struct Revising<'d> {
    pub(super) library: &'d mut Library<'static>,
    pub(super) engine: &'d mut Engine,
}

impl Revising<'_> {
    pub(super) fn revision(&mut self, source: &Source, cursor: Option<usize>) -> Revision {
        let (mut revision, mut patched) = (Revision::new(source), Patched::new(source.clone()));
        let parsed = match self.parse(source) {
            Ok(mut parsed) => {
                // What a macro makes of its arguments is its own affair.
                let faults =
                    java_grammar::check(parsed.document.tree(), |node| parsed.document.is_call(node));
                revision.diagnostics.extend(faults.iter().map(|error| fault(error).in_source(source)));
                revision.is_half_typed = !faults.is_empty();
                revision.diagnostics.append(&mut parsed.diagnostics);
                Some(parsed)
            }
            Err(unparsed) => {
                (revision.diagnostics, revision.is_half_typed) = (unparsed.errors.clone(), true);
                self.repair(&mut patched, unparsed, cursor, &mut revision.doubtful)
            }
        };
        if let Some(parsed) = parsed {
            revision.parsed = Some((parsed.document.clone(), patched.clone()));
            revision.translation = self.translate(parsed, patched, &mut revision);
        }
        revision
    }

    fn purpose(&self) -> Purpose {
        if self.library.settings.jvm.allows_jvm { Purpose::Expanding } else { Purpose::Parsing }
    }

    pub(super) fn head(&mut self, source: &Source) -> Result<(SourceName, Head), Diagnostic> {
        let prelude = prelude_of(self.engine, &self.library.base, source)?;
        let file = Path::new(source.name()).file_name().unwrap_or_default();
        let name = SourceName::new(PathBuf::from_iter(&prelude.package).join(file));
        Head::special(prelude, &self.library.roots, &name, source.clone()).map(|head| (name, head))
    }

    fn parse(&mut self, source: &Source) -> Result<Parsed, Unparsed> {
        let (name, head) =
            self.head(source).map_err(|error| Unparsed { errors: vec![error], skipped: Vec::new() })?;
        let (purpose, has_bodies) = (self.purpose(), defines_macros(source.text()));
        let needed = head.required().filter(|name| has_bodies || is_macro_file(name)).cloned().collect();
        self.library.load(self.engine, needed, purpose);
        self.engine.take_skipped();
        let (library, engine) = (&*self.library, &mut *self.engine);
        let parsed = match is_macro_file(&name) {
            true => library.parse_with_bodies(engine, &name, &head, purpose),
            false => library.parse(engine, &name, &head, purpose).map(|document| (document, Vec::new())),
        };
        // The library has the errors of all that any file has required.
        let is_inherited = matches!(parsed, Err(FileFailure::Inherited));
        let is_required = |place: &Place| {
            head.required()
                .filter_map(|name| library.roots.path(name)?.canonicalize().ok())
                .any(|path| Path::new(place.source().name()).canonicalize().is_ok_and(|own| own == path))
        };
        let inherited =
            library.errors.iter().filter(|it| is_inherited || it.place().is_some_and(is_required));
        let diagnostics: Vec<Diagnostic> =
            engine.take_diagnostics().into_iter().chain(inherited.cloned()).collect();
        match parsed {
            Ok((document, bodies)) => Ok(Parsed { name, document, bodies, diagnostics }),
            Err(failure) => Err(Unparsed {
                errors: failure.own().into_iter().chain(diagnostics).collect(),
                skipped: engine.take_skipped(),
            }),
        }
    }

    /// Patches `patched` until it parses, and adds what it has changed to `doubtful`.
    fn repair(
        &mut self,
        patched: &mut Patched,
        mut unparsed: Unparsed,
        cursor: Option<usize>,
        doubtful: &mut Vec<Range<usize>>,
    ) -> Option<Parsed> {
        let (source, began) = (patched.source.clone(), Instant::now());
        let skipped_bytes = |it: &Unparsed| it.skipped.iter().map(Range::len).sum::<usize>();
        let first = unparsed.errors.first().and_then(Diagnostic::place).filter(|it| *it.source() == source);
        let error = first.filter(|_| !unparsed.skipped.is_empty()).map(|place| place.span().start);
        let spots = repair::spots(source.text(), &unparsed.skipped, cursor, error);
        let endings = spots.into_iter().flat_map(|spot| repair::completions(source.text(), spot));
        for ending in endings.take_while(|_| began.elapsed() < TIME_FOR_ENDINGS) {
            let (line, tried) =
                (source.line_span(source.line_of(ending.span.start)), patched.with(vec![ending]));
            match self.parse(&tried.source) {
                Ok(parsed) => {
                    doubtful.push(line);
                    *patched = tried;
                    return Some(parsed);
                }
                // The text has further errors, which are no reason to try on.
                Err(rest)
                    if (1..unparsed.skipped.len()).contains(&rest.skipped.len())
                        && skipped_bytes(&rest) < skipped_bytes(&unparsed) =>
                {
                    doubtful.push(line);
                    (*patched, unparsed) = (tried, rest);
                    break;
                }
                Err(_) => {}
            }
        }
        for _ in 0..ROUNDS_OF_MASKS {
            unparsed.skipped.first()?;
            doubtful.extend(unparsed.skipped.iter().map(|span| patched.original(span.clone())));
            let masks = unparsed.skipped.into_iter().map(|span| repair::mask(patched.source.text(), span));
            *patched = patched.with(masks.collect());
            match self.parse(&patched.source) {
                Ok(parsed) => return Some(parsed),
                Err(rest) => unparsed = rest,
            }
        }
        None
    }

    fn expand(&mut self, parsed: &Parsed, source: &Source) -> Result<(String, Vec<Mapping>), Diagnostic> {
        let expanded = match is_macro_file(&parsed.name) {
            true => self.library.as_one_unit(self.engine, &parsed.name, &parsed.document, &parsed.bodies)?,
            false => self.engine.expand(parsed.document.root())?,
        };
        self.engine.print_mapped(&expanded, source)
    }

    /// Expands the file, and again with a stand-in for each call that fails.
    fn translate(
        &mut self,
        mut parsed: Parsed,
        mut patched: Patched,
        revision: &mut Revision,
    ) -> Option<Translation> {
        for failures in 0..MOST_FAILURES {
            let (result, reports) = (self.expand(&parsed, &patched.source), self.engine.take_diagnostics());
            // Where the text is patched, an error may be the patch's.
            let is_told = |it: &Diagnostic| {
                !revision.is_half_typed && !revision.diagnostics.iter().any(|old| is_same(old, it))
            };
            let error = match result {
                Ok((text, mappings)) => {
                    let reports = reports.iter().map(|it| relocated(it, &patched, &revision.source));
                    let told: Vec<Diagnostic> = reports.filter(is_told).collect();
                    revision.diagnostics.extend(told);
                    return Some(Translation::of(&revision.source, &patched, &text, mappings));
                }
                Err(error) => error,
            };
            let needs_java = error.kind() == DiagnosticKind::Jvm && self.purpose() == Purpose::Parsing;
            let told =
                Some(relocated(&error, &patched, &revision.source)).filter(|it| !needs_java && is_told(it));
            revision.diagnostics.extend(told);
            let fails_always = matches!(error.kind(), DiagnosticKind::Jvm | DiagnosticKind::Limit);
            let calls = blamed(
                &parsed.document,
                &patched.source,
                &error,
                fails_always || failures >= FAILURES_TOLD_APART,
            );
            let stand_ins = StandIns::of(parsed.document.tree().root(), &calls);
            stand_ins.patches.first()?;
            let spans = calls.iter().filter(|_| needs_java).map(|call| patched.original(call.span()));
            revision.not_run.extend(spans);
            revision.doubtful.extend(stand_ins.doubtful.into_iter().map(|span| patched.original(span)));
            patched = patched.with(stand_ins.patches);
            parsed = self.parse(&patched.source).ok()?;
        }
        None
    }
}

fn is_same(one: &Diagnostic, other: &Diagnostic) -> bool {
    one.message() == other.message() && one.place().map(Place::span) == other.place().map(Place::span)
}

/// `diagnostic` with its places in `source`, and not in the patched text.
fn relocated(diagnostic: &Diagnostic, patched: &Patched, source: &Source) -> Diagnostic {
    let moved = |place: &Place| match *place.source() == patched.source {
        true => source.place(patched.original(place.span())),
        false => place.clone(),
    };
    let copy = Diagnostic::new(diagnostic.severity(), diagnostic.message()).with_kind(diagnostic.kind());
    let copy = diagnostic.related().fold(copy, |copy, (place, text)| copy.with_related(moved(place), text));
    diagnostic.notes().fold(copy.at(diagnostic.place().map(moved)), Diagnostic::with_note)
}

/// The innermost call at the place of `error`, or with `all` every call of that macro, ordered by their starts.
fn blamed<'d>(document: &'d Document, source: &Source, error: &Diagnostic, all: bool) -> Vec<Node<'d>> {
    let mut calls = document.tree().indexed();
    let written: Vec<usize> =
        document.calls().filter_map(|(call, _)| Some(call.place()?.span().start)).collect();
    calls.retain(|&node| document.is_call(node) && written.binary_search(&node.span().start).is_ok());
    let around = |place: &Place| {
        let holds =
            |call: &&Node<'_>| call.span().start <= place.span().start && place.span().end <= call.span().end;
        calls.iter().filter(holds).min_by_key(|call| call.span().len()).copied()
    };
    let places = error.place().into_iter().chain(error.related().map(|(place, _)| place));
    let Some(found) = places.filter(|place| place.source() == source).find_map(around) else {
        return Vec::new();
    };
    calls.retain(|call| call.id() == found.id() || all && call.name() == found.name());
    calls.sort_by_key(|call| call.span().start);
    calls
}
