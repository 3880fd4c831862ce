//! Chooses a test's next steps by a beam search: those that settle the most edges for their price.
//!
//! Each step is a new edge to check, and part of the word that checks the edges before it. That overlap is where the suite
//! gains on methods that follow each edge with a word of its own. The search takes no account of a faulty run that meets
//! its broken edge again, since the simulation of the chosen steps does.

use super::faults::NEVER;
use super::machine::State;
use super::settings::{
    DEPTH, DISCOUNT, LAST_FAULT, LOOKAHEAD_WORK, MOST_BATCHES, MOST_DISCOUNTED, PLANNED_WORK, STEP_WORTH, TAKEN, WIDTH,
};
use super::simulation::Simulation;
use crate::control::WorkBudget;
use crate::graph::{EdgeId, Id, NodeId};
use crate::solver::Effort;
use crate::test_graph::TestGraph;

/// The faults of one edge, as a line of steps leaves them.
#[derive(Clone, Copy)]
struct Group {
    /// The edge's faults in all.
    all: u32,
    /// Those that the line cannot find any more, and those that it still may.
    lost: u32,
    running: u32,
}

impl Group {
    /// What is left to do for the edge while it has `open` faults, from 0 to 1.
    fn debt(self, open: u32) -> f32 {
        if open == 0 { 0.0 } else { LAST_FAULT + (1.0 - LAST_FAULT) * open as f32 / self.all as f32 }
    }
}

/// Some steps ahead, and what they come to.
#[derive(Clone, Default)]
struct Line {
    steps: Vec<EdgeId>,
    groups: Vec<Group>,
    /// The states of the running faults, group by group.
    states: Vec<State>,
    /// The debt that the steps pay, what the running faults are likely to add, and the price of the steps.
    paid: f32,
    promised: f32,
    price: f32,
    /// Whether it takes an edge that no test has.
    is_new: bool,
}

impl Line {
    fn score(&self) -> f32 {
        self.paid + self.promised - STEP_WORTH * self.price
    }
}

pub(super) struct Lookahead<'a> {
    tests: &'a TestGraph<'a>,
    width: usize,
    budget: WorkBudget,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(simulation: &Simulation, tests: &'a TestGraph<'a>, effort: Effort) -> Self {
        let (graph, faults) = (tests.graph(), simulation.faults);
        let choices = graph.edges().len().div_ceil(graph.nodes().count().max(1)) as u64;
        // An edge takes some four steps, each with twice its faults running.
        let narrowest = 8 * choices * (faults.count() + 16 * faults.edges().len() as u64);
        let widest = if effort == Effort::Full { WIDTH } else { 1 };
        let width = (PLANNED_WORK / (DEPTH.div_ceil(TAKEN) as u64 * narrowest).max(1)).clamp(1, widest) as usize;
        Self { tests, width, budget: WorkBudget::new(LOOKAHEAD_WORK) }
    }

    /// The next steps from `node`, if any are worth their price. `price` gives none to an edge that would break the cap
    /// after this many further steps.
    pub(super) fn steps(
        &mut self,
        simulation: &Simulation,
        node: NodeId,
        price: impl Fn(EdgeId, usize) -> Option<f32>,
    ) -> Option<Vec<EdgeId>> {
        if self.budget.is_spent() {
            return None;
        }
        let graph = self.tests.graph();
        let mut first = Line::default();
        for batch in simulation.batches.iter().rev().take(MOST_BATCHES) {
            let (all, lost) = (simulation.faults.targets[batch.edge].len(), simulation.waiting[batch.edge].len());
            first.groups.push(Group { all: all as u32, lost: lost as u32, running: batch.runs.len() as u32 });
            first.states.extend(batch.runs.iter().map(|&(_, state)| state));
        }
        let (mut beam, mut next) = (vec![first], Line::default());
        let mut best: Option<(f32, Vec<EdgeId>)> = None;
        for depth in 0..DEPTH {
            let mut ranked = Vec::new();
            for (at, line) in beam.iter().enumerate() {
                for &edge in graph.edges_from(line.steps.last().map_or(node, |&last| graph.edge(last).to)) {
                    let Some(price) = price(edge, depth + 1).filter(|_| !self.budget.is_spent()) else { continue };
                    self.extend(simulation, line, edge, price, &mut next);
                    if (next.paid > 0.0 || next.is_new) && next.score() > best.as_ref().map_or(0.0, |best| best.0) {
                        best = Some((next.score(), next.steps.clone()));
                    }
                    ranked.push((next.score(), graph.edge(edge).to, at, edge, price));
                }
            }
            ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            // Lines that come to the same are mostly the same steps in another order.
            ranked.dedup_by(|a, b| a.0.total_cmp(&b.0).is_eq() && a.1 == b.1);
            let kept = ranked.into_iter().take(self.width).map(|(_, _, at, edge, price)| {
                let mut line = Line::default();
                self.extend(simulation, &beam[at], edge, price, &mut line);
                line
            });
            beam = kept.collect();
        }
        let (_, mut steps) = best?;
        if self.width > 1 {
            steps.truncate(TAKEN);
        }
        Some(steps)
    }

    /// Makes `next` the `line` with one more step.
    fn extend(&mut self, simulation: &Simulation, line: &Line, step: EdgeId, price: f32, next: &mut Line) {
        let (faults, edge) = (simulation.faults, self.tests.original(step));
        let (row, distances) = (faults.machine.row(edge), faults.distances(faults.machine.target(edge)));
        next.steps.clone_from(&line.steps);
        next.steps.push(step);
        next.is_new = line.is_new || simulation.is_new[edge];
        next.groups.clear();
        next.states.clear();
        (next.paid, next.promised, next.price) = (line.paid, 0.0, line.price + price);
        let mut rest = &line.states[..];
        for &group in &line.groups {
            let (states, others) = rest.split_at(group.running as usize);
            rest = others;
            next.add(group, states.iter().map(|state| row[state.index()]), distances);
        }
        let mut work = 32 + line.states.len() + 8 * line.groups.len();
        if simulation.is_open(edge) && !line.steps.iter().any(|&earlier| self.tests.original(earlier) == edge) {
            let waiting = &simulation.waiting[edge];
            let group = Group { all: faults.targets[edge].len() as u32, lost: 0, running: waiting.len() as u32 };
            next.add(group, waiting.iter().copied(), distances);
            next.paid += if waiting.is_empty() { LAST_FAULT } else { 0.0 };
            work += waiting.len();
        }
        self.budget.spend(work);
    }
}

impl Line {
    /// Adds a group whose running faults have gone on to `states`, at these `distances` from the model's state.
    #[inline]
    fn add(&mut self, before: Group, states: impl Iterator<Item = State>, distances: &[u16]) {
        let (mut group, mut farthest) = (Group { running: 0, ..before }, 0);
        for state in states {
            match distances.get(state.index()) {
                // It is seen.
                None => {}
                Some(&NEVER) => group.lost += 1,
                Some(&distance) => {
                    farthest = farthest.max(distance);
                    group.running += 1;
                    self.states.push(state);
                }
            }
        }
        let debt = group.debt(group.lost + group.running);
        self.paid += group.debt(before.lost + before.running) - debt;
        if group.running > 0 {
            let chance = (0..farthest.min(MOST_DISCOUNTED)).fold(1.0, |chance, _| chance * DISCOUNT);
            self.promised += chance * (debt - group.debt(group.lost));
            self.groups.push(group);
        }
    }
}
