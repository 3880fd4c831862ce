//! Walks of a fixed length, and shorter ones that are part of none: node, edge, edge pair and N-switch coverage.

use super::rule::{Rule, Subject};
use super::tally::{Endings, Tally, counting_work};
use crate::control::{Control, WorkBudget};
use crate::error::{Error, Result};
use crate::graph::{Direction, Graph, IdVec, NodeId, Walk};
use crate::limits::Limits;
use crate::trie::TrieBuilder;

pub(super) fn n_switch(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    let detail = "The criterion `n_switch` covers walks of `n` + 1 edges. Give `n`, from 0 to 1,000.";
    walks(subject, subject.n.ok_or_else(|| Error::invalid(detail).at("/n"))? + 1)
}

pub(super) fn walks(subject: Subject<'_>, length: u32) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(Walks { subject, length }))
}

struct Walks<'a> {
    subject: Subject<'a>,
    length: u32,
}

impl Rule for Walks<'_> {
    fn count(&self, _: Option<&Limits>) -> Result<Tally> {
        count(self.subject.graph, self.length, counting_work(self.subject.graph), self.subject.control)
    }

    fn list_paths(&self, trie: &mut TrieBuilder) -> Result<()> {
        list(self.subject.graph, self.length, trie)
    }

    fn wants_parts_of(&self, path: &Walk) -> bool {
        path.edges.len() <= self.length as usize
    }
}

/// Counts by extending the number of walks that end at each node, one edge at a time.
fn count(graph: &Graph, length: u32, work: u64, control: &Control) -> Result<Tally> {
    let mut budget = WorkBudget::new(work);
    let height = heights(graph);
    let is_dead_end = |node| graph.edges_from(node).is_empty();
    let ending_at = |is_dead_end: bool, walks: u64| {
        let at_dead_end = if is_dead_end { walks } else { 0 };
        Endings { at_dead_end, elsewhere: walks - at_dead_end, states: 0 }
    };
    let mut tally = Tally::default();
    // Walks by their last node: those that start where no edge enters, and the others.
    let mut ending = IdVec::<NodeId, [u64; 2]>::filled([0, 0], graph.node_count());
    graph.nodes().for_each(|node| ending[node][usize::from(!graph.edges_into(node).is_empty())] = 1);

    for depth in 1..=length {
        if budget.is_spent() {
            // Each walk so far that cannot extend backwards opens a requirement of its own.
            graph.nodes().for_each(|node| tally.add_open(true, ending_at(false, ending[node][0])));
            return Ok(tally);
        }
        budget.spend(2 * (graph.node_count() + graph.edges().len()));
        graph
            .nodes()
            .filter(|&node| is_dead_end(node))
            .for_each(|node| tally.add_open(true, ending_at(true, ending[node][0])));
        let mut next = IdVec::<NodeId, [u64; 2]>::filled([0, 0], graph.node_count());
        for node in graph.nodes() {
            control.check()?;
            for &edge in graph.edges_into(node) {
                let before = ending[graph.edge(edge).from];
                next[node] = [0, 1].map(|kind| next[node][kind].saturating_add(before[kind]));
            }
            let others = if height[node] >= length - depth { next[node][1] } else { 0 };
            tally.states = tally.states.saturating_add(next[node][0]).saturating_add(others);
        }
        ending = next;
    }

    for node in graph.nodes() {
        for (kind, walks) in ending[node].into_iter().enumerate() {
            tally.add_open(kind == 0, ending_at(is_dead_end(node), walks));
        }
    }
    // Closed walks were just counted as type P. Without their exact number, nothing is known of that type.
    (tally.type_c, tally.exact) = closed_walks(graph, length, &mut budget, control)?;
    tally.type_p = if tally.exact { tally.type_p.saturating_sub(tally.type_c) } else { 0 };
    Ok(tally)
}

