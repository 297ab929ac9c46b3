//! Compiles bodies and helpers in the worker, or takes their classes from the cache.

use std::io;

use macro_engine::{Diagnostic, DiagnosticKind};

use super::advice::advice;
use super::cache::ClassFile;
use super::options::JvmOptions;
use super::process::Process;
use super::units::UnitState;
use super::wire::{Channel, MessageWriter, garbled, order, report};
use super::worker::{JvmState, lost};

/// Brings every unit that a body needs to be compiled or failed, in as few runs of javac as it can.
pub(super) fn compile(state: &mut JvmState, options: &JvmOptions) -> Result<(), Diagnostic> {
    let (setting, cache) =
        state.toolchain(options).map(|toolchain| (toolchain.setting, toolchain.classes.clone()))?;
    for unit in state.units.to_compile() {
        if let Some(classes) = cache.load(state.units.key(unit, setting)) {
            state.units[unit].state = UnitState::Compiled(classes);
        }
    }
    // javac gives no classes if any unit has an error, so the others go round again.
    while let batch @ [_, ..] = &state.units.to_compile()[..] {
        let mut message = MessageWriter::new(order::COMPILE);
        message.number(batch.len());
        batch.iter().for_each(|&unit| {
            _ = message.text(state.units[unit].source.name()).text(&state.units[unit].text)
        });
        let outcome = compile_batch(&mut state.running(options)?.process, &mut message);
        let Compiled { errors, classes } =
            outcome.inspect_err(|_| state.worker = None).map_err(|error| lost(&error))?;
        for (index, &id) in batch.iter().enumerate() {
            let unit = &state.units[id];
            let mut own = errors.iter().filter(|error| error.unit == index || error.unit >= batch.len());
            if let Some(first) = own.next() {
                let (message, details) = first.message.split_once('\n').unwrap_or((&first.message, ""));
                let error = Diagnostic::error(message)
                    .with_kind(DiagnosticKind::Body)
                    .at(unit.place(first.line, &first.word));
                let error = details.lines().map(str::trim).fold(error, Diagnostic::with_note);
                let line = &unit.source.text()[unit.source.line_span(first.line)];
                let error = advice(&first.message, line, &options.project_classes)
                    .into_iter()
                    .fold(error, Diagnostic::with_note);
                let also = |error: Diagnostic, other: &CompileError| {
                    error.with_related(
                        unit.place(other.line, &other.word),
                        other.message.lines().next().unwrap_or(""),
                    )
                };
                state.units[id].state = UnitState::Failed(own.take(8).fold(error, also), false);
            } else if errors.is_empty() {
                let own: Vec<ClassFile> = classes
                    .iter()
                    .filter(|(unit, _)| *unit == index)
                    .map(|(_, class)| class.clone())
                    .collect();
                cache.store(state.units.key(id, setting), &own);
                state.units[id].state = UnitState::Compiled(own);
            }
        }
    }
    Ok(())
}

struct Compiled {
    errors: Vec<CompileError>,
    classes: Vec<(usize, ClassFile)>,
}

struct CompileError {
    /// Its index in the batch, or more if the error belongs to none.
    unit: usize,
    line: usize,
    /// The word or character at the place of the error.
    word: String,
    message: String,
}

fn compile_batch(process: &mut Process, message: &mut MessageWriter) -> io::Result<Compiled> {
    process.send(message)?;
    let mut reply =
        Some(process.receive()?).filter(|reply| reply.tag == report::COMPILED).ok_or_else(garbled)?;
    let errors = reply.list(|it| {
        Ok(CompileError { unit: it.number()?, line: it.number()?, word: it.text()?, message: it.text()? })
    })?;
    Ok(Compiled { errors, classes: reply.list(|it| Ok((it.number()?, (it.text()?, it.bytes()?))))? })
}
