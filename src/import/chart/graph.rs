//! Runs a chart, and finds where its tests start and end.

use rustc_hash::FxHashSet;

use super::behaviour::RunningChart;
use super::groups::{Groups, Merge};
use super::lower::{Lowered, lower};
use super::machine::{Configuration, Machine, Macrostep};
use super::memories::Memories;
use super::report::{self, ENDLESS, FLATTENED, LONE, NO_INITIAL, NO_WAY_TO_END};
use super::wording::label;
use super::{Chart, Kind, Notation, ROOT, StateId, Transition, targets};
use crate::api::WarningCode;
use crate::error::{ErrorCode, Result};
use crate::graph::Id;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::ends::{DEAD_END, FIRST_STATE};
use crate::import::engine::{self, Backwards, Drawn, Space};
use crate::words::quoted;

/// The most configurations for which every interleaving is kept. A picture of more is hard to read.
const FEW: usize = 64;

/// The most configurations for which regions that share an event keep every interleaving among themselves. Four regions
/// of six states have 1,296.
const MANY: usize = 3000;

const FEW_MEMORIES: Note = Note {
    code: WarningCode::ReducedInterleavings,
    message: "The history states can remember too many combinations of states, so the graph has only those that it takes to \
              fire every transition: {}. The criterion `transition` covers the chart.",
};

type Explored<'m, 'c> = (RunningChart<'m, 'c>, Space<RunningChart<'m, 'c>>);

pub(super) fn flatten(mut chart: Chart, builder: &mut ModelBuilder) -> Result<()> {
    let mut drawn: Vec<Option<Drawn>> = report::drawn(&chart, builder)?.into_iter().map(Some).collect();
    let drawn_states = chart.states.len();
    let lowered = match chart.notation {
        Notation::Executable => targets::check(&chart, builder).map(|()| Lowered::default())?,
        Notation::States | Notation::Boxes => lower(&mut chart, builder)?,
    };
    drawn.resize(chart.transitions.len(), None);
    for &transition in &lowered.default_entries {
        drawn[transition] = None;
    }
    let machine = Machine::new(&chart, &lowered, builder)?;
    if !machine.is_executable() {
        note_composites(&machine, drawn_states, builder);
    }

    let starts = starts(&machine, builder)?;
    let (mut running, mut space) = match explore(&machine, &drawn, &starts, builder) {
        Err(error) if error.code() == ErrorCode::TooLarge => {
            with_few_memories(&machine, &drawn, &starts, builder)?.ok_or(error)?
        }
        found => found?,
    };
    let ids = engine::write(&mut running, &mut space, &mut Default::default(), builder)?;
    builder.model.concurrent = space.states.iter().any(|at| at.leaves.len() > 1);
    note_lone_states(&machine, &space, drawn_states, builder);
    mark_ends(&machine, &space, &ids, builder)
}

/// Names the states that nothing enters or leaves. They are in no configuration, and have no transition that never fires.
fn note_lone_states(machine: &Machine, space: &Space<RunningChart>, drawn_states: usize, builder: &mut ModelBuilder) {
    let (chart, tree) = (machine.chart, &machine.tree);
    let mut used: FxHashSet<StateId> = space.states.iter().flat_map(|at| at.leaves.iter().copied()).collect();
    used.extend(chart.transitions.iter().flat_map(|transition| transition.to.iter().chain([&transition.from])));
    for state in chart.state_ids() {
        match &chart[state].default_entry {
            Some(entry) => used.extend(&entry.targets),
            None if chart[state].kind == Kind::Parallel => used.extend(tree.children(state)),
            None => used.extend(tree.substates(chart, state).next()),
        }
    }
    for state in chart.state_ids().take(drawn_states).filter(|&state| state != ROOT && !used.contains(&state)) {
        if matches!(chart[state].kind, Kind::State | Kind::Final) && tree.children(state).is_empty() {
            builder.note(LONE.at(chart[state].at), || quoted(chart[state].label.as_ref().unwrap_or(&chart[state].id)));
        }
    }
}

