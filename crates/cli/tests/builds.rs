//! What a build keeps, removes and survives.

mod support;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use support::{Folder, Ran, files_under};

const ONE: &str = r#"macro M as literal : "<m>" { return `literal[ 1 ]`; }"#;

fn caller(name: &str) -> String {
    format!("require macro M; class {name} {{ Object n = <m>; }}")
}

fn times(folder: &Folder) -> Vec<SystemTime> {
    files_under(&folder.path("generated"))
        .map(|path| fs::metadata(path).unwrap().modified().unwrap())
        .collect()
}

fn names(folder: &Folder) -> Vec<String> {
    let root = folder.path("generated");
    files_under(&root).map(|path| path.strip_prefix(&root).unwrap().display().to_string()).collect()
}

/// Polls until `condition` holds.
#[track_caller]
fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    assert!(
        (0..1200).any(|_| condition() || (thread::sleep(Duration::from_millis(50)), false).1),
        "it never came true that {what}"
    );
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

#[test]
fn a_rebuild_runs_java_only_for_what_has_changed() {
    let body = r#"import compiler.util.Expansion; import java.nio.file.*;
        macro M as literal : "<m>" {
            System.out.println("ran");
            return `literal[ #(Files.readString(Expansion.dependsOn(Path.of("value.txt")))) ]`;
        }"#;
    let folder = Folder::new([
        ("src/M.javam", body),
        ("src/A.java", &caller("A")),
        ("src/B.java", &caller("B")),
        ("value.txt", "1"),
    ]);
    let runs = |arguments: &str| folder.expand(arguments).fails(0, "").matches("ran").count();
    assert_eq!(runs(""), 2);
    let before = times(&folder);
    folder.write("src/A.java", caller("A"));
    assert_eq!((runs(""), times(&folder)), (0, before));
    folder.write("src/A.java", caller("A") + " ");
    assert_eq!(runs(""), 1);
    folder.write("value.txt", "2");
    assert_eq!(runs(""), 2);
    assert!(folder.read("generated/B.java").contains("= 2;"));
    assert_eq!(runs("--release 11"), 2);
    folder.write("lib/data.txt", "a");
    assert_eq!([runs("--classpath lib"), runs("--classpath lib")], [2, 0]);
    folder.write("lib/data.txt", "b");
    assert_eq!(runs("--classpath lib"), 2);
}

#[test]
fn a_rebuild_with_nothing_changed_repeats_its_warnings_and_starts_no_jvm() {
    let body = r#"macro M as literal : "<m>" { System.out.println("ran"); compiler.util.Expansion.warning(null, "beware"); return 'literal[ 1 ]'; }"#;
    let folder = Folder::new([("src/M.javam", body), ("src/A.java", &caller("A"))]);
    let first = folder.expand("").fails(0, "ran\nbeware");
    assert_eq!(folder.expand("").fails(0, ""), first.replace("ran\n", ""));
}

#[test]
fn bodies_that_keep_state_are_run_for_all_their_callers_or_none() {
    let body =
        r#"class Count { static int n; } macro M as literal : "<m>" { return `literal[ #(++Count.n) ]`; }"#;
    let folder =
        Folder::new([("src/M.javam", body), ("src/B.java", &caller("B")), ("src/C.java", &caller("C"))]);
    let number_of_c = || {
        folder.expand("").succeeds();
        folder.read("generated/C.java").replace(|c: char| !c.is_ascii_digit(), "")
    };
    assert_eq!(number_of_c(), "2");
    folder.write("src/C.java", caller("C") + " ");
    assert_eq!(number_of_c(), "2");
    folder.write("src/A.java", caller("A"));
    assert_eq!(number_of_c(), "3");
    fs::remove_file(folder.path("src/B.java")).unwrap();
    assert_eq!(number_of_c(), "2");
}

