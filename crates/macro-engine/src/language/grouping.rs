//! Replaces the parts of a match, so that the printed code is still read as that tree.

use super::in_force::host_of;
use crate::code::{Match, MatchParts};

impl Match {
    /// This node with other parts. The host brackets a part that would otherwise regroup.
    pub(crate) fn with_parts(self, mut parts: MatchParts) -> Self {
        if parts.len() > 1
            && self.respacing().is_none()
            && let (Some((unit, _)), Some(rule)) = (self.node(), self.rule_key())
        {
            let host = host_of(&*unit.parsed.dialect);
            for index in 0..parts.len() {
                // Parts that were parsed side by side are read back as they are.
                if !parts[index..].iter().take(2).all(Match::is_leaf)
                    && host.regroups(rule, &parts, index)
                    && let Some(brackets) = host.brackets(&parts[index])
                {
                    parts[index] = parts[index].bracketed(brackets);
                }
            }
        }
        self.rebuilt(parts)
    }
}
