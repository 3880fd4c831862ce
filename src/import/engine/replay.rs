//! Follows saved tests and logged cases on the model itself, and adds their states and moves to the graph. So no reduction
//! makes a legal run invalid. Whether a run is valid is still decided on the graph, as for any other model.

use std::cell::Cell;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::behaviour::{Behaviour, Move};
use super::explore::take_turns;
use super::space::{Numbered, Space};
use crate::api::follow::{Event, Follower, Step, System};
use crate::api::{EdgeData, Node, PathSpec, event_names};
use crate::error::Result;
use crate::import::builder::ModelBuilder;

/// The most moves that are remembered from one test to the next.
const MOST_REMEMBERED: usize = 100_000;

/// How a test is followed. It takes the place of an event's values, since guards are not evaluated here.
mod way {
    /// By its events, with the moves that the graph had at first.
    pub const EVENTS_IN_GRAPH: u32 = 0;
    pub const EVENTS: u32 = 1;
    /// Step by step from a start. Each later number is the same from one state of the graph.
    pub const STEPS: u32 = 2;
}

/// What a test says of one of its steps.
#[derive(PartialEq, Eq, Hash)]
enum Wanted<'t> {
    Event(&'t str),
    /// An edge's id or label.
    Edge(&'t str),
    /// The id and the label of the node that it enters, and whether that is the node before too.
    Node(&'t str, &'t str, bool),
}

/// A legal move, with the names that a test may know it by.
struct NamedMove<B: Behaviour> {
    next: Move<B>,
    edge: EdgeData,
    node: Node,
    /// The numbers of its events among the folded names.
    events: Vec<usize>,
    is_automatic: bool,
    class: u32,
    was_in_graph: bool,
    is_linked: Cell<bool>,
}

struct Replay<'m, B: Behaviour> {
    model: &'m mut B,
    space: &'m mut Space<B>,
    /// The states that were reached, whether or not they join the graph, and the moves of some.
    states: Numbered<Rc<B::State>>,
    moves: HashMap<u32, Rc<[NamedMove<B>]>>,
    remembered: usize,
    wanted: IndexSet<Wanted<'m>, foldhash::fast::RandomState>,
    folded: IndexSet<String>,
    /// The folded names that only nodes have which are passed, such as gateways.
    passed: HashSet<String>,
    classes: IndexSet<[String; 3]>,
    /// The links that the graph had at first, and those that it has, as far as the first `indexed`.
    original: FxHashSet<(usize, B::Action)>,
    linked: FxHashSet<(usize, B::Action)>,
    indexed: usize,
}

pub(super) fn join<B: Behaviour>(model: &mut B, space: &mut Space<B>, builder: &ModelBuilder) -> Result<()> {
    if !space.is_reduced || builder.saved_tests.is_empty() {
        return Ok(());
    }
    // The option `sources` lets a test start at any node.
    let (mut by_name, mut passed) = (HashMap::default(), HashSet::default());
    for (number, state) in (0..).zip(&space.states) {
        let node = model.node(state);
        passed.extend(event_names::is_passed(&node).then(|| event_names::folded(event_names::of_node(&node))));
        for name in node.label.into_iter().chain([node.id]) {
            by_name.entry(name).or_insert(number);
        }
    }
    let flows =
        model.drawn().iter().flatten().filter(|_| builder.model.drawing.is_some_and(|drawing| drawing.has_flows));
    passed.extend(flows.flat_map(|flow| event_names::of_flow(&flow.name)).map(event_names::folded));
    for link in &space.links {
        let edge = model.edge(&space.states[link.from], &link.action, &space.states[link.to]);
        event_names::of_edge(&edge, false).for_each(|name| _ = passed.remove(&event_names::folded(name)));
    }
    let original = space.links.iter().map(|link| (link.from, link.action.clone())).collect();
    let (first_added, (states, moves, remembered, wanted, folded, classes, linked, indexed)) =
        (space.states.len(), Default::default());
    let mut replay =
        Replay { model, space, states, moves, remembered, wanted, folded, passed, classes, original, linked, indexed };
    let (mut follower, mut expanded) = (Follower::new(builder.control), HashSet::default());
    for test in builder.saved_tests {
        replay.model.renew_work();
        let known = replay.space.states.len();
        let ends = if test.is_events() {
            replay.join_events(test, &mut follower, builder)?
        } else {
            let way = test
                .nodes
                .first()
                .and_then(|name| by_name.get(name))
                .map_or(way::STEPS, |start| way::STEPS + 1 + start);
            replay.join_steps(test, way, &mut follower, builder)?
        };
        // A run that stops in a new state must not make that look like an end. Events may stop in the middle of an earlier
        // run too, and what is allowed there must be known.
        let first_open = if test.is_events() { first_added } else { known };
        for end in ends {
            let number = replay.space.states.get_index_of(&replay.states[end as usize]);
            let Some(number) = number.filter(|&number| number >= first_open && expanded.insert(number)) else {
                continue;
            };
            let mut first = replay.space.states.len();
            if number >= known && number + 1 == first {
                first = number;
            } else {
                (0..replay.moves(end)?.len()).try_for_each(|position| replay.link(end, position, builder))?;
            }
            take_turns(replay.model, replay.space, first, builder)?;
        }
    }
    Ok(())
}

