//! Reads types as Java source has them. Their names are left as they are written, and their annotations are dropped.

use std::iter::Peekable;

use peg_core::Node;

use super::class::MemberKind;
use super::declarations::{declared_in, name_of, part, parts, supertypes_of, text_of};
use super::types::{
    CONSTRUCTOR, ClassSignature, MODIFIERS, MOST_NESTED, Member, PRIMITIVES, Type, TypeParameter, VARARGS,
};
use crate::syntax::lexical::{is_word_char, rough_tokens, with_ascii_unescaped};
use crate::syntax::rule;

struct Tokens<'t, I: Iterator<Item = &'t str>>(Peekable<I>);

impl<'t, I: Iterator<Item = &'t str>> Tokens<'t, I> {
    fn take(&mut self, token: &str) -> bool {
        self.0.next_if_eq(&token).is_some()
    }

    fn name(&mut self) -> Option<&'t str> {
        self.skip_annotations();
        self.0.next_if(|token| token.starts_with(is_word_char))
    }

    fn skip_annotations(&mut self) {
        while self.take("@") {
            while self.0.next().is_some() && self.take(".") {}
            let mut depth = i32::from(self.take("("));
            while depth > 0
                && let Some(token) = self.0.next()
            {
                depth += i32::from(token == "(") - i32::from(token == ")");
            }
        }
    }

    fn list(&mut self, separator: &str, depth: usize) -> Option<Vec<Type>> {
        let mut all = vec![self.one(depth)?];
        while self.take(separator) {
            all.push(self.one(depth)?);
        }
        Some(all)
    }

    fn one(&mut self, mut depth: usize) -> Option<Type> {
        (depth < MOST_NESTED).then(|| self.skip_annotations())?;
        if self.take("?") {
            return Some(match self.0.next_if(|token| matches!(*token, "extends" | "super")) {
                Some("super") => Type::Super(self.one(depth + 1)?.into()),
                Some(_) => Type::Extends(self.one(depth + 1)?.into()),
                None => Type::Extends(Type::object().into()),
            });
        }
        let mut name = self.name()?.to_owned();
        let mut found = loop {
            let arguments = if self.take("<") {
                self.list(",", depth + 1).filter(|_| self.take(">"))?
            } else {
                Vec::new()
            };
            if !self.take(".") {
                let primitive = PRIMITIVES.iter().find(|(_, word)| *word == name);
                break primitive.map_or(Type::Class(name, arguments), |(_, word)| Type::Primitive(word));
            }
            name = format!("{name}.{}", self.name()?);
        };
        self.skip_annotations();
        while self.take("[") {
            depth += 1;
            found = (self.take("]") && depth < MOST_NESTED).then(|| Type::Array(found.into()))?;
            self.skip_annotations();
        }
        Some(found)
    }
}

impl Type {
    /// Reads a type. Every name in it is taken for a class until it is [resolved](crate::CallSite::resolve).
    pub fn parse(text: &str) -> Option<Self> {
        let text = with_ascii_unescaped(text);
        let mut tokens = Tokens(rough_tokens(&text).peekable());
        tokens.one(0).filter(|_| tokens.0.next().is_none())
    }
}

impl TypeParameter {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = with_ascii_unescaped(text);
        let mut tokens = Tokens(rough_tokens(&text).peekable());
        let name = tokens.name()?.into();
        Some(Self { name, bounds: if tokens.take("extends") { tokens.list("&", 0)? } else { Vec::new() } })
    }
}

fn type_parameters_of(holder: Node<'_>) -> Vec<TypeParameter> {
    let all =
        part(holder, rule::TYPE_PARAMETERS).into_iter().flat_map(|list| parts(list, rule::TYPE_PARAMETER));
    all.filter_map(|it| TypeParameter::parse(it.text())).collect()
}

/// The type that `holder` gives, with the brackets after the name in `named`.
fn type_in(holder: Node<'_>, named: Node<'_>) -> Option<Type> {
    let holder = part(holder, rule::VARIABLE_DECLARATION_PREFIX).unwrap_or(holder);
    let squares = parts(part(named, rule::VARIABLE_DECLARATOR_ID).unwrap_or(named), rule::SQUARE).count();
    let squares =
        squares + usize::from(part(named, rule::ELLIPSIS).is_some() && named.name() != rule::RECORD_HEADER);
    Type::parse(
        &(part(holder, rule::TYPE).map_or("void", Node::text).to_owned() + "\n" + &"[]".repeat(squares)),
    )
}

fn flags_of(modifiers: Option<Node<'_>>) -> u16 {
    let words =
        modifiers.into_iter().flat_map(Node::children).map(Node::innermost).filter(|it| it.is_token());
    words
        .filter_map(|it| MODIFIERS.iter().find(|(word, _)| *word == text_of(it)))
        .fold(0, |all, (_, flag)| all | flag)
}

