//! Chooses which kept tests stay, so that an updated suite is no larger than a fresh one.
//!
//! Before: all the kept tests, and the tests that complete them. After: many of the kept tests, and tests that complete
//! those within the size of a fresh suite. The most that can stay is set cover, so this is a search by trials, each of
//! which completes one choice. It sheds tests until the suite fits, and then takes back each that still fits.
//!
//! A proof saves most trials. If a suite of the allowed size needs all its further tests for the requirements of a proof,
//! then each test that is taken back must tour one of those, and no two the same.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::score::{Toured, redundant_among};
use super::solve::complete;
use super::{Feasibility, Solution, Task};
use crate::error::Result;
use crate::graph::{IdVec, Walk};
use crate::solver::{Effort, Objective, Totals};
use crate::trie::RequirementId;

/// The trials for taking tests back look at this many steps and requirements in all, which takes a second or two.
const WORK: u64 = 3_000_000;
/// Their least and most number. Under guards or a cap each trial is a search, and there are fewer.
const FEWEST_TRIALS: u64 = 4;
const MOST_TRIALS: u64 = 300;
const MOST_SEARCHES: u64 = 30;

/// What a suite is compared by. Less is better, and the fields decide in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Size {
    /// What a budget leaves out: the worth of requirements, and the feasible parts of infeasible ones.
    lost: (u64, u64),
    /// What the objective makes least first: the tests, or their total cost.
    measure: u128,
}

struct Trial {
    /// The positions of the tests that stay, in rising order.
    kept: Vec<usize>,
    added: Solution,
    size: Size,
}

impl Trial {
    fn tests(&self) -> usize {
        self.kept.len() + self.added.suite.totals.tests as usize
    }
}

struct Search<'s, 'a> {
    task: &'s mut Task<'a>,
    feasibility: &'s Feasibility<'a>,
    objective: Objective,
    tests: &'s [Walk],
    /// What each test tours that none of the caller's existing tests does.
    toured: Vec<Vec<RequirementId>>,
}

/// Those of `tests` that stay, and the tests to add to them. `added` completes them all, and `fresh` keeps none.
pub(super) fn compact<'a>(
    task: &mut Task<'a>,
    feasibility: &Feasibility<'a>,
    tests: &[Walk],
    added: Solution,
    fresh: Totals,
    objective: Objective,
) -> Result<(Vec<Walk>, Solution)> {
    let (requirements, mut toured) = (&feasibility.requirements, Vec::new());
    let mut finder = Toured::new(task, requirements, &feasibility.by_sidetrip())?;
    for test in tests {
        toured.push(Vec::from_iter(finder.by(test)?.into_iter().filter(|&id| requirements.toured_by(id).is_none())));
    }
    drop(finder);
    let mut search = Search { task, feasibility, objective, tests, toured };
    let mut best = search.measured((0..tests.len()).collect(), added);
    if best.size > (Size { lost: (0, 0), measure: search.measure(fresh) }) {
        let fewest = search.trial(search.irreplaceable(), Effort::Full)?;
        best = if fewest.size < best.size { search.keep_most(fewest)? } else { best };
    }
    let best = search.without_redundant(best)?;
    Ok((search.walks(&best.kept), best.added))
}

impl Search<'_, '_> {
    fn walks(&self, kept: &[usize]) -> Vec<Walk> {
        kept.iter().map(|&test| self.tests[test].clone()).collect()
    }

    fn trial(&mut self, mut kept: Vec<usize>, effort: Effort) -> Result<Trial> {
        kept.sort_unstable();
        let (walks, usual) = (self.walks(&kept), std::mem::replace(&mut self.task.effort, effort));
        let added = complete(self.task, self.feasibility, &walks, self.objective);
        self.task.effort = usual;
        Ok(self.measured(kept, added?))
    }

    fn measure(&self, totals: Totals) -> u128 {
        match self.objective {
            Objective::FewestTests => totals.tests.into(),
            Objective::LowestCost { .. } => self.objective.score(totals).cost,
        }
    }

    fn measured(&self, kept: Vec<usize>, added: Solution) -> Trial {
        let of_kept = Totals::of(self.task.graph, kept.iter().map(|&test| &self.tests[test]));
        let measure = self.measure(of_kept) + self.measure(added.suite.totals);
        let worth = added.budget.as_ref().and_then(|budget| budget.worth.as_ref());
        let lost = added.skipped.iter().map(|&id| worth.map_or(1, |(worth, _)| u64::from(worth[id]))).sum();
        Trial { size: Size { lost: (lost, added.skipped_parts()), measure }, kept, added }
    }

    /// Tests that tour what the search for a test gave up on, so that no new test would.
    fn irreplaceable(&self) -> Vec<usize> {
        let mut not_found: HashSet<_> = self.feasibility.requirements.infeasible.iter().map(|&(id, _)| id).collect();
        let is_first = |&test: &usize| self.toured[test].iter().filter(|id| not_found.remove(id)).count() > 0;
        (0..self.tests.len()).filter(is_first).collect()
    }

