//! Parsing Java and then reading the tree, beside tree-sitter's parse and a walk of its tree with a cursor.

use std::hint::black_box;

use anyhow::{Context, Result};
use java_grammar::JavaParser;
use java_grammar::views::{CatchBlock, Identifier, MethodDeclarationPrefix, Visitor};
use peg_core::{Node, Spec, Syntax};
use sakhar_benches::{in_turns, time};

use crate::bench::Bench;
use crate::row::Row;

/// Visits every node with a cursor of either library, and adds up what `read` gives for each.
macro_rules! walk {
    ($cursor:expr, $read:expr) => {{
        let (mut cursor, mut sum) = ($cursor, 0);
        'walk: loop {
            sum += $read(cursor.node());
            if !cursor.goto_first_child() {
                while !cursor.goto_next_sibling() {
                    if !cursor.goto_parent() {
                        break 'walk sum;
                    }
                }
            }
        }
    }};
}

/// Overrides hooks for a rare rule, a common one, and the commonest token.
struct Counter(usize);

impl<'t> Visitor<'t> for Counter {
    fn enter_catch_block(&mut self, _: CatchBlock<'t>) -> bool {
        self.0 += 1;
        true
    }

    fn leave_method_declaration_prefix(&mut self, _: MethodDeclarationPrefix<'t>) {
        self.0 += 1;
    }

    fn enter_identifier(&mut self, _: Identifier<'t>) -> bool {
        self.0 += 1;
        true
    }
}

impl Bench {
    /// A round that parses each file and gives its root to `read`.
    fn parse_and(&self, read: fn(Node<'_>) -> usize) -> impl FnMut() -> Result<f64> {
        let mut parser = JavaParser::new(self.release);
        move || {
            let mut one = |text: &str| Ok(black_box(read(parser.parse(text)?.root())));
            time(|| self.corpus.texts().map(&mut one).sum::<Result<usize>>())
        }
    }

    pub(crate) fn reading(&self) -> Result<Vec<Row>> {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_java::LANGUAGE.into())?;
        let mut one = |text: &str| {
            let tree = parser.parse(text, None).context("tree-sitter gave no tree")?;
            Ok(walk!(tree.walk(), |node: tree_sitter::Node<'_>| usize::from(node.kind_id())))
        };
        let [theirs, rare, common, cursor, visitor, comments] = in_turns(
            5,
            [
                &mut || time(|| self.corpus.texts().map(&mut one).sum::<Result<usize>>()),
                &mut self.parse_and(|root| root.all(&Spec::rule("catchBlock")).len()),
                &mut self.parse_and(|root| root.all(&Spec::rule("identifier")).len()),
                &mut self.parse_and(|root| walk!(root.cursor(), |node: Node<'_>| node.name().len())),
                &mut self.parse_and(|root| {
                    let mut counter = Counter(0);
                    counter.walk(root);
                    counter.0
                }),
                &mut self.parse_and(|root| root.comments().count()),
            ],
        )?
        .map(|it| self.speed(it));
        Ok(vec![
            Row::speeds(
                "parsing and finding every `catchBlock`, against tree-sitter's parse and walk",
                rare,
                theirs,
            )
            .at_least(10.0, 15.0),
            Row::speeds("the same for every `identifier`", common, theirs),
            Row::speeds("the same for every comment", comments, theirs),
            Row::speeds("the same for a walk of every node with a cursor", cursor, theirs)
                .at_least(6.0, 10.0),
            Row::speeds("the same for a generated `Visitor`", visitor, theirs).at_least(5.0, 8.0),
        ])
    }
}
