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
}

impl Warning {
    pub(crate) fn new(code: WarningCode, message: impl Into<String>) -> Self {
        Self { code: code.word(), message: message.into() }
    }

    pub(crate) fn is(&self, code: WarningCode) -> bool {
        self.code == code.word()
    }

    /// Says which of several files the warning is about.
    pub(crate) fn in_file(self, name: &str) -> Self {
        Self { message: format!("{}: {}", quoted(name), self.message), ..self }
    }
}
