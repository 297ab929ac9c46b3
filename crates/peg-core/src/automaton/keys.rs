//! What is known at a key: which terminals match there, and which expressions cannot.
//!
//! The lexicon gives the first keys. Where it cannot tell whether a terminal matches, a *probe* runs its
//! scanner and gives a new key that knows the answer. The failure of a rule is kept in a key as well, which
//! is a memo that costs nothing when the machine runs.

use std::sync::Arc;

use hashbrown::HashMap;

use super::Watch;
use super::state::Key;
use crate::Grammar;
use crate::grammar::{Op, OpId, RuleId};
use crate::scan::{Prediction, Scanner, terminal_scanner};

/// Something that the machine consumes in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Terminal {
    Token(RuleId),
    /// A literal, a class, a loop over a class or a custom matcher, outside any scanned token.
    Text(OpId),
}

/// What a terminal does at a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    Predicted(Prediction),
    /// Its scanner gives up, so it is matched as an ordinary rule.
    Bails,
}

/// What an expression does at a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outlook {
    /// It fails, and gets no further than the parse has already got outside tokens and lookaheads.
    Fails,
    /// It matches, and consumes nothing.
    Passes,
    Matches,
    Unknown,
}

pub(crate) struct Probe {
    pub(crate) scanner: Arc<Scanner>,
    pub(crate) matched: Key,
    pub(crate) failed: Key,
    pub(crate) bailed: Key,
}

/// A key that a probe gives: what its parent knows, and one more answer.
struct Refined {
    parent: Key,
    terminal: Terminal,
    fit: Fit,
}

pub(crate) struct Keys {
    pub(crate) grammar: Grammar,
    /// Whether tokens are scanned. If not, they are ordinary rules.
    scans: bool,
    watch: Watch,
    first_refined: Key,
    refined: Vec<Refined>,
    pub(crate) probes: Vec<Probe>,
    probe_ids: HashMap<(Key, Terminal), u32>,
    failure_keys: HashMap<(Key, RuleId), Key>,
    text_scanners: HashMap<OpId, Arc<Scanner>>,
    /// By key, then by rule.
    outlooks: Vec<Vec<Option<Outlook>>>,
    depth: u32,
}

/// How deep [`Keys::outlook`] recurses before it settles for [`Outlook::Unknown`].
const MAX_DEPTH: u32 = 300;

impl Keys {
    pub(super) fn new(grammar: Grammar, scans: bool, watch: Watch) -> Self {
        let first_refined = grammar.lexicon().end_of_keys();
        let (refined, probes, outlooks) = (Vec::new(), Vec::new(), Vec::new());
        let (probe_ids, text_scanners) = (HashMap::new(), HashMap::new());
        Self {
            grammar,
            scans,
            watch,
            first_refined,
            refined,
            probes,
            probe_ids,
            failure_keys: HashMap::new(),
            text_scanners,
            outlooks,
            depth: 0,
        }
    }

    /// The terminal that `op` is, if it is one and not a token.
    pub(super) fn text_terminal(&self, op: OpId) -> Option<Terminal> {
        let ops = self.grammar.ops();
        let is_terminal = match ops.get(op) {
            Op::Literal(text) => !ops.text(text).is_empty(),
            Op::Class(_) | Op::Custom(_) => true,
            Op::Loop { body, .. } => matches!(ops.get(body), Op::Class(_)),
            _ => false,
        };
        is_terminal.then_some(Terminal::Text(op))
    }

    pub(super) fn token_terminal(&self, rule: RuleId) -> Option<Terminal> {
        let plain = self.grammar.facts().cycle(rule).is_none();
        (self.scans && plain && self.grammar.def(rule).traits.token).then_some(Terminal::Token(rule))
    }

    /// Whether the machine is told of every call of `rule`, so that none may be ruled out.
    pub(super) fn is_watched(&self, rule: RuleId) -> bool {
        match self.watch {
            Watch::Nothing => false,
            Watch::Recovering => self.grammar.def(rule).recovery.is_some(),
            Watch::Everything => true,
        }
    }

