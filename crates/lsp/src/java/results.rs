//! The results that need more than their places mapped: what is only about generated text is dropped, and what both
//! servers have to say is merged.

use serde_json::{Value, json};

use super::mirror::Mirrored;
use super::places::ToEditor;
use crate::answers::{COMPLETION, HOVER, PREPARE_RENAME, REFERENCES, TOKENS};
use crate::params::{position, range};
use crate::protocol::{offset_of, path_of, range_of, span_of};
use crate::shadow::Shadow;
use crate::tokens::{self, MODIFIERS, TYPES};
use crate::transport::{Code, Outcome, Request, items};

/// How the classes that hold bodies are named.
const BODY_CLASS: &str = "Macro$";

fn retain(list: &mut Value, keeps: impl FnMut(&mut Value) -> bool) {
    if let Some(items) = list.as_array_mut() {
        items.retain_mut(keeps);
    }
}

fn is_exact(shadow: &Shadow, value: &Value) -> bool {
    range(value).is_some_and(|range| shadow.exactly(span_of(&shadow.java, range)).is_some())
}

/// An argument that a macro has copied twice is found twice.
fn without_repeats(list: &mut Value) {
    let mut seen = std::collections::HashSet::new();
    retain(list, |item| seen.insert(item.to_string()));
}

