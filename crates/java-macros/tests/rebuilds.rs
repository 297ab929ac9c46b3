//! After any edits, a build that keeps what it can gives what a clean one gives.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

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
}

fn edit() -> impl Strategy<Value = Edit> {
    let file = || 0..FILES.len();
    prop_oneof![
        8 => (file(), 0..3usize).prop_map(|(file, text)| Edit::Write(file, text)),
        2 => file().prop_map(Edit::Delete),
        1 => file().prop_map(Edit::DeleteOutput),
        1 => file().prop_map(Edit::SpoilOutput),
        1 => any::<bool>().prop_map(Edit::Maps),
    ]
}

fn write(root: &Path, file: usize, text: usize) {
    let (path, texts) = (root.join("src").join(FILES[file].0), FILES[file].1);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, texts[text % texts.len()]).unwrap();
}

fn contents(folder: &Path) -> BTreeMap<String, String> {
    let files =
        walkdir::WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    files
        .map(|it| {
            (
                it.path().strip_prefix(folder).unwrap().display().to_string(),
                fs::read_to_string(it.path()).unwrap(),
            )
        })
        .collect()
}

fn project(root: &Path, output: &str) -> Project {
    Project::new()
        .source(root.join("src"))
        .output(root.join(output))
        .cache_dir(Some(root.join("cache")))
        .jobs(1)
}

proptest! {
    #![proptest_config(Config { cases: 30, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_rebuild_equals_a_clean_build(edits in prop::collection::vec(edit(), 1..14)) {
        let folder = tempfile::tempdir().unwrap();
        let (root, mut maps, mut spoilt) = (folder.path(), false, Vec::new());
        (0..FILES.len()).for_each(|file| write(root, file, 0));
        prop_assert!(project(root, "kept").expand().is_ok());
        for edit in edits {
            match edit {
                Edit::Write(file, text) => write(root, file, text),
                Edit::Delete(file) => _ = fs::remove_file(root.join("src").join(FILES[file].0)),
                Edit::DeleteOutput(file) => _ = fs::remove_file(root.join("kept").join(FILES[file].0)),
                Edit::SpoilOutput(file) => {
                    spoilt.push(FILES[file].0);
                    _ = fs::write(root.join("kept").join(FILES[file].0), "spoilt");
                }
                Edit::Maps(wanted) => maps = wanted,
            }
            _ = fs::remove_dir_all(root.join("clean"));
            let reports = [project(root, "kept"), project(root, "clean").cache_dir(None)].map(|it| it.source_maps(maps).expand());
            let [kept, clean] = reports.each_ref().map(|it| it.diagnostics().iter().map(ToString::to_string).collect::<Vec<_>>());
            prop_assert_eq!(kept, clean);
            let [mut kept, mut clean] = ["kept", "clean"].map(|output| contents(&root.join(output)));
            // A source with an error keeps its last output, and what the user has overwritten is not removed.
            let is_ok = reports[0].is_ok();
            kept.retain(|name, text| clean.contains_key(name) || is_ok && !(text == "spoilt" && spoilt.contains(&&**name)));
            if !is_ok {
                [&mut kept, &mut clean].into_iter().for_each(|files| _ = files.remove(".sakhar-manifest"));
            }
            prop_assert_eq!(kept, clean);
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
