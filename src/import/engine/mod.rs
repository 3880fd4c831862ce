//! Makes a graph of a model in which several things go on at once: a statechart, or a token net.
//!
//! The model is a [`Behaviour`], which says what can happen in a state and where that leads. Two questions are kept
//! apart. [`Behaviour::all_moves`] says which runs are legal, and `replay` follows saved tests by it. `explore` chooses the
//! runs that tests are generated from. `graph` writes both, and says what never fires.
//!
//! # The rule of reduction
//!
//! A state has *parts* that move independently: regions, or tokens. They move in a fixed order. The first moves in each
//! of its ways, and the later ones wait for as long as it keeps the turn. Two parts a₁ → a₂ → a₃ and b₁ → b₂ → b₃ give a₁b₁,
//! a₂b₁, a₃b₁, a₃b₂ and a₃b₃: five states of the nine. A *joint* move, such as an interrupt, belongs to no one part, and
//! is taken beside the moves of the parts that it concerns.
//!
//! # Why it misses no transition
//!
//! 1. A part that waits loses nothing. No other part's own move enables or disables its moves, so it can still make each
//!    of them when its turn comes.
//! 2. Its turn comes. A part keeps the turn only while it has a way on that leaves the others running. Once it is at rest,
//!    or can only cancel the others, the next part moves too.
//! 3. So each part makes each of its own moves, and each joint move is tried in each of the part's states. What is left is
//!    a transition that needs several parts in certain places at once, such as a join, or a race between two branches.
//! 4. For such a transition every order is searched, and the run that fires it joins the graph. Only that search has a
//!    limit. If it is met, the warning says that no way was found, and not that there is none.
//!
//! The rule keeps transitions and not states, so a deadlock that needs several parts to go wrong at once can be missed.

mod backwards;
mod behaviour;
mod explore;
mod graph;
mod replay;
mod scripts;
mod space;

pub(super) use backwards::Backwards;
pub(super) use behaviour::{Behaviour, Drawn, Guide, Move};
#[cfg(test)]
pub(super) use explore::compare_with_every_order;
pub(super) use explore::explore;
pub(super) use graph::{DEADLOCK, Distinct, Ids, NEVER_FIRES, write};
pub(super) use scripts::{append_script, joined, negation};
pub(super) use space::{Numbered, Space};
