//! Finds a template that does not parse, whatever its captures hold.

use peg_core::ExprKind;

use super::samples::{SampleOutcome, Samples};
use super::subject::Subject;
use crate::code::{Diagnostic, Expansion};
use crate::definition::{Argument, Call, Template};
use crate::expand::{Fresh, Invocation};
use crate::language::{piece_of_syntax, route};
use crate::quote::{Refusal, Unparsed};

impl<'a> Subject<'_, 'a> {
    pub(super) fn check(&mut self, template: &Template, samples: &mut Samples<'a>) -> Result<(), Diagnostic> {
        let (language, pattern, quotation) =
            (self.language, &self.resolved.patterns[self.case], &template.quotation);
        quotation.rule_in(language)?;
        for (index, argument) in template.arguments.iter().enumerate() {
            if let Argument::Capture(path) | Argument::Item(path, _) = argument {
                route(pattern, path, language).map_err(|error| error.at(quotation.place_of(index)))?;
            }
        }
        let holds_results = self.holds_results();
        let failure = samples.refute(&pattern.expr, |text, to_beat: Option<&Box<Unparsed>>| {
            let input = self.call(text).filter(|call| call.case() == self.case && call.len() == text.len());
            let Some(input) = input else { return SampleOutcome::Unfit };
            let signature = &self.resolved.signature;
            let (expansion, fresh) =
                (&Expansion::new(signature.clone(), input.origin(), None), &mut Fresh::default());
            let mut invocation = Invocation {
                tasks: &[],
                resources: self.resources,
                fresh,
                pattern,
                home: language,
                expansion,
            };
            let mut call = Call::new(&signature.name, &input, &mut invocation);
            let Ok(values) = template.values(&mut call) else { return SampleOutcome::Unfit };
            // Leaving out the part that fails does not mend it.
            if let Some(failed) = to_beat.and_then(|why| why.part.as_ref())
                && !quotation.unrolled(&values).iter().any(|part| part.place.as_ref() == Some(failed))
            {
                return SampleOutcome::Unfit;
            }
            match self.resources.quoter(language).quote(quotation, &values, expansion) {
                Ok(_) => SampleOutcome::Passed,
                // The result of a macro in the call can be anything, so what comes after it proves nothing.
                Err(Refusal::Unparsed(why)) if holds_results && why.follows_call => SampleOutcome::Passed,
                Err(Refusal::Unparsed(why)) => {
                    SampleOutcome::Failed(why.spot.as_ref().map_or(0, |spot| spot.span().start), why)
                }
                Err(Refusal::Unfilled(_)) => SampleOutcome::Unfit,
            }
        });
        failure.map_or(Ok(()), |why| Err(why.at_definition()))
    }

    /// Whether the pattern refers to a macro that has a body.
    fn holds_results(&self) -> bool {
        let (mut work, mut entered) =
            (vec![&self.resolved.patterns[self.case].expr], hashbrown::HashSet::new());
        while let Some(pattern) = work.pop() {
            for part in pattern.descendants() {
                match (piece_of_syntax(part, self.language), part.kind()) {
                    (Some((rule, inner)), _) => work.extend(entered.insert(rule).then_some(inner)),
                    (None, ExprKind::Rule(rule)) if self.language.entry(rule).is_some() => return true,
                    _ => {}
                }
            }
        }
        false
    }
}
