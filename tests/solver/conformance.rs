//! Conformance and the count of faults, held to a plain run of every faulty machine.

use std::collections::{BTreeSet, HashSet, VecDeque};

use fastrand::Rng;
use testpaths::{
    Answer, Control, Cost, Coverage, Criterion, Edge, ErrorCode, InvalidEvents, Limits, Model, Node, PathSpec, Pseudo,
    Reason, Request, Status,
};

use crate::support::random::below;

/// An edge, by its position, and the wrong state that it leads to.
type Fault = (usize, usize);

#[derive(Clone, Copy, Debug)]
struct Move {
    from: usize,
    event: usize,
    output: usize,
    to: usize,
    /// Whether it turns a flag over, and whether it is open only while that is set.
    flips: bool,
    needs_flag: bool,
}

#[derive(Clone, Debug)]
struct Machine {
    states: usize,
    moves: Vec<Move>,
    sources: Vec<usize>,
    /// If there is none, a test may end anywhere.
    sink: Option<usize>,
    cap: Option<usize>,
}

impl Machine {
    /// It may be partial, and have states that look alike or that no test gets to.
    fn random(rng: &mut Rng) -> Self {
        let (states, lacking) = (2 + below(rng, 5), below(rng, 3));
        let mut moves = Vec::new();
        for (from, event) in (0..states).flat_map(|from| (0..3).map(move |event| (from, event))) {
            let is_spine = event == 0 && from + 2 < states;
            let (to, output) = (if is_spine { from + 1 } else { below(rng, states) }, below(rng, 3) / 2);
            if is_spine || (from, event) == (0, 0) || below(rng, 6) >= lacking {
                moves.push(Move { from, event, output, to, flips: false, needs_flag: false });
            }
        }
        let sources = if below(rng, 4) == 0 { vec![0, 1] } else { vec![0] };
        Self { states, moves, sources, sink: (below(rng, 3) == 0).then_some(states - 2), cap: None }
    }

    fn request(&self, criterion: Criterion) -> Request {
        let mut model = (0..self.states).fold(Model::default(), |model, id| model.with_node(Node::new(id.to_string())));
        for step in &self.moves {
            let label = format!("in{} / out{}", step.event, step.output);
            let mut edge = Edge::new(step.from.to_string(), step.to.to_string()).with_label(label);
            edge.action = step.flips.then(|| "flag = 1 - flag".to_owned());
            edge.guard = step.needs_flag.then(|| "flag == 1".to_owned());
            model = model.with_edge(edge);
        }
        model = model.with_sources(self.sources.iter().map(usize::to_string)).with_end_anywhere(self.sink.is_none());
        model = model.with_sinks(self.sink.iter().map(usize::to_string));
        model.init = self.moves.iter().any(|step| step.flips).then(|| "flag = 0".to_owned());
        let mut request = Request::new(model, criterion);
        (request.max_test_length, request.include.faults) = (self.cap.map(|cap| cap as u32), true);
        request
    }

    /// Where the faulty machine goes from `state` while the model takes `right`. None if it is seen to differ.
    fn step(&self, (broken, wrong): Fault, state: usize, right: usize) -> Option<usize> {
        let Move { event, output, .. } = self.moves[right];
        let own = self.moves.iter().position(|it| (it.from, it.event, it.output) == (state, event, output))?;
        Some(if own == broken { wrong } else { self.moves[own].to })
    }

    fn all_faults(&self) -> impl Iterator<Item = Fault> {
        let pairs = (0..self.moves.len()).flat_map(|edge| (0..self.states).map(move |wrong| (edge, wrong)));
        pairs.filter(|&(edge, wrong)| self.moves[edge].to != wrong)
    }

    fn found_by(&self, tests: &[Vec<usize>]) -> BTreeSet<Fault> {
        let finds = |fault, test: &Vec<usize>| {
            test.iter().try_fold(self.moves[test[0]].from, |state, &edge| self.step(fault, state, edge)).is_none()
        };
        self.all_faults().filter(|&fault| tests.iter().any(|test| finds(fault, test))).collect()
    }

