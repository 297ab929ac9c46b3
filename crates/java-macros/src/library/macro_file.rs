//! Makes one `.javam` file ready: its macros for other files, and its classes for its bodies.

use std::path::Path;

use macro_engine::{Body, Diagnostic, Document, Engine, Expanded, Match};

use super::bodies::{Bodies, as_class, as_unit};
use super::failure::FileFailure;
use super::modules::Module;
use super::printed::Printed;
use super::store::{Library, Purpose, Ready};
use crate::sources::head::Head;
use crate::syntax::rule;

fn definition_in(item: &Match) -> Option<Match> {
    item.unwrapped().filter(|inner| inner.rule_name() == Some(rule::MACRO_DEFINITION))
}

/// The classes that a macro file declares.
fn classes_of(document: &Document) -> impl Iterator<Item = Match> {
    let items = document.root().children().into_iter().skip(1);
    items.filter(|item| !item.is_token() && definition_in(item).is_none())
}

impl Library<'_> {
    /// Parses a macro file, and gives its bodies too.
    pub(crate) fn parse_with_bodies(
        &self,
        engine: &mut Engine,
        name: &Path,
        head: &Head,
        purpose: Purpose,
    ) -> Result<(Document, Vec<Body>), FileFailure> {
        let (mut bodies, document) = Bodies::parse(self, engine, name, head, purpose)?;
        if purpose == Purpose::Expanding {
            bodies.prepare(engine, usize::MAX)?;
        }
        Ok((document, bodies.written))
    }

    /// All the Java of the macro file `name` as one compilation unit, with a class for each of its `bodies`.
    pub(crate) fn as_one_unit(
        &self,
        engine: &mut Engine,
        name: &Path,
        document: &Document,
        bodies: &[Body],
    ) -> Result<Expanded, Diagnostic> {
        let start = |code: &Match| code.place().map_or(0, |place| place.span().start);
        let file = name
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(|c: char| !c.is_alphanumeric(), "_");
        let mut classes: Vec<_> = classes_of(document).map(|class| (start(&class), vec![class])).collect();
        for (index, body) in bodies.iter().enumerate() {
            classes.push((start(&body.code), as_class(body, &format!("Macro${file}${index}")).into()));
        }
        classes.sort_by_key(|(start, _)| *start);
        let unit = as_unit(&document.root().children()[0], classes.into_iter().flat_map(|(_, parts)| parts));
        self.jvm.quotations.within(bodies, || engine.expand(&unit))
    }

    pub(crate) fn macro_file(
        &self,
        engine: &mut Engine,
        name: &Path,
        head: &Head,
        purpose: Purpose,
    ) -> Result<Ready, FileFailure> {
        if purpose == Purpose::Expanding && self.lacks_one_of(head) {
            return Err(FileFailure::Inherited);
        }
        let (mut bodies, document) = Bodies::parse(self, engine, name, head, purpose)?;
        let passed_on = self.required_macros(head, |require| require.exports)?;
        let mut ready = Ready {
            head: None,
            module: Some(Module::new(document.language().clone(), passed_on)),
            runs_java: self.runs_java_for(head),
            units: Vec::new(),
            expanded: None,
        };
        if purpose != Purpose::Expanding {
            return Ok(ready);
        }
        // The bodies that its macros produce in other files are compiled in its context.
        bodies.context(engine)?;
        for item in classes_of(&document) {
            bodies.prepare(engine, item.place().map_or(0, |place| place.span().end))?;
            ready.units.push(bodies.add_class(engine, &item)?);
        }
        bodies.prepare(engine, usize::MAX)?;
        ready.runs_java |= !bodies.units.is_empty();
        if self.settings.dump {
            let shown = |item: &Match| {
                definition_in(item).map_or(item.clone(), |it| Match::new(rule::MACRO_DEFINITION, it.parts()))
            };
            let items = document.root().children();
            let expanded = engine.expand(&Match::new(rule::COMPILATION_UNIT, items.iter().map(shown)))?;
            ready.expanded = Some(Printed::new(&self.settings, engine, &expanded, &head.source)?);
        }
        Ok(ready)
    }
}
