//! Walks the test graph until every edge is taken and every fault is found, or is shown to be out of reach.
//!
//! A test goes on by the first of these that has steps to offer: the lookahead, a search for a fault that is running, and
//! the way to the nearest open edge. Where a whole test of that kind finds nothing, an exact search for one fault makes the
//! test, or gives the reason why there is none. So each round settles something.

use super::faults::NEVER;
use super::lookahead::Lookahead;
use super::machine::State;
use super::search::{Fault, Search};
use super::settings::{BRIEF_WORK, EDGE_WORK, EXIT_PRICE, PATIENCE, RETURN, WORK_IN_VAIN};
use super::simulation::Simulation;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::graph::{Direction, EdgeId, Ends, Id, IdVec, NodeId, ShortestPaths, Walk};
use crate::solver::{Effort, Objective};
use crate::test_graph::{Obstacle, Position, TestGraph};

pub(crate) struct Explorer<'s, 'a> {
    simulation: &'s mut Simulation<'a>,
    tests: &'s TestGraph<'s>,
    ends: Ends<'s>,
    nearest: ShortestPaths<'s>,
    lookahead: Lookahead<'s>,
    /// The mean cost of an edge, and the price in such steps of leaving a component, which a test cannot come back to.
    unit: f32,
    exit_price: f32,
    /// The tests so far, and the one in which each edge's faults were last found to be out of reach.
    round: u32,
    failed_in: IdVec<EdgeId, u32>,
    in_vain: WorkBudget,
}

