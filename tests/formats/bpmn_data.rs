//! BPMN's conditions and script tasks. `.ci/bpmn` also gives our data to a real engine.

use testpaths::{Control, Criterion, Limits, Model, Request};

use crate::bpmn::file;
use crate::support::{read, warnings};

/// Flows from `from` to the tasks `a`, `b` and so on, with these conditions. `-` is none, and `name: …` only names one.
fn flows(from: &str, conditions: &[&str]) -> String {
    let flow = |(condition, to): (&&str, char)| {
        let condition = condition.replace('&', "&amp;").replace('<', "&lt;");
        let (name, inside) = match condition.strip_prefix("name: ") {
            Some(name) => (name, String::new()),
            None if condition == "-" => ("other", String::new()),
            None => ("flow", format!("<conditionExpression>{condition}</conditionExpression>")),
        };
        format!("<sequenceFlow id='to_{to}' name='{name}' sourceRef='{from}' targetRef='{to}'>{inside}</sequenceFlow>")
    };
    conditions.iter().zip(['a', 'b', 'c']).map(flow).collect()
}

/// A process that runs `before`, which ends in the gateway `from`.
fn process(before: &str, from: &str, conditions: &[&str], xml: &str) -> String {
    let ends = ["a>e ", "b>e ", "c>e "][..conditions.len()].concat();
    file(&format!("{before}>{from} {ends}"), &(flows(from, conditions) + xml))
}

fn guards(from: &str, conditions: &[&str], xml: &str) -> Vec<String> {
    let model = read(process("s", from, conditions, xml));
    model.edges.iter().filter(|edge| edge.from == from).map(|edge| edge.guard.clone().unwrap_or_default()).collect()
}

/// Each test that covers the flows, as its tasks among `a`, `b` and `c`, and its data.
fn suite(model: Model) -> Vec<String> {
    let answer = testpaths::solve(Request::new(model, Criterion::Transition), &Limits::default(), &Control::new());
    let answer = answer.unwrap();
    let show = |test: testpaths::TestCase| {
        let tasks = test.path.edges().filter_map(|id| Some(id.split_once("-e")?.0)).collect::<String>();
        let data =
            test.data.iter().filter(|datum| datum.is_new).map(|datum| format!(" {}={}", datum.input, datum.value));
        tasks + &data.collect::<String>()
    };
    let mut tests: Vec<String> = answer.test_cases().map(show).collect();
    tests.sort();
    tests
}

fn script(id: &str, code: &str) -> String {
    format!("<scriptTask id='{id}' name='{id}'><script>{code}</script></scriptTask>")
}

#[test]
fn each_engines_conditions_give_values_at_their_boundary() {
    let spellings = [
        "${n gt 3}",
        "#{n > 3}",
        "= n > 3",
        "= not(n <= 3)",
        "n > 3 and n != 0",
        "return execution.getVariable('n') > 3;",
    ];
    for condition in spellings {
        assert_eq!(suite(read(process("s", "x", &[condition, "-"], ""))), ["a n=4", "b n=3"], "{condition}");
    }
    assert_eq!(suite(read(process("s", "x", &["paid", "not paid"], ""))), ["a paid=true", "b paid=false"]);
    assert_eq!(suite(read(process("s", "x", &["name: n > 3", "name: n <= 3"], ""))), ["a n=4", "b n=3"]);
}

#[test]
fn the_first_condition_that_holds_wins_and_the_default_needs_none_to() {
    let gateway = "<exclusiveGateway id='x' default='to_a'/>";
    assert_eq!(
        guards("x", &["ignored > 1", "n > 9", "n > 1"], gateway),
        ["(!(n > 9)) && (!(n > 1))", "n > 9", "(n > 1) && (!(n > 9))"]
    );
    assert_eq!(suite(read(process("s", "x", &["${false}", "${true}"], ""))), ["b"]);
}

#[test]
fn prose_is_shown_and_not_evaluated() {
    for prose in [["Yes", "No"], ["true", "false"], ["card is valid", "else"], ["Approved = Yes", "Approved = No"]] {
        assert_eq!(guards("x", &prose, ""), ["", ""]);
        let model = read(process("s", "x", &prose, ""));
        assert_eq!(model.edges[1].details().drawn_condition.as_deref(), Some(prose[0]));
    }
}

#[test]
fn several_flows_are_taken_together_just_where_their_conditions_can_hold_together() {
    assert_eq!(guards("o", &["n > 9", "n <= 9"], "").len(), 2);
    assert_eq!(guards("o", &["n > 9", "m > 9"], "").len(), 3);
    assert_eq!(guards("k", &["n > 1", "n > 9"], ""), ["(n > 1) && (!(n > 9))", "(n > 1) && (n > 9)"]);
}

#[test]
fn a_condition_changes_no_key() {
    let keys = |conditions: &[&str]| {
        let request = Request::new(read(process("s", "x", conditions, "")), Criterion::Edge);
        let answer = testpaths::solve(request, &Limits::default(), &Control::new()).unwrap();
        answer.test_cases().map(|test| test.key).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(keys(&["${n > 3}", "${n <= 3}"]), keys(&["name: flow", "name: flow"]));
}

#[test]
fn a_script_that_plainly_assigns_is_followed() {
    let zeebe = "<scriptTask id='w'><extensionElements><script expression='=2' resultVariable='n'/></extensionElements></scriptTask>";
    let result = "<scriptTask id='w' camunda:resultVariable='n'><script>1 + 1</script></scriptTask>";
    let scripts =
        ["n = 2", "# two\nm = 1\nn = m + 1", "execution.setVariable(\"n\", 2);"].map(|code| script("w", code));
    for xml in scripts.iter().map(String::as_str).chain([zeebe, result]) {
        assert_eq!(suite(read(process("s>w>k", "x", &["n > 3", "-"], xml))), ["b"], "{xml}");
    }
    // It has run by the time that its own flows are chosen.
    assert_eq!(suite(read(process("s", "w", &["n > 3", "n <= 3"], &script("w", "n = 4")))), ["a"]);
    assert_eq!(suite(read(process("s>w", "x", &["n > 3", "-"], &script("w", "n = m")))), ["a m=4", "b m=3"]);
}

#[test]
fn a_variable_that_something_else_may_set_is_an_input() {
    let form = "<userTask id='k' name='k'><extensionElements><formField id='n'/></extensionElements></userTask>";
    let cases = [
        ("s>w>k", script("w", "n = 2") + form),
        ("s>w>k", script("w", "n = 0")),
        ("s>w>k", script("w", "n = 2") + &script("k", "if (late) { n = 9 }")),
        ("s>x2>w>k x2>k", script("w", "n = 2")),
        ("s>w", script("w", "n = price * count")),
    ];
    for (before, xml) in cases {
        let model = read(process(before, "x", &["n > 3", "-"], &xml));
        assert_eq!(warnings(&model), ["simplified_element"], "{xml}");
        assert_eq!(suite(model), ["a n=4", "b n=3"], "{xml}");
    }
}

#[test]
fn branches_that_share_a_variable_are_taken_in_both_orders() {
    let xml = script("w", "n = 1") + &script("w2", "n = 5");
    let model = read(process("s>w>p>k>w2>e p>m", "x", &["n > 3", "-"], &xml));
    assert_eq!(suite(model).len(), 2);
}
