//! The fewest tests, as a minimum flow (the paper's Algorithm 5), and the proof, as a cut.
//!
//! **Before:** the required flow leaves excesses and deficits in the components of the input.
//! **After:** the least number of tests is known, with as many requirements of which no two fit in one test.
//!
//! Inside a component a test can get anywhere, so only the condensation matters, in which each component is one vertex.
//! An excess is a test that has just toured a requirement, and a deficit is a requirement that waits for a test. A
//! maximum flow routes as many excesses as possible to deficits. Each excess that is left is a test that must end.
//!
//! In the paper's example the condensation is s → {1, 3, 4, 5} → 2 → t. The first two have deficits of two and one, and
//! t has an excess of three. Nothing leads from t to a deficit, so there are three tests. The cut parts the vertices
//! that can reach a deficit from 2 and t, which cannot. The prime paths s12t, 3412t and 5412t cross it, and as no test
//! crosses it twice, they are the proof.

use super::base::START;
use super::sweep::{Balance, RequiredFlow};
use super::transform::Transform;
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::flow::{Arc, ArcId, Flow, Incidence, Network, VertexId, route};
use crate::graph::{ComponentId, Id, IdVec, ids};
use crate::trie::StateId;

#[derive(Debug)]
pub(super) struct MinimumFlow {
    /// One requirement for each test, of which no two fit in one test.
    pub proof: Vec<StateId>,
    /// The components that need a visit, each with an arc that leads into it. The fewest tests can take all these arcs.
    pub visits: Vec<(ComponentId, ArcId)>,
    /// For a large network with many excesses: whether each vertex of the base network lies before the cut.
    pub is_before: Option<IdVec<VertexId, bool>>,
}

/// From this number of excesses on, it pays to use the condensation's order and its cut. Fewer are quickly routed.
const MANY_EXCESSES: usize = 2000;

pub(super) fn minimum_flow(transform: &Transform, required: &RequiredFlow, control: &Control) -> Result<MinimumFlow> {
    let condensation = Condensation::new(transform, components_to_visit(transform, required, control)?, control)?;
    let mut flow = condensation.unrouted_flow(transform, &required.balance);
    let is_large = flow.excess.iter().filter(|&&excess| excess > 0).count() >= MANY_EXCESSES;
    if is_large {
        condensation.route_to_neighbours(&mut flow, control)?;
    }
    let reaches_deficit = route(&condensation.network, &mut flow, |_| true, &mut WorkBudget::new(0), control)?;
    let cut = Cut::new(transform, &condensation, reaches_deficit, &required.balance, control)?;
    let proof = cut.requirements();
    debug_assert_eq!(proof.len() as i64, flow.excess.iter().filter(|&&excess| excess > 0).sum::<i64>());
    Ok(MinimumFlow { proof, visits: condensation.visits(&flow), is_before: is_large.then(|| cut.base_sides()) })
}

/// The components that hold required arcs, but that no required flow enters or leaves, so that a test has to be led
/// there. Any one requirement stands for such a component, since a test that gets there can tour them all.
fn components_to_visit(
    transform: &Transform,
    required: &RequiredFlow,
    control: &Control,
) -> Result<Vec<(ComponentId, StateId)>> {
    let mut first = IdVec::<ComponentId, _>::filled(StateId::NONE, transform.base.component_count());
    for arc in transform.required.iter().rev() {
        control.check()?;
        if let Some(component) = transform.component_of_required(arc) {
            first[component] = arc.state;
        }
    }
    for vertex in required.on_test.ids() {
        if required.on_test[vertex]
            && let Some(component) = transform.component(vertex)
        {
            first[component] = StateId::NONE;
        }
    }
    Ok(first
        .ids()
        .map(|component| (component, first[component]))
        .filter(|&(_, state)| state != StateId::NONE)
        .collect())
}

