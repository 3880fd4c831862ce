//! Runs a model's graph, with its guards, for the events of a log.

use foldhash::{HashMap, HashSet};

use super::follow::{Event, MOST_STATES, Reading, Step, System};
use super::{Cause, Log, names};
use crate::api::{CheckedModel, Pseudo, Warning, WarningCode, mealy};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Groups, Id, IdVec, NodeId, Walk, ids};
use crate::guards::{Machine, Stepper};
use crate::words::{counted, grouped, quoted, some_of};

/// The most events that are listed as allowed at one place.
const MOST_ALLOWED: usize = 50;

/// A state is twice the number of its node, or under guards of the stepper's state, plus one before the run's first step.
pub(super) struct Walker<'a> {
    model: &'a CheckedModel,
    log: &'a Log,
    stepper: Option<Stepper<'a>>,
    has_outputs: bool,
    /// Whether an edge's id is its event, since no edge has a label.
    names_ids: bool,
    /// Whether the events name the nodes that are entered, as the boxes of a flowchart do.
    names_nodes: bool,
    /// For each name in the log: the number of the model's name that it is, if it is one.
    meanings: Vec<Option<usize>>,
    /// The number of each node's name.
    node_names: IdVec<NodeId, usize>,
    /// The names of edges, and those of nodes that are only passed, which some logs list too.
    of_edges: HashSet<usize>,
    of_passed: HashSet<usize>,
    of_ends: HashSet<usize>,
    /// In a reduced graph: the labels of automatic edges, which a node's `accepts` may list.
    no_events: HashSet<&'a str>,
    named: HashMap<(NodeId, usize), Vec<EdgeId>>,
    automatic: Groups<NodeId, EdgeId>,
    by_event: Groups<NodeId, EdgeId>,
    classes: IdVec<EdgeId, u32>,
    sources: Vec<NodeId>,
}

/// Why a run cannot go on.
pub(super) struct Stop {
    pub cause: Cause,
    pub at: NodeId,
}

