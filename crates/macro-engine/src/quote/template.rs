//! The expander that only puts captures into a quotation.

use crate::{Call, Diagnostic, Expander, Match, Quotation, Value};

/// An expander that runs one quotation on the captures of the call.
#[derive(Clone, Debug)]
pub struct Template {
    quotation: Quotation,
    arguments: Vec<Argument>,
}

/// Where a [`Template`] gets a value from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument {
    /// The list of all that the capture of this name holds.
    Capture(String),
    /// One item of that list.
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
}

impl Expander for Template {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        let value = |argument: &Argument| match argument {
            Argument::Capture(name) => Ok(call.captured(name).into()),
            Argument::Text(text) => Ok(text.as_str().into()),
            Argument::Input => Ok(call.input().clone().into()),
            Argument::Item(name, index) => {
                let items = call.captured(name);
                items.get(*index).cloned().map(Value::Match).ok_or_else(|| {
                    let error = Diagnostic::error(format!(
                        "there is no `{name}[{index}]`: `{name}` captured {}",
                        items.len()
                    ));
                    error.with_related(self.quotation.place.clone(), "in this quotation")
                })
            }
        };
        let values = self.arguments.iter().map(value).collect::<Result<Vec<Value>, Diagnostic>>()?;
        call.run(&self.quotation, &values)
    }
}
