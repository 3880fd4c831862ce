//! Inputs, as a user declares them and reads their values.

use serde_json::{Value, json};

use super::{run, saved};

const ORDER: &str = r#"{"edges": [
    {"from": "form", "to": "manager", "label": "submit", "guard": "amount > 1000"},
    {"from": "form", "to": "booked", "label": "submit", "guard": "amount <= 1000"},
    {"from": "manager", "to": "booked", "label": "approve"},
    {"from": "booked", "to": "done", "label": "close", "guard": "amount <= 1000"},
    {"from": "booked", "to": "audit", "label": "close", "guard": "amount > 1000"}]}"#;

#[track_caller]
fn answer(command: &str, flags: &[&str], model: &str) -> Value {
    let criterion = if command == "graph" { &[][..] } else { &["--criterion", "edge"] };
    run(&[&[command, "-", "--output", "json"], criterion, flags].concat(), model).json()
}

/// A model of one path, with these guards.
fn line(guards: &[&str]) -> String {
    let edges = (0..).zip(guards).map(|(at, guard)| json!({"from": at, "to": at + 1, "label": "go", "guard": guard}));
    json!({"edges": Value::from_iter(edges)}).to_string()
}

/// The values at the first step of each test that has any, in the order of their text.
fn first_values(answer: &Value) -> Value {
    let mut values: Vec<_> =
        answer["tests"].as_array().unwrap().iter().map(|test| test["data"][0]["values"].clone()).collect();
    values.sort_by_key(Value::to_string);
    values.into()
}

fn codes(answer: &Value) -> Vec<&str> {
    answer["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

#[track_caller]
fn warning<'a>(answer: &'a Value, code: &str, words: &str) -> &'a Value {
    let found = answer["warnings"].as_array().unwrap().iter().find(|warning| warning["code"] == code);
    found.filter(|warning| warning["message"].as_str().unwrap().contains(words)).unwrap_or_else(|| panic!("{answer}"))
}

#[test]
fn each_kind_of_guard_gets_a_value_at_its_boundary() {
    let cases = [
        ("amount > 1000", json!({"amount": 1001})),
        ("1000 >= amount", json!({"amount": 1000})),
        ("price > 9.99", json!({"price": 10})),
        ("rate > 0.0 && rate < 1.0", json!({"rate": 0.1})),
        ("n != 0", json!({"n": 1})),
        ("paid && !late", json!({"paid": true, "late": false})),
        ("isPremium() && !check('a', 1)", json!({"isPremium": true, "check('a', 1)": false})),
        ("tier == 'gold'", json!({"tier": "gold"})),
        ("tier != 'gold'", json!({"tier": "other"})),
        ("user == null", json!({"user": null})),
        ("event.value === 42", json!({"event.value": 42})),
        ("${a gt 3 and not empty s}", json!({"a": 4, "s": "something"})),
        ("= age in (12..18]", json!({"age": 13})),
        ("qty * 25 > 1000", json!({"qty": 41})),
        ("Math.abs(t - 20) > 5 && t > 0", json!({"t": 1})),
        ("a > 0 && b > a", json!({"a": 1, "b": 2})),
        ("n > 10 && n % 7 == 0", json!({"n": 14})),
        ("a + b == 100 && a > 0", json!({"a": 1, "b": 99})),
    ];
    for (guard, values) in cases {
        let answer = answer("solve", &[], &line(&[guard]));
        assert_eq!((first_values(&answer), codes(&answer)), (json!([values]), vec![]), "{guard}");
    }
    for guard in ["i > 10 && i < 5", "ok() && !ok()", "a < b && b < a", "s == 'a' && s == 'b'", "2 * n == 7"] {
        assert_eq!(answer("solve", &[], &line(&[guard]))["infeasible"][0]["reason"], "impossible", "{guard}");
    }
}

#[test]
fn what_is_beyond_the_solver_is_counted() {
    for guard in ["day > '2020-01-01'", "a * a + b * b == 1000003"] {
        let answer = answer("solve", &[], &line(&[guard]));
        assert_eq!(answer["summary"]["assumed_guards"], 1, "{guard}");
        warning(&answer, "guard_not_evaluated", "No values were found");
    }
}

#[test]
fn a_payload_that_an_action_keeps_is_entered_where_it_is_sent() {
    let model = json!({"edges": [
        {"from": 1, "to": 2, "label": "ENTER", "action": "amount = event.amount"},
        {"from": 2, "to": 3, "guard": "amount > 1000"}, {"from": 2, "to": 4, "guard": "amount <= 1000"}]});
    let answer = answer("solve", &[], &model.to_string());
    assert_eq!(first_values(&answer), json!([{"event.amount": 1000}, {"event.amount": 1001}]));
}

