//! From the bytes of a file to an answer that is ready to be written. The server and the command line share this.

use crate::api::{self, Answer, CheckedModel, Comparison, Coverage, Input, LowerBound, PathSpec, Request};
use crate::choice::Choice;
use crate::control::{Control, Stage};
use crate::error::Result;
use crate::export::{Export, Output};
use crate::import::{self, Read};
use crate::limits::Limits;
use crate::options::{FileOptions, Options, Topic};

/// A model file, or a request.
pub(crate) struct File {
    pub name: Option<String>,
    pub bytes: Vec<u8>,
}

/// What can be done with a model. Each is a route and a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Solve,
    LowerBound,
    Coverage,
    Compare,
    Graph,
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
    pub(crate) const ALL: [Self; 5] = [Self::Solve, Self::Compare, Self::LowerBound, Self::Coverage, Self::Graph];

    /// The command, and the route after its slash.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::LowerBound => "lower-bound",
            Self::Coverage => "coverage",
            Self::Compare => "compare",
            Self::Graph => "graph",
        }
    }

    pub(crate) fn outputs(self) -> Vec<Output> {
        let is_offered = |output: &Output| match self {
            Self::Solve => true,
            Self::LowerBound | Self::Coverage | Self::Compare => output.is_whole_answer(),
            Self::Graph => output.is_whole_answer() || output.is_picture(),
        };
        Output::VALUES.iter().copied().filter(is_offered).collect()
    }

    /// Whether help and the specification list an option for this operation. The others are still taken, as they are in
    /// a body, so that one request serves every operation.
    pub(crate) fn lists(self, topic: Topic) -> bool {
        match topic {
            Topic::Model | Topic::Output => true,
            Topic::Requirements => self != Self::Graph,
            Topic::Solving => matches!(self, Self::Solve | Self::Compare),
            Topic::Answer => self == Self::Solve,
            Topic::Scoring => self == Self::Coverage,
        }
    }

    /// The format to answer in. It is checked here so that no work is done for an answer that cannot be written.
    pub(crate) fn output(self, options: &mut Options, default: Output) -> Result<Output> {
        let output = options.files.output.unwrap_or(default);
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
        let saved_tests = input.tests_to_replay();
        if !saved_tests.is_empty() {
            drop(input);
            input = read(&saved_tests)?;
        }
        drop((files, saved_tests));
        on_read(&input.request);
        // An export is made of the tests whatever `include` says, so the limit on their steps must hold for it.
        input.request.include.tests |= options.files.output.is_some_and(|output| !output.is_whole_answer());
        let outcome = match self {
            Self::Solve => Outcome::Answer(api::solve_input(input, limits, control)?.into()),
            Self::LowerBound => Outcome::LowerBound(api::lower_bound_of_input(input, limits, control)?),
            Self::Coverage => Outcome::Coverage(api::coverage_of_input(input, limits, control)?.into()),
            Self::Compare => Outcome::Comparison(api::compare_input(input, limits, control)?),
            Self::Graph => {
                let mut checked = CheckedModel::as_read(input.model, limits, control)?;
                checked.add_tries(input.request.invalid_events, limits, control)?;
                Outcome::Graph(checked.into())
            }
        };
        control.finish();
        Ok(outcome)
    }
}

impl Outcome {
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
            Self::Coverage(coverage) => Ok(Export::coverage(coverage, output)),
            Self::Comparison(comparison) => Ok(Export::comparison(comparison, output)),
            Self::Graph(checked) => Export::graph(checked, output, control),
        }
    }
}
