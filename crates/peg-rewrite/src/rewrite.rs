//! Replaces the matches of a pattern, inner matches first.

use std::ops::Range;

use peg_core::{Parser, Tree};

use crate::error::{RewriteError, RewriteErrorKind};
use crate::fitting::{Filled, Fitter, Slot, is_unit};
use crate::matcher::Occurrence;
use crate::outline::CodeOutline;
use crate::query::Query;
use crate::template::CodeTemplate;

/// A rewrite may parse this many bytes, and this many more for each byte of the code.
const BUDGET: (usize, usize) = (50_000_000, 2_000);

/// A [`Query`], and the code to put in place of each of its matches. It can be shared between threads.
///
/// The replacement is code in which the pattern's variables stand for what they matched. [The crate](crate) has an
/// example.
///
/// - Matches inside a capture are rewritten too. The results are not searched again.
/// - A capture or a result gets brackets exactly if it would otherwise regroup.
/// - Comments inside a match are kept, unless they lie inside a capture that the replacement leaves out.
/// - An empty list takes a comma beside it along.
/// - The lines of the replacement get the indentation of the match, and the line ends of the code.
#[derive(Clone, Debug)]
pub struct Rewrite {
    query: Query,
    replacement: CodeTemplate,
    /// For each variable of the replacement, the index of the pattern's variable that it names.
    sources: Vec<usize>,
}

/// A match that has been rewritten.
struct Rewritten {
    span: Range<usize>,
    /// Its result as it must stand in its place, and as it would stand alone. `None` if it cannot stand there, which
    /// is no fault if an outer match leaves it out.
    texts: Option<[String; 2]>,
}

impl Rewrite {
    /// It fails if `replacement` has a variable that the pattern does not bind.
    pub fn new(query: Query, replacement: &str) -> Result<Self, RewriteError> {
        let margin = replacement.len() - replacement.trim_start().len();
        let template = CodeTemplate::new(replacement.trim());
        let mut sources = Vec::new();
        for variable in &template.variables {
            let source = query.pattern.variables().position(|it| it.binds() && it.name == variable.name);
            sources.push(source.ok_or_else(|| {
                let written = &template.text[variable.span.clone()];
                let message = format!("the replacement has `{written}`, which the pattern does not bind");
                let span = margin + variable.span.start..margin + variable.span.end;
                RewriteError::new(RewriteErrorKind::Replacement, message, replacement, span)
            })?);
        }
        Ok(Self { query, replacement: template, sources })
    }

    /// The text of `tree` with every match rewritten. `parser` must be one for the grammar of the tree.
    ///
    /// It fails, at the match, if no brackets make a result fit its place. A text that it returns parses.
    pub fn apply(&self, parser: &mut Parser, tree: &Tree<'_>) -> Result<String, RewriteError> {
        let (code, customs) = (tree.text(), self.query.customs);
        let mut fitter = Fitter { parser, customs, budget: BUDGET.0 + BUDGET.1.saturating_mul(code.len()) };
        let mut outermost = Vec::new();
        self.query.search(tree, |outline, found| {
            // The matches that are done and lie in no other that is done, the last one first.
            let mut done: Vec<Rewritten> = Vec::new();
            for Occurrence { piece, captures } in found.into_iter().rev() {
                let span = outline.span(piece.atoms.clone());
                let mut inner = done.split_off(done.partition_point(|it| it.span.start >= span.end));
                inner.reverse();
                let filled = self.fill(outline, piece.atoms, &captures, &inner)?;
                done.push(Rewritten { texts: fitter.fit(&filled, piece.node, span.clone()), span });
                if fitter.budget == 0 {
                    let message = "the matches here nest too deeply to be rewritten";
                    return Err(RewriteError::new(
                        RewriteErrorKind::Code,
                        message,
                        code,
                        done.remove(done.len() - 1).span,
                    ));
                }
            }
            outermost.extend(done.into_iter().rev());
            Ok(())
        })?;
        let mut text = String::with_capacity(code.len());
        let spans = splice(code, 0..code.len(), &outermost, &mut text)?;
        if text != code {
            self.verify(parser, tree, &text, outermost.iter().map(|it| it.span.clone()).zip(spans))?;
        }
        Ok(text)
    }

    /// Each result was judged beside the old code. This judges them all together, in the whole new text.
    fn verify(
        &self,
        parser: &mut Parser,
        old: &Tree<'_>,
        text: &str,
        mut results: impl DoubleEndedIterator<Item = (Range<usize>, Range<usize>)>,
    ) -> Result<(), RewriteError> {
        let customs = self.query.customs;
        let Some(input) = customs.input(text) else {
            return Err(misfit(old.text(), results.next().unwrap_or_default().0));
        };
        let fault = match parser.parse_rule(old.root().name(), input.clone()).or_else(|_| parser.parse(input))
        {
            Err(error) => Some(results.rfind(|(_, new)| new.start <= error.span().start).unwrap_or_default()),
            Ok(tree) => {
                let outline = CodeOutline::of(tree.root(), customs);
                let is_removed = |new: &Range<usize>| new.is_empty() || outline.is_inside_atom(new.clone());
                results.find(|(_, new)| !is_removed(new) && !is_unit(&outline, new.clone(), true))
            }
        };
        fault.map_or(Ok(()), |(span, _)| Err(misfit(old.text(), span)))
    }

