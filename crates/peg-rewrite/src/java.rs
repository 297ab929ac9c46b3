//! Where the nodes of Java's grammar differ from the pieces of the language specification.

use java_grammar::rule;
use peg_core::{Input, Node};

use crate::customs::{ChainRole, Customs};

pub(crate) struct JavaCustoms;

impl Customs for JavaCustoms {
    fn pattern_rules(&self) -> Option<&'static [&'static str]> {
        Some(&[
            rule::EXPRESSION,
            rule::BLOCK_STATEMENT,
            rule::CLASS_MEMBER_DECLARATION,
            rule::IMPORT_DECLARATION,
            rule::PACKAGE_DECLARATION,
            rule::ANNOTATION,
            rule::TYPE,
            rule::CATCH_BLOCK,
            rule::FINALLY_BLOCK,
            rule::SWITCH_LABEL,
            rule::SWITCH_BLOCK_STMT_GROUP,
            rule::FORMAL_PARAMETER,
            rule::MODIFIERS,
        ])
    }

    fn input<'s>(&self, text: &'s str) -> Option<Input<'s>> {
        java_grammar::translate_escapes(text).ok()
    }

    fn push_children<'t>(&self, node: Node<'t>, stack: &mut Vec<Node<'t>>) {
        // The grammar has no shapes, and this is faster.
        stack.extend(node.children().rev());
    }

    /// The levels that macros add for their operators end in the same word.
    fn is_operand(&self, rule: &str) -> bool {
        rule == rule::EXPRESSION || rule.ends_with("Expression")
    }

    fn kind_of<'r>(&self, rule: &'r str) -> &'r str {
        match rule {
            rule::INTERFACE_MEMBER_DECLARATION
            | rule::ANNOTATION_TYPE_MEMBER_DECLARATION
            | rule::ENUM_MEMBER_DECLARATION
            | rule::TOP_LEVEL_TYPE_DECLARATION
            | rule::LOCAL_TYPE_DECLARATION => rule::CLASS_MEMBER_DECLARATION,
            rule::SWITCH_STATEMENT => rule::SWITCH_EXPRESSION,
            rule::INFERRED_TYPE => rule::TYPE,
            rule::CONSTRUCTOR_BODY => rule::BLOCK,
            rule::TRY_WITH_RESOURCES_STATEMENT => rule::TRY_STATEMENT,
            rule::MULTIPLICATIVE_OPERATOR
            | rule::SHIFT_OPERATOR
            | rule::COMPARISON_OPERATOR
            | rule::EQUALITY_OPERATOR
            | rule::AND
            | rule::HAT
            | rule::PIPE
            | rule::AND_AND
            | rule::OR_OR => rule::ADDITIVE_OPERATOR,
            _ => rule,
        }
    }

    /// `$T $X` must not take the `final` of a variable for part of its type.
    fn widens(&self, rule: &str) -> bool {
        rule != rule::VARIABLE_DECLARATION_PREFIX
    }

    fn takes_one_name(&self, rule: &str) -> bool {
        matches!(rule, rule::QUALIFIED_METHOD_NAME | rule::INSTANTIATED_FIELD_ACCESS)
    }

    fn chain_role(&self, rule: &str) -> ChainRole {
        match rule {
            rule::PRIMARY_EXPRESSION
            | rule::SUFFIXED_PRIMARY_EXPRESSION
            | rule::PRIMARY_METHOD_INVOCATION
            | rule::NON_PRIMARY_METHOD_INVOCATION
            | rule::INNER_CREATOR
            | rule::QUALIFIED_SUPER_CONSTRUCTOR_INVOCATION => ChainRole::Start,
            rule::QUALIFIED_IDENTIFIER
            | rule::QUALIFIED_METHOD_NAME
            | rule::INSTANTIATED_METHOD_NAME
            | rule::INSTANCE_SPECIFIER
            | rule::THIS_INSTANCE_SPECIFIER
            | rule::INSTANTIATED_FIELD_ACCESS
            | rule::REGULAR_FIELD_ACCESS
            | rule::TYPE_CLASS
            | rule::TYPE_METHOD_REFERENCE
            | rule::METHOD_REFERENCE_SUFFIX
            | rule::PRIMARY_EXPRESSION_SUFFIX
            | rule::METHOD_INVOCATION_SUFFIX
            | rule::INNER_CREATOR_SUFFIX
            | rule::SQUARE_EXPR
            | rule::NON_GENERIC_CLASS_TYPE
            | rule::CLASS_TYPE
            | rule::REFERENCE_TYPE
            | rule::TYPE => ChainRole::Part,
            rule::DOT | rule::COLON_COLON | rule::L_SQ_BRA => {
                ChainRole::Joint(rule::SUFFIXED_PRIMARY_EXPRESSION)
            }
            _ => ChainRole::Other,
        }
    }

    fn start_of<'r>(&self, rule: &'r str, children: &[&'r str], count: usize) -> Option<&'r str> {
        match (rule, children[count]) {
            (rule::QUALIFIED_IDENTIFIER, rule::DOT) => Some(rule),
            // The type of `new List<T>()` is stored as a name and its arguments.
            (rule::DIAMOND_CREATOR | rule::NON_DIAMOND_CREATOR, rule::ARGUMENTS) => {
                Some(rule::NON_GENERIC_CLASS_TYPE)
            }
            _ => None,
        }
    }

    fn brackets(&self, is_operand: bool) -> &'static [(&'static str, &'static str)] {
        if is_operand { &[("(", ")")] } else { &[("{ ", " }")] }
    }
}
