//! Branch and bound. Every suite leaves each subtour by some arc, so each such arc is forced in turn.
//!
//! **Before:** a suite of some cost is known. **After:** either a cheapest suite is known, or the budget ran out and
//! there is a bound that may be below the best suite found.
//!
//! In node coverage of a ⇄ b ⇄ c, the only arc out of the subtour b c b is b→a. Forcing it gives a connected flow of
//! cost 4. There is no other branch, so 4 is the least.
//!
//! The search is depth first. Once the branch for an arc is done, all suites that take the arc have been seen, so the
//! later branches *exclude* it: they do not branch on it again.

use super::instance::Instance;
use super::relaxation::{CycleSearch, Relaxation};
use super::subtours::Pieces;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::flow::{ArcId, Ceiling};
use crate::graph::IdVec;

/// Searches for a connected flow that costs less than `to_beat`, which is the cost of one that is known. Returns the
/// cheapest that it finds, and a cost that no connected flow is below. If the budget lasted, that is the least cost.
pub(super) fn search(
    instance: &Instance,
    root: &Relaxation,
    to_beat: i128,
    cycle: &mut CycleSearch,
    budget: &mut WorkBudget,
) -> Result<(Option<Relaxation>, i128)> {
    if budget.left() < instance.pass_work() as u64 {
        return Ok((None, root.cost));
    }
    let excluded = IdVec::filled(false, instance.arcs().len());
    let mut search = TreeSearch { instance, cycle, budget, excluded, stack: Vec::new(), best: None, to_beat };
    let bound = search.run(root)?;
    Ok((search.best, bound))
}

/// A flow with a subtour, and the arcs out of that subtour.
struct Branching {
    flow: Relaxation,
    /// Each with its marginal cost, cheapest first.
    arcs: Vec<(i64, ArcId)>,
    tried: usize,
}

struct TreeSearch<'a> {
    instance: &'a Instance<'a>,
    cycle: &'a mut CycleSearch,
    budget: &'a mut WorkBudget,
    excluded: IdVec<ArcId, bool>,
    /// The branchings from the root down to the flow in hand.
    stack: Vec<Branching>,
    best: Option<Relaxation>,
    to_beat: i128,
}

impl TreeSearch<'_> {
    /// Returns a cost that no connected flow is below.
    fn run(&mut self, root: &Relaxation) -> Result<i128> {
        self.visit(root.clone())?;
        while let Some(first) = self.stack.first() {
            self.instance.control.check()?;
            if self.budget.is_spent() {
                // Every suite takes one of the root's arcs, of which the first adds the least.
                let least_added = first.arcs.first().map_or(i64::MAX, |&(cost, _)| cost);
                return Ok(self.to_beat.min(root.cost + i128::from(least_added)));
            }
            if let Some(child) = self.next_child()
                && !self.budget.is_spent()
            {
                self.visit(child)?;
            }
        }
        Ok(self.to_beat)
    }

    /// Keeps a connected flow as the best. Branches on any other, by the arcs that could still beat the best.
    fn visit(&mut self, flow: Relaxation) -> Result<()> {
        let pieces = flow.pieces(self.instance);
        self.budget.spend(2 * self.instance.pass_work());
        if pieces.is_connected() {
            self.to_beat = flow.cost;
            self.best = Some(flow);
            return Ok(());
        }
        let gap = (self.to_beat - flow.cost).min(i128::from(i64::MAX / 2)) as i64;
        let arcs = self.priced(&flow, self.fewest_leaving_arcs(&pieces), gap)?;
        self.stack.push(Branching { flow, arcs, tried: 0 });
        Ok(())
    }

    /// The arcs that leave a subtour and are not excluded, for the subtour that has the fewest.
    fn fewest_leaving_arcs(&self, pieces: &Pieces) -> Vec<ArcId> {
        let members = pieces.members();
        let mut fewest: Option<Vec<ArcId>> = None;
        for subtour in pieces.subtours() {
            let mut leaving = Vec::new();
            for &arc in members[subtour].iter().flat_map(|&vertex| self.instance.leaving(vertex)) {
                if !self.excluded[arc] && pieces.of[self.instance.transform.arc(arc).to] != subtour {
                    leaving.push(arc);
                }
            }
            if fewest.as_ref().is_none_or(|known| leaving.len() < known.len()) {
                fewest = Some(leaving);
            }
        }
        fewest.unwrap_or_default()
    }

    /// Those of `arcs` that add less than `gap` to the cost, each with what it adds, cheapest first.
    fn priced(&mut self, flow: &Relaxation, arcs: Vec<ArcId>, gap: i64) -> Result<Vec<(i64, ArcId)>> {
        let ceiling = Ceiling { cost: gap - 1, ..Ceiling::NONE };
        let mut priced = Vec::new();
        for arc in arcs {
            self.instance.control.check()?;
            if self.budget.is_spent() {
                // With no budget to price it, an arc must still be kept, or the search would seem complete.
                priced.push((0, arc));
            } else if let Some(cost) = flow.marginal_cost(self.instance, arc, ceiling, self.cycle, self.budget) {
                priced.push((cost, arc));
            }
        }
        priced.sort();
        Ok(priced)
    }

    /// The next flow of the deepest branching. If none of those can win, ends that branching instead.
    fn next_child(&mut self) -> Option<Relaxation> {
        let Branching { flow, arcs, tried } = self.stack.last_mut()?;
        if let Some(&(cost, arc)) = arcs.get(*tried)
            && flow.cost + i128::from(cost) < self.to_beat
        {
            if let Some(&(_, done)) = arcs[..*tried].last() {
                self.excluded[done] = true;
            }
            *tried += 1;
            let mut flow = flow.clone();
            flow.force(self.instance, arc, self.cycle, self.budget);
            return Some(flow);
        }
        for &(_, arc) in &arcs[..*tried] {
            self.excluded[arc] = false;
        }
        self.stack.pop();
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;
    use crate::solver::least_cost::instance::with_instance;

    /// Three pairs in a row. The cheapest flow stays within each pair and costs 4; the cheapest suite costs 20.
    fn pairs() -> Example {
        Example::new("ab:3 ba:3 bc cb cd:5 dc:5 de ed", "a", "a", "a b c d e")
    }

    fn searched(instance: &Instance, to_beat: i128, work: u64) -> (Option<i128>, i128) {
        let (root, _) = Relaxation::new(instance, &[]).unwrap();
        let (cheaper, bound) =
            search(instance, &root, to_beat, &mut CycleSearch::new(instance), &mut WorkBudget::new(work)).unwrap();
        (cheaper.map(|flow| flow.cost), bound)
    }

    #[test]
    fn a_full_search_finds_the_least_cost_or_proves_it() {
        with_instance(&pairs(), |instance| {
            assert_eq!(searched(instance, 99, u64::MAX), (Some(20), 20));
            assert_eq!(searched(instance, 20, u64::MAX), (None, 20));
        });
    }

    #[test]
    fn the_bound_is_true_wherever_the_budget_ends() {
        with_instance(&pairs(), |instance| {
            for work in 0..800 {
                assert!((4..=20).contains(&searched(instance, 99, work).1), "with {work} units of work");
            }
        });
    }
}
