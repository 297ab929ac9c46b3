//! Runs the files of `examples/wiring` for Make and Ninja on the sources of the `unless` example.

mod support;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, SystemTime};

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

/// Whether Make and Ninja would build.
fn would_build(folder: &Folder) -> [bool; 2] {
    [!run(folder, "make", &["-n"]).contains("up to date"), !run(folder, "ninja", &["-n"]).contains("no work")]
}

/// Each path is one that a build reads. Neither tool may rebuild before it changes, and both must after.
fn both_tools_see(folder: &Folder, options: &[&str], paths: &[&str]) -> Result<(), String> {
    folder.write("Makefile", "generated/.sakhar-manifest:\n\techo build\n-include e.d\n");
    folder.write(
        "build.ninja",
        "rule r\n  command = cp e.d n.d\n  deps = gcc\n  depfile = n.d\nbuild generated/.sakhar-manifest: r\n",
    );
    let ran = Ran::of(folder.command("expand --depfile e.d").args(options));
    if ran.code != Some(0) {
        return Err(ran.stderr);
    }
    let set_time = |name: &str, seconds| {
        let time = SystemTime::now() + Duration::from_secs(seconds);
        fs::File::open(folder.path(name)).unwrap().set_modified(time).unwrap();
    };
    set_time("generated/.sakhar-manifest", 100);
    run(folder, "ninja", &[]);
    for path in paths {
        assert_eq!(would_build(folder), [false; 2], "before {path:?}");
        set_time(path, 200);
        assert_eq!(would_build(folder), [true; 2], "after {path:?}");
        set_time(path, 0);
    }
    Ok(())
}

#[test]
fn a_depfile_is_right_for_each_character_or_is_refused() {
    let mut refused = String::new();
    for sign in (' '..='~').chain(['\t', '\n', 'é']).filter(|c| !c.is_ascii_alphanumeric() && *c != '/') {
        let names = [format!("{sign}a"), format!("a{sign}b"), format!("(a{sign}")];
        for (place, name) in names.iter().enumerate() {
            let (source, folder) = (format!("{name}/A.java"), Folder::new([]));
            folder.write(&source, "class A {}");
            if let Err(said) = both_tools_see(&folder, &[&format!("--source={name}")], &[&source, name]) {
                assert!(said.contains("a depfile cannot name"), "{said}");
                refused.extend((place == 1).then_some(sign));
            }
        }
    }
    assert_eq!(refused, "\"%&'*;<=>?[\\^`|\t\n");
}

#[test]
fn a_depfile_reaches_deep_files_wildcards_and_empty_folders() {
    let folder = Folder::new([
        ("src/A.java", "class A {}"),
        ("lib/a/b/M.javam", ""),
        ("jars/x.jar", ""),
        ("jars/far/y.jar", ""),
    ]);
    folder.write("manifest", "Class-Path: far/y.jar missing.jar\n");
    Ran::of(folder.jdk("jar").args(["cfm", "jars/all.jar", "manifest"])).succeeds();
    fs::create_dir_all(folder.path("src/empty/inner")).unwrap();
    let paths = ["lib/a/b/M.javam", "lib/a/b", "jars", "jars/x.jar", "jars/far/y.jar", "src/empty/inner"];
    both_tools_see(&folder, &["--classpath=lib:jars/*"], &paths).unwrap();
}

#[test]
fn a_depfile_replaces_no_input_and_no_output() {
    let folder = Folder::new([("src/A.java", "class A {}"), ("src/a.txt", "text"), ("lib/b.txt", "text")]);
    std::os::unix::fs::symlink("src/a.txt", folder.path("link")).unwrap();
    for path in [
        "src/A.java",
        "src/../src/a.txt",
        "link",
        "lib/b.txt",
        "generated/a.txt",
        "generated/.sakhar-manifest",
    ] {
        let before = fs::read(folder.path(path)).ok();
        folder.expand(&format!("--classpath lib --depfile {path}")).fails(2, "give the depfile another path");
        assert_eq!(fs::read(folder.path(path)).ok(), before, "{path}");
    }
    // The depfile of the last build is no input, wherever it lies.
    (0..2).for_each(|_| _ = folder.expand("--classpath lib --depfile lib/e.d").succeeds());
}
