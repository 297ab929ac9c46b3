//! Runs one call of a Java body, and says what went wrong if it gives no result.

use std::sync::Arc;

use macro_engine::{Call, Diagnostic, DiagnosticKind, Expander, Match};

use super::compile::compile;
use super::dialogue::{Dialogue, Ending};
use super::options::JvmOptions;
use super::process::End;
use super::service::Jvm;
use super::units::{JavaUnitId, UnitState};
use super::worker::{JvmState, Worker};

/// The expander of a macro whose body is Java.
pub(crate) struct JavaBody {
    pub(crate) jvm: Arc<Jvm>,
    pub(crate) unit: JavaUnitId,
    pub(crate) class: String,
    pub(crate) captures: Vec<String>,
}

impl Expander for JavaBody {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        let (options, mut state) = (&self.jvm.options, self.jvm.lock());
        if !options.allows_jvm {
            return Err(Diagnostic::error("its body is Java, and `--no-jvm` allows only templates")
                .with_kind(DiagnosticKind::Jvm));
        }
        let runs_ahead = prepare(&mut state, self.unit, options)?;
        let JvmState { worker: Some(Worker { process, handles, .. }), units, .. } = &mut *state else {
            return Err(Diagnostic::error("the JVM is not running").with_kind(DiagnosticKind::Jvm));
        };
        process.allow(Some(options.timeout));
        let ending = Dialogue { channel: process, handles, quotations: &self.jvm.quotations, call }.run(
            &self.class,
            &self.captures,
            runs_ahead,
        );
        process.allow(None);
        match ending {
            Ok(Ending::Returned(result)) => result
                .ok_or_else(|| Diagnostic::error("its body returned null").with_kind(DiagnosticKind::Body)),
            Ok(Ending::Refused(error)) => Err(error),
            Ok(Ending::Threw(thrown, frames)) => {
                let place = frames.iter().find_map(|(class, line)| units.place_of(class, *line));
                // A static field may hold on to what filled the heap.
                if thrown.starts_with("java.lang.OutOfMemoryError") {
                    state.worker = None;
                }
                Err(Diagnostic::error(format!("its body threw {thrown}"))
                    .with_kind(DiagnosticKind::Body)
                    .with_related(place, "thrown here"))
            }
            Err(error) => {
                let end = state.worker.take().map(|worker| worker.process.end(&error));
                let kind = match end {
                    Some(End::TimedOut) => DiagnosticKind::Limit,
                    Some(End::Exited(Some(_)) | End::Garbled) => DiagnosticKind::Body,
                    _ => DiagnosticKind::Jvm,
                };
                let message = match end {
                    Some(End::TimedOut) => format!("its body ran for more than {:?}", options.timeout),
                    Some(End::Exited(Some(code))) => {
                        format!("its body ended the JVM with status {code}, as `System.exit` does")
                    }
                    Some(End::Garbled) => {
                        "its body wrote to the stream that carries sakhar's messages".into()
                    }
                    _ => "the JVM was killed while its body ran".into(),
                };
                Err(Diagnostic::error(message).with_kind(kind))
            }
        }
    }
}

/// Makes sure that a worker runs and has the classes of `unit`, and says whether that body may run ahead.
fn prepare(state: &mut JvmState, unit: JavaUnitId, options: &JvmOptions) -> Result<bool, Diagnostic> {
    if let Some(&runs_ahead) = state.worker.as_ref().and_then(|worker| worker.ready.get(&unit)) {
        return Ok(runs_ahead);
    }
    compile(state, options).inspect_err(|_| state.lacks_tool = true)?;
    if let Some(UnitState::Failed(error, reported)) =
        state.units.failed_for(unit).map(|failed| &mut state.units[failed].state)
    {
        *reported = true;
        return Err(error.clone());
    }
    let runs_ahead = options.classpath.is_empty() && !state.units.must_wait(unit);
    state.running(options)?.ready.insert(unit, runs_ahead);
    Ok(runs_ahead)
}
