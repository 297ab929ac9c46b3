//! Prints what goes into a parser, what it learns and what it stores, for debugging.

use std::fmt::Write;

use super::parse::Parser;
use crate::grammar::Grammar;
use crate::scan::{Lexeme, Meter, Tokens};
use crate::tree::Tree;

impl Parser {
    /// The token classes, states and actions that the parser has learnt so far, as text for debugging. The format
    /// may change in any release.
    ///
    /// ```
    /// use peg_core::{Grammar, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new(r#"answer ::= "yes" | "no""#)?);
    /// parser.parse("no")?;
    /// assert!(parser.dump_automaton().contains("shift answer"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn dump_automaton(&self) -> String {
        self.automaton.to_string()
    }

    /// How many steps the last parse took in all, for tests of how that grows.
    #[doc(hidden)]
    pub fn steps(&mut self) -> u64 {
        self.effort + self.scratch.meter().steps()
    }
}

impl Grammar {
    /// What the lexer finds at the byte `offset` of `text`, for debugging.
    #[doc(hidden)]
    pub fn dump_lexeme(&self, text: &str, offset: usize) -> String {
        let (lexicon, mut row) = (self.lexicon(Tokens::Inferred), [Lexeme::default()]);
        lexicon.lexer.fill(text, text.floor_char_boundary(offset), &mut row, &Meter::for_bytes(text.len()));
        let [Lexeme { start, class, end }] = row;
        format!("{start}..{end}  c{class:?}  {}", lexicon.known_text(class))
    }
}

impl Tree<'_> {
    /// The records of the tree, one to a line, for debugging.
    #[doc(hidden)]
    pub fn dump_records(&self) -> String {
        let mut lines = String::from("record  end  size  kind\n");
        for index in 0..self.records.len() {
            let record = self.records.get(index);
            let kind = if index == 0 { "(start)".into() } else { self.kinds.describe(record.kind()) };
            _ = writeln!(lines, "{index:6}  {:3}  {:4}  {kind}", record.end, record.size());
        }
        lines
    }
}
