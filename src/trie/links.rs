//! Finds the failure links, level by level. A state's link depends only on those of shorter states.

use std::sync::{Mutex, PoisonError};

use super::{StateId, Trie};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, Id, IdSet, IdVec};

/// From this number of states on, a level takes about a millisecond, and is worth a second thread.
const WIDE_LEVEL: usize = 1 << 15;
const PART: usize = 1 << 12;

/// The links of a trie that has all else, and whether some requirement is part of another.
pub(super) fn failure_links(trie: &Trie, graph: &Graph, control: &Control) -> Result<(IdVec<StateId, StateId>, bool)> {
    let mut required = IdSet::new(trie.state_count());
    trie.requirements.iter().for_each(|&state| required.insert(state));
    let mut fail = Vec::with_capacity(trie.state_count());
    fail.resize(graph.node_count(), StateId::NONE);
    let mut is_nested = false;
    for level in trie.levels().skip(1) {
        fail.resize(level.end, StateId::NONE);
        let (shorter, links) = fail.split_at_mut(level.start);
        let linker = Linker { trie, graph, control, required: &required, shorter };
        // Some parts of a level take far longer than others, so each thread takes the next part as it comes free.
        let parts = Mutex::new(level.clone().step_by(PART).zip(links.chunks_mut(PART)));
        let next_part = || parts.lock().unwrap_or_else(PoisonError::into_inner).next();
        let link = || {
            std::iter::from_fn(next_part).try_fold(false, |any, (first, links)| Ok(any | linker.link(first, links)?))
        };
        let nested: (Result<_>, Result<_>) = control.join(level.len() >= WIDE_LEVEL, link, link);
        is_nested |= nested.0? | nested.1?;
    }
    Ok((fail.into(), is_nested))
}

struct Linker<'a> {
    trie: &'a Trie,
    graph: &'a Graph,
    control: &'a Control,
    required: &'a IdSet<StateId>,
    /// The links of the levels that are done.
    shorter: &'a [StateId],
}

impl Linker<'_> {
    /// Fills in the links of the states from `first` on. Returns whether one of them holds a shorter requirement.
    fn link(&self, first: usize, links: &mut [StateId]) -> Result<bool> {
        let trie = self.trie;
        let mut is_nested = false;
        for (state, link) in (first..).map(StateId::new).zip(links) {
            self.control.check()?;
            let parent = trie.parent[state];
            *link = trie.step_by(self.shorter, self.graph, self.shorter[parent.index()], trie.edge[state]);
            // A part of a walk is a suffix of one of its prefixes, so it is some state's parent or failure link.
            is_nested |= self.required.contains(*link) || self.required.contains(parent);
        }
        Ok(is_nested)
    }
}
