//! The cheapest flow that takes certain *forced arcs*, whether or not it is connected.
//!
//! **Always:** the flow is in balance, has a unit on each forced arc, and is the cheapest such flow. With no forced arc
//! its cost is therefore a bound on that of any suite.
//!
//! A forced arc is one more unit that must be sent: an excess at the arc's head and a deficit at its tail. Both follow
//! the sweep towards the base network, where a shortest path joins them. So forcing an arc changes the flow along one
//! cycle, which is found without a pass over the network.
//!
//! In node coverage of a ⇄ b ⇄ c, force a→b. That leaves an excess at b and a deficit at a, and the shortest path
//! between them is b→a. The cycle a b a costs 2, and it joins the subtour b c b to the test.

use std::cell::OnceCell;
use std::rc::Rc;

use super::instance::Instance;
use super::settings::{FLOW_PASSES, FLOW_WORK};
use super::subtours::Pieces;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::flow::{ArcId, Ceiling, Cut, Flow, Incidence, PathSearch, VertexId, min_cost, min_cost_by_sides, retie};
use crate::graph::{Groups, Id, IdVec, UnionFind};
use crate::solver::base::{END, START};
use crate::solver::sweep::{Balance, passes_to, sweep};

/// Among equally cheap flows, a test weighs more than the steps of any suite that the limits allow.
const STEPS_PER_TEST: i64 = 1 << 30;

pub(super) fn flow_budget(instance: &Instance) -> WorkBudget {
    instance.budget(FLOW_WORK + FLOW_PASSES * instance.transform.base.network.size() as u64)
}

/// The cheapest flow, if the minimum flow's cut gives a quick way to it.
fn by_sides(instance: &Instance, asked: &Flow) -> Result<Option<Flow>> {
    let (base, Some(is_before)) = (&instance.transform.base, &instance.minimum.is_before) else { return Ok(None) };
    let order = Groups::polled(
        base.component_count(),
        base.component.ids().map(|vertex| (base.component[vertex], vertex)),
        instance.control,
    )?;
    let cut = Cut { is_before, start: START, end: END, downstream_first: order.values() };
    min_cost_by_sides(&base.network, asked, &cut, instance.control)
}

#[derive(Clone)]
pub(super) struct Relaxation {
    /// The forced arcs that a search chose.
    pub forced: Vec<ArcId>,
    /// The cost on the base network and the inner junctions.
    pub cost: i128,
    /// False if the minimum-cost flow ran out of budget. Then it has no potentials, and arcs cannot be forced one by
    /// one.
    pub is_cheapest: bool,
    is_forced: IdVec<ArcId, bool>,
    /// The flow at the inner junctions, beside that of the forced arcs.
    balance: Balance,
    /// The flow on the base network, beside that of the forced arcs.
    flow: Flow,
    /// Its pieces, from when they are first asked for until it changes.
    pieces: OnceCell<Rc<Pieces>>,
}

/// The cycle along which the arc that was last priced or forced changes the flow, and the tables to find it.
pub(super) struct CycleSearch {
    /// The junctions on the cycle, each with the change in its balance.
    junctions: Vec<(VertexId, i32)>,
    /// Where the excess and the deficit met, or came down to the base network.
    excess: VertexId,
    deficit: VertexId,
    paths: PathSearch,
}

impl CycleSearch {
    pub(super) fn new(instance: &Instance) -> Self {
        let paths = PathSearch::new(&instance.transform.base.network);
        Self { junctions: Vec::new(), excess: START, deficit: START, paths }
    }

    /// The vertices on the cycle.
    pub(super) fn vertices(&self) -> impl Iterator<Item = VertexId> {
        let junctions = self.junctions.iter().map(|&(junction, _)| junction);
        junctions.chain([self.deficit]).chain(self.base_path().map(|end| end.other))
    }

    fn has_base_path(&self) -> bool {
        self.excess != self.deficit
    }

    fn base_path(&self) -> impl Iterator<Item = Incidence> {
        self.has_base_path().then(|| self.paths.way(self.deficit)).into_iter().flatten()
    }
}

