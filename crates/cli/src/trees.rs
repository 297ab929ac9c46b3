//! Prints syntax trees. They can be as deep as a file is long, so nothing here recurses.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use java_macros::Charset;
use macro_engine::short_name;
use peg_core::{LineIndex, Node, Spec, Syntax};

use crate::arguments::TreeFormat;

/// Deeper nodes are not indented further, and show their depth as a number.
const MAX_INDENT: usize = 100;

pub(crate) fn indented(depth: usize) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        write!(f, "{:1$}", "", 2 * depth.min(MAX_INDENT))?;
        if depth > MAX_INDENT { write!(f, "({depth}) ") } else { Ok(()) }
    })
}

/// About the first `len` bytes of `text`.
pub(crate) fn excerpt(text: &str, len: usize) -> String {
    if text.len() > len { format!("{}…", &text[..text.floor_char_boundary(len)]) } else { text.into() }
}

enum Visit<'t> {
    Enter(Node<'t>),
    Leave(Node<'t>),
}

/// Walks from `root`, and into the nodes for which `enters` holds.
fn walk(root: Node<'_>, enters: fn(Node<'_>) -> bool) -> impl Iterator<Item = Visit<'_>> {
    let mut work = vec![Visit::Enter(root)];
    std::iter::from_fn(move || {
        let visit = work.pop()?;
        if let Visit::Enter(node) = visit {
            work.push(Visit::Leave(node));
            if enters(node) {
                // The engine marks the rounds of a pattern's loops with captures that have no proper name.
                let is_marker = |child: &Node<'_>| child.is_capture() && child.name().starts_with(['*', '|']);
                work.extend(node.children().rev().filter(|child| !is_marker(child)).map(Visit::Enter));
            }
        }
        Some(visit)
    })
}

fn is_leaf(node: Node<'_>) -> bool {
    node.is_token() || node.children().len() == 0
}

/// A line for every node that fits `spec`, as `grep` would print it.
pub(crate) fn places<'t>(
    root: Node<'t>,
    spec: &Spec<'_, Node<'t>>,
    path: &Path,
    out: &mut impl Write,
) -> io::Result<()> {
    let (path, lines) = (path.display().to_string(), LineIndex::new(root.tree().text()));
    for node in root.all_nested(spec) {
        write!(out, "{path}:{}: ", lines.line_column(node.span().start))?;
        for (index, word) in excerpt(node.text().trim_end(), 200).split_whitespace().enumerate() {
            out.write_all(if index > 0 { b" " } else { b"" })?;
            out.write_all(word.as_bytes())?;
        }
        writeln!(out)?;
    }
    Ok(())
}

