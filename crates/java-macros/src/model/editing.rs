//! Changes a declaration around a call. What is written in it stays on its lines.

use macro_engine::{Call, Diagnostic, DiagnosticKind, Edit, Match};

use super::declaration::{Declaration, DeclarationKind};
use super::parts::{is, part};
use crate::syntax::rule;

impl Declaration {
    fn lacks(&self, what: &str) -> Diagnostic {
        Diagnostic::error(format!("`{}` has no {what}", self.name())).with_kind(DiagnosticKind::Expansion)
    }

    /// Adds one member or several to this class, before those that are written. For a field, a method or a constructor,
    /// they go after it, into its class.
    pub fn add_members(&self, call: &mut Call<'_>, members: Match) -> Result<(), Diagnostic> {
        if matches!(
            self.kind(),
            DeclarationKind::Field | DeclarationKind::Method | DeclarationKind::Constructor
        ) {
            call.edit(Edit::After(self.whole.clone()), members);
            return Ok(());
        }
        let parts = self.body().filter(|_| self.is_type()).map(|body| body.children()).unwrap_or_default();
        let [open, .., close] = &parts[..] else { return Err(self.lacks("members")) };
        match parts.iter().find(|it| is(it, rule::SEMI)) {
            _ if self.kind() != DeclarationKind::Enum => call.edit(Edit::After(open.clone()), members),
            Some(end_of_constants) => call.edit(Edit::After(end_of_constants.clone()), members),
            None => call.edit(
                Edit::Before(close.clone()),
                Match::new(rule::ENUM_BODY, [Match::verbatim("; "), members]),
            ),
        }
        Ok(())
    }

    /// Writes `modifier`, such as `final`, after those that it has, unless it is one of them.
    pub fn add_modifier(&self, call: &mut Call<'_>, modifier: &str) {
        if self.is(modifier) {
            return;
        }
        let holder =
            part(&self.core, rule::VARIABLE_DECLARATION_PREFIX).and_then(|prefix| prefix.children().pop());
        call.edit(Edit::Before(holder.unwrap_or_else(|| self.core.clone())), Match::verbatim(modifier));
    }

    /// What lies before and after the statements of a body, not counting a first `this(…)` or `super(…)`.
    fn ends_of_body(&self) -> Result<[Match; 2], Diagnostic> {
        let parts = self.body().filter(|_| !self.is_type()).map(|body| body.children()).unwrap_or_default();
        let [open, .., close] = &parts[..] else { return Err(self.lacks("body")) };
        let calls_constructor = |it: &&Match| {
            let first = it.innermost().children().into_iter().next();
            first.is_some_and(|first| first.links().any(|it| is(&it, rule::CONSTRUCTOR_INVOCATION)))
        };
        Ok([parts.get(1).filter(calls_constructor).unwrap_or(open).clone(), close.clone()])
    }

    /// Runs one statement or several at the start of this method or constructor, after any `this(…)` or `super(…)`.
    pub fn prepend(&self, call: &mut Call<'_>, statements: Match) -> Result<(), Diagnostic> {
        self.ends_of_body().map(|[start, _]| call.edit(Edit::After(start), statements))
    }

    /// Puts code around the statements of this method or constructor, or around those that follow this local variable in
    /// its block. `wrapper` is given a statement that stands for them, and must unquote that once, inside braces.
    pub fn wrap(
        &self,
        call: &mut Call<'_>,
        wrapper: impl FnOnce(&mut Call<'_>, Match) -> Result<Match, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let ([after, before], hole) = (self.ends_of_scope(call)?, call.quote(rule::STATEMENT, "{ }", &[])?);
        wrapper(call, hole.clone()).map(|code| call.edit(Edit::Around { after, before, hole }, code))
    }

    pub(crate) fn ends_of_scope(&self, call: &Call<'_>) -> Result<[Match; 2], Diagnostic> {
        let in_block = || {
            let mut outwards = call.enclosing().into_iter().skip_while(|it| *it != self.whole).skip(1);
            let statement = outwards.next().filter(|it| is(it, rule::BLOCK_STATEMENT))?;
            Some([
                statement,
                part(&outwards.next().filter(|it| !is(it, rule::SWITCH_EXPRESSION))?, rule::R_CU_BRA)?,
            ])
        };
        match self.kind() {
            DeclarationKind::LocalVariable => in_block().ok_or_else(|| self.lacks("block of its own")),
            _ => self.ends_of_body(),
        }
    }
}