impl Relaxation {
    /// Solves from nothing, for `forced` arcs that the tests can take together. Also returns a bound on the least cost.
    pub(super) fn new(instance: &Instance, forced: &[ArcId]) -> Result<(Self, i128)> {
        let (transform, control) = (instance.transform, instance.control);
        let network = &transform.base.network;
        let mut this = Self {
            forced: Vec::new(),
            cost: 0,
            is_cheapest: true,
            is_forced: IdVec::filled(false, instance.arcs().len()),
            balance: instance.balance.as_slice()[..instance.vertex_count()].to_vec().into(),
            flow: Flow::zero(network),
            pieces: OnceCell::new(),
        };
        control.check()?;
        // Every suite takes the entry arc of a component that it has to visit.
        for &(component, _) in &instance.minimum.visits {
            this.force_before_sweep(instance, transform.base.entry_arc[component]);
        }
        for &arc in forced {
            if this.force_before_sweep(instance, arc) {
                this.forced.push(arc);
            }
        }

        sweep(transform, transform.inner().rev(), &mut this.balance, control)?;
        for junction in transform.inner().map(VertexId::new) {
            this.cost += transform.swept_cost(junction, this.balance[junction]);
        }
        for vertex in this.flow.excess.ids() {
            this.flow.excess[vertex] = this.balance[vertex].into();
        }
        this.flow.transfer(END, START, instance.tests);

        if let Some(cheapest) = by_sides(instance, &this.flow)? {
            this.flow = cheapest;
        }
        let mut budget = flow_budget(instance);
        let bound = this.cost + min_cost(network, &mut this.flow, &mut budget, control)?;
        control.check()?;
        this.is_cheapest = !budget.is_spent();
        if this.is_cheapest {
            this.break_ties(instance, &mut budget)?;
        }
        this.cost += this.flow.cost(network);
        Ok((this, bound))
    }

    /// Returns false if there is no such arc, or if it was forced already.
    fn force_before_sweep(&mut self, instance: &Instance, id: ArcId) -> bool {
        if id == ArcId::NONE || std::mem::replace(&mut self.is_forced[id], true) {
            return false;
        }
        let arc = instance.transform.arc(id);
        self.balance[arc.from] -= 1;
        self.balance[arc.to] += 1;
        self.cost += i128::from(arc.cost);
        true
    }

    /// What costs nothing is still not wanted. Of the cheapest flows, takes that with the fewest tests, and then steps.
    fn break_ties(&mut self, instance: &Instance, budget: &mut WorkBudget) -> Result<()> {
        let base = &instance.transform.base;
        let is_free_step = |arc: ArcId| base.network.arcs()[arc].cost == 0 && base.segment[arc].steps() > 0;
        if base.return_arc.is_none() && !base.segment.ids().any(is_free_step) {
            return Ok(());
        }
        let weight = |arc| if Some(arc) == base.return_arc { STEPS_PER_TEST } else { base.segment[arc].steps().into() };
        retie(&base.network, &mut self.flow, weight, budget, instance.control)
    }

    pub(super) fn pieces(&self, instance: &Instance) -> Rc<Pieces> {
        self.pieces.get_or_init(|| Rc::new(Pieces::new(instance, self.connected_sets(instance)))).clone()
    }

    /// The sets of vertices that required arcs and arcs with flow connect.
    fn connected_sets(&self, instance: &Instance) -> UnionFind<VertexId> {
        let (transform, mut sets) = (instance.transform, instance.connected.sets.clone());
        let base = transform.base.network.arcs();
        // Of the arcs at junctions, only those that a search chose are forced.
        let used = base.ids().filter(|&arc| self.units(instance, arc) > 0).chain(self.forced.iter().copied());
        used.map(|arc| transform.arc(arc)).for_each(|arc| sets.unite(arc.from, arc.to));
        for junction in transform.inner().map(VertexId::new).filter(|&junction| self.balance[junction] != 0) {
            sets.unite(junction, passes_to(transform, junction, self.balance[junction]));
        }
        sets
    }

    /// The flow on an arc.
    #[inline]
    pub(super) fn units(&self, instance: &Instance, arc: ArcId) -> u32 {
        let unforced = match instance.transform.junction_of(arc) {
            None => self.flow.amount[arc] as u32,
            Some((junction, which)) => which.units(self.balance[junction]),
        };
        unforced + u32::from(self.is_forced[arc])
    }

    /// What forcing an empty arc would add to the cost, if the tests can take it under the ceiling. Leaves the cycle
    /// that would change in `cycle`.
    pub(super) fn marginal_cost(
        &self,
        instance: &Instance,
        arc: ArcId,
        ceiling: Ceiling,
        cycle: &mut CycleSearch,
        budget: &mut WorkBudget,
    ) -> Option<i64> {
        let arc = instance.transform.arc(arc);
        let mut cost = arc.cost + self.follow_sweep(instance, (arc.to, arc.from), cycle);
        budget.spend(1 + cycle.junctions.len());
        if cycle.has_base_path() {
            let (network, ends) = (&instance.transform.base.network, (cycle.excess, cycle.deficit));
            cost += cycle.paths.find(network, &self.flow, ends, ceiling.less(cost), budget)?;
        }
        (cost <= ceiling.cost).then_some(cost)
    }

    /// Forces an empty arc that has a marginal cost. Leaves the cycle that changed in `cycle`.
    pub(super) fn force(&mut self, instance: &Instance, arc: ArcId, cycle: &mut CycleSearch, budget: &mut WorkBudget) {
        let Some(cost) = self.marginal_cost(instance, arc, Ceiling::NONE, cycle, budget) else { return };
        self.pieces.take();
        self.cost += i128::from(cost);
        self.change_junctions(cycle);
        if cycle.has_base_path() {
            cycle.paths.send(&mut self.flow, cycle.deficit, 1);
        }
        self.is_forced[arc] = true;
        self.forced.push(arc);
    }

