//! Prime paths, and the cycles among them: counted, or listed into a trie.

use super::prime_count::count;
use super::rule::{Rule, Subject};
use super::simple_paths::{Paths, SimplePathSearch, Visitor};
use super::tally::{Tally, counting_work};
use crate::error::Result;
use crate::graph::{EdgeId, Graph, NodeId, Walk};
use crate::limits::Limits;
use crate::trie::TrieBuilder;

pub(super) fn prime_paths(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(SimplePaths { subject, paths: Paths::Prime }))
}

pub(super) fn cycles(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(SimplePaths { subject, paths: Paths::Cycles }))
}

struct SimplePaths<'a> {
    subject: Subject<'a>,
    paths: Paths,
}

impl Rule for SimplePaths<'_> {
    fn count(&self, limits: Option<&Limits>) -> Result<Tally> {
        let Subject { graph, control, .. } = self.subject;
        // Before a solve, the count goes on anyway for as long as the paths may fit.
        let work = counting_work(graph) / if limits.is_some() { 5 } else { 1 };
        count(graph, self.paths, work, limits, control)
    }

    fn list_paths(&self, trie: &mut TrieBuilder) -> Result<()> {
        list(self.subject.graph, self.paths, trie)
    }

    fn wants_parts_of(&self, path: &Walk) -> bool {
        self.paths == Paths::Prime && self.subject.graph.has_edges_of(path) && is_simple(self.subject.graph, path)
    }
}

/// Whether no node repeats in `walk`, but for its first as its last.
fn is_simple(graph: &Graph, walk: &Walk) -> bool {
    let is_closed = !walk.edges.is_empty() && walk.start == graph.end_of(walk);
    let mut nodes: Vec<_> = graph.nodes_of(walk).skip(usize::from(is_closed)).collect();
    nodes.sort_unstable();
    nodes.windows(2).all(|pair| pair[0] != pair[1])
}

/// Lists into `trie`. The search from each head is that head's branch of the trie.
pub(super) fn list(graph: &Graph, paths: Paths, trie: &mut TrieBuilder) -> Result<()> {
    let heads: Vec<NodeId> = graph.nodes().collect();
    if !trie.is_spread {
        return list_from(&heads, graph, paths, trie);
    }
    let (front, back) = heads.split_at(heads.len() / 2);
    let (mut fork, control) = (trie.fork(), trie.control());
    let listed =
        control.join(true, || list_from(front, graph, paths, trie), || list_from(back, graph, paths, &mut fork));
    listed.0.and(listed.1)?;
    trie.append(fork)
}

fn list_from(heads: &[NodeId], graph: &Graph, paths: Paths, trie: &mut TrieBuilder) -> Result<()> {
    let (mut budget, control) = (trie.search_budget(), trie.control());
    let mut search = SimplePathSearch::new(graph, control)?;
    for &head in heads {
        if !search.run(head, paths, trie, &mut budget, control)? {
            return Err(trie.search_too_long());
        }
    }
    Ok(())
}

impl Visitor for TrieBuilder<'_> {
    const STAYS_IN_COMPONENT: bool = false;

    fn enter(&mut self, edge: EdgeId, depth: usize) -> Result<()> {
        self.push(edge, depth)
    }

    fn leave(&mut self, useful: bool) {
        if !useful {
            self.pop();
        }
    }

    fn cycle(&mut self, edge: EdgeId, depth: usize) -> Result<()> {
        self.push(edge, depth)?;
        self.require_last()
    }

    fn maximal(&mut self, node: NodeId, depth: usize) -> Result<()> {
        if depth == 0 { self.require_node(node) } else { self.require_last() }
    }
}
