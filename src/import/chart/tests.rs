//! Taking turns must lose nothing: on seeded charts, it is compared with keeping every configuration.

use fastrand::Rng;

use super::behaviour::RunningChart;
use super::groups::{Groups, Merge};
use super::lower::{Lowered, lower};
use super::machine::Machine;
use super::*;
use crate::control::Control;
use crate::import::engine::compare_with_every_order;
use crate::limits::Limits;

struct Maker<'m, 'a> {
    chart: Chart,
    builder: &'m mut ModelBuilder<'a>,
    random: Rng,
}

impl Maker<'_, '_> {
    fn state(&mut self, kind: Kind, parent: StateId) -> StateId {
        let id = format!("s{}", self.chart.states.len());
        self.chart.add_state(State::new(id, kind, parent, 0), self.builder).unwrap()
    }

    /// Most transitions have an event of their own. A few share one, raise one, or ask for a state.
    fn link(&mut self, from: StateId, to: StateId) {
        let shared = format!("shared{}", self.random.usize(..2));
        let event =
            if self.random.usize(..25) == 0 { shared.clone() } else { format!("e{}", self.chart.transitions.len()) };
        let mut transition = Transition::arrow(from, to, Some(event), 0);
        if self.chart.notation == Notation::Executable {
            match self.random.usize(..40) {
                0 => {
                    transition.guard = Some(Condition::In(StateId(self.random.u32(1..self.chart.states.len() as u32))))
                }
                1 if !transition.events[0].name.starts_with("shared") => {
                    transition.effect.raises.push(Raised { event: shared, ..Raised::default() });
                }
                2 => (transition.events, transition.guard) = (Vec::new(), Some(Condition::Text(format!("{shared}()")))),
                _ => {}
            }
        }
        self.chart.transitions.push(transition);
    }

    /// A few states in `parent`, mostly in a row. Gives them, the last one last.
    fn thread(&mut self, parent: StateId, depth: usize) -> Vec<StateId> {
        let mut states: Vec<StateId> = Vec::new();
        for _ in 0..self.random.usize(2..4) {
            let (first, last) = match self.random.usize(..10) {
                0 if depth > 0 => self.concurrent(parent, depth - 1),
                1 if self.chart.notation == Notation::States => [self.state(Kind::Choice, parent); 2].into(),
                _ => [self.state(Kind::State, parent); 2].into(),
            };
            if let Some(&earlier) = states.last() {
                let from = if self.random.usize(..5) == 0 { states[0] } else { earlier };
                self.link(from, first);
            }
            states.extend([first, last]);
            states.dedup();
        }
        let plain: Vec<StateId> =
            states.iter().copied().filter(|&state| self.chart[state].kind == Kind::State).collect();
        if let (Some(&from), Some(&to)) = (self.random.choice(&plain), self.random.choice(&plain)) {
            self.link(from, to);
        }
        states
    }

    /// Regions, or a fork and its joins. Gives the state that enters them, and the one that follows them.
    fn concurrent(&mut self, parent: StateId, depth: usize) -> (StateId, StateId) {
        let has_fork = self.chart.notation == Notation::States && self.random.bool();
        let entry = self.state(if has_fork { Kind::Fork } else { Kind::Parallel }, parent);
        let after = self.state(Kind::State, parent);
        let joins: Vec<StateId> = (0..2 * usize::from(has_fork)).map(|_| self.state(Kind::Join, parent)).collect();
        let has_two_joins = self.random.usize(..4) == 0;
        for _ in 0..2 + depth {
            let region = if has_fork { parent } else { self.state(Kind::State, entry) };
            let states = self.thread(region, depth);
            let end = if has_fork { joins[0] } else { self.state(Kind::Final, region) };
            self.link(states[states.len() - 1], end);
            if has_fork {
                self.link(entry, states[0]);
            }
            if has_fork && has_two_joins && self.chart[states[0]].kind == Kind::State {
                self.link(states[0], joins[1]);
            } else if !has_fork && self.random.usize(..5) == 0 {
                let history = self.state(Kind::DeepHistory, region);
                self.link(after, history);
            }
        }
        joins.iter().for_each(|&join| self.link(join, after));
        if !has_fork {
            let mut done = Transition::arrow(entry, after, None, 0);
            if self.chart.notation == Notation::Executable {
                done.events.push(Event::named(format!("{DONE}{}", self.chart[entry].id)));
            }
            self.chart.transitions.push(done);
            if self.random.bool() {
                self.link(entry, after);
            }
        }
        (entry, after)
    }
}

#[test]
fn taking_turns_fires_what_every_interleaving_does() {
    let cases = std::env::var("SEEDED_CASES").map_or(24, |cases| cases.parse().unwrap());
    let (limits, control, mut reduced) = (Limits::default(), Control::new(), 0);
    // In the last three, a region that interacts with another holds regions of its own.
    for seed in (0..cases).chain([509, 935, 947]) {
        let mut builder = ModelBuilder::new("", None, &limits, &control);
        let notation = if seed % 2 == 0 { Notation::States } else { Notation::Executable };
        let mut maker = Maker { chart: Chart::new(notation), builder: &mut builder, random: Rng::with_seed(seed) };
        let (entry, _) = maker.concurrent(ROOT, 1);
        let mut chart = maker.chart;
        let lowered =
            if notation == Notation::States { lower(&mut chart, &mut builder).unwrap() } else { Lowered::default() };
        let machine = Machine::new(&chart, &lowered, &builder).unwrap();
        let starts = [machine.start(entry).unwrap().to];
        let names = vec![None; chart.transitions.len()];
        let groups = Groups::of(&machine, "", Merge::Interacting).unwrap();
        let mut running = RunningChart::new(&machine, &names, Some(groups)).unwrap();
        reduced += u64::from(compare_with_every_order(&mut running, &starts, 600, seed, &builder) == Some(true));
    }
    assert!(reduced > cases / 3, "only {reduced} charts were reduced");
}
