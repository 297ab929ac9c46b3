//! Makes a name mean what an import gives it, by writing its package or class before it, or by an import.

use macro_engine::Scopes;
use peg_core::Node;

use super::site::{NameRole, Reference, Site};
use crate::classes::declarations::{names_in, part, parts, text_of};
use crate::classes::{
    Access, Answer, ClassIndex, Importable, JavaNamespace, Lookup, METHOD, Supertype, TYPE,
};
use crate::syntax::rule;

/// How many identifiers at the start of `dotted` name a package, if a type of that package follows.
pub(super) fn package_length(dotted: Node<'_>, index: &ClassIndex) -> Option<usize> {
    let mut package = String::new();
    // No package has more parts.
    parts(dotted, rule::IDENTIFIER).take(16).position(|part| {
        let is_type = !package.is_empty() && index.has_type(&package, text_of(part));
        package.extend([if package.is_empty() { "" } else { "." }, text_of(part)]);
        is_type
    })
}

/// The annotations that stand before the type which starts with `first`, each with whether it is sure to be a type
/// annotation. The grammar takes those of a declaration for modifiers.
fn annotations_before(first: Node<'_>) -> Vec<(Node<'_>, bool)> {
    let mut found = Vec::new();
    let leftmost =
        [first].into_iter().chain(first.ancestors()).take_while(|it| it.span().start == first.span().start);
    let mut before = leftmost.last().and_then(Node::previous_sibling);
    while let Some(node) = before {
        match node.name() {
            rule::TYPE_ANNOTATION => found.push((node, true)),
            rule::ANNOTATION => found.push((node, false)),
            rule::MODIFIERS => {
                let annotations =
                    node.children().rev().filter_map(|modifier| part(modifier, rule::ANNOTATION));
                found.extend(annotations.map(|it| (it, false)))
            }
            rule::_FINAL => {}
            _ => break,
        }
        before = node.previous_sibling();
    }
    found
}

