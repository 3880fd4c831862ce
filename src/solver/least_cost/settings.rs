//! The settings of the searches for the least cost. Those of the reordering are in `tour/settings.rs`.
//!
//! Work is counted in arcs looked at, and a *pass* is the work of looking at the whole network once. The budgets trade
//! cost against time, and `cargo bench -- solve quality` shows both sides. None changes the number of tests.

/// A brief plan is one of several that a request makes, so each of its budgets is divided by this.
pub(super) const BRIEF_DIVISOR: u64 = 6;
/// The work of setting up a pass, so that passes over a tiny network are not counted as free.
pub(super) const PASS_OVERHEAD: usize = 50;

/// The minimum-cost flow gets this work, plus these passes over the base network. That limits its time to a few
/// seconds, and only networks with over 100,000 arcs reach it.
pub(super) const FLOW_WORK: u64 = 250_000_000;
pub(super) const FLOW_PASSES: u64 = 20;

/// Patching gets this work, plus these passes. The subtours that are left after it are connected in bulk.
pub(super) const PATCH_WORK: u64 = 20_000_000;
pub(super) const PATCH_PASSES: u64 = 24;
/// The most boundary arcs of one subtour that are priced in a round, once one of them has been found to join it.
pub(super) const ARCS_PRICED: usize = 48;
/// Pricing an arc gives up after (work left ÷ pieces ÷ `WORK_PER_VERTEX`) vertices, or `LEAST_VERTICES` if that is more.
/// Without this limit, the first subtours could use up the work of all the others.
pub(super) const WORK_PER_VERTEX: usize = 256;
pub(super) const LEAST_VERTICES: usize = 100;
/// Connecting in bulk lets the flow move freely for this number of rounds, which is cheaper but can make new subtours.
/// Each round takes a minimum-cost flow. One more round then forces all that the flow uses, and cannot fail.
pub(super) const FREE_ROUNDS: usize = 4;

/// Branch and bound gets `SEARCH_WORK` where the gap to the bound is at least 1 / `FULL_WORK_GAP` of the cost. For a
/// narrower gap it gets less in proportion, down to `PROOF_WORK`, which often proves a small flow the cheapest.
pub(super) const SEARCH_WORK: u64 = 3_000_000;
pub(super) const FULL_WORK_GAP: u128 = 100;
pub(super) const PROOF_WORK: u64 = 25_000;

/// Reordering begins only where the gap is more than 1 / `REORDERING_GAP` of the cost.
pub(super) const REORDERING_GAP: i128 = 1000;
