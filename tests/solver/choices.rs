//! Criteria whose requirements any one of several paths meets: tags, drawn transitions and data flow.

use std::collections::BTreeMap;

use fastrand::Rng;
use testpaths::{Answer, Control, Criterion, Edge, Limits, Model, Request};

use crate::harness::seeded;
use crate::support::case::Case;
use crate::support::generate::{Range, tiny, with_cap, with_charge, with_forbidden, with_guards, with_suite};
use crate::support::graph::{Trimmed, Walk, thousandths};
use crate::support::machine::{Machine, first_bad_step};
use crate::support::optimum::Optimum;
use crate::support::oracle::Goal;
use crate::support::reply::read_all;
use crate::support::{Verdict, random};

const CRITERIA: [Criterion; 5] =
    [Criterion::Tag, Criterion::Transition, Criterion::AllDefs, Criterion::AllUses, Criterion::AllDuPaths];

/// A tiny case for one of `criteria`, with each option or not.
pub fn with_options(rng: &mut Rng, criteria: &[Criterion]) -> Case {
    let mut case = Case { criterion: random::pick(rng, criteria), n: None, ..tiny(rng) };
    if random::below(rng, 3) == 0 {
        case = with_guards(rng, case, Range::Bounded);
    }
    for add in [with_forbidden, with_cap, with_charge] {
        if random::below(rng, 5) == 0 {
            case = add(rng, case);
        }
    }
    if random::below(rng, 5) == 0 { with_suite(rng, case, 2) } else { case }
}

/// The case's request, with names on its nodes and edges. They depend on the graph alone, so a failure can be shrunk.
pub fn marked(case: &Case) -> Request {
    let mut request = case.request();
    let mut rng = Rng::with_seed(
        case.graph.edges.iter().fold(7, |seed: u64, edge| seed.wrapping_mul(31) ^ (edge.from * 8 + edge.to) as u64),
    );
    let mut some = |names: &[&str], one_in| -> Vec<String> {
        names.iter().filter(|_| rng.usize(..one_in) == 0).map(|name| name.to_string()).collect()
    };
    for node in &mut request.graph.nodes {
        let details = node.details_mut();
        (details.tags, details.defs, details.uses) =
            (some(&["A", "B", "C", "D"], 8), some(&["x", "y"], 4), some(&["x", "y"], 3));
    }
    for edge in &mut request.graph.edges {
        let details = edge.details_mut();
        (details.tags, details.fires) = (some(&["A", "B", "C", "D"], 4), some(&["p", "q", "r", "s"], 3));
        (details.defs, details.uses) = (some(&["x"], 6), some(&["x", "y"], 5));
    }
    request.graph.edges[0].details_mut().fires.push("first".to_owned());
    request.graph.nodes[0].details_mut().defs.push("x".to_owned());
    request
}

/// Each requirement with its paths, straight from the definitions.
pub fn goals(criterion: Criterion, model: &Model, graph: &Trimmed) -> Vec<Goal> {
    named_goals(criterion, model, graph).into_iter().map(|(_, goal)| goal).collect()
}

/// The same, each with its tag, transition or variable.
pub fn named_goals(criterion: Criterion, model: &Model, graph: &Trimmed) -> Vec<(String, Goal)> {
    let mut paths: BTreeMap<(String, String), Vec<Walk>> = BTreeMap::new();
    let edges = graph
        .nodes
        .iter()
        .flat_map(|&node| &graph.exits[node])
        .map(|&edge| (graph.graph.walk(&[edge]), model.edges[edge].details()));
    for (site, details) in graph.nodes.iter().map(|&node| (Walk::at(node), model.nodes[node].details())).chain(edges) {
        let names = match criterion {
            Criterion::Tag => &details.tags,
            Criterion::Transition => &details.fires,
            _ => &details.defs,
        };
        for name in names {
            if matches!(criterion, Criterion::Tag | Criterion::Transition) {
                paths.entry((name.clone(), String::new())).or_default().push(site.clone());
                continue;
            }
            for (place, path) in du_paths(name, &site, model, graph) {
                let key = match criterion {
                    Criterion::AllDefs => format!("{site:?}"),
                    Criterion::AllUses => format!("{site:?} {place}"),
                    _ => format!("{site:?} {path:?}"),
                };
                paths.entry((name.clone(), key)).or_default().push(path);
            }
        }
    }
    paths.into_iter().map(|((name, _), choices)| (name, Goal { choices })).collect()
}

