//! All that the engine needs to know of the language that macros are added to.

use std::any::Any;
use std::ops::Range;

use peg_core::{Expr, Grammar, GrammarBuilder, Input, Node, ParseError};

use super::additions::{AddedCode, Addition, Arrangement, Placement};
use super::fault::Fault;
use super::scopes::Scopes;
use crate::code::{Brackets, Match};

/// The language that macros are added to.
///
/// The host's grammar must mark its tokens `@token`, and end each with a rule called `spacing`. Every method has a
/// default that suits a language with no comments and no brackets for grouping, so a host can start empty and grow:
///
/// | to get | implement |
/// |---|---|
/// | unquoted code that keeps its grouping | [`brackets`](Self::brackets), [`is_operand`](Self::is_operand), [`regroups`](Self::regroups) |
/// | keywords in patterns | [`word_rule`](Self::word_rule) |
/// | hygiene | [`name_rule`](Self::name_rule), [`scopes`](Self::scopes) |
/// | operators | [`level_of`](Self::level_of), [`prefix_rule`](Self::prefix_rule), [`is_operator`](Self::is_operator) |
/// | comments | [`ends_in_line_comment`](Self::ends_in_line_comment), [`fold`](Self::fold) |
/// | changes beyond the call | [`place`](Self::place) |
///
/// ```
/// use macro_engine::peg_core::Grammar;
/// use macro_engine::{Brackets, Host, Language, Match};
///
/// struct Sums;
///
/// impl Host for Sums {
///     fn brackets(&self, _: &Match) -> Option<Brackets> {
///         Some(Brackets { rule: "atom", open: "(", close: ")" })
///     }
/// }
///
/// let grammar = Grammar::new(r#"
///     sum  ::= @left(atom) "+" spacing
///     atom ::= number | "(" spacing sum ")" spacing
///     @token number  ::= [0-9]+ spacing
///     @token spacing ::= " "*
/// "#)?;
/// assert!(Language::new(Sums, &grammar).grammar().has_rule("atom"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Host: Any + Send + Sync {
    /// A rule that matches one character of a word. If a literal in a pattern ends in such a character, it does not
    /// match before another, so that `"unless"` does not match the start of `unlessReady`.
    fn word_rule(&self) -> Option<&str> {
        None
    }

    /// The token that names match. Hygiene runs only if a quotation holds one, and never if this is `None`.
    fn name_rule(&self) -> Option<&str> {
        None
    }

    /// Tells `scopes` where the file `root`, which has no calls left, binds names and refers to them.
    fn scopes<'t>(&self, _root: Node<'t>, _scopes: &mut Scopes<'t>) {}

    /// Prepares `text` for the grammar. Java translates its `\u` escapes here.
    fn input(&self, text: String) -> Result<Input<'static>, Fault> {
        Ok(text.into())
    }

    /// Says why `text` did not match `rule` of `grammar`.
    fn explain(&self, error: &ParseError, _text: &str, _rule: &str, _grammar: &Grammar) -> Fault {
        Fault::new(error.message(), error.span())
    }

    /// The rule to suggest when a user names a rule that does not exist, such as one that has been renamed.
    fn replacement_rule(&self, _name: &str) -> Option<&str> {
        None
    }

    /// Further alternatives to add when a macro extends `parent`, each with the rule to add it to. They are for
    /// grammars that reach one construct by several paths, not all through `parent`. `call` matches the macro.
    fn other_roads(&self, _call: &Expr, _parent: &str, _prioritary: bool) -> Vec<(&'static str, Expr)> {
        Vec::new()
    }

    /// The rule of the precedence level that holds the language's binary operator `token`.
    fn level_of(&self, _token: &str) -> Option<&str> {
        None
    }

    /// The rule that the language's prefix operators are alternatives of.
    fn prefix_rule(&self) -> Option<&str> {
        None
    }

    /// Whether the token `rule` can start an operand, if `is_prefix`, or else follow one. A new operator must not have
    /// the text of such a token. Where one text is the start of the other, the longer wins.
    fn is_operator(&self, _rule: &str, _is_prefix: bool) -> bool {
        false
    }

    /// Changes any other rule that would take the `token` of a new operator, which `matcher` matches.
    fn admit_operator(
        &self,
        grammar: GrammarBuilder,
        _token: &str,
        _matcher: Expr,
        _is_prefix: bool,
    ) -> GrammarBuilder {
        grammar
    }

    /// Finds the place for `code`, which a call has [added](crate::Call::add) outside itself.
    ///
    /// `path` leads from the root of the expanded file down to the start of the call's result. `Ok(None)` means that
    /// the addition is not needed, like an import that is there already. An error says why it has no place.
    fn place(
        &self,
        _addition: Addition,
        _code: &str,
        _path: &[Node<'_>],
    ) -> Result<Option<Placement>, String> {
        Err("this language takes no changes beyond the call".into())
    }

    /// The brackets that keep `code` together, if its kind of code has any. The engine adds them only where the code
    /// would otherwise be read differently.
    fn brackets(&self, _code: &Match) -> Option<Brackets> {
        None
    }

    /// Whether `parts[index]`, among the new parts of a match of `rule`, would be read back as something else although
    /// the grammar allows it there. An `if` with no `else` would, before an `else`. The part then gets its brackets.
    fn regroups(&self, _rule: &str, _parts: &[Match], _index: usize) -> bool {
        false
    }

    /// Whether `rule` is a precedence level or another operand. The result of a macro that replaces a match of such a
    /// rule is bracketed where it would not fit the rule.
    fn is_operand(&self, _rule: &str) -> bool {
        false
    }

    /// Whether no other rule can match the parts of a match of `rule` as a whole. It only saves the engine from trying.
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

    /// `code` on one line, with the same meaning. Generated code is folded so that the user's code keeps its lines.
    fn fold(&self, code: &str) -> String {
        code.split(['\r', '\n']).map(str::trim_start).collect::<Vec<_>>().join(" ")
    }

    /// Writes the text of a match that is unquoted inside a token, such as a string, so that it stays
    /// inside. `rules` are the rules around the place, outermost first.
    fn embed(&self, _rules: &[&str], code: &Match) -> String {
        code.text()
    }

    // The methods from here on serve Java, and are not promised to stay as they are.

    /// Whether `rule` has a scope or declares something, so that hygiene runs even if its quotation holds no name.
    #[doc(hidden)]
    fn has_scope(&self, _rule: &str) -> bool {
        false
    }

    /// Whether `rule` is a declaration, which the calls in it may want to [read](crate::Call::enclosing).
    #[doc(hidden)]
    fn is_declaration(&self, _rule: &str) -> bool {
        false
    }

    /// The rule that `macro @Name` extends, and its pattern, in a language that has annotations.
    #[doc(hidden)]
    fn annotation(&self, _name: &str) -> Option<(&'static str, Expr)> {
        None
    }

    /// Whether a match of `list` is any number of items that can all stand in the place of one match of `rule`.
    #[doc(hidden)]
    fn is_list_of(&self, _list: &str, _rule: &str) -> bool {
        false
    }

    /// Whether `rule` may catch a jump that was not meant for it, so that [`jumps`](Self::jumps) must run.
    #[doc(hidden)]
    fn catches_jumps(&self, _rule: &str) -> bool {
        false
    }

    /// Reports or redirects the jumps in `root` that a macro's code catches.
    #[doc(hidden)]
    fn jumps<'t>(&self, _root: Node<'t>, _scopes: &mut Scopes<'t>) {}

    /// Checks the additions that have been put in `root`, and moves those that would run too early or too late.
    #[doc(hidden)]
    fn arrange(&self, _root: Node<'_>, _added: &[AddedCode<'_>]) -> Arrangement {
        Arrangement::default()
    }

    /// The rule and the fragment of a quotation that runs the statements `#1` and then gives `#2`, which is `result`.
    /// `None` means that they can go before the statement of the call. `around` has the rules that only wrap the call,
    /// innermost first, and then the rule that holds those.
    #[doc(hidden)]
    fn in_place(&self, _result: &Match, _around: &[&str]) -> Result<Option<[&'static str; 2]>, String> {
        Err("this language has no statements inside expressions".into())
    }

    /// The rules to suggest for a quotation that does not parse, the likeliest first.
    #[doc(hidden)]
    fn quoted_rules(&self) -> &[&str] {
        &[]
    }

    /// The stretches of `text` that lie outside literals and comments, in order.
    #[doc(hidden)]
    fn code_in(&self, _text: &str) -> Vec<Range<usize>> {
        Vec::new()
    }

    /// The doc comments of the members in `text`, in order.
    #[doc(hidden)]
    fn doc_comments(&self, _text: &str) -> Vec<DocComment> {
        Vec::new()
    }

    /// The last offset in `code` at which a declaration like that of `comment` could start, since another has ended.
    #[doc(hidden)]
    fn end_of_declaration(&self, _code: &str, _comment: &DocComment) -> Option<usize> {
        None
    }
}

/// A comment that documents the declaration after it.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct DocComment {
    pub span: Range<usize>,
    /// The start of that declaration, up to its name at least.
    pub head: Range<usize>,
    /// The declaration is an item of a list with commas.
    pub is_listed: bool,
}
