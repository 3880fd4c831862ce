//! XState's JSON, of versions 4 and 5.

use serde_json::{Value, json};
use testpaths::{ErrorCode, Model};

use crate::charts::warning;
use crate::scxml::after;
use crate::support::{edges, read, try_read, warnings};

/// A machine that starts in `a`, and also has the final states `y` and `z`.
fn machine(a: Value) -> Value {
    json!({"id": "m", "initial": "a", "states": {"a": a, "y": {"type": "final"}, "z": {"id": "last", "type": "final"}}})
}

fn model(machine: &Value) -> Model {
    read(machine.to_string())
}

fn steps(a: Value) -> String {
    edges(&model(&machine(a))).join(" ")
}

#[test]
fn the_example_has_regions_a_service_and_a_timer() {
    let model = read(include_str!("../../examples/checkout.json"));
    assert_eq!(after(&model, "CHECK_OUT, PAY, chargeCard succeeds, SAVE_ADDRESS"), "confirmed");
    assert_eq!((model.name.as_deref(), model.concurrent, warnings(&model)), (Some("checkout"), true, vec![]));
}

#[test]
fn a_target_is_a_sibling_a_child_or_an_id() {
    let a =
        json!({"initial": "b", "on": {"IN": ".c"}, "states": {"b": {"on": {"OWN": "#last", "PATH": "#m.y"}}, "c": {}}});
    assert_eq!(steps(a), "a.b>a.c:IN a.b>z:OWN a.b>y:PATH a.c>a.c:IN");
    let error = try_read(machine(json!({"on": {"GO": "yy"}})).to_string(), None).unwrap_err();
    assert_eq!(error.code(), ErrorCode::UnknownNode);
}

#[test]
fn named_guards_go_either_way_and_in_order() {
    for key in ["guard", "cond"] {
        let a = json!({"on": {"GO": [{key: "isOk", "target": "y"}, {key: {"type": "over", "params": {"n": 1}}, "target": "z"}]}});
        assert_eq!(steps(a), "a>y:GO[isOk()] a>z:GO[!isOk() && (over('{n:1}'))]");
    }
}

#[test]
fn a_placeholder_is_another_guard_each_time_and_a_name_is_not() {
    let count = |guard: Value| {
        let a = json!({"on": {"GO": [{"guard": guard, "target": "y"}, {"guard": guard, "target": "z"}]}});
        model(&machine(a)).edges.len()
    };
    let placeholders = [json!("inline:m.a#GO[-1]#guard"), json!({"type": "xstate.guard", "name": "cond"}), json!({})];
    assert_eq!((placeholders.map(count), count(json!("isOk"))), ([2; 3], 1));
}

#[test]
fn named_actions_and_sends_are_a_steps_effects() {
    let actions =
        json!(["print", {"type": "xstate.sendParent", "event": {"type": "DONE"}}, "inline:m.a#GO[-1]#transition[0]"]);
    let model = model(&machine(json!({"exit": "close", "on": {"GO": {"target": "y", "actions": actions}}})));
    assert_eq!(model.edges[0].details().effects, ["close", "print", "sends DONE to parent"]);
}

#[test]
fn written_guards_and_actions_are_passed_on() {
    let mut counter = machine(json!({"on": {"GO": [
        {"guard": "context.n >= 2", "target": "y"},
        {"actions": [{"type": "xstate.assign", "assignment": {"n": "{{context.n + 1}}"}}]},
    ]}}));
    counter["context"] = json!({"n": 0, "unused": [1]});
    assert_eq!(edges(&model(&counter)), ["a>y:GO[n >= 2]", "a>a:GO[!(n >= 2)]/n = n + 1"]);
    assert_eq!(model(&counter).init.as_deref(), Some("n = 0"));
    counter["states"]["a"]["on"]["GO"][1]["actions"] = json!("increment");
    assert_eq!(model(&counter).init, None, "a named action may set it");
}

#[test]
fn wildcards_come_last_and_an_empty_transition_forbids() {
    assert_eq!(steps(json!({"on": {"*": "z", "GO": "y"}})), "a>y:GO a>z:any other event");
    assert_eq!(steps(json!({"initial": "b", "on": {"GO": "y"}, "states": {"b": {"on": {"GO": null}}}})), "a.b>a.b:GO");
}

#[test]
fn eventless_and_raised_transitions_are_part_of_the_step() {
    for b in [json!({"always": "#last"}), json!({"on": {"": "#last"}})] {
        assert_eq!(steps(json!({"initial": "s", "states": {"s": {"on": {"GO": "b"}}, "b": b}})), "a.s>z:GO");
    }
    let raises = json!({"on": {"GO": {"actions": {"type": "xstate.raise", "event": {"type": "END"}}}, "END": "z"}});
    assert_eq!(steps(raises), "a>z:GO a>z:END");
}

