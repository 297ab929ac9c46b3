//! Answers a body's questions about declarations and types, and makes its edits. `Model.java` is the other end.
//!
//! A question is a word and then its arguments. A declaration is named by its match and its name, and a type by its parts.

use std::io;

use macro_engine::{Call, Diagnostic, Edit, Match};

use super::handles::Handles;
use super::wire::{MessageReader, MessageWriter, garbled};
use crate::classes::{Member, Type, TypeParameter};
use crate::model::{Annotation, CallSite, Declaration, targets_of};

const MODIFIERS: [&str; 6] = ["public", "protected", "private", "static", "final", "abstract"];

struct Answer<'a> {
    handles: &'a mut Handles,
    message: &'a mut MessageWriter,
}

impl Answer<'_> {
    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        let items: Vec<T> = items.into_iter().collect();
        self.message.number(items.len());
        items.into_iter().for_each(|item| write(self, item));
    }

    fn text(&mut self, text: impl AsRef<str>) {
        self.message.text(text.as_ref());
    }

    fn code(&mut self, code: Match) {
        self.handles.write(&code, true, self.message);
    }

    fn a_type(&mut self, it: Type) {
        let (kind, name, parts) = match it {
            Type::Primitive(name) => (0, name.into(), Vec::new()),
            Type::Class(name, arguments) => (1, name, arguments),
            Type::Array(item) => (2, String::new(), vec![*item]),
            Type::Variable(name) => (3, name, Vec::new()),
            Type::Extends(bound) => (4, String::new(), vec![*bound]),
            Type::Super(bound) => (5, String::new(), vec![*bound]),
        };
        self.message.number(kind).text(&name);
        self.list(parts, Self::a_type);
    }

    fn type_parameter(&mut self, it: TypeParameter) {
        self.text(it.name);
        self.list(it.bounds, Self::a_type);
    }

    fn annotation(&mut self, it: Annotation) {
        self.code(it.code().clone());
        self.text(it.name());
        self.list(it.elements(), |answer, (name, value)| {
            answer.text(&name);
            answer.code(value);
            answer.list(it.items(&name), |answer, item| {
                answer.list(Annotation::string(&item), Self::text);
                answer.code(item);
            });
        });
    }

    fn declaration(&mut self, it: Declaration) {
        self.code(it.code().clone());
        self.message.number(it.kind() as usize).text(it.name()).number(it.is_varargs().into());
        self.list(it.modifiers(), Self::text);
        self.list(it.annotations().to_vec(), Self::annotation);
        self.list(it.type_parameters(), Self::type_parameter);
        [Vec::from_iter(it.written_type()), it.extended(), it.implemented(), it.exceptions()]
            .into_iter()
            .for_each(|types| self.list(types, Self::a_type));
        [it.body(), it.initializer()].into_iter().for_each(|code| self.list(code, Self::code));
        self.list(it.doc(), Self::text);
    }

    fn member(&mut self, it: Member) {
        self.message
            .text(&it.name)
            .text(&it.owner)
            .number(it.parameters.is_none().into())
            .number(it.is_varargs().into());
        self.list(MODIFIERS.into_iter().filter(|word| it.is(word)), Self::text);
        self.list(it.type_parameters, Self::type_parameter);
        self.a_type(it.result);
        [it.parameters.unwrap_or_default(), it.exceptions]
            .into_iter()
            .for_each(|types| self.list(types, Self::a_type));
    }
}

/// The inner error is for the body to catch, or to fail with.
pub(super) fn answer(
    call: &mut Call<'_>,
    handles: &mut Handles,
    request: &mut MessageReader,
    message: &mut MessageWriter,
) -> io::Result<Result<(), Diagnostic>> {
    let (question, text, codes) = (request.text()?, request.text()?, request.list(|it| handles.read(it))?);
    let (mut answer, site) = (Answer { handles, message }, CallSite::of(call));
    let named = || {
        codes
            .first()
            .and_then(|code| Declaration::all_in(code).into_iter().find(|it| it.name() == text))
            .ok_or_else(garbled)
    };
    let written = || Type::parse(&text).ok_or_else(|| Diagnostic::error(format!("`{text}` is not a type")));
    match (&*question, &codes[..]) {
        ("place", _) => {
            answer.text(site.place().map_or("", |place| place.source().name()));
            answer
                .message
                .number(site.place().map_or(0, |place| place.line_column().line))
                .text(&site.package());
        }
        ("around", _) => answer.list(site.declarations(), Answer::declaration),
        ("targets", _) => match targets_of(call) {
            none if none.is_empty() => return Ok(Err(Diagnostic::error("it must stand on a declaration"))),
            targets => answer.list(targets, Answer::declaration),
        },
        ("annotation", [code]) => answer.list(Annotation::of(code), Answer::annotation),
        ("declarations", [code]) => answer.list(Declaration::all_in(code), Answer::declaration),
        ("members", _) => answer.list(named()?.members(), Answer::declaration),
        ("parameters", _) => answer.list(named()?.parameters(), Answer::declaration),
        ("typeOf", _) => answer.list(site.type_of(&text), Answer::a_type),
        ("resolve", _) => return Ok(written().map(|it| answer.a_type(site.resolve(&it)))),
        ("supertypes", _) => {
            return Ok(written()
                .and_then(|it| site.supertypes(&site.resolve(&it)))
                .map(|all| answer.list(all, Answer::a_type)));
        }
        ("membersOfType", _) => {
            return Ok(written()
                .and_then(|it| site.members(&site.resolve(&it)))
                .map(|all| answer.list(all, Answer::member)));
        }
        ("addMembers", [_, code]) => return Ok(named()?.add_members(call, code.clone())),
        ("addModifier", [_, word]) => named()?.add_modifier(call, &word.text()),
        ("prepend", [_, code]) => return Ok(named()?.prepend(call, code.clone())),
        ("wrap", [_, hole, code]) => {
            let edit = |[after, before]: [Match; 2]| Edit::Around { after, before, hole: hole.clone() };
            return Ok(named()?.ends_of_scope(call).map(|ends| call.edit(edit(ends), code.clone())));
        }
        _ => return Err(garbled()),
    }
    Ok(Ok(()))
}
