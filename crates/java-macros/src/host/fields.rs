//! Makes sure that a field which a call has added is set before it is used, and after the fields that it reads.
//!
//! An added member first goes right before the member that holds the call. Where that will not do, a static field goes
//! into a *holder*: a nested class, which Java initialises when it is first used. Any other field is moved.

use std::ops::Range;

use macro_engine::{AddedCode, Arrangement, Diagnostic, Excerpt};
use peg_core::Node;

use super::initialisers::{Initialisers, Role};
use crate::classes::declarations::{name_of, part, parts, text_of};
use crate::names::HOLDER;
use crate::syntax::rule;

fn trimmed(node: Node<'_>) -> Range<usize> {
    node.span().start..node.without_trailing(rule::SPACING).1.end
}

fn text(text: impl Into<String>) -> Excerpt {
    Excerpt::Text(text.into())
}

fn has_modifier(member: Node<'_>, modifier: &str) -> bool {
    part(member.innermost(), rule::MODIFIERS)
        .is_some_and(|all| all.children().any(|it| it.innermost().name() == modifier))
}

/// The type, the name and the value of `member`, if it declares one field and gives it a value.
fn one_field(member: Node<'_>) -> Option<[Node<'_>; 3]> {
    let field = part(member.innermost(), rule::FIELD_DECLARATION).unwrap_or(member.innermost());
    let [declarator] = parts(field, rule::VARIABLE_DECLARATOR).collect::<Vec<_>>()[..] else { return None };
    Some([
        part(field, rule::TYPE)?,
        declarator.children().next()?,
        part(declarator, rule::VARIABLE_INITIALIZER)?,
    ])
}

struct Fields<'t, 'a> {
    body: Node<'t>,
    class: Initialisers<'t>,
    arrangement: &'a mut Arrangement,
    /// The highest number that a holder, or a name like one, has in the file.
    holders: &'a mut usize,
}

/// The static fields and initialisers that one call has added, or the others.
struct Group {
    /// The index of its first addition.
    addition: usize,
    members: Vec<usize>,
    is_static: bool,
    /// The member that holds the call.
    caller: usize,
}

