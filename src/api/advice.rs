//! What to ask for instead, where a request is too large or its suite too long to run by hand.

use super::task::Setup;
use super::{Criterion, Warning, WarningCode};
use crate::error::{Error, ErrorCode, Result};
use crate::graph::{Ends, Metric};
use crate::solver::{Objective, Totals};
use crate::suite;
use crate::words::{counted, grouped};

/// A suite is long if it averages more steps than these for each test, or for each edge of the model.
const STEPS_PER_TEST: u64 = 100;
const STEPS_PER_EDGE: u64 = 50;
/// The most edges of a model whose edge coverage is solved in order to name its figures. It takes milliseconds then.
const FEW_EDGES: usize = 2000;
/// The same where a cap or guards call for a search, which takes seconds on a larger model.
const FEW_EDGES_TO_SEARCH: usize = 60;
/// The cap that is suggested, if every edge fits it: a test that a person can run in one sitting.
const USUAL_CAP: u64 = 50;

impl Setup<'_> {
    /// Adds to a refusal for size the strongest weaker criterion that fits. With `steps`, its tests must fit too.
    pub(super) fn advise(&self, error: Error, steps: bool) -> Error {
        if !matches!(error.code(), ErrorCode::TooManyRequirements | ErrorCode::TooLarge) {
            return error;
        }
        let limits = self.question.limits;
        for criterion in self.criterion.weaker_ones(self.question.request.n) {
            let Ok(task) = self.question.bare_task(criterion) else { break };
            let Ok(tally) = task.count() else { break };
            let tests_fit = || {
                suite::solve(&task, tally, Objective::FewestTests)
                    .is_ok_and(|it| it.suite.totals.steps <= limits.max_steps)
            };
            if tally.check(limits).is_ok() && (!steps || tests_fit()) {
                let (name, count) = (criterion.name(), counted(tally.total, "requirement"));
                return error
                    .with_advice(&format!("Use the criterion `{name}`, which makes {count}, or split the model."));
            }
        }
        error.with_advice("Split the model into parts, or name the paths that matter in `required_paths` with the criterion `custom`.")
    }

    /// Says that a suite is long, and names a cap or a criterion that would do better.
    pub(super) fn long_suite(&self, suite: Totals) -> Result<Option<Warning>> {
        let edges = self.task.graph.edge_count() as u64;
        let (per_test, per_edge) = (suite.steps / suite.tests.max(1), suite.steps / edges.max(1));
        let has_long_tests = suite.steps > STEPS_PER_TEST * suite.tests;
        if !has_long_tests && suite.steps <= STEPS_PER_EDGE * edges {
            return Ok(None);
        }
        let unit = self.question.model.unit();
        let verb = if unit == "step" { "has" } else { "walks" };
        let mut message =
            format!("The suite {verb} {}: {} for each test", counted(suite.steps, unit), grouped(per_test));
        if per_edge > 1 {
            message += &format!(", and {} for each edge", grouped(per_edge));
        }
        message.push('.');
        let mut weaker = self.criterion.weaker_ones(self.question.request.n);
        let is_stronger = weaker.any(|criterion| criterion == Criterion::Edge) && per_edge > 1;
        let few = if self.task.is_restricted() { FEW_EDGES_TO_SEARCH } else { FEW_EDGES };
        match if is_stronger && edges as usize <= few { self.edge_coverage()? } else { None } {
            Some(Totals { tests, steps, .. }) if steps < suite.steps => {
                message += &format!(
                    " The criterion `edge` takes {} of {} in all.",
                    counted(tests, "test"),
                    counted(steps, unit)
                );
            }
            None if is_stronger => message += &format!(" The criterion `edge` has {}.", counted(edges, "requirement")),
            _ => {}
        }
        if has_long_tests {
            let cap = self.cap_for_every_edge()?.max(USUAL_CAP);
            message += &match cap < per_test {
                true => format!(
                    " `max_test_length` {cap} splits it into about {} or more.",
                    counted(suite.steps.div_ceil(cap), "test")
                ),
                false => format!(
                    " Some edge needs a test of {}, so no lower `max_test_length` covers all.",
                    counted(cap, unit)
                ),
            };
        }
        Ok(Some(Warning::new(WarningCode::LongSuite, message + " `compare` gives the figures of each criterion.")))
    }

    fn edge_coverage(&self) -> Result<Option<Totals>> {
        let solved = self
            .question
            .setup(Criterion::Edge, &self.question.request.existing_tests)
            .and_then(|edge| suite::solve(&edge.task, edge.task.count()?, self.question.objective()));
        self.question.control.check()?;
        Ok(solved.ok().map(|solution| solution.suite.totals))
    }

    /// The least cap under which each edge lies on some test, guards aside.
    fn cap_for_every_edge(&self) -> Result<u64> {
        let graph = self.task.graph;
        let ends = Ends::new(graph, Metric::Steps, self.question.control)?;
        Ok(graph
            .edges()
            .iter()
            .map(|&edge| ends.around(graph.edge(edge).from, graph.edge(edge).to).steps + 1)
            .max()
            .unwrap_or(0))
    }
}