/// The network of the components. One that needs a visit is split in two, and the arc between its halves is required.
struct Condensation {
    network: Network,
    /// The components that need a visit, each with the requirement that stands for it.
    to_visit: Vec<(ComponentId, StateId)>,
    /// The vertex by which a component is left.
    exit: IdVec<ComponentId, VertexId>,
    /// For each arc between two components, the arc of the base network that it is.
    base_arc: IdVec<ArcId, ArcId>,
}

/// The vertex of the condensation by which a component is entered.
fn entry(component: ComponentId) -> VertexId {
    VertexId::new(component.index())
}

impl Condensation {
    fn new(transform: &Transform, to_visit: Vec<(ComponentId, StateId)>, control: &Control) -> Result<Self> {
        let (base, count) = (&transform.base, transform.base.component_count());
        let mut exit: IdVec<ComponentId, VertexId> = ids(count).collect();
        for (at, &(component, _)) in to_visit.iter().enumerate() {
            exit[component] = VertexId::new(count + at);
        }
        let (mut arcs, mut base_arc) = (IdVec::default(), IdVec::default());
        for id in base.network.arcs().ids() {
            control.check()?;
            let arc = base.network.arcs()[id];
            let (from, to) = (base.component[arc.from], base.component[arc.to]);
            if from != to && arc.to != START {
                arcs.push(Arc { from: exit[from], to: entry(to), cost: 0 });
                base_arc.push(id);
            }
        }
        for &(component, _) in &to_visit {
            arcs.push(Arc { from: entry(component), to: exit[component], cost: 0 });
        }
        Ok(Self { network: Network::new(count + to_visit.len(), arcs, control)?, to_visit, exit, base_arc })
    }

    /// The excesses and deficits of the components, with a unit through each that needs a visit.
    fn unrouted_flow(&self, transform: &Transform, balance: &Balance) -> Flow {
        let mut flow = Flow::zero(&self.network);
        for vertex in ids(transform.inner().end) {
            if let Some(component) = transform.component(vertex) {
                flow.excess[entry(component)] += i64::from(balance[vertex]);
            }
        }
        for &(component, _) in &self.to_visit {
            flow.transfer(entry(component), self.exit[component], 1);
        }
        flow
    }

    /// Fills deficits from the excesses one arc away, from the sources down. A deficit then finds only those excesses
    /// that no earlier one wanted, so few choices are wrong, and the maximum flow has little to put right.
    fn route_to_neighbours(&self, flow: &mut Flow, control: &Control) -> Result<()> {
        for vertex in self.exit.ids().rev().map(entry) {
            control.check()?;
            for end in self.network.incident(vertex).iter().filter(|end| !end.outgoing) {
                let units = flow.excess[end.other].min(-flow.excess[vertex]);
                if units > 0 {
                    flow.amount[end.arc] += units;
                    flow.transfer(end.other, vertex, units);
                }
            }
        }
        Ok(())
    }

    /// For each component that needs a visit, the arc by which the maximum flow enters it. Where no flow does, a new
    /// test comes, and that can come by any arc.
    fn visits(&self, flow: &Flow) -> Vec<(ComponentId, ArcId)> {
        let mut visits = Vec::with_capacity(self.to_visit.len());
        for &(component, _) in &self.to_visit {
            let entering = self.network.incident(entry(component)).iter().filter(|end| !end.outgoing);
            if let Some(fullest) = entering.max_by_key(|end| flow.amount[end.arc]) {
                visits.push((component, self.base_arc[fullest.arc]));
            }
        }
        visits
    }
}

/// The cut that stops the maximum flow. A vertex lies *before* it if it can still reach a deficit.
///
/// No arc leads back across the cut, so a test crosses it once. A crossing junction takes the side of the vertex that
/// it exchanges flow with. Then only required arcs and visits carry flow across, and there are as many of them as
/// tests.
struct Cut<'a> {
    transform: &'a Transform,
    condensation: &'a Condensation,
    /// For each vertex of the condensation.
    is_before: IdVec<VertexId, bool>,
    /// For each crossing junction, in their order.
    junction_is_before: Vec<bool>,
}

