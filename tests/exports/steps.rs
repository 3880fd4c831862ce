//! How edges are worded as steps: in one way for people, and for Gherkin as in the releases.

use serde_json::{Value, json};

use crate::support::{STEP_FORMATS, answer, cases, export};

fn model(nodes: Value, edges: Value) -> Value {
    json!({"criterion": "edge", "graph": {"nodes": nodes, "edges": edges}})
}

/// The steps of all tests together, sorted and each once.
#[track_caller]
fn check_in(output: &str, request: &Value, expected: &[(&str, &str)]) {
    let mut steps = Vec::from_iter(cases(request, output).into_iter().flat_map(|case| case.steps));
    steps.sort();
    steps.dedup();
    assert_eq!(Vec::from_iter(steps.iter().map(|(action, result)| (&**action, &**result))), expected, "{output}");
}

/// Checks steps that Gherkin words as the other formats do.
#[track_caller]
fn check(request: &Value, expected: &[(&str, &str)]) {
    check_in("gherkin", request, expected);
    check_manual(request, expected);
}

/// Checks every format for people, and that the headline's total is the sum of the steps.
#[track_caller]
fn check_manual(request: &Value, expected: &[(&str, &str)]) {
    for output in STEP_FORMATS.into_iter().filter(|&output| output != "gherkin") {
        check_in(output, request, expected);
    }
    let total: usize = cases(request, "csv").iter().map(|case| case.steps.len()).sum();
    let headline = answer(request)["headline"].as_str().unwrap().to_owned();
    assert!(headline.contains(&format!(", {total} step")), "{total}: {headline}");
    let text = export(request, "text");
    assert!(text.starts_with(&headline), "{text}");
    for (action, result) in expected {
        let joint = if action.starts_with("Try ") { "" } else { " →" };
        assert!(text.contains(&format!(". {action}{joint} {result}\n")), "{action}: {text}");
    }
}

#[test]
fn no_step_is_a_number_or_a_tools_id() {
    let uuid = "b53814ec-468c-11e7-a919-92ebcb67fe33";
    let edges = json!([
        ["A", "B"],
        {"id": "e12", "from": "B", "to": "B"},
        {"id": "Flow_0x3k", "from": "B", "to": "C"},
        {"from": "C", "to": "D", "label": "7"},
        {"id": uuid, "from": "D", "to": uuid},
    ]);
    let expected = [
        ("Go from A to B", "B"),
        ("Go from B to C", "C"),
        ("Go from C to D on 7", "D"),
        ("Go from D to Unnamed state b538", "Unnamed state b538"),
        ("Stay at B", "B"),
    ];
    let request = model(json!([]), edges);
    check_in("gherkin", &request, &expected);
    let last = ("Leave D", "Unnamed state b538");
    check_manual(&request, &[("Leave A", "B"), ("Leave B", "C"), ("Leave C on 7", "D"), last, ("Stay", "B")]);
}

fn marks(end: &str) -> Value {
    json!([{"id": "i", "label": "Start", "pseudo": "initial"}, {"id": "f", "label": end, "pseudo": "final"}])
}

#[test]
fn steps_from_and_to_a_mark_are_left_out_and_not_counted() {
    let request =
        model(marks("End"), json!([["i", "New"], {"from": "New", "to": "Paid", "label": "pay"}, ["Paid", "f"]]));
    check(&request, &[("pay", "Paid")]);
    assert_eq!(cases(&request, "xray")[0].start, "Start at New");
    let text = export(&request, "text");
    assert!(text.contains("Test 1 (1 step): start at New  [") && text.contains("  1. pay → Paid\n"), "{text}");
    assert!(text.starts_with("1 test, 1 step: fewest possible, shortest possible (3 edges walked)\n"), "{text}");
    assert!(text.contains("`max_test_length` count every edge"), "{text}");
    assert!(export(&request, "dot").contains("label=\"1: pay\""));
}

