//! Iterated local search for the asymmetric travelling salesman problem.
//!
//! **Before:** the cities form a tour in the order of their ids. **After:** they form one that costs no more.
//!
//! The local search swaps two neighbouring segments of the tour (Or-3opt), which reverses nothing and so suits costs
//! that differ by direction. From the tour a b c d it can get to a c b d, by replacing the links a→b, b→c and c→d with
//! a→c, c→b and b→d. As in Lin and Kernighan's search, a new link is tried only if it leads to a near neighbour and the
//! links so far have gained something. Where no swap gains, a *kick* makes a double bridge, which no one swap undoes,
//! and the search goes on from the cities that the kick touched.

use super::order::{CityId, Order};
use super::settings::{
    FIRST_MARGIN, JOIN_CITIES, JOIN_NEIGHBOURS, KICK_DRAWS, KICK_NEIGHBOURS, KICKS_PER_FAR_KICK, NEIGHBOURS,
};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Id, IdVec, ids};
use crate::solver::rng::Rng;

/// The cost of a link that is not known to exist. It is above that of any path, and a few of them can be added up.
pub(super) const NO_LINK: i64 = i64::MAX / 16;

/// The cost of the link from each city to each other. A link is *costly* if its cost is above 0.
pub(super) struct Costs {
    count: usize,
    values: Vec<i64>,
}

impl Costs {
    pub(super) fn new(count: usize) -> Self {
        Self { count, values: vec![NO_LINK; count * count] }
    }

    #[inline]
    pub(super) fn get(&self, from: CityId, to: CityId) -> i64 {
        self.values[from.index() * self.count + to.index()]
    }

    pub(super) fn set(&mut self, from: CityId, to: CityId, cost: i64) {
        self.values[from.index() * self.count + to.index()] = cost;
    }

    /// The cheapest links from a city, cheapest first. Ties are broken at random, or all cities would name the same
    /// few.
    fn nearest(&self, from: CityId, rng: &mut Rng) -> Vec<(i64, CityId)> {
        let mut links = Vec::new();
        for to in ids(self.count) {
            if to != from && self.get(from, to) != NO_LINK {
                links.push((self.get(from, to), rng.below(self.count), to));
            }
        }
        if links.len() > NEIGHBOURS {
            links.select_nth_unstable(NEIGHBOURS);
            links.truncate(NEIGHBOURS);
        }
        links.sort_unstable();
        links.into_iter().map(|(cost, _, to)| (cost, to)).collect()
    }
}

/// The best tour found, and how much less it costs than the first. The search ends early once it has gained `enough`.
pub(super) fn search(
    costs: &Costs,
    enough: i64,
    rng: &mut Rng,
    budget: &mut WorkBudget,
    control: &Control,
) -> Result<(Order, i64)> {
    let mut search = SegmentSwaps::new(costs, rng, control)?;
    for city in ids(costs.count) {
        search.wake(city);
    }
    let mut gain = search.descend(budget);
    let (mut accepted, mut best, mut best_gain) = (Order::new(costs.count), Order::new(costs.count), gain);
    accepted.copy_from(&search.order);
    best.copy_from(&search.order);

    let (first_margin, work) = (FIRST_MARGIN * i128::from(search.median_costly_link()), budget.left());
    while best_gain < enough && !budget.is_spent() {
        control.check()?;
        let Some(kicked) = search.kick(budget) else { continue };
        let change = kicked + search.descend(budget);
        // As in annealing, a worse tour is accepted too, by a random margin. That falls with the cube of the work left,
        // so that most of the work goes into tours that are nearly the best.
        let most = (0..3).fold(first_margin, |most, _| most * i128::from(budget.left()) / i128::from(work));
        let margin = most * search.rng.below(1000) as i128 / 1000;
        if i128::from(change) + margin >= 0 {
            gain += change;
            accepted.copy_from(&search.order);
            if gain > best_gain {
                best_gain = gain;
                best.copy_from(&search.order);
            }
        } else {
            search.order.copy_from(&accepted);
        }
        // A copy takes about one unit of work for every 32 cities.
        budget.spend(costs.count / 32);
    }
    Ok((best, best_gain))
}

struct SegmentSwaps<'a> {
    costs: &'a Costs,
    neighbours: IdVec<CityId, Vec<(i64, CityId)>>,
    order: Order,
    /// The cities whose links have changed since a swap was last looked for there.
    awake: Vec<CityId>,
    is_awake: IdVec<CityId, bool>,
    rng: &'a mut Rng,
}