impl<'m, B: Behaviour> Replay<'m, B> {
    /// Adds a test's moves as far as they are legal, and gives the state that it ends in.
    fn join_steps(
        &mut self,
        test: &'m PathSpec,
        way: u32,
        follower: &mut Follower,
        builder: &ModelBuilder,
    ) -> Result<Vec<u32>> {
        let wanted = |step: usize| match test.nodes.get(step + 1) {
            None => Wanted::Edge(&test.edges[step]),
            Some(id) => {
                let label = test.saved.as_ref().and_then(|saved| saved.nodes.get(id)).unwrap_or(id);
                Wanted::Node(id, label, *id == test.nodes[step])
            }
        };
        let events = self.events((0..test.edges.len().max(test.nodes.len().saturating_sub(1))).map(wanted), way);
        let reading = follower.follow(self, &events, |_, _| ())?;
        for taken in &reading.taken {
            let moves = self.moves(taken.from)?;
            let is_parallel = |&position: &usize| moves[position].next.1 == moves[taken.step.id as usize].next.1;
            (0..moves.len()).filter(is_parallel).try_for_each(|position| self.link(taken.from, position, builder))?;
        }
        Ok(Vec::from_iter(reading.taken.last().map(|taken| taken.step.to)))
    }

    /// The same for events, unless the graph follows them as far. Where they leave doubt, all that they may mean is added,
    /// for the guards to settle.
    fn join_events(&mut self, test: &'m PathSpec, follower: &mut Follower, builder: &ModelBuilder) -> Result<Vec<u32>> {
        let mut events = self.events(test.events.iter().map(|name| Wanted::Event(name)), way::EVENTS_IN_GRAPH);
        let in_graph = follower.fitting(self, &events)?;
        if in_graph == events.len() {
            return Ok(Vec::new());
        }
        events.iter_mut().for_each(|event| event.values = way::EVENTS);
        let mut steps = Vec::new();
        let reading = follower.follow(self, &events, |from, step| steps.push((from, step)))?;
        if reading.done == in_graph {
            return Ok(Vec::new());
        }
        let (states, entered) = follower.last_states(&reading);
        let is_sure = reading.taken.iter().all(|taken| taken.is_sure);
        if is_sure {
            steps = reading.taken.iter().rev().map(|taken| (taken.from, taken.step)).collect();
        }
        steps.iter().rev().try_for_each(|&(from, step)| self.link(from, step.id as usize, builder))?;
        Ok(states[..if is_sure { 1 } else { entered }].to_vec())
    }

    fn events(&mut self, wanted: impl Iterator<Item = Wanted<'m>>, way: u32) -> Vec<Event> {
        wanted.map(|wanted| Event { name: self.wanted.insert_full(wanted).0 as u32, values: way }).collect()
    }

    /// Adds the move at `position` among those of the state `from`, unless the graph has it.
    fn link(&mut self, from: u32, position: usize, builder: &ModelBuilder) -> Result<()> {
        let moves = self.moves(from)?;
        let NamedMove { next, is_linked, .. } = &moves[position];
        if is_linked.replace(true) {
            return Ok(());
        }
        let from = self.space.add(self.model, (*self.states[from as usize]).clone(), None)?;
        self.space.add(self.model, next.1.clone(), None)?;
        let added = &self.space.links[std::mem::replace(&mut self.indexed, self.space.links.len())..];
        self.linked.extend(added.iter().map(|link| (link.from, link.action.clone())));
        if self.linked.insert((from, next.0.clone())) {
            self.space.link(self.model, from, next.clone(), builder)?;
        }
        Ok(())
    }

