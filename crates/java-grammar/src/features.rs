//! Finds the feature of a later release that a syntax error is the lack of.
//!
//! The judge is a parse with that feature added. A file may have many errors, so the grammars, their parsers and what
//! they have found in the last text are kept for each thread.

use std::borrow::Cow;
use std::cell::RefCell;

use peg_core::{Grammar, Node, ParseError, ParseOptions, Parser, Tree};

use crate::escapes::translate_escapes;
use crate::release::Release;

/// A grammar with some of the later features.
struct Trial {
    parser: Parser,
    /// Its tree of the last text, and the errors there.
    found: Option<(Tree<'static>, Vec<usize>)>,
}

struct Trials {
    grammar: Grammar,
    release: Release,
    /// The address and the length of the last text, and how many errors came before the last one there. The errors of
    /// one parse are explained in order, so if both go on, it is still that text.
    last: ((usize, usize), usize),
    all: Trial,
    /// Each has one feature more than the one before. They are made as they are needed.
    growing: Vec<Trial>,
}

thread_local! {
    static TRIALS: RefCell<Option<Trials>> = const { RefCell::new(None) };
}

/// `text` with spaces for what was skipped before `error`.
pub(crate) fn without_skipped<'t>(text: &'t str, error: &ParseError) -> Cow<'t, str> {
    let mut text = Cow::Borrowed(text);
    for span in error.skipped() {
        if text.get(span.clone()).is_some() {
            text.to_mut().replace_range(span.clone(), &" ".repeat(span.len()));
        }
    }
    text
}

impl Trial {
    fn new(grammar: &Grammar) -> Self {
        Self { parser: Parser::new(grammar), found: None }
    }

    /// Where the first error is that does not come before `error`.
    fn reach(&mut self, error: &ParseError, text: &str, rule: &str) -> Option<usize> {
        let offset = error.span().start;
        if !error.skipped().is_empty() {
            if self.found.is_none() {
                let (tree, errors) =
                    self.parser.recover(translate_escapes(text).ok()?, ParseOptions::new().rule(rule));
                self.found = Some((tree.into_owned(), errors.iter().map(|it| it.span().start).collect()));
            }
            let (tree, errors) = self.found.as_ref()?;
            let (earlier, later) = errors.split_at(errors.partition_point(|&at| at < offset));
            // That run says nothing of what it has skipped for an earlier error.
            let is_skipped =
                |node: Node<'_>| node.is_error() && earlier.last().is_some_and(|at| node.span().contains(at));
            if later.first() == Some(&offset) || !tree.node_at(offset).is_none_or(is_skipped) {
                return Some(later.first().copied().unwrap_or(usize::MAX));
            }
        }
        let parsed = self.parser.parse_rule(rule, translate_escapes(without_skipped(text, error)).ok()?);
        Some(parsed.map_or_else(|error| error.span().start, |_| usize::MAX))
    }
}

/// Names the first feature after `release` with which the parse gets past `error`.
pub(crate) fn missing_feature(
    error: &ParseError,
    text: &str,
    rule: &str,
    grammar: &Grammar,
    release: Release,
) -> Option<String> {
    release.later_features().next()?;
    TRIALS.with_borrow_mut(|trials| {
        trials.take_if(|it| !it.grammar.ptr_eq(grammar) || it.release != release);
        let trials = trials.get_or_insert_with(|| {
            let all =
                grammar.extend(&release.later_features().map(|feature| feature.rules).collect::<String>());
            let (all, grammar) = (Trial::new(all.as_ref().unwrap_or(grammar)), grammar.clone());
            Trials { grammar, release, last: Default::default(), all, growing: Vec::new() }
        });
        let now = ((text.as_ptr().addr(), text.len()), error.skipped().len());
        let last = std::mem::replace(&mut trials.last, now);
        if last.0 != now.0 || last.1 >= now.1 {
            trials.growing.iter_mut().chain([&mut trials.all]).for_each(|trial| trial.found = None);
        }
        // One or two tokens more can be chance. The feature is the cause if the line then parses.
        let offset = error.span().start;
        let line_end =
            text[offset..].find(['\n', '\r', ';', '{', '}']).map_or(text.len(), |len| offset + len);
        trials.all.reach(error, text, rule).filter(|&reach| reach > line_end)?;
        for (index, feature) in release.later_features().enumerate() {
            if index == trials.growing.len() {
                let last = trials.growing.last().map_or(grammar, |trial| trial.parser.grammar());
                trials.growing.push(Trial::new(&last.extend(feature.rules).ok()?));
            }
            if trials.growing[index].reach(error, text, rule)? > line_end {
                return Some(format!("{} need release {}", feature.name, feature.release));
            }
        }
        None
    })
}