    /// The steps of the shortest test that finds the fault.
    fn shortest(&self, fault: Fault, has_guards: bool) -> Option<usize> {
        let mut queue = VecDeque::from_iter(self.sources.iter().map(|&source| ((source, Some(source), false), 0)));
        let mut seen = HashSet::new();
        while let Some(((right, wrong, flag), steps)) = queue.pop_front() {
            if wrong.is_none() && self.sink.is_none_or(|sink| sink == right) {
                return Some(steps);
            }
            for (edge, step) in self.moves.iter().enumerate().filter(|(_, step)| step.from == right) {
                let next = (step.to, wrong.and_then(|state| self.step(fault, state, edge)), flag != step.flips);
                if (flag || !step.needs_flag || !has_guards) && seen.insert(next) {
                    queue.push_back((next, steps + 1));
                }
            }
        }
        None
    }

    /// The faults that some test finds, with the guards and the cap left aside.
    fn faults(&self) -> BTreeSet<Fault> {
        self.all_faults().filter(|&fault| self.shortest(fault, false).is_some()).collect()
    }

    /// The faults that some allowed test finds.
    fn within_reach(&self) -> BTreeSet<Fault> {
        let fits = |steps| self.cap.is_none_or(|cap| steps <= cap);
        self.all_faults().filter(|&fault| self.shortest(fault, true).is_some_and(fits)).collect()
    }
}

fn solve(request: Request) -> Answer {
    testpaths::solve(request, &Limits::default(), &Control::new()).unwrap()
}

fn score(request: Request, tests: &[Vec<usize>]) -> Coverage {
    testpaths::coverage(request.with_tests(specs(tests)), &Limits::default(), &Control::new()).unwrap()
}

fn specs(tests: &[Vec<usize>]) -> Vec<PathSpec> {
    tests.iter().map(|test| PathSpec::from_edges(test.iter().map(usize::to_string))).collect()
}

/// Other criteria visit a node that has no edge by a test without steps, which finds nothing and is left out.
fn tests_of(answer: &Answer) -> Vec<Vec<usize>> {
    let tests = answer.tests().filter(|test| test.edges().len() > 0 || answer.criterion() == Criterion::Conformance);
    tests.map(|test| test.edges().map(|id| id.parse().unwrap()).collect()).collect()
}

fn first_edges<'a>(paths: impl Iterator<Item = testpaths::Path<'a>>) -> BTreeSet<usize> {
    paths.map(|path| path.edges().next().unwrap().parse().unwrap()).collect()
}

fn edges_of<'a>(faults: impl IntoIterator<Item = &'a Fault>) -> BTreeSet<usize> {
    faults.into_iter().map(|&(edge, _)| edge).collect()
}

fn each_machine(usual: u64, check: impl Fn(Machine, &mut Rng)) {
    let cases = std::env::var("SEEDED_CASES").map_or(usual, |text| text.parse().unwrap());
    for seed in 0..cases {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        check(Machine::random(&mut rng), &mut rng);
    }
}

#[test]
fn every_fault_that_can_be_found_is_and_any_suite_is_scored_exactly() {
    each_machine(100, |machine, rng| {
        let (mut request, faults) = (machine.request(Criterion::Conformance), machine.faults());
        if rng.bool() {
            request = request.with_lowest_cost(Cost::ONE);
        }
        let answer = solve(request.clone());
        let (tests, summary, count) = (tests_of(&answer), answer.summary(), Some(faults.len() as u64));
        assert_eq!(machine.found_by(&tests), faults, "{machine:?}");
        assert_eq!((summary.faults, summary.faults_found), (count, count));
        assert_eq!(HashSet::<&usize>::from_iter(tests.iter().flatten()).len() as u64, summary.requirements);
        assert_eq!(score(request.clone(), &tests).summary().missing, 0);

        request.criterion = Criterion::Edge;
        let plain = solve(request.clone());
        let (tour, found) = (tests_of(&plain), machine.found_by(&tests_of(&plain)));
        assert_eq!((plain.summary().faults, plain.summary().faults_found), (count, Some(found.len() as u64)));
        // The bounds are those of taking each edge, which hold whatever words a suite has.
        let without_steps = plain.summary().tests - tour.len() as u64;
        assert_eq!(summary.tests_lower_bound + without_steps, plain.summary().tests_lower_bound);
        assert!(summary.cost_lower_bound <= summary.cost);

        request.criterion = Criterion::Conformance;
        let scored = score(request, &tour);
        assert_eq!(first_edges(scored.missing()), edges_of(faults.difference(&found)), "{machine:?}");
        assert_eq!(scored.summary().faults_found, Some(found.len() as u64));
    });
}

