//! Saves the machine's stack many times over, each time at the cost of the frames that have changed.
//!
//! A saved frame names the one below it, so stacks share all that they have in common.

use super::registers::{Registers, StackFrame};
use crate::tree::kinds::KindId;

#[derive(Clone, Copy)]
pub(super) struct SavedFrame {
    pub(super) frame: StackFrame,
    /// The index and the kind of the last node before the frame. That is the only record before a frame which can
    /// still change, by a retag once the frame has ended.
    pub(super) last_node: (u32, KindId),
    below: u32,
}

#[derive(Clone, Copy)]
pub(super) struct SavedStack {
    top: u32,
    pub(super) depth: usize,
}

#[derive(Default)]
pub(super) struct SavedStacks {
    frames: Vec<SavedFrame>,
    /// For each frame of the stack that was saved last, its index.
    last: Vec<u32>,
}

impl SavedStacks {
    /// Saves the frames up to the top one, and clears [`Registers::lowest`].
    pub(super) fn save(&mut self, frames: &[StackFrame], registers: &mut Registers) -> SavedStack {
        self.last.truncate(registers.lowest.min(registers.depth) + 1);
        for &frame in &frames[self.last.len()..=registers.depth] {
            let node = registers.records.last_node_at(frame.mark);
            let (last_node, below) =
                ((node, registers.records.get(node).kind()), self.last.last().map_or(0, |&it| it));
            self.last.push(self.frames.len() as u32);
            self.frames.push(SavedFrame { frame, last_node, below });
        }
        registers.lowest = registers.depth;
        self.lower_part(registers.depth)
    }

    /// The stack that was saved last, up to the frame `depth`.
    pub(super) fn lower_part(&self, depth: usize) -> SavedStack {
        SavedStack { top: self.last[depth], depth }
    }

    /// The frames of `stack`, from the top down.
    pub(super) fn frames(&self, stack: SavedStack) -> impl Iterator<Item = &SavedFrame> {
        let top = &self.frames[stack.top as usize];
        std::iter::successors(Some(top), |saved| Some(&self.frames[saved.below as usize]))
            .take(stack.depth + 1)
    }

    /// Makes the next save start from the bottom, for a stack that has been replaced.
    pub(super) fn forget_last(&mut self) {
        self.last.clear();
    }
}
