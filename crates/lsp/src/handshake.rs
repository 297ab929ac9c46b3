//! What the editor and the server tell each other at the start.

use std::path::PathBuf;

use java_macros::SettingsFile;
use serde_json::{Value, json};

use crate::protocol::path_of;
use crate::tokens;
use crate::transport::items;
use crate::watching::EXTENSIONS;

/// The paths of a list of workspace folders.
pub(crate) fn folders(list: &Value) -> Vec<PathBuf> {
    items(list).iter().filter_map(|folder| path_of(folder["uri"].as_str()?)).collect()
}

/// The workspace folders that the parameters of `initialize` name, in any of the protocol's three ways.
pub(crate) fn roots(params: &Value) -> Vec<PathBuf> {
    let root = params["rootUri"]
        .as_str()
        .and_then(path_of)
        .or_else(|| params["rootPath"].as_str().map(PathBuf::from));
    let mut roots = Vec::from_iter(root.filter(|root| root.is_absolute()));
    for folder in folders(&params["workspaceFolders"]) {
        roots.extend(Some(folder).filter(|folder| !roots.contains(folder)));
    }
    roots
}

/// The result of `initialize`.
///
/// A Java server takes seconds to start, and the editor must not wait for that. So the result names the features that
/// such a server usually has. `java` is what that server has said of itself so far, if there is one.
pub(crate) fn greeting(java: Option<&Value>) -> Value {
    let mut capabilities = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "completionProvider": { "triggerCharacters": ["#", "`", ":"] },
        "semanticTokensProvider": { "legend": { "tokenTypes": tokens::TYPES, "tokenModifiers": tokens::MODIFIERS }, "full": true },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    });
    if let Some(java) = java {
        capabilities["completionProvider"] =
            json!({ "triggerCharacters": ["#", "`", ":", ".", "@"], "resolveProvider": true });
        capabilities["signatureHelpProvider"] = json!({ "triggerCharacters": ["(", ","] });
        capabilities["codeActionProvider"] = json!({ "resolveProvider": true });
        let usual = [
            "typeDefinition",
            "implementation",
            "declaration",
            "documentHighlight",
            "documentSymbol",
            "workspaceSymbol",
            "documentFormatting",
            "documentRangeFormatting",
            "foldingRange",
            "selectionRange",
            "callHierarchy",
            "typeHierarchy",
            "inlayHint",
        ];
        usual.iter().for_each(|feature| capabilities[format!("{feature}Provider")] = true.into());
        // Diagnostics are merged as they are published, so the editor is not to ask for them.
        for (name, value) in
            java.as_object().into_iter().flatten().filter(|(name, _)| *name != "diagnosticProvider")
        {
            if capabilities[name].is_null() {
                capabilities[name] = value.clone();
            }
        }
    }
    json!({ "capabilities": capabilities, "serverInfo": { "name": "sakhar", "version": env!("CARGO_PKG_VERSION") } })
}

/// The parameters that ask the editor to report changes on the disk, if it can.
pub(crate) fn watch_registration(params: &Value) -> Option<Value> {
    (params["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true)
        .then_some(())?;
    let patterns =
        EXTENSIONS.map(|it| format!("**/*.{it}")).into_iter().chain([format!("**/{}", SettingsFile::NAME)]);
    let watchers: Value = patterns.map(|pattern| json!({ "globPattern": pattern })).collect();
    let method = "workspace/didChangeWatchedFiles";
    Some(
        json!({ "registrations": [{ "id": "sakhar", "method": method, "registerOptions": { "watchers": watchers } }] }),
    )
}
