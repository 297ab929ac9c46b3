//! Gives the macros that a file defines their expanders: a template, or a class that the JVM runs.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use macro_engine::{Body, Call, Diagnostic, DiagnosticKind, Document, Engine, Expander, Match, Source};

use super::failure::FileFailure;
use super::store::{BodyContext, Library, Purpose};
use crate::files::is_macro_file;
use crate::host::templates::template;
use crate::jvm::{JavaBody, JavaUnitId};
use crate::model::Annotated;
use crate::sources::head::Head;
use crate::sources::name::module_of;
use crate::syntax::rule;

/// What goes before the block of `macro @Name`, which runs once for each declaration that the annotation stands on.
const ANNOTATION_BODY: &str = "static parser.Match expand(parser.Match input) throws Throwable { \
    for (compiler.model.Declaration it : sakhar.worker.Model.targets()) run(input, compiler.model.Annotation.of(input), it); return input; } \
    static void run(parser.Match input, compiler.model.Annotation annotation, compiler.model.Declaration target) throws Throwable";

/// The parts of the Java class called `class` that runs `body`.
pub(super) fn as_class(body: &Body, class: &str) -> [Match; 3] {
    let parameters: String =
        body.captures.iter().map(|capture| format!(", parser.Match[] {capture}")).collect();
    let opening = match body.is_annotation {
        true => format!("final class {class} {{ {ANNOTATION_BODY} "),
        false => format!(
            "final class {class} {{ static parser.Match expand(parser.Match input{parameters}) throws Throwable "
        ),
    };
    [Match::verbatim(&opening), body.code.clone(), Match::verbatim("}")]
}

/// A compilation unit that holds `code`, and can name `Match` without an import of its own.
pub(super) fn as_unit(prelude: &Match, code: impl IntoIterator<Item = Match>) -> Match {
    let import = (!prelude.text().contains(".Match;")).then(|| Match::verbatim("import parser.Match; "));
    Match::new(rule::COMPILATION_UNIT, [prelude.clone()].into_iter().chain(import).chain(code))
}

/// The expander of a Java body, which is compiled once the macros in it can be expanded.
struct DeferredBody(OnceLock<JavaBody>, Purpose);

impl Expander for DeferredBody {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        match (self.0.get(), self.1) {
            (Some(body), _) => body.expand(call),
            (None, Purpose::Parsing) => Err(Diagnostic::warning(
                "the macros that it defines are not known without running its Java, so this file is not checked",
            ).with_kind(DiagnosticKind::Jvm)),
            (None, _) => Err(Diagnostic::error("it is needed before its own body is ready").with_kind(DiagnosticKind::Definition)),
        }
    }
}

/// The bodies of one file.
pub(super) struct Bodies<'a> {
    library: &'a Library<'a>,
    name: &'a Path,
    head: &'a Head,
    /// Those in Java that are not ready yet, in order.
    pending: Vec<(Body, Arc<DeferredBody>)>,
    /// The units of those that are.
    pub(super) units: Vec<JavaUnitId>,
    /// All that are written in the file, templates too.
    pub(super) written: Vec<Body>,
}

impl<'a> Bodies<'a> {
    /// Parses a file that may define macros.
    pub(super) fn parse(
        library: &'a Library<'a>,
        engine: &mut Engine,
        name: &'a Path,
        head: &'a Head,
        purpose: Purpose,
    ) -> Result<(Self, Document), FileFailure> {
        let (language, imports) = (library.language_for(head)?, library.add_imports(head));
        let (mut bodies, mut needs_java) = (
            Self { library, name, head, pending: Vec::new(), units: Vec::new(), written: Vec::new() },
            false,
        );
        let mut define = |body: Body| -> Result<Arc<dyn Expander>, Diagnostic> {
            bodies.written.extend(body.produced_in.is_none().then(|| body.clone()));
            let is_imported = |name: &str| imports.may_have_variable(name, &*library.index);
            let template =
                if body.is_annotation { Ok(None) } else { template(&body.code, &body.captures, is_imported) };
            if let Some(template) =
                template.map_err(|error| error.in_context(&format!("in macro `{}`", body.name)))?
            {
                return Ok(Arc::new(template));
            }
            needs_java = purpose == Purpose::ExpandingWithoutJava;
            if needs_java {
                return Err(Diagnostic::error("its body is Java").with_kind(DiagnosticKind::Jvm));
            }
            let (slot, is_urgent) = (Arc::new(DeferredBody(OnceLock::new(), purpose)), body.defines);
            let spellings = body.is_annotation.then(|| vec![body.name.clone()]);
            bodies.pending.push((body, slot.clone()));
            if is_urgent && purpose == Purpose::Expanding {
                bodies.prepare(&mut library.settings.engine(), usize::MAX)?;
            }
            Ok(match spellings {
                Some(spellings) => Arc::new(Annotated { body: slot, spellings }),
                None => slot,
            })
        };
        match engine.parse_defining(
            &language,
            rule::COMPILATION_UNIT,
            &head.source,
            &module_of(name),
            &mut define,
        ) {
            Ok(document) => Ok((bodies, document)),
            Err(_) if needs_java => Err(FileFailure::NeedsJava),
            Err(error) => Err(library.with_macro_hints(error, head).into()),
        }
    }

