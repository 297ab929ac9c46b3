//! Hands a text to `pest_meta`, and keeps what that would drop or choke on.
//!
//! Tags and `PUSH_LITERAL` need a feature of `pest_meta`. Turning that on would break each program that also uses
//! `pest_vm` without it. So they are rewritten to a *marked* form that needs no feature and that no optimisation touches:
//! `#left = a` becomes `PUSH("marker left" | (a))`.

use std::ops::Range;

use hashbrown::HashMap;
use pest::error::{Error, InputLocation};
use pest::iterators::Pair;
use pest_meta::optimizer::{OptimizedExpr, OptimizedRule};
use pest_meta::parser::{self, Rule};

use crate::definition::{GrammarError, GrammarErrorKind};

/// A marked form has one of these in front of the name of a tag, or alone.
pub(super) const TAG: &str = "\u{10ffff}#";
pub(super) const PUSH_LITERAL: &str = "\u{10ffff}push";
/// With that feature, `a+` is not `a ~ a*`, which would skip white space after a lone `a`.
pub(super) const ONE_OR_MORE: &str = "\u{10ffff}+";

/// `pest_meta` writes out each count, and recurses over the result.
const MOST_TERMS: usize = 4096;
const MOST_NESTED: usize = 40;

pub(super) struct PestSource {
    pub(super) rules: Vec<OptimizedRule>,
    /// Where the name of each rule is defined.
    pub(super) spans: HashMap<String, Range<usize>>,
}

impl PestSource {
    pub(super) fn read(text: &str) -> Result<Self, GrammarError> {
        let text = text.strip_prefix('\u{feff}').map_or_else(|| text.to_owned(), |rest| format!("   {rest}"));
        let rules = parser::parse(Rule::grammar_rules, &text).map_err(|error| refusal(error, &[]))?;
        let (mut marking, mut spans) = (Marking::default(), HashMap::new());
        marking.marks_loops =
            rules.clone().flatten().any(|it| matches!(it.as_rule(), Rule::tag_id | Rule::_push_literal))
                || has_extras();
        for rule in rules {
            if let Some(name) = rule.clone().into_inner().next().filter(|it| it.as_rule() == Rule::identifier)
            {
                spans.insert(name.as_str().to_owned(), span_of(&name));
            }
            marking.visit(rule, 0)?;
        }
        let mut edits = marking.edits;
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        let (mut marked, mut done) = (String::new(), 0);
        for (span, new) in &edits {
            marked.extend([&text[done..span.start], new]);
            done = span.end;
        }
        marked.push_str(&text[done..]);
        match pest_meta::parse_and_optimize(&marked) {
            Ok((_, rules)) => Ok(Self { rules, spans }),
            Err(mut errors) => Err(refusal(errors.swap_remove(0), &edits)),
        }
    }
}

/// Whether another crate of the program has turned the feature on.
fn has_extras() -> bool {
    let rules = pest_meta::parse_and_optimize("a = { ANY+ }").map(|(_, rules)| rules).unwrap_or_default();
    !rules.iter().any(|rule| matches!(rule.expr, OptimizedExpr::Seq(..)))
}

fn span_of(pair: &Pair<'_, Rule>) -> Range<usize> {
    pair.as_span().start()..pair.as_span().end()
}

/// The bytes to replace, and their new text.
type TextEdit = (Range<usize>, String);

/// `error`, which is about the text after `edits`, at its place in the text before them.
fn refusal(error: Error<Rule>, edits: &[TextEdit]) -> GrammarError {
    let original = |at: usize| {
        let (mut old, mut new) = (0, 0);
        for (span, text) in edits {
            if at < new + (span.start - old) + text.len() {
                return span.start.min(old + (at - new));
            }
            (old, new) = (span.end, new + (span.start - old) + text.len());
        }
        old + (at - new)
    };
    let (InputLocation::Pos(start @ end) | InputLocation::Span((start, end))) = error.location;
    let error = error.renamed_rules(parser::rename_meta_rule);
    GrammarError::new(GrammarErrorKind::Syntax, error.variant.message(), Some(original(start)..original(end)))
}

#[derive(Default)]
struct Marking {
    edits: Vec<TextEdit>,
    marks_loops: bool,
}

impl Marking {
    /// Gives the number of terms that `pair` has once its counts are written out.
    fn visit(&mut self, pair: Pair<'_, Rule>, depth: usize) -> Result<usize, GrammarError> {
        let (whole, is_term) = (span_of(&pair), pair.as_rule() == Rule::term);
        let (mut terms, mut depth, mut operand, mut tag) = (usize::from(is_term), depth, None, None);
        let too_large = || {
            let message =
                format!("this has more than {MOST_TERMS} terms, or nests more than {MOST_NESTED} deep");
            GrammarError::new(GrammarErrorKind::TooLarge, message, Some(whole.clone()))
        };
        let opening = |mark: &str| format!("PUSH(\"{mark}\" | (");
        for part in pair.into_inner() {
            let span = span_of(&part);
            match part.as_rule() {
                Rule::tag_id => tag = Some((span.start, &part.as_str()[1..])),
                Rule::assignment_operator if let Some((start, name)) = tag => {
                    self.edits.push((start..span.end, opening(&format!("{TAG}{name}"))))
                }
                Rule::positive_predicate_operator
                | Rule::negative_predicate_operator
                | Rule::optional_operator
                | Rule::repeat_operator => depth += 1,
                Rule::repeat_once_operator => {
                    (terms, depth) = (terms * 2, depth + 1);
                    if let (true, Some(start)) = (self.marks_loops, operand) {
                        self.edits.extend([(start..start, opening(ONE_OR_MORE)), (span, "))".into())]);
                    }
                }
                Rule::repeat_exact | Rule::repeat_min | Rule::repeat_max | Rule::repeat_min_max => {
                    let counts = part.into_inner().filter(|it| it.as_rule() == Rule::number);
                    let most = counts
                        .map(|it| it.as_str().parse::<usize>().unwrap_or(usize::MAX))
                        .max()
                        .unwrap_or(0);
                    (terms, depth) = (terms.saturating_mul(most.saturating_add(1)), depth + 1);
                }
                Rule::_push_literal => {
                    let text = part
                        .into_inner()
                        .find(|it| it.as_rule() == Rule::string)
                        .map_or("", |it| it.as_str());
                    operand = operand.or(Some(span.start));
                    self.edits.push((span, format!("{}{text}))", opening(PUSH_LITERAL))));
                }
                _ if depth > MOST_NESTED => return Err(too_large()),
                _ => {
                    operand = operand.or(Some(span.start));
                    terms += self.visit(part, depth + usize::from(is_term))?;
                }
            }
            if terms > MOST_TERMS || depth > MOST_NESTED {
                return Err(too_large());
            }
        }
        self.edits.extend(tag.map(|_| (whole.end..whole.end, "))".into())));
        Ok(terms)
    }
}
