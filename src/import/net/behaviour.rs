//! A net as the engine sees it: a state is a marking, and a part is a token.
//!
//! With the branches A1, A2 and B1, B2, the markings are A1+B1, A2+B1, B1 and B2. If A2 leads to a terminate event, its token
//! does not keep the turn, so A2+B1 also moves to A2+B2, and that to A2.

use std::rc::Rc;

use super::diagram::{Diagram, FlowId};
use super::names::Names;
use super::order::postorder;
use super::player::Player;
use super::tokens::{Marking, Net, PlaceId, TransitionId};
use super::wording;
use crate::api::{EdgeData, Node};
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::engine::{Behaviour, Drawn, Guide, Move};

/// The transitions that the engine counts are the diagram's flows.
pub(super) struct RunningNet<'a> {
    diagram: &'a Diagram,
    names: &'a Names,
    net: &'a Net,
    pub player: Player<'a>,
    /// For each flow: whether lines lead to it from a start.
    is_connected: Vec<bool>,
}

impl<'a> RunningNet<'a> {
    pub fn new<'b: 'a>(diagram: &'a Diagram, names: &'a Names, net: &'a Net, builder: &ModelBuilder<'b>) -> Self {
        let (mut is_reached, mut is_connected) = (vec![false; net.places.len()], vec![false; diagram.flows.len()]);
        postorder(net).into_iter().for_each(|place| is_reached[place.0] = true);
        for transition in net.transitions.iter().filter(|transition| is_reached[transition.inputs[0].0]) {
            transition.flows.iter().for_each(|flow| is_connected[flow.0] = true);
        }
        let player = Player::new(net, builder.limits.max_unfolded_states, builder.control);
        Self { diagram, names, net, player, is_connected }
    }

    pub fn starts(&self) -> Vec<Vec<PlaceId>> {
        self.net.starts.iter().map(|&start| vec![start]).collect()
    }

    fn play(&mut self, transitions: Vec<TransitionId>, at: &Marking) -> Result<Vec<Move<Self>>> {
        transitions
            .into_iter()
            .map(|first| self.player.play(first, at).map(|(action, to)| Move { action, to }))
            .collect()
    }
}

impl Behaviour for RunningNet<'_> {
    type State = Vec<PlaceId>;
    type Part = PlaceId;
    /// The transition that the tester takes, and the hidden ones that follow it.
    type Action = Vec<TransitionId>;

    fn parts(&mut self, at: &Self::State) -> Result<Vec<PlaceId>> {
        Ok(self.player.tokens_to_move(at))
    }

    fn own_moves(&mut self, token: PlaceId, at: &Self::State) -> Result<Vec<Move<Self>>> {
        let transitions = self.player.moves(token, at);
        self.play(transitions, at)
    }

    fn joint_moves(&mut self, moving: &[PlaceId], at: &Self::State) -> Result<Vec<Move<Self>>> {
        let events = self.player.events(moving, at);
        self.play(events, at)
    }

    fn keeps_turn(&mut self, token: PlaceId, at: &Self::State) -> Result<bool> {
        self.player.can_spare_others(token, at)
    }

    /// No marking is ruled out, so the search for the first missed flow is one for all of them.
    fn guide(&mut self, flow: usize, has_fired: &[bool], _: &[Rc<Self::State>]) -> Result<Option<Guide<Self::State>>> {
        let is_missed = |flow: usize| !has_fired[flow] && self.drawn(flow).is_some_and(|drawn| drawn.is_connected);
        Ok((is_missed(flow) && !(0..flow).rev().any(is_missed)).then(|| Box::new(|_: &Self::State| Some(0_usize)) as _))
    }

    fn admit<'t>(
        &mut self,
        marking: &Self::State,
        count: usize,
        trail: impl Iterator<Item = (&'t Self::State, &'t Self::Action)>,
    ) -> Result<()>
    where
        Self: 't,
    {
        self.player.check_bounded(marking, trail)?;
        self.player.check(count)
    }

    fn renew_work(&mut self) {
        self.player.work = 0;
    }

    fn transition_count(&self) -> usize {
        self.diagram.flows.len()
    }

    fn drawn(&self, flow: usize) -> Option<Drawn<'_>> {
        let (name, at) = (self.names.flow(FlowId(flow)), self.diagram.flows[flow].at);
        self.diagram.flows[flow].is_drawn.then_some(Drawn { name, at, is_connected: self.is_connected[flow] })
    }

    fn fired(&self, action: &Self::Action) -> impl Iterator<Item = usize> {
        action.iter().flat_map(|&transition| &self.net.transition(transition).flows).map(|flow| flow.0)
    }

    fn node(&mut self, at: &Self::State) -> Node {
        wording::node(self.net, at, self.player.focus(at), &self.player.ranks)
    }

    fn edge(&self, _: &Self::State, action: &Self::Action, _: &Self::State) -> EdgeData {
        wording::edge(action, self.diagram, self.names, self.net)
    }

    fn concurrent_parts(&self, states: &[Rc<Self::State>]) -> Vec<(&str, usize)> {
        let first = states.iter().find(|marking| self.net.branches(marking).count() > 1);
        let places = first.into_iter().flat_map(|marking| self.net.branches(marking)).map(|id| self.net.place(id));
        places.map(|place| (place.label.as_str(), place.at)).collect()
    }
}
