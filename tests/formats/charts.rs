//! Regions, forks and joins, as Mermaid draws them. Every reader of charts shares this flattening.

use std::collections::BTreeSet;

use testpaths::{Control, Criterion, ErrorCode, InvalidEvents, Limits, Model, Request};

use crate::support::{check, edges, read, warnings};

fn states(body: &str) -> String {
    format!("stateDiagram-v2\n{}", body.replace(", ", "\n"))
}

/// The drawn transitions that some edge fires.
pub fn fired(model: &Model) -> BTreeSet<&str> {
    model.edges.iter().flat_map(|edge| &edge.details().fires).map(String::as_str).collect()
}

/// The message of the warning with this code.
#[track_caller]
pub fn warning<'m>(model: &'m Model, code: &str) -> &'m str {
    &model
        .warnings()
        .iter()
        .find(|warning| warning.code == code)
        .unwrap_or_else(|| panic!("{:?}", model.warnings()))
        .message
}

/// The events that `invalid_events` tries at a node.
pub fn tried(model: Model, node: &str) -> Vec<String> {
    let mut request = Request::new(model, Criterion::Node);
    request.invalid_events = InvalidEvents::Stay;
    let answer = testpaths::solve(request, &Limits::default(), &Control::new()).unwrap();
    let tries = answer.model().edges.iter().filter(|edge| edge.details().refused && edge.from == node);
    tries.filter_map(|edge| edge.label.clone()).collect()
}

/// The composite state `P` with `count` regions of six states in a row. `last` gives a region's further transitions.
fn regions(count: usize, last: impl Fn(usize) -> String) -> String {
    let region = |r| {
        let steps: String = (0..5).map(|s| format!("r{r}s{s} --> r{r}s{}: e{r}_{s}\n", s + 1)).collect();
        format!("[*] --> r{r}s0\n{steps}{}\n", last(r))
    };
    states(&format!("[*] --> P\nstate P {{\n{}}}\n", (0..count).map(region).collect::<Vec<_>>().join("--\n")))
}

/// How many tests the criterion `transition` takes, and their steps.
fn suite(text: &str) -> (usize, usize) {
    let (limits, control) = (Limits::default(), Control::new());
    let mut request = testpaths::read(text.as_bytes(), None, None, &limits, &control).unwrap();
    request.criterion = Criterion::Transition;
    let answer = testpaths::solve(request, &limits, &control).unwrap();
    (answer.tests().count(), answer.tests().map(|test| test.edges().count()).sum())
}

#[test]
fn a_few_configurations_are_all_kept() {
    let model = read(states("[*] --> P, state P {, [*] --> a, a --> b: x, --, [*] --> c, c --> d: y, }"));
    assert_eq!(edges(&model), ["[*] start>a + c", "a + c>b + c:x", "a + c>a + d:y", "b + c>b + d:y", "a + d>b + d:x"]);
    assert_eq!(fired(&model), BTreeSet::from(["Start → P", "a → b: x", "c → d: y"]));
    assert!(model.concurrent);
}

#[test]
fn regions_take_a_shared_event_together() {
    let model = read(states("state P {, [*] --> a, a --> b: go, --, [*] --> c, c --> d: go, }"));
    assert_eq!(edges(&model), ["a + c>b + d:go"]);
    assert_eq!(model.edges[0].details().fires, ["a → b: go", "c → d: go"]);
}

#[test]
fn an_unlabelled_exit_waits_for_the_end_of_every_region() {
    let model = read(states("state P {, [*] --> a, a --> [*]: x, --, [*] --> c, c --> [*]: y, }, [*] --> P, P --> z"));
    let into_z: Vec<String> = edges(&model).into_iter().filter(|edge| edge.ends_with(">z")).collect();
    assert_eq!(into_z, ["[*] end of P + [*] end of P (region 2)>z"]);
}

#[test]
fn a_join_waits_for_each_branch() {
    let fork = "state f <<fork>>, [*] --> f, f --> a, f --> b, a --> j: x, b --> j: y, j --> [*]";
    let expected = "[*] start>a + b a + b>b + j (from a):x a + b>a + j (from b):y b + j (from a)>[*] end:y a + j (from b)>[*] end:x";
    check(
        &[
            (&states(&format!("state j <<join>>, {fork}")), expected),
            (&states(&format!("state j <<fork>>, {fork}")), expected),
        ],
        &[],
    );
}

