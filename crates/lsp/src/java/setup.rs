//! What the Java server is told of the editor and of the project.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::protocol::{real_path, uri_of};
use crate::transport::field;
use crate::workspace::SourceSets;

fn folder(path: &Path) -> Value {
    json!({ "uri": uri_of(&real_path(path)), "name": path.file_name().unwrap_or_default().to_string_lossy() })
}

/// The entries of the class path of every set that exist.
pub(super) fn classpath(sets: &SourceSets) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> = sets.all.iter().flat_map(|(_, reviser)| reviser.classpath()).collect();
    entries.retain(|entry| entry.exists());
    entries.iter_mut().for_each(|entry| *entry = real_path(entry));
    entries.sort();
    entries.dedup();
    entries
}

/// Adds the settings of jdtls that the editor has not set. Another server ignores them.
pub(super) fn add_settings(settings: &mut Value, sets: &SourceSets) {
    let unbuilt = sets.all.iter().filter(|(set, _)| !set.has_build_file()).flat_map(|(set, _)| &set.folders);
    let below_root = |folder: &PathBuf| {
        sets.roots.iter().find_map(|root| folder.strip_prefix(real_path(root)).ok().map(Path::to_owned))
    };
    let sources: Vec<String> = unbuilt.filter_map(below_root).map(|it| it.display().to_string()).collect();
    let jars =
        classpath(sets).into_iter().filter(|entry| entry.is_file()).map(|jar| jar.display().to_string());
    let defaults = [
        // Its builder reads the disk. It would report every call, and write classes that were compiled with errors.
        ("java.autobuild.enabled", json!(false)),
        // Every file with macros is open there.
        ("java.edit.validateAllOpenBuffersOnChanges", json!(false)),
        ("java.signatureHelp.enabled", json!(true)),
        ("java.project.referencedLibraries", ["lib/**/*.jar".to_owned()].into_iter().chain(jars).collect()),
        ("java.project.sourcePaths", json!(sources)),
    ];
    for (name, value) in defaults.into_iter().filter(|(_, value)| *value != json!([])) {
        if settings[name].is_null() {
            let slot = name.split('.').fold(&mut *settings, field);
            *slot = if slot.is_null() { value } else { slot.take() };
        }
    }
}

/// The parameters of `initialize` for the Java server, from those of the editor.
pub(super) fn initialize(mut params: Value, sets: &SourceSets, bodies: &Path) -> Value {
    let has_sources =
        |folder: &PathBuf| sets.all.iter().flat_map(|(set, _)| &set.folders).any(|it| it.starts_with(folder));
    let here = std::env::current_dir().ok().filter(|folder| sets.roots.is_empty() && has_sources(folder));
    let roots: Vec<&Path> = sets.roots.iter().chain(&here).map(PathBuf::as_path).collect();
    let folders: Vec<Value> = roots.iter().copied().chain([bodies]).map(folder).collect();
    *field(&mut params, "processId") = std::process::id().into();
    params["rootUri"] = folders[0]["uri"].clone();
    params["rootPath"] = real_path(roots.first().unwrap_or(&bodies)).to_string_lossy().into();
    let options = field(&mut params, "initializationOptions");
    // jdtls reads the folders only from here.
    *field(options, "workspaceFolders") = folders.iter().map(|it| it["uri"].clone()).collect();
    add_settings(field(options, "settings"), sets);
    params["workspaceFolders"] = folders.into();

    let capabilities = field(&mut params, "capabilities");
    *field(field(capabilities, "general"), "positionEncodings") = json!(["utf-16"]);
    if let Some(all) = capabilities.as_object_mut() {
        all.remove("offsetEncoding");
    }
    // The editor has been told of these features already, and would ask twice.
    if let Some(features) = capabilities["textDocument"].as_object_mut() {
        features.remove("diagnostic");
        features
            .values_mut()
            .filter_map(Value::as_object_mut)
            .for_each(|it| _ = it.remove("dynamicRegistration"));
    } else {
        capabilities["textDocument"] = json!({});
    }
    *field(field(field(capabilities, "workspace"), "symbol"), "dynamicRegistration") = false.into();
    params
}

/// The parameters of `workspace/didChangeWorkspaceFolders`.
pub(super) fn folder_change(added: &[PathBuf], removed: &[PathBuf]) -> Value {
    let list = |paths: &[PathBuf]| Value::from_iter(paths.iter().map(|path| folder(path)));
    json!({ "event": { "added": list(added), "removed": list(removed) } })
}
