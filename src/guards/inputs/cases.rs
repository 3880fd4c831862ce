//! Evaluates code whose inputs have sets of values, by splitting the world until the code has one value in each part.
//!
//! A comparison with a known value splits an input's set at once. Arithmetic on one input is bounded from the ends of
//! its set, which is halved until the bounds decide. Anything else takes the values one by one, if they are few.

use super::data::Entry;
use super::input::InputId;
use super::set::Set;
use super::world::{World, merged};
use crate::guards::code::{Op, Statement, inputs_in};
use crate::guards::interpreter::Interpreter;
use crate::guards::value::{Operator, Value};

/// The most values of an input that are taken one by one.
const MOST_TRIED: u64 = 256;
/// The most parts that one step splits its worlds into. What is not decided by then is unknown.
const MOST_PARTS: usize = 8192;
/// The work of one operation on sets, where one on plain values is 1.
const SET_WORK: usize = 6;

/// How the code of one step is read.
pub(in crate::guards) struct Reading<'a> {
    pub(super) interpreter: &'a Interpreter,
    /// The inputs that have a value here.
    pub(super) given: &'a [Entry],
    /// Whether some values are tried where there are too many to try all.
    pub(super) takes_samples: bool,
    /// Whether variables that may grow without bound become unknown.
    is_coarse: bool,
    parts_left: usize,
}

/// The parts of a world in which a condition is as wanted: for sure, or perhaps.
#[derive(Default)]
pub(in crate::guards) struct Parts {
    pub sure: Vec<World>,
    pub doubtful: Vec<World>,
}

impl Parts {
    pub(in crate::guards) fn all(mut self) -> Vec<World> {
        self.sure.append(&mut self.doubtful);
        self.sure
    }
}

/// A way to learn more of a value.
enum Split {
    /// These values of the input, and the others.
    By(InputId, Set),
    Each(InputId),
}

/// The value of a part of an expression.
enum Term {
    /// No input changes it.
    Fixed(Value),
    /// An input that has several values.
    Input(InputId),
    /// A number that is computed from one input, and lies between these two.
    Bounded(InputId, f64, f64),
    /// Some unknown value, until the world is split.
    Pending(Value, Split),
}

impl Term {
    fn new(value: Value, split: Option<Split>) -> Self {
        match split {
            Some(split) if !value.is_known() => Self::Pending(value, split),
            _ => Self::Fixed(value),
        }
    }

    fn input(&self) -> Option<InputId> {
        if let Self::Input(id) | Self::Bounded(id, ..) = self { Some(*id) } else { None }
    }
}

impl<'a> Reading<'a> {
    pub(in crate::guards) fn new(interpreter: &'a Interpreter, given: &'a [Entry], is_coarse: bool) -> Self {
        Self { interpreter, given, takes_samples: false, is_coarse, parts_left: MOST_PARTS }
    }

    /// The parts of `worlds` in which `code` has the truth that is `wanted`. No code is true.
    pub(in crate::guards) fn parts(&mut self, code: &[Op], worlds: Vec<World>, wanted: bool) -> Parts {
        let mut parts = Parts::default();
        self.cases(code, worlds, false, |world, value| match value.truth() {
            None => parts.doubtful.push(world),
            Some(truth) => parts.sure.extend((truth == wanted).then_some(world)),
        });
        let [sure, doubtful] = [parts.sure, parts.doubtful].map(|worlds| self.merged(worlds));
        Parts { sure, doubtful }
    }

    pub(in crate::guards) fn merged(&self, worlds: Vec<World>) -> Vec<World> {
        let interpreter = self.interpreter;
        if worlds.len() < 2 {
            worlds
        } else {
            merged(worlds, &interpreter.program.inputs, |work| interpreter.charge(work))
        }
    }

