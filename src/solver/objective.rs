//! What a suite is measured by, and what makes one suite better than another.

use crate::error::{Error, Result};
use crate::graph::{Graph, Walk};
use crate::limits::Limits;
use crate::words::figure;

/// What a solve makes least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Objective {
    /// The number of tests, and then their cost.
    FewestTests,
    /// The cost of all steps, plus `test_cost` for each test.
    LowestCost { test_cost: u64 },
}

/// How hard a plan works on its cost. The number of its tests is exact either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    Full,
    /// For one of several plans that a request makes.
    Brief,
}

/// The number of tests in a plan, which are the units of flow from the start to the end. It is never below the fewest
/// that tour the requirements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FlowValue {
    Minimum,
    /// The number that is cheapest, at this charge for each.
    Priced(u64),
    AtMost(u64),
    Exactly(u64),
}

/// The size of a suite. Sums are wide because a suite is measured before it is known to fit any limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    pub tests: u64,
    pub steps: u64,
    pub cost: u128,
}

/// How good a suite is by an [`Objective`]. Less is better, and the fields decide in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    /// The number of tests where that comes first, and otherwise 0.
    pub counted_tests: u64,
    /// All that the suite costs, with any charge for its tests.
    pub cost: u128,
    tests: u64,
    steps: u64,
}

impl Objective {
    /// The flow value of the best suite. Where tests are fewest first, it is `if_fewest`.
    pub(crate) fn value(self, if_fewest: FlowValue) -> FlowValue {
        if let Self::LowestCost { test_cost } = self { FlowValue::Priced(test_cost) } else { if_fewest }
    }

    pub(crate) fn score(self, suite: Totals) -> Score {
        let (counted_tests, charge) = match self {
            Self::FewestTests => (suite.tests, 0),
            Self::LowestCost { test_cost } => (0, u128::from(test_cost) * u128::from(suite.tests)),
        };
        Score { counted_tests, cost: suite.cost + charge, tests: suite.tests, steps: suite.steps }
    }
}

impl Totals {
    pub(crate) fn of<'a>(graph: &Graph, tests: impl IntoIterator<Item = &'a Walk>) -> Self {
        let mut totals = Self::default();
        for test in tests {
            totals.tests += 1;
            totals.steps += test.edges.len() as u64;
            totals.cost += u128::from(graph.cost_of(test));
        }
        totals
    }
}

/// Refuses a suite of more steps than the limit.
pub(crate) fn check_steps(steps: u64, exact: bool, limits: &Limits) -> Result<()> {
    if steps <= limits.max_steps {
        return Ok(());
    }
    let (steps, limit) = (figure(steps, exact), figure(limits.max_steps, true));
    Err(Error::too_large(format!("The tests have {steps} steps in all, and the limit is {limit}.")))
}
