//! The graph in Graphviz's language. Nothing is laid out here, so a graph of any size can be written.
//!
//! Sources and sinks follow the conventions of the DOT reader: an edge from `__start0`, and `doublecircle`.

use std::collections::HashSet;

use super::picture::{Mark, Picture};
use super::writer::{Body, Pieces, WriteResult, Writer};
use super::{escape, wording};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, NodeId, ids};

pub(super) fn prepare<'a>(picture: Picture<'a>, _: &Control) -> Result<Body<'a>> {
    Ok(Box::new(move |out| write(&picture, out)))
}

fn write(picture: &Picture, out: &mut Writer) -> WriteResult {
    let (checked, graph) = (picture.checked, &picture.checked.graph);
    let names = Pieces::new(graph.node_count(), out.control(), |text, node| name(text, checked.node_id(node)))?;
    for remark in &picture.remarks {
        writeln!(out, "// {remark}")?;
    }
    let title = wording::present(&checked.model.name).unwrap_or("model");
    writeln!(out, "digraph {} {{", escape::with(name, title))?;
    if !picture.caption.is_empty() {
        writeln!(out, "  label={}; labelloc=t;", quoted(&picture.caption.join("\n")))?;
    }
    let plain = Mark::Plain.colour();
    out.text("  fontname=Helvetica; fontsize=12;\n")?;
    writeln!(out, "  node [shape=box, style=rounded, color=\"{plain}\", fontname=Helvetica, fontsize=12];")?;
    writeln!(out, "  edge [color=\"{plain}\", fontname=Helvetica, fontsize=11];")?;

    for node in ids::<NodeId>(graph.node_count()) {
        let mut attributes = Vec::new();
        let label = quoted(&wording::state(checked, node));
        if label != names.get(node) {
            attributes.push(format!("label={label}"));
        }
        if picture.is_sink(node) {
            attributes.push("shape=doublecircle".to_owned());
        }
        let mark = picture.nodes[node];
        if mark != Mark::Plain {
            let style = if mark.is_dashed() { "dashed" } else { "filled,bold" };
            attributes.push(format!(
                "style=\"rounded,{style}\", color=\"{}\", fillcolor=\"{}\"",
                mark.colour(),
                mark.fill()
            ));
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
        let parts = [picture.step_numbers(edge), wording::caption(checked, edge)];
        let label = parts.into_iter().flatten().collect::<Vec<_>>().join(": ");
        // The DOT reader takes `a | b` for two edges. A space that does not break looks the same.
        let label = label.replace(" | ", "\u{a0}|\u{a0}");
        if !label.is_empty() {
            attributes.push(format!("label={}", quoted(&label)));
        }
        let mark = picture.edges[edge];
        if mark != Mark::Plain {
            let line = if mark.is_dashed() { "style=dashed" } else { "penwidth=2.5" };
            attributes.push(format!("color=\"{0}\", fontcolor=\"{0}\", {line}", mark.colour()));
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

fn quoted(label: &str) -> String {
    format!("\"{}\"", escape::with(escape::dot, label))
}

/// A name in quotes. Unlike a label it drops nothing, so different ids stay different nodes.
fn name(out: &mut String, id: &str) {
    out.push('"');
    for letter in id.chars() {
        match letter {
            '"' | '\\' => out.extend(['\\', letter]),
            _ if letter.is_control() => out.extend(letter.escape_default()),
            _ => out.push(letter),
        }
    }
    out.push('"');
}
