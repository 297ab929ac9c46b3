//! Turns a quotation in Java code into a call of `compiler.util.Quoter`.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use macro_engine::{Body, Call, Diagnostic, Expander, Match, Place, Quotation};

use super::templates::capture_path;
use crate::syntax::literals::string_expression;
use crate::syntax::rule;

/// The expander of `quotation`. It remembers where each one was written, which compiled code only hints at.
#[derive(Default)]
pub(crate) struct Quotations(Mutex<KnownQuotations>);

#[derive(Default)]
struct KnownQuotations {
    /// By the site, the rule and the fragment.
    quotations: HashMap<[String; 3], Arc<Quotation>>,
    /// Each body that is being expanded, with its captures.
    bodies: Vec<(Place, Vec<String>)>,
}

impl Quotations {
    fn lock(&self) -> MutexGuard<'_, KnownQuotations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The quotation that Java code asks for with a site, a rule and a fragment.
    pub(crate) fn find(&self, key: [String; 3]) -> Result<Arc<Quotation>, Diagnostic> {
        self.lock()
            .quotations
            .get(&key)
            .cloned()
            .map_or_else(|| Quotation::new(&key[1], &key[2]).map(Arc::new), Ok)
    }

    /// Runs `expand`, during which the quotations in each of `bodies` know its captures.
    pub(crate) fn within<T>(&self, bodies: &[Body], expand: impl FnOnce() -> T) -> T {
        let placed = bodies.iter().filter_map(|body| Some((body.code.place()?, body.captures.clone())));
        let placed: Vec<(Place, Vec<String>)> = placed.collect();
        self.lock().bodies.extend(placed.iter().cloned());
        let result = expand();
        self.lock().bodies.retain(|other| !placed.contains(other));
        result
    }

    fn captures_at(&self, place: &Place) -> Vec<String> {
        let holds =
            |body: &Place| body.source() == place.source() && body.span().contains(&place.span().start);
        self.lock()
            .bodies
            .iter()
            .rfind(|(body, _)| holds(body))
            .map(|(_, captures)| captures.clone())
            .unwrap_or_default()
    }
}

impl Expander for Quotations {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        let ((quotation, operands), place) = (Quotation::read(call.input())?, call.input().place());
        let captures = place.as_ref().map(|place| self.captures_at(place)).unwrap_or_default();
        let site = place.map_or(String::new(), |place| {
            let file = Path::new(place.source().name()).file_name().unwrap_or_default();
            format!("{}:{}", file.display(), place.line_column())
        });
        let key = [site, quotation.rule_name().to_owned(), quotation.fragment()];
        let start = format!(
            "compiler.util.Quoter.quoteAt({}, new java.lang.Object[] {{",
            key.each_ref().map(|it| string_expression(it)).join(", ")
        );
        let mut parts = vec![Match::verbatim(&start)];
        for (index, operand) in operands.into_iter().enumerate() {
            let path = capture_path(&operand.original_text(), &captures).unwrap_or_default();
            let opening =
                Match::verbatim(&format!("compiler.util.Quoter.items({}, ", string_expression(&path)));
            if path.contains('.') {
                parts.extend([opening, Match::verbatim("null), ")]);
            } else if quotation.takes_items(index) {
                parts.extend([opening, operand, Match::verbatim("), ")]);
            } else {
                parts.extend([operand, Match::verbatim(", ")]);
            }
        }
        self.lock().quotations.entry(key).or_insert(Arc::new(quotation));
        Ok(Match::new(rule::PRIMARY_METHOD_INVOCATION, parts.into_iter().chain([Match::verbatim("})")])))
    }
}
