//! The view, and the handle of one of its nodes.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::successors;
use std::ops::Range;

use peg_core::Node;

use super::entries::{Entry, EntryId};
use super::kind::Kind;
use super::role::Role;
use super::{doc_comment, reader};

/// The compact view of a Java tree. It is made in one pass, and borrows the tree.
pub struct Ast<'t> {
    text: &'t str,
    entries: Vec<Entry<'t>>,
    /// The tokens that may have comments after them, in order.
    commented: Vec<Node<'t>>,
}

impl<'t> Ast<'t> {
    /// The view of `node`, which is the root of a tree of any release, or a part of one.
    ///
    /// The tree may hold errors and the syntax of extensions. If `node` is not one piece of Java, such as a list of
    /// arguments, the root is [`Kind::Other`]. A tree that an [`Edit`](peg_core::Edit) has made gives wrong spans and
    /// texts, so parse its text again first.
    ///
    /// ```
    /// use java_grammar::ast::{Ast, Kind};
    /// use java_grammar::{JavaParser, Release};
    ///
    /// let tree = JavaParser::new(Release::NEWEST).parse_rule("expression", "-x * 2")?;
    /// let ast = Ast::new(tree.root());
    /// let kinds: Vec<_> = ast.root().descendants().map(|node| node.kind()).collect();
    /// assert_eq!(kinds, [Kind::Binary, Kind::Unary, Kind::Name, Kind::IntegerLiteral]);
    /// # Ok::<(), java_grammar::SyntaxError>(())
    /// ```
    pub fn new(node: Node<'t>) -> Self {
        let (entries, commented) = reader::read(node);
        Self { text: node.tree().text(), entries, commented }
    }

    /// The outermost node.
    pub fn root(&self) -> AstNode<'_> {
        AstNode { ast: self, id: EntryId(0) }
    }
}

/// A declaration, statement, expression, type or pattern, or a part of one.
///
/// Nodes are equal when they are the same node of the same [`Ast`].
///
/// ```
/// use java_grammar::ast::{Ast, Kind, Role};
/// use java_grammar::{JavaParser, Release};
///
/// let tree = JavaParser::new(Release::NEWEST).parse_rule("expression", "a + b /* why */ == c")?;
/// let ast = Ast::new(tree.root());
/// let sum = ast.root().child(Role::Left).unwrap();
/// assert_eq!((sum.kind(), sum.operator()), (Kind::Binary, Some("+")));
/// assert_eq!((sum.text(), sum.span()), ("a + b", 0..5));
/// assert_eq!(sum.parent(), Some(ast.root()));
/// assert_eq!(sum.syntax().unwrap().name(), "additiveExpression");
/// # Ok::<(), java_grammar::SyntaxError>(())
/// ```
#[derive(Clone, Copy)]
pub struct AstNode<'a> {
    ast: &'a Ast<'a>,
    id: EntryId,
}

impl<'a> AstNode<'a> {
    fn entry(self) -> &'a Entry<'a> {
        &self.ast.entries[self.id.0]
    }

    fn at(self, index: usize) -> Self {
        Self { id: EntryId(index), ..self }
    }

    /// The position of the first entry after its descendants.
    fn end(self) -> usize {
        self.id.0 + self.entry().size
    }

    /// What it is.
    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    /// What it is to its parent.
    pub fn role(self) -> Role {
        self.entry().role
    }

    /// Its bytes in the parsed text, without the white space and the comments around it.
    pub fn span(self) -> Range<usize> {
        self.entry().span.clone()
    }

