//! Guards and actions as postfix code, which runs without recursion.

use std::collections::HashMap;

use super::inputs::InputId;
use super::value::{Operator, Value};
use crate::graph::{IdVec, typed_id};

typed_id!(
    /// A variable of the model.
    VariableId
);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Op {
    Push(Value),
    Load(VariableId),
    Input(InputId),
    Not,
    Apply(Operator),
    /// Takes a condition and two values, as `?:` does.
    Choose,
}

impl Op {
    /// Takes its operands off `stack`, and gives its result.
    #[inline]
    pub(super) fn run(&self, stack: &mut Vec<Value>, load: impl FnOnce(VariableId) -> Value) -> Value {
        let mut pop = || stack.pop().unwrap_or(Value::Unknown);
        match self {
            Self::Push(value) => value.clone(),
            Self::Load(variable) => load(*variable),
            Self::Input(_) => Value::Unknown,
            Self::Not => pop().truth().map_or(Value::Maybe, |truth| Value::Bool(!truth)),
            Self::Apply(operator) => {
                let right = pop();
                operator.apply(pop(), right)
            }
            Self::Choose => {
                let (otherwise, then) = (pop(), pop());
                match pop().truth() {
                    Some(false) => otherwise,
                    None if then != otherwise => Value::Unknown,
                    _ => then,
                }
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub target: VariableId,
    pub code: Vec<Op>,
}

impl Statement {
    pub(super) fn forget(target: VariableId) -> Self {
        Self { target, code: vec![Op::Push(Value::Unknown)] }
    }
}

/// The variables that `code` reads.
pub(super) fn reads(code: &[Op]) -> impl Iterator<Item = VariableId> + Clone {
    code.iter().filter_map(|op| if let Op::Load(variable) = op { Some(*variable) } else { None })
}

/// The inputs that `code` reads.
pub(super) fn inputs_in(code: &[Op]) -> impl Iterator<Item = InputId> + Clone {
    code.iter().filter_map(|op| if let Op::Input(input) = op { Some(*input) } else { None })
}

/// The variables by name, in order of first mention.
#[derive(Default)]
pub(super) struct Variables {
    pub names: IdVec<VariableId, String>,
    by_name: HashMap<String, VariableId>,
    /// The most digits after the point in a number that each is compared with, as that was written.
    pub decimals: HashMap<VariableId, usize>,
    /// Each call that a guard makes, which is a variable too, with each variable among its arguments.
    pub arguments: Vec<(VariableId, VariableId)>,
}

impl Variables {
    pub(super) fn id(&mut self, name: &str) -> VariableId {
        self.find(name).unwrap_or_else(|| {
            let id = self.names.push(name.to_owned());
            self.by_name.insert(name.to_owned(), id);
            id
        })
    }

    pub(super) fn find(&self, name: &str) -> Option<VariableId> {
        self.by_name.get(name).copied()
    }

    /// The variables that this one is a field of: `a` and `a.b` for `a.b.c`.
    pub(super) fn objects_of(&self, field: VariableId) -> impl Iterator<Item = VariableId> + Clone {
        // Each prefix is hashed, so a name that is mostly dots would take quadratic time.
        const DEEPEST_FIELD: usize = 16;
        let name = &self.names[field];
        name.match_indices('.').take(DEEPEST_FIELD).filter_map(|(dot, _)| self.find(&name[..dot]))
    }
}
