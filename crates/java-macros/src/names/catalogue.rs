//! What the packages and classes of a project hold: in its sources, on its class path, and in the JDK.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::thread::{self, ThreadId};

use hashbrown::HashMap;
use java_grammar::Release;
use macro_engine::Source;
use peg_core::{Node, Parser};

use super::classpath::ClassPath;
use super::declarations::{declared_in, supertypes_of};
use super::imports::{Importable, Imports};
use super::jdk;
use super::members::{JavaNamespace, Member, Statics, TYPE};
use crate::facts::{Fact, source_of};
use crate::syntax::grammar::grammar;
use crate::syntax::rule;

/// Macro files import these for their bodies, and the output cannot use them.
const MACRO_API: [&str; 4] = ["parser", "trees", "grammar", "compiler.util"];
/// How many supertypes of a class are searched.
const MOST_SUPERTYPES: usize = 64;

/// Gives the text of a source file.
type SourceReader = Box<dyn Fn() -> Option<String> + Send + Sync>;

/// The classes that a project can name. A class is read only when a question is asked about it, and each question
/// is noted as a [`Fact`], so that a file is expanded again exactly when one of its answers changes.
#[derive(Default)]
pub(crate) struct Catalogue {
    release: Release,
    /// By the full name of the class that each is named after.
    sources: BTreeMap<String, SourceReader>,
    classpath: Arc<ClassPath>,
    /// What the answers to each thread have depended on.
    consulted: Mutex<HashMap<ThreadId, BTreeSet<Fact>>>,
    parser: Mutex<Option<Parser>>,
    statics: Mutex<HashMap<String, Option<Arc<Statics>>>>,
    /// By name, the files that hold macros or quotations.
    files: RwLock<HashMap<String, Arc<Imports>>>,
}

impl Catalogue {
    pub(crate) fn new(
        release: Release,
        sources: BTreeMap<String, SourceReader>,
        classpath: Arc<ClassPath>,
    ) -> Self {
        Self { release, sources, classpath, ..Self::default() }
    }

    fn consult(&self, fact: Fact) {
        let mut consulted = self.consulted.lock().unwrap_or_else(PoisonError::into_inner);
        consulted.entry(thread::current().id()).or_default().insert(fact);
    }

    /// The facts that this thread has relied on since it last asked.
    pub(crate) fn take_facts(&self) -> BTreeSet<Fact> {
        self.consulted
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .remove(&thread::current().id())
            .unwrap_or_default()
    }

    pub(crate) fn add_file(&self, source: &Source, imports: Arc<Imports>) {
        self.files.write().unwrap_or_else(PoisonError::into_inner).insert(source.name().into(), imports);
    }

    pub(crate) fn imports_of(&self, source: &Source) -> Option<Arc<Imports>> {
        self.files.read().unwrap_or_else(PoisonError::into_inner).get(source.name()).cloned()
    }

    fn in_jdk(&self, owner: &str, name: &str, space: JavaNamespace) -> Option<bool> {
        Some(jdk::members(owner, name, self.release.number().into())?.any(|member| member.is_in(space)))
    }

    /// Whether `owner` is a package of the project, or a class with nothing for the output to import.
    fn is_known(&self, owner: &str) -> bool {
        self.consult(Fact::Inhabited(source_of(owner, "")));
        let (prefix, (outer, last)) = (format!("{owner}."), owner.rsplit_once('.').unwrap_or_default());
        let next = [
            self.sources.range(prefix.clone()..).next().map(|(name, _)| name),
            self.classpath.classes().range(prefix.clone()..).next().map(|(name, _)| name),
        ];
        next.iter().flatten().any(|name| name.starts_with(&prefix))
            || MACRO_API.contains(&owner)
            || MACRO_API.contains(&outer) && !self.has_type(outer, last)
            || jdk::lists_classes_of(outer) && self.in_jdk(outer, last, TYPE) == Some(true)
    }

