//! Patches subtours greedily. A *boundary arc* leads into or out of a subtour. Each subtour forces its cheapest one that
//! joins it to another piece of the flow, much as in Borůvka's method for spanning trees.
//!
//! **Before:** the flow is the cheapest for its forced arcs, and may have subtours.
//! **After:** it has more forced arcs, is still the cheapest for them, and has no subtour.
//!
//! In node coverage of a ⇄ b ⇄ c, the subtour b c b has the boundary arcs a→b and b→a. Forcing either one costs 2 and
//! joins it to the test at a. Forcing an arc moves flow, which may split off a new subtour. So the work goes in rounds,
//! until the flow is connected.

use super::connect::connect_in_bulk;
use super::instance::Instance;
use super::relaxation::{CycleSearch, Relaxation};
use super::settings::{ARCS_PRICED, LEAST_VERTICES, WORK_PER_VERTEX};
use super::subtours::{PieceId, Pieces, TESTS};
use crate::control::WorkBudget;
use crate::error::Result;
use crate::flow::{ArcId, Ceiling};
use crate::graph::{Groups, IdVec, UnionFind};

/// Always gives a flow with no subtour. The budget decides only how well they are joined: those that are left when it
/// runs out, and those that no single arc joins, are connected in bulk.
pub(super) fn patch(
    instance: &Instance,
    mut flow: Relaxation,
    cycle: &mut CycleSearch,
    budget: &mut WorkBudget,
) -> Result<Relaxation> {
    loop {
        instance.control.check()?;
        let pieces = flow.pieces(instance);
        budget.spend(instance.pass_work());
        if pieces.is_connected() {
            return Ok(flow);
        }
        if budget.is_spent() || !flow.is_cheapest {
            return connect_in_bulk(instance, flow, cycle);
        }
        let (count, forced_before) = (pieces.count(), flow.forced.len());
        let mut round = Round {
            instance,
            flow: &mut flow,
            boundary: pieces.boundary_arcs(instance)?,
            pieces: Pieces::clone(&pieces),
            merged: UnionFind::new(count),
            is_joined: IdVec::filled(false, count),
            most_vertices: (budget.left() as usize / count / WORK_PER_VERTEX).max(LEAST_VERTICES),
            cycle,
            budget,
        };
        round.force_boundary_arcs()?;
        if flow.forced.len() == forced_before {
            return connect_in_bulk(instance, flow, cycle);
        }
    }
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
        let mut best: Option<(i64, ArcId)> = None;
        for tried in 0..count {
            self.instance.control.check()?;
            let is_good_enough = best.is_some_and(|(cost, _)| cost == 0 || tried >= ARCS_PRICED);
            if is_good_enough || self.budget.is_spent() {
                break;
            }
            let arc = self.boundary[subtour][tried];
            if let Some(cost) = self.price(subtour, arc, best.map_or(i64::MAX, |(cost, _)| cost - 1)) {
                best = Some((cost, arc));
            }
        }
        Ok(best)
    }

    /// The price of an arc, if it joins the subtour to another piece at a cost of `most` or less.
    fn price(&mut self, subtour: PieceId, arc: ArcId, most: i64) -> Option<i64> {
        if self.flow.units(self.instance, arc) > 0 {
            return None;
        }
        let ceiling = Ceiling { cost: most, vertices: self.most_vertices };
        let cost = self.flow.marginal_cost(self.instance, arc, ceiling, self.cycle, self.budget)?;
        let own = self.merged.find(subtour);
        let mut touched = self.cycle.vertices().map(|vertex| self.pieces.of[vertex]);
        touched.any(|other| other != PieceId::NONE && self.merged.find(other) != own).then_some(cost)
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;
    use crate::solver::least_cost::instance::with_instance;

    /// Patches within a budget of `work`, checks that no subtour is left, and holds the cost to `expected`.
    fn assert_patched(example: &Example, work: u64, expected: i128) {
        with_instance(example, |instance| {
            let (root, _) = Relaxation::new(instance, &[]).unwrap();
            assert!(!root.pieces(instance).is_connected());
            let cycle = &mut CycleSearch::new(instance);
            let flow = patch(instance, root, cycle, &mut WorkBudget::new(work)).unwrap();
            assert!(flow.pieces(instance).is_connected());
            assert_eq!(flow.cost, expected);
        });
    }

    #[test]
    fn the_cheapest_boundary_arc_is_forced() {
        assert_patched(&Example::new("ab:9 ba:9 ac:2 ca:2 bc cb", "a", "a", "a b c"), 10_000, 6);
    }

    #[test]
    fn subtours_are_joined_with_no_budget_at_all() {
        assert_patched(&Example::corridor(), 0, 4);
    }
}
