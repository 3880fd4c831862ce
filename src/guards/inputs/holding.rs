//! Which inputs keep their value from one step to the next, and where that can still matter.
//!
//! An input is *live* at a node if some guard ahead can read the value that it has there. Elsewhere a run forgets what
//! it knows of it, so twenty decisions on twenty inputs make twenty-one states, and not a million.

use std::collections::BTreeSet;

use super::input::InputId;
use crate::control::WorkBudget;
use crate::graph::{EdgeId, Graph, Groups, IdSet, IdVec, NodeId};
use crate::guards::Machine;
use crate::guards::inputs::Uses;

/// The most edges that are followed to find where inputs are live. Those that are left count as live everywhere.
const MOST_WORK: u64 = 50_000_000;

/// Edges at which an input that is not declared may get a new value, as if they asked for it.
pub(crate) type Changes = BTreeSet<(EdgeId, InputId)>;

#[derive(Debug, Default)]
pub(crate) struct Holding {
    live: IdVec<InputId, Live>,
    changes: Changes,
}

#[derive(Debug)]
enum Live {
    Nowhere,
    At(IdSet<NodeId>),
    Everywhere,
}

impl Holding {
    pub(in crate::guards) fn new(graph: &Graph, uses: &Uses, is_held: &IdVec<InputId, bool>, changes: Changes) -> Self {
        let pairs = graph.edges().iter().flat_map(|&edge| uses.of(edge).iter().map(move |&input| (input, edge)));
        let readers = Groups::new(is_held.len(), pairs);
        let mut budget = WorkBudget::new(MOST_WORK);
        let live = |input: InputId| {
            if !is_held[input] || budget.is_spent() {
                return if is_held[input] { Live::Everywhere } else { Live::Nowhere };
            }
            let (mut live, mut todo) = (IdSet::new(graph.node_count()), readers[input].to_vec());
            budget.spend(graph.node_count() / 8);
            while let Some(edge) = todo.pop() {
                budget.spend(1 + uses.asked(edge).len());
                let from = graph.edge(edge).from;
                if !live.contains(from) && !uses.asked(edge).contains(&input) && !changes.contains(&(edge, input)) {
                    live.insert(from);
                    todo.extend(graph.edges_into(from));
                }
            }
            Live::At(live)
        };
        Self { live: is_held.ids().map(live).collect(), changes }
    }

    pub(in crate::guards) fn is_live(&self, input: InputId, node: NodeId) -> bool {
        match &self.live[input] {
            Live::Nowhere => false,
            Live::At(nodes) => nodes.contains(node),
            Live::Everywhere => true,
        }
    }

    pub(in crate::guards) fn may_change(&self, edge: EdgeId, input: InputId) -> bool {
        self.changes.contains(&(edge, input))
    }
}

impl Machine<'_> {
    /// Holds every input, but at the `changes`. Named guards that are not declared are held only if `holds_system`.
    pub(crate) fn holding_all(&self, holds_system: bool, changes: Changes) -> Holding {
        let is_held = self.program().inputs.iter().map(|input| holds_system || input.is_declared || !input.asks_system);
        Holding::new(self.graph, &self.uses, &is_held.collect(), changes)
    }

    pub(crate) fn has_undeclared_system_inputs(&self) -> bool {
        self.program().inputs.iter().any(|input| input.asks_system && !input.is_declared)
    }

    /// The inputs that are declared, or else those that are not.
    pub(crate) fn inputs(&self, are_declared: bool) -> impl Iterator<Item = InputId> {
        let inputs = &self.program().inputs;
        inputs.ids().filter(move |&input| inputs[input].is_declared == are_declared)
    }
}
