//! Fits many tests to a cap with few steps added, by making them equally long before they are cut.
//!
//! Two tests that pass through one node can trade what comes after it, or what lies between two such nodes. That adds no
//! step and loses no goal: `s a b c t` and `s b t` become `s a b t` and `s b c t`. So only a share of the tests that are
//! too long is cut at a time, each where that adds the least, and trades then spread the room that was gained.

use std::cmp::Reverse;
use std::ops::Range;

use super::cut::Cutter;
use super::settings::{BALANCE_WORK, CUT_DIVISOR, LONGEST_TRADE, MOST_CUT_ROUNDS, MOST_SWEEPS, VISITS_PER_ROUND};
use crate::control::WorkBudget;
use crate::error::Result;
use crate::graph::{EdgeId, Groups, Id, IdVec, Walk, typed_id};
use crate::solver::rng::Rng;
use crate::trie::{StateId, Trie};

/// Tests that meet the same goals. All are within the `cap`, unless the rounds or the work ran out.
pub(super) fn balanced(cutter: &Cutter, mut tests: Vec<Walk>, cap: usize) -> Result<Vec<Walk>> {
    let (mut budget, mut rng) = (WorkBudget::new(BALANCE_WORK), Rng::default());
    for _ in 0..MOST_CUT_ROUNDS {
        let mut cuts = Vec::new();
        let mut shortened = Vec::with_capacity(tests.len());
        cutter.scan(tests, |test, met| {
            let parts: Vec<Range<usize>> = met.into_iter().map(|(_, part)| part).collect();
            let Some(all) = parts.iter().cloned().reduce(joined) else { return Ok(()) };
            let whole = cutter.test_of(&test, all);
            if whole.edges.len() > cap
                && let Some((price, halves)) = cheapest_cut(cutter, &test, &parts)
            {
                cuts.push((
                    price,
                    Reverse(whole.edges.len()),
                    shortened.len(),
                    halves.map(|it| cutter.test_of(&test, it)),
                ));
            }
            shortened.push(whole);
            Ok(())
        })?;
        tests = shortened;
        let steps: usize = tests.iter().map(|test| test.edges.len()).sum();
        budget.spend(8 * steps);
        if cuts.is_empty() || budget.is_spent() {
            break;
        }
        // Half of the tests that the steps are sure to need, so that each round leaves the next a choice.
        let excess: usize = tests.iter().map(|test| test.edges.len().saturating_sub(cap)).sum();
        let count = (excess / cap / 2).max(tests.len() / CUT_DIVISOR).max(1);
        cuts.sort_unstable_by_key(|&(price, length, at, _)| (price, length, at));
        for (_, _, at, [first, second]) in cuts.into_iter().take(count) {
            tests[at] = first;
            tests.push(second);
        }
        if 2 * steps < 3 * cap * tests.len() {
            let mut trades = Trades::new(cutter, &tests);
            // Until the tests nearly have the room, later cuts undo most of what trades achieve.
            let is_near = 100 * steps < 103 * cap * tests.len();
            let sweeps = if is_near { (VISITS_PER_ROUND / steps).clamp(1, MOST_SWEEPS) } else { 1 };
            for visit in (0..trades.visits.len()).cycle().take(sweeps * trades.visits.len()) {
                cutter.terms.control.check()?;
                if budget.is_spent() {
                    break;
                }
                budget.spend(trades.try_at(VisitId::new(visit), &mut rng));
            }
            trades.write(&mut tests);
        }
    }
    Ok(tests)
}

fn joined(one: Range<usize>, other: Range<usize>) -> Range<usize> {
    one.start.min(other.start)..one.end.max(other.end)
}

/// The best place to cut a test between two of its `parts`, and its price. A step that is added counts for most, and
/// halves of unequal length for up to four steps.
fn cheapest_cut(cutter: &Cutter, test: &Walk, parts: &[Range<usize>]) -> Option<(i64, [Range<usize>; 2])> {
    let mut later = parts.to_vec();
    (1..later.len()).rev().for_each(|at| later[at - 1] = joined(later[at - 1].clone(), later[at].clone()));
    let (whole, mut earlier) = (cutter.steps_of(test, later.first()?) as i64, parts.first()?.clone());
    let cuts = parts.iter().zip(&later[1..]).map(|(part, later)| {
        earlier = joined(earlier.clone(), part.clone());
        let [first, second] = [&earlier, later].map(|half| cutter.steps_of(test, half) as i64);
        (100 * (first + second - whole) + 400 * (first - second).abs() / whole, [earlier.clone(), later.clone()])
    });
    cuts.min_by_key(|&(price, _)| price)
}

