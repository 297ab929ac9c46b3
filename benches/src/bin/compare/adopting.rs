//! What sakhar adds to the build of a real code base: the JDK's `java.base`, with macros in some of its files.

use std::fs;

use anyhow::{Context, Result};
use sakhar_benches::{in_turns, run, time, write};

use crate::bench::Bench;
use crate::row::Row;

const MACROS: &str = r#"package sun.macros;
import java.util.Objects;
macro NonNull as statement : "nonNull" "!" value:expression ";" { return `statement[ Objects.requireNonNull(#value); ]`; }
macro Reject as statement : "reject" "!" why:expression ";" { return `statement[ throw new IllegalArgumentException(#why); ]`; }
"#;
const ADOPTING_FILES: usize = 48;

/// `text` with a call in place of each line that one of the macros stands for, if there are five or more.
fn adopted(text: &str) -> Option<String> {
    let (mut result, mut calls) = (String::new(), 0);
    for line in text.lines() {
        let call = |(start, name): (&str, &str)| {
            let argument = line.trim().strip_prefix(start)?.strip_suffix(");")?;
            (!argument.is_empty() && !argument.contains(',')).then(|| format!("{name}! {argument};"))
        };
        let forms =
            [("Objects.requireNonNull(", "nonNull"), ("throw new IllegalArgumentException(", "reject")];
        let call = forms.into_iter().find_map(call);
        calls += usize::from(call.is_some());
        result += call.as_deref().unwrap_or(line);
        result += if line.starts_with("package ") { " require macro sun.macros.Checks:*;\n" } else { "\n" };
    }
    (calls >= 5).then_some(result)
}

impl Bench {
    pub(crate) fn adopting(&self) -> Result<Vec<Row>> {
        let base =
            self.corpus.0.iter().filter_map(|(name, text)| Some((name.strip_prefix("java.base/")?, text)));
        let base: Vec<(&str, &String)> = base.filter(|(name, _)| *name != "module-info.java").collect();
        if base.is_empty() {
            eprintln!("These sources have no java.base, so the rows on adopting sakhar are left out.");
            return Ok(Vec::new());
        }
        let (folder, mut adopting) = (self.folder("adopting")?, Vec::new());
        for (name, text) in &base {
            let with_macros = adopted(text).filter(|_| adopting.len() < ADOPTING_FILES);
            adopting.extend(with_macros.as_ref().map(|text| (text.len(), name)));
            write(&folder.join("src").join(name), with_macros.as_deref().unwrap_or(text))?;
        }
        write(&folder.join("src/sun/macros/Checks.javam"), MACROS)?;
        write(
            &folder.join("all"),
            &base.iter().map(|(name, _)| format!("generated/{name}\n")).collect::<String>(),
        )?;
        adopting.sort();
        let (_, median) = adopting.get(adopting.len() / 2).context("no file has a use for the macros")?;
        let edited = folder.join("src").join(median);
        let javac = |patch: &str, files: &str| {
            let mut javac = self.jdk.tool("javac");
            javac.args([
                "-nowarn",
                "-implicit:none",
                "-encoding",
                "UTF-8",
                "-XDstringConcat=inline",
                "-d",
                "classes",
                "--patch-module",
            ]);
            time(|| run(javac.arg(format!("java.base={patch}")).arg(files).current_dir(&folder)))
        };
        let expand = || time(|| self.sakhar(&folder, "expand"));
        let [cold, all, _, idle, edit, one] = in_turns(
            3,
            [
                &mut || self.cold_build(&folder),
                &mut || javac("generated", "@all"),
                // The first rebuild reads the files that were too new for their times to be trusted.
                &mut || expand(),
                &mut || expand(),
                &mut || {
                    write(&edited, &(fs::read_to_string(&edited)? + "// edited\n")).and_then(|()| expand())
                },
                &mut || javac("generated", &format!("generated/{median}")),
            ],
        )?;
        let what = format!(
            "a cold build of `java.base` with macros in {} of its {} files, against `javac` on it",
            adopting.len(),
            base.len()
        );
        Ok(vec![
            Row::times(&what, cold, all).at_most(1.0 / 20.0, 1.0 / 100.0),
            Row::times("the same with nothing changed, against `javac` on one file", idle, one)
                .at_most(1.0 / 10.0, 1.0 / 50.0),
            Row::times(
                "the same after an edit to one file with macros, against `javac` on that file",
                edit,
                one,
            )
            .at_most(1.0 / 5.0, 1.0 / 20.0),
        ])
    }
}
