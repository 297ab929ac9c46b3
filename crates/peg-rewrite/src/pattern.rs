//! Parses a pattern, to learn its atoms, its kind of code, and what each variable may match.

use std::ops::Range;

use peg_core::{Grammar, Parser, closest_name};

use crate::customs::Customs;
use crate::error::{RewriteError, RewriteErrorKind};
use crate::outline::{CodeOutline, Family};
use crate::samples::samples;
use crate::template::{CodeTemplate, Variable};

/// The matcher recurses once for each variable.
const MOST_VARIABLES: usize = 200;

/// How many choices of samples may turn out to be dead ends.
const SPARE_LEADS: usize = 8;

/// The pieces that a pattern, or one of its variables, can match.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sort {
    /// Any expression will do.
    is_operand: bool,
    /// So will a match of a rule of one of these [kinds](Customs::kind_of).
    kinds: Vec<String>,
}

impl Sort {
    pub(crate) fn takes(&self, rule: &str, customs: &dyn Customs) -> bool {
        let kind = customs.kind_of(rule);
        self.is_operand && customs.is_operand(kind) || self.kinds.iter().any(|own| own == kind)
    }

    fn of<'r>(rules: impl Iterator<Item = &'r str>, customs: &dyn Customs) -> Self {
        Self { is_operand: false, kinds: rules.map(|rule| customs.kind_of(rule).into()).collect() }
    }

    fn operand() -> Self {
        Self { is_operand: true, kinds: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Element {
    Atom(String),
    /// One piece of this sort, which if the flag is set must be a single atom.
    One(Variable, Sort, bool),
    /// Any number of the parts of a node of this sort.
    List(Variable, Sort),
}

#[derive(Clone, Debug)]
pub(crate) struct CodePattern {
    pub(crate) elements: Vec<Element>,
    pub(crate) sort: Sort,
}

/// How far a parse got, as a byte of the template, and why it stopped.
type Stumble = (usize, String);

struct PatternReader<'a> {
    template: CodeTemplate,
    customs: &'a dyn Customs,
    parser: Parser,
}

impl CodePattern {
    pub(crate) fn new(
        grammar: &Grammar,
        text: &str,
        rule: Option<&str>,
        customs: &dyn Customs,
    ) -> Result<Self, RewriteError> {
        let margin = text.len() - text.trim_start().len();
        let refuse = |message: String, at: usize| {
            let start = text.floor_char_boundary(margin + at);
            RewriteError::new(
                RewriteErrorKind::Pattern,
                message,
                text,
                start..text.ceil_char_boundary(start + 1),
            )
        };
        let template = CodeTemplate::new(text.trim());
        check_variables(&template).map_err(|(at, message)| refuse(message, at))?;
        let rules: Vec<&str> = match (rule, customs.pattern_rules()) {
            (Some(rule), _) => vec![find_rule(grammar, rule).map_err(|message| refuse(message, 0))?],
            (None, Some(rules)) => rules.into(),
            (None, None) => grammar.rule_names().collect(),
        };
        let mut reader = PatternReader { template, customs, parser: Parser::new(grammar) };
        // Most variables stand for expressions or names, and a search for other samples could find odd readings.
        let names = vec!["a"; reader.template.variables.len()];
        if let Some((rule, pattern)) =
            rules.iter().find_map(|rule| Some((rule, reader.read(rule, &names).ok()?)))
        {
            return Ok(reader.widened(pattern, rule, &names));
        }
        let (samples, mut best) = (samples(grammar), None::<Stumble>);
        for rule in rules {
            match reader.search(rule, &samples) {
                Ok(pattern) => return Ok(pattern),
                Err(stumble) if best.as_ref().is_none_or(|best| stumble.0 > best.0) => best = Some(stumble),
                Err(_) => {}
            }
        }
        let (at, why) = best.unwrap_or_else(|| (0, "the grammar has no rule".into()));
        Err(refuse(format!("the pattern does not parse: {why}"), at))
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.elements.iter().filter_map(|element| match element {
            Element::Atom(_) => None,
            Element::One(variable, ..) | Element::List(variable, _) => Some(variable),
        })
    }
}

fn check_variables(template: &CodeTemplate) -> Result<(), Stumble> {
    let all = &template.variables;
    if let Some(extra) = all.get(MOST_VARIABLES) {
        return Err((extra.span.start, format!("the pattern has more than {MOST_VARIABLES} variables")));
    } else if all.iter().all(|it| it.is_list)
        && (0..=all.len()).all(|gap| template.code(gap).trim().is_empty())
    {
        return Err((0, "the pattern has no code to look for".into()));
    }
    let is_mixed = |one: &&Variable| {
        one.binds() && all.iter().any(|it| it.name == one.name && it.is_list != one.is_list)
    };
    all.iter().rfind(is_mixed).map_or(Ok(()), |Variable { name, span, .. }| {
        Err((span.start, format!("the pattern has both `${name}` and `$$${name}`")))
    })
}

fn find_rule<'g>(grammar: &'g Grammar, name: &str) -> Result<&'g str, String> {
    let is_short_for = |own: &&str| own.strip_suffix(name).is_some_and(|it| it.ends_with(['.', ':']));
    let found =
        grammar.rule_names().find(|own| *own == name).or_else(|| grammar.rule_names().find(is_short_for));
    found.ok_or_else(|| match closest_name(name, grammar.rule_names()) {
        Some(near) => format!("`{name}` is not a rule; did you mean `{near}`?"),
        None => format!("`{name}` is not a rule"),
    })
}

