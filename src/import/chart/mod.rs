//! A statechart as a reader finds it, and [`flatten`], which makes a plain graph of it.
//!
//! # How a reader fills it
//!
//! Make a [`Chart`] in the right [`Notation`], add each state and each arrow as it is drawn, and call [`flatten`]. That
//! adds the nodes, edges, sources, sinks and warnings to the builder. A state may be changed through `chart[state]` at any
//! time before, and may come before its parent.
//!
//! | Drawn | In the chart |
//! |---|---|
//! | A composite state, a group or a container | Any state that is the `parent` of another |
//! | Regions parted by `--` | The states of each have its number as their `region`, its `[*]` too |
//! | `[*] --> a` | A [`Kind::Initial`] state in the same composite and region, and an arrow from it |
//! | `a --> [*]` | A [`Kind::Final`] state there |
//! | `[H]` and `[H*]` | A history state inside the composite that it remembers. An arrow from it is its default. |
//! | A choice, a junction, a fork or a join | A state of that kind, with its arrows |
//! | An entry or exit point | A state of that kind inside its composite |
//! | `event [guard] / action` | [`Transition::arrow`] with the whole text. Where the reader can tell the parts, it then sets `events` to the event alone, and `guard` and `effect.script`. |
//!
//! ```text
//! let mut chart = Chart::new(Notation::States);
//! let start = chart.add_state(State::initial(&chart, ROOT, 0, at), builder)?;
//! let idle = chart.add_state(State::new("Idle", Kind::State, ROOT, at), builder)?;
//! chart.add_transition(Transition::arrow(start, idle, None, at), builder)?;
//! chart::flatten(chart, builder)
//! ```
//!
//! # How it is flattened
//!
//! A drawn chart with neither concurrency nor history has one node for each simple state (`plain`). Any other chart is
//! run: `macrostep` takes SCXML's steps, `behaviour` offers them to the [engine](super::engine), and `graph` marks the ends.

mod behaviour;
mod boxes;
mod condition;
mod doubt;
mod effects;
mod events;
mod graph;
mod groups;
mod lower;
mod machine;
mod macrostep;
mod meetings;
mod memories;
mod microstep;
mod namesakes;
mod nesting;
mod plain;
mod regions;
mod report;
mod select;
mod targets;
#[cfg(test)]
mod tests;
mod threads;
mod tree;
mod turns;
mod wording;

use std::ops::{Index, IndexMut};

use super::builder::ModelBuilder;
pub(super) use super::engine::append_script;
use crate::api::{Cost, Details};
use crate::error::{Error, ErrorCode, Result};
use crate::graph::Id;
use crate::words::{nearest, quoted};
pub(super) use boxes::is_internal;
pub(super) use condition::Condition;
pub(super) use events::DONE;
pub(super) use nesting::{Placement, flatten_groups};

/// A state's position in its chart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StateId(u32);

impl Id for StateId {
    fn new(index: usize) -> Self {
        Self(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// The chart itself, as the composite state that holds all others.
pub(super) const ROOT: StateId = StateId(0);

/// What a chart's arrows mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// A state diagram that is drawn for people. Any arrow out of a state may be taken, with or without a label. Arrows
    /// with one event fire together across regions, and an inner one without a guard hides an outer one.
    States,
    /// Boxes and arrows in groups, as in a flowchart. It is read as `States` is, but a group without an initial state is
    /// entered at the boxes that nothing in it leads to, and an unlabelled arrow leaves it from those that lead nowhere.
    Boxes,
    /// A chart that an engine runs, as in SCXML. The first enabled transition wins, and one without an event is taken as
    /// soon as it is enabled.
    Executable,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// A simple state or, if it holds others, a composite one.
    #[default]
    State,
    /// A state whose children are all active at once.
    Parallel,
    Initial,
    Final,
    ShallowHistory,
    DeepHistory,
    /// A choice or a junction.
    Choice,
    Fork,
    Join,
    EntryPoint,
    ExitPoint,
}

impl Kind {
    pub fn is_history(self) -> bool {
        matches!(self, Self::ShallowHistory | Self::DeepHistory)
    }
}

#[derive(Clone, Default)]
pub(super) struct State {
    /// The id of its node. No two states of a chart have the same.
    pub id: String,
    pub label: Option<String>,
    /// What people call it, where its label holds its actions too or is of our making. Test code keeps to the label.
    pub called: Option<String>,
    /// Where another state has its name: the composite states that tell it apart.
    pub lies_in: Option<String>,
    pub kind: Kind,
    pub parent: StateId,
    /// Which of its parent's regions it is in, from 0.
    pub region: usize,
    /// For an executable chart: where a composite state is entered, or a history state that remembers nothing. If absent:
    /// at the first child.
    pub default_entry: Option<Box<DefaultEntry>>,
    pub on_entry: Effect,
    pub on_exit: Effect,
    pub details: Option<Box<Details>>,
    /// The byte where the file first names it, or 0 if that is not known.
    pub at: usize,
}

impl State {
    pub fn new(id: impl Into<String>, kind: Kind, parent: StateId, at: usize) -> Self {
        Self { id: id.into(), kind, parent, at, ..Self::default() }
    }

    /// The `[*]` that starts a region of `parent`.
    pub fn initial(chart: &Chart, parent: StateId, region: usize, at: usize) -> Self {
        Self::star(Kind::Initial, ["start", "Start"], chart, parent, region, at)
    }

    /// The `[*]` that ends a region of `parent`.
    pub fn end(chart: &Chart, parent: StateId, region: usize, at: usize) -> Self {
        Self::star(Kind::Final, ["end", "End"], chart, parent, region, at)
    }

    fn star(kind: Kind, [word, title]: [&str; 2], chart: &Chart, parent: StateId, region: usize, at: usize) -> Self {
        let mut place = if parent == ROOT { String::new() } else { format!(" of {}", chart[parent].id) };
        if region > 0 {
            place += &format!(" (region {})", region + 1);
        }
        let label = Some(format!("{title}{place}"));
        Self { label, region, ..Self::new(format!("[*] {word}{place}"), kind, parent, at) }
    }

    /// What people call it.
    pub fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.id)
    }

