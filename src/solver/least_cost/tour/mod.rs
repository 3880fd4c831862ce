//! Improves a suite by putting its requirements in another order, as a travelling salesman's tour is improved.
//!
//! **Before and after:** the flow is connected, and has as many tests as the objective allows. Its cost never rises.
//!
//! Forcing arcs works well where subtours are few, or join for nothing. Where every node links to every other at its
//! own cost, the cheapest flow is mostly cycles of two nodes, and says little about a good suite. So here the suite is
//! walked as one [`circuit`], whose stops are the cities of a travelling salesman problem. The cost from one to another
//! is that of the shortest path between them, and [`or_opt`] searches for a cheaper order.
//!
//! Take node coverage of a one-way ring a → b → c → d → a. A test that stops at a, c, b and d in that order goes round
//! twice, in 8 steps. With c and b swapped it goes round once, in 4.
//!
//! A circuit with too many stops for one table of costs is improved one region at a time. Only the paths from that
//! region's stops may change, and all that lies between two of them counts as one city.

mod circuit;
mod or_opt;
mod order;
mod paths;
mod settings;

use self::circuit::{Circuit, StopId};
use self::or_opt::Costs;
use self::order::{CityId, Order};
use self::paths::Paths;
use self::settings::{
    FIRST_ROUND_WORK, MOST_CITIES, MOST_ROUND_WORK, MOST_SIZE, MOST_WORK, ROUND_GROWTH, WORK_PER_PAIR,
    WORK_PER_PERCENT, WORK_PER_STOP,
};
use super::instance::Instance;
use super::relaxation::Relaxation;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::{Groups, Id, IdVec, ids};
use crate::solver::rng::Rng;

/// Improves the flow `units` of a suite that costs `cost`, which is `gap` above the bound. `root` is the cheapest flow.
pub(super) fn search(
    instance: &Instance,
    root: &Relaxation,
    units: &mut IdVec<ArcId, u32>,
    cost: i128,
    gap: i128,
) -> Result<()> {
    let transform = instance.transform;
    let flow: u64 = units.iter().map(|&units| u64::from(units)).sum();
    if (transform.required.len() + transform.arc_count()) as u64 + flow > MOST_SIZE {
        return Ok(());
    }
    let mut search = Reordering::new(instance, root, units)?;
    let stops = search.circuit.stops.len() as u64;
    let most_work = MOST_WORK.min(WORK_PER_PAIR * stops * stops);
    let (mut saved, mut spent, mut round_work) = (0, 0, FIRST_ROUND_WORK.min(most_work / 8));
    while saved < gap {
        let Some(cuts) = search.next_region() else { break };
        saved += search.improve(&cuts, gap - saved, round_work)?;
        spent += round_work + WORK_PER_STOP * stops;
        if cuts.len() as u64 == stops {
            round_work = MOST_ROUND_WORK.min(ROUND_GROWTH * round_work);
        }
        let earned = (100 * saved * WORK_PER_PERCENT / cost).min(most_work.into()) as u64;
        if spent + round_work > earned {
            break;
        }
    }
    if saved > 0 {
        *units = search.circuit.units(transform);
    }
    Ok(())
}

struct Reordering<'a> {
    instance: &'a Instance<'a>,
    potential: IdVec<VertexId, i64>,
    circuit: Circuit,
    stops_by_head: Groups<VertexId, StopId>,
    paths: Paths<'a>,
    rng: Rng,
}

/// A part of the circuit that keeps its order.
#[derive(Clone, Copy)]
struct City {
    first: StopId,
    last: StopId,
}

impl<'a> Reordering<'a> {
    fn new(instance: &'a Instance<'a>, root: &Relaxation, units: &IdVec<ArcId, u32>) -> Result<Self> {
        let (transform, circuit) = (instance.transform, Circuit::new(instance, units)?);
        let heads = circuit.stops.ids().map(|stop| (circuit.stops[stop].head, stop));
        let stops_by_head = Groups::new(transform.vertex_count(), heads);
        let (potential, paths) = (root.potentials(instance), Paths::new(transform));
        Ok(Self { instance, potential, circuit, stops_by_head, paths, rng: Rng::default() })
    }

    /// The stops whose paths the next round may change, in the order of the circuit: all if they are few, and otherwise
    /// those nearest to a random path that costs more than it would in the cheapest flow. None if there is no such
    /// path.
    fn next_region(&mut self) -> Option<Vec<StopId>> {
        let stops = &self.circuit.stops;
        let mut room = MOST_CITIES;
        if stops.len() <= room {
            return Some(self.circuit.in_order().collect());
        }
        let costly: Vec<_> = stops.ids().filter(|&stop| self.reduced_path_cost(stop) > 0).collect();
        let centre = *costly.get(self.rng.below(costly.len().max(1)))?;
        let mut is_cut = IdVec::filled(false, stops.len());
        is_cut[centre] = true;
        self.paths.search(stops[centre].head, FIRST_ROUND_WORK as usize, |vertex| {
            for &stop in self.stops_by_head[vertex].iter().take(room) {
                is_cut[stop] = true;
                room -= 1;
            }
            room == 0
        });
        Some(self.circuit.in_order().filter(|&stop| is_cut[stop]).collect())
    }

