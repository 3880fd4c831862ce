//! Conformance: each edge is taken, and each wrong target that outputs can show is shown.
//!
//! A *fault* is one edge that leads to a wrong state. A test *finds* it if the faulty machine gives another output than
//! the model, or refuses an event. The requirements are the edges, and one is met once all its faults are found, by any
//! number of tests. So what counts does not depend on how a suite was made.
//!
//! - [`machine`] reads the model as a Mealy machine, and [`faults`] settles which faults can be found at all.
//! - [`simulation`] runs tests against all of them. It scores any suite, and is the proof of ours.
//! - [`explorer`] walks the model until no fault is left, by a [`lookahead`] and an exact [`search`]. The stretches of
//!   its walks that found something are *checks*, which the pipeline then tours as it does any paths.

mod explorer;
mod faults;
mod lookahead;
mod machine;
mod search;
mod settings;
mod simulation;

pub(crate) use self::explorer::Explorer;
pub(crate) use self::faults::Faults;
pub(super) use self::machine::is_readable;
pub(crate) use self::simulation::Simulation;
use super::rule::{AnyOf, AnyOfId, Listing, Rule, Subject};
use super::tally::Tally;
use crate::error::Result;
use crate::graph::{IdVec, Walk};
use crate::limits::Limits;
use crate::model::Warning;
use crate::test_graph::Position;

pub(super) fn rule(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(Faults::new(subject)?))
}

impl Rule for Faults<'_> {
    fn count(&self, _: Option<&Limits>) -> Result<Tally> {
        Ok(Tally::untyped(self.edges().len() as u64))
    }

    fn counts_types(&self) -> bool {
        false
    }

    /// One for each of [`Faults::edges`], in their order. Listed so, it is toured by taking the edge, which is the least
    /// that it asks.
    fn list_any_of(&self, _: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        let steps = self.edges().iter().map(|&edge| Walk::new(self.subject.graph.edge(edge).from, vec![edge]));
        Ok(steps
            .map(|step| AnyOf { name: None, paths: vec![step], are_all: true, position: Position::Anywhere })
            .collect())
    }

    fn lists_few_choices(&self) -> bool {
        true
    }

    fn faults(&self) -> Option<&Faults<'_>> {
        Some(self)
    }

    fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(self.hidden_warning())
    }
}
