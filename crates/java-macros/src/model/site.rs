//! The place of one call, and what names mean there.

use std::fmt;
use std::sync::{Arc, OnceLock};

use macro_engine::{Call, Diagnostic, DiagnosticKind, Match, Place};

use super::annotation::Annotation;
use super::declaration::{Declaration, DeclarationKind, is_whole};
use super::parts::{is, part, parts, plain_text};
use super::variables::{declared_for, in_a_pattern};
use crate::classes::{ClassIndex, Imports, Member, Supertype, TYPE, Type, Types, joined};
use crate::host::index_of;
use crate::syntax::rule;

/// Where a call stands, and the types that code there can name. It knows the sources, the class path and the JDK, but not
/// what macros add to a class. A build expands a file again when an answer that it got changes.
///
/// ```
/// use java_macros::macro_engine::{Call, Diagnostic, Match};
/// use java_macros::{CallSite, Type};
///
/// /// The number of methods and fields of the variable that the capture `name` holds.
/// fn count(call: &mut Call<'_>) -> Result<Match, Diagnostic> {
///     let site = CallSite::of(call);
///     let declared: Type = site.type_of(&call.captured("name")[0].text()).ok_or(Diagnostic::error("it has no declared type"))?;
///     call.quote("literal", &site.members(&declared)?.len().to_string(), &[])
/// }
/// ```
#[derive(Clone)]
pub struct CallSite {
    index: Arc<ClassIndex>,
    place: Option<Place>,
    imports: OnceLock<Arc<(Imports, Vec<String>)>>,
    /// The call, and the matches around it from the innermost out.
    pub(super) path: Vec<Match>,
}

impl CallSite {
    /// That of `call`.
    pub fn of(call: &Call<'_>) -> Self {
        let path = [call.input().clone()].into_iter().chain(call.enclosing()).collect();
        Self {
            index: index_of(call).unwrap_or_default(),
            place: call.input().place(),
            imports: OnceLock::new(),
            path,
        }
    }