    /// The text of its [span](Self::span).
    pub fn text(self) -> &'a str {
        self.ast.text.get(self.span()).unwrap_or_default()
    }

    /// A node of the parse tree that covers the same code, for example to [edit](peg_core::Edit) it.
    ///
    /// There is none for code that no rule matches alone, such as the `a.b` of `a.b.c`.
    pub fn syntax(self) -> Option<Node<'a>> {
        self.entry().syntax
    }

    /// The node that it is a child of.
    pub fn parent(self) -> Option<Self> {
        self.entry().parent.map(|id| Self { id, ..self })
    }

    /// Its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + use<'a> {
        successors(self.parent(), |node| node.parent())
    }

    /// Its children, in the order of the text. Punctuation, operators and most keywords are not nodes.
    pub fn children(self) -> impl Iterator<Item = Self> + use<'a> {
        let inside = move |index| (index < self.end()).then(|| self.at(index));
        successors(inside(self.id.0 + 1), move |child| inside(child.end()))
    }

    /// Its children that have `role`.
    pub fn children_in(self, role: Role) -> impl Iterator<Item = Self> + use<'a> {
        self.children().filter(move |child| child.role() == role)
    }

    /// Its first child that has `role`.
    pub fn child(self, role: Role) -> Option<Self> {
        self.children_in(role).next()
    }

    /// Itself and all the nodes inside it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Self> + use<'a> {
        (self.id.0..self.end()).map(move |index| self.at(index))
    }

    /// The name that it is, declares, calls or selects, as the compiler reads it: Unicode escapes are translated, and
    /// ignorable characters such as a soft hyphen are left out.
    ///
    /// That of a [`Kind::ClassType`] is its last identifier, but a [`Kind::QualifiedName`] is given whole.
    /// A field or a local declaration has no name, but each of its variables does.
    pub fn name(self) -> Option<&'a str> {
        let named = self.children_in(Role::Name).last().unwrap_or(self);
        matches!(named.kind(), Kind::Name | Kind::Identifier | Kind::QualifiedName)
            .then_some(&named.entry().word)
    }

    /// The operator of a unary, postfix or binary expression or of an assignment, or the `:` or `->` of a case.
    pub fn operator(self) -> Option<&'a str> {
        matches!(self.kind(), Kind::Unary | Kind::Postfix | Kind::Binary | Kind::Assignment | Kind::Case)
            .then_some(&self.entry().word)
    }

    /// Whether `keyword` is written among its modifiers. Those that Java only implies do not count.
    pub fn has_modifier(self, keyword: &str) -> bool {
        self.children_in(Role::Modifier).any(|modifier| modifier.entry().word == keyword)
    }

    /// The documentation comment of a package, a module, a class, an interface or a member, as it is written.
    ///
    /// That is the last `/** … */` before it, or the last run of `///` lines, which javac reads since Java 23.
    ///
    /// ```
    /// use java_grammar::ast::{Ast, Role};
    /// use java_grammar::{JavaParser, Release};
    ///
    /// let tree = JavaParser::new(Release::NEWEST).parse("/** A point. */ @Deprecated public class Point {}")?;
    /// let ast = Ast::new(tree.root());
    /// let class = ast.root().child(Role::Item).unwrap();
    /// assert_eq!((class.name(), class.doc_comment()), (Some("Point"), Some("/** A point. */")));
    /// assert!(class.has_modifier("public"));
    /// assert_eq!(class.child(Role::Annotation).unwrap().name(), Some("Deprecated"));
    /// # Ok::<(), java_grammar::SyntaxError>(())
    /// ```
    pub fn doc_comment(self) -> Option<&'a str> {
        use Kind::*;
        let is_type = matches!(self.kind(), Class | Interface | Enum | Record | AnnotationInterface);
        let is_member =
            matches!(self.kind(), EnumConstant | Field | Method | Constructor | CompactConstructor);
        if !(is_type || is_member || matches!(self.kind(), Package | Module)) {
            return None;
        }
        let (tokens, start) = (&self.ast.commented, self.span().start);
        let before = tokens.get(tokens.partition_point(|token| token.span().end < start))?;
        doc_comment::after(*before).filter(|_| before.span().end == start)
    }
}

impl PartialEq for AstNode<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.ast, other.ast) && self.id == other.id
    }
}

impl Eq for AstNode<'_> {}

impl Hash for AstNode<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for AstNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.kind(), self.span())
    }
}

impl fmt::Debug for Ast<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Ast").field(&self.root()).finish()
    }
}
