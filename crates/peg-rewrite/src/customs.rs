//! What is known of a language besides its grammar.
//!
//! A grammar's nodes are not always the pieces that its users see. Java's stores `a.b.c()` as one name and a list of
//! arguments, where users see a call on `a.b`. The defaults here suit a grammar of which nothing is known.

use peg_core::{Input, Node};

/// How a node takes part in a *chain*, such as `a.b().c[0]`, each start of which is an operand.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "java"), expect(dead_code, reason = "only Java has chains"))]
pub(crate) enum ChainRole {
    /// A chain begins where this node does.
    Start,
    /// The chain around this node goes on inside it.
    Part,
    /// A token before which the chain so far is a piece of this rule.
    Joint(&'static str),
    Other,
}

pub(crate) trait Customs: Send + Sync {
    /// The rules to try a pattern with, in order. `None` means all the rules of the grammar.
    fn pattern_rules(&self) -> Option<&'static [&'static str]> {
        None
    }

    /// Prepares a text for the grammar.
    fn input<'s>(&self, text: &'s str) -> Option<Input<'s>> {
        Some(text.into())
    }

    /// Adds the children of `node`, last first, with those that its shape hides.
    fn push_children<'t>(&self, node: Node<'t>, stack: &mut Vec<Node<'t>>) {
        stack.extend(node.unshaped_children().rev());
    }

    /// Whether a match of `rule` is an expression. Any one of those can stand for any other.
    fn is_operand(&self, _rule: &str) -> bool {
        false
    }

    /// One name for all the rules that users see as one kind of code.
    fn kind_of<'r>(&self, rule: &'r str) -> &'r str {
        rule
    }

    /// Whether a variable that is a match of `rule` in a pattern may take any other match of that rule.
    fn widens(&self, _rule: &str) -> bool {
        true
    }

    /// Whether a variable at a place with this `rule`, or with this rule around it, takes only a single name.
    fn takes_one_name(&self, _rule: &str) -> bool {
        false
    }

    fn chain_role(&self, _rule: &str) -> ChainRole {
        ChainRole::Other
    }

    /// If the first `count` children of a match of `rule` are a piece too, the rule of that piece.
    ///
    /// By default a flat row such as `product ("+" product)*` groups to the left.
    fn start_of<'r>(&self, rule: &'r str, children: &[&'r str], count: usize) -> Option<&'r str> {
        let item = *children.first()?;
        let is_row = children.last() == Some(&item) && children[count - 1] == item && children[count] != item;
        is_row.then_some(rule)
    }

    /// The brackets to try around code that would regroup.
    fn brackets(&self, _is_operand: bool) -> &'static [(&'static str, &'static str)] {
        &[("(", ")"), ("{ ", " }")]
    }
}

pub(crate) struct AnyGrammar;

impl Customs for AnyGrammar {}
