//! The pipeline from requirements to tests. docs/method.md follows one example through it, with figures.
//!
//! 1. [`transform`] makes each requirement an arc of a network, on top of the input graph ([`base`]).
//! 2. [`sweep`] settles the flow on all of that network but the input graph.
//! 3. [`minimum_flow`](mod@minimum_flow) finds the least number of tests, and its proof.
//! 4. [`least_cost`](mod@least_cost) finds a cheap connected flow of that many units, and a bound on its cost.
//! 5. [`walk`] takes the flow apart into tests.
//!
//! The input graph has *nodes* and *edges*, and a network has *vertices* and *arcs*. A *step* is an edge of a test.
//! *Work* is what a [`WorkBudget`](crate::control::WorkBudget) counts: about one unit for each arc that is looked at.

mod base;
#[cfg(test)]
pub(crate) mod examples;
mod least_cost;
mod minimum_flow;
mod objective;
pub(crate) mod rng;
mod state_set;
mod sweep;
mod transform;
mod walk;

use std::sync::{Arc, OnceLock};

use self::base::Segment;
use self::least_cost::{AlwaysConnected, Instance, least_cost};
use self::minimum_flow::minimum_flow;
pub(crate) use self::objective::{Effort, FlowValue, Objective, Totals, check_steps};
use self::sweep::RequiredFlow;
pub(crate) use self::transform::check_overlaps;
use self::transform::{JunctionArc, Transform};
use self::walk::ExitOrder;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::flow::ArcId;
use crate::graph::{Graph, IdVec, Walk, ids};
use crate::trie::{StateId, Trie};

/// A suite as a flow. Its tests are walked on demand.
#[derive(Debug)]
pub(crate) struct Plan {
    pub totals: Totals,
    /// As many requirements as the fewest tests, of which no two fit in one test.
    pub proof: Vec<StateId>,
    /// No suite with a number of tests that the flow value allows costs less, the charge for its tests included.
    pub cost_bound: u128,
    trie: Arc<Trie>,
    transform: Transform,
    /// The flow on each arc, beside the one unit on each required arc.
    units: IdVec<ArcId, u32>,
    exit_order: OnceLock<ExitOrder>,
}

impl Plan {
    /// Plans tests that tour `required`, which are in rising order and of which none is part of another.
    pub(crate) fn new(
        graph: &Graph,
        trie: &Arc<Trie>,
        required: &[StateId],
        value: FlowValue,
        effort: Effort,
        control: &Control,
    ) -> Result<Self> {
        control.begin(Stage::Transform, 0);
        let transform = Transform::new(graph, trie, required, value, control)?;
        let required_flow = RequiredFlow::new(&transform, control)?;

        control.begin(Stage::MinimumFlow, 0);
        let (minimum, connected) = control.join(
            transform.is_large(),
            || minimum_flow(&transform, &required_flow, control),
            || AlwaysConnected::new(&transform, &required_flow, control),
        );
        let (minimum, connected) = (minimum?, connected?);

        control.begin(Stage::LeastCost, 0);
        let instance = Instance::new(&transform, &required_flow, &minimum, &connected, value, effort, control);
        let (units, cost_bound) = least_cost(&instance)?;

        control.check()?;
        let (totals, trie) = (totals(&transform, &units), trie.clone());
        Ok(Self { totals, proof: minimum.proof, cost_bound, trie, transform, units, exit_order: OnceLock::new() })
    }

    /// Does the work that comes before the first test, where it can still be cancelled.
    pub(crate) fn prepared(&self, control: &Control) -> Result<&Self> {
        if self.exit_order.get().is_none() {
            _ = self.exit_order.set(ExitOrder::new(&self.transform, &self.trie, &self.units, self.totals, control)?);
        }
        Ok(self)
    }

    /// The tests, the same ones in the same order on each call.
    pub(crate) fn tests(&self) -> Box<dyn Iterator<Item = Walk>> {
        let exit_order = self.prepared(&Control::new()).ok().and_then(|plan| plan.exit_order.get());
        exit_order.expect("nothing can cancel a fresh handle").tests(&self.trie)
    }
}

/// The size of the suite that has `units` on the arcs, and one unit on each required arc.
fn totals(transform: &Transform, units: &IdVec<ArcId, u32>) -> Totals {
    let mut totals = Totals::default();
    for arc in &transform.required {
        totals.steps += u64::from(arc.steps);
        totals.cost += arc.cost as u128;
    }
    let mut add = |arc, steps: u32, cost: i64| {
        totals.steps += u64::from(units[arc]) * u64::from(steps);
        totals.cost += u128::from(units[arc]) * u128::from(cost as u64);
    };
    let base = &transform.base;
    base.segment.ids().for_each(|arc| add(arc, base.segment[arc].steps(), base.network.arcs()[arc].cost));
    // A failure arc has no steps.
    for junction in ids(transform.vertex_count()).skip(transform.base_count()) {
        let link = transform.junction(junction);
        add(transform.arc_of(junction, JunctionArc::Trie), link.steps, link.cost);
    }
    let starts = base.segment.ids().filter(|&arc| matches!(base.segment[arc], Segment::Source(_)));
    totals.tests = starts.map(|arc| u64::from(units[arc])).sum();
    totals
}
