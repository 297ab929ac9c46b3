//! Errors in the terms of `miette`. They hold no text, so the caller adds that with `with_source_code`.

use std::fmt::Display;

use miette::LabeledSpan;

use crate::error::SyntaxError;
use crate::release::UnknownRelease;

impl miette::Diagnostic for SyntaxError {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.kind()))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let related = self.related().map(|(span, text)| LabeledSpan::at(span, text));
        Some(Box::new([LabeledSpan::new_primary_with_span(None, self.span())].into_iter().chain(related)))
    }
}

impl miette::Diagnostic for UnknownRelease {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new("usage"))
    }
}
