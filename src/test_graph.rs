//! The graph that tests really walk, and which paths fit in a test there.
//!
//! Without guards or forbidden paths it is the model's own graph. With them it is the model's unfolding, in which a
//! path of the model has any number of *copies*: one for each state of the variables in which it can be walked.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, HashMap, HashSet};

use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{EdgeId, Ends, Graph, IdVec, Metric, NodeId, Span, Walk, ids};
use crate::guards::Unfolding;

/// Why no test tours a walk. Of several reasons, the least is the one to report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Obstacle {
    /// The search stopped before it had seen all.
    NotFound,
    /// The steps of the shortest test that does, which are over the cap.
    TooLong(u64),
    Impossible,
}

/// Where in a test a path must lie to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    Anywhere,
    AtStart,
    /// The test is this path, and no more.
    WholeTest,
}

/// What a search for a path does with an edge.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Visit {
    Avoid,
    Pass,
    /// The path ends with this edge.
    Arrive,
}

pub(crate) struct TestGraph<'a> {
    model: &'a Graph,
    pub unfolding: Option<Unfolding>,
    pub cap: Option<u64>,
    /// Under a cap: the fewest steps from a source to each node, and from there to a sink.
    margins: Option<IdVec<NodeId, (u64, u64)>>,
}

impl<'a> TestGraph<'a> {
    pub(crate) fn new(
        model: &'a Graph,
        unfolding: Option<Unfolding>,
        cap: Option<u64>,
        control: &Control,
    ) -> Result<Self> {
        let mut tests = Self { model, unfolding, cap, margins: None };
        if cap.is_some() {
            let Ends { lead_in, lead_out } = Ends::new(tests.graph(), Metric::Steps, control)?;
            let steps = |span: Option<Span>| span.unwrap_or_default().steps;
            let nodes = ids(tests.graph().node_count());
            tests.margins = Some(nodes.map(|node| (steps(lead_in.span(node)), steps(lead_out.span(node)))).collect());
        }
        Ok(tests)
    }

    pub(crate) fn graph(&self) -> &Graph {
        self.unfolding.as_ref().map_or(self.model, |unfolding| &unfolding.graph)
    }

    /// Whether every test of the model is a walk here.
    pub(crate) fn is_whole(&self) -> bool {
        self.unfolding.as_ref().is_none_or(Unfolding::is_whole)
    }

    /// Whether it has only the states of a few tests.
    pub(crate) fn is_guided(&self) -> bool {
        self.unfolding.as_ref().is_some_and(|unfolding| unfolding.is_guided)
    }

    /// What makes a path the best choice. Under a cap, it must above all be short.
    pub(crate) fn metric(&self) -> Metric {
        if self.cap.is_some() { Metric::Steps } else { Metric::Cost }
    }

    /// Turns a walk here into the model's walk that it copies.
    pub(crate) fn fold(&self, walk: &mut Walk) {
        if let Some(unfolding) = &self.unfolding {
            unfolding.fold(walk);
        }
    }

    /// The model's edge that an edge here copies.
    #[inline]
    pub(crate) fn original(&self, edge: EdgeId) -> EdgeId {
        self.unfolding.as_ref().map_or(edge, |unfolding| unfolding.original(edge))
    }

    /// Checks a walk here against the cap, by its ends and its length.
    pub(crate) fn fit(&self, (start, end): (NodeId, NodeId), steps: usize) -> Result<(), Obstacle> {
        let needed = self.margins.as_ref().map_or(0, |margins| margins[start].0 + steps as u64 + margins[end].1);
        if self.cap.is_none_or(|cap| needed <= cap) { Ok(()) } else { Err(Obstacle::TooLong(needed)) }
    }