    /// The replacement for the match of `atoms`, with no brackets yet. `inner` are the matches inside it, in order.
    fn fill(
        &self,
        outline: &CodeOutline<'_>,
        atoms: Range<usize>,
        captures: &[Range<usize>],
        inner: &[Rewritten],
    ) -> Result<Filled, RewriteError> {
        let (template, customs) = (&self.replacement, self.query.customs);
        let is_operand =
            |atoms: &Range<usize>| outline.pieces_of(atoms.clone()).any(|it| customs.is_operand(it.rule));
        let (mut text, comments) = self.comments(outline, atoms.clone(), captures);
        let mut slots = vec![Slot { span: text.len()..0, is_operand: is_operand(&atoms), is_loose: false }];
        let line_start =
            template.text.contains('\n').then(|| line_start(outline.text, outline.span(atoms).start));
        let code = |index: usize| match &line_start {
            Some(line_start) => template.code(index).replace("\r\n", "\n").replace('\n', line_start),
            None => template.code(index),
        };
        let (mut next, mut comments) = (code(0), comments);
        for (index, &source) in self.sources.iter().enumerate() {
            let (atoms, mut before) = (&captures[source], std::mem::replace(&mut next, code(index + 1)));
            if atoms.is_empty() {
                if let Some(rest) = next.trim_start().strip_prefix(',') {
                    next = rest.trim_start().into();
                } else if let Some(rest) = before.trim_end().strip_suffix(',') {
                    before = rest.into();
                }
            }
            let [leading, trailing] = std::mem::take(&mut comments[source]);
            text.extend([&before, leading]);
            let (start, span) = (text.len(), outline.span(atoms.clone()));
            let first = inner.partition_point(|it| it.span.start < span.start);
            match &inner[first..first + inner[first..].partition_point(|it| it.span.end <= span.end)] {
                [only]
                    if only.span == span
                        && let Some([_, alone]) = &only.texts =>
                {
                    text += alone
                }
                within => _ = splice(outline.text, span, within, &mut text)?,
            }
            let is_loose = outline.pieces_of(atoms.clone()).next().is_none();
            slots.push(Slot { span: start..text.len(), is_operand: is_operand(atoms), is_loose });
            text += trailing;
        }
        text += &next;
        slots[0].span.end = text.len();
        Ok(Filled { text, slots })
    }

    /// The comments between the atoms of a match: those to put before the result, and for each capture those to put
    /// before and after it.
    fn comments<'t>(
        &self,
        outline: &CodeOutline<'t>,
        atoms: Range<usize>,
        captures: &[Range<usize>],
    ) -> (String, Vec<[&'t str; 2]>) {
        let (mut front, mut beside) = (String::new(), vec![[""; 2]; captures.len()]);
        let mut next = atoms.start + 1;
        while next < atoms.end {
            if let Some(capture) = captures.iter().find(|it| it.start < next && next < it.end) {
                next = capture.end;
                continue;
            }
            let gap = &outline.text[outline.atoms[next - 1].end..outline.atoms[next].start];
            let used = |touches: &dyn Fn(&Range<usize>) -> bool| {
                self.sources.iter().copied().find(|&it| touches(&captures[it]))
            };
            match (used(&|it| !it.is_empty() && it.end == next), used(&|it| it.start == next)) {
                _ if gap.trim().is_empty() => {}
                // The line break after a comment may be what ends it.
                (Some(before), _) => {
                    beside[before][1] = if gap.contains(['\n', '\r']) { gap } else { gap.trim_end() }
                }
                (None, Some(after)) => beside[after][0] = gap.trim_start(),
                (None, None) => front
                    .extend([gap.trim_start(), if gap.ends_with(char::is_whitespace) { "" } else { " " }]),
            }
            next += 1;
        }
        (front, beside)
    }
}

/// Adds the bytes `span` of `code` to `text`, with the results of `matches` in it, and gives where those are in `text`.
fn splice(
    code: &str,
    span: Range<usize>,
    matches: &[Rewritten],
    text: &mut String,
) -> Result<Vec<Range<usize>>, RewriteError> {
    let (mut done, mut spans) = (span.start, Vec::new());
    for Rewritten { span, texts } in matches {
        let [placed, _] = texts.as_ref().ok_or_else(|| misfit(code, span.clone()))?;
        text.push_str(&code[done..span.start]);
        spans.push(text.len()..text.len() + placed.len());
        text.push_str(placed);
        done = span.end;
    }
    text.push_str(&code[done..span.end]);
    Ok(spans)
}

fn misfit(code: &str, span: Range<usize>) -> RewriteError {
    let message =
        "the replacement does not fit here: the code would no longer parse, or would be read differently";
    RewriteError::new(RewriteErrorKind::Code, message, code, span)
}

/// A line break as `code` has them, and the indentation of the line with the byte `offset`.
fn line_start(code: &str, offset: usize) -> String {
    let line = code[..offset].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let line_break = match code.find(['\n', '\r']).map(|at| &code[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) => &rest[..1],
        None => "\n",
    };
    [line_break, &code[line..code.len() - code[line..].trim_start_matches([' ', '\t']).len()]].concat()
}
