//! Runs one test step by step.

use super::inputs::{Entry, Holding, Reading, World, widened};
use super::value::Value;
use super::{Machine, Stop};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{BoundaryId, EdgeId, Id, NodeId, Pin, Walk};
use crate::trie::{StateId, Trie};

/// The most worlds in a run. It is as many as the values of one input that are taken one by one.
const MOST_WORLDS: usize = 256;

/// How closely variables and inputs are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    /// A run with too many worlds drops some. This allows only what is possible.
    Exact,
    /// Variables that may grow without bound become unknown, and too many worlds become one. This allows all that is
    /// possible, and more.
    Coarse,
}

/// A test under way: all of its past that matters to its future.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Run {
    pub node: NodeId,
    /// The longest end of the test that opens a forbidden path: with no tries, and with those that such a path names.
    pub recent: [StateId; 2],
    /// One or more, sorted. A model without inputs has one.
    pub worlds: Vec<World>,
}

/// A machine, and a way to run it.
#[derive(Clone, Copy)]
pub(crate) struct Runner<'m> {
    pub(super) machine: &'m Machine<'m>,
    pub(super) precision: Precision,
    pub(super) holding: &'m Holding,
    pub(super) most_worlds: usize,
}

impl<'m> Runner<'m> {
    pub(super) fn new(machine: &'m Machine<'m>, precision: Precision, holding: &'m Holding) -> Self {
        Self { machine, precision, holding, most_worlds: MOST_WORLDS }
    }

    /// The same, with other inputs held.
    pub(crate) fn holding(self, holding: &'m Holding) -> Self {
        Self { holding, ..self }
    }

    /// Whether some values let `walk` run to its end.
    pub(crate) fn lets_run(self, walk: &Walk, control: &Control) -> Result<bool> {
        Ok(self.replay(walk, &[], control)?.is_ok())
    }

    /// The boundaries that `walk` meets with the values that are `given`, or its first step that cannot be taken.
    pub(super) fn replay(
        self,
        walk: &Walk,
        given: &[Entry],
        control: &Control,
    ) -> Result<Result<Vec<Pin>, (usize, Stop)>> {
        let (boundaries, mut met) = (&self.machine.boundaries, Vec::new());
        let mut run = match self.start(walk.start, Entry::at(given, 0)) {
            Ok(run) => run,
            Err(stop) => return Ok(Err((0, stop))),
        };
        for (step, &edge) in walk.edges.iter().enumerate() {
            control.check()?;
            let given = Entry::at(given, step);
            let is_met = |&id: &BoundaryId| {
                !boundaries.is_open(id, given) && self.step(&mut run.clone(), edge, &[id], given).is_ok()
            };
            met.extend(boundaries.of(edge).filter(is_met).map(|boundary| Pin { step: step as u32, boundary }));
            if let Err(stop) = self.step(&mut run, edge, &walk.pinned(step).collect::<Vec<_>>(), given) {
                return Ok(Err((step, stop)));
            }
        }
        Ok(Ok(met))
    }

    /// Runs `init`, and then the node's action.
    pub(super) fn start(self, node: NodeId, given: &[Entry]) -> Result<Run, Stop> {
        let (interpreter, program) = (&self.machine.interpreter, self.machine.program());
        interpreter.charge(program.variables.len());
        let mut reading = Reading::new(interpreter, given, self.precision == Precision::Coarse);
        let worlds = reading.act(program.at_start(node), vec![World::new(vec![Value::Unset; program.variables.len()])]);
        let mut run = Run { node, recent: [Trie::root(node); 2], worlds };
        self.tidy(&mut run, &reading);
        self.check_forbidden(&run).map(|()| run)
    }

    /// The run after one more step, which meets the `pinned` boundaries.
    pub(super) fn after(self, run: &Run, edge: EdgeId, pinned: &[BoundaryId]) -> Result<Run, Stop> {
        self.machine.interpreter.charge(run.worlds.iter().map(|world| 8 + 4 * world.size()).sum());
        let mut next = run.clone();
        self.step(&mut next, edge, pinned, &[]).map(|()| next)
    }

    /// Checks the edge's guard, and runs the edge's action and then the next node's.
    pub(super) fn step(self, run: &mut Run, edge: EdgeId, pinned: &[BoundaryId], given: &[Entry]) -> Result<(), Stop> {
        let Machine { graph, interpreter, uses, boundaries, forbidden, .. } = self.machine;
        let mut reading = Reading::new(interpreter, given, self.precision == Precision::Coarse);
        let mut worlds = std::mem::take(&mut run.worlds);
        if uses.of(edge).is_empty() && pinned.is_empty() {
            let guard = interpreter.program.guard(edge);
            worlds.retain(|world| interpreter.evaluate(guard, &world.values, &[]).truth() != Some(false));
        } else {
            let is_renewed = |input| uses.asked(edge).contains(&input) || self.holding.may_change(edge, input);
            worlds.iter_mut().for_each(|world| world.forget(is_renewed));
            worlds = match (pinned, given) {
                ([], []) if let Some(allowed) = self.machine.allowed_by(edge) => {
                    worlds.into_iter().filter_map(|world| world.within(allowed)).collect()
                }
                _ => boundaries.pass(&mut reading, edge, pinned, worlds).all(),
            };
        }
        if worlds.is_empty() {
            return Err(Stop::Guard);
        }
        run.worlds = reading.act(interpreter.program.on_step(edge, graph), worlds);
        // A refused event changes nothing, so it is no way round a forbidden path.
        let [without_tries, with_tries] = run.recent.map(|recent| forbidden.step(graph, recent, edge));
        if edge.index() < self.machine.first_try || graph.edge(edge).to != run.node {
            run.recent = [without_tries, with_tries];
        } else if with_tries != Trie::root(run.node) {
            run.recent[1] = with_tries;
        }
        run.node = graph.edge(edge).to;
        self.tidy(run, &reading);
        self.check_forbidden(run)
    }

    /// Drops what no guard ahead can tell, so that runs with the same future are equal.
    fn tidy(self, run: &mut Run, reading: &Reading) {
        let node = run.node;
        run.worlds.iter_mut().for_each(|world| world.forget(|input| !self.holding.is_live(input, node)));
        if run.worlds.len() == 1 {
            return;
        }
        run.worlds.sort_unstable();
        run.worlds = reading.merged(std::mem::take(&mut run.worlds));
        if run.worlds.len() > self.most_worlds {
            match self.precision {
                Precision::Exact => self.machine.has_dropped.set(true),
                Precision::Coarse => run.worlds = widened(std::mem::take(&mut run.worlds)).into_iter().collect(),
            }
            run.worlds.truncate(self.most_worlds);
        }
        run.worlds.sort_unstable();
    }

    fn check_forbidden(self, run: &Run) -> Result<(), Stop> {
        run.recent
            .iter()
            .find_map(|&recent| self.machine.completes[recent])
            .map_or(Ok(()), |path| Err(Stop::Forbidden(path)))
    }
}