#[test]
fn an_input_is_held_and_changes_only_round_a_loop() {
    let held = answer("solve", &[], ORDER);
    assert_eq!((first_values(&held), codes(&held)), (json!([{"amount": 1000}, {"amount": 1001}]), vec![]));

    let rework = |asks: &[&str]| {
        json!({"edges": [
            {"from": "new", "to": "review", "guard": "amount > 0"},
            {"from": "review", "to": "fix", "label": "reject", "guard": "!ok"},
            {"from": "fix", "to": "review", "label": "resubmit", "asks": asks},
            {"from": "review", "to": "done", "label": "approve", "guard": "ok && amount < 9"}]})
        .to_string()
    };
    let changing = answer("solve", &[], &rework(&[]));
    assert_eq!(changing["tests"][0]["data"][2], json!({"step": 3, "values": {"ok": true, "amount": 1}}));
    assert_eq!(warning(&changing, "input_changes", r#"The input "ok""#).get("count"), None);
    assert_eq!(answer("solve", &["--inputs", "ok"], &rework(&[]))["infeasible"].as_array().unwrap().len(), 2);
    let asked = answer("solve", &[], &rework(&["ok"]));
    assert_eq!((&asked["tests"][0]["data"][2], codes(&asked)), (&json!({"step": 2, "values": {"ok": true}}), vec![]));
}

#[test]
fn a_suite_that_holds_its_inputs_claims_no_more_than_that() {
    let loops = json!({"edges": [["s", "a"], {"from": "a", "to": "a", "label": "big", "guard": "x > 5"},
        {"from": "a", "to": "a", "label": "small", "guard": "x <= 5"}, ["a", "t"]]});
    let summary = |flags| {
        let summary = &answer("solve", flags, &loops.to_string())["summary"];
        json!([summary["tests"], summary["tests_lower_bound"], summary["proved_fewest_held"]])
    };
    assert_eq!([summary(&[]), summary(&["--inputs", "x"])], [json!([2, 1, true]), json!([2, 2, null])]);

    // A named guard is held only where that costs nothing.
    let named =
        |model: &str, [yes, no]: [&str; 2]| answer("solve", &[], &model.replace(yes, "big()").replace(no, "!big()"));
    assert_eq!(codes(&named(&loops.to_string(), ["x > 5", "x <= 5"])), ["input_changes"]);
    assert_eq!(codes(&named(ORDER, ["amount > 1000", "amount <= 1000"])), [""; 0]);
}

#[test]
fn inputs_are_declared_in_the_graph_by_an_option_or_by_a_flag() {
    let model = line(&["price > 5 && tier != basic"]);
    let expected = json!([{"price": 5.25, "tier": "gold"}]);
    let forms = [
        json!({"price": {"min": 0, "max": 10, "step": 0.25}, "tier": {"values": ["basic", "gold"]}}),
        json!({"price": "0..10 step 0.25", "tier": ["basic", "gold"]}),
        json!("price=0..10 step 0.25, tier=basic|gold"),
    ];
    for inputs in forms {
        let mut graph: Value = serde_json::from_str(&model).unwrap();
        let flag = inputs.as_str().map_or_else(|| inputs.to_string(), str::to_owned);
        assert_eq!(first_values(&answer("solve", &["--inputs", &flag], &model)), expected);
        assert_eq!(
            first_values(&answer("solve", &[], &json!({"graph": graph, "inputs": inputs}).to_string())),
            expected
        );
        graph["inputs"] = inputs;
        let shown = answer("graph", &[], &graph.to_string());
        assert_eq!(shown["found_inputs"][0]["text"], "price=0..10 step 0.25");
        assert_eq!(first_values(&answer("solve", &[], &shown.to_string())), expected);
    }
    let found = &answer("graph", &[], &line(&["vip()"]))["found_inputs"];
    assert_eq!(
        *found,
        json!([{"name": "vip", "declared": false, "type": "boolean", "text": "vip", "values": [true, false]}])
    );
}

#[test]
fn a_bad_or_idle_declaration_is_named() {
    run(&["solve", "-", "--inputs", "amount=9..1"], ORDER).fails(2, &["amount", "`min`, 9"]);
    let graph = |inputs: Value| json!({"edges": [[1, 2]], "inputs": inputs}).to_string();
    run(&["solve", "-"], &graph(json!({"x": {"min": 0.2, "max": 0.8}}))).fails(2, &["/inputs/x", "`step`"]);
    run(&["solve", "-"], &graph(json!({"x": {"mni": 0}}))).fails(2, &["mni"]);
    warning(&answer("solve", &["--inputs", "amuont"], ORDER), "unused_input", r#"a guard reads "amount""#);
    warning(&answer("solve", &[], &graph(json!("x"))), "unused_input", r#""x""#);
    warning(&answer("solve", &["--inputs", "amount", "--guards", "ignore"], ORDER), "option_ignored", "`inputs`");
    warning(&answer("solve", &["--boundaries"], &line(&["ok"])), "option_ignored", "`boundaries`");
    let set = json!({"inputs": "n", "edges": [{"from": 1, "to": 2, "guard": "n > 1", "action": "n = 0"}]});
    warning(&answer("solve", &[], &set.to_string()), "action_not_evaluated", r#"declared input "n""#);
}

#[test]
fn boundaries_are_taken_inside_a_guard_and_tried_just_outside() {
    let model = line(&["age >= 18 && age <= 65 && member"]);
    let inside = answer("solve", &["--boundaries"], &model);
    assert_eq!(first_values(&inside), json!([{"age": 18, "member": true}, {"age": 65, "member": true}]));
    assert_ne!(inside["tests"][0]["key"], inside["tests"][1]["key"]);

    let tried = answer("solve", &["--boundaries", "--invalid-events", "end_test"], &model);
    let refused = tried["tests"].as_array().unwrap().iter().filter(|test| test["edges"][0] == "try go at 0");
    let expected = json!([{"age": 17, "member": true}, {"age": 18, "member": false}, {"age": 66, "member": true}]);
    assert_eq!(first_values(&json!({"tests": Value::from_iter(refused.cloned())})), expected);

    let complete = answer("solve", &["--boundaries", "--invalid-events", "stay"], ORDER);
    assert!(complete["guards"].as_object().unwrap().keys().all(|edge| !edge.starts_with("try")), "{complete}");

    let door = json!({"init": "n = 0", "edges": [["s", "a"], {"from": "a", "to": "a", "action": "n++"},
        {"from": "a", "to": "t", "label": "open", "guard": "n >= 3"}]});
    let door = answer("solve", &["--boundaries", "--invalid-events", "end_test"], &door.to_string());
    let is_one_short = |test: &Value| {
        test["edges"].as_array().unwrap().len() == 4 && test["edges"][3].as_str().unwrap().starts_with("try open")
    };
    assert!(door["tests"].as_array().unwrap().iter().any(is_one_short), "{door}");
}

#[test]
fn gaps_and_overlaps_name_a_value_and_a_line() {
    let table = |low, high| {
        format!("State,Event,Guard,Next state\nOff,start,,Scale\nScale,weigh,{low},Light\nScale,weigh,{high},Heavy\n")
    };
    let gap = answer("solve", &[], &table("grams < 10", "grams > 10"));
    assert_eq!(warning(&gap, "guard_gap", "grams = 10")["line"], 3);
    let overlap = answer("solve", &[], &table("grams <= 10", "grams >= 10"));
    assert_eq!(warning(&overlap, "guard_overlap", "grams = 10")["line"], 4);
    for (low, high) in [("grams <= 10", "grams > 10"), ("light", "heavy")] {
        assert_eq!(codes(&answer("solve", &[], &table(low, high))), [""; 0], "{low}");
    }
    // The first guard leaves no value for the gap at the second choice.
    let nested = table("grams > 0 && grams < 10", "grams >= 10").replace("start,", "start,grams > 0");
    assert_eq!(codes(&answer("solve", &[], &nested)), [""; 0]);
}

#[test]
fn a_kept_test_keeps_its_values_while_they_fit() {
    let model = line(&["a > 10", "b > 10"]);
    let mut before = answer("solve", &[], &model);
    before["tests"][0]["data"] = json!([{"step": 0, "values": {"a": 70.5}}, {"step": 1, "values": {"b": 80}}]);
    let file = saved("with-data.json", before.to_string());
    let test = |flags: &[&str]| answer("solve", &[&["--previous", &file], flags].concat(), &model)["tests"][0].clone();
    let kept = test(&[]);
    assert_eq!((&kept["status"], &kept["data"]), (&json!("kept"), &before["tests"][0]["data"]));
    let changed = test(&["--inputs", "b=0..50"]);
    assert_eq!((&changed["status"], &changed["key"]), (&json!("changed"), &kept["key"]));
    assert_eq!(changed["data"], json!([{"step": 0, "values": {"a": 70.5}}, {"step": 1, "values": {"b": 11}}]));
}

#[test]
fn a_scored_test_is_held_to_its_own_data() {
    let score = |data: Value, flags: &[&str]| {
        let tests = json!([{"edges": ["0", "1"], "data": data}]).to_string();
        answer("coverage", &[&["--tests", &tests], flags].concat(), &line(&["x > 5", "x > 7"]))
    };
    let at = |step, x| json!({"step": step, "values": {"x": x}});
    let fault = |answer: Value| answer["invalid"][0]["message"].as_str().unwrap_or_default().to_owned();
    assert!(fault(score(json!([at(0, 6)]), &[])).contains("false with the test's `data`"));
    assert!(fault(score(json!([at(0, 6), at(1, 8)]), &["--inputs", "x"])).contains("changes to 8"));
    assert!(fault(score(json!([at(0, 10)]), &["--inputs", "x=0..9"])).contains("does not allow"));
    assert_eq!(score(json!([at(0, 6), at(1, 9)]), &["--boundaries"])["missing"][0]["boundary"], "x = 8");
    assert_eq!(score(json!([]), &[])["summary"]["percent"], 100.0);
    warning(&score(json!([{"step": 0, "values": {"y": 1}}]), &[]), "unused_input", r#""y""#);
}
