//! Minimum-cost flow on the two sides of a cut that no flow crosses, each on its own.
//!
//! **Before:** nothing is sent. **After:** all is sent, and the flow is the cheapest.
//!
//! A minimum flow has such a cut: all that crosses it is required, and taken as sent. Before the cut, the start may then
//! give as much as is asked of it, since the balance leaves it no choice. So the start first fills every deficit by its
//! cheapest way. Then each excess takes over the work of one of those units, by the cheapest path back to the start.
//! Such a path is mostly short, where one to a deficit that is still open would cross the whole network. After the cut
//! the same holds with all arcs turned round, and the end in place of the start.
//!
//! Take arcs start→a, start→b and x→b, deficits at a and b, and an excess at x. The start fills a and b. Then x sends
//! its unit to b, and on back against start→b. That leaves one unit on start→a and one on x→b.

use super::{Arc, ArcId, Ceiling, Flow, Network, PathSearch, VertexId};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Dijkstra, Id, IdVec};

/// A side is given up once its work exceeds `FIRST_PASSES` over its network, plus `MORE_PASSES` times the share of its
/// excesses that it has sent. Node coverage of random acyclic graphs took 10 to 40 passes, most of them at the end.
const FIRST_PASSES: u64 = 8;
const MORE_PASSES: u64 = 100;

pub(crate) struct Cut<'a> {
    pub is_before: &'a IdVec<VertexId, bool>,
    pub start: VertexId,
    pub end: VertexId,
    /// All vertices, so that few arcs lead from an earlier to a later one. The searches are shortest if those excesses
    /// go first that are nearest to the cut, since they have the least choice.
    pub downstream_first: &'a [VertexId],
}

/// The cheapest flow that sends what `asked` has to send. None if flow must or could cross the cut, or if this way of
/// finding it turns out slow.
pub(crate) fn min_cost_by_sides(network: &Network, asked: &Flow, cut: &Cut, control: &Control) -> Result<Option<Flow>> {
    let is_before = cut.is_before;
    let surplus: i64 = is_before.ids().filter(|&vertex| is_before[vertex]).map(|vertex| asked.excess[vertex]).sum();
    let leads_back = network.arcs().iter().any(|arc| is_before[arc.to] && !is_before[arc.from]);
    if surplus != 0 || leads_back || !is_before[cut.start] || is_before[cut.end] {
        return Ok(None);
    }
    let solve = |side| Side::new(network, cut, side, control)?.solve(asked, control);
    let (before, after) = control.join(true, || solve(true), || solve(false));
    let (Some(before), Some(after)) = (before?, after?) else { return Ok(None) };

    let mut flow = Flow::zero(network);
    for (side, own) in [&before, &after] {
        for (&arc, &units) in side.arcs.iter().zip(own.amount.iter()) {
            flow.amount[arc] = units;
        }
    }
    for vertex in is_before.ids() {
        flow.potential[vertex] =
            if is_before[vertex] { before.1.potential[vertex] } else { -after.1.potential[vertex] };
    }
    // The arcs across the cut are empty, so they only must not have a negative reduced cost.
    let rise = network.arcs().iter().map(|&arc| -flow.reduced_cost(arc)).max().unwrap_or(0).max(0);
    is_before.ids().filter(|&vertex| is_before[vertex]).for_each(|vertex| flow.potential[vertex] += rise);
    Ok(Some(flow))
}

/// One side as a network of its own, with the vertices of the whole. After the cut, arcs and excesses are turned round.
struct Side<'a> {
    cut: &'a Cut<'a>,
    is_before: bool,
    network: Network,
    /// For each arc, the one of the whole network that it is.
    arcs: Vec<ArcId>,
}

