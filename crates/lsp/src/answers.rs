//! The requests that the server answers by itself, and the choice between its answer and the Java server's.

use std::collections::BTreeMap;

use java_macros::macro_engine::Place;
use lsp_types::TextEdit;
use serde_json::{Value, json};

use crate::grammars::Grammars;
use crate::params::MessageParams;
use crate::protocol::{offset_of, range_of};
use crate::transport::{Code, Outcome, Request};
use crate::workspace::{OpenFile, Workspace};
use crate::{completion, definition, hover, tokens};

pub(crate) const HOVER: &str = "textDocument/hover";
pub(crate) const DEFINITION: &str = "textDocument/definition";
pub(crate) const COMPLETION: &str = "textDocument/completion";
pub(crate) const REFERENCES: &str = "textDocument/references";
pub(crate) const PREPARE_RENAME: &str = "textDocument/prepareRename";
pub(crate) const RENAME: &str = "textDocument/rename";
pub(crate) const TOKENS: &str = "textDocument/semanticTokens/full";
/// The plain Java of a document, for an editor to show beside it.
const EXPANSION: &str = "sakhar/expansion";

const AT_A_POSITION: [&str; 6] = [HOVER, DEFINITION, COMPLETION, REFERENCES, PREPARE_RENAME, RENAME];

/// The open file that `request` is about, and the byte of its position.
pub(crate) fn cursor<'w>(workspace: &'w Workspace, request: &Request) -> Option<(&'w OpenFile, usize)> {
    let params = MessageParams(&request.params);
    let file = workspace.file_at(params.uri()?)?;
    Some((file, offset_of(&file.source, params.position()?)))
}

/// The error for a request of the server's own that lacks what it needs.
pub(crate) fn fault_in(request: &Request) -> Option<Value> {
    let (params, method) = (MessageParams(&request.params), request.method.as_str());
    let lacking = match method {
        _ if params.uri().is_none()
            && (AT_A_POSITION.contains(&method) || [TOKENS, EXPANSION].contains(&method)) =>
        {
            "textDocument.uri"
        }
        _ if params.position().is_none() && AT_A_POSITION.contains(&method) => "position",
        RENAME if !request.params["newName"].is_string() => "newName",
        _ => return None,
    };
    Some(Code::InvalidParams.saying(format!("{method} needs a valid `{lacking}`")))
}

/// The answer to a request that is not for the Java server: one about a grammar, or about the syntax of a macro.
pub(crate) fn before_java(workspace: &Workspace, request: &Request) -> Option<Outcome> {
    let file = workspace.file_at(MessageParams(&request.params).uri()?);
    if request.method == EXPANSION || file.is_some_and(|file| file.is_grammar() || file.home.is_relative()) {
        return Some(without_java(workspace, request).unwrap_or(Ok(Value::Null)));
    }
    let (file, offset) = cursor(workspace, request).filter(|(file, _)| file.revision.is_some())?;
    let is_ours = file.shadow.to_java(offset).is_none();
    match request.method.as_str() {
        HOVER | DEFINITION if is_ours || file.shadow.is_macro_syntax(offset) => {
            without_java(workspace, request)
        }
        PREPARE_RENAME | RENAME if is_ours || file.shadow.is_macro_syntax(offset) => {
            Some(Err(Code::RequestFailed.saying("This is a macro's own syntax, and no name of Java's.")))
        }
        _ if is_ours => Some(without_java(workspace, request).unwrap_or(Ok(Value::Null))),
        // An outline of the whole file is not worth making unless the file has definitions.
        _ if !file.source.text().contains('`') && !file.source.text().contains("]'") => None,
        DEFINITION => definition::definition(workspace, file, offset, true)
            .map(|it| Ok(json!(workspace.location_of(&it)))),
        COMPLETION => completion::completions(workspace, file, offset, true)
            .filter(|it| !it.is_empty())
            .map(|it| Ok(json!(it))),
        _ => None,
    }
}

/// The server's own answer, or `None` if it has no such method. It is `null` for a file that is not open.
pub(crate) fn without_java(workspace: &Workspace, request: &Request) -> Option<Outcome> {
    let (method, file) = (
        request.method.as_str(),
        MessageParams(&request.params).uri().and_then(|uri| workspace.file_at(uri)),
    );
    let cursor = cursor(workspace, request);
    if let Some((file, offset)) =
        cursor.filter(|(file, _)| file.is_grammar() && AT_A_POSITION.contains(&method))
    {
        return Some(in_grammar(workspace, request, file, offset));
    }
    let file = file.filter(|file| !file.is_grammar());
    if file.is_some_and(|file| !file.is_current()) && [HOVER, DEFINITION, TOKENS].contains(&method) {
        return Some(Err(Code::ContentModified.saying("The file has changed in the meantime.")));
    }
    Some(Ok(match method {
        HOVER => json!(cursor.and_then(|(file, offset)| hover::hover(file, offset))),
        DEFINITION => {
            let place =
                cursor.and_then(|(file, offset)| definition::definition(workspace, file, offset, false));
            json!(place.map(|place| workspace.location_of(&place)))
        }
        COMPLETION => {
            json!(cursor.and_then(|(file, offset)| completion::completions(workspace, file, offset, false)))
        }
        TOKENS => json!(file.map(|file| tokens::encoded(&file.source, tokens::own_tokens(file)))),
        EXPANSION => json!(
            file.filter(|it| it.shadow.is_presentable()).map(|it| json!({ "text": it.shadow.java.text() }))
        ),
        PREPARE_RENAME | RENAME if file.is_some() => {
            return Some(Err(
                Code::RequestFailed.saying("Renaming in Java needs a Java server that is running.")
            ));
        }
        REFERENCES | PREPARE_RENAME | RENAME => Value::Null,
        _ => return None,
    }))
}

fn in_grammar(workspace: &Workspace, request: &Request, file: &OpenFile, offset: usize) -> Outcome {
    let mut grammars = Grammars::of(workspace);
    let Some((name, definitions)) = grammars.definitions(file.source.name().as_ref(), offset) else {
        return Ok(Value::Null);
    };
    let locations =
        |places: &[Place]| places.iter().map(|place| json!(workspace.location_of(place))).collect();
    Ok(match request.method.as_str() {
        DEFINITION => locations(&definitions),
        REFERENCES => {
            let mut found = grammars.references(&definitions);
            found.retain(|place| {
                request.params["context"]["includeDeclaration"] != false || !definitions.contains(place)
            });
            locations(&found)
        }
        PREPARE_RENAME => json!(range_of(name.source(), name.span())),
        RENAME => {
            let edits = grammars.rename(&definitions, request.params["newName"].as_str().unwrap_or_default());
            let mut changes = BTreeMap::<String, Vec<TextEdit>>::new();
            for (place, text) in
                edits.map_err(|why| Code::RequestFailed.saying(format!("Cannot rename: {why}.")))?
            {
                let location = workspace.location_of(&place);
                changes
                    .entry(location.uri.to_string())
                    .or_default()
                    .push(TextEdit::new(location.range, text));
            }
            json!({ "changes": changes })
        }
        _ => Value::Null,
    })
}
