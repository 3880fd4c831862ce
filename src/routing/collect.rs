//! Under a budget: the tests that collect the most worth, and a bound on what any such suite must leave out.
//!
//! The search is the same ruin and recreate, but a goal may stay out. After each ruin, the goals that were taken out
//! compete for the room with a few that were waiting.

use super::covering::{self, Network};
use super::cut::Cutter;
use super::goals::{Allowance, GoalId, Goals, Pick, Route, Terms, picks_of};
use super::moves::{Moves, Routing};
use super::settings::{BATCH_GOALS, COLLECT_BATCH_WORK, COLLECT_WORK, MOST_STOPS, NEWCOMERS, TRIALS_PER_GOAL};
use super::table::{StopId, Table};
use crate::control::WorkBudget;
use crate::error::Result;
use crate::graph::{IdVec, Walk};
use crate::solver::Objective;
use crate::solver::rng::Rng;

/// The number of goals, and the worth, that every suite within an allowance leaves out at the least.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lost {
    pub count: u64,
    pub worth: u64,
}

/// `start` is a suite within the allowance.
pub(crate) fn collect(
    goals: &Goals,
    worth: &IdVec<GoalId, u64>,
    allowance: Allowance,
    start: &[Walk],
    terms: Terms,
) -> Result<(Vec<Walk>, Lost)> {
    let cutter = Cutter::new(goals, terms)?;
    let gain = |routes: &[Route]| worth_of(routes, worth);
    let mut routes = cutter.cut(start.iter().cloned())?;
    let network = Network::of_goals(goals, terms.control)?;
    if let (Some(network), Some(tests), None) = (&network, allowance.tests, terms.cap) {
        let picks = covering::heaviest_picks(network, worth, tests, terms.control)?;
        let planned = cutter.cut_plan(&goals.plan(picks, Objective::FewestTests, terms.control)?)?;
        let totals = goals.totals(&planned);
        if allowance.admits(totals.tests, terms.objective.score(totals).cost) && gain(&planned) > gain(&routes) {
            routes = planned;
        }
    }

    let (all, ones) = (worth.iter().sum::<u64>(), IdVec::filled(1, goals.count()));
    let least_lost = |worth, known| covering::least_lost(goals, network.as_ref(), worth, allowance, known, terms);
    let worth_lost = least_lost(worth, all - gain(&routes))?;
    if gain(&routes) + worth_lost < all {
        routes = improve(&cutter, routes, worth, allowance, worth_lost, terms)?;
    }
    let left_out = goals.count() - routes.iter().map(|route| route.picks.len()).sum::<usize>();
    let count = if **worth == *ones { worth_lost } else { least_lost(&ones, left_out as u64)? };
    Ok((routes.into_iter().map(|route| route.walk).collect(), Lost { count, worth: worth_lost }))
}

/// Searches a batch at a time: some routes, and some of the goals that no route has.
fn improve(
    cutter: &Cutter,
    mut routes: Vec<Route>,
    worth: &IdVec<GoalId, u64>,
    allowance: Allowance,
    least_lost: u64,
    terms: Terms,
) -> Result<Vec<Route>> {
    let goals = cutter.goals;
    // Where cost is what runs out, a new route is priced as any other place is.
    let objective = if allowance.cost.is_some() {
        Objective::LowestCost { test_cost: terms.test_cost() }
    } else {
        Objective::FewestTests
    };
    let terms = Terms { objective, ..terms };
    let gain = |routes: &[Route]| worth_of(routes, worth);
    let is_one_batch = goals.count() <= MOST_STOPS;
    let (mut budget, mut rng) = (WorkBudget::new(terms.share.of(COLLECT_WORK)), Rng::default());
    while !budget.is_spent() {
        budget.spend(8 * goals.count());
        let mut waiting = absent_picks(goals, &routes);
        rng.shuffle(&mut waiting);
        waiting.sort_by_key(|&(goal, _)| std::cmp::Reverse(worth[goal]));
        rng.shuffle(&mut routes);
        let (room, mut batch, mut rest, mut count) =
            (if is_one_batch { MOST_STOPS } else { BATCH_GOALS }, Vec::new(), Vec::new(), 0);
        for route in routes {
            let fits = count + route.picks.len() <= room;
            count += if fits { route.picks.len() } else { 0 };
            (if fits { &mut batch } else { &mut rest }).push(route);
        }
        waiting.truncate(room);
        let used = goals.totals(&rest);
        let left = allowance.less(used.tests, objective.score(used).cost);

        // The waiting goals need stops too, and come last.
        let picks = [picks_of(&batch), vec![waiting]].concat();
        let stop_worth: Vec<u64> = picks.iter().flatten().map(|&(goal, _)| worth[goal]).collect();
        let table = Table::new(goals, picks, terms, &mut budget)?;
        if let Some((table, mut sequences)) = table {
            let waiting = sequences.pop().unwrap_or_default().iter().map(|&stop| table.stops[stop].goal).collect();
            let work = if is_one_batch { budget.left() } else { COLLECT_BATCH_WORK };
            let mut search = Collector { moves: Moves::new(&table, terms, &mut rng), worth: stop_worth, left };
            let found = search.run(sequences, waiting, if is_one_batch { least_lost } else { 0 }, work as usize)?;
            budget.spend(search.moves.spent + table.stops.len().pow(2));
            let found = table.routes(&found, &mut budget)?;
            let rank = |routes: &[Route]| (std::cmp::Reverse(gain(routes)), objective.score(goals.totals(routes)));
            batch = if rank(&found) < rank(&batch) { found } else { batch };
        }
        rest.extend(batch);
        routes = rest;
        if is_one_batch {
            break;
        }
    }
    Ok(routes)
}