    /// The worlds after these statements.
    pub(in crate::guards) fn act<'s>(
        &mut self,
        statements: impl Iterator<Item = &'s Statement>,
        mut worlds: Vec<World>,
    ) -> Vec<World> {
        let (interpreter, is_coarse) = (self.interpreter, self.is_coarse);
        for statement in statements {
            if inputs_in(&statement.code).next().is_none() {
                worlds.iter_mut().for_each(|world| interpreter.run(statement, &mut world.values, &[], is_coarse));
                continue;
            }
            let mut after = Vec::new();
            self.cases(&statement.code, worlds, true, |mut world, value| {
                interpreter.assign(statement, value, &mut world.values, is_coarse);
                after.push(world);
            });
            worlds = self.merged(after);
        }
        worlds
    }

    /// Reports parts that make up the `worlds`, each with the value of `code` there, or at least with its truth.
    fn cases(&mut self, code: &[Op], mut worlds: Vec<World>, wants_value: bool, mut found: impl FnMut(World, Value)) {
        let inputs = &self.interpreter.program.inputs;
        let mut unsampled = Vec::new();
        worlds.reverse();
        while let Some(world) = worlds.pop() {
            let (value, split) = match self.term(code, &world) {
                term if wants_value && let Some(id) = term.input() => (Value::Unknown, Some(Split::Each(id))),
                term => self.truth(term, &world),
            };
            let Some(split) = split.filter(|_| wants_value || value.truth().is_none()) else {
                found(world, value);
                continue;
            };
            let (Split::By(id, _) | Split::Each(id)) = split;
            let (input, set) = (&inputs[id], world.set(id, inputs));
            let (parts, are_all) = match split {
                Split::By(_, part) => ([set.without(&part), part].into(), true),
                Split::Each(_) if set.len() <= MOST_TRIED => {
                    let preferred = input.preferred(set);
                    let mut members: Vec<i64> = set.members().collect();
                    members.sort_by_key(|&member| std::cmp::Reverse((member < preferred, member.abs_diff(preferred))));
                    (members.into_iter().map(Set::one).collect(), true)
                }
                Split::Each(_) if self.takes_samples => {
                    (input.samples(set).into_iter().rev().map(Set::one).collect(), false)
                }
                Split::Each(_) => (Vec::new(), false),
            };
            let left = self.parts_left.checked_sub(parts.len());
            if let Some(left) = left {
                self.parts_left = left;
                self.interpreter.charge(parts.len() * (SET_WORK + world.size()));
                worlds.extend(parts.into_iter().map(|part: Set| world.clone().with(id, part)));
            }
            if left.is_none() || !are_all {
                unsampled.push((world, value));
            }
        }
        unsampled.into_iter().for_each(|(world, value)| found(world, value));
    }

    fn term(&self, code: &[Op], world: &World) -> Term {
        let (interpreter, mut stack) = (self.interpreter, Vec::with_capacity(4));
        interpreter.charge(SET_WORK * code.len());
        for op in code {
            let mut pop = || stack.pop().unwrap_or(Term::Fixed(Value::Unknown));
            let term = match op {
                Op::Push(value) => Term::Fixed(value.clone()),
                Op::Load(variable) => Term::Fixed(interpreter.load(*variable, &world.values)),
                Op::Input(id) => {
                    let inputs = &interpreter.program.inputs;
                    let only = || world.set(*id, inputs).only().map(|only| inputs[*id].value(only));
                    Entry::find(self.given, *id).cloned().or_else(only).map_or(Term::Input(*id), Term::Fixed)
                }
                Op::Not => {
                    let (value, split) = self.truth(pop(), world);
                    Term::new(value.truth().map_or(Value::Maybe, |truth| Value::Bool(!truth)), split)
                }
                Op::Choose => {
                    let (otherwise, then) = (pop(), pop());
                    let (condition, split) = self.truth(pop(), world);
                    condition
                        .truth()
                        .map_or(Term::new(Value::Unknown, split), |holds| if holds { then } else { otherwise })
                }
                Op::Apply(operator) => {
                    let right = pop();
                    self.apply(*operator, pop(), right, world)
                }
            };
            stack.push(term);
        }
        stack.pop().unwrap_or(Term::Fixed(Value::Bool(true)))
    }

    /// What is known of a term's value, which is its truth where that is known, and how to learn more.
    fn truth(&self, term: Term, world: &World) -> (Value, Option<Split>) {
        let inputs = &self.interpreter.program.inputs;
        match term {
            Term::Fixed(value) => (value, None),
            Term::Pending(value, split) => (value, Some(split)),
            Term::Input(id) => {
                let set = world.set(id, inputs);
                match inputs[id].meeting(set, 0.0, |value| value.truth() == Some(true)) {
                    true_ones if true_ones.is_empty() => (Value::Falsy, Some(Split::Each(id))),
                    true_ones if true_ones == *set => (Value::Truthy, Some(Split::Each(id))),
                    true_ones => (Value::Unknown, Some(Split::By(id, true_ones))),
                }
            }
            Term::Bounded(id, least, most) if least > 0.0 || most < 0.0 => (Value::Truthy, Some(Split::Each(id))),
            Term::Bounded(id, ..) => (Value::Unknown, Some(Split::By(id, world.set(id, inputs).half()))),
        }
    }

    fn apply(&self, operator: Operator, left: Term, right: Term, world: &World) -> Term {
        let is_unknown = |term: &Term| matches!(term, Term::Fixed(value) if !value.is_known());
        match (left, right) {
            (Term::Fixed(left), Term::Fixed(right)) => Term::Fixed(self.interpreter.kept(operator.apply(left, right))),
            (left, right) if matches!(operator, Operator::And | Operator::Or) => {
                self.join(operator, left, right, world)
            }
            (Term::Input(id), Term::Fixed(other)) if operator.is_comparison() && other.is_known() => {
                self.compare(id, other.as_number(), world, |own| operator.apply(own, other.clone()))
            }
            (Term::Fixed(other), Term::Input(id)) if operator.is_comparison() && other.is_known() => {
                self.compare(id, other.as_number(), world, |own| operator.apply(other.clone(), own))
            }
            (left, right) if let Some(term) = self.by_bounds(operator, &left, &right, world) => term,
            (left, right) => {
                let can_be_known = !is_unknown(&left) && !is_unknown(&right);
                let sets = |id| world.set(id, &self.interpreter.program.inputs).len();
                let fewest = left.input().into_iter().chain(right.input()).min_by_key(|&id| sets(id)).map(Split::Each);
                let [(left, first), (right, second)] = [left, right].map(|term| match term {
                    Term::Fixed(value) => (value, None),
                    Term::Pending(value, split) => (value, Some(split)),
                    _ => (Value::Unknown, None),
                });
                Term::new(operator.apply(left, right), first.or(second).or(fewest).filter(|_| can_be_known))
            }
        }
    }

    /// `&&` or `||`.
    fn join(&self, operator: Operator, left: Term, right: Term, world: &World) -> Term {
        let (left, first) = self.truth(left, world);
        match left.truth() {
            Some(truth) if truth == (operator == Operator::Or) => Term::new(left, first),
            Some(_) => right,
            None => {
                let (right, second) = self.truth(right, world);
                let second = second.filter(|_| right.truth().is_none());
                // Taking values one by one may not be possible, and then the other side must still count.
                let split = if matches!((&first, &second), (Some(Split::Each(_)), Some(Split::By(..)))) {
                    second
                } else {
                    first.or(second)
                };
                Term::new(operator.apply(left, right), split)
            }
        }
    }

    fn compare(&self, id: InputId, pivot: f64, world: &World, comparison: impl Fn(Value) -> Value) -> Term {
        let inputs = &self.interpreter.program.inputs;
        let set = world.set(id, inputs);
        self.interpreter.charge(2 * set.ranges().len() + inputs[id].listed.len());
        match inputs[id].meeting(set, pivot, |own| comparison(own) == Value::Bool(true)) {
            true_ones if true_ones.is_empty() || true_ones == *set => Term::Fixed(Value::Bool(!true_ones.is_empty())),
            true_ones => Term::Pending(Value::Maybe, Split::By(id, true_ones)),
        }
    }

    /// The result, as far as the least and the greatest value of each operand show it.
    fn by_bounds(&self, operator: Operator, left: &Term, right: &Term, world: &World) -> Option<Term> {
        let inputs = &self.interpreter.program.inputs;
        let bounds = |term: &Term| match *term {
            Term::Fixed(ref value @ (Value::Number(_) | Value::Unset)) => Some((value.as_number(), value.as_number())),
            Term::Input(id) => inputs[id].bounds(world.set(id, inputs)),
            Term::Bounded(_, least, most) => Some((least, most)),
            _ => None,
        };
        let ((a, b), (c, d)) = (bounds(left)?, bounds(right)?);
        let corners = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| operator.apply(Value::number(x), Value::number(y)));
        let id = left.input().or(right.input()).filter(|&id| right.input().is_none_or(|other| other == id));
        if operator.is_comparison() {
            let are_apart = b < c || d < a || matches!(operator, Operator::Compare { .. });
            if are_apart && corners.iter().all(|corner| *corner == corners[0]) {
                return Some(Term::Fixed(corners[0].clone()));
            }
            return id.map(|id| Term::Pending(Value::Maybe, Split::By(id, world.set(id, inputs).half())));
        }
        let is_monotone = match operator {
            Operator::Divide | Operator::Quotient => c > 0.0 || d < 0.0,
            _ => !matches!(operator, Operator::Remainder | Operator::Power),
        };
        let numbers = corners.map(|corner| corner.as_number());
        let id = id.filter(|_| is_monotone && numbers.iter().all(|number| number.is_finite()))?;
        let (least, most) = (numbers.into_iter().reduce(f64::min)?, numbers.into_iter().reduce(f64::max)?);
        Some(if least == most { Term::Fixed(Value::number(least)) } else { Term::Bounded(id, least, most) })
    }
}
