//! Counts of requirements, by the paper's four types.

use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, NodeId, Walk};
use crate::limits::Limits;
use crate::trie::{StateId, Trie, TrieBuilder, too_many_requirements, trie_too_large};

/// The number of trie states from which listing is worth a second thread: it then takes some hundredths of a second.
const MANY_STATES: u64 = 1 << 20;

/// The work that a count may take before it settles for "at least": about half a second.
const COUNTING_WORK: u64 = 100_000_000;

/// The work that a count of this graph may take. A unit takes longer once the graph outgrows the processor's caches.
pub(super) fn counting_work(graph: &Graph) -> u64 {
    COUNTING_WORK / (1 + graph.edge_count() as u64 / 250_000)
}

/// The paths that go on from a node: how many stop where no edge leads on, and how many elsewhere. Sums saturate.
#[derive(Clone, Copy, Default)]
pub(super) struct Endings {
    pub at_dead_end: u64,
    pub elsewhere: u64,
    /// The trie states that they take.
    pub states: u64,
}

impl Endings {
    /// The path that stops at `node`.
    pub(super) fn at(graph: &Graph, node: NodeId) -> Self {
        let at_dead_end = u64::from(graph.edges_from(node).is_empty());
        Self { at_dead_end, elsewhere: 1 - at_dead_end, states: 0 }
    }

    pub(super) fn count(self) -> u64 {
        self.at_dead_end.saturating_add(self.elsewhere)
    }

    /// Adds `others`, each of which takes `own_states` more.
    #[inline]
    pub(super) fn add(&mut self, others: Self, own_states: usize) {
        let added = others.count().saturating_mul(own_states as u64);
        self.at_dead_end = self.at_dead_end.saturating_add(others.at_dead_end);
        self.elsewhere = self.elsewhere.saturating_add(others.elsewhere);
        self.states = self.states.saturating_add(others.states).saturating_add(added);
    }
}

/// Requirements by the paper's types, and the trie states that they take. Sums saturate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub total: u64,
    pub type_s: u64,
    pub type_t: u64,
    pub type_c: u64,
    pub type_p: u64,
    /// Those that are a whole test.
    pub whole_tests: u64,
    pub states: u64,
    /// A lower bound on the number of paths that end one requirement and begin another.
    pub overlaps: u64,
    /// Whether the count ran to its end. If not, each figure is a true "at least".
    pub exact: bool,
}

impl Tally {
    /// The types of some states of a trie, which are in rising order.
    pub(crate) fn listed(graph: &Graph, trie: &Trie, states: &[StateId], control: &Control) -> Result<Self> {
        let mut tally = Self { exact: true, ..Self::default() };
        for ((start, end), &state) in trie.ends(graph, states, control)?.into_iter().zip(states) {
            tally.add_path(graph, (start, end), state != Trie::root(start));
        }
        Ok(tally)
    }

    /// A tally of `total` requirements whose types are not known.
    pub(super) fn untyped(total: u64) -> Self {
        Self { total, type_p: total, states: total, exact: true, ..Self::default() }
    }

    pub(crate) fn add_walk(&mut self, graph: &Graph, walk: &Walk) {
        self.add_path(graph, (walk.start, graph.end_of(walk)), !walk.edges.is_empty());
    }

    pub(super) fn add_path(&mut self, graph: &Graph, (start, end): (NodeId, NodeId), has_edges: bool) {
        if start == end && has_edges {
            self.add_cycles(1);
        } else {
            self.add_open(graph.edges_into(start).is_empty(), Endings::at(graph, end));
        }
    }

    /// The paper's Lemma 1: no test tours two requirements of type S, or two of type T.
    pub(crate) fn lower_bound(&self) -> u64 {
        self.type_s.max(self.type_t).max(self.whole_tests)
    }

    /// Refuses what would not fit, before any memory is taken for it.
    pub(crate) fn check(&self, limits: &Limits) -> Result<()> {
        if self.total > limits.max_requirements {
            Err(too_many_requirements(self.total, self.exact, limits))
        } else if self.states > limits.max_trie_states {
            Err(trie_too_large(self.states, self.exact, limits))
        } else {
            Ok(())
        }
    }

    /// A builder with room for what was counted.
    pub(crate) fn builder<'a>(&self, graph: &'a Graph, limits: &'a Limits, control: &'a Control) -> TrieBuilder<'a> {
        let mut builder = TrieBuilder::new(graph, limits, control);
        builder.reserve(self.states.min(limits.max_trie_states) + graph.node_count() as u64);
        // Each cycle is listed from each of its nodes.
        builder.is_spread = self.states >= MANY_STATES && self.type_c >= self.total / 4;
        builder
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            total: self.total.saturating_add(other.total),
            type_s: self.type_s.saturating_add(other.type_s),
            type_t: self.type_t.saturating_add(other.type_t),
            type_c: self.type_c.saturating_add(other.type_c),
            type_p: self.type_p.saturating_add(other.type_p),
            whole_tests: self.whole_tests.saturating_add(other.whole_tests),
            states: self.states.saturating_add(other.states),
            overlaps: self.overlaps.saturating_add(other.overlaps),
            exact: self.exact && other.exact,
        }
    }

    /// Adds paths that are no cycles.
    pub(super) fn add_open(&mut self, is_type_s: bool, paths: Endings) {
        self.total = self.total.saturating_add(paths.count());
        self.type_t = self.type_t.saturating_add(paths.at_dead_end);
        self.states = self.states.saturating_add(paths.states);
        if is_type_s {
            self.type_s = self.type_s.saturating_add(paths.count());
        } else {
            self.type_p = self.type_p.saturating_add(paths.elsewhere);
        }
    }

    pub(super) fn add_cycles(&mut self, cycles: u64) {
        self.total = self.total.saturating_add(cycles);
        self.type_c = self.type_c.saturating_add(cycles);
    }
}
