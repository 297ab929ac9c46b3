//! Whole runs of the `sakhar` command, beside whole runs of javac.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use sakhar_benches::{in_turns, run, time, write};

use crate::bench::Bench;
use crate::row::Row;

/// `Unless` with a local that has the name of one of the caller's, so that hygiene must rename it.
const BINDING: &str = "{ Boolean a = #test; if (!a) #block }";
/// `Unless` with no name in it, so that hygiene has nothing to do.
const NAMELESS: &str = "if (!#test) #block";

/// A file of two macros, which are templates or have their bodies in Java.
fn macros(unless: &str, in_java: bool) -> String {
    let (body, end) = if in_java { ("Match result =", "; return result;") } else { ("return", ";") };
    format!(
        r#"package m;
macro Unless as statement : "unless" test:expression :block {{ {body} `statement[ {unless} ]`{end} }}
prioritary macro Square as primaryExpression : "square" "(" e:expression ")" {{ {body} `expression[ #e * #e ]`{end} }}
"#
    )
}

/// A class with `methods` methods, each with two calls.
fn caller(name: &str, methods: usize) -> String {
    let mut text = format!("package app;\n\nrequire macro m.Macros:*;\n\npublic class {name} {{\n");
    for index in 0..methods {
        _ = write!(
            text,
            "    int f{index}(int a, int b) {{\n        unless a > b + {index} {{\n            return square(a + {index}) - b;\n        }}\n        return b;\n    }}\n"
        );
    }
    text + "}\n"
}

/// About `bytes` of code with no comments and no indentation.
fn dense_code(bytes: usize) -> String {
    let mut text = String::from("class Dense {\n");
    for n in 0.. {
        if text.len() >= bytes {
            break;
        }
        _ = writeln!(
            text,
            "int m{n}(int a, int[] b) {{ int c = a * {n} + b[a % 3]; if (c > a) {{ c = f(c, a).g(b[0]) - 1; }} return c; }}"
        );
    }
    text + "}\n"
}

impl Bench {
    pub(crate) fn sakhar(&self, folder: &Path, arguments: &str) -> Result<u64> {
        let mut command = Command::new(std::env::current_exe()?.with_file_name("sakhar"));
        run(command
            .args(arguments.split(' '))
            .args(["--release", &self.release.to_string()])
            .stdout(Stdio::null())
            .current_dir(folder))
    }

    /// The peak memory of a run, measured from a small process in between.
    pub(crate) fn peak(&self, folder: &Path, arguments: &str) -> Result<f64> {
        let (this, arguments) = (std::env::current_exe()?, format!("{arguments} --release {}", self.release));
        let mut command = Command::new(&this);
        command
            .arg("--peak-of")
            .arg(this.with_file_name("sakhar"))
            .args(arguments.split(' '))
            .current_dir(folder);
        Ok(String::from_utf8(command.output()?.stdout)?.trim().parse::<f64>()? / 1e6)
    }

