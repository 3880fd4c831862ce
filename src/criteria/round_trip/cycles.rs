//! Simple cycles: a short one from each node, or all of them.

use crate::control::{Control, WorkBudget};
use crate::criteria::prime;
use crate::criteria::simple_paths::Paths;
use crate::error::Result;
use crate::graph::{Direction, EdgeId, Graph, IdVec, Metric, NodeId, ShortestPaths, Walk};
use crate::limits::Limits;
use crate::trie::{TrieBuilder, check_held, search_too_long};

/// Edges that the searches for short cycles may look at, over all nodes.
const SEARCH_WORK: u64 = 5_000_000;

/// The nodes that lie on a cycle.
pub(super) fn heads(graph: &Graph) -> impl Iterator<Item = NodeId> {
    graph.nodes().filter(|&node| graph.edges_from(node).iter().any(|&edge| graph.is_cyclic(edge)))
}

/// A short simple cycle from each of [`heads`]. With [`Metric::Steps`], none from that node has fewer steps.
pub(super) fn short_cycles(graph: &Graph, metric: Metric, limits: &Limits, control: &Control) -> Result<Vec<Walk>> {
    let steps = SEARCH_WORK * if metric == Metric::Steps { 10 } else { 1 };
    let mut budget = WorkBudget::new(steps);
    let mut search = ShortestPaths::new(graph, Direction::Forward, metric);
    let mut closing = IdVec::filled(EdgeId::NONE, graph.node_count());
    let mut by_hub = None;
    let (mut cycles, mut states) = (Vec::new(), 0);
    for head in heads(graph) {
        let edges = match (budget.is_spent(), metric) {
            (false, _) => nearest_cycle(graph, head, &mut search, &mut closing, &mut budget, control)?,
            (true, Metric::Steps) => return Err(search_too_long(steps)),
            (true, Metric::Cost) => match &mut by_hub {
                Some(known) => known,
                unknown => unknown.insert(HubCycles::new(graph, control)?),
            }
            .through(head),
        };
        control.check()?;
        states += edges.len() as u64;
        check_held(states, limits)?;
        cycles.push(Walk::new(head, edges));
    }
    Ok(cycles)
}

/// The shortest path to the nearest predecessor of `head`, and the edge back.
fn nearest_cycle(
    graph: &Graph,
    head: NodeId,
    search: &mut ShortestPaths,
    closing: &mut IdVec<NodeId, EdgeId>,
    budget: &mut WorkBudget,
    control: &Control,
) -> Result<Vec<EdgeId>> {
    for &edge in graph.edges_into(head) {
        let known = &mut closing[graph.edge(edge).from];
        if *known == EdgeId::NONE || graph.edge(edge).cost < graph.edge(*known).cost {
            *known = edge;
        }
    }
    search.restart([head]);
    let mut edges = Vec::new();
    while let Some(node) = search.settle() {
        control.check()?;
        if closing[node] != EdgeId::NONE {
            edges = search.edges(node);
            edges.push(closing[node]);
            break;
        }
        budget.spend(search.expand(node, |edge| graph.is_cyclic(edge)));
    }
    graph.edges_into(head).iter().for_each(|&edge| closing[graph.edge(edge).from] = EdgeId::NONE);
    Ok(edges)
}

/// Cycles with no search of their own: towards one hub of the component, and back from it.
struct HubCycles<'a> {
    graph: &'a Graph,
    from_hub: ShortestPaths<'a>,
    to_hub: ShortestPaths<'a>,
    /// For the nodes on the way back: how many edges of that way lie before them, plus one.
    place: IdVec<NodeId, usize>,
}

impl<'a> HubCycles<'a> {
    fn new(graph: &'a Graph, control: &Control) -> Result<Self> {
        let components = graph.components();
        let members = components.downstream_first().chunk_by(|&a, &b| components.of(a) == components.of(b));
        let hubs = members.filter_map(|nodes| nodes.iter().copied().max_by_key(|&node| graph.edges_from(node).len()));
        let search = |direction| {
            let mut paths = ShortestPaths::new(graph, direction, Metric::Cost);
            paths.restart(hubs.clone());
            paths.finish(|edge| graph.is_cyclic(edge), control).map(|()| paths)
        };
        let (from_hub, to_hub) = (search(Direction::Forward)?, search(Direction::Backward)?);
        Ok(Self { graph, from_hub, to_hub, place: IdVec::filled(0, graph.node_count()) })
    }

    fn through(&mut self, head: NodeId) -> Vec<EdgeId> {
        let graph = self.graph;
        let back = self.from_hub.edges(head);
        let mut edges = self.to_hub.edges(head);
        if edges.is_empty() {
            // The hub itself has to leave first.
            edges.extend(graph.edges_from(head).iter().find(|&&edge| graph.is_cyclic(edge)));
            edges.extend(self.to_hub.edges(graph.edge(edges[0]).to));
            return edges;
        }
        back.iter().enumerate().for_each(|(at, &edge)| self.place[graph.edge(edge).from] = at + 1);
        // Turning at the first node that the two ways share keeps the cycle simple. The hub is one such node.
        let turn = edges.iter().position(|&edge| self.place[graph.edge(edge).to] > 0).unwrap_or(edges.len() - 1);
        edges.truncate(turn + 1);
        edges.extend(&back[self.place[graph.edge(edges[turn]).to] - 1..]);
        back.iter().for_each(|&edge| self.place[graph.edge(edge).from] = 0);
        edges
    }
}

/// Every simple cycle by its first node, or `None` if they have more than `most_steps` edges in all.
pub(super) fn all_cycles(
    graph: &Graph,
    most_steps: u64,
    control: &Control,
) -> Result<Option<IdVec<NodeId, Vec<Walk>>>> {
    let limits = Limits { max_trie_states: most_steps, max_requirements: most_steps, ..Limits::default() };
    let mut builder = TrieBuilder::new(graph, &limits, control);
    if prime::list(graph, Paths::Cycles, &mut builder).is_err() {
        return control.check().map(|()| None);
    }
    let trie = builder.finish()?;
    if trie.requirements().iter().map(|&state| trie.length(state) as u64).sum::<u64>() > most_steps {
        return Ok(None);
    }
    let mut cycles = IdVec::filled(Vec::new(), graph.node_count());
    trie.requirements().iter().map(|&state| trie.walk(graph, state)).for_each(|cycle| cycles[cycle.start].push(cycle));
    Ok(Some(cycles))
}
