//! What a run may be like, given the steps so far and no values for its inputs.

use super::input::{Input, InputId};
use super::set::Set;
use crate::graph::Id;
use crate::guards::value::Value;

/// Values for the model's variables, and for each input a set of values. Any choice from those sets leads here.
///
/// One is not always enough: after `a > 5 || b > 5` there is one with `a` above 5, and one with `a` up to 5 and `b` above.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::guards) struct World {
    pub values: Vec<Value>,
    /// In the order of their ids. An input that is not listed may have any value that is tried.
    narrowed: Vec<(InputId, Set)>,
}

impl World {
    pub(in crate::guards) fn new(values: Vec<Value>) -> Self {
        Self { values, narrowed: Vec::new() }
    }

    /// The values and sets that a copy of it has.
    pub(in crate::guards) fn size(&self) -> usize {
        self.values.len() + self.narrowed.len()
    }

    fn own_set(&self, id: InputId) -> Option<&Set> {
        self.narrowed.binary_search_by_key(&id, |(id, _)| *id).ok().map(|at| &self.narrowed[at].1)
    }

    pub(super) fn is_narrowed(&self, id: InputId) -> bool {
        self.own_set(id).is_some()
    }

    pub(super) fn set<'a>(&'a self, id: InputId, inputs: &'a [Input]) -> &'a Set {
        self.own_set(id).unwrap_or_else(|| &inputs[id.index()].tried)
    }

    pub(super) fn with(mut self, id: InputId, set: Set) -> Self {
        match self.narrowed.binary_search_by_key(&id, |(id, _)| *id) {
            Ok(at) => self.narrowed[at].1 = set,
            Err(at) => self.narrowed.insert(at, (id, set)),
        }
        self
    }

    /// The part of it in which the inputs are also as in `other`.
    pub(in crate::guards) fn within(mut self, other: &Self) -> Option<Self> {
        for (id, allowed) in &other.narrowed {
            let set = match self.own_set(*id) {
                None => allowed.clone(),
                Some(own) if own.is_part_of(allowed) => continue,
                Some(own) => Some(own.and(allowed)).filter(|set| !set.is_empty())?,
            };
            self = self.with(*id, set);
        }
        Some(self)
    }

    /// Lets these inputs have any value again.
    pub(in crate::guards) fn forget(&mut self, is_forgotten: impl Fn(InputId) -> bool) {
        self.narrowed.retain(|&(id, _)| !is_forgotten(id));
    }

    /// Whether all that is possible in `other` is possible here.
    pub(in crate::guards) fn holds(&self, other: &Self) -> bool {
        let is_wider = |(id, set): &(InputId, Set)| other.own_set(*id).is_some_and(|other| other.is_part_of(set));
        self.narrowed.iter().all(is_wider) && self.values == other.values
    }

    /// The two as one, if one holds the other or they differ in one input only.
    fn joined(&self, other: &Self, inputs: &[Input]) -> Option<Self> {
        if let Some((wider, _)) = [(self, other), (other, self)].into_iter().find(|(one, other)| one.holds(other)) {
            return Some(wider.clone());
        }
        let mut unlike = self.narrowed.iter().zip(&other.narrowed).filter(|(own, other)| own != other);
        let (((id, own), (other_id, others)), None) = (unlike.next()?, unlike.next()) else { return None };
        if id != other_id || self.narrowed.len() != other.narrowed.len() || self.values != other.values {
            return None;
        }
        let both = own.or(others);
        let is_any = both == inputs[id.index()].tried;
        let mut joined = self.clone().with(*id, both);
        joined.forget(|other| is_any && other == *id);
        Some(joined)
    }
}

/// The same possibilities in fewer worlds, in about the same order. `charge` is told the work.
pub(in crate::guards) fn merged(worlds: Vec<World>, inputs: &[Input], charge: impl Fn(usize)) -> Vec<World> {
    /// How many of the latest worlds a new one is compared with. Those that can be joined mostly come close together.
    const REACH: usize = 256;
    let mut kept: Vec<World> = Vec::with_capacity(worlds.len());
    for mut world in worlds {
        let mut place = kept.len();
        loop {
            let mut latest = (0..kept.len()).rev().take(REACH).inspect(|_| charge(2));
            let Some((at, joined)) = latest.find_map(|at| Some((at, kept[at].joined(&world, inputs)?))) else { break };
            kept.remove(at);
            (world, place) = (joined, place.min(at));
        }
        kept.insert(place.min(kept.len()), world);
    }
    kept
}

/// One world that holds all of these, and more.
pub(in crate::guards) fn widened(worlds: Vec<World>) -> Option<World> {
    worlds.into_iter().reduce(|mut all, world| {
        for (value, _) in all.values.iter_mut().zip(&world.values).filter(|(value, other)| value != other) {
            *value = Value::Unknown;
        }
        all.narrowed.retain_mut(|(id, set)| world.own_set(*id).map(|other| *set = set.or(other)).is_some());
        all
    })
}
