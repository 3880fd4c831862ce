//! The one error type, with the contract's stable codes.

use serde::Serialize;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of fault an [`Error`] is. The names are stable. Those that only the HTTP service gives come with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorCode {
    /// The body is not well formed in its format.
    Syntax,
    /// The bearer token is missing or wrong.
    #[cfg(feature = "server")]
    Unauthorized,
    /// No route has this path.
    #[cfg(feature = "server")]
    NotFound,
    /// The route does not take this method.
    #[cfg(feature = "server")]
    MethodNotAllowed,
    /// The body is over the size limit.
    BodyTooLarge,
    /// The body is in a format that is not read.
    UnsupportedFormat,
    /// A field or option is missing, misspelt or out of range.
    InvalidRequest,
    /// The request names a node that the graph does not have.
    UnknownNode,
    /// No node can start a test.
    NoSource,
    /// No walk leads from a source to a sink.
    NoTestPath,
    /// The graph's edges have no direction.
    UndirectedGraph,
    /// The file holds more than one graph and none was chosen.
    SeveralGraphs,
    /// The model has parallel regions, which one path cannot describe.
    Concurrency,
    /// The criterion makes more requirements than the limit.
    TooManyRequirements,
    /// Something other than the number of requirements is over its limit.
    TooLarge,
    /// The work was stopped before it finished.
    Timeout,
    /// Every worker and every place in the queue is taken.
    #[cfg(feature = "server")]
    Busy,
    /// A fault in testpaths itself.
    Internal,
    /// A page of a site that is not allowed sent the request.
    #[cfg(feature = "server")]
    CrossSite,
}

/// Where in the input a fault lies.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A JSON pointer into the request, such as `/graph/edges/3`.
    Pointer(String),
    /// A position in a text file.
    Text {
        /// The line, from 1.
        line: usize,
        /// The character in that line, from 1.
        column: usize,
    },
}

/// Why a request was refused. Its text names the cause, the place and the way out.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.detail)]
pub struct Error(Box<Fault>);

#[derive(Clone, Debug)]
struct Fault {
    code: ErrorCode,
    detail: String,
    place: Option<Place>,
    choices: Vec<String>,
}

impl Error {
    /// `detail` is whole sentences: the cause, then the way out.
    pub(crate) fn new(code: ErrorCode, detail: impl Into<String>) -> Self {
        let detail = detail.into();
        Self(Box::new(Fault { code, detail, place: None, choices: Vec::new() }))
    }

    pub(crate) fn invalid(detail: impl Into<String>) -> Self {
        Self::new(ErrorCode::InvalidRequest, detail)
    }

    pub(crate) fn too_large(detail: impl Into<String>) -> Self {
        Self::new(ErrorCode::TooLarge, detail)
    }

    /// Places the fault at a JSON pointer, which also opens the text.
    pub(crate) fn at(mut self, pointer: impl Into<String>) -> Self {
        let pointer = pointer.into();
        self.0.detail = format!("At {pointer}: {}", self.0.detail);
        self.0.place = Some(Place::Pointer(pointer));
        self
    }

    /// Places the fault at a line and column, which also open the text.
    pub(crate) fn at_line(mut self, line: usize, column: usize) -> Self {
        self.0.detail = format!("Line {line}, column {column}: {}", self.0.detail);
        self.0.place = Some(Place::Text { line, column });
        self
    }

    /// Gives an error that has a line another one, where its text was made from another text.
    #[cfg(feature = "formats")]
    pub(crate) fn moved_to(mut self, (line, column): (usize, usize)) -> Self {
        self.0.detail.drain(..self.0.detail.find(": ").map_or(0, |colon| colon + 2));
        self.at_line(line, column)
    }

    /// Lists what the caller may pick from to get past the fault.
    pub(crate) fn with_choices(mut self, choices: Vec<String>) -> Self {
        self.0.choices = choices;
        self
    }

    /// Adds a sentence to the way out.
    pub(crate) fn with_advice(mut self, advice: &str) -> Self {
        self.0.detail.push(' ');
        self.0.detail.push_str(advice);
        self
    }

    /// The kind of fault.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// Where the fault lies, if it has one place.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// What the caller may pick from, such as the graphs of a file that holds several.
    pub fn choices(&self) -> &[String] {
        &self.0.choices
    }
}