/// Keeps every interleaving if they are few, and otherwise lets the independent groups take turns.
fn explore<'m, 'c>(
    machine: &'m Machine<'c>,
    drawn: &'m [Option<Drawn>],
    starts: &[Configuration],
    builder: &ModelBuilder,
) -> Result<Explored<'m, 'c>> {
    let run = |groups| {
        let mut running = RunningChart::new(machine, drawn, groups)?;
        engine::explore(&mut running, starts, builder).map(|space| (running, space))
    };
    if let Some(whole) = machine.attempt(FEW.min(machine.limit() / 2).max(starts.len()), || run(None))? {
        return Ok(whole);
    }
    let in_turns = |merge| {
        let groups = Groups::of(machine, builder.model.init.as_deref().unwrap_or_default(), merge)?;
        let (mut running, mut space) = run(Some(groups))?;
        // Regions go round, so moves between the chosen configurations save tests many steps.
        space.link_all(&mut running, builder)?;
        Ok((running, space))
    };
    if let Some(found) = machine.attempt(MANY, || in_turns(Merge::Interacting))? {
        return Ok(found);
    }
    // Regions that share only an event such as a reset can mostly take turns too. That is checked, since it is not sure.
    match machine.attempt(MANY, || in_turns(Merge::SharingVariables))? {
        Some(found) if fires_all(&found.1, drawn) => Ok(found),
        _ => in_turns(Merge::Interacting),
    }
}

fn fires_all(space: &Space<RunningChart>, drawn: &[Option<Drawn>]) -> bool {
    drawn.iter().zip(&space.has_fired).all(|(own, &fired)| fired || own.is_none())
}

/// Explores with few [memories](super::memories). That may miss a transition or the way to an end, and then gives nothing.
fn with_few_memories<'m, 'c>(
    machine: &'m Machine<'c>,
    drawn: &'m [Option<Drawn>],
    starts: &[Configuration],
    builder: &mut ModelBuilder,
) -> Result<Option<Explored<'m, 'c>>> {
    let histories = || machine.chart.states.iter().filter(|state| state.kind.is_history());
    if histories().next().is_none() {
        return Ok(None);
    }
    let found = machine.attempt(machine.limit(), || {
        let groups = Groups::of(machine, builder.model.init.as_deref().unwrap_or_default(), Merge::Interacting)?;
        let mut running = RunningChart::new(machine, drawn, Some(groups))?;
        running.memories = Some(Memories::default());
        let mut space = engine::explore(&mut running, starts, builder)?;
        space.link_all(&mut running, builder)?;
        Ok((running, space))
    })?;
    let Some((running, space)) = found.filter(|(_, space)| fires_all(space, drawn)) else { return Ok(None) };
    let states = 0..space.states.len();
    let ends: Vec<usize> = states.clone().filter(|&at| machine.has_halted(&space.states[at])).collect();
    let backwards = Backwards::new(states.len(), space.links.iter().map(|link| (link.from, link.to)));
    if !ends.is_empty() && backwards.distances(ends.into_iter()).contains(&None) {
        return Ok(None);
    }
    machine.renew_work();
    builder.model.reduced = true;
    histories().for_each(|state| builder.note_name(FEW_MEMORIES.at(state.at), state.title()));
    Ok(Some((running, space)))
}

fn note_composites(machine: &Machine, drawn_states: usize, builder: &mut ModelBuilder) {
    let chart = machine.chart;
    for state in chart.state_ids() {
        let mut substates = machine.tree.substates(chart, state);
        if substates.next().is_some() && state.index() < drawn_states {
            builder.note(FLATTENED.at(chart[state].at), || quoted(&chart[state].id));
        }
        let is_entered_inside = |to: &StateId| *to != state && machine.tree.holds(state, *to);
        let is_open = chart[state].kind == Kind::State && chart[state].default_entry.is_none();
        if is_open && substates.next().is_some() && !fork_targets(machine, state).any(|to| is_entered_inside(&to)) {
            builder.note_name(NO_INITIAL.at(chart[state].at), &chart[state].id);
        }
    }
}

/// Where the forks beside the parallel state around `region` lead.
fn fork_targets<'m>(machine: &'m Machine, region: StateId) -> impl Iterator<Item = StateId> + 'm {
    let chart = machine.chart;
    let parallel = Some(chart[region].parent).filter(|&parent| chart[parent].kind == Kind::Parallel);
    let siblings = parallel.into_iter().flat_map(|parallel| machine.tree.children(chart[parallel].parent));
    let arrows =
        siblings.filter(|&&state| chart[state].kind == Kind::Fork).flat_map(|fork| &machine.outgoing[fork.index()]);
    arrows.flat_map(|&arrow| chart.transitions[arrow].to.iter().copied())
}

