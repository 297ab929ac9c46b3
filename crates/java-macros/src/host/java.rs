//! Answers the questions that the macro engine asks of its host language, and builds the [`Language`] of Java.

use std::ops::Range;
use std::sync::Arc;

use java_grammar::{Release, SyntaxError, SyntaxErrorKind};
use macro_engine::{
    AddedCode, Addition, Arrangement, Brackets, Call, DiagnosticKind, DocComment, Fault, Host, Language,
    Match, Placement, Scopes,
};
use peg_core::{Expr, Grammar, GrammarBuilder, Input, Node, ParseError};

use super::quotations::Quotations;
use super::{arrangement, comments, folding, grouping, operators, placement, switch};
use crate::classes::ClassIndex;
use crate::names::{catches_jumps, check_jumps, describe_scopes, has_scope};
use crate::syntax::grammar::grammar;
use crate::syntax::{caxap, family, lexical, literals, require, rule};

/// Java of `release` with `require`, macro definitions and quotations, and with no macro in force.
///
/// A [`Project`](crate::Project) needs none of this. It is for expanding text in memory, with macros that
/// are defined in Rust.
///
/// ```
/// use macro_engine::{Engine, Macro, Source, Strategy};
/// use peg_core::Expr;
///
/// let unless = Macro::new("Unless", Strategy::As("statement".into()), Expr::parse(r#""unless" :expression :block"#)?)
///     .expands_with(|call| {
///         let values = [call.captured("expression").into(), call.captured("block").into()];
///         call.quote("statement", "if (!#1) #2", &values)
///     });
/// let language = java_macros::language(Default::default()).define(unless)?;
///
/// let (mut engine, source) = (Engine::new(), Source::new("example", "unless a < b { swap(); }"));
/// let document = engine.parse(&language, "statement", &source)?;
/// let expanded = engine.expand(document.root())?;
/// assert_eq!(engine.print(&expanded, &source)?, "if (!(a < b)) { swap(); }");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn language(release: Release) -> Language {
    let index = ClassIndex::new(release, Default::default(), Arc::default());
    language_with(release, Arc::default(), Arc::new(index))
}

/// Java as [`language`] gives it, for a project whose classes are in `index`. The quotations that are turned into
/// Java code are remembered in `quotations`.
pub(crate) fn language_with(
    release: Release,
    quotations: Arc<Quotations>,
    index: Arc<ClassIndex>,
) -> Language {
    Language::new(JavaHost { release, index }, &grammar(release))
        .with_built_in(rule::QUOTATION, quotations)
        .with_built_in(rule::REQUIRE_DECLARATION, Arc::new(require::expand))
        .with_built_in(rule::SYNTAX_SWITCH, Arc::new(switch::expand))
}

/// A syntax error of Java, in the terms of the macro engine.
pub(crate) fn fault(error: &SyntaxError) -> Fault {
    let mut fault = Fault::new(error.message(), error.span());
    fault.kind = match error.kind() {
        SyntaxErrorKind::Release => DiagnosticKind::Release,
        SyntaxErrorKind::Limit => DiagnosticKind::Limit,
        SyntaxErrorKind::UnknownRule => DiagnosticKind::UnknownRule,
        _ => DiagnosticKind::Syntax,
    };
    fault.related = error.related().map(|(span, text)| (span, text.into()));
    fault
}

/// The classes of the project that `call` is in, if its host is Java.
pub(crate) fn index_of(call: &Call<'_>) -> Option<Arc<ClassIndex>> {
    (call.host() as &dyn std::any::Any).downcast_ref::<JavaHost>().map(|host| host.index.clone())
}

/// Matches an annotation whose name is written as one of `names`, which may have dots.
pub(crate) fn annotation_pattern(names: &[&str]) -> Expr {
    let dotted = |name: &&str| {
        let tokens = name.split('.').flat_map(|word| [Expr::rule(rule::DOT), Expr::literal(word)]).skip(1);
        Expr::sequence(tokens.chain([Expr::not_followed_by(Expr::rule(rule::DOT))]))
    };
    let forms =
        [rule::NORMAL_ANNOTATION, rule::SINGLE_ELEMENT_ANNOTATION, rule::MARKER_ANNOTATION].map(Expr::rule);
    let start = Expr::sequence([Expr::rule(rule::AT), Expr::choice(names.iter().map(dotted))]);
    Expr::sequence([Expr::followed_by(start), Expr::choice(forms)])
}

