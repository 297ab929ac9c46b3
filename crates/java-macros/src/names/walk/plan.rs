//! The state of the walk over scopes, and the tasks that it is made of.
//!
//! A tree can be as deep as its file is long, so a visit to a node does not call the visits to its children. It
//! writes down a plan, such as "open a scope, bind `x`, visit the body, close the scope", which is run afterwards.

use std::ops::Range;

use hashbrown::HashMap;
use peg_core::Node;

use crate::classes::JavaNamespace;
use crate::names::site::{NameRole, Site};
use crate::syntax::rule;

pub(super) enum ScopeTask<'t> {
    Visit(Node<'t>),
    Open,
    Close,
    /// A local name, which nobody can mean before the offset.
    Local(Node<'t>, JavaNamespace, usize),
    Refer(Node<'t>, NameRole),
    /// A name that no import can supply.
    ReferLocally(Node<'t>, JavaNamespace),
    /// The walk goes on to this member of the class at this level.
    EnterMember(usize, Node<'t>),
    /// An anonymous class comes next, after this name of its supertype.
    Extend(Node<'t>),
    LeaveClass,
}

pub(super) struct ScopeWalk<'t, 'a> {
    pub(super) site: Site<'t, 'a>,
    /// The names of the classes around the place that the walk has reached, by spelling.
    pub(super) class_names: HashMap<&'t str, Vec<Node<'t>>>,
    pub(super) supertype: Option<Node<'t>>,
    /// The parameters of the last canonical constructor of a record.
    pub(super) prescribed: Range<usize>,
    /// The last compact constructor, in which the components of its record are parameters.
    pub(super) compact: Range<usize>,
    /// What is to be done for the node that is being visited, in order.
    pub(super) plan: Vec<ScopeTask<'t>>,
    /// Without it, conditions need no look.
    pub(super) has_instanceof: bool,
}

/// The role of the dotted name that `node` only wraps.
pub(super) fn role_of(node: Node<'_>) -> Option<NameRole> {
    std::iter::successors(Some(node), |node| node.unwrapped().filter(|inner| !inner.is_token())).find_map(
        |link| match link.name() {
            rule::CLASS_TYPE | rule::NON_GENERIC_CLASS_TYPE => Some(NameRole::Type),
            rule::REGULAR_FIELD_ACCESS => Some(NameRole::Value),
            _ => None,
        },
    )
}

pub(super) fn is_dotted(node: Node<'_>) -> bool {
    matches!(node.name(), rule::IDENTIFIER | rule::QUALIFIED_IDENTIFIER)
}

impl<'t> ScopeWalk<'t, '_> {
    pub(super) fn children(&mut self, node: Node<'t>) {
        self.plan.extend(node.children().map(ScopeTask::Visit));
    }

    pub(super) fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        self.plan.push(ScopeTask::Open);
        inside(self);
        self.plan.push(ScopeTask::Close);
    }

    pub(super) fn bind(&mut self, names: impl IntoIterator<Item = Node<'t>>, space: JavaNamespace) {
        self.plan.extend(names.into_iter().map(|name| ScopeTask::Local(name, space, 0)));
    }
}