impl<'a> Cut<'a> {
    fn new(
        transform: &'a Transform,
        condensation: &'a Condensation,
        is_before: IdVec<VertexId, bool>,
        balance: &Balance,
        control: &Control,
    ) -> Result<Self> {
        let crossing = transform.crossing();
        let mut cut = Self { transform, condensation, is_before, junction_is_before: vec![false; crossing.len()] };
        // Shortest first, so that the sides of a junction's prefix and suffix are known.
        for junction in crossing.clone().rev().map(VertexId::new) {
            control.check()?;
            let link = transform.junction(junction);
            cut.junction_is_before[junction.index() - crossing.start] =
                if balance[junction] < 0 { cut.tail_is_before(link.prefix) } else { cut.head_is_before(link.suffix) };
        }
        Ok(cut)
    }

    /// Whether an arc that leaves this vertex of the transform graph starts before the cut.
    fn tail_is_before(&self, vertex: VertexId) -> bool {
        match self.transform.component(vertex) {
            Some(component) => self.is_before[self.condensation.exit[component]],
            None => self.junction_is_before[vertex.index() - self.transform.crossing().start],
        }
    }

    /// Whether an arc that enters this vertex of the transform graph ends before the cut.
    fn head_is_before(&self, vertex: VertexId) -> bool {
        match self.transform.component(vertex) {
            Some(component) => self.is_before[entry(component)],
            None => self.tail_is_before(vertex),
        }
    }

    /// The side of each vertex of the base network. Where the cut runs through a component, only the vertex by which it
    /// is entered lies before.
    fn base_sides(&self) -> IdVec<VertexId, bool> {
        let base = &self.transform.base;
        let is_before = |vertex| {
            let mut entering = base.network.incident(vertex).iter().filter(|end| !end.outgoing);
            let is_outside = |end: &Incidence| base.component[end.other] != base.component[vertex];
            self.tail_is_before(vertex) || (self.head_is_before(vertex) && entering.all(is_outside))
        };
        base.component.ids().map(is_before).collect()
    }

    /// The requirements that cross the cut, in rising order.
    fn requirements(&self) -> Vec<StateId> {
        let mut crossing = Vec::new();
        for arc in &self.transform.required {
            if self.tail_is_before(arc.prefix) && !self.head_is_before(arc.suffix) {
                crossing.push(arc.state);
            }
        }
        for &(component, requirement) in &self.condensation.to_visit {
            if self.is_before[entry(component)] && !self.is_before[self.condensation.exit[component]] {
                crossing.push(requirement);
            }
        }
        crossing.sort();
        crossing
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::examples::Example;

    /// The proof, and the number of components that need a visit.
    fn solved(example: &Example) -> (String, usize) {
        let (transform, control) = (example.transform(), Control::new());
        let minimum = minimum_flow(&transform, &RequiredFlow::new(&transform, &control).unwrap(), &control).unwrap();
        let proof: Vec<_> = minimum.proof.iter().map(|&state| example.state_name(state)).collect();
        (proof.join(" "), minimum.visits.len())
    }

    #[test]
    fn the_papers_example_needs_three_tests() {
        assert_eq!(solved(&Example::paper()), ("s12t 3412t 5412t".to_owned(), 0));
    }

    #[test]
    fn a_loop_that_a_requirement_passes_over_needs_a_test_of_its_own() {
        assert_eq!(solved(&Example::new("ab bb bc", "a", "c", "abc bb")), ("bb abc".to_owned(), 1));
    }

    #[test]
    fn loops_in_a_row_share_a_test_and_loops_side_by_side_do_not() {
        assert_eq!(solved(&Example::new("sa aa ab bb bt", "s", "t", "aa bb")), ("aa".to_owned(), 2));
        assert_eq!(solved(&Example::new("sa aa at sb bb bt", "s", "t", "aa bb")), ("aa bb".to_owned(), 2));
    }
}
