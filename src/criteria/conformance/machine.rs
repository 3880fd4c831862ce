//! The model as a Mealy machine: where any state goes, unseen, on the event and output of any edge.
//!
//! Guards and actions are not run. A state that has an edge with the event and the expected output is taken to follow it,
//! since any other answer would be seen. Where that leaves its way open, the run is given up. So a fault that counts as
//! found is found whatever the guards say.

use std::collections::HashMap;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Groups, Id, IdVec, NodeId, ids, typed_id};
use crate::model::{IndexedEdge, IndexedModel, Pseudo, mealy};
use crate::words::quoted;

/// A node's position, or one of two outcomes. It is narrow because there is one for each fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct State(u16);

impl State {
    /// The run has shown another output than the model, or refused an event.
    pub(super) const SEEN: Self = Self(u16::MAX);

    pub(super) fn of(node: NodeId) -> Self {
        Self::new(node.index())
    }
}

impl Id for State {
    #[inline]
    fn new(index: usize) -> Self {
        Self(index as u16)
    }

    #[inline]
    fn index(self) -> usize {
        self.0.into()
    }
}

typed_id!(
    /// An event with an output and a condition. Edges that agree in all three have one.
    LetterId
);

/// What a tester sends on an edge and gets back. Two edges that agree in this look the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Exchange<'a> {
    /// Empty where nothing is sent, as on the way out of a decision.
    event: &'a str,
    /// The second half of the label, and `expect`.
    output: [&'a str; 2],
    is_refused: bool,
}

/// What chooses an edge among those of its state: its label without the output, and its guard.
type Condition<'a> = [&'a str; 2];

fn read<'a>(model: &'a IndexedModel, edge: &'a IndexedEdge, is_mealy: bool) -> (Exchange<'a>, Condition<'a>) {
    let text = |text: &'a Option<String>| text.as_deref().unwrap_or_default().trim();
    let (label, expect, is_refused) = (text(&edge.label), text(&edge.details.expect), edge.details.refused);
    let (input, output) = mealy::split(label).filter(|_| is_mealy && !is_refused).unwrap_or((label, ""));
    let output = if output.is_empty() || output == expect { [expect, ""] } else { [output, expect] };
    let pseudo = model.node(edge.from).details.pseudo;
    let event = if pseudo == Some(Pseudo::Decision) { "" } else { mealy::event(label, is_mealy && !is_refused) };
    // The tester chooses among the arrows from a start mark, as among sources.
    let input = if pseudo == Some(Pseudo::Initial) && input.is_empty() { &model.node(edge.to).id } else { input };
    (Exchange { event, output, is_refused }, [input, text(&edge.guard)])
}

/// Whether the model has outputs, and one edge for each event of a state.
pub(in crate::criteria) fn is_readable(model: &IndexedModel) -> bool {
    check(model, &Control::new()).is_ok()
}

/// Refuses a model that is no Mealy machine.
pub(super) fn check(model: &IndexedModel, control: &Control) -> Result<()> {
    let is_mealy = mealy::is_mealy(model);
    if model.edges.iter().all(|edge| edge.details.refused || read(model, edge, is_mealy).0.output == ["", ""]) {
        return Err(without_outputs(model));
    }
    let mut seen = HashMap::new();
    for (id, edge) in ids::<EdgeId>(model.edges.len()).zip(&model.edges) {
        control.check()?;
        let (_, condition) = read(model, edge, is_mealy);
        if let Some(earlier) = seen.insert((edge.from, condition), id) {
            let how = match condition[0] {
                "" => "without an event".to_owned(),
                input => format!("on {}", quoted(input)),
            };
            let detail = format!(
                "The edges {} and {} both leave {} {how}, so a test cannot choose between them, and outputs prove nothing. \
                 Give them different events or guards, or remove one.",
                quoted(model.edge_id(earlier)),
                quoted(model.edge_id(id)),
                quoted(name(model, edge.from)),
            );
            return Err(Error::invalid(detail).at(format!("/graph/edges/{}", id.index())));
        }
    }
    Ok(())
}

fn without_outputs(model: &IndexedModel) -> Error {
    let labels = model.edges.iter().enumerate().filter(|(_, edge)| !edge.details.refused);
    let mut labels = labels.filter_map(|(at, edge)| Some((at, edge.label.as_deref()?.trim())));
    let whole = labels.find(|(_, label)| !label.is_empty() && mealy::split(label).is_none());
    match whole.filter(|_| mealy::mostly_splits(model)) {
        Some((at, label)) => Error::invalid(format!(
            "Faults are found by outputs, and labels are read as `input / output` only if all have that form. {} has not. \
             Give it an output, or end it with ` /` if it has none.",
            quoted(label),
        ))
        .at(format!("/graph/edges/{at}/label")),
        None => Error::invalid(
            "Faults are found by outputs, and no edge has one. Give the edges `expect`, or a table an Expected column, or \
             write each label as `input / output`. Where a test can see the state, the criterion `edge` finds a wrong one.",
        )
        .at("/graph/edges"),
    }
}