    /// Its `name` or its `title`, and where it lies if another state has the same.
    fn placed(&self, name: &str) -> String {
        let name = self.called.as_deref().unwrap_or(name);
        self.lies_in.as_ref().map_or_else(|| name.to_owned(), |outer| format!("{name} (in {outer})"))
    }

    fn place(&self) -> Option<usize> {
        (self.at > 0).then_some(self.at)
    }

    /// The first line of its name. Any others describe it.
    pub fn title(&self) -> &str {
        self.name().lines().next().unwrap_or("any state")
    }
}

#[derive(Clone, Default)]
pub(super) struct DefaultEntry {
    pub targets: Vec<StateId>,
    pub effect: Effect,
}

/// What happens on a transition, or on entering or leaving a state.
#[derive(Clone, Default)]
pub(super) struct Effect {
    /// Statements in the guard language.
    pub script: String,
    /// The events that the chart gives to itself.
    pub raises: Vec<Raised>,
    /// What a tester can see it do: its named actions and assignments, and what it sends to others.
    pub shown: Vec<String>,
}

impl Effect {
    pub fn is_empty(&self) -> bool {
        self.script.is_empty() && self.raises.is_empty()
    }

    /// Tells a tester to expect an assignment, if it is short and plain enough to check.
    pub fn show_assignment(&mut self, statement: &str) {
        const LONGEST: usize = 60;
        if (1..=LONGEST).contains(&statement.len()) && !statement.contains(['\n', '{', '(']) {
            self.shown.push(statement.to_owned());
        }
    }

    pub fn append(&mut self, later: Self) {
        let offset = self.script.len();
        append_script(&mut self.script, &later.script);
        let offset = offset.max(self.script.len() - later.script.len());
        self.raises.extend(later.raises.into_iter().map(|raised| Raised { offset: offset + raised.offset, ..raised }));
        self.shown.extend(later.shown);
    }
}

#[derive(Clone, Default)]
pub(super) struct Raised {
    pub event: String,
    /// Whether it goes by the external queue, and so waits for all events that do not.
    pub is_sent: bool,
    /// The positions in [`Chart::conditions`] of those that it is raised under, each with the value that it must have.
    pub when: Vec<(usize, bool)>,
    /// The byte of the effect's script at which they are tested.
    pub offset: usize,
}

/// An event that a transition waits for.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Event {
    pub name: String,
    /// Whether it also stands for longer names: `error` or `error.*` for `error.io`, and `*` for all.
    pub is_prefix: bool,
}

impl Event {
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), is_prefix: false }
    }
}

#[derive(Clone, Default)]
pub(super) struct Transition {
    /// The id of its edge. Where it becomes several, each has its ends added.
    pub id: Option<String>,
    pub from: StateId,
    /// One state, or one in each of several regions. With none, no state is left or entered.
    pub to: Vec<StateId>,
    /// Any one of them fires it.
    pub events: Vec<Event>,
    /// What a step that takes it is called. If absent: its event.
    pub label: Option<String>,
    pub guard: Option<Condition>,
    pub effect: Effect,
    /// For an internal transition: the state that stays active, while all that it holds is left.
    pub within: Option<StateId>,
    pub cost: Option<Cost>,
    /// All but `fires` is passed on to its edges.
    pub details: Option<Box<Details>>,
    /// The byte where the file has it.
    pub at: usize,
}

impl Transition {
    /// A drawn arrow, whose whole label is its event.
    pub fn arrow(from: StateId, to: StateId, label: Option<String>, at: usize) -> Self {
        let events = label.iter().map(Event::named).collect();
        Self { from, to: vec![to], events, label, at, ..Self::default() }
    }
}