    /// Makes the bodies ready that are written before `offset`, in order, since one can use the macros before it.
    pub(super) fn prepare(&mut self, engine: &mut Engine, offset: usize) -> Result<(), Diagnostic> {
        let is_later = |body: &Body| {
            body.code.place().is_some_and(|it| *it.source() == self.head.source && it.span().start >= offset)
        };
        let count = self.pending.iter().position(|(body, _)| is_later(body)).unwrap_or(self.pending.len());
        for (body, slot) in self.pending.drain(..count).collect::<Vec<_>>() {
            _ = slot.0.set(self.compile(engine, body)?);
        }
        Ok(())
    }

    fn compile(&mut self, engine: &mut Engine, body: Body) -> Result<JavaBody, Diagnostic> {
        let Body { code, name, .. } = &body;
        let produced = body.produced_in.as_ref().and_then(|file| self.library.context_of(file));
        let file = if produced.is_some() {
            module_of(self.name)
        } else {
            module_of(Path::new(self.name.file_name().unwrap_or_default()))
        };
        let context = produced.map_or_else(|| self.context(engine), Ok)?;
        let class = format!(
            "Macro${}${name}${}",
            file.replace(|c: char| !c.is_alphanumeric(), "_"),
            self.units.len()
        );
        let source = code.place().map_or_else(|| self.head.source.clone(), |place| place.source().clone());
        let jvm = self.library.jvm.clone();
        let add = || self.add_unit(engine, &context, &source, as_class(&body, &class), Some(name));
        let unit = jvm.quotations.within(std::slice::from_ref(&body), add)?;
        self.units.push(unit);
        let class = context.package.iter().chain([&class]).cloned().collect::<Vec<_>>().join(".");
        Ok(JavaBody { jvm, unit, class, captures: body.captures })
    }

    /// Adds a class of a macro file. Those see each other, and every body sees them.
    pub(super) fn add_class(&mut self, engine: &mut Engine, class: &Match) -> Result<JavaUnitId, Diagnostic> {
        let mut context = self.context(engine)?;
        let unit = self.add_unit(engine, &context, &self.head.source, [class.clone()], None)?;
        let classes = context.needs.iter().filter(|&&it| self.library.jvm.source_of(it) == self.head.source);
        self.library.jvm.link(&classes.chain(&self.units).copied().collect::<Vec<_>>(), &[unit]);
        context.needs.push(unit);
        self.library.set_context(&self.head.source, context);
        Ok(unit)
    }

    pub(super) fn context(&self, engine: &mut Engine) -> Result<BodyContext, Diagnostic> {
        let (library, head) = (self.library, self.head);
        if let Some(known) = library.context_of(&head.source) {
            return Ok(known);
        }
        let prelude = match is_macro_file(self.name) {
            true => engine.parse_prefix(&library.base, rule::PRELUDE, &head.source)?.root().clone(),
            false => Match::verbatim(&library.add_imports(head).prelude_for_bodies(
                head.source.text(),
                &head.required_imports(),
                &*library.index,
            )),
        };
        let context = BodyContext {
            prelude,
            package: head.package.clone(),
            needs: library.units_required_by(head).collect(),
        };
        library.set_context(&head.source, context.clone());
        Ok(context)
    }

    /// A compilation unit that holds `code`, with all that is from `source` on the line where it was written.
    fn add_unit(
        &self,
        engine: &mut Engine,
        context: &BodyContext,
        source: &Source,
        code: impl IntoIterator<Item = Match>,
        body_of: Option<&str>,
    ) -> Result<JavaUnitId, Diagnostic> {
        let expanded = engine.expand(&as_unit(&context.prelude, code))?;
        let unit = self.library.jvm.add(source, engine.print(&expanded, source)?, body_of);
        self.library.jvm.link(&[unit], &context.needs);
        Ok(unit)
    }
}
