//! Makes macro files and their helper classes ready, each after the files that it requires.
//!
//! A file that fails is entered as failed. The files that require it then fail without a message of their own, so
//! that one mistake is reported once.

use std::path::Path;

use macro_engine::Engine;

use super::failure::FileFailure;
use super::modules::Module;
use super::printed::Printed;
use super::store::{Library, Purpose, Ready};
use crate::files::is_macro_file;
use crate::jvm::JavaUnitId;
use crate::sources::graph::{Group, cycle_in, in_build_order};
use crate::sources::head::Head;
use crate::sources::name::{SourceName, module_of};

impl Library<'_> {
    /// Makes `starts` ready, and all that they require.
    pub(crate) fn load(&mut self, engine: &mut Engine, starts: Vec<SourceName>, purpose: Purpose) {
        let mut errors = Vec::new();
        let groups = in_build_order(starts, |name| {
            (!self.files.contains_key(name) && (purpose == Purpose::Expanding || is_macro_file(name)))
                .then_some(())?;
            let head = self
                .roots
                .read(name, &self.settings)?
                .and_then(|source| Head::read(engine, &self.base, &self.roots, name, source));
            head.map_err(|error| errors.push(error)).ok()
        });
        self.errors.extend(errors);
        for group in groups {
            if group.iter().any(|(name, _)| self.files.contains_key(name)) {
                continue;
            }
            let cycle = cycle_in(&group);
            let ready =
                cycle.map_or_else(|| self.prepare(engine, &group, purpose), |error| Err(vec![error.into()]));
            match ready {
                Ok(ready) => {
                    let files = group.into_iter().zip(ready);
                    self.files
                        .extend(files.map(|((name, head), ready)| (name, Some(Ready { head, ..ready }))))
                }
                Err(failures) => {
                    self.errors.extend(failures.into_iter().filter_map(FileFailure::own));
                    self.files.extend(group.into_iter().map(|(name, _)| (name, None)));
                }
            }
        }
        self.errors.extend(engine.take_diagnostics());
    }

    fn prepare(
        &self,
        engine: &mut Engine,
        group: &Group,
        purpose: Purpose,
    ) -> Result<Vec<Ready>, Vec<FileFailure>> {
        let (mut ready, mut failures) = (Vec::new(), Vec::new());
        for (name, head) in group {
            let file = match head {
                Some(head) if is_macro_file(name) => self.macro_file(engine, name, head, purpose),
                Some(head) => self.helper(engine, name, head),
                None => self.rust_module(name),
            };
            _ = file.map(|file| ready.push(file)).map_err(|failure| failures.push(failure));
        }
        if !failures.is_empty() {
            return Err(failures);
        }
        let own: Vec<JavaUnitId> = ready.iter().flat_map(|file| &file.units).copied().collect();
        let outside = group.iter().flat_map(|(_, head)| head).flat_map(|head| self.units_required_by(head));
        self.jvm.link(&own, &outside.chain(own.iter().copied()).collect::<Vec<_>>());
        Ok(ready)
    }

    fn helper(&self, engine: &mut Engine, name: &Path, head: &Head) -> Result<Ready, FileFailure> {
        if self.lacks_one_of(head) {
            return Err(FileFailure::Inherited);
        }
        self.add_imports(head);
        let text = if head.special {
            self.expand(engine, name, head, Purpose::Expanding)?
        } else {
            Printed { text: head.source.text().to_owned(), mappings: Vec::new(), files: Vec::new() }
        };
        let units = vec![self.jvm.add(&head.source, text.text.clone(), None)];
        Ok(Ready { head: None, module: None, runs_java: false, units, expanded: Some(text) })
    }

    fn rust_module(&self, name: &Path) -> Result<Ready, FileFailure> {
        let tables = [&self.settings.rust_macros, &self.settings.libraries.rust_macros];
        let macros = tables
            .into_iter()
            .find_map(|it| it.get(&module_of(name)))
            .filter(|_| self.roots.path(name).is_none());
        let language = self.base.define_together(macros.ok_or(FileFailure::Inherited)?)?;
        Ok(Ready {
            head: None,
            module: Some(Module::new(language, Vec::new())),
            runs_java: false,
            units: Vec::new(),
            expanded: None,
        })
    }
}