impl<'a> Walker<'a> {
    /// Only a test `may_try` an event that is refused. In a log, that it happened is a departure.
    pub(super) fn new(
        model: &'a CheckedModel,
        machine: Option<&'a Machine<'a>>,
        log: &'a Log,
        may_try: bool,
        control: &Control,
    ) -> Result<Self> {
        let (count, has_outputs) = (model.graph.node_count(), mealy::mostly_splits(&model.model));
        let is_passed: IdVec<NodeId, bool> =
            ids(count).map(|node| names::is_passed(model.node(node)) || model.is_question(node)).collect();
        let is_state = |node: NodeId| !is_passed[node] && model.node(node).details.pseudo.is_none();
        let edges: Vec<EdgeId> =
            ids(model.graph.edge_count()).filter(|&edge| may_try || !model.edge(edge).details.refused).collect();

        let (mut vocabulary, mut named) = (Vocabulary::default(), Vec::new());
        let names_ids = model.model.edges.iter().all(|edge| edge.label.is_none());
        let id_of = |edge: EdgeId| own_id(model, edge).filter(|_| names_ids);
        for &edge in &edges {
            control.check()?;
            let names = names::of_edge(model.edge(edge), has_outputs).chain(id_of(edge));
            named.extend(names.map(|name| (edge, vocabulary.add(name))));
        }
        let edge_names = vocabulary.exact.len();
        let node_names: IdVec<NodeId, usize> =
            model.model.nodes.iter().map(|it| vocabulary.add(names::of_node(it))).collect();
        let flows = model.model.edges.iter().flat_map(|edge| &edge.details.fires);
        let flows = flows.filter(|_| model.model.drawing.is_some_and(|drawing| drawing.has_flows));
        let elements: HashSet<usize> =
            flows.flat_map(|flow| names::of_flow(flow)).map(|name| vocabulary.add(name)).collect();
        let meanings =
            log.names.iter().map(|name| control.check().map(|()| vocabulary.find(name))).collect::<Result<Vec<_>>>()?;
        let of_nodes = |is_wanted: &dyn Fn(NodeId) -> bool| -> HashSet<usize> {
            ids(count).filter(|&node| is_wanted(node)).map(|node| node_names[node]).collect()
        };
        let (of_states, mut of_passed) = (of_nodes(&is_state), of_nodes(&|node| is_passed[node]));
        let of_ends = of_nodes(&|node| model.node(node).details.pseudo == Some(Pseudo::Final));
        of_passed.extend(elements.difference(&of_ends));
        let known = || meanings.iter().flatten();
        let names_nodes = known().filter(|&name| *name >= edge_names && of_states.contains(name)).count()
            > known().filter(|&&name| name < edge_names).count();

        let enters_state = |edge: EdgeId| names_nodes && is_state(model.edge(edge).to);
        named.extend(
            edges.iter().filter(|&&edge| enters_state(edge)).map(|&edge| (edge, node_names[model.edge(edge).to])),
        );
        let is_automatic = |id: EdgeId| match is_passed[model.edge(id).from] {
            _ if enters_state(id) => false,
            is_passed if id_of(id).is_some() && !names_nodes => is_passed,
            is_passed => names::is_automatic(model.edge(id), is_passed),
        };
        let no_events = edges.iter().filter(|&&edge| model.model.reduced && is_automatic(edge));
        let leaving = |wanted: bool| {
            let those = edges.iter().filter(|&&edge| is_automatic(edge) == wanted);
            Groups::new(count, those.map(|&edge| (model.edge(edge).from, edge)))
        };
        let mut first_of_class = HashMap::default();
        let class = |id: EdgeId| match names::class(model.edge(id)).filter(|_| model.model.concurrent) {
            Some(class) => *first_of_class.entry(class).or_insert(id.index() as u32),
            None => id.index() as u32,
        };
        let mut walker = Self {
            model,
            log,
            stepper: machine.map(Stepper::new),
            has_outputs,
            names_nodes,
            of_edges: named.iter().map(|&(_, name)| name).collect(),
            of_passed,
            of_ends,
            names_ids,
            no_events: no_events.filter_map(|&edge| model.edge(edge).label.as_deref()).collect(),
            named: HashMap::default(),
            automatic: leaving(true),
            by_event: leaving(false),
            classes: ids(model.graph.edge_count()).map(class).collect(),
            sources: ids(count).filter(|&node| model.graph.is_source(node)).collect(),
            meanings,
            node_names,
        };
        for (edge, name) in named {
            walker.named.entry((model.edge(edge).from, name)).or_default().push(edge);
        }
        Ok(walker)
    }

    fn node(&self, state: u32) -> NodeId {
        let number = state as usize / 2;
        self.stepper.as_ref().map_or(NodeId::new(number), |stepper| stepper.node(number))
    }

    fn take(&mut self, from: u32, edge: EdgeId, values: u32) -> Option<Step> {
        let to = match &mut self.stepper {
            Some(stepper) => stepper.step(from as usize / 2, edge, &self.log.values[values as usize])?,
            None => self.model.edge(edge).to.index(),
        };
        Some(Step { id: edge.index() as u32, class: self.classes[edge], to: 2 * to as u32 })
    }

    pub(super) fn walk(&self, reading: &Reading) -> Walk {
        let start =
            reading.start.map_or(self.sources.first().copied().unwrap_or(NodeId::NONE), |start| self.node(start));
        Walk::new(start, reading.taken.iter().map(|taken| EdgeId::at(taken.step.id)).collect())
    }

    /// Why `event` fits none of `states`.
    pub(super) fn stop(&self, states: &[u32], event: Event) -> Stop {
        let nodes = || states.iter().map(|&state| self.node(state));
        let name = self.meanings[event.name as usize];
        if let Some(at) = nodes().find(|&node| name.is_some_and(|name| self.named.contains_key(&(node, name)))) {
            return Stop { cause: Cause::Guard, at };
        }
        let at =
            nodes().find(|&node| !self.by_event[node].is_empty()).or(nodes().next_back()).unwrap_or(self.sources[0]);
        let is_known = name.is_some_and(|name| self.of_edges.contains(&name));
        Stop { cause: if is_known { Cause::NotAllowed } else { Cause::UnknownEvent }, at }
    }

