//! A model's guards, actions and forbidden paths, ready to run tests on.

use std::cell::{Cell, OnceCell};

use super::code::{Op, reads};
use super::inputs::{Boundaries, Changes, Domain, Entry, Holding, Reading, Uses, World};
use super::interpreter::Interpreter;
use super::program::Program;
use super::runner::{Precision, Runner};
use super::value::Value;
use super::{Remark, Scripts};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Graph, IdVec, Pin, Walk};
use crate::limits::Limits;
use crate::trie::{StateId, Trie, TrieBuilder};

/// The most work for finding that guards on inputs alone rule out nothing.
const MOST_WORK: usize = 24_000_000;

/// Why a step cannot be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Guard,
    /// It would complete the forbidden path at this position in the list.
    Forbidden(u32),
}

pub(crate) struct Machine<'a> {
    pub(super) graph: &'a Graph,
    pub(super) interpreter: Interpreter,
    pub(super) uses: Uses,
    pub(super) boundaries: Boundaries,
    /// What makes a test valid: the declared inputs are held, and the others may change at any step.
    declared: Holding,
    pub(super) forbidden: Trie,
    /// For each state of that trie, a forbidden path that it ends with.
    pub(super) completes: IdVec<StateId, Option<u32>>,
    /// Edges from this position on are tries of invalid events.
    pub first_try: usize,
    /// Whether an unfolding keeps the start of a test apart from later visits of the same state.
    pub marks_start: bool,
    has_closing_guard: bool,
    /// For each guard, once it is asked for: see [`Self::allowed_by`].
    allowed: IdVec<EdgeId, OnceCell<Option<Box<World>>>>,
    /// Whether a run has dropped some of what is possible, since this was last reset.
    pub(super) has_dropped: Cell<bool>,
}

impl<'a> Machine<'a> {
    /// The machine, and what had to be assumed in reading the scripts.
    pub(crate) fn new(
        graph: &'a Graph,
        scripts: Option<&Scripts>,
        forbidden: &[Walk],
        limits: &Limits,
        control: &Control,
    ) -> Result<(Self, Vec<Remark>)> {
        let mut remarks = Vec::new();
        let program =
            scripts.map(|scripts| Program::new(scripts, &mut remarks, control)).transpose()?.unwrap_or_default();
        let trie = TrieBuilder::of(graph, forbidden, limits, control)?;
        let mut completes = IdVec::filled(None, trie.state_count());
        for (position, path) in forbidden.iter().enumerate().rev() {
            trie.find(graph, path).into_iter().for_each(|state| completes[state] = Some(position as u32));
        }
        for state in completes.ids().skip(graph.node_count()) {
            completes[state] = completes[state].or(completes[trie.fail(state)]);
        }
        let uses = Uses::new(&program, graph)?;
        let is_declared = program.inputs.iter().map(|input| input.is_declared).collect();
        let declared = Holding::new(graph, &uses, &is_declared, Changes::new());
        let interpreter = Interpreter::new(program);
        let has_closing_guard = interpreter.program.guards.iter().any(|code| may_close(&interpreter, code));
        let mut boundaries = Boundaries::default();
        if scripts.is_some_and(|scripts| scripts.boundaries) {
            let edges = interpreter.program.guards.ids().filter(|&edge| graph.is_live_edge(edge));
            boundaries = Boundaries::new(&interpreter, edges, control)?;
        }
        let allowed = interpreter.program.guards.iter().map(|_| OnceCell::new()).collect();
        let machine = Self {
            graph,
            allowed,
            interpreter,
            uses,
            boundaries,
            declared,
            forbidden: trie,
            completes,
            first_try: usize::MAX,
            marks_start: false,
            has_closing_guard,
            has_dropped: Cell::new(false),
        };
        Ok((machine, remarks))
    }

    pub(super) fn program(&self) -> &Program {
        &self.interpreter.program
    }

    /// The values for which an edge's guard holds, if it reads only inputs and allows each of them one set, as
    /// `age >= 18 && member` does. Most guards are so, and narrowing to those sets is quicker than running their code.
    pub(super) fn allowed_by(&self, edge: EdgeId) -> Option<&World> {
        let find = || {
            let code = Some(self.program().guard(edge)).filter(|code| reads(code).next().is_none())?;
            let mut parts = Reading::new(&self.interpreter, &[], false).parts(code, vec![World::new(Vec::new())], true);
            parts.sure.pop().filter(|_| parts.sure.is_empty() && parts.doubtful.is_empty()).map(Box::new)
        };
        self.allowed[edge].get_or_init(find).as_deref()
    }

