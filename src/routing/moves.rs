//! Ruin and recreate: takes runs of goals out of their routes, and puts each back where it costs the least.
//!
//! The scheme follows Christiaens and Vanden Berghe's slack induction by string removals, and so does passing over
//! a place at random. From the routes `a b c` and `d e`, a change may take out `b c` and `e`, and end with `a e` and
//! `d c b`.

use std::ops::Range;

use super::goals::Terms;
use super::settings::{BLINK_ODDS, LONGEST_RUN, MOST_RUNS, PLACES_DRAWN};
use super::table::{DEPOT, FAR, Leg, StopId, Table};
use crate::graph::Id;
use crate::solver::rng::Rng;
use crate::solver::{Objective, Totals};

/// Routes as sequences of a table's stops.
#[derive(Clone, Default)]
pub(super) struct Routing {
    pub routes: Vec<Vec<StopId>>,
    pub totals: Vec<Leg>,
    /// The goals that are in no route, by their places in the table.
    pub absent: Vec<usize>,
}

impl Routing {
    pub(super) fn new(table: &Table, routes: Vec<Vec<StopId>>) -> Self {
        Self { totals: routes.iter().map(|route| table.total(route)).collect(), routes, absent: Vec::new() }
    }

    /// Copies without allocating, once the lists have grown.
    pub(super) fn copy(&mut self, other: &Self) {
        self.routes.clone_from(&other.routes);
        self.totals.clone_from(&other.totals);
        self.absent.clone_from(&other.absent);
    }

    pub(super) fn total(&self) -> Totals {
        let sum = |part: fn(&Leg) -> i64| self.totals.iter().map(|leg| part(leg) as u128).sum::<u128>();
        Totals { tests: self.routes.len() as u64, steps: sum(|leg| leg.steps) as u64, cost: sum(|leg| leg.cost) }
    }
}

pub(super) struct Moves<'a> {
    pub table: &'a Table<'a>,
    pub terms: Terms<'a>,
    cap: i64,
    pub rng: &'a mut Rng,
    /// The work so far.
    pub spent: usize,
}

impl<'a> Moves<'a> {
    pub(super) fn new(table: &'a Table<'a>, terms: Terms<'a>, rng: &'a mut Rng) -> Self {
        Self { table, terms, cap: terms.cap.map_or(FAR / 2, |cap| cap as i64), rng, spent: 0 }
    }

    /// Whether every route is a test. Where one choice lies inside another, the table may not see how a route was walked.
    pub(super) fn are_tests(&self, routing: &Routing) -> bool {
        routing.totals.iter().all(|total| total.steps <= self.cap)
    }

    /// Ruins and recreates, with at most `most` routes. Returns whether every route is still a test.
    pub(super) fn change(&mut self, routing: &mut Routing, most: usize) -> bool {
        if !self.ruin(routing) {
            return false;
        }
        let mut absent = std::mem::take(&mut routing.absent);
        if !self.rng.one_in(3) {
            self.rng.shuffle(&mut absent);
        }
        // A dear choice may pay once others share it, so now and then the first goal takes any.
        let mut takes_any = self.rng.one_in(3);
        absent.retain(|&goal| !self.insert(routing, goal, std::mem::take(&mut takes_any), most, i64::MAX));
        routing.absent = absent;
        true
    }

    /// Takes a few runs of goals out. Returns whether every route is still a test.
    pub(super) fn ruin(&mut self, routing: &mut Routing) -> bool {
        self.spent += 40 + self.table.goals.len() + 8 * routing.routes.len();
        let mut seed = None;
        for _ in 0..=self.rng.below(MOST_RUNS) {
            if routing.routes.is_empty() {
                break;
            }
            // Goals that are near each other have the most places to trade.
            let apart = |a, b| self.table.leg(a, b).steps.min(self.table.leg(b, a).steps);
            let place = |_| {
                let route = self.rng.below(routing.routes.len());
                (route, self.rng.below(routing.routes[route].len()))
            };
            let places = (0..if seed.is_some() { PLACES_DRAWN } else { 1 }).map(place);
            let nearest = places.min_by_key(|&(route, at)| seed.map(|seed| apart(seed, routing.routes[route][at])));
            let Some((route, at)) = nearest else { break };
            seed.get_or_insert(routing.routes[route][at]);
            let count = routing.routes[route].len();
            let length = 1 + self.rng.below(count.min(LONGEST_RUN));
            let from = at.saturating_sub(self.rng.below(length)).min(count - length);
            self.remove(routing, route, from..from + length);
        }
        self.are_tests(routing)
    }