#[test]
fn under_guards_and_a_cap_all_within_reach_is_found_and_the_rest_is_listed() {
    each_machine(25, |mut machine, rng| {
        if rng.bool() {
            machine
                .moves
                .iter_mut()
                .for_each(|step| (step.flips, step.needs_flag) = (below(rng, 4) == 0, below(rng, 4) == 0));
            machine.moves[0].flips = true;
        }
        machine.cap = (below(rng, 3) > 0).then(|| 2 + below(rng, 5));
        let (request, reach) = (machine.request(Criterion::Conformance), machine.within_reach());
        let answer = solve(request.clone());
        let (tests, left) = (tests_of(&answer), &machine.faults() - &reach);
        assert_eq!(machine.found_by(&tests), reach, "{machine:?}");
        assert_eq!(answer.summary().faults_found, Some(reach.len() as u64));
        assert!(answer.summary().tests_lower_bound <= answer.summary().tests, "{machine:?}");
        let listed = first_edges(answer.infeasible().map(|entry| entry.path));
        let is_taken = |edge: &usize| tests.iter().any(|test| test.contains(edge));
        assert!(listed.is_superset(&edges_of(&left)), "{machine:?}");
        assert!(listed.difference(&edges_of(&left)).all(|edge| !is_taken(edge)), "{machine:?}");
        for entry in answer.infeasible() {
            let edge = entry.path.edges().next().unwrap().parse().unwrap();
            let needs = left.iter().filter(|fault| fault.0 == edge).filter_map(|&it| machine.shortest(it, true)).max();
            assert_ne!(entry.reason, Reason::NotFoundWithinLimit, "{machine:?}");
            assert!(!is_taken(&edge) || entry.needs_length == needs.map(|steps| steps as u64), "{machine:?}");
        }
        let scored = score(request, &tests);
        assert_eq!((scored.summary().missing, scored.summary().invalid), (0, 0), "{machine:?}");
    });
}

#[test]
fn existing_tests_are_topped_up_and_redundant_ones_lose_nothing() {
    each_machine(60, |machine, _| {
        let (request, faults) = (machine.request(Criterion::Conformance), machine.faults());
        let tour = tests_of(&solve(machine.request(Criterion::Edge)));
        let added = tests_of(&solve(request.clone().with_existing_tests(specs(&tour))));
        assert_eq!(added.is_empty(), machine.found_by(&tour) == faults, "{machine:?}");
        let all = [&tour[..], &added, &tour, &added].concat();
        let scored = score(request, &all);
        let needed = all.iter().enumerate().filter(|(at, _)| !scored.redundant().contains(at));
        let needed: Vec<Vec<usize>> = needed.map(|(_, test)| test.clone()).collect();
        assert_eq!(machine.found_by(&needed), faults, "{machine:?}");
        assert!(2 * needed.len() <= all.len(), "{machine:?}");
    });
}

#[test]
fn a_budget_lists_the_edges_that_have_faults_left() {
    each_machine(20, |machine, rng| {
        let (budget, faults) = (1 + below(rng, 2), machine.faults());
        let answer = solve(machine.request(Criterion::Conformance).with_max_tests(budget as u32));
        let (tests, summary) = (tests_of(&answer), answer.summary());
        let (found, skipped) = (machine.found_by(&tests), first_edges(answer.skipped()));
        assert!(summary.tests <= budget as u64);
        assert_eq!(summary.faults_found, Some(found.len() as u64));
        let left = edges_of(faults.difference(&found));
        assert!(skipped.is_superset(&left), "{machine:?}");
        assert!(skipped.difference(&left).all(|edge| !tests.iter().any(|test| test.contains(edge))), "{machine:?}");
        assert_eq!(summary.covered, Some(summary.requirements - skipped.len() as u64));
    });
}

