//! The results that a run keeps beside its memo.

use hashbrown::HashMap;

use super::context::{Context, List};
use crate::memo::{MemoEntry, MemoKey};
use crate::rules::OpId;
use crate::tree::kinds::LayerId;

/// What the keys of a user's memo have no room for.
#[derive(Default)]
pub(super) struct KnownResults {
    /// The record of the rounds of a loop.
    pub(super) rounds: HashMap<RoundsKey, u32>,
    /// The results of the calls that began with something on the stack.
    pub(super) calls: HashMap<(MemoKey, List), MemoEntry>,
}

/// The body of a loop, a position, a layer, a context, and whether errors are suppressed.
pub(super) type RoundsKey = (OpId, u32, LayerId, Context, bool);
