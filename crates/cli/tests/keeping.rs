//! What a build must leave alone, what it must bring along, and what it must not let pile up.

mod support;

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::process::Stdio;
use std::time::{Duration, Instant};

use support::{Folder, Ran, files_under};

fn names_in(folder: &Folder, name: &str) -> Vec<String> {
    let root = folder.path(name);
    files_under(&root).map(|path| path.strip_prefix(&root).unwrap().display().to_string()).collect()
}

#[test]
fn what_sakhar_did_not_write_is_kept_beside_the_output() {
    let folder = Folder::new([
        ("src/A.java", "class A {}"),
        ("src/p/B.java", ""),
        ("generated/A.java", "mine"),
        ("generated/p", "file"),
    ]);
    folder.expand("").fails(0, "generated/A.java was not written by sakhar, so it is kept as generated/A.java.orig\ngenerated/p is in the way");
    assert_eq!(folder.expand("").stderr, "");
    folder.write("generated/A.java", "edited");
    folder.expand("").fails(0, "was changed after sakhar wrote it, so it is kept as generated/A.java.2.orig");
    let texts = ["A.java", "A.java.orig", "A.java.2.orig", "p.orig"]
        .map(|name| folder.read(&format!("generated/{name}")));
    assert_eq!(texts, ["class A {}", "mine", "edited", "file"]);
}

#[test]
fn after_a_kill_an_edit_is_still_told_from_sakhars_own_work() {
    let stop = "macro Stop as literal : \"<stop>\" { System.err.println(\"up\"); Thread.sleep(60000); return `literal[ 1 ]`; } class Z { int n = <stop>; }";
    let folder = Folder::new([("src/A.java", "// 1"), ("src/B.java", "// 1"), ("src/Z.java", stop)]);
    let mut build = folder.with_cache("expand").stderr(Stdio::piped()).spawn().unwrap();
    assert!(BufReader::new(build.stderr.take().unwrap()).lines().any(|line| line.unwrap() == "up"));
    build.kill().and_then(|()| build.wait()).unwrap();
    folder.write("generated/B.java", "edited");
    ["A", "B", "Z"].into_iter().for_each(|name| folder.write(&format!("src/{name}.java"), "// 2"));
    folder.expand("").fails(0, "B.java was changed");
    assert_eq!(
        names_in(&folder, "generated"),
        [".sakhar-manifest", "A.java", "B.java", "B.java.orig", "Z.java"]
    );
}

#[test]
fn a_name_that_changes_case_is_removed_before_the_new_one_is_written() {
    let folder = Folder::new([("src/foo.java", "")]);
    folder.expand("").succeeds();
    fs::rename(folder.path("src/foo.java"), folder.path("src/Foo.java")).unwrap();
    // Like a file system that ignores case, the link makes the two names one file.
    symlink("foo.java", folder.path("generated/Foo.java")).unwrap();
    folder.expand("").succeeds();
    assert_eq!(folder.read("generated/Foo.java"), "");
    folder.write("src/FOO.java", "");
    (0..2).for_each(|_| _ = folder.expand("").fails(0, "src/FOO.java and src/Foo.java differ only in case"));
}

#[test]
fn resources_are_copied_and_litter_is_not() {
    let main = r#"package p; class Main { public static void main(String[] a) throws Exception {
        System.out.write(Main.class.getResourceAsStream("a.properties").readAllBytes()); System.out.flush(); } }"#;
    let folder = Folder::new([
        ("src/p/Main.java", main),
        ("src/p/a.properties", "\u{feff}require macro a;"),
        ("more/p/a.properties", "later"),
    ]);
    for name in [
        "doc-files/x.png",
        ".hidden",
        "._M.javam",
        "Main.java~",
        "#Main.java#",
        ".Main.java.swp",
        ".DS_Store",
        ".git/HEAD",
    ] {
        folder.write(&format!("src/p/{name}"), b"\0\xff");
    }
    symlink("me@host.1", folder.path("src/p/.#Main.java")).unwrap();
    let printed = Ran::of(&mut folder.command("run p.Main --source src --source more --cache-dir src/cache"))
        .succeeds();
    assert_eq!(printed, "\u{feff}require macro a;");
    folder.sakhar("expand --cache-dir src/cache").succeeds();
    assert_eq!(names_in(&folder, "generated/p"), [".hidden", "Main.java", "a.properties", "doc-files/x.png"]);
    assert!(!folder.path("generated/cache").exists());
    folder.sakhar("check src").succeeds();
}

