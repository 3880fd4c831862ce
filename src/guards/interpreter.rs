//! Runs compiled code on plain values, and counts the work.

use std::cell::{Cell, RefCell};

use super::Remark;
use super::code::{Op, Statement, VariableId};
use super::inputs::Entry;
use super::program::Program;
use super::value::{LONGEST_TEXT, Value};
use crate::graph::{Id, IdVec};

pub(super) struct Interpreter {
    pub program: Program,
    /// Operations run and values copied so far.
    pub work: Cell<usize>,
    stack: RefCell<Vec<Value>>,
    read_unset: IdVec<VariableId, Cell<bool>>,
    lost_text: Cell<bool>,
}

impl Interpreter {
    pub(super) fn new(program: Program) -> Self {
        let read_unset = program.variables.iter().map(|_| Cell::new(false)).collect();
        let (work, stack, lost_text) = Default::default();
        Self { program, work, stack, read_unset, lost_text }
    }

    /// What had to be assumed in the runs so far.
    pub(super) fn remarks(&self) -> impl Iterator<Item = Remark> {
        let unset = self.read_unset.ids().filter(|&variable| self.read_unset[variable].get());
        let unset = unset.map(|variable| Remark::Unset(self.program.variables[variable].name.clone()));
        unset.chain(self.lost_text.get().then_some(Remark::LongText(LONGEST_TEXT)))
    }

    /// An input that is not `given` is unknown. No code is true.
    pub(super) fn evaluate(&self, code: &[Op], values: &[Value], given: &[Entry]) -> Value {
        let stack = &mut *self.stack.borrow_mut();
        for op in code {
            let value = match op {
                Op::Input(input) if let Some(value) = Entry::find(given, *input) => value.clone(),
                _ => op.run(stack, |variable| self.load(variable, values)),
            };
            stack.push(self.kept(value));
        }
        stack.pop().unwrap_or(Value::Bool(true))
    }

    /// If `is_coarse`, a variable that may grow without bound becomes unknown.
    pub(super) fn run(&self, statement: &Statement, values: &mut [Value], given: &[Entry], is_coarse: bool) {
        self.assign(statement, self.evaluate(&statement.code, values, given), values, is_coarse);
    }

    pub(super) fn assign(&self, statement: &Statement, value: Value, values: &mut [Value], is_coarse: bool) {
        let variable = &self.program.variables[statement.target];
        values[statement.target.index()] = match variable.range {
            _ if is_coarse && variable.may_run_away(&statement.code) => Value::Unknown,
            Some((least, most)) if matches!(value, Value::Number(_)) => {
                Value::number(value.as_number().clamp(least, most))
            }
            _ if value == Value::Unset => Value::number(0.0),
            _ => value,
        };
    }

    #[inline]
    pub(super) fn load(&self, variable: VariableId, values: &[Value]) -> Value {
        self.read_unset[variable].update(|was| was || values[variable.index()] == Value::Unset);
        values[variable.index()].clone()
    }

    /// The result of an operation, which is unknown if it is too long a string.
    #[inline]
    pub(super) fn kept(&self, value: Value) -> Value {
        let bytes = if let Value::Text(text) = &value { text.len() } else { 0 };
        self.charge(1 + bytes / 4);
        self.lost_text.update(|lost| lost || value.is_too_long());
        if value.is_too_long() { Value::Unknown } else { value }
    }

    #[inline]
    pub(super) fn charge(&self, work: usize) {
        self.work.update(|done| done + work);
    }
}