#[test]
fn only_its_own_outputs_are_removed() {
    let folder = Folder::new(
        ["src/a/b/Gone.java", "src/Edited.java", "src/Kept.java", "generated/Theirs.java"]
            .map(|name| (name, "class X { }")),
    );
    folder.without_jdk("expand").succeeds();
    folder.write("generated/Edited.java", "class Mine { }");
    ["src/a/b/Gone.java", "src/Edited.java"]
        .into_iter()
        .for_each(|name| fs::remove_file(folder.path(name)).unwrap());
    // The manifest is in the output, so this needs no cache.
    fs::remove_dir_all(folder.path(".sakhar")).unwrap();
    folder.without_jdk("expand").succeeds();
    assert_eq!(names(&folder), [".sakhar-manifest", "Edited.java", "Kept.java", "Theirs.java"]);
    assert!(!folder.path("generated/a").exists());

    folder.write(
        "generated/.sakhar-manifest",
        r#"{"version": 1, "complete": false, "files": {"../src/Kept.java": ""}}"#,
    );
    folder.without_jdk("expand").succeeds();
    assert!(folder.path("src/Kept.java").exists());
    folder.write("generated/.sakhar-manifest", r#"{"version": 2}"#);
    folder.without_jdk("expand").fails(2, "written by a later sakhar");
}

#[cfg(unix)]
#[test]
fn a_link_in_the_output_is_not_written_through() {
    let folder = Folder::new([("src/M.javam", ONE), ("src/p/A.java", &caller("A")), ("generated/other", "")]);
    std::os::unix::fs::symlink("../src/p", folder.path("generated/p")).unwrap();
    folder.without_jdk("expand").fails(1, "a link leads out of the output folder");
    assert_eq!(folder.read("src/p/A.java"), caller("A"));
}

fn large_project() -> Folder {
    let folder = Folder::new([("src/M.javam", ONE)]);
    (0..150).for_each(|n| {
        folder.write(
            &format!("src/p{}/C{n}.java", n % 7),
            caller(&format!("C{n}")) + &"// filler\n".repeat(900),
        )
    });
    folder
}

#[track_caller]
fn assert_whole(folder: &Folder, values: &[u32]) {
    for name in names(folder).iter().filter(|name| !name.starts_with('.')) {
        let text = folder.read(&format!("generated/{name}"));
        assert!(
            text.lines().count() == 900 && values.iter().any(|value| text.contains(&format!("= {value};"))),
            "{name}"
        );
    }
}

#[test]
fn a_kill_at_any_moment_leaves_whole_files_and_a_build_that_goes_on() {
    let folder = large_project();
    // The first kill may come before the build has made it.
    fs::create_dir(folder.path("generated")).unwrap();
    for round in 1..12 {
        folder.write("src/M.javam", ONE.replace('1', &round.to_string()));
        folder.write(&format!("src/New{round}.java"), caller("New") + &"\n".repeat(900));
        let running = Running(folder.command("expand").spawn().unwrap());
        thread::sleep(Duration::from_millis(12 * u64::from(round)));
        drop(running);
        assert_whole(&folder, &Vec::from_iter(1..=round));
        fs::remove_file(folder.path(&format!("src/New{round}.java"))).unwrap();
    }
    folder.sakhar("expand").succeeds();
    assert_whole(&folder, &[11]);
    assert_eq!(names(&folder).len(), 151);
}

#[test]
fn builds_at_once_take_turns_and_a_damaged_record_is_made_again() {
    let folder = large_project();
    let mut builds = [(); 4].map(|()| Running(folder.command("expand").spawn().unwrap()));
    assert!(builds.iter_mut().all(|build| build.0.wait().unwrap().success()));
    for path in files_under(&folder.path(".sakhar")) {
        fs::write(&path, fs::read_to_string(&path).unwrap().replace("C1", "C2")).unwrap();
    }
    folder.write("src/M.javam", ONE.replace('1', "2"));
    folder.sakhar("expand").succeeds();
    assert_whole(&folder, &[2]);
    assert_eq!(names(&folder).len(), 151);
}

/// A limit on the size of files makes a write fail halfway, as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let folder =
        Folder::new([("src/M.javam", ONE), ("src/A.java", &(caller("A") + &"// filler\n".repeat(900)))]);
    folder.sakhar("expand").succeeds();
    folder.write("src/M.javam", ONE.replace('1', "2"));
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 4; exec \"$0\" expand", env!("CARGO_BIN_EXE_sakhar")]);
    Ran::of(limited.current_dir(folder.path(""))).fails(1, "cannot write generated/A.java");
    assert_whole(&folder, &[1]);
    folder.sakhar("expand").succeeds();
    assert_whole(&folder, &[2]);
    assert_eq!(names(&folder), [".sakhar-manifest", "A.java"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_worker_ends_when_sakhar_is_killed() {
    let body = r#"macro M as literal : "<m>" { System.out.println(ProcessHandle.current().pid()); while (input != null) { } return input; }"#;
    let folder = Folder::new([("src/M.javam", body), ("src/A.java", &caller("A"))]);
    let mut running = Running(folder.with_cache("expand").stderr(Stdio::piped()).spawn().unwrap());
    let pid = BufReader::new(running.0.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    let is_running =
        || fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|state| !state.contains(") Z "));
    assert!(is_running(), "{pid}");
    drop(running);
    eventually("the worker ended", || !is_running());
}

#[test]
fn watch_rebuilds_in_one_jvm_whose_bodies_start_afresh() {
    let body = r##"class Count { static int n; }
        macro M as literal : "<m>" { return `literal[ "#(ProcessHandle.current().pid()) #(++Count.n) first" ]`; }"##;
    let folder = Folder::new([("src/M.javam", body), ("src/A.java", &caller("A"))]);
    let _running = Running(folder.with_cache("watch").stderr(Stdio::null()).spawn().unwrap());
    let output = |name: &str| fs::read_to_string(folder.path(name)).unwrap_or_default();
    eventually("it is built", || output("generated/A.java").contains(" 1 first"));
    let first = output("generated/A.java");
    folder.write("src/M.javam", "macro (");
    folder.write("src/M.javam", body.replace("first", "second"));
    eventually("the new macro is used", || output("generated/A.java").contains("second"));
    assert_eq!(output("generated/A.java"), first.replace("first", "second"));
    folder.write("src/new/deep/B.java", "class B { }");
    eventually("a new file is copied", || output("generated/new/deep/B.java") == "class B { }");
    fs::remove_file(folder.path("src/A.java")).unwrap();
    eventually("the old output is removed", || !folder.path("generated/A.java").exists());
}

#[test]
fn macro_libraries_come_as_a_folder_or_a_jar() {
    let body = r##"package lib; require lib.Names;
        macro Greet as primaryExpression : "<greet>" { return `expression[ Words.hello("#(Names.first())") ]`; }"##;
    let folder = Folder::new([
        ("library/lib/Greet.javam", body),
        (
            "library/lib/Names.java",
            r#"package lib; public class Names { public static String first() { return "Ada"; } }"#,
        ),
        (
            "runtime/lib/Words.java",
            r#"package lib; public class Words { public static String hello(String s) { return "hello " + s; } }"#,
        ),
        (
            "src/app/Main.java",
            "package app; require macro lib.Greet; public class Main { public static void main(String[] a) { System.out.print(<greet>); } }",
        ),
    ]);
    Ran::of(folder.jdk("javac").args(["-d", "library", "runtime/lib/Words.java"])).succeeds();
    Ran::of(folder.jdk("jar").args(["cf", "lib.jar", "-C", "library", "."])).succeeds();
    for entry in ["library", "lib.jar"] {
        let arguments = format!("run app.Main --classes classes --classpath {entry}");
        assert_eq!(Ran::of(&mut folder.with_cache(&arguments)).succeeds(), "hello Ada");
        assert_eq!(names(&folder), [".sakhar-manifest", "app/Main.java"]);
        folder.without_jdk(&format!("check src --classpath {entry}")).succeeds();
    }
}

#[test]
fn failing_bodies_are_named_with_the_chain_that_led_to_them() {
    let macros = r#"class Hoard { static java.util.List<long[]> all = new java.util.ArrayList<>(); }
        macro Fill as literal : "<fill>" { while (input != null) Hoard.all.add(new long[1000]); return input; }
        macro Spin as literal : "<spin>" { while (input != null) { } return input; }
        macro Via as literal : "<via>" { return `literal[ <spin> ]`; }
        macro Fine as literal : "<fine>" { Match one = 'literal[ 1 ]'; return one; }"#;
    let call = |name: &str| format!("require macro M:*; class X {{ int n = <{name}>; }}");
    let folder = Folder::new([
        ("src/M.javam", macros),
        ("src/A.java", &call("fill")),
        ("src/B.java", &call("via")),
        ("src/C.java", &call("fine")),
    ]);
    let errors = Ran::of(folder.with_cache("expand --timeout 4").env("JAVA_TOOL_OPTIONS", "-Xmx96m")).fails(
        1,
        "in macro `Fill`: its body threw java.lang.OutOfMemoryError\nsrc/A.java:1:38\n\
         in macro `Spin`: its body ran for more than 4s\nin the expansion of `Via`\nsrc/B.java:1:38",
    );
    assert!(!errors.contains("\tat "), "{errors}");
    assert!(folder.read("generated/C.java").contains("= 1;"));
    folder
        .without_jdk("expand --no-jvm")
        .fails(1, "in macro `Fine`: its body is Java, and `--no-jvm` allows only templates");
}
