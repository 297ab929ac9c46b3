//! Runs the build files of `examples/wiring` on the sources of the `unless` example, with Debian's tools, offline.

mod support;

use std::fs;
use std::path::Path;
use std::process::Command;

use support::{Folder, Ran, files_under};

const SAKHAR: &str = env!("CARGO_BIN_EXE_sakhar");

fn project(tool: &str) -> Folder {
    let (examples, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples"), Folder::new([]));
    for (from, to) in
        [(examples.join("wiring").join(tool), ""), (examples.join("unless/src"), "src/main/java/")]
    {
        for path in files_under(&from) {
            folder.write(
                &format!("{to}{}", path.strip_prefix(&from).unwrap().display()),
                fs::read(&path).unwrap(),
            );
        }
    }
    folder
}

#[track_caller]
fn run(folder: &Folder, tool: &str, arguments: &[&str]) -> String {
    Ran::of(Command::new(tool).args(arguments).env("SAKHAR", SAKHAR).current_dir(folder.path(""))).succeeds()
}

fn printed(folder: &Folder, classes: &str) -> String {
    Ran::of(folder.jdk("java").args(["-cp", classes, "app.Main"])).succeeds()
}

const EXPECTED: &str = include_str!("../../../examples/unless/expected.txt");

fn change_the_macro(folder: &Folder) {
    let name = "src/main/java/control/Unless.javam";
    folder.write(name, folder.read(name).replace("!#", "#"));
}

#[test]
fn make_and_ninja_follow_the_depfile() {
    for (tool, idle) in [("make", "up to date"), ("ninja", "no work to do")] {
        let folder = project(tool);
        folder.write("src/main/java/odd name #$/Gone.javam", "");
        run(&folder, tool, &[]);
        assert_eq!(printed(&folder, "classes"), EXPECTED);
        assert!(run(&folder, tool, &[]).contains(idle), "{tool}");
        fs::remove_file(folder.path("src/main/java/odd name #$/Gone.javam")).unwrap();
        change_the_macro(&folder);
        run(&folder, tool, &[]);
        assert_ne!(printed(&folder, "classes"), EXPECTED);
    }
}

#[test]
fn maven_expands_in_generate_sources() {
    let folder = project("maven");
    let mut arguments =
        vec!["--offline".into(), "--batch-mode".into(), format!("-Dsakhar={SAKHAR}"), "compile".into()];
    // A copy, since Maven writes to its repository.
    run(&folder, "cp", &["-RLs", "/usr/share/maven-repo", "repository"]);
    arguments.push("-Dmaven.repo.local=repository".into());
    for (plugin, group) in [
        ("exec", "codehaus/mojo/exec-maven-plugin"),
        ("compiler", "apache/maven/plugins/maven-compiler-plugin"),
        ("resources", "apache/maven/plugins/maven-resources-plugin"),
    ] {
        let versions = fs::read_dir(format!("/usr/share/maven-repo/org/{group}")).unwrap();
        let versions = versions.map(|it| it.unwrap().file_name().into_string().unwrap());
        let numbers = |version: &String| {
            version.split('.').map(|part| part.parse::<u32>().ok()).collect::<Option<Vec<_>>>()
        };
        let version = versions.max_by_key(numbers).unwrap();
        arguments.push(format!("-D{plugin}.version={version}"));
    }
    run(&folder, "mvn", &arguments.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(printed(&folder, "target/classes"), EXPECTED);
}

#[test]
fn gradle_takes_the_task_from_its_cache_until_an_input_changes() {
    let (folder, sakhar) = (project("gradle"), format!("-Psakhar={SAKHAR}"));
    let options = [
        "--offline",
        "--no-daemon",
        "--build-cache",
        "--console=plain",
        "--gradle-user-home=home",
        &sakhar,
        "classes",
    ];
    run(&folder, "gradle", &options);
    assert_eq!(printed(&folder, "build/classes/java/main"), EXPECTED);
    fs::remove_dir_all(folder.path("build")).unwrap();
    let log = run(&folder, "gradle", &options);
    assert!(log.contains("expandMacros FROM-CACHE"), "{log}");
    change_the_macro(&folder);
    run(&folder, "gradle", &options);
    assert_ne!(printed(&folder, "build/classes/java/main"), EXPECTED);
}
