//! Reads the paths in a request step by step, and says which step is the first that cannot be taken.

use super::lookup::Lookup;
use super::saved::{Matching, Renaming};
use super::{CheckedModel, InvalidTest, PathSpec};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, NodeId, Walk};
use crate::guards::{Machine, Stop};
use crate::words::{counted, quoted, some_of};

pub(super) struct PathReader<'a> {
    model: &'a CheckedModel,
    control: &'a Control,
    index: Lookup<'a>,
}

/// A caller's suite, held against the model.
#[derive(Default)]
pub(super) struct ReadSuite<'s> {
    /// The tests that can be run, each with its position in the caller's list.
    pub valid: Vec<(usize, Walk)>,
    pub invalid: Vec<InvalidTest>,
    pub matching: Matching<'s>,
}

/// A step that is not in the graph.
struct Misstep {
    /// The rest of the JSON pointer, from the path on.
    pointer: String,
    message: String,
}

impl<'a> PathReader<'a> {
    pub(super) fn new(model: &'a CheckedModel, control: &'a Control) -> Result<Self> {
        Ok(Self { model, control, index: Lookup::new(model, control)? })
    }

    /// The paths of the request's list `field`, each of which must be in the graph.
    pub(super) fn paths(&self, specs: &[PathSpec], field: &str) -> Result<Vec<Walk>> {
        let read = |(position, spec)| {
            self.control.check()?;
            match self.read(spec, &Matching::default()) {
                (walk, None) => Ok(walk),
                (_, Some(Misstep { pointer, message })) => {
                    Err(Error::invalid(message).at(format!("/{field}/{position}{pointer}")))
                }
            }
        };
        specs.iter().enumerate().map(read).collect()
    }

