//! Makes routes cheaper and fewer, by simulated annealing over the [moves](super::moves).

use super::cut::Cutter;
use super::goals::{Goals, Route, Terms, picks_of};
use super::moves::{Moves, Routing};
use super::settings::{BATCH_GOALS, DROP_FACTOR, MOST_STOPS, TRIALS_PER_GOAL, TURN_DIVISOR, TURNS};
use super::table::Table;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::solver::Objective;
use crate::solver::rng::Rng;

/// Searches until the routes meet the bounds of `terms`, a turn finds nothing, or the budget is spent.
pub(super) fn improve(
    cutter: &Cutter,
    mut routes: Vec<Route>,
    terms: Terms,
    budget: &mut WorkBudget,
) -> Result<Vec<Route>> {
    let goals = cutter.goals;
    let score = |routes: &[Route]| terms.objective.score(goals.totals(routes));
    let mut rng = Rng::default();
    for _ in 0..TURNS {
        if terms.is_met_by(goals.totals(&routes)) {
            break;
        }
        let before = score(&routes);
        routes = improve_batches(goals, routes, terms, budget, &mut rng)?;
        if goals.has_choice() {
            // For choices that are settled, the pipeline finds the best order.
            let picks = routes.iter().flat_map(|route| &route.picks).map(|&(_, pick)| pick);
            let planned = cutter.cut_plan(&goals.plan(picks.collect(), terms.objective, terms.control)?)?;
            routes = if score(&planned) < score(&routes) { planned } else { routes };
        }
        if score(&routes) == before || budget.is_spent() {
            break;
        }
    }
    Ok(routes)
}

/// Improves the routes batch by batch. A route too long for any table stays as it is.
fn improve_batches(
    goals: &Goals,
    routes: Vec<Route>,
    terms: Terms,
    budget: &mut WorkBudget,
    rng: &mut Rng,
) -> Result<Vec<Route>> {
    let score = |routes: &[Route]| terms.objective.score(goals.totals(routes));
    let is_one_batch = goals.count() <= 2 * BATCH_GOALS;
    let mut done = Vec::with_capacity(routes.len());
    let mut routes = routes.into_iter().peekable();
    while let Some(route) = routes.next() {
        let mut count = route.picks.len();
        let mut batch = vec![route];
        while let Some(route) = routes.next_if(|next| is_one_batch || count + next.picks.len() <= BATCH_GOALS) {
            count += route.picks.len();
            batch.push(route);
        }
        if count <= MOST_STOPS
            && !budget.is_spent()
            && let Some((table, sequences)) = Table::new(goals, picks_of(&batch), terms, budget)?
        {
            // A batch gets its share of the turn's work, but enough to repay its table.
            let share = budget.left() / TURN_DIVISOR * count as u64 / goals.count() as u64;
            let work = (share as usize).max(4 * table.stops.len().pow(2) / 3);
            // The bounds are for the whole suite.
            let terms = if is_one_batch { terms } else { Terms { fewest: 1, cheapest: 0, ..terms } };
            let (mut moves, start) = (Moves::new(&table, terms, rng), Routing::new(&table, sequences));
            if moves.are_tests(&start) {
                let found = search(&mut moves, start, work)?;
                budget.spend(moves.spent);
                let found = table.routes(&found.routes, budget)?;
                batch = if score(&found) < score(&batch) { found } else { batch };
            }
        }
        done.extend(batch);
    }
    if !is_one_batch {
        // The next turn then tries other routes together.
        rng.shuffle(&mut done);
    }
    Ok(done)
}

/// Shorter routes leave room to do without one, and those that are left can then be shortened again.
fn search(moves: &mut Moves, start: Routing, work: usize) -> Result<Routing> {
    let cheaper = cheapen(moves, start, work)?;
    if moves.terms.objective != Objective::FewestTests {
        return Ok(cheaper);
    }
    let tests = cheaper.routes.len();
    let fewer = drop_routes(moves, cheaper, DROP_FACTOR * work)?;
    if fewer.routes.len() < tests { cheapen(moves, fewer, work) } else { Ok(fewer) }
}

/// Simulated annealing on the objective. A dearer suite is accepted by a margin that falls from the cost of two steps to
/// nothing. Where tests are fewest first, a route that loses its last goal is gone for good.
pub(super) fn cheapen(moves: &mut Moves, mut best: Routing, work: usize) -> Result<Routing> {
    let (objective, spent_before) = (moves.terms.objective, moves.spent);
    let (mut current, mut trial) = (best.clone(), Routing::default());
    let heat = (2 * best.total().cost / u128::from(best.total().steps.max(1))) as usize;
    let trials = TRIALS_PER_GOAL * moves.table.goals.len();
    for round in 0..trials {
        moves.terms.control.check()?;
        let permille = (1000 * round / trials).max(1000 * (moves.spent - spent_before) / work.max(1));
        if permille >= 1000 || moves.terms.is_met_by(best.total()) {
            break;
        }
        trial.copy(&current);
        let most = if objective == Objective::FewestTests { current.routes.len() } else { usize::MAX };
        if !moves.change(&mut trial, most) || !trial.absent.is_empty() {
            continue;
        }
        let (score, mut bar) = (objective.score(trial.total()), objective.score(current.total()));
        bar.cost += moves.rng.below(1 + heat * (1000 - permille) / 1000) as u128;
        if score <= bar {
            std::mem::swap(&mut current, &mut trial);
            if score < objective.score(best.total()) {
                best.copy(&current);
            }
        }
    }
    Ok(best)
}

/// Empties the smallest route and searches for places for its goals, again and again, as Christiaens and Vanden Berghe
/// do. A goal weighs more each time that it is left out, so that others come to make room for it.
pub(super) fn drop_routes(moves: &mut Moves, mut best: Routing, work: usize) -> Result<Routing> {
    let (end, fewest) = (moves.spent + work, moves.terms.fewest.max(1) as usize);
    let mut absences = vec![1u64; moves.table.goals.len()];
    let (mut current, mut trial) = (best.clone(), Routing::default());
    for _ in 0..TRIALS_PER_GOAL * moves.table.goals.len() {
        moves.terms.control.check()?;
        if current.absent.is_empty() {
            best.copy(&current);
            let smallest = (0..current.routes.len()).min_by_key(|&route| current.routes[route].len());
            let Some(route) = smallest.filter(|_| current.routes.len() > fewest) else { break };
            let all = 0..current.routes[route].len();
            moves.remove(&mut current, route, all);
        }
        if moves.spent >= end {
            break;
        }
        trial.copy(&current);
        let weight = |routing: &Routing| routing.absent.iter().map(|&goal| absences[goal]).sum::<u64>();
        if moves.change(&mut trial, best.routes.len() - 1)
            && (trial.absent.len() < current.absent.len() || weight(&trial) <= weight(&current))
        {
            std::mem::swap(&mut current, &mut trial);
        }
        current.absent.iter().for_each(|&goal| absences[goal] += 1);
    }
    Ok(best)
}
