//! A rule of faults, whose requirements no one path meets: an edge is done once some tests have found all its faults.
//!
//! [`plan`] has the explorer choose checks, and tours those as it would required paths, under all the task's options. In
//! their new order a few may miss their fault, since an earlier step has set it off already. The simulation shows which,
//! and the explorer mends that. [`restate`] then says what is covered, for any suite, by the simulation alone.

use std::borrow::Borrow;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::budget::{self, BudgetReport};
use super::holding::cover_holding;
use super::relaxation::{Due, Relaxation};
use super::search::bound_on_model;
use super::solution::{Bounds, Suite};
use super::tours::FirstTours;
use super::unfoldings::{FIRST_STATES, GROWTH, unfold};
use super::{Feasibility, Requirements, Task};
use crate::criteria::{Explorer, Faults, Name, Simulation};
use crate::error::Result;
use crate::graph::{EdgeId, Id, IdVec, Walk};
use crate::guards::Precision;
use crate::solver::{Effort, FlowValue, Objective, Totals};
use crate::test_graph::{Obstacle, TestGraph};
use crate::trie::RequirementId;

/// For each edge: why no test finds what is left of its faults.
type Obstacles = IdVec<EdgeId, Option<Obstacle>>;

/// A suite that finds what the existing tests leave, as far as the task's budget reaches.
pub(super) fn plan(
    task: &Task,
    faults: &Faults,
    feasibility: &Feasibility,
    objective: Objective,
) -> Result<(Suite, Option<BudgetReport>)> {
    let mut wanted = faults.after(task.existing_tests().map(|(_, test)| test))?;
    let mut explored = wanted.clone();
    let (walked, _) = explore(task, &feasibility.tests, &mut explored, objective, task.effort)?;
    wanted.leave_out(&explored);
    let checks = wanted.checks(&walked)?;

    let mut with_checks = Feasibility::with_paths(task, feasibility.tally, &checks)?;
    let mut tests: Vec<Walk> = cover_holding(task, &mut with_checks, objective)?.checked_tests(task)?.collect();
    mend(&mut tests, wanted, &with_checks.tests, &walked, objective)?;
    // The explorer's own tests are a suite too, where there is nothing else to tour and no input to hold.
    let holds_inputs = task.machine.as_ref().is_some_and(|machine| machine.inputs(false).next().is_some());
    let score = |tests: &[Walk]| objective.score(Totals::of(task.graph, tests));
    if task.required.is_empty() && task.boundaries.is_empty() && !holds_inputs && score(&walked) < score(&tests) {
        tests = walked;
    }

    let bounds = bounds(task, faults, feasibility, &checks, tests.len() as u64, objective)?;
    let (suite, of_checks) = budget::fit(task, &with_checks, Suite::listed(task.graph, tests, bounds), objective)?;
    // What is proved of the checks holds for no others, so the report has only the bounds of a budget that leaves nothing out.
    let (_, mut report) =
        budget::fit(task, feasibility, Suite::listed(task.graph, Vec::new(), Bounds::default()), objective)?;
    report.iter_mut().for_each(|report| report.is_cut = of_checks.as_ref().is_some_and(|it| it.is_cut));
    Ok((suite, report))
}

/// Tests that finish the `simulation` as far as any can, and the obstacles of the edges that are left. Under guards the
/// model is unfolded further while that may help.
fn explore(
    task: &Task,
    first: &TestGraph,
    simulation: &mut Simulation,
    objective: Objective,
    effort: Effort,
) -> Result<(Vec<Walk>, Obstacles)> {
    let (mut tests, mut is_whole) = (Vec::new(), first.is_whole());
    let mut obstacles = Explorer::new(simulation, first, objective, effort)?.add_tests(&mut tests)?;
    let mut states = if first.is_guided() { FIRST_STATES } else { FIRST_STATES.max(first.graph().node_count()) };
    while !is_whole && obstacles.contains(&Some(Obstacle::NotFound)) && states < task.limits.max_unfolded_states {
        states = states.saturating_mul(GROWTH).min(task.limits.max_unfolded_states);
        let deeper = unfold(task, Precision::Exact, states)?;
        is_whole = deeper.is_whole();
        obstacles = Explorer::new(simulation, &deeper, objective, effort)?.add_tests(&mut tests)?;
    }
    Ok((tests, obstacles))
}

/// Makes `tests` find all that is `wanted`: by further steps at their ends, and then by further tests. Neither can undo
/// a finding. The `spare` tests find it all, and stand in where `graph` lacks the states.
fn mend(
    tests: &mut Vec<Walk>,
    mut wanted: Simulation,
    graph: &TestGraph,
    spare: &[Walk],
    objective: Objective,
) -> Result<()> {
    tests.iter().try_for_each(|test| wanted.run(test).map(drop))?;
    if wanted.is_complete() {
        return Ok(());
    }
    let mut explorer = Explorer::new(&mut wanted, graph, objective, Effort::Full)?;
    tests.iter_mut().try_for_each(|test| explorer.lengthen(test))?;
    explorer.add_tests(tests)?;
    for test in spare {
        if !wanted.run(test)?.is_empty() {
            tests.push(test.clone());
        }
    }
    Ok(())
}

