//! The values in tests: checks those that a caller's tests give, and chooses those of the answer.

use std::collections::{BTreeMap, BTreeSet};

use super::path_reader::ReadSuite;
use super::remarks::edge_name;
use super::script_places::Script;
use super::task::Setup;
use super::{Answer, CheckedModel, Datum, InputValue, InvalidTest, PathSpec, TestCase, Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Walk};
use crate::guards::{Chooser, Entry, Machine, Misfit, Remark, SuiteData, Trace};
use crate::suite::Solution;
use crate::words::{counted, quoted, some_of};

/// The most inputs of a kept test that are tried one by one, where its values no longer all fit.
const MOST_TRIED: usize = 64;

/// The values of an answer's tests, and what choosing them turned up.
#[derive(Default)]
pub(super) struct Values {
    pub data: Option<SuiteData>,
    /// The edges that a test takes though their guards are not known to hold there.
    pub assumed: BTreeSet<EdgeId>,
    pub remarks: Vec<Remark>,
    pub warning: Option<Warning>,
}

/// Holds valid tests to their own data. Those whose values do not fit become invalid, and the others are pinned to the
/// boundaries that they meet.
pub(super) fn check(
    model: &CheckedModel,
    machine: &Machine,
    specs: &[PathSpec],
    suite: &mut ReadSuite,
    control: &Control,
) -> Result<Option<Warning>> {
    let mut strangers = BTreeSet::new();
    for (test, mut walk) in std::mem::take(&mut suite.valid) {
        let data = &specs[test].data;
        strangers.extend(data.iter().map(|datum| datum.input.as_str()).filter(|name| !machine.has_input(name)));
        let (entries, misfit) = machine.entries(&walk, data);
        let fault = match misfit {
            Some((at, misfit)) => Some((data[at].step, why_unfit(&data[at], misfit))),
            None if entries.is_empty() && !machine.has_boundaries() => None,
            None => match machine.replay(&walk, &entries, control)? {
                Ok(pins) => {
                    walk.pins = pins.into();
                    None
                }
                Err((step, _)) => Some((step, why_false(model, walk.edges[step]))),
            },
        };
        match fault {
            Some((step, message)) => suite.invalid.push(InvalidTest { test, step, message }),
            None => suite.valid.push((test, walk)),
        }
    }
    suite.invalid.sort_by_key(|invalid| invalid.test);
    let message = format!(
        "The tests' `data` sets {}, which no guard reads. That was ignored.",
        some_of(strangers.iter().copied())
    );
    Ok((!strangers.is_empty())
        .then(|| Warning::new(WarningCode::UnusedInput, message).with_count(strangers.len() as u64)))
}

fn why_unfit(Datum { input, value, .. }: &Datum, misfit: Misfit) -> String {
    let (input, value) = (quoted(input), shown(value));
    match misfit {
        Misfit::OutOfRange => {
            format!("The input {input} is {value} here, which its declaration does not allow. Give it another value.")
        }
        Misfit::Unasked => format!(
            "The input {input} changes to {value} here, and a declared input keeps its value. Give it one value, or name \
             it in the `asks` of this edge."
        ),
    }
}

fn shown(value: &InputValue) -> String {
    if let InputValue::Text(text) = value { quoted(text) } else { value.to_string() }
}

fn why_false(model: &CheckedModel, edge: EdgeId) -> String {
    let guard = quoted(model.edge(edge).guard.as_deref().unwrap_or_default());
    format!(
        "The guard {guard} of the edge {} is false with the test's `data`. Give values that make it true.",
        quoted(model.edge_id(edge))
    )
}

