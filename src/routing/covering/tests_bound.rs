//! The fewest paths through an acyclic network that meet all goals: a bound, and a suite near it.
//!
//! The suite comes from a *dive*: take the paths that the fractional flow is surest of, solve again for the goals that
//! are left, and so on. A path that collects the full weight of a test lowers the programme's value by one.

use super::beam::Beam;
use super::network::{Network, START};
use super::pdhg::Programme;
use super::settings::{BASE_GAIN, DIVE_BEAM, DIVE_WORK, FLOW_GAIN, FOR_TESTS, ROUNDS_PER_SOLVE, SHARE_FIXED};
use super::weights::Weights;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::flow::ArcId;
use crate::graph::{Id, IdVec};
use crate::routing::goals::{GoalId, Goals, Terms};

/// The whole-number weight of a dual of 1, which is a whole test.
const FINEST_SCALE: f64 = 1e6;

pub(in crate::routing) struct TestsProgramme<'a> {
    network: &'a Network,
    programme: Programme,
    /// The goals that have a demand.
    is_wanted: IdVec<GoalId, bool>,
    terms: Terms<'a>,
}

impl<'a> TestsProgramme<'a> {
    /// The bound is over the goals that are complete.
    pub(in crate::routing) fn new(goals: &Goals, network: &'a Network, terms: Terms<'a>) -> Self {
        let is_wanted = goals.is_complete.clone();
        let demands = is_wanted.iter().map(|&wanted| f32::from(wanted));
        let programme = Programme::new(network, demands, |arc| (f32::from(arc.from == START), None));
        Self { network, programme, is_wanted, terms }
    }

    /// The best weights that can be found. It stops early if they prove `enough` tests.
    pub(in crate::routing) fn bound(&mut self, enough: u64) -> Result<Option<Weights>> {
        let (network, is_wanted) = (self.network, &self.is_wanted);
        let weights = |duals: &IdVec<GoalId, f64>, scale: f64| {
            Weights::new(network, &duals.iter().map(|&dual| (dual * scale + 0.5) as i64).collect())
        };
        let (mut best, mut bound) = (None, 0);
        self.programme.solve(&FOR_TESTS, self.terms, |programme| {
            let dual = |goal: GoalId| if is_wanted[goal] { programme.price(goal.index()).min(1.0) } else { 0.0 };
            let duals = is_wanted.ids().map(dual).collect();
            if let Some(found) = weights(&duals, FINEST_SCALE).filter(|found| found.bound() > bound) {
                (bound, best) = (found.bound(), Some((found, duals)));
            }
            // A unit that the flow misses takes one more test at the most, so no weights prove more than this sum.
            let (tests, shortfall) = programme.cost_and_shortfall();
            bound >= enough || tests + shortfall <= bound as f64 + 0.005
        })?;
        // Small numbers are easier for a person to check.
        Ok(best.map(|(finest, duals)| {
            let mut coarse = (1..=30).chain([60, 100, 1000, 10_000]).filter_map(|scale| weights(&duals, scale.into()));
            coarse.find(|weights| weights.bound() >= bound).unwrap_or(finest)
        }))
    }

    /// Paths that meet every goal, unless the work runs out first. `known` is the size of some such suite.
    pub(in crate::routing) fn dive(&mut self, known: u64) -> Result<Option<Vec<Vec<ArcId>>>> {
        let (network, mut budget) = (self.network, WorkBudget::new(self.terms.share.of(DIVE_WORK)));
        let beam = Beam::new(network, DIVE_BEAM);
        self.is_wanted.fill(true);
        (0..network.goals).for_each(|row| self.programme.set_demand(row, 1.0));
        let (mut paths, mut open) = (Vec::new(), network.goals);
        while open > 0 {
            // The programme's work is shared out among the solves that are still to come.
            let to_go = (known as usize).saturating_sub(paths.len()).max(1);
            let solves = std::iter::successors(Some(to_go), |&left| {
                left.checked_sub(((left as f32 * SHARE_FIXED) as usize).max(1))
            })
            .count();
            let rounds = (budget.left() as usize * 3 / 4 / solves / self.programme.size()).min(ROUNDS_PER_SOLVE);
            self.programme.resume();
            self.programme.run(rounds, &mut budget, self.terms.control)?;
            let (tests, _) = self.programme.cost_and_shortfall();
            let mean = (tests / open as f64).max(1e-6) as f32;
            for _ in 0..((tests as f32 * SHARE_FIXED) as usize).max(1) {
                let gain = |arc, goal: GoalId| {
                    let bonus = mean * (BASE_GAIN + FLOW_GAIN * self.programme.flow(arc).min(1.0));
                    if self.is_wanted[goal] { self.programme.price(goal.index()).min(1.0) as f32 + bonus } else { 0.0 }
                };
                let path = beam.heavy_path(gain, &mut budget, self.terms.control)?;
                if budget.is_spent() || (path.is_empty() && open > 0) {
                    return Ok(None);
                }
                for &(goal, _) in path.iter().flat_map(|&arc| network.met_on(arc)) {
                    open -= usize::from(std::mem::take(&mut self.is_wanted[goal]));
                    self.programme.set_demand(goal.index(), 0.0);
                }
                paths.extend((!path.is_empty()).then_some(path));
            }
        }
        Ok(Some(paths))
    }
}
