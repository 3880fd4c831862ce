//! Closes the gap between a searched suite and its bounds, from both sides, with the [covering](super::covering) programme.

use super::covering::settings::{FEW_ARCS, MOST_FOR_COST, MOST_UNDER_CAP, MOST_WITHOUT_CAP};
use super::covering::{self, Network, TestsProgramme, Weights};
use super::cut::Cutter;
use super::goals::{Route, Terms};
use super::search;
use super::settings::POLISH_WORK;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::flow::ArcId;
use crate::solver::Objective;

/// What is proved of every suite that meets the goals.
pub(crate) struct Proved {
    /// No suite has fewer tests.
    pub tests: u64,
    /// Under a cap, the proof of `tests`, if that is above the bound that the search was given.
    pub weights: Option<Weights>,
    /// No suite costs less. Where tests are fewest first: no suite of as many tests.
    pub cost: u128,
}

pub(super) fn tighten(cutter: &Cutter, routes: &mut Vec<Route>, proved: &mut Proved, terms: Terms) -> Result<()> {
    let goals = cutter.goals;
    let mut best = Best { cutter, routes, proved, terms };
    if best.is_proved_fewest() && best.is_proved_cheapest() {
        return Ok(());
    }
    if let Some(cap) = terms.cap {
        best.prove(covering::uniform_weights(goals, cap));
    }
    // A goal takes two entries of an acyclic network, or one if it lies on a cycle. So this spares building a network
    // that is likely to be too large.
    if !goals.is_complete.contains(&true) || 2 * goals.count() > MOST_UNDER_CAP {
        return Ok(());
    }
    let Some(network) = Network::of_goals(goals, terms.control)?.filter(Network::is_shallow) else { return Ok(()) };
    let unrolled =
        terms.cap.and_then(|cap| network.unrolled(cap)).filter(|unrolled| unrolled.entries() <= MOST_UNDER_CAP);
    if !best.is_proved_fewest() {
        match (terms.cap, &unrolled) {
            // A test that enters a component can tour all that lies in it, so only the condensation matters.
            (None, _) => {
                let condensed = network.condensed(terms.control)?;
                if condensed.entries() <= MOST_WITHOUT_CAP
                    && let Some(paths) = best.fewer_paths(&condensed)?
                {
                    let plan = goals.plan(condensed.picks(&paths), terms.objective, terms.control)?;
                    best.offer(cutter.cut_plan(&plan)?)?;
                }
            }
            (Some(_), Some(unrolled)) => {
                if let Some(paths) = best.fewer_paths(unrolled)? {
                    best.offer(cutter.cut(paths.iter().map(|path| unrolled.walk(path)))?)?;
                }
            }
            (Some(_), None) => {}
        }
    }
    // With no choice, no unfolding and no cap counted in, the pipeline's own bound on cost is as good.
    let plain = Some(network).filter(|_| goals.has_choice() || terms.is_unfolded);
    if !best.is_proved_cheapest()
        && let Some(network) = unrolled.filter(|unrolled| unrolled.arcs.len() <= FEW_ARCS).or(plain)
        && network.entries() <= MOST_FOR_COST
    {
        let bound = covering::least_cost(goals, &network, best.proved.tests..=best.tests(), best.cost(), terms)?;
        best.proved.cost = best.proved.cost.max(bound);
    }
    Ok(())
}

/// The best suite and the best bounds so far.
struct Best<'a> {
    cutter: &'a Cutter<'a>,
    routes: &'a mut Vec<Route>,
    proved: &'a mut Proved,
    terms: Terms<'a>,
}

impl Best<'_> {
    fn tests(&self) -> u64 {
        self.routes.len() as u64
    }

    fn cost(&self) -> u128 {
        self.terms.objective.score(self.cutter.goals.totals(self.routes)).cost
    }

    fn is_proved_fewest(&self) -> bool {
        self.tests() <= self.proved.tests
    }

    fn is_proved_cheapest(&self) -> bool {
        self.cost() <= self.proved.cost || self.terms.is_met_by(self.cutter.goals.totals(self.routes))
    }

    fn prove(&mut self, weights: Option<Weights>) {
        if let Some(weights) = weights.filter(|weights| weights.bound() > self.proved.tests) {
            self.proved.tests = weights.bound();
            self.proved.weights = self.terms.cap.map(|_| weights);
        }
    }

    /// Keeps `routes` if they are better. The search works on them first, unless they are more than the best.
    fn offer(&mut self, mut routes: Vec<Route>) -> Result<()> {
        let score = |routes: &[Route]| self.terms.objective.score(self.cutter.goals.totals(routes));
        if routes.len() <= self.routes.len() {
            // The cost bound of the terms is only for as many tests as they name.
            let cheapest = if self.proved.tests == self.terms.fewest { self.terms.cheapest } else { 0 };
            let terms = Terms { fewest: self.proved.tests, cheapest, ..self.terms };
            routes = search::improve(self.cutter, routes, terms, &mut WorkBudget::new(POLISH_WORK))?;
        }
        if score(&routes) < score(self.routes) {
            *self.routes = routes;
        }
        Ok(())
    }

    /// Bounds the tests on an acyclic network. If a gap is left, dives for paths through it that meet every goal.
    fn fewer_paths(&mut self, network: &Network) -> Result<Option<Vec<Vec<ArcId>>>> {
        let mut programme = TestsProgramme::new(self.cutter.goals, network, self.terms);
        self.prove(programme.bound(self.tests())?);
        let wants_fewer = self.terms.objective == Objective::FewestTests && !self.is_proved_fewest();
        if wants_fewer { programme.dive(self.tests()) } else { Ok(None) }
    }
}
