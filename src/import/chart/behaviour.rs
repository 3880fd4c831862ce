//! A chart as the engine sees it: a state is a configuration, and a part is a group of regions.

use std::rc::Rc;

use super::groups::{Group, Groups};
use super::machine::{Configuration, Machine, Macrostep};
use super::meetings::{Meeting, meetings};
use super::turns::Turns;
use super::{Kind, wording};
use crate::api::{EdgeData, Node};
use crate::error::Result;
use crate::import::engine::{Behaviour, Drawn, Guide, Move};

pub(super) struct RunningChart<'m, 'c> {
    machine: &'m Machine<'c>,
    /// The name of each transition that the user drew as a step.
    names: &'m [Option<String>],
    /// The most configurations that it may have, where that is below the machine's limit.
    most: usize,
    /// Nothing where every interleaving is kept. There are then no parts, and every move is a joint one.
    turns: Option<Turns<'m, 'c>>,
    meetings: Vec<Meeting>,
    /// The moves of the configuration whose parts were last asked for, each with its owner, until they are handed out.
    offered: Vec<(Option<Group>, Move<Self>)>,
}

impl<'m, 'c> RunningChart<'m, 'c> {
    pub fn whole(machine: &'m Machine<'c>, names: &'m [Option<String>], most: usize) -> Self {
        Self { machine, names, most, turns: None, meetings: Vec::new(), offered: Vec::new() }
    }

    pub fn in_turns(machine: &'m Machine<'c>, names: &'m [Option<String>], groups: Groups) -> Result<Self> {
        let turns = Some(Turns::new(machine, groups));
        Ok(Self { turns, meetings: meetings(machine)?, ..Self::whole(machine, names, usize::MAX) })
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
        self.offered =
            moves.into_iter().map(|next| (turns.and_then(|turns| turns.owner(at, &next.to)), next)).collect();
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
        Ok(steps.map(|mut step| Move { to: std::mem::take(&mut step.to), action: step }).collect())
    }

    fn keeps_turn(&mut self, group: Group, at: &Configuration) -> Result<bool> {
        self.turns.as_mut().map_or(Ok(false), |turns| turns.keeps_turn(group, at))
    }

    fn drop_repeats(&mut self, moves: &mut Vec<Move<Self>>, at: &Configuration) -> Result<()> {
        if let Some(turns) = &mut self.turns {
            let steps: Vec<_> = moves.iter().map(|next| (&next.action, &next.to)).collect();
            let mut needed = turns.needed(at, &steps)?.into_iter();
            moves.retain(|_| needed.next() == Some(true));
        }
        Ok(())
    }

    fn guide(
        &mut self,
        transition: usize,
        has_fired: &[bool],
        states: &[Rc<Configuration>],
    ) -> Result<Option<Guide<Configuration>>> {
        let chart = self.machine.chart;
        self.machine.charge(self.meetings.len())?;
        for meeting in self.meetings.iter().filter(|meeting| meeting.transition == transition) {
            self.machine.charge(states.len() + has_fired.len())?;
            let mut was_active = vec![false; chart.states.len()];
            let targets =
                chart.transitions.iter().zip(has_fired).filter(|(_, fired)| **fired).flat_map(|(fired, _)| &fired.to);
            states.iter().flat_map(|at| &at.leaves).chain(targets).for_each(|state| was_active[state.index()] = true);
            if meeting.may_happen(&was_active) {
                return meeting.guide(self.machine).map(Some);
            }
        }
        Ok(None)
    }

    fn admit<'t>(
        &mut self,
        _: &Configuration,
        count: usize,
        _: impl Iterator<Item = (&'t Self::State, &'t Self::Action)>,
    ) -> Result<()>
    where
        Self: 't,
    {
        if count > self.most { Err(self.machine.too_large()) } else { self.machine.room_for(count) }
    }

    fn renew_work(&mut self) {
        self.machine.renew_work();
    }

    fn transition_count(&self) -> usize {
        self.names.len()
    }

    fn drawn(&self, transition: usize) -> Option<Drawn<'_>> {
        let at = self.machine.chart.transitions[transition].at;
        Some(Drawn { name: self.names[transition].as_deref()?, at, is_connected: true })
    }

    fn fired(&self, step: &Macrostep<'c>) -> impl Iterator<Item = usize> {
        step.fired.iter().copied()
    }

    fn node(&mut self, at: &Configuration) -> Node {
        wording::node(self.machine, at)
    }

    fn edge(&self, from: &Configuration, step: &Macrostep<'c>, to: &Configuration) -> EdgeData {
        wording::edge(self.machine, self.names, from, step, to)
    }

    fn concurrent_parts(&self, _: &[Rc<Configuration>]) -> Vec<(&str, usize)> {
        let parts = self.machine.chart.states.iter().filter(|state| matches!(state.kind, Kind::Parallel | Kind::Fork));
        parts.map(|state| (if state.id.is_empty() { "the chart's regions" } else { state.title() }, state.at)).collect()
    }
}
