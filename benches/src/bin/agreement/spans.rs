//! The nodes of the compact view of one of our trees, in the terms of `Judge.java`.

use std::collections::BTreeSet;
use std::ops::Range;

use java_grammar::ast::{Ast, AstNode, Kind, Role};
use peg_core::Node;

/// The first javac that reads `///` as a documentation comment.
const MARKDOWN_COMMENTS: u8 = 23;

/// The tokens of `root`, in order.
pub(crate) fn tokens(root: Node<'_>) -> Vec<Range<usize>> {
    root.tokens().map(Node::trimmed_span).filter(|token| !token.is_empty()).collect()
}

/// What version `javac` should say of `root`, which has `tokens`.
pub(crate) fn spans(root: Node<'_>, tokens: &[Range<usize>], javac: u8) -> BTreeSet<String> {
    let (ast, mut spans) = (Ast::new(root), Vec::new());
    for node in ast.root().descendants().filter(|&node| has_tree_in_javac(node)) {
        // javac has a declaration for each variable, from the first modifier to the `,` or `;` after the variable.
        let (declaration, span) = match node.parent().filter(|_| node.kind() == Kind::Variable) {
            Some(declaration) => {
                let next = &tokens[tokens.partition_point(|token| token.start < node.span().end)];
                (declaration, declaration.span().start..next.end.min(declaration.span().end))
            }
            None => (node, node.span()),
        };
        let (kind, word) = match declaration.kind() {
            Kind::Constructor | Kind::CompactConstructor => (Kind::Constructor, None),
            Kind::ModuleImport => (Kind::Import, node.name()),
            kind => (kind, node.operator().or(node.name())),
        };
        let place = format!("{}:{}", span.start, span.end);
        let word: String = word.unwrap_or("").split_whitespace().collect();
        spans.push(format!("{kind:?}:{place}:{:?}:{word}", declaration.role()));

        if declaration.doc_comment().is_some_and(|comment| is_read_by(javac, comment, root, span.start)) {
            spans.push(format!("Documented:{place}::"));
        }
        if has_flags_as_written(kind) {
            let modifiers = declaration.children_in(Role::Modifier);
            spans.extend(modifiers.map(|modifier| format!("Modified:{place}::{}", modifier.text())));
        }
    }
    spans.into_iter().collect()
}

fn has_tree_in_javac(node: AstNode<'_>) -> bool {
    use Kind::*;
    !matches!(
        (node.kind(), node.parent().map(AstNode::kind)),
        (CompilationUnit | ClassBody | Field | LocalVariable | Modifier | Default, _)
            | (Identifier | QualifiedName | Dimension | VarType, _)
            | (Block, Some(Initializer))
            | (ArrayInitializer, Some(NewArray))
    )
}

/// On other declarations javac's parser adds the modifiers that Java implies.
fn has_flags_as_written(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Class | Interface | Enum | Record | AnnotationInterface | Field | Method | Constructor)
}

/// Whether `javac` finds a documentation comment before `start`, where we have found `comment`.
fn is_read_by(javac: u8, comment: &str, root: Node<'_>, start: usize) -> bool {
    let has_older_form = || {
        let before = root.tree().node_at(start - 1);
        before.is_some_and(|token| token.comments().any(|comment| comment.text().starts_with("/**")))
    };
    javac >= MARKDOWN_COMMENTS || !comment.starts_with("///") || has_older_form()
}
