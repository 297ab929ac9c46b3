//! The attribute names that both the reader and the printer need.

use crate::definition::{EffectKind, Fixity, Shape};

pub(super) const FIXITIES: [(&str, Fixity); 5] = [
    ("left", Fixity::Left),
    ("right", Fixity::Right),
    ("none", Fixity::None),
    ("prefix", Fixity::Prefix),
    ("postfix", Fixity::Postfix),
];

pub(super) const SHAPES: [(&str, Shape); 4] =
    [("pass", Shape::Pass), ("hide", Shape::Hide), ("cull", Shape::Cull), ("collapse", Shape::Collapse)];

/// The effects that take no argument.
pub(super) const EFFECTS: [(&str, EffectKind); 6] = [
    ("peek", EffectKind::Peek),
    ("pop", EffectKind::Pop),
    ("drop", EffectKind::Drop),
    ("peekAll", EffectKind::PeekAll),
    ("popAll", EffectKind::PopAll),
    ("start", EffectKind::Start),
];

/// Whether `@word` starts an expression, and not a rule or a precedence level.
pub(super) fn starts_expression(word: &str) -> bool {
    matches!(word, "never" | "custom" | "push" | "pushText" | "same" | "test")
        || EFFECTS.iter().any(|(it, _)| *it == word)
}
