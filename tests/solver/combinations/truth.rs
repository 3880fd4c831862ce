//! What brute force knows of a case under any criterion and any options.

use std::collections::{HashSet, VecDeque};

use testpaths::{Criterion, Details, Reason};

use crate::choices::named_goals;
use crate::support::case::Case;
use crate::support::graph::{Trimmed, Walk};
use crate::support::machine::{Machine, first_bad_step};
use crate::support::oracle::{self, Goal};
use crate::support::script::{Expr, INPUT_VALUES};
use crate::whole_tests::{all_tests, can_run};

pub struct Requirement {
    pub goal: Goal,
    /// No sidetrip may set this.
    variable: Option<String>,
    pub is_whole_test: bool,
    /// For a boundary: the value that the input must have at its edge.
    pub input: Option<i64>,
}

/// What a solve owes a requirement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Duty {
    /// An existing test tours it.
    None,
    Direct,
    BySidetrip,
    Excuse(Reason, Option<u64>),
}

pub struct Truth<'a> {
    /// The case with its tries as edges.
    pub case: &'a Case,
    pub graph: Trimmed<'a>,
    pub machine: Machine,
    /// All but those of a basis, which no list of paths describes.
    pub requirements: Vec<(Requirement, Duty)>,
    pub existing: Vec<Walk>,
}

impl<'a> Truth<'a> {
    /// `drawn` is the case without its tries. None if it has too many requirements to check.
    pub fn new(drawn: &Case, case: &'a Case) -> Option<Self> {
        let graph = Trimmed::new(&case.graph);
        let machine = Machine::new(case, &graph);
        let existing = case.suite.iter().filter(|test| first_bad_step(test, case, &graph).is_none()).cloned().collect();
        let mut truth = Self { case, graph, machine, requirements: Vec::new(), existing };
        let (mut listed, are_paths) = requirements_of(drawn)?;
        let first_alike = if are_paths { 0 } else { listed.len() };
        let tries = (drawn.graph.edges.len()..case.graph.edges.len()).map(|edge| case.graph.walk(&[edge]));
        for goal in case.required.iter().cloned().chain(tries).map(Goal::only) {
            if listed[first_alike..].iter().all(|known| known.goal != goal) {
                listed.push(Requirement { goal, variable: None, is_whole_test: false, input: None });
            }
        }
        listed.extend(truth.boundaries());
        let duties: Vec<Duty> = listed.iter().map(|requirement| truth.duty(requirement)).collect();
        truth.requirements = listed.into_iter().zip(duties).collect();
        Some(truth)
    }

    /// Each edge with each value at which its guard turns, wherever some test can take it so.
    fn boundaries(&self) -> Vec<Requirement> {
        let mut found = Vec::new();
        for (id, edge) in
            self.case.graph.edges.iter().enumerate().filter(|_| self.case.boundaries && self.case.has_guards())
        {
            let turns = |value: i64| {
                edge.guard.iter().flat_map(Expr::comparisons_of_input).any(|(operator, number)| match operator {
                    ">" | "<=" => (0..=1).contains(&(value - number)),
                    "<" | ">=" => (-1..=0).contains(&(value - number)),
                    _ => (value - number).abs() <= 1,
                })
            };
            let step = self.case.graph.walk(&[id]);
            for value in INPUT_VALUES
                .filter(|&value| turns(value) && self.machine.shortest_test_with(&step, Some(value)).is_some())
            {
                found.push(Requirement {
                    goal: Goal::only(step.clone()),
                    variable: None,
                    is_whole_test: false,
                    input: Some(value),
                });
            }
        }
        found
    }

    fn fits(&self, steps: Option<usize>) -> bool {
        steps.is_some_and(|steps| self.case.max_test_length.is_none_or(|cap| steps <= cap))
    }

    pub fn can_run(&self, test: &Walk) -> bool {
        can_run(test, self.case, &self.graph)
    }

    fn duty(&self, requirement: &Requirement) -> Duty {
        let is_old = |sidetrips| self.existing.iter().any(|test| self.tours(test, requirement, sidetrips));
        let shortest = self.shortest_test(requirement, self.case.sidetrips);
        match shortest {
            _ if is_old(false) => Duty::None,
            _ if self.fits(self.shortest_test(requirement, false)) => Duty::Direct,
            _ if is_old(self.case.sidetrips) => Duty::None,
            _ if self.fits(shortest) => Duty::BySidetrip,
            Some(steps) => Duty::Excuse(Reason::TooLong, Some(steps as u64)),
            None => Duty::Excuse(Reason::Impossible, None),
        }
    }

    /// The numbers of the path's edges that can be done once `edge` follows the first `done`.
    fn after(&self, requirement: &Requirement, path: &Walk, done: usize, edge: usize) -> Vec<usize> {
        let (graph, step) = (&self.case.graph, &self.case.graph.edges[edge]);
        let sets = |details: &Details| requirement.variable.as_ref().is_some_and(|name| details.defs.contains(name));
        let is_clear =
            step.details.refused || !(sets(&step.details) || graph.node_details.get(step.to).is_some_and(sets));
        let stays = (done == 0 || done == path.length() || is_clear).then_some(done);
        stays.into_iter().chain((path.edges.get(done) == Some(&edge)).then_some(done + 1)).collect()
    }