struct JavaHost {
    release: Release,
    index: Arc<ClassIndex>,
}

impl Host for JavaHost {
    fn word_rule(&self) -> Option<&str> {
        Some(rule::LETTER_OR_DIGIT)
    }

    fn name_rule(&self) -> Option<&str> {
        Some(rule::IDENTIFIER)
    }

    fn scopes<'t>(&self, root: Node<'t>, scopes: &mut Scopes<'t>) {
        describe_scopes(root, scopes, &self.index);
    }

    fn input(&self, text: String) -> Result<Input<'static>, Fault> {
        java_grammar::translate_escapes(text).map_err(|error| fault(&error))
    }

    fn explain(&self, error: &ParseError, text: &str, rule: &str, grammar: &Grammar) -> Fault {
        fault(&java_grammar::explain(error, text, rule, grammar, self.release))
    }

    fn replacement_rule(&self, name: &str) -> Option<&str> {
        caxap::replacement_rule(name)
    }

    /// Java reaches some constructs by two roads, and a macro should be found on both: `show x;` is read as
    /// a declaration before it is read as a statement, and `log(x);` is read without `primaryExpression`.
    fn other_roads(&self, call: &Expr, parent: &str, prioritary: bool) -> Vec<(&'static str, Expr)> {
        let road = || Expr::sequence([Expr::followed_by(call.clone()), Expr::rule(parent)]);
        let mut roads = Vec::new();
        match parent {
            rule::STATEMENT | rule::BLOCK_STATEMENT => {
                roads.extend(
                    (prioritary && parent == rule::STATEMENT).then(|| (rule::BLOCK_STATEMENT, road())),
                );
                let after_arrow =
                    || Expr::sequence([Expr::rule(rule::CASE_LABEL), Expr::rule(rule::ARROW), road()]);
                let rules =
                    [rule::SWITCH_RULE, rule::SWITCH_EXPRESSION_RULE].map(|rule| (rule, after_arrow()));
                roads
                    .extend(rules.into_iter().filter(|_| self.release.grammar().has_rule(rule::SWITCH_RULE)));
            }
            rule::PRIMARY_EXPRESSION
            | rule::SUFFIXED_PRIMARY_EXPRESSION
            | rule::UNARY_EXPRESSION
            | rule::EXPRESSION => {
                let end =
                    Expr::followed_by(Expr::choice([rule::SEMI, rule::COMMA, rule::R_PAR].map(Expr::rule)));
                roads.push((rule::STATEMENT_EXPRESSION, Expr::sequence([road(), end])));
            }
            rule::NON_PRIMARY_LEFT_HAND => roads.push((rule::LEFT_HAND_SIDE, road())),
            rule::ARRAY_ACCESS_EXPRESSION => roads.push((rule::PRIMARY_EXPRESSION, call.clone())),
            _ => {}
        }
        if matches!(
            parent,
            rule::EXPRESSION
                | rule::ASSIGNMENT_EXPRESSION
                | rule::CONDITIONAL_EXPRESSION
                | rule::ENUM_CONSTANT_NAME
        ) {
            roads.push((rule::CONSTANT_EXPRESSION, road()));
        }
        roads
    }

    fn level_of(&self, token: &str) -> Option<&str> {
        operators::level_of(token)
    }

    fn prefix_rule(&self) -> Option<&str> {
        Some(rule::UNARY_EXPRESSION)
    }

    fn is_operator(&self, rule: &str, is_prefix: bool) -> bool {
        operators::is_operator(rule, is_prefix)
    }

    fn admit_operator(
        &self,
        grammar: GrammarBuilder,
        token: &str,
        matcher: Expr,
        is_prefix: bool,
    ) -> GrammarBuilder {
        operators::admit(grammar, token, matcher, is_prefix)
    }

    fn place(&self, addition: Addition, code: &str, path: &[Node<'_>]) -> Result<Option<Placement>, String> {
        placement::place(addition, code, path, &self.index)
    }

    fn brackets(&self, code: &Match) -> Option<Brackets> {
        grouping::brackets(code)
    }

    fn regroups(&self, rule: &str, parts: &[Match], index: usize) -> bool {
        grouping::regroups(rule, parts, index)
    }

    fn is_operand(&self, rule: &str) -> bool {
        grouping::is_expression(rule)
    }

    fn is_closed(&self, rule: &str) -> bool {
        grouping::is_binary(rule) || rule == rule::SWITCH_STATEMENT
    }

    fn would_join(&self, left: char, right: char) -> bool {
        // A backslash here starts a `\u` escape, and any non-ASCII character may be a letter.
        let is_letter = |c: char| lexical::is_word_char(c) || c == '\\' || !c.is_ascii();
        match (left, right) {
            ('+', '+')
            | ('-', '-' | '>')
            | ('&', '&')
            | ('|', '|')
            | ('<', '<')
            | (':', ':')
            | ('/', '/' | '*') => true,
            _ => is_letter(left) && is_letter(right),
        }
    }

    fn ends_in_line_comment(&self, code: &str) -> bool {
        lexical::ends_in_line_comment(code)
    }

    fn fold(&self, code: &str) -> String {
        folding::fold(code)
    }

    fn embed(&self, rules: &[&str], code: &Match) -> String {
        let text = code.text();
        let is_escaped = |link: Match| {
            matches!(
                link.rule_name(),
                Some(rule::STRING_LITERAL_CONTENT | rule::CHAR_LITERAL_NO_QUOTES | rule::ESCAPE)
            )
        };
        match rules.iter().rfind(|rule| {
            rule.ends_with(family::COMMENT)
                || matches!(**rule, rule::STRING_LITERAL | rule::TEXT_BLOCK | rule::PATTERN_STRING)
        }) {
            Some(&(rule::STRING_LITERAL | rule::TEXT_BLOCK | rule::PATTERN_STRING))
                if code.links().any(is_escaped) =>
            {
                code.original_text()
            }
            Some(&(rule::STRING_LITERAL | rule::TEXT_BLOCK | rule::PATTERN_STRING)) => {
                literals::escape(&text)
            }
            Some(_) => folding::fold(&text).replace("*/", "* /"),
            None => text,
        }
    }

    fn has_scope(&self, rule: &str) -> bool {
        has_scope(rule)
    }

    fn is_declaration(&self, rule: &str) -> bool {
        rule.contains("Declaration")
            || rule.ends_with("Body")
            || matches!(rule, rule::COMPILATION_UNIT | rule::BLOCK | rule::MODIFIERS)
    }

    fn annotation(&self, name: &str) -> Option<(&'static str, Expr)> {
        Some((rule::ANNOTATION, annotation_pattern(&[name])))
    }

    fn is_list_of(&self, list: &str, rule: &str) -> bool {
        match list {
            rule::BLOCK_STATEMENTS => rule == rule::BLOCK_STATEMENT,
            rule::CLASS_MEMBER_DECLARATIONS => rule.ends_with("MemberDeclaration"),
            _ => false,
        }
    }

    fn catches_jumps(&self, rule: &str) -> bool {
        catches_jumps(rule)
    }

    fn jumps<'t>(&self, root: Node<'t>, scopes: &mut Scopes<'t>) {
        check_jumps(root, scopes, &self.index);
    }

    fn arrange(&self, root: Node<'_>, added: &[AddedCode<'_>]) -> Arrangement {
        arrangement::arrange(root, added)
    }

    fn in_place(&self, result: &Match, around: &[&str]) -> Result<Option<[&'static str; 2]>, String> {
        arrangement::in_place(result, around, self.index.release())
    }

    fn quoted_rules(&self) -> &[&str] {
        &[
            rule::EXPRESSION,
            rule::STATEMENT,
            rule::BLOCK_STATEMENT,
            rule::CLASS_MEMBER_DECLARATION,
            rule::TOP_LEVEL_TYPE_DECLARATION,
            rule::TYPE,
            rule::ANNOTATION,
            rule::LOCAL_VARIABLE_DECLARATION,
            rule::SWITCH_BLOCK_STMT_GROUP,
            rule::CATCH_BLOCK,
            rule::IMPORT_DECLARATION,
            rule::VARIABLE_INITIALIZER,
        ]
    }

    fn code_in(&self, text: &str) -> Vec<Range<usize>> {
        comments::code_in(text)
    }

    fn doc_comments(&self, text: &str) -> Vec<DocComment> {
        comments::doc_comments(text)
    }

    fn end_of_declaration(&self, code: &str, comment: &DocComment) -> Option<usize> {
        comments::end_of_declaration(code, comment)
    }
}
