//! The settings of the explorer. They were chosen on learned protocol machines and on random ones.
//!
//! Worth is counted in edges: it is 1 for finding all faults of one. Work is counted in steps of one faulty run.

/// The share of an edge's worth that comes only with its last fault, since one fault left costs a further visit.
pub(super) const LAST_FAULT: f32 = 0.7;
/// What a running fault keeps of its worth for each step that it still needs, up to `MOST_DISCOUNTED` steps. If a
/// far one were worth nothing, each edge of a counter would get a lap of its own, where one lap can check them all.
pub(super) const DISCOUNT: f32 = 0.85;
pub(super) const MOST_DISCOUNTED: u16 = 8;
/// The worth that a step of mean cost must bring.
pub(super) const STEP_WORTH: f32 = 0.1;
/// The share of a step's loss in distance from the sources that is added to its price, since later steps must win it back.
pub(super) const RETURN: f32 = 0.7;
/// The most that a test's leaving a component is priced at, in steps. Where tests are fewest first, it is this.
pub(super) const EXIT_PRICE: f32 = 30.0;

/// The lookahead tries `DEPTH` steps, keeps the best `WIDTH` lines at each, and takes the first `TAKEN` steps of the best.
/// With a width of one it takes them all.
pub(super) const DEPTH: usize = 8;
pub(super) const WIDTH: u64 = 8;
pub(super) const TAKEN: usize = 3;
/// The most batches that it follows, which are the newest.
pub(super) const MOST_BATCHES: usize = 12;
/// How often in a row its steps may find nothing, before the exact search has a turn.
pub(super) const PATIENCE: u32 = 3;
/// The work that its width is chosen for, and the work after which the exact search goes on alone.
pub(super) const PLANNED_WORK: u64 = 400_000_000;
pub(super) const LOOKAHEAD_WORK: u64 = 1_000_000_000;

/// The work of exact searches that find nothing. After it, a search gets only `BRIEF_WORK`, and its failure stands for
/// all the faults of its edge that take as long a word.
pub(super) const WORK_IN_VAIN: u64 = 400_000_000;
pub(super) const BRIEF_WORK: u64 = 100_000;
/// The work of looking at one edge on the way to an open one.
pub(super) const EDGE_WORK: usize = 16;
