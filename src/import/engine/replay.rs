//! Follows saved tests on the model itself, and adds their states and moves to the graph. So no reduction makes a legal
//! run invalid. Whether a test is valid is still decided on the graph, as for any other model.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::behaviour::{Behaviour, Move};
use super::explore::take_turns;
use super::space::Space;
use crate::api::{EdgeData, Node, PathSpec};
use crate::error::Result;
use crate::import::builder::ModelBuilder;

/// The most states that a test may be in after one step, where its names fit several moves.
const MOST_CANDIDATES: usize = 1_000;

/// The most moves that are remembered from one test to the next.
const MOST_REMEMBERED: usize = 100_000;

/// A legal move, with the names that a test may know it by.
struct NamedMove<B: Behaviour> {
    next: Move<B>,
    edge: EdgeData,
    node: Node,
}

struct Replay<'m, B: Behaviour> {
    model: &'m mut B,
    moves: FxHashMap<B::State, Rc<[NamedMove<B>]>>,
    remembered: usize,
}

pub(super) fn join<B: Behaviour>(model: &mut B, space: &mut Space<B>, builder: &ModelBuilder) -> Result<()> {
    if !space.is_reduced || builder.saved_tests.is_empty() {
        return Ok(());
    }
    // The option `sources` lets a test start at any node.
    let mut by_name: FxHashMap<String, usize> = FxHashMap::default();
    for (number, state) in space.states.iter().enumerate() {
        let node = model.node(state);
        for name in node.label.into_iter().chain([node.id]) {
            by_name.entry(name).or_insert(number);
        }
    }
    let mut replay = Replay { model, moves: FxHashMap::default(), remembered: 0 };
    let (mut linked, mut indexed) = (FxHashSet::default(), 0);
    for test in builder.saved_tests {
        replay.model.renew_work();
        let starts = match test.nodes.first().and_then(|name| by_name.get(name)) {
            Some(start) => std::slice::from_ref(start),
            None => &space.starts[..],
        };
        let run = replay.follow(test, starts.iter().map(|&start| (*space.states[start]).clone()).collect(), builder)?;
        let known = space.states.len();
        for pair in run.windows(2) {
            let from = space.add(replay.model, pair[0].clone(), None)?;
            let added = &space.links[std::mem::replace(&mut indexed, space.links.len())..];
            linked.extend(added.iter().map(|link| (link.from, link.action.clone())));
            space.add(replay.model, pair[1].clone(), None)?;
            for NamedMove { next, .. } in replay.moves(&pair[0])?.iter().filter(|named| named.next.1 == pair[1]) {
                if linked.insert((from, next.0.clone())) {
                    space.link(replay.model, from, next.clone(), builder)?;
                }
            }
        }
        // A test that stops in a new state must not make that look like an end.
        if let Some(last) = run.last().and_then(|last| space.states.get_index_of(last)).filter(|&last| last >= known) {
            take_turns(replay.model, space, last, builder)?;
        }
    }
    Ok(())
}

impl<B: Behaviour> Replay<'_, B> {
    /// The states of a test, as far as it is legal.
    fn follow(&mut self, test: &PathSpec, starts: Vec<B::State>, builder: &ModelBuilder) -> Result<Vec<B::State>> {
        // After each step: the states that the test may be in, each with the position of the one before it.
        let mut layers: Vec<Vec<(B::State, usize)>> = vec![starts.into_iter().map(|start| (start, 0)).collect()];
        for step in 0..test.edges.len().max(test.nodes.len().saturating_sub(1)) {
            let (mut layer, mut seen) = (Vec::new(), FxHashSet::default());
            for (position, (at, _)) in layers[step].iter().enumerate() {
                builder.control.check()?;
                let moves = self.moves(at)?;
                let fitting = fitting(&moves, test, step).into_iter().filter(|&to| seen.insert(to.clone()));
                layer.extend(fitting.map(|to| (to.clone(), position)));
            }
            // A refused try is no move of the model, and stays where it is.
            if layer.is_empty() && test.nodes.get(step..step + 2).is_some_and(|ends| ends[0] == ends[1]) {
                layer.extend(layers[step].iter().map(|(at, _)| at.clone()).zip(0..));
            }
            if layer.is_empty() {
                break;
            }
            layer.truncate(MOST_CANDIDATES);
            builder.room("states of one saved test", layers.len() * layer.len(), builder.limits.max_edges)?;
            layers.push(layer);
        }
        let (mut run, mut position) = (Vec::new(), 0);
        for mut layer in layers.into_iter().rev() {
            let (state, before) = layer.swap_remove(position);
            run.push(state);
            position = before;
        }
        run.reverse();
        Ok(run)
    }

    fn moves(&mut self, at: &B::State) -> Result<Rc<[NamedMove<B>]>> {
        if let Some(known) = self.moves.get(at) {
            return Ok(Rc::clone(known));
        }
        if self.remembered > MOST_REMEMBERED {
            (self.moves, self.remembered) = Default::default();
        }
        let moves = self.model.all_moves(at)?.into_iter().map(|next| NamedMove {
            edge: self.model.edge(at, &next.0, &next.1),
            node: self.model.node(&next.1),
            next,
        });
        let moves: Rc<[NamedMove<B>]> = moves.collect();
        self.remembered += 1 + moves.len();
        self.moves.insert(at.clone(), Rc::clone(&moves));
        Ok(moves)
    }
}

/// Where a step of a test may lead. It is known by the id of its node, or else by that node's label. A test without nodes
/// gives the step's own id or label.
fn fitting<'m, B: Behaviour>(moves: &'m [NamedMove<B>], test: &PathSpec, step: usize) -> Vec<&'m B::State> {
    let those = |fits: &dyn Fn(&NamedMove<B>) -> bool| -> Vec<_> {
        moves.iter().filter(|named| fits(named)).map(|named| &named.next.1).collect()
    };
    let Some(name) = test.nodes.get(step + 1) else {
        let name = test.edges.get(step).map(String::as_str);
        return those(&|named| [&named.edge.own_id, &named.edge.label].iter().any(|own| own.as_deref() == name));
    };
    let label = test.saved.as_ref().and_then(|saved| saved.nodes.get(name)).unwrap_or(name);
    let by_id = those(&|named| named.node.id == *name);
    if by_id.is_empty() { those(&|named| named.node.label.as_ref() == Some(label)) } else { by_id }
}
