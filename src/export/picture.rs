//! What `dot` and `svg` both show: a graph, perhaps with one test or with coverage on it.

use std::collections::HashMap;

use super::options::ExportOptions;
use super::wording::Grouping;
use super::{cases, data, escape, notes, text};
use crate::api::{Answer, CheckedModel, Coverage, Infeasible, LogReport, Suspect};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, IdVec, NodeId, ids};
use crate::model::scene::Arrow;
use crate::words::{counted, grouped};

/// The steps of a test that are numbered. More numbers would crowd out the labels.
const MOST_NUMBERED: usize = 30;
/// The most characters of its data that the caption holds.
const LONGEST_DATA: usize = 240;

/// How a node or an edge stands out. A line that stands for several edges has the last of their marks in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    /// It is on no walk from a source to a sink.
    Uncoverable,
    /// It is a requirement by itself, and guards or options keep every test from it.
    Infeasible,
    Plain,
    /// No test or run that was scored takes it.
    Missing,
    /// Only tests that failed take it.
    Failed,
    Covered,
    /// The chosen test passes it.
    Lit,
    /// It is among the likeliest causes of the failures.
    Suspect,
}

/// All that tells one mark from another. No two differ by colour alone, unless they have one meaning.
pub(super) struct Look {
    /// Its class in SVG.
    pub name: &'static str,
    /// The colour of its line. Each has enough contrast on white for text too.
    pub colour: &'static str,
    /// The colour inside a node.
    pub fill: &'static str,
    pub width: f64,
    pub dashes: Option<&'static str>,
    /// Its words in a legend.
    pub meaning: &'static str,
}

impl Mark {
    pub(super) fn look(self) -> Look {
        let look =
            |name, [colour, fill]: [_; 2], width, dashes, meaning| Look { name, colour, fill, width, dashes, meaning };
        match self {
            Self::Uncoverable => look("uncoverable", ["#b42318", "#ffffff"], 1.2, Some("5 4"), "No test can cover it"),
            Self::Infeasible => Look { name: "infeasible", ..Self::Uncoverable.look() },
            Self::Plain => look("", ["#5b6475", "#ffffff"], 1.2, None, ""),
            Self::Missing => look("missing", ["#9a5b00", "#fff8e8"], 1.8, Some("2 3"), "Missing"),
            Self::Failed => {
                look("failed", ["#b42318", "#fdeeec"], 2.2, Some("11 3 2 3"), "Taken only by tests that failed")
            }
            Self::Covered => look("covered", ["#12805c", "#e9f7f0"], 1.8, None, "Covered"),
            Self::Lit => look("lit", ["#2952e3", "#e8edff"], 2.6, None, "The chosen test, with its steps"),
            Self::Suspect => look("suspect", ["#8a1fb8", "#ffffff"], 4.5, None, "Suspect, with its rank"),
        }
    }
}

