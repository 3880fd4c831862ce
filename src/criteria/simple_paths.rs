//! The depth-first search over simple paths that both counts and lists prime paths.
//!
//! A path that is not a cycle is prime only if it holds every predecessor of its head. While some are missing, the
//! search is worth going on only where it can still get back to the head. So it stays in one block, and it skips nodes
//! known to be cut off from the head, as Johnson's search for cycles (1975) does.

use std::ops::Range;

use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{BlockId, EdgeId, Graph, Groups, IdVec, NodeId, blocks};

/// Which paths from a node the search reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Paths {
    /// The prime paths that start there.
    Prime,
    /// The simple cycles that start there.
    Cycles,
    /// The ways that a prime path which enters the node's component there can go on.
    Continuations,
}

/// What a search does with the paths it finds.
pub(super) trait Visitor {
    /// Whether to stop at the border of the first component and call [`Self::exit`].
    const STAYS_IN_COMPONENT: bool;

    /// The path grows by `edge`, to `depth` edges.
    fn enter(&mut self, edge: EdgeId, depth: usize) -> Result<()>;
    /// The path drops its last edge. `useful` says whether it was part of anything reported.
    fn leave(&mut self, useful: bool);
    /// The path and `edge` make a cycle of `depth` edges.
    fn cycle(&mut self, edge: EdgeId, depth: usize) -> Result<()>;
    /// The path, which ends at `node`, extends at neither end.
    fn maximal(&mut self, node: NodeId, depth: usize) -> Result<()>;
    /// The path goes on into another component, at `node`.
    fn exit(&mut self, _node: NodeId) {}
    /// The budget is spent. Returns more steps for it, if the search is to go on.
    fn more_work(&mut self) -> u64 {
        0
    }
}

#[derive(Clone, Copy)]
struct OutEdge {
    edge: EdgeId,
    to: NodeId,
    /// Where the steps that go on from `to` within this edge's block lie. Empty for an edge in no block.
    in_block: (u32, u32),
}

struct Frame {
    node: NodeId,
    rest: Range<u32>,
    extends: bool,
    useful: bool,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    on_path: bool,
    feeds_head: bool,
    /// The number of the search in which the node was found to be cut off from the head.
    blocked_in: u32,
    /// Where all the node's steps lie.
    steps: (u32, u32),
}

/// Tables for searches from any number of nodes of one graph.
pub(super) struct SimplePathSearch<'a> {
    graph: &'a Graph,
    /// Every node's steps, and after them the steps that lie in a block again, by node and block.
    steps: Vec<OutEdge>,
    marks: IdVec<NodeId, Mark>,
    stack: Vec<Frame>,
    unblocking: Vec<NodeId>,
    number: u32,
    blocked: usize,
}

impl<'a> SimplePathSearch<'a> {
    pub(super) fn new(graph: &'a Graph, control: &Control) -> Result<Self> {
        let block = blocks(graph, control)?;
        let mut cyclic: Vec<EdgeId> = graph.edges().iter().copied().filter(|&e| block[e] != BlockId::NONE).collect();
        cyclic.sort_by_key(|&edge| (graph.edge(edge).from, block[edge]));
        control.check()?;
        let by_node = Groups::new(graph.node_count(), cyclic.iter().map(|&edge| (graph.edge(edge).from, block[edge])));
        let step = |&edge: &EdgeId| {
            let to = graph.edge(edge).to;
            let first = graph.edges().len() + by_node.range(to).start;
            let start = first + by_node[to].partition_point(|&other| other < block[edge]);
            let end = first + by_node[to].partition_point(|&other| other <= block[edge]);
            OutEdge { edge, to, in_block: (start as u32, end as u32) }
        };
        let steps = graph.edges().iter().chain(&cyclic).map(step).collect();
        control.check()?;
        let mut marks = IdVec::filled(Mark::default(), graph.node_count());
        let mut start = 0;
        for node in graph.nodes() {
            let end = start + graph.edges_from(node).len() as u32;
            marks[node].steps = (start, end);
            start = end;
        }
        Ok(Self { graph, steps, marks, stack: Vec::new(), unblocking: Vec::new(), number: 0, blocked: 0 })
    }

