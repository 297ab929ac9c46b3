//! Texts with errors beside clean ones, and parsing again after an edit beside tree-sitter's incremental parse.

use anyhow::{Context, Result, ensure};
use java_grammar::{JavaParser, Release, rule};
use peg_core::{LineColumn, ParseHistory, Spec, Syntax};
use sakhar_benches::{in_turns, time};
use tree_sitter::{InputEdit, Point};

use crate::bench::Bench;
use crate::row::Row;

const LARGE: usize = 250_000;
const ERRORS: usize = 50;

/// One text in an editor, with the state of either parser.
struct Buffer {
    text: String,
    ours: (JavaParser, ParseHistory),
    theirs: (tree_sitter::Parser, tree_sitter::Tree),
}

impl Buffer {
    fn open(text: &str, release: Release) -> Result<Self> {
        let (mut ours, mut theirs) =
            ((JavaParser::new(release), ParseHistory::new()), tree_sitter::Parser::new());
        theirs.set_language(&tree_sitter_java::LANGUAGE.into())?;
        let tree = theirs.parse(text, None).context("tree-sitter gave no tree")?;
        ours.0.reparse(text, &mut ours.1);
        Ok(Self { text: text.into(), ours, theirs: (theirs, tree) })
    }

    /// Types `key` at `at`, or deletes a byte there. It gives the seconds of both sides, and our number of errors.
    fn press(&mut self, at: usize, key: Option<char>) -> Result<([f64; 2], usize)> {
        let row = LineColumn::of(&self.text, at).line - 1;
        let column = at - self.text[..at].rfind('\n').map_or(0, |line| line + 1);
        let (old, new) = if key.is_some() { (0, 1) } else { (1, 0) };
        self.text.replace_range(at..at + old, &String::from_iter(key));
        let [start_position, old_end_position, new_end_position] =
            [0, old, new].map(|len| Point::new(row, column + len));
        let (start_byte, old_end_byte, new_end_byte) = (at, at + old, at + new);
        let edit = InputEdit {
            start_byte,
            old_end_byte,
            new_end_byte,
            start_position,
            old_end_position,
            new_end_position,
        };
        let (Self { text, ours, theirs }, mut errors) = (self, 0);
        let own = time(|| {
            errors = ours.0.reparse(text, &mut ours.1).1.len();
            Ok(())
        })?;
        let other = time(|| {
            theirs.1.edit(&edit);
            theirs.1 = theirs.0.parse(&text, Some(&theirs.1)).context("tree-sitter gave no tree")?;
            Ok(())
        })?;
        Ok(([own, other], errors))
    }
}

/// The ends of `count` matches of `rule`, evenly spread over those of `text`, if it has that many.
fn places(parser: &mut JavaParser, text: &str, rule: &str, count: usize) -> Option<Vec<usize>> {
    let tree = parser.parse(text).ok()?;
    let all = Some(tree.root().all(&Spec::rule(rule))).filter(|all| all.len() >= count)?;
    Some((0..count).map(|index| all[(2 * index + 1) * all.len() / (2 * count)].trimmed_span().end).collect())
}

impl Bench {
    fn large_texts(&self) -> impl Iterator<Item = &str> {
        self.corpus.texts().filter(|text| text.len() >= LARGE)
    }

    /// At `count` names of each text, types `key` and deletes it again. It gives the mean of each side's best round.
    fn typing(&self, texts: &[&str], key: char, count: usize) -> Result<[f64; 2]> {
        let (mut parser, mut sums, mut presses) = (JavaParser::new(self.release), [0.0; 2], 0.0);
        for text in texts {
            let mut buffer = Buffer::open(text, self.release)?;
            for at in places(&mut parser, text, rule::IDENTIFIER, count).unwrap_or_default() {
                let mut best = [f64::INFINITY; 2];
                for _ in 0..3 {
                    let ((typed, _), (deleted, errors)) =
                        (buffer.press(at, Some(key))?, buffer.press(at, None)?);
                    ensure!(errors == 0, "the mended text has an error");
                    best = [0, 1].map(|side| best[side].min(typed[side] + deleted[side]));
                }
                (sums, presses) = ([0, 1].map(|side| sums[side] + best[side]), presses + 2.0);
            }
        }
        ensure!(presses > 0.0, "no file has {LARGE} bytes");
        Ok(sums.map(|sum| sum / presses))
    }

    pub(crate) fn editing(&self) -> Result<Vec<Row>> {
        let large: Vec<&str> = self.large_texts().collect();
        let method = |n: usize| {
            format!(
                "    /** Adds up. */\n    int m{n}(int a, int[] b) {{\n        int c = a * {n} + b[a % 3];\n        return c > a ? f(c, a).g(b[0]) : c;\n    }}\n"
            )
        };
        let huge = format!("class Huge {{\n{}}}\n", (0..72_000).map(method).collect::<String>());
        let row = |what: &str, texts: &[&str], key: char, count: usize| {
            self.typing(texts, key, count).map(|[ours, theirs]| Row::times(what, ours, theirs))
        };
        let what = format!(
            "parsing again after one typed letter in the {} files of 250 KB or more, against tree-sitter",
            large.len()
        );
        Ok(vec![
            row(&what, &large, 'x', 10)?.at_most(1.0, 1.0 / 3.0),
            row("the same after typing a stray `)`, and after deleting it", &large, ')', 5)?,
            row("the same after typing an unclosed `{`, and after deleting it", &large, '{', 5)?,
            row("the same after one typed letter in a file of 10 MB", &[&huge], 'x', 5)?,
        ])
    }

    pub(crate) fn recovering(&self) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for release in [Release::NEWEST, self.release] {
            let (mut parser, mut pairs) = (JavaParser::new(release), Vec::new());
            for clean in self.large_texts() {
                let Some(places) = places(&mut parser, clean, rule::RETURN_STATEMENT, ERRORS) else {
                    continue;
                };
                let mut broken = clean.to_owned();
                for (index, end) in places.into_iter().enumerate().rev() {
                    broken.insert_str(end - 1, [" = =", " +", " else", " )", " #"][index % 5]);
                }
                ensure!(parser.recover(&broken).1.len() >= ERRORS, "an error was not found");
                pairs.push([broken, clean.into()]);
            }
            let side = |side: usize| {
                let (mut parser, pairs) = (JavaParser::new(release), &pairs);
                move || {
                    time(|| Ok(pairs.iter().map(|pair| parser.recover(&pair[side]).1.len()).sum::<usize>()))
                }
            };
            let [broken, clean] = in_turns(10, [&mut side(0), &mut side(1)])?;
            let what = format!(
                "{} such files with {ERRORS} errors each, against the clean files, at release {release}",
                pairs.len()
            );
            let row = Row::times(&what, broken, clean);
            rows.push(if rows.is_empty() { row.at_most(5.0, 2.0) } else { row });
        }
        let lambdas = |end: &str| format!("class A {{ void f() {{ {}{end}", "f(() -> { ".repeat(20_000));
        let side = |text: String| move || time(|| Ok(JavaParser::new(Release::NEWEST).recover(&text).1));
        let [open, closed] =
            in_turns(3, [&mut side(lambdas("")), &mut side(lambdas(&("}); ".repeat(20_000) + "} }")))])?;
        rows.push(Row::times("20,000 nested lambdas that are not closed, against closed ones", open, closed));
        Ok(rows)
    }
}
