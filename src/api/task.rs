//! From a request to the solver's task: resolves the names in its options.

use super::options::ignored;
use super::path_reader::PathReader;
use super::saved::Renaming;
use super::{CheckedModel, Criterion, Guards, InvalidTest, Objective, PathSpec, Request, Touring, Warning, remarks};
use crate::control::Control;
use crate::criteria::Subject;
use crate::error::{Error, Result};
use crate::graph::{Graph, Walk, ids};
use crate::guards::{Machine, Remark, Scripts};
use crate::limits::Limits;
use crate::routing::Allowance;
use crate::solver;
use crate::suite::{Priorities, SuiteBudget, Task};
use crate::words::quoted;

/// A request with its checked model.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub model: &'a CheckedModel,
    pub request: &'a Request,
    pub limits: &'a Limits,
    pub control: &'a Control,
}

/// A request's task, and what reading it turned up.
pub(super) struct Setup<'a> {
    pub question: Question<'a>,
    pub criterion: Criterion,
    pub task: Task<'a>,
    pub invalid: Vec<InvalidTest>,
    remarks: Vec<Remark>,
    warnings: Vec<Warning>,
}

impl<'a> Question<'a> {
    pub(super) fn objective(self) -> solver::Objective {
        match self.request.objective {
            Objective::FewestTests => solver::Objective::FewestTests,
            Objective::LowestCost => {
                solver::Objective::LowestCost { test_cost: self.request.test_cost.unwrap_or_default().0 }
            }
        }
    }

    /// The task for `criterion` alone, with none of the options.
    pub(super) fn bare_task(self, criterion: Criterion) -> Result<Task<'a>> {
        let Self { model, request, limits, control } = self;
        let subject = Subject {
            graph: model.drawn(),
            model: &model.model,
            n: request.n,
            max_repeats: request.max_repeats,
            limits,
            control,
        };
        Ok(Task {
            graph: &model.graph,
            first_try: model.drawn().edge_count(),
            rule: (criterion.definition().rule)(subject)?,
            required: Vec::new(),
            existing: Vec::new(),
            kept: Vec::new(),
            machine: None,
            cap: None,
            sidetrips: false,
            budget: None,
            limits,
            control,
        })
    }

    /// The task for `criterion` with all the options. `tests` are those that the caller has already.
    pub(super) fn setup(self, criterion: Criterion, tests: &[PathSpec]) -> Result<Setup<'a>> {
        let Self { model, request, limits, control } = self;
        let mut task = self.bare_task(criterion)?;
        let mut warnings = task.rule.warnings();
        task.cap = request.max_test_length.map(u64::from);
        task.sidetrips = request.touring == Touring::Sidetrips;
        task.budget = self.budget();

        let has_paths = [tests, &request.required_paths, &request.forbidden_paths].iter().any(|list| !list.is_empty());
        let reader = has_paths.then(|| PathReader::new(model, control)).transpose()?;
        let paths = |specs, field| reader.as_ref().map_or(Ok(Vec::new()), |reader| reader.paths(specs, field));
        task.required = paths(&request.required_paths, "required_paths")?;
        self.check_live(&task.required)?;
        task.required.extend(tries(&model.graph, task.first_try));
        let forbidden = paths(&request.forbidden_paths, "forbidden_paths")?;

        let (scripts, marks_start) = (self.scripts(), task.rule.needs_start_marked());
        if scripts.is_none() && !request.external.is_empty() {
            warnings.push(ignored("external", ", since no guard is evaluated. Leave it out."));
        }
        if request.guards == Guards::Ignore && model.model.edges.iter().all(|edge| edge.guard.is_none()) {
            warnings.push(ignored("guards", ", since the model has none. Leave it out."));
        }
        let mut remarks = Vec::new();
        if scripts.is_some() || !forbidden.is_empty() || marks_start {
            let mut machine;
            (machine, remarks) = Machine::new(&model.graph, scripts.as_ref(), &forbidden, limits, control)?;
            (machine.marks_start, machine.first_try) = (marks_start, task.first_try);
            task.machine = Some(machine);
        }
        let mut invalid = Vec::new();
        if let Some(reader) = reader {
            let suite = reader.tests(tests, Renaming::Refused, task.machine.as_ref())?;
            (task.existing, invalid) = (suite.valid, suite.invalid);
            warnings.extend(suite.matching.warning());
        }
        Ok(Setup { question: self, criterion, task, invalid, remarks, warnings })
    }

    fn check_live(self, required: &[Walk]) -> Result<()> {
        let graph = &self.model.graph;
        for (position, path) in required.iter().enumerate() {
            if let Some(node) = graph.nodes_of(path).find(|&node| !graph.is_live(node)) {
                let detail = format!(
                    "No test can hold this path, since its node {} is on no walk from a source to a sink. Connect that \
                     node, or leave the path out.",
                    quoted(self.model.node_id(node)),
                );
                return Err(Error::invalid(detail).at(format!("/required_paths/{position}")));
            }
        }
        Ok(())
    }

    fn budget(self) -> Option<SuiteBudget> {
        let (request, model) = (self.request, &self.model.model);
        let allowance = Allowance {
            tests: request.max_tests.map(u64::from),
            cost: request.max_total_cost.map(|cost| cost.0.into()),
        };
        if allowance == Allowance::default() {
            return None;
        }
        let priority = |given: Option<u32>| given.unwrap_or(1).clamp(1, super::Details::HIGHEST_PRIORITY);
        let priorities = Priorities {
            nodes: model.nodes.iter().map(|node| priority(node.details.priority)).collect(),
            edges: model.edges.iter().map(|edge| priority(edge.details.priority)).collect(),
        };
        let differ = priorities.nodes.iter().chain(priorities.edges.iter()).any(|&priority| priority > 1);
        Some(SuiteBudget { allowance, priorities: differ.then_some(priorities) })
    }

    /// The model's guards and actions, if it has any guard that is enforced. Without one, no action matters.
    fn scripts(self) -> Option<Scripts<'a>> {
        let model = &self.model.model;
        (self.request.guards == Guards::Enforce && model.edges.iter().any(|edge| edge.guard.is_some())).then(|| {
            Scripts {
                init: model.init.as_deref(),
                guards: model.edges.iter().map(|edge| edge.guard.as_deref()).collect(),
                edge_actions: model.edges.iter().map(|edge| edge.action.as_deref()).collect(),
                node_actions: model.nodes.iter().map(|node| node.action.as_deref()).collect(),
                external: &self.request.external,
            }
        })
    }
}

