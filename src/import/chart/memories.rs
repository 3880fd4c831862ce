//! Keeps few of the states that history states can remember, for a chart that has too many combinations of them.
//!
//! Three composite states of ten states each can be left in 1,000 ways. Here each is left from a state only if that fires a
//! transition for the first time, or if it has been left from there before. Every move that is kept is a legal one.

use rustc_hash::FxHashSet;

use super::StateId;
use super::machine::{Configuration, Macrostep};

#[derive(Default)]
pub(super) struct Memories {
    /// Each history state, with a state that it may remember.
    kept: FxHashSet<(StateId, StateId)>,
    fired: FxHashSet<usize>,
}

impl Memories {
    pub fn drop_new(&mut self, moves: &mut Vec<(Macrostep, Configuration)>, at: &Configuration) {
        moves.retain(|(step, to)| {
            let is_first = step.fired.iter().any(|transition| !self.fired.contains(transition));
            // A chart that has not come to rest must go on.
            if is_first || !at.is_stable {
                self.fired.extend(&step.fired);
                self.kept.extend(&to.memory);
            }
            to.memory.iter().all(|memory| self.kept.contains(memory))
        });
    }
}
