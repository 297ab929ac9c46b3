//! Finds classes: in the sources of a project, on its class path, and in the JDK.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ThreadId};

use hashbrown::HashMap;
use java_grammar::Release;
use macro_engine::Source;
use peg_core::{Node, ParseOptions, Parser};

use super::class::{Access, Answer, Class, Found, JavaNamespace, Supertype, TYPE, joined};
use super::classpath::ClassPath;
use super::imports::{Importable, Imports};
use super::lineage::Lineage;
use super::source::{classes_in, secondary_classes, signatures_in};
use super::types::ClassSignature;
use super::{compiled, jdk};
use crate::facts::{Fact, source_of};
use crate::syntax::detect::uses_macro_syntax;
use crate::syntax::grammar::grammar;

/// Macro files import these for their bodies, and the output cannot use them.
const MACRO_API: [&str; 5] = ["parser", "trees", "grammar", "compiler.util", "compiler.model"];
/// The name of a supertype may be inherited by a class around it, whose supertypes must then be resolved first. This
/// bounds that search, which goes round in a circle if the program is wrong.
const MOST_NESTED_LOOKUPS: usize = 3;

/// Gives the text of a source file.
type SourceReader = Box<dyn Fn() -> Option<String> + Send + Sync>;

pub(super) struct SourceFile {
    pub(super) imports: Imports,
    pub(super) classes: HashMap<String, Arc<Class>>,
    /// Few builds ask for types, so the text is parsed again for those.
    text: String,
    signatures: OnceLock<HashMap<String, ClassSignature>>,
}

impl SourceFile {
    /// With the names as they are written.
    pub(super) fn signature(&self, name: &str, index: &ClassIndex) -> Option<&ClassSignature> {
        let read = || {
            index
                .with_tree(&self.text, |root| signatures_in(root, self.imports.package()))
                .into_iter()
                .flatten()
                .collect()
        };
        self.signatures.get_or_init(read).get(name)
    }
}

/// The classes that a project can name. A class is read only when a question is asked about it, and each question
/// is noted as a [`Fact`], so that a file is expanded again exactly when one of its answers changes.
#[derive(Default)]
pub(crate) struct ClassIndex {
    release: Release,
    /// By the full name of the class that each is named after.
    sources: BTreeMap<String, SourceReader>,
    classpath: Arc<ClassPath>,
    /// What the answers to each thread have depended on.
    consulted: Mutex<HashMap<ThreadId, BTreeSet<Fact>>>,
    parser: Mutex<Option<Parser>>,
    read_sources: Mutex<HashMap<String, Option<Arc<SourceFile>>>>,
    compiled: Mutex<HashMap<String, Option<Arc<Class>>>>,
    /// Some files use macros without saying so.
    pub(crate) has_common_macros: bool,
    jdk_packages: Mutex<HashMap<String, bool>>,
    /// For each package, its top-level classes that no file is named after, with the files that hold them.
    secondary: Mutex<HashMap<String, HashMap<String, String>>>,
    /// By name, the files that hold macros or quotations.
    files: Mutex<HashMap<String, Arc<Imports>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cached<T: Clone>(cache: &Mutex<HashMap<String, T>>, key: &str, make: impl FnOnce() -> T) -> T {
    let known = lock(cache).get(key).cloned();
    known.unwrap_or_else(|| {
        let made = make();
        lock(cache).insert(key.into(), made.clone());
        made
    })
}

/// `a`, `a.b` and `a.b.C` for `a.b.C`.
pub(super) fn prefixes(dotted: &str) -> impl Iterator<Item = &str> {
    dotted.match_indices('.').map(|(dot, _)| &dotted[..dot]).chain([dotted])
}

impl ClassIndex {
    pub(crate) fn new(
        release: Release,
        sources: BTreeMap<String, SourceReader>,
        classpath: Arc<ClassPath>,
    ) -> Self {
        Self { release, sources, classpath, ..Self::default() }
    }

    pub(crate) fn release(&self) -> u32 {
        self.release.number().into()
    }

    /// The classes that the sources are named after.
    pub(crate) fn source_names(&self) -> impl Iterator<Item = &String> {
        self.sources.keys()
    }

    fn consult(&self, fact: Fact) {
        lock(&self.consulted).entry(thread::current().id()).or_default().insert(fact);
    }

    /// The facts that this thread has relied on since it last asked.
    pub(crate) fn take_facts(&self) -> BTreeSet<Fact> {
        lock(&self.consulted).remove(&thread::current().id()).unwrap_or_default()
    }

    pub(crate) fn add_file(&self, source: &Source, imports: Arc<Imports>) {
        lock(&self.files).insert(source.name().into(), imports);
    }

    pub(crate) fn imports_of(&self, source: &Source) -> Option<Arc<Imports>> {
        lock(&self.files).get(source.name()).cloned()
    }

