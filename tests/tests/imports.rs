//! Imports point one way. In each crate the top-level modules are the stages that the architecture page lists, and
//! each uses only those before it. Below them, no files and no folders use each other in a cycle.
//!
//! A `use`, a `pub use` and a path in the code all count. Unit tests do not, since they may drive a stage
//! through the stages above it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};

/// The path of a module below the root of its crate.
type Module = Vec<String>;
/// A file, and a file that it uses.
type Import = (Module, Module);

fn is_test(module: &syn::ItemMod) -> bool {
    let lists = module.attrs.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.into_iter().any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

/// Collects the paths that one file names, and the files that it declares.
#[derive(Default)]
struct Paths {
    /// The inline modules around the visited item.
    within: Module,
    named: Vec<(Module, Vec<String>)>,
    declared: Vec<String>,
}

impl Paths {
    fn add_tree(&mut self, mut path: Vec<String>, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_tree(path, &step.tree);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_tree(path.clone(), tree));
            }
            syn::UseTree::Name(syn::UseName { ident })
            | syn::UseTree::Rename(syn::UseRename { ident, .. }) => path.push(ident.to_string()),
            syn::UseTree::Glob(_) => {}
        }
        self.named.push((self.within.clone(), path));
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            let segments = path.segments.iter().map(|segment| segment.ident.to_string());
            self.named.push((self.within.clone(), segments.collect()));
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let arguments = call.parse_body_with(Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated);
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        if is_test(module) {
        } else if module.content.is_none() {
            self.declared.push(module.ident.to_string());
        } else {
            self.within.push(module.ident.to_string());
            visit::visit_item_mod(self, module);
            self.within.pop();
        }
    }
}

/// Every import of the crate whose files `read` gives.
fn imports(read: impl Fn(&[String]) -> String) -> BTreeSet<Import> {
    let (mut files, mut unread) = (BTreeMap::new(), vec![Module::new()]);
    while let Some(module) = unread.pop() {
        let mut paths = Paths::default();
        paths.visit_file(&syn::parse_file(&read(&module)).unwrap());
        unread.extend(paths.declared.iter().map(|name| [&module[..], std::slice::from_ref(name)].concat()));
        files.insert(module, paths.named);
    }
    let mut imports = BTreeSet::new();
    for (file, named) in &files {
        for (within, path) in named {
            let mut used = [&file[..], within].concat();
            for segment in path {
                match segment.as_str() {
                    "crate" => used.clear(),
                    "super" => _ = used.pop(),
                    "self" => {}
                    _ => used.push(segment.clone()),
                }
            }
            while !files.contains_key(&used) {
                used.pop();
            }
            if used != *file {
                imports.insert((file.clone(), used));
            }
        }
    }
    imports
}

fn name(module: &[String]) -> String {
    ["crate".to_owned()].iter().chain(module).cloned().collect::<Vec<_>>().join("::")
}

/// The imports that lie on a cycle, between files or between the entries of one folder.
fn cycles(imports: &BTreeSet<Import>) -> BTreeSet<String> {
    let files = imports.iter().map(|import| (&import.0[..], &import.1[..], import));
    let neighbours = imports.iter().filter_map(|import @ (from, to)| {
        let shared = from.iter().zip(to).take_while(|(one, other)| one == other).count();
        Some((from.get(..=shared)?, to.get(..=shared)?, import))
    });
    let mut found = BTreeSet::new();
    for graph in [DiGraphMap::<_, &Import>::from_edges(files), DiGraphMap::from_edges(neighbours)] {
        for cycle in tarjan_scc(&graph) {
            let inside = graph.all_edges().filter(|(from, to, _)| cycle.contains(from) && cycle.contains(to));
            found.extend(inside.map(|(_, _, (from, to))| format!("{} uses {}", name(from), name(to))));
        }
    }
    found
}

fn imports_of(folder: &Path) -> BTreeSet<Import> {
    imports(|module| {
        let path: PathBuf = [folder.join("src")].into_iter().chain(module.iter().map(Into::into)).collect();
        let files =
            [path.with_extension("rs"), path.join("mod.rs"), path.join("lib.rs"), path.join("main.rs")];
        files.iter().find_map(|file| fs::read_to_string(file).ok()).unwrap()
    })
}

