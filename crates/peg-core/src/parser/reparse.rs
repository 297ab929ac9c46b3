//! Parses a new version of a text, and takes over from the earlier ones all that the edits cannot have affected.

use std::fmt;
use std::sync::Arc;

use super::job::{Job, ParseOptions};
use super::parse::{MAX_INPUT_BYTES, Parser};
use super::recover::Ending;
use super::unchanged::{common_end, common_start, unchanged};
use crate::error::ParseError;
use crate::input::Input;
use crate::machine::{OldLeg, Recovery, Tracker, Trail, Unchanged};
use crate::tree::Tree;

/// A text gets about this many waypoints, unless they would then lie farther apart than [`LONGEST_STRIDE`].
const WAYPOINTS: usize = 64;
const LONGEST_STRIDE: usize = 2048;
/// The most bytes by which a moved part of a text is recognised.
const LONGEST_SAMPLE: usize = 64;

/// What [`Parser::reparse`] remembers of one document. It has its own copy of the text, so the caller is free to change
/// theirs, and to drop the old tree.
#[derive(Default)]
pub struct ParseHistory {
    /// The last version that has a tree, and an earlier one if an error has made the last skip what that had parsed.
    versions: Vec<TextVersion>,
    /// The automaton whose ids the trails hold, and whether they were laid with a hook.
    origin: Option<(Arc<()>, bool)>,
    reused: usize,
}

struct TextVersion {
    input: Input<'static>,
    trail: Trail,
}

impl ParseHistory {
    /// The history of a document that has not been parsed yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the [`Input`] for `text`, and calls `translate` only for the lines that have changed since the last
    /// parse. That is right if `translate` has made all the earlier inputs too, replaces no empty span, and never looks
    /// from one line to another.
    ///
    /// ```
    /// use peg_core::{Grammar, Input, ParseHistory, ParseOptions, Parser};
    ///
    /// fn tabs_as_spaces(lines: &str) -> Option<Input<'_>> {
    ///     let mut input = Input::from(lines);
    ///     lines.match_indices('\t').for_each(|(at, _)| _ = input.replace(at..at + 1, ' '));
    ///     Some(input)
    /// }
    /// let (mut parser, mut history) = (Parser::new(&Grammar::new(r"all ::= [a-z \n]*")?), ParseHistory::new());
    /// for text in ["a\tb\nc\n", "a\tb\nc\td\n"] {
    ///     let input = history.translate(text, tabs_as_spaces).unwrap();
    ///     assert!(parser.reparse(input, ParseOptions::new(), &mut history).1.is_empty());
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn translate<'s>(
        &self,
        text: &'s str,
        translate: impl FnOnce(&'s str) -> Option<Input<'s>>,
    ) -> Option<Input<'s>> {
        let last = self.versions.first().map(|last| &last.input).filter(|_| text.len() <= MAX_INPUT_BYTES);
        let Some((last, old)) = last.map(|last| (last, last.text())) else { return translate(text) };
        let start =
            memchr::memrchr(b'\n', &text.as_bytes()[..common_start(old, text)]).map_or(0, |at| at + 1);
        let shared = &text.as_bytes()[text.len() - common_end(&old[start..], &text[start..])..];
        let tail = memchr::memchr(b'\n', shared).map_or(0, |at| shared.len() - at - 1);
        Some(last.spliced(start..old.len() - tail, translate(&text[start..text.len() - tail])?, text))
    }

    /// How many bytes the last parse took over from earlier ones. Backtracking can count a byte more than once.
    pub fn reused_bytes(&self) -> usize {
        self.reused
    }
}

impl fmt::Debug for ParseHistory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParseHistory").field("reused_bytes", &self.reused).finish_non_exhaustive()
    }
}

