//! The limits on listing requirements, and the refusals past them.

use crate::error::{Error, ErrorCode, Result};
use crate::limits::Limits;
use crate::words::{figure, grouped};

/// The work that listing may take: twelve units for each state that the limits allow. Real graphs take well under ten.
pub(crate) fn search_work(limits: &Limits) -> u64 {
    limits.max_trie_states.saturating_mul(12).max(1_000_000)
}

/// Refuses paths that are kept whole, once their edges in all exceed the limit on the trie's states.
pub(crate) fn check_held(edges: u64, limits: &Limits) -> Result<()> {
    if edges > limits.max_trie_states { Err(trie_too_large(edges, false, limits)) } else { Ok(()) }
}

#[cold]
pub(crate) fn too_many_requirements(count: u64, exact: bool, limits: &Limits) -> Error {
    let (count, limit) = (figure(count, exact), grouped(limits.max_requirements));
    Error::new(ErrorCode::TooManyRequirements, format!("This makes {count} requirements, and the limit is {limit}."))
}

#[cold]
pub(crate) fn trie_too_large(states: u64, exact: bool, limits: &Limits) -> Error {
    let (states, limit) = (figure(states, exact), grouped(limits.max_trie_states));
    Error::too_large(format!(
        "The requirements are too long: their trie has {states} states, and the limit is {limit}."
    ))
}

#[cold]
pub(crate) fn search_too_long(limit: u64) -> Error {
    let limit = grouped(limit);
    Error::too_large(format!("The search for the requirements takes more steps than its limit, which is {limit}."))
}
