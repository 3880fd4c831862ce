//! An answer says at once what it leaves out or rests on.

use serde_json::{Value, json};

use crate::{LOOP, run, saved};

fn with_guard(guard: &str) -> String {
    let guarded = json!({"from": "a", "to": "b", "guard": guard});
    json!({"init": "n = 0", "edges": [["s", "t"], ["s", "a"], guarded, ["b", "t"]]}).to_string()
}

fn headline(model: &str) -> String {
    run(&["solve", "-", "--criterion", "edge"], model).text().lines().next().unwrap().to_owned()
}

#[test]
fn the_first_line_counts_the_edges_that_are_left_out() {
    assert!(headline(&with_guard("n > 0")).contains("covers 1 of 4 edges"));
    assert!(headline(r#"{"edges": [["s", "t"], ["s", "a"]], "sinks": ["t"]}"#).contains("covers 1 of 2 edges"));
    assert!(!headline(&with_guard("n == 0")).contains("covers"));
}

#[test]
fn the_first_line_admits_a_guard_that_was_not_evaluated() {
    assert!(headline(&with_guard("n == 0 && the user is online")).contains("1 guard"));
    assert!(!headline(&with_guard("n > 0 && the user is online")).contains("guard"));
}

#[test]
fn a_model_that_no_test_can_run_fails_the_check() {
    let model = json!({"edges": [{"from": "s", "to": "t", "guard": "false"}]}).to_string();
    assert_eq!(run(&["coverage", "-", "--tests", "[]", "--fail-under", "1"], &model).status, 1);
}

#[test]
fn a_flag_keeps_the_field_that_it_makes_useful() {
    let graph = json!({"edges": [["1", "2"], ["2", "2"], ["2", "3"]]});
    let summary = |request: Value, flags: [&str; 2]| {
        run(&["solve", "-", "--output", "json", flags[0], flags[1]], &request.to_string()).json()["summary"].take()
    };
    let priced = summary(json!({"graph": graph, "criterion": "edge", "test_cost": 10}), ["--objective", "lowest-cost"]);
    assert_eq!(priced["total_cost"], 13);
    assert_eq!(summary(json!({"graph": graph, "n": 1}), ["--criterion", "n-switch"])["requirements"], 4);
}

#[test]
fn a_comparison_lists_the_usual_criteria_first() {
    let rows = run(&["compare", "-", "--output", "json"], LOOP).json()["criteria"].take();
    let figures: Vec<_> =
        (0..4).map(|at| json!([rows[at]["criterion"], rows[at]["tests"], rows[at]["length"]])).collect();
    assert_eq!(json!(figures), json!([["node", 1, 2], ["edge", 1, 3], ["edge_pair", 2, 6], ["prime_path", 2, 5]]));
}

const TABLE: &str = "From,Event,To\nNew,pay,Paid\nNew,cancel,Cancelled\nPaid,ship,Shipped\n";

#[test]
fn an_export_can_hold_only_what_changed() {
    let before = saved("before.json", run(&["solve", "-", "--criterion", "edge", "--output", "json"], TABLE).text());
    let edited = TABLE.replace("To\n", "To\nNew,expire,Expired\n");
    let flags = ["solve", "-", "--criterion", "edge", "--previous", &before];
    let after = run(&[&flags[..], &["--output", "json"]].concat(), &edited).json();
    let mut statuses: Vec<_> =
        after["tests"].as_array().unwrap().iter().map(|test| test["status"].as_str().unwrap()).collect();
    statuses.sort_unstable();
    assert_eq!(statuses, ["kept", "kept", "new"]);
    for output in ["text", "csv", "gherkin", "testrail", "xray", "azure", "testlink", "pytest", "robot", "typescript"] {
        let file = run(&[&flags[..], &["--only-changed", "--output", output]].concat(), &edited).out;
        for test in after["tests"].as_array().unwrap() {
            assert_eq!(file.contains(test["key"].as_str().unwrap()), test["status"] == "new", "{output}: {file}");
        }
    }
}

#[test]
fn an_answer_of_the_first_release_is_brought_up_to_date() {
    let flags = ["solve", "-", "--criterion", "edge", "--output", "json"];
    let keys = |answer: &Value| {
        let mut keys: Vec<String> =
            answer["tests"].as_array().unwrap().iter().map(|test| test["key"].to_string()).collect();
        keys.sort();
        keys
    };
    let updated =
        run(&[&flags[..], &["--previous", "tests/fixtures/first-release-answer.json"]].concat(), TABLE).json();
    assert_eq!((&updated["update"]["kept"], &updated["retired"]), (&json!(2), &json!([])));
    assert_eq!(keys(&updated), keys(&run(&flags, TABLE).json()));
}

const GAPS: &str = "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'><process id='p'><startEvent id='s'/>\
    <task id='a' name='Moor'/><endEvent id='e'/><task id='b' name='Unload'/><endEvent id='z'/>\
    <sequenceFlow id='f' sourceRef='s' targetRef='a'/><sequenceFlow id='g' sourceRef='a' targetRef='e'/>\
    <sequenceFlow id='h' sourceRef='b' targetRef='z'/><sequenceFlow id='i' sourceRef='a'/></process></definitions>";

#[test]
fn the_first_line_counts_what_was_drawn_and_never_fires() {
    let chart = "<scxml initial='a'><state id='a'><transition event='go' target='z'/></state><final id='z'/>\
                 <state id='lost'><transition event='back' target='a'/></state></scxml>";
    for (model, share) in [(GAPS, "; covers 2 of 4 flows"), (chart, "; covers 1 of 2 transitions")] {
        let as_json = run(&["graph", "-", "--output", "json"], model).text();
        assert!(headline(model).ends_with(share) && headline(&as_json).ends_with(share), "{}", headline(model));
    }
    assert!(!headline(include_str!("../../examples/expenses.bpmn")).contains("covers"));
}

#[test]
fn a_denied_warning_fails_the_command_after_its_answer() {
    for command in ["solve", "graph", "compare", "lower-bound"] {
        let denied = run(&[command, "-", "--deny", "unreachable,never-fires"], GAPS);
        assert!(denied.status == 1 && denied.err.starts_with("denied[never_fires]: ") && !denied.out.is_empty());
        assert_eq!(run(&[command, "-", "--deny", "dead_end"], GAPS).status, 0);
    }
    assert_eq!(run(&["solve", "-", "--output", "azure", "--deny", "no_area_path"], LOOP).status, 1);
    let misspelt = run(&["solve", "-", "--deny", "dead_ends"], LOOP);
    assert!(misspelt.status == 2 && misspelt.err.contains("The nearest is `dead_end`"));
}

#[test]
fn the_graph_with_its_tries_solves_as_the_request_does() {
    let model = "from,event,to\nNew,pay,Paid\nPaid,refund,New\nPaid,ship,Sent\n";
    for manner in ["stay", "end-test"] {
        let graph = run(&["graph", "-", "--invalid-events", manner, "--output", "json"], model).text();
        for criterion in ["node", "edge-pair", "prime-path", "complete-round-trip", "basis-path", "auto"] {
            let flags = ["solve", "-", "--output", "json", "--criterion", criterion];
            let direct = run(&[&flags[..], &["--invalid-events", manner]].concat(), model).json();
            let by_graph = run(&flags, &graph).json();
            assert_eq!(
                [&direct["summary"], &direct["tests"]],
                [&by_graph["summary"], &by_graph["tests"]],
                "{criterion}"
            );
        }
    }
}

/// Each option is set, in turn, to a value that changes the answer wherever it is used.
#[test]
fn on_each_command_an_option_either_changes_the_answer_or_is_said_to_have_no_effect() {
    let model = json!({"init": "n = 0", "edges": [
        {"from": "s", "to": "a", "label": "go"}, {"from": "a", "to": "a", "label": "try", "action": "n++", "guard": "n < 3"},
        {"from": "a", "to": "t", "label": "open", "guard": "n > 1"}, ["s", "t"], ["s", "b"], ["b", "t"]]});
    let path = r#"[{"nodes":["s","t"]}]"#;
    let options = [
        ("criterion", "edge"),
        ("n", "2"),
        ("max_repeats", "2"),
        ("include", "proof"),
        ("objective", "lowest_cost"),
        ("test_cost", "2"),
        ("max_test_length", "1"),
        ("max_tests", "1"),
        ("max_total_cost", "2"),
        ("guards", "ignore"),
        ("external", "n"),
        ("invalid_events", "stay"),
        ("touring", "sidetrips"),
        ("existing_tests", path),
        ("previous", path),
        ("only_changed", "true"),
        ("required_paths", r#"[{"nodes":["b"]}]"#),
        ("forbidden_paths", path),
    ];
    for command in ["solve", "compare", "lower-bound", "coverage", "graph"] {
        let answer = |more: &[&str]| {
            let tests = if command == "coverage" { &["--tests", r#"[{"edges":[0,1,1,2]}]"#][..] } else { &[] };
            let mut answer =
                run(&[&[command, "-", "--output", "json"], tests, more].concat(), &model.to_string()).json();
            (answer["warnings"].take(), answer)
        };
        let plain = answer(&[]).1;
        for (name, value) in options {
            let (warnings, answer) = answer(&[&format!("--{}={value}", name.replace('_', "-"))]);
            let is_ignored =
                |warning: &Value| warning["code"] == "option_ignored" && warning["pointer"] == format!("/{name}");
            // These are used, though they happen to leave this model's figures as they are.
            let is_slack = matches!((command, name), ("compare", "objective") | ("lower-bound", "touring"));
            assert_eq!(
                warnings.as_array().unwrap().iter().any(is_ignored),
                answer == plain && !is_slack,
                "{command} {name}"
            );
        }
    }
}

#[test]
fn an_option_that_the_criterion_the_model_or_the_output_has_no_use_for_is_named() {
    let guarded = with_guard("n == 1");
    for (name, flags, model) in [
        ("touring", "solve --touring sidetrips --criterion all-paths", guarded.as_str()),
        ("touring", "solve --touring sidetrips --criterion edge", &guarded),
        ("touring", "solve --touring sidetrips", LOOP),
        ("guards", "solve --guards ignore", LOOP),
        ("tests", "solve --tests []", LOOP),
        ("include", "solve --include proof --output csv", LOOP),
        ("include", "solve --include steps", LOOP),
        ("only_changed", "solve --previous [] --only-changed --output json", LOOP),
        ("test", "graph --output dot --test 2", LOOP),
    ] {
        let done = run(&Vec::from_iter(flags.split(' ').chain(["-"])), model);
        assert!((done.out + &done.err).contains(&format!("`{name}` has no effect")), "{flags}");
    }
}

#[test]
fn a_loop_beside_an_end_is_tested_unless_the_ends_are_listed() {
    let answer = |flags: &[&str], model: &str| {
        let mut answer =
            run(&[&["solve", "-", "--criterion", "edge", "--output", "json"], flags].concat(), model).json();
        (answer["uncoverable"]["edges"].as_array().unwrap().len(), answer["warnings"][0]["code"].take())
    };
    let list = "a z\na b\nb c\nc b\n";
    for model in [
        list,
        "from,to\na,z\na,b\nb,c\nc,b\n",
        "digraph { a -> z; a -> b -> c -> b }",
        "graph TD\na --> z\na --> b --> c --> b",
        "stateDiagram\n[*] --> a\na --> [*]\na --> b\nb --> c\nc --> b",
        "@startuml\n[*] --> a\na --> [*]\na --> b\nb --> b : tick\n@enduml",
    ] {
        assert_eq!(answer(&[], model), (0, json!("assumed_end")), "{model}");
    }
    assert_eq!(answer(&["--sinks", "z"], list), (3, json!("dead_end")));
    for model in [&format!("final: z\n{list}"), "digraph { a -> z; a -> b -> c -> b; z [shape=doublecircle] }"] {
        assert_eq!(answer(&[], model), (3, json!("dead_end")), "{model}");
    }
}

#[test]
fn a_bound_of_one_test_does_not_speak_of_none() {
    let left = json!({"initial": "a", "on": {"poke": ".memo"}, "states": {"a": {"on": {"next": "b"}}, "b": {}, "memo": {"type": "history"}}});
    let right = json!({"initial": "a", "states": {"a": {"on": {"go": "b"}}, "b": {}}});
    let model = json!({"id": "m", "type": "parallel", "states": {"left": left, "right": right}});
    let text = run(&["solve", "-"], &model.to_string()).text();
    assert!(text.starts_with("1 test, ") && !text.contains(" 0 tests"), "{text}");
}

#[test]
fn a_state_of_a_chart_that_nothing_enters_can_be_denied() {
    let chart = |more: &str| {
        format!(
            "<scxml initial='a'><state id='a'><transition event='go' target='z'/></state><final id='z'/>{more}</scxml>"
        )
    };
    let denied = run(&["solve", "-", "--deny", "unreachable"], &chart("<state id='lost'/>"));
    assert!(denied.status == 1 && denied.err.contains("\"lost\""), "{}", denied.err);
    assert_eq!(run(&["solve", "-", "--deny", "unreachable"], &chart("")).status, 0);
}
