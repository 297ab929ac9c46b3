//! Short texts that can stand for a variable while a pattern is parsed.
//!
//! A grammar knows nothing of `$A`. So the pattern is parsed with a small piece of real code in its place, and the
//! rules which that piece matches there say what the variable may match.

use std::collections::{HashMap, HashSet};

use peg_core::{Expr, ExprKind, Grammar};

/// A longer text is of no use as a sample, and rules that double each other would make endless ones.
const LONGEST: usize = 40;

/// The shortest text of each rule, a plain name first and then the shortest. Lookaheads are ignored, so only a parse
/// can tell whether a sample fits.
pub(crate) fn samples(grammar: &Grammar) -> Vec<String> {
    let rules = bodies(grammar);
    let mut samples = Vec::new();
    // A grammar with a `@spacing` rule does not show where spaces go.
    for glue in ["", " "] {
        let (mut known, mut has_changed) = (HashMap::<&str, String>::new(), true);
        while std::mem::take(&mut has_changed) {
            for (name, body) in &rules {
                let text = shortest(body, &known, if grammar.is_token(name) { "" } else { glue });
                if let Some(text) =
                    text.filter(|new| known.get(name.as_str()).is_none_or(|old| rank(new) < rank(old)))
                {
                    known.insert(name.as_str(), text);
                    has_changed = true;
                }
            }
        }
        // A variable is never meant for a keyword or a sign as such.
        let open = known.iter().filter(|(name, _)| grammar.token_text(name).is_none());
        samples.extend(open.map(|(_, text)| text.trim().to_owned()).filter(|text| !text.is_empty()));
    }
    samples.sort_by(|one, other| (one != "a", rank(one), one).cmp(&(other != "a", rank(other), other)));
    samples.dedup();
    samples
}

/// Each rule with its body, also the rules that the grammar has added to spell out spacing and parameters.
fn bodies(grammar: &Grammar) -> Vec<(String, Expr)> {
    let mut work: Vec<Expr> = grammar.rule_names().map(Expr::rule).collect();
    let (mut seen, mut rules) = (HashSet::new(), Vec::new());
    while let Some(expr) = work.pop() {
        work.extend_from_slice(expr.operands());
        if let ExprKind::Rule(name) = expr.kind()
            && seen.insert(name.clone())
            && let Some(body) = grammar.body(name)
        {
            work.push(body.clone());
            rules.push((name.clone(), body));
        }
    }
    rules
}

fn rank(text: &str) -> (usize, bool) {
    (text.len(), !text.starts_with(char::is_alphabetic))
}

fn shortest(expr: &Expr, known: &HashMap<&str, String>, glue: &str) -> Option<String> {
    let operands = || expr.operands().iter().map(|operand| shortest(operand, known, glue));
    let joined =
        || Some(operands().filter(|it| it.as_deref() != Some("")).collect::<Option<Vec<_>>>()?.join(glue));
    let text = match expr.kind() {
        ExprKind::Literal(text) | ExprKind::BareLiteral(text) | ExprKind::CaselessLiteral(text) => {
            text.to_string()
        }
        ExprKind::Class(class) => {
            "a0 ".chars().chain(class.ranges().map(|it| *it.start())).find(|&c| class.contains(c))?.into()
        }
        ExprKind::Rule(name) => known.get(name.as_str())?.clone(),
        ExprKind::Choice(_) | ExprKind::Longest(_) => operands().flatten().min_by_key(|text| rank(text))?,
        ExprKind::Sequence(_) | ExprKind::OneOrMore(_) | ExprKind::Capture(..) => joined()?,
        _ => String::new(),
    };
    (text.len() <= LONGEST).then_some(text)
}