    fn number(&mut self, state: &B::State) -> u32 {
        self.states.get_index_of(state).unwrap_or_else(|| self.states.insert_full(Rc::new(state.clone())).0) as u32
    }

    fn moves(&mut self, from: u32) -> Result<Rc<[NamedMove<B>]>> {
        if let Some(known) = self.moves.get(&from) {
            return Ok(Rc::clone(known));
        }
        if self.remembered > MOST_REMEMBERED {
            (self.moves, self.remembered) = Default::default();
        }
        let at = Rc::clone(&self.states[from as usize]);
        let (is_passed, in_graph) =
            (event_names::is_passed(&self.model.node(&at)), self.space.states.get_index_of(&at));
        let moves = self.model.all_moves(&at)?.into_iter().map(|next| {
            let edge = self.model.edge(&at, &next.0, &next.1);
            // Whether a slash parts an event from its output is known only once all labels are.
            let names = event_names::of_edge(&edge, false).chain(event_names::of_edge(&edge, true));
            let class = event_names::class(&edge).unwrap_or([edge.label.as_deref().unwrap_or_default(), "", ""]);
            NamedMove {
                events: names.map(|name| self.folded.insert_full(event_names::folded(name)).0).collect(),
                is_automatic: event_names::is_automatic(&edge, is_passed),
                class: self.classes.insert_full(class.map(str::to_owned)).0 as u32,
                was_in_graph: in_graph.is_some_and(|from| self.original.contains(&(from, next.0.clone()))),
                is_linked: Cell::new(false),
                node: self.model.node(&next.1),
                edge,
                next,
            }
        });
        let moves: Rc<[NamedMove<B>]> = moves.collect();
        self.remembered += 1 + moves.len();
        self.moves.insert(from, Rc::clone(&moves));
        Ok(moves)
    }
}

impl<B: Behaviour> System for Replay<'_, B> {
    fn starts(&mut self, way: u32) -> Result<Vec<u32>> {
        let starts =
            way.checked_sub(way::STEPS + 1).map_or_else(|| self.space.starts.clone(), |start| vec![start as usize]);
        Ok(starts.into_iter().map(|start| self.number(&Rc::clone(&self.space.states[start]))).collect())
    }

    fn steps(&mut self, from: u32, name: Option<u32>, way: u32) -> Result<Vec<Step>> {
        let moves = self.moves(from)?;
        let those = |fits: &dyn Fn(&NamedMove<B>) -> bool| -> Vec<usize> {
            let is_open = |named: &NamedMove<B>| named.was_in_graph || way != way::EVENTS_IN_GRAPH;
            (0..moves.len()).filter(|&position| is_open(&moves[position]) && fits(&moves[position])).collect()
        };
        let (fitting, may_stay) = match name.map(|name| &self.wanted[name as usize]) {
            None => (those(&|named| named.is_automatic && way < way::STEPS), false),
            Some(&Wanted::Event(name)) => {
                let name = event_names::folded(name);
                let number = self.folded.get_index_of(&name);
                (
                    those(&|named| number.is_some_and(|number| named.events.contains(&number))),
                    self.passed.contains(&name),
                )
            }
            Some(&Wanted::Edge(name)) => (
                those(&|named| [&named.edge.own_id, &named.edge.label].iter().any(|own| own.as_deref() == Some(name))),
                false,
            ),
            // A refused try is no move of the model, and stays where it is.
            Some(&Wanted::Node(id, label, is_loop)) => match those(&|named| named.node.id == id) {
                by_id if by_id.is_empty() => (those(&|named| named.node.label.as_deref() == Some(label)), is_loop),
                by_id => (by_id, false),
            },
        };
        if fitting.is_empty() && may_stay {
            return Ok(vec![Step::stay(from)]);
        }
        let step = |at: usize| Step { id: at as u32, class: moves[at].class, to: self.number(&moves[at].next.1) };
        Ok(fitting.into_iter().map(step).collect())
    }

    /// Ends are settled once the graph is whole, and it leads on from wherever a run stops.
    fn is_end(&self, _: u32) -> bool {
        false
    }

    fn forget(&mut self) {
        (self.states, self.moves, self.remembered) = Default::default();
    }
}
