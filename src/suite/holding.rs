//! Holds the inputs that are not declared at one value in each test, where that loses no requirement.
//!
//! Such an input may change at any step of a valid test, so what is feasible, and every bound, is found with it free.
//! If the suite for that changes one, the same requirements are covered again in a test graph that holds them all. What
//! has no test there shows the edges at which an input must be allowed to change, such as the way out of a loop of
//! rework.
//!
//! A named guard asks the system, whose answer the test's own steps may change: `isSignedIn()` is false, and then true.
//! So it is held only where that makes the suite no larger, and so is a flag in `external`, which test code sets.

use std::rc::Rc;

use super::goals::Need;
use super::parts::LEAST_WORK;
use super::relaxation::Due;
use super::solution::{Bounds, Suite};
use super::solve::cover;
use super::unfoldings::{FIRST_STATES, guided};
use super::{Feasibility, Task};
use crate::error::Result;
use crate::graph::{Ends, Walk};
use crate::guards::{Changes, Chooser, Envelope, Holding, Machine, Precision, Unfolding, Wanted};
use crate::solver::{FlowValue, Objective};
use crate::test_graph::{Position, TestGraph};

/// With more requirements or steps than these, a second search would take too long. The tests then change an input
/// wherever their guards make them.
const MOST_REQUIREMENTS: usize = 20_000;
const MOST_STEPS: u64 = 1_000_000;
/// Changes are tried for whether they are needed while the states and requirements of those trials are fewer than this.
const MOST_TRIED: usize = 40_000;

/// A suite that tours every open requirement. From here on, the test graph holds what that suite holds.
pub(super) fn cover_holding<'a>(
    task: &Task<'a>,
    feasibility: &mut Feasibility<'a>,
    objective: Objective,
) -> Result<Suite> {
    let free = cover(task, feasibility, objective)?;
    let is_small = feasibility.requirements.count() <= MOST_REQUIREMENTS && free.totals.steps <= MOST_STEPS;
    let Some(machine) = task.machine.as_ref().filter(|machine| is_small && machine.inputs(false).next().is_some())
    else {
        return Ok(free);
    };
    let hold = |holds_system| hold(task, machine, feasibility, holds_system, &free, objective);
    let score = |held: &Held| objective.score(held.suite.as_ref().unwrap_or(&free).totals);
    let mut best = hold(true)?;
    if score(&best) > objective.score(free.totals) && machine.has_undeclared_system_inputs() {
        let looser = hold(false)?;
        best = if score(&looser) < score(&best) { looser } else { best };
    }
    *feasibility = best.feasibility;
    Ok(best.suite.unwrap_or(free))
}

struct Held<'a> {
    feasibility: Feasibility<'a>,
    /// None if the suite for free inputs will do, or no other was found.
    suite: Option<Suite>,
}

/// Covers the requirements of the `free` suite again, with the inputs held.
fn hold<'a>(
    task: &Task<'a>,
    machine: &Machine<'a>,
    feasibility: &Feasibility<'a>,
    holds_system: bool,
    free: &Suite,
    objective: Objective,
) -> Result<Held<'a>> {
    let mut held = Held { feasibility: feasibility.clone(), suite: None };
    // A budget makes tests of its own, which must hold the inputs too.
    if task.budget.is_none() && runs(task, machine, &machine.holding_all(holds_system, Changes::new()), free)? {
        return Ok(held);
    }
    let due = Due::new(task, feasibility, |_| false)?;
    let holder = Holder { task, machine, feasibility, holds_system, needs: Need::of_suite(task, feasibility, &due)? };
    let Some((holding, tests)) = holder.least_changes()? else { return Ok(held) };
    let will_do = runs(task, machine, &holding, free)?;
    (held.feasibility.tests, held.feasibility.holding) = (Rc::new(tests), Some(Rc::new(holding)));
    if !will_do {
        let mut suite = cover(task, &held.feasibility, objective)?;
        let mut cost = free.bounds.cost;
        if objective == Objective::FewestTests && suite.totals.tests > free.totals.tests {
            cost = match feasibility.tally.whole_tests {
                0 => due.cost_bound(task, feasibility, FlowValue::AtMost(suite.totals.tests))?,
                _ => 0,
            };
        }
        suite.bounds = Bounds { cost, tests_if_held: suite.bounds.tests, ..free.bounds.clone() };
        held.suite = Some(suite);
    }
    // Valid tests that change an input are not in this graph, so it proves nothing more.
    if let Some(TestGraph { unfolding: Some(unfolding), .. }) = Rc::get_mut(&mut held.feasibility.tests) {
        unfolding.known_below = 0;
    }
    Ok(held)
}

