//! What a `require` asks for, and the import that it stands for.

use macro_engine::{Call, Diagnostic, DiagnosticKind, Match, Place};

use super::lexical::{is_word_char, rough_tokens, with_escapes_translated};
use super::rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RequireKind {
    Class,
    Static,
    Macro,
}

/// `require package.File:item;` with its shorthands spelt out.
#[derive(Clone, Debug)]
pub(crate) struct Require {
    pub(crate) kind: RequireKind,
    pub(crate) package: Vec<String>,
    /// `None` for all the files of the package.
    pub(crate) file: Option<String>,
    /// The dotted name of what is taken from the file. It may end in `*`.
    pub(crate) item: Vec<String>,
    /// It is `public`, so those who require this file get its macros too.
    pub(crate) exports: bool,
    pub(crate) place: Option<Place>,
}

/// What the first lines of a file state.
pub(crate) struct Prelude {
    pub(crate) package: Vec<String>,
    pub(crate) requires: Vec<Require>,
}

/// Reads a match of `prelude`.
pub(crate) fn read_prelude(prelude: &Match) -> Result<Prelude, Diagnostic> {
    let (mut package, mut requires) = (Vec::new(), Vec::new());
    for part in prelude.children() {
        match part.rule_name() {
            Some(rule::PACKAGE_DECLARATION) => {
                let name = part
                    .children()
                    .into_iter()
                    .rfind(|it| it.rule_name() == Some(rule::QUALIFIED_IDENTIFIER));
                package = name.map(|name| names(&name)).unwrap_or_default();
            }
            Some(rule::IMPORT_DECLARATION) => {
                let declaration =
                    part.unwrapped().filter(|inner| inner.rule_name() == Some(rule::REQUIRE_DECLARATION));
                requires.extend(declaration.as_ref().map(Require::read).transpose()?);
            }
            _ => {}
        }
    }
    Ok(Prelude { package, requires })
}

/// The names of a dotted name.
fn names(dotted: &Match) -> Vec<String> {
    rough_tokens(&with_escapes_translated(&dotted.original_text()))
        .collect::<String>()
        .split('.')
        .map(String::from)
        .collect()
}

impl Require {
    /// What `require macro` would ask for before `target`, if that is `pkg.*`, `pkg.File`, `pkg.File:Name` or `pkg.File:*`.
    pub(crate) fn of_macro(target: &str) -> Option<Self> {
        let (path, item) = target.split_once(':').map_or((target, None), |(path, item)| (path, Some(item)));
        let mut package: Vec<String> = path.split('.').map(String::from).collect();
        let last = package.pop()?;
        let is_name = |name: &str| !name.is_empty() && name.chars().all(is_word_char);
        let is_sound = package.iter().all(|it| is_name(it))
            && item.map_or(last == "*" || is_name(&last), |item| {
                is_name(&last) && (item == "*" || is_name(item))
            });
        let item = vec![item.unwrap_or(&last).into()];
        is_sound.then(|| Self {
            kind: RequireKind::Macro,
            package,
            file: Some(last).filter(|it| it != "*"),
            item,
            exports: false,
            place: None,
        })
    }

    fn read(declaration: &Match) -> Result<Self, Diagnostic> {
        let form = declaration.unwrapped().unwrap_or_else(|| declaration.clone());
        let kind = match form.rule_name() {
            Some(rule::MACRO_REQUIRE) => RequireKind::Macro,
            Some(rule::STATIC_REQUIRE) => RequireKind::Static,
            _ => RequireKind::Class,
        };
        let parts = form.children();
        let exports = parts.first().is_some_and(|first| first.rule_name() == Some(rule::_PUBLIC));
        let target = parts.into_iter().find(|part| part.rule_name() == Some(rule::REQUIRE_TARGET));
        let (place, parts) =
            (target.as_ref().and_then(Match::place), target.map(|it| it.children()).unwrap_or_default());
        let refuse = |message: &str| {
            Err(Diagnostic::error(message).with_kind(DiagnosticKind::Require).at(place.clone()))
        };
        let (colons, dotted): (Vec<&Match>, Vec<&Match>) =
            parts.iter().partition(|part| part.rule_name() == Some(rule::COLON));
        let mut package = dotted.first().map(|path| names(path)).unwrap_or_default();
        let mut item = dotted.get(1).map(|item| names(item)).unwrap_or_default();
        let file = package.pop().filter(|file| file != "*");
        match (&file, colons.len()) {
            (None, 0) => item.push("*".into()),
            (None, _) => return refuse("a `require` of a whole package takes no `:`"),
            (_, 1) if item.is_empty() => return refuse("a name or `*` must follow this `:`"),
            (_, 1) => {}
            // `m.Loops::*` asks for the macros of the file, not for something inside a macro `Loops`.
            (_, 2) if kind == RequireKind::Macro && !item.is_empty() => {}
            (Some(file), _) => item.insert(0, file.clone()),
        }
        match kind {
            RequireKind::Macro if item.len() > 1 => {
                refuse("`require macro` takes one macro, or `*` for all of a file")
            }
            RequireKind::Static if item.len() < 2 => {
                refuse("`require static` needs a member, as in `pkg.File::member` or `pkg.File::*`")
            }
            _ => Ok(Self { kind, package, file, item, exports, place }),
        }
    }

    /// The import that it stands for. Java has none for the classes of the unnamed package.
    pub(crate) fn import(&self) -> Option<String> {
        let keyword = match self.kind {
            _ if self.package.is_empty() => return None,
            RequireKind::Macro => return None,
            RequireKind::Static => "import static",
            RequireKind::Class => "import",
        };
        Some(format!("{keyword} {}.{};", self.package.join("."), self.item.join(".")))
    }
}

/// The expander of `requireDeclaration`.
pub(crate) fn expand(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
    let import = Require::read(call.input())?.import();
    Ok(Match::new(rule::IMPORT_DECLARATION, import.as_deref().map(Match::verbatim)))
}
