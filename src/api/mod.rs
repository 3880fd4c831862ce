//! Requests and answers, shared by the library, the server and the command line.

mod advice;
mod answer;
mod auto;
mod checked;
mod compare;
mod coverage;
mod data;
mod ends;
mod faults;
mod input;
mod inputs;
mod lookup;
mod lower_bound;
mod operation;
pub(crate) mod options;
mod path;
mod path_reader;
mod previous;
mod questions;
mod remarks;
mod report;
mod request;
mod runs;
mod saved;
mod script_places;
mod solve;
mod task;
mod test_case;
mod tries;

pub use self::answer::Answer;
pub(crate) use self::checked::CheckedModel;
pub use self::compare::compare;
pub(crate) use self::compare::compare_input;
pub(crate) use self::coverage::coverage_of_input;
pub use self::coverage::{Coverage, coverage};
pub(crate) use self::input::Input;
pub(crate) use self::inputs::FoundInput;
pub use self::lower_bound::lower_bound;
pub(crate) use self::lower_bound::lower_bound_of_input;
pub(crate) use self::operation::Operation;
pub use self::path::{Infeasible, Path, Requirement, Step, WeightProof};
pub use self::report::{
    Compared, Comparison, Counts, CoverageSummary, Existing, InvalidTest, LowerBound, Reason, Summary, TagCoverage,
    Uncoverable, Update,
};
pub use self::request::{DateOrder, Guards, Include, InvalidEvents, Objective, PathSpec, Request, Touring};
pub(crate) use self::request::{Part, REQUEST_OPTIONS};
pub use self::runs::{Cause, Departure, Example, Log, LogReport, Results, Suspect, TestResult, Verdict};
pub(crate) use self::runs::{FailedStep, Locate, Reported, Variant, follow, names as event_names};
pub(crate) use self::saved::{SavedLabels, Texts};
pub use self::solve::solve;
pub(crate) use self::solve::solve_input;
pub use self::test_case::{Key, Status, TestCase};
pub use crate::criteria::Criterion;
pub use crate::model::{Cost, Datum, Details, Domain, Edge, InputValue, Inputs, Model, Node, Pseudo, Warning};
pub(crate) use crate::model::{
    EdgeData, IndexedEdge, IndexedModel, WalkerEdge, WalkerModel, WalkerVertex, WarningCode, mealy,
};
