//! Makes one `.javam` file ready: its macros for other files, and its classes for its bodies.

use std::path::Path;

use macro_engine::{Engine, Match};

use super::bodies::Bodies;
use super::failure::FileFailure;
use super::modules::Module;
use super::printed::Printed;
use super::store::{Library, Purpose, Ready};
use crate::sources::head::Head;
use crate::syntax::rule;

fn definition_in(item: &Match) -> Option<Match> {
    item.unwrapped().filter(|inner| inner.rule_name() == Some(rule::MACRO_DEFINITION))
}

impl Library<'_> {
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
        let items = document.root().children();
        for item in items.iter().skip(1).filter(|item| !item.is_token() && definition_in(item).is_none()) {
            bodies.prepare(engine, item.place().map_or(0, |place| place.span().end))?;
            ready.units.push(bodies.add_class(engine, item)?);
        }
        bodies.prepare(engine, usize::MAX)?;
        ready.runs_java |= !bodies.units.is_empty();
        if self.settings.dump {
            let shown = |item: &Match| {
                definition_in(item).map_or(item.clone(), |it| Match::new(rule::MACRO_DEFINITION, it.parts()))
            };
            let expanded = engine.expand(&Match::new(rule::COMPILATION_UNIT, items.iter().map(shown)))?;
            ready.expanded = Some(Printed::new(self.settings, engine, &expanded, &head.source)?);
        }
        Ok(ready)
    }
}
