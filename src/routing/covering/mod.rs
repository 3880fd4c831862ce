//! Covering goals by paths through a network, as a linear programme. See docs/search.md.
//!
//! A test is a path from the start to the end of a [`Network`], and meets the goals on its arcs. The programme sends a
//! fractional flow, such that each goal's arcs carry a unit in all. Its dual is a weight for each goal.
//!
//! Any weights give a true bound, since a suite must collect them all and no test collects more than the heaviest path.
//! That path is found in whole numbers. So the programme may be solved roughly, in floating point, and the bound is
//! still exact. The flow itself shows which tests to build.

mod beam;
mod budget;
mod cost;
mod matrix;
mod network;
mod pdhg;
pub(super) mod settings;
mod steps_bound;
mod tests_bound;
mod weights;

pub(super) use self::budget::{heaviest_picks, least_lost};
pub(super) use self::cost::least_cost;
pub(super) use self::network::Network;
pub(crate) use self::steps_bound::weights_by_steps;
pub(super) use self::tests_bound::TestsProgramme;
pub(crate) use self::weights::Weights;
pub(super) use self::weights::uniform_weights;
