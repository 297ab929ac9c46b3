//! Lets an ordinary Java program use quotations and matches. There the JVM starts sakhar, and not the other way
//! round, and the whole program is like one call of a macro.

use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use java_grammar::Release;
use macro_engine::{Call, Diagnostic, DiagnosticKind, Engine, Macro, Source, Strategy};
use peg_core::Expr;

use super::dialogue::Dialogue;
use super::handles::Handles;
use super::jdk::Jdk;
use super::options::JvmOptions;
use super::wire::{Channel, MessageReader, MessageWriter};
use crate::files::write_if_changed;
use crate::host::language;

/// The folders that hold the macro API, and the note in which it finds `command`.
pub(crate) fn runtime_classpath(options: &JvmOptions, command: &Path) -> Result<Vec<PathBuf>, String> {
    let jdk = Jdk::find(options.java_home.as_deref()).map_err(|why| format!("a JDK is needed, but {why}"))?;
    let cache = options.cache.as_ref().ok_or("the library is kept in the cache, and there is none")?;
    let refuse = |error: io::Error| format!("cannot put the library in {}: {error}", cache.display());
    let cache = std::path::absolute(cache).map_err(refuse)?;
    let (classes, resources) = (jdk.worker_classes(&cache).map_err(refuse)?, cache.join("runtime"));
    let written = write_if_changed(&resources.join("sakhar/command"), command.to_string_lossy().as_bytes());
    written.map(|_| vec![classes, resources]).map_err(|error| error.message().into())
}

struct Pipes<R, W>(BufReader<R>, W);

impl<R: Read, W: Write> Channel for Pipes<R, W> {
    fn send(&mut self, message: &mut MessageWriter) -> io::Result<()> {
        self.1.write_all(message.finish()).and_then(|()| self.1.flush())
    }

    fn receive(&mut self) -> io::Result<MessageReader> {
        MessageReader::receive(&mut self.0)
    }
}

/// Answers a Java program that has [the library](crate::Project::runtime_classpath), until `input` ends.
///
/// ```
/// // A real command passes its standard input and output. An input that is empty ends at once.
/// java_macros::serve(Default::default(), std::io::empty(), std::io::sink())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn serve(
    release: Release,
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> Result<(), Diagnostic> {
    let pipes = Mutex::new(Pipes(BufReader::new(input), output));
    let program = Macro::new("program", Strategy::Called, Expr::sequence([])).expands_with(
        move |call: &mut Call<'_>| {
            let channel = &mut *pipes.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            match (Dialogue {
                channel,
                handles: &mut Handles::default(),
                quotations: &Default::default(),
                call,
            })
            .converse()
            {
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    Err(Diagnostic::error("only a Java program can talk to `serve`")
                        .with_kind(DiagnosticKind::Usage))
                }
                _ => Ok(call.input().clone()),
            }
        },
    );
    let (language, mut engine) = (language(release).define(program)?, Engine::new());
    let document = engine.parse(&language, "program", &Source::new("", ""))?;
    engine.expand(document.root()).map(drop)
}
