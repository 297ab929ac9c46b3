//! Finds the jumps that a macro's code catches, although they were written outside that macro (JLS 14.15 to 14.21).
//!
//! A macro's loop is there to be left, so it catches `break` and `continue` without a word. A `switch`, a lambda or a
//! `do … while (false)` is more often a means to another end, and gets a warning. A `transparent` macro catches nothing:
//! the jump is given a label, or the call is refused.

use hashbrown::HashMap;
use macro_engine::{Diagnostic, Jumps, Scopes, Writer};
use peg_core::Node;

use super::caller::Caller;
use crate::classes::ClassIndex;
use crate::classes::declarations::{is_class_body, name_of, part, text_of};
use crate::syntax::{family, rule};

const KEYWORDS: [&str; 4] = ["break", "continue", "return", "yield"];

/// Something that a jump can go to, or cannot pass.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Loop,
    /// `do … while (false)`
    Once,
    Switch,
    SwitchExpression,
    Label,
    Lambda,
    Method,
    /// The body of a class, for the initialisers in it.
    Class,
}

impl Kind {
    fn of(node: Node<'_>) -> Option<Self> {
        let is_false = |test: Node<'_>| {
            part(test, rule::EXPRESSION)
                .is_some_and(|it| it.innermost().name() == rule::_FALSE || it.trimmed_text() == "false")
        };
        Some(match node.name() {
            rule::DO_WHILE_STATEMENT if part(node, rule::PAR_EXPRESSION).is_some_and(is_false) => Self::Once,
            rule::DO_WHILE_STATEMENT
            | rule::WHILE_STATEMENT
            | rule::FOR_STATEMENT
            | rule::FOR_EACH_STATEMENT => Self::Loop,
            rule::SWITCH_STATEMENT => Self::Switch,
            rule::SWITCH_EXPRESSION => Self::SwitchExpression,
            rule::LABELED_STATEMENT => Self::Label,
            rule::LAMBDA_EXPRESSION => Self::Lambda,
            rule::METHOD_DECLARATION | rule::CONSTRUCTOR_DECLARATION => Self::Method,
            rule if is_class_body(rule) => Self::Class,
            _ => return None,
        })
    }

    /// Whether it takes a jump with `keyword` and no label.
    fn takes(self, keyword: &str) -> bool {
        match keyword {
            "break" => matches!(self, Self::Loop | Self::Once | Self::Switch),
            "continue" => matches!(self, Self::Loop | Self::Once),
            "yield" => self == Self::SwitchExpression,
            _ => matches!(self, Self::Lambda | Self::Method),
        }
    }

    fn is_wall(self) -> bool {
        matches!(self, Self::SwitchExpression | Self::Lambda | Self::Method | Self::Class)
    }

    fn described(self) -> &'static str {
        match self {
            Self::Loop | Self::Label => "loop",
            Self::Once => "`do … while (false)`",
            Self::Switch | Self::SwitchExpression => "`switch`",
            Self::Lambda => "lambda",
            Self::Method => "method",
            Self::Class => "class",
        }
    }
}

/// A token of `target` that a macro cannot have been given by itself, unlike a type or the parameters of a lambda.
fn own_token(target: Node<'_>) -> Node<'_> {
    let head = part(target, rule::METHOD_DECLARATION_PREFIX).unwrap_or(target);
    part(head, rule::ARROW).or_else(|| part(head, rule::FORMAL_PARAMETER_LIST)).unwrap_or(target)
}

/// Whether a quotation with a match of `rule` may need a warning.
pub(crate) fn catches_jumps(rule: &str) -> bool {
    matches!(
        rule,
        rule::DO_WHILE_STATEMENT
            | rule::SWITCH_STATEMENT
            | rule::SWITCH_EXPRESSION
            | rule::LAMBDA_EXPRESSION
            | rule::CLASS_BODY
    )
}

struct JumpWalk<'t, 'a> {
    scopes: &'a mut Scopes<'t>,
    caller: Caller<'t, 'a>,
    /// What lies around the node that is visited, outermost first.
    targets: Vec<(Node<'t>, Kind)>,
    /// By where their statement starts.
    labels: HashMap<usize, String>,
}

pub(crate) fn check_jumps<'t>(root: Node<'t>, scopes: &mut Scopes<'t>, index: &ClassIndex) {
    let text = root.tree().text();
    let mut keywords: Vec<usize> =
        KEYWORDS.iter().flat_map(|word| memchr::memmem::find_iter(text.as_bytes(), word)).collect();
    // A keyword can be spelt with escapes.
    keywords.extend(memchr::memmem::find_iter(text.as_bytes(), "\\u00"));
    keywords.sort_unstable();
    let has_jump = |node: &Node<'_>| {
        keywords
            .get(keywords.partition_point(|&at| at < node.span().start))
            .is_some_and(|at| node.span().contains(at))
    };
    let mut walk =
        JumpWalk { scopes, caller: Caller::new(root, index), targets: Vec::new(), labels: HashMap::new() };
    let mut work = vec![(root, 0)];
    while let Some((node, depth)) = work.pop().map(|(node, depth)| (node.innermost(), depth)) {
        walk.targets.truncate(depth);
        match node.name() {
            _ if node.is_token() || is_class_body(node.name()) && walk.scopes.is_untouched(node) => continue,
            rule::METHOD_DECLARATION if walk.scopes.is_untouched(node) => continue,
            rule::BREAK_STATEMENT
            | rule::CONTINUE_STATEMENT
            | rule::RETURN_STATEMENT
            | rule::YIELD_STATEMENT => walk.check(node),
            _ => walk.targets.extend(Kind::of(node).map(|kind| (node, kind))),
        }
        work.extend(node.children().rev().filter(has_jump).map(|child| (child, walk.targets.len())));
    }
}

