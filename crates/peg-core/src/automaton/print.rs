//! Prints an automaton for debugging: the token classes that its actions use, then each state with its actions.
//!
//! ```text
//! s4: sum > product > repeat times number; matched; holds several
//!     c258 -> shift times, go s5
//! ```
//!
//! A state lists its continuations from the outside in, then its control and the content of its frame.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use super::action::{Action, Finish};
use super::classes::{Terminal, TerminalFit};
use super::instruction::{Column, Instruction, MemoStep};
use super::interner::Interner;
use super::lazy::{Automaton, GrammarLayer};
use super::mode::{Memoised, Mode};
use super::state::{Content, Continuation, Control, StateId};
use crate::definition::Expr;
use crate::rules::{Op, OpId, RuleId};
use crate::scan::TokenClass;
use crate::tree::kinds::LayerId;

impl Display for Automaton {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // A parser renews an automaton with several layers after the parse, so only the first is ever seen.
        let printer = AutomatonPrinter { interner: &self.interner, layer: self.layer(LayerId::BASE) };
        printer.classes(f)?;
        Mode::all().try_for_each(|mode| printer.table(f, mode))
    }
}

struct AutomatonPrinter<'a> {
    interner: &'a Interner,
    layer: &'a GrammarLayer,
}

impl AutomatonPrinter<'_> {
    fn classes(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let classes = self.layer.classes();
        let columns = Mode::all().flat_map(|mode| self.layer.table(mode).iter()).map(|(_, column, _)| column);
        let with_parents =
            |class| std::iter::successors(Some(class), |&class| Some(classes.refinement(class)?.parent));
        let used: BTreeSet<TokenClass> =
            columns.filter_map(Column::token_class).flat_map(with_parents).collect();
        writeln!(f, "token classes")?;
        for class in used {
            let Some(refinement) = classes.refinement(class) else {
                writeln!(f, "c{class:?}: {}", classes.lexicon().known_text(class))?;
                continue;
            };
            let fit = match refinement.fit {
                TerminalFit::Fails => "fails",
                TerminalFit::Bails => "bails",
                _ => "matches",
            };
            writeln!(
                f,
                "c{class:?}: c{:?}, and {} {fit}",
                refinement.parent,
                self.terminal(refinement.terminal)
            )?;
        }
        Ok(())
    }

    fn table(&self, f: &mut Formatter<'_>, mode: Mode) -> fmt::Result {
        let mut actions: Vec<_> = self.layer.table(mode).iter().collect();
        if actions.is_empty() {
            return Ok(());
        }
        actions.sort_unstable_by_key(|&(state, column, _)| (state, column));
        let extras = [
            (mode.memoises == Memoised::Few, ", memoising a few calls"),
            (mode.memoises == Memoised::Many, ", memoising"),
            (mode.memoises == Memoised::Loops, ", memoising loops too"),
            (mode.locates, ", locating an error"),
            (mode.hooks, ", with a hook"),
        ];
        writeln!(
            f,
            "\nstates{}",
            extras.iter().filter(|(is_on, _)| *is_on).map(|(_, words)| *words).collect::<String>()
        )?;
        for row in actions.chunk_by(|a, b| a.0 == b.0) {
            writeln!(f, "s{:?}: {}", row[0].0, self.state(row[0].0))?;
            for &(_, column, action) in row {
                writeln!(f, "    {} -> {}", column_name(column), self.action(action))?;
            }
        }
        Ok(())
    }

    fn state(&self, id: StateId) -> String {
        let state = self.interner.state(id);
        let stack: Vec<String> =
            state.stack.iter().map(|&continuation| self.continuation(continuation)).collect();
        let mut parts = Vec::from_iter((!stack.is_empty()).then(|| stack.join(" > ")));
        parts.push(match state.control {
            Control::Enter(op) | Control::Guarded(op) => format!("enter {}", self.expr(op)),
            Control::Call(rule) | Control::Recurse(rule) | Control::Watched(rule) => {
                format!("call {}", self.rule(rule))
            }
            Control::Begin(rule) | Control::Body(rule) => format!("begin {}", self.rule(rule)),
            Control::Matched => "matched".into(),
            Control::Skipped => "skipped".into(),
            Control::Failed => "failed".into(),
            Control::Waiting => "waiting".into(),
            Control::Done => "done".into(),
        });
        parts.extend(match state.summary.content {
            Content::Empty => None,
            Content::Seed => Some("holds its seed".into()),
            Content::One(kind) => Some(format!("holds {}", self.interner.kinds.describe(kind))),
            Content::Many => Some("holds several".into()),
        });
        parts.extend(state.summary.first_token.map(|class| format!("began at c{class:?}")));
        parts.join("; ")
    }

    fn continuation(&self, continuation: Continuation) -> String {
        let ops = self.layer.grammar().ops();
        match continuation {
            Continuation::Rule(rule) => self.rule(rule).into(),
            Continuation::Capture(op) => format!("capture {}", self.expr(op)),
            Continuation::Sequence { op, next } | Continuation::Choice { op, next } => match ops.get(op) {
                Op::Choice(all) => {
                    format!("or {}", Expr::choice(self.exprs(&ops.list(all)[next as usize..])))
                }
                _ => format!("then {}", Expr::sequence(self.exprs(&ops.parts(&op)[next as usize..]))),
            },
            Continuation::Fork { next, shared, .. } => format!("or alternative {next} after {shared} parts"),
            Continuation::Rounds { .. } => "store the rounds".into(),
            Continuation::Loop { body } => format!("repeat {}", self.expr(body)),
            Continuation::Attempt => "or skip".into(),
            Continuation::Optional => "optional".into(),
            Continuation::Look { negated } => if negated { "not" } else { "look" }.into(),
            Continuation::Grow(rule) => format!("grow {}", self.rule(rule)),
            Continuation::Round => "round".into(),
            Continuation::Active(rule) => format!("active {}", self.rule(rule)),
            Continuation::Store(rule) => format!("store {}", self.rule(rule)),
            Continuation::Unsuppress => "unsuppress".into(),
            Continuation::Effect(effect) => format!("{:?}", ops.effect(effect)),
            Continuation::Hook => "hook".into(),
            Continuation::Scope => "scope".into(),
            Continuation::Watch(_) => "watch".into(),
        }
    }

    fn action(&self, action: &Action) -> String {
        let kind = |kind| self.interner.kinds.describe(kind);
        let mut parts = Vec::from_iter(match action.finish {
            Finish::Nothing => None,
            Finish::Retag => Some(format!("retag {}", kind(action.finished))),
            Finish::Close => Some(format!("close {}", kind(action.finished))),
        });
        parts.extend(action.frames[..action.pushes.into()].iter().map(|state| format!("push s{state:?}")));
        let then_go = |words: &str| format!("{words}, go s{:?}", action.next);
        parts.push(match action.instruction() {
            Instruction::Shift(leaf) => then_go(&format!("shift {}", kind(leaf))),
            Instruction::Mark(leaf) => then_go(&format!("mark {}", kind(leaf))),
            Instruction::RecallRounds(_) => then_go("recall the rounds"),
            Instruction::StoreRounds(_) => then_go("store the rounds"),
            Instruction::Return => "return".into(),
            Instruction::ReturnTo(column) => format!("return {}", column_name(column)),
            Instruction::Backtrack { first_token: None } => then_go("backtrack"),
            Instruction::Backtrack { first_token: Some(class) } => {
                then_go(&format!("backtrack to c{class:?}"))
            }
            Instruction::Goto => format!("go s{:?}", action.next),
            Instruction::Probe(probe) => {
                let probed = self.layer.classes().refinement(self.layer.probe(probe).matched);
                format!("probe {}", probed.map(|it| self.terminal(it.terminal)).unwrap_or_default())
            }
            Instruction::Guard(_) => then_go("test the guard"),
            Instruction::IfMoved { otherwise } => {
                format!("go s{:?} if moved, else s{otherwise:?}", action.next)
            }
            Instruction::Memo(script) => {
                let words = self.interner[script].iter().map(|step| match step {
                    MemoStep::Recall { .. } => "recall",
                    MemoStep::StoreMatch { .. } => "store the match",
                    MemoStep::StoreFailure(_) => "store the failure",
                });
                then_go(&words.collect::<Vec<_>>().join(", "))
            }
            Instruction::Suppress => then_go("suppress"),
            Instruction::Unsuppress => then_go("unsuppress"),
            Instruction::Effect(effect) => {
                then_go(&format!("run {:?}", self.layer.grammar().ops().effect(effect)))
            }
            Instruction::Hook => then_go("call the hook"),
            Instruction::EndScope => then_go("end the scope"),
            Instruction::Cut => then_go("cut"),
            Instruction::Enter(call) => then_go(&format!("enter {}", self.rule(self.interner[call].rule))),
            Instruction::Leave | Instruction::Fail(_) => then_go("leave"),
            Instruction::Halt { matched } => if matched { "accept" } else { "reject" }.into(),
            Instruction::Unknown => "unknown".into(),
        });
        parts.join(", ")
    }

    fn terminal(&self, terminal: Terminal) -> String {
        match terminal {
            Terminal::Token(rule) => self.rule(rule).into(),
            Terminal::Text(op) => self.expr(op).to_string(),
            Terminal::Guard(op) => format!("the guard of {}", self.expr(op)),
        }
    }

    fn rule(&self, rule: RuleId) -> &str {
        &self.layer.grammar().def(rule).name
    }

    fn expr(&self, op: OpId) -> Expr {
        self.layer.grammar().rules().expr(op)
    }

    fn exprs(&self, ops: &[OpId]) -> Vec<Expr> {
        ops.iter().map(|&op| self.expr(op)).collect()
    }
}

fn column_name(column: Column) -> String {
    match column {
        Column::AFTER_EMPTY => "empty".into(),
        Column::AFTER_SKIP => "skipped".into(),
        Column::AFTER_FAILURE => "failed".into(),
        _ => format!("c{column:?}"),
    }
}