#[test]
fn a_program_keeps_its_classes_while_it_runs() {
    let main = r#"class M { static class Late { static int n = 7; }
        public static void main(String[] a) throws Exception { System.out.println("up"); System.in.read(); System.out.println(Late.n); } }"#;
    let folder = Folder::new([("src/M.java", main)]);
    let mut first = folder.with_cache("run M").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(first.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "up");
    folder.write("src/M.java", main.replace('7', "8"));
    assert_eq!(Ran::of(&mut folder.with_cache("run M")).succeeds(), "up\n8\n");
    assert!(first.wait().unwrap().success());
    assert_eq!(lines.next().unwrap(), "7");
}

#[test]
fn old_classes_do_not_stand_in_for_a_deleted_source() {
    let folder =
        Folder::new([("src/A.java", "class A { B b; }"), ("src/B.java", "class B {}"), ("out/mine.txt", "")]);
    let compile = || Ran::of(&mut folder.with_cache("compile --classes out --classpath out"));
    compile().succeeds();
    fs::remove_file(folder.path("src/B.java")).unwrap();
    compile().fails(1, "cannot find symbol");
    assert_eq!(names_in(&folder, "out"), ["mine.txt"]);
}

#[test]
fn the_cache_keeps_what_builds_use_and_little_else() {
    let source = |n: usize| {
        format!(
            "macro M as literal : \"<m>\" {{ int n = {n}; return `literal[ #n ]`; }} class A {{ int n = <m>; }}"
        )
    };
    let folder = Folder::new([("other/A.java", source(100).as_str()), (".sakhar/classes/mine.txt", "")]);
    folder.sakhar("expand --source other --output second").succeeds();
    let kept = names_in(&folder, ".sakhar/classes");
    for n in 0..12 {
        folder.write("src/A.java", source(n));
        folder.sakhar("expand").succeeds();
    }
    let now = names_in(&folder, ".sakhar/classes");
    assert!(kept.iter().all(|name| now.contains(name)) && now.len() == kept.len() + 1 + 8, "{now:?}");
    fs::remove_dir_all(folder.path("second")).unwrap();
    folder.write("src/B.java", "");
    folder.sakhar("expand").succeeds();
    assert_eq!(names_in(&folder, ".sakhar/builds").len(), 2, "a record and its list");
}

#[test]
fn a_required_package_brings_its_helpers_along() {
    let folder = Folder::new([
        (
            "src/m/M.javam",
            "package m; require m.Api; macro M as literal : \"<m>\" { return `literal[ 1 ]`; }",
        ),
        ("src/m/Api.java", "package m; import parser.Match; public class Api {}"),
    ]);
    folder.without_jdk("expand").succeeds();
    assert!(!folder.path("generated/m/Api.java").exists());
    folder.write("src/m/User.java", "package m; require m.*; class User {}");
    folder.without_jdk("expand").succeeds();
    assert!(folder.path("generated/m/Api.java").exists());
}

#[test]
fn watch_follows_folders_and_links_that_are_replaced() {
    struct Stopping(std::process::Child);
    impl Drop for Stopping {
        fn drop(&mut self) {
            _ = self.0.kill().and_then(|()| self.0.wait());
        }
    }
    let library = |n: u8| format!("macro L as literal : \"<l>\" {{ return `literal[ {n} ]`; }}");
    let user = "require macro L; class A { int n = <l>; }";
    let folder =
        Folder::new([("top/src/A.java", user), ("v1/L.javam", &library(1)), ("v2/L.javam", &library(2))]);
    symlink("v1", folder.path("lib")).unwrap();
    let _watch = Stopping(
        folder.command("watch --source top/src --classpath lib").stderr(Stdio::null()).spawn().unwrap(),
    );
    let sees = |name: &str, part: &str| {
        let end = Instant::now() + Duration::from_secs(60);
        while !fs::read_to_string(folder.path("generated").join(name)).is_ok_and(|text| text.contains(part)) {
            assert!(Instant::now() < end, "{name} never had {part}");
            std::thread::sleep(Duration::from_millis(20));
        }
        // So that the next change needs an event of its own.
        std::thread::sleep(Duration::from_millis(300));
    };
    sees("A.java", "n = 1");
    fs::remove_file(folder.path("lib")).and_then(|()| symlink("v2", folder.path("lib"))).unwrap();
    sees("A.java", "n = 2");
    folder.write("v2/L.javam", library(3));
    sees("A.java", "n = 3");
    fs::rename(folder.path("top"), folder.path("old")).unwrap();
    std::thread::sleep(Duration::from_millis(300));
    folder.write("top/src/B.java", "// 1");
    fs::create_dir(folder.path("top/src/empty")).unwrap();
    sees("B.java", "1");
    folder.write("top/src/empty/C.java", "// 2");
    sees("empty/C.java", "2");
}
