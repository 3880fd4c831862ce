//! Tests as code. One file holds the tests and is never edited. It calls steps that the user implements once.

mod calls;
mod files;
pub(super) mod pytest;
pub(super) mod robot;
pub(super) mod typescript;
