//! What a node is to its parent. The two kinds and the token before the node decide that.

use super::kind::Kind;
use crate::rule;

/// What an [`AstNode`](super::AstNode) is to its parent. Each [`Kind`] lists the roles of its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// One of a list, such as a member, a statement or a case. The root has this role too.
    Item,
    /// A keyword on a declaration.
    Modifier,
    /// An annotation on a declaration or a type.
    Annotation,
    /// The name that is declared, called, selected or imported, or the label of a statement.
    Name,
    /// The type that is declared, returned, created, tested or cast to.
    Type,
    /// A type parameter of a declaration.
    TypeParameter,
    /// A type between `<` and `>`.
    TypeArgument,
    /// A type after `extends`.
    Extends,
    /// The type after `? super`.
    Super,
    /// A type after `implements`.
    Implements,
    /// A type after `permits`.
    Permits,
    /// A type after `throws`.
    Throws,
    /// A parameter, or a component of a record.
    Parameter,
    /// One of the variables that a field or a local declaration declares.
    Variable,
    /// A pair of square brackets, or `...`.
    Dimension,
    /// The body of a declaration, a statement, a case or a lambda.
    Body,
    /// The initial value of a variable, or the expression that a statement uses.
    Value,
    /// What stands before `.`, `::` or `[`.
    Receiver,
    /// An argument of a call or an annotation.
    Argument,
    /// The index of an array access.
    Index,
    /// The only operand.
    Operand,
    /// The operand before the operator.
    Left,
    /// The operand after the operator.
    Right,
    /// A condition, or the guard of a case.
    Condition,
    /// What is chosen if the condition holds.
    Then,
    /// What is chosen otherwise.
    Else,
    /// A declaration or an expression before the first `;` of a `for`.
    Init,
    /// An expression after the second `;` of a `for`.
    Update,
    /// A constant or a pattern after `case`, or `default`.
    Label,
    /// The pattern of an `instanceof`, or a component of a record pattern.
    Pattern,
    /// A declaration or a variable between the parentheses of a `try`.
    Resource,
    /// A `catch` clause.
    Catch,
    /// The block after `finally`.
    Finally,
}

/// How far the tokens of a parent have been read.
#[derive(Default)]
pub(super) struct Place<'t> {
    /// The rule of the last token, commas aside.
    after: Option<&'t str>,
    semicolons: usize,
}

impl<'t> Place<'t> {
    pub(super) fn pass(&mut self, token: &'t str) {
        self.semicolons += usize::from(token == rule::SEMI);
        if token != rule::COMMA {
            self.after = Some(token);
        }
    }

    /// The role of a child that stands here.
    pub(super) fn role(&self, parent: Kind, child: Kind) -> Role {
        use Kind::*;
        match (parent, self.after, child) {
            (CompilationUnit | ClassBody | Block | ArrayInitializer | QualifiedName | Other, ..) => {
                Role::Item
            }
            (Module | Switch | SwitchExpression, Some(rule::L_CU_BRA), _) => Role::Item,
            (Exports | Opens | Provides, Some(rule::_TO | rule::_WITH), _) => Role::Item,

            (Binary | Assignment, None, _) => Role::Left,
            (Binary | Assignment, ..) => Role::Right,
            (Unary | Postfix | Parenthesized, ..) | (InstanceOf, None, _) => Role::Operand,
            (Cast, Some(rule::R_PAR), _) => Role::Operand,
            (MethodCall | ConstructorCall | New | EnumConstant | Annotation, Some(rule::L_PAR), _) => {
                Role::Argument
            }
            (_, Some(rule::EQ | rule::_DEFAULT), _) | (NewArray, _, ArrayInitializer) => Role::Value,

            (.., Identifier | QualifiedName) => Role::Name,
            (.., Modifier) => Role::Modifier,
            (.., Annotation) => Role::Annotation,
            (.., TypeParameter) => Role::TypeParameter,
            (.., Parameter | ReceiverParameter | RecordComponent) => Role::Parameter,
            (.., Variable) => Role::Variable,
            (.., Dimension) => Role::Dimension,
            (.., Catch) => Role::Catch,

            (MethodCall | ConstructorCall | MethodReference | New | FieldAccess | ArrayAccess, None, _) => {
                Role::Receiver
            }
            (ArrayAccess, ..) => Role::Index,
            (ClassType, ..) | (_, Some(rule::L_AN_BRA), _) => Role::TypeArgument,
            (InstanceOf, _, TypePattern | RecordPattern) | (RecordPattern, Some(_), _) => Role::Pattern,

            (If | While | DoWhile, Some(rule::L_PAR), _) | (Conditional, None, _) => Role::Condition,
            (Assert, Some(rule::_ASSERT), _) | (Case, Some(rule::_WHEN), _) => Role::Condition,
            (If, Some(rule::R_PAR), _) | (Conditional, Some(rule::Q_MARK), _) => Role::Then,
            (If | Conditional, ..) => Role::Else,
            (For, Some(rule::L_PAR), _) => Role::Init,
            (For, Some(rule::SEMI), _) if self.semicolons == 1 => Role::Condition,
            (For, Some(rule::SEMI), _) => Role::Update,
            (Case, None | Some(rule::_CASE), _) => Role::Label,
            (Try, Some(rule::L_PAR | rule::SEMI), _) => Role::Resource,
            (Try, Some(rule::_FINALLY), _) => Role::Finally,
            (Switch | SwitchExpression | Synchronized, Some(rule::L_PAR), _) => Role::Value,
            (ForEach, Some(rule::COLON), _) => Role::Value,
            (ExpressionStatement | Assert | Return | Yield | Throw | Dimension, ..) => Role::Value,
            (While | DoWhile | For | ForEach | Case | Labeled | Lambda, ..) => Role::Body,
            (.., Block | ClassBody) => Role::Body,

            (TypeParameter, ..) | (_, Some(rule::_EXTENDS), _) => Role::Extends,
            (Wildcard, ..) => Role::Super,
            (_, Some(rule::_IMPLEMENTS), _) => Role::Implements,
            (_, Some(rule::_PERMITS), _) => Role::Permits,
            (_, Some(rule::_THROWS), _) => Role::Throws,
            _ => Role::Type,
        }
    }
}