fn field(name: &str, result: Type, flags: u16) -> Member {
    let (owner, type_parameters, exceptions) = Default::default();
    Member { name: name.into(), owner, result, parameters: None, type_parameters, exceptions, flags }
}

/// `head` has the type parameters, the result, the parameters and the exceptions.
fn method(name: &str, head: Node<'_>, flags: u16) -> Option<Member> {
    let listed = part(head, rule::FORMAL_PARAMETER_LIST).into_iter().flat_map(Node::children);
    let listed: Vec<Node<'_>> =
        listed.filter(|it| matches!(it.name(), rule::FORMAL_PARAMETER | rule::ELLIPSIS_PARAMETER)).collect();
    let is_varargs = listed.last().is_some_and(|last| last.name() == rule::ELLIPSIS_PARAMETER);
    Some(Member {
        parameters: Some(listed.into_iter().map(|it| type_in(it, it)).collect::<Option<_>>()?),
        type_parameters: type_parameters_of(head),
        exceptions: parts(head, rule::CLASS_TYPE).filter_map(|it| Type::parse(it.text())).collect(),
        ..field(name, type_in(head, head)?, flags | if is_varargs { VARARGS } else { 0 })
    })
}

/// What the class `declaration` writes, with the members and the supertype that an enum or a record gets from Java.
pub(super) fn signature_of(declaration: Node<'_>, own_name: &str) -> Option<ClassSignature> {
    let [public, private, _, is_static, is_final, is_abstract] = MODIFIERS.map(|(_, flag)| flag);
    let (body, own) = (declaration.children().next_back()?, Type::Class(own_name.into(), Vec::new()));
    let is_interface = matches!(body.name(), rule::INTERFACE_BODY | rule::ANNOTATION_TYPE_BODY);
    let mut members = Vec::new();
    for declared in declared_in(body) {
        let (name, mut flags, inner) =
            (text_of(declared.name), flags_of(declared.modifiers), declared.declaration);
        flags |= if is_interface && flags & private == 0 { public } else { 0 };
        members.extend(match declared.kind {
            MemberKind::EnumConstant => Some(field(name, own.clone(), public | is_static | is_final)),
            MemberKind::Field => {
                let declarator =
                    parts(inner, rule::VARIABLE_DECLARATOR).find(|it| name_of(*it) == Some(declared.name));
                let flags = flags | if is_interface { is_static | is_final } else { 0 };
                declarator.and_then(|it| type_in(inner, it)).map(|result| field(name, result, flags))
            }
            MemberKind::Method => {
                flags |=
                    if is_interface && inner.name() != rule::METHOD_DECLARATION { is_abstract } else { 0 };
                method(name, part(inner, rule::METHOD_DECLARATION_PREFIX).unwrap_or(inner), flags)
            }
            MemberKind::Type => None,
        });
    }
    for member in body.children().map(Node::innermost) {
        let head = Some(member)
            .filter(|it| it.name() == rule::CONSTRUCTOR_DECLARATION)
            .or_else(|| part(member, rule::CONSTRUCTOR_DECLARATION));
        members
            .extend(head.and_then(|head| method(CONSTRUCTOR, head, flags_of(part(member, rule::MODIFIERS)))));
    }
    let accessor = |name: &str, result: Type, flags: u16, parameters: Vec<Type>| Member {
        parameters: Some(parameters),
        ..field(name, result, flags)
    };
    if let Some(header) = part(declaration, rule::RECORD_HEADER) {
        let listed =
            parts(header, rule::RECORD_COMPONENT).filter_map(|it| Some((name_of(it)?, type_in(it, it)?)));
        let variable =
            part(header, rule::IDENTIFIER).zip(type_in(header, header).map(|item| Type::Array(item.into())));
        for (name, result) in listed.chain(variable) {
            members.extend([
                field(text_of(name), result.clone(), private | is_final),
                accessor(text_of(name), result, public, Vec::new()),
            ]);
        }
    }
    let implied = match declaration.name() {
        rule::ENUM_DECLARATION => {
            members.push(accessor("values", Type::Array(own.clone().into()), public | is_static, Vec::new()));
            members.push(accessor(
                "valueOf",
                own.clone(),
                public | is_static,
                vec![Type::parse("java.lang.String")?],
            ));
            Some(Type::Class("java.lang.Enum".into(), vec![own]))
        }
        rule::RECORD_DECLARATION => Type::parse("java.lang.Record"),
        rule::ANNOTATION_TYPE_DECLARATION => Type::parse("java.lang.annotation.Annotation"),
        _ => None,
    };
    let supertypes = implied
        .into_iter()
        .chain(supertypes_of(declaration).filter_map(|it| Type::parse(it.text())))
        .collect();
    Some(ClassSignature { is_interface, parameters: type_parameters_of(declaration), supertypes, members })
}
