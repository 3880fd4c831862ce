//! The faults that some test can find.
//!
//! A wrong target `q` in place of `t` can be found only if some word that `t` takes gets another answer from `q`. Where
//! each state takes each event, the shortest such word then finds it. In a partial machine that word may lead over the
//! broken edge again, which can hide the difference, so there a search of the faulty machine decides.

use std::borrow::Borrow;

use super::machine::{self, Machine, State};
use super::search::{Fault, Search};
use super::simulation::Simulation;
use crate::control::WorkBudget;
use crate::criteria::Subject;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Groups, Id, IdVec, NodeId, Walk, ids};
use crate::model::{Warning, WarningCode};
use crate::test_graph::{Obstacle, TestGraph};
use crate::words::{counted, grouped, in_a_row, quoted, some_of};

/// The most pairs of an edge and a node. Each takes up to some twenty bytes, and there are too few nodes to overflow a `State`.
const MOST_PAIRS: u64 = 20_000_000;
/// The most work of one pass over the faults, in steps of one faulty run. It takes some seconds.
const MOST_WORK: u64 = 3_000_000_000;
/// The distance of two states that no word tells apart.
pub(super) const NEVER: u16 = u16::MAX;

pub(crate) struct Faults<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) machine: Machine,
    /// For each right state, a row: the steps of its shortest word that each wrong state answers otherwise.
    distances: Vec<u16>,
    /// For each edge, its wrong targets that can be found.
    pub(super) targets: IdVec<EdgeId, Vec<State>>,
    count: u64,
}

/// Refuses a model with too many faults to hold.
fn check_size(Subject { model, limits, .. }: Subject) -> Result<()> {
    let (nodes, edges) = (model.nodes.len() as u64, model.edges.len() as u64);
    let most = MOST_PAIRS.min(limits.max_trie_states);
    if nodes * edges.max(nodes) <= most {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "With {} and {} there are up to {} wrong targets to simulate, and the limit is {}. Split the model, or use the criterion `edge_pair`, which finds most of them.",
        counted(nodes, "node"),
        counted(edges, "edge"),
        grouped(nodes * edges.max(nodes)),
        grouped(most),
    )))
}

impl<'a> Faults<'a> {
    /// Fails if the model is no Mealy machine, or too large.
    pub(crate) fn new(subject: Subject<'a>) -> Result<Self> {
        machine::check(subject.model, subject.control)?;
        check_size(subject)?;
        let machine = Machine::new(subject.model, subject.control)?;
        let distances = distances(subject, &machine)?;
        let mut faults = Self { subject, machine, distances, targets: IdVec::default(), count: 0 };
        faults.targets = faults.list()?;
        faults.count = faults.targets.iter().map(|targets| targets.len() as u64).sum();
        Ok(faults)
    }