    pub(super) fn fit(&mut self, terminal: Terminal, mut key: Key) -> Fit {
        // A probe that matches moves the end of the lexeme, so older matches no longer end there.
        let (mut end_moved, mut known) = (false, None);
        while let Some(refined) =
            key.checked_sub(self.first_refined).map(|index| &self.refined[index as usize])
        {
            if refined.terminal == terminal {
                known = Some(refined.fit);
                break;
            }
            end_moved |= refined.fit == Fit::Predicted(Prediction::Lexeme);
            key = refined.parent;
        }
        let fit = known.unwrap_or_else(|| {
            Fit::Predicted(match terminal {
                Terminal::Token(rule) => self.grammar.lexicon().predict_token(rule, key),
                Terminal::Text(op) => {
                    let scanner = self.text_scanner(op);
                    self.grammar.lexicon().predict(&scanner, key)
                }
            })
        });
        if end_moved && fit == Fit::Predicted(Prediction::Lexeme) {
            Fit::Predicted(Prediction::Matches)
        } else {
            fit
        }
    }

    fn text_scanner(&mut self, op: OpId) -> Arc<Scanner> {
        self.text_scanners.entry(op).or_insert_with(|| terminal_scanner(&self.grammar, op)).clone()
    }

    /// The key that knows what `key` does, and that `rule` has failed here.
    pub(super) fn after_failure(&mut self, rule: RuleId, key: Key) -> Key {
        *self.failure_keys.entry((key, rule)).or_insert_with(|| {
            self.refined.push(Refined {
                parent: key,
                terminal: Terminal::Token(rule),
                fit: Fit::Predicted(Prediction::Fails),
            });
            self.first_refined + self.refined.len() as Key - 1
        })
    }

    /// What is known of each rule at `key`, starting from what its parent is sure of.
    fn known_at(&mut self, key: Key) -> &mut Vec<Option<Outlook>> {
        if self.outlooks.len() <= key as usize {
            self.outlooks.resize_with(key as usize + 1, Vec::new);
        }
        if self.outlooks[key as usize].is_empty() {
            let mut known = vec![None; self.grammar.rules().ids().len()];
            let mut ancestor = key;
            while let Some(refined) =
                ancestor.checked_sub(self.first_refined).map(|index| &self.refined[index as usize])
            {
                if let (Terminal::Token(rule), Fit::Predicted(Prediction::Fails)) =
                    (refined.terminal, refined.fit)
                {
                    known[rule as usize] = Some(Outlook::Fails);
                }
                ancestor = refined.parent;
                for (own, inherited) in known.iter_mut().zip(&self.outlooks[ancestor as usize]) {
                    *own = own.or(inherited.filter(|&outlook| outlook != Outlook::Unknown));
                }
            }
            self.outlooks[key as usize] = known;
        }
        &mut self.outlooks[key as usize]
    }

    /// The probe that tells what `terminal` does at `key`.
    pub(super) fn probe(&mut self, terminal: Terminal, key: Key) -> u32 {
        if let Some(&known) = self.probe_ids.get(&(key, terminal)) {
            return known;
        }
        let scanner = match terminal {
            Terminal::Token(rule) => {
                self.grammar.lexicon().scanner(rule).expect("every token has a scanner").clone()
            }
            Terminal::Text(op) => self.text_scanner(op),
        };
        let fits = [Fit::Predicted(Prediction::Lexeme), Fit::Predicted(Prediction::Fails), Fit::Bails];
        let [matched, failed, bailed] = fits.map(|fit| {
            self.refined.push(Refined { parent: key, terminal, fit });
            self.first_refined + self.refined.len() as Key - 1
        });
        self.probes.push(Probe { scanner, matched, failed, bailed });
        self.probe_ids.insert((key, terminal), self.probes.len() as u32 - 1);
        self.probes.len() as u32 - 1
    }

