//! A suite as one closed walk, in which the required arcs are *stops* and all between two stops is a path.
//!
//! A *depot* is a stop from the end back to the start, so that one test follows another. The suite a b c b a, for node
//! coverage, is the circuit: depot, a, (a→b), b, (b→c), c, (c→b, b→a).

use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::{Groups, Id, IdVec, ids, typed_id};
use crate::solver::base::{END, START, Segment};
use crate::solver::least_cost::instance::Instance;
use crate::solver::transform::Transform;

typed_id!(
    /// A stop of a [`Circuit`].
    StopId
);

/// A required arc or a depot, and the way on from it.
pub(super) struct Stop {
    pub tail: VertexId,
    pub head: VertexId,
    pub next: StopId,
    /// The arcs from `head` to the tail of the next stop, in any order.
    pub path: Vec<ArcId>,
}

pub(super) struct Circuit {
    pub stops: IdVec<StopId, Stop>,
}

/// One unit of flow that leaves a vertex.
#[derive(Clone, Copy)]
enum Unit {
    Stop(StopId),
    Arc(ArcId),
}

impl Circuit {
    /// An Euler circuit of a connected flow, by Hierholzer's algorithm.
    pub(super) fn new(instance: &Instance, units: &IdVec<ArcId, u32>) -> Result<Self> {
        let transform = instance.transform;
        let (mut stops, exits) = stops_and_exits(transform, units);
        let mut used = IdVec::<VertexId, usize>::filled(0, transform.vertex_count());
        // The circuit comes off the stack backwards. It opens with the last stop, which is a depot.
        let depot = StopId::new(stops.len() - 1);
        let (mut stack, mut vertex) = (Vec::new(), START);
        let (mut following, mut path) = (depot, Vec::new());
        loop {
            instance.control.check()?;
            if let Some(&unit) = exits[vertex].get(used[vertex]) {
                used[vertex] += 1;
                stack.push((vertex, unit));
                vertex = match unit {
                    Unit::Stop(stop) => stops[stop].head,
                    Unit::Arc(arc) => transform.arc(arc).to,
                };
                continue;
            }
            let Some((before, unit)) = stack.pop() else { break };
            vertex = before;
            match unit {
                Unit::Arc(arc) => path.push(arc),
                Unit::Stop(stop) => {
                    (stops[stop].next, stops[stop].path) = (following, std::mem::take(&mut path));
                    following = stop;
                }
            }
        }
        (stops[depot].next, stops[depot].path) = (following, path);
        Ok(Self { stops })
    }

    /// The stops in the order of the circuit.
    pub(super) fn in_order(&self) -> impl Iterator<Item = StopId> {
        std::iter::successors(Some(StopId::at(0)), |&stop| Some(self.stops[stop].next)).take(self.stops.len())
    }

    pub(super) fn path_cost(&self, transform: &Transform, stop: StopId) -> i64 {
        self.stops[stop].path.iter().map(|&arc| transform.arc(arc).cost).sum()
    }

    /// The flow on all arcs but the return arc.
    pub(super) fn units(&self, transform: &Transform) -> IdVec<ArcId, u32> {
        let mut units = IdVec::filled(0, transform.arc_count());
        for &arc in self.stops.iter().flat_map(|stop| &stop.path) {
            if Some(arc) != transform.base.return_arc {
                units[arc] += 1;
            }
        }
        units
    }
}

/// The stops, not yet linked, and the units that leave each vertex. The last stop is a depot, and is not among those.
fn stops_and_exits(transform: &Transform, units: &IdVec<ArcId, u32>) -> (IdVec<StopId, Stop>, Groups<VertexId, Unit>) {
    let stop = |tail, head| Stop { tail, head, next: StopId::NONE, path: Vec::new() };
    let mut stops: IdVec<StopId, Stop> = transform.required.iter().map(|arc| stop(arc.prefix, arc.suffix)).collect();
    let mut exits: Vec<_> = ids(stops.len()).map(|id: StopId| (stops[id].tail, Unit::Stop(id))).collect();
    let mut tests = 0;
    for arc in units.ids() {
        exits.extend(std::iter::repeat_n((transform.arc(arc).from, Unit::Arc(arc)), units[arc] as usize));
        if matches!(transform.segment(arc), Segment::Source(_)) {
            tests += units[arc];
        }
    }
    // Where the number of tests is free, they are parted by the return arc, which any path may take or leave.
    for _ in 1..tests {
        let unit = transform.base.return_arc.map_or_else(|| Unit::Stop(stops.push(stop(END, START))), Unit::Arc);
        exits.push((END, unit));
    }
    stops.push(stop(END, START));
    (stops, Groups::new(transform.vertex_count(), exits.iter().copied()))
}
