//! From the bytes of a file to an answer that is ready to be written. The server and the command line share this.

pub(crate) use crate::api::Operation;
use crate::api::options::ignored;
use crate::api::{
    self, Answer, CheckedModel, Comparison, Coverage, Include, Input, LowerBound, PathSpec, Request, Warning,
};
use crate::choice::Choice;
use crate::control::{Control, Stage};
use crate::error::{ErrorCode, Result};
use crate::export::{Export, Output, graph_warnings};
use crate::import::{self, Read};
use crate::limits::Limits;
use crate::options::{FileOptions, Options, Topic};

/// A model file, or a request.
pub(crate) struct File {
    pub name: Option<String>,
    pub bytes: Vec<u8>,
}

/// What an [`Operation`] found.
pub(crate) enum Outcome {
    Answer(Box<Answer>),
    LowerBound(LowerBound),
    Coverage(Box<Coverage>),
    Comparison(Comparison),
    Graph(Box<CheckedModel>),
}

impl Operation {
    pub(crate) fn outputs(self) -> Vec<Output> {
        let is_offered = |output: &Output| match self {
            // The tests of a score are the probes of its suspects.
            Self::Solve | Self::Coverage => true,
            Self::LowerBound | Self::Compare => output.is_whole_answer(),
            Self::Graph => output.is_whole_answer() || output.is_picture(),
        };
        Output::VALUES.iter().copied().filter(is_offered).collect()
    }

    /// The format to answer in. It is checked here so that no work is done for an answer that cannot be written.
    pub(crate) fn output(self, options: &mut Options, default: Output) -> Result<Output> {
        let output = *options.files.output.get_or_insert(default);
        output.check_among(&self.outputs())?;
        options.check_output()?;
        Ok(output)
    }

    /// Does the work. It takes the `files` in order to free them before the solver needs the memory.
    /// `on_read` is shown the request once its options are settled.
    pub(crate) fn run(
        self,
        files: Vec<File>,
        options: &Options,
        limits: &Limits,
        control: &Control,
        on_read: impl FnOnce(&Request),
    ) -> Result<Outcome> {
        control.begin(Stage::Read, 0);
        let named: Vec<_> =
            files.iter().map(|file| import::File { name: file.name.as_deref(), bytes: &file.bytes }).collect();
        let read = |saved_tests: &[PathSpec]| -> Result<Input> {
            let mut input = match import::read_files(&named, options.files.for_reading(), saved_tests, limits, control)?
            {
                Read::Request(request) => Input::of(request, limits, control)?,
                Read::Model(model) => Input::from(model),
            };
            options.apply(&mut input, limits, control)?;
            Ok(input)
        };
        // Only the first reading shows whether interleavings were reduced, and so whether saved tests must be replayed.
        let mut input = read(&[])?;
        self.check_probes(&input.request, &options.files)?;
        // A log can add to a reduced graph, and `graph` then shows the nodes and edges that other answers name.
        if self.uses(Topic::Requirements) || input.model.reduced {
            let guards = input.model.edges.iter().filter_map(|edge| edge.guard.as_deref());
            import::runs::read_log_files(&mut input.request, guards, limits, control)?;
        }
        let saved_tests = input.tests_to_replay();
        if !saved_tests.is_empty() {
            let log = input.request.log.take();
            drop(input);
            input = read(&saved_tests).map_err(|error| match error.code() {
                ErrorCode::TooLarge => error.with_advice("Each order of parallel parts that a test or a case takes adds its states, so fewer of those may fit."),
                _ => error,
            })?;
            input.request.log = log.filter(|_| self != Self::Graph);
        }
        if self.uses(Topic::Scoring) {
            import::runs::read_results_files(&mut input.request, limits, control)?;
        }
        drop((files, saved_tests));
        on_read(&input.request);
        input.model.warnings.extend(self.unused_by_output(&input.request, &options.files));
        // An export is made of the tests whatever `include` says, so the limit on their steps must hold for it.
        input.request.include.tests |=
            self == Self::Solve && options.files.output.is_some_and(|output| !output.is_whole_answer());
        let outcome = match self {
            Self::Solve => Outcome::Answer(api::solve_input(input, limits, control)?.into()),
            Self::LowerBound => Outcome::LowerBound(api::lower_bound_of_input(input, limits, control)?),
            Self::Coverage => Outcome::Coverage(api::coverage_of_input(input, limits, control)?.into()),
            Self::Compare => Outcome::Comparison(api::compare_input(input, limits, control)?),
            Self::Graph => Outcome::Graph(input.check(self, limits, control)?.0.into()),
        };
        control.finish();
        Ok(outcome)
    }

    /// Refuses to write the tests of a score that has no probes.
    fn check_probes(self, request: &Request, files: &FileOptions) -> Result<()> {
        if self != Self::Coverage || request.results.is_some() {
            return Ok(());
        }
        let offered = Vec::from_iter(self.outputs().into_iter().filter(|output| !output.holds_tests()));
        let checked = files.output.unwrap_or_default().check_among(&offered);
        checked.map_err(|error| error.with_advice("With `results`, it writes the probes of the suspects."))
    }

    /// The warnings of options that the chosen output has no use for.
    fn unused_by_output(self, request: &Request, files: &FileOptions) -> Vec<Warning> {
        let (output, is_solve) = (files.output.unwrap_or_default(), self == Self::Solve);
        let unused = [
            (
                is_solve && !output.is_whole_answer() && request.include != Include::default(),
                ignored(
                    "include",
                    ", since this output holds the tests alone. Ask for `json` or `text`, or leave it out.",
                ),
            ),
            (
                is_solve && output == Output::Text && request.include.steps,
                ignored("include", " for `steps`, which only the output `json` has. Leave that part out."),
            ),
            (
                is_solve && output == Output::Json && request.only_changed && request.previous.is_some(),
                ignored(
                    "only_changed",
                    " on `json`, which must hold every test for the next update. Each has a `status`.",
                ),
            ),
            (
                !is_solve && !output.holds_tests() && files.export.test.is_some(),
                ignored("test", &format!(", since `{}` makes no tests. Use `solve`.", self.name())),
            ),
        ];
        unused.into_iter().filter_map(|(is_unused, warning)| is_unused.then_some(warning)).collect()
    }
}

impl Outcome {
    /// What was dropped, assumed or left uncovered, whatever the output.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        match self {
            Self::Answer(answer) => answer.warnings().to_vec(),
            Self::LowerBound(bound) => bound.warnings.clone(),
            Self::Coverage(coverage) => coverage.warnings().to_vec(),
            Self::Comparison(comparison) => comparison.warnings.clone(),
            Self::Graph(checked) => graph_warnings(checked),
        }
    }

    pub(crate) fn export<'a>(
        &'a self,
        output: Output,
        options: &'a FileOptions,
        control: &Control,
    ) -> Result<Export<'a>> {
        control.begin(Stage::Write, 0);
        match self {
            Self::Answer(answer) => Export::answer(answer, output, &options.export, control),
            Self::LowerBound(bound) => Ok(Export::lower_bound(bound, output)),
            Self::Coverage(coverage) if let Some(probes) = coverage.probe_suite().filter(|_| output.holds_tests()) => {
                Export::answer(probes, output, &options.export, control)
            }
            Self::Coverage(coverage) => Export::coverage(coverage, output, control),
            Self::Comparison(comparison) => Ok(Export::comparison(comparison, output)),
            Self::Graph(checked) => Export::graph(checked, output, control),
        }
    }
}
