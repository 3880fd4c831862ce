//! Decides which of the variables that script tasks assign can be followed.
//!
//! Forms, services and whoever starts the process set variables too, and the file seldom says which. To follow such a
//! variable by its scripts alone would rule out flows that can be taken. So its assignments are dropped, and it is an input.

use std::collections::{BTreeMap, HashSet};

use super::code::{names, statements};
use super::document::FlowNode;
use crate::api::{IndexedModel, WarningCode};
use crate::error::Result;
use crate::graph::{Groups, Id, IdVec, NodeId};
use crate::guards::Accesses;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::engine::Numbered;

const NOT_FOLLOWED: Note = Note {
    code: WarningCode::SimplifiedElement,
    message: "Script tasks set these variables, but other things may set them or their sources too, so each is an input \
              whose value the tester must bring about: {}.",
};

/// Each takes two searches of the graph.
const MOST_FOLLOWED: usize = 64;

/// The values that a script gives a variable only so that it exists.
const BLANKS: [&str; 9] = ["false", "False", "true", "True", "null", "None", "0", "\"\"", "''"];

struct Statement<'a> {
    text: &'a str,
    target: &'a str,
    reads: Vec<&'a str>,
}

/// The guards and actions of a model's edges.
struct Code<'a> {
    model: &'a IndexedModel,
    /// For each node: the positions of the edges that leave it.
    exits: Groups<NodeId, usize>,
    /// For each edge.
    tested: Vec<Vec<&'a str>>,
    actions: Vec<Vec<Statement<'a>>>,
}

