//! The du-paths from one def: a shortest one to each use, or all of them.

use super::accesses::{Accesses, Def, SiteId, VariableId};
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Direction, EdgeId, Graph, IdVec, Metric, NodeId, ShortestPaths, Walk};
use crate::test_graph::Visit;

pub(super) struct DuSearch<'a> {
    graph: &'a Graph,
    accesses: &'a Accesses,
    control: &'a Control,
    /// Whether a path ends at its first use. For all-defs, a longer one would add nothing.
    stops_at_use: bool,
    variable: VariableId,
    /// The nodes from which a use can be reached before the variable is set again.
    leads_to_use: IdVec<NodeId, bool>,
    on_path: IdVec<NodeId, bool>,
    shortest: ShortestPaths<'a>,
    pub budget: WorkBudget,
}

/// The part of every du-path that its def fixes.
pub(super) fn opening(graph: &Graph, def: Def) -> Walk {
    match def {
        Def::Init(start) | Def::Node(start) => Walk::new(start, Vec::new()),
        Def::Edge(edge) => Walk::new(graph.edge(edge).from, vec![edge]),
    }
}

impl<'a> DuSearch<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        accesses: &'a Accesses,
        stops_at_use: bool,
        metric: Metric,
        work: u64,
        control: &'a Control,
    ) -> Self {
        let flags = IdVec::filled(false, graph.node_count());
        Self {
            graph,
            accesses,
            control,
            stops_at_use,
            variable: VariableId::NONE,
            leads_to_use: flags.clone(),
            on_path: flags,
            shortest: ShortestPaths::new(graph, Direction::Forward, metric),
            budget: WorkBudget::new(work),
        }
    }

    /// Finds where `variable` is live, by a search backwards from its uses.
    fn turn_to(&mut self, variable: VariableId) {
        if std::mem::replace(&mut self.variable, variable) == variable {
            return;
        }
        let (graph, accesses) = (self.graph, self.accesses);
        self.leads_to_use.fill(false);
        self.budget.spend(graph.node_count() / 16);
        let clear_edges_into =
            |node| graph.edges_into(node).iter().filter(move |&&edge| !accesses.sets(accesses.of_edge(edge), variable));
        let mut todo = Vec::new();
        for &site in &accesses.readers[variable] {
            match accesses.element(site) {
                Ok(edge) => todo.push(graph.edge(edge).from),
                Err(node) => todo.extend(clear_edges_into(node).map(|&edge| graph.edge(edge).from)),
            }
        }
        while let Some(node) = todo.pop() {
            self.budget.spend(4);
            if !std::mem::replace(&mut self.leads_to_use[node], true)
                && !accesses.sets(accesses.of_node(node), variable)
            {
                todo.extend(clear_edges_into(node).map(|&edge| graph.edge(edge).from));
            }
        }
    }

    fn reads(&self, site: SiteId) -> Option<SiteId> {
        self.accesses.reads(site, self.variable).then_some(site)
    }

    /// Whether du-paths end at the site.
    fn stops_at(&self, site: SiteId) -> bool {
        self.accesses.sets(site, self.variable) || (self.stops_at_use && self.reads(site).is_some())
    }

    /// The use on an edge, and the use at the node that it enters, that a du-path up to the edge reaches.
    fn uses_by(&self, edge: EdgeId) -> [Option<SiteId>; 2] {
        let (site, node) = (self.accesses.of_edge(edge), self.accesses.of_node(self.graph.edge(edge).to));
        [self.reads(site), self.reads(node).filter(|_| !self.stops_at(site))]
    }

    /// Whether a du-path that enters `node` can go on from it.
    fn passes_node(&self, node: NodeId) -> bool {
        self.leads_to_use[node] && !self.stops_at(self.accesses.of_node(node))
    }

    fn passes(&self, edge: EdgeId) -> bool {
        !self.stops_at(self.accesses.of_edge(edge)) && self.passes_node(self.graph.edge(edge).to)
    }

    /// The use that the opening reaches by itself, and whether du-paths go on from it.
    fn begin(&mut self, variable: VariableId, def: Def) -> (Option<SiteId>, bool) {
        self.turn_to(variable);
        match def {
            Def::Init(node) => (None, !self.accesses.sets(self.accesses.of_node(node), variable)),
            Def::Node(_) => (None, true),
            Def::Edge(edge) => {
                let node = self.graph.edge(edge).to;
                (self.reads(self.accesses.of_node(node)), self.passes_node(node))
            }
        }
    }

    /// The uses that the def reaches. Each has the last edge of a shortest du-path to it, for [`Self::path_by`].
    pub(super) fn reach(&mut self, variable: VariableId, def: Def) -> Result<Vec<(SiteId, Option<EdgeId>)>> {
        let (first, goes_on) = self.begin(variable, def);
        let mut found: Vec<_> = first.map(|site| (site, None)).into_iter().collect();
        self.shortest.restart(goes_on.then(|| self.graph.end_of(&opening(self.graph, def))));
        while let Some(node) = self.shortest.settle() {
            self.control.check()?;
            let mut passed = Vec::new();
            for &edge in self.graph.edges_from(node) {
                found.extend(self.uses_by(edge).into_iter().flatten().map(|site| (site, Some(edge))));
                passed.extend(self.passes(edge).then_some(edge));
            }
            self.budget.spend(16 + 8 * self.shortest.expand(node, |edge| passed.binary_search(&edge).is_ok()));
        }
        // Nodes are settled nearest first, so the first way to a use is a shortest one.
        found.sort_by_key(|&(site, _)| site);
        found.dedup_by_key(|&mut (site, _)| site);
        Ok(found)
    }

    /// The du-path that the latest [`Self::reach`] gave by its `last` edge.
    pub(super) fn path_by(&self, def: Def, last: Option<EdgeId>) -> Walk {
        let mut path = opening(self.graph, def);
        if let Some(last) = last {
            path.edges.extend(self.shortest.edges(self.graph.edge(last).from));
            path.edges.push(last);
        }
        path
    }

    /// Gives `found` every du-path from the def, with its use. Returns false if `budget` ran out first.
    pub(super) fn all_paths(
        &mut self,
        variable: VariableId,
        def: Def,
        budget: &mut WorkBudget,
        mut found: impl FnMut(SiteId, &Walk, &mut WorkBudget) -> Result<()>,
    ) -> Result<bool> {
        let graph = self.graph;
        let (first, goes_on) = self.begin(variable, def);
        let mut path = opening(graph, def);
        first.map(|site| found(site, &path, budget)).transpose()?;
        let head = graph.end_of(&path);
        // A path from a node may close on it. One from an edge has entered its first node already.
        let may_close = path.edges.is_empty();
        let mut stack = Vec::from_iter(goes_on.then(|| (head, graph.edges_from(head).iter())));
        self.on_path[head] = goes_on;
        while let Some((node, rest)) = stack.last_mut().filter(|_| !budget.is_spent()) {
            self.control.check()?;
            budget.spend(4);
            let Some(&edge) = rest.next() else {
                self.on_path[*node] = false;
                stack.pop();
                path.edges.pop();
                continue;
            };
            let to = graph.edge(edge).to;
            path.edges.push(edge);
            let [on_edge, at_node] = self.uses_by(edge);
            for site in on_edge.into_iter().chain(at_node.filter(|_| !self.on_path[to] || (may_close && to == head))) {
                found(site, &path, budget)?;
            }
            if !self.on_path[to] && self.passes(edge) {
                self.on_path[to] = true;
                stack.push((to, graph.edges_from(to).iter()));
            } else {
                path.edges.pop();
            }
        }
        stack.iter().for_each(|&(node, _)| self.on_path[node] = false);
        Ok(stack.is_empty())
    }

    /// What a search under guards does with an edge, on the way to `target` or, if there is none, to any use.
    pub(super) fn visit(&self, edge: EdgeId, target: Option<SiteId>) -> Visit {
        match self.uses_by(edge).into_iter().flatten().any(|site| target.is_none_or(|target| site == target)) {
            true => Visit::Arrive,
            false if self.passes(edge) => Visit::Pass,
            false => Visit::Avoid,
        }
    }
}
