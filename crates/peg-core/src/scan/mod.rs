//! The lexical level, derived from the grammar: scanners for its tokens, and a lexer that classifies the text.
//!
//! A PEG has no separate lexer, and matching each keyword and each space through rules is slow. So [`roles`] finds the
//! tokens and the spacing, and [`compile`] turns each into a [`scanner`], whose work the [`meter`] keeps linear.
//! [`scanners`] holds them all. From their [`cores`], [`vocabulary`] guesses what the words and the symbols are, for the
//! [`lexicon`]. The [`lexer`] sorts what comes next into a [`token_class`], by a [`shortcut`] where it can, and
//! [`predict`] proves what each scanner does
//! on every text of a class. Where nothing is proved the scanner runs, so a bad guess costs only time.
//! [`advice`](mod@advice) tells the author of a grammar where that happens.

mod advice;
mod byte_class;
mod byte_set;
mod compile;
mod cores;
mod lanes;
mod lexer;
mod lexicon;
mod meter;
mod predict;
mod roles;
mod scanner;
mod scanners;
mod shortcut;
mod token_class;
mod vocabulary;
mod words;

pub(crate) use self::advice::advice;
pub(crate) use self::compile::{guard_scanner, terminal_scanner};
pub(crate) use self::lexer::{Lexeme, Lexer};
pub(crate) use self::lexicon::{Lexicon, Tokens};
pub(crate) use self::meter::{Meter, Stop};
pub(crate) use self::predict::ScanPrediction;
pub(crate) use self::scanner::Scanner;
pub(crate) use self::scanners::Scanners;
pub(crate) use self::token_class::TokenClass;