impl<'a> Side<'a> {
    fn new(whole: &Network, cut: &'a Cut, is_before: bool, control: &Control) -> Result<Self> {
        let all = whole.arcs();
        let is_inside = |arc: Arc| cut.is_before[arc.from] == is_before && cut.is_before[arc.to] == is_before;
        let arcs: Vec<ArcId> = all.ids().filter(|&arc| is_inside(all[arc])).collect();
        let turned = |arc: Arc| if is_before { arc } else { Arc { from: arc.to, to: arc.from, ..arc } };
        let network = Network::new(whole.vertex_count(), arcs.iter().map(|&arc| turned(all[arc])).collect(), control)?;
        Ok(Self { cut, is_before, network, arcs })
    }

    fn solve(self, asked: &Flow, control: &Control) -> Result<Option<(Self, Flow)>> {
        let (hub, sign) = if self.is_before { (self.cut.start, 1) } else { (self.cut.end, -1) };
        let mut flow = Flow::zero(&self.network);
        let mut senders = Vec::new();
        for &vertex in self.cut.downstream_first.iter().filter(|&&vertex| self.cut.is_before[vertex] == self.is_before)
        {
            flow.excess[vertex] = sign * asked.excess[vertex];
            senders.extend((flow.excess[vertex] > 0 && vertex != hub).then_some(vertex));
        }
        if !self.is_before {
            senders.reverse();
        }
        let pass = self.network.size() as u64;
        let mut budget = WorkBudget::new((FIRST_PASSES + MORE_PASSES) * pass);
        // The searches go back along the ways from the hub. Where those are long, as in a chain, they are not begun.
        if !fill_from(hub, &self.network, &mut flow, control)? || flow.amount.iter().sum::<i64>() as u64 > budget.left()
        {
            return Ok(None);
        }

        let mut paths = PathSearch::new(&self.network);
        for (done, &sender) in senders.iter().enumerate() {
            let kept_for_later = MORE_PASSES * pass * (senders.len() - done - 1) as u64 / senders.len() as u64;
            while flow.excess[sender] > 0 {
                control.check()?;
                let found = paths.find(&self.network, &flow, (sender, hub), Ceiling::NONE, &mut budget);
                if found.is_none() || budget.left() <= kept_for_later {
                    return Ok(None);
                }
                let cancelled = paths.way(hub).filter(|end| end.outgoing).map(|end| flow.amount[end.arc]);
                let units = cancelled.fold(flow.excess[sender], i64::min);
                paths.send(&mut flow, hub, units);
                flow.transfer(sender, hub, units);
            }
        }
        Ok(Some((self, flow)))
    }
}

/// Fills each deficit from `hub` by a cheapest way, and makes the distances the potentials. Returns false if one is out
/// of reach.
fn fill_from(hub: VertexId, network: &Network, flow: &mut Flow, control: &Control) -> Result<bool> {
    let (mut search, mut settled) = (Dijkstra::new(network.vertex_count(), i64::MAX), Vec::new());
    search.restart([hub], 0);
    while let Some((reach, vertex)) = search.settle() {
        control.check()?;
        settled.push(vertex);
        for end in network.incident(vertex).iter().filter(|end| end.outgoing) {
            search.offer(end.other, reach + network.arcs()[end.arc].cost, Some(end.arc));
        }
    }
    if flow.excess.ids().any(|vertex| search.distance(vertex) == i64::MAX && flow.excess[vertex] < 0) {
        return Ok(false);
    }

    let mut wanted: Vec<i64> = flow.excess.iter().map(|&excess| (-excess).max(0)).collect();
    for (vertex, arc) in settled.iter().rev().filter_map(|&vertex| Some((vertex, search.via(vertex)?))) {
        let units = wanted[vertex.index()];
        let from = network.arcs()[arc].from;
        flow.amount[arc] = units;
        flow.transfer(from, vertex, units);
        wanted[from.index()] += units;
    }
    let furthest = settled.last().map_or(0, |&vertex| search.distance(vertex));
    flow.potential = flow.excess.ids().map(|vertex| search.distance(vertex).min(furthest)).collect();
    Ok(true)
}
