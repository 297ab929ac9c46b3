//! What the rules of the grammar mean, where the name of a rule says it all.

use super::kind::Kind;
use crate::rule;

/// What a rule stands for, if each of its matches is one node, and often a wrapper of wrappers.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Expression,
    Type,
    Pattern,
    Statement,
    Member,
}

/// The slot that a rule is.
pub(super) fn slot(name: &str) -> Option<Slot> {
    Some(match name {
        rule::EXPRESSION
        | rule::ASSIGNMENT_EXPRESSION
        | rule::CONDITIONAL_EXPRESSION
        | rule::CONDITIONAL_OR_EXPRESSION
        | rule::CONDITIONAL_AND_EXPRESSION
        | rule::BITWISE_OR_EXPRESSION
        | rule::BITWISE_EXCLUSIVE_OR_EXPRESSION
        | rule::BITWISE_AND_EXPRESSION
        | rule::EQUALITY_EXPRESSION
        | rule::RELATIONAL_EXPRESSION
        | rule::SHIFT_EXPRESSION
        | rule::ADDITIVE_EXPRESSION
        | rule::MULTIPLICATIVE_EXPRESSION
        | rule::UNARY_EXPRESSION
        | rule::SUFFIXED_PRIMARY_EXPRESSION
        | rule::PRIMARY_EXPRESSION
        | rule::REGULAR_FIELD_ACCESS
        | rule::LEFT_HAND_SIDE
        | rule::LITERAL
        | rule::CONSTANT_EXPRESSION
        | rule::CASE_EXPRESSION
        | rule::STATEMENT_EXPRESSION
        | rule::VARIABLE_INITIALIZER
        | rule::ELEMENT_VALUE
        | rule::LAMBDA_BODY
        | rule::RESOURCE_DECLARATION => Slot::Expression,
        rule::TYPE
        | rule::REFERENCE_TYPE
        | rule::CLASS_TYPE
        | rule::NON_GENERIC_CLASS_TYPE
        | rule::TYPE_ARGUMENT
        | rule::PRIMITIVE_TYPE => Slot::Type,
        rule::PATTERN | rule::COMPONENT_PATTERN => Slot::Pattern,
        rule::STATEMENT | rule::BLOCK_STATEMENT => Slot::Statement,
        rule::TOP_LEVEL_TYPE_DECLARATION
        | rule::TOP_LEVEL_MEMBER
        | rule::CLASS_MEMBER_DECLARATION
        | rule::ENUM_MEMBER_DECLARATION
        | rule::RECORD_MEMBER_DECLARATION
        | rule::INTERFACE_MEMBER_DECLARATION
        | rule::ANNOTATION_TYPE_MEMBER_DECLARATION => Slot::Member,
        _ => return None,
    })
}

/// The kind of a token that is a node wherever it stands.
pub(super) fn leaf_kind(name: &str) -> Option<Kind> {
    Some(match name {
        rule::IDENTIFIER | rule::UNDERSCORE => Kind::Identifier,
        rule::INTEGER_LITERAL => Kind::IntegerLiteral,
        rule::FLOAT_LITERAL => Kind::FloatLiteral,
        rule::_TRUE | rule::_FALSE => Kind::BooleanLiteral,
        rule::CHAR_LITERAL => Kind::CharacterLiteral,
        rule::STRING_LITERAL => Kind::StringLiteral,
        rule::TEXT_BLOCK => Kind::TextBlock,
        rule::_NULL => Kind::NullLiteral,
        rule::_BOOLEAN
        | rule::_BYTE
        | rule::_CHAR
        | rule::_DOUBLE
        | rule::_FLOAT
        | rule::_INT
        | rule::_LONG
        | rule::_SHORT => Kind::PrimitiveType,
        rule::_VOID => Kind::VoidType,
        rule::_VAR => Kind::VarType,
        rule::_FINAL | rule::_STATIC | rule::_TRANSITIVE | rule::_OPEN => Kind::Modifier,
        rule::ELLIPSIS => Kind::Dimension,
        _ => return None,
    })
}

