//! Scores the caller's suite: what it tours, and which tests it can do without.

use std::borrow::Borrow;

use super::sidetrips::{self, SidetripFinder};
use super::tours::Tours;
use super::{Feasibility, Requirements, Task, conformance};
use crate::error::Result;
use crate::graph::{IdVec, Walk, ids};
use crate::test_graph::Obstacle;
use crate::trie::RequirementId;

pub(crate) struct Scored {
    pub requirements: Requirements,
    /// The positions of existing tests that can be dropped together with no loss.
    pub redundant: Vec<usize>,
    /// How many open requirements are not known to be feasible, since the search for a test gave up.
    pub doubtful: u64,
}

/// The suite is the task's existing tests.
pub(crate) fn score(task: &Task, feasibility: Feasibility) -> Result<Scored> {
    let mut requirements = feasibility.requirements;
    let mut by_new_tests = IdVec::filled(None, requirements.count());
    conformance::restate(task, &feasibility.tests, &mut requirements, (std::iter::empty(), &mut by_new_tests), false)?;
    // A requirement is excused only by a proof that no test can tour it.
    let listed = requirements.infeasible.len();
    requirements.infeasible.retain(|&(_, obstacle)| obstacle != Obstacle::NotFound);
    let doubtful = (listed - requirements.infeasible.len()) as u64;
    let mut by_sidetrip = Vec::new();
    if task.sidetrips {
        let open: Vec<RequirementId> = requirements.open().collect();
        open.iter().for_each(|&id| requirements.set_by_sidetrip(id, false));
        sidetrips::credit_existing(task, &mut requirements, &open)?;
        by_sidetrip = ids(requirements.count()).filter(|&id| requirements.is_by_sidetrip(id)).collect();
    }
    let tests: Vec<&Walk> = task.existing.iter().map(|(_, test)| test).collect();
    let mut redundant = redundant(task, &requirements, &tests, &by_sidetrip, |_| true)?;
    if let Some(faults) = task.rule.faults() {
        redundant = conformance::finding_nothing(faults, &tests, redundant)?;
    }
    Ok(Scored { requirements, redundant: redundant.into_iter().map(|at| task.existing[at].0).collect(), doubtful })
}

/// The positions of new `tests` that can be dropped together, with no loss beside the existing ones.
pub(super) fn redundant_among(task: &Task, requirements: &Requirements, tests: &[Walk]) -> Result<Vec<usize>> {
    redundant(task, requirements, tests, &[], |id| requirements.toured_by(id).is_none())
}

/// The positions of `tests` that can be dropped together with no loss of what `counts`, such that no further one can.
///
/// Finding the most is set cover. Tests are tried from the one that tours the least, and the later of equals first.
fn redundant(
    task: &Task,
    requirements: &Requirements,
    tests: &[impl Borrow<Walk>],
    by_sidetrip: &[RequirementId],
    counts: impl Fn(RequirementId) -> bool,
) -> Result<Vec<usize>> {
    let mut toured = Toured::new(task, requirements, by_sidetrip)?;
    let mut tours = IdVec::<RequirementId, u32>::filled(0, requirements.count());
    let mut order = Vec::new();
    for (position, test) in tests.iter().enumerate().rev() {
        let found = toured.by(test.borrow())?;
        found.iter().for_each(|&id| tours[id] += 1);
        order.push((found.len(), position));
    }
    order.sort_by_key(|&(found, _)| found);
    let mut dropped = Vec::new();
    for (_, position) in order {
        let found = toured.by(tests[position].borrow())?;
        if found.iter().all(|&id| tours[id] > 1 || !counts(id)) {
            found.iter().for_each(|&id| tours[id] -= 1);
            dropped.push(position);
        }
    }
    dropped.sort_unstable();
    Ok(dropped)
}

/// Lists what one test tours: directly, or with sidetrips where those count.
pub(super) struct Toured<'a> {
    pub direct: Tours<'a>,
    sidetrips: Option<SidetripFinder<'a>>,
}

impl<'a> Toured<'a> {
    pub(super) fn new(
        task: &'a Task<'a>,
        requirements: &'a Requirements,
        by_sidetrip: &[RequirementId],
    ) -> Result<Self> {
        let sidetrips = (!by_sidetrip.is_empty()).then(|| SidetripFinder::new(task, requirements, by_sidetrip));
        Ok(Self { direct: Tours::new(task, requirements)?, sidetrips: sidetrips.transpose()? })
    }

    /// In rising order.
    pub(super) fn by(&mut self, test: &Walk) -> Result<Vec<RequirementId>> {
        let mut found = Vec::new();
        self.direct.scan(test, true, |id, _| found.push(id))?;
        if let Some(sidetrips) = &mut self.sidetrips {
            sidetrips.scan(test, |id, _| found.push(id))?;
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }
}
