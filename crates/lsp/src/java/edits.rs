//! Turns the Java server's changes to a shadow into changes to the source, or refuses them.
//!
//! A change inside a copied stretch has an exact place. The Java server also sends long edits that span generated text
//! without changing it, so those are first compared word by word. The changed source is then expanded again. It must
//! have no new error, and wherever the place of a change was not exact, it must give the Java that the server asked for.

use std::collections::HashSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use java_macros::macro_engine::Source;
use similar::{Algorithm, DiffTag};

use super::imports::import_edits;
use super::words::{Kind, Word, words};
use crate::outline::{Heading, headings};
use crate::shadow::{Shadow, meet};

/// The bytes to replace, and their replacement.
pub(super) type Edit = (Range<usize>, String);

/// After this long, a comparison makes do with larger changes.
const TIME_TO_COMPARE: Duration = Duration::from_secs(2);

const TOUCHES_GENERATED: &str = "it would change code that a macro generates";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Other files follow the new name, so even an exact change must give no other Java than the server expects.
    Renaming,
    /// The layout of a call is the user's own, since the Java server sees its arguments in other surroundings.
    Formatting,
    Other,
}

fn applied(text: &str, edits: &[Edit]) -> Option<String> {
    let (mut result, mut done) = (String::with_capacity(text.len()), 0);
    for (span, new) in edits {
        result.extend([text.get(done..span.start)?, new]);
        done = span.end;
    }
    Some(result + text.get(done..)?)
}

/// The words of `text` that are in none of its `headings`.
fn body<'t>(text: &'t str, headings: &[Heading]) -> Vec<Word<'t>> {
    let mut all = words(text);
    let end = headings.last().map_or(0, |last| last.span.end);
    all.retain(|word| word.start >= end || !headings.iter().any(|it| it.span.contains(&word.start)));
    all
}

/// That as one text, without its white space.
fn body_text(text: &str, headings: &[Heading]) -> String {
    body(text, headings).iter().filter(|word| word.kind != Kind::Space).map(|word| word.text).collect()
}

/// The runs of words in which `new` differs from `old`, as edits of a text that ends at `end`.
fn compared(old: &[Word<'_>], new: &[Word<'_>], end: usize) -> Vec<Edit> {
    let [before, after] = [old, new].map(|words| Vec::from_iter(words.iter().map(|word| word.text)));
    let is_word_for_word =
        old.len() == new.len() && old.iter().zip(new).all(|(one, other)| one.kind == other.kind);
    if is_word_for_word {
        return old
            .iter()
            .zip(after)
            .filter(|(word, new)| word.text != *new)
            .map(|(word, new)| (word.span(), new.into()))
            .collect();
    }
    let changes = similar::capture_diff_slices_deadline(
        Algorithm::Myers,
        &before,
        &after,
        Some(Instant::now() + TIME_TO_COMPARE),
    );
    let edit = |(_, removed, added): (DiffTag, Range<usize>, Range<usize>)| {
        let start = old.get(removed.start).map_or(end, |word| word.start);
        (start..old[removed].last().map_or(start, |word| word.span().end), after[added].concat())
    };
    changes
        .iter()
        .map(|change| change.as_tag_tuple())
        .filter(|(tag, ..)| *tag != DiffTag::Equal)
        .map(edit)
        .collect()
}

/// Whether `actual` is the code of `wanted`. Hygiene may number a name otherwise, unless that is one of `new_names`, and a
/// macro may quote its arguments in a string.
fn is_same_code(wanted: &[Word<'_>], actual: &[Word<'_>], new_names: &HashSet<&str>) -> bool {
    let is_code = |word: &&Word<'_>| matches!(word.kind, Kind::Code | Kind::Literal);
    let [wanted, actual] = [wanted, actual].map(|words| Vec::from_iter(words.iter().filter(is_code)));
    let agree = |(one, other): (&&Word<'_>, &&Word<'_>)| {
        let [stem, other_stem] =
            [one, other].map(|word| word.text.trim_end_matches(|c: char| c.is_ascii_digit()));
        let is_alike = stem == other_stem || one.kind == Kind::Literal && other.kind == Kind::Literal;
        one.text == other.text || is_alike && !new_names.contains(one.text)
    };
    wanted.len() == actual.len() && wanted.iter().zip(&actual).all(agree)
}

