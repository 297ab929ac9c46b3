//! Which initialisers of a class may run each of its members, and which set the fields that each may read.
//!
//! Members are linked by the names that they mention, with no look at types or scopes. That finds too many links and
//! never too few, except through other classes, which are taken to read none of this one's fields.

use hashbrown::{HashMap, HashSet};
use peg_core::Node;

use crate::classes::MemberKind;
use crate::classes::declarations::{declared_in, name_of, text_of};
use crate::names::is_static_member;
use crate::syntax::lexical::{is_word_char, rough_tokens};
use crate::syntax::rule;

/// Stands for every method, where code lets `this` out or calls a method that may be overridden.
const ANY_METHOD: &str = "*";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Field,
    Block,
    Constructor,
    Other,
}

pub(super) struct ClassMember<'t> {
    pub(super) node: Node<'t>,
    pub(super) role: Role,
    pub(super) is_static: bool,
    /// The names that it declares.
    names: Vec<&'t str>,
    mentions: Vec<&'t str>,
    /// The names before its `=` signs.
    assigns: Vec<&'t str>,
    has_call: bool,
}

impl ClassMember<'_> {
    fn is_initialiser(&self, is_static: bool) -> bool {
        self.is_static == is_static
            && (self.role == Role::Block || self.role == Role::Field && !self.assigns.is_empty())
    }
}

pub(super) struct Initialisers<'t> {
    pub(super) members: Vec<ClassMember<'t>>,
    /// For objects and for the class, and for each member: the first initialiser that may run it.
    first_users: [Vec<Option<usize>>; 2],
    /// The same for the last initialiser that sets a field which the member may read.
    last_setters: [Vec<Option<usize>>; 2],
    /// The fields of objects that a constructor sets.
    constructed: Vec<&'t str>,
}

impl<'t> Initialisers<'t> {
    /// `is_added` tells the members that calls have added.
    pub(super) fn of(body: Node<'t>, class: Option<&'t str>, is_added: impl Fn(Node<'t>) -> bool) -> Self {
        let mut members: Vec<ClassMember<'t>> = body.children().map(|node| read(node, class)).collect();
        let mut declaring = HashMap::<&str, Vec<usize>>::new();
        for declared in declared_in(body) {
            let index = members.partition_point(|it| it.node.span().end <= declared.whole.span().start);
            members[index].names.push(text_of(declared.name));
            if matches!(declared.kind, MemberKind::Field | MemberKind::EnumConstant) {
                members[index].role = Role::Field;
            }
        }
        for (index, member) in members.iter_mut().enumerate() {
            let ClassMember { names, mentions, role, .. } = member;
            // The first time that it has one of its own names, it declares that name.
            let mut undeclared: HashSet<&str> = names.iter().copied().collect();
            mentions.retain(|name| !undeclared.remove(name));
            names.extend(class.filter(|_| *role == Role::Constructor));
            let any = matches!(role, Role::Other | Role::Constructor).then_some(&ANY_METHOD);
            names.iter().chain(any).for_each(|name| declaring.entry(name).or_default().push(index));
        }
        let is_field = |name: &&str| {
            declaring.get(name).is_some_and(|all| all.iter().any(|&it| members[it].role == Role::Field))
        };
        let count = members.len();
        let mentions_of = |index: usize| {
            if members[index].role == Role::Field { &[] } else { &members[index].mentions[..] }
        };
        // For each of `starts`, the fields that it assigns to, or that a method does which no earlier start calls.
        let assigned = |starts: Vec<usize>| {
            let callers = spread(
                count,
                starts.iter().map(|&it| (it, members[it].mentions.clone())),
                declaring.clone(),
                mentions_of,
            );
            let own = starts.iter().filter(|&&it| members[it].role != Role::Field).map(|&it| (it, it));
            let called = (0..count)
                .filter(|&it| members[it].role == Role::Other)
                .filter_map(|it| Some((callers[it]?, it)));
            let mut fields = HashMap::<usize, Vec<&str>>::new();
            for (start, index) in own.chain(called) {
                fields
                    .entry(start)
                    .or_default()
                    .extend(members[index].assigns.iter().copied().filter(is_field));
            }
            fields
        };
        let constructors = (0..count).filter(|&it| members[it].role == Role::Constructor);
        let constructed = assigned(constructors.collect()).into_values().flatten().collect();
        let mut mentioning = HashMap::<&str, Vec<usize>>::new();
        for (index, member) in members.iter().enumerate() {
            member.mentions.iter().for_each(|name| mentioning.entry(name).or_default().push(index));
        }
        let first_users = [false, true].map(|is_static| {
            // Another class can call back a static method.
            let may_call_back = |it: &ClassMember<'t>| is_static && it.has_call && !is_added(it.node);
            let starts = members.iter().enumerate().filter(|(_, it)| it.is_initialiser(is_static));
            let starts = starts.map(|(index, it)| {
                (index, [&it.mentions[..], &[ANY_METHOD][..may_call_back(it).into()]].concat())
            });
            spread(count, starts, declaring.clone(), mentions_of)
        });
        let last_setters = [false, true].map(|is_static| {
            let starts = members.iter().enumerate().rev().filter(|(_, it)| it.is_initialiser(is_static));
            let mut assigned = assigned(starts.clone().map(|(index, _)| index).collect());
            let starts = starts.map(|(index, it)| {
                let own = match it.role {
                    Role::Block => it.mentions.iter().copied().filter(is_field).collect(),
                    // An added field is set in time in any case, so it only passes on what it reads.
                    _ if is_added(it.node) => Vec::new(),
                    _ => it.names.clone(),
                };
                (index, [own, assigned.remove(&index).unwrap_or_default()].concat())
            });
            spread(count, starts, mentioning.clone(), |index| {
                if members[index].role == Role::Other || is_added(members[index].node) {
                    &members[index].names
                } else {
                    &[]
                }
            })
        });
        Self { members, first_users, last_setters, constructed }
    }

    pub(super) fn index_at(&self, offset: usize) -> usize {
        self.members.partition_point(|it| it.node.span().end <= offset).min(self.members.len() - 1)
    }

    /// The first initialiser that may run the code of the member at `index`, which may be that member.
    pub(super) fn first_user(&self, index: usize, is_static: bool) -> Option<usize> {
        let member = &self.members[index];
        let own = (member.is_static == is_static && matches!(member.role, Role::Field | Role::Block))
            .then_some(index);
        own.or(self.first_users[usize::from(is_static)][index]
            .filter(|_| member.role != Role::Field || is_static))
    }

    pub(super) fn last_setter(&self, index: usize, is_static: bool) -> Option<usize> {
        self.last_setters[usize::from(is_static)][index]
    }

    /// A field that the member at `index` reads at once, and that a constructor sets.
    pub(super) fn constructed_field_in(&self, index: usize) -> Option<&'t str> {
        let member = &self.members[index];
        let is_deferred =
            member.node.translated_text().contains("->") || member.node.translated_text().contains('{');
        member.mentions.iter().copied().find(|name| !is_deferred && self.constructed.contains(name))
    }
}

