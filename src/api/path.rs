//! A path in an answer, seen through the user's ids.

use std::collections::BTreeSet;
use std::fmt;

use super::{CheckedModel, Cost, Edge, Node, PathSpec, Reason, Touring, Warning, WarningCode};
use crate::criteria::Name;
use crate::graph::Id;
use crate::graph::Walk;
use crate::model::list;
use crate::suite::Requirements;
use crate::test_graph::Obstacle;
use crate::trie::RequirementId;
use crate::words::counted;

/// A test or a requirement: a sequence of edges, and the nodes they pass.
#[derive(Clone)]
pub struct Path<'a> {
    pub(crate) model: &'a CheckedModel,
    pub(crate) walk: Walk,
    /// For a requirement: what it stands for, if it has a name.
    pub(crate) name: Option<&'a Name>,
}

/// One step of a [`Path`], with the labels, guard and details of what it passes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The node that it leaves.
    pub from: &'a Node,
    /// The edge that it takes.
    pub edge: &'a Edge,
    /// The node that it enters.
    pub to: &'a Node,
}

impl<'a> Path<'a> {
    pub(super) fn new(model: &'a CheckedModel, walk: Walk) -> Self {
        Self { model, walk, name: None }
    }

    pub(super) fn of_requirement(model: &'a CheckedModel, requirements: &'a Requirements, id: RequirementId) -> Self {
        Self { model, walk: requirements.walk(&model.graph, id), name: requirements.name(id) }
    }

    /// Its steps, in order.
    ///
    /// ```
    /// use testpaths::{Control, Criterion, Edge, Limits, Model, Node, Request};
    ///
    /// let model = Model::default()
    ///     .with_node(Node::new("home").with_label("The home page"))
    ///     .with_edge(Edge::new("form", "home").with_label("Sign in"));
    /// let answer = testpaths::solve(Request::new(model, Criterion::Edge), &Limits::default(), &Control::new())?;
    ///
    /// let step = answer.tests().next().and_then(|test| test.steps().next()).unwrap();
    /// assert_eq!((step.edge.label.as_deref(), step.to.label.as_deref()), (Some("Sign in"), Some("The home page")));
    /// # Ok::<(), testpaths::Error>(())
    /// ```
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'a>> {
        let model = self.model;
        self.walk.edges.iter().map(move |&id| {
            let ends = model.graph.edge(id);
            Step { from: model.node(ends.from), edge: &model.shown().edges[id.index()], to: model.node(ends.to) }
        })
    }

    /// The tags of its nodes and edges, sorted, and each once.
    pub fn tags(&self) -> Vec<&'a str> {
        let model = self.model;
        // A long test takes the same edges again and again, and their tags are read once.
        let mut edges = self.walk.edges.clone();
        edges.sort_unstable();
        edges.dedup();
        let mut tags: BTreeSet<&String> = model.node(self.walk.start).details.tags.iter().collect();
        for edge in edges {
            tags.extend(&model.edge(edge).details.tags);
            tags.extend(&model.node(model.graph.edge(edge).to).details.tags);
        }
        tags.into_iter().map(String::as_str).filter(|tag| !tag.trim().is_empty()).collect()
    }

    /// For a requirement of such a criterion: the tag, the drawn transition or the variable that it stands for.
    pub fn name(&self) -> Option<&'a str> {
        self.name.map(|name| &*name.text)
    }

    /// The ids of its nodes, in order. There is one more of them than of its edges.
    pub fn nodes(&self) -> impl Iterator<Item = &'a str> {
        let model = self.model;
        model.graph.nodes_of(&self.walk).map(move |node| model.node_id(node))
    }

    /// The ids of its edges, in order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = &'a str> {
        let model = self.model;
        self.walk.edges.iter().map(move |&edge| model.edge_id(edge))
    }

    /// The sum of its edges' costs.
    pub fn cost(&self) -> Cost {
        Cost(self.model.graph.cost_of(&self.walk))
    }
}

impl From<Path<'_>> for PathSpec {
    /// It keeps what the model says of it, by which it is found and compared after a change.
    fn from(path: Path<'_>) -> Self {
        Self {
            nodes: path.nodes().map(str::to_owned).collect(),
            edges: path.edges().map(str::to_owned).collect(),
            saved: Some(path.model.as_saved()),
            tags: Some(list(path.tags())),
            ..Self::default()
        }
    }
}

impl fmt::Debug for Path<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.nodes()).finish()
    }
}

/// A requirement, and a test that tours it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requirement<'a> {
    /// What must be toured.
    pub path: Path<'a>,
    /// The zero-based position of a test that tours it, if one does.
    pub test: Option<usize>,
    /// The zero-based position of one of the request's `existing_tests` that tours it, if one does.
    pub existing_test: Option<usize>,
    /// Where the request allowed sidetrips, and some test tours it: how.
    pub touring: Option<Touring>,
}

impl<'a> Requirement<'a> {
    pub(super) fn new(
        model: &'a CheckedModel,
        requirements: &'a Requirements,
        id: RequirementId,
        (test, existing_test): (Option<usize>, Option<usize>),
        allowed: Touring,
    ) -> Self {
        let touring = if requirements.is_by_sidetrip(id) { Touring::Sidetrips } else { Touring::Direct };
        let touring = test.or(existing_test).filter(|_| allowed == Touring::Sidetrips).map(|_| touring);
        Self { path: Path::of_requirement(model, requirements, id), test, existing_test, touring }
    }
}

/// The proof of a bound under a cap. No allowed test collects more weight than `most_per_test`, even if a requirement
/// counts each time that it is toured. So the sum of the weights over that, rounded up, is the least number of tests.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WeightProof<'a> {
    /// Paths that the suite must tour, each with its weight.
    pub weights: Vec<(Path<'a>, u64)>,
    /// The most weight that one test collects.
    pub most_per_test: u64,
}

/// A requirement that no test tours, and why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Infeasible<'a> {
    /// What cannot be toured.
    pub path: Path<'a>,
    /// Why not.
    pub reason: Reason,
    /// For [`Reason::TooLong`]: the edges in the shortest test that tours it.
    pub needs_length: Option<u64>,
}

impl<'a> Infeasible<'a> {
    pub(super) fn all(model: &'a CheckedModel, requirements: &'a Requirements) -> impl Iterator<Item = Self> {
        let mut infeasible = requirements.infeasible.clone();
        requirements.sort_for_listing(&mut infeasible, |&(id, _)| id);
        infeasible.into_iter().map(move |(requirement, obstacle)| {
            let (reason, needs_length) = match obstacle {
                Obstacle::Impossible => (Reason::Impossible, None),
                Obstacle::NotFound => (Reason::NotFoundWithinLimit, None),
                Obstacle::TooLong(steps) => (Reason::TooLong, Some(steps)),
            };
            Self { path: Path::of_requirement(model, requirements, requirement), reason, needs_length }
        })
    }

    /// Says that there are some, for callers who read only the summary and the warnings.
    pub(super) fn warning(requirements: &Requirements) -> Option<Warning> {
        let count = counted(requirements.infeasible.len() as u64, "requirement");
        let message = format!("No test tours {count}. `infeasible` gives the reason for each.");
        (!requirements.infeasible.is_empty()).then(|| Warning::new(WarningCode::Infeasible, message))
    }
}
