//! What `dot` and `svg` both show: a graph, perhaps with one test on it.

use super::options::ExportOptions;
use super::wording::Grouping;
use super::{cases, data, escape, notes};
use crate::api::{Answer, CheckedModel};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, IdVec, NodeId, ids};
use crate::words::{counted, grouped};

/// The steps of a test that are numbered. More numbers would crowd out the labels.
const MOST_NUMBERED: usize = 30;
/// The most characters of its data that the caption holds.
const LONGEST_DATA: usize = 240;

/// How a node or an edge stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    /// It is on no walk from a source to a sink.
    Uncoverable,
    /// It is a requirement by itself, and guards or options keep every test from it.
    Infeasible,
    Plain,
    /// The chosen test passes it.
    Lit,
}

impl Mark {
    /// The colour of its line. Each has enough contrast on white for text too.
    pub(super) fn colour(self) -> &'static str {
        match self {
            Self::Uncoverable | Self::Infeasible => "#b42318",
            Self::Plain => "#5b6475",
            Self::Lit => "#2952e3",
        }
    }

    /// The colour inside a node.
    pub(super) fn fill(self) -> &'static str {
        if self == Self::Lit { "#e8edff" } else { "#ffffff" }
    }

    pub(super) fn is_dashed(self) -> bool {
        self < Self::Plain
    }
}

/// A graph with its marks and caption.
pub(super) struct Picture<'a> {
    pub checked: &'a CheckedModel,
    pub nodes: IdVec<NodeId, Mark>,
    pub edges: IdVec<EdgeId, Mark>,
    /// Clean lines to show with the graph.
    pub caption: Vec<String>,
    /// Clean lines on what the suite leaves out.
    pub remarks: Vec<String>,
    /// The first edge of each step of the chosen test that is numbered, in order.
    numbered: Vec<EdgeId>,
}

impl<'a> Picture<'a> {
    pub(super) fn of_graph(checked: &'a CheckedModel) -> Self {
        let graph = &checked.graph;
        // With no test path at all, marking everything would point at nothing.
        let solvable = checked.obstacle().is_none();
        let mark = |live: bool| if live || !solvable { Mark::Plain } else { Mark::Uncoverable };
        Self {
            checked,
            nodes: ids(graph.node_count()).map(|node| mark(graph.is_live(node))).collect(),
            edges: ids(graph.edge_count()).map(|edge| mark(graph.is_live_edge(edge))).collect(),
            caption: Vec::new(),
            remarks: Vec::new(),
            numbered: Vec::new(),
        }
    }

    pub(super) fn of_answer(answer: &'a Answer, options: &ExportOptions, control: &Control) -> Result<Self> {
        let mut picture = Self::of_graph(&answer.checked);
        let grouping = Grouping::new(&answer.checked, control)?;
        let total = cases::manual_total(answer, &grouping, control)?;
        picture.caption.push(notes::overview(answer, total));
        picture.remarks = notes::remarks(answer, total);
        for entry in answer.infeasible() {
            control.check()?;
            match entry.path.walk.edges[..] {
                [] => picture.nodes[entry.path.walk.start] = Mark::Infeasible,
                [edge] => picture.edges[edge] = Mark::Infeasible,
                _ => {}
            }
        }

        let count = answer.test_case_count();
        let number = options.test.unwrap_or(1) as usize;
        let chosen = answer.test_cases().take_while(|_| control.check().is_ok()).nth(number - 1);
        control.check()?;
        let Some(test) = chosen else { return Ok(picture) };

        let (walk, key) = (&test.path.walk, test.key);
        let steps = grouping.listed(walk);
        let (number, length) = (grouped(number as u64), counted(steps.count() as u64, "step"));
        let cut = if steps.count() > MOST_NUMBERED {
            format!(" The first {MOST_NUMBERED} are numbered.")
        } else {
            String::new()
        };
        picture.caption.push(format!("Highlighted: test {number} of {} ({key}), {length}.{cut}", grouped(count)));
        picture.numbered =
            steps.steps().take(MOST_NUMBERED).filter_map(|step| walk.edges.get(step.start).copied()).collect();
        if !test.data.is_empty() {
            picture.caption.push(escape::brief(&format!("Data: {}", data::in_words(&test.data)), LONGEST_DATA));
        }
        picture.nodes[walk.start] = Mark::Lit;
        for &edge in &walk.edges {
            control.check()?;
            picture.edges[edge] = Mark::Lit;
            picture.nodes[answer.checked.graph.edge(edge).to] = Mark::Lit;
        }
        Ok(picture)
    }

    /// "2, 7": the steps of the chosen test that take this edge, if any do.
    pub(super) fn step_numbers(&self, edge: EdgeId) -> Option<String> {
        let steps = (1_usize..).zip(&self.numbered).filter(|&(_, &taken)| taken == edge);
        let shown: Vec<String> = steps.map(|(number, _)| number.to_string()).collect();
        (!shown.is_empty()).then(|| shown.join(", "))
    }

    pub(super) fn has_test(&self) -> bool {
        !self.numbered.is_empty()
    }

    /// Whether the node is one of particular nodes where tests stop.
    pub(super) fn is_sink(&self, node: NodeId) -> bool {
        !self.checked.model.end_anywhere && self.checked.graph.is_sink(node)
    }
}
