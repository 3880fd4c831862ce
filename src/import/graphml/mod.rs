//! GraphML, plain or from yEd. A drawing that follows GraphWalker's conventions is read as its model.

mod document;
mod groups;
mod labels;

use std::collections::HashSet;

use super::builder::{BLOCKED, Heads, ModelBuilder, Note, arrow};
use super::walker::{self, Chart, Link, Unique, Vertex, sequence};
use crate::api::{Pseudo, WarningCode};
use crate::error::{Error, Result};
use crate::words::quoted;
use document::Graph;
use groups::Groups;
use labels::Label;

const ARROWHEADS: Note = Note {
    code: WarningCode::IgnoredArrowhead,
    message: "As in GraphWalker, an edge leads from its source to its target, however its ends are drawn: {}.",
};

pub(super) fn read(builder: &mut ModelBuilder, file_name: Option<&str>) -> Result<()> {
    let mut graphs = document::parse(builder)?;
    let found: Vec<_> = graphs.iter().map(|graph| (graph.name.as_deref(), graph.at)).collect();
    let (chosen, given_name) = match found[..] {
        [(own, _)] => (0, builder.take_wanted().filter(|&name| Some(name) != own && name != "1")),
        _ => (builder.choose("graphs", &found)?, None),
    };
    let graph = graphs.swap_remove(chosen);
    // yEd and NetworkX call every graph G.
    let own_name = graph.name.as_deref().filter(|&name| name != "G");
    let (chart, is_graphwalkers) = chart(builder, &graph)?;
    if is_graphwalkers && chart.vertices.iter().filter(|vertex| is_start(vertex)).count() <= 1 {
        // GraphWalker calls a model after its file.
        let chart = as_model(builder, chart, &graph, given_name.or(file_name).or(own_name))?;
        return walker::join(builder, vec![chart]);
    }
    builder.model.name = given_name.or(own_name).map(str::to_owned);
    plain(builder, &chart, &graph)
}

/// Each graph of the builder's text as a model for GraphWalker, whatever its labels.
pub(super) fn charts(builder: &mut ModelBuilder, file_name: Option<&str>) -> Result<Vec<Chart>> {
    let mut charts = Vec::new();
    for graph in document::parse(builder)? {
        let (chart, _) = chart(builder, &graph)?;
        charts.push(as_model(builder, chart, &graph, file_name.or(graph.name.as_deref()))?);
    }
    Ok(charts)
}

/// Refuses what is no directed edge between two nodes, and a repeated id.
fn check(builder: &ModelBuilder, graph: &Graph) -> Result<()> {
    if let Some(at) = graph.hyperedge {
        return Err(builder.undirected(at, "A hyperedge has no one start and end", "Draw it as plain edges"));
    }
    if let Some(at) = graph.undirected {
        return Err(builder.undirected(at, "This edge has no direction", "Set edgedefault=\"directed\" on <graph>"));
    }
    let mut ids = HashSet::new();
    for node in &graph.nodes {
        builder.control.check()?;
        if !ids.insert(&node.id) {
            let detail = format!("The id {} is also that of an earlier node. Give each its own.", quoted(&node.id));
            return Err(builder.place(Error::invalid(detail), node.at));
        }
    }
    for edge in &graph.edges {
        builder.control.check()?;
        if let Some(unknown) = [&edge.from, &edge.to].into_iter().find(|end| !ids.contains(end)) {
            return Err(builder.unknown_end(unknown, edge.at));
        }
    }
    Ok(())
}