/// The configurations where tests start. What is done on the way into the first becomes part of the model's `init`.
fn starts(machine: &Machine, builder: &mut ModelBuilder) -> Result<Vec<Configuration>> {
    let chart = machine.chart;
    let mut states = chart.starts.clone();
    states.extend(machine.tree.children(ROOT).iter().filter(|&&state| chart[state].kind == Kind::Initial));
    if states.is_empty() {
        let outermost: Vec<StateId> = machine.tree.substates(chart, ROOT).collect();
        if machine.is_executable() || chart[ROOT].kind == Kind::Parallel || outermost.len() < 2 {
            states.push(ROOT);
        } else {
            let targets =
                chart.transitions.iter().flat_map(|transition| transition.to.iter().map(|&to| (transition.from, to)));
            let entered: FxHashSet<StateId> =
                targets.filter_map(|(from, to)| Some(machine.tree.siblings(from, to)?.1)).collect();
            let is_open = |state: &StateId| !entered.contains(state) && !machine.outgoing[state.index()].is_empty();
            states.push(outermost.iter().copied().find(is_open).unwrap_or(outermost[0]));
            builder.note(FIRST_STATE.at(chart[states[0]].at), || quoted(chart[states[0]].title()));
        }
    }
    let mut starts = Vec::new();
    for state in states {
        let step = machine.start(state)?;
        for script in step.scripts.iter().filter(|_| starts.is_empty()) {
            engine::append_script(builder.model.init.get_or_insert_default(), script);
        }
        starts.push(step.to);
    }
    Ok(starts)
}

/// A test ends where the chart does, or where it can go no further. It never ends before the chart has come to rest.
fn mark_ends(machine: &Machine, space: &Space<RunningChart>, ids: &[String], builder: &mut ModelBuilder) -> Result<()> {
    let list = &space.states;
    let place = |at: &Configuration| at.leaves.first().map_or(0, |&leaf| machine.chart[leaf].at);
    let mut is_left = vec![false; list.len()];
    space.links.iter().for_each(|link| is_left[link.from] |= link.from != link.to);
    let marked: FxHashSet<StateId> = machine.chart.ends.iter().copied().collect();
    let mut sinks = Vec::new();
    for (node, at) in list.iter().enumerate().filter(|(_, at)| at.is_stable) {
        let is_marked = at.leaves.iter().all(|leaf| marked.contains(leaf));
        // The graph may lack a move that the chart has.
        let steps = if is_marked || is_left[node] { Vec::new() } else { machine.steps(at)? };
        if !is_marked && (is_left[node] || steps.iter().any(|step| step.to != **at)) {
            continue;
        }
        sinks.push(node);
        if !is_marked && waits_for_ever(machine, at, &steps) {
            builder.note_name(engine::DEADLOCK.at(place(at)), &label(machine, at));
        } else if !is_marked && at.leaves.iter().any(|&leaf| machine.chart[leaf].kind != Kind::Final) {
            builder.note_name(DEAD_END.at(place(at)), &label(machine, at));
        }
    }

    let backwards = Backwards::new(list.len(), space.links.iter().map(|link| (link.from, link.to)));
    let mut ways = backwards.distances(sinks.iter().copied());
    let trapped: Vec<usize> = (0..list.len()).filter(|&node| list[node].is_stable && ways[node].is_none()).collect();
    backwards.lead(&trapped, &mut ways);
    for &node in trapped.iter().filter(|_| !sinks.is_empty()) {
        builder.note_name(NO_WAY_TO_END.at(place(&list[node])), &label(machine, &list[node]));
    }
    for node in (0..list.len()).filter(|&node| ways[node].is_none()) {
        builder.note_name(ENDLESS.at(place(&list[node])), label(machine, &list[node]).trim_end_matches(" (passing)"));
    }
    if trapped.len() == list.len() {
        builder.model.end_anywhere = true;
    } else {
        builder.model.sinks = sinks.into_iter().chain(trapped).map(|node| ids[node].clone()).collect();
    }
    Ok(())
}

/// Whether a configuration that cannot be left has a transition that would leave it, if only other regions went on. One
/// that fires and leads back, or whose event another takes, waits for nothing. `steps` are all that the configuration has.
fn waits_for_ever(machine: &Machine, at: &Configuration, steps: &[Macrostep]) -> bool {
    let fired: FxHashSet<usize> = steps.iter().flat_map(|step| step.fired.iter().copied()).collect();
    let taken: FxHashSet<_> = steps.iter().filter_map(|step| step.event).collect();
    let is_waiting = |state: StateId| {
        machine.outgoing[state.index()].iter().filter(|own| !fired.contains(own)).any(|&own| {
            let Transition { to, events, .. } = &machine.chart.transitions[own];
            to.iter().any(|&to| !machine.tree.holds(to, state) && !machine.tree.holds(state, to))
                && !events.iter().filter_map(|event| machine.events.id(&event.name)).any(|own| taken.contains(&own))
        })
    };
    // In a chart that an engine runs, a lone state waits for no other.
    (at.leaves.len() > 1 || !machine.is_executable())
        && !machine.has_halted(at)
        && at.leaves.iter().any(|&leaf| machine.tree.outwards(leaf).any(is_waiting))
}
