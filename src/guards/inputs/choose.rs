//! Chooses the values of a test.
//!
//! The test is run on sets of values, and an input's value is taken from what is left of its set after the last step
//! that reads it. Where guards leave several ways, the best few are followed side by side: first one, and more only if
//! a way that was dropped could have done better.

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use super::cases::Reading;
use super::data::Entry;
use super::input::InputId;
use super::set::Set;
use super::world::World;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{BoundaryId, EdgeId, Walk};
use crate::guards::Machine;
use crate::guards::value::Value;

/// How many ways are followed side by side, in each attempt.
const WIDTHS: [usize; 4] = [1, 16, 256, 4096];
/// The work for all attempts but the first, over a whole suite: about half a second.
const SPARE_WORK: usize = 40_000_000;
/// After an attempt of more work than this that gains nothing, a wider one is made only for a guard that does not hold.
const FUTILE_WORK: usize = 100_000;

/// What is wrong with a choice of values. The least is the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Faults {
    /// Guards that are false, and guards that are unknown though they are all in the language.
    broken: u32,
    doubtful: u32,
    /// Times that an input which is not declared gets another value.
    changes: u32,
    /// Steps with a boundary value at which the guard would hold in any case, by another input.
    masked: u32,
}

#[derive(Clone)]
struct Way {
    world: World,
    faults: Faults,
    /// Its latest entry in the attempt's list of what is settled.
    settled: Option<usize>,
}

/// The values that an input can have from its last change up to a step.
struct Settled {
    earlier: Option<usize>,
    input: InputId,
    last_step: usize,
    set: Set,
}

/// One run through a test.
struct Attempt<'a> {
    machine: &'a Machine<'a>,
    test: &'a Walk,
    given: &'a [Entry],
    width: usize,
    settled: Vec<Settled>,
    /// The least faults of a way that was not followed.
    best_dropped: Option<Faults>,
}

pub(crate) struct Chooser<'a> {
    machine: &'a Machine<'a>,
    control: &'a Control,
    spare_work: usize,
    tests_left: usize,
}

impl<'a> Chooser<'a> {
    /// A chooser for about this number of `tests`.
    pub(crate) fn new(machine: &'a Machine<'a>, tests: usize, control: &'a Control) -> Self {
        Self { machine, control, spare_work: SPARE_WORK, tests_left: tests }
    }

    /// A value for each input that each step needs. Those that are `given` stay.
    pub(crate) fn choose(&mut self, test: &Walk, given: &[Entry]) -> Result<Vec<Entry>> {
        let (machine, work) = (self.machine, &self.machine.interpreter.work);
        let needs = needs(machine, test);
        let mut best: Option<(Faults, Vec<Entry>)> = None;
        for width in WIDTHS.into_iter().take_while(|_| !needs.is_empty()) {
            // A test that cannot be run as it is gets more than its share.
            let allowed = match &best {
                None => usize::MAX,
                Some((faults, _)) => self.spare_work / if faults.broken > 0 { 2 } else { self.tests_left.max(2) },
            };
            work.set(0);
            let mut attempt = Attempt { machine, test, given, width, settled: Vec::new(), best_dropped: None };
            let way = attempt.run(&needs, allowed, self.control)?;
            self.spare_work -= if best.is_some() { work.get().min(self.spare_work) } else { 0 };
            let Some(way) = way else { break };
            match &best {
                Some((known, _)) if *known <= way.faults => {
                    if known.broken + known.doubtful == 0 && work.get() > FUTILE_WORK {
                        break;
                    }
                }
                _ => best = Some((way.faults, attempt.values(&way, &needs))),
            }
            if attempt.best_dropped.is_none_or(|dropped| dropped >= way.faults) {
                break;
            }
        }
        self.tests_left = self.tests_left.saturating_sub(1);
        Ok(best.map(|(_, entries)| entries).unwrap_or_default())
    }
}

/// A step that needs an input.
struct Need {
    step: usize,
    input: InputId,
    /// Whether no later step reads the value that it has here.
    is_last: bool,
}

fn needs(machine: &Machine, test: &Walk) -> Vec<Need> {
    let mut needs: Vec<Need> =
        machine.uses.along(test).map(|(step, input)| Need { step, input, is_last: true }).collect();
    let mut is_read_later: HashMap<InputId, bool> = HashMap::new();
    for need in needs.iter_mut().rev() {
        need.is_last =
            is_read_later.insert(need.input, !machine.uses.is_asked(test, need.step, need.input)) != Some(true);
    }
    needs
}

impl<'a> Attempt<'a> {
    /// The best way to the end, unless that takes more work than is `allowed`.
    fn run(&mut self, mut needs: &[Need], allowed: usize, control: &Control) -> Result<Option<Way>> {
        let (machine, test) = (self.machine, self.test);
        let blank = World::new(vec![Value::Unset; machine.program().variables.len()]);
        let worlds = self.reading(0).act(machine.program().at_start(test.start), vec![blank]);
        let mut ways: Vec<Way> =
            worlds.into_iter().map(|world| Way { world, faults: Faults::default(), settled: None }).collect();
        for step in 0..test.edges.len().max(1) {
            let here = needs.split_off(..needs.partition_point(|need| need.step == step)).unwrap_or_default();
            let mut next = Vec::new();
            for way in ways {
                control.check()?;
                if machine.interpreter.work.get() > allowed {
                    return Ok(None);
                }
                match test.edges.get(step) {
                    Some(&edge) => self.extend(way, step, edge, &mut next),
                    None => next.push(way),
                }
            }
            next.sort_by_key(|way| way.faults);
            ways = Vec::new();
            let mut seen = HashSet::new();
            for mut way in next {
                if ways.len() == self.width {
                    self.note_dropped(way.faults);
                    break;
                }
                here.iter().filter(|need| need.is_last).for_each(|need| self.settle(&mut way, need.input, step));
                ways.extend((self.width == 1 || seen.insert(way.world.clone())).then_some(way));
            }
        }
        Ok(ways.into_iter().next())
    }

