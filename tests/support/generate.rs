//! Seeded options and guards, to add to a random case.

use fastrand::Rng;
use testpaths::Criterion;

use super::case::Case;
use super::graph::{Trimmed, UNIT, Walk};
use super::judge::ample_states;
use super::machine::Run;
use super::random::{self, below, pick};
use super::script::{Expr, INPUT, INPUT_VALUES, Statement, Value};

/// The variables, by their places in `VARIABLES`.
pub const N: usize = 0;
const M: usize = 1;
const FLAG: usize = 2;
const MODE: usize = 3;

/// A case that exhaustive search can mostly settle.
pub fn tiny(rng: &mut Rng) -> Case {
    random::case(rng, 5, 7)
}

/// Any walk in what remains of the graph, of at most `steps` edges.
fn wander(rng: &mut Rng, graph: &Trimmed, steps: usize) -> Walk {
    let mut walk = Walk::at(pick(rng, &graph.nodes));
    while walk.length() < steps && !graph.exits[walk.last()].is_empty() {
        let edge = pick(rng, &graph.exits[walk.last()]);
        walk = walk.then(edge, graph.graph);
    }
    walk
}

/// A walk from a source to a sink that mostly respects guards, though its way out pays them no heed.
fn test(rng: &mut Rng, case: &Case, graph: &Trimmed) -> Walk {
    let mut walk = Walk::at(pick(rng, &graph.sources().collect::<Vec<_>>()));
    let mut run = Run::start(walk.first(), case).pop();
    for _ in 0..below(rng, graph.nodes.len().max(9)) {
        let open = |&edge: &usize| Some((edge, run.as_ref()?.step(edge, case).pop()?));
        let moves: Vec<(usize, Run)> = graph.exits[walk.last()].iter().filter_map(open).collect();
        if !moves.is_empty() {
            let (edge, next) = pick(rng, &moves);
            (walk, run) = (walk.then(edge, graph.graph), Some(next));
        }
    }
    graph.led_out(&walk)
}

/// The test as an edit of the model might leave it: a step is gone, is another edge, or is no edge at all.
fn damage(rng: &mut Rng, test: &Walk, case: &Case) -> Walk {
    let (mut edges, at) = (test.edges.clone(), below(rng, test.length()));
    match below(rng, 3) {
        0 if edges.len() > 1 => drop(edges.remove(at)),
        1 => edges[at] = below(rng, case.graph.edges.len()),
        _ => {
            edges[at] = 999;
            return Walk { edges, ..test.clone() };
        }
    }
    case.graph.walk(&edges)
}

/// Adds a suite of which some tests are damaged. Add it last, so that it heeds the other options.
pub fn with_suite(rng: &mut Rng, mut case: Case, most: usize) -> Case {
    let graph = Trimmed::new(&case.graph);
    let mut suite = Vec::new();
    for _ in 0..=below(rng, most) {
        let test = test(rng, &case, &graph);
        suite.push(if test.length() > 0 && below(rng, 4) == 0 { damage(rng, &test, &case) } else { test });
    }
    suite.retain(|test| case.max_test_length.is_none_or(|cap| test.length() <= cap));
    case.suite = suite;
    case
}

/// Adds required paths, from single nodes to walks round a cycle, beside the criterion or alone.
pub fn with_required(rng: &mut Rng, mut case: Case) -> Case {
    let graph = Trimmed::new(&case.graph);
    let lengths: Vec<usize> = (0..=below(rng, (graph.nodes.len() / 2).max(4))).map(|_| below(rng, 6)).collect();
    case.required = lengths.into_iter().map(|steps| wander(rng, &graph, steps)).collect();
    if below(rng, 3) == 0 {
        (case.criterion, case.n) = (Criterion::Custom, None);
    }
    case
}

pub fn with_forbidden(rng: &mut Rng, mut case: Case) -> Case {
    let graph = Trimmed::new(&case.graph);
    let lengths: Vec<usize> = (0..=below(rng, 3)).map(|_| pick(rng, &[0, 1, 2, 2, 2, 2, 3, 3, 3, 4])).collect();
    let long_enough = |steps| Some(wander(rng, &graph, steps)).filter(|walk| walk.length() >= steps.min(2));
    case.forbidden = lengths.into_iter().filter_map(long_enough).collect();
    case
}

/// Caps tests at a little over the shortest one, where the cap is most likely to bind.
pub fn with_cap(rng: &mut Rng, mut case: Case) -> Case {
    let graph = Trimmed::new(&case.graph);
    let shortest = graph.shortest(graph.sources(), |node| graph.is_sink[node]).expect("a test").length();
    case.max_test_length = Some((shortest + below(rng, graph.nodes.len().max(7))).max(1));
    case
}

/// Asks for the lowest cost, with tests that are free, cheap or dear to start.
pub fn with_charge(rng: &mut Rng, case: Case) -> Case {
    Case { test_cost: Some(pick(rng, &[0, 0, 1, UNIT / 2, UNIT, 4 * UNIT, 100 * UNIT])), ..case }
}

