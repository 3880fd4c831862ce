//! Tests and other paths, as lines for a terminal.

use crate::api::{IndexedEdge, Path};
use crate::control::Control;
use crate::error::Result;
use crate::export::cases::{Case, Suite};
use crate::export::steps::Steps;
use crate::export::wording::{self, Manual, ManualStep};
use crate::export::writer::{Pieces, WriteResult, Writer};
use crate::export::{escape, phrases};
use crate::graph::{EdgeId, Graph, NodeId};

pub(super) fn tests(suite: &Suite, routes: &Routes, out: &mut Writer) -> WriteResult {
    let (checked, grouping) = (&suite.answer.checked, &suite.manual.grouping);
    let has_costs = phrases::has_costs(suite.answer);
    // Where the nodes say it all, a test is one line.
    let says_more = |edge: &IndexedEdge| {
        edge.details.expect.is_some() || edge.details.actor.is_some() || !edge.details.effects.is_empty()
    };
    let has_decisions = checked.graph.nodes().any(|node| grouping.is_decision(node));
    let has_lines =
        routes.names_edges || suite.answer.has_data() || has_decisions || checked.model.edges.iter().any(says_more);
    let mut steps = Steps::new(&suite.manual, step_line);
    suite.write_each(out, None, |out, case| {
        let has_lines = has_lines || !case.path.walk.edges.iter().any(|&edge| grouping.opens_step(edge));
        out.text(if case.number == 1 || has_lines { "\nTest " } else { "Test " })?;
        out.number(case.number)?;
        out.text(" (")?;
        out.number(case.length)?;
        out.text(if case.length == 1 { " step" } else { " steps" })?;
        if has_costs {
            write!(out, ", cost {}", case.path.cost())?;
        }
        out.text("): ")?;
        if !has_lines {
            out.piece(&routes.nodes, case.start)?;
            for step in case.steps() {
                out.text(" → ")?;
                out.piece(&routes.nodes, grouping.arrival(step.from, step.edges))?;
            }
            return end_heading(out, case);
        }
        write!(out, "start at {}", escape::line(&suite.manual.place(case.start)))?;
        end_heading(out, case)?;
        let width = case.length.ilog10();
        (1_usize..).zip(case.steps()).try_for_each(|(number, step)| {
            out.text(&"            "[..(2 + width - number.ilog10()) as usize])?;
            out.number(number)?;
            steps.write(out, &step)
        })
    })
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
        writeln!(out, "  Tags: {}", escape::line(&case.tags.join(", ")))?;
    }
    Ok(())
}

/// ". Sign in [attempts < 3] → Account", to follow its number.
fn step_line(step: &ManualStep) -> String {
    let guard = step.guard_beside_data().map(|guard| format!(" [{guard}]")).unwrap_or_default();
    let arrow = if step.refused { "" } else { " →" };
    escape::line(&format!(". {}{guard}{arrow} {}", step.action_with_data(), step.expected)) + "\n"
}

/// Paths on one line: `s → 1 → t`, or `Home —Sign in→ Account` where the nodes alone would not say enough.
pub(super) struct Routes<'a> {
    graph: &'a Graph,
    pub nodes: Pieces<NodeId>,
    arrows: Pieces<EdgeId>,
    names_edges: bool,
    pub unit: &'static str,
}

impl<'a> Routes<'a> {
    pub(super) fn new(manual: &Manual<'a>, control: &Control) -> Result<Self> {
        let (checked, graph) = (manual.checked, &manual.checked.graph);
        let nodes = Pieces::new(graph.node_count(), control, |node| escape::line(&wording::state(checked, node)))?;
        let mut names_edges = false;
        let arrows = Pieces::new(graph.edge_count(), control, |edge| {
            let shaft = manual.distinct_caption(edge).map(|caption| format!("—{}", escape::line(&caption)));
            names_edges |= shaft.is_some();
            [" ", shaft.as_deref().unwrap_or_default(), "→ "].concat()
        })?;
        Ok(Self { graph, nodes, arrows, names_edges, unit: checked.unit() })
    }

    /// A path, after the tag, transition or variable that it stands for.
    pub(super) fn write(&self, out: &mut Writer, path: &Path) -> WriteResult {
        path.name().iter().try_for_each(|name| write!(out, "{}: ", escape::line(name)))?;
        self.write_steps(out, path.walk.start, &path.walk.edges)
    }

    pub(super) fn write_edge(&self, out: &mut Writer, edge: EdgeId) -> WriteResult {
        self.write_steps(out, self.graph.edge(edge).from, &[edge])
    }

    pub(super) fn write_steps(&self, out: &mut Writer, start: NodeId, steps: &[EdgeId]) -> WriteResult {
        out.piece(&self.nodes, start)?;
        for &edge in steps {
            out.piece(&self.arrows, edge)?;
            out.piece(&self.nodes, self.graph.edge(edge).to)?;
        }
        Ok(())
    }
}
