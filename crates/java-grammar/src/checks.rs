//! What javac's parser refuses and a grammar cannot state, or could only state at great length.
//!
//! The rules concerned are `@indexed`, so this reads a short list of nodes and not the whole tree.

use std::ops::Range;

use peg_core::{Node, Tree};

use crate::error::SyntaxError;
use crate::numbers::{IntegerFit, float_fault, integer_fit};
use crate::rule;

const MOST_ERRORS: usize = 100;

/// Gives the first errors, in order, of the checks that the grammar leaves out: numbers in range, no repeated modifier, constructors
/// named after their class, `permits` only on sealed types, and a value for each interface constant.
/// It passes over what lies inside a node for which `exempt` holds; that must be of an `@indexed` rule.
///
/// ```
/// let grammar = java_grammar::Release::NEWEST.grammar();
/// let tree = peg_core::Parser::new(&grammar).parse("class A { int x = 2147483648; }")?;
/// let errors = java_grammar::check(&tree, |_| false);
/// assert_eq!(&tree.text()[errors[0].span()], "2147483648");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check(tree: &Tree<'_>, exempt: impl Fn(Node<'_>) -> bool) -> Vec<SyntaxError> {
    let mut checker = Checker::default();
    for node in tree.indexed() {
        if exempt(node) {
            checker.forget_from(node.span().start);
        } else {
            checker.visit(node);
        }
    }
    checker.faults.sort_by_key(|fault| fault.span.start);
    let first = checker.faults.into_iter().take(MOST_ERRORS);
    first.map(|fault| SyntaxError::new(fault.message, tree.text(), fault.span)).collect()
}

struct FailedCheck {
    span: Range<usize>,
    message: String,
}

/// Nodes come children first, so each list holds what still waits for the node around it.
#[derive(Default)]
struct Checker<'t> {
    faults: Vec<FailedCheck>,
    /// Where the literal of the last fault starts, if a minus sign would excuse it.
    needs_minus: Option<usize>,
    constructor_names: Vec<Node<'t>>,
    permits: Vec<Node<'t>>,
    /// Where lists of modifiers that hold `sealed` end.
    sealed: Vec<usize>,
}

impl<'t> Checker<'t> {
    fn visit(&mut self, node: Node<'t>) {
        match node.name() {
            rule::INTEGER_LITERAL => self.integer(node),
            rule::NEGATION => self.negation(node),
            rule::FLOAT_LITERAL => self.float(node),
            rule::MODIFIERS => self.modifiers(node),
            rule::CONSTRUCTOR_DECLARATION | rule::COMPACT_CONSTRUCTOR_DECLARATION => {
                self.constructor_names.extend(name_of(node))
            }
            rule::PERMITS_CLAUSE => self.permits.push(node),
            rule::CLASS_DECLARATION
            | rule::ENUM_DECLARATION
            | rule::RECORD_DECLARATION
            | rule::INTERFACE_DECLARATION
            | rule::ANONYMOUS_CLASS_BODY => {
                self.type_declaration(node);
            }
            rule::INTERFACE_FIELD_DECLARATION => self.constants(node),
            _ => {}
        }
    }

    fn forget_from(&mut self, start: usize) {
        while self.faults.pop_if(|fault| fault.span.start >= start).is_some() {}
        while self.constructor_names.pop_if(|name| name.span().start >= start).is_some() {}
        while self.permits.pop_if(|clause| clause.span().start >= start).is_some() {}
        self.needs_minus = None;
    }

    /// Reports `token`, without its spacing.
    fn fault(&mut self, token: Node<'_>, message: String) {
        self.faults.push(FailedCheck { span: token.without_trailing(rule::SPACING).1, message });
    }

    fn integer(&mut self, node: Node<'_>) {
        let (fit, literal) = integer_fit(node.translated_text());
        if fit != IntegerFit::Fits {
            let kind = if literal.ends_with(['l', 'L']) { "a `long`" } else { "an `int`" };
            self.fault(node, format!("this number is too large for {kind}"));
            self.needs_minus = (fit == IntegerFit::OnlyNegated).then(|| node.span().start);
        }
    }

