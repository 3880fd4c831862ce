//! No requirements but the caller's own paths.

use super::rule::{Rule, Subject};
use super::tally::Tally;
use crate::error::Result;
use crate::limits::Limits;

pub(super) fn rule(_: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(Nothing))
}

struct Nothing;

impl Rule for Nothing {
    fn count(&self, _: Option<&Limits>) -> Result<Tally> {
        Ok(Tally::untyped(0))
    }
}
