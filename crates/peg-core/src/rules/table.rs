//! The rules of a grammar, with their names resolved.

use std::sync::Arc;

use super::groups::Groups;
use super::ops::{Op, OpId, Ops, RuleId};
use crate::definition::{Expr, Fixity, Rule, Traits, abbreviates, closest_name};
use crate::shared::{SharedMap, SharedVec};

#[derive(Clone, Default)]
pub(crate) struct Rules {
    pub(crate) ops: Ops,
    pub(super) groups: Groups,
    pub(crate) defs: SharedVec<Arc<RuleDef>>,
    pub(crate) ids: SharedMap<Arc<str>, RuleId>,
    /// The rules with parameters.
    pub(crate) templates: Vec<Arc<Rule>>,
    /// The alternatives whose ops do not show how they were written.
    pub(crate) written: SharedMap<OpId, Arc<Expr>>,
    /// By namespace.
    pub(crate) spacings: Vec<(Arc<str>, Spacing)>,
    /// Some matches are not shown as they are stored.
    pub(crate) is_shaped: bool,
    pub(crate) has_cuts: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RuleDef {
    pub(crate) name: Arc<str>,
    pub(crate) traits: Traits,
    pub(crate) origin: RuleOrigin,
    /// The choice of `before`, the forms of `level`, and `after`. The lists of alternatives may hold groups.
    pub(crate) body: OpId,
    pub(crate) before: Vec<OpId>,
    pub(crate) level: Option<PrecedenceLevel>,
    pub(crate) after: Vec<OpId>,
    /// The rule does not match where one of these does.
    pub(crate) exclusions: Vec<OpId>,
    /// What ends an error, and what is skipped on the way there.
    pub(crate) recovery: Option<[OpId; 2]>,
    /// What it skips after each terminal.
    pub(crate) spacing: Option<Spacing>,
    /// It is a token or part of one. Only a grammar with a spacing rule works this out.
    pub(crate) is_lexical: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RuleOrigin {
    #[default]
    Written,
    /// A use of a rule with parameters.
    Instance,
    /// A token that stands for spacing, for a terminal with its spacing, or for a caseless literal.
    Helper,
}

#[derive(Clone, Debug)]
pub(crate) struct PrecedenceLevel {
    pub(crate) fixity: Fixity,
    pub(crate) operand: RuleId,
    pub(crate) operators: Vec<OpId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spacing {
    /// The rule that skips all of it.
    pub(crate) skip_rule: RuleId,
    pub(crate) word: Option<RuleId>,
}

impl RuleDef {
    pub(crate) fn node_name(&self) -> &Arc<str> {
        self.traits.node_name.as_ref().unwrap_or(&self.name)
    }

    /// All the ops that can be run for it.
    pub(crate) fn roots(&self) -> impl Iterator<Item = OpId> {
        [self.body].into_iter().chain(self.recovery.into_iter().flatten())
    }
}

impl Rules {
    pub(crate) fn def(&self, rule: RuleId) -> &RuleDef {
        &self.defs[rule.index()]
    }

    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = RuleId> + ExactSizeIterator + use<> {
        (0..self.defs.len()).map(RuleId::new)
    }

    /// The id that the next rule to be defined will get.
    pub(crate) fn next_id(&self) -> RuleId {
        RuleId::new(self.defs.len())
    }

    pub(crate) fn id(&self, name: &str) -> Option<RuleId> {
        self.ids.get(name).copied()
    }

    /// The rule `name`, or else the only one that is called so within its namespace.
    pub(crate) fn find(&self, name: &str) -> Option<RuleId> {
        self.id(name).or_else(|| {
            let mut named = self.ids().filter(|&rule| abbreviates(name, &self.def(rule).name));
            named.next().filter(|_| named.next().is_none())
        })
    }

    pub(crate) fn template(&self, name: &str) -> Option<&Rule> {
        self.templates.iter().map(|rule| &**rule).find(|rule| rule.name == name)
    }

    /// An inline rule is named after the rule around it, and has the namespace of that.
    pub(crate) fn namespace<'n>(&self, mut name: &'n str) -> &'n str {
        loop {
            name = name.rsplit_once('.').map_or("", |(outer, _)| outer);
            if name.is_empty() || self.id(name).is_none() {
                return name;
            }
        }
    }

    pub(crate) fn spacing_of(&self, namespace: &str) -> Option<Spacing> {
        self.spacings.iter().find(|(of, _)| **of == *namespace).map(|(_, spacing)| *spacing)
    }

    pub(crate) fn callees(&self, rule: RuleId) -> Vec<RuleId> {
        let mut callees = Vec::new();
        self.ops.visit(self.def(rule).body, &mut |_, op| {
            if let Op::Call(callee) = op {
                callees.push(callee);
            }
        });
        callees
    }

    /// The rules that `op` calls outside any lookahead. Only those can leave a node in the tree.
    pub(crate) fn kept_callees(&self, op: OpId) -> Vec<RuleId> {
        let (mut work, mut callees) = (vec![op], Vec::new());
        while let Some(op) = work.pop() {
            match self.ops.get(op) {
                Op::Call(callee) => callees.push(callee),
                Op::Look { .. } => {}
                other => work.extend(self.ops.operands(&other)),
            }
        }
        callees
    }

    /// What `op` matches right after `seed`, if it can only start with those two.
    pub(crate) fn after_seed(&self, mut op: OpId, seed: RuleId) -> Option<OpId> {
        let (mut next, mut is_in_rule) = (None, false);
        loop {
            op = match self.ops.get(op) {
                Op::Call(rule) if rule == seed => return next,
                // One rule deep is enough for a rule that was added as an alternative. It may grow before it returns.
                Op::Call(rule) if !is_in_rule && !self.def(rule).traits.token => {
                    (next, is_in_rule) = (None, true);
                    self.def(rule).body
                }
                Op::Capture { body, .. } => body,
                Op::Sequence(parts) => {
                    let (&first, rest) = self.ops.list(parts).split_first()?;
                    next = rest.first().copied().or(next);
                    first
                }
                _ => return None,
            };
        }
    }

    /// Whether `rule` is declared with `@spacing`, repeats such a rule, or is called `spacing`.
    pub(crate) fn is_spacing(&self, rule: RuleId) -> bool {
        let def = self.def(rule);
        def.traits.spacing
            || abbreviates("spacing", &def.name)
            || self.spacings.iter().any(|(_, spacing)| spacing.skip_rule == rule)
    }
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.defs.iter().filter(|def| def.origin != RuleOrigin::Helper).map(|def| &*def.name)
    }

    pub(crate) fn unknown(&self, name: &str) -> String {
        if let Some(template) = self.template(name) {
            return format!("`{name}` is used as `{name}<{}>`", template.parameters.join(", "));
        } else if self.id(name).is_some() {
            return format!("`{name}` has no parameters");
        }
        let names = self.names().chain(self.templates.iter().map(|rule| &*rule.name));
        let near = names
            .clone()
            .find(|other| abbreviates(name, other))
            .or_else(|| closest_name(name, names.clone()));
        match near.or_else(|| closest_name(name, names.filter_map(|name| Some(name.rsplit_once('.')?.1)))) {
            Some(near) => format!("`{name}` is not a rule; did you mean `{near}`?"),
            None => format!("`{name}` is not a rule"),
        }
    }
}