impl<'a> SegmentSwaps<'a> {
    fn new(costs: &'a Costs, rng: &'a mut Rng, control: &Control) -> Result<Self> {
        let mut neighbours = IdVec::default();
        for city in ids(costs.count) {
            control.check()?;
            neighbours.push(costs.nearest(city, rng));
        }
        let is_awake = IdVec::filled(false, costs.count);
        Ok(Self { costs, neighbours, order: Order::new(costs.count), awake: Vec::new(), is_awake, rng })
    }

    /// The cost of the tour's link from a city.
    #[inline]
    fn link(&self, city: CityId) -> i64 {
        self.costs.get(city, self.order.next(city))
    }

    fn median_costly_link(&self) -> i64 {
        let mut links: Vec<i64> = ids(self.costs.count).map(|city| self.link(city)).filter(|&cost| cost > 0).collect();
        links.sort_unstable();
        links.get(links.len() / 2).copied().unwrap_or(0)
    }

    fn random_city(&mut self) -> CityId {
        CityId::new(self.rng.below(self.costs.count))
    }

    fn wake(&mut self, city: CityId) {
        if !std::mem::replace(&mut self.is_awake[city], true) {
            self.awake.push(city);
        }
    }

    /// Swaps segments until no city is awake. Returns the gain.
    fn descend(&mut self, budget: &mut WorkBudget) -> i64 {
        let mut total = 0;
        while let Some(city) = self.awake.pop() {
            self.is_awake[city] = false;
            if !budget.is_spent()
                && let Some((gain, cuts)) = self.best_swap(city, budget)
            {
                total += gain;
                budget.spend(self.order.swap_segments(cuts) / 2);
                for city in cuts {
                    self.wake(city);
                }
            }
        }
        total
    }

    /// The swap of segments that gains the most among those found to replace the link from `a`, with its three cuts.
    fn best_swap(&self, a: CityId, budget: &mut WorkBudget) -> Option<(i64, [CityId; 3])> {
        let (order, costs) = (&self.order, self.costs);
        let after_a = order.next(a);
        let (mut best_gain, mut best_cuts, mut work) = (0, None, 1);
        for &(first_link, after_b) in &self.neighbours[a] {
            let first_gain = costs.get(a, after_a) - first_link;
            if first_gain <= 0 {
                break;
            }
            let b = order.previous(after_b);
            let (open_gain, b_place) = (first_gain + costs.get(b, after_b), order.places(after_a, after_b));
            work += 2;
            for &(second_link, after_c) in &self.neighbours[b] {
                if second_link >= open_gain {
                    break;
                }
                work += 1;
                if order.places(after_a, after_c) > b_place {
                    let c = order.previous(after_c);
                    let gain = open_gain - second_link + costs.get(c, after_c) - costs.get(c, after_a);
                    if gain > best_gain {
                        (best_gain, best_cuts) = (gain, Some([a, b, c]));
                    }
                }
            }
        }
        budget.spend(work);
        Some((best_gain, best_cuts?))
    }

    /// Makes a double bridge, and returns its gain, which is seldom positive. Returns none if no bridge was found.
    ///
    /// A double bridge is two exchanges of successors. The first is chosen at random, and splits the tour into two
    /// cycles. The second is the cheapest that is found to join them again.
    fn kick(&mut self, budget: &mut WorkBudget) -> Option<i64> {
        budget.spend(3 * KICK_DRAWS);
        let mut a = self.random_city();
        for _ in 1..KICK_DRAWS {
            if self.link(a) <= 0 {
                a = self.random_city();
            }
        }
        let after_c = if self.rng.one_in(KICKS_PER_FAR_KICK) {
            self.random_city()
        } else {
            let most = 1 + self.rng.below(self.neighbours[a].len().clamp(1, KICK_NEIGHBOURS));
            self.neighbours[a].get(self.rng.below(most))?.1
        };
        let mut c = self.order.previous(after_c);
        let split_gain = self.exchange_gain(a, c)?;
        // The join is looked for from the smaller cycle, whose cities have more of their neighbours in the other.
        if self.order.places(a, c) > self.order.places(c, a) {
            std::mem::swap(&mut a, &mut c);
        }
        let (join_gain, b, d) = self.best_join(a, c, budget)?;
        budget.spend(self.order.double_bridge([a, b, c, d]) / 2);
        for city in [a, b, c, d] {
            self.wake(city);
        }
        Some(split_gain + join_gain)
    }