/// What holds for every suite, whatever its checks: it takes each edge that has something left to find.
fn bounds(
    task: &Task,
    faults: &Faults,
    feasibility: &Feasibility,
    checks: &[Walk],
    tests: u64,
    objective: Objective,
) -> Result<Bounds> {
    let (mut needed, mut is_checked) = (feasibility.clone(), IdVec::filled(false, task.graph.edge_count()));
    checks.iter().for_each(|check| is_checked[check.edges[0]] = true);
    for (_, id) in requirements_of(faults, &feasibility.requirements).filter(|&(edge, _)| is_checked[edge]) {
        needed.requirements.clear_toured_by(id);
    }
    let due = Due::new(task, &needed, |_| false)?;
    let relaxation = Relaxation::new(task, &needed, &due, objective)?;
    let proof = relaxation.proof();
    let cost = match objective {
        Objective::FewestTests if tests > proof.len() as u64 => {
            due.cost_bound(task, &needed, FlowValue::AtMost(tests))?
        }
        _ => relaxation.plan.cost_bound,
    };
    let mut bounds =
        Bounds { tests: proof.len() as u64, proof, quick: relaxation.quick_bound, cost, ..Bounds::default() };
    bound_on_model(task, &needed, &due, &relaxation.fixed, &mut bounds).map(|()| bounds)
}

/// Each edge with its requirement.
fn requirements_of<'a>(
    faults: &Faults<'a>,
    requirements: &Requirements,
) -> impl Iterator<Item = (EdgeId, RequirementId)> + use<'a> {
    let ids: Vec<RequirementId> = requirements.any_of.ids().map(|id| requirements.id_of(id)).collect();
    faults.edges().iter().copied().zip(ids)
}

/// Before: an edge counts as toured by the first test that takes it, among the existing ones and in `first`. After: by
/// the one that finds its last fault. An edge that is left is shown with its faults, and is infeasible if no test would
/// find more of them, or if the suite `is_whole`.
pub(super) fn restate(
    task: &Task,
    graph: &TestGraph,
    requirements: &mut Requirements,
    (tests, first): (impl Iterator<Item = Walk>, &mut FirstTours),
    is_whole: bool,
) -> Result<()> {
    let Some(faults) = task.rule.faults() else { return Ok(()) };
    let mut simulation = faults.after(None::<Walk>)?;
    let by_existing = last_of_use(task, &mut simulation, task.existing_tests())?;
    let by_new = last_of_use(task, &mut simulation, tests.enumerate())?;
    let (mut explored, mut obstacles) = (simulation.clone(), IdVec::default());
    if task.is_restricted() && !simulation.is_complete() {
        obstacles = explore(task, graph, &mut explored, Objective::FewestTests, Effort::Brief)?.1;
    }
    let mut infeasible = BTreeMap::from_iter(std::mem::take(&mut requirements.infeasible));
    for (edge, id) in requirements_of(faults, requirements) {
        task.control.check()?;
        requirements.clear_toured_by(id);
        first[id] = None;
        if !simulation.is_open(edge) {
            infeasible.remove(&id);
            first[id] = by_new[edge];
            by_existing[edge]
                .filter(|_| by_new[edge].is_none())
                .into_iter()
                .for_each(|test| requirements.set_toured_by(id, test));
            continue;
        }
        let (path, targets) = simulation.what_is_left(edge)?;
        requirements.show(id, path);
        let text = targets.map(|targets| format!("Its first step could lead to {targets}").into());
        requirements.set_name(id, text.map(|text| Name { kind: "fault", text }));
        if is_whole || (task.is_restricted() && explored.left(edge) == simulation.left(edge)) {
            infeasible
                .entry(id)
                .or_insert(obstacles.get(edge.index()).copied().flatten().unwrap_or(Obstacle::NotFound));
        }
    }
    requirements.infeasible = infeasible.into_iter().collect();
    Ok(())
}

/// Runs `tests`, and gives for each edge the last that took it first or found a fault of it.
fn last_of_use(
    task: &Task,
    simulation: &mut Simulation,
    tests: impl Iterator<Item = (usize, impl Borrow<Walk>)>,
) -> Result<IdVec<EdgeId, Option<u32>>> {
    let mut last = IdVec::filled(None, task.graph.edge_count());
    for (position, test) in tests {
        let test = test.borrow();
        simulation.run(test)?.into_iter().for_each(|steps| last[test.edges[steps.start]] = Some(position as u32));
    }
    Ok(last)
}

/// Those of the `spare` ones among `tests` that can be dropped together with no fault lost, in rising order.
pub(super) fn finding_nothing(faults: &Faults, tests: &[&Walk], mut spare: Vec<usize>) -> Result<Vec<usize>> {
    let others = faults.after((0..tests.len()).filter(|at| spare.binary_search(at).is_err()).map(|at| tests[at]))?;
    spare.sort_by_key(|&at| Reverse(tests[at].edges.len()));
    let mut dropped = Vec::new();
    // The second pass goes backwards, and drops the tests that later ones make needless.
    for mut simulation in [others.clone(), others] {
        for at in std::mem::take(&mut spare) {
            let is_of_use = !simulation.run(tests[at])?.is_empty();
            if is_of_use { &mut spare } else { &mut dropped }.push(at);
        }
        spare.reverse();
    }
    dropped.sort_unstable();
    Ok(dropped)
}
