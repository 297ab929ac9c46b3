//! The grammar of Java with `require`, macro definitions, quotations and `switch syntax`.

use java_grammar::Release;
use peg_core::Grammar;

/// The grammar of `release`, extended with `macros.peg` and with the notation of the macro engine.
pub(crate) fn grammar(release: Release) -> Grammar {
    let additions = [include_str!("macros.peg"), macro_engine::NOTATION].concat();
    release.grammar().extend(&additions).expect("the tests extend every release")
}