#[test]
fn a_step_at_a_mark_stays_if_it_has_something_to_do_or_see() {
    let edges = json!([{"from": "i", "to": "New", "label": "open"}, {"from": "New", "to": "f", "expect": "a mail"}]);
    let request = model(marks("End"), edges);
    check_in("gherkin", &request, &[("Go from New to End", "End: a mail"), ("open", "New")]);
    check_manual(&request, &[("Leave New", "End: a mail"), ("open", "New")]);
    let edges = json!([["i", "New"], {"from": "New", "to": "Seen", "label": "look"}, ["Seen", "f"]]);
    let request = model(marks("Refused"), edges);
    check_in("gherkin", &request, &[("Go from Seen to Refused", "Refused"), ("look", "Seen")]);
    check_manual(&request, &[("Leave Seen", "Refused"), ("look", "Seen")]);
}

#[test]
fn an_output_is_expected_only_where_every_label_has_one() {
    let edges = |last| json!([{"from": "a", "to": "b", "label": "coin/ok"}, {"from": "b", "to": "c", "label": last}]);
    check(&model(json!([]), edges("0 / go")), &[("Input 0", "c: go"), ("coin", "b: ok")]);
    check(&model(json!([]), edges("push")), &[("coin/ok", "b"), ("push", "c")]);
}

#[test]
fn edges_of_one_name_are_told_apart() {
    let edges = json!([
        {"from": "a", "to": "Done", "label": "Send"},
        {"from": "a", "to": "Error", "label": "Send", "expect": "late"},
        {"from": "a", "to": "Error", "label": "Send", "expect": "lost"},
        {"from": "Done", "to": "z", "label": "Send"},
        ["Error", "z"],
        ["Error", "z"],
    ]);
    let expected = [
        ("Go from Error to z (way 1)", "z"),
        ("Go from Error to z (way 2)", "z"),
        ("Send", "z"),
        ("Send (to Done)", "Done"),
        ("Send (to Error, giving late)", "Error: late"),
        ("Send (to Error, giving lost)", "Error: lost"),
    ];
    let request = model(json!([]), edges);
    check_in("gherkin", &request, &expected);
    let ways = [("Leave Error (way 1)", "z"), ("Leave Error (way 2)", "z")];
    let sends = ["Done", "Error: late", "Error: lost", "z"].map(|result| ("Send", result));
    check_manual(&request, &[&ways[..], &sends].concat());
}

#[test]
fn a_step_names_its_actor_and_what_to_expect() {
    let request =
        model(json!([]), json!([{"from": "a", "to": "b", "label": "Approve", "actor": "Clerk", "expect": "a mail"}]));
    check(&request, &[("Clerk: Approve", "b: a mail")]);
    for output in ["pytest", "robot"] {
        let text = export(&request, output);
        assert!(text.contains("# Clerk: Approve\n") && text.replace('_', " ").contains("xpect a mail"), "{text}");
    }
}

#[test]
fn a_try_expects_a_refusal_and_the_state_that_it_left() {
    let refusal = "Expect it to be refused, and the state to stay New";
    for target in ["New", "f"] {
        let edges = json!([
            ["i", "New"],
            {"from": "New", "to": target, "label": "ship", "refused": true},
            {"from": "New", "to": "f", "label": "pay"},
        ]);
        let request = model(marks("End"), edges);
        check(&request, &[("Try ship.", refusal), ("pay", "End")]);
        for output in ["pytest", "robot"] {
            let text = export(&request, output);
            assert!(text.contains("# Try ship.\n") && text.contains(refusal), "{text}");
        }
    }
}

#[test]
fn a_step_into_a_row_of_merges_arrives_where_they_lead() {
    let nodes = json!([{"id": "m1", "pseudo": "decision"}, {"id": "m2", "pseudo": "decision"}]);
    let edges = json!([
        {"from": "m2", "to": "Paid", "expect": "a mail"},
        {"from": "New", "to": "m1", "label": "pay"},
        ["New", "m2"],
        ["m1", "m2"],
        {"from": "Paid", "to": "Sent", "label": "ship"},
    ]);
    let request = model(nodes, edges);
    check_in(
        "gherkin",
        &request,
        &[("Go from New to Paid", "Paid: a mail"), ("pay", "Paid: a mail"), ("ship", "Sent")],
    );
    check_manual(&request, &[("Leave New", "Paid: a mail"), ("pay", "Paid: a mail"), ("ship", "Sent")]);
    assert_eq!(export(&request, "text").matches("  2. ship → Sent\n").count(), 2);
}

