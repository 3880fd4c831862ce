//! A model's guards and actions, compiled and cut down to what can change whether a guard holds.

use std::collections::{HashMap, HashSet};

use super::code::{Op, Statement, VariableId, Variables, inputs_in, reads};
use super::inputs::{Found, Input, InputId, infer};
use super::objects::{Objects, target};
use super::origins::{Origin, origins};
use super::parser::Parser;
use super::value::{Operator, Value};
use super::{Remark, Scripts, Site, counters};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Graph, Groups, Id, IdVec, NodeId};
use crate::words::nearest;

/// A counter that is told apart over no more values than this is kept exactly, even in a coarse run.
const SHORT_COUNT: f64 = 64.0;
const UNKNOWN: Op = Op::Push(Value::Unknown);

type Origins<'a> = IdVec<VariableId, Origin<'a>>;

#[derive(Debug, Default)]
pub(super) struct Program {
    /// No code means always true.
    pub guards: IdVec<EdgeId, Vec<Op>>,
    /// The guards that can be unknown whatever values their inputs get.
    pub is_doubtful: IdVec<EdgeId, bool>,
    pub init: Vec<Statement>,
    pub on_edge: IdVec<EdgeId, Vec<Statement>>,
    pub on_node: IdVec<NodeId, Vec<Statement>>,
    /// Edges from this position on are tries of invalid events.
    pub first_try: usize,
    pub variables: IdVec<VariableId, Variable>,
    pub inputs: IdVec<InputId, Input>,
    pub input_ids: HashMap<String, InputId>,
    pub asks: Vec<(EdgeId, InputId)>,
    /// Whether some input was made unknown, since its values could not be told.
    pub has_unsolved: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub name: String,
    /// For a counter: the values beyond which no guard can tell one from another.
    pub range: Option<(f64, f64)>,
}

impl Variable {
    /// Whether setting it by this code can give it ever more values.
    pub(super) fn may_run_away(&self, code: &[Op]) -> bool {
        let grows = |op: &Op| matches!(op, Op::Apply(how) if how.is_arithmetic() && *how != Operator::Remainder);
        (code.last().is_some_and(grows) || (code.last() == Some(&Op::Choose) && code.iter().any(grows)))
            && self.range.is_none_or(|(least, most)| most.min(-least) > SHORT_COUNT)
    }
}

impl Program {
    /// Also lists what had to be assumed.
    pub(super) fn new(scripts: &Scripts, remarks: &mut Vec<Remark>, control: &Control) -> Result<Self> {
        let (mut program, variables, origins) = Self::read(scripts, remarks, control)?;
        program.inline_constants(&variables, remarks);
        program.keep_what_guards_read(&variables.names);
        program.find_inputs(scripts, &variables, &origins, remarks);
        let ranges = counters::ranges(program.variables.len(), &program.guards, program.statements());
        // The try of an invalid event may need the value just past a counter's last bound to be told from the next.
        let margin = f64::from(scripts.first_try < scripts.guards.len() && scripts.boundaries);
        for (variable, range) in program.variables.iter_mut().zip(ranges) {
            variable.range = range.map(|(least, most)| (least - margin, most + margin));
        }
        Ok(program)
    }

    /// The scripts with all their variables, to show those. What nothing sets is unknown.
    pub(super) fn whole(scripts: &Scripts, control: &Control) -> Result<Self> {
        let (mut program, variables, origins) = Self::read(scripts, &mut Vec::new(), control)?;
        let is_input = |&id: &VariableId| matches!(origins[id], Origin::Input(_));
        let named = origins.ids().filter(is_input).map(|id| (input_name(&variables, id), InputId::new(id.index())));
        program.input_ids = named.collect();
        program.variables = variables.names.iter().map(|name| Variable { name: name.clone(), range: None }).collect();
        for action in program.actions_mut() {
            action.retain(|statement| !is_input(&statement.target));
            let reads = action.iter_mut().flat_map(|statement| &mut statement.code);
            reads
                .filter(|op| matches!(op, Op::Load(id) if origins[*id] == Origin::Nowhere))
                .for_each(|op| *op = UNKNOWN);
        }
        Ok(program)
    }