/// The values of a test that is kept, and whether they are the saved ones. It keeps those of each input while they fit.
/// The test is pinned to the boundaries that it then meets.
pub(super) fn keep(
    machine: &Machine,
    chooser: &mut Chooser,
    test: &mut Walk,
    saved: &[Datum],
    control: &Control,
) -> Result<(Vec<Entry>, bool)> {
    let (mut given, misfit) = machine.entries(test, saved);
    let mut is_same = misfit.is_none();
    if !given.is_empty() && machine.replay(test, &given, control)?.is_err() {
        is_same = false;
        let of =
            |kept: &BTreeSet<_>| given.iter().filter(|entry| kept.contains(&entry.input)).cloned().collect::<Vec<_>>();
        let mut kept = BTreeSet::new();
        for input in given.iter().map(|entry| entry.input).collect::<BTreeSet<_>>().into_iter().take(MOST_TRIED) {
            kept.insert(input);
            if machine.replay(test, &of(&kept), control)?.is_err() {
                kept.remove(&input);
            }
        }
        given = of(&kept);
    }
    let entries = chooser.choose(test, &given)?;
    if machine.has_boundaries() {
        test.pins = machine.replay(test, &entries, control)?.unwrap_or_default().into();
    }
    // A test that was saved before tests had data is as it was.
    let is_same = saved.is_empty() || (is_same && given.len() == entries.len());
    Ok((entries, is_same))
}

impl Setup<'_> {
    /// Chooses the values of the solution's tests, and runs each test with them.
    pub(super) fn values(&self, solution: &Solution) -> Result<Values> {
        let (task, totals, mut values) = (&self.task, solution.suite.totals, Values::default());
        let is_walkable = totals.steps <= task.limits.max_steps;
        let Some(machine) = task.machine.as_ref().filter(|machine| is_walkable && machine.may_assume()) else {
            return Ok(values);
        };
        let mut chooser = Chooser::new(machine, totals.tests as usize, task.control);
        values.data = machine.has_inputs().then(|| SuiteData::new(machine));
        // For each input that changes: the first edge at which it does, and the tests in which it does.
        let mut changed: BTreeMap<&str, (EdgeId, u64)> = BTreeMap::new();
        for (position, test) in solution.suite.checked_tests(task)?.enumerate() {
            task.control.check()?;
            let entries = match self.kept_values.get(&position) {
                Some(kept) => kept.clone(),
                None => chooser.choose(&test, &[])?,
            };
            machine.assumed_guards(&test, &entries, |edge, remark| {
                values.remarks.extend(remark.filter(|_| !values.assumed.contains(&edge)));
                values.assumed.insert(edge);
            });
            let mut seen = BTreeSet::new();
            for (edge, input) in machine.changes(&test, &entries).filter(|&(_, input)| seen.insert(input)) {
                changed.entry(machine.input_name(input)).or_insert((edge, 0)).1 += 1;
            }
            values.data.iter_mut().try_for_each(|data| data.push(&test, &entries))?;
        }
        values.warning = input_changes(self.question.model, &changed);
        Ok(values)
    }
}

fn input_changes(model: &CheckedModel, changed: &BTreeMap<&str, (EdgeId, u64)>) -> Option<Warning> {
    let (&name, &(edge, tests)) = changed.first_key_value()?;
    let mut message = format!(
        "The input {} is not declared, and gets another value within {}, first before {}. If your system cannot take a \
         new value there, declare it in `inputs`: it then keeps one value through a test, but for the edges that name \
         it in `asks`.",
        quoted(name),
        counted(tests, "test"),
        edge_name(model, edge),
    );
    if changed.len() > 1 {
        message += &format!(" The same goes for {}.", some_of(changed.keys().skip(1).copied()));
    }
    let warning = Warning::new(WarningCode::InputChanges, message).with_count(changed.len() as u64);
    Some(model.at_script(warning, Script::Guard(edge)))
}

/// Gives the values of a model's own variables along its tests.
pub(crate) struct Variables<'a>(Trace<'a>);

impl Variables<'_> {
    /// Whether the model sets no variable.
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those whose values are known: at the start of the test, and then after each of its edges.
    pub(crate) fn of(&self, test: &TestCase) -> impl Iterator<Item = Vec<(&str, InputValue)>> {
        self.0.along(&test.path.walk, &test.data)
    }
}

impl Answer {
    /// Whether the model has inputs, so that its tests may have data.
    pub(crate) fn has_data(&self) -> bool {
        self.data.is_some()
    }

    pub(crate) fn variables(&self, control: &Control) -> Result<Variables<'_>> {
        Trace::new(&self.checked.graph, &self.checked.scripts(&self.request), control).map(Variables)
    }
}
