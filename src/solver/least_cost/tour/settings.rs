//! The settings of the reordering. Work is counted in links that are looked at.
//!
//! They were chosen by comparing with LKH on seeded graphs of 170 nodes: streets, points in the plane with and without
//! noise, and clusters. Most other values that were tried did about as well.

/// No circuit is made of more arcs and units of flow than this. One region would be too small a part of it to matter.
pub(super) const MOST_SIZE: u64 = 1_500_000;
/// The most cities in one round. Their table of costs then fits the processor's cache.
pub(super) const MOST_CITIES: usize = 250;

/// The work of the first round, which takes a few hundredths of a second, and of each round on a region.
pub(super) const FIRST_ROUND_WORK: u64 = 2_000_000;
/// Each round on a whole circuit gets `ROUND_GROWTH` times the work of the one before, up to `MOST_ROUND_WORK`.
pub(super) const ROUND_GROWTH: u64 = 4;
pub(super) const MOST_ROUND_WORK: u64 = 32_000_000;
/// Each percent of the cost that is saved allows this work for further rounds. Where subtours join at little cost, as
/// with prime paths and round trips, the first round saves next to nothing and is also the last.
pub(super) const WORK_PER_PERCENT: i128 = 15_000_000;
/// The most work in all, which takes about a second, and for each pair of stops, which limits a small circuit.
pub(super) const MOST_WORK: u64 = 80_000_000;
pub(super) const WORK_PER_PAIR: u64 = 10_000;
/// The work of choosing a region, for each stop of the circuit.
pub(super) const WORK_PER_STOP: u64 = 16;

/// The neighbours of a city that are tried. With 16, a cluster of cities at no cost from each other filled the list.
pub(super) const NEIGHBOURS: usize = 60;
/// The first margin for accepting a worse tour, in links of median cost. At 1, tours stuck 1% to 2% too high.
pub(super) const FIRST_MARGIN: i128 = 20;
/// A kick draws up to `KICK_DRAWS` random cities, to start at one with a costly link. It links that city to one of its
/// `KICK_NEIGHBOURS` nearest, or to any city once in `KICKS_PER_FAR_KICK` kicks.
pub(super) const KICK_DRAWS: usize = 3;
pub(super) const KICK_NEIGHBOURS: usize = 30;
pub(super) const KICKS_PER_FAR_KICK: usize = 4;
/// To join the two cycles that this makes, it tries up to `JOIN_CITIES` cities, each with `JOIN_NEIGHBOURS` neighbours.
pub(super) const JOIN_CITIES: usize = 20;
pub(super) const JOIN_NEIGHBOURS: usize = 5;
