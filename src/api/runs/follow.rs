//! Finds the steps that a list of events stands for.
//!
//! An event may fit several steps, and automatic steps may lie between two events. So a run is in a set of states, a *layer*:
//! those that the event leads to, and those that automatic steps lead on to. Each layer is made once for each layer and event
//! before it, so that most events of a long log cost one look-up.
//!
//! A *reading* is one way through the layers. With `a —pay→ b —ship→ d` and `a —pay→ c`, the events `pay, ship` have one
//! reading, and `pay` alone has two. One reading is returned, and a step of it is *sure* if every reading has it.

use foldhash::HashMap;

use crate::control::{Control, WorkBudget};
use crate::error::{Error, Result};

/// The most states in a layer. Those that are furthest from the event are left out.
pub(crate) const MOST_STATES: usize = 2_000;
/// The links that are kept from one run to the next, and the most that one run may add. Each takes about 100 bytes.
const MOST_KEPT: usize = 500_000;
const MOST_IN_A_RUN: usize = 3_000_000;
/// The most links that all runs pass, which takes some seconds. Making a link counts as passing `NEW_LINK`.
const MOST_WORK: u64 = 2_000_000_000;
const NEW_LINK: usize = 100;

/// What happened, and the values that came with it. The [`System`] knows what the two numbers stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Event {
    pub name: u32,
    pub values: u32,
}

/// A way on from a state.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    /// The system's number for it.
    pub id: u32,
    /// Steps of one class do the same, at different places in the order of parallel parts. Classes are numbered from 0.
    pub class: u32,
    pub to: u32,
}

impl Step {
    const NONE: u32 = u32::MAX;

    /// What an event does that only tells where the run is.
    pub(crate) fn stay(to: u32) -> Self {
        Self { id: Self::NONE, class: Self::NONE, to }
    }
}

/// A model that can be run. It numbers its own states.
pub(crate) trait System {
    fn starts(&mut self, values: u32) -> Result<Vec<u32>>;

    /// The steps that the event `name` makes, or without one the automatic steps.
    fn steps(&mut self, from: u32, name: Option<u32>, values: u32) -> Result<Vec<Step>>;

    fn is_end(&self, state: u32) -> bool;

    /// Says that no number of a state will be used again.
    fn forget(&mut self) {}
}

/// A step between two positions in layers.
#[derive(Clone, Copy)]
struct Link {
    from: usize,
    to: usize,
    step: Step,
}

#[derive(Default)]
struct Layer {
    /// The first `entered` are those that the event leads to.
    states: Vec<u32>,
    entered: usize,
    /// The first layer that has the same states.
    like: usize,
    /// The event's links from the layer before, and then the automatic ones, in the order of the states that they leave.
    links: Vec<Link>,
    first_automatic: usize,
    /// For each state: the first link to it.
    reached_by: Vec<usize>,
    has_link_back: bool,
    is_cut: bool,
}

/// A step of a reading.
pub(crate) struct Taken {
    pub from: u32,
    pub step: Step,
    /// How many events had happened, with the one that makes this step.
    pub events: usize,
    pub is_sure: bool,
}

#[derive(Default)]
pub(crate) struct Reading {
    /// Nothing if the system has no start.
    pub start: Option<u32>,
    pub taken: Vec<Taken>,
    /// How many of the events fit.
    pub done: usize,
    /// Whether all fit, and lead to an end.
    pub is_finished: bool,
    /// Whether states were left out, so that there may be more readings.
    pub is_cut: bool,
    last_layer: usize,
}

pub(crate) struct Follower<'c> {
    layers: Vec<Layer>,
    after: HashMap<(Option<usize>, Event), usize>,
    by_states: HashMap<Vec<u32>, usize>,
    links: usize,
    classes: Classes,
    budget: WorkBudget,
    control: &'c Control,
}

impl<'c> Follower<'c> {
    pub(crate) fn new(control: &'c Control) -> Self {
        let (layers, after, by_states, classes) = Default::default();
        Self { layers, after, by_states, classes, links: 0, budget: WorkBudget::new(MOST_WORK), control }
    }

