//! Runs the stages in turn, and keeps their caches from file to file.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use peg_core::{Limits, MemoStrategy};

use crate::check::check;
use crate::code::{Diagnostic, DiagnosticKind, Match, Piece, Source, pieces, splice};
use crate::definition::Definer;
use crate::expand::{Expanded, Resources, expand};
use crate::host::Fault;
use crate::hygiene::{hazards, name_edits};
use crate::language::Language;
use crate::parse::{Document, DocumentHistory, parse, parse_defining};
use crate::placing::{Placing, with_edits};
use crate::print::{Mapping, lay_out, with_doc_comments, without_stray_spaces};
use crate::readback::{Readback, at_origin};

/// Parses, expands and prints. An engine gets faster as it is reused, so keep one for each thread.
///
/// ```
/// use macro_engine::{Engine, Source};
/// # use macro_engine::toy;
/// # let library = toy::parse(r#"macro Twice as atom : "@twice" x:number { `product[ 2 * #x ]` }"#)?;
/// # let language = library.language();
///
/// let (mut engine, source) = (Engine::new(), Source::new("in.txt", "let n = @twice 4;"));
/// let document = engine.parse(language, "program", &source)?;
/// let expanded = engine.expand(document.root())?;
/// assert_eq!(engine.print(&expanded, &source)?, "let n = 2 * 4;");
/// # Ok::<(), macro_engine::Diagnostic>(())
/// ```
#[derive(Default)]
pub struct Engine {
    resources: Resources,
    unhygienic: bool,
}

impl Engine {
    /// An engine with the `auto` memo strategy and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the memo strategy of the parsers that the engine makes from now on.
    #[must_use]
    pub fn with_memo(mut self, memo: MemoStrategy) -> Self {
        self.resources.parsers.memo = memo;
        self
    }

