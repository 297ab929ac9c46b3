//! One `.javam` file: its definitions join the grammar as it is parsed, and then its bodies are made ready.

use std::path::Path;

use macro_engine::{Document, Engine, Expander, Match};
use peg_core::Node;

use super::Failure;
use super::graph::Head;
use super::library::{Library, Purpose, Ready};
use super::modules::Module;
use super::roots::module_of;
use crate::jvm::{JavaBody, UnitId};
use crate::syntax::definitions::{Body, Definition, template};

pub(super) struct MacroFile<'a> {
    library: &'a Library<'a>,
    name: &'a Path,
    head: &'a Head,
    pub(super) document: Document,
    definitions: Vec<Definition>,
}

/// One pattern of a macro, with its body.
struct Case<'a> {
    macro_name: &'a str,
    index: usize,
    block: Match,
    body: &'a Body,
    captures: &'a [String],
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
        let file = Self { library, name, head, document, definitions };
        let imports = library.add_imports(head);
        for case in file.document.root().children().iter().flat_map(|item| file.cases_of(item)).flatten() {
            let template = template(&case.block, case.captures, |name| {
                imports.may_have_variable(name, &library.catalogue)
            });
            let template =
                template.map_err(|error| error.in_context(&format!("in macro `{}`", case.macro_name)))?;
            template.into_iter().for_each(|template| case.body.set(template));
        }
        Ok(file)
    }

    /// `None` if `item` is no definition of a macro.
    fn cases_of(&self, item: &Match) -> Option<Vec<Case<'_>>> {
        let code = item.unwrapped().filter(|inner| inner.rule() == Some("macroDefinition"))?;
        let offset = code.place()?.span().start;
        let Definition { stated, bodies, .. } =
            self.definitions.iter().rfind(|definition| definition.offset == offset)?;
        let blocks = code.children().into_iter().filter(|part| part.rule() == Some("block"));
        let cases = blocks.zip(bodies).enumerate();
        Some(
            cases
                .map(|(index, (block, (body, captures)))| Case {
                    macro_name: stated.name(),
                    index,
                    block,
                    body,
                    captures,
                })
                .collect(),
        )
    }

    /// Makes the bodies that are Java ready, in order, since one can use the macros before it.
    pub(super) fn prepare(self, engine: &mut Engine, purpose: Purpose) -> Result<Ready, Failure> {
        let (library, head) = (self.library, self.head);
        let private =
            self.definitions.iter().filter(|it| it.is_private).map(|it| it.stated.name().to_owned());
        let passed_on = library.required_macros(head, |require| require.exports)?;
        let mut ready = Ready {
            required: head.required().cloned().collect(),
            module: Some(Module::new(self.document.language().clone(), passed_on, private.collect())),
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
            // The classes of the file see each other, and every body sees them.
            let Some(cases) = self.cases_of(item) else {
                let class = engine.expand(item)?;
                let unit = self.add_unit(engine, &prelude, [class], None)?;
                ready.units.push(unit);
                library.jvm.link(&[unit], &[&helpers[..], &ready.units].concat());
                library.jvm.link(&[&bodies[..], &ready.units].concat(), &[unit]);
                continue;
            };
            for case in cases.iter().filter(|case| case.body.template().is_none()) {
                let unit = self.java_body(engine, &prelude, case)?;
                library.jvm.link(&[unit], &[&helpers[..], &ready.units].concat());
                bodies.push(unit);
            }
        }
        ready.runs_java |= !bodies.is_empty();
        if library.project.dump {
            let expanded = engine.expand(self.document.root())?;
            ready.expanded = Some(engine.print(&expanded, &head.source)?);
        }
        Ok(ready)
    }

    /// Gives `case` its expander, and gives the unit of its body.
    fn java_body(&self, engine: &mut Engine, prelude: &Match, case: &Case<'_>) -> Result<UnitId, Failure> {
        let Case { macro_name: name, index, block, body, captures } = case;
        let file = self
            .name
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(|c: char| !c.is_alphanumeric(), "_");
        let class = format!("Macro${file}${name}${index}");
        let parameters: String =
            captures.iter().map(|capture| format!(", parser.Match[] {capture}")).collect();
        let opening = format!(
            "final class {class} {{ static parser.Match expand(parser.Match input{parameters}) throws Throwable "
        );
        let block = self.library.jvm.quotations.within(block, captures, || engine.expand(block))?;
        let unit = self.add_unit(
            engine,
            prelude,
            [Match::verbatim(&opening), block, Match::verbatim("}")],
            Some(name),
        )?;
        let class = self.head.package.iter().chain([&class]).cloned().collect::<Vec<_>>().join(".");
        body.set(JavaBody { jvm: self.library.jvm.clone(), unit, class, captures: captures.to_vec() });
        Ok(unit)
    }

    /// A compilation unit of the file's prelude and `code`, with everything on the line where it was written.
    fn add_unit(
        &self,
        engine: &mut Engine,
        prelude: &Match,
        code: impl IntoIterator<Item = Match>,
        body_of: Option<&str>,
    ) -> Result<UnitId, Failure> {
        let import = (!prelude.text().contains(".Match;")).then(|| Match::verbatim("import parser.Match; "));
        let unit = Match::new("compilationUnit", [prelude.clone()].into_iter().chain(import).chain(code));
        Ok(self.library.jvm.add(&self.head.source, engine.print(&unit, &self.head.source)?, body_of))
    }
}
