//! Collects requirements in depth-first order, within the limits, and renumbers them into a [`Trie`].

use std::borrow::Borrow;

use super::{StateId, Trie, Unlinked, search_too_long, search_work, too_many_requirements, trie_too_large};
use crate::control::{Control, WorkBudget};
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Graph, Id, IdSet, IdVec, NodeId, Walk};
use crate::limits::Limits;

/// A prefix, which extends the latest one that is an edge shorter.
#[derive(Clone, Copy)]
struct Prefix {
    edge: EdgeId,
    /// Twice its length, plus one if it is a requirement.
    tag: u32,
}

pub(crate) struct TrieBuilder<'a> {
    graph: &'a Graph,
    limits: &'a Limits,
    control: &'a Control,
    prefixes: Vec<Prefix>,
    /// Those that come before `prefixes`, once a fork is appended. Joining the two lists would take a copy.
    earlier: Vec<Prefix>,
    required_nodes: Vec<NodeId>,
    listed: u64,
    /// Whether walks were added one by one, so that prefixes may repeat and be out of order.
    unsorted: bool,
    reports_progress: bool,
    /// Whether the paths to come are many, and start from all over the graph. They are then worth listing in two halves.
    pub is_spread: bool,
}

impl<'a> TrieBuilder<'a> {
    pub(crate) fn new(graph: &'a Graph, limits: &'a Limits, control: &'a Control) -> Self {
        Self {
            graph,
            limits,
            control,
            prefixes: Vec::new(),
            earlier: Vec::new(),
            required_nodes: Vec::new(),
            listed: 0,
            unsorted: false,
            reports_progress: true,
            is_spread: false,
        }
    }

    /// The trie of these walks.
    pub(crate) fn of(
        graph: &'a Graph,
        walks: impl IntoIterator<Item = impl Borrow<Walk>>,
        limits: &'a Limits,
        control: &'a Control,
    ) -> Result<Trie> {
        let mut builder = Self::new(graph, limits, control);
        walks.into_iter().try_for_each(|walk| builder.add(walk.borrow()))?;
        builder.finish()
    }

    /// Adds any walk as a requirement. Adding it twice is the same as once.
    pub(crate) fn add(&mut self, walk: &Walk) -> Result<()> {
        self.unsorted = true;
        for (at, &edge) in walk.edges.iter().enumerate() {
            self.push(edge, at + 1)?;
        }
        if walk.edges.is_empty() { self.require_node(walk.start) } else { self.require_last() }
    }

    pub(crate) fn reserve(&mut self, states: u64) {
        self.prefixes.reserve(states as usize);
    }

    /// An empty builder, for paths that come after all of this one's. It takes its room now, since the allocator would
    /// keep what another thread takes.
    pub(crate) fn fork(&self) -> Self {
        let prefixes = Vec::with_capacity(self.prefixes.capacity());
        Self { prefixes, reports_progress: false, ..Self::new(self.graph, self.limits, self.control) }
    }

    /// Takes over what its one [`fork`](Self::fork) has listed.
    pub(crate) fn append(&mut self, mut fork: Self) -> Result<()> {
        self.check_room(fork.prefixes.len())?;
        debug_assert!(self.earlier.is_empty(), "a builder has one fork");
        self.earlier = std::mem::replace(&mut self.prefixes, fork.prefixes);
        self.required_nodes.append(&mut fork.required_nodes);
        self.count(fork.listed)
    }