/// What a message calls a node.
pub(super) fn name(model: &IndexedModel, node: NodeId) -> &str {
    model.node(node).label.as_deref().and_then(|label| label.lines().next()).unwrap_or(&model.node(node).id)
}

pub(super) struct Machine {
    /// The nodes, and last the state of a run that is given up, which shows nothing and is never left.
    pub states: usize,
    letters: IdVec<EdgeId, LetterId>,
    /// For each letter, a row with the next state of each state.
    moves: Vec<State>,
    /// For each letter, the first that has its exchange.
    exchanges: IdVec<LetterId, LetterId>,
    /// Whether no other edge of its state has an edge's exchange.
    is_alone: IdVec<EdgeId, bool>,
    ends: IdVec<EdgeId, [State; 2]>,
}

impl Machine {
    /// The model must have passed [`check`], and have fewer nodes than a [`State`] can name.
    pub(super) fn new(model: &IndexedModel, control: &Control) -> Result<Self> {
        let (is_mealy, states) = (mealy::is_mealy(model), model.nodes.len() + 1);
        let (mut by_words, mut by_exchange, mut moves) = (HashMap::new(), HashMap::new(), Vec::new());
        let (mut letters, mut exchanges) = (IdVec::<EdgeId, LetterId>::default(), IdVec::default());
        let mut taking: HashMap<&str, Vec<NodeId>> = HashMap::new();
        let mut refusals = Vec::new();
        for edge in &model.edges {
            control.check()?;
            let (exchange, condition) = read(model, edge, is_mealy);
            let letter = *by_words.entry((exchange, condition)).or_insert(LetterId::new(exchanges.len()));
            if letter.index() == exchanges.len() {
                exchanges.push(*by_exchange.entry(exchange).or_insert(letter));
                moves.extend(ids(states).map(|state| without_edge(model, exchange, state)));
                refusals.extend(exchange.is_refused.then_some((letter, exchange.event)));
            }
            letters.push(letter);
            if !exchange.is_refused && condition == [exchange.event, ""] {
                taking.entry(exchange.event).or_default().push(edge.from);
            }
        }
        for (letter, event) in refusals {
            for node in taking.get(event).into_iter().flatten() {
                moves[letter.index() * states + node.index()] = State::SEEN;
            }
        }

        let ends: IdVec<EdgeId, _> = model.edges.iter().map(|edge| [edge.from, edge.to].map(State::of)).collect();
        let alike = Groups::new(exchanges.len(), letters.ids().map(|edge| (exchanges[letters[edge]], edge)));
        let mut counts = HashMap::new();
        let place = |edge: EdgeId| (ends[edge][0], exchanges[letters[edge]]);
        letters.ids().for_each(|edge| *counts.entry(place(edge)).or_insert(0) += 1);
        let is_alone: IdVec<EdgeId, bool> = letters.ids().map(|edge| counts[&place(edge)] == 1).collect();
        for (letter, row) in exchanges.ids().zip(moves.chunks_mut(states)) {
            control.check()?;
            let edges = &alike[exchanges[letter]];
            edges.iter().for_each(|&edge| row[ends[edge][0].index()] = State::new(states - 1));
            for &edge in edges.iter().filter(|&&edge| is_alone[edge] || letters[edge] == letter) {
                row[ends[edge][0].index()] = ends[edge][1];
            }
        }
        Ok(Self { states, letters, moves, exchanges, is_alone, ends })
    }

    pub(super) fn letter(&self, edge: EdgeId) -> LetterId {
        self.letters[edge]
    }

    /// Each letter with its row.
    pub(super) fn rows(&self) -> impl Iterator<Item = (LetterId, &[State])> + Clone {
        self.exchanges.ids().zip(self.moves.chunks(self.states))
    }

    /// Where each state goes while the model takes `edge`.
    #[inline]
    pub(super) fn row(&self, edge: EdgeId) -> &[State] {
        &self.moves[self.letters[edge].index() * self.states..][..self.states]
    }

    #[inline]
    pub(super) fn target(&self, edge: EdgeId) -> State {
        self.ends[edge][1]
    }

    /// The state that takes the `broken` edge while the model takes `edge`, if there is one.
    #[inline]
    pub(super) fn taker(&self, broken: EdgeId, edge: EdgeId) -> Option<State> {
        let (own, other) = (self.letters[broken], self.letters[edge]);
        let takes = own == other || (self.is_alone[broken] && self.exchanges[own] == self.exchanges[other]);
        takes.then_some(self.ends[broken][0])
    }
}

/// Where a state goes that has no edge with this exchange.
fn without_edge(model: &IndexedModel, exchange: Exchange, state: State) -> State {
    let given_up = State::new(model.nodes.len());
    let Some(node) = model.nodes.get(state.index()) else { return given_up };
    let may_pass = exchange.output == ["", ""] && (exchange.event.is_empty() || !node.details.accepts.is_empty());
    match node.details.pseudo {
        // The system does not rest there, and which way it goes on is not known.
        Some(Pseudo::Initial | Pseudo::Decision) => given_up,
        _ if exchange.is_refused || may_pass => state,
        _ => State::SEEN,
    }
}