    /// Compiles the scripts. An input has the number of its variable so far.
    fn read<'a>(
        scripts: &Scripts<'a>,
        remarks: &mut Vec<Remark>,
        control: &Control,
    ) -> Result<(Self, Variables, Origins<'a>)> {
        let mut parser = Parser::default();
        let on_edges = scripts.edge_actions.ids().map(|edge| (Site::Edge(edge), scripts.edge_actions[edge]));
        let on_nodes = scripts.node_actions.ids().map(|node| (Site::Node(node), scripts.node_actions[node]));
        let mut actions = Vec::new();
        for (site, text) in [(Site::Init, scripts.init)].into_iter().chain(on_edges).chain(on_nodes) {
            control.check()?;
            let (effects, is_whole) = parser.action(text.unwrap_or_default());
            remarks.extend((!is_whole).then_some(Remark::Action(site)));
            actions.push((site, effects));
        }
        let mut program = Self { first_try: scripts.first_try, ..Self::default() };
        for text in scripts.guards.iter() {
            control.check()?;
            let (code, is_whole) = parser.guard(text.unwrap_or_default());
            program.guards.push(code);
            program.is_doubtful.push(!is_whole);
        }

        let mut objects = Objects::new(&parser.variables);
        let mut is_set = IdVec::filled(false, parser.variables.names.len());
        for (site, effects) in actions {
            control.check()?;
            effects.iter().filter_map(target).for_each(|variable| is_set[variable] = true);
            let statements = objects.statements(&effects);
            match site {
                Site::Init => program.init = statements,
                Site::Edge(_) => _ = program.on_edge.push(statements),
                Site::Node(_) => _ = program.on_node.push(statements),
            }
        }
        let origins = origins(scripts, &parser, &objects, &program, &is_set, remarks);
        program.resolve(&origins, &parser.variables, remarks);
        Ok((program, parser.variables, origins))
    }

    /// Replaces what is read and is no variable of the scripts, and finds the guards that are in doubt.
    fn resolve(&mut self, origins: &Origins, variables: &Variables, remarks: &mut Vec<Remark>) {
        let is_unknown = self.may_be_unknown(origins);
        for edge in self.guards.ids() {
            let code = &self.guards[edge];
            let stranger = reads(code).find(|&read| origins[read] == Origin::Untraceable);
            if self.is_doubtful[edge] || stranger.is_some() {
                let name = stranger.filter(|_| !self.is_doubtful[edge]).map(|read| variables.names[read].clone());
                remarks.push(Remark::Guard(edge, name));
            }
            self.is_doubtful[edge] |= reads(code).any(|read| is_unknown[read]);
        }
        for op in self.all_ops() {
            let Op::Load(read) = *op else { continue };
            *op = match origins[read] {
                Origin::Scripts | Origin::Nowhere => continue,
                Origin::Input(_) => Op::Input(InputId::new(read.index())),
                Origin::Word => Op::Push(Value::Text(variables.names[read].as_str().into())),
                Origin::Untraceable => UNKNOWN,
            };
        }
    }

    /// The variables that a statement outside the language can leave unknown, itself or through others.
    fn may_be_unknown(&self, origins: &Origins) -> IdVec<VariableId, bool> {
        let feeds = self.statements().flat_map(|statement| reads(&statement.code).map(|read| (read, statement.target)));
        let feeds = Groups::new(origins.len(), feeds);
        let forgotten = self.statements().filter(|statement| statement.code == [UNKNOWN]);
        let mut todo: Vec<VariableId> = forgotten.map(|statement| statement.target).collect();
        todo.extend(origins.ids().filter(|&variable| origins[variable] == Origin::Untraceable));
        let mut is_unknown = IdVec::filled(false, origins.len());
        while let Some(variable) = todo.pop() {
            if !matches!(origins[variable], Origin::Input(_)) && !std::mem::replace(&mut is_unknown[variable], true) {
                todo.extend(&feeds[variable]);
            }
        }
        is_unknown
    }

    /// Numbers the inputs that are still read, and finds their values. One whose values cannot be told is unknown.
    fn find_inputs(&mut self, scripts: &Scripts, variables: &Variables, origins: &Origins, remarks: &mut Vec<Remark>) {
        let declaration = |id: VariableId| if let Origin::Input(declared) = origins[id] { declared } else { None };
        let read: Vec<VariableId> =
            self.renumber_inputs(origins.len(), |_| true).into_iter().map(VariableId::new).collect();
        let asked: HashSet<&str> = scripts.asks.iter().map(|&(_, name)| name).collect();
        let found = read.iter().map(|&id| Found {
            name: input_name(variables, id),
            declared: declaration(id).map(|(_, domain)| domain),
            is_call: variables.names[id].ends_with(')'),
            is_external: scripts.external.iter().any(|name| {
                variables.names[id].strip_suffix(name).is_some_and(|scope| scope.is_empty() || scope.ends_with('.'))
            }),
            is_asked: declaration(id).is_some_and(|(name, _)| asked.contains(name)),
            decimals: variables.decimals.get(&id).copied().unwrap_or(0),
        });
        let inputs = infer(found.collect(), self.variables.len(), &self.guards, self.statements());
        let is_read: HashSet<&str> = read.iter().filter_map(|&id| Some(declaration(id)?.0)).collect();
        let unread = scripts.inputs.keys().filter(|name| !is_read.contains(name.as_str()));
        let meant =
            |name| nearest(name, inputs.iter().filter(|it| !it.is_declared).map(|it| &*it.name)).map(str::to_owned);
        remarks.extend(
            unread.enumerate().map(|(at, name)| Remark::Unread(name.clone(), (at == 0).then(|| meant(name)).flatten())),
        );

        self.has_unsolved = inputs.iter().any(|input| !input.has_values());
        let mut by_declaration: HashMap<&str, Vec<InputId>> = HashMap::new();
        for old in self.renumber_inputs(inputs.len(), |id| inputs[id].has_values()) {
            let id = self.inputs.push(inputs[InputId::new(old)].clone());
            self.input_ids.insert(self.inputs[id].name.clone(), id);
            declaration(read[old]).into_iter().for_each(|(name, _)| by_declaration.entry(name).or_default().push(id));
        }
        for &(edge, name) in &scripts.asks {
            self.asks.extend(by_declaration.get(name).into_iter().flatten().map(|&input| (edge, input)));
        }
    }

    /// Numbers the inputs in the order in which they are read, and gives the old number of each.
    fn renumber_inputs(&mut self, count: usize, is_kept: impl Fn(InputId) -> bool) -> Vec<usize> {
        let (mut renamed, mut old) = (IdVec::filled(None, count), IdVec::<InputId, usize>::default());
        for op in self.all_ops() {
            if let Op::Input(id) = *op {
                *op = if is_kept(id) {
                    Op::Input(*renamed[id].get_or_insert_with(|| old.push(id.index())))
                } else {
                    UNKNOWN
                };
            }
        }
        old.to_vec()
    }

    pub(super) fn guard(&self, edge: EdgeId) -> &[Op] {
        self.guards.get(edge.index()).map_or(&[], Vec::as_slice)
    }

    /// What runs at the start of a test: `init`, and then the node's action.
    pub(super) fn at_start(&self, node: NodeId) -> impl Iterator<Item = &Statement> {
        self.init.iter().chain(self.on_node.get(node.index()).into_iter().flatten())
    }

    /// What runs after an edge's guard: its action, and then that of the node that it enters.
    pub(super) fn on_step(&self, edge: EdgeId, graph: &Graph) -> impl Iterator<Item = &Statement> + use<'_> {
        let entered = self.on_node.get(graph.edge(edge).to.index()).filter(|_| edge.index() < self.first_try);
        self.on_edge.get(edge.index()).into_iter().chain(entered).flatten()
    }

    fn all_ops(&mut self) -> impl Iterator<Item = &mut Op> {
        let actions = [&mut self.init].into_iter().chain(self.on_edge.iter_mut()).chain(self.on_node.iter_mut());
        self.guards.iter_mut().chain(actions.flatten().map(|statement| &mut statement.code)).flatten()
    }

    fn actions_mut(&mut self) -> impl Iterator<Item = &mut Vec<Statement>> {
        [&mut self.init].into_iter().chain(self.on_edge.iter_mut()).chain(self.on_node.iter_mut())
    }

    pub(super) fn statements(&self) -> impl Iterator<Item = &Statement> + Clone {
        self.init.iter().chain(self.on_edge.iter().chain(self.on_node.iter()).flatten())
    }

    /// Replaces each variable that only `init` sets, so that `n < most` is seen to be a bound on `n`.
    fn inline_constants(&mut self, variables: &Variables, remarks: &mut Vec<Remark>) {
        let mut writes = IdVec::filled(0usize, variables.names.len());
        self.statements().for_each(|statement| writes[statement.target] += 1);
        let mut constant = IdVec::filled(None, writes.len());
        for Statement { target, code } in &self.init {
            if let ([Op::Push(value)], 1) = (code.as_slice(), writes[*target]) {
                constant[*target] = Some(value.clone());
            }
        }
        for edge in self.guards.ids() {
            let code = &mut self.guards[edge];
            let truth = truth_given(code, |read| constant[read].clone());
            if truth == Some(false) && truth_given(code, |_| None).is_none() {
                let constants = reads(code).filter(|&read| constant[read].is_some());
                remarks.extend(constants.map(|read| Remark::Constant(variables.names[read].clone(), edge)));
            }
            let is_fixed = reads(code).all(|read| constant[read].is_some()) && inputs_in(code).next().is_none();
            if truth.is_none() && is_fixed && !code.is_empty() {
                // It is unknown in every test.
                *code = vec![UNKNOWN];
            }
        }
        let actions = self.on_edge.iter_mut().chain(self.on_node.iter_mut()).flatten();
        for op in actions.map(|statement| &mut statement.code).chain(self.guards.iter_mut()).flatten() {
            if let Op::Load(variable) = *op
                && let Some(value) = &constant[variable]
            {
                *op = Op::Push(value.clone());
            }
        }
    }

    /// Drops the variables that no guard depends on, and numbers the rest afresh.
    fn keep_what_guards_read(&mut self, names: &IdVec<VariableId, String>) {
        let feeds = self.statements().flat_map(|statement| reads(&statement.code).map(|read| (statement.target, read)));
        let feeds = Groups::new(names.len(), feeds);
        let mut renamed = IdVec::filled(VariableId::NONE, names.len());
        let mut todo: Vec<VariableId> = self.guards.iter().flat_map(|code| reads(code)).collect();
        while let Some(variable) = todo.pop() {
            if renamed[variable] == VariableId::NONE {
                renamed[variable] = self.variables.push(Variable { name: names[variable].clone(), range: None });
                todo.extend(&feeds[variable]);
            }
        }
        let rename = |code: &mut Vec<Op>| {
            for op in code {
                if let Op::Load(variable) = op {
                    *variable = renamed[*variable];
                }
            }
        };
        self.guards.iter_mut().for_each(rename);
        for action in self.actions_mut() {
            action.retain_mut(|statement| {
                rename(&mut statement.code);
                statement.target = renamed[statement.target];
                statement.target != VariableId::NONE
            });
        }
    }
}

/// Whether `code` holds, where only the variables that `known` gives have a known value.
fn truth_given(code: &[Op], known: impl Fn(VariableId) -> Option<Value>) -> Option<bool> {
    let mut stack = Vec::new();
    for op in code {
        let value = op.run(&mut stack, |read| known(read).unwrap_or(Value::Unknown));
        stack.push(if value.is_too_long() { Value::Unknown } else { value });
    }
    stack.pop()?.truth()
}

/// A named guard goes without its empty brackets, unless a variable has that name.
fn input_name(variables: &Variables, id: VariableId) -> String {
    let name = &variables.names[id];
    name.strip_suffix("()").filter(|bare| variables.find(bare).is_none()).unwrap_or(name).to_owned()
}