    pub fn tours(&self, test: &Walk, requirement: &Requirement, sidetrips: bool) -> bool {
        if requirement.is_whole_test {
            return requirement.goal.choices.contains(test);
        }
        let has_in_order = |path: &Walk| {
            let after = |done: HashSet<usize>, &edge| {
                done.iter().flat_map(|&done| self.after(requirement, path, done, edge)).collect()
            };
            path.length() > 0 && test.edges.iter().fold(HashSet::from([0]), after).contains(&path.length())
        };
        requirement.goal.is_met_by(test) || (sidetrips && requirement.goal.choices.iter().any(has_in_order))
    }

    /// Whatever the cap.
    fn shortest_test(&self, requirement: &Requirement, sidetrips: bool) -> Option<usize> {
        let shortest = |path: &Walk| match requirement.is_whole_test {
            true => first_bad_step(path, self.case, &self.graph).is_none().then(|| path.length()),
            false if sidetrips && path.length() > 1 => self.shortest_with_sidetrips(requirement, path),
            false => self.machine.shortest_test_with(path, requirement.input),
        };
        requirement.goal.choices.iter().filter_map(shortest).min()
    }

    fn shortest_with_sidetrips(&self, requirement: &Requirement, path: &Walk) -> Option<usize> {
        let states = &self.machine.states;
        let mut queue: VecDeque<_> = (0..states.len()).filter(|&at| states[at].is_start).map(|at| (at, 0, 0)).collect();
        let mut seen = HashSet::new();
        while let Some((state, done, steps)) = queue.pop_front() {
            if done == path.length() && states[state].is_end {
                return Some(steps);
            }
            if seen.insert((state, done)) {
                for &(edge, next) in &states[state].moves {
                    queue.extend(
                        self.after(requirement, path, done, edge).into_iter().map(|done| (next, done, steps + 1)),
                    );
                }
            }
        }
        None
    }

    /// The longest feasible parts of the paths that guards rule out, less those that an existing test holds.
    pub fn parts(&self) -> Vec<Goal> {
        let has_parts = |path: &Walk| match self.case.criterion {
            Criterion::PrimePath => oracle::is_simple(path),
            Criterion::EdgePair => path.length() <= 2,
            Criterion::NSwitch => path.length() <= self.case.n.expect("n") as usize + 1,
            _ => false,
        };
        let mut parts = Vec::new();
        for (requirement, duty) in &self.requirements {
            let path = &requirement.goal.choices[0];
            if !matches!(duty, Duty::Excuse(..)) || self.shortest_test(requirement, false).is_some() || !has_parts(path)
            {
                continue;
            }
            let mut end = 0;
            for start in 0..path.length() {
                let is_feasible = |&to: &usize| self.fits(self.machine.shortest_test(&path.part(start, to)));
                if let Some(further) = (end.max(start) + 1..=path.length()).take_while(is_feasible).last() {
                    end = further;
                    parts.push(path.part(start, end));
                }
            }
        }
        parts.sort();
        parts.dedup();
        parts.into_iter().filter(|part| !self.existing.iter().any(|test| test.holds(part))).map(Goal::only).collect()
    }
}

/// The criterion's requirements, and whether they are bare paths, with which an equal required path counts once.
fn requirements_of(case: &Case) -> Option<(Vec<Requirement>, bool)> {
    use Criterion::*;
    let graph = Trimmed::new(&case.graph);
    let plain = |goal| Requirement { goal, variable: None, is_whole_test: false, input: None };
    let has_transitions = case.graph.edges.iter().any(|edge| !edge.details.fires.is_empty());
    let listed: (Vec<Requirement>, bool) = match case.criterion {
        BasisPath => (Vec::new(), false),
        AllPaths => {
            let tests = all_tests(&graph, case.max_repeats.unwrap_or(1) as usize)?.into_iter();
            (tests.map(|test| Requirement { is_whole_test: true, ..plain(Goal::only(test)) }).collect(), false)
        }
        Transition if !has_transitions => return requirements_of(&Case { criterion: Edge, ..case.clone() }),
        Tag | Transition | AllDefs | AllUses | AllDuPaths => {
            let goals = named_goals(case.criterion, &case.graph.model(), &graph).into_iter();
            let is_data = !matches!(case.criterion, Tag | Transition);
            (
                goals.map(|(name, goal)| Requirement { variable: is_data.then_some(name), ..plain(goal) }).collect(),
                false,
            )
        }
        other => (oracle::criterion_goals(case, &graph).into_iter().map(plain).collect(), other != SimpleRoundTrip),
    };
    Some(listed).filter(|(requirements, _)| requirements.len() <= 100)
}
