//! Boundary values: those on both sides of where a comparison in a guard turns.
//!
//! The try of an invalid event has a guard that holds where none of the event's does. Its boundaries are the values
//! *just outside*: one step from a value with which, all else being the same, the event is taken.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::cases::{Parts, Reading};
use super::data::Entry;
use super::declared::InputValue;
use super::grid::{Grid, decimals};
use super::input::InputId;
use super::world::World;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{BoundaryId, EdgeId, Id, IdVec, Pin, Walk, ids};
use crate::guards::Machine;
use crate::guards::code::{Op, VariableId, inputs_in};
use crate::guards::interpreter::Interpreter;
use crate::guards::value::{Operator, Value};

/// The most work for finding the boundaries that their own guards rule out. The unfolding finds those that are left.
const MOST_WORK: usize = 24_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Input(InputId),
    Variable(VariableId),
}

#[derive(Debug)]
pub(in crate::guards) struct Boundary {
    edge: EdgeId,
    subject: Subject,
    value: Value,
    /// The value on the other side of the turn. For a try, the event must be taken with it.
    beside: Value,
    is_try: bool,
    /// Whether it depends on other inputs that the guard is false with the value beside it.
    may_be_masked: bool,
}

/// In the order of their edges.
#[derive(Debug, Default)]
pub(in crate::guards) struct Boundaries(IdVec<BoundaryId, Boundary>);

impl Boundaries {
    /// Those of the `edges`, but for the ones at which the edge's own guard is false.
    pub(in crate::guards) fn new(
        interpreter: &Interpreter,
        edges: impl Iterator<Item = EdgeId>,
        control: &Control,
    ) -> Result<Self> {
        let (program, mut all) = (&interpreter.program, IdVec::default());
        for edge in edges {
            let (is_try, code) = (edge.index() >= program.first_try, &program.guards[edge]);
            let mut turns: Vec<(Subject, [Value; 2])> =
                code.windows(3).flat_map(|ops| turns(interpreter, ops, is_try)).collect();
            let is_boolean =
                |&id: &InputId| is_try && [true, false].iter().all(|&it| program.inputs[id].has(&Value::Bool(it)));
            turns.extend(
                inputs_in(code).filter(is_boolean).map(|id| (Subject::Input(id), [true, false].map(Value::Bool))),
            );
            let mut seen = BTreeSet::new();
            for (subject, [low, high]) in turns {
                let has_others = !is_try && inputs_in(code).any(|id| Subject::Input(id) != subject);
                for (value, beside) in [(low.clone(), high.clone()), (high, low)] {
                    control.check()?;
                    let boundary = Boundary { edge, subject, value, beside, is_try, may_be_masked: false };
                    if boundary.may_be_met(interpreter, is_try) && seen.insert((subject, boundary.value.clone())) {
                        let may_be_masked = has_others && boundary.may_be_met(interpreter, true);
                        all.push(Boundary { may_be_masked, ..boundary });
                    }
                }
            }
        }
        Ok(Self(all))
    }

    pub(in crate::guards) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(in crate::guards) fn of(&self, edge: EdgeId) -> impl Iterator<Item = BoundaryId> + use<> {
        let range = self.0.partition_point(|it| it.edge < edge)..self.0.partition_point(|it| it.edge <= edge);
        range.map(BoundaryId::new)
    }

    /// Whether they are values of one input, so that no step meets both.
    pub(in crate::guards) fn clash(&self, one: BoundaryId, other: BoundaryId) -> bool {
        self.0[one].subject == self.0[other].subject
    }

    /// Whether a step can meet it only by choosing a value that is not `given`.
    pub(in crate::guards) fn is_open(&self, id: BoundaryId, given: &[Entry]) -> bool {
        matches!(self.0[id].subject, Subject::Input(input) if Entry::find(given, input).is_none())
    }

    /// The parts of `worlds` that meet the `pinned` boundaries of an edge, and its guard.
    pub(in crate::guards) fn pass(
        &self,
        reading: &mut Reading,
        edge: EdgeId,
        pinned: &[BoundaryId],
        mut worlds: Vec<World>,
    ) -> Parts {
        for &id in pinned {
            worlds = worlds.into_iter().filter_map(|world| self.0[id].narrow(reading, world)).collect();
        }
        for &id in pinned.iter().filter(|&&id| self.0[id].is_try) {
            worlds = self.0[id].deciding(reading, worlds);
        }
        reading.parts(reading.interpreter.program.guard(edge), worlds, true)
    }

    /// The parts of `worlds` in which no other input masks the `pinned` boundaries, or None if none could.
    ///
    /// For `amount <= 1000 || isGold`, only a customer who is not gold shows whether 1000 is on the right side.
    pub(super) fn unmasked(
        &self,
        reading: &mut Reading,
        pinned: &[BoundaryId],
        worlds: &[World],
    ) -> Option<Vec<World>> {
        let exposed = pinned.iter().map(|&id| &self.0[id]).filter(|boundary| boundary.may_be_masked);
        exposed.fold(None, |left, it| Some(it.deciding(reading, left.unwrap_or_else(|| worlds.to_vec()))))
    }
}