/// The place in the source for an edit whose white space reaches into generated text.
fn moved(shadow: &Shadow, (span, new): &Edit) -> Option<Edit> {
    let (java, old) = (shadow.java.text(), &shadow.java.text()[span.clone()]);
    let (start, end) =
        (java[..span.start].trim_end().len(), java.len() - java[span.end..].trim_start().len());
    let before_call = || shadow.generated_at(&(end..end)).map(|word| word.call.start..word.call.start);
    let place = match old.trim().len() {
        0 => shadow.exactly(end..end).or_else(|| shadow.exactly(start..start)).or_else(before_call)?,
        len => shadow.exactly(span.end - old.trim_start().len()..span.end - old.trim_start().len() + len)?,
    };
    Some((place, new.clone()))
}

/// `edits` of the Java of `shadow` as edits of its source, in order. `expand` gives the shadow of another source.
pub(super) fn to_source(
    shadow: &Shadow,
    mut edits: Vec<Edit>,
    purpose: Purpose,
    expand: impl FnOnce(&Source) -> Shadow,
) -> Result<Vec<Edit>, &'static str> {
    if shadow.is_unexpanded {
        return Err("the file has an error that keeps its macros from being expanded");
    }
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    let java = shadow.java.text();
    let (old_headings, code_start) = headings(java);
    // Each of hundreds of completions may bring an import, so that case must not cost an expansion.
    if let Some(wanted) = applied(&java[..code_start], &edits).filter(|_| purpose != Purpose::Renaming)
        && let (new_headings, end) = headings(&wanted)
        && end == wanted.len()
        && body_text(&wanted, &new_headings) == body_text(&java[..code_start], &old_headings)
    {
        let mut result = import_edits(shadow, &old_headings, &new_headings);
        result.sort_by_key(|(span, _)| (span.start, span.end));
        return Ok(result);
    }
    let wanted = applied(java, &edits).ok_or("the Java server's edits overlap")?;
    let new_headings = headings(&wanted).0;
    let (old_body, new_body) = (body(java, &old_headings), body(&wanted, &new_headings));
    let mut result = import_edits(shadow, &old_headings, &new_headings);
    let is_exact = |(span, _): &Edit| span.start > code_start && shadow.exactly(span.clone()).is_some();
    if !edits.iter().all(is_exact) {
        edits = compared(&old_body, &new_body, java.len());
    }
    let mut is_sure = purpose != Purpose::Renaming;
    for edit @ (span, new) in &edits {
        let is_spacing = java[span.clone()].trim().is_empty() && new.trim().is_empty();
        match shadow.exactly(span.clone()) {
            _ if is_spacing && span.start <= code_start => {}
            Some(place)
                if purpose == Purpose::Formatting
                    && shadow.calls.iter().chain(&shadow.doubtful).any(|it| meet(it, &place)) => {}
            Some(place) => result.push((place, new.clone())),
            None if is_spacing || purpose == Purpose::Formatting => {}
            None => {
                is_sure = false;
                result.extend(moved(shadow, edit));
            }
        }
    }
    // An argument that a macro has copied twice gets its edit twice.
    result.sort_by_key(|(span, _)| (span.start, span.end));
    result.dedup();
    let changed = applied(shadow.source.text(), &result)
        .ok_or("it would change two copies of an argument in different ways")?;
    let after = expand(&Source::new(shadow.source.name(), changed));
    let (actual, new_names) =
        (after.java.text(), edits.iter().flat_map(|(_, new)| words(new)).map(|word| word.text).collect());
    let actual_headings = headings(actual).0;
    let is_old = |it: &Heading| {
        old_headings.iter().any(|old| old.text == it.text)
            && !new_headings.iter().any(|new| new.text == it.text)
    };
    let is_as_wanted = || is_same_code(&new_body, &body(actual, &actual_headings), &new_names);
    if purpose == Purpose::Renaming && actual_headings.iter().any(is_old) || !is_sure && !is_as_wanted() {
        Err(TOUCHES_GENERATED)
    } else if after.errors > shadow.errors || after.is_unexpanded {
        Err("a macro would not accept the result")
    } else {
        Ok(result)
    }
}