/// The du-paths from the node or edge `def`, each with its use.
fn du_paths(name: &String, def: &Walk, model: &Model, graph: &Trimmed) -> Vec<(String, Walk)> {
    let (mut found, mut todo) = (Vec::new(), vec![def.clone()]);
    while let Some(path) = todo.pop() {
        if path.length() > 0 {
            let (last, node) = (path.last(), model.nodes[path.last()].details());
            if path.nodes[1..path.length()].contains(&last) {
                continue;
            }
            found.extend(node.uses.contains(name).then(|| (format!("node {last}"), path.clone())));
            if node.defs.contains(name) {
                continue;
            }
        }
        for &edge in &graph.exits[path.last()] {
            let (longer, details) = (path.clone().then(edge, graph.graph), model.edges[edge].details());
            found.extend(details.uses.contains(name).then(|| (format!("edge {edge}"), longer.clone())));
            todo.extend((!details.defs.contains(name)).then_some(longer));
        }
    }
    found
}

/// The goals that no valid existing test meets, though some test can.
pub fn open_goals(goals: &[Goal], case: &Case, graph: &Trimmed, machine: &Machine) -> (Vec<Goal>, usize) {
    let valid: Vec<&Walk> = case.suite.iter().filter(|test| first_bad_step(test, case, graph).is_none()).collect();
    let fits = |path: &Walk| {
        machine.shortest_test(path).is_some_and(|length| case.max_test_length.is_none_or(|cap| length <= cap))
    };
    let (old, new): (Vec<&Goal>, Vec<&Goal>) =
        goals.iter().partition(|goal| valid.iter().any(|test| goal.is_met_by(test)));
    (new.into_iter().filter(|goal| goal.choices.iter().any(fits)).cloned().collect(), old.len())
}

/// The answer's tests, once they are known to be tests.
pub fn runnable_tests(answer: &Answer, case: &Case, graph: &Trimmed) -> Verdict<Vec<Walk>> {
    let tests = read_all(answer.tests(), &case.graph)?;
    for test in &tests {
        ensure_eq!(first_bad_step(test, case, graph), None, "the first bad step of {test:?}");
        ensure!(case.max_test_length.is_none_or(|cap| test.length() <= cap), "{test:?} is over the cap");
    }
    Ok(tests)
}

pub fn solve(request: Request) -> Verdict<Answer> {
    testpaths::solve(request, &Limits::default(), &Control::new()).map_err(|error| format!("refused: {error}"))
}

/// Gives whether the answer was held to the optimum.
fn is_right(case: &Case) -> Verdict<bool> {
    let (request, graph) = (marked(case), Trimmed::new(&case.graph));
    let (goals, machine) = (goals(case.criterion, &request.graph, &graph), Machine::new(case, &graph));
    let answer = solve(request.clone())?;
    let (summary, tests) = (answer.summary(), runnable_tests(&answer, case, &graph)?);
    let (open, old) = open_goals(&goals, case, &graph, &machine);
    ensure_eq!(summary.requirements, goals.len() as u64, "summary.requirements");
    for goal in &open {
        ensure!(tests.iter().any(|test| goal.is_met_by(test)), "no test meets {goal:?}");
    }
    ensure_eq!(answer.infeasible().count(), goals.len() - open.len() - old, "the number of infeasible requirements");

    let (limits, control) = (Limits::default(), Control::new());
    let counted = testpaths::lower_bound(request.clone(), &limits, &control).map_err(|error| error.to_string())?;
    ensure_eq!((counted.counts.total, counted.lower_bound), (summary.requirements, summary.lower_bound), "the count");
    let suite = answer.tests().map(Into::into).chain(request.existing_tests.clone()).collect::<Vec<_>>();
    let score = testpaths::coverage(request.with_tests(suite), &limits, &control).map_err(|error| error.to_string())?;
    ensure_eq!(
        (score.summary().missing, score.summary().covered as usize),
        (0, open.len() + old),
        "the suite's own score"
    );

    let Some(mut optimum) = Optimum::search(&open, case, &machine) else { return Ok(false) };
    let (Some(fewest), Some(least)) = (optimum.fewest_tests(), optimum.least_cost(tests.len())) else {
        return Ok(false);
    };
    ensure!(summary.tests_lower_bound <= fewest as u64, "{fewest} tests will do, against {summary:?}");
    ensure!(
        thousandths(summary.cost_lower_bound.as_f64()) <= least,
        "as many tests can cost {least}, against {summary:?}"
    );
    if case.test_cost.is_none() && case.max_test_length.is_none() {
        ensure!(summary.proved_fewest && tests.len() == fewest, "{fewest} tests are the fewest, against {summary:?}");
    }
    Ok(true)
}

#[test]
fn random_models_get_the_fewest_tests_and_true_bounds() {
    let measured = seeded(500, |rng| with_options(rng, &CRITERIA), is_right);
    assert!(measured.iter().filter(|&&measured| measured).count() > measured.len() / 2);
}

fn numbered(edges: &str) -> Model {
    let mut model = Model::from_edges(edges.split(' ').filter_map(|edge| edge.split_once('-')));
    model.nodes = (1..=7).map(|node| testpaths::Node::new(node.to_string())).collect();
    model
}