    fn terminal_outlook(&mut self, terminal: Terminal, key: Key) -> Outlook {
        match self.fit(terminal, key) {
            Fit::Predicted(Prediction::Fails) => Outlook::Fails,
            Fit::Predicted(Prediction::Lexeme | Prediction::Matches) => Outlook::Matches,
            Fit::Predicted(Prediction::Unknown) | Fit::Bails => Outlook::Unknown,
        }
    }

    pub(super) fn rule_outlook(&mut self, grammar: &Grammar, rule: RuleId, key: Key) -> Outlook {
        if self.is_watched(rule) {
            return Outlook::Unknown;
        }
        let known = self.known_at(key);
        if let Some(outlook) = known[rule as usize] {
            return outlook;
        }
        // What another rule of its cycle finds if it calls this one before the answer is known.
        known[rule as usize] = Some(Outlook::Unknown);
        let (def, cycle) = (grammar.def(rule), grammar.facts().cycle(rule));
        let outlook = match self.token_terminal(rule) {
            Some(token) => self.terminal_outlook(token, key),
            None => match (self.op_outlook(grammar, def.body, key, Some(rule)), cycle) {
                (Outlook::Fails, _) => Outlook::Fails,
                // The rest may run under another grammar, or another rule of the cycle may be in progress.
                _ if def.traits.hook || cycle.is_some_and(|cycle| cycle.indirect) => Outlook::Unknown,
                (Outlook::Passes, Some(_)) => Outlook::Matches,
                (outlook, _) => outlook,
            },
        };
        self.outlooks[key as usize][rule as usize] = Some(outlook);
        outlook
    }

    /// `within` is the rule whose body this is part of, if it began at this position.
    pub(super) fn op_outlook(
        &mut self,
        grammar: &Grammar,
        op: OpId,
        key: Key,
        within: Option<RuleId>,
    ) -> Outlook {
        if let Some(terminal) = self.text_terminal(op) {
            return self.terminal_outlook(terminal, key);
        }
        if self.depth == MAX_DEPTH {
            return Outlook::Unknown;
        }
        self.depth += 1;
        let ops = grammar.ops();
        let mut inner = |op: OpId| self.op_outlook(grammar, op, key, within);
        let outlook = match ops.get(op) {
            Op::Literal(_) | Op::Class(_) | Op::Custom(_) => Outlook::Passes,
            // It passes, but it must be run.
            Op::Commit => Outlook::Unknown,
            Op::Call(rule) if Some(rule) == within => Outlook::Fails,
            Op::Call(rule) => self.rule_outlook(grammar, rule, key),
            Op::Sequence(parts) => {
                let mut parts = ops.list(parts).iter();
                match parts.by_ref().map(|&part| inner(part)).find(|&outlook| outlook != Outlook::Passes) {
                    Some(Outlook::Matches) if parts.len() > 0 => Outlook::Unknown,
                    outlook => outlook.unwrap_or(Outlook::Passes),
                }
            }
            Op::Choice(alternatives) => {
                let mut outlooks = ops.list(alternatives).iter().map(|&op| inner(op));
                outlooks.find(|&outlook| outlook != Outlook::Fails).unwrap_or(Outlook::Fails)
            }
            Op::Optional(body) | Op::Loop { body, at_least_once: false } => match inner(body) {
                Outlook::Fails | Outlook::Passes => Outlook::Passes,
                Outlook::Matches | Outlook::Unknown => Outlook::Matches,
            },
            Op::Loop { body, .. } | Op::Capture { body, .. } => inner(body),
            Op::Look { body, negated } => match inner(body) {
                Outlook::Unknown => Outlook::Unknown,
                outlook if (outlook == Outlook::Fails) == negated => Outlook::Passes,
                _ => Outlook::Fails,
            },
        };
        self.depth -= 1;
        outlook
    }
}