    /// The events that do fit one of `states`, and the whole finding in words.
    pub(super) fn explain(&mut self, states: &[u32], event: Event) -> (Vec<String>, String) {
        let (model, Stop { cause, at }) = (self.model, self.stop(states, event));
        let mut allowed: Vec<&str> = Vec::new();
        let mut room = MOST_STATES;
        for &state in states {
            let node = self.node(state);
            let edges = self.by_event[node].iter().filter(|&&edge| !model.edge(edge).details.refused);
            let mut edges: Vec<EdgeId> = edges.copied().take(room).collect();
            room -= edges.len();
            edges.retain(|&edge| self.take(state, edge, event.values).is_some());
            let accepted = model.node(node).details.accepts.iter().map(String::as_str).take(room);
            let accepted = accepted.filter(|name| !self.no_events.contains(name));
            for name in edges.into_iter().map(|edge| self.event_of(edge)).chain(accepted) {
                if allowed.len() < MOST_ALLOWED && !allowed.contains(&name) {
                    allowed.push(name);
                }
            }
        }
        let (name, place) = (&self.log.names[event.name as usize], quoted(names::of_node(model.node(at))));
        let fault = match cause {
            Cause::UnknownEvent => {
                let is_near =
                    |known: &&str| strsim::osa_distance(&quoted(known), &quoted(name)) <= 2.min(name.len() / 3);
                let hint = allowed.iter().copied().find(is_near);
                let hint =
                    hint.map_or_else(String::new, |known| format!(", which may be a slip for {}", quoted(known)));
                format!("The model has no event {}{hint}. At {place}", quoted(name))
            }
            Cause::NotAllowed => format!("The model does not allow {} at {place}. There", quoted(name)),
            Cause::Guard => {
                let edges = self.meanings[event.name as usize].and_then(|name| self.named.get(&(at, name)));
                let guards = edges.into_iter().flatten().filter_map(|&edge| model.edge(edge).guard.as_deref());
                format!("No guard of {} holds at {place} ({}). There", quoted(name), some_of(guards))
            }
        };
        let events = if allowed.is_empty() { "no event".to_owned() } else { some_of(allowed.iter().copied()) };
        (allowed.into_iter().map(names::brief).collect(), format!("{fault} it allows {events}."))
    }

    fn event_of(&self, id: EdgeId) -> &'a str {
        let edge = self.model.edge(id);
        let own = if self.names_ids { own_id(self.model, id) } else { names::of_edge(edge, self.has_outputs).next() };
        own.filter(|_| !self.names_nodes).unwrap_or(names::of_node(self.model.node(edge.to)))
    }
}

/// An id that the user chose. A number is likelier a position, or the name of a node.
fn own_id(model: &CheckedModel, edge: EdgeId) -> Option<&str> {
    model.edge(edge).own_id.as_deref().filter(|id| id.parse::<usize>().is_err())
}

