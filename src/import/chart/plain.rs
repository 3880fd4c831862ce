//! Flattens a drawn chart that is always in one simple state, and remembers nothing.
//!
//! Each simple state is a node, whether or not it can be reached. An arrow into a composite state leads to its initial
//! state, and an arrow out of it leaves from each state inside: with `state C { [*] --> a; a --> b }`, the arrows
//! `x --> C` and `C --> y: stop` become x → a, a → y and b → y. Nodes and edges keep the order of the file.
//!
//! Such a chart is rewritten and not run. The engine would drop the states that no start leads to, and needs a start before
//! the options or `ends` have named one.

use std::collections::HashSet;

use super::report::{FLATTENED, INITIAL_LABEL, NO_INITIAL, details, drawn, guard_text};
use super::tree::Tree;
use super::{Chart, Effect, Kind, Notation, ROOT, StateId, Transition};
use crate::api::{Details, Edge, Pseudo};
use crate::error::Result;
use crate::graph::Id;
use crate::import::builder::ModelBuilder;
use crate::import::ends;
use crate::import::engine::NEVER_FIRES;
use crate::words::quoted;

pub(super) fn flatten(chart: &Chart, builder: &mut ModelBuilder) -> Result<()> {
    let plain = Plain::of(chart, builder)?;
    plain.add_nodes(builder)?;
    let is_left = plain.add_edges(builder)?;
    plain.mark_ends(&is_left, builder)
}

struct Plain<'c> {
    chart: &'c Chart,
    tree: Tree,
    is_composite: Vec<bool>,
    /// The arrows from the initial state of each composite state.
    initials: Vec<Vec<&'c Transition>>,
    /// Whether an arrow joins the state, or one inside it, to another in the same composite state.
    follows_sibling: Vec<bool>,
    precedes_sibling: Vec<bool>,
    /// The events that an inner state always takes itself, so that no state around it sees them.
    taken: HashSet<(StateId, &'c str)>,
    /// Whether an arrow starts or ends at a composite state or its initial state, so that edges and arrows differ.
    is_nested: bool,
}

impl<'c> Plain<'c> {
    fn of(chart: &'c Chart, builder: &ModelBuilder) -> Result<Self> {
        let (tree, count) = (Tree::of(chart, builder)?, chart.states.len());
        let mut is_composite = vec![true];
        is_composite.extend(chart.state_ids().map(|state| tree.substates(chart, state).next().is_some()));
        let mut plain = Self {
            chart,
            tree,
            is_composite,
            initials: vec![Vec::new(); count],
            follows_sibling: vec![false; count],
            precedes_sibling: vec![false; count],
            taken: HashSet::new(),
            is_nested: false,
        };
        for transition in &chart.transitions {
            builder.control.check()?;
            plain.survey(transition);
        }
        Ok(plain)
    }

    fn survey(&mut self, transition: &'c Transition) {
        let (chart, from, to) = (self.chart, transition.from, target(transition));
        self.is_nested |= self.is_composite[from.index()] || self.is_composite[to.index()];
        if self.is_inner_start(from) {
            self.initials[chart[from].parent.index()].push(transition);
        }
        if chart[from].parent != ROOT && transition.guard.is_none() {
            self.taken.extend(transition.events.iter().map(|event| (from, event.name.as_str())));
        }
        if let Some((tail, head)) = self.tree.siblings(from, to) {
            self.precedes_sibling[tail.index()] = true;
            self.follows_sibling[head.index()] = true;
        }
    }

    fn is_inner_start(&self, state: StateId) -> bool {
        self.chart[state].kind == Kind::Initial && self.chart[state].parent != ROOT
    }

    fn add_nodes(&self, builder: &mut ModelBuilder) -> Result<()> {
        for id in self.chart.state_ids() {
            let state = &self.chart[id];
            if self.is_composite[id.index()] {
                if self.chart.notation == Notation::States {
                    builder.note(FLATTENED.at(state.at), || quoted(&state.id));
                }
            } else if !self.is_inner_start(id) {
                builder.row = state.place();
                let node = builder.node(&state.id)?;
                node.label = state.label.clone();
                node.details = details(&state.details).into();
                if state.lies_in.is_some() || state.called.is_some() {
                    node.details.shown_as = Some(state.placed(state.name()));
                }
                match state.kind {
                    Kind::State | Kind::Parallel => {}
                    Kind::Initial => node.details.pseudo = Some(Pseudo::Initial),
                    Kind::Final => node.details.pseudo = Some(Pseudo::Final),
                    _ => node.details.pseudo = Some(Pseudo::Decision),
                }
            }
        }
        Ok(())
    }

