//! Tests and other paths, as lines for a terminal.

use crate::api::{Answer, CheckedModel, IndexedEdge, Path, Pseudo};
use crate::control::Control;
use crate::error::Result;
use crate::export::cases::{self, Case};
use crate::export::steps::{Steps, Written};
use crate::export::wording::{self, WordedStep, Wording};
use crate::export::writer::{Pieces, WriteResult, Writer};
use crate::export::{escape, notes, phrases};
use crate::graph::{EdgeId, Graph, NodeId};

pub(super) fn tests(answer: &Answer, routes: &Routes, out: &mut Writer) -> WriteResult {
    let checked = &answer.checked;
    let has_costs = phrases::has_costs(answer);
    // Where the nodes say it all, a test is one line.
    let says_more = |edge: &IndexedEdge| edge.details.expect.is_some() || edge.details.actor.is_some();
    let has_decisions = checked.model.nodes.iter().any(|node| node.details.pseudo == Some(Pseudo::Decision));
    let steps = match routes.names_edges || has_decisions || checked.model.edges.iter().any(says_more) {
        true => Some(Steps::new(&Wording::new(checked, out.control())?, out.control(), write_step, write_result)?),
        false => None,
    };
    cases::write_each(answer, out, |out, case| {
        let length = case.steps.len();
        out.text(if case.number == 1 || steps.is_some() { "\nTest " } else { "Test " })?;
        out.number(case.number)?;
        out.text(" (")?;
        out.number(length)?;
        out.text(if length == 1 { " step" } else { " steps" })?;
        if has_costs {
            write!(out, ", cost {}", case.path.cost())?;
        }
        out.text("): ")?;
        let Some(steps) = &steps else {
            routes.write_steps(out, &checked.graph, case.start, case.steps)?;
            return end_heading(out, case);
        };
        write!(out, "start at {}", routes.nodes.get(case.start))?;
        end_heading(out, case)?;
        let width = length.max(1).ilog10();
        steps.write(out, case.steps, |out, step| {
            out.text(&"            "[..(2 + width - step.ilog10()) as usize])?;
            out.number(step)?;
            out.text(". ")
        })
    })?;
    notes::what_is_listed(answer).iter().try_for_each(|line| writeln!(out, "\n{line}"))
}

/// The key and the status, and a line of tags.
fn end_heading(out: &mut Writer, case: &Case) -> WriteResult {
    out.text("  [")?;
    out.key(case.key)?;
    if let Some(status) = case.status() {
        write!(out, ", {status}")?;
    }
    out.text("]\n")?;
    if !case.tags.is_empty() {
        writeln!(out, "  Tags: {}", escape::with(escape::line, &case.tags.join(", ")))?;
    }
    Ok(())
}

/// "Sign in [attempts < 3]", and what is expected if that is more than a state.
fn write_step(text: &mut String, step: &WordedStep) -> Written {
    escape::line(text, &step.action());
    if let Some(guard) = step.guard {
        escape::line(text, &format!(" [{guard}]"));
    }
    match step.expected() {
        None => return Written::UpToState,
        Some(sentence) if step.refused => text.extend([" ", &escape::with(escape::line, &sentence), "\n"]),
        Some(expected) => write_result(text, &expected),
    }
    Written::Whole
}

fn write_result(text: &mut String, result: &str) {
    text.push_str(" → ");
    escape::line(text, result);
    text.push('\n');
}

/// Paths on one line: `s → 1 → t`, or `Home —Sign in→ Account` where the nodes alone would not say enough.
pub(super) struct Routes {
    nodes: Pieces<NodeId>,
    arrows: Pieces<EdgeId>,
    names_edges: bool,
}

impl Routes {
    pub(super) fn new(checked: &CheckedModel, control: &Control) -> Result<Self> {
        let (graph, wording) = (&checked.graph, Wording::new(checked, control)?);
        let nodes =
            Pieces::new(graph.node_count(), control, |text, node| escape::line(text, &wording::state(checked, node)))?;
        let mut names_edges = false;
        let arrows = Pieces::new(graph.edge_count(), control, |text, edge| {
            text.push(' ');
            if let Some(caption) = wording.distinct_caption(edge) {
                names_edges = true;
                text.push('—');
                escape::line(text, &caption);
            }
            text.push_str("→ ");
        })?;
        Ok(Self { nodes, arrows, names_edges })
    }

    pub(super) fn write(&self, out: &mut Writer, path: &Path) -> WriteResult {
        self.write_steps(out, &path.model.graph, path.walk.start, &path.walk.edges)
    }

    fn write_steps(&self, out: &mut Writer, graph: &Graph, start: NodeId, steps: &[EdgeId]) -> WriteResult {
        out.piece(&self.nodes, start)?;
        for &edge in steps {
            out.piece(&self.arrows, edge)?;
            out.piece(&self.nodes, graph.edge(edge).to)?;
        }
        Ok(())
    }

    pub(super) fn write_node(&self, out: &mut Writer, node: NodeId) -> WriteResult {
        out.piece(&self.nodes, node)
    }

    pub(super) fn write_edge(&self, out: &mut Writer, checked: &CheckedModel, edge: EdgeId) -> WriteResult {
        out.piece(&self.nodes, checked.graph.edge(edge).from)?;
        out.piece(&self.arrows, edge)?;
        out.piece(&self.nodes, checked.graph.edge(edge).to)
    }
}
