//! Cuts tests into routes that meet the cap, and drops what meets no goal first.
//!
//! A test that is too long is read from its start. Each route takes the next goals for as long as they fit together
//! with the shortest way to the first and from the last.

use std::ops::Range;

use super::goals::{Goals, Route, Terms};
use crate::error::Result;
use crate::graph::{Ends, IdVec, Metric, Walk};
use crate::solver::{Plan, check_steps};
use crate::trie::Matcher;

pub(super) struct Cutter<'a> {
    pub goals: &'a Goals<'a>,
    ends: Ends<'a>,
    terms: Terms<'a>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(goals: &'a Goals<'a>, terms: Terms<'a>) -> Result<Self> {
        Ok(Self { goals, ends: Ends::new(goals.graph, Metric::Steps, terms.control)?, terms })
    }

    pub(super) fn cut_plan(&self, plan: &Plan) -> Result<Vec<Route>> {
        check_steps(plan.totals.steps, false, self.terms.limits)?;
        self.cut(plan.prepared(self.terms.control)?.tests())
    }

    pub(super) fn cut(&self, tests: impl IntoIterator<Item = Walk>) -> Result<Vec<Route>> {
        let Self { goals, ends, terms } = self;
        let (graph, trie, cap) = (goals.graph, goals.trie, terms.cap.unwrap_or(u64::MAX));
        let mut matcher = Matcher::new(graph, trie, terms.control)?;
        let mut is_met = IdVec::filled(false, goals.count());
        let (mut routes, mut steps) = (Vec::new(), 0);
        for test in tests {
            let mut found = Vec::new();
            matcher.scan(&test, terms.control, |path, end| {
                let state = trie.requirements()[path];
                for &goal in goals.met_by[path].iter().filter(|&&goal| !std::mem::replace(&mut is_met[goal], true)) {
                    found.push(((goal, state), end - trie.length(state)..end));
                }
            })?;
            let node = |at: usize| graph.node_at(&test, at);
            let fits =
                |part: &Range<usize>| ends.around(node(part.start), node(part.end)).steps + part.len() as u64 <= cap;
            let is_whole = test.edges.len() as u64 <= cap;
            let mut found = found.into_iter().peekable();
            while let Some((pick, mut part)) = found.next() {
                terms.control.check()?;
                let mut picks = vec![pick];
                while let Some((pick, next)) =
                    found.next_if(|(_, next)| is_whole || fits(&(part.start.min(next.start)..next.end)))
                {
                    part = part.start.min(next.start)..next.end;
                    picks.push(pick);
                }
                let walk = if is_whole { test.clone() } else { ends.complete(graph.part_of(&test, part)) };
                steps += walk.edges.len() as u64;
                check_steps(steps, false, terms.limits)?;
                routes.push(Route { walk, picks });
            }
        }
        Ok(routes)
    }
}