    /// Tells for each state whether an edge leaves it.
    fn add_edges(&self, builder: &mut ModelBuilder) -> Result<Vec<bool>> {
        let drawn = if self.is_nested { drawn(self.chart, builder)? } else { Vec::new() };
        let mut is_left = vec![false; self.chart.states.len()];
        for (position, transition) in self.chart.transitions.iter().enumerate() {
            if self.is_inner_start(transition.from) {
                if transition.label.is_some() {
                    builder.note_line(INITIAL_LABEL, transition.at);
                }
                continue;
            }
            self.note_groups(transition, builder);
            let tails = self.exits(transition, builder)?;
            let heads = if transition.to.is_empty() { vec![ROOT] } else { self.entries(transition.to[0], builder)? };
            let count = tails.len().saturating_mul(heads.len());
            builder.room_for_edges(builder.model.edges.len().saturating_add(count))?;
            if count == 0 {
                builder.note(NEVER_FIRES.at((transition.at > 0).then_some(transition.at)), || {
                    quoted(&drawn[position].name)
                });
            }
            for from in tails {
                is_left[from.index()] = true;
                for &to in &heads {
                    let mut edge = self.edge(transition, from, if to == ROOT { from } else { to });
                    if count > 1 {
                        edge.id = edge.id.map(|id| format!("{id}/{}/{}", edge.from, edge.to));
                    }
                    if let Some(drawn) = drawn.get(position) {
                        edge.details.fires = vec![drawn.name.clone()];
                    }
                    builder.edge(edge)?;
                }
            }
        }
        Ok(is_left)
    }

    /// A group that no arrow touches only groups, and needs no warning.
    fn note_groups(&self, transition: &Transition, builder: &mut ModelBuilder) {
        for end in [transition.from, target(transition)] {
            if self.chart.notation == Notation::Boxes && self.is_composite[end.index()] {
                builder.note_name(FLATTENED.at(self.chart[end].place()), self.chart[end].name());
            }
        }
    }

    fn edge(&self, transition: &Transition, from: StateId, to: StateId) -> Edge {
        let Effect { script, shown, .. } = self.effect(transition, from, to);
        Edge {
            id: transition.id.clone(),
            label: transition.label.clone().or_else(|| Some(transition.events.first()?.name.clone())),
            guard: guard_text(transition),
            action: (!script.is_empty()).then_some(script),
            cost: transition.cost,
            details: Details { effects: shown, ..details(&transition.details) }.into(),
            ..Edge::new(&self.chart[from].id, &self.chart[to].id)
        }
    }

    /// The exit actions from the inside out, the transition's own, and the entry actions from the outside in.
    fn effect(&self, transition: &Transition, from: StateId, to: StateId) -> Effect {
        let Some(&drawn_target) = transition.to.first() else { return transition.effect.clone() };
        let is_crossed = |&state: &StateId| {
            [transition.from, drawn_target].iter().any(|&end| end == state || !self.tree.holds(state, end))
        };
        let mut effect = Effect::default();
        for state in self.tree.outwards(from).take_while(is_crossed) {
            effect.append(self.chart[state].on_exit.clone());
        }
        effect.append(transition.effect.clone());
        let entered: Vec<StateId> = self.tree.outwards(to).take_while(is_crossed).collect();
        for &state in entered.iter().rev() {
            effect.append(self.chart[state].on_entry.clone());
            if self.tree.holds(drawn_target, state) {
                let taken = self.initials[state.index()].iter().find(|arrow| self.tree.holds(target(arrow), to));
                effect.append(taken.map(|arrow| arrow.effect.clone()).unwrap_or_default());
            }
        }
        effect
    }

