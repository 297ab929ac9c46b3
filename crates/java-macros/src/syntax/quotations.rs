//! Turns a quotation in Java code into a call of `compiler.util.Quoter`.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use macro_engine::{Call, Diagnostic, Expander, Match, Quotation};

use super::literals::string_expression;

/// The expander of `quotation`. It remembers where each one was written, which compiled code does not say.
#[derive(Default)]
pub(crate) struct Quotations(Mutex<HashMap<(String, String), Arc<Quotation>>>);

impl Quotations {
    /// The quotation that Java code asks for with `rule` and `fragment`.
    pub(crate) fn find(&self, rule: String, fragment: String) -> Result<Arc<Quotation>, Diagnostic> {
        let key = (rule, fragment);
        match self.0.lock().unwrap_or_else(PoisonError::into_inner).get(&key) {
            Some(known) => Ok(known.clone()),
            None => Quotation::new(&key.0, &key.1).map(Arc::new),
        }
    }
}

impl Expander for Quotations {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        let (quotation, operands) = Quotation::read(call.input())?;
        let (rule, fragment) = (quotation.rule().to_owned(), quotation.fragment());
        let (rule_text, fragment_text) = (string_expression(&rule), string_expression(&fragment));
        let start = format!(
            "compiler.util.Quoter.dynamicQuote({rule_text}, {fragment_text}, new java.lang.Object[] {{"
        );
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry((rule, fragment))
            .or_insert(Arc::new(quotation));
        let values = operands.into_iter().flat_map(|operand| [operand, Match::verbatim(", ")]);
        let parts = [Match::verbatim(&start)].into_iter().chain(values).chain([Match::verbatim("})")]);
        Ok(Match::new("primaryMethodInvocation", parts))
    }
}
