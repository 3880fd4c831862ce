//! What the engine asks of a model.

use std::hash::Hash;

use super::space::Space;
use crate::api::{EdgeData, Node};
use crate::error::Result;

/// One step of a test, and the state after it.
pub(in crate::import) type Move<B> = (<B as Behaviour>::Action, <B as Behaviour>::State);

/// A transition or a flow as the user drew it.
#[derive(Clone)]
pub(in crate::import) struct Drawn {
    pub name: String,
    /// The byte where the file has it.
    pub at: usize,
    /// False if no line leads to it from a start, so that no order of the parts can fire it.
    pub is_connected: bool,
}

/// Estimates the moves from a state to a transition. It gives nothing only where there surely is no way.
pub(in crate::import) type Guide<State> = Box<dyn Fn(&State) -> Option<usize>>;

/// A model that can be run one move at a time. Its transitions are numbered from 0.
pub(in crate::import) trait Behaviour: Sized {
    type State: Clone + Eq + Hash;
    /// Something that moves independently of the others in a state.
    type Part: Copy;
    /// What happens in a move.
    type Action: Clone + Eq + Hash;

    /// The parts, in the order in which they take turns.
    fn parts(&mut self, at: &Self::State) -> Result<Vec<Self::Part>>;

    fn own_moves(&mut self, part: Self::Part, at: &Self::State) -> Result<Vec<Move<Self>>>;

    /// The moves that belong to no one part, and can happen while `moving` have the turn.
    fn joint_moves(&mut self, moving: &[Self::Part], at: &Self::State) -> Result<Vec<Move<Self>>>;

    /// Every legal move.
    fn all_moves(&mut self, at: &Self::State) -> Result<Vec<Move<Self>>> {
        let (parts, mut moves) = (self.parts(at)?, Vec::new());
        for &part in &parts {
            moves.extend(self.own_moves(part, at)?);
        }
        moves.extend(self.joint_moves(&parts, at)?);
        Ok(moves)
    }

    /// Whether `part` has a way on that leaves the later parts running, so that they can wait for it.
    fn keeps_turn(&mut self, part: Self::Part, at: &Self::State) -> Result<bool>;

    /// May drop the moves that a part has made before from the same place, but must leave it one way on.
    fn drop_repeats(&mut self, _moves: &mut Vec<Move<Self>>, _at: &Self::State) -> Result<()> {
        Ok(())
    }

    /// A guide for the search of every order, if that might fire a transition which taking turns has not.
    fn guide(&mut self, transition: usize, space: &Space<Self>) -> Result<Option<Guide<Self::State>>>;

    /// Refuses a new state that would make `count` too many. `link` is the one of `space` that leads to it, if any.
    fn admit(&mut self, state: &Self::State, count: usize, space: &Space<Self>, link: Option<usize>) -> Result<()>;

    /// Starts the count of work afresh. A method fails with `too_large` once that count is past the model's limit.
    fn renew_work(&mut self);

    /// Each transition, or nothing for one that no test needs to take.
    fn drawn(&self) -> &[Option<Drawn>];

    fn fired(&self, action: &Self::Action) -> impl Iterator<Item = usize>;

    /// The state as a node. Its id and label depend on the state alone, and never on what else is in the graph.
    fn node(&mut self, state: &Self::State) -> Node;

    fn edge(&self, from: &Self::State, action: &Self::Action, to: &Self::State) -> EdgeData;

    /// The labels of the events that a state takes. Unless the graph `is_reduced`, those that label a move may be left out.
    fn accepted(&mut self, at: &Self::State, is_reduced: bool) -> Result<Vec<String>>;

    /// For each transition: whether something that was not evaluated could fire it. Those past the end have no such way.
    fn in_doubt(&self, _space: &Space<Self>) -> Vec<bool> {
        Vec::new()
    }

    /// The names and places of what runs in parallel, for the warning that interleavings were reduced.
    fn concurrent_parts(&self, space: &Space<Self>) -> Vec<(&str, usize)>;
}
