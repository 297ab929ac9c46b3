//! The attribute names that both the reader and the printer need.

use crate::definition::{Fixity, Shape};

pub(super) const FIXITIES: [(&str, Fixity); 5] = [
    ("left", Fixity::Left),
    ("right", Fixity::Right),
    ("none", Fixity::None),
    ("prefix", Fixity::Prefix),
    ("postfix", Fixity::Postfix),
];

pub(super) const SHAPES: [(&str, Shape); 4] =
    [("pass", Shape::Pass), ("hide", Shape::Hide), ("cull", Shape::Cull), ("collapse", Shape::Collapse)];