    /// Sets the limits of the parsers that the engine makes from now on.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.resources.parsers.limits = limits;
        self
    }

    /// Sets whether the engine keeps the names of macros and callers apart, as it does by default.
    #[must_use]
    pub fn with_hygiene(self, hygiene: bool) -> Self {
        Self { unhygienic: !hygiene, ..self }
    }

    /// Stops expansion after some steps, to show how it goes. With 1, only the calls that the user wrote are expanded.
    /// With 2, so are the calls in their results, and so on.
    ///
    /// ```
    /// # use macro_engine::{Engine, toy};
    /// let document = toy::parse(r#"
    ///     macro Pi as atom : "π" { `atom[ 3 ]` }
    ///     macro Tau as atom : "τ" { `product[ 2 * π ]` }
    ///     τ;
    /// "#)?;
    /// assert_eq!(Engine::new().with_steps(Some(1)).expand(document.root())?.code().text(), "2 * π;");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    #[must_use]
    pub fn with_steps(mut self, steps: Option<usize>) -> Self {
        self.resources.steps = steps;
        self
    }

    /// Adds a note to the [diagnostics](Self::take_diagnostics) for each call of one of `macros`. An empty list means
    /// all macros.
    ///
    /// ```
    /// # use macro_engine::{Engine, toy};
    /// let document = toy::parse(r#"macro Twice as atom : "@twice" x:number { `product[ 2 * #x ]` } 1 + @twice 4;"#);
    /// let mut engine = Engine::new().with_trace(Some(Vec::new()));
    /// engine.expand(document?.root())?;
    /// let note = engine.take_diagnostics().remove(0);
    /// assert_eq!(note.notes().collect::<Vec<_>>(), ["x = `4`", "it gives `2 * 4`"]);
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    #[must_use]
    pub fn with_trace(mut self, macros: Option<Vec<String>>) -> Self {
        self.resources.trace = macros;
        self
    }

    /// Takes the files that calls have [declared](crate::Call::depends_on) since the last time.
    pub fn take_dependencies(&mut self) -> Vec<PathBuf> {
        std::mem::take(&mut self.resources.dependencies)
    }

    /// Takes the diagnostics that have come up since the last time, except those that a method returned: warnings,
    /// notes, faults in the templates that a source defines, and every error after the first.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.resources.reports)
    }

    /// Takes the stretches that the last parse skipped, in order, to go on after its syntax errors.
    #[doc(hidden)]
    pub fn take_skipped(&mut self) -> Vec<Range<usize>> {
        std::mem::take(&mut self.resources.skipped)
    }

    /// Parses all of `source` with `rule` of `language`. The first error is returned, and the others go to the
    /// [diagnostics](Self::take_diagnostics).
    ///
    /// ```
    /// # use macro_engine::{Engine, Source, toy};
    /// let error = Engine::new().parse(&toy::language(), "sum", &Source::new("in.txt", "1 + * 2")).unwrap_err();
    /// assert_eq!(error.place().unwrap().to_string(), "in.txt:1:5");
    /// ```
    pub fn parse(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
    ) -> Result<Document, Diagnostic> {
        parse(&mut self.resources, language, language.start_with(rule)?, source, None)
    }

    /// Gives the same as [`parse`](Self::parse), but [parses only what has changed](peg_core::Parser::reparse) since
    /// `history` was last used. That holds across engines and languages, for as long as their grammars are equal.
    pub fn reparse(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
        history: &mut DocumentHistory,
    ) -> Result<Document, Diagnostic> {
        parse(&mut self.resources, language, language.start_with(rule)?, source, Some(history))
    }

    /// Parses as much of the start of `source` as `rule` matches.
    ///
    /// ```
    /// # use macro_engine::{Engine, Source, toy};
    /// let document = Engine::new().parse_prefix(&toy::language(), "product", &Source::new("", "2 * 3 + 4"))?;
    /// assert_eq!(document.root().text(), "2 * 3");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn parse_prefix(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
    ) -> Result<Document, Diagnostic> {
        let root = self.resources.parsers.parse(language, language.start_with(rule)?, source, false)?;
        Ok(Document::new(root, language))
    }

    /// Parses all of `source`, which may define macros in the [`NOTATION`](crate::NOTATION), as part of `module`.
    /// `definer` turns the body of each definition into an expander.
    ///
    /// A macro holds to the end of the enclosing `@scope` rule, or of the source. If its pattern refers to a later
    /// macro, it holds from that later definition on. The new macros are [checked](Self::check), and what is found
    /// goes to the [diagnostics](Self::take_diagnostics).
    ///
    /// ```
    /// use std::sync::Arc;
    ///
    /// use macro_engine::{Body, Engine, Expander, Source, Template};
    /// # use macro_engine::toy;
    ///
    /// // A body is a quotation between braces.
    /// let mut definer = |body: Body| Ok(Arc::new(Template::read(&body.code.children()[1])?) as Arc<dyn Expander>);
    /// let source = Source::new("in.txt", r#"macro Pi as atom : "π" { `atom[ 3 ]` } 2 * π;"#);
    /// let document = Engine::new().parse_defining(&toy::language(), "program", &source, "in", &mut definer)?;
    /// assert_eq!(document.calls().count(), 1);
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn parse_defining(
        &mut self,
        language: &Language,
        rule: &str,
        source: &Source,
        module: &str,
        definer: Definer<'_>,
    ) -> Result<Document, Diagnostic> {
        let rule = language.start_with(rule)?;
        let document = parse_defining(&mut self.resources, language, rule, source, module, definer)?;
        for defined in document.languages().skip(1) {
            let found = self.check(defined);
            self.resources.reports.extend(found);
        }
        Ok(document)
    }

    /// Finds faults in the macros that `language` defines, without a call of them: an error for each template that
    /// cannot parse, and a warning for each macro that an earlier alternative hides. No other expander is run.
    ///
    /// ```
    /// # use macro_engine::{Engine, toy};
    /// let document = toy::parse(r#"macro Half as atom : "[" x:sum "]" { `product[ #y * 2 ]` }"#)?;
    /// let faults = Engine::new().check(document.language());
    /// assert!(faults[0].message().starts_with("in macro `Half`: its pattern has no capture `y`"));
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn check(&mut self, language: &Language) -> Vec<Diagnostic> {
        check(&mut self.resources, language)
    }

    /// Expands every call in `code`, and every call in their results. [`Engine`] has an example.
    pub fn expand(&mut self, code: &Match) -> Result<Expanded, Diagnostic> {
        expand(&mut self.resources, code)
    }

    /// The text of `expanded`, with what its calls have added, with hygiene, and with the lines of `source`.
    ///
    /// Names that would collide are renamed or qualified. That needs a parse of the expanded code. If the code does not
    /// parse, its names stay as they are, and a warning goes to the [diagnostics](Self::take_diagnostics).
    ///
    /// What was written in `source` stands on the line that it had there, unless a macro has changed its order, and more
    /// code would have to give way for it. All else is folded onto those lines.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// let text = r#"macro Timed as statement : "timed" :statement { `block[ {
    ///     let t = now;
    ///     #statement
    /// } ]` }
    /// timed t + 1;"#;
    /// assert_eq!(toy::expand(text)?, "\n\n\n\n{ let t1 = now; t + 1; }");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn print(&mut self, expanded: &Expanded, source: &Source) -> Result<String, Diagnostic> {
        Ok(self.finish(expanded, source, false)?.0)
    }

    /// Like [`print`](Self::print), and also tells where each word and each sign of the text came from, in order.
    ///
    /// ```
    /// # use macro_engine::{Engine, Source, toy};
    /// # let library = toy::parse(r#"macro Twice as atom : "@twice" x:number { `product[ 2 * #x ]` }"#)?;
    /// let (mut engine, source) = (Engine::new(), Source::new("in.txt", "1 + @twice 4"));
    /// let document = engine.parse(library.language(), "sum", &source)?;
    /// let expanded = engine.expand(document.root())?;
    /// let (text, mappings) = engine.print_mapped(&expanded, &source)?;
    /// assert_eq!(text, "1 + 2 * 4");
    /// let generated: Vec<usize> = mappings.iter().filter(|it| it.is_generated).map(|it| it.offset).collect();
    /// assert_eq!(generated, [4, 6]);
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn print_mapped(
        &mut self,
        expanded: &Expanded,
        source: &Source,
    ) -> Result<(String, Vec<Mapping>), Diagnostic> {
        self.finish(expanded, source, true)
    }

    /// Runs the stages after expansion.
    fn finish(
        &mut self,
        expanded: &Expanded,
        source: &Source,
        mapped: bool,
    ) -> Result<(String, Vec<Mapping>), Diagnostic> {
        let Expanded { code, additions, edits, has_calls_left, .. } = expanded;
        let (mut row, dialect) = pieces(code);
        let Some(language) = dialect.cloned().map(Language::of) else {
            return Ok(lay_out(&row, source, None, mapped));
        };
        let (host, Resources { parsers, reports, .. }) = (language.host(), &mut self.resources);
        let (mut readback, mut placing) = (Readback::new(&language, code), Placing::new(additions));
        row = with_edits(with_doc_comments(&row, source, host).unwrap_or(row), edits, reports);

        let arrangement;
        if let Some(first) = additions.first() {
            let unparsed = |fault: Fault| {
                let error = Diagnostic::error("what it adds has no place, since the result does not parse");
                first.by.blame(error.with_kind(DiagnosticKind::Expansion).with_note(fault.message))
            };
            readback.tree(&row, parsers).map_err(unparsed)?;
            // If added code does not parse, hygiene says so.
            while let Ok(tree) = readback.tree(&row, parsers)
                && let Some(longer) = placing.round(&row, tree, host)?
            {
                row = longer;
                readback.forget();
            }
            let tree = readback.tree(&row, parsers);
            arrangement =
                tree.map(|tree| host.arrange(tree.root(), &placing.located(&row))).unwrap_or_default();
            if let Some(rearranged) = placing.rearranged(&row, &arrangement, reports)? {
                row = rearranged;
                readback.forget();
            }
        }

        let (mut edits, mut hazards) = (Vec::new(), hazards(&row));
        hazards.names =
            (hazards.names || !additions.is_empty() && host.name_rule().is_some()) && !self.unhygienic;
        if hazards.names || hazards.jumps {
            match readback.tree(&row, parsers) {
                Ok(tree) => {
                    let warnings;
                    (edits, warnings) = name_edits(&row, tree, placing.located(&row), hazards, host)?;
                    reports.extend(warnings);
                }
                // Whoever asks for a few steps expects code that is not finished.
                Err(_) if *has_calls_left || self.unhygienic => {}
                Err(fault) => {
                    let warning =
                        Diagnostic::warning(format!("the expanded code does not parse: {}", fault.message))
                            .with_kind(DiagnosticKind::Expansion);
                    let note =
                        "so the names that macros wrote are not kept apart from the others in this file";
                    reports.push(at_origin(warning.with_note(note), &row, fault.span.start).at(code.place()));
                }
            }
        }
        if !edits.is_empty() {
            row = splice(&row, &edits, |text, spot, row| row.push(Piece { text, generated: true, ..spot }));
        }
        Ok(lay_out(&without_stray_spaces(&row, host).unwrap_or(row), source, Some(host), mapped))
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parsers = &self.resources.parsers;
        f.debug_struct("Engine")
            .field("memo", &parsers.memo)
            .field("limits", &parsers.limits)
            .finish_non_exhaustive()
    }
}
