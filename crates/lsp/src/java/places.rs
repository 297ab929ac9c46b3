//! Maps the URIs, positions and edits in a message, in either direction.
//!
//! It goes by the shapes of the protocol's values and not by the method, so it also serves the methods that it has never
//! heard of. A position belongs to the document of the nearest URI around it.

use std::ops::Range;

use serde_json::{Map, Value, json};

use super::edits::{self, Edit, Purpose};
use super::mirror::{Mirror, Mirrored};
use crate::params::{position, range};
use crate::protocol::{offset_of, path_of, position_of, range_of, real_path, span_of};
use crate::shadow::union;
use crate::transport::{Code, items};
use crate::workspace::Workspace;

const URI_FIELDS: [&str; 4] = ["uri", "targetUri", "oldUri", "newUri"];

/// The URI that the positions in `fields` belong to, if they name one.
fn uri_in(fields: &Map<String, Value>) -> Option<&str> {
    let own = ["uri", "targetUri"].iter().find_map(|name| fields.get(*name)?.as_str());
    own.or_else(|| ["textDocument", "from"].iter().find_map(|name| fields.get(*name)?["uri"].as_str()))
}

/// The Java server's document for the editor's `uri`.
pub(super) fn mirrored<'m>(mirror: &'m Mirror, uri: &str) -> Option<&'m Mirrored> {
    mirror.documents.get(&real_path(&path_of(uri)?))
}

/// Maps the parameters of a request of the editor's.
pub(super) fn to_java(mirror: &Mirror, value: &mut Value, document: Option<&Mirrored>) {
    if let Some(shadow) = document.map(|it| &it.shadow).filter(|it| !it.is_plain()) {
        if let Some(range) = range(value) {
            return *value =
                json!(range_of(&shadow.java, shadow.span_to_java(span_of(&shadow.source, range))));
        } else if let Some(offset) = position(value).map(|it| offset_of(&shadow.source, it)) {
            let offset = shadow.to_java(offset).unwrap_or_else(|| shadow.span_to_java(offset..offset).start);
            return *value = json!(position_of(&shadow.java, offset));
        }
    }
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| to_java(mirror, item, document)),
        Value::Object(fields) => {
            let document = uri_in(fields).map_or(document, |uri| mirrored(mirror, uri));
            for (name, value) in fields.iter_mut().filter(|(name, _)| *name != "data") {
                match document.filter(|_| name == "uri") {
                    Some(document) => *value = document.uri.clone().into(),
                    None => to_java(mirror, value, document),
                }
            }
        }
        _ => {}
    }
}

/// Maps what the Java server has sent.
pub(super) struct ToEditor<'a> {
    pub(super) workspace: &'a mut Workspace,
    pub(super) mirror: &'a Mirror,
    /// The document of the request, as it was then.
    pub(super) asked_about: Option<Mirrored>,
    /// The mirror's clock when the request was sent.
    pub(super) asked_at: u32,
    pub(super) purpose: Purpose,
}

