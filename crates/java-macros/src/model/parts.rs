//! Small steps through a match.

use macro_engine::Match;

use crate::syntax::lexical::{Stretch, stretches, with_escapes_translated};

pub(super) fn is(code: &Match, rule: &str) -> bool {
    code.rule_name() == Some(rule)
}

pub(super) fn part(code: &Match, rule: &str) -> Option<Match> {
    parts(code, rule).next()
}

pub(super) fn parts<'r>(code: &Match, rule: &'r str) -> impl DoubleEndedIterator<Item = Match> + use<'r> {
    code.children().into_iter().filter(move |child| is(child, rule))
}

/// The code without comments, and with no `\u` escapes.
pub(super) fn plain_text(code: &Match) -> String {
    let text = code.text();
    if !text.contains(['/', '\\']) {
        return text;
    }
    let text = with_escapes_translated(&text);
    let kept = stretches(&text).map(|(kind, it)| {
        if matches!(kind, Stretch::LineComment | Stretch::BlockComment) { " " } else { it }
    });
    kept.collect::<String>().trim().into()
}