    /// Reorders the parts of the circuit that end at `cuts`, which are in its order. Returns what was saved.
    fn improve(&mut self, cuts: &[StopId], gap: i128, work: u64) -> Result<i128> {
        let mut cities = IdVec::default();
        for (at, &last) in cuts.iter().enumerate() {
            let before = cuts[(at + cuts.len() - 1) % cuts.len()];
            cities.push(City { first: self.circuit.stops[before].next, last });
        }
        let mut budget = WorkBudget::new(work);
        // Up to half of the work goes into the table of costs.
        let path_work = work as usize / 2 / cuts.len();
        let mut costs = self.costs(&cities, path_work, &mut budget)?;

        // A path of the circuit may be dearer than the one that was found, or cheaper if that search was cut short.
        let mut saved = 0;
        for from in cities.ids() {
            let to = CityId::new((from.index() + 1) % cities.len());
            let present = self.reduced_path_cost(cities[from].last);
            costs.set(from, to, costs.get(from, to).min(present));
            saved += i128::from(present - costs.get(from, to));
        }
        let enough = (gap - saved).min(i64::MAX.into()) as i64;
        let (order, gain) = or_opt::search(&costs, enough, &mut self.rng, &mut budget, self.instance.control)?;
        saved += i128::from(gain);
        if saved > 0 {
            self.reorder(&cities, &order, &costs, path_work)?;
        }
        Ok(saved)
    }

    /// The reduced cost from each city to each other. Potentials add the same to every tour, but they make the links of
    /// the cheapest flow cost nothing, so that a city's nearest neighbours are those that a good tour is likely to use.
    fn costs(&mut self, cities: &IdVec<CityId, City>, path_work: usize, budget: &mut WorkBudget) -> Result<Costs> {
        let stops = &self.circuit.stops;
        let mut costs = Costs::new(cities.len());
        let mut by_head: Vec<_> = cities.ids().map(|city| (stops[cities[city].last].head, city)).collect();
        by_head.sort();
        for same_head in by_head.chunk_by(|a, b| a.0 == b.0) {
            self.instance.control.check()?;
            let head = same_head[0].0;
            budget.spend(self.paths.search(head, path_work, |_| false));
            for to in cities.ids() {
                let tail = stops[cities[to].first].tail;
                let Some(cost) = self.paths.cost(tail) else { continue };
                for &(_, from) in same_head {
                    costs.set(from, to, cost + self.potential[head] - self.potential[tail]);
                }
            }
        }
        Ok(costs)
    }

    /// Links the cities in a new order. The searches that priced the links are made again, and find the same paths.
    fn reorder(&mut self, cities: &IdVec<CityId, City>, order: &Order, costs: &Costs, path_work: usize) -> Result<()> {
        for from in ids(cities.len()) {
            self.instance.control.check()?;
            let to = order.next(from);
            let (stop, next) = (cities[from].last, cities[to].first);
            if self.circuit.stops[stop].next == next && self.reduced_path_cost(stop) == costs.get(from, to) {
                continue;
            }
            let tail = self.circuit.stops[next].tail;
            let stop = &mut self.circuit.stops[stop];
            self.paths.search(stop.head, path_work, |vertex| vertex == tail);
            (stop.next, stop.path) = (next, self.paths.arcs(tail));
        }
        Ok(())
    }

    /// The reduced cost of the path from a stop to the next.
    fn reduced_path_cost(&self, id: StopId) -> i64 {
        let stop = &self.circuit.stops[id];
        let rise = self.potential[self.circuit.stops[stop.next].tail] - self.potential[stop.head];
        self.circuit.path_cost(self.instance.transform, id) - rise
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;
    use crate::solver::least_cost::instance::with_instance;
    use crate::solver::totals;

    /// The cheapest flow, and the units of the cheapest that takes these edges once more than it needs to.
    fn with_edges(example: &Example, instance: &Instance, edges: &[(char, char)]) -> (Relaxation, IdVec<ArcId, u32>) {
        let forced: Vec<_> = edges.iter().map(|&(from, to)| example.arc(instance.transform, from, to)).collect();
        let (flow, _) = Relaxation::new(instance, &forced).unwrap();
        let pieces = flow.pieces(instance);
        assert!(pieces.is_connected());
        (Relaxation::new(instance, &[]).unwrap().0, super::super::units(instance, &flow, &pieces))
    }

    #[test]
    fn a_circuit_passes_each_stop_once_and_gives_back_its_flow() {
        let example = Example::paper();
        with_instance(&example, |instance| {
            let (_, units) = with_edges(&example, instance, &[]);
            let circuit = Circuit::new(instance, &units).unwrap();
            let mut stops: Vec<_> = circuit.in_order().collect();
            stops.sort();
            assert_eq!(stops, ids(10 + 3).collect::<Vec<_>>(), "ten prime paths and three depots");
            assert_eq!(*circuit.units(instance.transform), *units);
        });
    }

    #[test]
    fn needless_edges_are_taken_out_and_the_number_of_tests_stays() {
        let example = Example::paper();
        with_instance(&example, |instance| {
            let (root, mut units) = with_edges(&example, instance, &[('5', '4'), ('4', '1')]);
            let cost = totals(instance.transform, &units).cost as i128;
            assert!(cost > 27);
            search(instance, &root, &mut units, cost, cost - 27).unwrap();
            let after = totals(instance.transform, &units);
            assert_eq!((after.tests, after.cost), (3, 27));
        });
    }
}
