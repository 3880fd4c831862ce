//! Cuts tests into routes that meet the cap, and drops what meets no goal first.
//!
//! A test that is too long is read from its start. Each route takes the next goals for as long as they fit together
//! with the shortest way to the first and from the last.

use std::ops::Range;

use super::balance::balanced;
use super::goals::{Goals, Pick, Route, Terms};
use super::settings::{FEWEST_BALANCED, LEAST_GAP, MOST_BALANCED};
use crate::error::Result;
use crate::graph::{Ends, IdVec, Metric, Walk};
use crate::solver::{Plan, Totals, check_steps};
use crate::trie::Matcher;

pub(super) struct Cutter<'a> {
    pub goals: &'a Goals<'a>,
    ends: Ends<'a>,
    pub terms: Terms<'a>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(goals: &'a Goals<'a>, terms: Terms<'a>) -> Result<Self> {
        Ok(Self { goals, ends: Ends::new(goals.graph, Metric::Steps, terms.control)?, terms })
    }

    /// A suite that is too large for the annealing to get far with is [balanced](super::balance) first, where that is better.
    pub(super) fn cut_plan(&self, plan: &Plan) -> Result<Vec<Route>> {
        let Self { goals, terms, .. } = self;
        check_steps(plan.totals.steps, false, terms.limits)?;
        let routes = self.cut(plan.prepared(terms.control)?.tests())?;
        let Totals { tests, steps, .. } = plan.totals;
        let is_large = goals.count() >= FEWEST_BALANCED && steps <= MOST_BALANCED;
        let may_gain = |cap: u64| 100 * routes.len() as u64 > (100 + LEAST_GAP) * tests.max(steps / cap.max(1));
        let Some(cap) = terms.cap.filter(|&cap| is_large && may_gain(cap)) else { return Ok(routes) };
        let others = self.cut(balanced(self, plan.tests().collect(), cap as usize)?)?;
        let score = |routes: &[Route]| terms.objective.score(goals.totals(routes));
        Ok(if score(&others) < score(&routes) { others } else { routes })
    }

    pub(super) fn cut(&self, tests: impl IntoIterator<Item = Walk>) -> Result<Vec<Route>> {
        let (terms, cap) = (self.terms, self.terms.cap.unwrap_or(u64::MAX));
        let (mut routes, mut steps) = (Vec::new(), 0);
        self.scan(tests, |test, found| {
            let is_whole = test.edges.len() as u64 <= cap;
            let mut found = found.into_iter().peekable();
            while let Some((pick, mut part)) = found.next() {
                terms.control.check()?;
                let mut picks = vec![pick];
                while let Some((pick, next)) = found.next_if(|(_, next)| {
                    is_whole || self.steps_of(&test, &(part.start.min(next.start)..next.end)) <= cap
                }) {
                    part = part.start.min(next.start)..next.end;
                    picks.push(pick);
                }
                let walk = if is_whole { test.clone() } else { self.test_of(&test, part) };
                steps += walk.edges.len() as u64;
                check_steps(steps, false, terms.limits)?;
                routes.push(Route { walk, picks });
            }
            Ok(())
        })?;
        Ok(routes)
    }

    /// Reports each test with the goals that it is the first to meet, and the positions of their edges, by their ends.
    pub(super) fn scan(
        &self,
        tests: impl IntoIterator<Item = Walk>,
        mut report: impl FnMut(Walk, Vec<(Pick, Range<usize>)>) -> Result<()>,
    ) -> Result<()> {
        let (goals, trie, control) = (self.goals, self.goals.trie, self.terms.control);
        let mut matcher = Matcher::new(goals.graph, trie, control)?;
        let mut is_met = IdVec::filled(false, goals.count());
        for test in tests {
            let mut found = Vec::new();
            matcher.scan(&test, control, |path, end| {
                let state = trie.requirements()[path];
                for &goal in goals.met_by[path].iter().filter(|&&goal| !std::mem::replace(&mut is_met[goal], true)) {
                    found.push(((goal, state), end - trie.length(state)..end));
                }
            })?;
            report(test, found)?;
        }
        Ok(())
    }

    /// The shortest test that holds a part of another.
    pub(super) fn test_of(&self, test: &Walk, part: Range<usize>) -> Walk {
        self.ends.complete(self.goals.graph.part_of(test, part))
    }

    /// The steps of that test.
    pub(super) fn steps_of(&self, test: &Walk, part: &Range<usize>) -> u64 {
        let node = |at: usize| self.goals.graph.node_at(test, at);
        self.ends.around(node(part.start), node(part.end)).steps + part.len() as u64
    }
}