typed_id!(
    /// A place in a test: its start, or the end of a step.
    VisitId
);

#[derive(Clone, Copy)]
struct Visit {
    /// The node, with the opening of a choice that the test has just walked. Tests trade only where this is the same.
    state: StateId,
    /// The step that led here.
    edge: EdgeId,
    next: VisitId,
    test: u32,
    steps: u32,
}

/// The tests as linked lists of visits.
struct Trades {
    visits: IdVec<VisitId, Visit>,
    by_state: Groups<StateId, VisitId>,
    starts: Vec<VisitId>,
    lengths: Vec<u32>,
}

impl Trades {
    fn new(cutter: &Cutter, tests: &[Walk]) -> Self {
        let (graph, trie) = (cutter.goals.graph, cutter.goals.trie);
        let (mut visits, mut starts) = (IdVec::<VisitId, Visit>::default(), Vec::new());
        for (test, walk) in (0..).zip(tests) {
            let mut state = Trie::root(walk.start);
            let mut last = visits.push(Visit { state, edge: EdgeId::NONE, next: VisitId::NONE, test, steps: 0 });
            starts.push(last);
            for (steps, &edge) in (1..).zip(&walk.edges) {
                state = trie.opening(graph.edge(edge).to, trie.step(graph, state, edge));
                let visit = visits.push(Visit { state, edge, next: VisitId::NONE, test, steps });
                visits[std::mem::replace(&mut last, visit)].next = visit;
            }
        }
        let by_state = Groups::new(trie.state_count(), visits.ids().map(|visit| (visits[visit].state, visit)));
        Self { visits, by_state, starts, lengths: tests.iter().map(|test| test.edges.len() as u32).collect() }
    }

    fn write(&self, tests: &mut [Walk]) {
        for (test, &start) in tests.iter_mut().zip(&self.starts) {
            test.edges = self.from(start).skip(1).map(|visit| self.visits[visit].edge).collect();
        }
    }

    /// A visit, and those after it in its test.
    fn from(&self, visit: VisitId) -> impl Iterator<Item = VisitId> + Clone {
        std::iter::successors(Some(visit), |&at| Some(self.visits[at].next).filter(|&next| next != VisitId::NONE))
    }

    /// Trades with some other test that has this visit's state, if their lengths then differ no more. Gives the work.
    fn try_at(&mut self, own: VisitId, rng: &mut Rng) -> usize {
        let alike = &self.by_state[self.visits[own].state];
        let other = alike[rng.below(alike.len())];
        let [one, two] = [own, other].map(|visit| self.visits[visit]);
        if one.test == two.test {
            return 1;
        }
        let [own_length, other_length] = [one, two].map(|visit| i64::from(self.lengths[visit.test as usize]));
        // Whether the first test may give up the steps up to one position for those of the second up to another.
        let is_fair = |own_end: i64, other_end: i64| {
            let gain = (other_end - i64::from(two.steps)) - (own_end - i64::from(one.steps));
            (own_length - other_length + 2 * gain).abs() <= (own_length - other_length).abs()
        };
        let mut ends = None;
        if !is_fair(own_length, other_length) {
            let mut pairs =
                self.from(own).skip(1).take(LONGEST_TRADE).flat_map(|own_end| {
                    self.from(other).take(LONGEST_TRADE).map(move |other_end| (own_end, other_end))
                });
            ends = pairs.find(|&(own_end, other_end)| {
                let [first, second] = [own_end, other_end].map(|visit| &self.visits[visit]);
                first.state == second.state && is_fair(first.steps.into(), second.steps.into())
            });
            if ends.is_none() {
                return 2 * LONGEST_TRADE;
            }
        }
        self.swap_tails(own, other);
        if let Some((own_end, other_end)) = ends {
            // If the second test gives nothing, its tail now follows `own`.
            self.swap_tails(own_end, if other_end == other { own } else { other_end });
        }
        self.number_from(own) + self.number_from(other)
    }

    fn swap_tails(&mut self, one: VisitId, other: VisitId) {
        (self.visits[one].next, self.visits[other].next) = (self.visits[other].next, self.visits[one].next);
    }

    /// Gives the visits after this one their test and their steps, and counts them.
    fn number_from(&mut self, first: VisitId) -> usize {
        let mut last = self.visits[first];
        while last.next != VisitId::NONE {
            let visit = &mut self.visits[last.next];
            (visit.test, visit.steps) = (last.test, last.steps + 1);
            last = *visit;
        }
        self.lengths[last.test as usize] = last.steps;
        (1 + last.steps - self.visits[first].steps) as usize
    }
}
