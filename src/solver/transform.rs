//! The transform graph (the paper's Algorithm 2), in linear space, with its cycles marked (Algorithm 3).
//!
//! **Before:** the requirements are states of a trie, and none is part of another.
//! **After:** each is a *required arc* of a network. A suite is a flow from start to end that has a unit on every
//! required arc and is connected. The flow's value is the number of tests, and its cost is theirs.
//!
//! A vertex is what a test has just walked, as far as that matters to what it tours next. It is either a node of the
//! base network or a *junction*: a path that ends one requirement and begins another. A junction has two arcs. Its
//! *trie arc* comes from its longest prefix that is a vertex, and walks the edges that are missing. Its *failure arc*
//! goes to its longest suffix that is a vertex, and is free, since it only forgets the oldest edges. A required arc
//! does both at once: it goes from the requirement's longest such prefix to its longest such suffix.
//!
//! In the paper's example, the prime path 3413 ends with 413, and the prime path 4134 begins with it:
//!
//! ```text
//! 3 ──▶ 34 ──▶ 341 ══3413══▶ 413 ══4134══▶ 134 ┄┄▶ 34 ┄┄▶ 4
//!
//! ──▶ trie arc        ══▶ required arc        ┄┄▶ failure arc
//! ```
//!
//! Each solid arc here walks one edge, so the walk 34134 tours both paths in four steps.

use std::ops::Range;

use super::base::{BaseNetwork, Segment, vertex_of};
use super::objective::FlowValue;
use super::state_set::StateSet;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::flow::{Arc, ArcId, VertexId};
use crate::graph::{ComponentId, Graph, Id, IdVec, NodeId, ids};
use crate::trie::{StateId, Trie};
use crate::words::{figure, grouped};

/// Bounds memory: by the time its tests are walked, a junction takes about five times what a trie state does. Without
/// this limit, the prime paths of a long ring kept every state as a junction, and took 4 GiB.
pub(crate) const MOST_JUNCTIONS: u64 = 8_000_000;

/// From this number of junctions on, a pass over them takes some milliseconds, and is worth a second thread.
const MANY_JUNCTIONS: usize = 1 << 18;

/// Refuses more junctions than the limit. `count` is exact, or else an "at least" from before the trie is built.
pub(crate) fn check_overlaps(count: u64, exact: bool) -> Result<()> {
    if count <= MOST_JUNCTIONS {
        return Ok(());
    }
    let (count, limit) = (figure(count, exact), grouped(MOST_JUNCTIONS));
    Err(Error::too_large(format!("The requirements overlap in {count} ways, and the limit is {limit}.")))
}

/// A path, which is a junction or a requirement, and the two vertices that it links.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    /// Its longest proper prefix that is a vertex.
    pub prefix: VertexId,
    /// Its longest proper suffix that is a vertex.
    pub suffix: VertexId,
    pub state: StateId,
    /// The number of edges that it has beyond `prefix`, and their cost.
    pub steps: u32,
    pub cost: i64,
}

impl Link {
    pub(super) fn segment(&self) -> Segment {
        Segment::Tail(self.state, self.steps)
    }
}

/// Which of its two arcs a junction is entered or left by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum JunctionArc {
    Trie,
    Failure,
}

impl JunctionArc {
    /// In the order of their ids.
    pub(super) const BOTH: [Self; 2] = [Self::Trie, Self::Failure];

    /// The flow on this arc of a junction that was swept with `balance`.
    #[inline]
    pub(super) fn units(self, balance: i32) -> u32 {
        (if self == Self::Trie { -balance } else { balance }).max(0) as u32
    }
}

/// Vertices are numbered: the base network; then *inner* junctions, which lie within one component of the input,
/// shortest first; then *crossing* ones, longest first. Only the base network and the inner junctions lie on cycles.
///
/// Arcs are numbered: those of the base network; then for each junction its trie arc and its failure arc. The required
/// arcs have no [`ArcId`], since their flow is always one unit.
#[derive(Debug)]
pub(super) struct Transform {
    pub base: BaseNetwork,
    pub required: Vec<Link>,
    junctions: Vec<Link>,
    /// The component of each vertex that is not crossing.
    component: IdVec<VertexId, ComponentId>,
}

/// A trie state, as seen from its longest prefix that is a vertex.
#[derive(Clone, Copy)]
struct Offset {
    vertex: VertexId,
    steps: u32,
    cost: i64,
    /// Whether the whole state lies within one component.
    is_inner: bool,
}

