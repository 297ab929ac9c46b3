//! One use of an annotation: its options, and the ways to report a misuse.

use java_macros::macro_engine::{Call, Diagnostic, DiagnosticKind, Match};
use java_macros::{Annotation, CallSite, Declaration, DeclarationKind, Type};

use super::settings::Settings;

pub(super) type Outcome<T = ()> = Result<T, Diagnostic>;

pub(super) struct Usage<'a, 'c> {
    pub(super) call: &'a mut Call<'c>,
    pub(super) site: CallSite,
    /// As in Lombok, however it is written.
    pub(super) name: &'static str,
    pub(super) annotation: Annotation,
    pub(super) targets: &'a [Declaration],
    /// An annotation counts only if it comes from Lombok's packages.
    pub(super) strict: bool,
    pub(super) settings: Settings,
}

pub(super) fn spellings(name: &str, strict: bool) -> Vec<String> {
    let packages: &[&str] = match name {
        "Delegate" => &["lombok.experimental.", "lombok."],
        "Slf4j" => &["lombok.extern.slf4j."],
        "Log" => &["lombok.extern.java."],
        _ => &["lombok."],
    };
    packages.iter().chain((!strict).then_some(&"")).map(|package| format!("{package}{name}")).collect()
}

pub(super) fn misuse(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(message).with_kind(DiagnosticKind::Expansion)
}

impl<'a> Usage<'a, '_> {
    pub(super) fn allow_only(&self, options: &[&str]) -> Outcome {
        if let Some((name, value)) =
            self.annotation.elements().into_iter().find(|(name, _)| !options.contains(&name.as_str()))
        {
            let known = if options.is_empty() {
                "it takes none".into()
            } else {
                format!("it takes `{}`", options.join("`, `"))
            };
            return Err(misuse(format!("the option `{name}` is not supported; {known}")).at(value.place()));
        }
        let is_earlier = |target: &Declaration| {
            self.find(target, self.name).is_some_and(|first| {
                first.code() != self.annotation.code()
                    && first.code().place() != self.annotation.code().place()
            })
        };
        if self.targets.first().is_some_and(is_earlier) {
            Err(misuse("it stands here twice"))
        } else {
            Ok(())
        }
    }

    /// The annotation of Lombok's called `name` on `declaration`.
    pub(super) fn find<'d>(&self, declaration: &'d Declaration, name: &str) -> Option<&'d Annotation> {
        let last = name.rsplit('.').next().unwrap_or(name);
        let mut alike = declaration.annotations().iter().filter(|it| it.name().ends_with(last));
        alike.find(|it| self.site.means(it, &spellings(name, self.strict)))
    }

    /// What the annotation stands on, which must be one of `kinds`. `places` says the same in words.
    pub(super) fn target(&self, kinds: &[DeclarationKind], places: &str) -> Outcome<&'a Declaration> {
        self.targets
            .first()
            .filter(|it| kinds.contains(&it.kind()))
            .ok_or_else(|| misuse(format!("it can only stand on {places}")))
    }

    pub(super) fn warn(&mut self, message: impl Into<String>) {
        self.call.report(Diagnostic::warning(message).with_kind(DiagnosticKind::Expansion));
    }

    pub(super) fn add_members(&mut self, to: &Declaration, members: &str) -> Outcome {
        if members.is_empty() {
            return Ok(());
        }
        let code = self.call.quote("classMemberDeclarations", "#1", &[members.trim_end().into()])?;
        to.add_members(self.call, code)
    }
}

/// The options of an annotation, or the defaults if there is none. As in Lombok, a value must be a literal.
#[derive(Clone, Copy)]
pub(super) struct Options<'a>(pub(super) Option<&'a Annotation>);

impl Options<'_> {
    fn read<T>(
        self,
        name: &str,
        wanted: &str,
        read: impl Fn(&Match) -> Option<T>,
    ) -> Outcome<Option<Vec<T>>> {
        let Some(annotation) = self.0.filter(|it| it.value(name).is_some()) else { return Ok(None) };
        let one = |value: &Match| {
            read(value).ok_or_else(|| misuse(format!("`{name}` must be {wanted}")).at(value.place()))
        };
        annotation.items(name).iter().map(one).collect::<Outcome<_>>().map(Some)
    }

    fn single<T>(self, name: &str, wanted: &str, read: impl Fn(&Match) -> Option<T>) -> Outcome<Option<T>> {
        let one = |mut all: Vec<T>| {
            all.pop().filter(|_| all.is_empty()).ok_or_else(|| misuse(format!("`{name}` must be {wanted}")))
        };
        self.read(name, wanted, read)?.map(one).transpose()
    }

    pub(super) fn flag(self, name: &str) -> Outcome<Option<bool>> {
        self.single(name, "`true` or `false`", |it| words_of(it).parse().ok())
    }

    pub(super) fn is(self, name: &str) -> Outcome<bool> {
        Ok(self.flag(name)? == Some(true))
    }

    pub(super) fn number(self, name: &str) -> Outcome<Option<i32>> {
        self.single(name, "a whole number", |it| words_of(it).replace('_', "").parse().ok())
    }

    pub(super) fn text(self, name: &str) -> Outcome<Option<String>> {
        self.single(name, "a string literal", Annotation::string)
    }

    /// A name for something that is generated. It may be empty.
    pub(super) fn name(self, name: &str) -> Outcome<Option<String>> {
        let is_name = |text: &String| {
            !text.starts_with(char::is_numeric)
                && text.chars().all(|c| c.is_alphanumeric() || "_$".contains(c))
        };
        self.single(name, "a name in a string literal", |it| Annotation::string(it).filter(is_name))
    }

    pub(super) fn texts(self, name: &str) -> Outcome<Option<Vec<String>>> {
        self.read(name, "string literals", Annotation::string)
    }

    pub(super) fn classes(self, name: &str) -> Outcome<Option<Vec<Type>>> {
        self.read(name, "class literals", |it| Type::parse(words_of(it).strip_suffix(".class")?))
    }

    /// The modifier for an `AccessLevel`, with a space after it, or `None` for `NONE`.
    pub(super) fn access(self, name: &str) -> Outcome<Option<&'static str>> {
        let level = |value: &Match| match words_of(value)
            .trim_start_matches("lombok.")
            .trim_start_matches("AccessLevel.")
        {
            "PUBLIC" => Some(Some("public ")),
            "PROTECTED" => Some(Some("protected ")),
            "PACKAGE" | "MODULE" => Some(Some("")),
            "PRIVATE" => Some(Some("private ")),
            "NONE" => Some(None),
            _ => None,
        };
        Ok(self.single(name, "an `AccessLevel`", level)?.unwrap_or(Some("public ")))
    }
}

/// Its tokens, without the spacing and the comments between them.
fn words_of(value: &Match) -> String {
    let (mut words, mut work) = (String::new(), vec![value.clone()]);
    while let Some(next) = work.pop() {
        match next.rule_name() {
            Some("spacing") => {}
            _ if next.is_text() => words += &next.original_text(),
            _ => work.extend(next.parts().into_iter().rev()),
        }
    }
    words
}
