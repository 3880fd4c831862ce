//! The values in tests: those that a caller's test gives, and those of a whole suite, kept small.

use std::collections::HashMap;

use super::declared::{Datum, InputValue};
use super::input::InputId;
use super::uses::Uses;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, IdVec, Walk};
use crate::guards::Machine;
use crate::guards::value::Value;
use crate::words::grouped;

/// The most values that the tests of one suite set, at 16 bytes each.
const MOST_SETTINGS: usize = 20_000_000;

/// The value of an input at a step that needs it. A test's entries are in the order of their steps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(in crate::guards) step: usize,
    pub input: InputId,
    pub(in crate::guards) value: Value,
}

/// Why a declared input cannot have a value that a caller's test gives it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Misfit {
    OutOfRange,
    /// It has another value, and no step has asked for it again.
    Unasked,
}

impl Entry {
    /// The entries of one step.
    pub(in crate::guards) fn at(entries: &[Self], step: usize) -> &[Self] {
        &entries
            [entries.partition_point(|entry| entry.step < step)..entries.partition_point(|entry| entry.step <= step)]
    }

    pub(in crate::guards) fn find(of_step: &[Self], input: InputId) -> Option<&Value> {
        of_step.iter().find(|entry| entry.input == input).map(|entry| &entry.value)
    }
}

impl Machine<'_> {
    /// What a caller's `data` gives each step of a test, and the position of the first value that a declaration does
    /// not allow. All values of such an input are left out.
    pub(crate) fn entries(&self, test: &Walk, data: &[Datum]) -> (Vec<Entry>, Option<(usize, Misfit)>) {
        if data.is_empty() {
            return (Vec::new(), None);
        }
        let program = self.program();
        let id = |datum: &Datum| program.input_ids.get(&datum.input).copied();
        let mut given: Vec<_> =
            data.iter().enumerate().filter_map(|(at, datum)| Some((datum.step, at, id(datum)?))).collect();
        given.sort_unstable();
        let mut given = given.into_iter().peekable();
        // For each input: its value, or else the steps that have waited for one since it was last asked for.
        let mut known: HashMap<InputId, Result<Value, Vec<usize>>> = HashMap::new();
        let (mut entries, mut misfits) = (Vec::new(), Vec::new());
        let mut needed = self.uses.along(test).peekable();
        for step in 0..test.edges.len().max(1) {
            test.edges
                .get(step)
                .into_iter()
                .flat_map(|&edge| self.uses.asked(edge))
                .for_each(|it| _ = known.remove(it));
            while let Some((_, at, input)) = given.next_if(|&(own, ..)| own == step) {
                let value = data[at].value.to_value();
                let misfit = match known.insert(input, Ok(value.clone())) {
                    _ if !program.inputs[input].is_declared => continue,
                    _ if !program.inputs[input].has(&value) => Misfit::OutOfRange,
                    Some(Ok(earlier)) if earlier != value => Misfit::Unasked,
                    Some(Err(waiting)) => {
                        entries.extend(waiting.into_iter().map(|step| Entry { step, input, value: value.clone() }));
                        continue;
                    }
                    _ => continue,
                };
                misfits.push((input, at, misfit));
            }
            while let Some((_, input)) = needed.next_if(|&(own, _)| own == step) {
                match known.entry(input).or_insert(Err(Vec::new())) {
                    Ok(value) => entries.push(Entry { step, input, value: value.clone() }),
                    Err(waiting) => waiting.push(step),
                }
            }
        }
        let first = misfits.first().map(|&(_, at, misfit)| (at, misfit));
        misfits.sort_by_key(|&(input, ..)| input);
        entries.retain(|entry| misfits.binary_search_by_key(&entry.input, |&(input, ..)| input).is_err());
        entries.sort_by_key(|entry| entry.step);
        (entries, first)
    }

    /// Each edge of a test before which an input that is not declared gets another value, with that input.
    pub(crate) fn changes(&self, test: &Walk, entries: &[Entry]) -> impl Iterator<Item = (EdgeId, InputId)> {
        let mut current: HashMap<InputId, &Value> = HashMap::new();
        let undeclared = entries.iter().filter(|entry| !self.program().inputs[entry.input].is_declared);
        let changed =
            undeclared.filter(move |it| current.insert(it.input, &it.value).is_some_and(|old| *old != it.value));
        changed.map(|entry| (test.edges[entry.step], entry.input))
    }

    pub(crate) fn input_name(&self, input: InputId) -> &str {
        &self.program().inputs[input].name
    }

    /// Whether the model has an input of this name.
    pub(crate) fn has_input(&self, name: &str) -> bool {
        self.program().input_ids.contains_key(name)
    }
}

/// A step at which an input is first given, asked for again, or changed.
#[derive(Debug)]
struct Setting {
    step: u32,
    input: InputId,
    /// Its position in the suite's values.
    value: u32,
    is_changed: bool,
}

/// The values of all tests of a suite, in order.
#[derive(Debug)]
pub(crate) struct SuiteData {
    uses: Uses,
    /// Each input's name, and whether it is declared.
    inputs: IdVec<InputId, (String, bool)>,
    values: Vec<InputValue>,
    positions: HashMap<String, u32>,
    settings: Vec<Setting>,
    /// Where each test's settings end.
    ends: Vec<usize>,
}

impl SuiteData {
    pub(crate) fn new(machine: &Machine) -> Self {
        let inputs = machine.program().inputs.iter().map(|input| (input.name.clone(), input.is_declared)).collect();
        let (values, positions, settings, ends) = Default::default();
        Self { uses: machine.uses.clone(), inputs, values, positions, settings, ends }
    }

    /// Adds the next test, which has an entry for each input that each step needs.
    pub(crate) fn push(&mut self, test: &Walk, entries: &[Entry]) -> Result<()> {
        let mut current: HashMap<InputId, &Value> = HashMap::new();
        for Entry { step, input, value } in entries {
            let earlier = current.insert(*input, value);
            if earlier == Some(value) && !self.uses.is_asked(test, *step, *input) {
                continue;
            }
            let value = InputValue::of(value).unwrap_or(InputValue::Null);
            let position = *self.positions.entry(value.to_string()).or_insert(self.values.len() as u32);
            self.values.extend((position as usize == self.values.len()).then_some(value));
            let is_changed = earlier.is_some() && !self.inputs[*input].1;
            self.settings.push(Setting { step: *step as u32, input: *input, value: position, is_changed });
        }
        self.ends.push(self.settings.len());
        if self.settings.len() > MOST_SETTINGS {
            return Err(Error::too_large(format!("The tests set over {} values.", grouped(MOST_SETTINGS as u64))));
        }
        Ok(())
    }

    /// The data of the test at this position.
    pub(crate) fn of(&self, position: usize, test: &Walk) -> Vec<Datum> {
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut settings = self.settings[start..self.ends[position]].iter().peekable();
        let mut current: HashMap<InputId, u32> = HashMap::new();
        let datum = |(step, input): (usize, InputId)| {
            let setting = settings.next_if(|it| (it.step as usize, it.input) == (step, input));
            current.extend(setting.map(|setting| (input, setting.value)));
            Some(Datum {
                step,
                input: self.inputs[input].0.clone(),
                value: self.values[*current.get(&input)? as usize].clone(),
                is_new: setting.is_some(),
                is_changed: setting.is_some_and(|setting| setting.is_changed),
            })
        };
        self.uses.along(test).filter_map(datum).collect()
    }
}
