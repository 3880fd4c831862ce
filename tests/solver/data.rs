//! Inputs and their values, against a brute force that tries every value.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;
use testpaths::{
    Answer, Control, Criterion, Domain, Edge, InputValue, InvalidEvents, Limits, Model, Objective, Reason, Request,
    Status, TestCase, Touring,
};

/// The inputs, each from 0 to its greatest value. After them in a `Values` comes the model's own variable `n`.
const INPUTS: [(&str, i64); 3] = [("x", 6), ("y", 3), ("z", 2)];
const N: usize = 3;
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

type Values = [i64; 4];
/// An edge, and for a boundary an input with its value.
type Goal = (usize, Option<(usize, i64)>);

#[derive(Clone, Copy, Debug)]
enum Side {
    Number(i64),
    Name(usize),
    Sum(usize, usize),
    Twice(usize),
    Parity(usize),
}

#[derive(Clone, Debug)]
struct Step {
    ends: [usize; 2],
    terms: Vec<(Side, &'static str, Side)>,
    needs_all: bool,
    asks: Vec<usize>,
    /// `n` becomes this, modulo 3.
    action: Option<Side>,
}

#[derive(Clone, Debug)]
struct Case {
    steps: Vec<Step>,
    sink: usize,
    is_declared: bool,
    boundaries: bool,
}

fn name(slot: usize) -> &'static str {
    INPUTS.get(slot).map_or("n", |input| input.0)
}

impl Side {
    fn value(self, values: &Values) -> i64 {
        match self {
            Self::Number(number) => number,
            Self::Name(a) => values[a],
            Self::Sum(a, b) => values[a] + values[b],
            Self::Twice(a) => 2 * values[a],
            Self::Parity(a) => values[a] % 2,
        }
    }

    fn text(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Name(a) => name(a).to_owned(),
            Self::Sum(a, b) => format!("{} + {}", name(a), name(b)),
            Self::Twice(a) => format!("2 * {}", name(a)),
            Self::Parity(a) => format!("{} % 2", name(a)),
        }
    }
}

impl Step {
    fn holds(&self, values: &Values) -> bool {
        let mut met = self.terms.iter().map(|&(left, comparison, right)| {
            let order = left.value(values).cmp(&right.value(values));
            let holds = [order.is_lt(), order.is_le(), order.is_gt(), order.is_ge(), order.is_eq(), order.is_ne()];
            holds[COMPARISONS.iter().position(|&it| it == comparison).unwrap()]
        });
        if self.needs_all || self.terms.is_empty() { met.all(|it| it) } else { met.any(|it| it) }
    }

    fn after(&self, mut values: Values) -> Values {
        values[N] = self.action.map_or(values[N], |side| side.value(&values) % 3);
        values
    }
}

impl Case {
    /// Inputs that are not declared have no range, so they are only compared with numbers that lie well inside it.
    fn random(rng: &mut Rng, is_declared: bool, boundaries: bool) -> Self {
        let sink = rng.usize(2..5);
        let more: Vec<_> = (0..rng.usize(1..4)).map(|_| [rng.usize(..sink), rng.usize(1..=sink)]).collect();
        let term = |rng: &mut Rng| {
            let (a, b) = (rng.usize(..2), rng.usize(1..=N));
            let (left, right) = match rng.usize(..if is_declared { 9 } else { 3 }) {
                0 => (Side::Name(N), Side::Number(rng.i64(0..3))),
                1..=3 => (Side::Name(a), Side::Number(rng.i64(1..INPUTS[a].1))),
                4 => (Side::Number(rng.i64(0..4)), Side::Name(a)),
                5 => (Side::Name(a), Side::Name(b)),
                6 => (Side::Sum(a, b), Side::Number(rng.i64(0..8))),
                7 => (Side::Twice(a), Side::Number(rng.i64(0..8))),
                _ => (Side::Parity(a), Side::Name(b)),
            };
            (left, COMPARISONS[rng.usize(..6)], right)
        };
        let step = |ends| Step {
            ends,
            terms: (0..[0, 1, 1, 2][rng.usize(..4)]).map(|_| term(rng)).collect(),
            needs_all: rng.usize(..3) > 0,
            asks: (0..N).filter(|_| is_declared && rng.usize(..12) == 0).collect(),
            action: [Some(Side::Number(1)), Some(Side::Name(0)).filter(|_| is_declared), None, None, None]
                [rng.usize(..5)],
        };
        let steps = (0..sink).map(|node| [node, node + 1]).chain(more).map(step).collect();
        Self { steps, sink, is_declared, boundaries }
    }

