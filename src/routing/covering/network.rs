//! Networks in which a test is a path, and each arc says which goals are met by taking it.
//!
//! The first has a vertex for each opening of a choice that a test can have just walked. The others are acyclic forms
//! of it: unrolled by the number of steps so far, or with each strongly connected component made one arc.

use std::collections::HashMap;
use std::rc::Rc;

use super::settings::{MOST_DEPTH, MOST_ENTRIES};
use crate::control::Control;
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::{self, Dijkstra, EdgeId, Graph, Groups, Id, IdVec, NodeId, Walk, ids, typed_id};
use crate::routing::goals::{Goals, Pick};
use crate::trie::{Matcher, StateId, Trie};

const UNREACHED: u64 = u64::MAX / 2;

pub(super) const START: VertexId = VertexId::at(0);
pub(super) const END: VertexId = VertexId::at(1);

typed_id!(
    /// What taking an arc does. Copies of an arc share it.
    EffectId
);

#[derive(Clone, Copy)]
pub(in crate::routing) struct Arc {
    pub from: VertexId,
    pub to: VertexId,
    pub cost: u64,
    effect: EffectId,
}

/// What an arc adds to a test's walk.
#[derive(Clone, Copy)]
enum WalkPart {
    Source(NodeId),
    Edge(EdgeId),
    Nothing,
}

struct Effects {
    steps: IdVec<EffectId, WalkPart>,
    /// Each goal comes once at most.
    picks: Groups<EffectId, Pick>,
}

pub(in crate::routing) struct Network {
    pub vertices: usize,
    pub goals: usize,
    /// In an acyclic network, each comes after all that lead to it.
    pub arcs: IdVec<ArcId, Arc>,
    pub is_acyclic: bool,
    effects: Rc<Effects>,
}

impl Network {
    /// None if it would be too large.
    pub(in crate::routing) fn of_goals(goals: &Goals, control: &Control) -> Result<Option<Self>> {
        Self::of_at_most(MOST_ENTRIES, goals, control)
    }

    pub(super) fn of_at_most(entries: usize, goals: &Goals, control: &Control) -> Result<Option<Self>> {
        let (graph, trie) = (goals.graph, goals.trie);
        if trie.state_count() + graph.edges().len() > entries {
            return Ok(None);
        }
        let matcher = Matcher::new(graph, trie, control)?;
        let (mut arcs, mut steps, mut picks) = (IdVec::default(), IdVec::default(), Vec::new());
        let mut vertex_of = IdVec::<StateId, _>::filled(VertexId::NONE, trie.state_count());
        // For each vertex but the start and the end: its state, and the node that it ends at.
        let mut found: Vec<(StateId, NodeId)> = Vec::new();
        let sources = graph.nodes().filter(|&node| graph.is_source(node));
        let mut moves: Vec<_> = sources.map(|node| (WalkPart::Source(node), 0, Trie::root(node), node)).collect();
        let mut from = START;
        loop {
            control.check()?;
            for (step, cost, state, node) in moves.drain(..) {
                let effect = steps.push(step);
                let mut met: Vec<Pick> = Vec::new();
                for path in matcher.ending_at(state) {
                    met.extend(goals.met_by[path].iter().map(|&goal| (goal, trie.requirements()[path])));
                }
                met.sort();
                met.dedup_by_key(|&mut (goal, _)| goal);
                picks.extend(met.into_iter().map(|pick| (effect, pick)));
                let state = trie.opening(node, state);
                if vertex_of[state] == VertexId::NONE {
                    vertex_of[state] = VertexId::new(2 + found.len());
                    found.push((state, node));
                }
                arcs.push(Arc { from, to: vertex_of[state], cost, effect });
                if arcs.len() + picks.len() > entries {
                    return Ok(None);
                }
            }
            from = VertexId::new(from.index().max(1) + 1);
            let Some(&(state, node)) = found.get(from.index() - 2) else { break };
            for &id in graph.edges_from(node) {
                moves.push((WalkPart::Edge(id), graph.edge(id).cost, trie.step(graph, state, id), graph.edge(id).to));
            }
            if graph.is_sink(node) {
                arcs.push(Arc { from, to: END, cost: 0, effect: steps.push(WalkPart::Nothing) });
            }
        }
        let effects = Rc::new(Effects { picks: Groups::new(steps.len(), picks.iter().copied()), steps });
        Ok(Some(Self { vertices: 2 + found.len(), goals: goals.count(), arcs, is_acyclic: false, effects }))
    }

    /// The goals that an arc meets, each with the choice that meets it.
    #[inline]
    pub(super) fn met_on(&self, arc: ArcId) -> &[Pick] {
        &self.effects.picks[self.arcs[arc].effect]
    }

    pub(super) fn leaving(&self) -> Groups<VertexId, ArcId> {
        Groups::new(self.vertices, self.arcs.ids().map(|arc| (self.arcs[arc].from, arc)))
    }

