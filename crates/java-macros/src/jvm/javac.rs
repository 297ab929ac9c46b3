//! Compiles a project's output in the worker, which gives exact places where the `javac` command prints text.

use std::path::PathBuf;

use macro_engine::Severity;

use super::service::Jvm;
use super::wire::{Channel, MessageWriter, order};
use super::worker::NEEDS_JDK;

/// What javac says.
pub(crate) struct Complaint {
    pub(crate) severity: Severity,
    /// The index of the file, or more if it is about none of them.
    pub(crate) file: usize,
    pub(crate) line: usize,
    /// How many UTF-16 units lie before the place on its line.
    pub(crate) column: usize,
    pub(crate) message: String,
}

impl Jvm {
    /// The error is a fault in the set-up or in `options`.
    pub(crate) fn javac(
        &self,
        release: u8,
        charset: &str,
        options: &[String],
        files: impl ExactSizeIterator<Item = PathBuf>,
    ) -> Result<Vec<Complaint>, String> {
        let mut message = MessageWriter::new(order::JAVAC);
        message.number(release.into()).text(charset).number(options.len());
        options.iter().for_each(|option| _ = message.text(option));
        message.number(files.len());
        files.for_each(|file| _ = message.text(&file.to_string_lossy()));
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
                    line: it.number()?,
                    column: it.number()?,
                    message: it.text()?,
                })
            })?;
            Ok(if refusal.is_empty() { Ok(complaints) } else { Err(format!("javac failed: {refusal}")) })
        });
        reply.map_err(|error| format!("the JVM that runs javac failed: {error}"))?
    }
}
