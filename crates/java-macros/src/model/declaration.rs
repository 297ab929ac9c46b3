//! A class, a member, a parameter or a local variable as it is written.

use macro_engine::Match;

use super::annotation::Annotation;
use super::parts::{is, part, parts, plain_text};
use crate::classes::{Type, TypeParameter};
use crate::syntax::rule;

/// What a [`Declaration`] declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are Java's")]
pub enum DeclarationKind {
    Class,
    Interface,
    Enum,
    Record,
    AnnotationType,
    /// It has an empty name.
    AnonymousClass,
    Field,
    EnumConstant,
    RecordComponent,
    Method,
    Constructor,
    Parameter,
    LocalVariable,
}

/// A view of a declaration. `int a, b;` is two. It shows what is written, and nothing that a macro adds.
/// [`annotation_macro`](crate::annotation_macro) has an example.
#[derive(Clone, Debug)]
pub struct Declaration {
    kind: DeclarationKind,
    name: String,
    /// With its modifiers.
    pub(super) whole: Match,
    /// The same without them, where the grammar has a rule for that.
    pub(super) core: Match,
    /// The match that has its name as a part, or the `variableDeclarator`.
    pub(super) named: Match,
    modifiers: Vec<String>,
    annotations: Vec<Annotation>,
}

/// The rules that hold a declaration with its modifiers.
pub(super) fn is_whole(code: &Match) -> bool {
    matches!(
        code.rule_name(),
        Some(
            rule::TOP_LEVEL_TYPE_DECLARATION
                | rule::NESTED_TYPE_DECLARATION
                | rule::INTERFACE_TYPE_DECLARATION
                | rule::LOCAL_TYPE_DECLARATION
                | rule::ANONYMOUS_CLASS_BODY
                | rule::CLASS_FIELD_DECLARATION
                | rule::INTERFACE_FIELD_DECLARATION
                | rule::CLASS_METHOD_DECLARATION
                | rule::NATIVE_METHOD_DECLARATION
                | rule::ABSTRACT_METHOD_DECLARATION_WITH_MODIFIERS
                | rule::INTERFACE_METHOD_DECLARATION
                | rule::ANNOTATION_ATTRIBUTE_DECLARATION
                | rule::CLASS_CONSTRUCTOR_DECLARATION
                | rule::ENUM_CONSTRUCTOR_DECLARATION
                | rule::ENUM_CONSTANT
                | rule::RECORD_COMPONENT
                | rule::FORMAL_PARAMETER
                | rule::ELLIPSIS_PARAMETER
                | rule::LOCAL_VARIABLE_DECLARATION
        )
    ) || is(code, rule::RECORD_MEMBER_DECLARATION)
        && part(code, rule::COMPACT_CONSTRUCTOR_DECLARATION).is_some()
}

fn kind_of(core: &Match) -> Option<DeclarationKind> {
    Some(match core.rule_name()? {
        rule::CLASS_DECLARATION => DeclarationKind::Class,
        rule::INTERFACE_DECLARATION => DeclarationKind::Interface,
        rule::ENUM_DECLARATION => DeclarationKind::Enum,
        rule::RECORD_DECLARATION => DeclarationKind::Record,
        rule::ANNOTATION_TYPE_DECLARATION => DeclarationKind::AnnotationType,
        rule::ANONYMOUS_CLASS_BODY => DeclarationKind::AnonymousClass,
        rule::FIELD_DECLARATION => DeclarationKind::Field,
        rule::ENUM_CONSTANT => DeclarationKind::EnumConstant,
        rule::RECORD_COMPONENT => DeclarationKind::RecordComponent,
        rule::METHOD_DECLARATION
        | rule::ABSTRACT_METHOD_DECLARATION
        | rule::ANNOTATION_ATTRIBUTE_DECLARATION => DeclarationKind::Method,
        rule::CONSTRUCTOR_DECLARATION | rule::COMPACT_CONSTRUCTOR_DECLARATION => DeclarationKind::Constructor,
        rule::FORMAL_PARAMETER | rule::ELLIPSIS_PARAMETER => DeclarationKind::Parameter,
        rule::LOCAL_VARIABLE_DECLARATION => DeclarationKind::LocalVariable,
        _ => return None,
    })
}

