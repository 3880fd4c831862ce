//! Shortest paths in the transform graph, from one vertex at a time and within a limit on work.

use crate::flow::{Arc, ArcId, VertexId};
use crate::graph::{Dijkstra, Groups, ids};
use crate::solver::transform::Transform;

/// The work of taking a vertex from the frontier: about the depth of a heap of a few hundred.
const HEAP_WORK: usize = 8;

/// How far a vertex is. Arcs are counted too, so that edges which cost nothing are not taken for nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    cost: i64,
    arcs: u32,
}

const UNSEEN: Distance = Distance { cost: i64::MAX, arcs: 0 };

/// Dijkstra's search. If it is cut short, each vertex that it has seen still has a path, though perhaps not the
/// shortest.
pub(super) struct Paths<'a> {
    transform: &'a Transform,
    leaving: Groups<VertexId, (ArcId, Arc)>,
    search: Dijkstra<VertexId, Distance, ArcId>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(transform: &'a Transform) -> Self {
        let count = transform.vertex_count();
        let arcs = ids(transform.arc_count()).map(|id| (transform.arc(id).from, (id, transform.arc(id))));
        Self { transform, leaving: Groups::new(count, arcs), search: Dijkstra::new(count, UNSEEN) }
    }

    /// Settles vertices, nearest first, until `is_last` says so of one or `most_work` is done. Returns the work done.
    pub(super) fn search(
        &mut self,
        from: VertexId,
        most_work: usize,
        mut is_last: impl FnMut(VertexId) -> bool,
    ) -> usize {
        self.search.restart([from], Distance { cost: 0, arcs: 0 });
        let mut work = 0;
        while let Some((reach, vertex)) = self.search.settle() {
            work += HEAP_WORK;
            if work > most_work || is_last(vertex) {
                break;
            }
            work += self.leaving[vertex].len();
            for &(id, arc) in &self.leaving[vertex] {
                let further = Distance { cost: reach.cost + arc.cost, arcs: reach.arcs + 1 };
                self.search.offer(arc.to, further, Some(id));
            }
        }
        work
    }

    /// The cost of the path that the last search found to a vertex, if any.
    pub(super) fn cost(&self, to: VertexId) -> Option<i64> {
        Some(self.search.distance(to)).filter(|&distance| distance != UNSEEN).map(|distance| distance.cost)
    }

    /// The arcs of that path, from its end back to its start.
    pub(super) fn arcs(&self, to: VertexId) -> Vec<ArcId> {
        self.search.way(to, |arc| self.transform.arc(arc).from).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::base::vertex_of;
    use crate::solver::examples::Example;

    #[test]
    fn a_search_that_is_cut_short_still_gives_a_true_path() {
        let example = Example::new("ab bc ac:5", "a", "c", "ac");
        let transform = example.transform();
        let (mut paths, [a, c]) = (Paths::new(&transform), ['a', 'c'].map(|name| vertex_of(example.node(name))));
        paths.search(a, HEAP_WORK, |_| false);
        assert_eq!((paths.cost(c), paths.arcs(c).len()), (Some(5), 1));
        paths.search(a, usize::MAX, |_| false);
        assert_eq!((paths.cost(c), paths.arcs(c).len()), (Some(2), 2));
    }
}
