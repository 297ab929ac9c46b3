//! `@Singular`: a builder's methods for a collection that is filled one item at a time.

use java_macros::{DeclarationKind, Type};

use super::class::{Field, angled, capitalised, listed};
use super::usage::{Options, Outcome, Usage, misuse};

/// Each interface, with the class that collects its items and the method of `Collections` that seals that.
const KINDS: [(&str, &str, &str); 9] = [
    ("java.lang.Iterable", "ArrayList", "unmodifiableList"),
    ("java.util.Collection", "ArrayList", "unmodifiableList"),
    ("java.util.List", "ArrayList", "unmodifiableList"),
    ("java.util.Set", "LinkedHashSet", "unmodifiableSet"),
    ("java.util.SortedSet", "TreeSet", "unmodifiableSortedSet"),
    ("java.util.NavigableSet", "TreeSet", "unmodifiableNavigableSet"),
    ("java.util.Map", "LinkedHashMap", "unmodifiableMap"),
    ("java.util.SortedMap", "TreeMap", "unmodifiableSortedMap"),
    ("java.util.NavigableMap", "TreeMap", "unmodifiableNavigableMap"),
];

/// Endings of English plurals with those of their singulars. The first that fits counts, and `?` means that there is none.
const ENDINGS: [(&str, &str); 40] = [
    ("children", "child"),
    ("people", "person"),
    ("women", "woman"),
    ("indices", "index"),
    ("vertices", "vertex"),
    ("matrices", "matrix"),
    ("aliases", "alias"),
    ("statuses", "status"),
    ("buses", "bus"),
    ("analyses", "analysis"),
    ("diagnoses", "diagnosis"),
    ("theses", "thesis"),
    ("quizzes", "quiz"),
    ("movies", "movie"),
    ("cookies", "cookie"),
    ("caches", "cache"),
    ("shoes", "shoe"),
    ("knives", "knife"),
    ("wives", "wife"),
    ("halves", "half"),
    ("shelves", "shelf"),
    ("wolves", "wolf"),
    ("leaves", "leaf"),
    ("menus", "menu"),
    ("series", "?"),
    ("species", "?"),
    ("news", "?"),
    ("alias", "?"),
    ("sses", "ss"),
    ("shes", "sh"),
    ("ches", "ch"),
    ("xes", "x"),
    ("zzes", "zz"),
    ("oes", "o"),
    ("ies", "y"),
    ("ss", "?"),
    ("us", "?"),
    ("sis", "?"),
    ("axis", "?"),
    ("s", ""),
];

fn singular_of(plural: &str) -> Option<String> {
    let (ending, singular) =
        ENDINGS.iter().find(|(ending, _)| plural.to_ascii_lowercase().ends_with(ending))?;
    let (stem, own) = plural.split_at(plural.len() - ending.len());
    let singular =
        if own.starts_with(char::is_uppercase) { capitalised(singular) } else { (*singular).into() };
    Some(format!("{stem}{singular}")).filter(|it| !it.is_empty() && !it.ends_with('?'))
}

/// It does nothing itself.
pub(super) fn marker(usage: &mut Usage<'_, '_>) -> Outcome {
    usage.target(
        &[DeclarationKind::Field, DeclarationKind::Parameter, DeclarationKind::RecordComponent],
        "a field or a parameter",
    )?;
    if usage.site.declarations().nth(1).is_none_or(|holder| usage.find(&holder, "Builder").is_none()) {
        usage.warn("it has no effect without `@Builder`");
    }
    Ok(())
}

pub(super) struct Singular {
    plural: String,
    pub(super) singular: String,
    /// The lists in which the builder keeps the items, or the keys and the values: each with the type of its items, and the
    /// name of the parameter for one.
    pub(super) lists: Vec<(String, String, String)>,
    collector: &'static str,
    sealer: &'static str,
    ignores_null: bool,
}

