//! Lays generated code out for reading.
//!
//! A statement or a member that a macro wrote gets a line of its own, and so does all inside it. The rest stays
//! as the user wrote it, but for the blank lines that only kept line numbers true.

use java_grammar::{JavaParser, Release};
use macro_engine::Mapping;
use peg_core::Node;

use crate::classes::declarations::is_class_body;
use crate::syntax::rule;

/// Deeper code is not indented further, or the text would grow with the square of the depth.
const MOST_INDENT: usize = 200;

/// Where a node stands.
#[derive(Clone, Default)]
struct LinePosition {
    /// That of the statement or member around it.
    indent: String,
    /// That statement is laid out anew.
    is_moved: bool,
    /// The node starts a line.
    breaks: bool,
}

struct PrettyPage<'a> {
    old: &'a str,
    mappings: &'a [Mapping],
    unit: &'a str,
    line_break: &'static str,
    text: String,
    /// The end of the last token in the old text, and whether it is generated.
    last: (usize, bool),
    /// For each token, where it starts in the old text and in the new.
    moves: Vec<(usize, usize)>,
}

/// Code that does not parse is left as it is.
pub(crate) fn lay_out(text: &mut String, mappings: &mut Vec<Mapping>, release: Release) {
    let Ok(tree) = JavaParser::new(release).parse(text.as_str()) else { return };
    let indents = text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('*'))
        .map(indent_of);
    let unit = indents
        .filter(|indent| indent.len() > 1 || *indent == "\t")
        .min_by_key(|indent| indent.len())
        .unwrap_or("    ");
    let line_break = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut page = PrettyPage {
        old: text,
        mappings,
        unit,
        line_break,
        text: String::new(),
        last: (0, false),
        moves: Vec::new(),
    };
    let mut work = vec![(tree.root(), LinePosition::default())];
    while let Some((node, context)) = work.pop() {
        match node.innermost() {
            token if token.is_token() => page.add(token, &context),
            inner => work.extend(page.parts(inner, &context).into_iter().rev()),
        }
    }
    let PrettyPage { text: mut new, last: (end, _), moves, .. } = page;
    new += &without_blank_runs(&text[end..]);
    // What lies in a comment goes with the token before it.
    mappings.retain_mut(|mapping| {
        let token =
            moves.partition_point(|&(old, _)| old <= mapping.offset).checked_sub(1).map(|index| moves[index]);
        token.filter(|&(old, _)| old == mapping.offset).map(|(_, new)| mapping.offset = new).is_some()
    });
    drop(tree);
    *text = new;
}

fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

fn without_blank_runs(gap: &str) -> String {
    let lines: Vec<&str> = gap.split_inclusive('\n').collect();
    let is_blank = |index: usize| lines[index].trim().is_empty() && lines[index].ends_with('\n');
    (0..lines.len())
        .filter(|&index| index < 2 || !is_blank(index) || !is_blank(index - 1))
        .map(|index| lines[index])
        .collect()
}

impl PrettyPage<'_> {
    fn is_generated(&self, offset: usize) -> bool {
        self.mappings[..self.mappings.partition_point(|it| it.offset <= offset)]
            .last()
            .is_some_and(|it| it.is_generated)
    }

    fn deeper(&self, indent: &str, levels: usize) -> String {
        indent.to_owned() + &self.unit.repeat(if indent.len() < MOST_INDENT { levels } else { 0 })
    }

    fn parts<'t>(&self, node: Node<'t>, context: &LinePosition) -> Vec<(Node<'t>, LinePosition)> {
        let rule = node.name();
        let (is_switch, is_file) = (
            matches!(rule, rule::SWITCH_STATEMENT | rule::SWITCH_EXPRESSION),
            matches!(rule, rule::COMPILATION_UNIT | rule::PRELUDE),
        );
        let holds_items = is_switch
            || is_file
            || is_class_body(rule)
            || matches!(rule, rule::BLOCK | rule::CONSTRUCTOR_BODY);
        let flat = |part: Node<'t>| {
            if part.name() == rule::SWITCH_BLOCK_STMT_GROUP { part.children().collect() } else { vec![part] }
        };
        let (mut parts, mut opening) = (Vec::new(), is_file.then_some(false));
        for (index, part) in node.children().flat_map(flat).enumerate() {
            let start = part.span().start;
            let context = match (opening, part.name()) {
                (Some(is_moved), rule::R_CU_BRA) => {
                    let is_empty =
                        parts.last().is_some_and(|(last, _): &(Node<'_>, _)| last.name() == rule::L_CU_BRA);
                    LinePosition { breaks: is_moved && !is_empty, ..context.clone() }
                }
                (Some(is_moved), rule) if !part.is_token() && rule != rule::PRELUDE => {
                    let is_moved = is_moved || self.is_generated(start);
                    let levels =
                        usize::from(!is_file) + usize::from(is_switch && rule == rule::BLOCK_STATEMENT);
                    let line = &self.old
                        [memchr::memrchr(b'\n', &self.old.as_bytes()[..start]).map_or(0, |at| at + 1)..];
                    let indent =
                        if is_moved { self.deeper(&context.indent, levels) } else { indent_of(line).into() };
                    LinePosition { indent, is_moved, breaks: is_moved }
                }
                _ => LinePosition { breaks: context.breaks && index == 0, ..context.clone() },
            };
            if holds_items && part.name() == rule::L_CU_BRA {
                opening = Some(context.is_moved || self.is_generated(start));
            }
            parts.push((part, context));
        }
        parts
    }

    fn add(&mut self, token: Node<'_>, context: &LinePosition) {
        let span = token.without_trailing(rule::SPACING).1;
        if token.name() == rule::SPACING {
            return;
        }
        let (gap, is_generated) = (&self.old[self.last.0..span.start], self.is_generated(span.start));
        let is_padding = gap.contains('\n') && gap.trim().is_empty() && (is_generated || self.last.1);
        let own = &self.old[span.clone()];
        if context.breaks && !self.text.is_empty() || context.is_moved && gap.contains('\n') && !is_padding {
            let indent =
                if context.breaks { context.indent.clone() } else { self.deeper(&context.indent, 2) };
            let gap = if is_padding { String::new() } else { without_blank_runs(gap) };
            let kept = gap
                .rfind('\n')
                .filter(|&at| gap[at..].trim().is_empty())
                .map_or(gap.trim_end(), |at| &gap[..at]);
            for (index, line) in kept.split('\n').map(str::trim).enumerate() {
                let star = if line.starts_with('*') { " " } else { "" };
                let start = if index == 0 { " ".into() } else { format!("{indent}{star}") };
                self.text.extend([if line.is_empty() { "" } else { &start }, line, self.line_break]);
            }
            self.text += &indent;
        } else if is_padding && (context.is_moved || is_generated) {
            let is_tight =
                self.text.ends_with(['(', '[', '!', '.']) || own.starts_with([')', ']', ',', ';', '.']);
            self.text += if is_tight { "" } else { " " };
        } else {
            self.text += &without_blank_runs(gap);
        }
        self.moves.push((span.start, self.text.len()));
        self.text += own;
        self.last = (span.end, is_generated);
    }
}