impl Parser {
    /// Gives the same as [`recover`](Self::recover), but parses only what has changed since `history` was last used
    /// with this parser. It finds the edits itself, by comparing the texts. The first parse of a document is slower
    /// than a plain one, since it notes how far each part of it has looked.
    ///
    /// A hook is called again for each of its matches. The text after a match is taken over only if the hook gives
    /// the same [`Grammar`](crate::Grammar) as before, or a clone of it.
    ///
    /// ```
    /// use peg_core::{Grammar, ParseHistory, ParseOptions, Parser};
    ///
    /// let mut parser = Parser::new(&Grammar::new(r#"all ::= item*  item ::= [a-z]+ ";""#)?);
    /// let (mut text, mut history) = ("one;two;".repeat(1000), ParseHistory::new());
    /// parser.reparse(&text, ParseOptions::new(), &mut history);
    ///
    /// text.insert_str(4000, "new;");
    /// let (tree, errors) = parser.reparse(&text, ParseOptions::new(), &mut history);
    /// assert_eq!((tree.root().children().len(), errors.len()), (2001, 0));
    /// assert!(history.reused_bytes() > 7000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn reparse<'s>(
        &mut self,
        input: impl Into<Input<'s>>,
        options: ParseOptions<'_>,
        history: &mut ParseHistory,
    ) -> (Tree<'s>, Vec<ParseError>) {
        let (mut job, mut errors) = (Job::new(input.into(), options), Vec::new());
        let start = match self.start(&mut job) {
            Ok(start) => start,
            Err(error) => return (self.give_up(job), vec![error]),
        };
        let (mut automaton, has_hook) = (self.take_recovering(), job.hook.is_some());
        let origin = history.origin.replace((automaton.identity.clone(), has_hook));
        if !origin.is_some_and(|(identity, had_hook)| {
            Arc::ptr_eq(&identity, &automaton.identity) && had_hook == has_hook
        }) {
            history.versions.clear();
        }
        let (text, stride) =
            (job.input.seen(), (job.input.seen().len() / WAYPOINTS).clamp(1, LONGEST_STRIDE));
        let legs: Vec<Vec<OldLeg<'_>>> = history
            .versions
            .iter()
            .map(|old| {
                old.trail
                    .legs_within(&unchanged(old.input.seen(), text, LONGEST_SAMPLE.min(stride + 2)))
                    .collect()
            })
            .collect();
        let mut recovery = Recovery::new(Some(Tracker::new(legs.concat(), stride as u32)));
        let mut ending = self.go_on(&mut job, start, &mut automaton, &mut recovery, &mut errors);
        if matches!(ending, Ending::Unsure) {
            (recovery, errors) = (Recovery::new(Some(Tracker::new(Vec::new(), stride as u32))), Vec::new());
            ending = self.go_on(&mut job, start, &mut automaton, &mut recovery, &mut errors);
        }
        history.reused = recovery.tracker.as_ref().map_or(0, |tracker| tracker.replayed);
        let covered = legs.iter().map(|legs| legs.iter().map(OldLeg::len).sum::<usize>());
        let fullest = covered.enumerate().rev().max_by_key(|&(_, bytes)| bytes);
        let tree = match ending {
            Ending::Finished(run) => {
                let tree = job.into_tree(run, &automaton);
                let trail = recovery.into_trail(tree.records.clone());
                trail.into_iter().for_each(|trail| history.add(&tree.input, trail, fullest));
                tree
            }
            Ending::GaveUp | Ending::Unsure => self.give_up(job),
        };
        self.recovering = Some(automaton);
        self.renew();
        (tree, errors)
    }
}

impl ParseHistory {
    /// `fullest` is the index of the old version that has the most to offer for `input`, with the bytes of that.
    fn add(&mut self, input: &Input<'_>, trail: Trail, fullest: Option<(usize, usize)>) {
        let whole = [Unchanged { old: 0, new: 0, len: input.seen().len() + 1 }];
        let covered: usize = trail.legs_within(&whole).map(|leg| leg.len()).sum();
        let kept =
            fullest.filter(|&(_, bytes)| bytes > covered).map(|(index, _)| self.versions.remove(index));
        let input = input.copied_over(self.versions.pop().map_or("".into(), |old| old.input));
        self.versions = [TextVersion { input, trail }].into_iter().chain(kept).collect();
    }
}