    /// Up to `most` copies of the model's `walk` that fit a test, and whether those are all, within the `work`.
    pub(crate) fn copies(
        &self,
        walk: &Walk,
        position: Position,
        most: usize,
        work: u64,
    ) -> Result<(Vec<Walk>, bool), Obstacle> {
        let Some(unfolding) = &self.unfolding else {
            self.fit((walk.start, self.model.end_of(walk)), walk.edges.len())?;
            return Ok((vec![walk.clone()], true));
        };
        let (mut copies, mut are_all, mut obstacle) = (Vec::new(), unfolding.is_whole(), Obstacle::Impossible);
        let mut budget = WorkBudget::new(work.max(1));
        let mut copy = Walk::new(NodeId::NONE, Vec::new());
        for start in starts(unfolding, walk.start, position) {
            if copies.len() == most || budget.is_spent() {
                return if copies.is_empty() { Err(Obstacle::NotFound) } else { Ok((copies, false)) };
            }
            let is_whole = unfolding.copy(walk, start, &mut copy);
            budget.spend(1 + copy.edges.len());
            let fit = |copy: &Walk| self.fit((start, unfolding.graph.end_of(copy)), copy.edges.len());
            match is_whole.then(|| fit(&copy)) {
                None => {}
                Some(Err(other)) => obstacle = obstacle.min(other),
                Some(Ok(())) => {
                    let known = copies.len();
                    if most > 1 && unfolding.has_boundaries() {
                        are_all &= unfolding.best_copies(walk, start, &mut budget, |copy| {
                            copies.extend(fit(copy).is_ok().then(|| copy.clone()));
                            copies.len() < most
                        });
                    }
                    copies.extend((copies.len() == known).then(|| copy.clone()));
                }
            }
        }
        match obstacle {
            _ if !copies.is_empty() => Ok((copies, are_all)),
            Obstacle::TooLong(_) if self.cap.is_some_and(|cap| unfolding.known_below > cap) => Err(obstacle),
            _ => Err(if unfolding.is_whole() { obstacle } else { Obstacle::NotFound }),
        }
    }

    /// Whether some test tours the model's `walk`.
    pub(crate) fn check(&self, walk: &Walk, position: Position, work: u64) -> Result<(), Obstacle> {
        self.copies(walk, position, 1, work).map(drop)
    }

    /// A path of `model` that guards let through: `opening`, and then edges to new nodes until one arrives.
    ///
    /// The search is breadth first and takes each node once, so it may miss a path that exists.
    pub(crate) fn simple_path(
        &self,
        model: &Graph,
        opening: &Walk,
        position: Position,
        work: u64,
        visit: impl Fn(EdgeId) -> Visit,
    ) -> Option<Walk> {
        /// A node of the model, its copy, and the entry and edge that led there.
        struct Reached {
            node: NodeId,
            copy: NodeId,
            parent: usize,
            edge: EdgeId,
        }
        let unfolding = self.unfolding.as_ref()?;
        let mut budget = WorkBudget::new(work);
        let mut opened = opening.clone();
        for start in starts(unfolding, opening.start, position) {
            if budget.is_spent() {
                break;
            }
            if !unfolding.copy(opening, start, &mut opened) {
                continue;
            }
            let (node, copy) = (model.end_of(opening), unfolding.graph.end_of(&opened));
            let (mut queue, mut next) = (vec![Reached { node, copy, parent: 0, edge: EdgeId::NONE }], 0);
            let mut seen = HashSet::from([node]);
            while let Some(&Reached { node, copy, .. }) = queue.get(next).filter(|_| !budget.is_spent()) {
                budget.spend(1 + model.edges_from(node).len());
                for &edge in model.edges_from(node) {
                    let (to, Some(step)) = (model.edge(edge).to, unfolding.follow(copy, edge)) else { continue };
                    if visit(edge) == Visit::Arrive {
                        let (mut edges, mut at) = (vec![edge], next);
                        while at > 0 {
                            edges.push(queue[at].edge);
                            at = queue[at].parent;
                        }
                        edges.extend(opening.edges.iter().rev());
                        edges.reverse();
                        return Some(Walk::new(opening.start, edges));
                    }
                    if visit(edge) == Visit::Pass && seen.insert(to) {
                        queue.push(Reached { node: to, copy: unfolding.graph.edge(step).to, parent: next, edge });
                    }
                }
                next += 1;
            }
        }
        None
    }