/// The kind of a rule whose match is one node, with the children that the match has.
pub(super) fn node_kind(name: &str) -> Option<Kind> {
    Some(match name {
        rule::COMPILATION_UNIT => Kind::CompilationUnit,
        rule::CLASS_DECLARATION => Kind::Class,
        rule::INTERFACE_DECLARATION => Kind::Interface,
        rule::ENUM_DECLARATION => Kind::Enum,
        rule::RECORD_DECLARATION => Kind::Record,
        rule::ANNOTATION_TYPE_DECLARATION => Kind::AnnotationInterface,
        rule::CLASS_BODY
        | rule::INTERFACE_BODY
        | rule::ENUM_BODY
        | rule::RECORD_BODY
        | rule::ANNOTATION_TYPE_BODY => Kind::ClassBody,
        rule::ENUM_CONSTANT => Kind::EnumConstant,
        rule::RECORD_COMPONENT => Kind::RecordComponent,
        rule::FIELD_DECLARATION => Kind::Field,
        rule::LOCAL_VARIABLE_DECLARATION => Kind::LocalVariable,
        rule::VARIABLE_DECLARATOR | rule::UNNAMED_DECLARATOR => Kind::Variable,
        rule::METHOD_DECLARATION
        | rule::ABSTRACT_METHOD_DECLARATION
        | rule::ANNOTATION_ATTRIBUTE_DECLARATION => Kind::Method,
        rule::CONSTRUCTOR_DECLARATION => Kind::Constructor,
        rule::COMPACT_CONSTRUCTOR_DECLARATION => Kind::CompactConstructor,
        rule::FORMAL_PARAMETER | rule::ELLIPSIS_PARAMETER | rule::UNNAMED_PARAMETER | rule::LAMBDA_NAME => {
            Kind::Parameter
        }
        rule::TYPE_PARAMETER => Kind::TypeParameter,
        rule::ELEMENT_VALUE_PAIR => Kind::ElementValuePair,
        rule::BLOCK | rule::CONSTRUCTOR_BODY => Kind::Block,
        rule::LABELED_STATEMENT => Kind::Labeled,
        rule::IF_STATEMENT => Kind::If,
        rule::ASSERTION => Kind::Assert,
        rule::SWITCH_STATEMENT => Kind::Switch,
        rule::SWITCH_BLOCK_STMT_GROUP | rule::SWITCH_EXPRESSION_RULE => Kind::Case,
        rule::WHILE_STATEMENT => Kind::While,
        rule::DO_WHILE_STATEMENT => Kind::DoWhile,
        rule::FOR_STATEMENT => Kind::For,
        rule::FOR_EACH_STATEMENT => Kind::ForEach,
        rule::BREAK_STATEMENT => Kind::Break,
        rule::CONTINUE_STATEMENT => Kind::Continue,
        rule::RETURN_STATEMENT => Kind::Return,
        rule::YIELD_STATEMENT => Kind::Yield,
        rule::THROW_STATEMENT => Kind::Throw,
        rule::SYNCHRONIZED_BLOCK => Kind::Synchronized,
        rule::TRY_STATEMENT | rule::TRY_WITH_RESOURCES_STATEMENT => Kind::Try,
        rule::TYPE_CLASS | rule::VOID_CLASS => Kind::ClassLiteral,
        rule::ARRAY_INITIALIZER | rule::ELEMENT_VALUE_ARRAY_INITIALIZER => Kind::ArrayInitializer,
        rule::NEGATION | rule::PRE_INCREMENT_EXPRESSION | rule::PRE_DECREMENT_EXPRESSION => Kind::Unary,
        rule::POST_INCREMENT_EXPRESSION | rule::POST_DECREMENT_EXPRESSION => Kind::Postfix,
        rule::TYPE_CAST => Kind::Cast,
        rule::ASSIGNMENT | rule::ASSIGNMENT_GUARD => Kind::Assignment,
        rule::LAMBDA_EXPRESSION => Kind::Lambda,
        rule::CLASS_TYPE | rule::NON_GENERIC_CLASS_TYPE => Kind::ClassType,
        rule::SQUARE | rule::SQUARE_EXPR => Kind::Dimension,
        rule::TYPE_PATTERN => Kind::TypePattern,
        rule::RECORD_PATTERN => Kind::RecordPattern,
        _ => return None,
    })
}

/// The kind of the module directive that starts with a keyword.
pub(super) fn directive_kind(name: &str) -> Option<Kind> {
    Some(match name {
        rule::_REQUIRES => Kind::Requires,
        rule::_EXPORTS => Kind::Exports,
        rule::_OPENS => Kind::Opens,
        rule::_USES => Kind::Uses,
        rule::_PROVIDES => Kind::Provides,
        _ => return None,
    })
}

/// The rule of the operators on a level of binary expressions.
pub(super) fn binary_operator(name: &str) -> Option<&'static str> {
    Some(match name {
        rule::MULTIPLICATIVE_EXPRESSION => rule::MULTIPLICATIVE_OPERATOR,
        rule::ADDITIVE_EXPRESSION => rule::ADDITIVE_OPERATOR,
        rule::SHIFT_EXPRESSION => rule::SHIFT_OPERATOR,
        rule::RELATIONAL_EXPRESSION => rule::COMPARISON_OPERATOR,
        rule::EQUALITY_EXPRESSION => rule::EQUALITY_OPERATOR,
        rule::BITWISE_AND_EXPRESSION => rule::AND,
        rule::BITWISE_EXCLUSIVE_OR_EXPRESSION => rule::HAT,
        rule::BITWISE_OR_EXPRESSION => rule::PIPE,
        rule::CONDITIONAL_AND_EXPRESSION => rule::AND_AND,
        rule::CONDITIONAL_OR_EXPRESSION => rule::OR_OR,
        _ => return None,
    })
}

