//! What the last build of an output folder saw and made, from which the next one knows what it can keep.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use macro_engine::{Diagnostic, DiagnosticKind, Place};
use serde::{Deserialize, Serialize};

use super::seen::{Seen, has_changed_since, hash_of};
use crate::classes::secondary_classes;
use crate::facts::Fact;
use crate::files::{decode, hash_tree, is_source_file, real_path, write_whole};
use crate::jvm::Jdk;
use crate::settings::Settings;
use crate::sources::name::SourceName;

/// It lies in the cache, after its hash. One that is damaged, or has another setting, counts as empty.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BuildRecord {
    /// The hash of the options, the class path and this program.
    pub(crate) setting: String,
    pub(crate) files: BTreeMap<String, SourceRecord>,
    /// Each set of facts that some file depends on, with their answers.
    pub(crate) facts: Vec<Vec<(Fact, String)>>,
    /// `None` if the build had an error.
    pub(crate) warnings: Option<Vec<Warning>>,
}

/// Names one of the sets in [`BuildRecord::facts`]. It means nothing in another record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct FactSetId(usize);

impl FactSetId {
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

/// One source.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SourceRecord {
    pub(crate) source: Seen,
    pub(crate) outputs: Vec<(String, Seen)>,
    /// What it depends on, unless it failed.
    pub(crate) facts: Option<FactSetId>,
    /// The classes and packages that it requires.
    pub(crate) required: Vec<SourceName>,
    /// It must be expanded in any build that does more than nothing: macros need it, or it has a warning to give.
    pub(crate) is_volatile: bool,
    /// Its macros keep state, so its result depends on the files before it.
    pub(crate) is_ordered: bool,
    /// The top-level classes that it is not named after, if some build has asked.
    pub(crate) secondary_classes: Option<Vec<String>>,
}

type StoredPlace = (String, Range<usize>);

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Warning {
    kind: String,
    message: String,
    place: Option<StoredPlace>,
    related: Vec<(StoredPlace, String)>,
    notes: Vec<String>,
}

impl Warning {
    pub(crate) fn of(warning: &Diagnostic) -> Self {
        let stored = |place: &Place| (place.source().name().to_owned(), place.span());
        Self {
            kind: warning.kind().name().into(),
            message: warning.message().into(),
            place: warning.place().map(stored),
            related: warning.related().map(|(place, text)| (stored(place), text.into())).collect(),
            notes: warning.notes().map(String::from).collect(),
        }
    }

    /// `None` if it points into something other than a file.
    pub(crate) fn again(&self, settings: &Settings) -> Option<Diagnostic> {
        let place =
            |(name, span): &StoredPlace| Some(settings.read(Path::new(name)).ok()?.place(span.clone()));
        let warning = Diagnostic::warning(&self.message)
            .with_kind(*DiagnosticKind::ALL.iter().find(|kind| kind.name() == self.kind)?)
            .at(self.place.as_ref().map_or(Some(None), |it| place(it).map(Some))?);
        let warning = self
            .related
            .iter()
            .try_fold(warning, |warning, (at, text)| Some(warning.with_related(place(at)?, text)))?;
        Some(self.notes.iter().fold(warning, Diagnostic::with_note))
    }
}

impl BuildRecord {
    pub(super) fn path(settings: &Settings) -> Option<PathBuf> {
        let output = hash_of(real_path(&settings.output).as_os_str().as_encoded_bytes());
        Some(settings.jvm.cache.as_ref()?.join("builds").join(output))
    }

    /// Nothing tells when a closure has changed, and a trace or a mapping needs its file expanded.
    pub(crate) fn load(settings: &Settings) -> Self {
        let setting = setting_of(settings);
        let stored = || {
            let bytes = std::fs::read(Self::path(settings)?).ok()?;
            let (_, json) =
                bytes.split_at_checked(32).filter(|(seal, json)| *seal == hash_of(json).as_bytes())?;
            serde_json::from_slice::<Self>(json).ok().filter(|record| record.setting == setting)
        };
        let may_keep = settings.rust_macros.is_empty()
            && settings.trace.is_none()
            && !settings.keeps_mappings
            && settings.class_output.is_none();
        may_keep.then(stored).flatten().unwrap_or(Self { setting, ..Self::default() })
    }

    /// A cache that cannot be written only costs time, so a failure is not reported.
    pub(crate) fn store(&self, settings: &Settings) {
        if let (Some(path), Ok(json)) = (Self::path(settings), serde_json::to_vec(self)) {
            _ = write_whole(&path, &[hash_of(&json).as_bytes(), &json].concat());
        }
    }

    /// Adds a set of an earlier record, with the answers that its files were made with.
    pub(crate) fn take_over(
        &mut self,
        set: &[(Fact, String)],
        known: &mut BTreeMap<BTreeSet<Fact>, FactSetId>,
    ) -> FactSetId {
        self.facts.push(set.to_vec());
        let id = FactSetId(self.facts.len() - 1);
        known.insert(set.iter().map(|(fact, _)| fact.clone()).collect(), id);
        id
    }

    /// The id of `facts`, which are added if they are new.
    pub(crate) fn intern(
        &mut self,
        facts: &BTreeSet<Fact>,
        known: &mut BTreeMap<BTreeSet<Fact>, FactSetId>,
        present: &Present<'_>,
    ) -> FactSetId {
        known.get(facts).copied().unwrap_or_else(|| {
            self.facts.push(facts.iter().map(|fact| (fact.clone(), present.answer_to_keep(fact))).collect());
            *known.entry(facts.clone()).or_insert(FactSetId(self.facts.len() - 1))
        })
    }
}