/// The imports that lead to a later one of `stages`, or to the root of the crate, which knows them all.
fn upward(imports: &BTreeSet<Import>, stages: &[&str]) -> BTreeSet<String> {
    let rank = |module: &Module| match module.first() {
        Some(top) => {
            stages.iter().position(|stage| stage == top).unwrap_or_else(|| panic!("`{top}` is no stage"))
        }
        None => stages.len(),
    };
    let wrong = imports.iter().filter(|(from, to)| rank(from) < rank(to));
    wrong.map(|(from, to)| format!("{} uses {}", name(from), name(to))).collect()
}

/// Checks the imports of every crate with `faults`, which is also given the crate's folder name.
fn check_crates(what: &str, faults: impl Fn(&str, &BTreeSet<Import>) -> BTreeSet<String>) {
    let mut found = Vec::new();
    for entry in fs::read_dir("../crates").unwrap().map(Result::unwrap) {
        let folder = entry.file_name().into_string().unwrap();
        found.extend(
            faults(&folder, &imports_of(&entry.path())).iter().map(|line| format!("{folder}: {line}")),
        );
    }
    assert!(found.is_empty(), "these imports {what}:\n{}", found.join("\n"));
}

#[test]
fn no_crate_has_a_cycle() {
    check_crates("lie on a cycle", |_, imports| cycles(imports));
}

#[test]
fn no_import_points_to_a_later_stage() {
    let page = include_str!("../../docs/architecture.md");
    let section = page.split("\n## ").find(|section| section.starts_with("Stages")).unwrap();
    check_crates("point up the stages of docs/architecture.md", |folder, imports| {
        let row = section.lines().find_map(|line| line.strip_prefix(&format!("| `{folder}` |")));
        let stages: Vec<&str> = row.expect("each crate has a row").split('`').skip(1).step_by(2).collect();
        for stage in &stages {
            let path = Path::new("../crates").join(folder).join("src").join(stage);
            assert!(path.is_dir() || path.with_extension("rs").is_file(), "{folder} has no stage `{stage}`");
        }
        upward(imports, &stages)
    });
}

#[test]
fn an_upward_import_is_found_even_if_it_makes_no_cycle() {
    let check = |a: &str, b: &str| {
        let files = BTreeMap::from([("", "mod a; mod b; pub use a::A;"), ("a", a), ("b", b)]);
        Vec::from_iter(upward(&imports(|module| files[&*module.join("/")].into()), &["a", "b"]))
    };
    assert_eq!(check("", "use crate::a::A;"), [""; 0]);
    assert_eq!(check("use crate::b::B;", ""), ["crate::a uses crate::b"]);
    assert_eq!(check("", "use crate::A;"), ["crate::b uses crate"]);
}
#[test]
fn a_cycle_is_found_however_it_is_spelled() {
    let check = |b: &str, c: &str| {
        let files =
            [("", "mod a; mod b; pub use a::A;"), ("a", "mod c; mod d;"), ("a/d", "use crate::b::B;")];
        let files = BTreeMap::from_iter(files.into_iter().chain([("b", b), ("a/c", c)]));
        Vec::from_iter(cycles(&imports(|module| files[&*module.join("/")].into())))
    };
    assert_eq!(check("", "use super::{d::D, super::b::B};"), [""; 0]);
    assert_eq!(check("#[cfg(test)] mod tests { use crate::a::d::D; }", ""), [""; 0]);
    let both = ["crate::a::d uses crate::b", "crate::b uses crate::a::d"];
    assert_eq!(check("use crate::{a::d::*};", ""), both);
    assert_eq!(check("fn f() { assert!(super::a::d::g()); }", ""), both);
    // No file is on this cycle, but the folder `a` is.
    assert_eq!(check("use crate::a::c::C;", ""), ["crate::a::d uses crate::b", "crate::b uses crate::a::c"]);
}
