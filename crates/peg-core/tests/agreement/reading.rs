//! Every quick way to read a tree against the plain way, which asks each node for its children.

use peg_core::{Node, Spec, Syntax, Tree};

/// A node that only has the finders which every `Syntax` has.
#[derive(Clone)]
struct Plain<'t>(Node<'t>);

impl Syntax for Plain<'_> {
    fn rule_name(&self) -> Option<&str> {
        self.0.rule_name()
    }

    fn capture_name(&self) -> Option<&str> {
        self.0.capture_name()
    }

    fn has_text(&self, text: &str) -> bool {
        self.0.has_text(text)
    }

    fn child_nodes(&self) -> impl DoubleEndedIterator<Item = Self> {
        self.0.children().map(Plain)
    }
}

fn specs<'a, N: Syntax + 'a>() -> Vec<Spec<'a, N>> {
    let rules = ["r0", "r1", "r4", "name", "letter", "comment", "spacing", "error"].map(Spec::rule);
    let others = [
        Spec::capture("x"),
        Spec::rule("r2").or(Spec::rule("comment")),
        Spec::has(Spec::rule("r3")).and(Spec::rule("r1").or(Spec::rule("r0"))),
        Spec::rule("r0").or(Spec::text("a")),
    ];
    rules.into_iter().chain(others).collect()
}

fn outline<'t>(node: Node<'t>, depth: usize, opens_tokens: bool, nodes: &mut Vec<(usize, Node<'t>)>) {
    nodes.push((depth, node));
    if opens_tokens || !node.is_token() {
        node.children().for_each(|child| outline(child, depth + 1, opens_tokens, nodes));
    }
}

pub(crate) fn check(tree: &Tree<'_>) {
    let (mut every, mut outer) = (Vec::new(), Vec::new());
    outline(tree.root(), 0, true, &mut every);
    outline(tree.root(), 0, false, &mut outer);
    for &(_, node) in every.iter().step_by(5) {
        check_finders(node);
    }
    check_cursor(tree.root(), &outer);
    for &(_, node) in &every {
        check_family(node);
    }
    for offset in 0..=tree.text().len() {
        let holder = outer.iter().rfind(|(_, node)| node.span().contains(&offset));
        assert_eq!(tree.node_at(offset), holder.map(|&(_, node)| node), "at {offset} of {outer:?}");
    }
    // An edit that changes nothing still makes new nodes on the way to it.
    let (_, last) = every[every.len() - 1];
    let edited = tree.edit().replace(last, last).finish();
    check_finders(edited.root());
    assert_eq!(edited.root().descendants().count(), outer.len());
    assert_eq!(edited.root().trimmed_text(), tree.root().trimmed_text());
    assert_eq!(tree.edit().keep_comments().finish().text(), tree.text());
}

fn check_finders(node: Node<'_>) {
    fn bare<'t>(found: impl IntoIterator<Item = Plain<'t>>) -> Vec<Node<'t>> {
        found.into_iter().map(|it| it.0).collect()
    }
    for (index, (quick, plain)) in specs().iter().zip(&specs()).enumerate() {
        assert_eq!(node.all(quick), bare(Plain(node).all(plain)), "spec {index} in {node:?}");
        assert_eq!(node.all_nested(quick), bare(Plain(node).all_nested(plain)), "spec {index} in {node:?}");
        assert_eq!(
            Vec::from_iter(node.first(quick)),
            bare(Plain(node).first(plain)),
            "spec {index} in {node:?}"
        );
        assert_eq!(Vec::from_iter(Syntax::last(&node, quick)), bare(Plain(node).last(plain)), "spec {index}");
    }
}

fn check_cursor<'t>(root: Node<'t>, expected: &[(usize, Node<'t>)]) {
    assert!(root.descendants().eq(expected.iter().map(|&(_, node)| node)));
    let tokens =
        expected.iter().map(|&(_, node)| node).filter(|node| node.is_token() && node.name() != "spacing");
    assert_eq!(Vec::from_iter(root.tokens()), Vec::from_iter(tokens));

    let (mut cursor, mut seen) = (root.cursor(), Vec::new());
    'walk: loop {
        seen.push((cursor.depth(), cursor.node()));
        let (mut back, mut backwards) = (cursor.clone(), Vec::new());
        let mut has_moved = back.goto_last_child();
        while has_moved {
            backwards.push(back.node());
            has_moved = back.goto_previous_sibling();
        }
        assert!(cursor.node().children().rev().filter(|_| !cursor.node().is_token()).eq(backwards));
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    break 'walk;
                }
            }
        }
    }
    assert_eq!(seen, expected);
}

fn check_family(node: Node<'_>) {
    assert_eq!(node.ancestors().last().unwrap_or(node), node.tree().root());
    let children: Vec<_> = node.children().collect();
    // Two empty matches at one place can be one node, which then has only one parent and one place.
    let is_solid = |node: &Node<'_>| !node.span().is_empty();
    for child in children.iter().filter(|child| is_solid(child)) {
        assert_eq!(child.parent(), Some(node), "of {child:?}");
    }
    for [first, second] in children.array_windows() {
        assert!(!is_solid(first) || first.next_sibling() == Some(*second), "after {first:?} in {node:?}");
        assert!(
            !is_solid(second) || second.previous_sibling() == Some(*first),
            "before {second:?} in {node:?}"
        );
    }
    assert_eq!(children.first().filter(|it| is_solid(it)).and_then(|it| it.previous_sibling()), None);
    assert_eq!(children.last().filter(|it| is_solid(it)).and_then(|it| it.next_sibling()), None);

    let Some(code) =
        [false, true].map(|from_end| edge(node, from_end)).into_iter().collect::<Option<Vec<_>>>()
    else {
        return assert!(node.trimmed_span().is_empty(), "{node:?}");
    };
    assert_eq!(node.trimmed_span(), code[0]..code[1] + 1, "of {node:?}");
}

/// The first or the last byte of `node` that is in no spacing.
fn edge(node: Node<'_>, from_end: bool) -> Option<usize> {
    let (mut work, mut spacings) = (vec![node], Vec::new());
    while let Some(node) = work.pop() {
        match node.name() {
            "spacing" | "gap" | "gap*" => spacings.push(node.span()),
            _ => work.extend(node.unshaped_children()),
        }
    }
    let mut code = node.span().filter(|at| !spacings.iter().any(|span| span.contains(at)));
    if from_end { code.next_back() } else { code.next() }
}