impl Declaration {
    /// What `code` declares, if it is a declaration or only wraps one.
    pub fn all_in(code: &Match) -> Vec<Self> {
        let is_statement = |it: &Match| is(it, rule::BLOCK_STATEMENT);
        let mut inwards = std::iter::successors(Some(code.clone()), |it| {
            it.unwrapped()
                .or_else(|| part(Some(it).filter(|it| is_statement(it))?, rule::LOCAL_VARIABLE_DECLARATION))
        });
        let Some(whole) = inwards.find(|it| is_whole(it) || kind_of(it).is_some()) else { return Vec::new() };
        let core = match kind_of(&whole) {
            Some(_) => Some(whole.clone()),
            None => whole.children().pop().and_then(|last| last.links().find(|it| kind_of(it).is_some())),
        };
        core.and_then(|core| Some(Self::read(kind_of(&core)?, whole, core))).unwrap_or_default()
    }

    fn read(kind: DeclarationKind, whole: Match, core: Match) -> Vec<Self> {
        let (mut modifiers, mut annotations, mut work) = (Vec::new(), Vec::new(), whole.children());
        work.reverse();
        while let Some(next) = work.pop() {
            match next.rule_name().unwrap_or_default() {
                rule::MODIFIERS
                | rule::LOCAL_MODIFIERS
                | rule::MODIFIER
                | rule::VARIABLE_DECLARATION_PREFIX => work.extend(next.children().into_iter().rev()),
                rule::ANNOTATION => annotations.extend(Annotation::of(&next)),
                rule::_PUBLIC
                | rule::_PROTECTED
                | rule::_PRIVATE
                | rule::_STATIC
                | rule::_FINAL
                | rule::_ABSTRACT
                | rule::_NATIVE
                | rule::_SYNCHRONIZED
                | rule::_TRANSIENT
                | rule::_VOLATILE
                | rule::_STRICTFP
                | rule::_DEFAULT
                | rule::_SEALED
                | rule::_NON_SEALED => modifiers.push(plain_text(&next)),
                rule::L_PAR => break,
                _ => {}
            }
        }
        let named: Vec<Match> = match kind {
            DeclarationKind::Field | DeclarationKind::LocalVariable => {
                parts(&core, rule::VARIABLE_DECLARATOR).collect()
            }
            _ => vec![part(&core, rule::METHOD_DECLARATION_PREFIX).unwrap_or_else(|| core.clone())],
        };
        let one = |named: Match| Self {
            kind,
            name: part(
                &part(&named, rule::VARIABLE_DECLARATOR_ID).unwrap_or_else(|| named.clone()),
                rule::IDENTIFIER,
            )
            .map_or_else(String::new, |name| plain_text(&name)),
            whole: whole.clone(),
            core: core.clone(),
            named,
            modifiers: modifiers.clone(),
            annotations: annotations.clone(),
        };
        named.into_iter().map(one).collect()
    }

    /// What it declares.
    pub fn kind(&self) -> DeclarationKind {
        self.kind
    }

    /// Whether it declares a class or an interface of any kind.
    pub fn is_type(&self) -> bool {
        (self.kind as u8) < DeclarationKind::Field as u8
    }

    /// The simple name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// All of it, with its modifiers.
    pub fn code(&self) -> &Match {
        &self.whole
    }

    /// The keywords that are written before it.
    pub fn modifiers(&self) -> &[String] {
        &self.modifiers
    }

    /// Whether `modifier` is written before it.
    pub fn is(&self, modifier: &str) -> bool {
        self.modifiers.iter().any(|own| own == modifier)
    }

    /// Its annotations in order, with those that call macros.
    pub fn annotations(&self) -> &[Annotation] {
        &self.annotations
    }

