//! The answers that hold no tests: counts, scores and graphs.

use super::picture::Picture;
use super::{Body, Export, Output, file_name, json, picture_body, text};
use crate::api::{CheckedModel, Comparison, Coverage, LowerBound, Warning, WarningCode};
use crate::control::Control;
use crate::error::{ErrorCode, Result};

impl<'a> Export<'a> {
    /// A count of requirements, in one of [`Output::FOR_REPORTS`].
    pub(crate) fn lower_bound(bound: &'a LowerBound, output: Output) -> Result<Self> {
        output.check_among(&Output::FOR_REPORTS)?;
        let write = if output == Output::Json { json::lower_bound } else { text::lower_bound };
        Ok(Self::new(file_name(None, "lower-bound", output), Box::new(move |out| write(bound, out))))
    }

    /// A scored suite, in one of [`Output::FOR_REPORTS`].
    pub(crate) fn coverage(coverage: &'a Coverage, output: Output) -> Result<Self> {
        output.check_among(&Output::FOR_REPORTS)?;
        let write = if output == Output::Json { json::coverage } else { text::coverage };
        let file_name = file_name(Some(&coverage.checked.model), "coverage", output);
        Ok(Self::new(file_name, Box::new(move |out| write(coverage, out))))
    }

    /// The criteria side by side, in one of [`Output::FOR_REPORTS`].
    pub(crate) fn comparison(comparison: &'a Comparison, output: Output) -> Result<Self> {
        output.check_among(&Output::FOR_REPORTS)?;
        let write = if output == Output::Json { json::comparison } else { text::comparison };
        Ok(Self::new(file_name(None, "comparison", output), Box::new(move |out| write(comparison, out))))
    }

    /// A model as it was read, in one of [`Output::FOR_GRAPHS`]. It need not have a source or a test path.
    pub(crate) fn graph(checked: &'a CheckedModel, output: Output, control: &Control) -> Result<Self> {
        output.check_among(&Output::FOR_GRAPHS)?;
        let (body, warnings): (Body, _) = match output {
            Output::Json => (Box::new(|out| json::graph(checked, out)), Vec::new()),
            Output::Text => (Box::new(|out| text::graph(checked, out)), Vec::new()),
            _ => (picture_body(Picture::of_graph(checked), output, control)?, graph_warnings(checked)),
        };
        Ok(Self { warnings, ..Self::new(file_name(Some(&checked.model), "graph", output), body) })
    }
}

/// A model's warnings, and what would stop a solve of it.
pub(super) fn graph_warnings(checked: &CheckedModel) -> Vec<Warning> {
    let obstacle = checked.obstacle().map(|error| {
        let code = if error.code() == ErrorCode::NoSource { WarningCode::NoSource } else { WarningCode::NoTestPath };
        Warning::new(code, error.to_string())
    });
    checked.model.warnings.iter().cloned().chain(obstacle).collect()
}
