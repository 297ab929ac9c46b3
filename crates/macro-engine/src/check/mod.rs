//! Finds faults in macros that nothing calls, by trying them on calls that are made up from their patterns.
//!
//! What a capture may hold depends on the call: an `expression` fits where a type is wanted if it is a plain
//! name. So a fault is reported only if no sample gets past it.

mod hidden;
mod samples;
mod sentences;

use std::sync::Arc;

use peg_core::ExprKind;

use self::samples::{Outcome, Samples};
pub(crate) use self::sentences::Sentences;
use self::sentences::Writer;
use crate::captures::piece_of_syntax;
use crate::hygiene::Fresh;
use crate::origin::Expansion;
use crate::pattern::Resolved;
use crate::quote::{Refusal, Unparsed};
use crate::{Argument, Call, Diagnostic, Engine, Language, Match, Source, Template};

impl Engine {
    /// The errors in the templates that `language` defines, and a warning for each of its macros that an
    /// earlier alternative hides. No other expander is run.
    pub fn check(&mut self, language: &Language) -> Vec<Diagnostic> {
        // Those of an outer scope are checked there, and may be shadowed here.
        let depth = language.visible().iter().map(|it| it.depth).max().unwrap_or(0);
        let is_own = |it: &Arc<Resolved>| it.depth == depth && language.own().any(|own| Arc::ptr_eq(own, it));
        // What hides an imported macro in its own file is reported there.
        let has_rival = |one: &Resolved| {
            let is_rival = |other: &Arc<Resolved>| {
                other.parent == one.parent && other.definition.module != one.definition.module
            };
            depth == 0
                && one.parent.is_some()
                && one.rung.is_none()
                && language.visible().iter().any(is_rival)
        };
        let macros: Vec<_> = language.visible().iter().filter(|it| is_own(it) || has_rival(it)).collect();
        if macros.is_empty() {
            return Vec::new();
        }
        let base = Some(language.base_sentences());
        let own = Sentences::of(language.grammar(), base);
        let (mut samples, mut found) = (Samples::new(language, Writer { own: &own, base }), Vec::new());
        for resolved in macros {
            for (case, stated) in resolved.definition.cases.iter().enumerate() {
                let mut subject = Subject { engine: self, language, resolved, case };
                found.extend(resolved.rung.is_none().then(|| subject.hidden(&mut samples)).flatten());
                if let Some(template) =
                    stated.expander.as_ref().and_then(|it| it.template()).filter(|_| is_own(resolved))
                {
                    let error = subject.check(template, &mut samples).err();
                    let context = resolved.definition.context();
                    found.extend(
                        error.map(|error| error.at(template.quotation.place.clone()).in_context(&context)),
                    );
                }
            }
        }
        found
    }
}

/// One pattern of a macro.
struct Subject<'e, 'a> {
    engine: &'e mut Engine,
    language: &'a Language,
    resolved: &'a Arc<Resolved>,
    case: usize,
}

impl<'a> Subject<'_, 'a> {
    /// What the macro's rule matches at the start of `text`.
    fn call(&mut self, text: &str) -> Option<Match> {
        let document =
            self.engine.parse_rule(self.language, &self.resolved.rule, &Source::new("", text), false);
        Some(document.ok()?.root().clone())
    }

    fn check(&mut self, template: &Template, samples: &mut Samples<'a>) -> Result<(), Diagnostic> {
        let (language, pattern, quotation) =
            (self.language, &self.resolved.patterns[self.case], &template.quotation);
        quotation.rule_in(language)?;
        for (index, argument) in template.arguments.iter().enumerate() {
            if let Argument::Capture(path) | Argument::Item(path, _) = argument {
                pattern.route(path, language).map_err(|error| error.at(quotation.place_of(index)))?;
            }
        }
        let holds_results = self.holds_results();
        let failure = samples.refute(&pattern.expr, |text, to_beat: Option<&Box<Unparsed>>| {
            let input = self.call(text).filter(|call| call.case() == self.case && call.len() == text.len());
            let Some(input) = input else { return Outcome::Unfit };
            let (expansion, fresh) =
                (&Expansion::new(self.resolved.clone(), &input, None), &mut Fresh::default());
            let mut call = Call {
                engine: self.engine,
                fresh,
                input: &input,
                case: self.case,
                home: language,
                expansion,
                effects: Default::default(),
            };
            let Ok(values) = template.values(&mut call) else { return Outcome::Unfit };
            // Leaving out the part that fails does not mend it.
            if let Some(failed) = to_beat.and_then(|why| why.part.as_ref())
                && !quotation.unrolled(&values).iter().any(|part| part.place.as_ref() == Some(failed))
            {
                return Outcome::Unfit;
            }
            match self.engine.quoter(language).quote(quotation, &values, expansion) {
                Ok(_) => Outcome::Passed,
                // The result of a macro in the call can be anything, so what comes after it proves nothing.
                Err(Refusal::Unparsed(why)) if holds_results && why.follows_call => Outcome::Passed,
                Err(Refusal::Unparsed(why)) => {
                    Outcome::Failed(why.spot.as_ref().map_or(0, |spot| spot.span().start), why)
                }
                Err(Refusal::Unfilled(_)) => Outcome::Unfit,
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
