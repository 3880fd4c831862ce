//! Closes the gap between a searched suite and its bounds, from both sides, with the [covering](super::covering) programme.

use super::covering::{self, CostProgramme, Network, TestsProgramme, Weights};
use super::cut::Cutter;
use super::goals::{Route, Terms};
use super::search;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::solver::Objective;
use crate::trie::StateId;

/// Work for the search from a suite that the programme pointed to. That is nearly the best already.
const POLISH_WORK: u64 = 10_000_000;
/// Cost is bounded with the cap counted in where the unrolled network has at most this many arcs.
const FEW_ARCS: usize = 3000;
/// The most entries of a network for which tests are bounded, and for which cost is. A larger one gets too few rounds
/// for its programme to settle, which then takes seconds and proves nothing.
const MOST_FOR_TESTS: usize = 80_000;
const MOST_FOR_COST: usize = 30_000;
/// The same for tests where there is no cap. On random guarded machines, the programme improved most suites up to this
/// size, and 2 of 15 above it.
const MOST_WITHOUT_CAP: usize = 50_000;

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
    // Each goal takes an entry, and unless it lies on a cycle an arc too. With so many, no network is worth building.
    if !goals.is_complete.contains(&true) || 2 * goals.count() > MOST_FOR_TESTS {
        return Ok(());
    }
    let Some(network) = Network::of_goals(goals, terms.control)?.filter(Network::is_shallow) else { return Ok(()) };
    let unrolled =
        terms.cap.and_then(|cap| network.unrolled(cap)).filter(|unrolled| unrolled.entries() <= MOST_FOR_TESTS);
    if !best.is_proved_fewest() {
        match terms.cap {
            None => best.without_cap(&network.condensed(terms.control)?)?,
            Some(_) => best.under_cap(&network, unrolled.as_ref())?,
        }
    }
    if !best.is_proved_cheapest() {
        match unrolled.filter(|unrolled| unrolled.arcs.len() <= FEW_ARCS) {
            Some(unrolled) => best.cheapen(&unrolled)?,
            // With no choice and no unfolding, the pipeline's own bound is as good.
            None if goals.has_choice() || terms.is_unfolded => best.cheapen(&network)?,
            None => {}
        }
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

    fn wants_fewer(&self) -> bool {
        self.terms.objective == Objective::FewestTests && !self.is_proved_fewest()
    }

    fn prove(&mut self, weights: Option<Weights>) {
        if let Some(weights) = weights.filter(|weights| weights.bound() > self.proved.tests) {
            self.proved.tests = weights.bound();
            self.proved.weights = self.terms.cap.map(|_| weights);
        }
    }

    /// Keeps `routes` if they are better. With `polish`, the search works on them first if they are close.
    fn offer(&mut self, mut routes: Vec<Route>, polish: bool) -> Result<()> {
        let score = |routes: &[Route]| self.terms.objective.score(self.cutter.goals.totals(routes));
        if polish && routes.len() <= self.routes.len() {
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

    fn offer_picks(&mut self, picks: Vec<StateId>, polish: bool) -> Result<()> {
        let plan = self.cutter.goals.plan(picks, self.terms.objective, self.terms.control)?;
        self.offer(self.cutter.cut_plan(&plan)?, polish)
    }

    /// A test that enters a component can tour all that lies in it, so only the condensation matters.
    fn without_cap(&mut self, condensed: &Network) -> Result<()> {
        if condensed.entries() > MOST_WITHOUT_CAP {
            return Ok(());
        }
        let (goals, control) = (self.cutter.goals, self.terms.control);
        let mut programme = TestsProgramme::new(goals, condensed, |_| true, control);
        let weights = programme.bound(self.tests())?;
        self.prove(weights.clone());
        if self.wants_fewer()
            && let Some(paths) = programme.dive(self.tests())?
        {
            self.offer_picks(condensed.picks(&paths), true)?;
        }
        if !self.is_proved_fewest() {
            let exact =
                covering::exact_cover(goals, condensed, weights.as_ref(), self.proved.tests, self.tests(), control)?;
            self.proved.tests = exact.bound;
            if let Some(paths) = exact.paths.filter(|_| self.terms.objective == Objective::FewestTests) {
                self.offer_picks(condensed.picks(&paths), true)?;
            }
        }
        Ok(())
    }

    /// Every bound here comes with weights, which hold even where a goal counts each time that it is met.
    fn under_cap(&mut self, network: &Network, unrolled: Option<&Network>) -> Result<()> {
        let (goals, control) = (self.cutter.goals, self.terms.control);
        let Some(unrolled) = unrolled else {
            // Goals that lie on no cycle are met once at most, whatever the cap.
            let (condensed, on_cycle) = (network.condensed(control)?, network.goals_on_cycles(control)?);
            if condensed.entries() > MOST_FOR_TESTS {
                return Ok(());
            }
            let weights =
                TestsProgramme::new(goals, &condensed, |goal| !on_cycle[goal], control).bound(self.tests())?;
            self.prove(weights);
            return Ok(());
        };
        let mut programme = TestsProgramme::new(goals, unrolled, |_| true, control);
        let weights = programme.bound(self.tests())?;
        self.prove(weights);
        if self.wants_fewer()
            && let Some(paths) = programme.dive(self.tests())?
        {
            self.offer(self.cutter.cut(paths.iter().map(|path| unrolled.walk(path)))?, true)?;
        }
        Ok(())
    }

    fn cheapen(&mut self, network: &Network) -> Result<()> {
        if network.entries() > MOST_FOR_COST {
            return Ok(());
        }
        let goals = self.cutter.goals;
        let mut programme = CostProgramme::new(goals, network, self.proved.tests..=self.tests(), self.terms);
        self.proved.cost = self.proved.cost.max(programme.bound(self.cost())?);
        if !self.is_proved_cheapest() && goals.has_choice() && goals.are_all_complete() {
            let picks = programme.round()?;
            self.offer_picks(picks, false)?;
        }
        Ok(())
    }
}
