//! Runs one call of a Java body, and says what went wrong if it gives no result.

use std::sync::Arc;

use macro_engine::{Call, Diagnostic, Expander, Match};

use super::dialogue::{Dialogue, Ending};
use super::process::End;
use super::{Inner, Jvm, UnitId, Worker};

/// The expander of a macro whose body is Java.
pub(crate) struct JavaBody {
    pub(crate) jvm: Arc<Jvm>,
    pub(crate) unit: UnitId,
    pub(crate) class: String,
    pub(crate) captures: Vec<String>,
}

impl Expander for JavaBody {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        let (options, mut inner) = (&self.jvm.options, self.jvm.lock());
        if !options.allows_jvm {
            return Err(Diagnostic::error("its body is Java, and `--no-jvm` allows only templates"));
        }
        let runs_ahead = inner.prepare(self.unit, options)?;
        let Inner { worker: Some(Worker { process, handles, .. }), units, .. } = &mut *inner else {
            return Err(Diagnostic::error("the JVM is not running"));
        };
        process.allow(Some(options.timeout));
        let ending = Dialogue { channel: process, handles, quotations: &self.jvm.quotations, call }.run(
            &self.class,
            &self.captures,
            runs_ahead,
        );
        process.allow(None);
        match ending {
            Ok(Ending::Returned(result)) => result.ok_or_else(|| Diagnostic::error("its body returned null")),
            Ok(Ending::Refused(error)) => Err(error),
            Ok(Ending::Threw(thrown, frames)) => {
                let place = frames.iter().find_map(|(class, line)| units.place_of(class, *line));
                // A static field may hold on to what filled the heap.
                if thrown.starts_with("java.lang.OutOfMemoryError") {
                    inner.worker = None;
                }
                Err(Diagnostic::error(format!("its body threw {thrown}")).with_related(place, "thrown here"))
            }
            Err(error) => {
                Err(Diagnostic::error(match inner.worker.take().map(|worker| worker.process.end(&error)) {
                    Some(End::TimedOut) => format!("its body ran for more than {:?}", options.timeout),
                    Some(End::Exited(Some(code))) => {
                        format!("its body ended the JVM with status {code}, as `System.exit` does")
                    }
                    Some(End::Garbled) => "its body wrote to the JVM's own standard output".into(),
                    _ => "the JVM was killed while its body ran".into(),
                }))
            }
        }
    }
}
