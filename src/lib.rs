//! The provably fewest test paths that cover a graph.
//!
//! Build a [`Model`], choose a [`Criterion`], and [`solve`]:
//!
//! ```
//! use testpaths::{Control, Criterion, Limits, Model, Request};
//!
//! let model = Model::from_edges([("start", "retry"), ("retry", "retry"), ("retry", "done")]);
//! let request = Request::new(model, Criterion::PrimePath);
//! let answer = testpaths::solve(request, &Limits::default(), &Control::new())?;
//!
//! let mut tests: Vec<Vec<&str>> = answer.tests().map(|test| test.nodes().collect()).collect();
//! tests.sort();
//! assert_eq!(tests, [vec!["start", "retry", "done"], vec!["start", "retry", "retry", "done"]]);
//!
//! // No test can tour both of the proof's requirements, so two tests are the fewest.
//! assert_eq!(answer.proof().count(), 2);
//! assert!(answer.summary().proved_fewest);
//! # Ok::<(), testpaths::Error>(())
//! ```
//!
//! [`lower_bound`] counts requirements without listing them, [`compare`] gives the size of each criterion's suite, and
//! [`coverage`] scores a suite that you have. [`Limits`] bound the work, and a [`Control`] lets another thread watch or
//! stop it.
//!
//! # Features
//!
//! | Feature | What it adds |
//! |---|---|
//! | none | Everything above |
//! | `formats` | `read` for model files, `read_log` and `read_results` for what ran, and `write` for exports |
//! | `server`, the default | `formats`, and the `testpaths` command with its HTTP service |

#![cfg_attr(not(feature = "server"), allow(dead_code, unused_imports, reason = "the server is their only user"))]

mod api;
mod choice;
#[cfg(feature = "server")]
mod cli;
mod control;
mod cores;
mod criteria;
mod error;
#[cfg(feature = "formats")]
mod export;
mod flow;
#[cfg(feature = "formats")]
mod formats;
mod graph;
mod guards;
#[cfg(feature = "formats")]
mod import;
mod limits;
mod model;
#[cfg(feature = "server")]
mod operation;
#[cfg(feature = "server")]
mod options;
mod routing;
#[cfg(feature = "server")]
mod server;
mod solver;
mod suite;
mod test_graph;
mod trie;
mod words;

pub use api::{
    Answer, Cause, Compared, Comparison, Cost, Counts, Coverage, CoverageSummary, Criterion, DateOrder, Datum,
    Departure, Details, Domain, Edge, Example, Existing, Guards, Include, Infeasible, InputValue, Inputs,
    InvalidEvents, InvalidTest, Key, Log, LogReport, LowerBound, Model, Node, Objective, Path, PathSpec, Pseudo,
    Reason, Request, Requirement, Results, Status, Step, Summary, Suspect, TagCoverage, TestCase, TestResult, Touring,
    Uncoverable, Update, Verdict, Warning, WeightProof, compare, coverage, lower_bound, solve,
};
#[cfg(feature = "server")]
pub use cli::run_command_line;
pub use control::{Control, Progress, Stage};
pub use error::{Error, ErrorCode, Place, Result};
#[cfg(feature = "formats")]
pub use export::Output;
#[cfg(feature = "formats")]
pub use formats::write;
#[cfg(feature = "formats")]
pub use import::{Format, read, read_log, read_results};
pub use limits::Limits;
