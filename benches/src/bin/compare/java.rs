//! Parsing Java from memory on one thread, with full trees.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use anyhow::{Context, Result};
use java_grammar::JavaParser;
use macro_engine::{Language, Macro, Strategy};
use peg_core::{Expr, Grammar, Parser};
use sakhar_benches::{consume, in_turns, time};

use crate::bench::Bench;
use crate::row::Row;

const ROUNDS: usize = 5;

impl Bench {
    /// A round of our parser over the corpus.
    fn our_side(&self) -> impl FnMut() -> Result<f64> {
        let mut parser = JavaParser::new(self.release);
        move || {
            let parse =
                |(name, text): &(String, String)| consume(parser.parse(text).with_context(|| name.clone())?);
            time(|| self.corpus.0.iter().try_for_each(parse))
        }
    }

    pub(crate) fn against_tree_sitter(&self) -> Result<Vec<Row>> {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_java::LANGUAGE.into())?;
        let mut parse = |text: &str| consume(parser.parse(text, None).context("tree-sitter gave no tree")?);
        let mut theirs = || time(|| self.corpus.texts().try_for_each(&mut parse));
        let [ours, theirs] = in_turns(ROUNDS, [&mut self.our_side(), &mut theirs])?.map(|it| self.speed(it));
        Ok(vec![Row::speeds("against tree-sitter-java", ours, theirs).at_least(12.0, 25.0)])
    }

    pub(crate) fn against_javac(&self) -> Result<Vec<Row>> {
        let exports = ["api", "parser", "tree", "util"]
            .map(|it| format!("--add-exports=jdk.compiler/com.sun.tools.javac.{it}=ALL-UNNAMED"));
        let options: Vec<&str> =
            exports.iter().map(String::as_str).chain(["-Xms3g", "-XX:+UseParallelGC"]).collect();
        let mut command = self.jdk.program("ParseSpeed.java", &options);
        let mut java = command.arg(self.sources()?).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (requests, answers) = java.stdin.take().zip(java.stdout.take()).context("javac has no pipes")?;
        let answers = RefCell::new(BufReader::new(answers).lines());
        let ask = |way: &str| -> Result<f64> {
            writeln!(&requests, "{way}")?;
            Ok(answers.borrow_mut().next().context("javac's side failed")??.parse()?)
        };
        // javac goes first, so that our first round does not run beside the start of the JVM.
        let best = in_turns(ROUNDS, [&mut || ask("task"), &mut || ask("parser"), &mut self.our_side()]);
        drop(requests);
        java.wait()?;
        let [task, parser, ours] = best?.map(|it| self.speed(it));
        Ok(vec![
            Row::speeds("against warm javac (`JavacTask.parse`)", ours, task).at_least(3.0, 5.0),
            Row::speeds("against warm javac (its parser class, keeping no positions)", ours, parser),
        ])
    }

    pub(crate) fn with_macros(&self) -> Result<Vec<Row>> {
        let plain = java_macros::language(self.release);
        let loaded = (0..50)
            .try_fold(plain.clone(), |language, index| anyhow::Ok(language.define(sample_macro(index)?)?))?;
        let [mut with, mut without] =
            [&loaded, &plain].map(|language: &Language| Parser::new(language.grammar()));
        let mut totals = [0.0; 2];
        // The two are close, so they take short turns.
        for files in self.corpus.0.chunks(500) {
            let round =
                |parser: &mut Parser| time(|| files.iter().try_for_each(|(_, text)| parse(parser, text)));
            let best = in_turns(ROUNDS, [&mut || round(&mut with), &mut || round(&mut without)])?;
            totals = [totals[0] + best[0], totals[1] + best[1]];
        }
        let [with, without] = totals.map(|it| self.speed(it));
        Ok(vec![Row::speeds("speed with 50 macros loaded, against none", with, without).at_least(0.8, 0.95)])
    }

    pub(crate) fn extending(&self) -> Result<Vec<Row>> {
        let (language, definition) = (java_macros::language(self.release), sample_macro(0)?);
        let printed = self.release.grammar().to_string();
        let mut texts: Vec<&str> = self.corpus.texts().collect();
        texts.sort_by_key(|text| text.len());
        let median = texts[texts.len() / 2];
        // A new grammar has no automaton yet, and its first parse builds as much of one as that text needs.
        let first_parse = |grammar: &Grammar| parse(&mut Parser::new(grammar), median);
        let [extending, building, extending_and_parsing, building_and_parsing] = in_turns(
            200,
            [
                &mut || time(|| Ok(language.define(definition.clone())?)),
                &mut || time(|| Ok(Grammar::new(&printed)?)),
                &mut || time(|| first_parse(language.define(definition.clone())?.grammar())),
                &mut || time(|| first_parse(&Grammar::new(&printed)?)),
            ],
        )?;
        Ok(vec![
            Row::times(
                "extending the Java grammar by one macro and parsing a file, against building it and parsing",
                extending_and_parsing,
                building_and_parsing,
            )
            .at_most(0.75, 0.1),
            Row::times("the same without the parse", extending, building).at_most(1.0 / 7.0, 0.02),
        ])
    }
}

fn parse(parser: &mut Parser, text: &str) -> Result<()> {
    consume(parser.parse(java_grammar::translate_escapes(text)?)?)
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