impl<'t> Site<'t, '_> {
    /// Whether a member of a class around `reference` is, or may be, called `name`.
    fn as_member(&self, reference: Reference<'t>, name: &str, spaces: &[JavaNamespace]) -> Answer {
        let classes = &self.enclosing.classes[..reference.depth];
        let inherits = |&level: &usize| {
            classes[level].has_supertypes
                || spaces == [METHOD]
                || classes[level].body.name() == rule::ENUM_BODY
        };
        let answers = (0..classes.len())
            .rev()
            .filter(inherits)
            .map(|level| self.enclosing.find(level, name, spaces, self.scopes));
        answers
            .filter(|answer| *answer != Answer::No)
            .max_by_key(|answer| matches!(answer, Answer::Yes(_)))
            .unwrap_or(Answer::No)
    }

    /// Makes sure that nothing in the file hides what `name` means outside it, and says whether that could be done.
    fn uncover(&mut self, reference: Reference<'t>, name: &str, spaces: &[JavaNamespace]) -> bool {
        self.as_member(reference, name, spaces).found().is_none() && self.scopes.uncover(name, spaces)
    }

    /// Whether `name` can be written at `reference` to mean a package or a top-level class.
    fn can_start(&mut self, reference: Reference<'t>, name: &str) -> bool {
        let spaces = reference.qualifier_spaces();
        let imported = self.caller.imports.look_up(name, spaces, None, self.index).owners;
        imported.iter().all(String::is_empty) && self.uncover(reference, name, spaces)
    }

    /// Repairs a name that a macro's file imports.
    pub(super) fn keep_imported(&mut self, reference: Reference<'t>, found: Lookup, seen: Lookup) {
        let (name, spaces) = (reference.name(), reference.spaces);
        let (owner, package) = (&found.owners[0], self.caller.imports.package());
        let is_hidden = |full: &str| {
            self.index.class(full).is_some_and(|it| it.access == Access::Package && it.package != package)
        };
        let is_foreign = !owner.is_empty() && owner != package && self.caller.is_whole_file();
        if is_foreign
            && is_hidden(&if found.space == TYPE { format!("{owner}.{name}") } else { owner.clone() })
        {
            let message = format!(
                "it needs `{owner}.{name}`, which the caller's package cannot access; make its class public"
            );
            return self.refuse(reference, message);
        }
        // What a class inherits can change without this file changing, so such a name is qualified in any case. To do
        // that with all of `java.lang` would be hard to read.
        let has_supertypes =
            self.enclosing.classes[..reference.depth].iter().any(|class| class.has_supertypes);
        let may_be_inherited = || {
            has_supertypes && found.owners != ["java.lang"]
                || self.as_member(reference, name, spaces) != Answer::No
        };
        let is_alike = seen.owners == found.owners && (seen.unsure.is_empty() || found.space != METHOD);
        if !is_alike || self.scopes.is_bound(name, spaces) || may_be_inherited() {
            self.qualify(reference, &found);
        }
    }

    /// Makes `reference` mean what `found` says, whatever is in scope.
    pub(super) fn qualify(&mut self, reference: Reference<'t>, found: &Lookup) {
        let (name, owner) = (reference.name(), &found.owners[0]);
        let head = owner.split('.').next().unwrap_or_default();
        let import = |site: &mut Self| {
            site.uncover(reference, name, reference.spaces)
                && site.caller.import(&found.owners, name, found.space, site.scopes)
        };
        let (start, is_sure) = self.start_of_type(reference);
        if found.owners.len() == 1 && !owner.is_empty() {
            if !is_sure && import(self) {
                return;
            } else if self.can_start(reference, head) {
                return self.scopes.insert(start, format!("{owner}."));
            } else if let Some((package, class)) = owner.rsplit_once('.').filter(|_| found.space != TYPE)
                && self.uncover(reference, class, reference.qualifier_spaces())
                && self.caller.import(&[package.into()], class, TYPE, self.scopes)
            {
                return self.scopes.insert(start, format!("{class}."));
            }
        }
        if !import(self) {
            let message = match &found.owners[..] {
                [_] if owner.is_empty() => {
                    format!("it needs `{name}`, but `{name}` means something else here; rename that")
                }
                [_] => format!(
                    "it needs `{owner}.{name}`, but both `{name}` and `{head}` mean something else here; rename that"
                ),
                all => format!(
                    "`{name}` is imported from `{}`, and means something else here; qualify it in the macro",
                    all.join("` and `")
                ),
            };
            self.refuse(reference, message);
        }
    }

    /// Refuses in the name of the macro that wrote `reference`, or else of the one whose class it stands in.
    pub(super) fn refuse(&mut self, reference: Reference<'t>, message: String) {
        let writers = self.enclosing.classes[..reference.depth].iter().rev().map(|class| class.writer());
        let by = [self.scopes.author(reference.first)].into_iter().chain(writers).find(|it| !it.is_user());
        self.scopes.report(reference.first, by.unwrap_or_default(), macro_engine::Diagnostic::error(message));
    }

    /// Where a qualifier of `reference` goes, and whether that is sure. In `java.time.@Tag Duration`, a type annotation
    /// stands after the package (JLS 9.7.4).
    pub(super) fn start_of_type(&self, reference: Reference<'t>) -> (usize, bool) {
        let (first, mut start) = (reference.first, reference.first.span().start);
        let text = first.tree().text().as_bytes();
        let near = text[..start].iter().rev().take(1000).take_while(|byte| !b";{}".contains(byte));
        if reference.role != NameRole::Type
            || !near.copied().any(|byte| byte == b'@')
            || !reference.dotted.is_token()
        {
            return (start, true);
        }
        for (annotation, is_of_type) in annotations_before(first) {
            match is_of_type.then_some(true).or_else(|| self.annotates_types(annotation, self.scopes)) {
                Some(true) if annotation.span().end == start => start = annotation.span().start,
                Some(false) => {}
                _ => return (start, false),
            }
        }
        (start, true)
    }

    fn annotates_types(&self, annotation: Node<'t>, scopes: &Scopes<'t>) -> Option<bool> {
        match self.enclosing.locals.named(&names_in(annotation.innermost()), annotation, scopes) {
            Supertype::Named(full) => Some(self.index.class_named(&full)?.annotates_types),
            _ => None,
        }
    }

    /// Repairs a full name that a macro wrote, whose first `length` identifiers are a package.
    pub(super) fn keep_package(&mut self, reference: Reference<'t>, length: usize) {
        if self.can_start(reference, reference.name()) {
            return;
        }
        let names: Vec<Node<'t>> = parts(reference.dotted, rule::IDENTIFIER).take(length + 1).collect();
        let (package, class) =
            (names[..length].iter().copied().map(text_of).collect::<Vec<_>>().join("."), names[length]);
        if self.uncover(reference, text_of(class), reference.qualifier_spaces())
            && self.caller.import(std::slice::from_ref(&package), text_of(class), TYPE, self.scopes)
        {
            return self.scopes.replace(
                reference.first.span().start..class.span().start,
                None,
                String::new(),
            );
        }
        let (class, head) = (text_of(class), reference.name());
        self.refuse(reference, format!("it needs `{package}.{class}`, but both `{class}` and `{head}` mean something else here; rename that"));
    }
}