    /// The simple states that a transition leaves from. Nothing rests at a choice, so none is left from outside.
    fn exits(&self, transition: &Transition, builder: &mut ModelBuilder) -> Result<Vec<StateId>> {
        let (mut exits, mut pending) = (Vec::new(), vec![transition.from]);
        while let Some(state) = pending.pop() {
            builder.spend(size_of::<usize>())?;
            let is_inner = state != transition.from;
            let takes = |event: &super::Event| self.taken.contains(&(state, event.name.as_str()));
            if is_inner && !transition.events.is_empty() && transition.events.iter().all(takes) {
                continue;
            }
            if self.is_composite[state.index()] {
                builder.spend(size_of_val(self.tree.children(state)))?;
                pending.extend(self.left_substates(transition, state).iter().rev());
            } else if !is_inner || matches!(self.chart[state].kind, Kind::State | Kind::Final) {
                exits.push(state);
            }
        }
        Ok(exits)
    }

    /// The children of `composite` that a transition leaves from. One without an event waits for the composite's end.
    fn left_substates(&self, transition: &Transition, composite: StateId) -> Vec<StateId> {
        let all: Vec<StateId> = self.tree.substates(self.chart, composite).collect();
        let is_boxes = self.chart.notation == Notation::Boxes;
        if !transition.events.is_empty() || (composite != transition.from && !is_boxes) {
            return all;
        }
        let mut last: Vec<StateId> =
            all.iter().copied().filter(|&state| self.chart[state].kind == Kind::Final).collect();
        if last.is_empty() && is_boxes {
            last.extend(all.iter().filter(|state| !self.precedes_sibling[state.index()]));
        }
        if last.is_empty() { all } else { last }
    }

    /// The simple states that a transition into `state` arrives at.
    fn entries(&self, state: StateId, builder: &mut ModelBuilder) -> Result<Vec<StateId>> {
        if !self.is_composite[state.index()] && !self.is_inner_start(state) {
            return Ok(vec![state]);
        }
        let (mut entries, mut pending, mut seen) = (Vec::new(), vec![state], HashSet::new());
        while let Some(next) = pending.pop() {
            builder.spend(size_of::<usize>())?;
            if !seen.insert(next) {
                continue;
            }
            if self.is_inner_start(next) {
                pending.push(self.chart[next].parent);
            } else if self.is_composite[next.index()] {
                pending.extend(self.first_substates(next, builder)?.iter().rev());
            } else {
                entries.push(next);
            }
        }
        if entries.is_empty() {
            let state = &self.chart[state];
            let detail = format!("The `[*]` of {} leads back to it. Lead it to a state inside.", quoted(&state.id));
            return Err(builder.syntax(state.at, detail));
        }
        Ok(entries)
    }

    fn first_substates(&self, composite: StateId, builder: &mut ModelBuilder) -> Result<Vec<StateId>> {
        let mut first: Vec<StateId> = self.initials[composite.index()].iter().map(|arrow| target(arrow)).collect();
        if first.is_empty() && self.chart.notation == Notation::Boxes {
            builder.spend(size_of_val(self.tree.children(composite)))?;
            first.extend(
                self.tree.substates(self.chart, composite).filter(|state| !self.follows_sibling[state.index()]),
            );
        }
        if first.is_empty() {
            builder.note_name(NO_INITIAL.at(self.chart[composite].place()), &self.chart[composite].id);
            first.extend(self.tree.substates(self.chart, composite).next());
        }
        Ok(first)
    }

    fn mark_ends(&self, is_left: &[bool], builder: &mut ModelBuilder) -> Result<()> {
        let (chart, outermost) = (self.chart, self.tree.children(ROOT));
        let mut starts = chart.starts.clone();
        starts.extend(outermost.iter().filter(|&&state| chart[state].kind == Kind::Initial));
        if let ([], &[only]) = (&starts[..], outermost)
            && !self.initials[only.index()].is_empty()
        {
            starts.push(only);
        }
        for start in starts {
            let entries = self.entries(start, builder)?;
            builder.model.sources.extend(entries.into_iter().map(|state| chart[state].id.clone()));
        }

        if !chart.ends.is_empty() || outermost.iter().any(|&state| chart[state].kind == Kind::Final) {
            let finals = chart.state_ids().filter(|&state| chart[state].kind == Kind::Final && !is_left[state.index()]);
            let marked = chart.ends.iter().copied().filter(|state| !self.is_composite[state.index()]);
            builder.model.sinks = finals.chain(marked).map(|state| chart[state].id.clone()).collect();
            ends::add_dead_ends(builder);
        }
        Ok(())
    }
}

/// A drawn arrow has one head, or none if it stays in its state.
fn target(transition: &Transition) -> StateId {
    transition.to.first().copied().unwrap_or(transition.from)
}
