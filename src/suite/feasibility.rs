//! Finds which requirements are toured already, and which no test can tour.
//!
//! Before: a task, and the count of its rule. After: each requirement is toured by an existing test, or infeasible with
//! a reason, or *open*; and the test graph holds a test for each open one.
//!
//! Under guards the model is unfolded a little at first, and further only while that leaves something infeasible. With
//! `n++` on a loop and the guard `n == 3000` on the way out, 2,000 states are too few and 16,000 are enough.

use std::cmp::Reverse;
use std::rc::Rc;

use super::parts::{drop_toured, feasible_parts};
use super::tours::{self, Tours};
use super::unfoldings::{FIRST_STATES, GROWTH, guided_by, unfold};
use super::{Requirements, Task, sidetrips};
use crate::control::Stage;
use crate::criteria::{AnyOf, Tally};
use crate::error::Result;
use crate::graph::{Id, IdVec, Walk};
use crate::guards::{Envelope, Holding, Precision};
use crate::routing::Terms;
use crate::solver::Objective;
use crate::test_graph::{Obstacle, Position, TestGraph};
use crate::trie::RequirementId;

/// The work for trying requirements in an unfolding, over them all: a few tenths of a second.
const TRIAL_WORK: u64 = 60_000_000;

#[derive(Clone)]
pub(crate) struct Feasibility<'a> {
    pub requirements: Requirements,
    pub(super) tally: Tally,
    pub(super) tests: Rc<TestGraph<'a>>,
    /// How new tests hold the inputs that are not declared, once that is settled.
    pub(super) holding: Option<Rc<Holding>>,
    /// The requirements that no test was found to tour directly, in rising order.
    pub(super) indirect: Vec<RequirementId>,
    /// The longest feasible parts of the rule's infeasible requirements, but for those that an existing test holds.
    pub(super) parts: Vec<Walk>,
    /// For each open requirement that no test tours directly: a walk that tours it with sidetrips.
    pub(super) stand_ins: Vec<(RequirementId, Walk)>,
    /// The any-ofs that are met inside a path which must be toured in any case. They are shown by that part of it.
    implied: IdVec<RequirementId, bool>,
    /// The work allowed for trying one requirement in the test graph.
    pub(super) trial_work: u64,
}

impl<'a> Feasibility<'a> {
    /// `tally` is the count of the task's rule.
    pub(crate) fn new(task: &Task<'a>, tally: Tally) -> Result<Self> {
        Self::with_paths(task, tally, &[])
    }

    /// The same, with further `paths` to tour.
    pub(super) fn with_paths(task: &Task<'a>, tally: Tally, paths: &[Walk]) -> Result<Self> {
        let limits = task.limits;
        tally.check(limits)?;
        task.control.begin(Stage::List, tally.total);
        let mut states = FIRST_STATES.min(limits.max_unfolded_states);
        let first = Rc::new(unfold(task, Precision::Exact, states)?);
        let mut is_whole = first.is_whole();
        let mut boundaries: Vec<_> = task.boundaries.iter().collect();
        let work = TRIAL_WORK / boundaries.len().max(1) as u64;
        boundaries.retain(|(step, _)| first.check(step, Position::Anywhere, work) != Err(Obstacle::Impossible));
        let held = task.machine.as_ref().filter(|machine| !is_whole && machine.inputs(true).next().is_some());
        let mut envelope = held.map(|it| Envelope::new(it.runner(Precision::Coarse), task.control)).transpose()?;
        if let Some(envelope) = &mut envelope {
            for boundary in std::mem::take(&mut boundaries) {
                boundaries.extend((!envelope.rules_out(std::slice::from_ref(&boundary.0), false)?).then_some(boundary));
            }
        }
        let within = |tests, envelope: Option<&mut Envelope>| -> Result<Self> {
            let mut found = Self::within(task, tally, paths, tests, &boundaries)?;
            if let Some(envelope) = envelope {
                found.rule_out(|all, id| envelope.rules_out(&all.paths(task.graph, id), task.sidetrips))?;
            }
            Ok(found)
        };
        let (mut found, mut most_states) = (within(first, envelope.as_mut())?, limits.max_unfolded_states);
        if let Some(envelope) = &mut envelope {
            let guided = within(guided_by(task, envelope, &found.requirements)?.into(), Some(envelope))?;
            if guided.reach() >= found.reach() {
                // Held inputs multiply the states, so the last round of growth would seldom get to the end of them.
                (found, most_states) = (guided, states.max(most_states / GROWTH));
            }
        }
        // More states help a guided search only with what it has not proved impossible.
        let may_gain = |found: &Self| match found.tests.is_guided() {
            true => found.requirements.has_doubts(),
            false => !found.indirect.is_empty(),
        };
        while !is_whole && may_gain(&found) && states < most_states {
            states = states.saturating_mul(GROWTH).min(most_states);
            let deeper = within(unfold(task, Precision::Exact, states)?.into(), envelope.as_mut())?;
            is_whole = deeper.tests.is_whole();
            if deeper.adds_only_reasons_to(&found) {
                found.requirements = deeper.requirements;
            } else if deeper.reach() > found.reach() || (is_whole && deeper.reach() == found.reach()) {
                found = deeper;
            }
        }
        if found.requirements.has_doubts() {
            found.rule_out_in(task, &unfold(task, Precision::Coarse, most_states)?)?;
        }
        Ok(found)
    }

