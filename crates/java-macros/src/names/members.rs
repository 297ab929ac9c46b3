//! Makes a name, or a `this`, reach past the classes that its author cannot see.

use peg_core::Node;

use super::site::{NameRole, Reference, Site};
use crate::classes::declarations::{part, text_of};
use crate::classes::{Answer, Found, Lookup, TYPE, VARIABLE};
use crate::syntax::lexical::rough_tokens;
use crate::syntax::rule;

/// The first release in which a local can have the type of an anonymous class.
const VAR_RELEASE: u32 = 10;

impl<'t> Site<'t, '_> {
    /// Writes what makes `reference` mean `found`, a member of the class at `level`.
    pub(super) fn reach_member(&mut self, reference: Reference<'t>, level: usize, found: &Found) {
        let (name, class) = (reference.name(), &self.enclosing.classes[level]);
        let has_object = self.enclosing.has_object(level, reference.depth);
        // In a compact constructor, the name of a component means a parameter.
        let is_parameter = reference.spaces[0] == VARIABLE
            && class.components.iter().any(|&it| text_of(it) == name)
            && class.member.is_some_and(|it| {
                part(it.innermost(), rule::COMPACT_CONSTRUCTOR_DECLARATION).is_some()
                    || it.innermost().name() == rule::COMPACT_CONSTRUCTOR_DECLARATION
            });
        if is_parameter {
            return self.reach_parameter(reference, level);
        }
        let start = self.start_of_type(reference).0;
        let suffix = if found.has_instance && has_object { ".this." } else { "." };
        let is_done = (found.has_static || has_object) && self.name_class(reference, level, start, suffix)
            || has_object && reference.role != NameRole::Type && self.name_object(level, start..start, ".");
        if !is_done && !found.has_instance && self.index.class(&found.owner).is_some() {
            let space = reference.spaces[0];
            self.qualify(
                reference,
                &Lookup { owners: vec![found.owner.clone()], space, ..Lookup::default() },
            );
        } else if !is_done {
            self.refuse(
                reference,
                format!("a class around this `{name}` hides the `{name}` that is meant; rename one of them"),
            );
        }
    }

    /// Makes `reference` read a copy of a parameter that cannot be renamed, of a constructor of the class at `level`.
    pub(super) fn reach_parameter(&mut self, reference: Reference<'t>, level: usize) {
        let name = reference.name();
        let code: Vec<&str> = self.enclosing.classes[level]
            .member
            .into_iter()
            .flat_map(|it| rough_tokens(it.translated_text()))
            .collect();
        // The copy would hide that Java refuses such a parameter in an inner class.
        let is_assigned = code.array_windows().any(|window| match *window {
            [before, own, "=", next] => own == name && before != "." && next != "=",
            [before, own, "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^", "="]
            | [before, own, "+", "+"]
            | [before, own, "-", "-"] => own == name && before != ".",
            _ => false,
        });
        match self.alias(level, name).filter(|_| !is_assigned) {
            Some(alias) => {
                self.scopes.replace(reference.first.without_trailing(rule::SPACING).1, None, alias)
            }
            None => self.refuse(
                reference,
                format!("its class has a member `{name}`, which hides the parameter of the record"),
            ),
        }
    }

    /// Repairs a `this` or a `super` that has no qualifier.
    pub(super) fn refer_to_object(&mut self, token: Node<'t>) {
        let (depth, author, classes) =
            (self.enclosing.depth_at(token), self.scopes.author(token), &self.enclosing.classes);
        let is_meant = |&level: &usize| {
            author.and_callers().any(|writer| classes[level].is_visible_to(writer))
                || classes[level].has_member_by(author, self.scopes)
        };
        let Some(level) = (0..depth).rfind(is_meant).filter(|&level| level + 1 < depth) else { return };
        let is_plain = token.parent().is_some_and(|parent| {
            matches!(
                parent.name(),
                rule::INSTANCE_SPECIFIER | rule::THIS_INSTANCE_SPECIFIER | rule::TYPE_METHOD_REFERENCE
            ) && parent.span().start == token.span().start
        });
        let reference =
            Reference { dotted: token, first: token, role: NameRole::Type, spaces: &[TYPE], depth };
        let qualifier = token.previous_sibling().and_then(Node::previous_sibling);
        let qualifier = qualifier.filter(|it| {
            token.name() == rule::_SUPER
                && matches!(it.name(), rule::NON_GENERIC_CLASS_TYPE | rule::QUALIFIED_IDENTIFIER)
        });
        let is_class = |name: &str| classes.iter().any(|class| class.name.map(text_of) == Some(name));
        if let Some(name) =
            qualifier.and_then(|it| it.tokens().last()).map(text_of).filter(|&name| !is_class(name))
        {
            return self.refuse(
                reference,
                format!("it puts `{name}.super` in a class of its own, where Java has no way to say that"),
            );
        }
        // Where the call has no `this`, the caller can only mean the macro's class.
        if is_plain && self.enclosing.has_object(level, depth) {
            let span = token.without_trailing(rule::SPACING).1;
            let is_done = self.name_class(reference, level, span.start, ".")
                || token.name() == rule::_THIS && self.name_object(level, span, "");
            if !is_done {
                let message = format!(
                    "it puts this `{}` in a class of its own, and the class that is meant has no name",
                    text_of(token)
                );
                self.refuse(reference, message);
            }
        }
    }

    /// Writes a name of the class at `level` and then `suffix`, if the class has a name that works at `reference`.
    fn name_class(
        &mut self,
        reference: Reference<'t>,
        mut level: usize,
        offset: usize,
        suffix: &str,
    ) -> bool {
        let (spaces, mut suffix) =
            (if suffix == "." { reference.qualifier_spaces() } else { &[TYPE] }, suffix.to_owned());
        loop {
            let class = &self.enclosing.classes[level];
            let (Some(token), is_member, is_nameable, span) =
                (class.name, class.is_member, class.is_nameable, class.span.clone())
            else {
                return false;
            };
            let name = text_of(token);
            let is_hidden = (level..reference.depth)
                .any(|it| matches!(self.enclosing.find(it, name, spaces, self.scopes), Answer::Yes(_)))
                || spaces.contains(&VARIABLE) && self.scopes.is_bound(name, &[VARIABLE])
                || !self.scopes.uncover_within(name, &[TYPE], span);
            let package = self.caller.imports.package();
            if !is_hidden || self.scopes.rename(token) {
                self.scopes.replace(offset..offset, Some(token), suffix);
            } else if is_member {
                (level, suffix) = (level - 1, format!(".{name}{suffix}"));
                continue;
            } else if is_nameable && !package.is_empty() {
                self.scopes.insert(offset, format!("{package}.{name}{suffix}"));
            } else {
                return false;
            }
            return true;
        }
    }

    /// Puts a local that holds the object of the class at `level` in place of `span`, and then `suffix`.
    fn name_object(&mut self, level: usize, span: std::ops::Range<usize>, suffix: &str) -> bool {
        self.alias(level, "this").map(|alias| self.scopes.replace(span, None, alias + suffix)).is_some()
    }

    /// The name of a local that is set to `value` at the start of the outermost block in the class at `level`.
    fn alias(&mut self, level: usize, value: &'t str) -> Option<String> {
        let member = self.enclosing.classes[level].member.filter(|_| self.index.release() >= VAR_RELEASE)?;
        let inner = self.enclosing.classes.get(level + 1)?.span.start;
        let path =
            std::iter::successors(Some(member), |node| node.children().find(|it| it.span().contains(&inner)));
        let body = path
            .take_while(|it| it.span().start < inner)
            .find(|it| matches!(it.name(), rule::BLOCK | rule::CONSTRUCTOR_BODY))?;
        let aliases = self.aliases.entry(body.span().start).or_default();
        Some(
            aliases
                .entry(value)
                .or_insert_with(|| self.caller.fresh_name(if value == "this" { "self" } else { value }))
                .clone(),
        )
    }
}
