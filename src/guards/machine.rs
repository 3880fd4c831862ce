//! Runs one test step by step.

use std::cell::{Cell, RefCell};

use super::code::{Op, Statement, VariableId};
use super::program::Program;
use super::value::{LONGEST_TEXT, Value};
use super::{Remark, Scripts};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Graph, Id, IdVec, NodeId, Walk, ids};
use crate::limits::Limits;
use crate::trie::{StateId, Trie, TrieBuilder};

/// Why a step cannot be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Guard,
    /// It would complete the forbidden path at this position in the list.
    Forbidden(u32),
}

/// How closely variables are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Exact,
    /// Variables that may grow without bound become unknown. This allows all that is possible, and more.
    Coarse,
}

/// A test under way: all of its past that matters to its future.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Run {
    pub node: NodeId,
    /// The longest end of the test that opens a forbidden path: with no tries, and with those that such a path names.
    recent: [StateId; 2],
    values: Vec<Value>,
}

pub(crate) struct Machine<'a> {
    pub(super) graph: &'a Graph,
    program: Program,
    forbidden: Trie,
    /// For each state of that trie, a forbidden path that it ends with.
    completes: IdVec<StateId, Option<u32>>,
    /// Edges from this position on are tries of invalid events, which enter no node anew and so run no action.
    pub first_try: usize,
    /// Whether an unfolding keeps the start of a test apart from later visits of the same state.
    pub marks_start: bool,
    stack: RefCell<Vec<Value>>,
    /// Operations run and values copied so far.
    pub(super) work: Cell<usize>,
    read_unset: IdVec<VariableId, Cell<bool>>,
    lost_text: Cell<bool>,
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
        let read_unset = ids::<VariableId>(program.variables.len()).map(|_| Cell::new(false)).collect();
        let (stack, work, lost_text) = Default::default();
        Ok((
            Self {
                graph,
                program,
                forbidden: trie,
                completes,
                first_try: usize::MAX,
                marks_start: false,
                stack,
                work,
                read_unset,
                lost_text,
            },
            remarks,
        ))
    }

    /// Whether it can rule out any walk, or needs an unfolding for another reason.
    pub(crate) fn is_restrictive(&self) -> bool {
        self.marks_start
            || !self.forbidden.requirements().is_empty()
            || self.program.guards.iter().any(|code| !code.is_empty())
    }

    pub(crate) fn has_doubtful_guards(&self) -> bool {
        self.program.is_doubtful.contains(&true)
    }

    /// The number of guards that `tests` rely on though they could not be evaluated there.
    pub(crate) fn assumed_guards(&self, tests: impl Iterator<Item = Walk>, control: &Control) -> Result<u64> {
        let mut is_unseen = self.program.is_doubtful.clone();
        let doubtful = is_unseen.iter().filter(|&&doubtful| doubtful).count() as u64;
        let (mut tests, mut assumed) = (tests, 0);
        while assumed < doubtful
            && let Some(test) = tests.next()
        {
            let Ok(mut run) = self.start(test.start, Precision::Exact) else { continue };
            for &edge in &test.edges {
                control.check()?;
                if is_unseen[edge] && self.evaluate(&self.program.guards[edge], &run.values).truth().is_none() {
                    is_unseen[edge] = false;
                    assumed += 1;
                }
                if self.step(&mut run, edge, Precision::Exact).is_err() {
                    break;
                }
            }
        }
        Ok(assumed)
    }

    /// The first step of `walk` that cannot be taken, and why.
    pub(crate) fn first_stop(&self, walk: &Walk, control: &Control) -> Result<Option<(usize, Stop)>> {
        let mut run = match self.start(walk.start, Precision::Exact) {
            Ok(run) => run,
            Err(stop) => return Ok(Some((0, stop))),
        };
        for (position, &edge) in walk.edges.iter().enumerate() {
            control.check()?;
            if let Err(stop) = self.step(&mut run, edge, Precision::Exact) {
                return Ok(Some((position, stop)));
            }
        }
        Ok(None)
    }

    /// What had to be assumed in the runs so far.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = Remark> {
        let unset = self.read_unset.ids().filter(|&variable| self.read_unset[variable].get());
        let unset = unset.map(|variable| Remark::Unset(self.program.variables[variable].name.clone()));
        unset.chain(self.lost_text.get().then_some(Remark::LongText(LONGEST_TEXT)))
    }

    /// Runs `init`, and then the node's action.
    pub(super) fn start(&self, node: NodeId, precision: Precision) -> Result<Run, Stop> {
        let mut run =
            Run { node, recent: [Trie::root(node); 2], values: vec![Value::Unset; self.program.variables.len()] };
        self.charge(run.values.len());
        self.act(Some(&self.program.init), &mut run, precision);
        self.check_forbidden(&run)?;
        self.act(self.program.on_node.get(node.index()), &mut run, precision);
        Ok(run)
    }

    /// The run after one more step.
    pub(super) fn after(&self, run: &Run, edge: EdgeId, precision: Precision) -> Result<Run, Stop> {
        self.charge(8 + 4 * run.values.len());
        let mut next = run.clone();
        self.step(&mut next, edge, precision).map(|()| next)
    }

    /// Checks the edge's guard, and runs the edge's action and then the next node's.
    fn step(&self, run: &mut Run, edge: EdgeId, precision: Precision) -> Result<(), Stop> {
        let guard = self.program.guards.get(edge.index()).map_or(&[][..], Vec::as_slice);
        if self.evaluate(guard, &run.values).truth() == Some(false) {
            return Err(Stop::Guard);
        }
        self.act(self.program.on_edge.get(edge.index()), run, precision);
        // A refused event changes nothing, so it is no way round a forbidden path.
        let [without_tries, with_tries] = run.recent.map(|recent| self.forbidden.step(self.graph, recent, edge));
        if edge.index() < self.first_try || self.graph.edge(edge).to != run.node {
            run.recent = [without_tries, with_tries];
        } else if with_tries != Trie::root(run.node) {
            run.recent[1] = with_tries;
        }
        run.node = self.graph.edge(edge).to;
        self.check_forbidden(run)?;
        if edge.index() < self.first_try {
            self.act(self.program.on_node.get(run.node.index()), run, precision);
        }
        Ok(())
    }

    fn check_forbidden(&self, run: &Run) -> Result<(), Stop> {
        run.recent.iter().find_map(|&recent| self.completes[recent]).map_or(Ok(()), |path| Err(Stop::Forbidden(path)))
    }

    fn act(&self, action: Option<&Vec<Statement>>, run: &mut Run, precision: Precision) {
        for Statement { target, code } in action.into_iter().flatten() {
            let (variable, value) = (&self.program.variables[*target], self.evaluate(code, &run.values));
            run.values[target.index()] = match variable.range {
                _ if precision == Precision::Coarse && variable.may_run_away(code) => Value::Unknown,
                Some((least, most)) if matches!(value, Value::Number(_)) => {
                    Value::number(value.as_number().clamp(least, most))
                }
                _ if value == Value::Unset => Value::number(0.0),
                _ => value,
            };
        }
    }

    fn evaluate(&self, code: &[Op], values: &[Value]) -> Value {
        let stack = &mut *self.stack.borrow_mut();
        for op in code {
            let value = op.run(stack, |variable| {
                self.read_unset[variable].update(|was| was || values[variable.index()] == Value::Unset);
                values[variable.index()].clone()
            });
            let bytes = if let Value::Text(text) = &value { text.len() } else { 0 };
            self.charge(1 + bytes / 4);
            self.lost_text.update(|lost| lost || value.is_too_long());
            stack.push(if value.is_too_long() { Value::Unknown } else { value });
        }
        stack.pop().unwrap_or(Value::Unknown)
    }

    fn charge(&self, work: usize) {
        self.work.update(|done| done + work);
    }
}
