//! What is said beside an answer.

use serde::Serialize;

use super::WarningCode;
use crate::choice::Choice;
use crate::words::quoted;

/// Something that was dropped, assumed or left uncovered. The request still succeeded.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for the kind of warning.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    pub code: &'static str,
    /// What happened, and what to do about it.
    pub message: String,
    /// How many things it concerns, where it stands for several. The place is that of the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<u64>,
    /// The line in a text file, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// The character in that line, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
    /// A JSON pointer into the request, or for a model file into the answer of `/graph`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pointer: Option<String>,
}

impl Warning {
    pub(crate) fn new(code: WarningCode, message: impl Into<String>) -> Self {
        Self { code: code.word(), message: message.into(), count: None, line: None, column: None, pointer: None }
    }

    pub(crate) fn at(self, pointer: impl Into<String>) -> Self {
        Self { pointer: Some(pointer.into()), ..self }
    }

    pub(crate) fn at_line(self, line: usize, column: usize) -> Self {
        Self { line: Some(line), column: Some(column), ..self }
    }

    pub(crate) fn with_count(self, count: u64) -> Self {
        Self { count: (count > 1).then_some(count), ..self }
    }

    /// The message, and then its line unless the message names that.
    pub(crate) fn placed_message(&self) -> String {
        match self.line.filter(|line| !self.message.contains(&format!("line {line}"))) {
            Some(line) if self.count.is_some() => format!("{} (first at line {line})", self.message),
            Some(line) => format!("{} (line {line})", self.message),
            None => self.message.clone(),
        }
    }

    pub(crate) fn is(&self, code: WarningCode) -> bool {
        self.code == code.word()
    }

    /// Says which of several files the warning is about.
    pub(crate) fn in_file(self, name: &str) -> Self {
        Self { message: format!("{}: {}", quoted(name), self.message), ..self }
    }
}