impl Singular {
    pub(super) fn of(usage: &Usage<'_, '_>, field: &Field) -> Outcome<Option<Self>> {
        let Some(annotation) = usage.find(&field.declaration, "Singular") else { return Ok(None) };
        let (options, plural) = (Options(Some(annotation)), field.name.clone());
        let refuse = |message: String| misuse(message).at(annotation.code().place());
        let singular = options.name("value")?.filter(|it| !it.is_empty()).or_else(|| singular_of(&plural));
        let singular = singular.ok_or_else(|| {
            refuse(format!("the singular of `{plural}` is not known; give it, as in `@Singular(\"item\")`"))
        })?;
        let resolved = usage.site.resolve(&field.kind);
        let (Some(&(_, collector, sealer)), Type::Class(_, arguments)) =
            (KINDS.iter().find(|it| resolved.name() == Some(it.0)), &field.kind)
        else {
            return Err(refuse(format!(
                "`@Singular` supports the interfaces {}, and not `{}`",
                listed(KINDS.map(|it| it.0)),
                field.kind
            )));
        };
        let item = |index: usize| match arguments.get(index) {
            Some(Type::Extends(bound)) => bound.to_string(),
            Some(Type::Super(_)) | None => "java.lang.Object".into(),
            Some(other) => other.to_string(),
        };
        let lists = match collector.ends_with("Map") {
            true => vec![
                (format!("{plural}$key"), item(0), format!("{singular}Key")),
                (format!("{plural}$value"), item(1), format!("{singular}Value")),
            ],
            false => vec![(plural.clone(), item(0), singular.clone())],
        };
        Ok(Some(Self {
            plural,
            singular,
            lists,
            collector,
            sealer,
            ignores_null: options.is("ignoreNullCollections")?,
        }))
    }

    /// The parameters and the statements of the methods that add one item, add several, and remove all.
    pub(super) fn methods(&self) -> [(String, String); 3] {
        let Self { plural, lists, .. } = self;
        let each = |write: &dyn Fn(&str, &str, &str) -> String| {
            lists.iter().map(|(list, item, name)| write(list, item, name)).collect::<String>()
        };
        let first = &lists[0].0;
        let start = format!(
            "if (this.{first} == null) {{ {}}} ",
            each(&|list, item, _| format!("this.{list} = new java.util.ArrayList<{item}>(); "))
        );
        let bounds = angled(lists.iter().map(|(_, item, _)| format!("? extends {item}")));
        let (kind, add_all) = match &lists[..] {
            [_, (values, ..)] => (
                "Map",
                format!(
                    "for (final java.util.Map.Entry{bounds} $entry : {plural}.entrySet()) {{ this.{first}.add($entry.getKey()); this.{values}.add($entry.getValue()); }} "
                ),
            ),
            _ => ("Collection", format!("this.{first}.addAll({plural}); ")),
        };
        let on_null = if self.ignores_null {
            "return this;".into()
        } else {
            format!("throw new java.lang.NullPointerException(\"{plural} cannot be null\");")
        };
        [
            (
                listed(lists.iter().map(|(_, item, name)| format!("final {item} {name}"))),
                start.clone() + &each(&|list, _, name| format!("this.{list}.add({name}); ")),
            ),
            (
                format!("final java.util.{kind}{bounds} {plural}"),
                format!("if ({plural} == null) {{ {on_null} }} {start}{add_all}"),
            ),
            (
                String::new(),
                format!(
                    "if (this.{first} != null) {{ {}}} ",
                    each(&|list, _, _| format!("this.{list}.clear(); "))
                ),
            ),
        ]
    }

    /// The statements that collect the items in `build`, and the expression for the result.
    pub(super) fn built(&self) -> (String, String) {
        let Self { plural, lists, collector, sealer, .. } = self;
        let (first, class) =
            (&lists[0].0, format!("java.util.{collector}{}", angled(lists.iter().map(|(_, item, _)| item))));
        let fill = match &lists[..] {
            [_, (values, ..)] => format!(
                "for (int $i = 0; $i < this.{first}.size(); $i++) {plural}$all.put(this.{first}.get($i), this.{values}.get($i));"
            ),
            _ => format!("{plural}$all.addAll(this.{first});"),
        };
        (
            format!("final {class} {plural}$all = new {class}(); if (this.{first} != null) {fill} "),
            format!("java.util.Collections.{sealer}({plural}$all)"),
        )
    }
}