    fn negation(&mut self, node: Node<'_>) {
        if let Some(start) = self.needs_minus.take()
            && node.children().next_back().is_some_and(|operand| operand.span().start == start)
        {
            self.faults.pop_if(|fault| fault.span.start == start);
        }
    }

    fn float(&mut self, node: Node<'_>) {
        let text = node.translated_text();
        let literal = &text[..text.find(|c: char| c.is_ascii_whitespace() || c == '/').unwrap_or(text.len())];
        if let Some(how) = float_fault(literal) {
            let kind = if literal.ends_with(['f', 'F']) { "float" } else { "double" };
            self.fault(node, format!("this number is too {how} for a `{kind}`"));
        }
    }

    fn modifiers(&mut self, node: Node<'_>) {
        let mut seen = [""; 16];
        // Nearly every list is plain words, each once, and needs no look at its tree.
        let mut words = node.translated_text().split_ascii_whitespace().enumerate();
        let is_plain = words.all(|(count, word)| {
            let is_new = count < seen.len() && !seen[..count].contains(&word) && word != "sealed";
            seen[count.min(seen.len() - 1)] = word;
            is_new && word.strip_prefix('@').unwrap_or(word).bytes().all(|byte| byte.is_ascii_alphabetic())
        });
        if is_plain {
            return;
        }
        seen.fill("");
        let keywords = node.children().filter(|modifier| !modifier.translated_text().starts_with('@'));
        for (count, modifier) in keywords.take(seen.len()).enumerate() {
            let text = modifier.translated_text();
            let word =
                &text[..text.find(|c: char| !c.is_ascii_alphabetic() && c != '-').unwrap_or(text.len())];
            if seen[..count].contains(&word) {
                return self
                    .fault(modifier.children().next().unwrap_or(modifier), format!("`{word}` is repeated"));
            }
            seen[count] = word;
        }
        self.sealed.extend(seen.contains(&"sealed").then(|| node.span().end));
    }

    fn type_declaration(&mut self, node: Node<'_>) {
        let start = node.span().start;
        let inside = |inner: &mut Node<'_>| inner.span().start >= start;
        let mut class = None;
        while let Some(name) = self.constructor_names.pop_if(inside) {
            let class = class.get_or_insert_with(|| name_of(node).map(spelling));
            if class.as_ref().is_none_or(|class| *class != spelling(name)) {
                self.fault(
                    name,
                    "this method needs a return type; a constructor has the name of its class".into(),
                );
            }
        }
        if let Some(clause) = self.permits.pop_if(inside)
            && self.sealed.binary_search(&start).is_err()
        {
            self.fault(
                clause.children().next().unwrap_or(clause),
                "only a `sealed` type can have `permits`".into(),
            );
        }
    }

    fn constants(&mut self, node: Node<'_>) {
        let declarators =
            node.children().flat_map(Node::children).filter(|part| part.name() == rule::VARIABLE_DECLARATOR);
        for bare in declarators.filter(|declarator| declarator.children().len() == 1) {
            let name = bare.children().find_map(name_of).unwrap_or(bare);
            self.fault(name, "a constant of an interface needs `=` and a value".into());
        }
    }
}

fn name_of(declaration: Node<'_>) -> Option<Node<'_>> {
    declaration.children().find(|child| child.name() == rule::IDENTIFIER)
}

/// The letters and digits of an identifier, which leaves out the characters that Java ignores in one.
fn spelling(identifier: Node<'_>) -> String {
    let text = identifier.translated_text();
    let word = text.chars().take_while(|&c| !c.is_ascii_whitespace() && c != '/');
    word.filter(|&c| c.is_alphanumeric() || matches!(c, '_' | '$')).collect()
}
