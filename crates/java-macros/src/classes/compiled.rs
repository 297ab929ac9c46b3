//! Reads a class file.

use cafebabe::attributes::{AttributeData, AttributeInfo, ModuleRequiresFlags};
use cafebabe::{ClassAccessFlags, ClassFile, FieldAccessFlags, MethodAccessFlags, ParseOptions};

use super::class::{Access, Arities, Class, Member, MemberKind, Supertype, targets_only_types};
use super::classpath::full_name;
use super::signatures;
use super::types::{ClassSignature, Type};

fn parse(bytes: &[u8]) -> Option<ClassFile<'_>> {
    cafebabe::parse_class_with_options(bytes, ParseOptions::default().parse_bytecode(false)).ok()
}

// Classes, fields and methods share these flags (JVMS 4.1, 4.5, 4.6, 4.7.6).
const STATIC: u16 = FieldAccessFlags::STATIC.bits();
const SYNTHETIC: u16 = FieldAccessFlags::SYNTHETIC.bits();

fn access(flags: u16) -> Access {
    match FieldAccessFlags::from_bits_truncate(flags) {
        flags if flags.contains(FieldAccessFlags::PUBLIC) => Access::Public,
        flags if flags.contains(FieldAccessFlags::PROTECTED) => Access::Protected,
        flags if flags.contains(FieldAccessFlags::PRIVATE) => Access::Private,
        _ => Access::Package,
    }
}

pub(super) fn class(bytes: &[u8]) -> Option<Class> {
    let (file, mut members) = (parse(bytes)?, Vec::new());
    let mut add = |name: &str, kind: MemberKind, flags: u16, arities: Arities| {
        let (access, is_static) = (access(flags), flags & STATIC != 0);
        members.extend((flags & SYNTHETIC == 0).then(|| Member {
            name: name.into(),
            kind,
            access,
            is_static,
            arities,
        }));
    };
    for field in &file.fields {
        let is_constant = field.access_flags.contains(FieldAccessFlags::ENUM);
        let kind = if is_constant { MemberKind::EnumConstant } else { MemberKind::Field };
        add(&field.name, kind, field.access_flags.bits(), Arities::ANY);
    }
    for method in &file.methods {
        let is_variable = method.access_flags.contains(MethodAccessFlags::VARARGS);
        let fixed = method.descriptor.parameters.len().saturating_sub(is_variable.into());
        add(&method.name, MemberKind::Method, method.access_flags.bits(), Arities::of(fixed, is_variable));
    }
    for attribute in &file.attributes {
        let AttributeData::InnerClasses(nested) = &attribute.data else { continue };
        for entry in nested.iter().filter(|it| it.outer_class_info.as_deref() == Some(&*file.this_class)) {
            let name = entry.inner_name.as_deref().unwrap_or_default();
            add(name, MemberKind::Type, entry.access_flags.bits(), Arities::ANY);
        }
    }
    let supertypes = file.super_class.iter().chain(&file.interfaces).map(|name| full_name(name));
    // The name of an enum constant is stored after its length.
    let has_constant = |name: &str| {
        memchr::memmem::find(bytes, &[&[0, name.len() as u8], name.as_bytes()].concat()).is_some()
    };
    let class = Class {
        name: full_name(&file.this_class),
        package: full_name(file.this_class.rsplit_once('/').map_or("", |(package, _)| package)),
        access: access(file.access_flags.bits()),
        is_interface: file.access_flags.contains(ClassAccessFlags::INTERFACE),
        annotates_types: file.access_flags.contains(ClassAccessFlags::ANNOTATION)
            && targets_only_types(has_constant),
        is_open: false,
        supertypes: supertypes.filter(|name| name != "java.lang.Object").map(Supertype::Named).collect(),
        members,
    };
    Some(class.sorted())
}

pub(super) fn signature(bytes: &[u8]) -> Option<ClassSignature> {
    let file = parse(bytes)?;
    let generic = |attributes: &[AttributeInfo<'_>]| {
        attributes.iter().find_map(|it| {
            if let AttributeData::Signature(text) = &it.data { Some(text.to_string()) } else { None }
        })
    };
    let plain = || file.super_class.iter().chain(&file.interfaces).map(|name| format!("L{name};")).collect();
    let is_interface = file.access_flags.contains(ClassAccessFlags::INTERFACE);
    let mut class = signatures::class(&generic(&file.attributes).unwrap_or_else(plain), is_interface)?;
    let fields = file
        .fields
        .iter()
        .map(|it| (&it.name, it.access_flags.bits(), it.descriptor.to_string(), &it.attributes));
    let methods = file
        .methods
        .iter()
        .map(|it| (&it.name, it.access_flags.bits(), it.descriptor.to_string(), &it.attributes));
    for (name, flags, descriptor, attributes) in
        fields.chain(methods).filter(|it| it.1 & SYNTHETIC == 0 && it.0 != "<clinit>")
    {
        let mut member = signatures::member(name, flags, &generic(attributes).unwrap_or(descriptor))?;
        // A signature lists the exceptions only if one of them is a type variable.
        if member.exceptions.is_empty() {
            let thrown = attributes.iter().filter_map(|it| {
                if let AttributeData::Exceptions(all) = &it.data { Some(all) } else { None }
            });
            member.exceptions =
                thrown.flatten().map(|name| Type::Class(full_name(name), Vec::new())).collect();
        }
        class.members.push(member);
    }
    Some(class)
}

/// The name of a module, and all the modules that it requires.
pub(super) fn module_declaration(bytes: &[u8]) -> Option<(String, Vec<String>)> {
    parse(bytes)?.attributes.iter().find_map(|attribute| {
        let AttributeData::Module(module) = &attribute.data else { return None };
        Some((module.name.to_string(), module.requires.iter().map(|it| it.name.to_string()).collect()))
    })
}

/// The name of a module, the modules that it requires transitively, and the packages that it exports to all.
pub(super) fn module(bytes: &[u8]) -> Option<(String, [Vec<String>; 2])> {
    parse(bytes)?.attributes.iter().find_map(|attribute| {
        let AttributeData::Module(module) = &attribute.data else { return None };
        let required = module.requires.iter().filter(|it| it.flags.contains(ModuleRequiresFlags::TRANSITIVE));
        let exported = module.exports.iter().filter(|it| it.exports_to.is_empty());
        let required = required.map(|it| it.name.to_string()).collect();
        Some((module.name.to_string(), [required, exported.map(|it| full_name(&it.package_name)).collect()]))
    })
}
