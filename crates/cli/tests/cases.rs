//! Expands each project under `tests/cases` and `examples`, and checks what it says should happen.
//!
//! A case is one file, in which a line `-- NAME` starts a section:
//!
//! | section | meaning |
//! |---|---|
//! | `src/…` | a source file |
//! | `options` | more arguments for `sakhar expand` |
//! | `no jdk` | it is expanded with no JDK in reach |
//! | `prints` | what `app.Main` prints, compiled by plain javac |
//! | `generated/…` | the exact text of an output file |
//! | `absent` | output files that must not exist |
//! | `errors` | the exit status is 1, and each line is part of the diagnostics |
//! | `warnings` | the same with status 0; without either, nothing may be warned of |
//! | `never says` | no line is part of the diagnostics |

mod support;

use std::fs;
use std::path::Path;

use libtest_mimic::{Arguments, Trial};
use support::{Folder, files_under};

type Sections = Vec<(String, String)>;

fn sections_of_case(path: &Path) -> Sections {
    let mut sections = Sections::new();
    for line in fs::read_to_string(path).unwrap().split_inclusive('\n') {
        match (line.strip_prefix("-- "), sections.last_mut()) {
            (Some(name), _) => sections.push((name.trim().into(), String::new())),
            (None, Some((_, text))) => text.push_str(line),
            (None, None) => {}
        }
    }
    sections
}

fn sections_of_example(folder: &Path) -> Sections {
    let section = |path: &Path, name: &str| (name.replace('\\', "/"), fs::read_to_string(path).unwrap());
    let sources = files_under(&folder.join("src"));
    let sources = sources.map(|path| section(&path, path.strip_prefix(folder).unwrap().to_str().unwrap()));
    sources.chain([section(&folder.join("expected.txt"), "prints")]).collect()
}

fn check(sections: &Sections) {
    let named = |prefix: &'static str| sections.iter().filter(move |(name, _)| name.starts_with(prefix));
    let section = |name: &'static str| named(name).next().map(|(_, text)| text.as_str());
    assert!(
        ["prints", "generated/", "errors", "warnings"].into_iter().any(|name| section(name).is_some()),
        "it asserts nothing"
    );
    let folder = Folder::new(named("src/").map(|(name, text)| (name.as_str(), text.as_str())));
    let options = section("options").unwrap_or("");
    let ran = if section("no jdk").is_some() {
        folder.without_jdk(&format!("expand {options}"))
    } else {
        folder.expand(options)
    };
    for line in section("never says").into_iter().flat_map(str::lines) {
        assert!(!ran.stderr.contains(line), "{line:?} is in:\n{}", ran.stderr);
    }
    match section("errors") {
        Some(errors) => assert!(!ran.fails(1, errors).contains("\tat "), "a stack trace is shown"),
        None if let Some(warnings) = section("warnings") => _ = ran.fails(0, warnings),
        None => {
            assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
            assert_eq!(ran.succeeds(), "");
        }
    }
    named("generated/").for_each(|(name, text)| assert_eq!(folder.read(name), *text, "in {name}"));
    section("absent")
        .into_iter()
        .flat_map(str::lines)
        .for_each(|name| assert!(!folder.path(name).exists(), "{name}"));
    if let Some(expected) = section("prints") {
        assert_eq!(folder.run_main("UTF-8"), expected, "from:\n{}", folder.read("generated/app/Main.java"));
    }
}

fn main() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let trial = |name: &Path, sections: Sections| {
        Trial::test(name.with_extension("").display().to_string(), move || {
            check(&sections);
            Ok(())
        })
    };
    let (cases, root) = (here.join("tests/cases"), here.join("../.."));
    let mut trials: Vec<Trial> = files_under(&cases)
        .map(|path| trial(path.strip_prefix(&cases).unwrap(), sections_of_case(&path)))
        .collect();
    for expected in files_under(&root.join("examples")).filter(|path| path.ends_with("expected.txt")) {
        let folder = expected.parent().unwrap();
        trials.push(trial(folder.strip_prefix(&root).unwrap(), sections_of_example(folder)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
