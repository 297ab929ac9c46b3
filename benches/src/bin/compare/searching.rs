//! `sakhar search` beside ast-grep, as whole processes on all cores.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use sakhar_benches::{in_turns, time};

use crate::bench::Bench;
use crate::row::Row;

const PATTERN: &str = "$A == null";

impl Bench {
    pub(crate) fn searching(&self) -> Result<Vec<Row>> {
        let (sources, sakhar) = (self.sources()?, std::env::current_exe()?.with_file_name("sakhar"));
        let search = |command: &mut Command| {
            time(|| {
                let output = command.current_dir(&sources).output();
                let output = output.with_context(|| format!("cannot start {:?}", command.get_program()))?;
                ensure!(output.status.success() && !output.stdout.is_empty(), "{command:?} found nothing");
                Ok(())
            })
        };
        let release = self.release.to_string();
        let mut ours = || search(Command::new(&sakhar).args(["search", PATTERN, ".", "--release", &release]));
        let mut theirs = || search(Command::new("ast-grep").args(["run", "-l", "java", "-p", PATTERN, "."]));
        let [ours, theirs] = in_turns(5, [&mut ours, &mut theirs])?.map(|it| self.speed(it));
        let what = format!("`sakhar search '{PATTERN}'`, whole process, against ast-grep");
        Ok(vec![Row::speeds(&what, ours, theirs).at_least(5.0, 12.0)])
    }
}