    /// Follows `events` as far as they fit. A reading that gets to an end is preferred; any other stops with its last event.
    /// `on_step` is shown each step of each reading, from the last to the first, with the state that it leaves.
    pub(crate) fn follow(
        &mut self,
        system: &mut impl System,
        events: &[Event],
        on_step: impl FnMut(u32, Step),
    ) -> Result<Reading> {
        let path = self.path(system, events)?;
        let (done, last_layer) = (path.len() - 1, path[path.len() - 1]);
        let last = &self.layers[last_layer];
        let mut ends: Vec<usize> =
            (0..last.states.len()).filter(|&at| done == events.len() && system.is_end(last.states[at])).collect();
        let (is_finished, is_cut) = (!ends.is_empty(), path.iter().any(|&layer| self.layers[layer].is_cut));
        if !is_finished {
            ends.extend(0..last.entered);
        }
        let mut reading = Reading { done, is_finished, is_cut, last_layer, ..Reading::default() };
        if !ends.is_empty() {
            self.read_back(&path, &ends, &mut reading, on_step)?;
        }
        Ok(reading)
    }

    /// How many of `events` fit.
    pub(crate) fn fitting(&mut self, system: &mut impl System, events: &[Event]) -> Result<usize> {
        Ok(self.path(system, events)?.len() - 1)
    }

    /// The first layer, and the one after each event that fits.
    fn path(&mut self, system: &mut impl System, events: &[Event]) -> Result<Vec<usize>> {
        if self.links > MOST_KEPT {
            (self.layers, self.after, self.by_states, self.links) = Default::default();
            system.forget();
        }
        let values = events.first().map_or(0, |event| event.values);
        let mut path = vec![self.layer(system, None, Event { name: 0, values })?];
        for &event in events {
            let next = self.layer(system, Some(self.layers[path[path.len() - 1]].like), event)?;
            if self.layers[next].states.is_empty() {
                break;
            }
            path.push(next);
        }
        Ok(path)
    }

    /// The states that the latest reading may be in after its last event, and how many of them that event led to.
    pub(crate) fn last_states(&self, reading: &Reading) -> (&[u32], usize) {
        let layer = &self.layers[reading.last_layer];
        (&layer.states, layer.entered)
    }

    /// The layer that `event` leads to, or the first one.
    fn layer(&mut self, system: &mut impl System, before: Option<usize>, event: Event) -> Result<usize> {
        if let Some(&known) = self.after.get(&(before, event)) {
            let links = self.layers[known].links.len();
            return spend(&mut self.budget, links, self.control).map(|()| known);
        }
        let (mut layer, mut positions) = (Layer::default(), HashMap::default());
        let mut add = |layer: &mut Layer, from: usize, steps: Vec<Step>| {
            self.links += 1 + steps.len();
            if self.links > MOST_IN_A_RUN {
                return Err(too_many_states());
            }
            spend(&mut self.budget, NEW_LINK * (1 + steps.len()), self.control)?;
            steps.into_iter().for_each(|step| layer.add(from, step, &mut positions));
            Ok::<(), Error>(())
        };
        match before {
            None => add(&mut layer, 0, system.starts(event.values)?.into_iter().map(Step::stay).collect())?,
            Some(before) => {
                for (from, &state) in self.layers[before].states.iter().enumerate() {
                    add(&mut layer, from, system.steps(state, Some(event.name), event.values)?)?;
                }
            }
        }
        (layer.entered, layer.first_automatic) = (layer.states.len(), layer.links.len());
        let mut from = 0;
        while let Some(&state) = layer.states.get(from) {
            add(&mut layer, from, system.steps(state, None, event.values)?)?;
            from += 1;
        }
        layer.has_link_back = layer.links[layer.first_automatic..].iter().any(|link| link.to < link.from);
        let number = self.layers.len();
        layer.like = *self.by_states.entry(layer.states.clone()).or_insert(number);
        self.layers.push(layer);
        self.after.insert((before, event), number);
        Ok(number)
    }