    /// Forces arcs that the tests can take together, and balances the base network once for all of them.
    pub(super) fn force_all(
        &mut self,
        instance: &Instance,
        arcs: impl IntoIterator<Item = ArcId>,
        cycle: &mut CycleSearch,
        budget: &mut WorkBudget,
    ) -> Result<()> {
        let network = &instance.transform.base.network;
        self.pieces.take();
        self.cost -= self.flow.cost(network);
        for id in arcs {
            instance.control.check()?;
            if std::mem::replace(&mut self.is_forced[id], true) {
                continue;
            }
            self.forced.push(id);
            let arc = instance.transform.arc(id);
            self.cost += i128::from(arc.cost);
            // An arc of the base network that has flow already gives up one unit to be the forced one.
            if let Some(units @ 1..) = self.flow.amount.get_mut(id.index()) {
                *units -= 1;
                continue;
            }
            self.cost += i128::from(self.follow_sweep(instance, (arc.to, arc.from), cycle));
            self.change_junctions(cycle);
            if cycle.has_base_path() {
                self.flow.transfer(cycle.deficit, cycle.excess, 1);
            }
        }
        min_cost(network, &mut self.flow, budget, instance.control)?;
        self.is_cheapest &= !budget.is_spent();
        self.cost += self.flow.cost(network);
        Ok(())
    }

    /// The potentials of the base network, extended to the junctions so that the arc which each uses has no reduced cost.
    pub(super) fn potentials(&self, instance: &Instance) -> IdVec<VertexId, i64> {
        let (transform, mut potential) = (instance.transform, self.flow.potential.clone());
        potential.resize(transform.vertex_count(), 0);
        // Shortest first, so that a junction's prefix and suffix have theirs.
        for junction in transform.inner().chain(transform.crossing().rev()).map(VertexId::new) {
            let link = transform.junction(junction);
            let balance = *self.balance.get(junction.index()).unwrap_or(&instance.balance[junction]);
            potential[junction] = if balance > 0 { potential[link.suffix] } else { potential[link.prefix] + link.cost };
        }
        potential
    }

    /// Moves an excess and a deficit as the sweep would, until they meet or both are in the base network. Returns the
    /// cost.
    fn follow_sweep(
        &self,
        instance: &Instance,
        (mut excess, mut deficit): (VertexId, VertexId),
        cycle: &mut CycleSearch,
    ) -> i64 {
        let transform = instance.transform;
        let mut cost = 0;
        cycle.junctions.clear();
        while excess != deficit && excess.max(deficit).index() >= transform.base_count() {
            // The longer path moves first, as in the sweep.
            let (junction, change) = if excess > deficit { (&mut excess, 1) } else { (&mut deficit, -1) };
            let (link, before) = (transform.junction(*junction), self.balance[*junction]);
            cycle.junctions.push((*junction, change));
            let changes_trie_arc = before.min(before + change) < 0;
            if changes_trie_arc {
                cost -= i64::from(change) * link.cost;
                *junction = link.prefix;
            } else {
                *junction = link.suffix;
            }
        }
        (cycle.excess, cycle.deficit) = (excess, deficit);
        cost
    }

    fn change_junctions(&mut self, cycle: &CycleSearch) {
        for &(junction, change) in &cycle.junctions {
            self.balance[junction] += change;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;
    use crate::solver::least_cost::instance::with_instance;

    #[test]
    fn forcing_an_arc_sends_a_unit_round_its_cycle() {
        let example = Example::corridor();
        with_instance(&example, |instance| {
            let (cycle, budget) = (&mut CycleSearch::new(instance), &mut WorkBudget::new(u64::MAX));
            let (mut flow, bound) = Relaxation::new(instance, &[]).unwrap();
            assert_eq!((flow.cost, bound), (2, 2));
            flow.force(instance, example.arc(instance.transform, 'a', 'b'), cycle, budget);
            assert_eq!((flow.cost, flow.units(instance, example.arc(instance.transform, 'b', 'a'))), (4, 1));
        });
    }

    #[test]
    fn the_marginal_cost_of_an_arc_is_what_solving_again_adds() {
        with_instance(&Example::paper(), |instance| {
            let (cycle, budget) = (&mut CycleSearch::new(instance), &mut WorkBudget::new(u64::MAX));
            let (root, _) = Relaxation::new(instance, &[]).unwrap();
            let empty: Vec<_> =
                instance.arcs().filter(|&arc| instance.is_cyclic(arc) && root.units(instance, arc) == 0).collect();
            assert!(empty.len() > 5);
            for arc in empty {
                let added = root.marginal_cost(instance, arc, Ceiling::NONE, cycle, budget).unwrap();
                assert_eq!(root.cost + i128::from(added), Relaxation::new(instance, &[arc]).unwrap().0.cost);
            }
        });
    }
}
