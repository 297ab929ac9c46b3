//! Reads the signatures of class files (JVMS 4.7.9.1). A descriptor is one too.

use super::types::{ClassSignature, MOST_NESTED, Member, OBJECT, PRIMITIVES, Type, TypeParameter};

struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn take(&mut self, sign: char) -> bool {
        self.0.strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    fn name(&mut self, ends: &[char]) -> Option<&'a str> {
        let name;
        (name, self.0) = self.0.split_at(self.0.find(ends)?);
        Some(name)
    }

    /// Types, each after the sign `before` if there is one, up to `end` or the end of the text.
    fn list(&mut self, before: Option<char>, end: char, depth: usize) -> Option<Vec<Type>> {
        let mut all = Vec::new();
        while !self.0.is_empty() && !self.take(end) && before.is_none_or(|sign| self.take(sign)) {
            all.push(self.one(depth)?);
        }
        Some(all)
    }

    fn one(&mut self, depth: usize) -> Option<Type> {
        let sign = self.0.chars().next().filter(|&sign| depth < MOST_NESTED && self.take(sign))?;
        Some(match sign {
            '[' => Type::Array(self.one(depth + 1)?.into()),
            '+' => Type::Extends(self.one(depth + 1)?.into()),
            '-' => Type::Super(self.one(depth + 1)?.into()),
            '*' => Type::Extends(Type::object().into()),
            'T' => Type::Variable(self.name(&[';']).filter(|_| self.take(';'))?.into()),
            'L' => {
                let mut name = String::new();
                loop {
                    name += &self.name(&['<', ';'])?.replace(['/', '$'], ".");
                    let arguments =
                        if self.take('<') { self.list(None, '>', depth + 1)? } else { Vec::new() };
                    if self.take(';') {
                        break Type::Class(name, arguments);
                    }
                }
            }
            _ => Type::Primitive(PRIMITIVES.iter().find(|(own, _)| *own == sign)?.1),
        })
    }

    fn parameters(&mut self) -> Option<Vec<TypeParameter>> {
        let (mut all, has_any) = (Vec::new(), self.take('<'));
        while has_any && !self.take('>') {
            let (name, mut bounds) = (self.name(&[':'])?.into(), Vec::new());
            while self.take(':') {
                // The bound that is a class can be left out.
                if !self.0.starts_with(':') {
                    bounds.push(self.one(0)?);
                }
            }
            if matches!(&bounds[..], [only] if only.name() == Some(OBJECT)) {
                bounds.clear();
            }
            all.push(TypeParameter { name, bounds });
        }
        Some(all)
    }
}

impl Member {
    /// For the fuzzer.
    #[doc(hidden)]
    pub fn from_signature(text: &str) -> Option<Self> {
        member("", 0, text)
    }
}

/// It has no members yet.
pub(super) fn class(text: &str, is_interface: bool) -> Option<ClassSignature> {
    let mut reader = Reader(text);
    let (parameters, mut supertypes) = (reader.parameters()?, reader.list(None, ' ', 0)?);
    supertypes.retain(|it| it.name() != Some(OBJECT));
    Some(ClassSignature { is_interface, parameters, supertypes, members: Vec::new() })
}

pub(super) fn member(name: &str, flags: u16, text: &str) -> Option<Member> {
    let mut reader = Reader(text);
    let type_parameters = reader.parameters()?;
    let parameters = if reader.take('(') { Some(reader.list(None, ')', 0)?) } else { None };
    let (result, exceptions) = (reader.one(0)?, reader.list(Some('^'), ' ', 0)?);
    Some(Member {
        name: name.into(),
        owner: String::new(),
        result,
        parameters,
        type_parameters,
        exceptions,
        flags,
    })
}
