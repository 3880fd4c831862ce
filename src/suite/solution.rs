//! A solved task: its tests, what is proved of them, and which test tours what.

use super::budget::BudgetReport;
use super::goals::Source;
use super::tours::{self, FirstTours, first_tours};
use super::{Feasibility, Requirements, Task, conformance, sidetrips};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, Walk};
use crate::solver::{Plan, Totals, check_steps};
use crate::test_graph::Obstacle;
use crate::trie::RequirementId;

/// What is proved of every suite that meets the task.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bounds {
    /// Open requirements of which no two fit in one walk from a source to a sink.
    pub proof: Vec<RequirementId>,
    /// The paper's Lemma 1, over the open requirements.
    pub quick: u64,
    /// No suite has fewer tests, with the cap and the guards counted in.
    pub tests: u64,
    /// The same for the suites that hold the inputs which are not declared as this one does, or else 0.
    pub tests_if_held: u64,
    /// Under a cap, the proof of `tests`, where that is more than `proof` shows.
    pub weights: Option<WeightProof>,
    /// No suite costs less, with the charge for its tests. Where tests are fewest first: no suite of as many tests.
    pub cost: u128,
}

/// Weights that the suite must collect, and the most that one test can.
#[derive(Clone, Debug)]
pub(crate) struct WeightProof {
    pub weights: Vec<(Source, u64)>,
    pub most_per_test: u64,
    /// The steps that one test less would need, where that alone is more than they can hold.
    pub steps_of_fewer: Option<u64>,
}

#[derive(Debug)]
pub(crate) struct Suite {
    tests: Tests,
    pub totals: Totals,
    pub bounds: Bounds,
}

#[derive(Debug)]
enum Tests {
    /// A flow, whose tests are walked on demand.
    Planned(Box<Plan>),
    Listed(Vec<Walk>),
}

impl Suite {
    pub(super) fn planned(plan: Plan, bounds: Bounds) -> Self {
        Self { totals: plan.totals, tests: Tests::Planned(Box::new(plan)), bounds }
    }

    pub(super) fn listed(graph: &Graph, tests: Vec<Walk>, bounds: Bounds) -> Self {
        Self { totals: Totals::of(graph, &tests), tests: Tests::Listed(tests), bounds }
    }

    /// Does the work that comes before the first test, where it can still be cancelled.
    pub(crate) fn prepare(&self, control: &Control) -> Result<()> {
        if let Tests::Planned(plan) = &self.tests { plan.prepared(control).map(drop) } else { Ok(()) }
    }

    pub(crate) fn tests(&self) -> Box<dyn Iterator<Item = Walk> + '_> {
        match &self.tests {
            Tests::Planned(plan) => plan.tests(),
            Tests::Listed(tests) => Box::new(tests.iter().cloned()),
        }
    }

    /// The tests, once it is known that they are within the limit on steps.
    pub(crate) fn checked_tests(&self, task: &Task) -> Result<impl Iterator<Item = Walk> + use<'_>> {
        check_steps(self.totals.steps, true, task.limits)?;
        self.prepare(task.control)?;
        Ok(self.tests())
    }
}

#[derive(Debug)]
pub(crate) struct Solution {
    pub requirements: Requirements,
    pub suite: Suite,
    /// Under a budget.
    pub budget: Option<BudgetReport>,
    /// The open requirements that the budget left out, in the order of an answer.
    pub skipped: Vec<RequirementId>,
    /// Known from the start where finding it takes the rule.
    first_tours: Option<FirstTours>,
}

impl Solution {
    pub(super) fn new(
        task: &Task,
        feasibility: Feasibility,
        mut suite: Suite,
        budget: Option<BudgetReport>,
    ) -> Result<Self> {
        let is_cut = budget.as_ref().is_some_and(|budget| budget.is_cut);
        let is_implied: Vec<RequirementId> =
            feasibility.requirements.open().filter(|&id| !is_cut && feasibility.is_implied(id)).collect();
        let mut requirements = feasibility.requirements;
        let (mut first_tours, mut skipped) = (None, Vec::new());
        if !requirements.any_of.is_empty() || requirements.has_doubts() || !feasibility.stand_ins.is_empty() || is_cut {
            let is_settled = |requirements: &Requirements, id| {
                requirements.toured_by(id).is_some() || is_implied.binary_search(&id).is_ok()
            };
            let mut first = tours::adopt(task, &mut requirements, suite.checked_tests(task)?.enumerate(), is_settled)?;
            let (direct, mut wanted): (Vec<_>, Vec<_>) =
                feasibility.stand_ins.iter().map(|&(id, _)| id).partition(|&id| first[id].is_some());
            direct.iter().chain(&wanted).for_each(|&id| requirements.set_by_sidetrip(id, false));
            if task.sidetrips {
                // The tests may happen to tour what the search for sidetrips gave up on.
                let doubts = requirements.infeasible.iter().filter(|(_, obstacle)| *obstacle == Obstacle::NotFound);
                wanted.extend(doubts.map(|&(id, _)| id).filter(|&id| first[id].is_none()));
            }
            if !wanted.is_empty() {
                for (id, test) in sidetrips::adopt(task, &mut requirements, &wanted, suite.tests().enumerate())? {
                    first[id] = Some(test);
                }
            }
            requirements.infeasible.retain(|&(id, _)| first[id].is_none());
            conformance::restate(task, &feasibility.tests, &mut requirements, (suite.tests(), &mut first), !is_cut)?;
            skipped = requirements.open().filter(|&id| first[id].is_none()).collect();
            debug_assert!(is_cut || skipped.is_empty(), "no test tours {skipped:?}");
            first_tours = Some(first);
        }
        requirements.sort_for_listing(&mut suite.bounds.proof, |&id| id);
        requirements.sort_for_listing(&mut skipped, |&id| id);
        Ok(Self { requirements, suite, budget, skipped, first_tours })
    }

    /// The number of feasible parts of infeasible requirements that the budget left out.
    pub(crate) fn skipped_parts(&self) -> u64 {
        self.budget.as_ref().map_or(0, |budget| budget.skipped_parts)
    }

    /// Whether the budget left anything out.
    pub(crate) fn is_short(&self) -> bool {
        !self.skipped.is_empty() || self.skipped_parts() > 0
    }

    /// For each requirement, the position of the first test that tours it.
    pub(crate) fn first_tours(&self, graph: &Graph, control: &Control) -> Result<FirstTours> {
        if let Some(known) = &self.first_tours {
            return Ok(known.clone());
        }
        self.suite.prepare(control)?;
        first_tours(graph, &self.requirements.trie, self.suite.tests().enumerate(), control)
    }
}
