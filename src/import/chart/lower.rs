//! Rewrites what only drawings have in the terms of an executable chart.
//!
//! Afterwards regions are states inside a parallel one, the arrows from inner initial states and from history states are
//! default entries, entry and exit points are choices outside their composite state, and each arrow into a join leads to
//! a state of its own that waits there.

use std::collections::BTreeMap;

use super::report::INITIAL_LABEL;
use super::threads::threads;
use super::tree::Tree;
use super::{Chart, DefaultEntry, Kind, ROOT, State, StateId, Transition};
use crate::api::WarningCode;
use crate::error::Result;
use crate::graph::Id;
use crate::import::builder::{ModelBuilder, Note};
use crate::words::{AT_A_JOIN, quoted};

const JOIN_AS_MERGE: Note = Note {
    code: WarningCode::AssumedMerge,
    message: "Nothing runs in parallel, so a join was read as a point where any one of its arrows goes on: {}.",
};

/// What lowering adds to a chart.
#[derive(Default)]
pub(super) struct Lowered {
    /// The transitions that became default entries, and so are no steps.
    pub default_entries: Vec<usize>,
    /// For each join: the transitions from its waiting states to it, which fire together.
    pub joins: BTreeMap<StateId, Vec<usize>>,
}

pub(super) fn lower(chart: &mut Chart, builder: &mut ModelBuilder) -> Result<Lowered> {
    move_points_out(chart);
    make_regions(chart, builder)?;
    let default_entries = make_default_entries(chart, builder)?;
    Ok(Lowered { default_entries, joins: make_waiting_states(chart, builder)? })
}

/// Forks and joins are drawn alike, so people mix them up. A bar with several arrows in and one out is a join, and a join in
/// a chart where nothing forks could never be passed.
pub(super) fn correct_bars(chart: &mut Chart, builder: &mut ModelBuilder) {
    let bars: Vec<StateId> =
        chart.state_ids().filter(|&state| matches!(chart[state].kind, Kind::Fork | Kind::Join)).collect();
    if bars.is_empty() {
        return;
    }
    let (arrows, mut entering) = (chart.outgoing(), vec![0; chart.states.len()]);
    chart.transitions.iter().flat_map(|transition| &transition.to).for_each(|to| entering[to.index()] += 1);
    let forks = |bar: &StateId| arrows[bar.index()].len() > 1;
    let is_concurrent =
        bars.iter().any(forks) || chart.states.iter().any(|state| state.region > 0 || state.kind == Kind::Parallel);
    for bar in bars.into_iter().filter(|bar| entering[bar.index()] > 1 && !forks(bar)) {
        chart[bar].kind = if is_concurrent { Kind::Join } else { Kind::Choice };
        if !is_concurrent {
            builder.note(JOIN_AS_MERGE.at(chart[bar].at), || quoted(chart[bar].title()));
        }
    }
}

/// A point on the border of a composite state is passed before that is entered, or after it is left.
fn move_points_out(chart: &mut Chart) {
    let arrows = chart.outgoing();
    for point in chart.state_ids() {
        let (kind, composite, arrows) = (chart[point].kind, chart[point].parent, &arrows[point.index()]);
        if !matches!(kind, Kind::EntryPoint | Kind::ExitPoint) {
            continue;
        }
        if kind == Kind::ExitPoint && arrows.is_empty() {
            chart[point].kind = Kind::Final;
            continue;
        }
        let targets = arrows.iter().flat_map(|&arrow| &chart.transitions[arrow].to);
        let mut regions = targets.filter(|&&to| chart[to].parent == composite).map(|&to| chart[to].region);
        let enters_several = regions.next().is_some_and(|first| regions.any(|region| region != first));
        chart[point].kind = if enters_several { Kind::Fork } else { Kind::Choice };
        (chart[point].parent, chart[point].region) = (chart[composite].parent, chart[composite].region);
    }
}

