//! The changes of grammar that are in force, as a list that can be put back as it was.

use crate::tree::kinds::LayerId;

struct GrammarSwitch {
    /// How many records there were at the time.
    mark: u32,
    /// The layer before it.
    layer: LayerId,
    previous: Option<usize>,
}

#[derive(Default)]
pub(super) struct Switches {
    all: Vec<GrammarSwitch>,
    /// The latest that is in force. Setting this to an earlier value undoes all that has happened since.
    pub(super) latest: Option<usize>,
}

impl Switches {
    pub(super) fn push(&mut self, mark: u32, layer: LayerId) {
        self.all.push(GrammarSwitch { mark, layer, previous: self.latest });
        self.latest = Some(self.all.len() - 1);
    }

    /// How many records there were at the latest, or 0.
    pub(super) fn mark(&self) -> u32 {
        self.latest.map_or(0, |index| self.all[index].mark)
    }

    /// Ends those that were made since there were `mark` records. If there are any, it gives the layer before them.
    pub(super) fn end_since(&mut self, mark: u32) -> Option<LayerId> {
        let mut layer = None;
        while let Some(switch) = self.latest.map(|index| &self.all[index]).filter(|it| it.mark > mark) {
            (layer, self.latest) = (Some(switch.layer), switch.previous);
        }
        layer
    }
}