/// For each member, the first of `starts` from whose names it is reached. `links` leads from a name to members, and
/// `names_of` from a member to more names.
fn spread<'t, 'm>(
    count: usize,
    starts: impl Iterator<Item = (usize, Vec<&'t str>)>,
    mut links: HashMap<&'t str, Vec<usize>>,
    names_of: impl Fn(usize) -> &'m [&'t str],
) -> Vec<Option<usize>>
where
    't: 'm,
{
    let mut reached = vec![None; count];
    for (start, mut names) in starts {
        while let Some(name) = names.pop() {
            for index in links.remove(name).into_iter().flatten() {
                if reached[index].is_none() && index != start {
                    reached[index] = Some(start);
                    names.extend(names_of(index));
                }
            }
        }
    }
    reached
}

fn read<'t>(node: Node<'t>, class: Option<&str>) -> ClassMember<'t> {
    let inner = node.innermost();
    let last = inner.children().next_back().map_or(inner, Node::innermost);
    let role = match [inner.name(), last.name()] {
        [rule::BLOCK, _] | [rule::CLASS_MEMBER_DECLARATION, rule::BLOCK] => Role::Block,
        names
            if names.contains(&rule::CONSTRUCTOR_DECLARATION)
                && name_of(inner).or(name_of(last)).is_some() =>
        {
            Role::Constructor
        }
        _ => Role::Other,
    };
    let tokens: Vec<&str> =
        ["", ""].into_iter().chain(rough_tokens(node.translated_text())).chain(["", ""]).collect();
    let (mut mentions, mut assigns, mut has_call) = (Vec::new(), Vec::new(), false);
    for &[object, before, word, next, second] in
        tokens.array_windows().filter(|[_, _, word, _, _]| word.starts_with(is_word_char))
    {
        let is_own = before != "." || object == "this" || Some(object) == class;
        has_call |= (next == "(" || word == "new") && before != "@";
        match word {
            "this" if next != "." && next != ":" => mentions.push(ANY_METHOD),
            // A qualifier is not the class's constructor.
            _ if Some(word) == class && next == "." => {}
            _ if is_own || next == "(" => mentions.push(word),
            _ => {}
        }
        assigns.extend((is_own && next == "=" && second != "=").then_some(word));
    }
    if node.name() == rule::ENUM_CONSTANT {
        assigns.push("");
    }
    ClassMember {
        node,
        role,
        is_static: is_static_member(node),
        names: Vec::new(),
        mentions,
        assigns,
        has_call,
    }
}