    /// The pairs of an edge and a wrong target that some test can find, guards and caps aside.
    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// The edges that a suite must take.
    pub(crate) fn edges(&self) -> &'a [EdgeId] {
        self.subject.graph.edges()
    }

    /// The simulation of `tests`.
    pub(crate) fn after(&self, tests: impl IntoIterator<Item = impl Borrow<Walk>>) -> Result<Simulation<'_>> {
        let mut simulation = Simulation::new(self);
        tests.into_iter().try_for_each(|test| simulation.run(test.borrow()).map(drop))?;
        Ok(simulation)
    }

    #[inline]
    pub(super) fn distances(&self, right: State) -> &[u16] {
        &self.distances[right.index() * self.machine.states..][..self.machine.states]
    }

    pub(super) fn budget() -> WorkBudget {
        WorkBudget::new(MOST_WORK)
    }

    /// Takes `work` from the `budget`, and fails once that is spent or the request is cancelled.
    #[inline]
    pub(super) fn spend(&self, budget: &mut WorkBudget, work: usize) -> Result<()> {
        budget.spend(work);
        if budget.is_spent() {
            return Err(Error::too_large(format!(
                "Following the faults takes more than {} steps, since many go unseen for long. Outputs that differ \
                 between states would shorten that.",
                grouped(MOST_WORK),
            )));
        }
        self.subject.control.check()
    }

    /// The nodes that an edge may wrongly lead to: those where the system can rest.
    fn wrong_targets(&self, right: NodeId) -> impl Iterator<Item = NodeId> {
        let model = self.subject.model;
        ids(model.nodes.len()).filter(move |&node| node != right && model.node(node).details.pseudo.is_none())
    }

    fn list(&self) -> Result<IdVec<EdgeId, Vec<State>>> {
        let Subject { graph, with_tries, control, .. } = self.subject;
        let (tests, mut budget) = (TestGraph::new(with_tries, None, None, control)?, Self::budget());
        let mut targets = IdVec::filled(Vec::new(), with_tries.edge_count());
        let mut passed = vec![None; self.machine.states];
        for right in graph.nodes() {
            let distances = self.distances(State::of(right));
            for wrong in self.wrong_targets(right).map(State::of).filter(|wrong| distances[wrong.index()] != NEVER) {
                let pair = Some((right, wrong));
                let work = self.follow(right, wrong, |state| passed[state.index()] = pair);
                self.spend(&mut budget, work)?;
                for &edge in graph.edges_into(right) {
                    if passed[graph.edge(edge).from.index()] == pair {
                        let mut search = Search::new(self, &tests, Fault { edge, wrong }, budget.left());
                        let is_hidden = search.guided([(right, wrong, 0)], |_| 0)? == Err(Obstacle::Impossible);
                        self.spend(&mut budget, search.work())?;
                        if is_hidden {
                            continue;
                        }
                    }
                    targets[edge].push(wrong);
                }
            }
        }
        Ok(targets)
    }

    /// Visits the states that `wrong` leaves on the shortest word that tells it from `right`, but for its last step. Gives
    /// the work done.
    fn follow(&self, mut right: NodeId, mut wrong: State, mut visit: impl FnMut(State)) -> usize {
        let (graph, machine, mut work) = (self.subject.with_tries, &self.machine, 1);
        for left in (1..self.distances(State::of(right))[wrong.index()]).rev() {
            visit(wrong);
            let next = |&edge: &EdgeId| (graph.edge(edge).to, machine.row(edge)[wrong.index()]);
            let is_nearer = |&(to, state): &(NodeId, State)| self.distances(State::of(to))[state.index()] == left;
            work += graph.edges_from(right).len();
            let Some(pair) = graph.edges_from(right).iter().map(next).find(is_nearer) else { break };
            (right, wrong) = pair;
        }
        work
    }

    /// `edge`, and then a short word that finds its `wrong` target. Guards and caps are left aside.
    pub(super) fn witness(&self, edge: EdgeId, wrong: Option<State>) -> Result<Walk> {
        /// What the search may take. It is only for show, so the edge alone will do after that.
        const WORK: u64 = 100_000;
        let Subject { with_tries: graph, control, .. } = self.subject;
        let mut walk = Walk::new(graph.edge(edge).from, vec![edge]);
        if let Some(wrong) = wrong {
            let tests = TestGraph::new(graph, None, None, control)?;
            let word = Search::new(self, &tests, Fault { edge, wrong }, WORK)
                .guided([(graph.edge(edge).to, wrong, 0)], |_| 0)?;
            walk.edges.extend(word.into_iter().flat_map(|word| word.edges));
        }
        Ok(walk)
    }

    /// Names the states that an edge could lead to with no test the wiser.
    pub(super) fn hidden_warning(&self) -> Option<Warning> {
        /// The most states that are named with their doubles.
        const MOST_NAMED: usize = 3;
        let Subject { graph, model, .. } = self.subject;
        let name = |node| machine::name(model, node);
        let (mut hidden, mut named, mut concerned, mut first) = (0, Vec::new(), 0, None);
        let mut is_one_sided = false;
        for right in graph.nodes().filter(|&node| model.node(node).details.pseudo.is_none()) {
            let (edges, all) = (graph.edges_into(right), self.wrong_targets(right).count());
            hidden += edges.iter().map(|&edge| (all - self.targets[edge].len()) as u64).sum::<u64>();
            let worst = edges.iter().map(|&edge| &self.targets[edge]).min_by_key(|targets| targets.len());
            let Some(told) = worst.filter(|told| told.len() < all) else { continue };
            let doubles = || self.wrong_targets(right).filter(|&node| told.binary_search(&State::of(node)).is_err());
            is_one_sided |= doubles().any(|node| self.distances(State::of(node))[right.index()] != NEVER);
            first.get_or_insert(right);
            concerned += 1;
            if named.len() < MOST_NAMED {
                named.push(format!("{} ({})", quoted(name(right)), some_of(doubles().map(name))));
            }
        }
        let others = concerned - named.len() as u64;
        named.extend((others > 0).then(|| counted(others, "further state")));
        let tries = if is_one_sided {
            " Or set `invalid_events`, since some differ only in events that one refuses."
        } else {
            ""
        };
        let message = format!(
            "Outputs cannot show that a step to one of these states led to one in its brackets instead: {}. So {} can be \
             found by no test, and `faults` leaves that out. Give those states an event with different outputs, or merge \
             them.{tries}",
            in_a_row(named, "and"),
            counted(hidden, "wrong target"),
        );
        let warning = Warning::new(WarningCode::IndistinguishableStates, message).with_count(concerned);
        Some(warning.at(format!("/graph/nodes/{}", first?.index())))
    }
}

/// A search backwards over pairs of states, from those that one step tells apart.
fn distances(Subject { with_tries: graph, control, .. }: Subject, machine: &Machine) -> Result<Vec<u16>> {
    let states = machine.states;
    let moves = machine
        .rows()
        .flat_map(|(letter, row)| ids::<State>(states).map(move |from| (row[from.index()], (letter, from))));
    // For each state, the letters and states that lead to it, in rising order.
    let arrivals = Groups::polled(states, moves.filter(|&(to, _)| to != State::SEEN), control)?;
    let (mut distances, mut pairs) = (vec![NEVER; states * states], Vec::new());
    let mut reach = |right: NodeId, wrong: State, distance: u16, pairs: &mut Vec<(State, State)>| {
        let known = &mut distances[right.index() * states + wrong.index()];
        if *known == NEVER {
            *known = distance;
            pairs.push((State::of(right), wrong));
        }
    };
    for &edge in graph.edges() {
        control.check()?;
        for wrong in ids::<State>(states).filter(|wrong| machine.row(edge)[wrong.index()] == State::SEEN) {
            reach(graph.edge(edge).from, wrong, 1, &mut pairs);
        }
    }
    let mut distance = 1;
    while !pairs.is_empty() {
        distance += 1;
        if distance == NEVER {
            let steps = grouped(NEVER.into());
            return Err(Error::too_large(format!("It takes over {steps} steps to tell two of the states apart.")));
        }
        for (right, wrong) in std::mem::take(&mut pairs) {
            control.check()?;
            for &edge in graph.edges_into(NodeId::new(right.index())) {
                let (letter, all) = (machine.letter(edge), &arrivals[wrong]);
                let from_letter = &all[all.partition_point(|&(other, _)| other < letter)..];
                for &(_, before) in from_letter.iter().take_while(|&&(other, _)| other == letter) {
                    reach(graph.edge(edge).from, before, distance, &mut pairs);
                }
            }
        }
    }
    Ok(distances)
}