    pub(crate) fn control(&self) -> &'a Control {
        self.control
    }

    pub(crate) fn search_budget(&self) -> WorkBudget {
        WorkBudget::new(search_work(self.limits))
    }

    pub(crate) fn search_too_long(&self) -> Error {
        search_too_long(search_work(self.limits))
    }

    #[inline]
    pub(crate) fn push(&mut self, edge: EdgeId, length: usize) -> Result<()> {
        self.check_room(1)?;
        self.prefixes.push(Prefix { edge, tag: 2 * length as u32 });
        Ok(())
    }

    #[inline]
    pub(crate) fn pop(&mut self) {
        self.prefixes.pop();
    }

    #[inline]
    pub(crate) fn require_last(&mut self) -> Result<()> {
        if let Some(last) = self.prefixes.last_mut() {
            last.tag |= 1;
        }
        self.count(1)
    }

    pub(crate) fn require_node(&mut self, node: NodeId) -> Result<()> {
        self.required_nodes.push(node);
        self.count(1)
    }

    #[inline]
    fn check_room(&self, more: usize) -> Result<()> {
        let states = (self.earlier.len() + self.prefixes.len() + more) as u64;
        if states > self.limits.max_trie_states.min(u64::from(u32::MAX / 4)) {
            return Err(trie_too_large(states, false, self.limits));
        }
        Ok(())
    }

    #[inline]
    fn count(&mut self, more: u64) -> Result<()> {
        self.listed += more;
        if self.listed > self.limits.max_requirements {
            return Err(too_many_requirements(self.listed, false, self.limits));
        }
        // Each report slows down another thread that polls for cancellation, so they are few.
        if self.reports_progress && self.listed % 1024 == 1 {
            self.control.advance(self.listed)
        } else {
            self.control.check()
        }
    }

    pub(crate) fn finish(self) -> Result<Trie> {
        let (graph, control, unsorted) = (self.graph, self.control, self.unsorted);
        let mut states = self.by_length()?;
        if unsorted {
            states = merged(&states, control)?;
        }
        Trie::link(graph, states, control)
    }

    /// A counting sort by length. It is stable, so siblings stay together and in the order of their edges.
    fn by_length(self) -> Result<Unlinked> {
        let roots = self.graph.node_count();
        let count = roots + self.earlier.len() + self.prefixes.len();
        let prefixes = [&self.earlier, &self.prefixes].into_iter().flatten();
        let mut levels = vec![0, roots as u32];
        for prefix in prefixes.clone() {
            let length = prefix.tag as usize / 2;
            if length + 1 == levels.len() {
                levels.push(0);
            }
            levels[length + 1] += 1;
        }
        for length in 1..levels.len() {
            levels[length] += levels[length - 1];
        }

        let mut next = levels.clone();
        // Zeroed pages cost nothing until they are written, which leaves the time to the loop that can be cancelled.
        let (mut parent, mut edge) = (vec![0u32; count], vec![0u32; count]);
        let mut required = IdSet::new(count);
        for prefix in prefixes {
            self.control.check()?;
            let length = prefix.tag as usize / 2;
            let state = next[length] as usize;
            next[length] += 1;
            parent[state] =
                if length == 1 { self.graph.edge(prefix.edge).from.index() as u32 } else { next[length - 1] - 1 };
            edge[state] = prefix.edge.index() as u32;
            required.insert_if(StateId::new(state), prefix.tag & 1 == 1);
        }
        self.required_nodes.iter().for_each(|&node| required.insert(Trie::root(node)));

        let mut requirements = Vec::with_capacity(self.listed as usize);
        required.iter().for_each(|state| requirements.push(state));
        let mut parent: IdVec<_, _> = parent.into_iter().map(|at| StateId::new(at as usize)).collect();
        parent.as_mut_slice()[..roots].fill(StateId::NONE);
        let edge = edge.into_iter().map(|at| EdgeId::new(at as usize)).collect();
        Ok(Unlinked { parent, edge, levels, requirements })
    }
}

/// Sorts each level by parent and edge, and makes one state of equal prefixes.
fn merged(old: &Unlinked, control: &Control) -> Result<Unlinked> {
    let roots = old.levels[1] as usize;
    let mut renamed: IdVec<StateId, StateId> = old.parent.ids().collect();
    let mut parent = IdVec::<StateId, _>::filled(StateId::NONE, roots);
    let mut edge = IdVec::filled(EdgeId::NONE, roots);
    let mut levels = old.levels[..2].to_vec();
    let mut level = Vec::new();
    for pair in old.levels[1..].windows(2) {
        let states = (pair[0] as usize..pair[1] as usize).map(StateId::new);
        level.extend(states.map(|state| (renamed[old.parent[state]], old.edge[state], state)));
        level.sort();
        for equal in level.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            control.check()?;
            let state = parent.push(equal[0].0);
            edge.push(equal[0].1);
            equal.iter().for_each(|&(_, _, old)| renamed[old] = state);
        }
        level.clear();
        levels.push(parent.len() as u32);
    }
    let mut requirements: Vec<StateId> = old.requirements.iter().map(|&state| renamed[state]).collect();
    requirements.sort();
    requirements.dedup();
    Ok(Unlinked { parent, edge, levels, requirements })
}
