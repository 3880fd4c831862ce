//! The settings of the linear programmes. The constants of the method that solves them are in `pdhg.rs`.
//!
//! A network's size is counted in *entries*: its arcs, and the goals that they meet. Work is counted in entries of the
//! programme's matrix, and 400 million take about a second.

/// The most entries of a network that is built. Its condensation may still be small enough for a programme.
pub(super) const MOST_ENTRIES: usize = 240_000;
/// The most steps from a vertex to the end. At 400, in a program's control flow, the programme proved nothing.
pub(super) const MOST_DEPTH: u64 = 200;
/// The most entries for which tests are bounded under a cap, tests without a cap, and cost. A larger programme gets too
/// few rounds to settle, and then takes seconds and proves nothing.
pub(in crate::routing) const MOST_UNDER_CAP: usize = 80_000;
pub(in crate::routing) const MOST_WITHOUT_CAP: usize = 50_000;
pub(in crate::routing) const MOST_FOR_COST: usize = 30_000;
/// The most entries for which the least steps bound the tests, at some 60 bytes each, and the work for that flow.
pub(super) const MOST_FOR_STEPS: usize = 4_000_000;
pub(super) const STEPS_WORK: u64 = 200_000_000;
/// The most arcs of an unrolled network on which cost is bounded. With more, the bound ignores the cap.
pub(in crate::routing) const FEW_ARCS: usize = 3000;

/// How long a programme is solved for its bound.
pub(super) struct Schedule {
    pub work: u64,
    /// A small programme that has not settled after this number of rounds never will, in single precision.
    pub most_rounds: usize,
    /// The rounds between two tries at a proof, and the work of such a try, counted in rounds.
    pub rounds_per_proof: usize,
    pub proof_rounds: usize,
}

/// The first is enough for protocol machines of 1,500 goals.
pub(super) const FOR_TESTS: Schedule =
    Schedule { work: 350_000_000, most_rounds: 8000, rounds_per_proof: 64, proof_rounds: 0 };
pub(super) const FOR_COST: Schedule =
    Schedule { work: 250_000_000, most_rounds: 12_000, rounds_per_proof: 128, proof_rounds: 16 };
pub(super) const FOR_BUDGET: Schedule = Schedule { work: 150_000_000, most_rounds: 4000, ..FOR_COST };

/// The work for a dive, and the most rounds between two of its choices of paths.
pub(super) const DIVE_WORK: u64 = 400_000_000;
pub(super) const ROUNDS_PER_SOLVE: usize = 600;
/// The share of the tests still to come that a dive fixes between two solves.
pub(super) const SHARE_FIXED: f32 = 0.1;
/// A dive values an open goal at its dual, plus the mean dual times (`BASE_GAIN` + `FLOW_GAIN` × the flow on its arc).
pub(super) const BASE_GAIN: f32 = 0.02;
pub(super) const FLOW_GAIN: f32 = 0.2;
/// The openings that the search for a path keeps: in a dive, and under a budget, where few paths meet a goal twice.
pub(super) const DIVE_BEAM: usize = 32;
pub(super) const BUDGET_BEAM: usize = 4;
