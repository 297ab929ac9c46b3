//! After any edits, a build that keeps what it can gives what a clean one gives.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use java_macros::Project;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Each file with the texts that it can have. The first is where a case starts.
const FILES: [(&str, &[&str]); 14] = [
    (
        "m/Low.javam",
        &[
            r#"package m; macro Low as literal : "<low>" { return `literal[ 1 ]`; }"#,
            r#"package m; macro Low as literal : "<low>" { return `literal[ 2 ]`; }"#,
            r#"package m; macro Low as literal : "<low>" { return `literal[ ( ]`; }"#,
        ],
    ),
    (
        "m/High.javam",
        &[
            r#"package m; import static lib.K.*; require macro m.Low;
           macro High as primaryExpression : "<high>" { return `expression[ Tool.of(<low>, LIMIT) ]`; }"#,
            r#"package m; require m.Api; macro High as literal : "<high>" { return `literal[ 3 ]`; }"#,
        ],
    ),
    (
        "m/Extra.javam",
        &[r#"package m; prioritary macro Extra as literal : "<low>" { return `literal[ 9 ]`; }"#],
    ),
    (
        "m/Api.java",
        &["package m; import parser.Match; public class Api { }", "package m; public class Api { }"],
    ),
    ("m/Tool.java", &["package m; public class Tool { }"]),
    (
        "lib/K.java",
        &["package lib; public class K { public static int LIMIT; }", "package lib; public class K { }"],
    ),
    ("app/Tool.java", &["package app; class Tool { }"]),
    (
        "app/A.java",
        &["package app; require macro m.High; class A { int n = <high>; }", "package app; class A { }"],
    ),
    (
        "app/B.java",
        &[
            "package app; require macro m.*; class B { int n = <low>; }",
            "package app; require macro m.Low; class B { ( }",
        ],
    ),
    (
        "app/C.java",
        &[
            "package app; require m.Api; class C { }",
            "package app; class C { int n; }",
            "package app; class C { int m; } class Math { }",
        ],
    ),
    ("D.java", &[r#"class D { macro M as literal : "<m>" { return `literal[ 4 ]`; } int n = <m>; }"#]),
    (
        "m/Wrap.javam",
        &[r#"package m; import lib.Base;
            macro Wrap as statement : "wrap" "!" s:statement { return `statement[ new Base() {{ Math.abs(1); #s }}; ]`; }"#],
    ),
    (
        "lib/Base.java",
        &[
            "package lib; public class Base { }",
            "package lib; public class Base { protected int size; }",
            "package lib; public class Base extends K { }",
        ],
    ),
    (
        "app/E.java",
        &["package app; require macro m.Wrap; class E { int size, LIMIT; { wrap! size = LIMIT; } }"],
    ),
];

#[derive(Clone, Debug)]
enum Edit {
    Write(usize, usize),
    Delete(usize),
    DeleteOutput(usize),
    SpoilOutput(usize),
    Maps(bool),
    /// Puts one of [`ODD`] in place of what is in its way.
    Odd(usize, u8),
    Library(Library, u8),
}

/// Names that are a file and a folder, that differ only in case, or that differ only in a byte that is not UTF-8.
const ODD: [&[u8]; 8] = [
    b"r/x",
    b"r/x/y.txt",
    b"r/F.java",
    b"r/F.java/G.java",
    b"r/f.java",
    b"r/\xff.java",
    b"r/\xfe.java",
    b"r/x.map",
];

/// The ways in which the class path reaches a file.
#[derive(Clone, Copy, Debug)]
enum Library {
    DeepInAFolder,
    BehindAWildcard,
    NamedByAManifest,
}

const LIBRARIES: [Library; 3] = [Library::DeepInAFolder, Library::BehindAWildcard, Library::NamedByAManifest];

fn put(path: &Path, bytes: impl AsRef<[u8]>) {
    _ = fs::remove_dir_all(path);
    path.ancestors().filter(|it| it.is_file()).for_each(|file| fs::remove_file(file).unwrap());
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, bytes).unwrap();
}

fn jar(path: &Path, name: &str, text: &str) {
    let mut jar = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    jar.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    jar.write_all(text.as_bytes()).unwrap();
    put(path, jar.finish().unwrap().into_inner());
}

fn publish(root: &Path, library: Library, value: u8) {
    let name = format!("far/away/{library:?}.javam");
    let text = format!("package far.away; macro M as literal : \"<m>\" {{ return `literal[ {value} ]`; }}");
    match library {
        Library::DeepInAFolder => put(&root.join("folder").join(name), text),
        Library::BehindAWildcard => {
            _ = fs::remove_dir_all(root.join("jars"));
            jar(&root.join(format!("jars/lib-{value}.jar")), &name, &text);
        }
        Library::NamedByAManifest => {
            jar(
                &root.join("all.jar"),
                "META-INF/MANIFEST.MF",
                "Class-Path: all.jar named%20jars/d\r\n ep.jar\r\n",
            );
            jar(&root.join("named jars/dep.jar"), &name, &text);
        }
    }
    let user = format!("require macro far.away.{library:?}:M; class {library:?} {{ int n = <m>; }}");
    put(&root.join(format!("src/{library:?}.java")), user);
}

fn edit() -> impl Strategy<Value = Edit> {
    let file = || 0..FILES.len();
    prop_oneof![
        8 => (file(), 0..3usize).prop_map(|(file, text)| Edit::Write(file, text)),
        2 => file().prop_map(Edit::Delete),
        1 => file().prop_map(Edit::DeleteOutput),
        1 => file().prop_map(Edit::SpoilOutput),
        1 => any::<bool>().prop_map(Edit::Maps),
        6 => (0..ODD.len(), 0..3u8).prop_map(|(name, value)| Edit::Odd(name, value)),
        3 => (0..3usize, 0..3u8).prop_map(|(library, value)| Edit::Library(LIBRARIES[library], value)),
    ]
}

fn write(root: &Path, file: usize, text: usize) {
    let (path, texts) = (root.join("src").join(FILES[file].0), FILES[file].1);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, texts[text % texts.len()]).unwrap();
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, String> {
    let files =
        walkdir::WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    files
        .map(|it| {
            (
                it.path().strip_prefix(folder).unwrap().into(),
                String::from_utf8_lossy(&fs::read(it.path()).unwrap()).into(),
            )
        })
        .collect()
}

fn project(root: &Path, output: &str) -> Project {
    Project::new()
        .source(root.join("src"))
        .output(root.join(output))
        .cache_dir(Some(root.join("cache")))
        .classpath(
            std::env::join_paths(["folder", "jars/*", "all.jar"].map(|entry| root.join(entry))).unwrap(),
        )
        .jobs(1)
}

proptest! {
    #![proptest_config(Config { cases: 50, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_rebuild_equals_a_clean_build(edits in prop::collection::vec(edit(), 1..14)) {
        let folder = tempfile::tempdir().unwrap();
        let (root, mut maps) = (folder.path(), false);
        (0..FILES.len()).for_each(|file| write(root, file, 0));
        LIBRARIES.into_iter().for_each(|library| publish(root, library, 0));
        // One project lasts through all the edits, as in `watch`.
        let lasting = project(root, "kept");
        prop_assert!(lasting.expand().is_ok());
        for edit in edits {
            match edit {
                Edit::Write(file, text) => write(root, file, text),
                Edit::Delete(file) => _ = fs::remove_file(root.join("src").join(FILES[file].0)),
                Edit::DeleteOutput(file) => _ = fs::remove_file(root.join("kept").join(FILES[file].0)),
                Edit::SpoilOutput(file) => _ = fs::write(root.join("kept").join(FILES[file].0), "spoilt"),
                Edit::Maps(wanted) => maps = wanted,
                Edit::Odd(name, value) => put(&root.join("src").join(OsStr::from_bytes(ODD[name])), format!("// {value}")),
                Edit::Library(library, value) => publish(root, library, value),
            }
            let is_spoilt = contents(&root.join("kept")).values().any(|text| text == "spoilt");
            _ = fs::remove_dir_all(root.join("clean"));
            let reports = [lasting.clone(), project(root, "clean").cache_dir(None)].map(|it| it.source_maps(maps).expand());
            let [mut kept, clean] = reports.each_ref().map(|it| it.diagnostics().iter().map(ToString::to_string).collect::<Vec<_>>());
            kept.retain(|said| !(is_spoilt && said.contains("so it is kept as")));
            prop_assert_eq!(kept, clean);
            let [mut kept, mut clean] = ["kept", "clean"].map(|output| contents(&root.join(output)));
            prop_assert_eq!(kept.values().any(|text| text == "spoilt"), is_spoilt, "an edit is lost");
            // A source with an error keeps its last output.
            let is_ok = reports[0].is_ok();
            kept.retain(|name, text| clean.contains_key(name) || is_ok && text != "spoilt");
            if !is_ok {
                [&mut kept, &mut clean].into_iter().for_each(|files| _ = files.remove(Path::new(".sakhar-manifest")));
            }
            prop_assert_eq!(kept, clean);
        }
    }
}

/// The moves that need a JVM.
#[derive(Clone, Copy, Debug)]
enum JavaEdit {
    SaveDuringABuild,
    SwitchJdk,
    ToggleSource,
}

/// Shims that choose a "JDK" by a file: the real one, under another home and with a property that tells which.
fn shims(root: &Path) -> PathBuf {
    let real = std::env::var("JAVA_HOME").map_or(String::new(), |home| format!("{home}/bin/"));
    let chosen = format!("$(cat {}/chosen)", root.display());
    for (tool, script) in [
        ("java", format!("exec {real}java -Dchosen={chosen} \"$@\"")),
        (
            "javac",
            format!(
                "case $1 in -J-XshowSettings*) echo \"  java.home = /jdk/{chosen}\" >&2;; *) exec {real}javac \"$@\";; esac"
            ),
        ),
    ] {
        let path = root.join("shims/bin").join(tool);
        put(&path, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    root.join("shims")
}

proptest! {
    #![proptest_config(Config { cases: 1, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn so_does_one_that_runs_java(
        edits in Just([JavaEdit::SaveDuringABuild, JavaEdit::SwitchJdk, JavaEdit::ToggleSource].repeat(2)).prop_shuffle()
    ) {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        // The body stands in for an editor that saves just after the file was read.
        put(&root.join("src/Main.java"), format!(r##"import java.nio.file.*;
            macro V as literal : "<v>" {{
                Path data = compiler.util.Expansion.dependsOn(Path.of("{}/data")), next = data.resolveSibling("next");
                String text = Files.readString(data) + System.getProperty("chosen");
                if (Files.exists(next)) Files.move(next, data, StandardCopyOption.REPLACE_EXISTING);
                return `literal[ "#text" ]`;
            }}
            class Main {{ String v = <v>; }}"##, root.display()));
        ["data", "chosen"].into_iter().for_each(|name| put(&root.join(name), "first"));
        let extra = [root.join("src/p/Extra.java"), root.join("src/p/extra.txt")];
        extra.iter().for_each(|path| put(path, "package p; class Extra { class Inner {} }"));
        let [lasting, clean] = ["kept", "clean"].map(|output| project(root, output).java_home(shims(root)).keep_jvm());
        let mut last = lasting.compile(&root.join("kept-classes"), &[]);
        for (step, edit) in edits.into_iter().enumerate() {
            match edit {
                JavaEdit::SaveDuringABuild => {
                    put(&root.join("data"), format!("before {step}"));
                    put(&root.join("next"), format!("after {step}"));
                    prop_assert!(lasting.expand().is_ok() && !root.join("next").exists());
                }
                JavaEdit::SwitchJdk => put(&root.join("chosen"), step.to_string()),
                JavaEdit::ToggleSource if extra[0].exists() => fs::remove_dir_all(root.join("src/p")).unwrap(),
                JavaEdit::ToggleSource => extra.iter().for_each(|path| put(path, "package p; class Extra {}")),
            }
            prop_assert_eq!(last.jdk_has_changed(), matches!(edit, JavaEdit::SwitchJdk));
            ["clean", "clean-classes"].into_iter().for_each(|name| _ = fs::remove_dir_all(root.join(name)));
            last = lasting.compile(&root.join("kept-classes"), &[]);
            prop_assert!(last.is_ok() && clean.compile(&root.join("clean-classes"), &[]).is_ok(), "{}", last);
            for part in ["", "-classes"] {
                let [kept, clean] = ["kept", "clean"].map(|name| contents(&root.join(format!("{name}{part}"))));
                prop_assert_eq!(kept, clean, "after {:?}", edit);
            }
        }
    }
}

#[test]
fn only_what_a_change_reaches_is_expanded_again() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    [0, 1, 3, 4, 5, 7, 8, 9, 10].into_iter().for_each(|file| write(root, file, 0));
    let expanded_after = |edit: Option<(usize, usize)>| {
        edit.into_iter().for_each(|(file, text)| write(root, file, text));
        let report = project(root, "out").expand();
        assert!(report.is_ok(), "{report:?}");
        report.expanded()
    };
    assert_eq!(expanded_after(None), 7);
    assert_eq!(expanded_after(None), 0);
    assert_eq!(expanded_after(Some((0, 0))), 0, "the same text is no change");
    assert_eq!(expanded_after(Some((0, 1))), 2, "A and B reach Low");
    assert_eq!(expanded_after(Some((9, 1))), 1);
    assert_eq!(expanded_after(Some((5, 1))), 2, "K, and A, which has a name of K's");
    assert_eq!(expanded_after(Some((6, 0))), 2, "the new class, and A, which would now see it");
    [11, 12, 13].into_iter().for_each(|file| write(root, file, 0));
    expanded_after(None);
    assert_eq!(expanded_after(Some((12, 1))), 2, "Base, and E, whose `size` it would now capture");
    assert_eq!(expanded_after(Some((9, 2))), 2, "C, and E, which would now see its second class");
}
