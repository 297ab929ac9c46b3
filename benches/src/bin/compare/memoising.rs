//! The memo strategies, beside a parse with no memo.

use anyhow::Result;
use java_grammar::JavaParser;
use peg_core::MemoStrategy;
use sakhar_benches::{consume, in_turns, time};

use crate::bench::Bench;
use crate::row::Row;

impl Bench {
    /// A round that parses every `step`th file with `strategy`.
    fn parse_with(&self, strategy: &str, step: usize) -> Result<impl FnMut() -> Result<f64> + use<'_>> {
        let mut parser = JavaParser::with_memo(self.release, strategy.parse::<MemoStrategy>()?.memo());
        Ok(move || {
            time(|| self.corpus.texts().step_by(step).try_for_each(|text| consume(parser.parse(text)?)))
        })
    }

    pub(crate) fn memoising(&self) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for (coverage, step, goals) in [
            ("", 1, (0.5, 0.8)),
            ("+nesting", 4, (1.0 / 8.0, 0.25)),
            ("+everything", 10, (1.0 / 40.0, 1.0 / 20.0)),
        ] {
            let megabytes = self.corpus.texts().step_by(step).map(str::len).sum::<usize>() as f64 / 1e6;
            let names = ["nested", "flat", "limited:10"].map(|table| format!("{table}{coverage}"));
            let side = |index: usize| self.parse_with(&names[index], step);
            let [none, tables @ ..] = in_turns(
                4,
                [&mut self.parse_with("none", step)?, &mut side(0)?, &mut side(1)?, &mut side(2)?],
            )?;
            for (name, seconds) in names.iter().zip(tables) {
                let row =
                    Row::speeds(&format!("`{name}` against `none`"), megabytes / seconds, megabytes / none);
                rows.push(row.at_least(goals.0, goals.1));
            }
        }
        Ok(rows)
    }
}