impl ToEditor<'_> {
    fn document(&self, uri: &str) -> Option<Mirrored> {
        let now = self.mirror.at(uri)?;
        Some(self.asked_about.as_ref().filter(|then| then.path == now.path).unwrap_or(now).clone())
    }

    fn uri(&self, uri: &str) -> String {
        let Some(path) = path_of(uri) else { return uri.into() };
        let path = self.mirror.bodies.original_of(&path).unwrap_or(&path);
        // A URI that needs no change keeps its spelling.
        Some(self.workspace.uri_of(path))
            .filter(|new| self.workspace.buffers.contains_key(new) || path_of(new) != path_of(uri))
            .unwrap_or(uri.into())
    }

    /// The error is that of an edit that is refused.
    pub(super) fn map(&mut self, value: &mut Value, document: Option<&Mirrored>) -> Result<(), Value> {
        if let Some(shadow) = document.map(|it| &it.shadow).filter(|it| !it.is_plain()) {
            let to_source = |span: Range<usize>| range_of(&shadow.source, shadow.to_source(span));
            if let Some(range) = range(value) {
                *value = json!(to_source(span_of(&shadow.java, range)));
                return Ok(());
            } else if let Some(offset) = position(value).map(|it| offset_of(&shadow.java, it)) {
                *value = json!(to_source(offset..offset).start);
                return Ok(());
            }
        }
        match value {
            Value::Array(edits) if edits.first().is_some_and(|it| it["newText"].is_string()) => {
                document.map_or(Ok(()), |document| self.text_edits(value, document))
            }
            Value::Array(items) => items.iter_mut().try_for_each(|item| self.map(item, document)),
            Value::Object(fields)
                if fields.contains_key("documentChanges")
                    || fields.get("changes").is_some_and(Value::is_object) =>
            {
                self.workspace_edit(fields)
            }
            Value::Object(fields) => {
                let named = uri_in(fields).map(|uri| self.document(uri));
                let inner = named.as_ref().map_or(document, Option::as_ref);
                for (name, value) in fields.iter_mut().filter(|(name, _)| *name != "data") {
                    match value.as_str().filter(|_| URI_FIELDS.contains(&name.as_str())) {
                        Some(uri) => *value = self.uri(uri).into(),
                        None => {
                            self.map(value, if name == "originSelectionRange" { document } else { inner })?
                        }
                    }
                }
                inner.into_iter().for_each(|document| nest(fields, document));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The document at `uri`, if an edit of it may go ahead. `None` is a file that the Java server has read from the disk.
    fn editable(&mut self, uri: &str) -> Result<Option<Mirrored>, Value> {
        let Some(document) = self.mirror.at(uri) else {
            return match path_of(uri).is_some_and(|path| self.mirror.bodies.has(&path)) {
                true => Err(refusal("a macro's body cannot change the macro API or a helper class")),
                false => Ok(None),
            };
        };
        let now = match self.workspace.files.get(&document.path) {
            Some(file) => Some(file.source.clone()),
            None => self.workspace.read(&document.home),
        };
        if document.changed_at > self.asked_at
            || now.is_none_or(|it| it.text() != document.shadow.source.text())
        {
            return Err(Code::ContentModified
                .saying(format!("{} has changed in the meantime.", document.home.display())));
        }
        Ok(Some(document.clone()))
    }

    fn workspace_edit(&mut self, fields: &mut Map<String, Value>) -> Result<(), Value> {
        if let Some(Value::Object(changes)) = fields.get_mut("changes") {
            for (uri, mut edits) in std::mem::take(changes) {
                self.editable(&uri)?.map_or(Ok(()), |document| self.text_edits(&mut edits, &document))?;
                changes.insert(self.uri(&uri), edits);
            }
        }
        let changes = fields.get_mut("documentChanges").and_then(Value::as_array_mut);
        let mut edited = Vec::new();
        for change in changes.into_iter().flatten() {
            let Some(uri) = change["textDocument"]["uri"].as_str().map(String::from) else {
                let mut uris = URI_FIELDS.iter().filter_map(|name| path_of(change[name].as_str()?));
                if uris.any(|path| self.mirror.bodies.has(&path)) {
                    return Err(refusal(
                        "it would create, move or delete a file for the classes of a macro file",
                    ));
                }
                self.map(change, None)?;
                continue;
            };
            let own = self.uri(&uri);
            if let Some(document) = self.editable(&uri)? {
                // A second list of edits counts in the text that the first has left.
                if !document.shadow.is_plain() && edited.contains(&document.path) {
                    return Err(refusal("it changes a file with macros in several steps"));
                }
                self.text_edits(&mut change["edits"], &document)?;
                edited.push(document.path);
            }
            change["textDocument"] =
                json!({ "uri": own, "version": self.workspace.buffers.get(&own).and_then(|it| it.version) });
        }
        Ok(())
    }

    /// Maps a list of edits of `document`.
    pub(super) fn text_edits(&mut self, list: &mut Value, document: &Mirrored) -> Result<(), Value> {
        let shadow = &document.shadow;
        if shadow.is_plain() || items(list).is_empty() {
            return Ok(());
        }
        let edit = |it: &Value| {
            Some((span_of(&shadow.java, range(&it["range"])?), it["newText"].as_str()?.to_owned()))
        };
        let edits: Option<Vec<Edit>> = items(list).iter().map(edit).collect();
        let edits = edits.ok_or_else(|| refusal("the Java server's edit is no plain text"))?;
        let expand = |source: &_| self.workspace.shadow_of(&document.home, source, None).0;
        let name = document.home.file_name().unwrap_or_default().display();
        let edits = edits::to_source(shadow, edits, self.purpose, expand)
            .map_err(|why| refusal(&format!("in {name}, {why}")))?;
        *list = edits
            .into_iter()
            .map(|(span, text)| json!({ "range": range_of(&shadow.source, span), "newText": text }))
            .collect();
        Ok(())
    }
}

pub(super) fn refusal(why: &str) -> Value {
    Code::RequestFailed.saying(format!("sakhar refuses this change: {why}."))
}

/// The range of a symbol must hold that of its name, also when a macro has moved the two apart.
fn nest(fields: &mut Map<String, Value>, document: &Mirrored) {
    for [outer, inner] in [["range", "selectionRange"], ["targetRange", "targetSelectionRange"]] {
        let span = |name: &str| Some(span_of(&document.shadow.source, range(fields.get(name)?)?));
        if let Some((whole, name)) = span(outer).zip(span(inner)).filter(|_| !document.shadow.is_plain()) {
            fields.insert(outer.into(), json!(range_of(&document.shadow.source, union(whole, name))));
        }
    }
}