    /// Runs the tests that are valid.
    pub(crate) fn runner(&self, precision: Precision) -> Runner<'_> {
        Runner::new(self, precision, &self.declared)
    }

    /// Whether it can rule out any walk, or needs an unfolding for another reason.
    pub(crate) fn is_restrictive(&self) -> bool {
        self.marks_start || self.has_closing_guard || self.has_boundaries() || !self.forbidden.requirements().is_empty()
    }

    pub(crate) fn has_inputs(&self) -> bool {
        !self.program().inputs.is_empty()
    }

    pub(crate) fn has_boundaries(&self) -> bool {
        !self.boundaries.is_empty()
    }

    /// Each input's name, the declaration that it has, its type, and its values as far as the guards show them.
    pub(crate) fn described_inputs(&self) -> impl Iterator<Item = (&str, Option<&Domain>, &'static str, Domain)> {
        self.program().inputs.iter().map(|input| {
            let (kind, domain) = input.description();
            (input.name.as_str(), input.declaration.as_ref(), kind, domain)
        })
    }

    /// Whether some guard may turn out unknown in a test.
    pub(crate) fn may_assume(&self) -> bool {
        self.has_inputs() || self.program().has_unsolved || self.program().is_doubtful.contains(&true)
    }

    /// Reports each edge of `test` whose guard is not known to hold there with these values. With it comes a remark,
    /// unless reading the guard has already given one.
    pub(crate) fn assumed_guards(&self, test: &Walk, entries: &[Entry], mut found: impl FnMut(EdgeId, Option<Remark>)) {
        let (interpreter, program) = (&self.interpreter, self.program());
        let mut values = vec![Value::Unset; program.variables.len()];
        program.at_start(test.start).for_each(|it| interpreter.run(it, &mut values, Entry::at(entries, 0), false));
        for (step, &edge) in test.edges.iter().enumerate() {
            let given = Entry::at(entries, step);
            if interpreter.evaluate(program.guard(edge), &values, given).truth() != Some(true) {
                found(edge, (!program.is_doubtful[edge]).then_some(Remark::Unsolved(edge)));
            }
            program.on_step(edge, self.graph).for_each(|it| interpreter.run(it, &mut values, given, false));
        }
    }

    /// The first step of `walk` that cannot be taken with any values, and why.
    pub(crate) fn first_stop(&self, walk: &Walk, control: &Control) -> Result<Option<(usize, Stop)>> {
        Ok(self.replay(walk, &[], control)?.err())
    }

    /// The boundaries that `walk` meets with the values that are `given`, or its first step that cannot be taken.
    pub(crate) fn replay(
        &self,
        walk: &Walk,
        given: &[Entry],
        control: &Control,
    ) -> Result<Result<Vec<Pin>, (usize, Stop)>> {
        self.has_dropped.set(false);
        match self.runner(Precision::Exact).replay(walk, given, control)? {
            Err(_) if self.has_dropped.get() => self.runner(Precision::Coarse).replay(walk, given, control),
            outcome => Ok(outcome),
        }
    }

    /// What had to be assumed in the runs so far.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = Remark> {
        self.interpreter.remarks()
    }
}

/// Whether some values may meet a guard, all of whose variables are inputs.
#[cfg(feature = "formats")]
pub(crate) fn can_hold(guard: &str, control: &Control) -> Result<bool> {
    let (guards, edge_actions) = (vec![Some(guard)].into(), vec![None].into());
    let (init, node_actions, external, asks, boundaries) = Default::default();
    let inputs = &Default::default();
    let scripts =
        Scripts { init, guards, edge_actions, node_actions, external, inputs, asks, boundaries, first_try: 1 };
    let interpreter = Interpreter::new(Program::new(&scripts, &mut Vec::new(), control)?);
    let code = interpreter.program.guard(EdgeId::at(0));
    let mut reading = Reading::new(&interpreter, &[], false);
    Ok(reads(code).next().is_some() || !reading.parts(code, vec![World::new(Vec::new())], true).all().is_empty())
}

/// Whether a guard can stop a valid test. One that reads only inputs which may change at any step does so only if no
/// values meet it.
fn may_close(interpreter: &Interpreter, code: &[Op]) -> bool {
    let is_declared = |op: &Op| matches!(op, Op::Input(id) if interpreter.program.inputs[*id].is_declared);
    if code.is_empty() || reads(code).next().is_some() || code.iter().any(is_declared) {
        return !code.is_empty();
    }
    let mut reading = Reading::new(interpreter, &[], false);
    interpreter.work.get() > MOST_WORK || reading.parts(code, vec![World::new(Vec::new())], true).all().is_empty()
}