    pub(crate) fn folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.scratch.path().join(name);
        fs::create_dir_all(&folder)?;
        Ok(folder)
    }

    pub(crate) fn threads(&self) -> Result<Vec<Row>> {
        let sources = self.sources()?;
        let check = |jobs: usize| time(|| self.sakhar(&sources, &format!("check . --jobs {jobs}")));
        let [one, two] = in_turns(15, [&mut || check(1), &mut || check(2)])?.map(|it| self.speed(it));
        Ok(vec![Row::speeds("`check` on two threads, against one", two, one).at_least(1.7, 1.9)])
    }

    pub(crate) fn memory(&self) -> Result<Vec<Row>> {
        let (folder, text) = (self.folder("dense")?, dense_code(50_000_000));
        write(&folder.join("Dense.java"), &text)?;
        let (peak, size) = (self.peak(&folder, "check Dense.java")?, text.len() as f64 / 1e6);
        Ok(vec![
            Row::new("peak memory on one 50 MB file of dense code, over its size", peak, size, "MB")
                .at_most(12.0, 5.0),
        ])
    }

    pub(crate) fn start_up(&self) -> Result<Vec<Row>> {
        let folder = self.folder("small")?;
        let text = "public class Small {\n    public static void main(String[] args) {\n        for (int i = 0; i < 3; i++) {\n            System.out.println(\"Hello \" + i);\n        }\n    }\n}\n";
        write(&folder.join("Small.java"), text)?;
        let mut ours = || time(|| self.sakhar(&folder, "check Small.java"));
        let mut javac = || time(|| run(self.jdk.tool("javac").arg("Small.java").current_dir(&folder)));
        let [ours, javac] = in_turns(30, [&mut ours, &mut javac])?;
        Ok(vec![
            Row::times("whole process on a small file, against `javac` on it", ours, javac)
                .at_most(0.04, 0.01),
        ])
    }

    /// Moves `path` out of the way. Deleting a thousand files would give the file system work to do during a run.
    fn set_aside(&self, path: &Path) -> Result<()> {
        _ = fs::rename(path, tempfile::tempdir_in(self.scratch.path())?.keep().join("old"));
        Ok(())
    }

    /// The time of an expansion of `folder` that starts with no output folder and no record.
    pub(crate) fn cold_build(&self, folder: &Path) -> Result<f64> {
        self.cold_build_with(folder, "expand")
    }

    pub(crate) fn cold_build_with(&self, folder: &Path, arguments: &str) -> Result<f64> {
        self.set_aside(&folder.join("generated"))?;
        _ = fs::remove_dir_all(folder.join(".sakhar/builds"));
        time(|| self.sakhar(folder, arguments))
    }

    pub(crate) fn expanding(&self) -> Result<Vec<Row>> {
        let names: Vec<String> = (0..1000).map(|index| format!("C{index}")).collect();
        let project = |name: &str, macros: &str| {
            let folder = self.folder(name)?;
            names.iter().try_for_each(|name| {
                write(&folder.join(format!("src/app/{name}.java")), &caller(name, 10))
            })?;
            write(&folder.join("src/m/Macros.javam"), macros)?;
            self.sakhar(&folder, "expand").map(|_| folder)
        };
        let templates = project("templates", &macros(BINDING, false))?;
        let bodies = project("bodies", &macros(BINDING, true))?;
        let nameless = project("nameless", &macros(NAMELESS, false))?;
        let result = |folder: &Path| fs::read_to_string(folder.join("generated/app/C0.java"));
        ensure!(result(&templates)?.contains("Boolean a1 ="), "hygiene has renamed nothing");
        ensure!(result(&templates)? == result(&bodies)?, "the bodies give another result than the templates");
        let compile = |folder: &Path| {
            let (mut javac, files) =
                (self.jdk.tool("javac"), names.iter().map(|it| format!("generated/app/{it}.java")));
            time(|| run(javac.args(["-d", "classes"]).args(files).current_dir(folder)))
        };
        let [templates, bodies, javac, nameless, unchanged, nameless_javac] = in_turns(
            12,
            [
                &mut || self.cold_build(&templates),
                &mut || self.cold_build(&bodies),
                &mut || compile(&templates),
                &mut || self.cold_build(&nameless),
                &mut || time(|| self.sakhar(&nameless, "expand")),
                &mut || compile(&nameless),
            ],
        )?;
        Ok(vec![
            Row::times(
                "expanding 1,000 files with 20,000 template calls and 10,000 renamed locals, against `javac` on the result",
                templates,
                javac,
            )
            .at_most(1.0 / 12.0, 0.01),
            Row::times("the same with Java bodies, their classes cached", bodies, javac).at_most(1.0 / 3.0, 0.1),
            Row::times("the same with templates that write no name, and so need no hygiene", nameless, nameless_javac),
            Row::times("rebuilding those with nothing changed, against the cold build", unchanged, nameless)
                .at_most(0.1, 0.05),
        ])
    }

    pub(crate) fn scaling(&self) -> Result<Vec<Row>> {
        let nested = |depth: usize| {
            format!(
                "require macro m.Macros:*; class A {{{{ {}{} }}}}",
                "unless a { ".repeat(depth),
                "}".repeat(depth)
            )
        };
        let with_require = |size: usize| format!("require macro m.Macros:*; {}", dense_code(size * 1000));
        let kinds: [(&str, &dyn Fn(usize) -> String); 3] = [
            ("input", &with_require),
            ("calls", &|size| caller("A", size * 2)),
            ("depth of nested calls", &nested),
        ];
        let mut rows = Vec::new();
        for (what, text) in kinds {
            let project = |size: usize| {
                let folder = self.folder(&format!("scaling-{size}"))?;
                write(&folder.join("src/m/Macros.javam"), &macros(NAMELESS, false))?;
                write(&folder.join("src/A.java"), &text(size)).map(|()| folder)
            };
            let (small, large) = (project(2_000)?, project(20_000)?);
            let times = in_turns(3, [&mut || self.cold_build(&large), &mut || self.cold_build(&small)])?;
            rows.push(Row::times(&format!("ten times the {what}: time"), times[0], times[1]));
            let peak = |folder: &Path| self.peak(folder, "expand --cache false");
            rows.push(Row::new(&format!("ten times the {what}: memory"), peak(&large)?, peak(&small)?, "MB"));
        }
        Ok(rows)
    }
}
