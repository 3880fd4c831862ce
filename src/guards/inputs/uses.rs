//! Which inputs each step needs a value for.

use super::input::InputId;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Graph, Groups, Id, NodeId, Walk, ids};
use crate::guards::code::{Statement, inputs_in};
use crate::guards::program::Program;
use crate::words::grouped;

/// The most pairs of a step and an input. A node's action counts for each edge into it, so the text does not bound them.
const MOST_USES: usize = 10_000_000;

#[derive(Clone, Debug)]
pub(in crate::guards) struct Uses {
    /// What each edge asks for, and what its guard, its action and the action of the node that it enters read.
    of_edge: Groups<EdgeId, InputId>,
    asked: Groups<EdgeId, InputId>,
    /// What `init` and the action of a source read.
    at_start: Groups<NodeId, InputId>,
}

impl Uses {
    pub(in crate::guards) fn new(program: &Program, graph: &Graph) -> Result<Self> {
        let read_by = |statements: &[Statement]| {
            let mut read: Vec<InputId> = statements.iter().flat_map(|statement| inputs_in(&statement.code)).collect();
            read.sort_unstable();
            read.dedup();
            read
        };
        let (in_init, in_nodes) =
            (read_by(&program.init), program.on_node.iter().map(|it| read_by(it)).collect::<Vec<_>>());
        let asked = Groups::new(graph.edge_count(), program.asks.iter().copied());
        let (mut of_edge, mut at_start) = (Vec::new(), Vec::new());
        let mut last_user = vec![usize::MAX; program.inputs.len()];
        let mut is_new = |user: usize, input: InputId| std::mem::replace(&mut last_user[input.index()], user) != user;
        for edge in program.guards.ids() {
            let entered =
                if edge.index() < program.first_try { &in_nodes[graph.edge(edge).to.index()][..] } else { &[] };
            let read = inputs_in(&program.guards[edge]).chain(read_by(&program.on_edge[edge]));
            let all = asked[edge].iter().copied().chain(read).chain(entered.iter().copied());
            of_edge.extend(all.filter(|&input| is_new(edge.index(), input)).map(|input| (edge, input)));
            check(of_edge.len())?;
        }
        for node in ids::<NodeId>(in_nodes.len()).filter(|&node| graph.is_source(node)) {
            let all = in_init.iter().chain(&in_nodes[node.index()]).copied();
            at_start.extend(
                all.filter(|&input| is_new(graph.edge_count() + node.index(), input)).map(|input| (node, input)),
            );
            check(at_start.len())?;
        }
        let of_edge = Groups::new(graph.edge_count(), of_edge.iter().copied());
        Ok(Self { of_edge, asked, at_start: Groups::new(graph.node_count(), at_start.iter().copied()) })
    }

    pub(in crate::guards) fn of(&self, edge: EdgeId) -> &[InputId] {
        &self.of_edge[edge]
    }

    pub(in crate::guards) fn asked(&self, edge: EdgeId) -> &[InputId] {
        &self.asked[edge]
    }

    /// Each step of a test with each input that it needs. Those of the start count for the first step.
    pub(super) fn along<'a>(&'a self, test: &'a Walk) -> impl Iterator<Item = (usize, InputId)> + 'a {
        let of_first = test.edges.first().map_or(&[][..], |&first| self.of(first));
        let at_start = self.at_start[test.start].iter().filter(move |input| !of_first.contains(input));
        let steps =
            test.edges.iter().enumerate().flat_map(|(step, &edge)| self.of(edge).iter().map(move |&it| (step, it)));
        at_start.map(|&input| (0, input)).chain(steps)
    }

    /// Whether the input gets a new value at this step of a test.
    pub(super) fn is_asked(&self, test: &Walk, step: usize, input: InputId) -> bool {
        test.edges.get(step).is_some_and(|&edge| self.asked(edge).contains(&input))
    }
}

fn check(uses: usize) -> Result<()> {
    if uses <= MOST_USES {
        return Ok(());
    }
    let most = grouped(MOST_USES as u64);
    Err(Error::too_large(format!(
        "The model's steps read inputs over {most} times. Split it, or set `guards` to `ignore`."
    )))
}
