//! The trie states that become junctions, as a bit set.

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Id, IdSet};
use crate::trie::{StateId, Trie};

/// A set of states that can say how many of them come before a given one.
pub(super) struct StateSet {
    members: IdSet<StateId>,
    /// For each of their words, the number of members in the words before it.
    before: Vec<u32>,
    pub count: usize,
}

impl StateSet {
    /// The states of one edge or more that are a proper suffix of one of `required`. The first `roots` have no edge.
    pub(super) fn of_failure_chains(
        trie: &Trie,
        required: &[StateId],
        roots: usize,
        control: &Control,
    ) -> Result<Self> {
        let mut set = Self { members: IdSet::new(trie.state_count()), before: Vec::new(), count: 0 };
        for &path in required {
            control.check()?;
            set.insert(trie.fail(path), roots);
        }
        // A link leads to a smaller state. So one pass downwards follows every chain, and reads the links in order.
        for at in (0..set.members.words().len()).rev() {
            control.check()?;
            let mut done = 0;
            while let Some(bit) = (set.members.words()[at] & !done).checked_ilog2() {
                done |= 1 << bit;
                set.insert(trie.fail(StateId::new(64 * at + bit as usize)), roots);
            }
        }
        for word in set.members.words() {
            set.before.push(set.count as u32);
            set.count += word.count_ones() as usize;
        }
        Ok(set)
    }

    /// Adds a state, unless it is a root.
    #[inline]
    fn insert(&mut self, state: StateId, roots: usize) {
        self.members.insert_if(state, state.index() >= roots);
    }

    #[inline]
    pub(super) fn contains(&self, state: StateId) -> bool {
        self.members.contains(state)
    }

    /// The number of members that come before the state.
    #[inline]
    pub(super) fn rank(&self, state: StateId) -> usize {
        let (word, bit) = (state.index() / 64, state.index() % 64);
        self.before[word] as usize + (self.members.words()[word] & ((1 << bit) - 1)).count_ones() as usize
    }
}