    /// The file and the line. For a call that a macro wrote, it is that of the user's call which led to it.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    fn text(&self) -> &str {
        self.place.as_ref().map_or("", |place| place.source().text())
    }

    /// The name of the package, which is empty for the unnamed one.
    pub fn package(&self) -> String {
        let prelude = self.path.last().and_then(|root| part(root, rule::PRELUDE));
        let name = prelude.and_then(|it| {
            parts(&part(&it, rule::PACKAGE_DECLARATION)?, rule::QUALIFIED_IDENTIFIER).next_back()
        });
        name.map_or_else(
            || Imports::read(self.text(), []).package().into(),
            |name| plain_text(&name).split_whitespace().collect(),
        )
    }

    /// What the file imports, such as `java.util.List` or `java.util.*`, without the word `static`.
    pub fn imports(&self) -> &[String] {
        &self.prelude().1
    }

    fn prelude(&self) -> &(Imports, Vec<String>) {
        self.imports.get_or_init(|| {
            let imports = Imports::of_prelude(self.text());
            let names = imports
                .list
                .iter()
                .filter(|it| !it.name.is_empty())
                .map(|it| format!("{}.{}", it.owner, it.name))
                .collect();
            Arc::new((imports, names))
        })
    }

    /// The annotation interface that the simple name `name` means here, if there is one.
    fn annotation_interface(&self, name: &str) -> Option<String> {
        // Most files declare none, and need not be read for their classes.
        let declares_one =
            self.text().match_indices("interface").any(|(at, _)| self.text()[..at].trim_end().ends_with('@'));
        let class = match declares_one {
            true => self.types().ok()?.class(self.resolve(&Type::parse(name)?).name()?),
            false => {
                let owner = self.prelude().0.look_up(name, &[TYPE], None, &*self.index).owners.pop()?;
                self.index.class(&joined(&owner, name))
            }
        }?;
        let is_one = class
            .supertypes
            .iter()
            .any(|it| matches!(it, Supertype::Named(name) if name == "java.lang.annotation.Annotation"));
        is_one.then(|| class.name.clone())
    }

    /// Whether `annotation` is one of `names` in this file: it is written so, or it gets that name through an import. If
    /// the file imports another class of its simple name, or that name means another annotation interface, it is not.
    pub fn means(&self, annotation: &Annotation, names: &[impl AsRef<str>]) -> bool {
        let written = annotation.name();
        let (first, rest) = written.split_at(written.find('.').unwrap_or(written.len()));
        let is_one = |name: &str| names.iter().any(|it| it.as_ref() == name);
        if !names.iter().any(|it| it.as_ref().ends_with(written)) {
            return false;
        }
        match self.imports().iter().find(|import| import.rsplit('.').next() == Some(first)) {
            Some(import) => is_one(&format!("{import}{rest}")),
            None if is_one(written)
                && let Some(other) = self.annotation_interface(first) =>
            {
                is_one(&format!("{other}{rest}"))
            }
            None => {
                is_one(written)
                    || self
                        .imports()
                        .iter()
                        .filter_map(|it| it.strip_suffix('*'))
                        .any(|owner| is_one(&format!("{owner}{written}")))
            }
        }
    }

    /// The declarations around the call, from the innermost out. Of `int a, b;` it gives the one that holds the call, or else
    /// the first.
    pub fn declarations(&self) -> impl Iterator<Item = Declaration> {
        self.path.iter().skip(1).filter(|it| is_whole(it)).filter_map(|whole| {
            let mut all = Declaration::all_in(whole);
            let own = all.iter().position(|it| self.path.contains(&it.named)).unwrap_or(0);
            (own < all.len()).then(|| all.swap_remove(own))
        })
    }

    /// The innermost class or interface around the call.
    pub fn class(&self) -> Option<Declaration> {
        self.declarations().find(Declaration::is_type)
    }

    /// The method or constructor of that class that holds the call, also through a lambda.
    pub fn method(&self) -> Option<Declaration> {
        let mut within = self.declarations().take_while(|it| !it.is_type());
        within.find(|it| matches!(it.kind(), DeclarationKind::Method | DeclarationKind::Constructor))
    }

    /// The canonical names of the classes around the call that have one, from the outermost in, with their declarations.
    fn named_classes(&self) -> Vec<(String, Declaration)> {
        let (mut around, mut name) = (self.declarations().collect::<Vec<_>>(), self.package());
        around.reverse();
        let named = around.into_iter().take_while(|it| {
            it.is_type() && !it.name().is_empty() && !is(it.code(), rule::LOCAL_TYPE_DECLARATION)
        });
        let with_name = |class: Declaration| {
            name = joined(&name, class.name());
            (name.clone(), class)
        };
        named.map(with_name).collect()
    }

    fn types(&self) -> Result<Types<'_>, Diagnostic> {
        let top_level = self.named_classes().into_iter().next().map(|(name, _)| name).unwrap_or_default();
        Types::new(&self.index, self.text(), &top_level)
            .ok_or_else(|| Diagnostic::error("the classes of this file cannot be read"))
    }

    /// The simple names of the local classes in scope.
    fn local_classes(&self) -> Vec<String> {
        let up_to = |[inner, outer]: &[Match; 2]| {
            let earlier = parts(outer, rule::BLOCK_STATEMENT).take_while(|it| it != inner);
            earlier.chain([inner.clone()]).collect::<Vec<_>>()
        };
        let statements =
            self.path.array_windows().flat_map(up_to).flat_map(|it| parts(&it, rule::LOCAL_TYPE_DECLARATION));
        statements.flat_map(|it| Declaration::all_in(&it)).map(|it| it.name().into()).collect()
    }

    /// `written` with what its names mean at the call: type variables, or classes by their canonical names. The name of a
    /// local class stays as it is, and so does one that is not known.
    pub fn resolve(&self, written: &Type) -> Type {
        let variables: Vec<String> =
            self.declarations().flat_map(|it| it.type_parameters()).map(|it| it.name).collect();
        let (within, locals) =
            (self.named_classes().pop().map(|(name, _)| name).unwrap_or_default(), self.local_classes());
        let types = self.types();
        written.map(&|part| match (part, &types) {
            (Type::Class(name, _), _) if variables.contains(&name) => Type::Variable(name),
            (Type::Class(name, arguments), Ok(types)) if !locals.contains(&name) => {
                Type::Class(types.resolve(name, &within), arguments)
            }
            (other, _) => other,
        })
    }

    /// The classes that have the members of `of`: itself, or the bounds of a type variable.
    fn bounds(&self, of: &Type) -> Vec<Type> {
        let mut parameters: Vec<_> = self.declarations().flat_map(|it| it.type_parameters()).collect();
        let mut all = vec![of.clone()];
        while let [Type::Variable(name)] = &all[..]
            && let Some(at) = parameters.iter().position(|it| it.name == *name && !it.bounds.is_empty())
        {
            all = parameters.remove(at).bounds.iter().map(|it| self.resolve(it)).collect();
        }
        all
    }

    /// All the supertypes of a [resolved](Self::resolve) type, with their type arguments, from the nearest to `Object`. It is
    /// an error if one is not known.
    pub fn supertypes(&self, of: &Type) -> Result<Vec<Type>, Diagnostic> {
        let (types, mut all) = (self.types()?, self.bounds(of));
        for bound in all.clone() {
            for supertype in types.supertypes(&bound).map_err(unknown)? {
                all.retain(|it| *it != supertype);
                all.push(supertype);
            }
        }
        all.retain(|it| it != of && !matches!(of, Type::Primitive(_)));
        Ok(all)
    }

    /// The constructors of a [resolved](Self::resolve) type, and the fields and methods that it declares or inherits, with its
    /// type arguments put in. Of the JDK's classes it knows the public and the protected members.
    pub fn members(&self, of: &Type) -> Result<Vec<Member>, Diagnostic> {
        let (types, mut all) = (self.types()?, Vec::new());
        for bound in self.bounds(of).iter().filter(|it| !matches!(it, Type::Primitive(_))) {
            let mut members = types.members(bound).map_err(unknown)?;
            members.retain(|it| {
                !all.iter().any(|old: &Member| (&old.name, &old.parameters) == (&it.name, &it.parameters))
            });
            all.append(&mut members);
        }
        Ok(all)
    }

    /// The declared type of the variable or the field that `name` means at the call, resolved. It is `None` if there is no
    /// such variable, if its type is inferred, or if it could be either a pattern's or a field.
    pub fn type_of(&self, name: &str) -> Option<Type> {
        let mut in_pattern = None;
        let inherited = |of: &Type| {
            self.members(of).map(|all| all.into_iter().find(|it| it.name == name && it.parameters.is_none()))
        };
        let field = |found: Option<Type>, in_pattern: &Option<Type>| {
            found.filter(|it| in_pattern.as_ref().is_none_or(|other| other == it))
        };
        for [inner, outer] in self.path.array_windows() {
            if let Some(found) = declared_for(outer, Some(inner), name) {
                return found.map(|it| self.resolve(&it));
            }
            let class = Some(outer)
                .filter(|it| is_whole(it))
                .and_then(|it| Declaration::all_in(it).pop())
                .filter(Declaration::is_type);
            let Some(class) = class else {
                let is_code = outer.rule_name().is_some_and(|it| {
                    !it.ends_with("Body") && it != rule::COMPILATION_UNIT || it == rule::CONSTRUCTOR_BODY
                });
                in_pattern = in_pattern.or_else(|| {
                    Some(self.resolve(&in_a_pattern(Some(outer).filter(|_| is_code)?, Some(inner), name)?))
                });
                continue;
            };
            let mut own =
                class.members().into_iter().chain(class.parameters()).filter(|it| it.name() == name);
            match own.find(|it| {
                matches!(
                    it.kind(),
                    DeclarationKind::Field | DeclarationKind::RecordComponent | DeclarationKind::EnumConstant
                )
            }) {
                Some(found) => {
                    return field(
                        Some(self.resolve(&found.written_type().or_else(|| Type::parse(class.name()))?)),
                        &in_pattern,
                    );
                }
                None => {
                    for supertype in self.written_supertypes(&class) {
                        if let Some(found) =
                            inherited(&self.resolve(&supertype)).ok()?.filter(|it| !it.is("private"))
                        {
                            return field(Some(found.result), &in_pattern);
                        }
                    }
                }
            }
        }
        in_pattern.or_else(|| Some(inherited(&self.types().ok()?.owner_of_imported(name)?).ok()??.result))
    }

    fn written_supertypes(&self, class: &Declaration) -> Vec<Type> {
        let creator =
            self.path.iter().skip_while(|it| *it != class.code()).nth(1).filter(|_| class.name().is_empty());
        let created = creator.and_then(|it| {
            let arguments =
                part(it, rule::NON_WILDCARD_TYPE_ARGUMENTS).map(|it| plain_text(&it)).unwrap_or_default();
            Type::parse(&(plain_text(&part(it, rule::NON_GENERIC_CLASS_TYPE)?) + &arguments))
        });
        created.into_iter().chain(class.extended()).chain(class.implemented()).collect()
    }
}

fn unknown(class: String) -> Diagnostic {
    Diagnostic::error(format!("the members of `{class}` are not known"))
        .with_kind(DiagnosticKind::Expansion)
        .with_note(
            "sakhar knows the JDK, the class path, and the classes of the source folders that are not local",
        )
}

impl fmt::Debug for CallSite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CallSite").field(&self.place).finish()
    }
}
