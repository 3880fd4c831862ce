//! Finds values at which none of an event's guards holds, or several do.
//!
//! Each choice is first checked for any values at all, which clears most. The others are checked in the states that
//! tests get to, since an earlier guard may have ruled the value out.

use std::collections::{HashMap, HashSet};

use super::cases::Reading;
use super::declared::InputValue;
use super::holding::{Changes, Holding};
use super::input::InputId;
use super::world::World;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Id, NodeId};
use crate::guards::code::{inputs_in, reads};
use crate::guards::origins::is_payload;
use crate::guards::states::States;
use crate::guards::value::Value;
use crate::guards::{Machine, Precision, Remark};
use crate::words::in_a_row;

/// The most states that are looked at, and the most work for each of the two checks.
const MOST_STATES: usize = 2000;
const MOST_WORK: usize = 12_000_000;
/// The most values in an example.
const MOST_SHOWN: usize = 8;

/// What is wrong with a choice, and the values for which it is.
type Fault = (Option<[EdgeId; 2]>, World);

impl Machine<'_> {
    /// Each of the `choices` is the edges that one state has for one event.
    pub(crate) fn gaps_and_overlaps(&self, choices: &[Vec<EdgeId>], control: &Control) -> Result<Vec<Remark>> {
        let (program, work) = (self.program(), &self.interpreter.work);
        let mut suspects = Vec::new();
        work.set(0);
        for choice in choices.iter().filter(|choice| self.turns_on_inputs(choice)) {
            control.check()?;
            let is_suspect =
                || self.gap(choice, self.any_world(), false).or_else(|| self.overlap(choice, self.any_world(), false));
            suspects.extend((work.get() < MOST_WORK && is_suspect().is_some()).then_some(choice));
        }
        if suspects.is_empty() {
            return Ok(Vec::new());
        }
        // A payload belongs to its own event, so no earlier guard says anything of it.
        let is_held = program.inputs.iter().map(|input| input.is_declared || !is_payload(&input.name)).collect();
        let holding = Holding::new(self.graph, &self.uses, &is_held, Changes::new());
        let mut states = States::new(self.runner(Precision::Exact).holding(&holding), MOST_STATES, control)?;
        states.expand_all()?;
        let mut worlds: HashMap<NodeId, Vec<&World>> = HashMap::new();
        states.runs.iter().for_each(|run| worlds.entry(run.node).or_default().extend(&run.worlds));

        let (mut remarks, anything) = (Vec::new(), self.any_world());
        work.set(0);
        for choice in suspects {
            let seen = worlds.get(&self.graph.edge(choice[0]).from).cloned().unwrap_or_else(|| vec![&anything]);
            for check in [Self::gap, Self::overlap] {
                control.check()?;
                let mut seen = seen.iter().take_while(|_| work.get() < MOST_WORK);
                remarks.extend(seen.find_map(|&world| check(self, choice, world.clone(), true)).map(
                    |fault| match fault {
                        (Some(pair), world) => Remark::Overlap(pair, self.example(&pair, &world)),
                        (None, world) => Remark::Gap(choice[0], self.example(choice, &world)),
                    },
                ));
            }
        }
        Ok(remarks)
    }

    /// Whether the guards of these edges are all known, and can all be false at once.
    pub(crate) fn may_all_fail(&self, edges: &[EdgeId]) -> bool {
        self.gap(edges, self.any_world(), false).is_some()
    }

    fn any_world(&self) -> World {
        self.interpreter.charge(self.program().variables.len());
        World::new(vec![Value::Unknown; self.program().variables.len()])
    }

    /// Whether the guards read inputs, and are more than names such as `valid` and `invalid`, which may well exclude
    /// each other.
    fn turns_on_inputs(&self, choice: &[EdgeId]) -> bool {
        let (program, mut reader) = (self.program(), HashMap::new());
        let mut read = choice.iter().flat_map(|&edge| inputs_in(program.guard(edge)).map(move |input| (edge, input)));
        read.any(|(edge, id)| {
            let input = &program.inputs[id];
            input.is_declared || !input.listed.contains(&Value::Bool(true)) || *reader.entry(id).or_insert(edge) != edge
        })
    }

    /// The parts of `worlds` where the edge's guard is as `wanted`: for sure, or unless `is_strict` also perhaps.
    fn parts(&self, edge: EdgeId, worlds: Vec<World>, wanted: bool, is_strict: bool) -> Vec<World> {
        let mut reading = Reading::new(&self.interpreter, &[], false);
        reading.takes_samples = is_strict;
        let parts = reading.parts(self.program().guard(edge), worlds, wanted);
        if is_strict { parts.sure } else { parts.all() }
    }

    fn after_asking(&self, choice: &[EdgeId], mut world: World) -> Vec<World> {
        choice.iter().for_each(|&edge| world.forget(|input| self.uses.asked(edge).contains(&input)));
        vec![world]
    }

    fn gap(&self, choice: &[EdgeId], world: World, is_strict: bool) -> Option<Fault> {
        /// Parts beyond these are dropped, so a gap may be missed.
        const MOST_PARTS: usize = 256;
        let mut worlds = self.after_asking(choice, world);
        for &edge in choice {
            worlds = self.parts(edge, worlds, false, is_strict);
            worlds.truncate(if self.program().is_doubtful[edge] { 0 } else { MOST_PARTS });
        }
        worlds.into_iter().next().map(|world| (None, world))
    }

    fn overlap(&self, choice: &[EdgeId], world: World, is_strict: bool) -> Option<Fault> {
        let worlds = self.after_asking(choice, world);
        // An edge without a guard is taken where no other is.
        let guarded: Vec<EdgeId> =
            choice.iter().copied().filter(|&edge| !self.program().guard(edge).is_empty()).collect();
        guarded.iter().enumerate().find_map(|(at, &first)| {
            let holds = self.parts(first, worlds.clone(), true, is_strict);
            let mut later = guarded[at + 1..].iter().take_while(|_| self.interpreter.work.get() < MOST_WORK);
            later.find_map(|&second| {
                let both = self.parts(second, holds.clone(), true, is_strict).into_iter().next()?;
                Some((Some([first, second]), both))
            })
        })
    }

    /// Values from `world` for what the edges' guards read, such as `grams = 10`.
    fn example(&self, edges: &[EdgeId], world: &World) -> String {
        let program = self.program();
        let of_input = |id: InputId| {
            let input = &program.inputs[id];
            (&input.name, input.value(input.preferred(world.set(id, &program.inputs))))
        };
        let guards = edges.iter().map(|&edge| program.guard(edge));
        let variables =
            guards.clone().flat_map(reads).map(|id| (&program.variables[id].name, world.values[id.index()].clone()));
        let mut seen = HashSet::new();
        let values = guards.flat_map(inputs_in).map(of_input).chain(variables).filter(|(name, _)| seen.insert(*name));
        let shown = values.filter_map(|(name, value)| Some(format!("{name} = {}", InputValue::of(&value)?)));
        in_a_row(shown.take(MOST_SHOWN), "and")
    }
}
