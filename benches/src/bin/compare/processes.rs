//! Whole runs of the `sakhar` command, beside whole runs of javac.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use sakhar_benches::{best_of, run, write};

use crate::{Bench, Row};

const MACROS: &str = r#"package m;
macro Unless as statement : "unless" test:expression :block { BODY `statement[ if (!#test) #block ]`END }
prioritary macro Square as primaryExpression : "square" "(" e:expression ")" { BODY `expression[ #e * #e ]`END }
"#;

fn macros(in_java: bool) -> String {
    let (body, end) = if in_java { ("Match result =", "; return result;") } else { ("return", ";") };
    MACROS.replace("BODY", body).replace("END", end)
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
    fn sakhar(&self, folder: &Path, arguments: &str) -> Result<u64> {
        let mut command = Command::new(std::env::current_exe()?.with_file_name("sakhar"));
        run(command
            .args(arguments.split(' '))
            .args(["--release", &self.release.to_string()])
            .current_dir(folder))
    }

    /// The peak memory of a run, measured from a small process in between.
    fn peak(&self, folder: &Path, arguments: &str) -> Result<f64> {
        let (this, arguments) = (std::env::current_exe()?, format!("{arguments} --release {}", self.release));
        let mut command = Command::new(&this);
        command
            .arg("--peak-of")
            .arg(this.with_file_name("sakhar"))
            .args(arguments.split(' '))
            .current_dir(folder);
        Ok(String::from_utf8(command.output()?.stdout)?.trim().parse::<f64>()? / 1e6)
    }

    fn folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.scratch.path().join(name);
        fs::create_dir_all(&folder)?;
        Ok(folder)
    }

    pub(crate) fn threads(&self) -> Result<Vec<Row>> {
        let (sources, mut best) = (self.sources()?, [f64::INFINITY; 2]);
        for turn in 0..30 {
            let seconds =
                best_of(1, || self.sakhar(&sources, &format!("check . --jobs {}", turn % 2 + 1)).map(drop))?;
            best[turn % 2] = best[turn % 2].min(seconds);
        }
        let [one, two] = best.map(|seconds| self.corpus.megabytes() / seconds);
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
        let ours = best_of(50, || self.sakhar(&folder, "check Small.java").map(drop))?;
        let javac =
            best_of(5, || run(self.jdk.tool("javac").arg("Small.java").current_dir(&folder)).map(drop))?;
        Ok(vec![
            Row::times("whole process on a small file, against `javac` on it", ours, javac)
                .at_most(0.04, 0.01),
        ])
    }

    /// The time of the best of `rounds` expansions of `folder`, each with no output folder and no record.
    fn expansion(&self, folder: &Path, rounds: usize) -> Result<f64> {
        (0..rounds).try_fold(f64::INFINITY, |best, _| {
            // Deleting a thousand files would give the file system work to do during the run.
            let old = tempfile::tempdir_in(self.scratch.path())?.keep();
            _ = fs::rename(folder.join("generated"), old.join("generated"));
            _ = fs::remove_dir_all(folder.join(".sakhar/builds"));
            let seconds = best_of(1, || self.sakhar(folder, "expand").map(drop))?;
            Ok(best.min(seconds))
        })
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
        let binding = macros(false).replace("if (!#test) #block", "{ Boolean a = #test; if (!a) #block }");
        let projects = [
            project("templates", &macros(false))?,
            project("renaming", &binding)?,
            project("bodies", &macros(true))?,
        ];
        let files = names.iter().map(|name| format!("generated/app/{name}.java"));
        let mut compiler = self.jdk.tool("javac");
        compiler.args(["-d", "classes"]).args(files).current_dir(&projects[0]);
        // They take turns, to meet the same load on the machine.
        let (mut best, mut unchanged, mut javac) = ([f64::INFINITY; 3], f64::INFINITY, f64::INFINITY);
        for _ in 0..6 {
            for (best, folder) in best.iter_mut().zip(&projects) {
                *best = best.min(self.expansion(folder, 3)?);
            }
            unchanged = unchanged.min(best_of(4, || self.sakhar(&projects[0], "expand").map(drop))?);
            javac = javac.min(best_of(1, || run(&mut compiler).map(drop))?);
        }
        let [templates, renaming, bodies] = best;
        Ok(vec![
            Row::times(
                "expanding 1,000 files with 20,000 template calls, against `javac` on the result",
                templates,
                javac,
            )
            .at_most(0.05, 0.01),
            Row::times("the same where hygiene must rename a local in half of them", renaming, javac),
            Row::times("the same with Java bodies, their classes cached", bodies, javac)
                .at_most(1.0 / 3.0, 0.1),
            Row::times(
                "rebuilding the templates with nothing changed, against the cold build",
                unchanged,
                templates,
            )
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
        let (folder, mut rows) = (self.folder("scaling")?, Vec::new());
        write(&folder.join("src/m/Macros.javam"), &macros(false))?;
        for (what, text) in kinds {
            let measure = |size: usize| {
                write(&folder.join("src/A.java"), &text(size)).and_then(|()| {
                    Ok((self.expansion(&folder, 3)?, self.peak(&folder, "expand --cache false")?))
                })
            };
            let (small, large) = (measure(2_000)?, measure(20_000)?);
            rows.push(Row::times(&format!("ten times the {what}: time"), large.0, small.0));
            rows.push(Row::new(&format!("ten times the {what}: memory"), large.1, small.1, "MB"));
        }
        Ok(rows)
    }
}
