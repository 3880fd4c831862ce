//! Tests as the one flat list of vertices and edges that `altwalker walk` runs. See docs/graphwalker.md.

use std::collections::{BTreeMap, HashMap};

use super::cases::Suite;
use super::json;
use super::wording::present;
use super::writer::{Pieces, WriteResult, Writer};
use crate::api::{CheckedModel, Details, Key, Pseudo, Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, IdVec, NodeId, Walk, ids};
use crate::words::{counted, identifier};

/// A vertex or an edge. AltWalker calls the method `name` of the class `modelName`, or nothing if `name` is empty.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Element<'a> {
    id: &'a str,
    name: &'a str,
    model_name: &'a str,
}

/// An edge between its vertices. One node of ours may be a vertex in each of several models.
#[derive(Clone, Copy)]
struct Move<'a> {
    from: Option<Element<'a>>,
    edge: Element<'a>,
    to: Element<'a>,
    /// Whether GraphWalker starts with this edge, without a visit to the vertex before it.
    is_start: bool,
}

/// The warning that a file holds more tests than AltWalker can tell apart.
pub(super) fn warnings(suite: &Suite, _: &Control) -> Result<Vec<Warning>> {
    let count = suite.answer.test_case_count();
    let message = format!(
        "AltWalker runs these {} as one walk. Reset the system where a step's `test` changes, or set `test` to get \
         one test a file.",
        counted(count, "test"),
    );
    let has_several = count > 1 && suite.options.test.is_none();
    Ok(Vec::from_iter(has_several.then(|| Warning::new(WarningCode::SeveralTests, message))))
}

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let (answer, only) = (suite.answer, suite.options.test.map(|test| test as usize));
    let names = Names::of(&answer.checked, out.control())?;
    let replay = Replay::of(&answer.checked, &names, out.control())?;
    let mut joint = "\n";
    out.text("[")?;
    for (test, case) in (1..).zip(answer.test_cases()).take(only.unwrap_or(usize::MAX)) {
        if only.is_none_or(|only| only == test) {
            let mut later = &case.data[..];
            replay.walk(&case.path.walk, |element, position, details| {
                // An edge that is only drawn is not visited, so its data goes with the next.
                let data;
                (data, later) = later.split_at(later.partition_point(|datum| Some(datum.step) <= position));
                out.text(std::mem::replace(&mut joint, ",\n"))?;
                write_step(out, element, if position.is_some() { "edge" } else { "vertex" }, details, test, case.key)?;
                if !data.is_empty() {
                    json::member(out, "inputs", &BTreeMap::from_iter(data.iter().map(|it| (&it.input, &it.value))))?;
                }
                out.text("}")
            })?;
        }
        out.tests_done(test)?;
    }
    out.text("\n]\n")
}

