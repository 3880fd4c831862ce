//! What a test may do: one step at a time, and as a table of all the states that it can be in.

use std::collections::{HashMap, HashSet};

use super::case::Case;
use super::graph::{Trimmed, Walk};
use super::script::{self, INPUT, INPUT_VALUES, Value, Values};

/// Where the table stops, since a counter can go on for ever.
pub fn most_states(case: &Case) -> usize {
    400.max(20 * case.graph.names.len()) * if case.has_input { 3 } else { 1 }
}

/// A test under way.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Run {
    pub node: usize,
    values: Values,
    /// The last edges, as far as they could grow into a forbidden path.
    recent: Vec<usize>,
}

impl Run {
    /// Runs `init`, then the node's action. There is a run for each value of the input.
    pub fn start(node: usize, case: &Case) -> Vec<Self> {
        let mut run = Self { node, values: script::UNSET, recent: Vec::new() };
        run.act(&case.graph.init, case);
        run.with_each_input(case.has_input).filter_map(|run| run.arrive(node, case)).collect()
    }

    /// The runs after a step: one for each value of the input, if the edge asks for it.
    pub fn step(&self, id: usize, case: &Case) -> Vec<Self> {
        let asks = case.has_input && case.graph.edges.get(id).is_some_and(|edge| !edge.details.asks.is_empty());
        self.with_each_input(asks).filter_map(|run| run.take(id, case)).collect()
    }

    pub fn has_input(&self, value: i64) -> bool {
        self.values[INPUT] == Value::Int(value)
    }

    fn with_each_input(&self, is_free: bool) -> impl Iterator<Item = Self> {
        INPUT_VALUES.filter(move |&value| is_free || self.has_input(value)).map(|value| {
            let mut run = self.clone();
            run.values[INPUT] = Value::Int(value);
            run
        })
    }

    /// Checks the guard, then runs the edge's action and the next node's.
    fn take(&self, id: usize, case: &Case) -> Option<Self> {
        let edge = case.graph.edges.get(id).filter(|edge| edge.from == self.node)?;
        if !case.ignore_guards && edge.guard.as_ref().is_some_and(|guard| !guard.is_true(&self.values)) {
            return None;
        }
        if edge.details.refused {
            // A refused event changes nothing, so a forbidden path goes on after it.
            return Some(Self { node: edge.to, ..self.clone() });
        }
        let mut next = self.clone();
        next.recent.push(id);
        next.act(&edge.action, case);
        next.arrive(edge.to, case)
    }

    fn act(&mut self, statements: &[script::Statement], case: &Case) {
        if case.has_guards() {
            script::run(statements, &mut self.values);
        }
    }

    fn arrive(mut self, node: usize, case: &Case) -> Option<Self> {
        if case.forbidden.iter().any(|path| is_just_completed(path, node, &self.recent)) {
            return None;
        }
        forget_the_useless(&mut self.recent, case.forbidden.iter());
        self.node = node;
        self.act(&case.graph.node_actions[node], case);
        Some(self)
    }
}

/// Whether a test that came to `node` by the edges `recent` ends with `path`.
pub fn is_just_completed(path: &Walk, node: usize, recent: &[usize]) -> bool {
    path.last() == node && recent.ends_with(&path.edges)
}

/// Drops the oldest of `recent` until the rest could grow into one of `paths`.
pub fn forget_the_useless<'a>(recent: &mut Vec<usize>, paths: impl Iterator<Item = &'a Walk> + Clone) {
    while !recent.is_empty()
        && !paths.clone().any(|path| path.length() > recent.len() && path.edges.starts_with(recent))
    {
        recent.remove(0);
    }
}

/// The position of the first step that cannot be taken, or the length of a test that stops short of a sink.
pub fn first_bad_step(test: &Walk, case: &Case, graph: &Trimmed) -> Option<usize> {
    first_bad_step_with(test, &[], case, graph)
}

