//! How the server and the command find the sources and the class path.

use serde_json::{Value, json};

use crate::client::{Client, messages, uri_of};
use crate::protocol::{CALLER, UNLESS};
use crate::support::Folder;

fn assert_is_correct(client: &mut Client, name: &str) {
    client.open(name);
    assert_eq!(client.diagnostics(name), [] as [Value; 0], "{name}");
}

#[test]
fn relative_options_start_from_the_workspace() {
    let mut client = Client::start(
        [("m/app/Unless.javam", UNLESS), ("s/app/A.java", CALLER)],
        &["--source", "s", "--classpath", "m"],
    );
    assert_is_correct(&mut client, "s/app/A.java");
}

#[test]
fn tests_and_other_modules_find_the_macros_of_a_build() {
    for build_file in ["pom.xml", "build.gradle.kts"] {
        let callers = ["core/src/test/java/app/A.java", "web/app/src/main/java/app/A.java"];
        let [core, web] = ["core", "web/app"].map(|module| format!("{module}/{build_file}"));
        let others = [("core/src/main/java/app/Unless.javam", UNLESS), (&*core, ""), (&*web, "")];
        let mut client = Client::start(callers.map(|name| (name, CALLER)).into_iter().chain(others), &[]);
        callers.iter().for_each(|name| assert_is_correct(&mut client, name));
    }
}

#[test]
fn the_options_of_the_last_build_hold_in_the_editor() {
    for cache in ["build/tmp/sakhar/main", "target/sakhar/main/cache"] {
        let caller = CALLER.replace("require macro app.Unless;", "");
        let folder = Folder::new([("library/app/Unless.javam", UNLESS), ("code/app/A.java", &caller)]);
        folder.sakhar(&format!("expand --for-build-tool --cache-dir {cache} --source code --classpath library --require app.*")).succeeds();
        assert_is_correct(&mut Client::in_folder(folder, &[]), "code/app/A.java");
    }
}

#[test]
fn one_settings_file_serves_the_command_and_the_editor() {
    let settings =
        "source = ['code']\nclasspath = ['library']\nrelease = 11\nlombok = true\ncharset = 'ISO-8859-1'";
    let folder = Folder::new([
        ("sakhar.toml", settings),
        ("library/app/Unless.javam", UNLESS),
        ("code/app/A.java", CALLER),
    ]);
    folder.write("code/app/B.java", b"package app; @lombok.Getter class B { int caf\xe9; }");
    folder.sakhar("expand --depfile d").succeeds();
    assert!(
        std::fs::read(folder.path("generated/app/B.java")).unwrap().windows(7).any(|it| it == b"getCaf\xe9")
    );
    assert!(folder.read("d").contains("sakhar.toml"));
    folder.write("code/app/R.java", "package app; record R() {}");
    folder.sakhar("check code").fails(1, "records need release 16");
    folder.sakhar("check code --release 17").succeeds();

    let mut client = Client::in_folder(folder, &[]);
    assert_is_correct(&mut client, "code/app/A.java");
    client.open("code/app/R.java");
    assert_eq!(messages(&client.diagnostics("code/app/R.java")), ["records need release 16"]);
    client.folder.write("sakhar.toml", settings.replace("11", "17"));
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": client.uri("sakhar.toml"), "type": 2 }] }),
    );
    assert_eq!(client.diagnostics("code/app/R.java"), [] as [Value; 0]);
}

#[test]
fn a_mistake_in_the_settings_file_is_told_with_its_place() {
    for (settings, saying) in [
        ("\njava-server = 'rm'", "sakhar.toml:2:1: error: unknown field `java-server`"),
        ("source = 'src'", "sakhar.toml:1:10: error: invalid type"),
        ("release = 3", "sakhar.toml:1:11: error: "),
        ("source = [", "sakhar.toml:1:11: error: "),
    ] {
        let folder = Folder::new([
            ("sakhar.toml", settings),
            ("src/app/Unless.javam", UNLESS),
            ("src/app/A.java", CALLER),
        ]);
        folder.sakhar("expand --message-format short").fails(2, saying);
        let mut client = Client::in_folder(folder, &[]);
        assert_is_correct(&mut client, "src/app/A.java");
        assert!(matches!(client.warnings()[..], [only] if only.contains(saying)), "{:?}", client.warnings());
    }
}

#[test]
fn each_workspace_folder_has_its_own_settings() {
    let (caller, settings) = (CALLER.replace("require macro app.Unless;", ""), "require = ['app.*']");
    let folder = Folder::new([]);
    for root in ["one", "two", "late"] {
        folder.write(&format!("{root}/src/app/A.java"), &caller);
        folder.write(&format!("{root}/src/app/Unless.javam"), UNLESS);
        folder.write(&format!("{root}/sakhar.toml"), if root == "one" { "" } else { settings });
    }
    let listed = |names: &[&str]| {
        Value::from_iter(names.iter().map(|name| json!({ "uri": uri_of(&folder.path(name)), "name": name })))
    };
    let (first, late, command, root) =
        (listed(&["one", "two"]), listed(&["late"]), folder.command("lsp"), folder.path(""));
    let mut client = Client::with(folder, command, &root, json!({ "workspaceFolders": first }));
    client
        .notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": late, "removed": [] } }));
    assert_is_correct(&mut client, "two/src/app/A.java");
    assert_is_correct(&mut client, "late/src/app/A.java");
    client.open("one/src/app/A.java");
    assert_eq!(client.diagnostics("one/src/app/A.java").len(), 1);
}

#[test]
fn a_package_that_would_start_at_the_root_of_the_file_system_has_no_source_folder() {
    let folder =
        Folder::new([("A.java", &*format!("package {}p; require macro M; class A {{ }}", "p.".repeat(30)))]);
    folder.sakhar("check A.java").fails(1, "no source folder has `M.javam`");
}