/// The pairs of values between which a comparison turns, if these operations compare an input with a number.
fn turns(interpreter: &Interpreter, ops: &[Op], is_try: bool) -> Vec<(Subject, [Value; 2])> {
    let (read, number, operator, is_mirrored) = match ops {
        [read, Op::Push(number @ Value::Number(_)), Op::Apply(operator)] => (read, number.as_number(), operator, false),
        [Op::Push(number @ Value::Number(_)), read, Op::Apply(operator)] => (read, number.as_number(), operator, true),
        _ => return Vec::new(),
    };
    let (subject, grid) = match *read {
        Op::Input(id) => (Subject::Input(id), Some(interpreter.program.inputs[id].grid)),
        Op::Load(id) if is_try => (Subject::Variable(id), Grid::with_decimals(decimals(number), [number].into_iter())),
        _ => return Vec::new(),
    };
    let Some(grid) = grid.filter(|_| number.is_finite()) else { return Vec::new() };
    let (at, above) = grid.cut(number);
    let firsts_after = match *operator {
        Operator::Equal { .. } => vec![at, above],
        // `x > c` and `x <= c` turn above c, and the other two turn at c.
        Operator::Compare { side, or_equal } if ((side == Ordering::Greater) != is_mirrored) != or_equal => vec![above],
        Operator::Compare { .. } => vec![at],
        _ => Vec::new(),
    };
    firsts_after
        .into_iter()
        .map(|first| (subject, [first - 1, first].map(|at| Value::number(grid.number(at)))))
        .collect()
}

impl Boundary {
    fn may_be_met(&self, interpreter: &Interpreter, must_decide: bool) -> bool {
        let mut world = World::new(vec![Value::Unknown; interpreter.program.variables.len()]);
        interpreter.charge(world.size());
        if let Subject::Variable(variable) = self.subject {
            world.values[variable.index()] = self.value.clone();
        }
        let mut reading = Reading::new(interpreter, &[], false);
        let Some(world) = self.narrow(&reading, world) else { return false };
        interpreter.work.get() > MOST_WORK || {
            let worlds = if must_decide { self.deciding(&mut reading, vec![world]) } else { vec![world] };
            !reading.parts(interpreter.program.guard(self.edge), worlds, true).all().is_empty()
        }
    }

    /// The part of `world` in which the subject has the value.
    fn narrow(&self, reading: &Reading, world: World) -> Option<World> {
        let inputs = &reading.interpreter.program.inputs;
        match self.subject {
            Subject::Input(id) if let Some(given) = Entry::find(reading.given, id) => {
                (*given == self.value).then_some(world)
            }
            Subject::Input(id) => {
                let set = inputs[id].meeting(world.set(id, inputs), self.value.as_number(), |own| own == self.value);
                (!set.is_empty()).then(|| world.with(id, set))
            }
            Subject::Variable(id) => {
                let value = world.values[id.index()].clone();
                (Operator::EQUAL.apply(value, self.value.clone()) != Value::Bool(false)).then_some(world)
            }
        }
    }

    /// The parts of `worlds` in which the guard would be false with the value beside this one.
    fn deciding(&self, reading: &mut Reading, worlds: Vec<World>) -> Vec<World> {
        let read = match self.subject {
            Subject::Input(id) => Op::Input(id),
            Subject::Variable(id) => Op::Load(id),
        };
        let guard = reading.interpreter.program.guard(self.edge).iter();
        let moved: Vec<Op> =
            guard.map(|op| if *op == read { Op::Push(self.beside.clone()) } else { op.clone() }).collect();
        reading.parts(&moved, worlds, false).all()
    }
}

impl Machine<'_> {
    /// The fewest tests that can meet these boundaries: a declared input that no step asks for has one value in each.
    pub(crate) fn tests_for_boundaries(&self, wanted: impl Iterator<Item = BoundaryId>) -> u64 {
        let (program, mut values) = (self.program(), BTreeMap::<InputId, BTreeSet<&Value>>::new());
        for boundary in wanted.map(|id| &self.boundaries.0[id]) {
            if let Subject::Input(input) = boundary.subject
                && program.inputs[input].is_declared
            {
                values.entry(input).or_default().insert(&boundary.value);
            }
        }
        program.asks.iter().for_each(|(_, input)| _ = values.remove(input));
        values.values().map(|values| values.len() as u64).max().unwrap_or(0)
    }

    /// Each boundary as a walk of one step, with words such as `amount = 1001`.
    pub(crate) fn boundaries(&self) -> impl Iterator<Item = (Walk, String)> {
        let (program, all) = (self.program(), &self.boundaries.0);
        ids::<BoundaryId>(all.len()).map(move |id| {
            let Boundary { edge, subject, ref value, .. } = all[id];
            let name = match subject {
                Subject::Input(id) => &program.inputs[id].name,
                Subject::Variable(id) => &program.variables[id].name,
            };
            let mut walk = Walk::new(self.graph.edge(edge).from, vec![edge]);
            walk.pins = [Pin { step: 0, boundary: id }].into();
            (walk, format!("{name} = {}", InputValue::of(value).unwrap_or(InputValue::Null)))
        })
    }
}