/// Each try of an invalid event, as a path to tour.
fn tries(graph: &Graph, first: usize) -> impl Iterator<Item = Walk> {
    ids(graph.edge_count()).skip(first).map(|edge| Walk { start: graph.edge(edge).from, edges: vec![edge] })
}

impl Setup<'_> {
    /// The warning that `touring` has no effect, if that is so. `has_tests` says whether there are tests to credit.
    pub(super) fn idle_sidetrips(&self, has_tests: bool) -> Option<Warning> {
        use Criterion::{AllPaths, BasisPath, Custom, Edge, NSwitch, Node, Tag, Transition};
        let (task, request) = (&self.task, self.question.request);
        let cause = match self.criterion {
            _ if !task.sidetrips => return None,
            _ if !task.is_restricted() && task.existing.is_empty() && !has_tests => {
                "every requirement can be toured directly"
            }
            _ if task.required.iter().any(|path| path.edges.len() > 1) => return None,
            AllPaths | BasisPath => "each requirement is a whole test, exactly as it stands",
            NSwitch if request.n != Some(0) => return None,
            Node | Edge | NSwitch | Transition | Tag | Custom => {
                "no requirement has two edges for a loop to lie between"
            }
            _ => return None,
        };
        Some(ignored("touring", &format!(", since {cause}. Leave it out.")))
    }

    /// What was assumed in reading the request, and in running its guards and actions so far.
    pub(super) fn warnings(&self) -> Vec<Warning> {
        let remarks = self.task.machine.iter().flat_map(Machine::remarks).chain(self.remarks.iter().cloned());
        [self.warnings.clone(), remarks::warnings(self.question.model, remarks.collect())].concat()
    }
}
