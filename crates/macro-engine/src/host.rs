//! All that the engine needs to know of the language that macros are added to.

use std::ops::Range;

use peg_core::{Expr, Grammar, GrammarBuilder, Input, Node, ParseError};

use crate::{Addition, Match, Placement, Scopes};

/// The language that macros are added to.
///
/// Its grammar marks its tokens `@token` and ends each with the rule `spacing`. Every method has a default
/// that suits a language with no comments and no brackets for grouping.
pub trait Host: Send + Sync + 'static {
    /// A rule that matches one character of a word. A pattern's literal that ends in such a character does
    /// not match before another.
    fn word_rule(&self) -> Option<&str> {
        None
    }

    /// The token for names, if the host has [`scopes`](Self::scopes) and so hygiene.
    fn name_rule(&self) -> Option<&str> {
        None
    }

    /// Tells `scopes` where `root`, which has no calls left, binds names and refers to them.
    fn scopes<'t>(&self, _root: Node<'t>, _scopes: &mut Scopes<'t>) {}

    /// Prepares `text` for the grammar.
    fn input(&self, text: String) -> Result<Input<'static>, Fault> {
        Ok(text.into())
    }

    /// Says why `text` did not match `rule` of `grammar`.
    fn explain(&self, error: &ParseError, _text: &str, _rule: &str, _grammar: &Grammar) -> Fault {
        Fault::new(error.message(), error.span())
    }

    /// The rule to suggest for `name`, which is not one.
    fn replacement_rule(&self, _name: &str) -> Option<&str> {
        None
    }

    /// Further alternatives, each with its rule, by which `call` must be reached if it extends `parent`.
    fn other_roads(&self, _call: &Expr, _parent: &str, _prioritary: bool) -> Vec<(&'static str, Expr)> {
        Vec::new()
    }

    /// The precedence level of its binary operator `token`.
    fn level_of(&self, _token: &str) -> Option<&str> {
        None
    }

    /// The rule that its prefix operators are alternatives of.
    fn prefix_rule(&self) -> Option<&str> {
        None
    }

    /// Whether the token `rule` can start an operand, if `is_prefix`, or else follow one. A new operator must
    /// not have its text, and of the two the longer wins.
    fn is_operator(&self, _rule: &str, _is_prefix: bool) -> bool {
        false
    }

    /// Changes whatever else would take the `token` of a new operator, which `matcher` matches.
    fn admit_operator(
        &self,
        grammar: GrammarBuilder,
        _token: &str,
        _matcher: Expr,
        _is_prefix: bool,
    ) -> GrammarBuilder {
        grammar
    }

    /// Where `code` goes, which a call has added. `path` leads from the root of the expanded file to the start
    /// of the call's result. `None` means that it is not needed, and the error says why it has no place.
    fn place(
        &self,
        _addition: Addition,
        _code: &str,
        _path: &[Node<'_>],
    ) -> Result<Option<Placement>, String> {
        Err("this language takes no changes beyond the call".into())
    }

    /// The brackets that keep `code` together, if it is of a kind that has them.
    fn brackets(&self, _code: &Match) -> Option<Brackets> {
        None
    }

    /// Whether `parts[index]`, among the new parts of a match of `rule`, would be read back as something else
    /// though the grammar allows it there, as a short `if` would before an `else`. It then gets its brackets.
    fn regroups(&self, _rule: &str, _parts: &[Match], _index: usize) -> bool {
        false
    }

    /// Whether the result of a macro that replaces a match of `rule` must be bracketed to fit that rule
    /// wherever it stands, as an operand must.
    fn is_operand(&self, _rule: &str) -> bool {
        false
    }

    /// Whether no other rule can take the parts of a match of `rule` as a whole. It only saves trying.
    fn is_closed(&self, _rule: &str) -> bool {
        false
    }

    /// Whether two tokens that end and start with these characters need a space between them.
    fn would_join(&self, left: char, right: char) -> bool {
        [left, right].iter().all(|&c| c.is_alphanumeric() || c == '_')
    }

    /// Whether `code`, which starts with a token, ends inside a comment that only a line break closes.
    fn ends_in_line_comment(&self, _code: &str) -> bool {
        false
    }

    /// `code` on one line, with the same meaning.
    fn fold(&self, code: &str) -> String {
        code.split(['\r', '\n']).map(str::trim_start).collect::<Vec<_>>().join(" ")
    }

    /// Writes the text of a match that is unquoted inside a token, such as a string, so that it stays
    /// inside. `rules` are the rules around the place, outermost first.
    fn embed(&self, _rules: &[&str], code: &Match) -> String {
        code.text()
    }
}

/// Brackets for grouping, and the rule that matches them with what they hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brackets {
    /// The rule.
    pub rule: &'static str,
    /// The text before.
    pub open: &'static str,
    /// The text after.
    pub close: &'static str,
}

/// Something wrong in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub message: String,
    /// The bytes at fault.
    pub span: Range<usize>,
    /// Other bytes that explain it, and what to say there.
    pub related: Option<(Range<usize>, String)>,
}

impl Fault {
    /// A fault with nothing related.
    pub fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        Self { message: message.into(), span, related: None }
    }

    /// The diagnostic for this fault in the text of `source`.
    pub fn in_source(self, source: &crate::Source) -> crate::Diagnostic {
        let (span, text) = self.related.unzip();
        let diagnostic = crate::Diagnostic::error(self.message).at(source.place(self.span));
        diagnostic.with_related(span.map(|span| source.place(span)), text.unwrap_or_default())
    }
}

/// The rule that ends every token.
pub(crate) const SPACING: &str = "spacing";
