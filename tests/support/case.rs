//! One question for the solver: a graph, a criterion and options.

use serde_json::json;
use testpaths::{Criterion, Domain, Guards, InvalidEvents, Limits, Objective, PathSpec, Request, Touring};

use super::graph::{Edge, Graph, Trimmed, UNIT, Walk, to_cost};

/// Every criterion that makes requirements of its own, each with its `n`.
pub const CRITERIA: [(Criterion, Option<u32>); 9] = [
    (Criterion::PrimePath, None),
    (Criterion::EdgePair, None),
    (Criterion::Edge, None),
    (Criterion::Node, None),
    (Criterion::CompleteRoundTrip, None),
    (Criterion::SimpleRoundTrip, None),
    (Criterion::NSwitch, Some(0)),
    (Criterion::NSwitch, Some(2)),
    (Criterion::NSwitch, Some(3)),
];

#[derive(Clone, Debug, Default)]
pub struct Case {
    pub graph: Graph,
    pub criterion: Criterion,
    pub n: Option<u32>,
    /// If given, the objective is `lowest_cost`.
    pub test_cost: Option<u64>,
    pub max_test_length: Option<usize>,
    /// The `existing_tests` of a solve, or the suite to score. They need not be valid.
    pub suite: Vec<Walk>,
    pub required: Vec<Walk>,
    pub forbidden: Vec<Walk>,
    pub ignore_guards: bool,
    /// Whether the input `x` is declared.
    pub has_input: bool,
    pub boundaries: bool,
    pub max_repeats: Option<u32>,
    pub sidetrips: bool,
    pub invalid_events: InvalidEvents,
    pub max_tests: Option<u32>,
    pub max_total_cost: Option<u64>,
    /// The seed of the edits that lead back to an earlier model, whose suite is brought up to date.
    pub edits: Option<u64>,
    pub limits: Limits,
}

impl Case {
    pub fn new(graph: Graph, criterion: Criterion) -> Self {
        Self { graph, criterion, ..Self::default() }
    }

    /// The graph under each of [`CRITERIA`].
    pub fn for_each_criterion(graph: &Graph) -> impl Iterator<Item = Self> {
        CRITERIA.into_iter().map(|(criterion, n)| Self { n, ..Self::new(graph.clone(), criterion) })
    }

    pub fn has_guards(&self) -> bool {
        !self.ignore_guards && self.graph.edges.iter().any(|edge| edge.guard.is_some())
    }

    /// Whether some walks from a source to a sink may be ruled out as tests. The problem is then NP-hard.
    pub fn is_restricted(&self) -> bool {
        self.has_guards() || !self.forbidden.is_empty() || self.max_test_length.is_some()
    }

    pub fn request(&self) -> Request {
        let specs = |walks: &[Walk]| walks.iter().map(|walk| self.spec(walk)).collect();
        let mut request = Request::new(self.graph.model(), self.criterion);
        if self.has_input {
            request.graph = request.graph.with_input("x", Domain::parse("0..3").expect("a range"));
        }
        (request.n, request.boundaries) = (self.n, self.boundaries);
        if let Some(charge) = self.test_cost {
            request.objective = Objective::LowestCost;
            request.test_cost = Some(to_cost(charge));
        }
        request.max_test_length = self.max_test_length.map(|length| length as u32);
        request.existing_tests = specs(&self.suite);
        request.required_paths = specs(&self.required);
        request.forbidden_paths = specs(&self.forbidden);
        request.guards = if self.ignore_guards { Guards::Ignore } else { Guards::Enforce };
        request.touring = if self.sidetrips { Touring::Sidetrips } else { Touring::Direct };
        (request.max_repeats, request.invalid_events) = (self.max_repeats, self.invalid_events);
        (request.max_tests, request.max_total_cost) = (self.max_tests, self.max_total_cost.map(to_cost));
        request
    }

    /// The case with an edge for each try of an invalid event, after all the others.
    pub fn with_tries(&self) -> Self {
        let (drawn, mut case) = (Trimmed::new(&self.graph), self.clone());
        let (graph, nodes) = (&mut case.graph, 0..self.graph.names.len());
        graph.sources = nodes.clone().filter(|&node| drawn.is_source[node]).collect();
        graph.sinks = nodes.clone().filter(|&node| drawn.is_sink[node]).collect();
        let ends_test = self.invalid_events == InvalidEvents::EndTest;
        let gets_tries = |&node: &usize| match self.invalid_events {
            InvalidEvents::Stay => drawn.nodes.contains(&node),
            _ => ends_test && nodes.clone().any(|source| drawn.is_source[source] && drawn.reaches(source, node)),
        };
        for from in nodes.clone().filter(gets_tries) {
            for label in self.graph.edges.iter().map(|edge| edge.label).filter(Option::is_some) {
                if !graph.edges.iter().any(|edge| (edge.from, edge.label) == (from, label)) {
                    let mut edge = Edge {
                        from,
                        to: if ends_test { nodes.end } else { from },
                        cost: UNIT,
                        label,
                        ..Edge::default()
                    };
                    edge.details.refused = true;
                    graph.edges.push(edge);
                }
            }
        }
        if ends_test {
            graph.names.push("[refused]".to_owned());
            graph.node_actions.push(Vec::new());
            graph.sinks.push(nodes.end);
        }
        case
    }

    /// The request that scores [`suite`](Self::suite).
    pub fn coverage_request(&self) -> Request {
        let mut request = self.request();
        request.tests = Some(std::mem::take(&mut request.existing_tests));
        request
    }

    fn spec(&self, walk: &Walk) -> PathSpec {
        match walk.length() {
            0 => PathSpec::from_nodes([&self.graph.names[walk.first()]]),
            _ => PathSpec::from_edges(walk.edges.iter().map(usize::to_string)),
        }
    }

    /// The request as a body for `POST /solve` or a file for `testpaths solve`.
    pub fn json(&self) -> String {
        let request = self.request();
        let mut body = json!({"graph": request.graph, "criterion": request.criterion});
        let mut set = |field: &str, value: serde_json::Value| {
            if !value.is_null() && value != json!([]) {
                body[field] = value;
            }
        };
        let paths = |specs: &[PathSpec]| {
            let path = |spec: &PathSpec| match spec.edges.len() {
                0 => json!({"nodes": spec.nodes}),
                _ => json!({"edges": spec.edges}),
            };
            specs.iter().map(path).collect()
        };
        set("n", json!(request.n));
        set("objective", json!(request.test_cost.map(|_| request.objective)));
        set("test_cost", json!(request.test_cost));
        set("max_test_length", json!(request.max_test_length));
        set("existing_tests", paths(&request.existing_tests));
        set("required_paths", paths(&request.required_paths));
        set("forbidden_paths", paths(&request.forbidden_paths));
        set("guards", json!(self.ignore_guards.then_some(request.guards)));
        set("max_repeats", json!(request.max_repeats));
        set("touring", json!(self.sidetrips.then_some(request.touring)));
        set("invalid_events", json!(Some(self.invalid_events).filter(|&mode| mode != InvalidEvents::None)));
        set("boundaries", json!(self.boundaries.then_some(true)));
        set("max_tests", json!(request.max_tests));
        set("max_total_cost", json!(request.max_total_cost));
        body.to_string()
    }
}
