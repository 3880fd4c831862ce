//! Patches subtours greedily: each by its cheapest boundary arc that joins it to another piece, as Borůvka builds a
//! tree.
//!
//! **Before:** the flow is the cheapest for its forced arcs, and may have subtours.
//! **After:** it has more forced arcs, is still the cheapest for them, and has no subtour.
//!
//! In node coverage of a ⇄ b ⇄ c, the subtour b c b has the boundary arcs a→b and b→a. Forcing either one costs 2 and
//! joins it to the test at a. Forcing an arc moves flow, which may split off a new subtour. So the work goes in rounds,
//! until the flow is connected.

use super::Instance;
use super::connect::{connect_in_bulk, connecting_arcs, with_visits};
use super::relaxation::{CycleSearch, Relaxation};
use super::subtours::{PieceId, Pieces, TESTS};
use crate::control::WorkBudget;
use crate::error::Result;
use crate::flow::{ArcId, Ceiling};
use crate::graph::{ComponentId, Groups, IdVec, UnionFind};
use crate::solver::rng::Rng;

// These three share the budget out, so that it lasts for all subtours. They change which suite is found, never whether.

/// The most boundary arcs of one subtour that are priced in a round, once one of them has been found to join it.
const ARCS_PRICED: usize = 48;
/// Pricing an arc may touch one vertex for so much of a subtour's share of the work that is left.
const WORK_PER_VERTEX: usize = 256;
/// However many subtours there are, it may touch this many.
const LEAST_VERTICES: usize = 100;

/// Always gives a flow with no subtour. The budget decides only how well they are joined.
pub(super) fn patch_or_connect(
    instance: &Instance,
    mut flow: Relaxation,
    cycle: &mut CycleSearch,
    budget: &mut WorkBudget,
) -> Result<Relaxation> {
    if patch(instance, &mut flow, None, cycle, budget)? {
        return Ok(flow);
    }
    if flow.is_cheapest && !budget.is_spent() {
        flow = with_visits(instance, &flow)?;
        if patch(instance, &mut flow, None, cycle, budget)? {
            return Ok(flow);
        }
    }
    connect_in_bulk(instance, flow, cycle)
}

/// Returns false if the budget ran out, or if the arcs forced so far leave no test free to visit some component.
///
/// With `rng`, boundary arcs are tried from a random one on, so that each call patches in another way.
pub(super) fn patch(
    instance: &Instance,
    flow: &mut Relaxation,
    mut rng: Option<&mut Rng>,
    cycle: &mut CycleSearch,
    budget: &mut WorkBudget,
) -> Result<bool> {
    loop {
        instance.control.check()?;
        let pieces = flow.pieces(instance);
        budget.spend(instance.pass_work());
        if pieces.is_connected() || budget.is_spent() || !flow.is_cheapest {
            return Ok(pieces.is_connected());
        }
        let (count, forced_before) = (pieces.count(), flow.forced.len());
        let mut round = Round {
            instance,
            flow,
            boundary: pieces.boundary_arcs(instance)?,
            pieces: Pieces::clone(&pieces),
            merged: UnionFind::new(count),
            is_joined: IdVec::filled(false, count),
            most_vertices: (budget.left() as usize / count / WORK_PER_VERTEX).max(LEAST_VERTICES),
            rng: rng.as_deref_mut(),
            cycle,
            budget,
        };
        round.force_boundary_arcs()?;
        if round.flow.forced.len() == forced_before && !round.force_distant_arcs()? {
            return Ok(false);
        }
    }
}

/// What it takes to force an arc. Less is better, and the fields decide in their order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Price {
    cost: i64,
    arcs_emptied: usize,
}

struct Round<'a> {
    instance: &'a Instance<'a>,
    flow: &'a mut Relaxation,
    pieces: Pieces,
    boundary: Groups<PieceId, ArcId>,
    /// The pieces that this round's forced arcs have brought together.
    merged: UnionFind<PieceId>,
    is_joined: IdVec<PieceId, bool>,
    /// The most vertices that the search for one arc's price may touch.
    most_vertices: usize,
    rng: Option<&'a mut Rng>,
    cycle: &'a mut CycleSearch,
    budget: &'a mut WorkBudget,
}