pub(crate) struct Printer<'a> {
    /// For each rule, its name without its module, and without its namespace if that is unambiguous.
    shown: BTreeMap<&'a str, &'a str>,
    charset: &'a Charset,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(rules: impl Iterator<Item = &'a str>, charset: &'a Charset) -> Self {
        let is_plain = |rule: &str| !rule.contains(['"', '<']);
        let mut shown: BTreeMap<_, _> =
            rules.map(|it| (it, if is_plain(it) { short_name(it) } else { it })).collect();
        let last = |name: &'a str| name.rsplit('.').next().filter(|_| is_plain(name)).unwrap_or(name);
        let mut uses = HashMap::<&str, usize>::new();
        shown.values().for_each(|name| *uses.entry(last(name)).or_default() += 1);
        shown.values_mut().filter(|name| uses[last(name)] == 1).for_each(|name| *name = last(name));
        Self { shown, charset }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'a str> {
        self.shown.values().copied()
    }

    pub(crate) fn shown<'r>(&'r self, rule: &'r str) -> &'r str {
        self.shown.get(rule).copied().unwrap_or(rule)
    }

    /// The name of a rule, or that of a capture with a colon after it.
    fn name(&self, node: Node<'_>) -> String {
        if node.is_capture() { format!("{}:", node.name()) } else { self.shown(node.name()).into() }
    }

    pub(crate) fn tree(&self, root: Node<'_>, format: TreeFormat, out: &mut impl Write) -> io::Result<()> {
        match format {
            TreeFormat::Tree => self.outline(root, out),
            TreeFormat::Json => self.json(root, out).and_then(|()| writeln!(out)),
            TreeFormat::Text => self.text(root, out),
            TreeFormat::Dot => self.dot(&[root], out),
        }
    }

    /// The outermost nodes that fit `spec`.
    pub(crate) fn matches<'t>(
        &self,
        root: Node<'t>,
        spec: &Spec<'_, Node<'t>>,
        format: TreeFormat,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let found = root.all(spec);
        match format {
            TreeFormat::Tree => found.iter().try_for_each(|&node| self.outline(node, out)),
            TreeFormat::Json => {
                write!(out, "[")?;
                for (index, &node) in found.iter().enumerate() {
                    write!(out, "{}", if index > 0 { "," } else { "" })
                        .and_then(|()| self.json(node, out))?;
                }
                writeln!(out, "]")
            }
            TreeFormat::Text => found.iter().try_for_each(|node| {
                out.write_all(&self.charset.encode(&format!("{}\n", node.text().trim_end())))
            }),
            TreeFormat::Dot => self.dot(&found, out),
        }
    }

    fn outline(&self, root: Node<'_>, out: &mut impl Write) -> io::Result<()> {
        let mut depth = 0;
        for visit in walk(root, |node| !node.is_token()) {
            let Visit::Enter(node) = visit else {
                depth -= 1;
                continue;
            };
            write!(out, "{}{} {:?}", indented(depth), self.name(node), node.span())?;
            node.alternative().iter().try_for_each(|index| write!(out, " #{index}"))?;
            if is_leaf(node) {
                write!(out, " {:?}", node.text())?;
            }
            writeln!(out)?;
            depth += 1;
        }
        Ok(())
    }

    fn json(&self, root: Node<'_>, out: &mut impl Write) -> io::Result<()> {
        let mut separator = "";
        for visit in walk(root, |_| true) {
            separator = match visit {
                Visit::Enter(node) => {
                    let (rule, span) = (serde_json::Value::from(self.name(node)), node.span());
                    write!(out, r#"{separator}{{"rule":{rule},"start":{},"end":{},"#, span.start, span.end)?;
                    node.alternative()
                        .iter()
                        .try_for_each(|index| write!(out, r#""alternative":{index},"#))?;
                    out.write_all(br#""children":["#)?;
                    ""
                }
                Visit::Leave(_) => {
                    out.write_all(b"]}")?;
                    ","
                }
            };
        }
        Ok(())
    }

    fn dot(&self, roots: &[Node<'_>], out: &mut impl Write) -> io::Result<()> {
        // Graphviz gives a meaning to backslashes and to the entities of HTML.
        let escaped = |text: &str| text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
        writeln!(out, "digraph tree {{\n  ordering=out;\n  node [shape=box];")?;
        let (mut path, mut count) = (Vec::new(), 0);
        for visit in roots.iter().flat_map(|&root| walk(root, |node| !node.is_token())) {
            let Visit::Enter(node) = visit else {
                path.pop();
                continue;
            };
            let mut label = escaped(&self.name(node));
            if is_leaf(node) {
                label += &format!("\\n{}", escaped(&format!("{:?}", excerpt(node.text(), 40))));
            }
            writeln!(out, "  n{count} [label=\"{label}\"];")?;
            path.last().iter().try_for_each(|parent| writeln!(out, "  n{parent} -> n{count};"))?;
            path.push(count);
            count += 1;
        }
        writeln!(out, "}}")
    }

    /// Writes the text of each token, and the text around them, in the order of the tree.
    fn text(&self, root: Node<'_>, out: &mut impl Write) -> io::Result<()> {
        let (all, mut written) = (root.tree().text(), 0);
        for visit in walk(root, |node| !node.is_token()) {
            if let Visit::Leave(node) = visit {
                let (span, text) = (node.span(), node.text());
                out.write_all(&self.charset.encode(&all[written..span.start.max(written)]))?;
                out.write_all(&self.charset.encode(&text[written.saturating_sub(span.start)..]))?;
                written = span.end;
            }
        }
        out.write_all(&self.charset.encode(&all[written..]))
    }
}
