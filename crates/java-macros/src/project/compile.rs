//! Takes a whole project from its sources to a program: expands it, runs javac on the output, and puts what javac
//! says in terms of the sources.

use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, DiagnosticKind, Place, Severity, Source};

use super::builder::Project;
use super::launch::{cannot_run, joined, module_options};
use super::loose::macro_hints;
use crate::build::build;
use crate::classes::ModuleDeclaration;
use crate::files::{io_error, is_source_file, name_of, real_path, write_if_changed};
use crate::jvm::{Complaint, JavacOrder, Jvm, JvmOptions};
use crate::library::Printed;
use crate::output::class_folder::ClassFolder;
use crate::output::paths::Written;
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
    /// reported at the user's own code. The resources are copied there too, and what an earlier call wrote for a
    /// source that is gone is removed.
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
        if !report.is_ok() {
            return report;
        }
        let mut folder = ClassFolder::open(&self.settings, classes);
        let compiled = match files.is_empty() {
            true => Ok(Default::default()),
            false => self.javac(&files, (classes, &mut folder), options),
        };
        let (complaints, mut written) = match compiled {
            Ok(compiled) => compiled,
            Err(problem) => return cannot_run(problem),
        };
        let errors = self.copy_resources(&report.paths.outputs, classes, &mut written);
        report.diagnostics.extend(errors);
        folder.finish(&written, complaints.iter().all(|complaint| complaint.severity != Severity::Error));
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
            // A file that a macro has added has no lines in any source.
            let file = files.get(complaint.file).filter(|file| file.source.ends_with(name_of(&file.key)));
            report.diagnostics.push(match file {
                Some(file) => {
                    let placed = self.placed(diagnostic, &complaint, &file.source, mappings.get(&file.key));
                    hints.iter().fold(placed, |placed, hints| hints.add_to(placed, |_| false))
                }
                // An annotation processor has written it, or javac has found it on the class path.
                None if let Some(path) = &complaint.path => self.placed(diagnostic, &complaint, path, None),
                None => diagnostic,
            });
        }
        report
    }

    fn javac(
        &self,
        files: &[&Written],
        (classes, folder): (&Path, &mut ClassFolder<'_>),
        options: &[String],
    ) -> Result<(Vec<Complaint>, Vec<PathBuf>), String> {
        let (settings, whole_path) = (&self.settings, self.program_classpath()?);
        let output_of = |file: &&Written| settings.output.join(name_of(&file.key));
        let descriptor = files.iter().find(|file| file.key == "module-info.java").map(output_of);
        let module =
            descriptor.and_then(|path| ModuleDeclaration::from_source(settings.read(&path).ok()?.text()));
        // Where javac can see the old classes, they would stand in for sources that are gone.
        let real_classes = real_path(classes);
        if module.is_some() || whole_path.iter().any(|entry| real_path(entry) == real_classes) {
            folder.remove_old();
        }
        let mut entries = whole_path.clone();
        let mut own =
            module.as_ref().map_or(Ok(Vec::new()), |module| module_options(&mut entries, module))?;
        own.extend(["-d".into(), classes.into(), "-cp".into(), joined(&entries)?]);
        let (flags, options): (Vec<&String>, Vec<&String>) =
            options.iter().partition(|option| option.starts_with("-J"));
        let flags: Vec<String> = flags.into_iter().map(|flag| flag[2..].into()).collect();
        let spare = settings.jvm.spare.clone().filter(|_| flags.is_empty());
        Jvm::new(JvmOptions { flags, spare, ..settings.jvm.clone() }, Default::default()).javac(&JavacOrder {
            release: settings.release.number(),
            is_release_given: settings.is_release_given,
            charset: settings.charset.name(),
            processor_path: if module.is_some() { &whole_path } else { &[] },
            options: own
                .iter()
                .map(|it| it.to_string_lossy().into())
                .chain(options.into_iter().cloned())
                .collect(),
            files: files.iter().map(output_of).collect(),
        })
    }

    /// Puts the resources where the program will look for them, unless that is among the sources or the output.
    fn copy_resources(
        &self,
        outputs: &[Written],
        classes: &Path,
        written: &mut Vec<PathBuf>,
    ) -> Vec<Diagnostic> {
        let (folders, real_classes) = (self.settings.source_folders(), real_path(classes));
        let is_within = |folder: &PathBuf| real_classes.starts_with(real_path(folder));
        if folders.iter().chain([&self.settings.output]).any(is_within)
            && !self.settings.jvm.cache.iter().any(is_within)
        {
            return Vec::new();
        }
        let copy = |resource: &Written| {
            let (from, to) = (&resource.source, classes.join(name_of(&resource.key)));
            write_if_changed(&to, &std::fs::read(from).map_err(|error| io_error("read", from, &error))?)?;
            written.push(to);
            Ok(())
        };
        outputs
            .iter()
            .filter(|output| !is_source_file(&output.source))
            .map(copy)
            .filter_map(Result::err)
            .collect()
    }

    fn placed(
        &self,
        diagnostic: Diagnostic,
        complaint: &Complaint,
        source: &Path,
        printed: Option<&Printed>,
    ) -> Diagnostic {
        let Some(Printed { text, mappings, .. }) = printed else {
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
}

/// The word or the character that `complaint` points at, if `source` is the text that javac read.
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