impl System for Walker<'_> {
    fn starts(&mut self, values: u32) -> Result<Vec<u32>> {
        let start = |&node: &NodeId| match &mut self.stepper {
            Some(stepper) => stepper.start(node, &self.log.values[values as usize]),
            None => Some(node.index()),
        };
        Ok(self.sources.iter().filter_map(start).map(|number| 2 * number as u32 + 1).collect())
    }

    fn steps(&mut self, from: u32, name: Option<u32>, values: u32) -> Result<Vec<Step>> {
        let node = self.node(from);
        let edges = match name.map(|name| self.meanings[name as usize]) {
            None => self.automatic[node].to_vec(),
            Some(None) => Vec::new(),
            Some(Some(name)) => {
                let is_own = self.node_names[node] == name;
                let is_start = self.names_nodes && from % 2 == 1 && is_own;
                let is_passed = match self.model.node(node).details.pseudo {
                    _ if self.of_edges.contains(&name) => false,
                    // One branch may end while another waits.
                    None if self.model.model.concurrent && self.of_ends.contains(&name) => true,
                    _ => self.of_passed.contains(&name) || (is_own && self.of_ends.contains(&name)),
                };
                if is_start || is_passed {
                    return Ok(vec![Step::stay(from - from % 2)]);
                }
                self.named.get(&(node, name)).cloned().unwrap_or_default()
            }
        };
        Ok(edges.into_iter().filter_map(|edge| self.take(from, edge, values)).collect())
    }

    fn is_end(&self, state: u32) -> bool {
        self.model.graph.is_sink(self.node(state))
    }

    fn forget(&mut self) {
        self.stepper.iter_mut().for_each(Stepper::forget);
    }
}

/// Numbers a model's names. Letter case and spaces count only between names that differ in nothing else.
#[derive(Default)]
struct Vocabulary<'a> {
    exact: HashMap<&'a str, usize>,
    folded: HashMap<String, usize>,
}

impl<'a> Vocabulary<'a> {
    fn add(&mut self, name: &'a str) -> usize {
        let next = self.exact.len();
        *self.exact.entry(name).or_insert_with(|| {
            self.folded.entry(names::folded(name)).or_insert(next);
            next
        })
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).or_else(|| self.folded.get(&names::folded(name))).copied()
    }
}

/// What following some runs has left in doubt.
#[derive(Default)]
pub(super) struct Doubts {
    /// The runs with a step that is not sure, and the first such step with its run's name.
    unsure: u64,
    first: Option<(String, EdgeId)>,
    cut: u64,
}

impl Doubts {
    pub(super) fn note(&mut self, reading: &Reading, runs: u64, name: impl FnOnce() -> String) {
        self.cut += if reading.is_cut { runs } else { 0 };
        if let Some(taken) = reading.taken.iter().find(|taken| !taken.is_sure) {
            self.unsure += runs;
            self.first.get_or_insert_with(|| (name(), EdgeId::at(taken.step.id)));
        }
    }

    /// `noun` is what the runs are, and `way_out` says how to give them values.
    pub(super) fn warnings(
        self,
        model: &CheckedModel,
        noun: &str,
        way_out: &str,
    ) -> impl Iterator<Item = Warning> + use<> {
        let unsure = self.first.map(|(name, edge)| {
            let message = format!(
                "The events of {} fit several ways through the model, first those of {name} at {}. Only the steps that all \
                 those ways take are counted. {way_out}, or add an event that tells the ways apart.",
                counted(self.unsure, noun),
                quoted(names::of_node(model.node(model.edge(edge).from))),
            );
            Warning::new(WarningCode::AmbiguousEvents, message).with_count(self.unsure)
        });
        let message = format!(
            "After some event, {} could be in over {} states, and only the nearest were followed. A way that fits may have \
             been missed. Give the steps that need no event a label.",
            counted(self.cut, noun),
            grouped(MOST_STATES as u64),
        );
        unsure.into_iter().chain((self.cut > 0).then(|| Warning::new(WarningCode::NotFoundWithinLimit, message)))
    }
}

/// The longest parts of `walk` in which each step `counts`, by its position. That is the walk itself if all do.
pub(super) fn parts_that_count(model: &CheckedModel, walk: Walk, counts: impl Fn(usize) -> bool) -> Vec<Walk> {
    let length = walk.edges.len();
    if (0..length).all(&counts) {
        return vec![walk];
    }
    let (mut parts, mut start) = (Vec::new(), 0);
    for gap in (0..length).filter(|&step| !counts(step)).chain([length]) {
        parts.extend((gap > start).then(|| model.graph.part_of(&walk, start..gap)));
        start = gap + 1;
    }
    parts
}