impl Transform {
    /// `required` are in rising order, and none is part of another.
    pub(super) fn new(
        graph: &Graph,
        trie: &Trie,
        required: &[StateId],
        value: FlowValue,
        control: &Control,
    ) -> Result<Self> {
        let (nodes, paths) = required.split_at(required.partition_point(|state| state.index() < graph.node_count()));
        let junctions = StateSet::of_failure_chains(trie, paths, graph.node_count(), control)?;
        check_overlaps(junctions.count as u64, true)?;

        let base = BaseNetwork::new(graph, nodes.iter().map(|root| NodeId::new(root.index())), value, control)?;
        let mut required = Vec::with_capacity(required.len());
        for &state in nodes {
            let node = NodeId::new(state.index());
            required.push(Link { prefix: vertex_of(node), suffix: base.exit[node], state, steps: 0, cost: 0 });
        }
        let mut transform = Self { component: base.component.clone(), base, required, junctions: Vec::new() };
        transform.add_links(graph, trie, paths, &junctions, control)?;
        Ok(transform)
    }

    /// Adds the junctions and the required arcs of `paths`, in one pass over the trie from its short states to its
    /// long.
    fn add_links(
        &mut self,
        graph: &Graph,
        trie: &Trie,
        paths: &[StateId],
        junctions: &StateSet,
        control: &Control,
    ) -> Result<()> {
        let (nodes, first_junction) = (graph.node_count(), self.base_count());
        let blank = Link { prefix: VertexId::NONE, suffix: VertexId::NONE, state: StateId::NONE, steps: 0, cost: 0 };
        self.junctions = vec![blank; junctions.count];
        let mut vertex_by_rank = Vec::with_capacity(junctions.count);
        let mut first_crossing = first_junction + junctions.count;

        // A state's parent is one level up, so two levels are all that is held.
        let root = |node| Offset { vertex: vertex_of(node), steps: 0, cost: 0, is_inner: true };
        let (mut parents, mut children) = (ids(nodes).map(root).collect::<Vec<_>>(), Vec::new());
        let mut paths = paths.iter().peekable();
        for level in trie.levels().skip(1) {
            let first_parent = level.start - parents.len();
            children.reserve(level.len());
            for state in level.map(StateId::new) {
                control.check()?;
                let (parent, id) = (parents[trie.parent(state).index() - first_parent], trie.last_edge(state));
                let edge = graph.edge(id);
                let is_inner = parent.is_inner && graph.is_cyclic(id);
                let (steps, cost) = (parent.steps + 1, parent.cost + edge.cost as i64);
                let mut offset = Offset { vertex: parent.vertex, steps, cost, is_inner };
                let is_required = paths.next_if_eq(&&state).is_some();
                if is_required || junctions.contains(state) {
                    let link = Link { prefix: parent.vertex, suffix: VertexId::NONE, state, steps, cost };
                    if is_required {
                        self.required.push(link);
                    } else {
                        let vertex = if is_inner {
                            self.component.push(graph.components().of(edge.to))
                        } else {
                            first_crossing -= 1;
                            VertexId::new(first_crossing)
                        };
                        self.junctions[vertex.index() - first_junction] = link;
                        vertex_by_rank.push(vertex);
                        offset = Offset { vertex, steps: 0, cost: 0, is_inner };
                    }
                }
                children.push(offset);
            }
            std::mem::swap(&mut parents, &mut children);
            children.clear();
        }

        // Suffixes are read at random. In a loop of their own, the processor waits for many at once.
        let add_suffixes = |links: &mut [Link]| {
            for link in links.iter_mut().filter(|link| link.suffix == VertexId::NONE) {
                control.check()?;
                let fail = trie.fail(link.state);
                let is_root = fail.index() < nodes;
                link.suffix =
                    if is_root { vertex_of(NodeId::new(fail.index())) } else { vertex_by_rank[junctions.rank(fail)] };
            }
            Ok(())
        };
        let is_large = self.is_large();
        let added = control.join(is_large, || add_suffixes(&mut self.junctions), || add_suffixes(&mut self.required));
        added.0.and(added.1)
    }

    /// Whether a pass over the network is worth a second thread.
    pub(super) fn is_large(&self) -> bool {
        self.junctions.len() >= MANY_JUNCTIONS
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.base_count() + self.junctions.len()
    }

    /// The number of vertices in the base network.
    #[inline]
    pub(super) fn base_count(&self) -> usize {
        self.base.network.vertex_count()
    }

    /// The indices of the inner junctions.
    pub(super) fn inner(&self) -> Range<usize> {
        self.base_count()..self.component.len()
    }