    fn request(&self) -> Request {
        let mut model = Model::default().with_init("n = 0").with_sources(["0"]).with_sinks([self.sink.to_string()]);
        for step in &self.steps {
            let mut edge = Edge::new(step.ends[0].to_string(), step.ends[1].to_string());
            let terms = step.terms.iter().map(|(left, how, right)| format!("{} {how} {}", left.text(), right.text()));
            edge.guard = Some(terms.collect::<Vec<_>>().join(if step.needs_all { " && " } else { " || " }));
            edge.label = Some(format!("to {}", step.ends[1]));
            edge.action = step.action.map(|side| format!("n = ({}) % 3", side.text()));
            edge.details_mut().asks = step.asks.iter().map(|&input| name(input).to_owned()).collect();
            model = model.with_edge(edge);
        }
        for (name, most) in INPUTS.into_iter().filter(|_| self.is_declared) {
            model = model.with_input(name, Domain::parse(&format!("0..{most}")).unwrap());
        }
        let mut request = Request::new(model, Criterion::Edge);
        request.boundaries = self.boundaries;
        request
    }

    fn goals(&self, edge: usize, values: &Values) -> Vec<Goal> {
        let turns = self.steps[edge].terms.iter().filter(|_| self.boundaries).filter_map(|&(left, how, right)| {
            let (input, number, is_mirrored) = match (left, right) {
                (Side::Name(input), Side::Number(number)) if input < N => (input, number, false),
                (Side::Number(number), Side::Name(input)) => (input, number, true),
                _ => return None,
            };
            let offsets = match (how, is_mirrored) {
                ("==" | "!=", _) => -1..=1,
                (">" | "<=", false) | ("<" | ">=", true) => 0..=1,
                _ => -1..=0,
            };
            offsets.contains(&(values[input] - number)).then_some((edge, Some((input, values[input]))))
        });
        turns.chain([(edge, None)]).collect()
    }

    /// The goals of each possible test. Unless `are_held`, every step asks for every input.
    fn all_tests(&self, are_held: bool) -> Vec<BTreeSet<Goal>> {
        let renewed = |values: Values, inputs: &[usize]| {
            inputs.iter().fold(vec![values], |all, &input| {
                let with = |values: Values| {
                    (0..=INPUTS[input].1)
                        .map(move |it| std::array::from_fn(|at| if at == input { it } else { values[at] }))
                };
                all.into_iter().flat_map(with).collect()
            })
        };
        let starts = renewed([0; 4], if are_held { &[0, 1, 2] } else { &[] });
        let mut todo: Vec<_> = starts.into_iter().map(|values| (0, values, BTreeSet::new())).collect();
        let mut seen: HashSet<_> = todo.iter().cloned().collect();
        while let Some((node, values, met)) = todo.pop() {
            for (edge, step) in self.steps.iter().enumerate().filter(|(_, step)| step.ends[0] == node) {
                for values in
                    renewed(values, if are_held { &step.asks } else { &[0, 1] }).iter().filter(|it| step.holds(it))
                {
                    let after = step.after(*values);
                    let after = if are_held { after } else { [0, 0, 0, after[N]] };
                    let next = (step.ends[1], after, met.iter().copied().chain(self.goals(edge, values)).collect());
                    todo.extend(seen.insert(next.clone()).then_some(next));
                }
            }
        }
        let tests: BTreeSet<_> = seen.into_iter().filter(|state| state.0 == self.sink).map(|state| state.2).collect();
        tests
            .iter()
            .filter(|&test| !tests.iter().any(|other| other != test && test.is_subset(other)))
            .cloned()
            .collect()
    }

    /// Runs a test with its own data, and gives the goals that it meets.
    fn run(&self, test: &TestCase) -> BTreeSet<Goal> {
        let (mut values, mut is_set, mut met) = ([0; 4], [false; N], BTreeSet::new());
        for (at, edge) in test.path.edges().map(|id| id.parse::<usize>()).enumerate() {
            let Ok(edge) = edge else { continue };
            let step = &self.steps[edge];
            step.asks.iter().for_each(|&input| is_set[input] = false);
            for datum in test.data.iter().filter(|datum| datum.step == at) {
                let input = INPUTS.iter().position(|input| input.0 == datum.input).unwrap();
                let InputValue::Number(value) = datum.value else { panic!("{datum:?} in {self:?}") };
                let is_changed = is_set[input] && values[input] != value as i64;
                assert_eq!((is_changed && self.is_declared, datum.is_changed), (false, is_changed), "{self:?}");
                assert!(!self.is_declared || (0..=INPUTS[input].1).contains(&(value as i64)), "{self:?}");
                (values[input], is_set[input]) = (value as i64, true);
            }
            assert!(step.holds(&values), "step {at} of {test:?} in {self:?}");
            met.extend(self.goals(edge, &values));
            values = step.after(values);
        }
        met
    }
}