pub(super) struct Chart {
    pub notation: Notation,
    /// In the order of the file, after [`ROOT`].
    pub states: Vec<State>,
    /// In the order of the file.
    pub transitions: Vec<Transition>,
    /// Where tests start, if the file says so in another way than by an initial state in [`ROOT`].
    pub starts: Vec<StateId>,
    /// Where tests end, beside the final states.
    pub ends: Vec<StateId>,
    /// The conditions that events are raised under.
    pub conditions: Vec<Condition>,
    /// Whether it may raise events that are not in any effect.
    pub raises_unknown: bool,
    /// Whether a part of it is in another file.
    pub is_incomplete: bool,
}

impl Chart {
    pub fn new(notation: Notation) -> Self {
        let (transitions, starts, ends, conditions, raises_unknown, is_incomplete) = Default::default();
        let states = vec![State::default()];
        Self { notation, states, transitions, starts, ends, conditions, raises_unknown, is_incomplete }
    }

    pub fn add_state(&mut self, state: State, builder: &mut ModelBuilder) -> Result<StateId> {
        builder.room("states", self.states.len(), builder.limits.max_nodes.min(u32::MAX as usize))?;
        builder.spend(state.id.len())?;
        self.states.push(state);
        Ok(StateId(self.states.len() as u32 - 1))
    }

    pub fn add_transition(&mut self, transition: Transition, builder: &ModelBuilder) -> Result<()> {
        builder.room("transitions", self.transitions.len() + 1, builder.limits.max_edges)?;
        self.transitions.push(transition);
        Ok(())
    }

    /// Every state but [`ROOT`].
    pub fn state_ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (1..self.states.len() as u32).map(StateId)
    }

    /// A state, and then each state around it. It is for readers that add each state after its parent.
    pub fn outwards(&self, state: StateId) -> impl Iterator<Item = StateId> {
        std::iter::successors(Some(state), |&inner| (inner != ROOT).then(|| self[inner].parent))
    }

    /// Whether `inner` is `outer`, or lies inside it.
    pub fn holds(&self, outer: StateId, inner: StateId) -> bool {
        self.outwards(inner).any(|state| state == outer)
    }

    /// For each state: the positions of the transitions that leave it.
    fn outgoing(&self) -> Vec<Vec<usize>> {
        let mut outgoing = vec![Vec::new(); self.states.len()];
        self.transitions.iter().zip(0..).for_each(|(own, position)| outgoing[own.from.index()].push(position));
        outgoing
    }

    /// The error for a target, written at `at`, that is no state.
    pub fn unknown_state(&self, target: &str, at: usize, builder: &ModelBuilder) -> Error {
        let near = nearest(target, self.states[1..].iter().map(|state| state.id.as_str()));
        let near = match near {
            Some(id) if id == target => {
                format!(" One lies further out, at {}.", quoted(&format!("#<machine id>.{id}")))
            }
            Some(id) => format!(" The nearest is {}.", quoted(id)),
            None => String::new(),
        };
        let way_out = match self.is_incomplete {
            true => {
                "It may be in a file that this one includes, and other files are never read. Put their states in this file."
            }
            false => "Correct it, or add the state.",
        };
        let detail = format!("The target {} names no state from here.{near} {way_out}", quoted(target));
        builder.place(Error::new(ErrorCode::UnknownNode, detail), at)
    }

    /// The guards, and the conditions that events are raised under, each with the state that it belongs to.
    fn guards(&self) -> impl Iterator<Item = (StateId, &Condition)> {
        let of_raises = self.effects().flat_map(move |(state, effect)| {
            effect.raises.iter().flat_map(|raised| &raised.when).map(move |&(own, _)| (state, &self.conditions[own]))
        });
        self.transitions.iter().filter_map(|own| Some((own.from, own.guard.as_ref()?))).chain(of_raises)
    }

    /// Every effect, with the state that it belongs to.
    fn effects(&self) -> impl Iterator<Item = (StateId, &Effect)> {
        let of_states = (0..).map(StateId).zip(&self.states).flat_map(|(id, state)| {
            let of_default = state.default_entry.as_ref().map(|entry| &entry.effect);
            [&state.on_entry, &state.on_exit].into_iter().chain(of_default).map(move |effect| (id, effect))
        });
        of_states.chain(self.transitions.iter().map(|transition| (transition.from, &transition.effect)))
    }
}

impl Index<StateId> for Chart {
    type Output = State;

    fn index(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }
}

impl IndexMut<StateId> for Chart {
    fn index_mut(&mut self, state: StateId) -> &mut State {
        &mut self.states[state.index()]
    }
}

/// Adds the chart to the builder as a plain graph.
pub(super) fn flatten(mut chart: Chart, builder: &mut ModelBuilder) -> Result<()> {
    lower::correct_bars(&mut chart, builder);
    regions::assume(&mut chart, builder)?;
    namesakes::tell_apart(&mut chart, builder)?;
    let must_run = |state: &State| {
        state.region > 0 || state.kind.is_history() || matches!(state.kind, Kind::Parallel | Kind::Fork | Kind::Join)
    };
    if chart.notation == Notation::Executable || chart.states.iter().any(must_run) {
        graph::flatten(chart, builder)
    } else {
        plain::flatten(&chart, builder)
    }
}