    /// The source that declares the top-level class `full`, by the class that it is named after.
    fn file_of(&self, full: &str) -> Option<String> {
        self.consult(Fact::Exists(source_of(full, ".java")));
        if self.sources.contains_key(full) {
            return Some(full.into());
        }
        let (package, name) = full.rsplit_once('.').unwrap_or(("", full));
        name.starts_with(char::is_uppercase).then_some(())?;
        self.consult(Fact::SecondaryClasses(source_of(package, "")));
        let scan = || {
            let prefix = joined(package, "");
            let below =
                self.sources.range(prefix.clone()..).take_while(|(file, _)| file.starts_with(&prefix));
            let classes =
                below.filter(|(file, _)| !file[prefix.len()..].contains('.')).flat_map(|(file, read)| {
                    let names = secondary_classes(&read().unwrap_or_default(), &file[prefix.len()..]);
                    names.into_iter().map(|name| (name, file.clone()))
                });
            classes.collect()
        };
        lock(&self.secondary).entry_ref(package).or_insert_with(scan).get(name).cloned()
    }

    /// The source of the class `full`, which may be nested. The inner `None` means that it cannot be read.
    pub(super) fn source_with(&self, full: &str) -> Option<Option<Arc<SourceFile>>> {
        if let Some(file) = prefixes(full).find_map(|outer| self.file_of(outer)) {
            self.consult(Fact::Content(source_of(&file, ".java")));
            return Some(cached(&self.read_sources, &file, || self.read_source(self.sources[&file]()?)));
        }
        let (name, file) = prefixes(full).find_map(|outer| self.classpath.classes().get_key_value(outer))?;
        let read = || self.read_source(String::from_utf8(self.classpath.read(file)?).ok()?);
        file.path.ends_with(".java").then(|| cached(&self.read_sources, name, read))
    }

    /// What a macro call hides is left out, and its class is open.
    pub(super) fn read_source(&self, text: String) -> Option<Arc<SourceFile>> {
        let (imports, uses_macros) =
            (Imports::read(&text, []), self.has_common_macros || uses_macro_syntax(&text));
        let classes = self.with_tree(&text, |root| classes_in(root, imports.package(), uses_macros))?;
        let classes = classes.into_iter().map(|class| (class.name.clone(), Arc::new(class))).collect();
        Some(Arc::new(SourceFile { imports, classes, text, signatures: OnceLock::new() }))
    }

