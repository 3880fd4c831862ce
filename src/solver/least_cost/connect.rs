//! Connects subtours to the tests by whole paths, where no single arc will do or there is no budget to price arcs.
//!
//! **Before:** the flow may have subtours anywhere. **After** [`connect_in_bulk`]: it has none.
//!
//! Take a ⇄ b ⇄ c ⇄ d, with a test that stays at a and the subtour c d c. The shortest path from the test to the
//! subtour is a b c. Its arcs are forced, and the flow finds the way back by itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::instance::Instance;
use super::relaxation::{CycleSearch, Relaxation, flow_budget};
use super::settings::FREE_ROUNDS;
use super::subtours::{PieceId, Pieces, TESTS};
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::IdVec;

/// Arcs that reach every subtour from the tests in its component. They form a tree that takes in the nearest subtour
/// first, as in the shortest-path heuristic for Steiner trees.
///
/// Each subtour that joins is at distance 0 again, so distances do not rise as [`Dijkstra`](crate::graph::Dijkstra) needs.
fn connecting_arcs(instance: &Instance, pieces: &Pieces) -> Result<Vec<ArcId>> {
    let members = pieces.members();
    let mut via = IdVec::<VertexId, _>::filled(ArcId::NONE, instance.vertex_count());
    let mut distance = IdVec::<VertexId, _>::filled(i64::MAX, instance.vertex_count());
    let mut settled = IdVec::<VertexId, _>::filled(false, instance.vertex_count());
    let mut heap = BinaryHeap::new();
    // The vertices that have joined the tree, and whose arcs are still to be looked at.
    let mut joined = members[TESTS].to_vec();
    for &vertex in &joined {
        settled[vertex] = true;
    }
    let mut arcs = Vec::new();
    loop {
        instance.control.check()?;
        let (reach, vertex) = match joined.pop() {
            Some(vertex) => (0, vertex),
            None => match heap.pop() {
                Some(Reverse((_, vertex))) if settled[vertex] => continue,
                Some(Reverse(nearest)) => nearest,
                None => return Ok(arcs),
            },
        };
        let is_new = !std::mem::replace(&mut settled[vertex], true);
        if is_new && pieces.of[vertex] != PieceId::NONE {
            let mut back = vertex;
            while via[back] != ArcId::NONE {
                let arc = std::mem::replace(&mut via[back], ArcId::NONE);
                arcs.push(arc);
                back = instance.transform.arc(arc).from;
            }
            for &member in &members[pieces.of[vertex]] {
                (settled[member], via[member]) = (true, ArcId::NONE);
                joined.push(member);
            }
            continue;
        }
        for &id in instance.leaving(vertex).iter().filter(|&&arc| instance.is_cyclic(arc)) {
            let arc = instance.transform.arc(id);
            if !settled[arc.to] && reach + arc.cost < distance[arc.to] {
                (distance[arc.to], via[arc.to]) = (reach + arc.cost, id);
                heap.push(Reverse((reach + arc.cost, arc.to)));
            }
        }
    }
}

/// Joins all subtours in a fixed number of solves, for flows too large to patch one arc at a time.
pub(super) fn connect_in_bulk(
    instance: &Instance,
    mut flow: Relaxation,
    cycle: &mut CycleSearch,
) -> Result<Relaxation> {
    let mut budget = flow_budget(instance);
    if flow.pieces(instance).has_unvisited(instance) {
        flow = with_visits(instance, &flow)?;
    }
    for round in 0..=FREE_ROUNDS {
        let pieces = flow.pieces(instance);
        if pieces.is_connected() {
            break;
        }
        // The arcs between components always stay, so that the tests still get to each. In the last round all stay.
        let stays = |&arc: &ArcId| flow.units(instance, arc) > 0 && (round == FREE_ROUNDS || !instance.is_cyclic(arc));
        let mut forced: Vec<ArcId> = instance.arcs().filter(stays).collect();
        forced.extend(connecting_arcs(instance, &pieces)?);
        flow.force_all(instance, forced, cycle, &mut budget)?;
    }
    Ok(flow)
}

/// The flow with its arcs between components chosen as the minimum flow chose them, so that it visits all that it must.
fn with_visits(instance: &Instance, flow: &Relaxation) -> Result<Relaxation> {
    let mut forced = Vec::new();
    for &(component, arc) in &instance.minimum.visits {
        // An entry arc is forced in any case.
        if instance.transform.base.entry_arc[component] == ArcId::NONE {
            forced.push(arc);
        }
    }
    forced.extend(flow.forced.iter().filter(|&&arc| instance.is_cyclic(arc)));
    Ok(Relaxation::new(instance, &forced)?.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;
    use crate::solver::least_cost::instance::with_instance;

    #[test]
    fn a_far_subtour_is_reached_by_its_shortest_path() {
        let example = Example::new("ab ba bc cb cd dc", "a", "a", "a c d");
        with_instance(&example, |instance| {
            let (root, _) = Relaxation::new(instance, &[]).unwrap();
            let path = [('b', 'c'), ('a', 'b')].map(|(from, to)| example.arc(instance.transform, from, to));
            assert_eq!(connecting_arcs(instance, &root.pieces(instance)).unwrap(), path);

            let flow = connect_in_bulk(instance, root, &mut CycleSearch::new(instance)).unwrap();
            assert!(flow.pieces(instance).is_connected());
            assert_eq!(flow.cost, 6);
        });
    }
}