    pub(super) fn is_implied(&self, id: RequirementId) -> bool {
        self.implied.get(id.index()) == Some(&true)
    }

    /// The open requirements that have a stand-in.
    pub(super) fn by_sidetrip(&self) -> Vec<RequirementId> {
        self.stand_ins.iter().map(|&(id, _)| id).collect()
    }

    /// Whether a walk from a source is a new test: it runs to its end, with the inputs held that are to be.
    pub(super) fn lets_run(&self, task: &Task, test: &Walk) -> Result<bool> {
        let Some(machine) = task.machine.as_ref().filter(|it| it.is_restrictive() || self.holding.is_some()) else {
            return Ok(true);
        };
        let runner = machine.runner(Precision::Exact);
        self.holding.as_ref().map_or(runner, |holding| runner.holding(holding)).lets_run(test, task.control)
    }

    /// The terms of a search in the test graph, with no bounds known.
    pub(super) fn terms(&self, task: &Task<'a>, objective: Objective) -> Terms<'a> {
        let (&Task { cap, limits, control, .. }, is_unfolded) = (task, self.tests.unfolding.is_some());
        Terms { objective, cap, is_unfolded, fewest: 0, cheapest: 0, share: task.share(), limits, control }
    }

    fn within(
        task: &Task<'a>,
        tally: Tally,
        paths: &[Walk],
        tests: Rc<TestGraph<'a>>,
        boundaries: &[&(Walk, String)],
    ) -> Result<Self> {
        let trial_work = task.share().of(TRIAL_WORK)
            / (tally.total + (task.required.len() + paths.len() + boundaries.len()) as u64).max(1);
        let requirements = Requirements::new(task, &tally, paths, &tests, boundaries, trial_work)?;
        let (indirect, parts, stand_ins, implied) = Default::default();
        let mut found =
            Self { requirements, tally, tests, holding: None, indirect, parts, stand_ins, implied, trial_work };
        found.credit_existing(task)?;
        if task.is_restricted() {
            found.find_obstacles(task)?;
        }
        if !found.requirements.any_of.is_empty() {
            found.find_implied(task)?;
        }
        let infeasible = found.requirements.infeasible.clone();
        found.indirect = infeasible.iter().map(|&(id, _)| id).collect();
        if task.sidetrips && !infeasible.is_empty() {
            sidetrips::stand_in(task, &mut found)?;
        }
        // What only the cap rules out gets no parts, since the answer names the cap that it needs.
        let broken = infeasible.iter().filter(|(_, direct)| !matches!(direct, Obstacle::TooLong(_))).map(|&(id, _)| id);
        let requirements = &found.requirements;
        found.parts = feasible_parts(
            task,
            &found,
            broken.filter(|&id| !requirements.is_by_sidetrip(id) && !requirements.is_boundary(id)),
        )?;
        Ok(found)
    }

    /// Closes what the task's existing tests tour. It can be called again once there are more of them.
    pub(super) fn credit_existing(&mut self, task: &Task) -> Result<()> {
        if task.existing.is_empty() {
            return Ok(());
        }
        let requirements = &mut self.requirements;
        let first = tours::adopt(task, requirements, task.existing_tests(), |_, _| false)?;
        for (id, test) in first.ids().filter_map(|id| Some((id, first[id]?))) {
            requirements.set_toured_by(id, test);
        }
        if task.sidetrips {
            self.indirect.retain(|&id| first[id].is_none());
            sidetrips::credit_existing(task, requirements, &self.indirect)?;
        }
        self.stand_ins.retain(|&(id, _)| requirements.toured_by(id).is_none());
        let infeasible = requirements.infeasible.iter().filter(|&&(id, _)| requirements.toured_by(id).is_none());
        requirements.infeasible = infeasible.copied().collect();
        drop_toured(task, &mut self.parts)
    }

    /// How much can be toured. More is better.
    fn reach(&self) -> (Reverse<[usize; 2]>, usize) {
        let measure = self.parts.iter().map(|part| (part.edges.len() + 1).pow(2)).sum();
        (Reverse([self.requirements.infeasible.len(), self.indirect.len()]), measure)
    }

    /// Whether the `smaller` test graph has all that is needed, and this one only knows better why the rest is not there.
    fn adds_only_reasons_to(&self, smaller: &Self) -> bool {
        let (own, other) = (&self.requirements, &smaller.requirements);
        let are_alike = own.infeasible.iter().map(|(id, _)| id).eq(other.infeasible.iter().map(|(id, _)| id));
        self.reach() == smaller.reach() && own.any_of.is_empty() && are_alike && self.indirect == smaller.indirect
    }

    fn find_obstacles(&mut self, task: &Task) -> Result<()> {
        let (graph, requirements) = (task.graph, &self.requirements);
        let (trie, states) = (&requirements.trie, requirements.trie.requirements());
        let ends = trie.ends(graph, states, task.control)?;
        let (mut infeasible, mut shown) = (Vec::new(), Vec::new());
        for id in requirements.open() {
            task.control.check()?;
            let obstacle = match requirements.as_any_of(id) {
                None if self.tests.unfolding.is_none() => {
                    self.tests.fit(ends[id.index()], trie.length(states[id])).err()
                }
                None => self.tests.check(&requirements.walk(graph, id), Position::Anywhere, self.trial_work).err(),
                Some(any_of) if any_of.position == Position::WholeTest => self.obstacle_to_test(task, any_of)?,
                Some(any_of) => {
                    let (best, obstacle) = self.best_path(any_of);
                    shown.extend((best > 0).then(|| (id, any_of.paths[best].clone())));
                    obstacle
                }
            };
            infeasible.extend(obstacle.map(|obstacle| (id, obstacle)));
        }
        shown.into_iter().for_each(|(id, path)| self.requirements.show(id, path));
        self.requirements.infeasible = infeasible;
        Ok(())
    }

    /// The position of the first path that fits a test, or else of the one with the least obstacle.
    fn best_path(&self, any_of: &AnyOf) -> (usize, Option<Obstacle>) {
        let (mut best, mut least) = (0, Obstacle::Impossible);
        for (at, path) in any_of.paths.iter().enumerate() {
            match self.tests.check(path, any_of.position, self.trial_work / any_of.paths.len() as u64) {
                Ok(()) => return (at, None),
                Err(obstacle) if obstacle < least => (best, least) = (at, obstacle),
                Err(_) => {}
            }
        }
        // Under a cap alone the shortest path decides. Guards may let through one that was not listed.
        (best, Some(if any_of.are_all || self.tests.unfolding.is_none() { least } else { Obstacle::NotFound }))
    }

    /// A whole test needs no search: it runs, or it does not.
    fn obstacle_to_test(&self, task: &Task, any_of: &AnyOf) -> Result<Option<Obstacle>> {
        let (test, steps) = (&any_of.paths[0], any_of.paths[0].edges.len() as u64);
        let obstacle = match task.lets_run(test)? {
            false => Obstacle::Impossible,
            true if task.cap.is_some_and(|cap| steps > cap) && !task.kept.contains(test) => Obstacle::TooLong(steps),
            true => return Ok(None),
        };
        Ok(Some(if any_of.are_all || self.tests.is_whole() { obstacle } else { Obstacle::NotFound }))
    }

    /// Scans the feasible required paths, and then the any-ofs that have no choice, from the longest down.
    fn find_implied(&mut self, task: &Task) -> Result<()> {
        let requirements = &self.requirements;
        let mut is_open = IdVec::filled(false, requirements.count());
        requirements.open().for_each(|id| is_open[id] = true);
        let mut forced: Vec<(Option<RequirementId>, &Walk)> = Vec::new();
        for id in requirements.any_of.ids().filter(|&id| is_open[requirements.id_of(id)]) {
            let any_of = &requirements.any_of[id];
            let path = any_of.only_path().filter(|_| any_of.position != Position::WholeTest);
            forced.extend(path.map(|path| (Some(requirements.id_of(id)), path)));
        }
        forced.sort_by_key(|&(_, path)| Reverse(path.edges.len()));
        let is_feasible = |path: &&Walk| self.tests.check(path, Position::Anywhere, self.trial_work).is_ok();
        let required = task.required.iter().filter(is_feasible).map(|path| (None, path));

        let (mut implied, mut is_scanned) =
            (IdVec::filled(false, requirements.count()), IdVec::filled(false, requirements.count()));
        let (mut tours, mut shown) = (Tours::new(task, requirements)?, Vec::new());
        for (own, path) in required.chain(forced) {
            if own.is_some_and(|own| implied[own]) {
                continue;
            }
            own.into_iter().for_each(|own| is_scanned[own] = true);
            tours.scan(path, false, |id, edges| {
                let is_new = requirements.as_any_of(id).is_some() && !is_scanned[id] && !implied[id];
                if is_new && requirements.toured_by(id).is_none() {
                    implied[id] = true;
                    shown.push((id, task.graph.part_of(path, edges)));
                }
            })?;
        }
        drop(tours);
        shown.into_iter().for_each(|(id, path)| self.requirements.show(id, path));
        self.requirements.infeasible.retain(|&(id, _)| !implied[id]);
        self.implied = implied;
        Ok(())
    }

    /// Marks as impossible what even `coarse`, which allows more than is possible, has no test for.
    fn rule_out_in(&mut self, task: &Task, coarse: &TestGraph) -> Result<()> {
        let (count, work) = (self.requirements.infeasible.len(), self.trial_work);
        self.rule_out(|requirements, id| {
            task.control.check()?;
            let is_impossible = |path| coarse.check(path, requirements.position(id), work) == Err(Obstacle::Impossible);
            let by_sidetrip = || sidetrips::find(task, requirements, coarse, id, Obstacle::Impossible, count);
            Ok(requirements.paths(task.graph, id).iter().all(is_impossible)
                && (!task.sidetrips || by_sidetrip() == Err(Obstacle::Impossible)))
        })
    }

    /// Marks what was not found, and `is_impossible` by all the paths that could meet it.
    fn rule_out(&mut self, mut is_impossible: impl FnMut(&Requirements, RequirementId) -> Result<bool>) -> Result<()> {
        for at in 0..self.requirements.infeasible.len() {
            let (requirements, (id, obstacle)) = (&self.requirements, self.requirements.infeasible[at]);
            let are_all = requirements.as_any_of(id).is_none_or(|any_of| any_of.are_all);
            if obstacle == Obstacle::NotFound && are_all && is_impossible(requirements, id)? {
                self.requirements.infeasible[at].1 = Obstacle::Impossible;
            }
        }
        Ok(())
    }
}