fn make_regions(chart: &mut Chart, builder: &mut ModelBuilder) -> Result<()> {
    let mut composites: BTreeMap<StateId, BTreeMap<usize, Vec<StateId>>> = BTreeMap::new();
    for state in chart.state_ids() {
        composites.entry(chart[state].parent).or_default().entry(chart[state].region).or_default().push(state);
    }
    for (composite, regions) in composites.into_iter().filter(|(_, regions)| regions.len() > 1) {
        chart[composite].kind = Kind::Parallel;
        for (number, members) in regions {
            let id = format!("{} (region {})", chart[composite].id, number + 1);
            let region = State::new(id.trim_start(), Kind::State, composite, chart[members[0]].at);
            let region = chart.add_state(region, builder)?;
            for member in members {
                chart[member].parent = region;
            }
        }
    }
    Ok(())
}

fn make_default_entries(chart: &mut Chart, builder: &mut ModelBuilder) -> Result<Vec<usize>> {
    let (tree, arrows) = (Tree::of(chart, builder)?, chart.outgoing());
    let mut made = Vec::new();
    for state in chart.state_ids() {
        let (kind, composite, arrows) = (chart[state].kind, chart[state].parent, &arrows[state.index()]);
        let is_inner_start = kind == Kind::Initial && composite != ROOT;
        let Some(&first) = arrows.first().filter(|_| is_inner_start || kind.is_history()) else { continue };
        let arrow = &chart.transitions[first];
        let leads_inside = arrow.to.iter().all(|&to| to != composite && to != state && tree.holds(composite, to));
        if leads_inside && (arrows.len() == 1 || kind.is_history()) {
            if arrow.label.is_some() {
                builder.note_line(INITIAL_LABEL, arrow.at);
            }
            let entry = DefaultEntry { targets: arrow.to.clone(), effect: arrow.effect.clone() };
            chart[if is_inner_start { composite } else { state }].default_entry = Some(Box::new(entry));
            made.push(first);
        } else if is_inner_start {
            chart[state].kind = Kind::Choice;
            chart[composite].default_entry =
                Some(Box::new(DefaultEntry { targets: vec![state], ..Default::default() }));
        }
    }
    Ok(made)
}

/// A branch that has reached a join waits in its own region, since the others must go on. Several arrows from one
/// branch are alternatives, and lead to the same waiting state.
fn make_waiting_states(chart: &mut Chart, builder: &mut ModelBuilder) -> Result<BTreeMap<StateId, Vec<usize>>> {
    let mut joins: BTreeMap<StateId, Vec<usize>> = BTreeMap::new();
    let drawn_joins: Vec<StateId> = chart.state_ids().filter(|&state| chart[state].kind == Kind::Join).collect();
    let threads = threads(chart, &Tree::of(chart, builder)?);
    let mut waiting: BTreeMap<(StateId, StateId), StateId> = BTreeMap::new();
    for position in 0..chart.transitions.len() {
        let Transition { from, at, .. } = chart.transitions[position];
        let &[join] = &chart.transitions[position].to[..] else { continue };
        if chart[join].kind != Kind::Join {
            continue;
        }
        let thread = threads[from.index()];
        let branch = if thread == ROOT || thread == threads[join.index()] { from } else { thread };
        let state = match waiting.get(&(join, branch)) {
            Some(&state) => state,
            None => {
                let id = format!("{} (from {})", chart[join].id, chart[branch].id);
                let label = Some(format!("{} (from {})", chart[join].title(), chart[branch].title()));
                let called = Some(format!("{}{AT_A_JOIN}", chart[branch].title()));
                let state = State { label, called, ..State::new(id, Kind::Join, chart[from].parent, at) };
                let state = chart.add_state(state, builder)?;
                waiting.insert((join, branch), state);
                joins.entry(join).or_default().push(chart.transitions.len());
                chart.add_transition(Transition::arrow(state, join, None, at), builder)?;
                state
            }
        };
        chart.transitions[position].to = vec![state];
    }
    // Once it is passed, a join takes all its arrows, as a fork does.
    for join in drawn_joins {
        chart[join].kind = Kind::Fork;
    }
    Ok(joins)
}
