//! A request as the crate works on it.

use super::checked::within;
use super::inputs::declare;
use super::{CheckedModel, Criterion, IndexedModel, Operation, REQUEST_OPTIONS, Request, Warning, WarningCode, auto};
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::limits::Limits;

/// A [`Request`] whose graph is indexed. The reader of a model file gives one directly.
pub(crate) struct Input {
    pub model: IndexedModel,
    /// The options. Its own `graph` is empty.
    pub request: Request,
}

impl From<IndexedModel> for Input {
    fn from(model: IndexedModel) -> Self {
        let request = Request { criterion: Criterion::default_for(model.concurrent), ..Request::default() };
        Self { model, request }
    }
}

impl Input {
    pub(crate) fn of(mut request: Request, limits: &Limits, control: &Control) -> Result<Self> {
        control.begin(Stage::Read, 0);
        within("edge", request.graph.edges.len(), limits.max_edges)?;
        within("node", request.graph.nodes.len(), limits.max_nodes)?;
        Ok(Self { model: IndexedModel::of(std::mem::take(&mut request.graph), control)?, request })
    }

    /// The saved tests and logged cases that the graph may lack though the model allows them, since interleavings were reduced.
    #[cfg(feature = "server")]
    pub(crate) fn tests_to_replay(&self) -> Vec<super::PathSpec> {
        let Request { previous, existing_tests, tests, log, .. } = &self.request;
        let saved = previous.iter().chain(tests).flatten().chain(existing_tests);
        if self.model.reduced {
            saved.cloned().chain(log.iter().flat_map(super::Log::as_tests)).collect()
        } else {
            Vec::new()
        }
    }

    /// Checks the options and the model, and settles the criterion. Only for showing may the model have an obstacle.
    pub(crate) fn check(
        self,
        operation: Operation,
        limits: &Limits,
        control: &Control,
    ) -> Result<(CheckedModel, Request)> {
        let Self { mut model, mut request } = self;
        control.check()?;
        REQUEST_OPTIONS.iter().try_for_each(|option| option.check_range(&mut request))?;
        if auto::follow_previous(&mut request) && !matches!(operation, Operation::Solve | Operation::Graph) {
            // It has had its one effect.
            request.previous = None;
        }
        declare(&mut model, &mut request)?;
        let warnings = operation.drop_unused(&mut request);
        let mut checked = CheckedModel::new(model, limits, control)?;
        if let Some(obstacle) = checked.obstacle().filter(|_| operation != Operation::Graph) {
            return Err(obstacle);
        }
        checked.model.warnings.extend(warnings);
        checked.add_tries(&request, limits, control)?;
        if operation == Operation::Graph {
            checked.found_inputs = checked.find_inputs(&request, limits, control)?;
        }
        // `solve` settles it itself, to keep the suite that this finds.
        if operation != Operation::Solve {
            auto::settle(&checked, &mut request, limits, control)?;
        }
        if request.criterion == Criterion::Custom
            && request.required_paths.is_empty()
            && checked.drawn.is_none()
            && !request.boundaries
        {
            let message = "The criterion `custom` has no requirements of its own. List them in `required_paths`.";
            checked.model.warnings.push(Warning::new(WarningCode::NoRequirements, message));
        }
        // `auto` has chosen by the whole suite, which a log would make look small.
        checked.follow_runs(&mut request, limits, control)?;
        Ok((checked, request))
    }
}