    /// A copy of each vertex for each number of steps, so that its paths are the tests within the cap. None if too large.
    pub(in crate::routing) fn unrolled(&self, cap: u64) -> Option<Self> {
        let (leaving, to_go) = (self.leaving(), self.steps_to_end());
        let (mut arcs, mut vertices, mut entries) = (IdVec::default(), 2, 0);
        let mut layer = vec![(START, START)];
        // The arcs from the start take no step, so the layer that they lead to has taken none.
        for steps in 0.. {
            let (mut next, mut copy_of) = (Vec::new(), HashMap::new());
            for (vertex, from) in layer {
                for &id in &leaving[vertex] {
                    let arc = self.arcs[id];
                    if arc.to != END && steps + to_go[arc.to] > cap {
                        continue;
                    }
                    let to =
                        if arc.to == END { END } else { *copy_of.entry(arc.to).or_insert(VertexId::new(vertices)) };
                    if to.index() == vertices {
                        next.push((arc.to, to));
                        vertices += 1;
                    }
                    arcs.push(Arc { from, to, ..arc });
                    entries += 1 + self.met_on(id).len();
                }
            }
            if entries > MOST_ENTRIES {
                return None;
            }
            if next.is_empty() {
                break;
            }
            layer = next;
        }
        Some(Self { vertices, goals: self.goals, arcs, is_acyclic: true, effects: self.effects.clone() })
    }

    /// The fewest steps from each vertex to the end.
    fn steps_to_end(&self) -> IdVec<VertexId, u64> {
        let entering = Groups::new(self.vertices, self.arcs.iter().map(|arc| (arc.to, arc.from)));
        let mut search = Dijkstra::<_, _, ()>::new(self.vertices, UNREACHED);
        search.restart(entering[END].iter().copied(), 0);
        while let Some((steps, vertex)) = search.settle() {
            entering[vertex].iter().for_each(|&before| _ = search.offer(before, steps + 1, None));
        }
        ids(self.vertices).map(|vertex| search.distance(vertex)).collect()
    }

    /// Its size: one entry for each arc, and one for each goal that an arc meets.
    pub(in crate::routing) fn entries(&self) -> usize {
        self.arcs.ids().map(|arc| 1 + self.met_on(arc).len()).sum()
    }

    /// Whether the programme can settle on it. A change of price travels one arc a round, and must cross it many times.
    pub(in crate::routing) fn is_shallow(&self) -> bool {
        self.steps_to_end().iter().all(|&steps| steps <= MOST_DEPTH || steps == UNREACHED)
    }

    /// Each vertex's strongly connected component. Arcs between components lead from a lower number to a higher one.
    fn components(&self, control: &Control) -> Result<(IdVec<VertexId, usize>, usize)> {
        let node = |vertex: VertexId| NodeId::new(vertex.index());
        let edges = self.arcs.iter().map(|arc| graph::Edge { from: node(arc.from), to: node(arc.to), cost: 0 });
        let all = IdVec::filled(true, self.vertices);
        let graph = Graph::new(edges.collect(), all.clone(), all, control)?;
        let count = graph.components().count();
        Ok((ids(self.vertices).map(|vertex| count - 1 - graph.components().of(node(vertex)).index()).collect(), count))
    }

    /// The network with each component as one arc, which meets all the goals inside it and costs nothing.
    pub(in crate::routing) fn condensed(&self, control: &Control) -> Result<Self> {
        let (component, count) = self.components(control)?;
        let by_tail = Groups::new(count, self.arcs.ids().map(|arc| (NodeId::new(component[self.arcs[arc].from]), arc)));
        let mut entry: Vec<VertexId> = (0..count).map(|at| VertexId::new(2 + at)).collect();
        (entry[component[START]], entry[component[END]]) = (START, END);
        let (mut arcs, mut picks, mut vertices) = (IdVec::<ArcId, Arc>::default(), Vec::new(), 2 + count);
        for own in 0..count {
            let (inside, onward): (Vec<ArcId>, Vec<ArcId>) =
                by_tail[NodeId::new(own)].iter().partition(|&&arc| component[self.arcs[arc].to] == own);
            let mut met: Vec<Pick> = inside.iter().flat_map(|&arc| self.met_on(arc)).copied().collect();
            met.sort();
            met.dedup_by_key(|&mut (goal, _)| goal);
            let mut add = |from, to, cost, met: &[Pick]| {
                let effect = EffectId::new(arcs.len());
                picks.extend(met.iter().map(|&pick| (effect, pick)));
                arcs.push(Arc { from, to, cost, effect });
            };
            let mut exit = entry[own];
            if !met.is_empty() {
                exit = VertexId::new(vertices);
                vertices += 1;
                add(entry[own], exit, 0, &met);
            }
            for arc in onward {
                add(exit, entry[component[self.arcs[arc].to]], self.arcs[arc].cost, self.met_on(arc));
            }
        }
        let effects = Effects {
            steps: IdVec::filled(WalkPart::Nothing, arcs.len()),
            picks: Groups::new(arcs.len(), picks.iter().copied()),
        };
        Ok(Self { vertices, goals: self.goals, arcs, is_acyclic: true, effects: Rc::new(effects) })
    }

    /// The test that a path of a network that is not condensed stands for.
    pub(in crate::routing) fn walk(&self, path: &[ArcId]) -> Walk {
        let mut walk = Walk::new(NodeId::NONE, Vec::new());
        for &arc in path {
            match self.effects.steps[self.arcs[arc].effect] {
                WalkPart::Source(node) => walk.start = node,
                WalkPart::Edge(edge) => walk.edges.push(edge),
                WalkPart::Nothing => {}
            }
        }
        walk
    }

    /// For each goal that these paths meet, the choice by which the first does.
    pub(in crate::routing) fn picks(&self, paths: &[Vec<ArcId>]) -> Vec<StateId> {
        let mut picked = IdVec::filled(None, self.goals);
        for &(goal, choice) in paths.iter().flatten().flat_map(|&arc| self.met_on(arc)) {
            picked[goal].get_or_insert(choice);
        }
        picked.iter().flatten().copied().collect()
    }
}
