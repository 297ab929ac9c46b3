//! The standard library beside Lombok, on the same sources.

use std::path::Path;

use anyhow::{Result, ensure};
use sakhar_benches::{in_turns, run, time, write};

use crate::bench::Bench;
use crate::row::Row;

/// Where Debian's `liblombok-java` puts it.
const JAR: &str = "/usr/share/java/lombok.jar";
const ANNOTATIONS: [&str; 4] = [
    "@Data @NoArgsConstructor @AllArgsConstructor",
    "@Value @With",
    "@Data @Builder",
    "@Getter @Setter @ToString @EqualsAndHashCode",
];
const FIELDS: &str = "    long id;\n    @NonNull String name;\n    List<String> tags;\n    boolean active;\n    double weight;\n    int[] sizes;\n";

impl Bench {
    pub(crate) fn against_lombok(&self) -> Result<Vec<Row>> {
        ensure!(Path::new(JAR).exists(), "{JAR} is missing; on Debian, liblombok-java has it");
        let (folder, names) =
            (self.folder("lombok")?, (0..1000).map(|index| format!("app/C{index}.java")).collect::<Vec<_>>());
        for (index, name) in names.iter().enumerate() {
            let annotations = ANNOTATIONS[index % ANNOTATIONS.len()];
            let text = format!(
                "package app;\n\nimport java.util.List;\nimport lombok.*;\n\n{annotations}\npublic class C{index} {{\n{FIELDS}}}\n"
            );
            write(&folder.join("src").join(name), &text)?;
        }
        let javac = |sources: &str, options: &[&str]| {
            let (mut javac, files) =
                (self.jdk.tool("javac"), names.iter().map(|name| format!("{sources}/{name}")));
            time(|| run(javac.args(options).args(files).current_dir(&folder)))
        };
        let [expand, plain, lombok] = in_turns(
            4,
            [
                &mut || self.cold_build_with(&folder, "expand --lombok"),
                &mut || javac("generated", &["-d", "ours"]),
                &mut || javac("src", &["-d", "theirs", "-cp", JAR]),
            ],
        )?;
        Ok(vec![
            Row::times("expanding 1,000 classes with Lombok's annotations and compiling them, against `javac` with Lombok", expand + plain, lombok).at_most(1.0, 0.5),
            Row::times("the same without compiling", expand, lombok).at_most(1.0 / 20.0, 1.0 / 50.0),
        ])
    }
}
