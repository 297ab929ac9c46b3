//! Takes a whole project from its sources to a program: expands it, runs javac on the output, and puts what javac
//! says in terms of the sources.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use macro_engine::{Diagnostic, DiagnosticKind, Place, Source};

use super::builder::Project;
use super::loose::macro_hints;
use crate::build::build;
use crate::jvm::{Complaint, Jvm, java_command, runtime_classpath};
use crate::library::Printed;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::lexical::is_word_char;

impl Project {
    /// Writes the plain Java of every source that has changed, and removes that of the sources that are gone. A
    /// file with an error gets no new output; the others do.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
    /// fs::write("src/Circle.java", "require macro Pi; class Circle { double half = π; }")?;
    ///
    /// assert!(Project::new().expand().is_ok());
    /// assert!(fs::read_to_string("generated/Circle.java")?.contains("half = 3.14;"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expand(&self) -> Report {
        build(&self.settings)
    }

    /// Expands, and then compiles the output into `classes`, with `options` for javac. What javac says is
    /// reported at the user's own code.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/Pi.javam", r#"macro Pi as literal : "π" { return `literal[ 3.14 ]`; }"#)?;
    /// fs::write("src/Circle.java", "require macro Pi; class Circle { int half = π; }")?;
    ///
    /// let report = Project::new().compile("classes".as_ref(), &[]);
    /// let place = report.diagnostics()[0].place().unwrap();
    /// assert_eq!(&place.source().text()[place.span()], "π");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compile(&self, classes: &Path, options: &[String]) -> Report {
        let mut report = build(&self.settings);
        let files: Vec<_> = report.paths.outputs.iter().filter(|it| it.key.ends_with(".java")).collect();
        if !report.is_ok() || files.is_empty() {
            return report;
        }
        let compiled = self.program_classpath(None).and_then(|classpath| {
            let own =
                ["-d".into(), classes.display().to_string(), "-cp".into(), classpath.display().to_string()];
            let options: Vec<String> = own.into_iter().chain(options.iter().cloned()).collect();
            let outputs = files.iter().map(|file| self.settings.output.join(&file.key));
            Jvm::new(self.settings.jvm.clone(), Default::default()).javac(
                self.settings.release.number(),
                &self.settings.charset.to_string(),
                &options,
                outputs,
            )
        });
        let complaints = match compiled {
            Ok(complaints) => complaints,
            Err(problem) => return cannot_run(problem),
        };
        // Most builds need no mappings, so they are made only now.
        let is_placed = complaints.iter().any(|complaint| complaint.file < files.len());
        let again =
            || build(&Settings { keeps_mappings: true, trace: None, ..self.settings.clone() }).mappings;
        let mappings = if is_placed { again() } else { Default::default() };
        let hints = is_placed.then(|| macro_hints(&self.settings, std::iter::empty()));
        for complaint in complaints {
            let (message, details) = complaint.message.split_once('\n').unwrap_or((&complaint.message, ""));
            let diagnostic = details.lines().map(str::trim).fold(
                Diagnostic::new(complaint.severity, message).with_kind(DiagnosticKind::Javac),
                Diagnostic::with_note,
            );
            report.diagnostics.push(match files.get(complaint.file) {
                Some(file) => {
                    let placed = self.placed(diagnostic, &complaint, &file.source, mappings.get(&file.key));
                    hints.iter().fold(placed, |placed, hints| hints.add_to(placed, |_| false))
                }
                None => diagnostic,
            });
        }
        report
    }

    fn placed(
        &self,
        diagnostic: Diagnostic,
        complaint: &Complaint,
        source: &Path,
        printed: Option<&Printed>,
    ) -> Diagnostic {
        let Some(Printed { text, mappings }) = printed else {
            return diagnostic.at(self.settings.read(source).ok().map(|source| spot(&source, complaint)));
        };
        let offset = spot(&Source::new("", text), complaint).span().start;
        let Some(mapping) =
            mappings[..mappings.partition_point(|it| it.offset <= offset)].last().or(mappings.first())
        else {
            return diagnostic;
        };
        let template = mapping.template.iter();
        template.fold(diagnostic.at(mapping.place.clone()), |diagnostic, (name, place)| {
            diagnostic.with_related(place.clone(), format!("macro `{name}` wrote that code here"))
        })
    }

    /// The command that runs the class `main` of a program that was compiled into `classes`.
    ///
    /// ```
    /// # use java_macros::Project;
    /// # use std::fs;
    /// # let folder = tempfile::tempdir()?; std::env::set_current_dir(&folder)?; std::fs::create_dir("src")?;
    /// fs::write("src/Hi.java", "class Hi { public static void main(String[] a) { System.out.print(1); } }")?;
    /// let (project, classes) = (Project::new(), "classes".as_ref());
    /// assert!(project.compile(classes, &[]).is_ok());
    ///
    /// let output = project.java_command(classes, "Hi").unwrap().output()?;
    /// assert_eq!(output.stdout, b"1");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn java_command(&self, classes: &Path, main: &str) -> Result<Command, Report> {
        let mut command = java_command(&self.settings.jvm).map_err(cannot_run)?;
        command.arg("-cp").arg(self.program_classpath(Some(classes)).map_err(cannot_run)?).arg(main);
        Ok(command)
    }

    /// What a program needs on its class path to use quotations and matches while it runs. That library starts
    /// `command` with the argument `serve`, which must then call [`serve`](crate::serve).
    pub fn runtime_classpath(&self, command: &Path) -> Result<Vec<PathBuf>, Report> {
        runtime_classpath(&self.settings.jvm, command).map_err(cannot_run)
    }

    /// With the macro API, which a program may use too.
    fn program_classpath(&self, classes: Option<&Path>) -> Result<OsString, String> {
        let command =
            std::env::current_exe().ok().filter(|it| it.file_stem().is_some_and(|name| name == "sakhar"));
        let runtime = self
            .settings
            .jvm
            .cache
            .as_ref()
            .map(|_| runtime_classpath(&self.settings.jvm, &command.unwrap_or_default()));
        let entries =
            classes.map(PathBuf::from).into_iter().chain(self.settings.jvm.classpath.iter().cloned());
        std::env::join_paths(entries.chain(runtime.transpose()?.into_iter().flatten()))
            .map_err(|error| error.to_string())
    }
}

/// The word or the character that `complaint` points at, if `source` is the text that javac read.
fn cannot_run(problem: String) -> Report {
    Report::refusing(DiagnosticKind::Jvm, problem)
}

fn spot(source: &Source, complaint: &Complaint) -> Place {
    let line = source.line_span(complaint.line);
    let (text, mut units) = (&source.text()[line.clone()], 0);
    let mut column = text.char_indices().skip_while(|(_, c)| {
        units += c.len_utf16();
        units <= complaint.column
    });
    let start = column.next().map_or(text.len(), |(at, _)| at);
    let word = text[start..].find(|c: char| !is_word_char(c)).unwrap_or(text.len() - start);
    source.place(line.start + start..line.start + start + word.max(1))
}