/// Arranges the members `added` to the class with `body`. Each comes with its index among all additions.
pub(super) fn arrange_fields(
    body: Node<'_>,
    added: &[(usize, &AddedCode<'_>)],
    holders: &mut usize,
    arrangement: &mut Arrangement,
) {
    let mut in_order: Vec<&AddedCode<'_>> = added.iter().map(|&(_, code)| code).collect();
    in_order.sort_by_key(|code| code.span.start);
    let added_at = |offset: usize| {
        let before = &in_order[..in_order.partition_point(|code| code.span.start <= offset)];
        before.last().filter(|code| code.span.contains(&offset))
    };
    let is_added = |member: Node<'_>| added_at(member.span().start).is_some();
    // A call in added code is needed when the call that added that code is.
    let outermost = |call: usize| {
        std::iter::successors(Some(call), |&call| Some(added_at(call)?.call)).take(added.len() + 1).last()
    };
    let class = Initialisers::of(body, body.parent().and_then(name_of).map(text_of), is_added);
    let mut fields = Fields { body, class, arrangement, holders };
    for call in added.chunk_by(|(_, one), (_, other)| one.by == other.by) {
        for is_static in [false, true] {
            let class = &fields.class;
            let all = call.iter().flat_map(|(_, it)| {
                class.index_at(it.span.start)..=class.index_at(it.span.end.saturating_sub(1))
            });
            let runs = |&index: &usize| {
                class.members[index].is_static == is_static
                    && matches!(class.members[index].role, Role::Field | Role::Block)
            };
            let members: Vec<usize> = all.filter(runs).collect();
            if members.iter().any(|&index| class.members[index].role == Role::Field) {
                let group = Group {
                    addition: call[0].0,
                    members,
                    is_static,
                    caller: class.index_at(outermost(call[0].1.call).unwrap_or(0)),
                };
                fields.arrange(&group);
            }
        }
    }
}

impl Fields<'_, '_> {
    fn node(&self, index: usize) -> Node<'_> {
        self.class.members[index].node
    }

    fn arrange(&mut self, group: &Group) {
        let (class, own, is_static) = (&self.class, group.members[0], group.is_static);
        let user = class.first_user(group.caller, is_static);
        let setters = group.members.iter().filter_map(|&index| class.last_setter(index, is_static));
        // Where the call is in an initialiser, it did not see the fields after it either.
        let setter = setters
            .filter(|it| !group.members.contains(it))
            .max()
            .filter(|&it| user != Some(group.caller) || it <= group.caller);
        let (is_late, is_early) =
            (user.is_some_and(|user| user < own), setter.is_some_and(|setter| setter > own));
        let in_interface = matches!(self.body.name(), rule::INTERFACE_BODY | rule::ANNOTATION_TYPE_BODY);
        let is_private = |&index: &usize| has_modifier(self.node(index), rule::_PRIVATE);
        let can_be_held = |index: &usize| {
            let is_final = in_interface || has_modifier(self.node(*index), rule::_FINAL);
            class.members[*index].role == Role::Block
                || is_private(index)
                || is_final && one_field(self.node(*index)).is_some()
        };
        let needs_holder =
            self.body.name() == rule::ENUM_BODY || in_interface && group.members.iter().any(is_private);
        if is_static && (is_late || is_early || needs_holder) && group.members.iter().all(can_be_held) {
            return self.hold(group, setter.filter(|_| is_early), in_interface);
        }
        let constructed =
            group.members.iter().find_map(|&index| class.constructed_field_in(index)).filter(|_| !is_static);
        let target = match (user, setter) {
            _ if let Some(name) = constructed => {
                let message = format!(
                    "the field that it adds reads `{name}`, which a constructor sets only after that field"
                );
                return self.arrangement.faults.push((group.addition, Diagnostic::error(message)));
            }
            (Some(user), _) if self.node(user).name() == rule::ENUM_CONSTANT => {
                let message = "an enum constant may use the field that it adds before that is set; make the field private or final";
                return self.arrangement.faults.push((group.addition, Diagnostic::warning(message)));
            }
            (Some(user), Some(setter)) if user <= setter && (is_late || is_early) => {
                let message = "the field that it adds may be used before the fields that it reads are set";
                self.arrangement.faults.push((group.addition, Diagnostic::warning(message)));
                if !is_late {
                    return;
                }
                user - 1
            }
            (Some(user), _) if is_late => user - 1,
            (_, Some(setter)) if is_early => setter,
            _ => return,
        };
        let copies =
            group.members.iter().flat_map(|&index| [text(" "), Excerpt::Copy(trimmed(self.node(index)))]);
        self.put_after(target, copies.collect());
        group.members.iter().for_each(|&index| self.replace(index, Vec::new()));
    }

    fn put_after(&mut self, index: usize, code: Vec<Excerpt>) {
        let end = trimmed(self.node(index)).end;
        self.arrangement.rewrites.push((end..end, code));
    }

    fn replace(&mut self, index: usize, code: Vec<Excerpt>) {
        self.arrangement.rewrites.push((trimmed(self.node(index)), code));
    }

    /// The holder is initialised in any case: where the fields stood, or else after `setter`.
    fn hold(&mut self, group: &Group, setter: Option<usize>, in_interface: bool) {
        *self.holders += 1;
        let name = format!("{HOLDER}{}", self.holders);
        let access = if in_interface { "" } else { "private " };
        let (mut holder, mut copies) =
            (vec![text(format!("{access}static final class {name} {{ "))], Vec::new());
        for &index in &group.members {
            let member = self.node(index);
            match one_field(member).filter(|_| !has_modifier(member, rule::_PRIVATE)) {
                Some([kind, declarator, value]) => {
                    let (whole, field) = (trimmed(member), name_of(declarator).map_or("", text_of));
                    holder.extend([
                        text("static final "),
                        Excerpt::Copy(kind.span().start..whole.end),
                        text(" "),
                    ]);
                    copies.extend([
                        text(" "),
                        Excerpt::Copy(whole.start..value.span().start),
                        text(format!("{name}.{field};")),
                    ]);
                }
                None => holder.extend([Excerpt::Copy(trimmed(member)), text(" ")]),
            }
        }
        holder.push(text("}"));
        match self.body.name() {
            _ if in_interface || !copies.is_empty() => {}
            rule::COMPILATION_UNIT => {
                copies.push(text(format!(" private static final Object loaded{name} = new {name}();")))
            }
            _ => copies.push(text(format!(" static {{ new {name}(); }}"))),
        }
        match setter {
            Some(setter) => self.put_after(setter, copies),
            None => holder.append(&mut copies),
        }
        group.members.iter().for_each(|&index| self.replace(index, std::mem::take(&mut holder)));
    }
}
