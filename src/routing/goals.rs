//! What the routing search is given: goals with their choices, and the terms that a suite is held to.

use std::sync::Arc;

use crate::control::{Control, WorkShare};
use crate::error::Result;
use crate::graph::{Graph, Groups, Id, IdVec, Walk, typed_id};
use crate::limits::Limits;
use crate::solver::{Effort, FlowValue, Objective, Plan, Totals};
use crate::trie::{RequirementId, StateId, Trie};

typed_id!(
    /// Something that a suite must do, by touring any one of its choices.
    GoalId
);

/// A goal, and the choice by which it is met.
pub(super) type Pick = (GoalId, StateId);

/// Goals, and the paths of a trie that meet them.
pub(crate) struct Goals<'a> {
    pub(super) graph: &'a Graph,
    pub(super) trie: &'a Arc<Trie>,
    pub(super) choices: Groups<GoalId, StateId>,
    /// The goals that each path of the trie meets.
    pub(super) met_by: Groups<RequirementId, GoalId>,
    /// Whether a goal's choices are all the ways to meet it. Only such goals count in a bound.
    pub(super) is_complete: IdVec<GoalId, bool>,
}

impl<'a> Goals<'a> {
    /// `choices` are paths of `trie` that fit a test. Each goal has at least one, and its likeliest first.
    pub(crate) fn new(
        graph: &'a Graph,
        trie: &'a Arc<Trie>,
        is_complete: IdVec<GoalId, bool>,
        choices: &[(GoalId, RequirementId)],
    ) -> Self {
        let met_by = Groups::new(trie.requirements().len(), choices.iter().map(|&(goal, choice)| (choice, goal)));
        let choices =
            Groups::new(is_complete.len(), choices.iter().map(|&(goal, choice)| (goal, trie.requirements()[choice])));
        Self { graph, trie, choices, met_by, is_complete }
    }

    /// A goal for each of these paths of `trie`, which nothing else meets.
    pub(crate) fn of_paths(graph: &'a Graph, trie: &'a Arc<Trie>, paths: impl Iterator<Item = RequirementId>) -> Self {
        let choices: Vec<_> = paths.enumerate().map(|(at, path)| (GoalId::new(at), path)).collect();
        Self::new(graph, trie, IdVec::filled(true, choices.len()), &choices)
    }

    pub(super) fn count(&self) -> usize {
        self.is_complete.len()
    }

    pub(super) fn totals(&self, routes: &[Route]) -> Totals {
        Totals::of(self.graph, routes.iter().map(|route| &route.walk))
    }

    pub(super) fn has_choice(&self) -> bool {
        self.choices.values().len() > self.count()
    }

    pub(super) fn are_all_complete(&self) -> bool {
        !self.is_complete.contains(&false)
    }

    /// The pipeline's suite for choices that are settled.
    pub(super) fn plan(&self, mut picks: Vec<StateId>, objective: Objective, control: &Control) -> Result<Plan> {
        picks.sort();
        picks.dedup();
        let value = objective.value(FlowValue::Minimum);
        Plan::new(self.graph, self.trie, &self.trie.maximal(picks, control)?, value, Effort::Brief, control)
    }
}

/// What a suite is held to.
#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    pub objective: Objective,
    /// The most steps in a test.
    pub cap: Option<u64>,
    /// Whether the graph is an unfolding, which the bounds below know nothing of.
    pub is_unfolded: bool,
    /// No suite has fewer tests.
    pub fewest: u64,
    /// No suite of that many tests costs less, as in [`Plan::cost_bound`].
    pub cheapest: u128,
    pub share: WorkShare,
    pub limits: &'a Limits,
    pub control: &'a Control,
}

impl Terms<'_> {
    /// What each test adds to the cost of a suite.
    pub(super) fn test_cost(&self) -> u64 {
        self.objective.score(Totals { tests: 1, ..Totals::default() }).cost as u64
    }

    /// Whether no suite can be better.
    pub(super) fn is_met_by(&self, suite: Totals) -> bool {
        let score = self.objective.score(suite);
        score.counted_tests <= self.fewest && score.cost <= self.cheapest
    }
}

/// The most that a suite may take under a budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Allowance {
    pub tests: Option<u64>,
    /// With any charge for the tests.
    pub cost: Option<u128>,
}

impl Allowance {
    pub(crate) fn admits(self, tests: u64, cost: u128) -> bool {
        self.tests.is_none_or(|most| tests <= most) && self.cost.is_none_or(|most| cost <= most)
    }

    /// What is left once `tests` and `cost` are spent.
    pub(crate) fn less(self, tests: u64, cost: u128) -> Self {
        Self {
            tests: self.tests.map(|most| most.saturating_sub(tests)),
            cost: self.cost.map(|most| most.saturating_sub(cost)),
        }
    }
}

/// A test, and the goals that it is relied on for.
pub(super) struct Route {
    pub walk: Walk,
    pub picks: Vec<Pick>,
}

pub(super) fn picks_of(routes: &[Route]) -> Vec<Vec<Pick>> {
    routes.iter().map(|route| route.picks.clone()).collect()
}