/// The number of walks of `length` edges that end where they start, and whether the budget let it count them all.
fn closed_walks(graph: &Graph, length: u32, budget: &mut WorkBudget, control: &Control) -> Result<(u64, bool)> {
    if length <= 1 {
        let loops = graph.edges().iter().map(|&edge| graph.edge(edge)).filter(|edge| edge.from == edge.to);
        return Ok((u64::from(length) * loops.count() as u64, true));
    }
    // Half of the way forwards and half backwards, so that a hub is not fanned out from each of its neighbours.
    let mut spare = IdVec::filled(0u64, graph.node_count());
    let mut closed = 0u64;
    for head in graph.nodes() {
        control.check()?;
        let there = fan_out(graph, head, length / 2, Direction::Forward, &mut spare, budget);
        let back = fan_out(graph, head, length - length / 2, Direction::Backward, &mut spare, budget);
        let (Some(there), Some(back)) = (there, back) else { return Ok((closed, false)) };
        there.iter().for_each(|&(node, walks)| spare[node] = walks);
        closed = back.iter().fold(closed, |sum, &(node, walks)| sum.saturating_add(walks.saturating_mul(spare[node])));
        there.iter().for_each(|&(node, _)| spare[node] = 0);
    }
    Ok((closed, true))
}

/// Where the walks of `length` edges from `head` inside its component end, and how many end at each.
fn fan_out(
    graph: &Graph,
    head: NodeId,
    length: u32,
    direction: Direction,
    zeroes: &mut IdVec<NodeId, u64>,
    budget: &mut WorkBudget,
) -> Option<Vec<(NodeId, u64)>> {
    let forward = direction == Direction::Forward;
    let mut front = vec![(head, 1u64)];
    for _ in 0..length {
        if front.is_empty() {
            break;
        }
        if budget.is_spent() {
            return None;
        }
        let mut next = Vec::new();
        for (node, walks) in front {
            let edges = if forward { graph.edges_from(node) } else { graph.edges_into(node) };
            budget.spend(4 * (1 + edges.len()));
            for edge in edges.iter().filter(|&&edge| graph.is_cyclic(edge)).map(|&edge| graph.edge(edge)) {
                let far = if forward { edge.to } else { edge.from };
                if zeroes[far] == 0 {
                    next.push((far, 0));
                }
                zeroes[far] = zeroes[far].saturating_add(walks);
            }
        }
        next.iter_mut().for_each(|(node, walks)| *walks = std::mem::take(&mut zeroes[*node]));
        front = next;
    }
    Some(front)
}

/// Lists into `trie`, never taking a step that leads to no requirement.
fn list(graph: &Graph, length: u32, trie: &mut TrieBuilder) -> Result<()> {
    let height = heights(graph);
    let mut budget = trie.search_budget();
    let mut stack = Vec::new();
    for head in graph.nodes() {
        let may_be_short = graph.edges_into(head).is_empty();
        if length == 0 || (may_be_short && height[head] == 0) {
            trie.require_node(head)?;
            continue;
        }
        stack.push(graph.edges_from(head).iter());
        while let Some(rest) = stack.last_mut() {
            let Some(&edge) = rest.next() else {
                stack.pop();
                continue;
            };
            budget.spend(1);
            if budget.is_spent() {
                return Err(trie.search_too_long());
            }
            let (node, to_go) = (graph.edge(edge).to, length - stack.len() as u32);
            if may_be_short || height[node] >= to_go {
                trie.push(edge, stack.len())?;
                if to_go == 0 || height[node] == 0 {
                    trie.require_last()?;
                } else {
                    stack.push(graph.edges_from(node).iter());
                }
            }
        }
    }
    Ok(())
}

/// The number of edges in the longest walk from each node; `u32::MAX` if it leads to a cycle.
fn heights(graph: &Graph) -> IdVec<NodeId, u32> {
    let mut height = IdVec::filled(0u32, graph.node_count());
    for &node in graph.components().downstream_first() {
        let beyond =
            |&edge| if graph.is_cyclic(edge) { u32::MAX } else { height[graph.edge(edge).to].saturating_add(1) };
        height[node] = graph.edges_from(node).iter().map(beyond).max().unwrap_or(0);
    }
    height
}
