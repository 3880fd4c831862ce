//! A legal run of a concurrent model is valid, whichever interleavings the graph was reduced to.

use super::*;

/// Two regions in a row of `length` steps each.
fn regions(length: usize) -> String {
    let region = |name| {
        let steps = (0..length).map(|at| format!("{name}{at} --> {name}{}: to_{name}{}\n", at + 1, at + 1));
        format!("[*] --> {name}0\n{}", steps.collect::<String>())
    };
    format!("stateDiagram-v2\n[*] --> P\nstate P {{\n{}--\n{}}}\n", region("a"), region("b"))
}

fn solve(model: &str, options: &[&str]) -> Value {
    run(&[&["solve", "-", "--output", "json", "--criterion", "edge"], options].concat(), model).json()
}

#[test]
fn a_chart_that_grows_past_every_interleaving_keeps_its_tests() {
    let (before, after) = (regions(6), regions(6).replace("--\n", "a3 --> x: leave\nx --> y: on\ny --> z: off\n--\n"));
    let saved = solve(&before, &[]);
    let update = &solve(&after, &["--previous", &saved.to_string()])["update"];
    assert_eq!(
        [&update["kept"], &update["changed"], &update["retired"]],
        [&saved["summary"]["tests"], &json!(0), &json!(0)]
    );

    let says_reduced = |model| {
        run(&["solve", "-", "--output", "text"], model).text().contains("edges walked); interleavings were reduced")
    };
    assert_eq!([says_reduced(&before), says_reduced(&after)], [false, true]);
    let graph = run(&["graph", "-", "--output", "json"], &after).text();
    assert!(says_reduced(&graph), "the page solves this");
}

#[test]
fn a_test_may_take_parallel_branches_in_any_order() {
    let model = "@startuml\nstart\nfork\n:a1;\n:a2;\nfork again\n:b1;\n:b2;\nend fork\nstop\n@enduml";
    let start = "start → bar";
    let tests = json!([
        {"nodes": ["start", "a1 + b1", "a1 + b2", "a2 + b2", "a2 → bar (2) + b2", "end"]},
        {"edges": [start, "b1", "b2", "a1", "a2"]},
        {"edges": [start, "b1", "a2"]},
    ]);
    let report = run(&["coverage", "-", "--output", "json", "--tests", &tests.to_string()], model);
    let report: Value = serde_json::from_str(&report.out).unwrap();
    let invalid: Vec<_> =
        report["invalid"].as_array().unwrap().iter().map(|test| [&test["test"], &test["step"]]).collect();
    assert_eq!(invalid, [[2, 2]], "{report}");
}

#[test]
fn a_process_whose_branches_change_places_keeps_its_tests() {
    let process = |first: &str, second: &str| {
        let flows = [("s", "fork"), ("fork", first), ("fork", second), ("a", "join"), ("b", "join"), ("join", "e")];
        let flows =
            flows.map(|(from, to)| format!(r#"<sequenceFlow id="{from}_{to}" sourceRef="{from}" targetRef="{to}"/>"#));
        format!(
            r#"<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p"><startEvent id="s"/>
            <parallelGateway id="fork"/><task id="a" name="Pack"/><task id="b" name="Bill"/><parallelGateway id="join"/>
            <endEvent id="e"/>{}</process></definitions>"#,
            flows.concat()
        )
    };
    let saved = solve(&process("a", "b"), &[]);
    let answer = solve(&process("b", "a"), &["--previous", &saved.to_string()]);
    assert_eq!([&answer["update"]["kept"], &answer["update"]["retired"]], [1, 0], "{answer}");
}

#[test]
fn a_chart_with_no_parallel_states_says_that_its_history_was_limited() {
    let menu = |own: usize| {
        let state =
            |at| format!("<state id='s{own}_{at}'><transition event='next' target='s{own}_{}'/></state>", (at + 1) % 6);
        let (next, states) = ((own + 1) % 3, (0..6).map(state).collect::<String>());
        format!("<state id='m{own}'><history id='h{own}'/><transition event='menu' target='h{next}'/>{states}</state>")
    };
    let chart = format!("<scxml>{}</scxml>", (0..3).map(menu).collect::<String>());
    let answer = solve(&chart, &["--max-unfolded-states", "200"]);
    assert!(answer["headline"].as_str().unwrap().ends_with("; history states were limited"), "{}", answer["headline"]);
}