fn fewest(tests: &[BTreeSet<Goal>]) -> u64 {
    let mut left: BTreeSet<BTreeSet<Goal>> = [tests.iter().flatten().copied().collect()].into();
    (0..)
        .find(|_| {
            let is_done = left.contains(&BTreeSet::new());
            let with_one_more = |rest: &BTreeSet<Goal>| {
                tests
                    .iter()
                    .filter(|test| rest.first().is_some_and(|it| test.contains(it)))
                    .map(|test| rest - test)
                    .collect::<Vec<_>>()
            };
            left = left.iter().flat_map(with_one_more).collect();
            is_done
        })
        .unwrap()
}

fn solve(request: Request) -> Answer {
    testpaths::solve(request, &Limits::default(), &Control::new()).unwrap()
}

fn cases(usual: u64, is_declared: bool) -> impl Iterator<Item = Case> {
    let count = std::env::var("SEEDED_CASES").map_or(0, |text| text.parse().unwrap()).max(usual);
    (0..count).map(move |seed| Case::random(&mut Rng::with_seed(seed), is_declared, seed % 2 == 1))
}

/// Holds the answer to the goals that are `possible`, and gives it.
fn checked(case: &Case, possible: &[BTreeSet<Goal>]) -> Answer {
    let answer = solve(case.request());
    let met: BTreeSet<Goal> = answer.test_cases().flat_map(|test| case.run(&test)).collect();
    assert_eq!(met, possible.iter().flatten().copied().collect(), "{case:?}");
    assert!(answer.infeasible().all(|it| it.reason == Reason::Impossible), "{case:?}");
    let summary = answer.summary();
    assert_eq!(summary.requirements, (met.len() + answer.infeasible().count()) as u64, "{case:?}");
    assert!(summary.tests_lower_bound <= fewest(possible) && summary.assumed_guards.unwrap_or(0) == 0, "{case:?}");
    answer
}

#[test]
fn declared_inputs_get_the_fewest_tests_with_values_that_run() {
    for case in cases(300, true) {
        let possible = case.all_tests(true);
        assert_eq!(checked(&case, &possible).summary().tests, fewest(&possible), "{case:?}");
    }
}

#[test]
fn other_inputs_are_held_unless_that_loses_a_requirement() {
    let mut changing = 0;
    for case in cases(300, false) {
        let (free, held) = (case.all_tests(false), case.all_tests(true));
        let answer = checked(&case, &free);
        let loses = free.iter().flatten().any(|goal| !held.iter().any(|test| test.contains(goal)));
        let is_changed = answer.test_cases().any(|test| test.data.iter().any(|datum| datum.is_changed));
        let is_warned = answer.warnings().iter().any(|warning| warning.code == "input_changes");
        assert_eq!((is_changed, is_warned), (loses, loses), "{case:?}");
        assert!(loses || answer.summary().tests == fewest(&held), "{case:?}");
        changing += u32::from(loses);
    }
    assert!(changing > 20, "only {changing} cases had to change an input");
}

#[test]
fn a_suite_scores_in_full_and_is_kept_with_its_values() {
    for case in cases(60, true).chain(cases(60, false)) {
        let answer = solve(case.request());
        let score =
            testpaths::coverage(case.request().with_tests(answer.test_cases()), &Limits::default(), &Control::new());
        let score = score.unwrap().summary().clone();
        assert_eq!((score.missing, score.invalid), (0, 0), "{case:?}");
        assert_eq!(solve(case.request().with_existing_tests(answer.test_cases())).summary().tests, 0, "{case:?}");

        let again = solve(case.request().with_previous(answer.test_cases()));
        let identities = |answer: &Answer| answer.test_cases().map(|test| (test.key, test.data)).collect::<Vec<_>>();
        assert_eq!(identities(&again), identities(&answer), "{case:?}");
        assert!(again.test_cases().all(|test| test.status == Some(Status::Kept)), "{case:?}");
        assert_eq!(
            answer.test_cases().map(|test| test.key).collect::<HashSet<_>>().len() as u64,
            answer.summary().tests
        );
    }
}