    /// A walk of the model that has the edges of `path` in order, with loops between them that take only edges that are
    /// `allowed`. Under a cap it is the one with the shortest test, and otherwise the shortest.
    ///
    /// If none fits a test, this gives the least of its own obstacle and one that is `known` for the same requirement.
    pub(crate) fn with_sidetrips(
        &self,
        path: &Walk,
        position: Position,
        known: Obstacle,
        budget: &mut WorkBudget,
        allowed: impl Fn(EdgeId) -> bool,
    ) -> Result<Walk, Obstacle> {
        /// A copy of a node, and how many edges of the path are done.
        type State = (NodeId, usize);
        let Some(unfolding) = self.unfolding.as_ref().filter(|_| path.edges.len() > 1) else {
            return self.check(path, position, budget.left()).map(|()| path.clone()).map_err(|own| own.min(known));
        };
        let graph = &unfolding.graph;
        let margins = |node| self.margins.as_ref().map_or((0, 0), |margins| margins[node]);
        // The heap is ordered by the steps of the shortest test that goes on from the state.
        let entry = |steps: u64, done, before, edge| {
            let to = graph.edge(edge).to;
            Reverse((steps + margins(to).1, (to, done), before, edge))
        };
        let mut came_by: HashMap<State, (State, EdgeId)> = HashMap::new();
        let mut heap = BinaryHeap::new();
        for start in starts(unfolding, path.start, position) {
            budget.spend(1);
            heap.extend(
                unfolding.follow(start, path.edges[0]).map(|edge| entry(margins(start).0 + 1, 1, (start, 0), edge)),
            );
        }
        let has_all_that_fit = self.cap.is_some_and(|cap| unfolding.known_below > cap);
        while let Some(Reverse((needed, state, before, edge))) = heap.pop() {
            let (copy, done) = state;
            let Entry::Vacant(slot) = came_by.entry(state) else { continue };
            slot.insert((before, edge));
            let is_over = self.cap.is_some_and(|cap| needed > cap);
            if is_over && !has_all_that_fit {
                break;
            } else if is_over && done == path.edges.len() {
                return Err(known.min(Obstacle::TooLong(needed)));
            } else if is_over
                && known != Obstacle::Impossible
                && (budget.is_spent() || known <= Obstacle::TooLong(needed))
            {
                return Err(known);
            } else if done == path.edges.len() {
                let (mut edges, mut at) = (Vec::new(), state);
                while at.1 > 0 {
                    edges.push(came_by[&at].1);
                    at = came_by[&at].0;
                }
                edges.reverse();
                let mut walk = Walk::new(at.0, edges);
                unfolding.fold(&mut walk);
                return Ok(walk);
            } else if budget.is_spent() {
                return Err(Obstacle::NotFound);
            }
            budget.spend(8 * (1 + graph.edges_from(copy).len()));
            let steps = needed - margins(copy).1 + 1;
            for &edge in graph.edges_from(copy) {
                let original = unfolding.original(edge);
                heap.extend((original == path.edges[done]).then(|| entry(steps, done + 1, state, edge)));
                heap.extend(allowed(original).then(|| entry(steps, done, state, edge)));
            }
        }
        let is_sure = unfolding.is_whole() || (has_all_that_fit && known != Obstacle::Impossible);
        Err(if is_sure { known } else { Obstacle::NotFound })
    }
}

/// The copies of `node` at which a path in this position may start.
fn starts(unfolding: &Unfolding, node: NodeId, position: Position) -> impl Iterator<Item = NodeId> {
    // The copies nearest to a source come first.
    let copies = unfolding.copies(node).iter().copied();
    copies.take_while(move |&copy| position == Position::Anywhere || unfolding.graph.is_source(copy))
}