#[test]
fn a_step_in_one_of_several_regions_names_only_what_moves() {
    let edges = json!([["A + X", "B + X"], {"from": "B + X", "to": "C", "label": "stop"}]);
    let mut request = model(json!([]), edges);
    request["graph"]["concurrent"] = json!(true);
    for (output, action) in [("csv", "Leave A"), ("gherkin", "Go from A to B")] {
        assert_eq!(cases(&request, output)[0].steps[0], (action.to_owned(), "B + X".to_owned()));
    }
}

#[test]
fn the_answers_at_decisions_are_part_of_the_action_before_them() {
    let nodes = json!([{"id": "size", "label": "Size", "pseudo": "decision"}]);
    let edges = json!([
        {"from": "New", "to": "Valid?", "label": "send", "actor": "Buyer"},
        {"from": "Valid?", "to": "Void", "label": "no", "actor": "Buyer"},
        {"from": "Valid?", "to": "size", "label": "yes", "actor": "Clerk"},
        {"from": "size", "to": "Van", "label": "large", "actor": "Clerk", "expect": "a call"},
        {"from": "size", "to": "Post", "label": "small", "actor": "Clerk"},
    ]);
    let request = model(nodes, edges);
    let expected = [
        ("Buyer: send (Clerk: Valid? yes; Size: large)", "Van: a call"),
        ("Buyer: send (Clerk: Valid? yes; Size: small)", "Post"),
        ("Buyer: send (Valid? no)", "Void"),
    ];
    check_manual(&request, &expected);
    let feature = export(&request, "gherkin");
    assert!(feature.contains("3 tests, 8 steps") && feature.contains("When Buyer: no\n"), "{feature}");
}

#[test]
fn a_test_may_start_and_stop_at_a_decision() {
    let nodes = json!([{"id": "Paid?", "pseudo": "decision"}, {"id": "Sure?", "pseudo": "decision"}]);
    let edges =
        json!([{"from": "Paid?", "to": "Open", "label": "no"}, {"from": "Open", "to": "Sure?", "label": "drop"}]);
    let request = model(nodes, edges);
    check_in("csv", &request, &[("Paid? no", "Open"), ("drop", "the decision \"Sure?\"")]);
}

#[test]
fn a_step_through_very_many_decisions_is_cut() {
    let nodes = Vec::from_iter((1..40).map(|at| json!({"id": at, "pseudo": "decision"})));
    let edges = Vec::from_iter((0..40).map(|at| json!({"from": at, "to": at + 1, "label": format!("a{at}")})));
    let steps = cases(&model(nodes.into(), edges.into()), "csv").remove(0).steps;
    assert!(steps.len() == 2 && steps[0].0.ends_with("; a31)") && steps[1].0.starts_with("a32; "), "{steps:?}");
}

#[test]
fn the_boxes_of_a_flowchart_are_its_actions() {
    let edges = json!([
        ["i", "Grind the beans"],
        ["Grind the beans", "Boil the water"],
        {"from": "Boil the water", "to": "Pour it", "label": "hot"},
        ["Pour it", "f"],
    ]);
    let expected = [("Boil the water (hot)", "Pour it"), ("Grind the beans", "Boil the water"), ("Pour it", "End")];
    check_manual(&model(marks("End"), edges), &expected);
}

#[test]
fn a_test_without_an_action_is_to_start() {
    check_manual(&model(marks("End"), json!([["i", "Only"], ["Only", "f"]])), &[("Start", "Only")]);
    let alone = json!({"criterion": "node", "graph": {"nodes": ["Only"], "edges": [], "sources": ["Only"]}});
    check_manual(&alone, &[("Start", "Only")]);
}

#[test]
fn an_action_after_a_slash_is_expected_but_an_alternative_is_not() {
    let labels = ["coin / let one pass", "Kick/alarm()", "Save / Exit", "push"];
    let edges =
        Vec::from_iter(labels.iter().zip(1..).map(|(label, to)| json!({"from": to - 1, "to": to, "label": label})));
    let expected = [("Kick", "2: alarm()"), ("Save / Exit", "3"), ("coin", "1: let one pass"), ("push", "4")];
    check_manual(&model(json!([]), edges.into()), &expected);

    let edges = json!([{"from": 0, "to": 1, "label": "late / staff skip"}, {"from": 1, "to": 2, "label": "close"}]);
    check_manual(&model(json!([]), edges), &[("close", "2"), ("late / staff skip", "1")]);
    let edges = json!([{"from": 0, "to": 0, "label": "pulse / add one"}, {"from": 0, "to": 1, "label": "close"}]);
    check_manual(&model(json!([]), edges), &[("close", "1"), ("pulse", "0: add one")]);
}