/// The kind that an infix token makes, and how tightly it binds. An assignment binds least.
pub(super) fn infix(name: &str) -> Option<(Kind, u8)> {
    Some(match name {
        rule::STAR | rule::SLASH | rule::PERCENT => (Kind::Binary, 11),
        rule::PLUS | rule::MINUS => (Kind::Binary, 10),
        rule::SL | rule::SR | rule::BSR => (Kind::Binary, 9),
        rule::LT | rule::LE | rule::GT | rule::GE => (Kind::Binary, 8),
        rule::_INSTANCEOF => (Kind::InstanceOf, 8),
        rule::EQ_EQ | rule::NOT_EQ => (Kind::Binary, 7),
        rule::AND => (Kind::Binary, 6),
        rule::HAT => (Kind::Binary, 5),
        rule::PIPE => (Kind::Binary, 4),
        rule::AND_AND => (Kind::Binary, 3),
        rule::OR_OR => (Kind::Binary, 2),
        rule::Q_MARK => (Kind::Conditional, 1),
        _ => return None,
    })
}

/// Whether a rule puts modifiers before a declaration, which has a rule of its own.
pub(super) fn adds_modifiers(name: &str) -> bool {
    matches!(
        name,
        rule::TOP_LEVEL_TYPE_DECLARATION
            | rule::NESTED_TYPE_DECLARATION
            | rule::INTERFACE_TYPE_DECLARATION
            | rule::LOCAL_TYPE_DECLARATION
            | rule::CLASS_FIELD_DECLARATION
            | rule::INTERFACE_FIELD_DECLARATION
            | rule::CLASS_METHOD_DECLARATION
            | rule::NATIVE_METHOD_DECLARATION
            | rule::ABSTRACT_METHOD_DECLARATION_WITH_MODIFIERS
            | rule::INTERFACE_METHOD_DECLARATION
            | rule::CLASS_CONSTRUCTOR_DECLARATION
            | rule::ENUM_CONSTRUCTOR_DECLARATION
            | rule::RECORD_MEMBER_DECLARATION
    )
}

/// Whether a rule makes no node, so that its children belong to the node around it.
pub(super) fn is_transparent(name: &str) -> bool {
    matches!(
        name,
        rule::QUALIFIED_IDENTIFIER
            | rule::ARGUMENTS
            | rule::INSTANTIATED_METHOD_NAME
            | rule::QUALIFIED_METHOD_NAME
            | rule::INSTANCE_SPECIFIER
            | rule::PAR_EXPRESSION
            | rule::MODIFIERS
            | rule::ANNOTATION
            | rule::TYPE_ANNOTATION
            | rule::VARIABLE_DECLARATION_PREFIX
            | rule::VARIABLE_DECLARATOR_ID
            | rule::INFERRED_TYPE
            | rule::UNNAMED_VARIABLE
            | rule::METHOD_DECLARATION_PREFIX
            | rule::METHOD_BODY
            | rule::FORMAL_PARAMETER_LIST
            | rule::ANONYMOUS_CLASS_BODY
            | rule::TYPE_ARGUMENTS
            | rule::NON_WILDCARD_TYPE_ARGUMENTS
            | rule::DIAMOND
            | rule::TYPE_PARAMETERS
            | rule::TYPE_BOUND
            | rule::ADDITIONAL_BOUND
            | rule::MULTIPLICATIVE_OPERATOR
            | rule::ADDITIVE_OPERATOR
            | rule::SHIFT_OPERATOR
            | rule::COMPARISON_OPERATOR
            | rule::EQUALITY_OPERATOR
            | rule::ASSIGNMENT_OPERATOR
            | rule::LAMBDA_PARAMETERS
            | rule::LAMBDA_PARAMETER_LIST
            | rule::SWITCH_LABEL
            | rule::GUARD
            | rule::CASE_EXPRESSION_PART
            | rule::FOR_INIT
            | rule::FOR_UPDATE
            | rule::FINALLY_BLOCK
            | rule::PRELUDE
            | rule::REQUIRES_MODIFIERS
            | rule::BOOLEAN_LITERAL
            | rule::ENUM_CONSTANT_NAME
            | rule::ASPACING
            | rule::AFSPACING
    )
}