#[test]
fn after_an_edit_the_tests_that_still_run_are_kept_and_completed() {
    each_machine(8, |mut machine, rng| {
        machine.cap = Some(8);
        let saved = solve(machine.request(Criterion::Conformance));
        let edited = machine.moves.len() - 1;
        machine.moves[edited].output = 2 + below(rng, 2);
        let answer = solve(machine.request(Criterion::Conformance).with_previous(saved.test_cases()));
        assert_eq!(machine.found_by(&tests_of(&answer)), machine.within_reach(), "{machine:?}");
        let kept = answer.test_cases().filter(|test| test.status == Some(Status::Kept)).count();
        assert_eq!(kept, tests_of(&saved).iter().filter(|test| !test.contains(&edited)).count(), "{machine:?}");
    });
}

fn labelled(edges: &[(&str, &str, &str)]) -> Request {
    let edge =
        |model: Model, &(from, label, to): &(&str, &str, &str)| model.with_edge(Edge::new(from, to).with_label(label));
    let model = edges.iter().fold(Model::default(), edge).with_sources([edges[0].0]).with_end_anywhere(true);
    Request::new(model, Criterion::Conformance)
}

fn figures(answer: &Answer) -> (Option<u64>, Option<u64>) {
    (answer.summary().faults, answer.summary().faults_found)
}

fn warning<'a>(answer: &'a Answer, code: &str) -> Option<&'a str> {
    answer.warnings().iter().find(|warning| warning.code == code).map(|warning| &*warning.message)
}

