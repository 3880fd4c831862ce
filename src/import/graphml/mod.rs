//! GraphML, plain or from yEd. A drawing that follows GraphWalker's conventions is read as its model.

mod document;
mod groups;
mod labels;

use std::collections::HashSet;

use super::builder::{BLOCKED, Heads, ModelBuilder, Note, arrow};
use super::walker::{self, Chart, Label, Unique, Vertex, sequence};
use crate::api::{Pseudo, WarningCode};
use crate::error::Result;
use document::Graph;

const ARROWHEADS: Note = Note {
    code: WarningCode::IgnoredArrowhead,
    message: "As in GraphWalker, an edge leads from its source to its target, however its ends are drawn: {}.",
};

pub(super) fn read(builder: &mut ModelBuilder, file_name: Option<&str>) -> Result<()> {
    let mut graphs = document::parse(builder)?;
    let found: Vec<_> = graphs.iter().map(|graph| (graph.chart.name.as_deref(), graph.chart.at)).collect();
    let (chosen, given_name) = match found[..] {
        [(own, _)] => (0, builder.take_wanted().filter(|&name| Some(name) != own && name != "1")),
        _ => (builder.choose("graphs", &found)?, None),
    };
    let (mut chart, is_graphwalkers) = chart(builder, graphs.swap_remove(chosen))?;
    // yEd and NetworkX call every graph G.
    chart.name.take_if(|name| name == "G");
    if is_graphwalkers && chart.vertices.iter().filter(|vertex| is_start(vertex)).count() <= 1 {
        let chart = as_model(builder, chart, given_name.or(file_name))?;
        return walker::join(builder, vec![chart]);
    }
    builder.model.name = given_name.map(str::to_owned).or(chart.name.take());
    plain(builder, &chart)
}

/// Each graph of the builder's text as a model for GraphWalker, whatever its labels.
pub(super) fn charts(builder: &mut ModelBuilder, file_name: Option<&str>) -> Result<Vec<Chart>> {
    let graphs = document::parse(builder)?.into_iter();
    graphs.map(|graph| chart(builder, graph).and_then(|(chart, _)| as_model(builder, chart, file_name))).collect()
}

/// The graph with its labels taken apart, and whether they show it to be a model for GraphWalker.
fn chart(builder: &mut ModelBuilder, Graph { mut chart, undirected, hyperedge }: Graph) -> Result<(Chart, bool)> {
    if let Some(at) = hyperedge {
        return Err(builder.undirected(at, "A hyperedge has no one start and end", "Draw it as plain edges"));
    }
    if let Some(at) = undirected {
        return Err(builder.undirected(at, "This edge has no direction", "Set edgedefault=\"directed\" on <graph>"));
    }
    chart.check(builder)?;
    groups::drop_unlinked(&mut chart);
    let mut is_graphwalkers = false;
    let mut parse = |keyed: &Label, is_edge, at| {
        builder.control.check()?;
        let mut ignored = Vec::new();
        let label = Label::parse(keyed.name.as_deref().unwrap_or_default(), is_edge, &mut ignored);
        ignored.iter().for_each(|word| builder.note_name(walker::IGNORED.at(at), word));
        is_graphwalkers |= label.is_graphwalkers() || !ignored.is_empty();
        Result::Ok(label)
    };
    for Vertex { label: keyed, at, .. } in &mut chart.vertices {
        let mut label = parse(keyed, false, *at)?;
        // What follows `INIT:` is for the whole model.
        chart.actions.append(&mut label.actions);
        *keyed = Label { actions: std::mem::take(&mut keyed.actions), ..label };
    }
    for link in &mut chart.links {
        let parsed = parse(&link.label, true, link.at)?;
        let (keyed, label) = (std::mem::replace(&mut link.label, parsed), &mut link.label);
        label.actions.extend(keyed.actions);
        // Where a key gives the guard, brackets in the label are part of the name.
        if keyed.guard.is_some_and(|guard| label.guard.replace(guard).is_some()) {
            label.name = keyed.name;
        }
    }
    Ok((chart, is_graphwalkers))
}

fn is_start(Vertex { label, .. }: &Vertex) -> bool {
    !label.is_blocked && label.name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("start"))
}

/// GraphWalker calls a model after its file, so `name` outranks the graph's own.
fn as_model(builder: &mut ModelBuilder, mut chart: Chart, name: Option<&str>) -> Result<Chart> {
    for link in chart.links.iter().filter(|link| link.heads != Heads::Forward) {
        builder.note(ARROWHEADS.at(link.at), || arrow(link.from.as_deref().unwrap_or_default(), &link.to));
    }
    groups::flatten_model(builder, &mut chart)?;
    chart.name = name.map(str::to_owned).or(chart.name);
    chart.start = chart.vertices.iter().find(|vertex| is_start(vertex)).map(|start| start.id.clone());
    chart.has_drawn_start = chart.start.is_some();
    Ok(chart)
}

fn plain(builder: &mut ModelBuilder, chart: &Chart) -> Result<()> {
    builder.model.init = sequence(&chart.actions);
    let entered: HashSet<&String> = chart.links.iter().map(|link| &link.to).collect();
    for vertex in &chart.vertices {
        if vertex.label.is_blocked {
            vertex.note_blocked(builder);
            continue;
        }
        vertex.add_to(&vertex.id, builder)?;
        // Inside a linked group, Start is where that group is entered.
        if is_start(vertex) && vertex.group.is_none() {
            if !entered.contains(&vertex.id) {
                builder.node(&vertex.id)?.details.pseudo = Some(Pseudo::Initial);
            }
            builder.model.sources.push(vertex.id.clone());
        }
    }
    // NetworkX numbers the edges between each two nodes from 0, so ids may repeat.
    let mut ids = Unique::default();
    for link in &chart.links {
        let from = link.from.as_deref().unwrap_or_default();
        let (false, Some(tail), Some(head)) = (link.label.is_blocked, builder.find(from), builder.find(&link.to))
        else {
            builder.note(BLOCKED.at(link.at), || arrow(from, &link.to));
            continue;
        };
        let id = ids.claim(&link.id.clone().unwrap_or_else(|| builder.model.edges.len().to_string()));
        builder.line([tail, head], link.edge(id), link.heads, link.at)?;
    }
    groups::flatten(builder, chart)
}