    /// The type of a variable or the result of a method, with its names as they are written. It is `None` for `var`.
    pub fn written_type(&self) -> Option<Type> {
        let holder = match self.kind {
            DeclarationKind::Method => self.named.clone(),
            _ => part(&self.core, rule::VARIABLE_DECLARATION_PREFIX).unwrap_or_else(|| self.core.clone()),
        };
        let written = part(&holder, rule::TYPE).or_else(|| part(&holder, rule::_VOID))?;
        let named = part(&self.named, rule::VARIABLE_DECLARATOR_ID).unwrap_or_else(|| self.named.clone());
        let squares = parts(&named, rule::SQUARE).count() + usize::from(self.is_varargs());
        Type::parse(&(plain_text(&written) + &"[]".repeat(squares)))
    }

    /// Whether it is a parameter or a record component that is written with `...`.
    pub fn is_varargs(&self) -> bool {
        matches!(self.kind, DeclarationKind::Parameter | DeclarationKind::RecordComponent)
            && part(&self.core, rule::ELLIPSIS).is_some()
    }

    /// Those of a class, a method or a constructor.
    pub fn type_parameters(&self) -> Vec<TypeParameter> {
        let all =
            parts(&self.named, rule::TYPE_PARAMETERS).flat_map(|list| parts(&list, rule::TYPE_PARAMETER));
        all.filter_map(|it| TypeParameter::parse(&it.text())).collect()
    }

    fn types_after(&self, keyword: &str) -> Vec<Type> {
        let after = self.named.children().into_iter().skip_while(|it| !is(it, keyword)).skip(1);
        let listed = after.take_while(|it| is(it, rule::CLASS_TYPE) || is(it, rule::COMMA));
        listed.filter_map(|it| Type::parse(&it.text())).collect()
    }

    /// The types after `extends`, as they are written.
    pub fn extended(&self) -> Vec<Type> {
        self.types_after(rule::_EXTENDS)
    }

    /// The types after `implements`, as they are written.
    pub fn implemented(&self) -> Vec<Type> {
        self.types_after(rule::_IMPLEMENTS)
    }

    /// The types after `throws`, as they are written.
    pub fn exceptions(&self) -> Vec<Type> {
        self.types_after(rule::_THROWS)
    }

    /// The parameters of a method or a constructor, or the components of a record.
    pub fn parameters(&self) -> Vec<Self> {
        let Some(header) = part(&self.named, rule::RECORD_HEADER) else {
            return parts(&self.named, rule::FORMAL_PARAMETER_LIST)
                .flat_map(|it| it.children())
                .flat_map(|it| Self::all_in(&it))
                .collect();
        };
        // The grammar has no rule for a last component with `...`.
        let is_loose = |it: &Match| {
            !matches!(it.rule_name(), Some(rule::L_PAR | rule::R_PAR | rule::COMMA | rule::RECORD_COMPONENT))
        };
        let loose: Vec<Match> = header.children().into_iter().filter(is_loose).collect();
        let last = (!loose.is_empty()).then(|| Match::new(rule::RECORD_COMPONENT, loose));
        parts(&header, rule::RECORD_COMPONENT).chain(last).flat_map(|it| Self::all_in(&it)).collect()
    }

    /// The braces of a class, a method or a constructor, with all that is in them.
    pub fn body(&self) -> Option<Match> {
        let last = self.core.children().pop()?.innermost();
        last.children().first().is_some_and(|first| is(first, rule::L_CU_BRA)).then_some(last)
    }

    /// The fields, constants, methods, constructors and member classes of a class, in order.
    pub fn members(&self) -> Vec<Self> {
        let items = self.body().filter(|_| self.is_type()).into_iter().flat_map(|body| body.children());
        items.flat_map(|it| Self::all_in(&it)).collect()
    }

    /// The initial value of a field or a local variable.
    pub fn initializer(&self) -> Option<Match> {
        part(&self.named, rule::VARIABLE_INITIALIZER)
    }

    /// Its doc comment, without the stars and the slashes.
    pub fn doc(&self) -> Option<String> {
        let place = self.whole.place()?;
        let before = place.source().text()[..place.span().start].trim_end().strip_suffix("*/")?;
        let comment = &before[before.rfind("*/").map_or(0, |at| at + 2)..];
        let text = comment[comment.find("/*")?..].strip_prefix("/**")?;
        let line = |line: &'_ str| line.trim_start().trim_start_matches('*').trim().to_owned();
        Some(text.lines().map(line).collect::<Vec<_>>().join("\n").trim().into())
    }
}
