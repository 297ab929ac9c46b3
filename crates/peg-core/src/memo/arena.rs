//! What the tables that live in an arena share.
//!
//! The arena is reset for each text, so forgetting a table costs nothing, and once the arena is as large as the texts
//! need, no entry allocates. It is a [`Bump`] because a `typed_arena::Arena` cannot be reset. A table of `hashbrown`
//! could allocate in it too, but would then hold a reference to it, and a memo must be `Send`.
//!
//! A table is divided by stretches of the text. The parse works in one stretch at a time, so its entries are in the
//! processor's cache however long the text is.

use bumpalo::Bump;

/// An arena that one text has made larger than this is given back, and not kept for the next.
const MOST_KEPT_BYTES: usize = 1 << 28;

pub(super) fn emptied(mut arena: Bump) -> Bump {
    if arena.allocated_bytes() > MOST_KEPT_BYTES {
        return Bump::new();
    }
    arena.reset();
    arena
}

/// The part for the stretch `index`. `parts` grows if it does not reach that far.
#[inline]
pub(super) fn part<'p, 'a, T: Default>(parts: &'p mut &'a mut [T], arena: &'a Bump, index: usize) -> &'p mut T {
    if index >= parts.len() {
        grow(parts, arena, index);
    }
    &mut parts[index]
}

#[cold]
fn grow<'a, T: Default>(parts: &mut &'a mut [T], arena: &'a Bump, index: usize) {
    let larger = arena.alloc_slice_fill_default(2 * index + 32);
    larger[..parts.len()].swap_with_slice(parts);
    *parts = larger;
}