#[test]
fn values_run_beside_every_other_option() {
    use Criterion::{AllPaths, AllUses, BasisPath, EdgePair, Node, PrimePath, SimpleRoundTrip};
    for (seed, case) in (0..).zip(cases(100, true).chain(cases(100, false))) {
        let (mut rng, mut request, mut limits) = (Rng::with_seed(seed), case.request(), Limits::default());
        request.criterion = [Node, EdgePair, PrimePath, SimpleRoundTrip, BasisPath, AllPaths, AllUses][rng.usize(..7)];
        let mut sometimes = || rng.usize(..4) == 0;
        request.max_test_length = sometimes().then_some(6);
        request.max_tests = sometimes().then_some(2);
        request.touring = if sometimes() { Touring::Sidetrips } else { Touring::Direct };
        request.objective = if sometimes() { Objective::LowestCost } else { Objective::FewestTests };
        request.invalid_events =
            if sometimes() && !case.is_declared { InvalidEvents::EndTest } else { InvalidEvents::None };
        // Few states make the search a guided one.
        limits.max_unfolded_states = if sometimes() { 12 } else { limits.max_unfolded_states };
        let answer = testpaths::solve(request.clone(), &limits, &Control::new()).unwrap();
        answer.test_cases().for_each(|test| _ = case.run(&test));
        let summary = answer.summary();
        assert!(summary.assumed_guards.unwrap_or(0) == 0, "{seed}: {case:?}");
        assert!(summary.covered.is_some() || summary.tests_lower_bound <= summary.tests, "{seed}: {case:?}");
        assert!(summary.cost_lower_bound <= summary.cost, "{seed}: {case:?}");
        let score = testpaths::coverage(request.with_tests(answer.test_cases()), &limits, &Control::new()).unwrap();
        let doubts = answer.infeasible().filter(|it| it.reason == Reason::NotFoundWithinLimit).count();
        assert!(
            score.invalid().is_empty() && score.missing().count() <= answer.skipped().len() + doubts,
            "{seed}: {case:?}"
        );
    }
}

/// With few states allowed, whole tests are built towards the edges, and an envelope proves what is impossible.
#[test]
fn what_is_called_impossible_beyond_the_limit_on_states_is_so() {
    let (mut limits, mut proofs) = (Limits::default(), 0);
    limits.max_unfolded_states = 6;
    for case in cases(300, true) {
        let possible: BTreeSet<Goal> = case.all_tests(true).into_iter().flatten().collect();
        let answer = testpaths::solve(case.request(), &limits, &Control::new()).unwrap();
        answer.test_cases().for_each(|test| assert!(case.run(&test).is_subset(&possible), "{case:?}"));
        for ruled_out in answer.infeasible().filter(|it| it.reason == Reason::Impossible) {
            let edge = ruled_out.path.edges().next().unwrap().parse().unwrap();
            assert!(!possible.contains(&(edge, None)), "{edge} in {case:?}");
            proofs += 1;
        }
    }
    assert!(proofs > 50, "{proofs}");
}

#[test]
fn a_boundary_value_is_not_masked_by_another_input() {
    let model = Model::default()
        .with_edge(Edge::new("a", "audit").with_guard("amount > 1000 && tier != 'gold'"))
        .with_edge(Edge::new("a", "pay").with_guard("tier == 'gold' || amount <= 1000"));
    let mut request = Request::new(model, Criterion::Edge);
    request.boundaries = true;
    let values = |test: TestCase| test.data.iter().map(|it| (it.input.clone(), it.value.to_string())).collect();
    let tests: Vec<BTreeSet<_>> = solve(request).test_cases().map(values).collect();
    let at_1000: Vec<_> = tests.iter().filter(|test| test.contains(&("amount".into(), "1000".into()))).collect();
    assert_eq!(at_1000.len(), 1, "{tests:?}");
    assert!(at_1000[0].iter().all(|(_, value)| !value.contains("gold")), "{tests:?}");
}

#[test]
fn an_input_that_is_copied_gets_the_values_at_which_its_copy_is_compared() {
    let mut model = Model::default()
        .with_edge(Edge::new("wait", "judge").with_action("depth = event.metres"))
        .with_edge(Edge::new("judge", "sail").with_guard("depth > 5"))
        .with_edge(Edge::new("judge", "anchor").with_guard("depth <= 5"));
    model.init = Some("depth = 0".into());
    let answer = solve(Request::new(model, Criterion::Edge));
    let values: BTreeSet<String> = answer.test_cases().map(|test| test.data[0].value.to_string()).collect();
    assert_eq!(Vec::from_iter(values), ["5", "6"]);
}

#[test]
fn many_inputs_do_not_multiply_the_states() {
    for reads in [1, 2] {
        let mut model = Model::default();
        for at in 0..20 * reads {
            let edge =
                |how| Edge::new(at.to_string(), (at + 1).to_string()).with_guard(format!("v{} {how} 5", at % 20));
            model =
                model.with_edge(edge(">")).with_edge(edge("<=")).with_input(format!("v{}", at % 20), Domain::default());
        }
        let answer = solve(Request::new(model, Criterion::Edge));
        let summary = answer.summary();
        assert_eq!((summary.tests, summary.proved_fewest, answer.infeasible().count()), (2, true, 0));
        assert!(answer.test_cases().all(|test| test.data.iter().filter(|datum| datum.is_new).count() == 20));
    }
}