    /// The indices of the crossing junctions.
    pub(super) fn crossing(&self) -> Range<usize> {
        self.component.len()..self.vertex_count()
    }

    #[inline]
    pub(super) fn junction(&self, vertex: VertexId) -> &Link {
        &self.junctions[vertex.index() - self.base_count()]
    }

    /// The cost of the flow at a junction that was swept with `balance`. Its failure arc is free.
    #[inline]
    pub(super) fn swept_cost(&self, junction: VertexId, balance: i32) -> i128 {
        i128::from(JunctionArc::Trie.units(balance)) * i128::from(self.junction(junction).cost)
    }

    /// The component of the input that the vertex lies in; none for a crossing junction.
    #[inline]
    pub(super) fn component(&self, vertex: VertexId) -> Option<ComponentId> {
        self.component.get(vertex.index()).copied()
    }

    /// The component of the input that a required arc lies in, if it stays in one.
    #[inline]
    pub(super) fn component_of_required(&self, arc: &Link) -> Option<ComponentId> {
        self.component(arc.prefix).filter(|&first| self.component(arc.suffix) == Some(first))
    }

    /// The number of arcs in the base network and at the junctions before `vertex`.
    #[inline]
    pub(super) fn arcs_before(&self, vertex: usize) -> usize {
        self.base.segment.len() + 2 * (vertex - self.base_count())
    }

    pub(super) fn arc_count(&self) -> usize {
        self.arcs_before(self.vertex_count())
    }

    #[inline]
    pub(super) fn arc_of(&self, junction: VertexId, which: JunctionArc) -> ArcId {
        ArcId::new(self.arcs_before(junction.index()) + usize::from(which == JunctionArc::Failure))
    }

    /// The junction that an arc belongs to. None for an arc of the base network.
    #[inline]
    pub(super) fn junction_of(&self, arc: ArcId) -> Option<(VertexId, JunctionArc)> {
        let at = arc.index().checked_sub(self.base.segment.len())?;
        let which = if at % 2 == 0 { JunctionArc::Trie } else { JunctionArc::Failure };
        Some((VertexId::new(self.base_count() + at / 2), which))
    }

    #[inline]
    pub(super) fn arc(&self, arc: ArcId) -> Arc {
        match self.junction_of(arc) {
            None => self.base.network.arcs()[arc],
            Some((to, JunctionArc::Trie)) => Arc { from: self.junction(to).prefix, to, cost: self.junction(to).cost },
            Some((from, JunctionArc::Failure)) => Arc { from, to: self.junction(from).suffix, cost: 0 },
        }
    }

    #[inline]
    pub(super) fn segment(&self, arc: ArcId) -> Segment {
        match self.junction_of(arc) {
            None => self.base.segment[arc],
            Some((junction, JunctionArc::Trie)) => self.junction(junction).segment(),
            Some((_, JunctionArc::Failure)) => Segment::Empty,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;

    /// Each link as its prefix, its path, its suffix and its steps.
    fn described(example: &Example, transform: &Transform, links: &[Link]) -> Vec<String> {
        let name = |vertex| example.vertex_name(transform, vertex);
        let describe = |at: &Link| {
            format!("{} {} {} {}", name(at.prefix), example.state_name(at.state), name(at.suffix), at.steps)
        };
        let mut lines: Vec<_> = links.iter().map(describe).collect();
        lines.sort();
        lines
    }

    #[test]
    fn the_papers_prime_paths_overlap_in_eight_junctions() {
        let example = Example::paper();
        let transform = example.transform();
        assert_eq!(
            described(&example, &transform, &transform.junctions).join(", "),
            "1 13 3 1, 13 134 34 1, 3 34 4 1, 34 341 41 1, 4 41 1 1, 4 45 5 1, 41 413 13 1, 5 54 4 1"
        );
        assert_eq!(
            described(&example, &transform, &transform.required).join(", "),
            "134 1341 341 1, 341 3412t t 2, 341 3413 413 1, 413 4134 134 1, 45 454 54 1, 54 5412t t 3, \
             54 5413 413 2, 54 545 45 1, s s12t t 3, s s1345 45 4"
        );
        assert!(transform.crossing().is_empty());
    }

    #[test]
    fn an_overlap_between_components_is_a_crossing_junction() {
        let example = Example::new("ab bc cd", "a", "d", "abc bcd");
        let transform = example.transform();
        assert_eq!(described(&example, &transform, &transform.junctions), ["b bc c 1"]);
        assert_eq!((transform.inner().len(), transform.crossing().len()), (0, 1));
    }
}