impl PatternReader<'_> {
    /// Changes the samples of the variables before an error, and goes on from whichever change got the parse farthest.
    fn search(&mut self, rule: &str, samples: &[String]) -> Result<CodePattern, Stumble> {
        let first = vec![samples.first().map_or("a", String::as_str); self.template.variables.len()];
        let mut best = match self.read(rule, &first) {
            Ok(pattern) => return Ok(self.widened(pattern, rule, &first)),
            Err(stumble) => stumble,
        };
        let mut leads = vec![(best.0, first)];
        for _ in 0..SPARE_LEADS + 2 * self.template.variables.len() {
            let Some((reach, chosen)) = leads.pop() else { break };
            let past = self.template.variables.partition_point(|variable| variable.span.start <= reach);
            let mut better: Vec<(usize, Vec<&str>)> = Vec::new();
            // The last variable, the one before it, or both.
            let suspects =
                [(1, 0), (2, 1), (2, 0)].map(|(from, to)| past.saturating_sub(from)..past.saturating_sub(to));
            for suspects in suspects.into_iter().filter(|it| !it.is_empty()) {
                for sample in samples {
                    let mut trial = chosen.clone();
                    trial[suspects.clone()].fill(sample);
                    match self.read(rule, &trial) {
                        Ok(pattern) => return Ok(self.widened(pattern, rule, &trial)),
                        Err((at, _)) if at <= reach || better.iter().any(|lead| lead.0 == at) => {}
                        Err(stumble) => {
                            better.push((stumble.0, trial));
                            best = if stumble.0 > best.0 { stumble } else { best };
                        }
                    }
                }
            }
            better.sort_by_key(|&(at, _)| at);
            leads.append(&mut better);
        }
        Err(best)
    }

    /// Lets each variable match all else that can stand in its place. In `(list | name)*`, no one rule says that.
    /// A language with customs has its own names for those places.
    fn widened(&mut self, mut pattern: CodePattern, rule: &str, chosen: &[&str]) -> CodePattern {
        let samples = self.customs.pattern_rules().is_none().then(|| samples(self.parser.grammar()));
        for (index, sample) in
            samples.iter().flatten().flat_map(|it| (0..chosen.len()).map(move |index| (index, it)))
        {
            let mut trial = chosen.to_vec();
            trial[index] = sample;
            let other = self.read(rule, &trial).ok().filter(|it| it.elements.len() == pattern.elements.len());
            for pair in pattern.elements.iter_mut().zip(other.map(|it| it.elements).unwrap_or_default()) {
                if let (Element::One(_, sort, _), Element::One(_, more, _))
                | (Element::List(_, sort), Element::List(_, more)) = pair
                {
                    sort.kinds.extend(more.kinds);
                    sort.kinds.sort_unstable();
                    sort.kinds.dedup();
                }
            }
        }
        pattern
    }

    /// Parses the pattern with one of `samples` in place of each variable.
    fn read(&mut self, rule: &str, samples: &[&str]) -> Result<CodePattern, Stumble> {
        let (template, customs) = (&self.template, self.customs);
        let (mut text, mut spans) = (template.code(0), Vec::new());
        for (index, sample) in samples.iter().enumerate() {
            spans.push(text.len()..text.len() + sample.len());
            text += &(sample.to_string() + &template.code(index + 1));
        }
        let input = customs.input(&text).ok_or((0, "it has a broken escape".to_owned()))?;
        let tree = self.parser.parse_rule(rule, input).map_err(|error| {
            let at = error.span().start;
            let index = spans.partition_point(|span| span.end <= at);
            let gap = template.gap(index);
            let start = index.checked_sub(1).map_or(0, |before| spans[before].end);
            let message = match spans.get(index).filter(|span| span.start <= at) {
                Some(_) => {
                    format!("`{}` cannot stand here", &template.text[template.variables[index].span.clone()])
                }
                None => error.message().replace("the end of the text", "the end of the pattern"),
            };
            ((gap.start + (at - start)).min(gap.end), message)
        })?;

        let outline = CodeOutline::of(tree.root(), customs);
        // Inside a string or a comment, a variable is plain text.
        if let Some(index) = spans.iter().position(|span| outline.is_inside_atom(span.clone())) {
            let (mut others, whole) = (samples.to_vec(), self.template.clone());
            self.template.variables.remove(index);
            others.remove(index);
            let result = self.read(rule, &others);
            self.template = whole;
            return result;
        }
        let (mut elements, mut next) = (Vec::new(), 0);
        for (variable, span) in template.variables.iter().zip(spans) {
            let atoms =
                outline.atoms_of(span).filter(|atoms| outline.pieces_of(atoms.clone()).next().is_some());
            let misplaced = || {
                (
                    variable.span.start,
                    format!("`{}` cannot stand here", &template.text[variable.span.clone()]),
                )
            };
            let atoms = atoms.ok_or_else(misplaced)?;
            elements.extend((next..atoms.start).map(|index| Element::Atom(outline.atom(index).into())));
            next = atoms.end;
            elements.push(element(variable, atoms, &outline, customs));
        }
        elements.extend((next..outline.atoms.len()).map(|index| Element::Atom(outline.atom(index).into())));
        let rules = || outline.pieces_of(0..outline.atoms.len()).map(|piece| piece.rule);
        let sort = match elements[..] {
            [] => return Err((0, "it has no code to look for".into())),
            // A lone name or keyword is looked for everywhere, also in declarations and types.
            [Element::Atom(_)] => Sort::of(rules(), customs),
            _ if rules().any(|rule| customs.is_operand(rule)) => Sort::operand(),
            _ => Sort::of(rules(), customs),
        };
        Ok(CodePattern { elements, sort })
    }
}

