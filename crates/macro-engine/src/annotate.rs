//! Diagnostics in the terms of `miette`.
//!
//! There, a diagnostic has one source. So a related place in the same file becomes a label, and one in another file
//! becomes a related diagnostic.

use std::fmt::{self, Display};
use std::iter::once;

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use crate::code::{Diagnostic, Place, RelatedPlace, Severity, Source};
use crate::host::Fault;

impl miette::Diagnostic for Diagnostic {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.kind()))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.severity() {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            Severity::Note => miette::Severity::Advice,
        })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        let notes: Vec<&str> = self.notes().collect();
        (!notes.is_empty()).then(|| Box::new(notes.join("\n")) as _)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.place()?.source())
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let own = self.place()?;
        let near = self.related_places().iter().filter(|related| related.place.source() == own.source());
        let near = near.map(|related| LabeledSpan::at(related.place.span(), &related.text));
        Some(Box::new(once(LabeledSpan::new_primary_with_span(None, own.span())).chain(near)))
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        let own = self.place().map(Place::source);
        let far = self.related_places().iter().filter(move |related| Some(related.place.source()) != own);
        Some(Box::new(far.map(|related| related as _)))
    }
}

impl Display for RelatedPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for RelatedPlace {}

impl miette::Diagnostic for RelatedPlace {
    fn severity(&self) -> Option<miette::Severity> {
        Some(miette::Severity::Advice)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.place.source())
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(once(LabeledSpan::new_primary_with_span(None, self.place.span()))))
    }
}

impl SourceCode for Source {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        lines_before: usize,
        lines_after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let read = self.text().read_span(span, lines_before, lines_after)?;
        let (name, span) = (self.name().into(), *read.span());
        Ok(Box::new(MietteSpanContents::new_named(
            name,
            read.data(),
            span,
            read.line(),
            read.column(),
            read.line_count(),
        )))
    }
}

impl miette::Diagnostic for Fault {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.kind))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let related = self.related.iter().map(|(span, text)| LabeledSpan::at(span.clone(), text));
        Some(Box::new(once(LabeledSpan::new_primary_with_span(None, self.span.clone())).chain(related)))
    }
}
