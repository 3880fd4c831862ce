//! A request's options, on top of the pipeline: which requirements are left to tour, and the tests that tour them.
//!
//! [`Feasibility`] lists the requirements and finds which are toured already and which no test can tour. [`solve`]
//! covers the rest: by the pipeline alone where its [relaxation](relaxation) obeys every option, and else by a
//! [search](search). A [budget](budget) then cuts the suite down, if it has to.

mod budget;
mod compact;
mod conformance;
mod feasibility;
mod goals;
mod holding;
mod parts;
mod probes;
mod relaxation;
mod requirements;
mod score;
mod search;
mod sidetrips;
mod solution;
mod solve;
mod tours;
mod unfoldings;

use std::borrow::Borrow;

pub(crate) use self::budget::{Priorities, SuiteBudget};
pub(crate) use self::feasibility::Feasibility;
pub(crate) use self::goals::Source;
pub(crate) use self::probes::{listed, probes};
pub(crate) use self::relaxation::quick_bound;
pub(crate) use self::requirements::Requirements;
pub(crate) use self::score::{Scored, score};
pub(crate) use self::solution::Solution;
pub(crate) use self::solve::{solve, update};
use crate::control::{Control, Stage, WorkShare};
use crate::criteria::{Rule, Tally};
use crate::error::Result;
use crate::graph::{Graph, Walk};
use crate::guards::Machine;
use crate::limits::Limits;
use crate::routing::Allowance;
use crate::solver::Effort;
use crate::trie::{Trie, TrieBuilder};

/// What is asked of a suite, with every name resolved.
pub(crate) struct Task<'a> {
    pub graph: &'a Graph,
    /// Edges from this position on are tries of invalid events, which the rule knows nothing of.
    pub first_try: usize,
    pub rule: Box<dyn Rule + 'a>,
    /// Paths to tour beside the rule's. Each lies on some walk from a source to a sink.
    pub required: Vec<Walk>,
    /// Steps to take with a boundary value, and tries just outside a guard, each with its name. One that no test can
    /// take is no requirement.
    pub boundaries: Vec<(Walk, String)>,
    /// Valid tests that the caller has, each with its position in the caller's list.
    pub existing: Vec<(usize, Walk)>,
    /// Valid tests that the answer must hold.
    pub kept: Vec<Walk>,
    /// Guards and forbidden paths, if the model or the request has any.
    pub machine: Option<Machine<'a>>,
    /// The most steps in a test.
    pub cap: Option<u64>,
    /// Whether a requirement may be toured with loops between its edges.
    pub sidetrips: bool,
    pub budget: Option<SuiteBudget>,
    /// Brief while many suites are tried for one answer.
    pub effort: Effort,
    pub limits: &'a Limits,
    pub control: &'a Control,
}

impl<'a> Task<'a> {
    /// Counts the rule's requirements, as far as it takes to know whether they fit the limits.
    pub(crate) fn count(&self) -> Result<Tally> {
        self.control.begin(Stage::Count, 0);
        self.rule.count(Some(self.limits))
    }

    /// The machine, if tests must be walked on its unfolding.
    fn restrictive_machine(&self) -> Option<&Machine<'a>> {
        self.machine.as_ref().filter(|machine| machine.is_restrictive())
    }

    /// Whether some walk from a source to a sink may be no test.
    pub(crate) fn is_restricted(&self) -> bool {
        self.restrictive_machine().is_some() || self.cap.is_some()
    }

    /// Whether what must be toured is exactly the rule's requirements.
    pub(crate) fn is_plain(&self) -> bool {
        !self.is_restricted() && self.required.is_empty() && self.boundaries.is_empty() && self.existing.is_empty()
    }

    /// Whether guards and forbidden paths let a walk from a source run to its end.
    fn lets_run(&self, test: &Walk) -> Result<bool> {
        Ok(self
            .restrictive_machine()
            .map(|machine| machine.first_stop(test, self.control))
            .transpose()?
            .flatten()
            .is_none())
    }

    fn share(&self) -> WorkShare {
        WorkShare::for_edges(self.first_try)
    }

    /// What the budget allows. Without one, there is no limit.
    fn allowance(&self) -> Allowance {
        self.budget.as_ref().map(|budget| budget.allowance).unwrap_or_default()
    }

    fn existing_tests(&self) -> impl Iterator<Item = (usize, &Walk)> {
        self.existing.iter().map(|(position, test)| (*position, test))
    }

    /// The trie of paths of the model that were counted as requirements already.
    fn trie_of(&self, paths: impl IntoIterator<Item = impl Borrow<Walk>>) -> Result<Trie> {
        TrieBuilder::of(self.graph, paths, &self.recount_limits(), self.control)
    }

    /// The limits for a trie of paths that were counted as requirements already.
    fn recount_limits(&self) -> Limits {
        Limits { max_requirements: u64::MAX, ..self.limits.clone() }
    }
}
