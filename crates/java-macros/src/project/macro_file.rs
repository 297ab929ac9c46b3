//! Makes one `.javam` file ready: its macros for other files, and its classes for its bodies.

use std::path::Path;

use macro_engine::{Engine, Match};

use super::Failure;
use super::bodies::Bodies;
use super::graph::Head;
use super::library::{Library, Purpose, Ready};
use super::modules::Module;

fn definition_in(item: &Match) -> Option<Match> {
    item.unwrapped().filter(|inner| inner.rule_name() == Some("macroDefinition"))
}

impl Library<'_> {
    pub(super) fn macro_file(
        &self,
        engine: &mut Engine,
        name: &Path,
        head: &Head,
        purpose: Purpose,
    ) -> Result<Ready, Failure> {
        if purpose == Purpose::Expanding && self.lacks_one_of(head) {
            return Err(Failure::Inherited);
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
        // The bodies that its macros produce in other files are compiled in its setting.
        bodies.setting(engine)?;
        let items = document.root().children();
        for item in items.iter().skip(1).filter(|item| !item.is_token() && definition_in(item).is_none()) {
            bodies.prepare(engine, item.place().map_or(0, |place| place.span().end))?;
            ready.units.push(bodies.add_class(engine, item)?);
        }
        bodies.prepare(engine, usize::MAX)?;
        ready.runs_java |= !bodies.units.is_empty();
        if self.project.dump {
            let shown = |item: &Match| {
                definition_in(item).map_or(item.clone(), |it| Match::new("macroDefinition", it.parts()))
            };
            let expanded = engine.expand(&Match::new("compilationUnit", items.iter().map(shown)))?;
            ready.expanded = Some(self.project.print(engine, &expanded, &head.source)?);
        }
        Ok(ready)
    }
}