    /// For each requirement, how many of `tests` tour it.
    fn tours(&self, tests: &[usize]) -> IdVec<RequirementId, u32> {
        let mut tours = IdVec::filled(0, self.feasibility.requirements.count());
        tests.iter().flat_map(|&test| &self.toured[test]).for_each(|&id| tours[id] += 1);
        tours
    }

    /// A suite no larger than `best`, with as many more kept tests as are found.
    fn keep_most(&mut self, mut best: Trial) -> Result<Trial> {
        let (limit, fresh_tests) = (best.size, best.tests());
        let steps = best.added.suite.totals.steps + Totals::of(self.task.graph, self.tests).steps;
        let work = steps + (self.task.graph.edge_count() + self.feasibility.requirements.count()) as u64;
        let most = if self.task.is_restricted() || self.task.budget.is_some() || self.task.rule.faults().is_some() {
            MOST_SEARCHES
        } else {
            MOST_TRIALS
        };
        let trials = (WORK / work.max(1)).clamp(FEWEST_TRIALS, most);

        // A test comes early if it tours much that few others do.
        let mut waiting: Vec<usize> = (0..self.tests.len()).collect();
        let tours = self.tours(&waiting);
        let share = |&id: &RequirementId| u64::from(u32::MAX / tours[id]);
        waiting.sort_by_cached_key(|&test| Reverse(self.toured[test].iter().map(share).sum::<u64>()));

        // Each round sheds as many as all before it, so there are few rounds.
        let (mut batch, mut shed) = (self.batch(&best, limit, &mut waiting, usize::MAX), 0);
        while !batch.is_empty() {
            let trial = self.trial([&best.kept[..], &batch].concat(), Effort::Brief)?;
            if trial.size <= limit {
                best = trial;
                break;
            }
            let count = trial.tests().saturating_sub(fresh_tests).max(shed).max(1);
            batch = self.shed(batch, &trial.kept, count);
            shed += count;
        }

        let mut width = 1;
        for _ in 0..trials {
            let batch = self.batch(&best, limit, &mut waiting, width);
            if batch.is_empty() {
                break;
            }
            let trial = self.trial([&best.kept[..], &batch].concat(), Effort::Brief)?;
            match batch[..] {
                _ if trial.size <= limit => (best, width) = (trial, 2 * batch.len()),
                // What does not fit now will not fit beside more.
                [test] => waiting.retain(|&other| other != test),
                _ => width = batch.len() / 2,
            }
        }

        let polished = self.trial(best.kept.clone(), Effort::Full)?;
        let rank = |trial: &Trial| (trial.size, self.objective.score(trial.added.suite.totals));
        Ok(if rank(&polished) <= rank(&best) { polished } else { best })
    }

    /// The first `width` of the `waiting` tests that might join `best` together. Those that never can stop waiting.
    fn batch(&self, best: &Trial, limit: Size, waiting: &mut Vec<usize>, width: usize) -> Vec<usize> {
        waiting.retain(|test| best.kept.binary_search(test).is_err());
        let mut proof: HashSet<RequirementId> = best.added.suite.bounds.proof.iter().copied().collect();
        let is_tight = (best.kept.len() + proof.len()) as u128 == limit.measure && limit.lost == (0, 0);
        if self.objective != Objective::FewestTests || !is_tight {
            return waiting.iter().copied().take(width).collect();
        }
        waiting.retain(|&test| self.toured[test].iter().any(|id| proof.contains(id)));
        let is_first = |&test: &usize| self.toured[test].iter().any(|id| proof.remove(id));
        waiting.iter().copied().filter(is_first).take(width).collect()
    }

    /// `batch` without `count` tests. Each that goes is the one that tours the least which no other of `kept` does.
    fn shed(&self, batch: Vec<usize>, kept: &[usize], count: usize) -> Vec<usize> {
        let (mut tours, left) = (self.tours(kept), batch.len().saturating_sub(count));
        let mut queue = BinaryHeap::from_iter(batch.into_iter().map(|test| (Reverse(0), test)));
        while queue.len() > left
            && let Some((Reverse(known), test)) = queue.pop()
        {
            // This only rises as others go, so a test whose figure is up to date has the least.
            let own = self.toured[test].iter().filter(|&&id| tours[id] == 1).count();
            match own == known {
                true => self.toured[test].iter().for_each(|&id| tours[id] -= 1),
                false => queue.push((Reverse(own), test)),
            }
        }
        queue.into_iter().map(|(_, test)| test).collect()
    }

    /// Where a fresh suite is not the smallest, one of its size may still hold kept tests that add nothing.
    fn without_redundant(&mut self, best: Trial) -> Result<Trial> {
        let mut tests = self.walks(&best.kept);
        tests.extend(best.added.suite.checked_tests(self.task)?);
        let redundant = redundant_among(self.task, &self.feasibility.requirements, &tests)?;
        let needed = (0..best.kept.len()).filter(|at| redundant.binary_search(at).is_err());
        let needed: Vec<usize> = needed.map(|at| best.kept[at]).collect();
        if needed.len() == best.kept.len() {
            return Ok(best);
        }
        let fewer = self.trial(needed, Effort::Full)?;
        Ok(if fewer.size < best.size { fewer } else { best })
    }
}
