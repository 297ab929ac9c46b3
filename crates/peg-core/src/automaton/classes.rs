//! Tells which terminals match at a token class, and refines the class where that is not known.
//!
//! The lexicon gives the first classes. At the class of the byte `"` it cannot tell whether a string matches, so
//! a *probe* runs the scanner of strings, and gives one of three new classes: "`"`, and a string matches", "`"`,
//! and a string fails", or "`"`, and the scanner of strings bails". A refined class knows all that its parent
//! does. The failure of a rule is kept in a class as well, which is a memo that costs nothing when the machine runs.
//!
//! A refined class speaks of one position. The machine drops it when it moves, and gets it back only by
//! backtracking to that same position.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::instruction::ProbeId;
use crate::grammar::Grammar;
use crate::rules::{Op, OpId, RuleId};
use crate::scan::{Lexicon, ScanPrediction, Scanner, TokenClass, Tokens, guard_scanner, terminal_scanner};

/// Something that the machine consumes in one shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Terminal {
    Token(RuleId),
    /// A literal, a class, a loop that leaves no node or a custom matcher, outside any scanned token.
    Text(OpId),
    /// The guard of a group of alternatives. It is only predicted, and never shifted.
    Guard(OpId),
}

/// What a terminal does wherever the text has one token class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TerminalFit {
    Fails,
    /// It matches exactly the lexeme, so it can be shifted.
    Lexeme,
    /// It matches, and consumes nothing.
    Empty,
    /// It matches, but a probe must tell how far.
    Matches,
    /// Its scanner gives up, so it is matched as an ordinary rule.
    Bails,
    Unknown,
}

/// A scanner to run, and the token class for each of its results.
pub(crate) struct Probe {
    pub(crate) scanner: Arc<Scanner>,
    pub(crate) matched: TokenClass,
    pub(crate) failed: TokenClass,
    pub(crate) bailed: TokenClass,
}

/// A refined class: what its parent knows, and one more answer.
#[derive(Clone, Copy)]
pub(super) struct Refinement {
    pub(super) parent: TokenClass,
    /// With [`TerminalFit::Fails`], this may also be a rule that is no token.
    pub(super) terminal: Terminal,
    pub(super) fit: TerminalFit,
}

/// The token classes of one grammar: those of the lexicon, and those refined from them.
///
/// A grammar that a hook has supplied gets no lexicon of its own, which would cost as much as the whole grammar. It
/// uses that of its base. The tokens that it has added or changed are matched like other rules.
pub(super) struct TokenClasses {
    pub(super) grammar: Grammar,
    pub(super) base: Grammar,
    /// Which tokens are scanned, if any are.
    pub(super) scans: Option<Tokens>,
    /// The rules of the base that may match otherwise in this grammar.
    outdated: HashSet<RuleId>,
    /// The number of the first refined class.
    first_refined: usize,
    refinements: Vec<Refinement>,
    probes: Vec<Probe>,
    probe_ids: HashMap<(TokenClass, Terminal), ProbeId>,
    after_failures: HashMap<(TokenClass, RuleId), TokenClass>,
    scanners: HashMap<Terminal, Arc<Scanner>>,
}

impl TokenClasses {
    pub(super) fn new(grammar: &Grammar, base: &Grammar, scans: Option<Tokens>) -> Self {
        let outdated =
            (!grammar.ptr_eq(base)).then(|| base.scanners().outdated(base.rules(), grammar.rules()));
        Self {
            grammar: grammar.clone(),
            base: base.clone(),
            scans,
            outdated: outdated.unwrap_or_default(),
            first_refined: base.lexicon(scans.unwrap_or(Tokens::Declared)).class_count(),
            refinements: Vec::new(),
            probes: Vec::new(),
            probe_ids: HashMap::new(),
            after_failures: HashMap::new(),
            scanners: HashMap::new(),
        }
    }

    pub(super) fn lexicon(&self) -> &Lexicon {
        self.base.lexicon(self.scans.unwrap_or(Tokens::Declared))
    }

    /// Whether the matcher may take shortcuts that hide where a parse fails.
    pub(super) fn infers(&self) -> bool {
        self.scans == Some(Tokens::Inferred)
    }

    /// The terminal that `op` is, if it is one and not a token.
    pub(super) fn text_terminal(&self, op: OpId) -> Option<Terminal> {
        let ops = self.grammar.ops();
        let is_terminal = match ops.get(op) {
            Op::Literal(text) => !ops.text(text).is_empty(),
            Op::Class(_) | Op::Custom(_) => true,
            Op::Loop { body, .. } => matches!(ops.get(body), Op::Class(_)) || self.text_loop(op).is_some(),
            _ => false,
        };
        is_terminal.then_some(Terminal::Text(op))
    }

    /// Such a loop may look ahead at a rule, which an extension may have changed.
    fn text_loop(&self, op: OpId) -> Option<&Arc<Scanner>> {
        self.base.scanners().text_loop(op).filter(|_| self.infers() && self.grammar.ptr_eq(&self.base))
    }

