//! The expander that only puts captures into a quotation.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::call::Call;
use super::quotation::Quotation;
use super::value::Value;
use crate::code::{Diagnostic, DiagnosticKind, Match};

/// An [`Expander`](crate::Expander) that runs one quotation on the captures of the call. Unlike a closure, a
/// template can be [checked](crate::Engine::check) before anything calls it.
///
/// ```
/// use std::sync::Arc;
///
/// use macro_engine::peg_core::Expr;
/// use macro_engine::{Argument, Macro, Quotation, Strategy, Template};
/// # use macro_engine::toy;
///
/// let template = Template::new(Quotation::new("product", "2 * #1")?, vec![Argument::Capture("x".into())]);
/// let twice = Macro::new("Twice", Strategy::As("atom".into()), Expr::parse(r#""@twice" x:number"#)?);
/// let language = toy::language().define(twice.expander(Arc::new(template)))?;
/// assert_eq!(toy::expand_in(&language, "@twice 4;")?, "2 * 4;");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Template {
    pub(crate) quotation: Quotation,
    pub(crate) arguments: Vec<Argument>,
    /// For each argument, the first that has its value, so that a capture is searched for once.
    firsts: Vec<usize>,
}

/// Where a [`Template`] gets a value from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument {
    /// All that this capture holds, as [`Call::value`] gives it.
    Capture(String),
    /// The match of this index, counted from 0, among those that this capture holds.
    Item(String, usize),
    /// This text.
    Text(String),
    /// The result of this quotation, which takes no values.
    Quotation(Quotation),
    /// The whole call.
    Input,
}

impl Template {
    /// Runs `quotation` with `arguments` as its values.
    pub fn new(quotation: Quotation, arguments: Vec<Argument>) -> Self {
        let mut seen = HashMap::new();
        let first = |(index, argument): (usize, &Argument)| match argument {
            Argument::Capture(path) => *seen.entry(path.clone()).or_insert(index),
            _ => index,
        };
        let firsts = arguments.iter().enumerate().map(first).collect();
        Self { quotation, arguments, firsts }
    }

    /// Reads a match of the rule `quotation`, such as the [body](crate::Body) of a definition. Each of its unquotations
    /// must be a capture, such as `#name` and `#clause.test`, or a string without escapes.
    /// [`Engine::parse_defining`](crate::Engine::parse_defining) has an example.
    pub fn read(code: &Match) -> Result<Self, Diagnostic> {
        let (quotation, operands) = Quotation::read(code)?;
        let argument = |operand: &Match| match operand.text().strip_prefix('"') {
            Some(text) => Argument::Text(text.trim_end_matches('"').into()),
            None => Argument::Capture(operand.text().replace(['(', ')', ' '], "")),
        };
        Ok(Self::new(quotation, operands.iter().map(argument).collect()))
    }

    pub(crate) fn values(&self, call: &mut Call<'_>) -> Result<SmallVec<[Value; 4]>, Diagnostic> {
        let mut value = |argument: &Argument| match argument {
            Argument::Capture(path) => call.value(path),
            Argument::Text(text) => Ok(text.as_str().into()),
            Argument::Quotation(quotation) => call.run(quotation, &[]).map(Value::Match),
            Argument::Input => Ok(call.input().clone().into()),
            Argument::Item(path, index) => {
                let all = call.value(path)?;
                all.items().nth(*index).cloned().ok_or_else(|| {
                    let count = all.items().count();
                    Diagnostic::error(format!("there is no `{path}[{index}]`: `{path}` captured {count}"))
                        .with_kind(DiagnosticKind::Quotation)
                        .with_related(self.quotation.place.clone(), "in this quotation")
                })
            }
        };
        let mut values = SmallVec::<[Value; 4]>::new();
        for (argument, first) in self.arguments.iter().zip(&self.firsts) {
            values.push(values.get(*first).cloned().map_or_else(|| value(argument), Ok)?);
        }
        Ok(values)
    }
}
