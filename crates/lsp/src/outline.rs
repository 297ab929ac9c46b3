//! What a text says of macros and imports, read without its grammar, since a text that is being typed seldom parses.

use std::cell::RefCell;
use std::ops::Range;
use std::path::PathBuf;

use java_macros::peg_core::{Grammar, Node, ParseOptions, Parser, Tree};

/// The names of the rules of `outline.peg`.
#[allow(dead_code, reason = "every rule has a constant, whether or not it is used")]
pub(crate) mod rule {
    include!(concat!(env!("OUT_DIR"), "/rules.rs"));
}

/// The names of the captures of `outline.peg`.
pub(crate) mod capture {
    include!(concat!(env!("OUT_DIR"), "/captures.rs"));
}

thread_local! {
    /// A parser gets faster as it is reused.
    static PARSER: RefCell<Parser> =
        Parser::new(&Grammar::new(include_str!("outline.peg")).expect("the tests read this grammar")).into();
}

/// A name, and where it stands.
pub(crate) type Named<'t> = (&'t str, Range<usize>);

pub(crate) struct MacroOutline<'t>(Tree<'t>);

/// Where an offset lies within a definition.
pub(crate) struct Spot<'t> {
    /// In the name of the rule that it extends, or in a pattern.
    pub(crate) wants_rule: bool,
    /// Those of the last pattern before the offset.
    pub(crate) captures: Vec<Named<'t>>,
}

impl<'t> MacroOutline<'t> {
    /// `None` if it nests past the parser's limits.
    pub(crate) fn of(text: &'t str) -> Option<Self> {
        PARSER.with_borrow_mut(|parser| parser.parse(text)).ok().map(Self)
    }

    /// All its nodes, in order.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        let mut work = vec![self.0.root()];
        std::iter::from_fn(move || work.pop().inspect(|node| work.extend(node.children().rev())))
    }

    /// The words that are captured under the name `capture`.
    pub(crate) fn words(&self, capture: &'static str) -> impl Iterator<Item = Named<'_>> {
        let captures = self.nodes().filter(move |node| node.is_capture() && node.name() == capture);
        captures.map(|node| word_at(self.0.text(), node.span().start))
    }

    pub(crate) fn spot(&self, offset: usize) -> Option<Spot<'_>> {
        let is_closed = |part: Node<'_>| {
            part.children()
                .next_back()
                .is_some_and(|last| last.name() == rule::CLOSE && last.span().end <= offset)
        };
        let around = self.nodes().filter(|node| {
            node.name() == rule::DEFINITION && (node.span().start..=node.span().end).contains(&offset)
        });
        let spot_in = |definition| {
            let before: Vec<Node<'_>> =
                Node::children(definition).filter(|part| part.span().start <= offset).collect();
            let last = *before.last().filter(|&&last| !is_closed(last))?;
            let captures = before.iter().rev().find_map(|&part| match part.name() {
                rule::PATTERN => Some(self.captures(part)),
                rule::FIXITY if part.text().starts_with("infix") => {
                    Some(vec![("left", part.span()), ("right", part.span())])
                }
                rule::FIXITY => Some(vec![("operand", part.span())]),
                rule::ANNOTATION => Some(vec![("annotation", part.span()), ("target", part.span())]),
                _ => None,
            });
            let follows_strategy = last.name() == capture::KEYWORD
                && ["as", "under", "replaces"].contains(&last.text().trim_end());
            let wants_rule = follows_strategy
                || last.name() == capture::PARENT
                || last.name() == rule::PATTERN && !self.0.text()[..offset].ends_with(';');
            Some(Spot { wants_rule, captures: captures.unwrap_or_default() })
        };
        around.filter_map(spot_in).last()
    }

    /// `name:` and `:name`.
    fn captures<'a>(&'a self, pattern: Node<'a>) -> Vec<Named<'a>> {
        let text = self.0.text();
        let is_capture = |name: &Node<'_>| {
            let before = text[pattern.span().start..name.span().start].trim_end().strip_suffix(':');
            text[name.span().end..].starts_with(':')
                || before.is_some_and(|before| !before.ends_with(is_letter))
        };
        pattern.children().filter(is_capture).map(|name| (name.text(), name.span())).collect()
    }
}

/// A `package`, an `import` or a `require`.
pub(crate) struct Heading {
    pub(crate) span: Range<usize>,
    /// Its words and signs, with a space only between two words.
    pub(crate) text: String,
}

/// The headings that `text` starts with, and where the code after them starts.
pub(crate) fn headings(text: &str) -> (Vec<Heading>, usize) {
    let options = ParseOptions::new().rule(rule::PRELUDE).prefix();
    let Ok(tree) = PARSER.with_borrow_mut(|parser| parser.parse_with(text, options)) else {
        return (Vec::new(), 0);
    };
    let heading = |node: Node<'_>| {
        let span = node.span().start..node.children().next_back()?.span().end;
        let mut words = String::new();
        for word in text[span.clone()].split_whitespace() {
            words.extend((words.ends_with(is_letter) && word.starts_with(is_letter)).then_some(' '));
            words.push_str(word);
        }
        Some(Heading { span, text: words })
    };
    (tree.root().children().filter_map(heading).collect(), tree.root().span().end)
}

/// The package that `text` declares, as a relative path.
pub(crate) fn package_of(text: &str) -> PathBuf {
    let (headings, _) = headings(text);
    let name = headings.first().and_then(|first| first.text.strip_prefix("package ")?.strip_suffix(';'));
    name.into_iter().flat_map(|name| name.split('.')).filter(|part| part.chars().all(is_letter)).collect()
}

pub(crate) fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// The word that `offset` lies in, or at an end of. It can be empty.
pub(crate) fn word_at(text: &str, offset: usize) -> Named<'_> {
    let start = text[..offset].trim_end_matches(is_letter).len();
    let end = text.len() - text[offset..].trim_start_matches(is_letter).len();
    (&text[start..end], start..end)
}

/// Whether a word that comes after `before` names the rule of a quotation.
pub(crate) fn opens_quotation(before: &str) -> bool {
    before
        .strip_suffix(['`', '\''])
        .is_some_and(|before| !before.trim_end_matches([' ', '\t']).ends_with(']'))
}