    /// The terminal that `rule` is, if it is a scanned token.
    pub(super) fn token_terminal(&self, rule: RuleId) -> Option<Terminal> {
        self.scans.and(self.base.scanners().token(rule))?;
        let is_scanned =
            (self.infers() || self.grammar.def(rule).traits.token) && !self.outdated.contains(&rule);
        is_scanned.then_some(Terminal::Token(rule))
    }

    /// If `class` is that of a gap, the class after it. With a `rule`, that must be the spacing.
    pub(super) fn after_gap(&self, rule: Option<RuleId>, mut class: TokenClass) -> Option<TokenClass> {
        while let Some(refinement) = self.refinement(class) {
            class = refinement.parent;
        }
        self.lexicon().after_gap(rule, class)
    }

    /// How `class` was refined, unless the lexer gives it.
    pub(super) fn refinement(&self, class: TokenClass) -> Option<Refinement> {
        class.index().checked_sub(self.first_refined).map(|index| self.refinements[index])
    }

    fn refine(&mut self, parent: TokenClass, terminal: Terminal, fit: TerminalFit) -> TokenClass {
        let class = TokenClass::new(self.first_refined + self.refinements.len());
        debug_assert!(parent < class, "every chain of parents ends at a class of the lexicon");
        self.refinements.push(Refinement { parent, terminal, fit });
        class
    }

    pub(super) fn fit(&mut self, terminal: Terminal, mut class: TokenClass) -> TerminalFit {
        let (mut end_moved, mut known) = (false, None);
        while let Some(refinement) = self.refinement(class) {
            if refinement.terminal == terminal {
                known = Some(refinement.fit);
                break;
            }
            end_moved |= refinement.fit == TerminalFit::Lexeme;
            class = refinement.parent;
        }
        match known.unwrap_or_else(|| self.predicted_fit(terminal, class)) {
            // The machine holds one end for the lexeme, and a later probe that matched has overwritten it.
            TerminalFit::Lexeme if end_moved => TerminalFit::Matches,
            fit => fit,
        }
    }

    fn predicted_fit(&mut self, terminal: Terminal, class: TokenClass) -> TerminalFit {
        let scanner = self.scanner(terminal);
        let prediction = match terminal {
            Terminal::Token(rule) => self.lexicon().predict_token(rule, &scanner, class),
            Terminal::Text(_) | Terminal::Guard(_) => self.lexicon().predict(&scanner, class),
        };
        match prediction {
            ScanPrediction::Fails => TerminalFit::Fails,
            ScanPrediction::Lexeme => TerminalFit::Lexeme,
            // An error message names what the terminal could have matched, so the exact matcher must try it.
            ScanPrediction::Empty if self.infers() => TerminalFit::Empty,
            ScanPrediction::Empty | ScanPrediction::Matches => TerminalFit::Matches,
            ScanPrediction::Unknown => TerminalFit::Unknown,
        }
    }

    fn scanner(&mut self, terminal: Terminal) -> Arc<Scanner> {
        let made = match terminal {
            Terminal::Token(rule) => return self.base.scanners().token(rule).expect("it is scanned").clone(),
            _ if let Some(known) = self.scanners.get(&terminal) => return known.clone(),
            Terminal::Text(op) => {
                self.text_loop(op).cloned().unwrap_or_else(|| terminal_scanner(self.grammar.analysed(), op))
            }
            Terminal::Guard(op) => {
                guard_scanner(self.grammar.rules().guard(op).expect("the group has a guard"))
            }
        };
        self.scanners.entry(terminal).or_insert(made).clone()
    }

    /// The class that knows what `class` does, and that `rule` has failed here.
    pub(super) fn after_failure(&mut self, rule: RuleId, class: TokenClass) -> TokenClass {
        if let Some(&known) = self.after_failures.get(&(class, rule)) {
            return known;
        }
        let refined = self.refine(class, Terminal::Token(rule), TerminalFit::Fails);
        self.after_failures.insert((class, rule), refined);
        refined
    }

    /// The probe that tells what `terminal` does at `class`. Each of its three classes settles the question, so
    /// the machine does not run it twice in a row.
    pub(super) fn probe_for(&mut self, terminal: Terminal, class: TokenClass) -> ProbeId {
        if let Some(&known) = self.probe_ids.get(&(class, terminal)) {
            return known;
        }
        let scanner = self.scanner(terminal);
        let [matched, failed, bailed] = [TerminalFit::Lexeme, TerminalFit::Fails, TerminalFit::Bails]
            .map(|fit| self.refine(class, terminal, fit));
        let id = ProbeId::new(self.probes.len());
        self.probes.push(Probe { scanner, matched, failed, bailed });
        self.probe_ids.insert((class, terminal), id);
        id
    }

    #[inline(always)]
    pub(super) fn probe(&self, id: ProbeId) -> &Probe {
        &self.probes[id.index()]
    }
}
