//! Prints syntax trees. They can be as deep as a file is long, so nothing here recurses.

use std::io::{self, Write};

use java_macros::{Charset, ParsedFile};
use macro_engine::short_name;
use peg_core::Node;

/// Deeper nodes are not indented further, and show their depth as a number.
const MAX_INDENT: usize = 100;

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

/// The name of a rule, or that of a capture with a colon after it.
fn name(node: Node<'_>) -> String {
    if node.is_capture() { format!("{}:", node.name()) } else { short_name(node.name()).into() }
}

pub(crate) fn outline(root: Node<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut depth = 0;
    for visit in walk(root, |node| !node.is_token()) {
        let Visit::Enter(node) = visit else {
            depth -= 1;
            continue;
        };
        write!(out, "{:1$}", "", 2 * depth.min(MAX_INDENT))?;
        if depth > MAX_INDENT {
            write!(out, "({depth}) ")?;
        }
        write!(out, "{} {:?}", name(node), node.span())?;
        if node.is_token() || node.children().len() == 0 {
            write!(out, " {:?}", node.text())?;
        }
        writeln!(out)?;
        depth += 1;
    }
    Ok(())
}

pub(crate) fn json(root: Node<'_>, out: &mut impl Write) -> io::Result<()> {
    let mut separator = "";
    for visit in walk(root, |_| true) {
        separator = match visit {
            Visit::Enter(node) => {
                let (rule, span) = (serde_json::Value::from(name(node)), node.span());
                write!(
                    out,
                    r#"{separator}{{"rule":{rule},"start":{},"end":{},"children":["#,
                    span.start, span.end
                )?;
                ""
            }
            Visit::Leave(_) => {
                out.write_all(b"]}")?;
                ","
            }
        };
    }
    writeln!(out)
}

/// Writes the text of each token, and the text between them, in the order of the tree.
pub(crate) fn text(file: &ParsedFile, charset: &Charset, out: &mut impl Write) -> io::Result<()> {
    let mut written = 0;
    for visit in walk(file.tree().root(), |node| !node.is_token()) {
        if let Visit::Leave(node) = visit {
            let (span, text) = (node.span(), node.text());
            out.write_all(&charset.encode(&file.tree().text()[written..span.start.max(written)]))?;
            out.write_all(&charset.encode(&text[written.saturating_sub(span.start)..]))?;
            written = span.end;
        }
    }
    Ok(())
}
