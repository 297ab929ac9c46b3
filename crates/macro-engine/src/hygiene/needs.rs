//! Tells whether a file must be parsed again and walked, which costs more than the rest of its expansion.

use crate::code::{Hazards, Jumps, Origin, Parsed, Piece};
use crate::language::{Holes, host_of};

/// What the quotations in `row` hold that could change the meaning of other code.
pub(crate) fn hazards(row: &[Piece<'_>]) -> Hazards {
    let mut all = Hazards::default();
    for unit in row.iter().filter_map(|piece| Some(piece.origin?.0)) {
        if let Origin::Quotation(run) = &unit.origin {
            let own = *unit.parsed.hazards.get_or_init(|| hazards_in(&unit.parsed));
            all.names |= own.names;
            all.jumps |= own.jumps || run.by.callee.jumps == Jumps::Transparent;
        }
    }
    all
}

fn hazards_in(parsed: &Parsed) -> Hazards {
    let (host, mut found, mut work) =
        (host_of(&*parsed.dialect), Hazards::default(), vec![parsed.tree.root()]);
    while let Some(node) = work.pop().map(|node| node.innermost()) {
        if !node.is_token() {
            found.names |= host.has_scope(node.name());
            found.jumps |= host.catches_jumps(node.name());
            work.extend(node.children());
        } else {
            found.names |= Some(node.name()) == host.name_rule() && !Holes::is_placeholder(node.text());
        }
    }
    found
}