/// What `variable` may match, given that its sample is `atoms`.
fn element(
    variable: &Variable,
    atoms: Range<usize>,
    outline: &CodeOutline<'_>,
    customs: &dyn Customs,
) -> Element {
    let rules = || outline.pieces_of(atoms.clone()).map(|piece| piece.rule);
    let [before, after] = [atoms.start, atoms.end].map(|index| outline.family_at(index));
    let has_part = |family: &&Family<'_>| family.bounds.windows(2).any(|it| it == [atoms.start, atoms.end]);
    let parent = before.filter(has_part).or(after.filter(has_part)).map(|family| family.rule);
    if variable.is_list {
        Element::List(variable.clone(), Sort::of(rules().chain(parent), customs))
    } else if rules().any(|rule| customs.is_operand(rule)) {
        // The body of a lambda, for one, is an expression or a block.
        let wider = Sort::of(rules().take_while(|rule| !customs.is_operand(rule)), customs);
        Element::One(variable.clone(), Sort { is_operand: true, ..wider }, false)
    } else {
        let is_single = rules().chain(parent).any(|rule| customs.takes_one_name(rule));
        Element::One(
            variable.clone(),
            Sort::of(rules().filter(|rule| customs.widens(rule)), customs),
            is_single,
        )
    }
}
