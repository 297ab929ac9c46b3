//! Lombok's annotations, with the behaviour that its manual gives for version 1.18.24.
//!
//! `usage` reads one annotation, and `class` the class around it. Each macro works out from what is written which members are
//! its own to add, so their order does not matter. Members are written as text, whose names are the caller's.

mod accessors;
mod builder;
mod class;
mod constructors;
mod delegate;
mod equality;
mod imports;
mod included;
mod logging;
mod settings;
mod singular;
mod statements;
mod stereotypes;
mod to_string;
mod usage;

use java_macros::macro_engine::Macro;
use java_macros::{CallSite, annotation_macro};

use self::settings::Settings;
use self::usage::{Outcome, Usage, spellings};

type Handler = fn(&mut Usage<'_, '_>) -> Outcome;

/// Each annotation with the options that are supported.
const ANNOTATIONS: [(&str, &[&str], Handler); 24] = [
    ("Getter", &["value"], accessors::getter),
    ("Setter", &["value"], accessors::setter),
    ("With", &["value"], accessors::with),
    (
        "ToString",
        &["of", "exclude", "callSuper", "includeFieldNames", "doNotUseGetters", "onlyExplicitlyIncluded"],
        to_string::expand,
    ),
    ("ToString.Include", &["name", "rank"], included::marker),
    ("ToString.Exclude", &[], included::marker),
    (
        "EqualsAndHashCode",
        &["of", "exclude", "callSuper", "doNotUseGetters", "onlyExplicitlyIncluded"],
        equality::expand,
    ),
    ("EqualsAndHashCode.Include", &["replaces", "rank"], included::marker),
    ("EqualsAndHashCode.Exclude", &[], included::marker),
    ("NoArgsConstructor", &["access", "staticName", "force"], constructors::expand),
    ("RequiredArgsConstructor", &["access", "staticName"], constructors::expand),
    ("AllArgsConstructor", &["access", "staticName"], constructors::expand),
    ("Data", &["staticConstructor"], stereotypes::data),
    ("Value", &["staticConstructor"], stereotypes::value),
    (
        "Builder",
        &["builderMethodName", "buildMethodName", "builderClassName", "toBuilder", "access", "setterPrefix"],
        builder::expand,
    ),
    ("Builder.Default", &[], builder::default),
    ("Singular", &["value", "ignoreNullCollections"], singular::marker),
    ("NonNull", &[], statements::non_null),
    ("Cleanup", &["value"], statements::cleanup),
    ("SneakyThrows", &["value"], statements::sneaky_throws),
    ("Delegate", &["types", "excludes"], delegate::expand),
    ("Slf4j", &["topic"], logging::slf4j),
    ("Log", &["topic"], logging::log),
    ("Generated", &[], |_| Ok(())),
];

/// If it is `strict`, an annotation counts only if it comes from Lombok's packages.
fn definition(
    name: &str,
    group: Vec<(&'static str, &'static [&'static str], Handler)>,
    strict: bool,
) -> Macro {
    let all: Vec<String> = group.iter().flat_map(|(name, ..)| spellings(name, strict)).collect();
    annotation_macro(name, &all, move |call, annotation, targets| {
        let site = CallSite::of(call);
        let is_lomboks = strict || site.imports().iter().any(|it| it.starts_with("lombok."));
        let settings = if is_lomboks { Settings::of(call)? } else { Settings::default() };
        let Some(&(name, options, handler)) = group
            .iter()
            .find(|(name, ..)| group.len() == 1 || site.means(annotation, &spellings(name, strict)))
        else {
            return Ok(());
        };
        let mut usage = Usage { call, site, name, annotation: annotation.clone(), targets, strict, settings };
        usage.allow_only(options).and_then(|()| handler(&mut usage))
    })
}

/// Those of `sakhar.std`. An annotation that belongs to another comes with it.
pub(crate) fn standard_macros() -> impl Iterator<Item = Macro> {
    let wanted = ANNOTATIONS.into_iter().filter(|(name, ..)| *name != "Generated");
    wanted.map(|row @ (name, ..)| definition(&name.replace('.', "$"), vec![row], false))
}

/// Those for files that import Lombok. Nested annotations share their simple names, so they share a macro too.
pub(crate) fn imported_macros() -> impl Iterator<Item = Macro> {
    let (nested, others): (Vec<_>, Vec<_>) =
        ANNOTATIONS.into_iter().partition(|(name, ..)| name.contains('.'));
    let own = others.into_iter().map(|row @ (name, ..)| definition(name, vec![row], true));
    own.chain([definition("Marker", nested, true)]).chain(imports::macros())
}