impl Round<'_> {
    /// Forces a boundary arc of each subtour: the free ones first, and then the others from the cheapest up.
    fn force_boundary_arcs(&mut self) -> Result<()> {
        let mut costly = Vec::new();
        for subtour in self.pieces.subtours() {
            match self.cheapest_arc(subtour)? {
                Some((0, arc)) => self.join(subtour, arc),
                Some((cost, arc)) => costly.push((cost, subtour, arc)),
                None => {}
            }
        }
        costly.sort();
        for (cost, subtour, arc) in costly {
            self.instance.control.check()?;
            if self.is_joined[subtour] || self.budget.is_spent() {
                continue;
            }
            // The flow has moved since the arc was priced.
            if self.price(subtour, arc, cost).is_some() {
                self.join(subtour, arc);
            } else if let Some((_, arc)) = self.cheapest_arc(subtour)? {
                self.join(subtour, arc);
            }
        }
        Ok(())
    }

    /// The best boundary arc that was found to join a subtour to another piece, and its cost.
    fn cheapest_arc(&mut self, subtour: PieceId) -> Result<Option<(i64, ArcId)>> {
        let count = self.boundary[subtour].len();
        if count == 0 || self.merged.find(subtour) == TESTS {
            return Ok(None);
        }
        let first = self.rng.as_mut().map_or(0, |rng| rng.below(count));
        let mut best: Option<(Price, ArcId)> = None;
        for tried in 0..count {
            self.instance.control.check()?;
            let is_good_enough = best.is_some_and(|(price, _)| price == Price::default() || tried >= ARCS_PRICED);
            if is_good_enough || self.budget.is_spent() {
                break;
            }
            let arc = self.boundary[subtour][(first + tried) % count];
            if let Some(price) = self.price(subtour, arc, best.map_or(i64::MAX, |(price, _)| price.cost))
                && best.is_none_or(|(known, _)| price < known)
            {
                best = Some((price, arc));
            }
        }
        Ok(best.map(|(price, arc)| (price.cost, arc)))
    }

    /// The price of an arc, if it joins the subtour to another piece at a cost of `most` or less.
    fn price(&mut self, subtour: PieceId, arc: ArcId, most: i64) -> Option<Price> {
        if self.flow.units(self.instance, arc) > 0 {
            return None;
        }
        let ceiling = Ceiling { cost: most, vertices: self.most_vertices };
        let cost = self.flow.marginal_cost(self.instance, arc, ceiling, self.cycle, self.budget)?;
        let own = self.merged.find(subtour);
        for vertex in self.cycle.vertices() {
            let other = self.pieces.of[vertex];
            if other != PieceId::NONE && self.merged.find(other) != own {
                return Some(Price { cost, arcs_emptied: self.flow.arcs_emptied_by(self.cycle) });
            }
        }
        None
    }

    /// Forces an arc, and merges the subtour with all that the changed cycle touches.
    fn join(&mut self, subtour: PieceId, arc: ArcId) {
        self.flow.force(self.instance, arc, self.cycle, self.budget);
        for vertex in self.cycle.vertices() {
            let other = &mut self.pieces.of[vertex];
            if *other == PieceId::NONE {
                *other = subtour;
            }
            self.merged.unite(subtour, *other);
            self.is_joined[*other] = true;
        }
    }

    /// For when no boundary arc joins anything. Leads a test into each component that has none, or if all have one,
    /// forces whole paths to the subtours. Returns false if that fails.
    fn force_distant_arcs(&mut self) -> Result<bool> {
        let instance = self.instance;
        self.budget.spend(2 * instance.pass_work());
        let unvisited = self.pieces.unvisited(instance);
        if unvisited.contains(&true) {
            return self.enter_components(&unvisited);
        }
        for arc in connecting_arcs(instance, &self.pieces)? {
            instance.control.check()?;
            if self.budget.is_spent() || !self.flow.force(instance, arc, self.cycle, self.budget) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Forces the cheapest arc into each unvisited component. Returns false if that fails.
    fn enter_components(&mut self, unvisited: &IdVec<ComponentId, bool>) -> Result<bool> {
        let (instance, base) = (self.instance, &self.instance.transform.base);
        let between = base.segment.ids().filter(|&arc| !instance.is_cyclic(arc));
        let entering = between.map(|arc| (base.component[base.network.arcs()[arc].to], arc));
        let entering = Groups::new(unvisited.len(), entering.filter(|&(component, _)| unvisited[component]));
        for component in unvisited.ids().filter(|&component| unvisited[component]) {
            let (mut best, mut ceiling) = (None, Ceiling::NONE);
            for &arc in &entering[component] {
                instance.control.check()?;
                if self.budget.is_spent() {
                    return Ok(false);
                }
                if let Some(cost) = self.flow.marginal_cost(instance, arc, ceiling, self.cycle, self.budget) {
                    (best, ceiling.cost) = (Some(arc), cost - 1);
                }
            }
            let Some(arc) = best else { return Ok(false) };
            self.flow.force(instance, arc, self.cycle, self.budget);
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;
    use crate::solver::least_cost::instance::with_instance;

    /// Patches within so much work, checks that no subtour is left, and holds the cost to `expected`.
    fn assert_patched(example: &Example, work: u64, expected: i128) {
        with_instance(example, |instance| {
            let (root, _) = Relaxation::new(instance, &[]).unwrap();
            assert!(!root.pieces(instance).is_connected());
            let cycle = &mut CycleSearch::new(instance);
            let flow = patch_or_connect(instance, root, cycle, &mut WorkBudget::new(work)).unwrap();
            assert!(flow.pieces(instance).is_connected());
            assert_eq!(flow.cost, expected);
        });
    }

    #[test]
    fn the_cheapest_boundary_arc_is_forced() {
        assert_patched(&Example::new("ab:9 ba:9 ac:2 ca:2 bc cb", "a", "a", "a b c"), 10_000, 6);
    }

    #[test]
    fn a_test_is_led_into_a_component_by_its_cheapest_arc() {
        assert_patched(&Example::new("st sa:9 sb:5 ab ba bt", "s", "t", "a b"), 10_000, 8);
    }

    #[test]
    fn subtours_are_joined_with_no_budget_at_all() {
        assert_patched(&Example::corridor(), 0, 4);
    }
}