fn worth_of(routes: &[Route], worth: &IdVec<GoalId, u64>) -> u64 {
    routes.iter().flat_map(|route| &route.picks).map(|&(goal, _)| worth[goal]).sum()
}

/// The goals that no route is relied on for, each with its first choice.
fn absent_picks(goals: &Goals, routes: &[Route]) -> Vec<Pick> {
    let mut is_absent = IdVec::filled(true, goals.count());
    routes.iter().flat_map(|route| &route.picks).for_each(|&(goal, _)| is_absent[goal] = false);
    is_absent.ids().filter(|&goal| is_absent[goal]).map(|goal: GoalId| (goal, goals.choices[goal][0])).collect()
}

struct Collector<'a> {
    moves: Moves<'a>,
    /// By a goal's place in the table.
    worth: Vec<u64>,
    left: Allowance,
}

impl Collector<'_> {
    fn lost(&self, routing: &Routing) -> u64 {
        routing.absent.iter().map(|&goal| self.worth[goal]).sum()
    }

    fn cost(&self, routing: &Routing) -> u128 {
        self.moves.terms.objective.score(routing.total()).cost
    }

    /// Simulated annealing on the worth that is left out plus a share of the cost, since what is saved can buy more.
    fn run(
        &mut self,
        routes: Vec<Vec<StopId>>,
        waiting: Vec<usize>,
        least_lost: u64,
        work: usize,
    ) -> Result<Vec<Vec<StopId>>> {
        let mut best = Routing::new(self.moves.table, routes);
        best.absent = waiting;
        // The table may see a route as longer than it is. The search then starts without it.
        while !self.moves.are_tests(&best) || !self.left.admits(best.routes.len() as u64, self.cost(&best)) {
            let all = 0..best.routes[0].len();
            self.moves.remove(&mut best, 0, all);
        }
        let all: u64 = self.worth.iter().sum();
        let mean_worth = all / self.worth.len().max(1) as u64;
        // What a unit of worth costs, as far as the start shows. If that has none, a unit is worth the whole budget.
        let price =
            self.cost(&best).checked_div((all - self.lost(&best)).into()).or(self.left.cost).unwrap_or(0).max(1);
        let energy = |this: &Self, routing: &Routing| 4 * price * u128::from(this.lost(routing)) + this.cost(routing);
        let heat = price * u128::from(mean_worth);

        let (mut current, mut trial) = (best.clone(), Routing::default());
        let trials = 4 * TRIALS_PER_GOAL * self.worth.len();
        for round in 0..trials {
            self.moves.terms.control.check()?;
            let permille = (1000 * round / trials).max(1000 * self.moves.spent / work.max(1));
            if permille >= 1000 || self.lost(&best) <= least_lost {
                break;
            }
            trial.copy(&current);
            if !self.change(&mut trial, price) {
                continue;
            }
            let margin = heat * self.moves.rng.below(2 * (1000 - permille)) as u128 / 1000;
            if (self.lost(&trial), self.cost(&trial)) < (self.lost(&best), self.cost(&best)) {
                best.copy(&trial);
            }
            if energy(self, &trial) <= energy(self, &current) + margin {
                std::mem::swap(&mut current, &mut trial);
            }
        }
        Ok(best.routes)
    }

    /// Ruins, and puts back first what is cheap for its worth. Returns whether the result is within the allowance.
    fn change(&mut self, routing: &mut Routing, price: u128) -> bool {
        let mut waiting = std::mem::take(&mut routing.absent);
        if !self.moves.ruin(routing) {
            return false;
        }
        let mut tried = std::mem::take(&mut routing.absent);
        for _ in 0..NEWCOMERS.min(waiting.len()) {
            // Of two, the one that is worth more.
            let [a, b] = [(); 2].map(|()| self.moves.rng.below(waiting.len()));
            tried.push(waiting.swap_remove(if self.worth[waiting[a]] >= self.worth[waiting[b]] { a } else { b }));
        }
        self.moves.rng.shuffle(&mut tried);
        if self.moves.rng.one_in(2) {
            tried.sort_by_key(|&goal| std::cmp::Reverse(self.worth[goal]));
        }
        let most = self.left.tests.map_or(usize::MAX, |tests| tests as usize);
        for is_thrifty in [true, false] {
            tried.retain(|&goal| {
                let room = self.left.cost.map_or(u128::MAX, |most| most.saturating_sub(self.cost(routing)));
                let fair = if is_thrifty { price * u128::from(self.worth[goal]) } else { u128::MAX };
                !self.moves.insert(routing, goal, false, most, room.min(fair).min(i64::MAX as u128) as i64)
            });
        }
        waiting.extend(tried);
        routing.absent = waiting;
        self.left.admits(routing.routes.len() as u64, self.cost(routing))
    }
}
