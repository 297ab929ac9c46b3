//! Reports in the terms of `miette`.

use std::fmt::Display;

use macro_engine::Diagnostic;
use miette::Severity;

use crate::charset::UnknownCharset;
use crate::report::Report;

/// Its code is that of its first error, and its diagnostics are its related ones.
impl miette::Diagnostic for Report {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.diagnostics.iter().find(|diagnostic| diagnostic.is_error())?.kind()))
    }

    fn severity(&self) -> Option<Severity> {
        let severities = self.diagnostics.iter().filter_map(<Diagnostic as miette::Diagnostic>::severity);
        Some(severities.max().unwrap_or(Severity::Advice))
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.diagnostics.iter().map(|diagnostic| diagnostic as _)))
    }
}

impl miette::Diagnostic for UnknownCharset {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new("usage"))
    }
}
