//! The library's answer, copied out into plain walks.

use testpaths::{Control, Existing, Infeasible, Path, Reason, Summary, Uncoverable, Warning, WeightProof};

use super::Verdict;
use super::case::Case;
use super::graph::{Graph, Walk, thousandths};

#[derive(Clone, Debug, PartialEq)]
pub struct Reply {
    pub summary: Summary,
    pub tests: Vec<Walk>,
    pub proof: Vec<Walk>,
    /// The weights of a proof under a cap, and the most that a test collects.
    pub weights: Option<(Vec<(Walk, u64)>, u64)>,
    pub requirements: Vec<Toured>,
    pub infeasible: Vec<Excuse>,
    pub existing: Option<Existing>,
    pub uncoverable: Uncoverable,
    pub warnings: Vec<Warning>,
}

/// A requirement, and the tests that are said to tour it.
#[derive(Clone, Debug, PartialEq)]
pub struct Toured {
    pub walk: Walk,
    pub test: Option<usize>,
    pub existing_test: Option<usize>,
}

/// A requirement that is said to be infeasible.
#[derive(Clone, Debug, PartialEq)]
pub struct Excuse {
    pub walk: Walk,
    pub reason: Reason,
    pub needs_length: Option<u64>,
}

impl Reply {
    pub fn to(case: &Case) -> Verdict<Self> {
        let (graph, control) = (&case.graph, Control::new());
        let refused = |error| format!("refused: {error}");
        let answer = testpaths::solve(case.request(), &case.limits, &control).map_err(refused)?;
        ensure_eq!(answer.criterion(), case.criterion, "criterion");
        let tests = read_all(answer.tests(), graph)?;
        ensure_eq!(read_all(answer.tests(), graph)?, tests, "the tests when walked again");
        let toured = |it: testpaths::Requirement| {
            Ok(Toured { walk: read(&it.path, graph)?, test: it.test, existing_test: it.existing_test })
        };
        let weights = |proof: WeightProof| -> Verdict<_> {
            let weights = proof.weights.iter().map(|(path, weight)| Ok((read(path, graph)?, *weight)));
            Ok((weights.collect::<Verdict<_>>()?, proof.most_per_test))
        };
        Ok(Self {
            weights: answer.weight_proof().map(weights).transpose()?,
            summary: answer.summary().clone(),
            tests,
            proof: read_all(answer.proof(), graph)?,
            requirements: answer.requirements(&control).map_err(refused)?.map(toured).collect::<Verdict<_>>()?,
            infeasible: read_excuses(answer.infeasible(), graph)?,
            existing: answer.existing().cloned(),
            uncoverable: answer.uncoverable(),
            warnings: answer.warnings().to_vec(),
        })
    }
}

/// Reads a path, and checks that its edges join up and agree with its nodes and its cost.
pub fn read(path: &Path, graph: &Graph) -> Verdict<Walk> {
    let start = graph.names.iter().position(|name| Some(name.as_str()) == path.nodes().next());
    let mut walk = Walk::at(start.ok_or_else(|| format!("{path:?} starts at no node"))?);
    for id in path.edges() {
        let joins = |edge: &usize| graph.edges.get(*edge).is_some_and(|edge| edge.from == walk.last());
        let edge = graph.edge_named(id).filter(joins).ok_or_else(|| format!("{path:?} cannot go on by edge {id}"))?;
        walk = walk.then(edge, graph);
    }
    ensure!(path.nodes().eq(walk.nodes.iter().map(|&node| &graph.names[node])), "{path:?} is not along {walk:?}");
    ensure_eq!(thousandths(path.cost().as_f64()), graph.cost_of(&walk), "the cost of {walk:?}");
    Ok(walk)
}

pub fn read_all<'a>(paths: impl Iterator<Item = Path<'a>>, graph: &Graph) -> Verdict<Vec<Walk>> {
    paths.map(|path| read(&path, graph)).collect()
}

pub fn read_excuses<'a>(listed: impl Iterator<Item = Infeasible<'a>>, graph: &Graph) -> Verdict<Vec<Excuse>> {
    listed
        .map(|it| Ok(Excuse { walk: read(&it.path, graph)?, reason: it.reason, needs_length: it.needs_length }))
        .collect()
}
