//! Tests and other paths, as lines for a terminal.

use crate::api::{IndexedEdge, Path, Pseudo};
use crate::control::Control;
use crate::error::Result;
use crate::export::cases::{Case, Suite};
use crate::export::steps::{Steps, Written};
use crate::export::wording::{WordedStep, Wording};
use crate::export::writer::{Pieces, WriteResult, Writer};
use crate::export::{escape, notes, phrases};
use crate::graph::{EdgeId, Graph, NodeId};

pub(super) fn tests(suite: &Suite, routes: &Routes, out: &mut Writer) -> WriteResult {
    let (answer, checked) = (suite.answer, &suite.answer.checked);
    let has_costs = phrases::has_costs(answer);
    // Where the nodes say it all, a test is one line.
    let says_more = |edge: &IndexedEdge| edge.details.expect.is_some() || edge.details.actor.is_some();
    let has_decisions = checked.model.nodes.iter().any(|node| node.details.pseudo == Some(Pseudo::Decision));
    let has_lines = routes.names_edges || has_decisions || checked.model.edges.iter().any(says_more);
    let steps = has_lines.then(|| Steps::new(&suite.wording, out.control(), step_line, result)).transpose()?;
    suite.write_each(out, None, |out, case| {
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
            routes.write_steps(out, case.start, case.steps)?;
            return end_heading(out, case);
        };
        write!(out, "start at {}", routes.nodes.get(case.start))?;
        end_heading(out, case)?;
        let width = length.max(1).ilog10();
        (1_usize..).zip(case.steps).try_for_each(|(step, &edge)| {
            out.text(&"            "[..(2 + width - step.ilog10()) as usize])?;
            out.number(step)?;
            out.text(". ")?;
            steps.write(out, edge)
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
        writeln!(out, "  Tags: {}", escape::line(&case.tags.join(", ")))?;
    }
    Ok(())
}

/// "Sign in [attempts < 3]", and what is expected if that is more than a state.
fn step_line(step: &WordedStep) -> Written {
    let guard = step.guard.map(|guard| format!(" [{guard}]")).unwrap_or_default();
    let action = escape::line(&step.action()) + &escape::line(&guard);
    match step.expected() {
        None => Written::UpToState(action),
        Some(sentence) if step.refused => Written::Whole(format!("{action} {}\n", escape::line(&sentence))),
        Some(expected) => Written::Whole(action + &result(&expected)),
    }
}

fn result(expected: &str) -> String {
    format!(" → {}\n", escape::line(expected))
}

/// Paths on one line: `s → 1 → t`, or `Home —Sign in→ Account` where the nodes alone would not say enough.
pub(super) struct Routes<'a> {
    graph: &'a Graph,
    pub nodes: Pieces<NodeId>,
    arrows: Pieces<EdgeId>,
    names_edges: bool,
}

impl<'a> Routes<'a> {
    pub(super) fn new(wording: &Wording<'a>, control: &Control) -> Result<Self> {
        let (graph, nodes) = (&wording.checked.graph, wording.states(control, escape::line)?);
        let mut names_edges = false;
        let arrows = Pieces::new(graph.edge_count(), control, |edge| {
            let shaft = wording.distinct_caption(edge).map(|caption| format!("—{}", escape::line(&caption)));
            names_edges |= shaft.is_some();
            [" ", shaft.as_deref().unwrap_or_default(), "→ "].concat()
        })?;
        Ok(Self { graph, nodes, arrows, names_edges })
    }

    /// A path, after the tag, transition or variable that it stands for.
    pub(super) fn write(&self, out: &mut Writer, path: &Path) -> WriteResult {
        path.name().iter().try_for_each(|name| write!(out, "{}: ", escape::line(name)))?;
        self.write_steps(out, path.walk.start, &path.walk.edges)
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