impl<'s, 'a: 's> Explorer<'s, 'a> {
    pub(crate) fn new(
        simulation: &'s mut Simulation<'a>,
        tests: &'s TestGraph<'s>,
        objective: Objective,
        effort: Effort,
    ) -> Result<Self> {
        let graph = tests.graph();
        let costs: u128 = graph.edges().iter().map(|&edge| u128::from(graph.edge(edge).cost)).sum();
        let unit = (costs as f32 / graph.edges().len().max(1) as f32).max(1.0);
        Ok(Self {
            tests,
            ends: Ends::new(graph, tests.metric(), simulation.faults.subject.control)?,
            nearest: ShortestPaths::new(graph, Direction::Forward, tests.metric()),
            lookahead: Lookahead::new(simulation, tests, effort),
            unit,
            exit_price: match objective {
                Objective::FewestTests => EXIT_PRICE,
                Objective::LowestCost { test_cost } => (test_cost as f32 / unit).min(EXIT_PRICE),
            },
            round: 0,
            failed_in: IdVec::filled(0, simulation.waiting.len()),
            in_vain: WorkBudget::new(WORK_IN_VAIN),
            simulation,
        })
    }

    /// Adds steps to a test of the model that was simulated already, if that finds more.
    pub(crate) fn lengthen(&mut self, test: &mut Walk) -> Result<()> {
        let copy =
            self.tests.copies(test, Position::WholeTest, 1, u64::MAX).ok().and_then(|(mut copies, _)| copies.pop());
        if let Some(longer) = copy.map(|copy| self.test_from(copy)).transpose()?.flatten() {
            *test = longer;
        }
        Ok(())
    }

    /// Adds tests of the model until no more can be found. Gives the obstacle of each edge that has faults left, of those
    /// that a test can take.
    pub(crate) fn add_tests(mut self, tests: &mut Vec<Walk>) -> Result<IdVec<EdgeId, Option<Obstacle>>> {
        let graph = self.tests.graph();
        let mut steps: Vec<EdgeId> =
            graph.edges().iter().copied().filter(|&step| self.fits(step, self.lead_in(step) + 1)).collect();
        steps.sort_by_key(|&step| self.lead_in(step));
        let mut obstacles = IdVec::filled(None, self.failed_in.len());
        let mut out_of_reach = IdVec::filled(Vec::new(), self.failed_in.len());
        for step in steps {
            let edge = self.tests.original(step);
            let mut is_exact = false;
            while self.simulation.is_open(edge) {
                let mut opening = Walk::new(graph.edge(step).from, vec![step]);
                if let Some(wrong) = self.hardest(edge).filter(|_| is_exact) {
                    match self.search(Fault { edge, wrong }, step)? {
                        Ok(found) => opening = found,
                        Err(obstacle) => {
                            let obstacle = self.set_aside(Fault { edge, wrong }, obstacle, &mut out_of_reach[edge])?;
                            obstacles[edge] = Some(obstacles[edge].map_or(obstacle, |known| for_both(known, obstacle)));
                            continue;
                        }
                    }
                }
                let test = self.test_from(self.led_in(opening))?;
                is_exact |= test.is_none();
                tests.extend(test);
            }
        }
        out_of_reach.ids().for_each(|edge| self.simulation.waiting[edge].extend(&out_of_reach[edge]));
        Ok(obstacles)
    }

    /// The waiting fault of an edge that takes the longest word.
    fn hardest(&self, edge: EdgeId) -> Option<State> {
        let distances = self.simulation.faults.distances(self.simulation.faults.machine.target(edge));
        self.simulation.waiting[edge].iter().copied().max_by_key(|wrong| distances[wrong.index()])
    }

    /// Moves a fault that no test was found for to the `others`. Gives the obstacle of all that it moves.
    fn set_aside(
        &mut self,
        Fault { edge, wrong }: Fault,
        obstacle: Obstacle,
        others: &mut Vec<State>,
    ) -> Result<Obstacle> {
        let Simulation { faults, waiting, budget, .. } = &mut *self.simulation;
        let (distances, before) = (faults.distances(faults.machine.target(edge)), others.len());
        let is_alike = |other: State| self.in_vain.is_spent() && distances[other.index()] == distances[wrong.index()];
        faults.spend(budget, waiting[edge].len())?;
        others.extend(waiting[edge].extract_if(.., |&mut other| other == wrong || is_alike(other)));
        Ok(if others.len() == before + 1 { obstacle } else { Obstacle::NotFound })
    }

    /// Steps that find the fault after the shortest way to them. `step` is a copy of its edge.
    fn search(&mut self, fault: Fault, step: EdgeId) -> Result<Result<Walk, Obstacle>> {
        let (tests, faults, graph) = (self.tests, self.simulation.faults, self.tests.graph());
        // Under guards, the way to the edge decides what can follow it.
        let nodes = match tests.unfolding {
            Some(_) => graph.nodes().filter(|&node| graph.is_source(node)).collect(),
            None => vec![graph.edge(step).from],
        };
        let starts = nodes.iter().map(|&node| (node, state_at(tests, node), steps(&self.ends.lead_in, node)));
        let to_end = |node| steps(&self.ends.lead_out, node);
        let mut search = Search::new(faults, tests, fault, self.in_vain.left().max(BRIEF_WORK));
        let mut found = search.guided(starts.clone(), to_end)?;
        if tests.cap.is_some() && found.is_err() {
            found = search.shortest(starts, to_end)?;
        }
        let has_all_that_fit = tests.unfolding.as_ref().zip(tests.cap).is_some_and(|(it, cap)| it.known_below > cap);
        let found =
            found.and_then(|walk| tests.fit((walk.start, graph.end_of(&walk)), walk.edges.len()).map(|()| walk));
        let found = found.map_err(|obstacle| match obstacle {
            Obstacle::TooLong(_) if has_all_that_fit => obstacle,
            _ if tests.is_whole() => obstacle,
            _ => Obstacle::NotFound,
        });
        self.in_vain.spend(if found.is_err() { search.work() } else { 0 });
        faults.spend(
            &mut self.simulation.budget,
            search.work() + graph.node_count() * usize::from(tests.unfolding.is_some()),
        )?;
        Ok(found)
    }

    /// The test of the model that opens with these steps of the test graph, unless it would be of no use.
    fn test_from(&mut self, mut test: Walk) -> Result<Option<Walk>> {
        let (graph, opening) = (self.tests.graph(), test.edges.len());
        self.round += 1;
        test.edges.iter().try_for_each(|&step| self.simulation.step(self.tests.original(step)))?;
        let mut idle = 0;
        while let Some(steps) = self.next_steps(&test, idle < PATIENCE)? {
            steps.iter().try_for_each(|&step| self.simulation.step(self.tests.original(step)))?;
            idle = if self.simulation.useful_steps > test.edges.len() { 0 } else { idle + 1 };
            test.edges.extend(steps);
        }
        let useful = self.simulation.useful_steps;
        self.simulation.end_test();
        test.edges.truncate(useful.max(opening));
        test.edges.extend(self.ends.lead_out.edges(graph.end_of(&test)));
        self.tests.fold(&mut test);
        Ok((useful > 0).then_some(test))
    }

    fn next_steps(&mut self, test: &Walk, looks_ahead: bool) -> Result<Option<Vec<EdgeId>>> {
        let (node, taken) = (self.tests.graph().end_of(test), test.edges.len() as u64);
        let (tests, ends, unit, exit_price) = (self.tests, &self.ends, self.unit, self.exit_price);
        let price = |step, ahead: usize| {
            let (graph, edge) = (tests.graph(), tests.graph().edge(step));
            let depth = |node| ends.lead_in.span(node).unwrap_or_default().cost as f32;
            let cost = (edge.cost as f32 + RETURN * (depth(edge.from) - depth(edge.to))).max(0.0) / unit;
            let fits = tests.cap.is_none_or(|cap| taken + ahead as u64 + steps(&ends.lead_out, edge.to) <= cap);
            fits.then(|| cost + if graph.is_cyclic(step) { 0.0 } else { exit_price })
        };
        if let Some(steps) = looks_ahead.then(|| self.lookahead.steps(self.simulation, node, price)).flatten() {
            return Ok(Some(steps));
        }
        self.finish_running(node, taken)?.map_or_else(|| self.way_to_open_edge(node, taken), |steps| Ok(Some(steps)))
    }

    /// Steps that find a running fault of the newest batch that has one within reach.
    fn finish_running(&mut self, node: NodeId, taken: u64) -> Result<Option<Vec<EdgeId>>> {
        let Simulation { faults, batches, budget, .. } = &mut *self.simulation;
        let distances = faults.distances(state_at(self.tests, node));
        for batch in batches.iter().rev() {
            if std::mem::replace(&mut self.failed_in[batch.edge], self.round) == self.round {
                continue;
            }
            let nearest = batch.runs.iter().min_by_key(|(_, state)| distances[state.index()]);
            let Some(&(wrong, state)) = nearest.filter(|(_, state)| distances[state.index()] != NEVER) else {
                continue;
            };
            let work = BRIEF_WORK / 16 * u64::from(distances[state.index()]);
            let mut search = Search::new(faults, self.tests, Fault { edge: batch.edge, wrong }, work);
            let found = search.guided([(node, state, taken)], |node| steps(&self.ends.lead_out, node))?;
            faults.spend(budget, search.work() + batch.runs.len())?;
            if let Ok(found) = found {
                self.failed_in[batch.edge] = 0;
                return Ok(Some(found.edges));
            }
        }
        Ok(None)
    }

    /// The way to the nearest open edge, and that edge.
    fn way_to_open_edge(&mut self, start: NodeId, taken: u64) -> Result<Option<Vec<EdgeId>>> {
        let graph = self.tests.graph();
        self.nearest.restart([start]);
        while let Some(node) = self.nearest.settle() {
            let taken = taken + steps(&self.nearest, node) + 1;
            let is_wanted = |&&step: &&EdgeId| {
                let edge = self.tests.original(step);
                self.simulation.is_open(edge) && self.failed_in[edge] != self.round && self.fits(step, taken)
            };
            if let Some(&step) = graph.edges_from(node).iter().find(is_wanted) {
                return Ok(Some([self.nearest.edges(node), vec![step]].concat()));
            }
            let has_room = self.tests.cap.is_none_or(|cap| taken < cap);
            let work = EDGE_WORK * self.nearest.expand(node, |_| has_room);
            self.simulation.faults.spend(&mut self.simulation.budget, work)?;
        }
        Ok(None)
    }

    /// Whether a test can still end within the cap, if `step` brings it to this many steps.
    fn fits(&self, step: EdgeId, taken: u64) -> bool {
        self.tests.cap.is_none_or(|cap| taken + steps(&self.ends.lead_out, self.tests.graph().edge(step).to) <= cap)
    }

    fn lead_in(&self, step: EdgeId) -> u64 {
        steps(&self.ends.lead_in, self.tests.graph().edge(step).from)
    }

    /// `walk`, after the best way to it from a source.
    fn led_in(&self, walk: Walk) -> Walk {
        let edges = [self.ends.lead_in.edges(walk.start), walk.edges].concat();
        Walk::new(self.tests.graph().edge(edges[0]).from, edges)
    }
}

/// The model's state at a node of the test graph.
fn state_at(tests: &TestGraph, node: NodeId) -> State {
    let mut walk = Walk::new(node, Vec::new());
    tests.fold(&mut walk);
    State::of(walk.start)
}

fn steps(paths: &ShortestPaths, node: NodeId) -> u64 {
    paths.span(node).unwrap_or_default().steps
}

/// The obstacle to finding two faults, which is the cap that fits both if each has one.
fn for_both(first: Obstacle, second: Obstacle) -> Obstacle {
    match (first, second) {
        (Obstacle::TooLong(first), Obstacle::TooLong(second)) => Obstacle::TooLong(first.max(second)),
        _ => first.min(second),
    }
}
