//! What stays the same while the searches for the least cost try one flow after another.

use std::cell::OnceCell;

use super::connected::AlwaysConnected;
use super::settings::{BRIEF_DIVISOR, PASS_OVERHEAD};
use crate::control::{Control, WorkBudget};
use crate::flow::{ArcId, VertexId};
use crate::graph::{Groups, ids};
use crate::solver::minimum_flow::MinimumFlow;
use crate::solver::objective::{Effort, FlowValue};
use crate::solver::sweep::{Balance, RequiredFlow};
use crate::solver::transform::Transform;

pub(in crate::solver) struct Instance<'a> {
    pub(super) transform: &'a Transform,
    pub(super) balance: &'a Balance,
    pub(super) minimum: &'a MinimumFlow,
    /// The units that go from the start to the end, beside any that come back by the return arc.
    pub(super) tests: i64,
    /// What each test costs beside its steps.
    pub(super) test_cost: u64,
    pub(super) connected: &'a AlwaysConnected,
    pub(super) effort: Effort,
    pub(super) control: &'a Control,
    leaving: OnceCell<Groups<VertexId, ArcId>>,
}

impl<'a> Instance<'a> {
    pub(in crate::solver) fn new(
        transform: &'a Transform,
        required: &'a RequiredFlow,
        minimum: &'a MinimumFlow,
        connected: &'a AlwaysConnected,
        value: FlowValue,
        effort: Effort,
        control: &'a Control,
    ) -> Self {
        let fewest = minimum.proof.len() as u64;
        let (tests, test_cost) = match value {
            FlowValue::Minimum => (fewest, 0),
            FlowValue::Priced(test_cost) => (fewest, test_cost),
            FlowValue::AtMost(tests) | FlowValue::Exactly(tests) => (tests.max(fewest), 0),
        };
        let (balance, tests, leaving) = (&required.balance, tests as i64, OnceCell::new());
        Self { transform, balance, minimum, tests, test_cost, connected, effort, control, leaving }
    }

    /// The number of vertices that can lie on a cycle. They come first, and the sweep has settled all others.
    pub(super) fn vertex_count(&self) -> usize {
        self.transform.inner().end
    }

    /// The arcs between those vertices.
    pub(super) fn arcs(&self) -> impl ExactSizeIterator<Item = ArcId> + Clone + use<> {
        ids(self.transform.arcs_before(self.vertex_count()))
    }

    /// The work of one pass over those vertices and arcs.
    pub(super) fn pass_work(&self) -> usize {
        self.vertex_count() + self.arcs().len() + PASS_OVERHEAD
    }

    /// The budget of a search that gets `work` at full effort.
    pub(super) fn budget(&self, work: u64) -> WorkBudget {
        WorkBudget::new(match self.effort {
            Effort::Full => work,
            Effort::Brief => work / BRIEF_DIVISOR,
        })
    }

    /// Those of [`Self::arcs`] that leave a vertex.
    pub(super) fn leaving(&self, vertex: VertexId) -> &[ArcId] {
        let by_tail = || Groups::new(self.vertex_count(), self.arcs().map(|arc| (self.transform.arc(arc).from, arc)));
        &self.leaving.get_or_init(by_tail)[vertex]
    }

    /// Whether the arc stays within one component, so that one more unit on it never takes another test.
    pub(super) fn is_cyclic(&self, arc: ArcId) -> bool {
        let arc = self.transform.arc(arc);
        self.transform.component(arc.from) == self.transform.component(arc.to)
    }
}

/// Runs a test on the instance of an example, for the fewest tests.
#[cfg(test)]
pub(super) fn with_instance(example: &crate::solver::examples::Example, test: impl FnOnce(&Instance)) {
    let (transform, control) = (example.transform(), Control::new());
    let required = RequiredFlow::new(&transform, &control).unwrap();
    let minimum = crate::solver::minimum_flow::minimum_flow(&transform, &required, &control).unwrap();
    let connected = AlwaysConnected::new(&transform, &required, &control).unwrap();
    test(&Instance::new(&transform, &required, &minimum, &connected, FlowValue::Minimum, Effort::Full, &control));
}
