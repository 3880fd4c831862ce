//! The states and moves that become the graph.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::behaviour::{Behaviour, Move};
use crate::error::Result;
use crate::import::builder::ModelBuilder;

pub(in crate::import) struct Link<Action> {
    pub from: usize,
    pub to: usize,
    pub action: Action,
}

/// States and links are numbered in the order they were added, so what joins later changes no earlier id.
pub(in crate::import) struct Space<B: Behaviour> {
    pub states: Vec<Rc<B::State>>,
    pub links: Vec<Link<B::Action>>,
    pub starts: Vec<usize>,
    /// For each transition: whether a link fires it.
    pub has_fired: Vec<bool>,
    /// Whether a legal move was left out.
    pub(super) is_reduced: bool,
    /// Whether a search gave up, so that a transition which no link fires may still fire in some run.
    pub(super) is_unsettled: bool,
    numbers: FxHashMap<Rc<B::State>, usize>,
    /// For each state: the link that first led to it, if taking turns did.
    reached_by: Vec<Option<usize>>,
}

impl<B: Behaviour> Space<B> {
    pub(super) fn new(model: &mut B, starts: &[B::State]) -> Result<Self> {
        let (states, links, numbers, reached_by) = Default::default();
        let (has_fired, is_reduced, is_unsettled) = (vec![false; model.transition_count()], false, false);
        let mut space =
            Self { states, links, starts: Vec::new(), has_fired, is_reduced, is_unsettled, numbers, reached_by };
        for start in starts {
            let number = space.add(model, start.clone(), None)?;
            space.starts.push(number);
        }
        Ok(space)
    }

    pub(super) fn number(&self, state: &B::State) -> Option<usize> {
        self.numbers.get(state).copied()
    }

    /// The number of a state, which is added if it is new.
    pub(super) fn add(&mut self, model: &mut B, state: B::State, reached_by: Option<usize>) -> Result<usize> {
        if let Some(known) = self.number(&state) {
            return Ok(known);
        }
        let trail = std::iter::successors(reached_by, |&link| self.reached_by[self.links[link].from]);
        let trail = trail.map(|link| (&*self.states[self.links[link].from], &self.links[link].action));
        model.admit(&state, self.states.len() + 1, trail)?;
        let state = Rc::new(state);
        self.numbers.insert(Rc::clone(&state), self.states.len());
        self.states.push(state);
        self.reached_by.push(reached_by);
        Ok(self.states.len() - 1)
    }

    /// Adds a move as a link, and gives the number of the state after it.
    pub(super) fn link(&mut self, model: &mut B, from: usize, next: Move<B>, builder: &ModelBuilder) -> Result<usize> {
        let link = self.links.len();
        builder.room_for_edges(link + 1)?;
        model.fired(&next.action).for_each(|transition| self.has_fired[transition] = true);
        self.links.push(Link { from, to: from, action: next.action });
        self.links[link].to = self.add(model, next.to, Some(link))?;
        Ok(self.links[link].to)
    }

    /// Keeps the states, and forgets the moves between them.
    pub(super) fn unlink(&mut self) {
        (self.links, self.is_reduced) = (Vec::new(), false);
        self.reached_by.fill(None);
    }

    /// For each state: those that lead to it.
    pub fn predecessors(&self) -> Vec<Vec<usize>> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        self.links.iter().for_each(|link| predecessors[link.to].push(link.from));
        predecessors
    }
}

/// Marks `node` and all that lead to it.
pub(in crate::import) fn mark_backwards(node: usize, predecessors: &[Vec<usize>], is_marked: &mut [bool]) {
    let mut pending = vec![node];
    while let Some(next) = pending.pop() {
        if !std::mem::replace(&mut is_marked[next], true) {
            pending.extend(&predecessors[next]);
        }
    }
}