    /// Reports the `paths` from `head` in the order of their edges' ids. Returns false if the budget ran out first.
    pub(super) fn run<V: Visitor>(
        &mut self,
        head: NodeId,
        paths: Paths,
        visitor: &mut V,
        budget: &mut WorkBudget,
        control: &Control,
    ) -> Result<bool> {
        let graph = self.graph;
        let feeders = graph.edges_into(head).iter().map(|&edge| graph.edge(edge).from).filter(|&node| node != head);
        let missing = match paths {
            Paths::Prime => {
                feeders.clone().filter(|&node| !std::mem::replace(&mut self.marks[node].feeds_head, true)).count()
            }
            Paths::Cycles => 1,
            Paths::Continuations => 0,
        };
        self.number += 1;
        self.blocked = 0;
        let closes_at = if paths == Paths::Continuations { NodeId::NONE } else { head };
        let finished = self.descend(head, closes_at, missing, visitor, budget, control);
        self.stack.drain(..).for_each(|frame| self.marks[frame.node].on_path = false);
        feeders.for_each(|node| self.marks[node].feeds_head = false);
        finished
    }

    /// `missing` counts the head's predecessors that are not on the path.
    fn descend<V: Visitor>(
        &mut self,
        head: NodeId,
        closes_at: NodeId,
        mut missing: usize,
        visitor: &mut V,
        budget: &mut WorkBudget,
        control: &Control,
    ) -> Result<bool> {
        self.marks[head].on_path = true;
        let (start, end) = self.marks[head].steps;
        let mut top = Frame { node: head, rest: start..end, extends: false, useful: false };
        loop {
            if let Some(at) = top.rest.next() {
                let step = self.steps[at as usize];
                let mark = &mut self.marks[step.to];
                if mark.on_path {
                    if step.to == closes_at {
                        (top.extends, top.useful) = (true, true);
                        visitor.cycle(step.edge, self.stack.len() + 1)?;
                    }
                    continue;
                }
                top.extends = true;
                let leaves_component = step.in_block.0 == step.in_block.1;
                if missing > 0 && (leaves_component || mark.blocked_in == self.number) {
                    continue;
                }
                if V::STAYS_IN_COMPONENT && leaves_component {
                    visitor.exit(step.to);
                    continue;
                }
                if budget.is_spent() {
                    *budget = WorkBudget::new(visitor.more_work());
                    if budget.is_spent() {
                        self.stack.push(top);
                        return Ok(false);
                    }
                }
                control.check()?;
                mark.on_path = true;
                missing -= usize::from(mark.feeds_head);
                let (start, end) = if missing > 0 { step.in_block } else { mark.steps };
                budget.spend(2 + (end - start) as usize);
                let next = Frame { node: step.to, rest: start..end, extends: false, useful: missing == 0 };
                self.stack.push(std::mem::replace(&mut top, next));
                visitor.enter(step.edge, self.stack.len())?;
                continue;
            }
            if missing == 0 && !top.extends {
                visitor.maximal(top.node, self.stack.len())?;
            }
            let mark = &mut self.marks[top.node];
            mark.on_path = false;
            let Some(parent) = self.stack.pop() else { return Ok(true) };
            if !top.useful {
                mark.blocked_in = self.number;
                self.blocked += 1;
            }
            let was_constrained = missing > 0;
            missing += usize::from(mark.feeds_head);
            if top.useful && was_constrained && self.blocked > 0 {
                self.unblock_before(top.node, budget);
            }
            visitor.leave(top.useful);
            top = Frame { useful: parent.useful || top.useful, ..parent };
        }
    }

    /// `node` has left the path and leads to the head, so whatever leads to it is no longer cut off.
    fn unblock_before(&mut self, node: NodeId, budget: &mut WorkBudget) {
        self.unblocking.push(node);
        while let Some(node) = self.unblocking.pop() {
            budget.spend(self.graph.edges_into(node).len());
            for &edge in self.graph.edges_into(node) {
                let before = self.graph.edge(edge).from;
                if self.marks[before].blocked_in == self.number {
                    self.marks[before].blocked_in = 0;
                    self.blocked -= 1;
                    self.unblocking.push(before);
                }
            }
        }
    }
}
