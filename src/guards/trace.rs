//! The values of a model's own variables along a test, for the code that checks them.

use super::Scripts;
use super::code::VariableId;
use super::inputs::{Datum, Entry, InputValue};
use super::interpreter::Interpreter;
use super::program::Program;
use super::value::Value;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, Id, Walk};

pub(crate) struct Trace<'a> {
    graph: &'a Graph,
    interpreter: Interpreter,
    /// The variables that some statement sets, in order of first mention.
    shown: Vec<VariableId>,
}

impl<'a> Trace<'a> {
    pub(crate) fn new(graph: &'a Graph, scripts: &Scripts, control: &Control) -> Result<Self> {
        let program = Program::whole(scripts, control)?;
        let mut shown: Vec<VariableId> = program.statements().map(|statement| statement.target).collect();
        shown.sort_unstable();
        shown.dedup();
        Ok(Self { graph, interpreter: Interpreter::new(program), shown })
    }

    /// Whether the model sets no variable.
    pub(crate) fn is_empty(&self) -> bool {
        self.shown.is_empty()
    }

    /// The variables whose values are known: at the start of the test, and then after each of its steps.
    pub(crate) fn along(&self, test: &Walk, data: &[Datum]) -> impl Iterator<Item = Vec<(&str, InputValue)>> {
        let (interpreter, program) = (&self.interpreter, &self.interpreter.program);
        let entry = |datum: &Datum| {
            Some(Entry {
                step: datum.step,
                input: *program.input_ids.get(&datum.input)?,
                value: datum.value.to_value(),
            })
        };
        let entries: Vec<Entry> = data.iter().filter_map(entry).collect();
        let mut values = vec![Value::Unset; program.variables.len()];
        (0..=test.edges.len()).map(move |done| {
            let given = Entry::at(&entries, done.saturating_sub(1));
            let run = |statement| interpreter.run(statement, &mut values, given, false);
            match done.checked_sub(1) {
                None => program.at_start(test.start).for_each(run),
                Some(step) => program.on_step(test.edges[step], self.graph).for_each(run),
            }
            let known =
                |&id: &VariableId| Some((program.variables[id].name.as_str(), InputValue::of(&values[id.index()])?));
            self.shown.iter().filter_map(known).collect()
        })
    }
}