    pub(super) fn remove(&self, routing: &mut Routing, route: usize, run: Range<usize>) {
        routing.absent.extend(routing.routes[route].drain(run).map(|stop| self.table.stops[stop].goal));
        routing.totals[route] = self.table.total(&routing.routes[route]);
        if routing.routes[route].is_empty() {
            routing.routes.swap_remove(route);
            routing.totals.swap_remove(route);
        }
    }

    /// Puts a goal where it costs the least, and no more than `dearest`. Returns false if it fits nowhere.
    pub(super) fn insert(
        &mut self,
        routing: &mut Routing,
        goal: usize,
        takes_any: bool,
        most: usize,
        dearest: i64,
    ) -> bool {
        let table = self.table;
        let mut stops = table.goals[goal].clone();
        if takes_any {
            stops.start += self.rng.below(stops.len());
            stops.end = stops.start + 1;
        }
        // Under a cap, steps are what runs out, so they decide before cost does.
        let by_steps = self.terms.objective == Objective::FewestTests && self.terms.cap.is_some() && self.rng.one_in(2);
        let price = |leg: Leg| if by_steps { (leg.steps, leg.cost) } else { (leg.cost, leg.steps) };
        let mut best = ((i64::MAX, i64::MAX), None);
        for (route, sequence) in routing.routes.iter().enumerate() {
            let room = self.cap - routing.totals[route].steps;
            self.spent += (sequence.len() + 1) * stops.len();
            let mut after = DEPOT;
            for at in 0..=sequence.len() {
                let before = std::mem::replace(&mut after, sequence.get(at).copied().unwrap_or(DEPOT));
                let skipped = table.leg(before, after);
                for stop in stops.clone().map(StopId::new) {
                    let is_good =
                        |detour: Leg| detour.steps <= room && detour.cost <= dearest && price(detour) <= best.0;
                    // The leg to a stop lies in one row of the table, and mostly rules the place out. That spares
                    // reading the leg from it, which is seldom in the processor's cache.
                    let way_in = table.leg(before, stop) - skipped;
                    if !is_good(way_in) {
                        continue;
                    }
                    let detour = way_in + table.leg(stop, after);
                    // Of two equally good places, either is taken.
                    if is_good(detour) && !self.rng.one_in(if price(detour) == best.0 { 2 } else { BLINK_ODDS }) {
                        best = (price(detour), Some((route, at, stop, detour)));
                    }
                }
            }
        }
        if routing.routes.len() < most {
            let charge = match self.terms.objective {
                Objective::LowestCost { test_cost: charge } => Leg { steps: 0, cost: charge as i64 },
                Objective::FewestTests => Leg { steps: FAR, cost: i64::MAX / 2 },
            };
            for stop in stops.map(StopId::new) {
                let alone = table.leg(DEPOT, stop) + table.leg(stop, DEPOT);
                if price(alone + charge) < best.0 && alone.cost + self.terms.test_cost() as i64 <= dearest {
                    best = (price(alone + charge), Some((routing.routes.len(), 0, stop, alone)));
                }
            }
        }
        let Some((route, at, stop, detour)) = best.1 else { return false };
        if route == routing.routes.len() {
            routing.routes.push(Vec::new());
            routing.totals.push(Leg::default());
        }
        routing.routes[route].insert(at, stop);
        routing.totals[route] = routing.totals[route] + detour;
        true
    }
}