    fn with_tree<T>(&self, text: &str, read: impl FnOnce(Node<'_>) -> T) -> Option<T> {
        let input = java_grammar::translate_escapes(text).ok()?;
        let (tree, _) = lock(&self.parser)
            .get_or_insert_with(|| Parser::new(&grammar(self.release)))
            .recover(input, ParseOptions::new());
        Some(read(tree.root()))
    }

    /// That of a class which has no source.
    pub(super) fn compiled_signature(&self, class: &Class) -> Option<ClassSignature> {
        let on_class_path =
            || compiled::signature(&self.classpath.read(self.classpath.classes().get(&class.name)?)?);
        jdk::signature(class, self.release()).or_else(on_class_path)
    }

    fn is_jdk_package(&self, name: &str) -> bool {
        cached(&self.jdk_packages, name, || jdk::is_package(name, self.release()))
    }

    fn in_jdk(&self, full: &str) -> Option<Arc<Class>> {
        prefixes(full).any(|outer| self.is_jdk_package(outer)).then_some(())?;
        cached(&self.compiled, full, || jdk::class(full, self.release()).map(Arc::new))
    }

    /// Whether the project has sources in or under `package`. They count before the JDK's classes, as when they patch a module.
    fn has_sources_in(&self, package: &str) -> bool {
        self.consult(Fact::Inhabited(source_of(package, "")));
        let prefix = format!("{package}.");
        self.sources.range(prefix.clone()..).next().is_some_and(|(name, _)| name.starts_with(&prefix))
    }

    /// The class whose canonical name is `full`.
    pub(crate) fn class(&self, full: &str) -> Option<Arc<Class>> {
        match self.in_jdk(full) {
            Some(class) if !self.has_sources_in(&class.package) => Some(class),
            in_jdk => self.in_project(full).or(in_jdk),
        }
    }

    fn in_project(&self, full: &str) -> Option<Arc<Class>> {
        match self.source_with(full) {
            Some(file) => file?.classes.get(full).cloned(),
            None => {
                let file = self.classpath.classes().get(full)?;
                cached(&self.compiled, &file.path, || {
                    compiled::class(&self.classpath.read(file)?).map(Arc::new)
                })
            }
        }
    }

    /// The class that `dotted` names, which starts with a package. It may go through an inherited member class.
    pub(crate) fn class_named(&self, dotted: &str) -> Option<Arc<Class>> {
        self.qualified(dotted, 0)
    }

    fn qualified(&self, dotted: &str, nesting: usize) -> Option<Arc<Class>> {
        self.class(dotted).or_else(|| {
            let (outer, class) = prefixes(dotted).find_map(|outer| Some((outer, self.class(outer)?)))?;
            dotted[outer.len()..]
                .split('.')
                .skip(1)
                .try_fold(class, |class, name| self.member_class(class, name, nesting))
        })
    }

    pub(super) fn member_class(&self, class: Arc<Class>, name: &str, nesting: usize) -> Option<Arc<Class>> {
        let owner = match class.declares(name, TYPE) {
            true => class.name.clone(),
            false if nesting < MOST_NESTED_LOOKUPS => {
                self.nested_lineage(class, nesting + 1).find(name, TYPE).found()?.owner
            }
            false => return None,
        };
        self.class(&joined(&owner, name))
    }

    pub(crate) fn lineage(&self, class: Arc<Class>) -> Lineage {
        self.nested_lineage(class, 0)
    }

    fn nested_lineage(&self, class: Arc<Class>, nesting: usize) -> Lineage {
        Lineage::of(class, self.in_jdk("java.lang.Object"), |class, supertype| match supertype {
            Supertype::Local(class) => Ok(class.clone()),
            Supertype::Named(full) => self.qualified(full, nesting).ok_or_else(|| full.clone()),
            Supertype::Written(name) => self.written_in(class, name, nesting).ok_or_else(|| name.clone()),
        })
    }

    /// The class that `dotted` means in the header of `class`, which comes from a source.
    fn written_in(&self, class: &Class, dotted: &str, nesting: usize) -> Option<Arc<Class>> {
        let (file, mut names) = (self.source_with(&class.name)??, dotted.split('.'));
        file.classes.get(&class.name).filter(|own| std::ptr::eq(&***own, class))?;
        let first = names.next()?;
        let around = prefixes(&class.name)
            .filter(|&outer| outer != class.name)
            .filter_map(|outer| file.classes.get(outer));
        let mut around = around.collect::<Vec<_>>().into_iter().rev();
        let imported = || {
            let owner = file
                .imports
                .package_or_class_of(first, |owner| self.has_class(owner, first, class, nesting))?;
            self.qualified(&joined(&owner, first), nesting)
        };
        match around.find_map(|outer| self.member_class(outer.clone(), first, nesting)).or_else(imported) {
            Some(found) => names.try_fold(found, |class, name| self.member_class(class, name, nesting)),
            None => self.qualified(dotted, nesting),
        }
    }

    fn has_class(&self, owner: &str, name: &str, user: &Class, nesting: usize) -> bool {
        let found = self.qualified(&joined(owner, name), nesting);
        found.is_some_and(|it| it.access == Access::Public || it.package == user.package)
    }

    /// Whether `name` is a package of which all classes are known, or one with nothing for the output to import.
    fn is_package(&self, name: &str) -> bool {
        let (prefix, (outer, last)) = (format!("{name}."), name.rsplit_once('.').unwrap_or_default());
        self.is_jdk_package(name)
            || self.has_sources_in(name)
            || self
                .classpath
                .classes()
                .range(prefix.clone()..)
                .next()
                .is_some_and(|(it, _)| it.starts_with(&prefix))
            || MACRO_API.contains(&name)
            || MACRO_API.contains(&outer) && !self.has_type(outer, last)
    }
}

impl Importable for ClassIndex {
    fn is_compiled(&self, owner: &str) -> bool {
        let mut classes = self.classpath.classes().range(owner.to_owned()..).map(|(class, _)| class);
        self.is_jdk_package(owner)
            || self.in_jdk(owner).is_some()
            || prefixes(owner)
                .any(|outer| ["java", "jdk", "source"].contains(&outer) || MACRO_API.contains(&outer))
            || classes.next().is_some_and(|class| class == owner || class.starts_with(&format!("{owner}.")))
    }

    fn has_type(&self, package: &str, name: &str) -> bool {
        let full = joined(package, name);
        match self.is_jdk_package(package) {
            true if self.in_jdk(&full).is_some_and(|class| class.access == Access::Public) => true,
            true => self.has_sources_in(package) && self.file_of(&full).is_some(),
            false => self.classpath.classes().contains_key(&full) || self.file_of(&full).is_some(),
        }
    }

    fn find(&self, owner: &str, name: &str, space: JavaNamespace, package: &str) -> Answer {
        let is_jdk_package = self.is_jdk_package(owner);
        if !is_jdk_package && let Some(class) = self.class_named(owner) {
            return self.lineage(class).find_importable(name, space, package);
        }
        if space == TYPE && self.has_type(owner, name) {
            let is_hidden = owner != package
                && self.class(&joined(owner, name)).is_some_and(|it| it.access != Access::Public);
            return if is_hidden { Answer::No } else { Answer::Yes(Found::default()) };
        }
        if self.is_package(owner) { Answer::No } else { Answer::Unknown(owner.into()) }
    }

    fn packages_of(&self, module: &str) -> Option<Vec<String>> {
        let on_class_path = |name: &str| {
            let mut all = self
                .classpath
                .modules()
                .iter()
                .filter_map(|file| compiled::module(&self.classpath.read(file)?));
            all.find(|(own, _)| own == name).map(|(_, lists)| lists)
        };
        let (mut work, mut seen, mut packages) = (vec![module.to_owned()], BTreeSet::new(), Vec::new());
        while let Some(name) = work.pop() {
            if seen.insert(name.clone()) {
                let [required, exported] =
                    jdk::module(&name, self.release()).or_else(|| on_class_path(&name))?;
                work.extend(required);
                packages.extend(exported);
            }
        }
        Some(packages)
    }
}
