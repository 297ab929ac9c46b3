//! Parses a whole file, and goes on after a syntax error to find the others.

use std::ops::Range;

use peg_core::{Grammar, Node, ParseError, ParseErrorKind, ParseHistory, ParseOptions, Parser, Tree};

use super::defining::Definitions;
use super::document::Document;
use crate::code::{Diagnostic, Match, Source};
use crate::definition::Definer;
use crate::expand::Resources;
use crate::language::{Language, Unresolved};

/// What [`Engine::reparse`](crate::Engine::reparse) remembers of one document. It starts as the default.
#[derive(Debug, Default)]
pub struct DocumentHistory {
    parser: Option<Parser>,
    parses: ParseHistory,
}

/// Returns the first of `errors`, and reports the others.
fn fail_with(
    errors: impl IntoIterator<Item = Diagnostic>,
    resources: &mut Resources,
) -> Result<(), Diagnostic> {
    let mut errors = errors.into_iter();
    let first = errors.next();
    resources.reports.extend(errors);
    first.map_or(Ok(()), Err)
}

/// The spans of the outermost error nodes, in order.
fn skipped_in(tree: &Tree<'_>, errors: &[ParseError]) -> Vec<Range<usize>> {
    // An error node reaches the error that it stands for, so no other part of the tree need be searched.
    let has_error = |node: &Node<'_>| {
        let next = errors.partition_point(|error| error.span().start < node.span().start);
        errors.get(next).is_some_and(|error| error.span().start <= node.span().end) || node.is_error()
    };
    let (mut work, mut skipped) = (vec![tree.root()], Vec::new());
    while let Some(node) = work.pop().filter(|_| !errors.is_empty()) {
        match node.is_error() {
            true => skipped.push(node.span()),
            false => work.extend(node.children().rev().filter(has_error)),
        }
    }
    skipped
}

pub(crate) fn parse(
    resources: &mut Resources,
    language: &Language,
    rule: &str,
    source: &Source,
    history: Option<&mut DocumentHistory>,
) -> Result<Document, Diagnostic> {
    let (input, options) = (language.input(source)?, ParseOptions::new().rule(rule));
    let (tree, errors) = match history {
        None => resources.parsers.of(language).recover(input, options),
        Some(DocumentHistory { parser, parses }) => {
            // Calls are known by the names of their rules, so a tree of an equal grammar will do.
            parser.take_if(|parser| parser.grammar() != language.grammar());
            parser
                .get_or_insert_with(|| resources.parsers.new_parser(language.grammar()))
                .reparse(input, options, parses)
        }
    };
    resources.skipped = skipped_in(&tree, &errors);
    fail_with(errors.iter().map(|error| language.explain(error, rule, source)), resources)?;
    Ok(Document::new(Match::of_file(language.index(tree, |_| None), source), language))
}

pub(crate) fn parse_defining(
    resources: &mut Resources,
    language: &Language,
    rule: &str,
    source: &Source,
    module: &str,
    definer: Definer<'_>,
) -> Result<Document, Diagnostic> {
    let mut definitions = Definitions::new(language, source, module, definer, resources.spare());
    let mut hook = |grammar: &Grammar, node: Node<'_>, depth: usize| definitions.meet(grammar, node, depth);
    let options = ParseOptions::new().rule(rule).hook(&mut hook);
    let (tree, errors) = resources.parsers.of(language).recover(language.input(source)?, options);
    resources.skipped = skipped_in(&tree, &errors);
    let syntax =
        errors.iter().filter(|error| error.kind() != ParseErrorKind::Hook || definitions.refusal.is_none());
    let mut errors: Vec<Diagnostic> =
        syntax.map(|error| definitions.latest().explain(error, rule, source)).collect();
    match (definitions.refusal.take(), errors.first_mut()) {
        // The syntax error may be a call of the macro that was still waiting for another.
        (Some(Unresolved { error: why, may_wait: true }), Some(first)) => {
            *first =
                first.clone().with_related(why.place().cloned(), format!("up to there, {}", why.message()));
        }
        (refusal, _) => errors.extend(refusal.map(|refusal| refusal.error)),
    }
    fail_with(errors, resources)?;
    let parsed = definitions.language().index(tree, |rule| definitions.home_of(rule));
    let mut document = Document::new(Match::of_file(parsed, source), definitions.language());
    document.languages = [language].into_iter().chain(definitions.scopes()).cloned().collect();
    Ok(document)
}