/// The graph with its labels taken apart, and whether they show it to be a model for GraphWalker.
fn chart(builder: &mut ModelBuilder, graph: &Graph) -> Result<(Chart, bool)> {
    check(builder, graph)?;
    let groups = Groups::of(graph);
    let (mut chart, mut is_graphwalkers) = (Chart { at: graph.at, ..Chart::default() }, false);
    let mut parse = |text: Option<&str>, is_edge| {
        builder.control.check()?;
        let label = Label::parse(text.unwrap_or_default(), is_edge);
        label.ignored.iter().for_each(|word| builder.note_name(walker::IGNORED, word));
        is_graphwalkers |= label.is_graphwalkers();
        Result::Ok(label)
    };
    for node in graph.nodes.iter().filter(|node| !node.is_group || groups.is_linked(&node.id)) {
        let Label { name, actions, shared, tags, is_blocked, .. } = parse(node.data.label(), false)?;
        chart.actions.extend(actions);
        let actions = node.data.action.iter().cloned().collect();
        chart.vertices.push(Vertex { id: node.id.clone(), name, shared, actions, tags, is_blocked, at: node.at });
    }
    for edge in &graph.edges {
        let Label { name, guard, mut actions, tags, is_blocked, .. } = parse(edge.data.label(), true)?;
        actions.extend(edge.data.action.clone());
        // Where a key gives the guard, brackets in the label are part of the name.
        let (name, guard) = match &edge.data.guard {
            Some(keyed) if guard.is_some() => (edge.data.label().map(str::to_owned), Some(keyed.clone())),
            keyed => (name, guard.or(keyed.clone())),
        };
        let (id, from, to) = (edge.id.clone(), Some(edge.from.clone()), edge.to.clone());
        let (cost, fires) = (edge.data.cost, Vec::new());
        chart.links.push(Link { id, name, from, to, cost, guard, actions, tags, fires, is_blocked, at: edge.at });
    }
    Ok((chart, is_graphwalkers))
}

fn is_start(vertex: &Vertex) -> bool {
    !vertex.is_blocked && vertex.name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("start"))
}

fn as_model(builder: &mut ModelBuilder, mut chart: Chart, graph: &Graph, name: Option<&str>) -> Result<Chart> {
    for edge in graph.edges.iter().filter(|edge| edge.data.heads != Heads::Forward) {
        builder.note(ARROWHEADS.at(edge.at), || arrow(&edge.from, &edge.to));
    }
    Groups::of(graph).flatten_model(builder, &mut chart)?;
    chart.name = name.map(str::to_owned);
    chart.start = chart.vertices.iter().find(|vertex| is_start(vertex)).map(|start| start.id.clone());
    chart.has_drawn_start = chart.start.is_some();
    Ok(chart)
}

fn plain(builder: &mut ModelBuilder, chart: &Chart, graph: &Graph) -> Result<()> {
    builder.model.init = sequence(&chart.actions);
    let (groups, mut blocked) = (Groups::of(graph), HashSet::new());
    let entered: HashSet<&String> = graph.edges.iter().map(|edge| &edge.to).collect();
    for vertex in &chart.vertices {
        if vertex.is_blocked {
            builder.note(BLOCKED.at(vertex.at), || quoted(vertex.name.as_ref().unwrap_or(&vertex.id)));
            blocked.insert(&vertex.id);
        } else {
            let node = builder.node(&vertex.id)?;
            (node.label, node.action) = (vertex.name.clone(), sequence(&vertex.actions));
            if !vertex.tags.is_empty() {
                node.details.tags.clone_from(&vertex.tags);
            }
            // Inside a linked group, Start is where that group is entered.
            if is_start(vertex) && !groups.holds(&vertex.id) {
                if !entered.contains(&vertex.id) {
                    node.details.pseudo = Some(Pseudo::Initial);
                }
                builder.model.sources.push(vertex.id.clone());
            }
        }
    }
    // NetworkX numbers the edges between each two nodes from 0, so ids may repeat.
    let mut ids = Unique::default();
    for (link, drawn) in chart.links.iter().zip(&graph.edges) {
        if link.is_blocked || blocked.contains(&drawn.from) || blocked.contains(&drawn.to) {
            builder.note(BLOCKED.at(drawn.at), || arrow(&drawn.from, &drawn.to));
            continue;
        }
        let id = ids.claim(&link.id.clone().unwrap_or_else(|| builder.model.edges.len().to_string()));
        let (from, to, data) = link.edge(&drawn.from, &drawn.to).with_id(id).into_parts();
        let ends = [builder.node_id(&from)?, builder.node_id(&to)?];
        builder.line(ends, data, drawn.data.heads, link.at)?;
    }
    groups.flatten(builder)
}
