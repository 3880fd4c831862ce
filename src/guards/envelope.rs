//! Proves paths impossible in a model whose inputs make too many states to list.
//!
//! States that differ only in their inputs are joined into one, in which each input may have any value that it has in
//! one of them. That allows all that is possible, and more, in about as many states as the model has without inputs.
//! A path is impossible if it cannot be walked from any of these states, or if no sink can be reached after it. This
//! finds all that one input alone rules out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::inputs::{World, widened};
use super::runner::{Precision, Run, Runner};
use super::value::Value;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Ends, Groups, IdVec, Metric, NodeId, Walk, ids};
use crate::trie::StateId;

/// The most operations, and values copied, for all questions to one envelope. After that it rules nothing out.
const MOST_WORK: usize = 12_000_000;

pub(crate) struct Envelope<'m> {
    pub(super) runner: Runner<'m>,
    control: &'m Control,
    /// The fewest steps from each node to a sink.
    pub(super) to_sink: IdVec<NodeId, usize>,
    /// The joined states that tests can get to, and their positions by node, if the work sufficed for them all.
    reached: Option<(Vec<Run>, Groups<NodeId, usize>)>,
    /// Worlds from which no sink can be reached, by all else that their states have.
    traps: HashMap<(NodeId, [StateId; 2], Vec<Value>), Vec<World>>,
    /// Paths that it does not rule out, even without sidetrips. Callers ask of a path more than once.
    possible: HashSet<Walk>,
    work: usize,
}

impl<'m> Envelope<'m> {
    pub(crate) fn new(runner: Runner<'m>, control: &'m Control) -> Result<Self> {
        let (runner, graph) = (Runner { precision: Precision::Coarse, ..runner }, runner.machine.graph);
        let lead_out = Ends::new(graph, Metric::Steps, control)?.lead_out;
        let to_sink = ids(graph.node_count()).map(|node| lead_out.span(node).unwrap_or_default().steps as usize);
        let (reached, traps, possible, work) = Default::default();
        let mut envelope = Self { runner, control, to_sink: to_sink.collect(), reached, traps, possible, work };
        runner.machine.interpreter.work.set(0);
        let sources = graph.nodes().filter(|&node| graph.is_source(node)).take_while(|_| !envelope.is_spent());
        let starts = sources.filter_map(|source| runner.start(source, &[]).ok()).collect();
        envelope.reached = envelope.spread(starts, false)?.map(|runs| {
            let places = Groups::new(graph.node_count(), runs.iter().enumerate().map(|(at, run)| (run.node, at)));
            (runs, places)
        });
        envelope.work = runner.machine.interpreter.work.get();
        Ok(envelope)
    }

    /// Whether it is proved that no test tours any of these `paths`, even with `sidetrips` between their edges.
    pub(crate) fn rules_out(&mut self, paths: &[Walk], sidetrips: bool) -> Result<bool> {
        let work = &self.runner.machine.interpreter.work;
        work.set(self.work);
        let mut is_ruled_out = true;
        for path in paths {
            is_ruled_out = is_ruled_out && self.rules_out_path(path, sidetrips)?;
        }
        self.work = work.get();
        Ok(is_ruled_out)
    }

    /// Inputs with which a test may be able to walk `path`, if it has them from its start.
    pub(super) fn inputs_for(&self, path: &Walk) -> Result<Option<World>> {
        let work = &self.runner.machine.interpreter.work;
        let own_work = work.replace(self.work);
        let runs = self.after(path, false)?.into_iter().flatten();
        work.set(own_work);
        Ok(widened(runs.flat_map(|run| run.worlds).collect()))
    }

    fn rules_out_path(&mut self, path: &Walk, sidetrips: bool) -> Result<bool> {
        let ends = if self.possible.contains(path) { None } else { self.after(path, sidetrips)? };
        let Some(ends) = ends else { return Ok(false) };
        let Some(traps) = self.spread(ends, true)? else {
            self.possible.extend((!sidetrips).then(|| path.clone()));
            return Ok(false);
        };
        for Run { node, recent, mut worlds } in traps {
            self.traps.entry((node, recent, worlds[0].values.clone())).or_default().append(&mut worlds);
        }
        Ok(true)
    }

    /// The states in which `path` can end, unless the work runs out.
    fn after(&self, path: &Walk, sidetrips: bool) -> Result<Option<Vec<Run>>> {
        let Some((reached, places)) = self.reached.as_ref().filter(|_| !self.is_spent()) else { return Ok(None) };
        let mut runs: Vec<Run> = places[path.start].iter().map(|&at| reached[at].clone()).collect();
        self.runner.machine.interpreter.charge(runs.len());
        for (step, &edge) in path.edges.iter().enumerate() {
            self.control.check()?;
            if sidetrips && step > 0 {
                let Some(all) = self.spread(runs, false)? else { return Ok(None) };
                runs = all.into_iter().filter(|run| run.node == self.runner.machine.graph.edge(edge).from).collect();
            }
            let pinned: Vec<_> = path.pinned(step).collect();
            let unspent = runs.iter().take_while(|_| !self.is_spent());
            runs = unspent.filter_map(|run| self.runner.after(run, edge, &pinned).ok()).collect();
        }
        Ok((!self.is_spent()).then_some(runs))
    }

    fn is_spent(&self) -> bool {
        self.runner.machine.interpreter.work.get() > MOST_WORK
    }

    /// The joined states that can be reached from those that are `arriving`, but for known traps. None if the work runs
    /// out, or if it `seeks_sink` and finds one.
    fn spread(&self, mut arriving: Vec<Run>, seeks_sink: bool) -> Result<Option<Vec<Run>>> {
        let graph = self.runner.machine.graph;
        let (mut runs, mut places) = (Vec::<Run>::new(), HashMap::new());
        let (mut todo, mut is_queued, mut turn) = (BinaryHeap::new(), Vec::new(), 0);
        while !self.is_spent() {
            self.control.check()?;
            for Run { node, recent, worlds } in arriving {
                if seeks_sink && graph.is_sink(node) {
                    return Ok(None);
                }
                for world in worlds {
                    let key = (node, recent, world.values.clone());
                    let traps = self.traps.get(&key).map_or(&[][..], Vec::as_slice);
                    self.runner.machine.interpreter.charge(traps.len());
                    if traps.iter().any(|trap| trap.holds(&world)) {
                        continue;
                    }
                    let at = *places.entry(key).or_insert(runs.len());
                    // New states nearest to a sink come first if one is sought. All others go with the flow, in turns.
                    let rank = match runs.get_mut(at) {
                        Some(known) if known.worlds[0].holds(&world) => continue,
                        Some(known) => {
                            known.worlds = Vec::from_iter(widened(vec![known.worlds.remove(0), world]));
                            None
                        }
                        None => {
                            runs.push(Run { node, recent, worlds: vec![world] });
                            is_queued.push(false);
                            seeks_sink.then_some(Reverse(self.to_sink[node]))
                        }
                    };
                    if !std::mem::replace(&mut is_queued[at], true) {
                        turn += 1;
                        todo.push((rank, graph.components().of(node), Reverse(turn), at));
                    }
                }
            }
            let Some((.., at)) = todo.pop() else { return Ok(Some(runs)) };
            is_queued[at] = false;
            let edges = graph.edges_from(runs[at].node).iter().take_while(|_| !self.is_spent());
            arriving = edges.filter_map(|&edge| self.runner.after(&runs[at], edge, &[]).ok()).collect();
        }
        Ok(None)
    }
}