impl<'t> JumpWalk<'t, '_> {
    /// The macro that put `target` around code by `jumper`. Where that macro was called by others, the outermost that says
    /// what becomes of jumps counts.
    fn intruder(&self, target: Node<'t>, jumper: Writer<'t>) -> Option<Writer<'t>> {
        let writer = self.scopes.writer(own_token(target));
        let intruders = || writer.and_callers().take_while(|&it| jumper.and_callers().all(|own| own != it));
        intruders().filter(|it| it.jumps() != Jumps::Undeclared).last().or_else(|| intruders().next())
    }

    fn check(&mut self, jump: Node<'t>) {
        let Some(token) = jump.children().next() else { return };
        let (keyword, jumper) = (text_of(token), self.scopes.writer(token));
        let (label, mut passed) = (name_of(jump).filter(|_| matches!(keyword, "break" | "continue")), None);
        for &(target, kind) in self.targets.iter().rev() {
            let is_named = |label: Node<'t>| {
                let own = name_of(target).filter(|_| kind == Kind::Label);
                own.is_some_and(|own| {
                    text_of(own) == text_of(label)
                        && self.scopes.author(label).and_callers().any(|it| it == self.scopes.author(own))
                })
            };
            let (takes_it, what) = (label.map_or(kind.takes(keyword), is_named), kind.described());
            if !takes_it && !kind.is_wall() {
                continue;
            }
            let Some(by) = self.intruder(target, jumper).filter(|_| kind != Kind::Label) else {
                return passed
                    .into_iter()
                    .for_each(|by| self.label(token, Some(target).filter(|_| takes_it), by));
            };
            // A method of an expression reads as a function, which is there to be returned from.
            let is_statement =
                by.extended_rule().is_some_and(|it| it == rule::STATEMENT || it.ends_with(family::STATEMENT));
            let fault = match by.jumps() {
                Jumps::Transparent if kind.is_wall() => {
                    Diagnostic::error(format!("this `{keyword}` cannot leave the macro's {what}"))
                }
                Jumps::Transparent => {
                    passed = Some(by);
                    continue;
                }
                _ if !takes_it => {
                    Diagnostic::warning(format!("this `{keyword}` cannot leave the macro's {what}"))
                }
                Jumps::Undeclared if kind != Kind::Loop && (kind != Kind::Method || is_statement) => {
                    let advice =
                        "say `catching macro` if that is meant, or `transparent macro` to let it pass";
                    Diagnostic::warning(format!("the macro's {what} catches this `{keyword}`"))
                        .with_note(advice)
                }
                _ => return passed.into_iter().for_each(|by| self.label(token, Some(target), by)),
            };
            self.scopes.report(token, by, fault);
            return passed
                .into_iter()
                .filter(|_| takes_it)
                .for_each(|by| self.label(token, Some(target), by));
        }
        passed.into_iter().for_each(|by| self.label(token, None, by));
    }

    /// Sends the jump with `keyword` to `target`, past the code of the transparent macro of `by`.
    fn label(&mut self, keyword: Node<'t>, target: Option<Node<'t>>, by: Writer<'t>) {
        let Some(start) = target.map(|it| it.span().start) else {
            let message =
                format!("it lets this `{}` pass, and there is no loop around the call", text_of(keyword));
            return self.scopes.report(keyword, by, Diagnostic::error(message));
        };
        let label = self.labels.entry(start).or_insert_with(|| {
            let label = self.caller.fresh_name("outer");
            self.scopes.insert(start, format!("{label}: "));
            label
        });
        self.scopes.insert(keyword.without_trailing(rule::SPACING).1.end, format!(" {label}"));
    }
}
