//! Resolves the names in types, and lists what a type inherits, with its type arguments put in (JLS 4.5.2, 4.8, 8.4.8).

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use super::class::{Class, TYPE, VARIABLE, joined};
use super::index::{ClassIndex, SourceFile, prefixes};
use super::types::{CONSTRUCTOR, ClassSignature, Member, OBJECT, Type, TypeParameter};

/// A program that has more is wrong: its supertypes go round in a circle.
const MOST_SUPERTYPES: usize = 512;

/// The classes as one file sees them. An error is the name of a class that is not known.
pub(crate) struct Types<'a> {
    index: &'a ClassIndex,
    /// The index has the disk's text, and only that of the source folders.
    own: Arc<SourceFile>,
}

impl<'a> Types<'a> {
    /// `top_level` is the full name of a class that `text` declares.
    pub(crate) fn new(index: &'a ClassIndex, text: &str, top_level: &str) -> Option<Self> {
        let known =
            index.source_with(top_level).flatten().filter(|file| file.classes.contains_key(top_level));
        Some(Self { index, own: known.or_else(|| index.read_source(text.into()))? })
    }

    pub(crate) fn class(&self, name: &str) -> Option<Arc<Class>> {
        self.own.classes.get(name).cloned().or_else(|| self.index.class(name))
    }

    fn member_class(&self, outer: &str, name: &str) -> Option<String> {
        let declared = self.class(&joined(outer, name));
        declared
            .or_else(|| self.index.member_class(self.class(outer)?, name, 0))
            .map(|class| class.name.clone())
    }

    /// The canonical name of what `dotted` means in the body of the class `within`, in `file`.
    fn canonical(&self, dotted: &str, file: &SourceFile, within: &str) -> Option<String> {
        let (first, rest) = (dotted.split('.').next()?, dotted.split('.').skip(1));
        let around: Vec<&str> = prefixes(within).filter(|outer| file.classes.contains_key(*outer)).collect();
        let top_level =
            || Some(joined(file.imports.package(), first)).filter(|name| file.classes.contains_key(name));
        let imported =
            || Some(joined(file.imports.look_up(first, &[TYPE], None, self.index).owners.first()?, first));
        match around
            .into_iter()
            .rev()
            .find_map(|outer| self.member_class(outer, first))
            .or_else(top_level)
            .or_else(imported)
        {
            Some(found) => {
                let found = self.index.class_named(&found).map_or(found, |class| class.name.clone());
                Some(rest.fold(found, |outer, name| {
                    self.member_class(&outer, name).unwrap_or_else(|| joined(&outer, name))
                }))
            }
            None => self.index.class_named(dotted).map(|class| class.name.clone()),
        }
    }

