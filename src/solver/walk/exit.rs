//! An arc with flow as seen from its tail, in 16 bytes, so that a walker mostly finds a vertex's exits in one read.

use crate::flow::VertexId;
use crate::graph::{EdgeId, Id, NodeId};
use crate::solver::base::Segment;
use crate::trie::{StateId, Trie};

/// Stands for the position of the end's exits, of which it has none.
pub(super) const AT_END: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    /// The arc's head: its id while the exits are put in order, and then the position of its own first exit.
    pub to: u32,
    pub units: u32,
    /// The segment: a source or none if it has no steps, an edge if it has one, and else a state.
    id: u32,
    steps: u32,
}

impl Exit {
    #[inline]
    pub(super) fn new(to: VertexId, units: u32, segment: Segment, trie: &Trie) -> Self {
        let id = match segment {
            Segment::Empty | Segment::Tail(_, 0) => NodeId::NONE.index(),
            Segment::Source(node) => node.index(),
            Segment::Edge(edge) => edge.index(),
            // States are looked up in order here, and at random during the walk.
            Segment::Tail(state, 1) => trie.last_edge(state).index(),
            Segment::Tail(state, _) => state.index(),
        };
        Self { to: to.index() as u32, units, id: id as u32, steps: segment.steps() }
    }

    #[inline]
    pub(super) fn segment(self) -> Segment {
        let id = self.id as usize;
        match self.steps {
            0 if id == NodeId::NONE.index() => Segment::Empty,
            0 => Segment::Source(NodeId::new(id)),
            1 => Segment::Edge(EdgeId::new(id)),
            steps => Segment::Tail(StateId::new(id), steps),
        }
    }
}
