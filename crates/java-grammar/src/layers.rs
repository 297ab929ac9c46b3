//! The text of the grammar. The build script reads this file too.

pub(crate) const JAVA_7: &str = concat!(
    include_str!("../grammar/declarations.peg"),
    include_str!("../grammar/statements.peg"),
    include_str!("../grammar/expressions.peg"),
    include_str!("../grammar/tokens.peg"),
    include_str!("../grammar/recovery.peg"),
);

/// What each release adds to those before it. A line `// Feature: …` names the part that follows it.
pub(crate) const LAYERS: [(u8, &str); 11] = [
    (8, include_str!("../grammar/java8.peg")),
    (9, include_str!("../grammar/java9.peg")),
    (10, include_str!("../grammar/java10.peg")),
    (11, include_str!("../grammar/java11.peg")),
    (14, include_str!("../grammar/java14.peg")),
    (15, include_str!("../grammar/java15.peg")),
    (16, include_str!("../grammar/java16.peg")),
    (17, include_str!("../grammar/java17.peg")),
    (21, include_str!("../grammar/java21.peg")),
    (22, include_str!("../grammar/java22.peg")),
    (25, include_str!("../grammar/java25.peg")),
];

/// Reads any text as a row of tokens, some of them malformed. It extends the grammar of any release.
pub(crate) const FAULTS: &str = include_str!("../grammar/faults.peg");