#[test]
fn two_arrows_from_one_branch_into_a_join_are_alternatives() {
    let model = read(states(
        "state f <<fork>>, state j <<join>>, [*] --> f, f --> a, a --> ok, a --> bad, ok --> j, bad --> j, f --> b, b --> j, j --> [*]",
    ));
    assert_eq!((fired(&model).len(), warnings(&model)), (9, vec![]));
}

#[test]
fn a_join_without_a_fork_is_a_merge() {
    check(
        &[(&states("state j <<join>>, a --> b, a --> c, b --> j, c --> j, j --> z"), "a>b a>c b>j c>j j>z")],
        &["assumed_merge"],
    );
}

#[test]
fn a_deadlock_and_what_never_fires_are_reported() {
    let model =
        read(states("state f <<fork>>, state j <<join>>, [*] --> f, f --> a, f --> b, a --> j, lost --> j, j --> [*]"));
    assert!(warning(&model, "deadlock").contains("b + j (from a)"));
    assert!(warning(&model, "never_fires").contains(r#""lost → j", "j → End""#));
    let hidden = read(states("[*] --> C, state C {, [*] --> a, a --> a: go, }, C --> z: go"));
    assert!(warning(&hidden, "never_fires").contains("C → z: go"));
}

#[test]
fn independent_regions_grow_the_graph_by_their_sum() {
    let rings = regions(10, |r| format!("r{r}s5 --> r{r}s0: back{r}"));
    let model = read(&rings);
    assert_eq!((model.nodes.len(), fired(&model).len()), (52, 61));
    assert!(warning(&model, "reduced_interleavings").contains("\"P\""));
    assert_eq!(suite(&rings), (1, 61));
    assert_eq!(suite(&regions(10, |_| String::new())), (1, 51));
    assert_eq!(suite(&(regions(10, |r| format!("r{r}s5 --> [*]")) + "P --> [*]")), (1, 62));
}

#[test]
fn an_event_that_the_reduced_graph_leaves_out_is_not_tried_as_refused() {
    let tries = tried(read(regions(3, |_| String::new())), "r0s1 + r1s0 + r2s0");
    assert_eq!(tries.len(), 12);
    assert!(["e0_1", "e1_0", "e2_0"].iter().all(|legal| !tries.contains(&(*legal).to_owned())), "{tries:?}");
}

#[test]
fn every_way_through_a_region_still_leads_to_the_end() {
    let model = read(regions(6, |r| format!("r{r}s5 --> [*]\nr{r}s1 --> r{r}skip\nr{r}skip --> [*]")) + "P --> [*]");
    assert_eq!(model.sinks, ["[*] end"]);
    assert_eq!(warnings(&model), ["flattened_state", "reduced_interleavings"]);
}

#[test]
fn a_branch_that_gets_stuck_is_found_among_many() {
    let model =
        read(regions(6, |r| format!("r{r}s5 --> [*]\n{}", if r == 3 { "r3s2 --> stuck" } else { "" })) + "P --> [*]");
    assert!(warning(&model, "deadlock").contains("stuck"));
}

#[test]
fn twelve_branches_of_a_fork_are_one_test() {
    let branch = |b| {
        format!(
            "f --> b{b}t0\n{}b{b}t9 --> j\n",
            (0..9).map(|t| format!("b{b}t{t} --> b{b}t{}\n", t + 1)).collect::<String>()
        )
    };
    let diagram =
        states("state f <<fork>>, state j <<join>>, [*] --> f, j --> [*], ") + &(0..12).map(branch).collect::<String>();
    assert_eq!(suite(&diagram), (1, 121));
}

#[test]
fn regions_that_only_share_a_reset_still_take_turns() {
    let model = read(regions(8, |r| format!("r{r}s5 --> r{r}s0: reset")));
    assert_eq!(fired(&model).len(), 49);
    assert!(model.nodes.len() < 500, "{}", model.nodes.len());
}

#[test]
fn regions_that_multiply_past_the_limit_are_refused_by_name() {
    let mut limits = Limits::default();
    limits.max_unfolded_states = 40;
    let diagram = regions(10, |r| format!("r{r}s5 --> r{r}s0: reset"));
    let error = testpaths::read(diagram.as_bytes(), None, None, &limits, &Control::new()).unwrap_err();
    assert_eq!(error.code(), ErrorCode::TooLarge);
    assert!(error.to_string().contains("10 regions of \"P\""), "{error}");
}