/// The same, where the input has these values at these steps.
pub fn first_bad_step_with(test: &Walk, data: &[(usize, i64)], case: &Case, graph: &Trimmed) -> Option<usize> {
    let mut runs: HashSet<Run> = Run::start(test.first(), case).into_iter().collect();
    if runs.is_empty() || !graph.is_source[test.first()] {
        return Some(0);
    }
    for (position, &edge) in test.edges.iter().enumerate() {
        let fits = |run: &Run| data.iter().all(|&(step, value)| step != position || run.has_input(value));
        runs = runs.iter().flat_map(|run| run.step(edge, case)).filter(fits).collect();
        if runs.is_empty() {
            return Some(position);
        }
    }
    runs.iter().any(|run| !graph.is_sink[run.node]).then_some(test.length())
}

pub struct State {
    run: Run,
    pub node: usize,
    pub is_start: bool,
    pub is_end: bool,
    /// Each edge that can be taken, and the state that it leads to.
    pub moves: Vec<(usize, usize)>,
    steps_from_start: usize,
    /// `None` where no test can finish.
    pub steps_to_end: Option<usize>,
}

/// The states that tests can reach, nearest first.
///
/// Whatever it allows is possible. Only if it `is_whole` is the rest impossible.
pub struct Machine {
    pub states: Vec<State>,
    pub is_whole: bool,
    /// The states at each node.
    copies: Vec<Vec<usize>>,
}

impl Machine {
    pub fn new(case: &Case, graph: &Trimmed) -> Self {
        let mut runs: Vec<(Run, usize)> =
            graph.sources().flat_map(|node| Run::start(node, case)).map(|run| (run, 0)).collect();
        let mut numbers: HashMap<Run, usize> = runs.iter().map(|(run, _)| run.clone()).zip(0..).collect();
        let mut machine = Self { states: Vec::new(), is_whole: true, copies: vec![Vec::new(); graph.exits.len()] };
        while let Some((run, depth)) = runs.get(machine.states.len()).cloned() {
            let mut moves = Vec::new();
            for (edge, next) in graph.exits[run.node]
                .iter()
                .flat_map(|&edge| run.step(edge, case).into_iter().map(move |next| (edge, next)))
            {
                if !numbers.contains_key(&next) && runs.len() < most_states(case) {
                    numbers.insert(next.clone(), runs.len());
                    runs.push((next.clone(), depth + 1));
                }
                match numbers.get(&next) {
                    Some(&number) => moves.push((edge, number)),
                    None => machine.is_whole = false,
                }
            }
            let (node, is_start, is_end) = (run.node, depth == 0, graph.is_sink[run.node]);
            let steps_to_end = is_end.then_some(0);
            machine.copies[node].push(machine.states.len());
            machine.states.push(State { run, node, is_start, is_end, moves, steps_from_start: depth, steps_to_end });
        }
        while machine.shorten_ways_out() {}
        machine
    }

    /// One round of Bellman and Ford's relaxation. Tells whether anything changed.
    fn shorten_ways_out(&mut self) -> bool {
        let mut changed = false;
        for number in (0..self.states.len()).rev() {
            let state = &self.states[number];
            let onward = state.moves.iter().filter_map(|&(_, next)| Some(self.states[next].steps_to_end? + 1));
            let best = onward.chain(state.steps_to_end).min();
            changed |= best != state.steps_to_end;
            self.states[number].steps_to_end = best;
        }
        changed
    }

    /// The edges in the shortest test that holds `walk`, whatever the cap on length.
    pub fn shortest_test(&self, walk: &Walk) -> Option<usize> {
        self.shortest_test_with(walk, None)
    }

    /// The same, where the input has a given value at the end of the walk.
    pub fn shortest_test_with(&self, walk: &Walk, input: Option<i64>) -> Option<usize> {
        let through = |&first: &usize| {
            let mut after = vec![first];
            for edge in &walk.edges {
                let moves = after.iter().flat_map(|&state| &self.states[state].moves);
                after = moves.filter(|(taken, _)| taken == edge).map(|&(_, next)| next).collect();
                after.sort_unstable();
                after.dedup();
            }
            let ends = after
                .iter()
                .map(|&state| &self.states[state])
                .filter(|state| input.is_none_or(|value| state.run.has_input(value)));
            Some(
                self.states[first].steps_from_start
                    + walk.length()
                    + ends.filter_map(|state| state.steps_to_end).min()?,
            )
        };
        self.copies[walk.first()].iter().filter_map(through).min()
    }
}
