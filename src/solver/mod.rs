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
pub(crate) use self::objective::{Objective, Totals, check_steps};
use self::sweep::RequiredFlow;
pub(crate) use self::transform::check_overlaps;
use self::transform::{JunctionArc, Transform};
use self::walk::ExitOrder;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::flow::ArcId;
use crate::graph::{Graph, IdVec, Walk, ids};
use crate::trie::{StateId, Trie};

/// How hard a plan works on its cost. The number of its tests is exact either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    Full,
    /// For one of several plans that a request makes.
    Brief,
}

/// How many units of flow, which are tests, go from the start to the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FlowValue {
    Minimum,
    /// As many as are cheapest, at this charge for each.
    Priced(u64),
    /// This many or fewer, but not below the minimum.
    AtMost(u64),
    /// This many, but not below the minimum.
    Exactly(u64),
}

/// A cost that no suite of at most `tests` tests for `required` is below. For the lowest cost, `tests` does not matter.
pub(crate) fn cost_bound(
    graph: &Graph,
    trie: &Trie,
    required: &[StateId],
    objective: Objective,
    tests: u64,
    control: &Control,
) -> Result<u128> {
    let value = match objective {
        Objective::FewestTests => FlowValue::AtMost(tests),
        Objective::LowestCost { test_cost } => FlowValue::Priced(test_cost),
    };
    Ok(Plan::with_value(graph, trie, required, value, Effort::Brief, control)?.cost_bound)
}

/// A cost that no suite of exactly `tests` tests for `required` is below.
pub(crate) fn cost_bound_of_exactly(
    graph: &Graph,
    trie: &Trie,
    required: &[StateId],
    tests: u64,
    control: &Control,
) -> Result<u128> {
    Ok(Plan::with_value(graph, trie, required, FlowValue::Exactly(tests), Effort::Brief, control)?.cost_bound)
}

/// A suite as a flow. Its tests are walked on demand.
#[derive(Debug)]
pub(crate) struct Plan {
    pub totals: Totals,
    /// As many requirements as the fewest tests, of which no two fit in one test.
    pub proof: Vec<StateId>,
    /// No suite that the objective allows costs less, the charge for its tests included.
    pub cost_bound: u128,
    transform: Transform,
    /// The flow on each arc, beside the one unit on each required arc.
    units: IdVec<ArcId, u32>,
    exit_order: OnceLock<ExitOrder>,
}

impl Plan {
    /// Plans tests that tour `required`, which are in rising order and of which none is part of another.
    pub(crate) fn new(
        graph: &Graph,
        trie: &Trie,
        required: &[StateId],
        objective: Objective,
        effort: Effort,
        control: &Control,
    ) -> Result<Self> {
        let value = match objective {
            Objective::FewestTests => FlowValue::Minimum,
            Objective::LowestCost { test_cost } => FlowValue::Priced(test_cost),
        };
        Self::with_value(graph, trie, required, value, effort, control)
    }

    fn with_value(
        graph: &Graph,
        trie: &Trie,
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
        let totals = totals(&transform, &units);
        Ok(Self { totals, proof: minimum.proof, cost_bound, transform, units, exit_order: OnceLock::new() })
    }

    /// Does the work that comes before the first test, where it can still be cancelled.
    pub(crate) fn prepare(&self, trie: &Trie, control: &Control) -> Result<()> {
        self.exit_order(trie, control).map(drop)
    }

    /// The tests, the same ones in the same order on each call. `trie` is the one that was planned for.
    pub(crate) fn tests<'a>(&'a self, trie: &'a Arc<Trie>) -> impl Iterator<Item = Walk> + 'a {
        // Nothing can cancel a fresh handle, so this never fails.
        self.exit_order(trie, &Control::new()).into_iter().flat_map(|exit_order| exit_order.tests(trie))
    }

    fn exit_order(&self, trie: &Trie, control: &Control) -> Result<&ExitOrder> {
        if let Some(exit_order) = self.exit_order.get() {
            return Ok(exit_order);
        }
        let exit_order = ExitOrder::new(&self.transform, trie, &self.units, self.totals, control)?;
        Ok(self.exit_order.get_or_init(|| exit_order))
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