fn setting_of(settings: &Settings) -> String {
    let Settings { release, charset, limits, hygiene, dump, pretty, source_maps, sources, jvm, .. } =
        settings;
    let program = std::env::current_exe()
        .and_then(std::fs::metadata)
        .and_then(|about| Ok((about.len(), about.modified()?)))
        .ok();
    let options = (
        release,
        charset.to_string(),
        limits,
        hygiene,
        dump,
        pretty,
        source_maps,
        sources,
        jvm.classpath.entries(),
        (
            jvm.allows_jvm,
            &settings.common_requires,
            settings.libraries.rust_macros.keys(),
            settings.libraries.files.keys(),
        ),
    );
    let mut hasher = blake3::Hasher::new();
    hasher.update(
        format!("{:?}", (env!("CARGO_PKG_VERSION"), program, options, std::env::current_dir().ok()))
            .as_bytes(),
    );
    let own =
        [Some(&settings.output), jvm.cache.as_ref()].map(|folder| folder.map(|folder| real_path(folder)));
    for entry in jvm.classpath.entries().iter().map(|entry| real_path(entry)) {
        _ = hash_tree(&entry, &mut hasher, |path| {
            !own.iter().flatten().any(|own| path.starts_with(own) && !entry.starts_with(own))
        });
    }
    hasher.finalize().to_hex().to_string()
}

/// The project as it is.
pub(crate) struct Present<'a> {
    pub(crate) settings: &'a Settings,
    /// No macro of this build has read a file before this.
    pub(crate) start: SystemTime,
    pub(crate) has_run_java: bool,
    /// With the resources.
    pub(crate) sources: BTreeMap<String, Seen>,
    pub(crate) paths: BTreeMap<&'a str, &'a Path>,
    pub(crate) jdk: OnceCell<Option<Jdk>>,
    /// Those of the sources that have been scanned, now or by an earlier build.
    pub(crate) secondary_classes: RefCell<BTreeMap<&'a str, Vec<String>>>,
    /// The answers for whole folders, which many sets of facts ask for.
    pub(crate) by_folder: RefCell<BTreeMap<Fact, String>>,
}

impl Present<'_> {
    /// `None` if the file has changed since it was hashed.
    fn secondary_classes_of(&self, key: &str) -> Option<String> {
        let ((&key, path), mut known) = (self.paths.get_key_value(key)?, self.secondary_classes.borrow_mut());
        if !known.contains_key(key) {
            let bytes = std::fs::read(path).ok().filter(|bytes| hash_of(bytes) == self.sources[key].hash)?;
            let text = decode(path, &bytes, &self.settings.charset).unwrap_or_default();
            known.insert(key, secondary_classes(&text, path.file_stem()?.to_str()?));
        }
        Some(known[key].iter().map(|name| format!("{key}:{name} ")).collect())
    }

    pub(crate) fn jdk(&self) -> Option<&Jdk> {
        self.jdk.get_or_init(|| Jdk::find(self.settings.jvm.java_home.as_deref()).ok()).as_ref()
    }

    /// Output that one JDK has made is good on a machine that has none.
    pub(crate) fn still_holds(&self, fact: &Fact, answer: &str) -> bool {
        *fact == Fact::Jdk && self.jdk().is_none() || self.answer(fact) == answer
    }

    /// What a body read is not known if the file has changed during the build, so no later answer equals this one.
    fn answer_to_keep(&self, fact: &Fact) -> String {
        // A missing file goes by the time of its folder, which the making of the output folder has just changed. Only
        // a build with Java starts late enough to tell the two apart.
        let answer = self.answer(fact);
        if matches!(fact, Fact::File(path) if (self.has_run_java || path.exists()) && has_changed_since(path, self.start))
        {
            "?".into()
        } else {
            answer
        }
    }

    fn answer(&self, fact: &Fact) -> String {
        let under = |folder: &str| {
            let prefix = if folder.is_empty() { String::new() } else { format!("{folder}/") };
            let names =
                self.sources.range(prefix.clone()..).map_while(move |(name, _)| name.strip_prefix(&prefix));
            names.filter(|name| is_source_file(name.as_ref()))
        };
        let once = |names: &mut dyn Iterator<Item = String>| {
            let hash = || hash_of(names.collect::<Vec<_>>().join("/").as_bytes());
            self.by_folder.borrow_mut().entry(fact.clone()).or_insert_with(hash).clone()
        };
        match fact {
            Fact::Content(name) => self.sources.get(name).map(|seen| seen.hash.clone()).unwrap_or_default(),
            Fact::Exists(name) => self.sources.contains_key(name).to_string(),
            Fact::Inhabited(folder) => under(folder).next().is_some().to_string(),
            Fact::Listing(folder) => {
                once(&mut under(folder).filter(|name| !name.contains('/')).map(String::from))
            }
            Fact::SecondaryClasses(folder) => {
                let files = under(folder).filter(|name| !name.contains('/') && name.ends_with(".java"));
                once(
                    &mut files
                        .map(|name| {
                            let key =
                                if folder.is_empty() { name.into() } else { format!("{folder}/{name}") };
                            self.secondary_classes_of(&key).unwrap_or_else(|| format!("{key}:? "))
                        })
                        .filter(|classes| !classes.is_empty()),
                )
            }
            Fact::Jdk => self.jdk().map(|jdk| jdk.identity.to_string()).unwrap_or_default(),
            Fact::File(path) => {
                let mut hasher = blake3::Hasher::new();
                hash_tree(path, &mut hasher, |_| true)
                    .map(|()| hasher.finalize().to_hex().to_string())
                    .unwrap_or_default()
            }
        }
    }
}
