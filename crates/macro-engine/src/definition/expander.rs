//! The trait for what turns a call into code.

use super::call::Call;
use super::template::Template;
use crate::code::{Diagnostic, Match};

/// Gives the code that a call stands for. Closures are expanders, and so is a [`Template`].
///
/// ```
/// use std::sync::Arc;
///
/// use macro_engine::peg_core::Expr;
/// use macro_engine::{Call, Diagnostic, Expander, Macro, Match, Strategy};
/// # use macro_engine::toy;
///
/// struct Constant(u32);
///
/// impl Expander for Constant {
///     fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
///         call.quote("atom", &self.0.to_string(), &[])
///     }
/// }
///
/// let build = Macro::new("Build", Strategy::As("atom".into()), Expr::parse(r#""@build""#)?);
/// let language = toy::language().define(build.expander(Arc::new(Constant(412))))?;
/// assert_eq!(toy::expand_in(&language, "let version = @build;")?, "let version = 412;");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Expander: Send + Sync {
    /// Expands one call. Calls in the result are expanded in their turn.
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic>;

    /// The template that the expander runs, if that is all it does, for [`Engine::check`](crate::Engine::check).
    fn template(&self) -> Option<&Template> {
        None
    }
}

impl<F: Fn(&mut Call<'_>) -> Result<Match, Diagnostic> + Send + Sync> Expander for F {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        self(call)
    }
}

impl Expander for Template {
    fn expand(&self, call: &mut Call<'_>) -> Result<Match, Diagnostic> {
        let values = self.values(call)?;
        call.run(&self.quotation, &values)
    }

    fn template(&self) -> Option<&Template> {
        Some(self)
    }
}
