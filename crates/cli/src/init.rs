//! `sakhar init`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::arguments::BuildTool;
use crate::diagnostics::Console;

/// Each file's name in the new project, and its text.
type Files = Vec<(String, &'static str)>;

macro_rules! plug_in {
    ($folder:literal: $($name:literal),*) => {
        vec![$((concat!($folder, "/", $name).into(), include_str!(concat!("../plugins/", $name)))),*]
    };
}

const MAVEN_MODULE: &str = include_str!("../starter/maven/app.xml");

fn sources(main: &str, test: Option<&str>) -> Files {
    let mut files = vec![
        (format!("{main}/app/Macros.javam"), include_str!("../starter/Macros.javam")),
        (format!("{main}/app/Main.java"), include_str!("../starter/Main.java")),
    ];
    files.extend(
        test.map(|test| (format!("{test}/app/MainTest.java"), include_str!("../starter/MainTest.java"))),
    );
    files
}

impl BuildTool {
    /// The sources of its plug-in, which no registry has.
    fn plug_in(self) -> Files {
        match self {
            Self::Gradle => plug_in!["gradle/sakhar":
                "settings.gradle", "build.gradle", "src/sakhar/shared/Expansion.java",
                "src/sakhar/gradle/ExpandTask.java", "src/sakhar/gradle/SakharExtension.java",
                "src/sakhar/gradle/SakharPlugin.java", "src/sakhar/gradle/SourcePlaces.java"],
            Self::Maven => plug_in![".mvn/sakhar":
                "pom.xml", "src/sakhar/shared/Expansion.java", "src/sakhar/maven/ExpandMojo.java",
                "src/sakhar/maven/SourcePlaces.java", "src/sakhar/maven/plugin.xml"],
        }
    }

    fn project(self) -> Files {
        match self {
            Self::Gradle => [
                vec![
                    ("settings.gradle".into(), include_str!("../starter/gradle/settings.gradle")),
                    ("build.gradle".into(), include_str!("../starter/gradle/build.gradle")),
                ],
                sources("src/main/java", Some("src/test/java")),
            ],
            Self::Maven => [
                vec![
                    ("pom.xml".into(), include_str!("../starter/maven/pom.xml")),
                    ("app/pom.xml".into(), MAVEN_MODULE),
                ],
                sources("app/src/main/java", Some("app/src/test/java")),
            ],
        }
        .concat()
    }

    fn has_project_in(self, folder: &Path) -> bool {
        let names: &[&str] = match self {
            Self::Gradle => &["settings.gradle", "settings.gradle.kts", "build.gradle", "build.gradle.kts"],
            Self::Maven => &["pom.xml"],
        };
        names.iter().any(|name| folder.join(name).exists())
    }

    /// What to add to a project that exists. Gradle's lines are good in both Groovy and Kotlin.
    fn advice(self) -> String {
        match self {
            Self::Gradle => "Add this at the top of settings.gradle or settings.gradle.kts:\n\n\
                \x20   pluginManagement { includeBuild(\"gradle/sakhar\") }\n\n\
                Add this to the `plugins` block of each project that has macros:\n\n\
                \x20   id(\"sakhar\")"
                .into(),
            Self::Maven => {
                let lines = MAVEN_MODULE.lines().skip_while(|line| line.trim() != "<plugin>");
                let lines: Vec<&str> =
                    lines.take_while(|line| line.trim() != "</plugin>").map(|line| &line[2..]).collect();
                format!(
                    "Install the plug-in with `mvn -f .mvn/sakhar install`, or list `.mvn/sakhar` first among your \
                     <modules>.\nAdd this to <build><plugins> in pom.xml, after any plug-in that generates sources:\n\n\
                     {}\n    </plugin>",
                    lines.join("\n")
                )
            }
        }
    }
}

/// It changes no file that is there.
pub(crate) fn init(
    folder: &Path,
    tool: Option<BuildTool>,
    console: &mut Console<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut files, ignored, advice) = match tool {
        Some(tool) if tool.has_project_in(folder) => (tool.plug_in(), None, tool.advice()),
        Some(tool @ BuildTool::Gradle) => (
            [tool.project(), tool.plug_in()].concat(),
            Some("build/\n.gradle/\n"),
            "In that folder, `gradle build` builds and tests it, and `gradle run` runs it.".into(),
        ),
        Some(tool @ BuildTool::Maven) => (
            [tool.project(), tool.plug_in()].concat(),
            Some("target/\n"),
            "In that folder, `mvn package` builds and tests it.".into(),
        ),
        None => (
            sources("src", None),
            Some("/generated/\n/.sakhar/\n"),
            "In that folder, `sakhar run app.Main` runs it, and `sakhar expand` writes its plain Java."
                .into(),
        ),
    };
    let path_of = |name: &str| folder.join(PathBuf::from_iter(name.split('/')));
    // Asking again for the lines to add is no mistake.
    if ignored.is_none() {
        files.retain(|(name, text)| !fs::read(path_of(name)).is_ok_and(|old| old == text.as_bytes()));
    }
    if let Some(path) =
        files.iter().map(|(name, _)| path_of(name)).find(|path| path.symlink_metadata().is_ok())
    {
        let remedy = match ignored {
            Some(_) => "name a new folder, as in `sakhar init shop`",
            None => "to get this release's plug-in, delete the folder of the old one",
        };
        console.refuse(format!("{} exists already; {remedy}", path.display()));
        return Ok(());
    }
    files.extend(
        ignored
            .filter(|_| path_of(".gitignore").symlink_metadata().is_err())
            .map(|text| (".gitignore".into(), text)),
    );
    for (name, text) in &files {
        let path = path_of(name);
        let written = fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| File::create_new(&path)?.write_all(text.as_bytes()));
        written.map_err(|error| io::Error::other(format!("cannot write {}: {error}", path.display())))?;
    }
    files.iter().try_for_each(|(name, _)| writeln!(out, "wrote {}", path_of(name).display()))?;
    writeln!(out, "{advice}")
}
