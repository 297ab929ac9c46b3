//! Words the failure of a quotation, for a call or for the definition of a template.

use crate::code::{Diagnostic, DiagnosticKind, Match, Place};
use crate::definition::Quotation;

pub(crate) enum Refusal {
    /// It did not come to a parse.
    Unfilled(Diagnostic),
    Unparsed(Box<Unparsed>),
}

pub(crate) struct Unparsed {
    pub(super) rule: String,
    /// What the parser says.
    pub(super) message: String,
    /// The match at which the parse stopped, if it was one, and its unquotation.
    pub(super) misfit: Option<(Match, String)>,
    /// Where in the quotation that was.
    pub(crate) spot: Option<Place>,
    /// The part of the quotation that holds that spot.
    pub(crate) part: Option<Place>,
    /// A match up to there holds a call.
    pub(crate) follows_call: bool,
    /// The quotation with its values in.
    pub(super) code: String,
    /// Another rule that would have matched.
    pub(super) fits: Option<String>,
}

impl Refusal {
    pub(crate) fn at_call(self, quotation: &Quotation) -> Diagnostic {
        let (error, spot) = match self {
            Self::Unfilled(error) if error.related().next().is_some() => return error,
            Self::Unfilled(error) => (error, None),
            Self::Unparsed(why) => {
                let message = why.misfit.as_ref().map_or_else(
                    || why.syntax_error(),
                    |(code, _)| {
                        let kind = code.rule_name().map_or_else(|| "code".into(), |rule| format!("`{rule}`"));
                        format!(
                            "the {kind} `{}` does not fit where it is unquoted{}",
                            excerpt(&code.text()),
                            why.expected()
                        )
                    },
                );
                let is_row =
                    |(code, _): &(Match, String)| code.rule_name().is_none() && code.children().len() > 1;
                let advice = "`name:x+` captures all its items as one match, and `(name:x)+` each of them";
                let error = Diagnostic::error(message)
                    .with_kind(DiagnosticKind::Quotation)
                    .with_note(format!("its code is: {}", why.code));
                let error = why.advised(error);
                (
                    why.misfit.filter(is_row).map(|_| advice).into_iter().fold(error, Diagnostic::with_note),
                    why.spot,
                )
            }
        };
        error.with_related(spot.or_else(|| quotation.place.clone()), "in this quotation")
    }
}

impl Unparsed {
    /// The error for a template that fails whatever its captures hold.
    pub(crate) fn at_definition(self) -> Diagnostic {
        let misfit = self.misfit.as_ref();
        let misfit =
            misfit.map(|(_, label)| format!("nothing that `{label}` can hold fits here{}", self.expected()));
        self.advised(Diagnostic::error(misfit.unwrap_or_else(|| self.syntax_error())))
            .with_kind(DiagnosticKind::Quotation)
            .at(self.spot)
    }

    fn advised(&self, error: Diagnostic) -> Diagnostic {
        self.fits.iter().fold(error, |error, rule| error.with_note(format!("it would fit the rule `{rule}`")))
    }

    fn syntax_error(&self) -> String {
        format!("a quotation does not parse as `{}`: {}", self.rule, self.message)
    }

    fn expected(&self) -> String {
        self.message.split_once(", found ").map_or(String::new(), |(expected, _)| format!(": {expected}"))
    }
}

/// The start of `text`, on one line.
pub(super) fn excerpt(text: &str) -> String {
    const MOST: usize = 160;
    let line = text.split_whitespace().take(MOST).collect::<Vec<_>>().join(" ");
    if line.len() > MOST { format!("{}…", &line[..line.floor_char_boundary(MOST)]) } else { line }
}
