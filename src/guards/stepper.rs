//! Runs a model one edge at a time, for a caller who tries several and gives values as it goes.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::HashMap;

use super::inputs::{Datum, Entry, InputId};
use super::runner::{Precision, Run, Runner};
use super::value::Value;
use super::{Machine, Stop};
use crate::graph::{EdgeId, NodeId};

/// The inputs that have been given a value.
type Given = BTreeMap<InputId, Value>;

/// Numbers the states that it comes to. Forbidden paths do not stop it.
pub(crate) struct Stepper<'m> {
    runner: Runner<'m>,
    states: Vec<Rc<(Run, Given)>>,
    numbers: HashMap<Rc<(Run, Given)>, usize>,
}

impl<'m> Stepper<'m> {
    pub(crate) fn new(machine: &'m Machine<'m>) -> Self {
        Self { runner: machine.runner(Precision::Exact), states: Vec::new(), numbers: HashMap::default() }
    }

    pub(crate) fn node(&self, state: usize) -> NodeId {
        self.states[state].0.node
    }

    pub(crate) fn start(&mut self, node: NodeId, data: &[Datum]) -> Option<usize> {
        let mut given = Given::new();
        let run = self.runner.start(node, &self.entries(&mut given, data)).ok()?;
        Some(self.number(run, given))
    }

    /// The state after `edge`, unless its guard is false once `data` is set.
    pub(crate) fn step(&mut self, state: usize, edge: EdgeId, data: &[Datum]) -> Option<usize> {
        let (mut run, mut given) = (*self.states[state]).clone();
        self.runner.machine.uses.asked(edge).iter().for_each(|input| _ = given.remove(input));
        let stop = self.runner.step(&mut run, edge, &[], &self.entries(&mut given, data)).err();
        (stop != Some(Stop::Guard)).then(|| self.number(run, given))
    }

    pub(crate) fn forget(&mut self) {
        (self.states, self.numbers) = Default::default();
    }

    /// Adds `data` to what is `given`, and lists all of that.
    fn entries(&self, given: &mut Given, data: &[Datum]) -> Vec<Entry> {
        let ids = &self.runner.machine.program().input_ids;
        given.extend(data.iter().filter_map(|datum| Some((*ids.get(&datum.input)?, datum.value.to_value()))));
        given.iter().map(|(&input, value)| Entry { step: 0, input, value: value.clone() }).collect()
    }

    fn number(&mut self, run: Run, given: Given) -> usize {
        *self.numbers.entry(Rc::new((run, given))).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        })
    }
}