fn requirements(answer: &Answer) -> Vec<String> {
    let control = Control::new();
    let listed = answer.requirements(&control).unwrap();
    listed.map(|it| format!("{}: {}", it.path.name().unwrap(), it.path.nodes().collect::<Vec<_>>().join(" "))).collect()
}

/// The data flow example in the slides for chapter 7 of Ammann and Offutt's *Introduction to Software Testing*: one def
/// before two branches, and two uses after them. It takes one, two and four paths.
#[test]
fn the_counts_are_those_of_ammann_and_offutts_example() {
    let mut model = numbered("1-2 1-3 2-4 3-4 4-5 4-6 5-7 6-7");
    model.nodes[0].details_mut().defs.push("X".to_owned());
    (4..6).for_each(|node| model.nodes[node].details_mut().uses.push("X".to_owned()));
    for (criterion, count) in [(Criterion::AllDefs, 1), (Criterion::AllUses, 2), (Criterion::AllDuPaths, 4)] {
        let summary = solve(Request::new(model.clone(), criterion)).unwrap().summary().clone();
        assert_eq!((summary.requirements, summary.tests, summary.proved_fewest), (count, count, true), "{criterion}");
    }
    let paths = requirements(&solve(Request::new(model, Criterion::AllDuPaths)).unwrap());
    assert_eq!(paths, ["X: 1 2 4 5", "X: 1 2 4 6", "X: 1 3 4 5", "X: 1 3 4 6"]);
}

#[test]
fn guards_and_actions_give_the_defs_and_uses_and_init_counts_only_at_the_start() {
    let model = Model::default()
        .with_init("n = 0; spare = 1")
        .with_edge(Edge::new("a", "a").with_id("add").with_action("n = 1"))
        .with_edge(Edge::new("a", "t").with_id("leave").with_guard("n < 2"))
        .with_sources(["a"]);
    let answer = solve(Request::new(model, Criterion::AllUses)).unwrap();
    // The test `add leave` holds the path of `init`'s pair too, but there `add` has set `n` again.
    let mut tests: Vec<Vec<&str>> = answer.tests().map(|test| test.edges().collect()).collect();
    tests.sort();
    assert_eq!(tests, [vec!["add", "leave"], vec!["leave"]]);
    assert_eq!(requirements(&answer), ["n: a t", "n: a a t"]);
    assert!(answer.summary().proved_fewest);
    assert!(answer.warnings().iter().any(|it| it.code == "unused_def" && it.message.contains("\"spare\" in `init`")));
}

#[test]
fn a_use_that_no_def_reaches_gets_a_warning() {
    let mut model = numbered("1-2 2-3");
    model.nodes[0].details_mut().uses.push("x".to_owned());
    model.nodes[1].details_mut().defs.push("x".to_owned());
    let answer = solve(Request::new(model, Criterion::AllUses)).unwrap();
    let codes: Vec<&str> =
        answer.warnings().iter().map(|warning| warning.code).filter(|&code| code != "unreachable").collect();
    assert_eq!((answer.summary().requirements, codes), (0, vec!["unused_def", "undefined_use"]));
}

#[test]
fn all_uses_lists_no_paths_where_there_are_too_many() {
    // Sixty branches in a row lie between the def and the use.
    let mut model = Model::from_edges((0..120).map(|edge| ((edge / 2).to_string(), (edge / 2 + 1).to_string())));
    model.edges[0].details_mut().defs.push("x".to_owned());
    model.edges[119].details_mut().uses.push("x".to_owned());
    let summary = solve(Request::new(model.clone(), Criterion::AllUses)).unwrap().summary().clone();
    assert_eq!((summary.requirements, summary.tests, summary.length), (1, 1, 60));

    let other_way = (0..60).map(|at| if at == 0 { 0 } else { 2 * at + 1 }).map(|edge| edge.to_string());
    let request = Request::new(model, Criterion::AllUses).with_tests([testpaths::PathSpec::from_edges(other_way)]);
    assert_eq!(testpaths::coverage(request, &Limits::default(), &Control::new()).unwrap().summary().covered, 1);
}

#[test]
fn a_graphwalker_start_edge_visits_no_vertex_before_it() {
    let file = r#"{"models": [{"name": "M", "startElementId": "e0", "vertices": [{"id": "a"}, {"id": "b"}], "edges": [
        {"id": "e0", "sourceVertexId": "a", "targetVertexId": "b"},
        {"id": "e1", "sourceVertexId": "b", "targetVertexId": "a"}]}]}"#;
    let model = testpaths::read(file.as_bytes(), None, None, &Limits::default(), &Control::new()).unwrap().graph;
    let summary = solve(Request::new(model, Criterion::Node)).unwrap().summary().clone();
    assert_eq!((summary.requirements, summary.length), (2, 2));
}