/// `nodes` are those of the processes in the model.
pub(super) fn settle(nodes: &[&FlowNode], builder: &mut ModelBuilder) -> Result<()> {
    if builder.model.edges.iter().all(|edge| edge.action.is_none()) {
        return Ok(());
    }
    let (mut elsewhere, mut script_tasks, mut places) = (HashSet::new(), HashSet::new(), BTreeMap::new());
    for node in nodes {
        let plain = statements(node);
        let unread = [&node.script, &node.result].into_iter().flatten().filter(|_| plain.is_none());
        let texts = node.settings.iter().chain(unread);
        elsewhere.extend(texts.flat_map(|text| text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')));
        script_tasks.extend(plain.as_ref().and(node.name.as_deref()));
        for target in Accesses::of(plain.as_deref()).defs {
            places.entry(target.to_owned()).or_insert(node.at);
        }
    }

    let code = Code::of(&builder.model);
    let starts: Vec<NodeId> = builder.model.sources.iter().filter_map(|id| builder.find(id)).collect();
    let tested: Numbered<&str> = code.tested.iter().flatten().copied().collect();
    let mut setters: BTreeMap<&str, Numbered<(&str, &[&str])>> = BTreeMap::new();
    for statement in code.actions.iter().flatten() {
        setters.entry(statement.target).or_default().insert((statement.text, &statement.reads));
    }
    // Those that a guard reads, and then those that these are computed from.
    let mut wanted: Numbered<&str> = tested.iter().copied().filter(|name| setters.contains_key(name)).collect();
    let (mut followed, mut position) = (HashSet::new(), 0);
    while let Some(&name) = wanted.get_index(position).filter(|_| position < MOST_FOLLOWED) {
        builder.control.check()?;
        let is_blank = matches!(Vec::from_iter(&setters[name])[..], [(text, _)] if BLANKS.iter().any(|blank| text.rsplit('=').next().map(str::trim) == Some(blank)));
        let is_outside = elsewhere.contains(name.split('.').next().unwrap_or(name))
            || code.is_read_before_set(name, starts.clone())
            || is_blank && code.is_read_before_set(name, code.after_task(name, &script_tasks));
        if !is_outside {
            followed.insert(name);
            wanted
                .extend(setters[name].iter().flat_map(|(_, reads)| *reads).filter(|read| setters.contains_key(*read)));
        }
        position += 1;
    }
    // Values are found for one input that only a script reads. Where it computes from more, its result is the input.
    let is_free = |name: &str, followed: &HashSet<&str>| !followed.contains(name) && !tested.contains(name);
    while let Some(&name) = wanted.iter().filter(|name| followed.contains(*name)).find(|name| {
        setters[*name].iter().any(|(_, reads)| reads.iter().filter(|read| is_free(read, &followed)).count() > 1)
    }) {
        followed.remove(name);
    }

    let kept = |statements: &Vec<Statement>| {
        let kept = || statements.iter().filter(|statement| followed.contains(statement.target));
        let asks = kept().flat_map(|statement| &statement.reads).filter(|read| is_free(read, &followed));
        let action = Vec::from_iter(kept().map(|statement| statement.text)).join("; ");
        (action, Vec::from_iter(Numbered::from_iter(asks).into_iter().map(|&name| name.to_owned())))
    };
    let rewritten: Vec<(String, Vec<String>)> = code.actions.iter().map(kept).collect();
    places.retain(|name, _| tested.contains(name.as_str()) && !followed.contains(name.as_str()));
    for (edge, (action, asks)) in builder.model.edges.iter_mut().zip(rewritten) {
        (edge.action, edge.details.asks) = (Some(action).filter(|action| !action.is_empty()), asks);
    }
    places.iter().for_each(|(name, &at)| builder.note_name(NOT_FOLLOWED.at(at), name));
    Ok(())
}

impl<'a> Code<'a> {
    fn of(model: &'a IndexedModel) -> Self {
        let statement = |text: &'a str| {
            let Accesses { uses, defs } = Accesses::of([text]);
            Some(Statement { text, target: defs.first()?, reads: Vec::from_iter(Numbered::from_iter(uses)) })
        };
        let edges = || model.edges.iter();
        Self {
            model,
            exits: Groups::new(model.nodes.len(), edges().map(|edge| edge.from).zip(0..)),
            tested: edges().map(|edge| edge.guard.iter().flat_map(|guard| names(guard)).collect()).collect(),
            actions: edges()
                .map(|edge| edge.action.iter().flat_map(|own| own.split("; ")).filter_map(statement).collect())
                .collect(),
        }
    }

    fn sets(&self, edge: usize, name: &str) -> bool {
        self.actions[edge].iter().any(|statement| statement.target == name)
    }

    /// The edges that a run from one of `pending` can take before it has set the variable.
    fn edges_until_set(&self, name: &str, mut pending: Vec<NodeId>) -> Vec<usize> {
        let (mut is_seen, mut edges) = (IdVec::filled(false, self.model.nodes.len()), Vec::new());
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_seen[node], true) {
                edges.extend(&self.exits[node]);
                let onward = self.exits[node].iter().filter(|&&edge| !self.sets(edge, name));
                pending.extend(onward.map(|&edge| self.model.edges[edge].to));
            }
        }
        edges
    }

    fn is_read_before_set(&self, name: &str, starts: Vec<NodeId>) -> bool {
        self.edges_until_set(name, starts).into_iter().any(|edge| {
            let first = self.actions[edge].iter().find(|own| own.target == name || own.reads.contains(&name));
            self.tested[edge].contains(&name) || first.is_some_and(|statement| statement.reads.contains(&name))
        })
    }

    /// The nodes at which a run waits for a task that is no plain script, after it has set the variable.
    fn after_task(&self, name: &str, script_tasks: &HashSet<&str>) -> Vec<NodeId> {
        let edges = &self.model.edges;
        let set = (0..edges.len()).filter(|&edge| self.sets(edge, name)).map(|edge| edges[edge].to).collect();
        let later = self.edges_until_set(name, set).into_iter().map(|edge| &edges[edge]);
        let is_script = |label: &str| script_tasks.contains(label.split(": ").next().unwrap_or(label));
        let tasks = later.filter(|edge| !edge.label.as_deref().is_none_or(is_script)).map(|edge| edge.from);
        tasks.filter(|node| self.model.nodes[node.index()].details.pseudo.is_none()).collect()
    }
}
