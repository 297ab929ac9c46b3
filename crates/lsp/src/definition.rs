//! Finds where the macro, the rule or the capture under the cursor is defined.

use java_macros::macro_engine::{Place, Source};

use crate::outline::{MacroOutline, capture, opens_quotation, word_at};
use crate::workspace::{OpenFile, Workspace};

/// With `only_names`, an argument does not count as a part of its call, nor a word as the macro of that name.
pub(crate) fn definition(
    workspace: &Workspace,
    file: &OpenFile,
    offset: usize,
    only_names: bool,
) -> Option<Place> {
    let (text, outline) = (file.source.text(), MacroOutline::of(file.source.text())?);
    let ((word, span), spot) = (word_at(text, offset), outline.spot(offset));
    let before = &text[..span.start];
    let named_macro = || {
        let own = outline
            .words(capture::DEFINED)
            .find(|(name, _)| *name == word)
            .map(|(_, span)| file.source.place(span));
        own.or_else(|| file.parsed.as_ref()?.macros().filter(|it| it.name() == word).last()?.place())
    };
    let capture =
        || Some(file.source.place(spot.as_ref()?.captures.iter().find(|(name, _)| *name == word)?.1.clone()));
    let call =
        || file.revision.as_ref()?.calls().filter(|(span, _)| span.contains(&offset)).last()?.1.place();
    if opens_quotation(before) || spot.as_ref().is_some_and(|spot| spot.wants_rule) {
        named_macro().or_else(|| rule(workspace, word))
    } else {
        capture().or_else(|| (!only_names).then(|| call().or_else(named_macro))?)
    }
}

/// Java's grammar is inside the program, so it is written out for the editor to open.
fn rule(workspace: &Workspace, name: &str) -> Option<Place> {
    let (rule, text) = (workspace.grammar.rule(name)?.to_string(), workspace.grammar.to_string());
    let start = format!("\n{text}").find(&format!("\n{rule}\n"))? + rule.find(&format!("{name} ::="))?;
    let path = workspace.show("java.peg".as_ref(), &text);
    Some(Source::new(path.display().to_string(), text).place(start..start + name.len()))
}
