//! Annotation macros. The annotation is removed from the output, and all else that the macro does is an edit. So each sees
//! the declaration as it is written, and they stack in any order.

use std::collections::BTreeSet;
use std::sync::Arc;

use macro_engine::{Call, Diagnostic, Expander, Macro, Match, Strategy};

use super::annotation::Annotation;
use super::declaration::{Declaration, is_whole};
use super::site::CallSite;
use crate::host::annotation_pattern;
use crate::syntax::rule;

/// The macro `name` for an annotation that [means](CallSite::means) one of `spellings`, such as `Data` or `lombok.Data`.
/// `expand` gets the annotation and what it stands on: several declarations for `int a, b;`, and none if it annotates a
/// type or a package.
///
/// ```
/// use java_macros::{Project, annotation_macro};
///
/// let fields = annotation_macro("Counted", &["Counted"], |call, _, targets| {
///     let count = targets[0].members().len().to_string();
///     let member = call.quote("classMemberDeclaration", "static final int MEMBERS = #1;", &[count.into()])?;
///     targets[0].add_members(call, member)
/// });
/// let project = Project::new().rust_macro("lib.Counted", fields).unsaved("A.java", "require macro lib.Counted; @Counted class A { int a, b; }");
/// let (file, _) = project.expand_file("A.java".as_ref(), None);
/// assert!(file.unwrap().text.contains("class A { static final int MEMBERS = 2; int a, b; }"));
/// ```
pub fn annotation_macro(
    name: &str,
    spellings: &[impl AsRef<str>],
    expand: impl Fn(&mut Call<'_>, &Annotation, &[Declaration]) -> Result<(), Diagnostic> + Send + Sync + 'static,
) -> Macro {
    let spellings: Vec<String> = spellings.iter().map(|it| it.as_ref().into()).collect();
    // An import can stand for all before the name of a class.
    let ends = spellings.iter().flat_map(|it| {
        it.match_indices('.').map(|(dot, _)| &it[dot + 1..]).filter(|it| it.starts_with(char::is_uppercase))
    });
    let written: BTreeSet<&str> = spellings.iter().map(String::as_str).chain(ends).collect();
    let pattern = annotation_pattern(&Vec::from_iter(written));
    let body = move |call: &mut Call<'_>| {
        let (annotation, targets) = (Annotation::of(call.input()), targets_of(call));
        annotation
            .map_or(Ok(()), |annotation| expand(call, &annotation, &targets))
            .map(|()| call.input().clone())
    };
    let expander = Annotated { body: Arc::new(body), spellings };
    Macro::new(name, Strategy::Replaces(rule::ANNOTATION.into()), pattern)
        .prioritary(true)
        .expander(Arc::new(expander))
}

/// The declarations that the annotation `call` stands on.
pub(crate) fn targets_of(call: &Call<'_>) -> Vec<Declaration> {
    let is_prefix = |it: &Match| {
        matches!(
            it.rule_name(),
            Some(
                rule::ANNOTATION
                    | rule::MODIFIER
                    | rule::MODIFIERS
                    | rule::LOCAL_MODIFIERS
                    | rule::VARIABLE_DECLARATION_PREFIX
            )
        )
    };
    let mut outwards = call.enclosing().into_iter().skip_while(is_prefix);
    match outwards.next() {
        Some(holder) if is_whole(&holder) => Declaration::all_in(&holder),
        Some(header) if header.rule_name() == Some(rule::RECORD_HEADER) => outwards
            .next()
            .and_then(|record| Declaration::all_in(&record).pop()?.parameters().pop())
            .into_iter()
            .collect(),
        _ => Vec::new(),
    }
}

/// Runs the body of an annotation macro for what it does, and removes the annotation.
pub(crate) struct Annotated {
    pub(crate) body: Arc<dyn Expander>,
    pub(crate) spellings: Vec<String>,
}

impl Expander for Annotated {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        if !Annotation::of(call.input()).is_some_and(|it| CallSite::of(call).means(&it, &self.spellings)) {
            return Ok(call.input().clone());
        }
        self.body.expand(call).map(|_| Match::new(rule::ANNOTATION, []))
    }
}
