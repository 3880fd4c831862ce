//! The refusal of a file in a format that is not read.

use crate::error::{Error, ErrorCode};

pub(super) const PICTURE: &str = "a picture that holds no diagram. Send the file it was drawn from, or export it from \
                                  draw.io with \"Include a copy of my diagram\"";

/// The refusal of a file that is `what`.
pub(super) fn unsupported(what: &str) -> Error {
    Error::new(ErrorCode::UnsupportedFormat, format!("The file is {what}."))
}
