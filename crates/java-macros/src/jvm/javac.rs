//! Compiles a project's output in the worker, which gives exact places where the `javac` command prints text.

use std::path::PathBuf;

use macro_engine::Severity;

use super::service::Jvm;
use super::wire::{Channel, MessageWriter, order};
use super::worker::NEEDS_JDK;

/// One run of javac.
pub(crate) struct JavacOrder<'a> {
    pub(crate) release: u8,
    /// If not, a JDK that is older compiles for its own release.
    pub(crate) is_release_given: bool,
    pub(crate) charset: &'a str,
    /// Where annotation processors are found, if that is not the class path.
    pub(crate) processor_path: &'a [PathBuf],
    pub(crate) options: Vec<String>,
    pub(crate) files: Vec<PathBuf>,
}

/// What javac says.
pub(crate) struct Complaint {
    pub(crate) severity: Severity,
    /// The index of the file, or more if it is about none of them.
    pub(crate) file: usize,
    /// The file that it is about, if it has a place.
    pub(crate) path: Option<PathBuf>,
    pub(crate) line: usize,
    /// How many UTF-16 units lie before the place on its line.
    pub(crate) column: usize,
    pub(crate) message: String,
}

impl Jvm {
    /// Also gives the files that javac has written. The error is a fault in the set-up or in the options.
    pub(crate) fn javac(&self, run: &JavacOrder<'_>) -> Result<(Vec<Complaint>, Vec<PathBuf>), String> {
        let mut message = MessageWriter::new(order::JAVAC);
        message.number(run.release.into()).number(run.is_release_given.into()).text(run.charset);
        message.number(run.options.len());
        run.options.iter().for_each(|option| _ = message.text(option));
        for paths in [&run.files[..], run.processor_path] {
            message.number(paths.len());
            paths.iter().for_each(|path| _ = message.text(&path.to_string_lossy()));
        }
        let mut state = self.lock();
        let process = &mut state
            .running(&self.options)
            .map_err(|error| error.message().replace(NEEDS_JDK, "javac is to run, so"))?
            .process;
        let reply = process.send(&mut message).and_then(|()| process.receive()).and_then(|mut reply| {
            let refusal = reply.text()?;
            let complaints = reply.list(|it| {
                let severity = [Severity::Error, Severity::Warning, Severity::Note][it.number()?.min(2)];
                Ok(Complaint {
                    severity,
                    file: it.number()?,
                    path: Some(it.text()?).filter(|path| !path.is_empty()).map(PathBuf::from),
                    line: it.number()?,
                    column: it.number()?,
                    message: it.text()?,
                })
            })?;
            let written = reply.list(|it| it.text().map(PathBuf::from))?;
            Ok(if refusal.is_empty() {
                Ok((complaints, written))
            } else {
                Err(format!("javac failed: {refusal}"))
            })
        });
        reply.map_err(|error| format!("the JVM that runs javac failed: {error}"))?
    }
}