    fn resolver<'s>(
        &'s self,
        file: &'s SourceFile,
        within: &'s str,
        variables: &'s [TypeParameter],
    ) -> impl Fn(Type) -> Type + 's {
        move |written| match written {
            Type::Class(name, _) if variables.iter().any(|it| it.name == name) => Type::Variable(name),
            Type::Class(name, arguments) => {
                Type::Class(self.canonical(&name, file, within).unwrap_or(name), arguments)
            }
            other => other,
        }
    }

    /// The canonical name of the class that `dotted` means in this file, or `dotted` itself if it is not known.
    pub(crate) fn resolve(&self, dotted: String, within: &str) -> String {
        self.canonical(&dotted, &self.own, within).unwrap_or(dotted)
    }

    /// The class from which this file imports the static field `name`.
    pub(crate) fn owner_of_imported(&self, name: &str) -> Option<Type> {
        Some(Type::Class(
            self.own.imports.look_up(name, &[VARIABLE], None, self.index).owners.pop()?,
            Vec::new(),
        ))
    }

    fn signature(&self, name: &str) -> Result<(Arc<Class>, ClassSignature), String> {
        let read = || {
            let class = self.class(name)?;
            let has_it = |file: &Arc<SourceFile>| file.classes.contains_key(name);
            let Some(file) = Some(self.own.clone())
                .filter(has_it)
                .or_else(|| self.index.source_with(name)?.filter(has_it))
            else {
                return Some((class.clone(), self.index.compiled_signature(&class)?));
            };
            let written = file.signature(name, self.index)?;
            let outer = prefixes(name).filter_map(|outer| file.signature(outer, self.index));
            let variables: Vec<TypeParameter> = outer.flat_map(|it| it.parameters.iter().cloned()).collect();
            let in_header =
                self.resolver(&file, name.rsplit_once('.').map_or("", |(outer, _)| outer), &variables);
            let member = |it: &Member| {
                it.map(&self.resolver(&file, name, &[&variables[..], &it.type_parameters].concat()))
            };
            let signature = ClassSignature {
                is_interface: written.is_interface,
                parameters: written
                    .parameters
                    .iter()
                    .map(|it| it.map(&self.resolver(&file, name, &variables)))
                    .collect(),
                supertypes: written.supertypes.iter().map(|it| it.map(&in_header)).collect(),
                members: written.members.iter().map(member).collect(),
            };
            Some((class, signature))
        };
        read().ok_or_else(|| name.into())
    }

    /// `start` and all its supertypes, the nearest first and `Object` last, each with what it declares.
    fn lineage(&self, start: &Type) -> Result<Vec<(Type, Arc<Class>, ClassSignature)>, String> {
        let (mut work, mut seen, mut all) = (VecDeque::from([start.clone()]), BTreeSet::new(), Vec::new());
        while let Some(next) = work.pop_front().or_else(|| (!seen.contains(OBJECT)).then(Type::object)) {
            let Type::Class(name, arguments) = &next else { continue };
            if all.len() > MOST_SUPERTYPES {
                return Err(name.clone());
            } else if !seen.insert(name.clone()) {
                continue;
            }
            let (class, signature) = self.signature(name)?;
            let signature = applied(signature, arguments);
            work.extend(signature.supertypes.iter().filter(|it| it.name() != Some(OBJECT)).cloned());
            all.push((next, class, signature));
        }
        Ok(all)
    }

    pub(crate) fn supertypes(&self, of: &Type) -> Result<Vec<Type>, String> {
        Ok(self.lineage(of)?.into_iter().map(|(it, ..)| it).filter(|it| it != of).collect())
    }

    pub(crate) fn members(&self, of: &Type) -> Result<Vec<Member>, String> {
        let (mut lineage, mut seen, mut members) = (self.lineage(of)?, hashbrown::HashSet::new(), Vec::new());
        let (package, is_interface) = lineage
            .first()
            .map(|(_, class, _)| (class.package.clone(), class.is_interface))
            .unwrap_or_default();
        // A class's method counts before an interface's, however far up it is. But interfaces refine `Object`.
        lineage[1..].sort_by_key(|(_, class, _)| (class.name == OBJECT, class.is_interface));
        for (own, class, signature) in lineage {
            for member in signature.members {
                let erased = member.parameters.iter().flatten().map(|it| it.erased(&member.type_parameters));
                let key = (member.name.clone(), member.parameters.is_some(), erased.collect::<Vec<_>>());
                let is_visible = member.is("public")
                    || !is_interface
                        && (member.is("protected") || !member.is("private") && class.package == package);
                let is_inherited = is_visible
                    && member.name != CONSTRUCTOR
                    && !(class.is_interface && member.is("static") && member.parameters.is_some());
                if seen.insert(key) && (own == *of || is_inherited) {
                    members.push(Member { owner: class.name.clone(), ..member });
                }
            }
        }
        Ok(members)
    }
}

/// `class` with `arguments` in place of its type parameters, or erased if it is generic and they are missing.
fn applied(class: ClassSignature, arguments: &[Type]) -> ClassSignature {
    let ClassSignature { parameters, supertypes, members, .. } = &class;
    if parameters.is_empty() {
        return class;
    } else if parameters.len() != arguments.len() {
        let erase = |member: &Member| match member.is("static") {
            true => member.clone(),
            false => member
                .with_types(&|it| it.erased(&[&member.type_parameters[..], parameters].concat()), Vec::new()),
        };
        let supertypes = supertypes.iter().map(|it| it.erased(parameters)).collect();
        return ClassSignature { supertypes, members: members.iter().map(erase).collect(), ..class };
    }
    let put = |it: Type, own: &[(String, String)]| match &it {
        Type::Variable(name) if let Some((_, new)) = own.iter().find(|(old, _)| old == name) => {
            Type::Variable(new.clone())
        }
        Type::Variable(name) if let Some(at) = parameters.iter().position(|it| it.name == *name) => {
            arguments[at].clone()
        }
        _ => it,
    };
    let text: String = arguments.iter().map(|it| format!("{it} ")).collect();
    let is_taken = |name: &str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '$').any(|word| word == name)
    };
    let member = |member: &Member| {
        // A method's own variable must not capture one that an argument brings in.
        let is_free =
            |name: &String| !is_taken(name) && member.type_parameters.iter().all(|it| it.name != *name);
        let rename = |name: &String| {
            (1..).map(|number| format!("{name}{number}")).find(is_free).filter(|_| is_taken(name))
        };
        let own: Vec<_> = member
            .type_parameters
            .iter()
            .map(|it| (it.name.clone(), rename(&it.name).unwrap_or(it.name.clone())))
            .collect();
        let mut member = member.map(&|it| put(it, &own));
        member.type_parameters.iter_mut().zip(own).for_each(|(parameter, (_, name))| parameter.name = name);
        member
    };
    let supertypes = supertypes.iter().map(|it| it.map(&|it| put(it, &[]))).collect();
    ClassSignature { supertypes, members: members.iter().map(member).collect(), ..class }
}
