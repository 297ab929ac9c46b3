//! Errors in the terms of `miette`. They hold no text, so the caller adds that with `with_source_code`.

use std::fmt::Display;
use std::iter::once;

use miette::{LabeledSpan, Severity};

use crate::definition::GrammarError;
use crate::error::ParseError;
use crate::memo::UnknownMemoStrategy;

impl miette::Diagnostic for ParseError {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.kind().name()))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let inside = self.inside_token().map(|inner| LabeledSpan::at(inner.span(), inner.message()));
        Some(Box::new(once(LabeledSpan::new_primary_with_span(None, self.span())).chain(inside)))
    }
}

impl miette::Diagnostic for GrammarError {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.kind().name()))
    }

    fn severity(&self) -> Option<Severity> {
        Some(if self.is_warning() { Severity::Warning } else { Severity::Error })
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(once(LabeledSpan::new_primary_with_span(None, self.span()?))))
    }
}

impl miette::Diagnostic for UnknownMemoStrategy {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new("usage"))
    }
}
