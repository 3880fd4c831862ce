//! The connected *pieces* of a flow. One holds all the tests, and each of the others is a subtour.

use std::ops::Range;

use super::instance::Instance;
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::{ComponentId, Groups, Id, IdVec, UnionFind, ids, typed_id};
use crate::solver::base::START;

typed_id!(
    /// A connected piece of a flow.
    PieceId
);

/// The piece that holds the tests.
pub(super) const TESTS: PieceId = PieceId::at(0);

#[derive(Clone)]
pub(super) struct Pieces {
    /// Each vertex's piece; none where it has no flow, or only a cycle that holds no required arc.
    pub of: IdVec<VertexId, PieceId>,
    /// A vertex of each piece.
    pub representative: IdVec<PieceId, VertexId>,
}

impl Pieces {
    /// `sets` are the vertices that the flow connects.
    pub(super) fn new(instance: &Instance, mut sets: UnionFind<VertexId>) -> Self {
        let mut of = IdVec::filled(PieceId::NONE, instance.vertex_count());
        let mut representative = IdVec::default();
        for &vertex in [START].iter().chain(&instance.connected.representatives) {
            let root = sets.find(vertex);
            if of[root] == PieceId::NONE {
                of[root] = representative.push(root);
            }
        }
        // Each set is named by its smallest member, so a vertex's parent has its piece by now.
        for vertex in of.ids() {
            of[vertex] = of[sets.parent(vertex)];
        }
        Self { of, representative }
    }

    pub(super) fn count(&self) -> usize {
        self.representative.len()
    }

    /// Whether there is no subtour, so that the flow is a suite.
    pub(super) fn is_connected(&self) -> bool {
        self.count() == 1
    }

    pub(super) fn subtours(&self) -> impl Iterator<Item = PieceId> + use<> {
        ids(self.count()).skip(1)
    }

    pub(super) fn members(&self) -> Groups<PieceId, VertexId> {
        let members = self.of.ids().map(|vertex| (self.of[vertex], vertex));
        Groups::new(self.count(), members.filter(|&(piece, _)| piece != PieceId::NONE))
    }

    /// For each subtour, the arcs that lead into it or out of it. None of them has flow.
    pub(super) fn boundary_arcs(&self, instance: &Instance) -> Result<Groups<PieceId, ArcId>> {
        let (transform, control, count) = (instance.transform, instance.control, instance.arcs().len());
        let among = |arcs: Range<usize>| -> Result<Vec<_>> {
            let mut boundary = Vec::new();
            for id in arcs.map(ArcId::new) {
                control.check()?;
                let arc = transform.arc(id);
                let ends = [self.of[arc.from], self.of[arc.to]];
                for piece in ends {
                    if ends[0] != ends[1] && piece != TESTS && piece != PieceId::NONE {
                        boundary.push((piece, id));
                    }
                }
            }
            Ok(boundary)
        };
        let (front, back) = control.join(transform.is_large(), || among(0..count / 2), || among(count / 2..count));
        Groups::polled(self.count(), front?.iter().chain(&back?).copied(), control)
    }

    /// Whether some component holds a subtour, but no test gets to it.
    pub(super) fn has_unvisited(&self, instance: &Instance) -> bool {
        let transform = instance.transform;
        let mut unvisited = IdVec::<ComponentId, _>::filled(false, transform.base.component_count());
        for subtour in self.subtours() {
            if let Some(component) = transform.component(self.representative[subtour]) {
                unvisited[component] = true;
            }
        }
        for vertex in self.of.ids().filter(|&vertex| self.of[vertex] == TESTS) {
            if let Some(component) = transform.component(vertex) {
                unvisited[component] = false;
            }
        }
        unvisited.contains(&true)
    }
}

#[cfg(test)]
mod tests {
    use crate::solver::examples::Example;
    use crate::solver::least_cost::instance::with_instance;
    use crate::solver::least_cost::relaxation::Relaxation;

    #[test]
    fn a_subtour_is_found_with_its_boundary() {
        let example = Example::corridor();
        with_instance(&example, |instance| {
            let pieces = Relaxation::new(instance, &[]).unwrap().0.pieces(instance);
            let subtours: Vec<_> = pieces.subtours().collect();
            assert_eq!(subtours.len(), 1);
            let expected = [('a', 'b'), ('b', 'a')].map(|(from, to)| example.arc(instance.transform, from, to));
            assert_eq!(pieces.boundary_arcs(instance).unwrap()[subtours[0]], expected);
            assert!(!pieces.has_unvisited(instance));
        });
    }

    #[test]
    fn a_component_that_the_test_goes_round_is_unvisited() {
        with_instance(&Example::new("st sa:9 sb:9 ab ba bt", "s", "t", "a b"), |instance| {
            let (flow, _) = Relaxation::new(instance, &[]).unwrap();
            assert!(flow.pieces(instance).has_unvisited(instance));
        });
    }
}
