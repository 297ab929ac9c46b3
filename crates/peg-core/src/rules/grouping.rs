//! Divides a wide choice into [groups](super::groups), and works out their guards.

use std::sync::Arc;

use super::groups::{Group, Guard};
use super::ops::{Op, OpId, RuleId};
use super::table::Rules;

/// A list of up to this many alternatives stays as it is.
const MOST_UNGROUPED: usize = 64;
const GROUP_SIZE: usize = 8;
/// How many ops are looked at for the first literals of one alternative, which also bounds the recursion.
const FUEL: u32 = 200;

impl Rules {
    pub(crate) fn is_group(&self, op: OpId) -> bool {
        self.group(op).is_some()
    }

    fn group(&self, op: OpId) -> Option<&Group> {
        let may_be =
            matches!(self.ops.get(op), Op::Choice(members) if self.ops.list(members).len() == GROUP_SIZE);
        if may_be { self.groups.by_op.get(&op) } else { None }
    }

    pub(crate) fn guard(&self, op: OpId) -> Option<&Arc<Guard>> {
        self.group(op)?.guard.as_ref()
    }

    /// How many alternatives `list` stands for.
    pub(crate) fn alternatives_in(&self, list: &[OpId]) -> usize {
        list.iter().map(|&op| self.group(op).map_or(1, |group| group.alternatives)).sum()
    }

    /// The members of `op`, if it is a group.
    pub(crate) fn members(&self, op: OpId) -> Option<&[OpId]> {
        match self.ops.get(op) {
            Op::Choice(members) if self.is_group(op) => Some(self.ops.list(members)),
            _ => None,
        }
    }

    /// `list` with the alternatives of each group in its place.
    pub(crate) fn ungrouped(&self, list: &[OpId]) -> Vec<OpId> {
        let (mut work, mut flat): (Vec<OpId>, _) = (list.iter().rev().copied().collect(), Vec::new());
        while let Some(op) = work.pop() {
            match self.members(op) {
                Some(members) => work.extend(members.iter().rev()),
                None => flat.push(op),
            }
        }
        flat
    }

    /// A short list for the same choice. Only neighbours of one height are joined, which keeps the tree shallow.
    pub(crate) fn grouped(&mut self, mut list: Vec<OpId>) -> Vec<OpId> {
        let (mut height, is_wide) = (0, self.alternatives_in(&list) > MOST_UNGROUPED);
        while is_wide && list.len() >= GROUP_SIZE {
            let heights: Vec<(OpId, u8)> = list.iter().map(|&op| (op, self.height(op))).collect();
            if heights.iter().all(|&(_, own)| own < height) {
                if list.len() <= 3 * MOST_UNGROUPED {
                    break;
                }
                // Alternatives that were added in many places have left too many short runs between groups.
                (list, height) = (self.ungrouped(&list), 0);
                continue;
            }
            list.clear();
            for run in heights.chunk_by(|one, other| one.1 == other.1) {
                let is_due = run[0].1 == height;
                let run: Vec<OpId> = run.iter().map(|&(op, _)| op).collect();
                // What is left over stays on the side where more alternatives are likely to be added.
                let left_over =
                    if list.is_empty() && run.len() < heights.len() { run.len() % GROUP_SIZE } else { 0 };
                list.extend(&run[..left_over]);
                for members in run[left_over..].chunks(GROUP_SIZE) {
                    match is_due && members.len() == GROUP_SIZE {
                        true => list.push(self.add_group(members)),
                        false => list.extend(members),
                    }
                }
            }
            height += 1;
        }
        list
    }

    fn height(&self, op: OpId) -> u8 {
        self.group(op).map_or(0, |group| group.height)
    }

    fn add_group(&mut self, members: &[OpId]) -> OpId {
        let (height, alternatives) = (self.height(members[0]) + 1, self.alternatives_in(members));
        let op = self.ops.push_list(members, Op::Choice);
        self.groups.by_op.insert_mut(op, Group { height, alternatives, guard: None });
        self.groups.unguarded.push(op);
        op
    }

    /// `list` with each alternative in a capture that records its number. The numbers start at `first`, and must fit.
    pub(crate) fn numbered(&mut self, list: &[OpId], mut first: usize) -> Vec<OpId> {
        let number = |&op: &OpId| {
            let own = first;
            first += self.alternatives_in(&[op]);
            let Some(members) = self.members(op).map(<[OpId]>::to_vec) else {
                let name = self.ops.add_text("");
                return self.ops.push(Op::Capture { name, body: op, number: Some(own as u16) });
            };
            if let Some(&known) = self.groups.numbered.get(&(op, own)) {
                return known;
            }
            let members = self.numbered(&members, own);
            let group = self.add_group(&members);
            self.groups.numbered.insert_mut((op, own), group);
            group
        };
        list.iter().map(number).collect()
    }

    /// Gives the new groups their guards. If a guard depends on one of the `changed` rules, all are made anew.
    pub(crate) fn update_guards(&mut self, changed: &[RuleId]) {
        let (mut groups, mut is_stale) = (std::mem::take(&mut self.groups.unguarded), false);
        for &rule in changed {
            if self.groups.opened.get(&rule) == Some(&false) {
                self.groups.opened.insert_mut(rule, true);
                is_stale = true;
            }
        }
        if is_stale {
            groups = self.groups.by_op.keys().copied().collect();
            for op in &groups {
                self.groups.by_op.get_mut(op).into_iter().for_each(|group| group.guard = None);
            }
            // A group comes after its members.
            groups.sort_unstable();
        }
        for op in groups {
            let mut search = FirstLiterals { rules: self, literals: Vec::new(), opened: Vec::new(), fuel: 0 };
            let is_complete = self.members(op).unwrap_or_default().iter().all(|&member| {
                search.fuel = FUEL;
                search.add(member)
            });
            let FirstLiterals { literals, opened, .. } = search;
            if let (true, Some(group)) = (is_complete, self.groups.by_op.get_mut(&op)) {
                group.guard = Some(Arc::new(Guard::new(literals)));
                opened.into_iter().for_each(|rule| self.groups.opened.insert_mut(rule, false));
            }
        }
    }
}

struct FirstLiterals<'r> {
    rules: &'r Rules,
    literals: Vec<Arc<str>>,
    opened: Vec<RuleId>,
    fuel: u32,
}

impl FirstLiterals<'_> {
    /// Adds the literals with which `op` can start. It returns `false` if `op` can do anything else first.
    fn add(&mut self, op: OpId) -> bool {
        let (rules, ops) = (self.rules, &self.rules.ops);
        self.fuel = self.fuel.saturating_sub(1);
        match ops.get(op) {
            _ if self.fuel == 0 => false,
            _ if let Some(guard) = rules.guard(op) => {
                self.literals.extend_from_slice(&guard.literals);
                true
            }
            Op::Literal(text) => {
                self.literals.push(ops.shared_text(text));
                !ops.text(text).is_empty()
            }
            Op::Call(rule) if rules.groups.opened.get(&rule) != Some(&true) => {
                self.opened.push(rule);
                self.add(rules.def(rule).body)
            }
            Op::Sequence(parts) => ops.list(parts).first().is_some_and(|&first| self.add(first)),
            Op::Choice(alternatives) => ops.list(alternatives).iter().all(|&op| self.add(op)),
            Op::Capture { body, .. } | Op::Loop { body, at_least_once: true } => self.add(body),
            _ => false,
        }
    }
}
