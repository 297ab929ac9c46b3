//! What is Java and what is not, release by release, and what is said about the difference.

use std::fs;
use std::path::Path;

use java_grammar::{JavaParser, Release};

fn files(folder: &str) -> Vec<(String, String)> {
    let entries =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/syntax").join(folder)).unwrap();
    let read = |path: &Path| {
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), fs::read_to_string(path).unwrap())
    };
    let files: Vec<_> = entries.map(|entry| read(&entry.unwrap().path())).collect();
    assert!(!files.is_empty());
    files
}

fn parser(release: u8) -> JavaParser {
    JavaParser::new(Release::new(release).unwrap())
}

/// `N_kind.java` is legal from release N on, or through M if its name ends in `_until_M`.
#[test]
fn each_file_is_accepted_in_its_releases() {
    let files = files("accept");
    for release in 7..=25 {
        let mut parser = parser(release);
        for (name, text) in &files {
            let from: u8 = name.split('_').next().unwrap().parse().unwrap();
            let until = name.split_once("_until_").map_or(25, |(_, until)| until.parse().unwrap());
            match parser.parse(text) {
                Ok(tree) => {
                    assert!(release <= until && tree.root().text() == text, "{name} is accepted at {release}")
                }
                Err(error) => assert!(!(from..=until).contains(&release), "{name} at {release}: {error}"),
            }
        }
    }
}

#[test]
fn what_javac_refuses_is_refused() {
    for (name, text) in files("reject") {
        assert!(parser(25).parse(&text).is_err(), "{name}");
    }
}

/// Each line of the file is `release | source | message`. The message starts with the column.
#[test]
fn messages() {
    let mut wrong = Vec::new();
    for line in include_str!("messages.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let [release, text, message] = line.splitn(3, " | ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let found = match parser(release.parse().unwrap()).parse(&text.replace('⏎', "\n")) {
            Ok(_) => "ok".into(),
            Err(error) => {
                let related = error.related().map(|(span, note)| format!("; at byte {}: {note}", span.start));
                format!("{}: {}{}", error.line_column().column, error.message(), related.unwrap_or_default())
            }
        };
        wrong.extend((found != message).then(|| format!("{release} | {text} | {found}")));
    }
    assert!(wrong.is_empty(), "these differ:\n{}", wrong.join("\n"));
}
