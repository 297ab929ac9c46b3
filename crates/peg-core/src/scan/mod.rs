//! The lexical level, derived from the grammar: scanners for its tokens, and a lexer that classifies the text.
//!
//! A PEG has no separate lexer, and matching each keyword and each space through rules is slow. So [`compile`]
//! turns every token into a [`scanner`], and [`lexicon`] guesses from the scanners what the words, the symbols and
//! the spacing are. The [`lexer`] sorts what comes next into a [`token_class`], and [`predict`] proves what each
//! scanner does on every text of a class. Where nothing is proved the scanner runs, so a bad guess costs only time.

mod byte_class;
mod byte_set;
mod compile;
mod lanes;
mod lexer;
mod lexicon;
mod predict;
mod scanner;
mod token_class;
mod words;

pub(crate) use self::compile::terminal_scanner;
pub(crate) use self::lexer::{Lexeme, Lexer};
pub(crate) use self::lexicon::Lexicon;
pub(crate) use self::predict::ScanPrediction;
pub(crate) use self::scanner::{Scanner, Stop};
pub(crate) use self::token_class::TokenClass;