#[test]
fn states_that_look_alike_are_named_and_tries_may_tell_them_apart() {
    // `b` does all that `a` does, so only a refused `stop` shows that the system is in `a`.
    let mut request = labelled(&[("a", "go / ok", "b"), ("b", "go / ok", "b"), ("b", "stop / ok", "a")]);
    let answer = solve(request.clone());
    assert_eq!(figures(&answer), (Some(2), Some(2)));
    let message = warning(&answer, "indistinguishable_states").unwrap();
    assert!(message.contains(r#""a" ("b")"#) && message.contains("`invalid_events`"), "{message}");
    for mode in [InvalidEvents::Stay, InvalidEvents::EndTest] {
        request.invalid_events = mode;
        let answer = solve(request.clone());
        assert_eq!((figures(&answer), warning(&answer, "indistinguishable_states")), ((Some(3), Some(3)), None));
    }
}

#[test]
fn a_model_that_is_no_mealy_machine_is_refused_at_its_place() {
    for (edges, place, way_out) in [
        (&[("a", "go", "b"), ("b", "go", "a")][..], "/graph/edges:", "`expect`"),
        (&[("a", "go / 1", "b"), ("b", "go / 2", "a"), ("b", "wait", "b")], "/graph/edges/2/label:", "` /`"),
        (&[("a", "go / 1", "b"), ("a", "go / 2", "a")], "/graph/edges/1:", "different events or guards"),
    ] {
        let mut request = labelled(edges);
        let error = testpaths::solve(request.clone(), &Limits::default(), &Control::new()).unwrap_err();
        assert_eq!(error.code(), ErrorCode::InvalidRequest);
        assert!(error.to_string().contains(place) && error.to_string().contains(way_out), "{error}");
        // Another criterion still gets its suite.
        (request.criterion, request.include.faults) = (Criterion::Edge, true);
        let answer = solve(request);
        assert_eq!(figures(&answer), (None, None));
        assert!(warning(&answer, "option_ignored").unwrap().contains(way_out));
    }
}

#[test]
fn a_fault_that_depends_on_a_guard_of_the_wrong_state_is_not_claimed() {
    // From `b` in place of `c`, `go` gives `ok` and leads to `a` or to `c`, as `n` has it. Only `peek` is sure to show it.
    let edges = [("a", "go / ok", "c"), ("c", "go / ok", "b"), ("b", "go / ok", "a"), ("b", "go / ok", "c")];
    let mut request =
        labelled(&[&edges[..], &[("a", "peek / a", "a"), ("b", "peek / b", "b"), ("c", "peek / c", "c")]].concat());
    (request.graph.edges[2].guard, request.graph.edges[3].guard) =
        (Some("n > 0".to_owned()), Some("n <= 0".to_owned()));
    assert_eq!(figures(&solve(request.clone())), (Some(14), Some(14)));
    let left_of_first = |test: Vec<usize>| {
        let scored = score(request.clone(), &[test]);
        scored.missing().find(|path| path.edges().next() == Some("0")).and_then(|path| path.name()).map(str::to_owned)
    };
    assert_eq!(left_of_first(vec![0, 1, 5]).as_deref(), Some(r#"Its first step could lead to "b""#));
    assert_eq!(left_of_first(vec![0, 6]), None);
}

#[test]
fn marks_are_no_wrong_targets_and_their_arrows_send_nothing() {
    let mut request =
        labelled(&[("start", "", "off"), ("off", "push / on", "on"), ("on", "push / off", "off"), ("off", "", "end")]);
    for (id, pseudo) in [("start", Pseudo::Initial), ("end", Pseudo::Final)] {
        request.graph.nodes.push(Node::new(id));
        request.graph.nodes.last_mut().unwrap().details_mut().pseudo = Some(pseudo);
    }
    request.graph.end_anywhere = false;
    let answer = solve(request.clone());
    assert_eq!((figures(&answer), warning(&answer, "indistinguishable_states")), ((Some(3), Some(3)), None));
    // The arrow to the end does not show that the last push left the switch on.
    assert_eq!(score(request, &[vec![0, 1, 2, 3]]).summary().faults_found, Some(2));
}

#[test]
fn one_lap_of_a_counter_checks_many_edges() {
    let states = 25;
    let step = |from, event| {
        let (output, to) = (usize::from((from, event) == (0, 0)), if event == 0 { (from + 1) % states } else { from });
        Move { from, event, output, to, flips: false, needs_flag: false }
    };
    let moves = (0..states).flat_map(|from| [step(from, 0), step(from, 1)]).collect();
    let machine = Machine { states, moves, sources: vec![0], sink: None, cap: None };
    let answer = solve(machine.request(Criterion::Conformance));
    assert_eq!(machine.found_by(&tests_of(&answer)).len(), 2 * states * (states - 1));
    // A lap for each loop would take over 600.
    assert!(answer.summary().length <= 200, "{}", answer.summary().length);
}

#[test]
fn a_comparison_has_the_share_of_each_criterion() {
    let machine = Machine::random(&mut Rng::with_seed(5));
    let mut request = machine.request(Criterion::Edge);
    request.include.faults = false;
    let comparison = testpaths::compare(request, &Limits::default(), &Control::new()).unwrap();
    assert!(comparison.criteria.iter().any(|row| row.criterion == Criterion::Conformance));
    for row in &comparison.criteria {
        let found = machine.found_by(&tests_of(&solve(machine.request(row.criterion))));
        assert_eq!((row.faults, row.faults_found), (Some(machine.faults().len() as u64), Some(found.len() as u64)));
    }
}

#[test]
fn too_many_faults_are_refused_before_they_are_held() {
    let mut limits = Limits::default();
    limits.max_trie_states = 5;
    let request = labelled(&[("a", "go / 1", "b"), ("b", "go / 2", "c"), ("c", "go / 3", "a")]);
    let error = testpaths::solve(request, &limits, &Control::new()).unwrap_err();
    assert_eq!(error.code(), ErrorCode::TooLarge);
    assert!(error.to_string().contains("up to 9 wrong targets"), "{error}");
}