    /// Goes back through the layers of `path`, from the positions `ends` in the last.
    fn read_back(
        &mut self,
        path: &[usize],
        ends: &[usize],
        reading: &mut Reading,
        mut on_step: impl FnMut(u32, Step),
    ) -> Result<()> {
        // For each state that a reading passes: the classes that every way on has, up to where all readings meet again.
        let (mut ahead, mut behind) = (vec![None; self.layers[reading.last_layer].states.len()], Vec::new());
        ends.iter().for_each(|&end| ahead[end] = Some(0));
        let (mut at, classes, mut settled, taken) = (ends[0], &mut self.classes, 0, &mut reading.taken);
        taken.reserve(path.len());
        for (events, &layer) in path.iter().enumerate().rev() {
            let layer = &self.layers[layer];
            // All starts are linked from one state before the first layer.
            let before = events.checked_sub(1).map_or(&[Step::NONE][..], |last| &self.layers[path[last]].states);
            let (by_event, automatic) = layer.links.split_at(layer.first_automatic);
            loop {
                let mut is_changed = false;
                for link in automatic.iter().rev() {
                    let Some(later) = ahead[link.to] else { continue };
                    is_changed |= meet(&mut ahead[link.from], later | classes.bit(link.step.class));
                }
                if !(is_changed && layer.has_link_back) {
                    break;
                }
                spend(&mut self.budget, automatic.len(), self.control)?;
            }
            behind.clear();
            behind.resize(before.len(), None);
            for link in by_event {
                let Some(later) = ahead[link.to] else { continue };
                meet(&mut behind[link.from], later | classes.bit(link.step.class));
            }
            let leaves = |link: usize| {
                let states = if link < by_event.len() { before } else { &layer.states[..] };
                states[layer.links[link].from]
            };
            for (position, link) in layer.links.iter().enumerate().rev() {
                if ahead[link.to].is_some() && link.step.id != Step::NONE {
                    on_step(leaves(position), link.step);
                }
            }
            loop {
                let link = layer.reached_by[at];
                let Link { from, step, .. } = layer.links[link];
                if step.id != Step::NONE {
                    taken.push(Taken { from: leaves(link), step, events, is_sure: false });
                }
                (reading.start, at) = (Some(step.to), from);
                if link < by_event.len() {
                    break;
                }
            }
            if behind.iter().flatten().count() == 1 {
                let sure = behind[at].replace(0).unwrap_or(0);
                taken[settled..].iter_mut().for_each(|it| it.is_sure = sure & classes.bit(it.step.class) != 0);
                classes.clear();
                settled = taken.len();
            }
            std::mem::swap(&mut ahead, &mut behind);
        }
        taken.reverse();
        Ok(())
    }
}

impl Layer {
    fn add(&mut self, from: usize, step: Step, positions: &mut HashMap<u32, usize>) {
        if self.states.len() == MOST_STATES && !positions.contains_key(&step.to) {
            self.is_cut = true;
            return;
        }
        let to = *positions.entry(step.to).or_insert(self.states.len());
        if to == self.states.len() {
            self.states.push(step.to);
            self.reached_by.push(self.links.len());
        }
        self.links.push(Link { from, to, step });
    }
}

/// Gives each class a bit in a set. Those for which no bit is left get none, and so are never sure.
#[derive(Default)]
struct Classes {
    /// For each class: its position in `given`, from 1.
    positions: Vec<u8>,
    given: Vec<usize>,
}

impl Classes {
    fn bit(&mut self, class: u32) -> u128 {
        if class == Step::NONE {
            return 0;
        }
        let class = class as usize;
        if class >= self.positions.len() {
            self.positions.resize(class + 1, 0);
        }
        if self.positions[class] == 0 && self.given.len() < u128::BITS as usize {
            self.given.push(class);
            self.positions[class] = self.given.len() as u8;
        }
        self.positions[class].checked_sub(1).map_or(0, |bit| 1 << bit)
    }

    fn clear(&mut self) {
        self.given.drain(..).for_each(|class| self.positions[class] = 0);
    }
}

/// Keeps the classes that a further way on has too, and says whether that changed anything.
fn meet(known: &mut Option<u128>, classes: u128) -> bool {
    let both = known.map_or(classes, |known| known & classes);
    known.replace(both) != Some(both)
}

fn spend(budget: &mut WorkBudget, work: usize, control: &Control) -> Result<()> {
    budget.spend(work);
    if budget.is_spent() { Err(too_many_states()) } else { control.check() }
}

fn too_many_states() -> Error {
    Error::too_large(
        "The events lead through too many states to follow. Send fewer or shorter runs, or give the model's steps labels \
         that tell them apart.",
    )
}
