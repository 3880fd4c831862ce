//! Requirements as a trie with failure links (Aho and Corasick, 1975).

mod builder;
mod links;
mod matcher;
mod size;

pub(crate) use self::builder::TrieBuilder;
pub(crate) use self::matcher::Matcher;
pub(crate) use self::size::{check_held, search_too_long, search_work, too_many_requirements, trie_too_large};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Graph, Id, IdVec, NodeId, Walk, ids, typed_id};

typed_id!(
    /// A state of a [`Trie`]: a prefix of some requirement.
    StateId
);
typed_id!(
    /// A requirement's position in the trie's list of them.
    RequirementId
);

/// The prefixes of a set of walks. Each is a state, and states are numbered by rising length.
///
/// The first states are the graph's nodes, as walks of no edges. So a state's parent and its failure link, which is
/// its longest proper suffix in the trie, always have smaller ids than it has.
#[derive(Debug)]
pub(crate) struct Trie {
    parent: IdVec<StateId, StateId>,
    edge: IdVec<StateId, EdgeId>,
    /// A state's children run from its entry to the next state's, in the order of their edges.
    first_child: Vec<u32>,
    fail: IdVec<StateId, StateId>,
    /// The states of each length run from its entry to the next.
    levels: Vec<u32>,
    requirements: IdVec<RequirementId, StateId>,
    /// Whether some requirement is part of another.
    nested: bool,
}

/// The states of a trie, numbered as in [`Trie`] but not yet linked.
pub(super) struct Unlinked {
    pub parent: IdVec<StateId, StateId>,
    pub edge: IdVec<StateId, EdgeId>,
    pub levels: Vec<u32>,
    pub requirements: Vec<StateId>,
}

impl Trie {
    pub(super) fn link(graph: &Graph, states: Unlinked, control: &Control) -> Result<Self> {
        let Unlinked { parent, edge, levels, requirements } = states;
        let (roots, count) = (graph.node_count(), parent.len());
        // Each state's entry first counts the children of the state before it.
        let mut first_child = vec![0; count + 1];
        for parent in &parent.as_slice()[roots..] {
            control.check()?;
            first_child[parent.index() + 1] += 1;
        }
        let mut first = roots as u32;
        for entry in &mut first_child {
            first += *entry;
            *entry = first;
        }

        let (fail, requirements) = (IdVec::default(), requirements.into());
        let mut trie = Self { parent, edge, first_child, fail, levels, requirements, nested: false };
        (trie.fail, trie.nested) = links::failure_links(&trie, graph, control)?;
        Ok(trie)
    }

    /// The longest state that is a suffix of `state` followed by `edge`.
    #[inline]
    pub(crate) fn step(&self, graph: &Graph, state: StateId, edge: EdgeId) -> StateId {
        self.step_by(&self.fail, graph, state, edge)
    }

    /// The same by these failure links, which must reach as far as `state`.
    #[inline]
    fn step_by(&self, fail: &[StateId], graph: &Graph, mut state: StateId, edge: EdgeId) -> StateId {
        while state != StateId::NONE {
            let first = self.first_child[state.index()] as usize;
            let children = &self.edge.as_slice()[first..self.first_child[state.index() + 1] as usize];
            if let Ok(at) = children.binary_search(&edge) {
                return StateId::new(first + at);
            }
            state = fail[state.index()];
        }
        Self::root(graph.edge(edge).to)
    }

    /// The state of a walk that is only `node`.
    #[inline]
    pub(crate) fn root(node: NodeId) -> StateId {
        StateId::new(node.index())
    }

    pub(crate) fn state_count(&self) -> usize {
        self.parent.len()
    }

    /// Whether some requirement is part of another.
    pub(crate) fn is_nested(&self) -> bool {
        self.nested
    }

    /// Whether no longer state opens with this one.
    pub(crate) fn is_leaf(&self, state: StateId) -> bool {
        self.first_child[state.index()] == self.first_child[state.index() + 1]
    }

    /// What still matters of a `state` that ends at `node`: its longest suffix that opens a longer path.
    pub(crate) fn opening(&self, node: NodeId, mut state: StateId) -> StateId {
        while state != Self::root(node) && self.is_leaf(state) {
            state = self.fail(state);
        }
        state
    }

    /// The states of each length, from no edges up.
    pub(crate) fn levels(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.levels.windows(2).map(|pair| pair[0] as usize..pair[1] as usize)
    }

    /// The state without its last edge; none for a root.
    #[inline]
    pub(crate) fn parent(&self, state: StateId) -> StateId {
        self.parent[state]
    }

    /// The last edge of a state that is no root.
    #[inline]
    pub(crate) fn last_edge(&self, state: StateId) -> EdgeId {
        self.edge[state]
    }

    /// The longest proper suffix of the state that is a state too; none for a root.
    #[inline]
    pub(crate) fn fail(&self, state: StateId) -> StateId {
        self.fail[state]
    }

    /// The number of edges in the state.
    pub(crate) fn length(&self, state: StateId) -> usize {
        self.levels.partition_point(|&start| start as usize <= state.index()) - 1
    }

