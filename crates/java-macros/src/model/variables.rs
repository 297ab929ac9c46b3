//! Finds the declaration of a local variable or a parameter, from the inside out (JLS 6.3).

use macro_engine::Match;
use peg_core::{Spec, Syntax};

use super::declaration::Declaration;
use super::parts::{is, part, parts, plain_text};
use crate::classes::Type;
use crate::syntax::rule;

/// Whether `outer` declares `name` for its part `inner`, and if so with which type, unless that is inferred.
pub(super) fn declared_for(outer: &Match, inner: Option<&Match>, name: &str) -> Option<Option<Type>> {
    let mut work: Vec<Match> = outer.children().into_iter().take_while(|it| Some(it) != inner).collect();
    let is_named = |it: &Match| plain_text(it) == name;
    match outer.rule_name()? {
        rule::CATCH_BLOCK if part(outer, rule::VARIABLE_DECLARATOR_ID).is_some_and(|it| is_named(&it)) => {
            let written = part(&part(outer, rule::VARIABLE_DECLARATION_PREFIX)?, rule::TYPE);
            return Some(
                written.filter(|_| part(outer, rule::PIPE).is_none()).and_then(|it| Type::parse(&it.text())),
            );
        }
        rule::LOCAL_VARIABLE_DECLARATION => work = vec![outer.clone()],
        rule::TRY_WITH_RESOURCES_STATEMENT
            if inner.is_some_and(|it| is(it, rule::CATCH_BLOCK) || is(it, rule::FINALLY_BLOCK)) =>
        {
            return None;
        }
        rule::FOR_EACH_STATEMENT if inner.is_some_and(|it| is(it, rule::EXPRESSION)) => return None,
        _ => {}
    }
    while let Some(next) = work.pop() {
        match next.rule_name().unwrap_or_default() {
            rule::METHOD_DECLARATION_PREFIX
            | rule::FORMAL_PARAMETER_LIST
            | rule::FOR_INIT
            | rule::RESOURCE_DECLARATION
            | rule::LAMBDA_PARAMETER_LIST
            | rule::SWITCH_BLOCK_STMT_GROUP
            | rule::BLOCK_STATEMENT => work.extend(next.children()),
            rule::LAMBDA_PARAMETERS => {
                if parts(&next, rule::IDENTIFIER)
                    .chain(parts(&next, rule::LAMBDA_NAME))
                    .any(|it| is_named(&it))
                {
                    return Some(None);
                }
                work.extend(next.children());
            }
            rule::LOCAL_VARIABLE_DECLARATION | rule::FORMAL_PARAMETER | rule::ELLIPSIS_PARAMETER => {
                if let Some(found) = Declaration::all_in(&next).iter().find(|it| it.name() == name) {
                    return Some(found.written_type());
                }
            }
            _ => {}
        }
    }
    None
}

/// The type in the last pattern that declares `name` in `outer`, before its part `inner`. Whether that variable is in
/// scope depends on the flow of control, which is not followed.
pub(super) fn in_a_pattern(outer: &Match, inner: Option<&Match>, name: &str) -> Option<Type> {
    let earlier = outer.children().into_iter().take_while(|it| Some(it) != inner);
    let patterns = earlier.flat_map(|it| it.all(&Spec::rule(rule::TYPE_PATTERN)));
    let last = patterns
        .filter(|it| part(it, rule::IDENTIFIER).is_some_and(|own| plain_text(&own) == name))
        .last()?;
    Type::parse(&part(&last, rule::TYPE)?.text())
}