    /// The best exchange found between a city that lies between `a` and `c`, and one that lies between `c` and `a`.
    fn best_join(&mut self, a: CityId, c: CityId, budget: &mut WorkBudget) -> Option<(i64, CityId, CityId)> {
        let between = self.order.places(a, c).checked_sub(1).filter(|&count| count > 0)?;
        let mut best: Option<(i64, CityId, CityId)> = None;
        for _ in 0..=self.rng.below(between.min(JOIN_CITIES)) {
            let b = self.order.after(a, 1 + self.rng.below(between));
            budget.spend(2 * JOIN_NEIGHBOURS);
            for &(_, after_d) in self.neighbours[b].iter().take(JOIN_NEIGHBOURS) {
                let d = self.order.previous(after_d);
                if self.order.places(a, d) > between + 1
                    && let Some(gain) = self.exchange_gain(b, d)
                    && best.is_none_or(|(known, ..)| gain > known)
                {
                    best = Some((gain, b, d));
                }
            }
        }
        best
    }

    /// What two cities gain by exchanging their successors, if both new links exist.
    #[inline]
    fn exchange_gain(&self, a: CityId, b: CityId) -> Option<i64> {
        let (first, second) = (self.costs.get(a, self.order.next(b)), self.costs.get(b, self.order.next(a)));
        (first != NO_LINK && second != NO_LINK).then(|| self.link(a) + self.link(b) - first - second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_costs(count: usize, rng: &mut Rng) -> Costs {
        let mut costs = Costs::new(count);
        for from in ids::<CityId>(count) {
            for to in ids::<CityId>(count) {
                // Some links are missing, but none of the first tour.
                if to.index() == (from.index() + 1) % count || !rng.one_in(5) {
                    costs.set(from, to, rng.below(100) as i64);
                }
            }
        }
        costs
    }

    fn length(costs: &Costs, order: &Order) -> i64 {
        ids(costs.count).map(|city| costs.get(city, order.next(city))).sum()
    }

    /// The least length of a tour, by Held and Karp's dynamic programme over the sets of cities visited.
    fn least_length(costs: &Costs) -> i64 {
        let link = |from, to| costs.get(CityId::new(from), CityId::new(to));
        let mut least = vec![vec![NO_LINK; costs.count]; 1 << costs.count];
        least[1][0] = 0;
        for set in 1..least.len() {
            for from in 0..costs.count {
                for to in (0..costs.count).filter(|to| set >> to & 1 == 0) {
                    least[set | 1 << to][to] = least[set | 1 << to][to].min(least[set][from] + link(from, to));
                }
            }
        }
        (0..costs.count).map(|last| least[least.len() - 1][last] + link(last, 0)).min().unwrap()
    }

    #[test]
    fn a_swap_and_a_kick_gain_what_they_say() {
        let (rng, budget) = (&mut Rng::default(), &mut WorkBudget::new(u64::MAX));
        let costs = random_costs(30, rng);
        let mut search = SegmentSwaps::new(&costs, rng, &Control::new()).unwrap();
        let (mut kicks, mut descents) = (0, 0);
        for _ in 0..500 {
            let before = length(&costs, &search.order);
            let Some(kicked) = search.kick(budget) else { continue };
            assert_eq!(length(&costs, &search.order), before - kicked);
            let swapped = search.descend(budget);
            assert_eq!(length(&costs, &search.order), before - kicked - swapped);
            assert!(swapped >= 0 && before - kicked < NO_LINK);
            (kicks, descents) = (kicks + 1, descents + usize::from(swapped > 0));
        }
        assert!(kicks > 100 && descents > 100, "{kicks} kicks and {descents} descents");
    }

    #[test]
    fn small_tours_get_their_least_length() {
        let rng = &mut Rng::default();
        for count in (1..=11).cycle().take(44) {
            let costs = random_costs(count, rng);
            let (first, least) = (length(&costs, &Order::new(count)), least_length(&costs));
            let budget = &mut WorkBudget::new(200_000);
            let (order, gain) = search(&costs, first - least, rng, budget, &Control::new()).unwrap();
            assert_eq!((length(&costs, &order), gain), (least, first - least), "{count} cities");
        }
    }
}
