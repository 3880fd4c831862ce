//! From a request to the solver's task: resolves the names in its options.

use std::collections::HashMap;

use super::options::ignored;
use super::path_reader::PathReader;
use super::saved::Renaming;
use super::{
    CheckedModel, Criterion, Guards, InvalidTest, Objective, PathSpec, Request, Touring, Warning, data, remarks,
};
use crate::control::Control;
use crate::criteria::Subject;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, IdVec, Walk, ids};
use crate::guards::{Entry, Machine, Remark};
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
    /// The caller's tests that can be run, each with its position. The task has only what they surely take.
    pub valid: Vec<(usize, Walk)>,
    pub invalid: Vec<InvalidTest>,
    /// With `previous`: the values of the tests that still run, by their positions in the answer.
    pub kept_values: HashMap<usize, Vec<Entry>>,
    pub remarks: Vec<Remark>,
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

    pub(super) fn subject(self) -> Subject<'a> {
        let Self { model, request, limits, control } = self;
        Subject {
            graph: model.drawn(),
            with_tries: &model.graph,
            model: &model.model,
            n: request.n,
            max_repeats: request.max_repeats,
            limits,
            control,
        }
    }

    /// The task for `criterion` alone, with none of the options.
    pub(super) fn bare_task(self, criterion: Criterion) -> Result<Task<'a>> {
        let Self { model, limits, control, .. } = self;
        Ok(Task {
            graph: &model.graph,
            first_try: model.drawn().edge_count(),
            rule: (criterion.definition().rule)(self.subject())?,
            required: Vec::new(),
            boundaries: Vec::new(),
            existing: Vec::new(),
            kept: Vec::new(),
            machine: None,
            cap: None,
            sidetrips: false,
            budget: None,
            effort: solver::Effort::Full,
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
        add_tries(model, &mut task);
        let forbidden = paths(&request.forbidden_paths, "forbidden_paths")?;

        let (scripts, marks_start) = (model.enforced_scripts(request), task.rule.needs_start_marked());
        let of_guards = [("external", !request.external.is_empty()), ("boundaries", request.boundaries)];
        for (option, _) in of_guards.into_iter().filter(|&(_, is_set)| is_set && scripts.is_none()) {
            warnings.push(ignored(option, ", since no guard is evaluated. Leave it out."));
        }
        if request.guards == Guards::Ignore && model.model.edges.iter().all(|edge| edge.guard.is_none()) {
            warnings.push(ignored("guards", ", since the model has none. Leave it out."));
        }
        if request.guards == Guards::Ignore && !model.model.inputs.is_empty() {
            warnings.push(ignored("inputs", ", since `guards` is `ignore`. The tests have no data."));
        }
        let unread = model.model.inputs.keys().filter(|_| scripts.is_none() && request.guards == Guards::Enforce);
        let mut remarks: Vec<Remark> = unread.map(|name| Remark::Unread(name.clone(), None)).collect();
        if scripts.is_some() || !forbidden.is_empty() || marks_start {
            let (mut machine, assumed) = Machine::new(&model.graph, scripts.as_ref(), &forbidden, limits, control)?;
            remarks.extend(assumed);
            (machine.marks_start, machine.first_try) = (marks_start, task.first_try);
            task.boundaries.extend(machine.boundaries());
            if machine.has_inputs() {
                remarks.extend(machine.gaps_and_overlaps(&model.whole_choices(), control)?);
            }
            task.machine = Some(machine);
        }
        if request.boundaries && scripts.is_some() && task.boundaries.is_empty() {
            warnings.push(ignored("boundaries", ", since no guard compares an input with a number."));
        }
        let (mut valid, mut invalid) = Default::default();
        if let Some(reader) = reader {
            let mut suite = reader.tests(tests, Renaming::Refused, task.machine.as_ref())?;
            if let Some(machine) = task.machine.as_ref().filter(|_| scripts.is_some()) {
                warnings.extend(data::check(model, machine, tests, &mut suite, control)?);
            }
            for (test, walk) in &suite.valid {
                task.existing
                    .extend(tests[*test].sure_parts(model, walk.clone()).into_iter().map(|part| (*test, part)));
            }
            suite.invalid.iter_mut().for_each(|invalid| invalid.step = tests[invalid.test].own_step(invalid.step));
            (valid, invalid) = (suite.valid, suite.invalid);
            warnings.extend(suite.matching.warning());
        }
        // The cases of a log are numbered on from the tests.
        let cases = model.log.iter().flat_map(|log| &log.walks);
        task.existing.extend(cases.map(|(case, walk)| (tests.len() + case, walk.clone())));
        Ok(Setup { question: self, criterion, task, valid, invalid, kept_values: HashMap::new(), remarks, warnings })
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
}

/// Adds each try of an invalid event as a path to tour. One that has a guard is tried only where that can hold.
fn add_tries(model: &CheckedModel, task: &mut Task) {
    for edge in ids(task.graph.edge_count()).skip(task.first_try) {
        let step = Walk::new(task.graph.edge(edge).from, vec![edge]);
        match model.edge(edge).guard {
            None => task.required.push(step),
            Some(_) => task.boundaries.push((step, "no guard holds".to_owned())),
        }
    }
}

impl Setup<'_> {
    /// The edges that a test or a case takes which counts.
    pub(super) fn taken(&self) -> IdVec<EdgeId, bool> {
        let mut taken = IdVec::filled(false, self.question.model.graph.edge_count());
        self.task.existing.iter().flat_map(|(_, walk)| &walk.edges).for_each(|&edge| taken[edge] = true);
        taken
    }

    /// The warning that `touring` has no effect, if that is so. `has_tests` says whether there are tests to credit.
    pub(super) fn idle_sidetrips(&self, has_tests: bool) -> Option<Warning> {
        use Criterion::{AllPaths, BasisPath, Conformance, Custom, Edge, NSwitch, Node, Tag, Transition};
        let (task, request) = (&self.task, self.question.request);
        let cause = match self.criterion {
            _ if !task.sidetrips => return None,
            _ if !task.is_restricted() && task.existing.is_empty() && !has_tests => {
                "every requirement can be toured directly"
            }
            _ if task.required.iter().any(|path| path.edges.len() > 1) => return None,
            AllPaths | BasisPath => "each requirement is a whole test, exactly as it stands",
            Conformance => "a fault is found by outputs, whatever steps lie between",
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
