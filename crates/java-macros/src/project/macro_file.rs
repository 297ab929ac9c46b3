//! One `.javam` file: its definitions join the grammar as it is parsed, and then its bodies are made ready.

use std::path::Path;

use macro_engine::{Document, Engine, Match};
use peg_core::Node;

use super::Failure;
use super::graph::Head;
use super::library::{Library, Purpose, Ready};
use super::roots::module_of;
use crate::jvm::{JavaBody, UnitId};
use crate::syntax::definitions::{Definition, template};

pub(super) struct MacroFile<'a> {
    library: &'a Library<'a>,
    name: &'a Path,
    head: &'a Head,
    pub(super) document: Document,
    definitions: Vec<Definition>,
}

impl<'a> MacroFile<'a> {
    pub(super) fn parse(
        library: &'a Library<'a>,
        engine: &mut Engine,
        name: &'a Path,
        head: &'a Head,
    ) -> Result<Self, Failure> {
        let (module, mut definitions) = (module_of(name), Vec::new());
        let mut define = |node: Node<'_>| {
            let definition = Definition::read(node, &head.source, &module)?;
            let stated = definition.stated.clone();
            definitions.push(definition);
            Ok(stated)
        };
        let document = engine.parse_defining(
            &library.language_for(head)?,
            "compilationUnit",
            &head.source,
            &mut define,
        )?;
        Ok(Self { library, name, head, document, definitions })
    }

    /// Gives each macro its expander, in order, since a body can use the macros before it.
    pub(super) fn prepare(self, engine: &mut Engine, purpose: Purpose) -> Result<Ready, Failure> {
        let (library, head) = (self.library, self.head);
        let mut ready = Ready {
            required: head.required().cloned().collect(),
            language: Some(self.document.language().clone()),
            runs_java: library.runs_java_for(head),
            units: Vec::new(),
            expanded: None,
        };
        let parts = self.document.root().children();
        let (Some((prelude, items)), Purpose::Expanding) = (parts.split_first(), purpose) else {
            return Ok(ready);
        };
        if head.required().any(|name| library.files.get(name).is_some_and(Option::is_none)) {
            return Err(Failure::Inherited);
        }
        let prelude = engine.expand(prelude)?;
        let (helpers, mut bodies): (Vec<UnitId>, Vec<UnitId>) =
            (library.units_required_by(head).collect(), Vec::new());
        for item in items.iter().filter(|item| !item.is_token()) {
            let unit = match item.unwrapped().filter(|inner| inner.rule() == Some("macroDefinition")) {
                Some(definition) => {
                    self.body(engine, &prelude, &definition)?.inspect(|&body| bodies.push(body))
                }
                None => Some(self.add_unit(&prelude, [engine.expand(item)?], None))
                    .inspect(|&class| ready.units.push(class)),
            };
            // The classes of the file see each other, and every body sees them.
            library.jvm.link(unit.as_slice(), &[&helpers[..], &ready.units].concat());
            if unit.is_some() && unit == ready.units.last().copied() {
                library.jvm.link(&[&bodies[..], &ready.units].concat(), unit.as_slice());
            }
        }
        ready.runs_java |= !bodies.is_empty();
        if library.project.dump {
            ready.expanded = Some(engine.expand(self.document.root())?.print(&head.source));
        }
        Ok(ready)
    }

    /// Gives the macro of `code` its expander, and gives the unit of its body if that is Java.
    fn body(&self, engine: &mut Engine, prelude: &Match, code: &Match) -> Result<Option<UnitId>, Failure> {
        let offset = code.place().map(|place| place.span().start);
        let definition = self.definitions.iter().rfind(|definition| Some(definition.offset) == offset);
        let (Some(Definition { stated, body: Some(body), .. }), Some(block)) =
            (definition, code.children().pop())
        else {
            return Ok(None);
        };
        let (name, captures) = (stated.name(), stated.capture_names());
        if let Some(template) =
            template(&block, &captures).map_err(|error| error.in_context(&format!("in macro `{name}`")))?
        {
            body.set(template);
            return Ok(None);
        }
        let file = self
            .name
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(|c: char| !c.is_alphanumeric(), "_");
        let class = format!("Macro${file}${name}");
        let parameters: String =
            captures.iter().map(|capture| format!(", parser.Match[] {capture}")).collect();
        let opening = format!(
            "final class {class} {{ static parser.Match expand(parser.Match input{parameters}) throws Throwable "
        );
        let code = [Match::verbatim(&opening), engine.expand(&block)?, Match::verbatim("}")];
        let unit = self.add_unit(prelude, code, Some(name));
        let class = self.head.package.iter().chain([&class]).cloned().collect::<Vec<_>>().join(".");
        body.set(JavaBody { jvm: self.library.jvm.clone(), unit, class, captures });
        Ok(Some(unit))
    }

    /// A compilation unit of the file's prelude and `code`, with everything on the line where it was written.
    fn add_unit(
        &self,
        prelude: &Match,
        code: impl IntoIterator<Item = Match>,
        body_of: Option<&str>,
    ) -> UnitId {
        let import = (!prelude.text().contains(".Match;")).then(|| Match::verbatim("import parser.Match; "));
        let unit = Match::new("compilationUnit", [prelude.clone()].into_iter().chain(import).chain(code));
        self.library.jvm.add(&self.head.source, unit.print(&self.head.source), body_of)
    }
}
