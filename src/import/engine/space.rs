//! The states and moves that become the graph.

use std::rc::Rc;

use super::behaviour::{Behaviour, Move};
use crate::error::Result;
use crate::import::builder::ModelBuilder;

/// A set whose members are numbered in the order they were added.
pub(in crate::import) type Numbered<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

pub(in crate::import) struct Link<Action> {
    pub from: usize,
    pub to: usize,
    pub action: Action,
}

/// States and links are numbered in the order they were added, so what joins later changes no earlier id.
pub(in crate::import) struct Space<B: Behaviour> {
    pub states: Numbered<Rc<B::State>>,
    pub links: Vec<Link<B::Action>>,
    pub starts: Vec<usize>,
    /// For each transition: whether a link fires it.
    pub has_fired: Vec<bool>,
    /// Whether a legal move was left out.
    pub(super) is_reduced: bool,
    /// Whether a search gave up, so that a transition which no link fires may still fire in some run.
    pub(super) is_unsettled: bool,
    /// For each state: the link that first led to it, if taking turns did.
    reached_by: Vec<Option<usize>>,
}

impl<B: Behaviour> Space<B> {
    pub(super) fn new(model: &mut B, first: &[B::State]) -> Result<Self> {
        let (states, links, starts, reached_by, is_reduced, is_unsettled) = Default::default();
        let has_fired = vec![false; model.drawn().len()];
        let mut space = Self { states, links, starts, has_fired, is_reduced, is_unsettled, reached_by };
        space.starts = first.iter().map(|start| space.add(model, start.clone(), None)).collect::<Result<_>>()?;
        Ok(space)
    }

    /// The number of a state, which is added if it is new.
    pub(super) fn add(&mut self, model: &mut B, state: B::State, reached_by: Option<usize>) -> Result<usize> {
        if let Some(known) = self.states.get_index_of(&state) {
            return Ok(known);
        }
        model.admit(&state, self.states.len() + 1, self, reached_by)?;
        self.reached_by.push(reached_by);
        Ok(self.states.insert_full(Rc::new(state)).0)
    }

    /// Goes back from `link` through the moves that first led to it, each with the state that it leaves.
    pub fn trail(&self, link: Option<usize>) -> impl Iterator<Item = (&B::State, &B::Action)> {
        let links = std::iter::successors(link, |&link| self.reached_by[self.links[link].from]);
        links.map(|link| (&*self.states[self.links[link].from], &self.links[link].action))
    }

    /// Adds a move as a link, and gives the number of the state after it.
    pub(super) fn link(&mut self, model: &mut B, from: usize, next: Move<B>, builder: &ModelBuilder) -> Result<usize> {
        let (link, (action, to)) = (self.links.len(), next);
        builder.room_for_edges(link + 1)?;
        model.fired(&action).for_each(|transition| self.has_fired[transition] = true);
        self.links.push(Link { from, to: from, action });
        self.links[link].to = self.add(model, to, Some(link))?;
        Ok(self.links[link].to)
    }

    /// Replaces the links by every legal move between two of the states.
    pub fn link_all(&mut self, model: &mut B, builder: &ModelBuilder) -> Result<()> {
        (self.links, self.is_reduced) = (Vec::new(), false);
        self.reached_by.fill(None);
        for from in 0..self.states.len() {
            for next in model.all_moves(&self.states[from])? {
                if self.states.contains(&next.1) {
                    self.link(model, from, next, builder)?;
                } else {
                    self.is_reduced = true;
                }
            }
        }
        Ok(())
    }
}
