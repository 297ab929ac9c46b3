//! The expander that only puts captures into a quotation.

use crate::{Call, Diagnostic, Expander, Match, Quotation, Value};

/// An expander that runs one quotation on the captures of the call.
#[derive(Clone, Debug)]
pub struct Template {
    pub(crate) quotation: Quotation,
    pub(crate) arguments: Vec<Argument>,
}

/// Where a [`Template`] gets a value from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument {
    /// All that this capture holds, as [`Call::value`] gives it.
    Capture(String),
    /// One of its matches.
    Item(String, usize),
    /// This text.
    Text(String),
    /// The whole call.
    Input,
}

impl Template {
    /// Runs `quotation` with `arguments` as its values.
    pub fn new(quotation: Quotation, arguments: Vec<Argument>) -> Self {
        Self { quotation, arguments }
    }

    pub(crate) fn values(&self, call: &Call<'_>) -> Result<Vec<Value>, Diagnostic> {
        let value = |argument: &Argument| match argument {
            Argument::Capture(path) => call.value(path),
            Argument::Text(text) => Ok(text.as_str().into()),
            Argument::Input => Ok(call.input().clone().into()),
            Argument::Item(path, index) => {
                let all = call.value(path)?;
                all.items().nth(*index).cloned().ok_or_else(|| {
                    let count = all.items().count();
                    Diagnostic::error(format!("there is no `{path}[{index}]`: `{path}` captured {count}"))
                        .with_related(self.quotation.place.clone(), "in this quotation")
                })
            }
        };
        self.arguments.iter().map(value).collect()
    }
}

impl Expander for Template {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        let values = self.values(call)?;
        call.run(&self.quotation, &values)
    }

    fn template(&self) -> Option<&Template> {
        Some(self)
    }
}
