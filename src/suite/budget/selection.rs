//! Chooses among given tests, greedily: each time the one that adds the most worth for the budget that it takes.
//!
//! The tests come out in that order, so the first few of the suite are a good suite too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::error::Result;
use crate::graph::{Ends, Id, IdVec, Walk};
use crate::routing::Allowance;
use crate::solver::{Objective, Totals};
use crate::suite::score::Toured;
use crate::suite::solve::pin_boundaries;
use crate::suite::{Feasibility, Task};
use crate::test_graph::Position;
use crate::trie::{Matcher, RequirementId, Trie};

/// The most shortened tests that are added once no whole one fits. Each takes a pass over all tests.
const MOST_SHORTENED: usize = 3;

/// A gain is the worth of some requirements times `ONE_WORTH`, plus a number of parts. So no number of parts outweighs a
/// requirement.
const ONE_WORTH: u128 = 1 << 32;

pub(super) struct Selection<'a> {
    task: &'a Task<'a>,
    feasibility: &'a Feasibility<'a>,
    objective: Objective,
    toured: Toured<'a>,
    parts: (&'a Trie, Matcher<'a>),
    /// What each requirement would still add. After them comes each part, with 1 until it is toured.
    worth: IdVec<RequirementId, u32>,
    left: Allowance,
    pub tests: Vec<Walk>,
    gained: u128,
}

impl<'a> Selection<'a> {
    /// `parts` is the trie of the feasible parts of infeasible requirements.
    pub(super) fn new(
        task: &'a Task<'a>,
        feasibility: &'a Feasibility<'a>,
        worth: &IdVec<RequirementId, u32>,
        parts: &'a Trie,
        objective: Objective,
    ) -> Result<Self> {
        let requirements = &feasibility.requirements;
        let mut open_worth = IdVec::filled(0, worth.len());
        requirements.open().for_each(|id| open_worth[id] = worth[id]);
        open_worth.resize(worth.len() + parts.requirements().len(), 1);
        Ok(Self {
            task,
            feasibility,
            objective,
            toured: Toured::new(task, requirements, &feasibility.by_sidetrip())?,
            parts: (parts, Matcher::new(task.graph, parts, task.control)?),
            worth: open_worth,
            left: task.allowance(),
            tests: Vec::new(),
            gained: 0,
        })
    }

    pub(super) fn parts_left(&self) -> u64 {
        self.worth.iter().skip(self.feasibility.requirements.count()).map(|&open| u64::from(open)).sum()
    }

    /// The tests, with the boundaries that they can meet too. Their values might else meet one that is said to be left out.
    pub(super) fn finish(mut self) -> Result<Vec<Walk>> {
        let mut toured = self.worth.iter().map(|&worth| (worth == 0).then_some(0)).collect();
        pin_boundaries(self.task, self.feasibility, &mut self.tests, &mut toured)?;
        Ok(self.tests)
    }

    /// The one with more worth, or else the better by the objective.
    pub(super) fn or_better(self, other: Self) -> Self {
        let rank = |it: &Self| (Reverse(it.gained), it.objective.score(Totals::of(it.task.graph, &it.tests)));
        if rank(&other) < rank(&self) { other } else { self }
    }

    /// Adds `candidates` while they fit. With `may_shorten`, stretches of them then use up what cost is left.
    pub(super) fn fill(mut self, candidates: &[Walk], may_shorten: bool) -> Result<Self> {
        // A test's gain only falls as others are added, so it is worked out again only when it comes to the top.
        let mut heap = BinaryHeap::new();
        for (at, test) in candidates.iter().enumerate() {
            heap.push((self.rate(test)?, Reverse(at)));
        }
        while let Some((known, Reverse(at))) = heap.pop().filter(|_| self.left.tests != Some(0)) {
            let test = &candidates[at];
            match if self.left.admits(1, self.cost(test)) { self.rate(test)? } else { [0, 0] } {
                [0, 0] => {}
                rate if rate == known => self.add(test.clone())?,
                rate => heap.push((rate, Reverse(at))),
            }
        }
        for _ in 0..if may_shorten && self.left.cost.is_some() { MOST_SHORTENED } else { 0 } {
            let Some(test) = self.best_shortened(candidates)? else { break };
            self.add(test)?;
        }
        Ok(self)
    }

    fn gain(&self, id: RequirementId) -> u128 {
        u128::from(self.worth[id]) * if id.index() < self.feasibility.requirements.count() { ONE_WORTH } else { 1 }
    }

    /// The parts that a test holds, each with the positions of its edges.
    fn parts_in(&mut self, test: &Walk) -> Result<Vec<(Range<usize>, RequirementId)>> {
        let ((trie, matcher), first) = (&mut self.parts, self.feasibility.requirements.count());
        let mut found = Vec::new();
        if !trie.requirements().is_empty() {
            matcher.scan(test, self.task.control, |part, end| {
                found.push((
                    end - trie.length(trie.requirements()[part])..end,
                    RequirementId::new(first + part.index()),
                ));
            })?;
        }
        Ok(found)
    }

    /// The requirements and the parts that a test tours.
    fn toured_by(&mut self, test: &Walk) -> Result<Vec<RequirementId>> {
        let mut found = self.toured.by(test)?;
        found.extend(self.parts_in(test)?.into_iter().map(|(_, id)| id));
        Ok(found)
    }

    fn cost(&self, test: &Walk) -> u128 {
        self.objective.score(Totals::of(self.task.graph, [test])).cost
    }

    /// The worth and the parts that a test adds, each over the larger of its shares of the budget's tests and cost.
    fn rate(&mut self, test: &Walk) -> Result<[u128; 2]> {
        const WHOLE: u128 = 1 << 40;
        let budget = self.task.allowance();
        let gain: u128 = self.toured_by(test)?.into_iter().map(|id| self.gain(id)).sum();
        let of_tests = budget.tests.map_or(0, |tests| WHOLE / u128::from(tests.max(1)));
        let of_cost = budget.cost.map_or(0, |cost| WHOLE * self.cost(test) / cost.max(1));
        Ok([gain / ONE_WORTH, gain % ONE_WORTH]
            .map(|gain| (gain * WHOLE * 1024).div_ceil(of_tests.max(of_cost).max(1))))
    }

    fn add(&mut self, test: Walk) -> Result<()> {
        for id in self.toured_by(&test)? {
            self.gained += self.gain(id);
            self.worth[id] = 0;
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
        let mut best: Option<(u128, Walk)> = None;
        for test in candidates {
            let mut found = self.parts_in(test)?;
            self.toured.direct.scan(test, false, |id, edges| found.push((edges, id)))?;
            found.retain(|&(_, id)| self.worth[id] > 0);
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
                worth += self.gain(*id);
                let stretch = |first: usize| found[first].0.start.min(edges.start)..edges.end;
                while first <= last && !fits(&stretch(first)) {
                    worth -= self.gain(found[first].1);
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
