//! The code of a match as a string, and what is built on that.

use std::fmt;
use std::ops::Range;

use peg_core::Syntax;

use super::matches::{Assembly, Match, Repr};
use super::origin::Origin;
use super::pieces::pieces;

impl Match {
    /// The code exactly as it is written, with the spacing after it.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// assert_eq!(toy::code("sum", "a +  b \n")?.original_text(), "a +  b \n");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn original_text(&self) -> String {
        pieces(self).0.iter().map(|piece| piece.text).collect()
    }

    /// The code without the white space around it. Comments stay.
    ///
    /// ```
    /// # use macro_engine::toy;
    /// assert_eq!(toy::code("sum", "a +  b \n")?.text(), "a +  b");
    /// # Ok::<(), macro_engine::Diagnostic>(())
    /// ```
    pub fn text(&self) -> String {
        self.original_text().trim_ascii().to_owned()
    }

    /// The file or the quotation that it was parsed from, and where it is there, in UTF-16 units. Code that was put
    /// together has its own text.
    #[doc(hidden)]
    pub fn parsed_from(&self) -> Option<(&str, Range<usize>)> {
        let (unit, span) = self.origin().filter(|_| self.is_leaf() || self.node().is_some())?;
        let parsed = &unit.parsed;
        (self.is_leaf() || matches!(unit.origin, Origin::File(_)))
            .then(|| (parsed.tree.text(), parsed.utf16_offset(span.start)..parsed.utf16_offset(span.end)))
    }

    /// This match without the spacing at its end, and that spacing.
    pub(crate) fn without_spacing(&self) -> (Match, String) {
        match self.trailing_spacing() {
            Some(spacing) => (self.respaced(spacing.clone(), Assembly::Cut), spacing.original_text()),
            None => (self.clone(), String::new()),
        }
    }
}

impl Syntax for Match {
    fn rule_name(&self) -> Option<&str> {
        self.rule_name()
    }

    fn capture_name(&self) -> Option<&str> {
        self.capture_name()
    }

    fn has_text(&self, text: &str) -> bool {
        match &self.0 {
            Repr::Node(unit, id) => unit.parsed.tree.node(*id).has_text(text),
            _ => self.text() == text,
        }
    }

    fn child_nodes(&self) -> impl DoubleEndedIterator<Item = Self> {
        self.children().into_iter()
    }
}

impl fmt::Debug for Match {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", self.rule_name().or(self.capture_name()).unwrap_or(""), self.text())
    }
}
