//! A chart as the engine sees it: a state is a configuration, and a part is a group of regions.

use super::groups::{Group, Groups};
use super::machine::{Configuration, Machine, Macrostep};
use super::meetings::{Meeting, meetings};
use super::memories::Memories;
use super::turns::Turns;
use super::{Kind, doubt, wording};
use crate::api::{EdgeData, Node};
use crate::error::Result;
use crate::import::engine::{Behaviour, Drawn, Guide, Move, Space};

pub(super) struct RunningChart<'m, 'c> {
    machine: &'m Machine<'c>,
    /// The transitions that the user drew as steps.
    drawn: &'m [Option<Drawn>],
    /// Nothing where every interleaving is kept. There are then no parts, and every move is a joint one.
    turns: Option<Turns<'m, 'c>>,
    /// Nothing where history states may remember any state.
    pub memories: Option<Memories>,
    meetings: Vec<Meeting>,
    /// The moves of the configuration whose parts were last asked for, each with its owner, until they are handed out.
    offered: Vec<(Option<Group>, Move<Self>)>,
}

impl<'m, 'c> RunningChart<'m, 'c> {
    /// Without `groups`, every interleaving is kept.
    pub fn new(machine: &'m Machine<'c>, drawn: &'m [Option<Drawn>], groups: Option<Groups>) -> Result<Self> {
        let meetings = if groups.is_some() { meetings(machine)? } else { Vec::new() };
        let turns = groups.map(|groups| Turns::new(machine, groups));
        Ok(Self { machine, drawn, turns, memories: None, meetings, offered: Vec::new() })
    }

    fn hand_out(&mut self, owner: Option<Group>) -> Vec<Move<Self>> {
        self.offered.extract_if(.., |(own, _)| *own == owner).map(|(_, next)| next).collect()
    }
}

impl<'c> Behaviour for RunningChart<'_, 'c> {
    type State = Configuration;
    type Part = Group;
    type Action = Macrostep<'c>;

    fn parts(&mut self, at: &Configuration) -> Result<Vec<Group>> {
        let (moves, turns) = (self.all_moves(at)?, self.turns.as_ref());
        self.offered = moves.into_iter().map(|next| (turns.and_then(|turns| turns.owner(at, &next.1)), next)).collect();
        Ok(turns.map(|turns| turns.order(at)).unwrap_or_default())
    }

    fn own_moves(&mut self, group: Group, _: &Configuration) -> Result<Vec<Move<Self>>> {
        Ok(self.hand_out(Some(group)))
    }

    fn joint_moves(&mut self, _: &[Group], _: &Configuration) -> Result<Vec<Move<Self>>> {
        Ok(self.hand_out(None))
    }

    fn all_moves(&mut self, at: &Configuration) -> Result<Vec<Move<Self>>> {
        let steps = self.machine.steps(at)?.into_iter();
        Ok(steps.map(|mut step| (std::mem::take(&mut step.to), step)).map(|(to, step)| (step, to)).collect())
    }

    fn keeps_turn(&mut self, group: Group, at: &Configuration) -> Result<bool> {
        self.turns.as_mut().map_or(Ok(false), |turns| turns.keeps_turn(group, at))
    }

    fn drop_repeats(&mut self, moves: &mut Vec<Move<Self>>, at: &Configuration) -> Result<()> {
        self.memories.iter_mut().for_each(|memories| memories.drop_new(moves, at));
        self.turns.as_mut().map_or(Ok(()), |turns| turns.drop_repeats(moves, at))
    }

    fn guide(&mut self, transition: usize, space: &Space<Self>) -> Result<Option<Guide<Configuration>>> {
        let chart = self.machine.chart;
        self.machine.charge(self.meetings.len())?;
        for meeting in self.meetings.iter().filter(|meeting| meeting.transition == transition) {
            self.machine.charge(space.states.len() + space.has_fired.len())?;
            let fired = chart.transitions.iter().zip(&space.has_fired).filter(|(_, has_fired)| **has_fired);
            let targets = fired.flat_map(|(fired, _)| &fired.to);
            if meeting.may_happen(&space.states.iter().flat_map(|at| &at.leaves).chain(targets).collect()) {
                return meeting.guide(self.machine).map(Some);
            }
        }
        Ok(None)
    }

    fn admit(&mut self, _: &Configuration, count: usize, _: &Space<Self>, _: Option<usize>) -> Result<()> {
        self.machine.room_for(count)
    }

    fn renew_work(&mut self) {
        self.machine.renew_work();
    }

    fn drawn(&self) -> &[Option<Drawn>] {
        self.drawn
    }

    fn fired(&self, step: &Macrostep<'c>) -> impl Iterator<Item = usize> {
        step.fired.iter().copied()
    }

    fn node(&mut self, at: &Configuration) -> Node {
        wording::node(self.machine, at)
    }

    fn edge(&self, from: &Configuration, step: &Macrostep<'c>, to: &Configuration) -> EdgeData {
        wording::edge(self.machine, self.drawn, from, step, to)
    }

    fn accepted(&mut self, at: &Configuration, is_reduced: bool) -> Result<Vec<String>> {
        let machine = self.machine;
        if machine.has_halted(at) {
            return Ok(Vec::new());
        }
        let active = at.leaves.iter().flat_map(|&leaf| machine.tree.outwards(leaf));
        let mut labels: Vec<String> = active.flat_map(|state| machine.events.prefixes(state)).cloned().collect();
        machine.charge(labels.len())?;
        if is_reduced {
            labels.extend(machine.steps(at)?.iter().filter_map(|step| wording::step_label(machine, at, step)));
        }
        Ok(labels)
    }

    fn in_doubt(&self, space: &Space<Self>) -> Vec<bool> {
        let entered = space.links.iter().flat_map(|link| &link.action.entered);
        doubt::in_doubt(self.machine, space.states.iter().map(|at| &**at), entered)
    }

    fn concurrent_parts(&self, _: &Space<Self>) -> Vec<(&str, usize)> {
        let parts = self.machine.chart.states.iter().filter(|state| matches!(state.kind, Kind::Parallel | Kind::Fork));
        parts.map(|state| (if state.id.is_empty() { "the chart's regions" } else { state.title() }, state.at)).collect()
    }
}
