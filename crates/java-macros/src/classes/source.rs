//! Reads the classes of a source file.

use peg_core::Node;

use super::class::{Access, Arities, Class, Member, MemberKind, Supertype, joined, targets_only_types};
use super::declarations::{
    Declared, components_of, declared_in, dotted_name, part, parts, supertypes_of, text_of,
};
use super::types::ClassSignature;
use super::written::signature_of;
use crate::syntax::lexical::{rough_tokens, with_escapes_translated};
use crate::syntax::rule;

/// A class inside more classes than this is not read, since each has the names of all those in its own.
const MOST_NESTED: usize = 64;

fn member(declared: &Declared<'_>, in_interface: bool) -> Member {
    let access = match declared {
        it if it.has(rule::_PRIVATE) => Access::Private,
        it if in_interface || it.has(rule::_PUBLIC) || it.kind == MemberKind::EnumConstant => Access::Public,
        it if it.has(rule::_PROTECTED) => Access::Protected,
        _ => Access::Package,
    };
    let is_static = declared.has(rule::_STATIC)
        || declared.kind == MemberKind::EnumConstant
        || in_interface && declared.kind != MemberKind::Method;
    let parameters = part(declared.declaration, rule::METHOD_DECLARATION_PREFIX)
        .and_then(|prefix| part(prefix, rule::FORMAL_PARAMETER_LIST));
    let arities = parameters.map_or(Arities::ANY, |list| {
        Arities::of(
            parts(list, rule::FORMAL_PARAMETER).count(),
            part(list, rule::ELLIPSIS_PARAMETER).is_some(),
        )
    });
    Member { name: text_of(declared.name).into(), kind: declared.kind, access, is_static, arities }
}

/// The class with `body`, which is that of a class or a compact source file. It has the members and the supertypes that
/// Java gives it without a word, but none of the supertypes that are written.
pub(crate) fn describe<'t>(
    declaration: Node<'t>,
    body: Node<'t>,
    counts: impl Fn(&Declared<'t>) -> bool,
) -> Class {
    let is_interface = matches!(body.name(), rule::INTERFACE_BODY | rule::ANNOTATION_TYPE_BODY);
    let mut members: Vec<Member> =
        declared_in(body).iter().filter(|it| counts(it)).map(|it| member(it, is_interface)).collect();
    let mut add = |name: &str, kind: MemberKind, access: Access, is_static: bool| {
        members.push(Member { name: name.into(), kind, access, is_static, arities: Arities::ANY })
    };
    for name in components_of(declaration).into_iter().map(text_of) {
        add(name, MemberKind::Field, Access::Private, false);
        add(name, MemberKind::Method, Access::Public, false);
    }
    let implicit = match body.name() {
        rule::ENUM_BODY => {
            ["values", "valueOf"]
                .into_iter()
                .for_each(|name| add(name, MemberKind::Method, Access::Public, true));
            Some("java.lang.Enum")
        }
        rule::ANNOTATION_TYPE_BODY => Some("java.lang.annotation.Annotation"),
        _ => None,
    };
    let supertypes = implicit.map(|name| Supertype::Named(name.into())).into_iter().collect();
    Class { is_interface, supertypes, members, ..Class::default() }.sorted()
}

/// Whether the class `whole`, or a member in its `body`, has an annotation that may be a call of a macro.
fn may_be_call(whole: Node<'_>, body: Node<'_>) -> bool {
    const OF_JAVA: [&str; 5] =
        ["Override", "Deprecated", "SuppressWarnings", "SafeVarargs", "FunctionalInterface"];
    let modifiers =
        [whole].into_iter().chain(body.children()).filter_map(|it| part(it.innermost(), rule::MODIFIERS));
    let mut annotations = modifiers.flat_map(Node::children).filter_map(|it| part(it, rule::ANNOTATION));
    annotations.any(|it| !OF_JAVA.contains(&&*dotted_name(it.innermost())))
}

/// The classes of the file `root` that other files can name.
pub(super) fn classes_in(root: Node<'_>, package: &str, uses_macros: bool) -> Vec<Class> {
    let (mut classes, mut work) = (Vec::new(), vec![(root, package.to_owned(), 0)]);
    while let Some((holder, outer, depth)) = work.pop() {
        for declared in
            declared_in(holder).iter().filter(|it| it.kind == MemberKind::Type && depth < MOST_NESTED)
        {
            let Some(body) = declared.declaration.children().next_back() else { continue };
            let mut class = describe(declared.declaration, body, |_| true);
            class.name = joined(&outer, text_of(declared.name));
            class
                .supertypes
                .extend(supertypes_of(declared.declaration).map(dotted_name).map(Supertype::Written));
            let has_word = |word: &str| {
                declared.modifiers.is_some_and(|it| rough_tokens(it.text()).any(|own| own == word))
            };
            work.push((body, class.name.clone(), depth + 1));
            classes.push(Class {
                package: package.into(),
                access: member(declared, false).access,
                annotates_types: targets_only_types(has_word),
                is_open: body.children().any(|it| it.innermost().is_error())
                    || uses_macros && may_be_call(declared.whole, body),
                ..class
            });
        }
    }
    classes
}

/// The same classes with their types, by name.
pub(super) fn signatures_in(root: Node<'_>, package: &str) -> Vec<(String, ClassSignature)> {
    let (mut found, mut work) = (Vec::new(), vec![(root, package.to_owned(), 0)]);
    while let Some((holder, outer, depth)) = work.pop() {
        for declared in
            declared_in(holder).iter().filter(|it| it.kind == MemberKind::Type && depth < MOST_NESTED)
        {
            let name = joined(&outer, text_of(declared.name));
            work.extend(
                declared.declaration.children().next_back().map(|body| (body, name.clone(), depth + 1)),
            );
            found.extend(signature_of(declared.declaration, &name).map(|signature| (name, signature)));
        }
    }
    found
}

/// The top-level classes of `text`, other than `own`, after which the file is named. No grammar is needed, since every
/// file of a package is asked.
pub(crate) fn secondary_classes(text: &str, own: &str) -> Vec<String> {
    const KEYWORDS: [&str; 4] = ["class", "interface", "enum", "record"];
    let mut starts = KEYWORDS
        .iter()
        .flat_map(|word| memchr::memmem::find_iter(text.as_bytes(), word).map(|at| at + word.len()));
    let is_own = |end: usize| {
        text[end..].trim_start().strip_prefix(own).is_some_and(|it| it.starts_with([' ', '<', '{', '(']))
    };
    if starts.all(is_own) {
        return Vec::new();
    }
    let (text, mut names, mut depth, mut last) = (with_escapes_translated(text), Vec::new(), 0, "");
    for token in rough_tokens(&text) {
        match token {
            "{" | "(" => depth += 1,
            "}" | ")" => depth -= 1,
            _ if depth == 0 && KEYWORDS.contains(&last) && token != own => names.push(token.to_owned()),
            _ => {}
        }
        last = token;
    }
    names
}
