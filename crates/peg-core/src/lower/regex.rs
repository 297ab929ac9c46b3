//! Turns a regular expression into rules that match the same, so that it is as fast and as linear as any token.
//!
//! A regular expression goes back into a loop or a choice when what follows fails, and a PEG does not. So what follows
//! is moved inside: `a*ab` becomes `loop ::= "a" loop | "ab"`. Where the next character always tells which way to go,
//! nothing is ever taken back, and the expression is copied as it is.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use crate::definition::{CharClass, Expr, Rule};

const MOST_NESTED: u32 = 30;
/// How many parts may be converted, which counts multiply.
const MOST_PARTS: usize = 10_000;

/// The rules for `pattern`, of which the first is called `name`, or else what is wrong with it.
pub(super) fn rules_of(name: &str, pattern: &str) -> Result<Vec<Rule>, String> {
    let hir =
        ParserBuilder::new().nest_limit(MOST_NESTED).build().parse(pattern).map_err(|error| match error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        })?;
    if !hir.properties().look_set().is_empty() {
        return Err("it has an anchor or a word boundary; write `!` or `&` beside it".into());
    }
    let mut conversion = Conversion { name, rules: Vec::new(), parts: 0 };
    let whole = conversion.convert(&hir, Rest { reversed: Vec::new(), first: CharClass::new([]) })?;
    Ok([Rule::new(name, whole.into_expr())].into_iter().chain(conversion.rules).collect())
}

/// All that follows some place in the pattern.
#[derive(Clone)]
struct Rest {
    reversed: Vec<Expr>,
    /// The characters with which it can start.
    first: CharClass,
}

impl Rest {
    fn only(expr: Expr, first: CharClass) -> Self {
        Self { reversed: vec![expr], first }
    }

    fn into_expr(self) -> Expr {
        Expr::sequence(self.reversed.into_iter().rev())
    }
}

struct Conversion<'a> {
    name: &'a str,
    rules: Vec<Rule>,
    parts: usize,
}

impl Conversion<'_> {
    fn new_name(&mut self) -> String {
        self.parts += 1;
        format!("{} {}", self.name, self.parts)
    }

    /// The same as one reference, which can be written many times over.
    fn named(&mut self, rest: Rest) -> Rest {
        let (name, first) = (self.new_name(), rest.first.clone());
        self.rules.push(Rule::new(&name, rest.into_expr()));
        Rest::only(Expr::rule(name), first)
    }

    /// `hir` and then `rest`.
    fn convert(&mut self, hir: &Hir, mut rest: Rest) -> Result<Rest, String> {
        self.parts += 1;
        let first = first_of(hir, &rest.first);
        match hir.kind() {
            _ if self.parts > MOST_PARTS => Err("it is too large".into()),
            _ if let Some(plain) = plain(hir, &rest.first) => {
                rest.reversed.push(plain);
                Ok(Rest { first, ..rest })
            }
            HirKind::Concat(parts) => {
                parts.iter().rev().try_fold(rest, |rest, part| self.convert(part, rest))
            }
            HirKind::Capture(group) => self.convert(&group.sub, rest),
            HirKind::Alternation(all) => {
                let rest = self.named(rest);
                let all: Result<Vec<Expr>, String> =
                    all.iter().map(|it| Ok(self.convert(it, rest.clone())?.into_expr())).collect();
                Ok(Rest::only(Expr::choice(all?), first))
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, rest),
            _ => Err("it can match a part of a character".into()),
        }
    }

    fn repeat(
        &mut self,
        Repetition { min, max, greedy, sub }: &Repetition,
        rest: Rest,
    ) -> Result<Rest, String> {
        if max.is_none() && is_nullable(sub) {
            return Err("it repeats something that can match nothing".into());
        }
        let (after, first) = (self.named(rest.clone()), first_of(sub, &rest.first).union(&rest.first));
        let either = |more: Rest| {
            let [more, done] = [more, after.clone()].map(Rest::into_expr);
            Expr::choice(if *greedy { [more, done] } else { [done, more] })
        };
        let mut rest = after.clone();
        if max.is_none() {
            let name = self.new_name();
            rest = Rest::only(Expr::rule(&name), first.clone());
            let body = either(self.convert(sub, rest.clone())?);
            self.rules.push(Rule::new(name, body));
        }
        for _ in *min..max.unwrap_or(0) {
            let body = either(self.convert(sub, rest)?);
            rest = self.named(Rest::only(body, first.clone()));
        }
        (0..*min).try_fold(rest, |rest, _| self.convert(sub, rest))
    }
}

fn is_nullable(hir: &Hir) -> bool {
    hir.properties().minimum_len() == Some(0)
}

fn class_of(class: &Class) -> Option<CharClass> {
    let class = match class {
        Class::Unicode(class) => class.clone(),
        Class::Bytes(class) => class.to_unicode_class()?,
    };
    Some(CharClass::new(class.iter().map(|range| range.start()..=range.end())))
}

/// The characters with which `hir` can start, when what follows it starts with one of `next`.
fn first_of(hir: &Hir, next: &CharClass) -> CharClass {
    let own = match hir.kind() {
        HirKind::Literal(bytes) => {
            CharClass::new(String::from_utf8_lossy(&bytes.0).chars().take(1).map(|c| c..=c))
        }
        HirKind::Class(class) => class_of(class).unwrap_or_else(CharClass::all),
        HirKind::Concat(parts) => parts.iter().rev().fold(next.clone(), |next, part| first_of(part, &next)),
        other => other.subs().iter().fold(CharClass::new([]), |all, sub| all.union(&first_of(sub, next))),
    };
    if is_nullable(hir) { own.union(next) } else { own }
}

/// `hir` as it is, if one character decides each of its choices when what follows starts with one of `next`.
fn plain(hir: &Hir, next: &CharClass) -> Option<Expr> {
    Some(match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Expr::sequence([]),
        HirKind::Literal(bytes) => Expr::literal(str::from_utf8(&bytes.0).ok()?),
        HirKind::Class(class) => Expr::class(class_of(class)?),
        HirKind::Capture(group) => plain(&group.sub, next)?,
        HirKind::Concat(parts) => {
            let (mut next, mut reversed) = (next.clone(), Vec::new());
            for part in parts.iter().rev() {
                reversed.push(plain(part, &next)?);
                next = first_of(part, &next);
            }
            Expr::sequence(reversed.into_iter().rev())
        }
        HirKind::Alternation(all) => {
            let mut earlier = CharClass::new([]);
            for first in all.iter().map(|it| (!is_nullable(it)).then(|| first_of(it, next))) {
                earlier = first.filter(|first| !first.overlaps(&earlier))?.union(&earlier);
            }
            Expr::choice(all.iter().map(|it| plain(it, next)).collect::<Option<Vec<_>>>()?)
        }
        HirKind::Repetition(Repetition { min, max, greedy, sub }) => {
            let first = first_of(sub, next);
            (!is_nullable(sub) && (*max == Some(*min) || *greedy && !first.overlaps(next))).then_some(())?;
            let body = plain(sub, &if *max == Some(1) { next.clone() } else { first.union(next) })?;
            match (min, max) {
                (0, None) => body.zero_or_more(),
                (1, None) => body.one_or_more(),
                _ => body.counted(*min, *max),
            }
        }
    })
}
