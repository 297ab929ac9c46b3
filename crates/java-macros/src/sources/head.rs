//! Reads the first lines of a file, which say what must be ready before the rest of it can be parsed.

use std::path::{Path, PathBuf};

use macro_engine::{Diagnostic, Engine, Language, Source};

use super::name::SourceName;
use super::roots::{Roots, SourceNames};
use crate::files::is_macro_file;
use crate::syntax::detect::uses_macro_syntax;
use crate::syntax::require::{Prelude, Require, RequireKind, read_prelude};
use crate::syntax::rule;

/// The macro files that a file requires, each with what it takes from it. Files with the same key have the
/// same macros in force, and so share one grammar.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LanguageKey(Vec<(SourceName, String)>);

/// A source, and what its first lines say.
pub(crate) struct Head {
    pub(crate) source: Source,
    /// Whether it is more than plain Java.
    pub(crate) special: bool,
    pub(crate) package: Vec<String>,
    /// Each `require`, with the files that it names.
    pub(crate) requires: Vec<(Require, RequiredFiles)>,
}

/// The files that one `require` names. All that require a package share one list.
pub(crate) struct RequiredFiles {
    all: SourceNames,
    /// Where the requiring file itself is in the list, which `*` does not mean.
    own: Option<usize>,
}

impl RequiredFiles {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &SourceName> {
        self.all.iter().enumerate().filter(|(index, _)| Some(*index) != self.own).map(|(_, name)| name)
    }
}

impl Head {
    pub(crate) fn read(
        engine: &mut Engine,
        base: &Language,
        roots: &Roots,
        name: &Path,
        source: Source,
    ) -> Result<Self, Diagnostic> {
        if is_macro_file(name)
            || uses_macro_syntax(source.text())
            || !roots.common_requires(source.text(), true).is_empty()
        {
            return Self::with_requires(prelude_of(engine, base, &source)?, roots, (name, true), source);
        }
        Ok(Self { source, special: false, package: Vec::new(), requires: Vec::new() })
    }

    /// The head of a file that is known to be more than plain Java.
    pub(crate) fn special(
        prelude: Prelude,
        roots: &Roots,
        name: &Path,
        source: Source,
    ) -> Result<Self, Diagnostic> {
        Self::with_requires(prelude, roots, (name, false), source)
    }

    fn with_requires(
        Prelude { package, mut requires }: Prelude,
        roots: &Roots,
        (name, is_helper): (&Path, bool),
        source: Source,
    ) -> Result<Self, Diagnostic> {
        if !is_macro_file(name) {
            requires.splice(0..0, roots.common_requires(source.text(), is_helper));
        }
        let resolve = |require: Require| {
            roots.resolve(&require).map(|all| {
                let own = all.binary_search_by(|it| (**it).cmp(name)).ok().filter(|_| require.file.is_none());
                (require, RequiredFiles { all, own })
            })
        };
        let requires = requires.into_iter().map(resolve).collect::<Result<_, _>>()?;
        Ok(Self { source, special: true, package, requires })
    }

    pub(crate) fn required(&self) -> impl Iterator<Item = &SourceName> {
        self.requires.iter().flat_map(|(_, files)| files.iter())
    }

    pub(crate) fn required_macro_files(&self) -> impl Iterator<Item = &SourceName> {
        self.macro_requires().map(|(_, file)| file)
    }

    /// The classes that it requires, with [one name](SourceName::all_in) for a whole package.
    pub(crate) fn required_classes(&self) -> Vec<SourceName> {
        let requires = self.requires.iter().filter(|(require, _)| require.kind != RequireKind::Macro);
        let name = |(require, files): &(Require, RequiredFiles)| match require.file {
            Some(_) => files.iter().next().cloned(),
            None => Some(SourceName::all_in(&PathBuf::from_iter(&require.package))),
        };
        requires.filter_map(name).collect()
    }

    /// The imports that its `require`s of classes stand for.
    pub(crate) fn required_imports(&self) -> Vec<String> {
        self.requires.iter().filter_map(|(require, _)| require.import()).collect()
    }

    pub(crate) fn language_key(&self) -> LanguageKey {
        LanguageKey(
            self.macro_requires().map(|(require, file)| (file.clone(), require.item.concat())).collect(),
        )
    }

    /// Each `require macro`, once for every file that it names.
    pub(crate) fn macro_requires(&self) -> impl Iterator<Item = (&Require, &SourceName)> {
        let requires = self.requires.iter().filter(|(require, _)| require.kind == RequireKind::Macro);
        requires.flat_map(|(require, files)| files.iter().map(move |file| (require, file)))
    }
}

/// The package and the `require`s of `source`.
pub(crate) fn prelude_of(
    engine: &mut Engine,
    base: &Language,
    source: &Source,
) -> Result<Prelude, Diagnostic> {
    read_prelude(engine.parse_prefix(base, rule::PRELUDE, source)?.root())
}
