//! The graph in Graphviz's language. Nothing is laid out here, so a graph of any size can be written.
//!
//! Sources and sinks follow the conventions of the DOT reader: an edge from `__start0`, and `doublecircle`.

use std::collections::HashSet;

use super::picture::{Look, Mark, Picture};
use super::writer::{Pieces, WriteResult, Writer};
use super::{escape, wording};
use crate::graph::{EdgeId, NodeId, ids};
use crate::model::scene::Arrow;

pub(super) fn write(picture: &Picture, out: &mut Writer) -> WriteResult {
    let (checked, graph) = (picture.checked, &picture.checked.graph);
    let names = Pieces::new(graph.node_count(), out.control(), |node| name(checked.node_id(node)))?;
    for remark in &picture.remarks {
        writeln!(out, "// {remark}")?;
    }
    let title = wording::present(&checked.model.name).unwrap_or("model");
    writeln!(out, "digraph {} {{", name(title))?;
    if !picture.caption.is_empty() {
        writeln!(out, "  label={}; labelloc=t;", escape::dot(&picture.caption.join("\n")))?;
    }
    let plain = Mark::Plain.look().colour;
    out.text("  fontname=Helvetica; fontsize=12;\n")?;
    writeln!(out, "  node [shape=box, style=rounded, color=\"{plain}\", fontname=Helvetica, fontsize=12];")?;
    writeln!(out, "  edge [color=\"{plain}\", fontname=Helvetica, fontsize=11];")?;

    for node in ids::<NodeId>(graph.node_count()) {
        let mut attributes = Vec::new();
        let label = escape::dot(&wording::state(checked, node));
        if label != names.get(node) {
            attributes.push(format!("label={label}"));
        }
        if picture.is_sink(node) {
            attributes.push("shape=doublecircle".to_owned());
        }
        let mark = picture.nodes[node];
        if mark != Mark::Plain {
            let Look { colour, fill, dashes, .. } = mark.look();
            let style = if dashes.is_some() { "dashed" } else { "filled,bold" };
            attributes.push(format!("style=\"rounded,{style}\", color=\"{colour}\", fillcolor=\"{fill}\""));
        }
        statement(out, names.get(node), &attributes)?;
    }

    let taken: HashSet<&str> = checked.model.nodes.iter().map(|node| node.id.as_str()).collect();
    let markers = (0..).map(|number: u64| format!("__start{number}")).filter(|marker| !taken.contains(marker.as_str()));
    for (source, marker) in ids::<NodeId>(graph.node_count()).filter(|&node| graph.is_source(node)).zip(markers) {
        writeln!(out, "  {marker} [shape=point, label=\"\"];\n  {marker} -> {};", names.get(source))?;
    }

    for edge in ids::<EdgeId>(graph.edge_count()) {
        let mut attributes = Vec::new();
        let parts = [picture.badge(&Arrow::of(edge)), wording::caption(checked, edge)];
        let label = parts.into_iter().flatten().collect::<Vec<_>>().join(": ");
        // The DOT reader takes `a | b` for two edges. A space that does not break looks the same.
        let label = label.replace(" | ", "\u{a0}|\u{a0}");
        if !label.is_empty() {
            attributes.push(format!("label={}", escape::dot(&label)));
        }
        let mark = picture.line_mark(&Arrow::of(edge));
        if mark != Mark::Plain {
            let Look { colour, width, dashes, .. } = mark.look();
            let line = if dashes.is_some() { "style=dashed".to_owned() } else { format!("penwidth={width}") };
            attributes.push(format!("color=\"{colour}\", fontcolor=\"{colour}\", {line}"));
        }
        let ends = graph.edge(edge);
        statement(out, &format!("{} -> {}", names.get(ends.from), names.get(ends.to)), &attributes)?;
    }
    out.text("}\n")
}

fn statement(out: &mut Writer, subject: &str, attributes: &[String]) -> WriteResult {
    match attributes {
        [] => writeln!(out, "  {subject};"),
        _ => writeln!(out, "  {subject} [{}];", attributes.join(", ")),
    }
}

/// A name in quotes. Unlike a label it drops nothing, so different ids stay different nodes.
fn name(id: &str) -> String {
    let is_escaped = |letter: char| matches!(letter, '"' | '\\') || letter.is_control();
    let escaped = |letter: char| if is_escaped(letter) { letter.escape_default().to_string() } else { letter.into() };
    format!("\"{}\"", id.chars().map(escaped).collect::<String>())
}