    fn reading(&self, step: usize) -> Reading<'a> {
        let mut reading = Reading::new(&self.machine.interpreter, Entry::at(self.given, step), false);
        reading.takes_samples = true;
        reading
    }

    fn note_dropped(&mut self, faults: Faults) {
        self.best_dropped = Some(self.best_dropped.map_or(faults, |best| best.min(faults)));
    }

    /// Notes what is left of an input's set, and lets it have any value from the next step on.
    fn settle(&mut self, way: &mut Way, input: InputId, last_step: usize) {
        let set = way.world.set(input, &self.machine.program().inputs).clone();
        self.settled.push(Settled { earlier: way.settled.replace(self.settled.len()), input, last_step, set });
        way.world.forget(|other| other == input);
    }

    /// Adds the ways on from `way` by one step: with no input changed, with one, and with all that the step reads.
    fn extend(&mut self, way: Way, step: usize, edge: EdgeId, next: &mut Vec<Way>) {
        let (machine, before) = (self.machine, next.len());
        let may_change =
            |&id: &InputId| step > 0 && !machine.program().inputs[id].is_declared && way.world.is_narrowed(id);
        let changeable: Vec<InputId> = machine.uses.of(edge).iter().copied().filter(may_change).collect();
        self.pass(&way, step, edge, next);
        if self.width == 1 && next.len() > before && !changeable.is_empty() {
            return self.note_dropped(Faults { changes: way.faults.changes + 1, ..way.faults });
        }
        for changed in changeable.chunks(1).chain((changeable.len() > 1).then_some(&changeable[..])) {
            let mut way = way.clone();
            changed.iter().for_each(|&input| self.settle(&mut way, input, step - 1));
            way.faults.changes += changed.len() as u32;
            self.pass(&way, step, edge, next);
        }
        if next.len() == before {
            let faults = Faults { broken: way.faults.broken + 1, ..way.faults };
            let worlds = self.reading(step).act(machine.program().on_step(edge, machine.graph), vec![way.world]);
            next.extend(worlds.into_iter().map(|world| Way { world, faults, settled: way.settled }));
        }
    }

    fn pass(&self, way: &Way, step: usize, edge: EdgeId, next: &mut Vec<Way>) {
        let (machine, mut reading) = (self.machine, self.reading(step));
        machine.interpreter.charge(16 + 4 * way.world.size());
        let pinned: Vec<BoundaryId> = self.test.pinned(step).collect();
        let parts = machine.boundaries.pass(&mut reading, edge, &pinned, vec![way.world.clone()]);
        // A term that is outside the language is a fault only where the others could have decided the guard.
        let is_fault = !parts.sure.is_empty() || !machine.program().is_doubtful[edge];
        let doubtful = Faults { doubtful: way.faults.doubtful + u32::from(is_fault), ..way.faults };
        let (best, others) = match machine.boundaries.unmasked(&mut reading, &pinned, &parts.sure) {
            Some(unmasked) => (unmasked, parts.sure),
            None => (parts.sure, Vec::new()),
        };
        let masked = Faults { masked: way.faults.masked + 1, ..way.faults };
        for (worlds, faults) in [(best, way.faults), (others, masked), (parts.doubtful, doubtful)] {
            let worlds = reading.act(machine.program().on_step(edge, machine.graph), worlds);
            next.extend(worlds.into_iter().map(|world| Way { world, faults, settled: way.settled }));
        }
    }

    fn values(&self, way: &Way, needs: &[Need]) -> Vec<Entry> {
        let inputs = &self.machine.program().inputs;
        // For each input: its sets from the last to the first, and the value that it has.
        let mut sets: HashMap<InputId, Vec<&Settled>> = HashMap::new();
        for at in std::iter::successors(way.settled, |&at| self.settled[at].earlier) {
            sets.entry(self.settled[at].input).or_default().push(&self.settled[at]);
        }
        let mut current: HashMap<InputId, (i64, usize)> = HashMap::new();
        let entry = |&Need { step, input, .. }: &Need| {
            let earlier = current.get(&input).copied();
            if earlier.is_none_or(|(_, last_step)| last_step < step) {
                let Settled { set, last_step, .. } = sets.get_mut(&input)?.pop()?;
                let kept =
                    earlier.map(|(position, _)| position).filter(|&it| !inputs[input].is_declared && set.contains(it));
                current.insert(input, (kept.unwrap_or_else(|| inputs[input].preferred(set)), *last_step));
            }
            let given = Entry::find(Entry::at(self.given, step), input).cloned();
            Some(Entry { step, input, value: given.unwrap_or_else(|| inputs[input].value(current[&input].0)) })
        };
        needs.iter().filter_map(entry).collect()
    }
}