impl ToEditor<'_> {
    /// What the editor gets for the Java server's `result` of `request`. `legend` is that server's for semantic tokens.
    pub(super) fn result(&mut self, request: &Request, mut result: Value, legend: &Value) -> Outcome {
        let (method, document) = (request.method.as_str(), self.asked_about.clone());
        let with_macros = document.as_ref().filter(|it| !it.shadow.is_plain());
        match (method, with_macros) {
            (TOKENS, _) if let Some(document) = &document => {
                return Ok(self.tokens(&result, document, legend));
            }
            (TOKENS, _) => return Ok(Value::Null),
            (COMPLETION, Some(document)) => return Ok(self.completions(result, document)),
            ("completionItem/resolve", Some(document)) if result.is_object() => {
                self.additional_edits(&mut result, document);
                // The editor has sent its own range, which the Java server may have taken for one of the shadow.
                result["textEdit"] = request.params["textEdit"].clone();
                result
                    .as_object_mut()
                    .into_iter()
                    .for_each(|fields| fields.retain(|_, value| !value.is_null()));
                return Ok(result);
            }
            ("codeAction/resolve", _) if result.is_object() => {
                result.get_mut("edit").map_or(Ok(()), |edit| self.map(edit, None))?;
                return Ok(result);
            }
            ("textDocument/codeAction", _) => {
                retain(&mut result, |action| self.map(action, document.as_ref()).is_ok());
                return Ok(result);
            }
            ("workspace/symbol", _) => retain(&mut result, |symbol| {
                let path = symbol["location"]["uri"].as_str().and_then(path_of);
                !path.is_some_and(|path| self.mirror.bodies.has(&path))
            }),
            (HOVER, Some(it)) if !is_exact(&it.shadow, &result["range"]) => {
                _ = result.as_object_mut().map(|it| it.remove("range"))
            }
            (PREPARE_RENAME, Some(it))
                if !result.is_null() && !is_exact(&it.shadow, result.get("range").unwrap_or(&result)) =>
            {
                return Err(Code::RequestFailed.saying("A macro generates this name."));
            }
            ("textDocument/documentHighlight" | "textDocument/codeLens", Some(it)) => {
                retain(&mut result, |item| is_exact(&it.shadow, &item["range"]))
            }
            ("textDocument/inlayHint", Some(Mirrored { shadow, .. })) => retain(&mut result, |hint| {
                position(&hint["position"])
                    .is_some_and(|at| shadow.is_amid_own_code(offset_of(&shadow.java, at)))
            }),
            ("textDocument/documentSymbol", Some(_)) => retain(&mut result, |symbol| {
                !["name", "containerName"]
                    .iter()
                    .any(|it| symbol[it].as_str().is_some_and(|name| name.starts_with(BODY_CLASS)))
            }),
            _ => {}
        }
        self.map(&mut result, document.as_ref())?;
        if [REFERENCES, "textDocument/documentHighlight", "textDocument/inlayHint"].contains(&method) {
            without_repeats(&mut result);
        }
        Ok(result)
    }

    /// An item still serves without the import that it would add.
    fn additional_edits(&mut self, item: &mut Value, document: &Mirrored) {
        if let Some(edits) = item.get_mut("additionalTextEdits")
            && self.text_edits(edits, document).is_err()
        {
            *edits = json!([]);
        }
    }

    fn completions(&mut self, mut result: Value, document: &Mirrored) -> Value {
        let shadow = &document.shadow;
        // What an item replaces must start in the user's text. It may reach past that, and is then cut short.
        let map_range = |value: &mut Value| {
            let span = span_of(&shadow.java, range(value)?);
            let place = (span.start..=span.end).rev().find_map(|end| shadow.exactly(span.start..end))?;
            *value = json!(range_of(&shadow.source, place));
            Some(())
        };
        let map_edit = |edit: &mut Value| match range(edit) {
            Some(_) => map_range(edit).is_some(),
            None => ["range", "insert", "replace"]
                .iter()
                .all(|name| edit.get_mut(name).is_none_or(|it| map_range(it).is_some())),
        };
        if result.pointer_mut("/itemDefaults/editRange").is_some_and(|it| !map_edit(it)) {
            return Value::Null;
        }
        let list = if result.is_object() { &mut result["items"] } else { &mut result };
        retain(list, |item| {
            self.additional_edits(item, document);
            !item["label"].as_str().is_some_and(|it| it.starts_with(BODY_CLASS))
                && item.get_mut("textEdit").is_none_or(map_edit)
        });
        result
    }

    /// The Java server's tokens that lie in the user's text, in this server's legend, and this server's own.
    fn tokens(&self, result: &Value, document: &Mirrored, legend: &Value) -> Value {
        let index_in = |own: &[&str], name: &Value| {
            let name = match name.as_str()? {
                "annotation" => "decorator",
                "annotationMember" | "recordComponent" => "property",
                "record" => "class",
                name => name,
            };
            own.iter().position(|it| *it == name).map(|index| index as u32)
        };
        let types = Vec::from_iter(items(&legend["tokenTypes"]).iter().map(|name| index_in(&TYPES, name)));
        let modifiers = Vec::from_iter(
            items(&legend["tokenModifiers"]).iter().take(32).map(|name| index_in(&MODIFIERS, name)),
        );
        let numbers = Vec::from_iter(items(&result["data"]).iter().map(|it| it.as_u64().unwrap_or(0) as u32));
        let (shadow, mut all, mut at) =
            (&document.shadow, tokens::Tokens::new(), lsp_types::Position::new(0, 0));
        for &[lines, columns, len, kind, bits] in numbers.as_chunks().0 {
            at = lsp_types::Position::new(
                at.line.saturating_add(lines),
                columns.saturating_add(if lines == 0 { at.character } else { 0 }),
            );
            let end = lsp_types::Position::new(at.line, at.character.saturating_add(len));
            let span = shadow.exactly(offset_of(&shadow.java, at)..offset_of(&shadow.java, end));
            if let Some((span, kind)) = span.zip(types.get(kind as usize).copied().flatten()) {
                let set = modifiers
                    .iter()
                    .enumerate()
                    .filter(|(bit, _)| bits >> bit & 1 == 1)
                    .filter_map(|(_, own)| *own);
                all.entry(span.start).or_insert((span.end, kind, set.fold(0, |bits, bit| bits | 1 << bit)));
            }
        }
        let file = self
            .workspace
            .files
            .get(&document.path)
            .filter(|file| file.shadow.source.text() == shadow.source.text());
        all.extend(file.filter(|it| it.is_current()).map(tokens::own_tokens).unwrap_or_default());
        json!(tokens::encoded(&shadow.source, all))
    }
}