/// Adds each of the options that need no guards, or not, by the toss of a coin.
pub fn with_some_options(rng: &mut Rng, mut case: Case) -> Case {
    if rng.bool() {
        case = with_required(rng, case);
    }
    if rng.bool() {
        case = with_cap(rng, case);
    }
    if below(rng, 4) == 0 {
        case = with_charge(rng, case);
    }
    if rng.bool() { with_suite(rng, case, 2) } else { case }
}

/// How far the variables of a guarded model can go.
#[derive(Clone, Copy, PartialEq)]
pub enum Range {
    Bounded,
    Unbounded,
}

pub fn guarded(rng: &mut Rng, range: Range) -> Case {
    let case = tiny(rng);
    with_guards(rng, case, range)
}

/// A tiny guarded case, perhaps with forbidden paths and any of the options.
pub fn guarded_with_options(rng: &mut Rng) -> Case {
    let range = pick(rng, &[Range::Bounded, Range::Bounded, Range::Bounded, Range::Unbounded]);
    let mut case = guarded(rng, range);
    if rng.bool() {
        case = with_forbidden(rng, case);
    }
    with_some_options(rng, case)
}

pub fn with_guards(rng: &mut Rng, mut case: Case, range: Range) -> Case {
    let graph = &mut case.graph;
    graph.init = vec![
        Statement::Set(N, small(rng)),
        Statement::Declare(M, Expr::int(0)),
        Statement::Declare(FLAG, Expr::Constant(Value::Bool(rng.bool()))),
        Statement::Set(MODE, mode(rng)),
    ];
    // In a larger graph, guards on a third of the edges would leave no test at all.
    let one_in = (graph.edges.len() / 8).max(3);
    for edge in &mut graph.edges {
        edge.guard = (below(rng, one_in) == 0).then(|| condition(rng, 2));
        edge.action = (0..pick(rng, &[0, 0, 1, 1, 2])).map(|_| statement(rng, range)).collect();
    }
    for action in &mut graph.node_actions {
        *action = (0..pick(rng, &[0, 0, 0, 1])).map(|_| statement(rng, range)).collect();
    }
    case.limits.max_unfolded_states = ample_states(&case);
    case
}

/// Declares an input, which some guards compare with numbers and some edges ask for. The case must have its guards.
pub fn with_input(rng: &mut Rng, mut case: Case) -> Case {
    for edge in &mut case.graph.edges {
        if below(rng, 3) == 0 {
            let term = Expr::Variable(INPUT)
                .op(pick(rng, &["<", "<=", ">", ">=", "==", "!="]), Expr::int(rng.i64(INPUT_VALUES)));
            edge.guard = Some(edge.guard.take().map_or(term.clone(), |guard| guard.op(pick(rng, &["&&", "||"]), term)));
        }
        edge.details.asks.extend((below(rng, 6) == 0).then(|| "x".to_owned()));
    }
    case.has_input = true;
    case.limits.max_unfolded_states = ample_states(&case);
    case
}

fn small(rng: &mut Rng) -> Expr {
    Expr::int(rng.i64(0..3))
}

fn mode(rng: &mut Rng) -> Expr {
    Expr::Constant(Value::Text(pick(rng, &["on", "off", "a; b"])))
}

fn number(rng: &mut Rng) -> Expr {
    let n = Expr::Variable(N);
    match below(rng, 9) {
        0 => Expr::Variable(M),
        1 => n.op(pick(rng, &["+", "-"]), Expr::Variable(M).op(pick(rng, &["*", "-"]), small(rng))),
        2 => n.op("%", Expr::int(2)),
        _ => n,
    }
}

fn condition(rng: &mut Rng, depth: usize) -> Expr {
    let equality = pick(rng, &["==", "!=", "===", "!=="]);
    match below(rng, if depth == 0 { 6 } else { 9 }) {
        0 => Expr::Variable(FLAG),
        1 => Expr::Variable(MODE).op(equality, mode(rng)),
        2 => number(rng).op(equality, small(rng)),
        3..=5 => number(rng).op(pick(rng, &["<", "<=", ">", ">="]), Expr::int(rng.i64(-1..5))),
        6 => Expr::Not(Box::new(condition(rng, depth - 1))),
        _ => condition(rng, depth - 1).op(pick(rng, &["&&", "||"]), condition(rng, depth - 1)),
    }
}

fn statement(rng: &mut Rng, range: Range) -> Statement {
    match below(rng, if range == Range::Bounded { 6 } else { 12 }) {
        0 => Statement::Set(FLAG, Expr::Not(Box::new(Expr::Variable(FLAG)))),
        1 => Statement::Set(MODE, mode(rng)),
        2 => Statement::Set(N, small(rng)),
        3 => Statement::Set(M, Expr::Variable(N)),
        4 | 5 => Statement::Set(N, Expr::Variable(N).op("+", Expr::int(1)).op("%", Expr::int(4))),
        6 => Statement::Update(pick(rng, &[N, M]), pick(rng, &["+", "-"]), Expr::int(2)),
        7 => Statement::Step(N, "-"),
        _ => Statement::Step(N, "+"),
    }
}