#[test]
fn a_raise_inside_a_choose_is_followed() {
    let raise = |event: &str| json!({"type": "xstate.raise", "event": event});
    let choose =
        json!({"type": "xstate.choose", "conds": [{"cond": "isOk", "actions": raise("Y")}, {"actions": raise("Z")}]});
    let steps = steps(json!({"entry": choose, "on": {"Y": "y", "Z": "z"}}));
    let start = "a (passing, Y if isOk(), Z if !isOk())";
    assert_eq!(steps, format!("{start}>y:by itself[isOk()] {start}>z:by itself[!isOk()]"));
}

#[test]
fn a_later_timer_never_runs_out_if_an_earlier_one_leaves() {
    let late = model(&machine(json!({"after": {"500": "z", "100": "y"}})));
    assert_eq!(edges(&late), ["a>y:after 100 ms"]);
    assert!(warning(&late, "never_fires").contains("after 500 ms"));
    assert_eq!(
        steps(json!({"after": [{"delay": 1, "cond": "g", "target": "y"}, {"delay": 2, "target": "z"}]})),
        "a>y:after 1 ms[g()] a>z:after 2 ms"
    );
}

#[test]
fn the_versions_differ_on_the_regions_that_hold_no_target() {
    let region = |event: &str| json!({"initial": "off", "states": {"off": {"on": {event: "on"}}, "on": {}}});
    let mut both = json!({"type": "parallel", "on": {"SET": ".p.on"}, "states": {"p": region("P"), "q": region("Q")}});
    assert_eq!(after(&model(&both), "Q, SET"), "p.on + q.off");
    both["predictableActionArguments"] = json!(true);
    assert_eq!(after(&model(&both), "Q, SET"), "p.on + q.on");
}

#[test]
fn history_and_guards_on_states_are_followed() {
    let fan = json!({"initial": "on", "states": {
        "on": {"initial": "low", "on": {"OFF": "off", "BREAK": {"target": "broken", "guard": {"type": "stateIn", "stateValue": {"on": "high"}}}},
               "states": {"low": {"on": {"UP": "high"}}, "high": {}, "last": {"type": "history"}}},
        "off": {"on": {"ON": "on.last"}}, "broken": {"type": "final"},
    }});
    assert_eq!(after(&model(&fan), "UP, OFF, ON, BREAK"), "broken");
    assert_eq!(edges(&model(&fan)).iter().filter(|edge| edge.contains("BREAK")).count(), 1);
}

#[test]
fn slips_get_a_warning_or_a_place() {
    assert!(warnings(&model(&machine(json!({"On": {"GO": "y"}})))).contains(&"unknown_field"));
    assert!(warnings(&model(&machine(json!({"states": {"b": {}}})))).contains(&"assumed_initial_state"));
    let error = try_read(machine(json!({"type": "finale"})).to_string(), None).unwrap_err();
    assert_eq!(error.place(), Some(&testpaths::Place::Pointer("/states/a/type".to_owned())));
}

#[test]
fn guards_of_one_type_are_told_apart_by_their_fields() {
    let guarded = |target: &str, size: u8| json!({"target": target, "cond": {"type": "fits", "size": size}});
    let machine = |second: u8| {
        let on = json!({"go": [guarded("b", 1), guarded("c", second)]});
        read(json!({"initial": "a", "states": {"a": {"on": on}, "b": {}, "c": {}}}).to_string())
    };
    let different = edges(&machine(2));
    assert!(
        different.len() == 2 && different[1].starts_with("a>c:go") && different[1].contains("size:2"),
        "{different:?}"
    );
    assert_eq!(edges(&machine(1)), ["a>b:go[fits()]"]);
    // Neither hides the other, and a test's key is made of its guards.
    let apart = json!({"a": {"on": {"go": guarded("b", 1)}}, "b": {"on": {"go": guarded("c", 2)}}, "c": {}});
    assert_eq!(
        edges(&read(json!({"initial": "a", "states": apart}).to_string())),
        ["a>b:go[fits()]", "b>c:go[fits()]"]
    );
}

#[test]
fn a_lone_state_whose_guard_stays_false_is_no_deadlock() {
    let states = json!({"a": {"on": {"go": "b"}}, "b": {"always": {"target": "a", "guard": "isDone"}}});
    assert_eq!(warnings(&read(json!({"initial": "a", "states": states}).to_string())), ["assumed_end"]);
}
