//! Chooses among given tests, greedily: each time the one that adds the most worth for the budget that it takes.
//!
//! The tests come out in that order, so the first few of the suite are a good suite too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::error::Result;
use crate::graph::{Ends, IdVec, Walk};
use crate::routing::Allowance;
use crate::solver::{Objective, Totals};
use crate::suite::score::Toured;
use crate::suite::{Feasibility, Task};
use crate::test_graph::Position;
use crate::trie::RequirementId;

/// The most shortened tests that are added once no whole one fits. Each takes a pass over all tests.
const MOST_SHORTENED: usize = 3;

pub(super) struct Selection<'a> {
    task: &'a Task<'a>,
    feasibility: &'a Feasibility<'a>,
    objective: Objective,
    toured: Toured<'a>,
    /// What each requirement would still add.
    worth: IdVec<RequirementId, u32>,
    left: Allowance,
    pub tests: Vec<Walk>,
    gained: u64,
}

impl<'a> Selection<'a> {
    /// Takes `candidates` while they fit the task's budget. With `may_shorten`, parts of them use up the cost that is left.
    pub(super) fn of(
        task: &'a Task<'a>,
        feasibility: &'a Feasibility<'a>,
        worth: &IdVec<RequirementId, u32>,
        objective: Objective,
        candidates: &[Walk],
        may_shorten: bool,
    ) -> Result<Self> {
        let requirements = &feasibility.requirements;
        let by_sidetrip: Vec<RequirementId> = feasibility.stand_ins.iter().map(|&(id, _)| id).collect();
        let mut open_worth = IdVec::filled(0, worth.len());
        requirements.open().for_each(|id| open_worth[id] = worth[id]);
        let mut this = Self {
            task,
            feasibility,
            objective,
            toured: Toured::new(task, requirements, &by_sidetrip)?,
            worth: open_worth,
            left: task.allowance(),
            tests: Vec::new(),
            gained: 0,
        };
        this.fill(candidates)?;
        for _ in 0..if may_shorten && this.left.cost.is_some() { MOST_SHORTENED } else { 0 } {
            let Some(test) = this.best_shortened(candidates)? else { break };
            this.add(test)?;
        }
        Ok(this)
    }

    /// The one with more worth, or else the better by the objective.
    pub(super) fn or_better(self, other: Self) -> Self {
        let rank = |it: &Self| (Reverse(it.gained), it.objective.score(Totals::of(it.task.graph, &it.tests)));
        if rank(&other) < rank(&self) { other } else { self }
    }

    fn fill(&mut self, candidates: &[Walk]) -> Result<()> {
        // A test's gain only falls as others are added, so it is worked out again only when it comes to the top.
        let mut heap = BinaryHeap::new();
        for (at, test) in candidates.iter().enumerate() {
            heap.push((self.rate(test)?, Reverse(at)));
        }
        while let Some((known, Reverse(at))) = heap.pop().filter(|_| self.left.tests != Some(0)) {
            let test = &candidates[at];
            let rate = if self.left.admits(1, self.cost(test)) { self.rate(test)? } else { 0 };
            if rate == known && rate > 0 {
                self.add(test.clone())?;
            } else if rate > 0 {
                heap.push((rate, Reverse(at)));
            }
        }
        Ok(())
    }

    fn cost(&self, test: &Walk) -> u128 {
        self.objective.score(Totals::of(self.task.graph, [test])).cost
    }

    /// The worth that a test adds, over the larger of its shares of the budget's tests and cost.
    fn rate(&mut self, test: &Walk) -> Result<u128> {
        const WHOLE: u128 = 1 << 40;
        let budget = self.task.allowance();
        let gain: u128 = self.toured.by(test)?.into_iter().map(|id| u128::from(self.worth[id])).sum();
        let of_tests = budget.tests.map_or(0, |tests| WHOLE / u128::from(tests.max(1)));
        let of_cost = budget.cost.map_or(0, |cost| WHOLE * self.cost(test) / cost.max(1));
        Ok((gain * WHOLE * 1024).div_ceil(of_tests.max(of_cost).max(1)))
    }

    fn add(&mut self, test: Walk) -> Result<()> {
        for id in self.toured.by(&test)? {
            self.gained += u64::from(std::mem::take(&mut self.worth[id]));
        }
        self.left = self.left.less(1, self.cost(&test));
        self.tests.push(test);
        Ok(())
    }

    /// The stretch of some candidate that has the most worth and still fits, with the shortest ways to it and from it.
    fn best_shortened(&mut self, candidates: &[Walk]) -> Result<Option<Walk>> {
        let (task, tests) = (self.task, &self.feasibility.tests);
        let graph = tests.graph();
        let ends = Ends::new(graph, tests.metric(), task.control)?;
        let mut best: Option<(u64, Walk)> = None;
        for test in candidates {
            let mut found: Vec<(Range<usize>, RequirementId)> = Vec::new();
            self.toured
                .direct
                .scan(test, false, |id, edges| found.extend((self.worth[id] > 0).then_some((edges, id))))?;
            found.sort_by_key(|(edges, id)| (*id, edges.end));
            found.dedup_by_key(|(_, id)| *id);
            found.sort_by_key(|(edges, _)| edges.end);
            let Some(copy) =
                tests.copies(test, Position::WholeTest, 1, u64::MAX).ok().and_then(|(mut copies, _)| copies.pop())
            else {
                continue;
            };
            let mut cost_before = vec![0];
            copy.edges
                .iter()
                .for_each(|&edge| cost_before.push(cost_before[cost_before.len() - 1] + graph.edge(edge).cost));
            let fits = |edges: &Range<usize>| {
                let around = ends.around(graph.node_at(&copy, edges.start), graph.node_at(&copy, edges.end));
                let (steps, cost) = (
                    around.steps + edges.len() as u64,
                    around.cost + cost_before[edges.end] - cost_before[edges.start],
                );
                let cost = self.objective.score(Totals { tests: 1, steps, cost: cost.into() }).cost;
                self.left.admits(1, cost) && task.cap.is_none_or(|cap| steps <= cap)
            };
            // A window slides over the requirements, and gives up its oldest while it does not fit.
            let (mut first, mut worth, mut window) = (0, 0, None);
            for (last, (edges, id)) in found.iter().enumerate() {
                worth += u64::from(self.worth[*id]);
                let stretch = |first: usize| found[first].0.start.min(edges.start)..edges.end;
                while first <= last && !fits(&stretch(first)) {
                    worth -= u64::from(self.worth[found[first].1]);
                    first += 1;
                }
                if worth > window.as_ref().map_or(best.as_ref().map_or(0, |(most, _)| *most), |(most, _)| *most) {
                    window = Some((worth, stretch(first)));
                }
            }
            if let Some((worth, edges)) = window {
                best = Some((worth, ends.complete(graph.part_of(&copy, edges))));
            }
        }
        Ok(best.map(|(_, mut test)| {
            tests.fold(&mut test);
            test
        }))
    }
}