/// A graph with its marks and caption.
pub(super) struct Picture<'a> {
    pub checked: &'a CheckedModel,
    pub nodes: IdVec<NodeId, Mark>,
    /// None is [`Mark::Suspect`], which only a line shows.
    pub edges: IdVec<EdgeId, Mark>,
    /// Clean lines to show with the graph.
    pub caption: Vec<String>,
    /// Clean lines on what the suite leaves out.
    pub remarks: Vec<String>,
    /// The first edge of each step of the chosen test that is numbered, in order.
    numbered: Vec<EdgeId>,
    /// How often the runs of a log took each edge.
    pub counts: Option<&'a IdVec<EdgeId, u64>>,
    /// The suspects that are marked, each with its rank from 1, and the one of its transitions that is to blame, if any.
    ranks: HashMap<EdgeId, (usize, Option<&'a str>)>,
    pub shows_coverage: bool,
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
            counts: None,
            ranks: HashMap::new(),
            shows_coverage: false,
        }
    }

    pub(super) fn of_answer(answer: &'a Answer, options: &ExportOptions, control: &Control) -> Result<Self> {
        let mut picture = Self::of_graph(&answer.checked);
        let grouping = Grouping::new(&answer.checked, control)?;
        let total = cases::manual_total(answer, &grouping, control)?;
        picture.caption.push(notes::overview(answer, total));
        picture.remarks = notes::remarks(answer, total);
        picture.mark_infeasible(answer.infeasible(), control)?;
        // An update holds the tests that it keeps, so there is no earlier coverage to show beside them.
        if let Some(existing) = answer.existing().filter(|_| answer.update().is_none()) {
            picture
                .mark_coverage(|edge| if existing.taken[edge] { Mark::Covered } else { Mark::Missing }, answer.log());
            picture.caption.push("Covered and missing are as they were before these tests.".to_owned());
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

    pub(super) fn of_coverage(coverage: &'a Coverage, control: &Control) -> Result<Self> {
        let mut picture = Self::of_graph(&coverage.checked);
        picture.caption = text::figures(coverage);
        picture.remarks = coverage.warnings().iter().map(notes::warning_line).collect();
        picture.mark_infeasible(coverage.infeasible(), control)?;
        let mark = |edge| match (coverage.taken[edge], coverage.has_failure_through(edge)) {
            (true, _) => Mark::Covered,
            (false, true) => Mark::Failed,
            (false, false) => Mark::Missing,
        };
        picture.mark_coverage(mark, coverage.log());
        if coverage.summary().missing > 0
            && !picture.edges.iter().any(|mark| matches!(mark, Mark::Missing | Mark::Failed))
        {
            picture.caption.push("Every edge is taken. The outputs `json` and `text` list what is missing.".to_owned());
        }

        // Most edges of a failed test are suspects. Marked are those that share the first place, and the failing steps.
        let evidence = |suspect: &Suspect| (suspect.score, suspect.failed_here);
        let mut rank = 1;
        for tied in coverage.suspects().chunk_by(|one, other| evidence(one) == evidence(other)) {
            for suspect in tied.iter().filter(|suspect| rank == 1 || suspect.failed_here > 0) {
                picture.ranks.insert(suspect.id, (rank, suspect.transition.as_deref()));
            }
            rank += tied.len();
        }
        Ok(picture)
    }

    fn mark_infeasible<'e>(&mut self, entries: impl Iterator<Item = Infeasible<'e>>, control: &Control) -> Result<()> {
        for entry in entries {
            control.check()?;
            match entry.path.walk.edges[..] {
                [] => self.nodes[entry.path.walk.start] = Mark::Infeasible,
                [edge] => self.edges[edge] = Mark::Infeasible,
                _ => {}
            }
        }
        Ok(())
    }

    /// A node gets the best mark of its edges. What no test can cover is not also missing, though a log may have taken it.
    fn mark_coverage(&mut self, mark_of: impl Fn(EdgeId) -> Mark, log: Option<&'a LogReport>) {
        (self.shows_coverage, self.counts) = (true, log.map(|log| &log.taken));
        let raise = |own: &mut Mark, mark: Mark| {
            if *own >= Mark::Plain || mark != Mark::Missing {
                *own = mark.max(*own);
            }
        };
        for edge in self.edges.ids() {
            let (ends, mark) = (self.checked.graph.edge(edge), mark_of(edge));
            raise(&mut self.edges[edge], mark);
            raise(&mut self.nodes[ends.from], mark);
            raise(&mut self.nodes[ends.to], mark);
        }
    }

    /// The mark of a shape that these edges touch. With none, no test can come to it.
    pub(super) fn shape_mark(&self, edges: &[EdgeId]) -> Mark {
        edges.iter().map(|&edge| self.edges[edge]).max().unwrap_or(Mark::Uncoverable)
    }

    pub(super) fn line_mark(&self, arrow: &Arrow) -> Mark {
        self.rank(arrow).map_or_else(|| self.shape_mark(&arrow.edges), |_| Mark::Suspect)
    }

    fn rank(&self, arrow: &Arrow) -> Option<usize> {
        let suspects = arrow.edges.iter().filter_map(|edge| self.ranks.get(edge));
        let is_spared = |blamed: Option<&str>| blamed.zip(arrow.name.as_ref()).is_some_and(|(one, own)| one != own);
        suspects.filter(|(_, blamed)| !is_spared(*blamed)).map(|&(rank, _)| rank).min()
    }

    /// What stands on a line: "2, 7" for the steps that open with it, a count, or a sign for its mark.
    pub(super) fn badge(&self, arrow @ Arrow { edges, opened, .. }: &Arrow) -> Option<String> {
        match self.line_mark(arrow) {
            Mark::Lit => {
                let steps = (1_usize..).zip(&self.numbered).filter(|(_, taken)| opened.contains(taken));
                steps.map(|(number, _)| number.to_string()).reduce(|all, next| format!("{all}, {next}"))
            }
            Mark::Covered => {
                let counts = self.counts?;
                Some(edges.iter().map(|&edge| counts[edge]).sum()).filter(|&sum| sum > 0).map(grouped)
            }
            Mark::Missing => Some("0".to_owned()),
            Mark::Failed => Some("×".to_owned()),
            Mark::Suspect => self.rank(arrow).map(|rank| format!("#{rank}")),
            Mark::Uncoverable | Mark::Infeasible | Mark::Plain => None,
        }
    }

    pub(super) fn has_suspects(&self) -> bool {
        !self.ranks.is_empty()
    }

    pub(super) fn has_test(&self) -> bool {
        !self.numbered.is_empty()
    }

    /// Whether the node is one of particular nodes where tests stop.
    pub(super) fn is_sink(&self, node: NodeId) -> bool {
        !self.checked.model.end_anywhere && self.checked.graph.is_sink(node)
    }
}
