//! The settings of the routing search. Those of its bounds are in `covering/settings.rs`.
//!
//! Work is counted in places that are tried for a goal. They were chosen on protocol machines and on random guarded
//! models; docs/search.md says what each stage gains.

/// Every way to choose is planned if there are at most `FEW_WAYS`, and the ways times the trie states and edges of one
/// are at most `FEW_STATES`. That is about the work of one search.
pub(super) const FEW_WAYS: usize = 256;
pub(super) const FEW_STATES: usize = 100_000;
/// Work for the greedy walk that chooses otherwise. Goals that are still open after it get their first choice.
pub(super) const WALK_WORK: u64 = 10_000_000;

/// Balancing: its work, in steps that are looked at, and the most steps of a suite, at some 50 bytes each.
pub(super) const BALANCE_WORK: u64 = 150_000_000;
pub(super) const MOST_BALANCED: u64 = 500_000;
/// It runs for this many goals or more, and if plain cuts give this many percent more tests than the steps need. Below
/// the first the annealing does as well, and below the second it takes seconds to gain little.
pub(super) const FEWEST_BALANCED: usize = 3000;
pub(super) const LEAST_GAP: u64 = 5;
/// Each round cuts at least the tests ÷ `CUT_DIVISOR`. Twenty rounds double one test to a million, and as many finish.
pub(super) const CUT_DIVISOR: usize = 150;
pub(super) const MOST_CUT_ROUNDS: usize = 60;
/// Between two rounds, trades are tried at about this many visits, and at each at least once and up to `MOST_SWEEPS` times.
pub(super) const VISITS_PER_ROUND: usize = 400_000;
pub(super) const MOST_SWEEPS: usize = 8;
/// The most steps that a test trades from its middle.
pub(super) const LONGEST_TRADE: usize = 8;

/// Work for the annealing, over all tests, at full effort and at a brief one.
pub(super) const SEARCH_WORK: u64 = 90_000_000;
pub(super) const BRIEF_WORK: u64 = SEARCH_WORK / 8;
/// The same, from a suite that the linear programme pointed to. That is nearly the best already.
pub(super) const POLISH_WORK: u64 = 10_000_000;
/// The most times that the annealing and the pipeline take turns. A turn anneals for the work left ÷ `TURN_DIVISOR`.
pub(super) const TURNS: usize = 4;
pub(super) const TURN_DIVISOR: u64 = 6;
/// The search for fewer routes gets this multiple of an annealing's work.
pub(super) const DROP_FACTOR: usize = 2;
/// The most trials of an annealing for each goal. Without this limit a small suite would use up the whole budget.
pub(super) const TRIALS_PER_GOAL: usize = 150;

/// The most goals in a batch of routes. Its table, which is quadratic, then stays in the processor's cache.
pub(super) const BATCH_GOALS: usize = 300;
/// The most stops in a table, which are the choices of its goals.
pub(super) const MOST_STOPS: usize = 1000;

/// A ruin takes out up to `MOST_RUNS` runs of up to `LONGEST_RUN` goals. Each run but the first lies at the nearest of
/// `PLACES_DRAWN` random places.
pub(super) const MOST_RUNS: usize = 3;
pub(super) const LONGEST_RUN: usize = 10;
pub(super) const PLACES_DRAWN: usize = 6;
/// An insertion skips a better place once in `BLINK_ODDS` times, so that it does not choose the same each time.
pub(super) const BLINK_ODDS: usize = 30;

/// Under a budget: the work for the annealing in all, and for one batch of several.
pub(super) const COLLECT_WORK: u64 = 60_000_000;
pub(super) const COLLECT_BATCH_WORK: u64 = COLLECT_WORK / 20;
/// Under a budget: the waiting goals that get a try after each ruin.
pub(super) const NEWCOMERS: usize = 6;
