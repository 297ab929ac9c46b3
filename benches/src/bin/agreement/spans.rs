//! The expressions and statements of one of our trees, in the terms of `Judge.java`.

use std::collections::BTreeSet;

use peg_core::Node;

/// The rules that stand for one kind of javac's trees.
const KINDS: [(&str, &str); 31] = [
    ("literal", "LITERAL"),
    ("negation", "UNARY"),
    ("incrementExpression", "UNARY"),
    ("assignment", "ASSIGNMENT"),
    ("typeCast", "TYPE_CAST"),
    ("lambdaExpression", "LAMBDA_EXPRESSION"),
    ("switchExpression", "SWITCH_EXPRESSION"),
    ("parExpression", "PARENTHESIZED"),
    ("primaryMethodInvocation", "METHOD_INVOCATION"),
    ("constructorInvocation", "METHOD_INVOCATION"),
    ("typeMethodReference", "MEMBER_REFERENCE"),
    ("constructorBody", "BLOCK"),
    ("block", "BLOCK"),
    ("assertion", "ASSERT"),
    ("ifStatement", "IF"),
    ("forStatement", "FOR_LOOP"),
    ("forEachStatement", "ENHANCED_FOR_LOOP"),
    ("whileStatement", "WHILE_LOOP"),
    ("doWhileStatement", "DO_WHILE_LOOP"),
    ("tryStatement", "TRY"),
    ("tryWithResourcesStatement", "TRY"),
    ("switchStatement", "SWITCH"),
    ("synchronizedBlock", "SYNCHRONIZED"),
    ("returnStatement", "RETURN"),
    ("throwStatement", "THROW"),
    ("breakStatement", "BREAK"),
    ("continueStatement", "CONTINUE"),
    ("yieldStatement", "YIELD"),
    ("labeledStatement", "LABELED_STATEMENT"),
    ("methodInvocationSuffix", "METHOD_INVOCATION"),
    ("methodReferenceSuffix", "MEMBER_REFERENCE"),
];

/// The tokens of `root`, in order.
pub(crate) fn tokens(root: Node<'_>) -> Vec<std::ops::Range<usize>> {
    let (mut tokens, mut work) = (Vec::new(), vec![root]);
    while let Some(node) = work.pop() {
        if node.is_token() {
            tokens.push(node.span().start..end_of(node))
        } else {
            work.extend(node.children().rev())
        }
    }
    tokens.retain(|token| !token.is_empty());
    tokens
}

/// Where `node` ends without its spacing.
fn end_of(node: Node<'_>) -> usize {
    node.without_trailing("spacing").1.end
}

pub(crate) fn spans(root: Node<'_>) -> BTreeSet<String> {
    let (mut spans, mut work) = (BTreeSet::new(), vec![(root, 0)]);
    while let Some((node, start)) = work.pop() {
        let children: Vec<Node<'_>> = node.children().collect();
        let names: Vec<&str> = children.iter().map(|child| child.name()).collect();
        let mut note = |kind: &str, start: usize| spans.insert(format!("{kind}:{start}:{}", end_of(node)));
        match (node.name(), &names[..]) {
            ("statement" | "switchRule", [.., "statementExpression", "semi"]) => {
                note("EXPRESSION_STATEMENT", children[children.len() - 2].span().start)
            }
            (name, names) => kind_of(name, names, node).is_some_and(|kind| note(kind, start)),
        };
        let skipped = match (node.name(), &names[..]) {
            // javac reads the minus of a decimal integer as part of it.
            ("negation", _) => is_decimal(children[1]),
            (_, ["_static", "block"]) => {
                work.extend(children[1].children().map(|child| (child, child.span().start)));
                true
            }
            _ => node.is_token(),
        };
        // A suffix makes one expression with all that comes before it.
        let is_suffix = |child: &Node<'_>| child.name().ends_with("Suffix");
        let start_of = |child: Node<'_>| if is_suffix(&child) { start } else { child.span().start };
        work.extend(children.iter().filter(|_| !skipped).map(|&child| (child, start_of(child))));
    }
    spans
}

fn kind_of(rule: &str, children: &[&str], node: Node<'_>) -> Option<&'static str> {
    Some(match (rule, children) {
        ("statement", ["semi"]) => "EMPTY_STATEMENT",
        ("unaryExpression", [_, _]) => "UNARY",
        ("relationalExpression", [_, "_instanceof", _]) => "INSTANCE_OF",
        (_, [_, "qMark", _, "colon", _]) => "CONDITIONAL_EXPRESSION",
        (_, [left, _, _]) if *left == rule && rule.ends_with("Expression") => "BINARY",
        ("primaryExpressionSuffix", ["squareExpr"]) => "ARRAY_ACCESS",
        (_, ["_new", _] | ["dot", "_new", _]) => match node.children().next_back()?.children().next()?.name()
        {
            "arrayCreator" => "NEW_ARRAY",
            _ => "NEW_CLASS",
        },
        _ => return KINDS.iter().find(|(name, _)| *name == rule).map(|(_, kind)| *kind),
    })
}

fn is_decimal(operand: Node<'_>) -> bool {
    let only_child = |node: &Node<'_>| node.children().len() == 1;
    let innermost = std::iter::successors(Some(operand), |node| {
        node.children().next().filter(|_| only_child(node) && !node.is_token())
    });
    innermost.last().is_some_and(|token| token.name() == "integerLiteral") && !operand.text().starts_with('0')
}