    fn statics(&self, class: &str) -> Option<Arc<Statics>> {
        for end in class.match_indices('.').map(|(at, _)| at).chain([class.len()]) {
            self.consult(Fact::Content(source_of(&class[..end], ".java")));
        }
        let known = || self.statics.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(statics) = known().get(class) {
            return statics.clone();
        }
        let statics = self.read_statics(class).or_else(|| self.classpath.statics(class)).map(Arc::new);
        known().insert(class.into(), statics.clone());
        statics
    }

    /// `None` also for a class that calls macros, which may give it any member.
    fn read_statics(&self, class: &str) -> Option<Statics> {
        let mut ends = class.match_indices('.').map(|(at, _)| at).chain([class.len()]);
        let (file, read) = ends.find_map(|end| self.sources.get_key_value(&class[..end]))?;
        let input = java_grammar::translate_escapes(read()?).ok()?;
        let mut parser = self.parser.lock().unwrap_or_else(PoisonError::into_inner);
        let tree = parser.get_or_insert_with(|| Parser::new(&grammar(self.release))).parse(input).ok()?;
        drop(parser);
        let (mut body, mut declaration) = (tree.root(), tree.root());
        for name in class[file.rfind('.').map_or(0, |dot| dot + 1)..].split('.') {
            declaration = declared_in(body)
                .into_iter()
                .find(|it| it.member == Member::Type && text_of(it.name) == name)?
                .declaration;
            body = declaration.children().next_back()?;
        }
        let is_interface = matches!(body.name(), rule::INTERFACE_BODY | rule::ANNOTATION_TYPE_BODY);
        let members = declared_in(body).into_iter().filter(|it| {
            let is_static = it.has(rule::_STATIC)
                || it.member != Member::Method && (is_interface || it.member != Member::Field);
            is_static && !it.has(rule::_PRIVATE)
        });
        let mut members: Vec<_> = members.map(|it| (text_of(it.name).to_owned(), it.member)).collect();
        if body.name() == rule::ENUM_BODY {
            members.extend(["values", "valueOf"].map(|name| (name.to_owned(), Member::Method)));
        }
        let imports = Imports::read(tree.text(), []);
        let supertypes =
            supertypes_of(declaration).filter_map(|supertype| imports.full_name(supertype, self));
        Some(Statics { members, supertypes: supertypes.collect() })
    }
}

impl Importable for Catalogue {
    fn is_compiled(&self, owner: &str) -> bool {
        let is_within = |outer: &str| {
            owner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let mut classes = self.classpath.classes().range(owner.to_owned()..).map(|(class, _)| class);
        ["java", "javax", "jdk"].into_iter().chain(MACRO_API).any(is_within)
            || classes.next().is_some_and(|class| class == owner || class.starts_with(&format!("{owner}.")))
    }

    fn has_type(&self, package: &str, name: &str) -> bool {
        let full = if package.is_empty() { name.into() } else { format!("{package}.{name}") };
        self.in_jdk(package, name, TYPE).unwrap_or_else(|| {
            self.consult(Fact::Exists(source_of(&full, ".java")));
            self.sources.contains_key(&full) || self.classpath.classes().contains_key(&full)
        })
    }

    fn has(&self, owner: &str, name: &str, space: JavaNamespace) -> Option<bool> {
        if let Some(found) = self.in_jdk(owner, name, space) {
            return Some(found);
        }
        if space == TYPE && self.has_type(owner, name) {
            return Some(true);
        }
        let Some(statics) = self.statics(owner) else { return self.is_known(owner).then_some(false) };
        let mut work = vec![statics];
        for _ in 0..MOST_SUPERTYPES {
            let Some(class) = work.pop() else { break };
            if class.members.iter().any(|(own, member)| own == name && member.is_in(space))
                || class.supertypes.iter().any(|supertype| self.in_jdk(supertype, name, space) == Some(true))
            {
                return Some(true);
            }
            work.extend(class.supertypes.iter().filter_map(|supertype| self.statics(supertype)));
        }
        Some(false)
    }
}

fn text_of(name: Node<'_>) -> &str {
    name.without_trailing(rule::SPACING).0
}
