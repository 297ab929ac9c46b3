//! Grammars that were not written for this engine: those of `pest`, and Java's with its tokens unmarked.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use peg_core::{Grammar, Parser};
use pest::iterators::Pairs;
use pest::{Parser as _, RuleType};
use pest_grammars::{http, json, toml};
use sakhar_benches::{consume, in_turns, time};

use crate::bench::Bench;
use crate::row::Row;

/// The folder of the grammar files from which `pest_grammars` generates its parsers.
fn grammar_folder() -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--format-version", "1", "--locked"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let metadata: serde_json::Value = serde_json::from_slice(&cargo.output()?.stdout)?;
    let package =
        metadata["packages"].as_array().into_iter().flatten().find(|it| it["name"] == "pest_grammars");
    let manifest =
        package.and_then(|it| it["manifest_path"].as_str()).context("cargo does not know pest_grammars")?;
    Ok(PathBuf::from(manifest).with_file_name("src/grammars"))
}

/// About 4 MB of tables with strings, numbers, dates, arrays and comments.
fn toml_document() -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::new());
    for id in 0..15_000 {
        let name: String = std::iter::repeat_with(|| random.lowercase()).take(4 + id % 9).collect();
        _ = write!(
            text,
            "# The entry for {name}.\n[[package.{name}]]\nname = \"{name}-sys\"\nversion = \"0.{id}.3\"\nsize = {}\n\
             ratio = {:.3}\nenabled = {}\nupdated = 2021-03-{:02}T10:15:00Z\nfeatures = [\"std\", 'alloc', \"a\\tb\"]\n\
             owner = {{ id = {id}, path = '/srv/{name}' }}\n\n",
            random.u32(..),
            random.f64(),
            random.bool(),
            1 + id % 28,
        );
    }
    text
}

/// About 4 MB of requests, with the headers that a browser sends.
fn http_document() -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::new());
    for id in 0..13_000 {
        let name: String = std::iter::repeat_with(|| random.lowercase()).take(4 + id % 20).collect();
        _ = write!(
            text,
            "{} /static/{name}.png?v={id} HTTP/1.1\r\nHost: example.org\r\nUser-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:128.0) \
             Gecko/20100101\r\nAccept: image/png,image/*;q=0.8,*/*;q=0.5\r\nAccept-Language: en-GB,en;q=0.5\r\n\
             Accept-Encoding: gzip, deflate\r\nConnection: keep-alive\r\nCookie: id={:x}\r\n\r\n",
            ["GET", "POST"][id % 2],
            random.u64(..),
        );
    }
    text
}

/// One row for the parse alone, and one for the parse and a visit of every pair.
fn beside<R: RuleType>(
    name: &str,
    text: &str,
    theirs: impl Fn(&str) -> Result<Pairs<'_, R>>,
) -> Result<[Row; 2]> {
    let path = grammar_folder()?.join(name.to_lowercase()).with_extension("pest");
    let grammar = Grammar::load(path, |path| std::fs::read_to_string(path))?;
    let (mut parser, mut visiting) = (Parser::new(&grammar), Parser::new(&grammar));
    let mut our_bytes =
        || Ok(visiting.parse(text)?.root().descendants().map(|it| it.span().len()).sum::<usize>());
    let their_bytes = || Ok(theirs(text)?.flatten().map(|it| it.as_str().len()).sum::<usize>());
    ensure!(our_bytes()? == their_bytes()?, "the pairs of {name} differ");
    let [ours, pest, ours_visited, pest_visited] = in_turns(
        10,
        [
            &mut || time(|| Ok(parser.parse(text)?)),
            &mut || time(|| theirs(text)),
            &mut || time(&mut our_bytes),
            &mut || time(their_bytes),
        ],
    )?
    .map(|seconds| text.len() as f64 / 1e6 / seconds);
    Ok([
        Row::speeds(&format!("`pest`'s own {name} grammar, against its generated code"), ours, pest)
            .at_least(2.0, 5.0),
        Row::speeds("the same with a visit of every pair", ours_visited, pest_visited),
    ])
}

pub(crate) fn against_pest() -> Result<Vec<Row>> {
    let rows = [
        beside("JSON", &crate::json::document(), |text| {
            Ok(json::JsonParser::parse(json::Rule::json, text)?)
        })?,
        beside("TOML", &toml_document(), |text| Ok(toml::TomlParser::parse(toml::Rule::toml, text)?))?,
        beside("HTTP", &http_document(), |text| Ok(http::HttpParser::parse(http::Rule::http, text)?))?,
    ];
    Ok(rows.into_iter().flatten().collect())
}

impl Bench {
    pub(crate) fn without_marks(&self) -> Result<Vec<Row>> {
        let marked = self.release.grammar();
        let unmarked = Grammar::new(&marked.to_string().replace("@token ", ""))?;
        let pass = |parser: &mut Parser| {
            time(|| {
                self.corpus
                    .texts()
                    .try_for_each(|text| consume(parser.parse(java_grammar::translate_escapes(text)?)?))
            })
        };
        let [mut unmarked, mut marked] = [&unmarked, &marked].map(Parser::new);
        let [unmarked, marked] =
            in_turns(5, [&mut || pass(&mut unmarked), &mut || pass(&mut marked)])?.map(|it| self.speed(it));
        Ok(vec![
            Row::speeds("the Java grammar with no `@token`, against the grammar as it is", unmarked, marked)
                .at_least(0.67, 1.0),
        ])
    }
}