    /// Splits a suite into the tests that can be run and the others.
    pub(super) fn tests<'s>(
        &self,
        specs: &'s [PathSpec],
        renaming: Renaming,
        machine: Option<&Machine>,
    ) -> Result<ReadSuite<'s>> {
        let mut suite = ReadSuite { matching: Matching::new(&self.index, specs, renaming)?, ..ReadSuite::default() };
        for (test, spec) in specs.iter().enumerate() {
            self.control.check()?;
            let (walk, misstep) = self.read(spec, &suite.matching);
            match self.first_fault(&walk, misstep, machine)? {
                Some((step, message)) => suite.invalid.push(InvalidTest { test, step, message }),
                None => suite.valid.push((test, walk)),
            }
        }
        Ok(suite)
    }

    /// `walk` is the test as far as it is in the graph.
    fn first_fault(
        &self,
        walk: &Walk,
        misstep: Option<Misstep>,
        machine: Option<&Machine>,
    ) -> Result<Option<(usize, String)>> {
        let (model, graph) = (self.model, &self.model.graph);
        let misstep = misstep.map(|misstep| (walk.edges.len(), misstep.message));
        if walk.start == NodeId::NONE {
            return Ok(misstep);
        }
        if !graph.is_source(walk.start) {
            let (start, sources) = (quoted(model.node_id(walk.start)), model.model.sources.iter().take(5));
            let sources = some_of(sources.map(String::as_str));
            return Ok(Some((
                0,
                format!("The test starts at {start}, which is no source. Start it at one: {sources}."),
            )));
        }
        if let Some((step, stop)) = machine.map(|machine| machine.first_stop(walk, self.control)).transpose()?.flatten()
        {
            let message = match stop {
                Stop::Forbidden(path) => {
                    format!("This step completes the path at /forbidden_paths/{path}. Go another way.")
                }
                Stop::Guard => format!(
                    "The guard {} of the edge {} is false here. Add the steps that make it true, or go another way.",
                    quoted(model.edge(walk.edges[step]).guard.as_deref().unwrap_or_default()),
                    quoted(model.edge_id(walk.edges[step])),
                ),
            };
            return Ok(Some((step, message)));
        }
        let end = graph.end_of(walk);
        let stops_short = || {
            let end = quoted(model.node_id(end));
            (
                walk.edges.len(),
                format!("The test stops at {end}, which is no sink. Lead it on to one, or set `end_anywhere`."),
            )
        };
        Ok(misstep.or_else(|| (!graph.is_sink(end)).then(stops_short)))
    }

    /// The path as far as it is in the graph, with no start if not even that is, and the step where it leaves.
    fn read(&self, spec: &PathSpec, matching: &Matching) -> (Walk, Option<Misstep>) {
        let mut walk = Walk::new(NodeId::NONE, Vec::new());
        let (nodes, edges) = (spec.nodes.len(), spec.edges.len());
        let whole = |message: String| Err(Misstep { pointer: String::new(), message });
        let outcome = match (nodes, edges) {
            _ if spec.is_events() => {
                whole("Only a test can be given by its `events`. Give the path's `edges` or its `nodes`.".to_owned())
            }
            (0, 0) => whole("The path is empty. Give its `edges` or its `nodes`, or a test's `events`.".to_owned()),
            (_, 0) => self.by_nodes(spec, matching, &mut walk),
            _ if nodes == 0 || nodes == edges + 1 => self.by_edges(spec, matching, &mut walk),
            _ => whole(format!(
                "The path has {} and {}. Give one more node than edges, or only one of the two lists.",
                counted(nodes as u64, "node"),
                counted(edges as u64, "edge"),
            )),
        };
        let unfollowed = || spec.followed.as_ref()?.fault.clone().and_then(|fault| whole(fault).err());
        (walk, outcome.err().or_else(unfollowed))
    }

    fn by_nodes(&self, spec: &PathSpec, matching: &Matching, walk: &mut Walk) -> Result<(), Misstep> {
        for (at, name) in spec.nodes.iter().enumerate() {
            let fault = |message| Misstep { pointer: format!("/nodes/{at}"), message };
            let node = matching
                .node(name)
                .filter(|_| spec.saved.is_some())
                .map_or_else(|| self.node(name), Ok)
                .map_err(fault)?;
            if at == 0 {
                walk.start = node;
                continue;
            }
            let step = || format!("from {} to {}", quoted(&spec.nodes[at - 1]), quoted(name));
            match self.index.between.get(&(self.model.graph.end_of(walk), node)).map_or(&[][..], Vec::as_slice) {
                &[edge] => walk.edges.push(edge),
                [] => return Err(fault(format!("No edge leads {}. Correct the path, or add the edge.", step()))),
                several => {
                    let (step, ids) = (step(), some_of(several.iter().take(5).map(|&edge| self.model.edge_id(edge))));
                    return Err(fault(format!(
                        "The step {step} is ambiguous, since parallel edges lead that way ({ids}). Give the path by its `edges`."
                    )));
                }
            }
        }
        Ok(())
    }

    fn by_edges(&self, spec: &PathSpec, matching: &Matching, walk: &mut Walk) -> Result<(), Misstep> {
        let (model, graph) = (self.model, &self.model.graph);
        for (at, name) in spec.edges.iter().enumerate() {
            let fault = |message| Misstep { pointer: format!("/edges/{at}"), message };
            let here = (at > 0).then(|| graph.end_of(walk));
            let id = matching
                .edge(spec, at)
                .unwrap_or_else(|| self.edge(name, spec.nodes.get(at..at + 2), here))
                .map_err(fault)?;
            match here {
                None => walk.start = graph.edge(id).from,
                Some(here) if here != graph.edge(id).from => {
                    let (course, here) = (self.course(name, id), quoted(model.node_id(here)));
                    return Err(fault(format!("{course}, but the path is at {here}. Add the steps between.")));
                }
                Some(_) => {}
            }
            walk.edges.push(id);
        }
        Ok(())
    }

    /// The node that has this id, or else this label and no other has.
    fn node(&self, name: &str) -> Result<NodeId, String> {
        let by_id = self.index.nodes.get(name).map(std::slice::from_ref);
        match by_id.or_else(|| self.index.nodes_by_label.get(name).map(Vec::as_slice)) {
            Some(&[node]) => Ok(node),
            Some(several) => {
                let ids = some_of(several.iter().take(5).map(|&node| self.model.node_id(node)));
                Err(format!("Several nodes have the label {}. Name one by its id: {ids}.", quoted(name)))
            }
            None => Err(format!("No node has the id or label {}. Correct it, or add the node.", quoted(name))),
        }
    }

    /// The edge that has this id, or else this label. The step's `ends`, or where the path is, tell labels apart.
    fn edge(&self, name: &str, ends: Option<&[String]>, here: Option<NodeId>) -> Result<EdgeId, String> {
        let graph = &self.model.graph;
        let nodes = ends.map(|ends| [&ends[0], &ends[1]].map(|name| self.node(name).ok()));
        let has_ends = |&edge: &EdgeId| {
            nodes.is_none_or(|nodes| nodes == [Some(graph.edge(edge).from), Some(graph.edge(edge).to)])
        };
        let mut found = match (self.index.edges.get(name), self.index.edges_by_label.get(name)) {
            (Some(edge), _) => std::slice::from_ref(edge),
            (None, Some(edges)) => edges.as_slice(),
            (None, None) => {
                return Err(format!("No edge has the id or label {}. Correct it, or add the edge.", quoted(name)));
            }
        };
        let first = found[0];
        if let Some(from) = nodes.and_then(|[from, _]| from).or(here) {
            found = &found[found.partition_point(|&edge| graph.edge(edge).from < from)..];
            found = &found[..found.partition_point(|&edge| graph.edge(edge).from == from)];
        }
        let fitting: Vec<EdgeId> = found.iter().copied().filter(has_ends).take(5).collect();
        match (fitting.as_slice(), ends) {
            (&[edge], _) => Ok(edge),
            ([], Some([from, to])) => Err(format!(
                "{}, but the path's nodes go from {} to {}. Correct the path, or add the edge.",
                self.course(name, first),
                quoted(from),
                quoted(to),
            )),
            ([], _) => Ok(first),
            (several, _) => {
                let ids = some_of(several.iter().map(|&edge| self.model.edge_id(edge)));
                Err(format!(
                    "Several edges have the label {}. Name one by its id ({ids}), or give the path's `nodes` too.",
                    quoted(name)
                ))
            }
        }
    }

    fn course(&self, name: &str, edge: EdgeId) -> String {
        let edge = self.model.edge(edge);
        let [from, to] = [edge.from, edge.to].map(|node| quoted(self.model.node_id(node)));
        format!("The edge {} leads from {from} to {to}", quoted(name))
    }
}