/// A step's object, left open. `test` counts from 1. AltWalker passes it on to the fixtures, so that one can reset the system between tests.
fn write_step(out: &mut Writer, element: Element, kind: &str, details: &Details, test: usize, key: Key) -> WriteResult {
    let Element { id, name, model_name } = element;
    for (field, text) in
        [(r#"{"id":"#, id), (r#","name":"#, name), (r#","modelName":"#, model_name), (r#","type":"#, kind)]
    {
        out.text(field)?;
        json::string(out, text)?;
    }
    out.text(r#","test":"#)?;
    out.number(test)?;
    out.text(r#","key":""#)?;
    out.key(key)?;
    out.text("\"")?;
    if !details.tags.is_empty() {
        json::member(out, "tags", &details.tags)?;
    }
    out.text(if details.refused { r#","refused":true"# } else { "" })
}

/// Labels as names that a class and its methods can have, for what did not come from GraphWalker.
struct Names {
    model: String,
    nodes: Pieces<NodeId>,
    edges: Pieces<EdgeId>,
}

impl Names {
    fn of(checked: &CheckedModel, control: &Control) -> Result<Self> {
        let graph = &checked.graph;
        let node = |node| identifier(present(&checked.node(node).label).unwrap_or(checked.node_id(node)), "v_");
        let edge = |edge| {
            let own = identifier(present(&checked.edge(edge).label).unwrap_or(checked.edge_id(edge)), "e_");
            if checked.edge(edge).details.refused { format!("refuse_{own}") } else { own }
        };
        Ok(Self {
            model: identifier(present(&checked.model.name).unwrap_or("Model"), "Model"),
            nodes: Pieces::new(graph.node_count(), control, node)?,
            edges: Pieces::new(graph.edge_count(), control, edge)?,
        })
    }
}

struct Replay<'a> {
    /// The vertex of each node, for a test that starts there and takes no edge.
    vertices: IdVec<NodeId, Element<'a>>,
    moves: IdVec<EdgeId, Move<'a>>,
    /// The vertex where GraphWalker starts, by the id of its node.
    starts: HashMap<&'a str, Element<'a>>,
    checked: &'a CheckedModel,
}

impl<'a> Replay<'a> {
    fn of(checked: &'a CheckedModel, names: &'a Names, control: &Control) -> Result<Self> {
        let (mut own_vertices, mut own_edges, mut starts) = (HashMap::new(), HashMap::new(), HashMap::new());
        for model in &checked.model.graphwalker {
            let model_name = model.name.as_deref().unwrap_or(&names.model);
            let mut by_id = HashMap::new();
            for vertex in &model.vertices {
                control.check()?;
                let element = Element { id: &vertex.id, name: vertex.name.as_deref().unwrap_or_default(), model_name };
                by_id.insert(element.id, element);
                own_vertices.entry(vertex.node.as_str()).or_insert(element);
                if model.start.as_ref() == Some(&vertex.id) {
                    starts.insert(vertex.node.as_str(), element);
                }
            }
            for edge in &model.edges {
                control.check()?;
                let Some(&to) = by_id.get(edge.to.as_str()) else { continue };
                let from = edge.from.as_deref().and_then(|from| by_id.get(from)).copied();
                let is_start = model.start.as_ref() == Some(&edge.id) && !by_id.contains_key(edge.id.as_str());
                let element = Element { id: &edge.id, name: "", model_name };
                own_edges.insert(edge.edge.as_str(), Move { from, edge: element, to, is_start });
            }
        }

        let plain = |id, name| Element { id, name, model_name: &names.model };
        let vertices: IdVec<NodeId, _> = ids(checked.graph.node_count())
            .map(|node| (checked.node_id(node), names.nodes.get(node)))
            .map(|(id, name)| own_vertices.get(id).copied().unwrap_or(plain(id, name)))
            .collect();
        let moves = ids(checked.graph.edge_count()).map(|edge| {
            let (id, ends) = (checked.edge_id(edge), checked.graph.edge(edge));
            let name = checked.edge(edge).label.as_deref().unwrap_or_default();
            let (from, to) = (Some(vertices[ends.from]), vertices[ends.to]);
            match own_edges.get(id) {
                Some(own) => Move { edge: Element { name, ..own.edge }, ..*own },
                None => Move { from, edge: plain(id, names.edges.get(edge)), to, is_start: false },
            }
        });
        Ok(Self { moves: moves.collect(), vertices, starts, checked })
    }

    /// Whether a node only marks where tests start or end, as `[*]` and yEd's `Start` do. No class has a method for it.
    fn is_mark(&self, node: NodeId) -> bool {
        let node = self.checked.node(node);
        match node.details.pseudo {
            Some(Pseudo::Initial) => node.label.as_deref().is_none_or(|label| label.eq_ignore_ascii_case("start")),
            Some(Pseudo::Final) => node.label.as_deref().is_none_or(|label| label.eq_ignore_ascii_case("end")),
            _ => false,
        }
    }

    /// Visits a test as GraphWalker would: where it moves to another model, it visits the shared state in both.
    /// An edge comes with its position in the test.
    fn walk(
        &self,
        test: &Walk,
        mut visit: impl FnMut(Element<'a>, Option<usize>, &Details) -> WriteResult,
    ) -> WriteResult {
        let checked = self.checked;
        let mut here = match test.edges.first().map(|&edge| self.moves[edge]) {
            Some(Move { is_start: true, from, .. }) => from,
            first => {
                let start = self.starts.get(checked.node_id(test.start)).copied();
                let start = start.or(first.map_or(Some(self.vertices[test.start]), |first| first.from));
                if let Some(start) = start.filter(|_| !self.is_mark(test.start)) {
                    visit(start, None, &checked.node(test.start).details)?;
                }
                start
            }
        };
        for (position, &id) in test.edges.iter().enumerate() {
            let (Move { from, edge, to, .. }, ends, written) =
                (self.moves[id], checked.graph.edge(id), checked.edge(id));
            let (tail, head) = (&checked.node(ends.from).details, &checked.node(ends.to).details);
            if written.details.refused {
                // No model has this edge. It is tried in the model that the test is in, whose vertex must then still hold.
                let state = here.unwrap_or(self.vertices[ends.from]);
                visit(Element { model_name: state.model_name, ..edge }, Some(position), &written.details)?;
                visit(state, None, tail)?;
                continue;
            }
            if let Some(from) = from.filter(|&from| Some(from) != here) {
                visit(from, None, tail)?;
            }
            let is_drawn_only = written.label.is_none() && (self.is_mark(ends.from) || self.is_mark(ends.to));
            if !is_drawn_only || !checked.model.graphwalker.is_empty() {
                visit(edge, Some(position), &written.details)?;
            }
            if !self.is_mark(ends.to) {
                visit(to, None, head)?;
            }
            here = Some(to);
        }
        Ok(())
    }
}
