//! A net as the engine sees it: a state is a marking, and a part is a token.
//!
//! With the branches A1, A2 and B1, B2, the markings are A1+B1, A2+B1, B1 and B2. If A2 leads to a terminate event, its token
//! does not keep the turn, so A2+B1 also moves to A2+B2, and that to A2.

use super::names::Names;
use super::player::Player;
use super::tokens::{Marking, PlaceId, TransitionId};
use super::wording;
use crate::api::{EdgeData, Node};
use crate::error::Result;
use crate::graph::Id;
use crate::import::engine::{Behaviour, Drawn, Guide, Move, Space};

/// The transitions that the engine counts are the diagram's flows.
pub(super) struct RunningNet<'a> {
    pub names: &'a Names,
    pub player: Player<'a>,
}

impl RunningNet<'_> {
    fn play(&mut self, transitions: Vec<TransitionId>, at: &Marking) -> Result<Vec<Move<Self>>> {
        transitions.into_iter().map(|first| self.player.play(first, at)).collect()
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
    fn guide(&mut self, flow: usize, space: &Space<Self>) -> Result<Option<Guide<Self::State>>> {
        let is_missed = |flow: usize| !space.has_fired[flow] && self.drawn()[flow].iter().any(|own| own.is_connected);
        Ok((is_missed(flow) && !(0..flow).rev().any(is_missed)).then(|| Box::new(|_: &Self::State| Some(0_usize)) as _))
    }

    fn admit(&mut self, marking: &Self::State, count: usize, space: &Space<Self>, link: Option<usize>) -> Result<()> {
        self.player.check_bounded(marking, space.trail(link))?;
        self.player.check(count)
    }

    fn renew_work(&mut self) {
        self.player.work = 0;
    }

    fn drawn(&self) -> &[Option<Drawn>] {
        &self.names.flows
    }

    fn fired(&self, action: &Self::Action) -> impl Iterator<Item = usize> {
        action.iter().flat_map(|&transition| &self.player.net.transitions[transition].flows).map(|flow| flow.index())
    }

    fn node(&mut self, at: &Self::State) -> Node {
        wording::node(self.player.net, at, self.player.focus(at), &self.player.ranks)
    }

    fn edge(&self, _: &Self::State, action: &Self::Action, _: &Self::State) -> EdgeData {
        wording::edge(action, self.names, self.player.net)
    }

    fn accepted(&mut self, at: &Self::State, is_reduced: bool) -> Result<Vec<String>> {
        if !is_reduced {
            return Ok(Vec::new());
        }
        let tokens = self.player.tokens_to_move(at);
        let mut firsts = self.player.events(&tokens, at);
        tokens.into_iter().for_each(|token| firsts.extend(self.player.moves(token, at)));
        Ok(firsts.into_iter().filter_map(|first| self.player.net.transitions[first].label.clone()).collect())
    }

    fn concurrent_parts(&self, space: &Space<Self>) -> Vec<(&str, usize)> {
        let net = self.player.net;
        let first = space.states.iter().find(|marking| net.branches(marking).count() > 1);
        let places = first.into_iter().flat_map(|marking| net.branches(marking)).map(|id| &net.places[id]);
        places.map(|place| (place.label.as_str(), place.at)).collect()
    }
}