    /// The requirements' states, in rising order.
    pub(crate) fn requirements(&self) -> &IdVec<RequirementId, StateId> {
        &self.requirements
    }

    /// Appends the last `length` edges of the state.
    #[inline]
    pub(crate) fn append_tail(&self, mut state: StateId, length: usize, edges: &mut Vec<EdgeId>) {
        let start = edges.len();
        edges.resize(start + length, EdgeId::NONE);
        for slot in edges[start..].iter_mut().rev() {
            *slot = self.edge[state];
            state = self.parent[state];
        }
    }

    /// The walk that a state stands for.
    pub(crate) fn walk(&self, graph: &Graph, state: StateId) -> Walk {
        let mut edges = Vec::new();
        self.append_tail(state, self.length(state), &mut edges);
        Walk::new(edges.first().map_or(NodeId::new(state.index()), |&edge| graph.edge(edge).from), edges)
    }

    /// The first and last node of each of `states`, which are in rising order.
    pub(crate) fn ends(&self, graph: &Graph, states: &[StateId], control: &Control) -> Result<Vec<(NodeId, NodeId)>> {
        // Within a level, states are in the order of their first nodes, so only the borders between nodes are kept.
        let mut runs: Vec<(NodeId, usize)> =
            ids(graph.node_count()).map(|node: NodeId| (node, node.index() + 1)).collect();
        let mut ends = Vec::with_capacity(states.len());
        let mut rest = states.iter().peekable();
        for level in self.levels() {
            control.check()?;
            for &(start, end) in &runs {
                while let Some(&state) = rest.next_if(|state| state.index() < end) {
                    ends.push((start, if level.start == 0 { start } else { graph.edge(self.edge[state]).to }));
                }
            }
            let mut border = level.end;
            runs.retain_mut(|(_, end)| {
                *end = self.first_child[*end] as usize;
                std::mem::replace(&mut border, *end) < *end
            });
        }
        Ok(ends)
    }

    /// The `wanted` states, in rising order, without those that are part of another of them.
    pub(crate) fn maximal(&self, mut wanted: Vec<StateId>, control: &Control) -> Result<Vec<StateId>> {
        if !self.nested {
            return Ok(wanted);
        }
        // A part of a walk is a suffix of one of its prefixes.
        let mut inside = IdVec::<StateId, bool>::filled(false, self.state_count());
        let mut rest = wanted.iter().rev().peekable();
        for state in self.parent.ids().rev().take_while(|&state| self.parent[state] != StateId::NONE) {
            control.check()?;
            if rest.next_if_eq(&&state).is_some() || inside[state] {
                inside[self.parent[state]] = true;
                inside[self.fail[state]] = true;
            }
        }
        wanted.retain(|&state| !inside[state]);
        Ok(wanted)
    }

    /// The state of a walk, if the trie has it.
    pub(crate) fn find(&self, graph: &Graph, walk: &Walk) -> Option<StateId> {
        let child = |state, &edge| Some(self.step(graph, state, edge)).filter(|&next| self.parent[next] == state);
        walk.edges.iter().try_fold(Self::root(walk.start), child)
    }

    /// The requirement that is exactly this walk, if there is one.
    pub(crate) fn requirement(&self, graph: &Graph, walk: &Walk) -> Option<RequirementId> {
        self.requirement_at(self.find(graph, walk)?)
    }

    /// The requirement that is exactly this state, if there is one.
    pub(crate) fn requirement_at(&self, state: StateId) -> Option<RequirementId> {
        self.requirements.binary_search(&state).ok().map(RequirementId::new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Edge;
    use crate::limits::Limits;

    /// Lists walks of a chain depth first, as a criterion does. Each is its first edge and its length.
    fn maximal_count(walks: &[(usize, usize)]) -> usize {
        let edges = (0..4).map(|at| Edge { from: NodeId::new(at), to: NodeId::new(at + 1), cost: 1 }).collect();
        let graph = Graph::new(edges, IdVec::filled(true, 5), IdVec::filled(true, 5), &Control::new()).unwrap();
        let (limits, control) = (Limits::default(), Control::new());
        let mut builder = TrieBuilder::new(&graph, &limits, &control);
        for &(first, length) in walks {
            (0..length).for_each(|at| builder.push(EdgeId::new(first + at), at + 1).unwrap());
            if length == 0 { builder.require_node(NodeId::new(first)) } else { builder.require_last() }.unwrap();
        }
        let trie = builder.finish().unwrap();
        trie.maximal(trie.requirements().to_vec(), &control).unwrap().len()
    }

    #[test]
    fn paths_that_a_criterion_lists_inside_others_are_found() {
        assert_eq!(maximal_count(&[(0, 2), (1, 2), (2, 2)]), 3);
        for inner in [(1, 1), (2, 2), (0, 0), (4, 0)] {
            assert_eq!(maximal_count(&[(0, 4), inner]), 1, "{inner:?}");
        }
    }
}
