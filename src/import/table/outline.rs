//! A table's states and edges, by which the tables of a page are told to be parts of one machine, two views of one, or
//! different machines.

use std::collections::HashSet;

use super::notation::parts;
use crate::api::{IndexedModel, Pseudo};
use crate::import::evidence;

/// How many of the states in one cell are looked at. Each copies the rest of its edge.
const MOST_LISTED: usize = 8;

#[derive(Default)]
pub(super) struct Outline {
    pub states: HashSet<String>,
    /// The ends and the event of each edge.
    pub edges: HashSet<(String, String, Option<String>)>,
    /// Whether its edges follow one another, as those of a glossary that is read as a list do not.
    pub is_graph: bool,
    /// Whether a step leads from no state, as one that creates an order does.
    marks_start: bool,
}

impl Outline {
    pub fn of(model: &IndexedModel) -> Self {
        let states = model.nodes.iter().filter(|node| node.details.pseudo.is_none());
        // Read alone, a table takes `A, B` for one name if only another table has those states.
        let names = |node| parts(&model.node(node).id).into_iter().take(MOST_LISTED).map(str::to_owned);
        let edges = model
            .edges
            .iter()
            .flat_map(|edge| names(edge.from).map(|from| (from, model.node(edge.to).id.clone(), edge.label.clone())));
        Self {
            states: states.flat_map(|node| parts(&node.id)).map(str::to_owned).collect(),
            edges: edges.collect(),
            is_graph: evidence::is_graph(model),
            marks_start: model.nodes.iter().any(|node| node.details.pseudo == Some(Pseudo::Initial)),
        }
    }

    /// Whether more than half of the states of the smaller are in both, and not only as ends. Two tables that each create
    /// something are about different things, however alike their states are called.
    pub fn shares_most_states(&self, other: &Self) -> bool {
        let shared: HashSet<&String> = self.states.intersection(&other.states).collect();
        2 * shared.len() > self.states.len().min(other.states.len())
            && self.edges.iter().chain(&other.edges).any(|(from, ..)| shared.contains(from))
            && !(self.marks_start && other.marks_start)
    }

    /// Whether it adds edges to `earlier`. An order and a refund may both be `Pending` at some time, so one shared state
    /// is not enough for a table that has a start of its own.
    pub fn continues(&self, earlier: &Self) -> bool {
        // A table of wildcards alone has no edge until it is joined to another.
        if self.edges.is_empty() {
            return !self.states.is_empty();
        }
        let is_linked = || self.shares_most_states(earlier) || self.starts_in(earlier) || earlier.starts_in(self);
        let repeats = || 2 * self.edges.intersection(&earlier.edges).count() > self.edges.len();
        !self.states.is_disjoint(&earlier.states) && is_linked() && !repeats()
    }

    /// Whether each state that it leaves and does not enter is one of the other's. A table without events lists all of a
    /// state's targets at once, so there the other must not leave that state too.
    fn starts_in(&self, other: &Self) -> bool {
        let entered: HashSet<&String> =
            self.edges.iter().filter(|(from, to, _)| from != to).map(|(_, to, _)| to).collect();
        let listed: HashSet<&String> =
            other.edges.iter().filter(|(.., event)| event.is_none()).map(|(from, ..)| from).collect();
        let mut starts = self.edges.iter().map(|(from, ..)| from).filter(|from| !entered.contains(from)).peekable();
        starts.peek().is_some() && starts.all(|start| other.states.contains(start) && !listed.contains(start))
    }

    pub fn join(&mut self, other: &Self) {
        self.marks_start |= other.marks_start;
        self.states.extend(other.states.iter().cloned());
        self.edges.extend(other.edges.iter().cloned());
    }
}
