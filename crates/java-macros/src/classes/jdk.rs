//! The JDK's modules, packages and classes as data, so that a template expands the same with any JDK or none.
//!
//! The lines of `jdk.txt` are sorted, so one is found by bisection and nothing else is read. Each has a name, and then
//! items:
//!
//! | line | items |
//! |---|---|
//! | `module:NAME` | `>MODULE` that it requires transitively, and `+PACKAGE` that it exports |
//! | a package | `package` |
//! | a class | `class` or `interface`, `>SUPERTYPE`, `.Type`, `(method`, `=field` and `:ENUM_CONSTANT` |
//!
//! Before an item, `#` means protected, `~` private to the package, and `^` static. A static method ends in its number of
//! parameters, as in `/2`, or `/2+` if more may follow. Last come `@N` if the item came with release N, and `!N` if N was
//! the last to have it.
//!
//! `jdk_signatures.txt` is read only for a macro that asks for types. It has a line for each class, whose items are
//! `FLAGS,NAME,SIGNATURE` as in a class file, with no name for the class itself, and with the same endings. In a signature,
//! `'` stands for `Ljava.lang.String;`, `"` for `Ljava.lang.Object;`, and `%` for `L` and the package of the class.

use std::cmp::Ordering;

use super::class::{Access, Arities, Class, Member, MemberKind, Supertype};
use super::signatures;
use super::types::ClassSignature;

const DATA: &str = include_str!("jdk.txt");
const SIGNATURES: &str = include_str!("jdk_signatures.txt");
/// Older releases are taken to have what this one has.
const OLDEST: u32 = 9;

fn line(data: &'static str, name: &str) -> Option<&'static str> {
    let (bytes, mut low, mut high) = (data.as_bytes(), 0, data.len());
    while low < high {
        let start = memchr::memrchr(b'\n', &bytes[..low.midpoint(high)]).map_or(0, |at| at + 1);
        let end = memchr::memchr(b'\n', &bytes[start..]).map_or(data.len(), |len| start + len);
        let (own, items) = data[start..end].trim_end().split_once(' ')?;
        match own.cmp(name) {
            Ordering::Equal => return Some(items),
            Ordering::Less => low = end + 1,
            Ordering::Greater => high = start,
        }
    }
    None
}

fn items(name: &str, release: u32) -> impl Iterator<Item = &'static str> + use<> {
    items_in(DATA, name, release)
}

fn items_in(data: &'static str, name: &str, release: u32) -> impl Iterator<Item = &'static str> + use<> {
    let release = release.max(OLDEST);
    line(data, name).into_iter().flat_map(|line| line.split(' ')).filter_map(move |item| {
        let (item, last) =
            item.split_once('!').map_or((item, None), |(item, last)| (item, last.parse().ok()));
        let (item, first) =
            item.split_once('@').map_or((item, None), |(item, first)| (item, first.parse().ok()));
        (first.unwrap_or(OLDEST)..=last.unwrap_or(u32::MAX)).contains(&release).then_some(item)
    })
}

pub(super) fn is_package(name: &str, release: u32) -> bool {
    items(name, release).next() == Some("package")
}

/// The modules that the module `name` requires transitively, and the packages that it exports.
pub(super) fn module(name: &str, release: u32) -> Option<[Vec<String>; 2]> {
    let all: Vec<&str> = items(&format!("module:{name}"), release).collect();
    let marked =
        |sign: char| all.iter().filter_map(|item| item.strip_prefix(sign)).map(String::from).collect();
    (!all.is_empty()).then(|| ['>', '+'].map(marked))
}

pub(super) fn class(name: &str, release: u32) -> Option<Class> {
    let (mut class, mut exists) = (Class::default(), false);
    for item in items(name, release) {
        let (access, item) = match item.split_at_checked(1)? {
            ("#", rest) => (Access::Protected, rest),
            ("~", rest) => (Access::Package, rest),
            _ => (Access::Public, item),
        };
        let (is_static, (sign, rest)) =
            (item.starts_with('^'), item.trim_start_matches('^').split_at_checked(1)?);
        let kind = match sign {
            "." => MemberKind::Type,
            "(" => MemberKind::Method,
            "=" => MemberKind::Field,
            ":" => MemberKind::EnumConstant,
            ">" => {
                class.supertypes.push(Supertype::Named(rest.into()));
                continue;
            }
            _ => {
                (class.access, class.is_interface, exists) = (access, item == "interface", item != "package");
                continue;
            }
        };
        let (name, count) = rest.split_once('/').unwrap_or((rest, ""));
        let arities = count.trim_end_matches('+').parse();
        let arities = arities.map_or(Arities::ANY, |fixed| Arities::of(fixed, count.ends_with('+')));
        class.members.push(Member { name: name.into(), kind, access, is_static, arities });
    }
    // No package of the JDK has a part that starts with a capital, but for those of CORBA.
    let end = name.match_indices('.').find(|(dot, _)| name[dot + 1..].starts_with(char::is_uppercase));
    exists.then(|| {
        Class { name: name.into(), package: name[..end.map_or(0, |(dot, _)| dot)].into(), ..class }.sorted()
    })
}

pub(super) fn signature(class: &Class, release: u32) -> Option<ClassSignature> {
    let (mut own, mut members, home) = (None, Vec::new(), format!("L{}.", class.package));
    for item in items_in(SIGNATURES, &class.name, release) {
        let (flags, (name, text)) =
            item.split_once(',').and_then(|(flags, rest)| Some((flags, rest.split_once(',')?)))?;
        let text =
            text.replace('%', &home).replace('\'', "Ljava.lang.String;").replace('"', "Ljava.lang.Object;");
        match name {
            "" => own = signatures::class(&text, class.is_interface),
            _ => members.push(signatures::member(name, u16::from_str_radix(flags, 16).ok()?, &text)?),
        }
    }
    Some(ClassSignature { members, ..own? })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_found_and_every_supertype_is_listed() {
        for (name, listed) in DATA.lines().skip(1).map(|line| line.split_once(' ').unwrap()) {
            assert_eq!(line(DATA, name), Some(listed));
            let declared = class(name, 25).filter(|_| !name.starts_with("module:") && !name.contains('$'));
            assert!(declared.iter().all(|class| signature(class, 25).is_some()), "{name}");
            for supertype in declared.into_iter().flat_map(|class| class.supertypes) {
                assert!(
                    matches!(&supertype, Supertype::Named(it) if class(it, 25).is_some()),
                    "{supertype:?}"
                );
            }
        }
        assert_eq!(["", "java.util.Lis", "zzz"].map(|name| line(DATA, name)), [None; 3]);
    }

    #[test]
    fn a_member_is_there_only_in_its_releases() {
        let has = |name: &str, release| {
            class("java.lang.Thread", release).unwrap().declared(name, "method").count() > 0
        };
        assert_eq!([has("ofVirtual", 17), has("ofVirtual", 21)], [false, true]);
        assert_eq!([has("suspend", 7), has("suspend", 17), has("suspend", 25)], [true, true, false]);
    }
}