fn runs(task: &Task, machine: &Machine, holding: &Holding, suite: &Suite) -> Result<bool> {
    let runner = machine.runner(Precision::Exact).holding(holding);
    for test in suite.prepare(task.control).map(|()| suite.tests())? {
        if !runner.lets_run(&test, task.control)? {
            return Ok(false);
        }
    }
    Ok(true)
}

struct Holder<'h, 'a> {
    task: &'h Task<'a>,
    machine: &'h Machine<'a>,
    /// It still has the test graph in which the inputs are free.
    feasibility: &'h Feasibility<'a>,
    holds_system: bool,
    needs: Vec<Need<'h>>,
}

/// A test graph, and the positions of the needs that it has no test for.
struct Trial<'a> {
    holding: Holding,
    tests: TestGraph<'a>,
    lost: Vec<usize>,
}

impl<'a> Holder<'_, 'a> {
    /// A way to hold the inputs with few changes that loses no need, and its test graph.
    fn least_changes(&self) -> Result<Option<(Holding, TestGraph<'a>)>> {
        let mut changes = Changes::new();
        let mut best = self.trial(&changes, &[])?;
        // A guided search may miss a need again though the changes allow it. The second round hands it those tests.
        for is_second in [false, true] {
            if !best.lost.is_empty() {
                let tests = self.allow(&best.lost, &mut changes)?;
                best = self.trial(&changes, if is_second { &tests } else { &[] })?;
            }
        }
        if !best.lost.is_empty() {
            return Ok(None);
        }
        let mut tried = 0;
        for change in changes.clone() {
            tried += best.tests.graph().node_count() + self.needs.len();
            if tried > MOST_TRIED || !best.tests.is_whole() {
                break;
            }
            changes.remove(&change);
            match self.trial(&changes, &[])? {
                fewer if fewer.lost.is_empty() => best = fewer,
                _ => _ = changes.insert(change),
            }
        }
        Ok(Some((best.holding, best.tests)))
    }

    fn trial(&self, changes: &Changes, known_tests: &[Walk]) -> Result<Trial<'a>> {
        let Self { task, machine, .. } = *self;
        let holding = machine.holding_all(self.holds_system, changes.clone());
        let runner = machine.runner(Precision::Exact).holding(&holding);
        let mut unfolding = Unfolding::new(runner, FIRST_STATES.min(task.limits.max_unfolded_states), task.control)?;
        let mut lost = Vec::new();
        if !unfolding.is_whole() {
            let mut envelope = Envelope::new(runner, task.control)?;
            // What this proves lost needs a change in any case, so no search is spent before that is allowed.
            for (at, need) in self.needs.iter().enumerate().filter(|_| changes.is_empty()) {
                lost.extend(envelope.rules_out(&need.paths, false)?.then_some(at));
            }
            let known = known_tests.chunks(1).map(|paths| Wanted { paths, is_at_start: true });
            let needs =
                self.needs.iter().map(|it| Wanted { paths: &it.paths, is_at_start: it.position != Position::Anywhere });
            if lost.is_empty() {
                unfolding = guided(task, &mut envelope, &known.chain(needs).collect::<Vec<_>>())?;
            }
        }
        let (tests, is_known) =
            (TestGraph::new(task.graph, Some(unfolding), task.cap, task.control)?, !lost.is_empty());
        for (at, need) in self.needs.iter().enumerate().filter(|_| !is_known) {
            task.control.check()?;
            lost.extend(self.copy(need, &tests).is_none().then_some(at));
        }
        Ok(Trial { holding, tests, lost })
    }

    fn copy(&self, need: &Need, tests: &TestGraph) -> Option<Walk> {
        let work = self.feasibility.trial_work.max(LEAST_WORK);
        need.paths.iter().find_map(|path| tests.copies(path, need.position, 1, work).ok()?.0.pop())
    }

    /// Adds the changes that the shortest test for each of the `lost` needs makes, and gives those tests.
    fn allow(&self, lost: &[usize], changes: &mut Changes) -> Result<Vec<Walk>> {
        let (free, control) = (&self.feasibility.tests, self.task.control);
        let ends = Ends::new(free.graph(), free.metric(), control)?;
        let (mut chooser, mut tests) = (Chooser::new(self.machine, lost.len(), control), Vec::new());
        for copy in lost.iter().filter_map(|&at| self.copy(&self.needs[at], free)) {
            let mut test = ends.complete(copy);
            free.fold(&mut test);
            changes.extend(self.machine.changes(&test, &chooser.choose(&test, &[])?));
            tests.push(test);
        }
        Ok(tests)
    }
}
