//! The public names of the JDK, as data, so that a template expands the same with any JDK or none.
//!
//! After a line `module NAME`, each line of `jdk.txt` has a package or a class, and then what can be imported
//! from it: `Type`, `(method`, `=field` or `:ENUM_CONSTANT`, with `@N` if it came with release N. It has the
//! packages of the `java.*` modules, and the classes of `java.base`.

use std::sync::LazyLock;

use hashbrown::HashMap;

use super::members::Member;

/// For each package or class, its module and its names.
static OWNERS: LazyLock<HashMap<&str, (&str, &str)>> = LazyLock::new(|| {
    let mut module = "";
    let lines = include_str!("jdk.txt").lines().skip(1).filter_map(|line| line.split_once(' '));
    let entries = lines.filter_map(|(owner, names)| {
        module = if owner == "module" { names } else { module };
        (owner != "module").then_some((owner, (module, names)))
    });
    entries.collect()
});

/// What `owner` has under `name` in `release`, or `None` if `owner` is not listed.
pub(super) fn members(owner: &str, name: &str, release: u32) -> Option<impl Iterator<Item = Member>> {
    let (_, names) = OWNERS.get(owner)?;
    Some(memchr::memmem::find_iter(names.as_bytes(), name).filter_map(move |at| {
        let rest = names[at + name.len()..].split(' ').next()?;
        (rest.is_empty() || rest.strip_prefix('@')?.parse::<u32>().ok()? <= release).then_some(())?;
        match names[..at].bytes().next_back() {
            None | Some(b' ') => Some(Member::Type),
            Some(b'(') => Some(Member::Method),
            Some(b'=') => Some(Member::Field),
            Some(b':') => Some(Member::EnumConstant),
            Some(_) => None,
        }
    }))
}

/// Whether the classes of `package` are listed, so that one which is not has nothing to import.
pub(super) fn lists_classes_of(package: &str) -> bool {
    OWNERS.get(package).is_some_and(|(module, _)| *module == "java.base")
}

/// The packages that `import module` brings in.
pub(super) fn packages_of(module: &str) -> impl Iterator<Item = &str> {
    let own = OWNERS.iter().filter(move |(_, (own, _))| *own == module || module == "java.se");
    own.map(|(owner, _)| *owner).filter(|owner| !owner.contains(char::is_uppercase))
}
