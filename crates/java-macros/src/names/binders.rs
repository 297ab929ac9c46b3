//! What the declaration of a variable says of it.

use macro_engine::Scopes;
use peg_core::Node;

use crate::classes::declarations::{name_of, part, parts, text_of};
use crate::syntax::lexical::rough_tokens;
use crate::syntax::rule;

/// The declaration of the variable `name`, with its type.
fn declaration_of(name: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    name.ancestors().take(3).find_map(|declaration| {
        let prefix = part(declaration, rule::VARIABLE_DECLARATION_PREFIX).unwrap_or(declaration);
        Some((declaration, part(prefix, rule::TYPE).or_else(|| part(prefix, rule::INFERRED_TYPE))?))
    })
}

/// The last word of the type of the variable `name`, before any type arguments.
pub(super) fn type_of(name: Node<'_>) -> Option<&str> {
    rough_tokens(declaration_of(name)?.1.translated_text()).take_while(|&token| token != "<").last()
}

/// Whether a value of this type can be a constant, and so a `case` can compare it with one that is no enum constant.
pub(super) fn has_constants(name: &str) -> bool {
    matches!(
        name,
        "int" | "char" | "short" | "byte" | "var" | "String" | "Integer" | "Character" | "Short" | "Byte"
    )
}

/// Whether `name` may be a constant variable (JLS 4.12.4). No other variable can be the label of a `case`.
pub(super) fn may_be_constant(name: Node<'_>) -> bool {
    let Some((declaration, _)) = declaration_of(name) else { return false };
    let is_final = |holder: Node<'_>| holder.children().any(|it| it.innermost().name() == rule::_FINAL);
    let is_constant = match (declaration.name(), declaration.parent()) {
        (rule::LOCAL_VARIABLE_DECLARATION, _) => {
            part(declaration, rule::VARIABLE_DECLARATION_PREFIX).is_some_and(is_final)
        }
        (rule::FIELD_DECLARATION, Some(field)) => {
            field.name() == rule::INTERFACE_FIELD_DECLARATION
                || part(field, rule::MODIFIERS).is_some_and(is_final)
        }
        _ => false,
    };
    is_constant && type_of(name).is_some_and(has_constants)
}

/// How much of a declaration a macro was given.
#[derive(PartialEq, Eq)]
pub(super) enum Given {
    Name,
    /// All of it, which the macro has put in a scope of its own.
    Declaration,
}

/// Whether a macro has put the user's token `name` where it declares something.
pub(super) fn given<'t>(name: Node<'t>, scopes: &Scopes<'t>) -> Option<Given> {
    let is_macros = |node: Node<'t>| !scopes.writer(node).is_user();
    for outer in name.ancestors() {
        let is_scope = matches!(
            outer.name(),
            rule::BLOCK | rule::CONSTRUCTOR_BODY | rule::SWITCH_STATEMENT | rule::SWITCH_EXPRESSION
        );
        if is_scope {
            return is_macros(outer).then_some(Given::Declaration);
        } else if is_macros(outer) || outer.children().any(|it| it.is_token() && is_macros(it)) {
            return Some(Given::Name);
        } else if matches!(outer.name(), rule::STATEMENT | rule::LAMBDA_EXPRESSION | rule::CLASS_BODY) {
            break;
        }
    }
    None
}

/// Whether `constructor` has the parameters that a record's `components` prescribe for its canonical one.
pub(super) fn is_canonical(constructor: Node<'_>, components: &[Node<'_>]) -> bool {
    let list = part(constructor, rule::FORMAL_PARAMETER_LIST).into_iter();
    let parameters = list
        .flat_map(|list| parts(list, rule::FORMAL_PARAMETER).chain(parts(list, rule::ELLIPSIS_PARAMETER)));
    !components.is_empty()
        && parameters.filter_map(name_of).map(text_of).eq(components.iter().copied().map(text_of))
}
