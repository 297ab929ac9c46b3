//! Parsing Java from memory on one thread, with full trees.

use anyhow::{Context, Result, ensure};
use java_grammar::JavaParser;
use macro_engine::{Language, Macro, Strategy};
use peg_core::{Expr, Parser};
use sakhar_benches::{best_of, consume};

use crate::{Bench, Row};

const ROUNDS: usize = 5;

impl Bench {
    fn our_speed(&self) -> Result<f64> {
        let mut parser = JavaParser::new(self.release);
        let mut parse =
            |(name, text): &(String, String)| consume(parser.parse(text).with_context(|| name.clone())?);
        Ok(self.corpus.megabytes() / best_of(ROUNDS, || self.corpus.0.iter().try_for_each(&mut parse))?)
    }

    pub(crate) fn against_tree_sitter(&self) -> Result<Vec<Row>> {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_java::LANGUAGE.into())?;
        let mut parse = |text: &str| parser.parse(text, None).map(drop).context("tree-sitter gave no tree");
        let theirs = self.corpus.megabytes() / best_of(2, || self.corpus.texts().try_for_each(&mut parse))?;
        Ok(vec![Row::speeds("against tree-sitter-java", self.our_speed()?, theirs).at_least(12.0, 25.0)])
    }

    pub(crate) fn against_javac(&self) -> Result<Vec<Row>> {
        let exports = ["api", "parser", "tree", "util"]
            .map(|it| format!("--add-exports=jdk.compiler/com.sun.tools.javac.{it}=ALL-UNNAMED"));
        let options: Vec<&str> =
            exports.iter().map(String::as_str).chain(["-Xms3g", "-XX:+UseParallelGC"]).collect();
        let output = self
            .jdk
            .program("ParseSpeed.java", &options)
            .arg(self.sources()?)
            .arg(ROUNDS.to_string())
            .output()?;
        let seconds: Vec<f64> =
            String::from_utf8_lossy(&output.stdout).lines().filter_map(|line| line.parse().ok()).collect();
        ensure!(seconds.len() == 2, "javac's side failed: {}", String::from_utf8_lossy(&output.stderr));
        let (ours, size) = (self.our_speed()?, self.corpus.megabytes());
        Ok(vec![
            Row::speeds("against warm javac (`JavacTask.parse`)", ours, size / seconds[0]).at_least(3.0, 5.0),
            Row::speeds(
                "against warm javac (its parser class, keeping no positions)",
                ours,
                size / seconds[1],
            ),
        ])
    }

    pub(crate) fn with_macros(&self) -> Result<Vec<Row>> {
        let plain = java_macros::language(self.release);
        let loaded = (0..50)
            .try_fold(plain.clone(), |language, index| anyhow::Ok(language.define(sample_macro(index)?)?))?;
        let mut parsers = [&loaded, &plain].map(|language: &Language| (Parser::new(language.grammar()), 0.0));
        // The two are close, so they take turns often enough to meet the same load on the machine.
        for files in self.corpus.0.chunks(500) {
            let mut best = [f64::INFINITY; 2];
            for turn in 0..2 * ROUNDS {
                let parser = &mut parsers[turn % 2].0;
                let mut parse = |text: &str| consume(parser.parse(java_grammar::translate_escapes(text)?)?);
                best[turn % 2] =
                    best[turn % 2].min(best_of(1, || files.iter().try_for_each(|(_, text)| parse(text)))?);
            }
            parsers.iter_mut().zip(best).for_each(|((_, total), seconds)| *total += seconds);
        }
        let [with, without] = parsers.map(|(_, seconds)| self.corpus.megabytes() / seconds);
        Ok(vec![Row::speeds("speed with 50 macros loaded, against none", with, without).at_least(0.8, 0.95)])
    }

    pub(crate) fn extending(&self) -> Result<Vec<Row>> {
        let (language, definition) = (java_macros::language(self.release), sample_macro(0)?);
        let text = self.release.grammar().to_string();
        let building = best_of(200, || consume(peg_core::Grammar::new(&text)?))?;
        let extending = best_of(200, || consume(language.define(definition.clone())?))?;
        Ok(vec![
            Row::times("extending the Java grammar by one macro, against building it", extending, building)
                .at_most(0.1, 0.02),
        ])
    }
}

/// Macros of the kinds that people write, on the rules that are matched most: statements, primaries that look
/// like calls or start with a symbol, suffixes, operators, members, modifiers and types.
fn sample_macro(index: usize) -> Result<Macro> {
    let (parent, pattern, prioritary) = [
        ("statement", r#""unless$" test:expression :block"#, false),
        ("statement", r#""swap$" a:identifier "<->" b:identifier ";""#, true),
        ("primaryExpression", r#""twice$" "(" :expression ")""#, true),
        ("primaryExpression", r#""%$[" (items:expression +/ ",")? "]""#, false),
        ("primaryExpressionSuffix", r#""?$." :identifier"#, false),
        ("additiveExpression", r#"left:additiveExpression "<+$>" right:multiplicativeExpression"#, false),
        ("expression", r#""fn$" :formalParameterList :block"#, true),
        ("fieldDeclaration", r#""property$" :fieldDeclaration"#, false),
        ("modifier", r#""memoised$""#, false),
        ("type", r#""tuple$" "(" (parts:type +/ ",") ")""#, true),
    ][index % 10];
    let pattern = Expr::parse(&pattern.replace('$', &"x".repeat(1 + index / 10)))?;
    let definition =
        Macro::new(format!("M{index}"), Strategy::As(parent.into()), pattern).prioritary(prioritary);
    Ok(definition.expands_with(|call| Ok(call.input().clone())))
}
