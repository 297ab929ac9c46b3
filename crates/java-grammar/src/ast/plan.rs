//! Turns the match of one rule into the steps that read it.
//!
//! The reader keeps a row of tokens and finished nodes. `Open` marks a place in that row, and `Close` makes one node
//! of all that came after the mark. `Wrap` does the same but keeps the mark, so that the node becomes the first child
//! of the next one. The statement `a().b().c()`, which the tree stores as a flat list, is read by:
//!
//! ```text
//! Open  a()  . b ( )  Wrap(MethodCall)  . c ( )  Wrap(MethodCall)  End
//! ```
//!
//! A plan closes only the marks that it has opened, so no shape of tree can unbalance the reader.

use peg_core::Node;

use super::kind::Kind;
use super::rules::{
    Slot, adds_modifiers, binary_operator, directive_kind, is_transparent, leaf_kind, node_kind, slot,
};
use crate::rule;

#[derive(Clone, Copy)]
pub(super) enum Step<'t> {
    /// Plans and reads a match.
    Enter(Node<'t>),
    /// Reads a token as a node.
    Leaf(Kind, Node<'t>),
    /// Reads a token that is no node.
    Token(Node<'t>),
    Spacing(Node<'t>),
    Open,
    /// Makes a node of all since the mark, and drops the mark. The match is the one that covers the same text.
    Close(Kind, Option<Node<'t>>),
    /// Makes a node of all since the mark, up to the end of this suffix.
    Wrap(Kind, Node<'t>),
    /// Nests the dotted names since the mark, up to the name of a called method.
    NestNames,
    /// Nests the operands and operators since the mark by their precedence.
    NestOperators,
    /// Drops the mark. This match covers the node that was made since.
    End(Node<'t>),
}

/// The steps for one match, in order.
#[derive(Default)]
pub(super) struct Plan<'t> {
    pub(super) steps: Vec<Step<'t>>,
}

impl<'t> Plan<'t> {
    pub(super) fn read(&mut self, node: Node<'t>) {
        let name = node.name();
        if node.is_token() {
            self.steps.push(token(node, name));
        } else if node.is_capture() {
            self.children(node);
        } else if let Some(slot) = slot(name) {
            self.slot(slot, node.innermost());
        } else if node.span().is_empty() && name != rule::COMPILATION_UNIT || self.is_planned(node, name) {
        } else if is_transparent(name) {
            self.children(node);
        } else if let Some(inner) = node.unwrapped().filter(|inner| !inner.is_token()) {
            // A precedence level that an extension has added wraps every operand.
            self.steps.push(Step::Enter(inner));
        } else {
            self.node(Kind::Other, node);
        }
    }

    /// Reads the innermost match of a slot. The wrappers were skipped, so the slot says what a bare name means.
    fn slot(&mut self, slot: Slot, inner: Node<'t>) {
        if inner.is_capture() {
            return self.node(Kind::Other, inner);
        }
        match (slot, inner.name()) {
            (Slot::Expression, rule::IDENTIFIER) => self.steps.push(Step::Leaf(Kind::Name, inner)),
            (Slot::Expression, rule::_THIS) => self.steps.push(Step::Leaf(Kind::This, inner)),
            (Slot::Expression, rule::QUALIFIED_IDENTIFIER) => self.chain(inner),
            (Slot::Expression, rule::PAR_EXPRESSION) => self.node(Kind::Parenthesized, inner),
            (Slot::Type, rule::IDENTIFIER | rule::QUALIFIED_IDENTIFIER) => {
                self.around(Kind::ClassType, inner)
            }
            (Slot::Type, rule::Q_MARK) => self.steps.push(Step::Leaf(Kind::Wildcard, inner)),
            (Slot::Pattern, rule::UNDERSCORE) => self.steps.push(Step::Leaf(Kind::UnnamedPattern, inner)),
            (Slot::Statement, rule::SEMI) => self.steps.push(Step::Leaf(Kind::Empty, inner)),
            (Slot::Member, rule::SEMI) => self.steps.push(Step::Token(inner)),
            (Slot::Member, rule::BLOCK) => self.around(Kind::Initializer, inner),
            (_, name) if inner.is_token() => {
                self.steps.push(Step::Leaf(leaf_kind(name).unwrap_or(Kind::Other), inner))
            }
            (_, name) if self.is_planned(inner, name) => {}
            _ => self.node(Kind::Other, inner),
        }
    }

    /// Plans a match that is no token, unless it is transparent or no Java.
    fn is_planned(&mut self, node: Node<'t>, name: &str) -> bool {
        match name {
            _ if node.is_error() => self.steps.push(Step::Leaf(Kind::Error, node)),
            rule::SUFFIXED_PRIMARY_EXPRESSION
            | rule::NON_PRIMARY_METHOD_INVOCATION
            | rule::NON_PRIMARY_LEFT_HAND
            | rule::INNER_CREATOR
            | rule::ARRAY_ACCESS_EXPRESSION
            | rule::INSTANTIATED_FIELD_ACCESS
            | rule::THIS_INSTANCE_SPECIFIER
            | rule::TYPE_METHOD_REFERENCE => self.chain(node),
            rule::PRIMARY_METHOD_INVOCATION => {
                self.steps.push(Step::Open);
                self.children(node);
                self.steps.extend([Step::NestNames, Step::Close(Kind::MethodCall, Some(node))]);
            }
            rule::MODIFIER => match node.innermost() {
                word if word.is_token() => self.steps.push(Step::Leaf(Kind::Modifier, word)),
                _ => self.children(node),
            },
            rule::LAMBDA_PARAMETERS if node.unwrapped().is_some() => self.node(Kind::Parameter, node),
            rule::IMPORT_DECLARATION | rule::SWITCH_BLOCK_STMT_GROUP
                if node.unwrapped().is_some_and(|inner| inner.name() != rule::SWITCH_LABEL) =>
            {
                self.children(node)
            }
            rule::DIAMOND_CREATOR | rule::NON_DIAMOND_CREATOR => self.creator(node),
            rule::ARRAY_CREATOR => self.annotated_primitive(node),
            rule::ARRAY_TYPE => self.within(Kind::ArrayType, node, Self::annotated_primitive),
            rule::CATCH_BLOCK => self.within(Kind::Catch, node, Self::catch_clause),
            rule::SWITCH_EXPRESSION => self.within(Kind::SwitchExpression, node, Self::cases),
            rule::SWITCH_RULE => self.within(Kind::Case, node, Self::switch_rule),
            rule::RECORD_HEADER => self.record_header(node),
            rule::CAST_BEFORE_ARROW => self.casts(node),
            rule::CASE_LABEL | rule::PERMITS_CLAUSE | rule::METHOD_REFERENCE_SUFFIX => self.words(node),
            rule::UNQUALIFIED_CONSTRUCTOR_INVOCATION | rule::QUALIFIED_SUPER_CONSTRUCTOR_INVOCATION => {
                self.within(Kind::ConstructorCall, node, Self::words)
            }
            rule::RECEIVER_PARAMETER => self.within(Kind::ReceiverParameter, node, Self::words),
            rule::NORMAL_ANNOTATION | rule::SINGLE_ELEMENT_ANNOTATION | rule::MARKER_ANNOTATION => {
                self.within(Kind::Annotation, node, Self::qualified_names)
            }
            rule::PACKAGE_DECLARATION => self.within(Kind::Package, node, Self::qualified_names),
            rule::MODULE_DECLARATION => self.within(Kind::Module, node, Self::qualified_names),
            _ if let Some(kind) = node_kind(name) => self.node(kind, node),
            _ if is_transparent(name) => return false,
            _ => return self.is_planned_by_children(node, name),
        }
        true
    }

    /// Plans the match of a rule whose alternatives are of different kinds. An extension may have added more.
    fn is_planned_by_children(&mut self, node: Node<'t>, name: &str) -> bool {
        let mut children = node.children();
        let (Some(first), Some(last)) = (children.next(), children.next_back()) else { return false };
        let second = children.next().unwrap_or(last);
        if first.span().start != node.span().start {
            return false;
        }
        match (name, first.name(), second.name()) {
            (rule::STATEMENT, rule::STATEMENT_EXPRESSION, rule::SEMI) => {
                self.node(Kind::ExpressionStatement, node)
            }
            (rule::BLOCK_STATEMENT, rule::LOCAL_VARIABLE_DECLARATION, rule::SEMI) => {
                self.within(Kind::LocalVariable, node, Self::opened_first)
            }
            (rule::RESOURCE_DECLARATION, _, rule::EQ) => {
                self.within(Kind::Resource, node, Self::opened_first)
            }
            (rule::RESOURCE_DECLARATION, rule::PRIMARY_EXPRESSION, _) => self.chain(node),
            (rule::CLASS_MEMBER_DECLARATION, rule::_STATIC, rule::BLOCK) => {
                self.node(Kind::Initializer, node)
            }
            (_, rule::MODIFIERS | rule::LOCAL_MODIFIERS, _) if adds_modifiers(name) && second == last => {
                let declaration = last.innermost();
                let kind = node_kind(declaration.name()).unwrap_or(Kind::Other);
                self.steps.extend([Step::Open, Step::Enter(first)]);
                self.children(declaration);
                self.steps.push(Step::Close(kind, Some(node)));
            }
            (rule::IMPORT_DECLARATION, _, rule::_MODULE) => {
                self.within(Kind::ModuleImport, node, Self::qualified_names)
            }
            (rule::IMPORT_DECLARATION, rule::_IMPORT, _) => {
                self.within(Kind::Import, node, Self::qualified_names)
            }
            (rule::MODULE_DIRECTIVE, word, _) if let Some(kind) = directive_kind(word) => {
                self.within(kind, node, Self::qualified_names)
            }
            (rule::PRIMARY_EXPRESSION | rule::STATEMENT_EXPRESSION, rule::_NEW, _) => {
                match last.innermost().name() {
                    rule::ARRAY_CREATOR => self.node(Kind::NewArray, node),
                    rule::DIAMOND_CREATOR | rule::NON_DIAMOND_CREATOR => self.node(Kind::New, node),
                    _ => return false,
                }
            }
            (rule::UNARY_EXPRESSION, rule::PLUS | rule::TILDE | rule::BANG, rule::UNARY_EXPRESSION) => {
                self.node(Kind::Unary, node)
            }
            (rule::RELATIONAL_EXPRESSION, _, rule::_INSTANCEOF) => self.node(Kind::InstanceOf, node),
            (rule::CONDITIONAL_EXPRESSION | rule::CONSTANT_EXPRESSION, _, rule::Q_MARK) => {
                self.node(Kind::Conditional, node)
            }
            (_, _, operator) if binary_operator(name) == Some(operator) => self.node(Kind::Binary, node),
            (rule::CASE_EXPRESSION, rule::CASE_EXPRESSION_PART, _) => {
                self.steps.push(Step::Open);
                self.children(node);
                self.steps.extend([Step::NestOperators, Step::End(node)]);
            }
            (rule::TYPE, rule::TYPE_ANNOTATION, _) if last.name() == rule::PRIMITIVE_TYPE => {
                self.steps.push(Step::Open);
                self.annotated_primitive(node);
                self.steps.push(Step::End(node));
            }
            (rule::TYPE_ARGUMENT, rule::TYPE_ANNOTATION | rule::Q_MARK, _) => self.node(Kind::Wildcard, node),
            (rule::COMPONENT_PATTERN, rule::ANNOTATION | rule::_FINAL | rule::INFERRED_TYPE, _) => {
                self.node(Kind::TypePattern, node)
            }
            _ => return false,
        }
        true
    }

    fn children(&mut self, node: Node<'t>) {
        if node.is_token() {
            self.steps.push(Step::Enter(node));
        } else {
            self.steps.extend(node.children().map(Step::Enter));
        }
    }

    fn within(&mut self, kind: Kind, node: Node<'t>, inside: impl FnOnce(&mut Self, Node<'t>)) {
        self.steps.push(Step::Open);
        inside(self, node);
        self.steps.push(Step::Close(kind, Some(node)));
    }

    fn node(&mut self, kind: Kind, node: Node<'t>) {
        self.within(kind, node, Self::children);
    }

    /// A node that holds only what `node` is read as.
    fn around(&mut self, kind: Kind, node: Node<'t>) {
        self.steps.extend([Step::Open, Step::Enter(node), Step::Close(kind, Some(node))]);
    }

    /// The children of `node`, with the first replaced by its own children.
    fn opened_first(&mut self, node: Node<'t>) {
        let mut children = node.children();
        children.next().into_iter().for_each(|first| self.children(first));
        self.steps.extend(children.map(Step::Enter));
    }

    /// An operand or dotted names, and then suffixes, each of which makes one expression with all before it.
    fn chain(&mut self, node: Node<'t>) {
        self.steps.push(Step::Open);
        let is_reference = node.name() == rule::TYPE_METHOD_REFERENCE;
        for child in node.children() {
            match child.name() {
                rule::PRIMARY_EXPRESSION_SUFFIX
                | rule::METHOD_INVOCATION_SUFFIX
                | rule::METHOD_REFERENCE_SUFFIX
                | rule::INNER_CREATOR_SUFFIX
                | rule::SQUARE_EXPR => self.suffix(child.innermost()),
                // The grammar takes `System.out` for a type before `::`, but it is a name like any before a dot.
                rule::REFERENCE_TYPE => self.slot(Slot::Expression, child.innermost()),
                rule::QUALIFIED_IDENTIFIER if is_reference => self.around(Kind::ClassType, child),
                rule::_SUPER => self.steps.extend([Step::Token(child), Step::NestNames]),
                _ => self.steps.push(Step::Enter(child)),
            }
        }
        self.steps.extend([Step::NestNames, Step::End(node)]);
    }

    fn suffix(&mut self, suffix: Node<'t>) {
        let is_field = || suffix.children().map(Node::name).eq([rule::DOT, rule::IDENTIFIER]);
        let kind = match suffix.name() {
            rule::METHOD_INVOCATION_SUFFIX => Kind::MethodCall,
            rule::METHOD_REFERENCE_SUFFIX => Kind::MethodReference,
            rule::INNER_CREATOR_SUFFIX => Kind::New,
            rule::SQUARE_EXPR => Kind::ArrayAccess,
            rule::PRIMARY_EXPRESSION_SUFFIX if is_field() => Kind::FieldAccess,
            _ => Kind::Other,
        };
        match kind {
            Kind::MethodReference => self.words(suffix),
            _ => self.children(suffix),
        }
        // The suffix of a call also holds the fields before the method's name.
        self.steps.extend((kind == Kind::MethodCall).then_some(Step::NestNames));
        self.steps.push(Step::Wrap(kind, suffix));
    }

    /// The children of a rule in which keywords are nodes, or dotted names are types.
    fn words(&mut self, node: Node<'t>) {
        for child in node.children() {
            match child.name() {
                rule::_THIS | rule::_SUPER | rule::_NEW => {
                    self.steps.push(Step::Leaf(Kind::Identifier, child))
                }
                rule::_DEFAULT => self.steps.push(Step::Leaf(Kind::Default, child)),
                rule::QUALIFIED_IDENTIFIER if node.name() == rule::PERMITS_CLAUSE => {
                    self.around(Kind::ClassType, child)
                }
                _ => self.steps.push(Step::Enter(child)),
            }
        }
    }

    fn qualified_names(&mut self, node: Node<'t>) {
        let mut children = node.children().peekable();
        while let Some(child) = children.next() {
            if child.name() != rule::QUALIFIED_IDENTIFIER {
                self.steps.push(Step::Enter(child));
            } else if let Some(dot) = children.next_if(|next| next.name() == rule::DOT) {
                self.steps.extend([Step::Open, Step::Enter(child), Step::Enter(dot)]);
                self.steps.extend(children.next().map(Step::Enter));
                self.steps.push(Step::Close(Kind::QualifiedName, None));
            } else {
                self.around(Kind::QualifiedName, child);
            }
        }
    }

    /// In `new A<B>()` the grammar has the type's arguments beside the type.
    fn creator(&mut self, node: Node<'t>) {
        let mut children = node.children().peekable();
        while let Some(child) = children.next() {
            let is_part = |next: &Node<'_>| next.name() != rule::ARGUMENTS;
            if child.name() == rule::NON_GENERIC_CLASS_TYPE && children.peek().is_some_and(is_part) {
                self.steps.push(Step::Open);
                self.children(child);
                while let Some(part) = children.next_if(is_part) {
                    match part.name() {
                        rule::CREATED_INNER_CLASS => self.children(part),
                        _ => self.steps.push(Step::Enter(part)),
                    }
                }
                self.steps.push(Step::Close(Kind::ClassType, None));
            } else {
                self.steps.push(Step::Enter(child));
            }
        }
    }

    /// The children of `node`, of which the first may be annotations that belong to a primitive type.
    fn annotated_primitive(&mut self, node: Node<'t>) {
        let mut children = node.children();
        if let Some(count @ 1..) = node.children().position(|child| child.name() == rule::PRIMITIVE_TYPE) {
            self.steps.push(Step::Open);
            self.steps.extend(children.by_ref().take(count).map(Step::Enter));
            self.steps.extend(children.next().map(|word| Step::Token(word.innermost())));
            self.steps.push(Step::Close(Kind::PrimitiveType, None));
        }
        self.steps.extend(children.map(Step::Enter));
    }

    /// The children of `node`, with a node of `kind` around each run that no rule of its own covers.
    ///
    /// A run begins at a child for which `begins` holds, and stops before the next one for which `ends` does.
    fn runs(&mut self, node: Node<'t>, kind: Kind, begins: fn(&str) -> bool, ends: fn(&str) -> bool) {
        let mut is_open = false;
        for child in node.children() {
            if is_open && ends(child.name()) {
                self.steps.push(Step::Close(kind, None));
                is_open = false;
            }
            if !is_open && begins(child.name()) {
                self.steps.push(Step::Open);
                is_open = true;
            }
            self.steps.push(Step::Enter(child));
        }
        self.steps.extend(is_open.then_some(Step::Close(kind, None)));
    }

    fn catch_clause(&mut self, node: Node<'t>) {
        self.runs(
            node,
            Kind::Parameter,
            |it| it == rule::VARIABLE_DECLARATION_PREFIX,
            |it| it == rule::R_PAR,
        );
    }

    fn cases(&mut self, node: Node<'t>) {
        self.runs(node, Kind::Case, |it| it == rule::SWITCH_LABEL, |it| it != rule::BLOCK_STATEMENT);
    }

    fn switch_rule(&mut self, node: Node<'t>) {
        self.runs(node, Kind::ExpressionStatement, |it| it == rule::STATEMENT_EXPRESSION, |_| false);
    }

    /// A last component with `...` has no rule of its own.
    fn record_header(&mut self, node: Node<'t>) {
        let begins = |name: &str| matches!(name, rule::ANNOTATION | rule::TYPE);
        self.runs(node, Kind::RecordComponent, begins, |it| it == rule::R_PAR);
    }

    /// `(A) (B) name` or `(A) (name)`, which the grammar stores as a flat row before the arrow of a case.
    fn casts(&mut self, node: Node<'t>) {
        let (mut open, mut is_after_name) = (0, false);
        self.steps.push(Step::Open);
        for child in node.children() {
            match child.name() {
                rule::L_PAR => {
                    open += 1;
                    self.steps.extend([Step::Open, Step::Token(child)]);
                }
                rule::IDENTIFIER => {
                    is_after_name = true;
                    self.steps.push(Step::Leaf(Kind::Name, child));
                }
                rule::R_PAR if is_after_name && open > 0 => {
                    open -= 1;
                    self.steps.extend([Step::Token(child), Step::Close(Kind::Parenthesized, None)]);
                }
                _ => self.steps.push(Step::Enter(child)),
            }
        }
        self.steps.extend(std::iter::repeat_n(Step::Close(Kind::Cast, None), open));
        self.steps.push(Step::End(node));
    }
}

fn token<'t>(node: Node<'t>, name: &str) -> Step<'t> {
    match name {
        rule::SPACING | rule::FSPACING | rule::END_OF_FILE_MARK => Step::Spacing(node),
        _ => leaf_kind(name).map_or(Step::Token(node), |kind| Step::Leaf(kind, node)),
    }
}