#[test]
fn what_readers_add_for_people_changes_no_key_and_no_scripted_step() {
    let nodes = json!([{"id": "m", "label": "busy (passing)", "pseudo": "decision"}, {"id": "z", "label": "Hall"}]);
    let edges = json!([{"from": "a", "to": "m", "label": "Reply"}, {"from": "m", "to": "z", "label": "by itself"}]);
    let plain = model(nodes, edges);
    let mut request = plain.clone();
    for (pointer, field, value) in [
        ("/graph/nodes/0", "shown_as", "busy"),
        ("/graph/nodes/1", "shown_as", "Hall (in Upstairs)"),
        ("/graph/edges/0", "during", "Review"),
        ("/graph/edges/0", "awaits", "Offer from Seller"),
        ("/graph/edges/1", "shown_as", ""),
        ("/graph/edges/1", "effects", "ring"),
    ] {
        request.pointer_mut(pointer).unwrap()[field] = value.into();
    }
    check_manual(&request, &[("Reply, when Offer from Seller arrives, during Review", "Hall (in Upstairs): ring")]);
    for output in ["gherkin", "pytest", "robot", "typescript"] {
        assert_eq!(export(&request, output), export(&plain, output));
    }
}

#[test]
fn what_is_said_of_the_cap_is_in_edges_where_a_step_may_hold_several() {
    let mut request =
        model(marks("End"), json!([["i", "New"], {"from": "New", "to": "Paid", "label": "pay"}, ["Paid", "f"]]));
    request["max_test_length"] = json!(2);
    assert!(export(&request, "text").contains("it needs a test of 3 edges."));
}

#[test]
fn people_read_a_condition_without_its_engines_marks() {
    for (written, shown) in
        [("${n > 1}", "[n > 1]"), ("=n >\n      1", "[n > 1]"), ("${a} and ${b}", "[${a} and ${b}]")]
    {
        let request = model(json!([]), json!([{"from": "a", "to": "b", "label": "go", "guard": written}]));
        let text = export(&request, "text");
        assert!(text.lines().any(|line| line.contains("1. go") && line.contains(shown)), "{text}");
    }
}

#[test]
fn a_flowchart_with_a_question_opens_with_its_answer() {
    let edges = json!([
        ["Start", "Known?"],
        {"from": "Known?", "to": "Greet", "label": "yes"},
        {"from": "Known?", "to": "Ask", "label": "no"},
        ["Ask", "Greet"],
    ]);
    check_manual(&model(json!([]), edges), &[("Ask", "Greet"), ("Known? no", "Ask"), ("Known? yes", "Greet")]);
}

#[test]
fn a_guard_is_not_said_beside_the_values_that_spell_it_out() {
    let edges = json!([
        {"from": "a", "to": "b", "label": "go", "guard": "ok && !late"},
        {"from": "b", "to": "c", "label": "pay", "guard": "n > 3"},
        {"from": "c", "to": "d", "guard": "size == 2"},
    ]);
    let mut request = model(json!([]), edges);
    request["graph"]["inputs"] = json!({"ok": [true, false], "late": [true, false], "n": [3, 4], "size": [1, 2]});
    let text = export(&request, "text");
    for step in ["go, with ok = true, late = false → b\n", "pay, with n = 4 [n > 3] → c\n", "3. Set size = 2 → d\n"]
    {
        assert!(text.contains(step), "{step}: {text}");
    }
    assert!(export(&request, "csv").contains(",c,Meet the condition,size == 2,d,"));
}

#[test]
fn a_step_has_no_brackets_within_brackets_and_names_its_message_once() {
    let edges = json!([
        {"from": "a", "to": "c", "label": "Message", "awaits": "Seeds from Shop"},
        {"from": "c", "to": "y", "label": "[dry]"},
        {"from": "c", "to": "z", "label": "[else]"},
    ]);
    let steps = [("Seeds from Shop arrives (dry)", "y"), ("Seeds from Shop arrives (else)", "z")];
    check_manual(&model(json!([{"id": "c", "pseudo": "decision"}]), edges), &steps);
}
