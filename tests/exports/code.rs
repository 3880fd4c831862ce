//! The names of steps in code. The real runners run the files in tests/integrations.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::{export, guarded, run};

/// The names of the actions among the stubs of a model with these labels.
fn names(output: &str, labels: &[&str]) -> BTreeSet<String> {
    let edges = Vec::from_iter(labels.iter().map(|label| json!({"from": "a", "to": "b", "label": label})));
    let stubs = run(&["solve", "-", "--output", output, "--stubs"], &json!({"graph": {"edges": edges}})).out;
    let lines = stubs.lines().map(|line| line.trim_start_matches("    def ").trim_end_matches("(self):"));
    lines.filter(|line| line.starts_with("do_") || line.starts_with("Do ")).map(str::to_owned).collect()
}

#[test]
fn labels_that_differ_only_in_case_or_punctuation_get_names_that_no_other_label_changes() {
    let labels = ["Sign in", "sign in", "Signin", "sign_in", "Sign in!", "Sign  in", "🙂", "🙁", "ﬁ", "fi"];
    for output in ["pytest", "robot"] {
        let together = names(output, &labels);
        assert_eq!(together, BTreeSet::from_iter(labels.iter().flat_map(|label| names(output, &[label]))));
        let as_matched = |name: &String| match output {
            "robot" => name.to_lowercase().replace([' ', '_'], ""),
            _ => name.clone(),
        };
        assert_eq!(BTreeSet::from_iter(together.iter().map(as_matched)).len(), labels.len(), "{together:?}");
    }
}

/// Users' code holds these names, so they must be the same in every release.
#[test]
fn names_are_fixed() {
    assert_eq!(Vec::from_iter(names("pytest", &["Sign in", "Pay!"])), ["do_Pay__134k", "do_Sign_in"]);
    assert_eq!(Vec::from_iter(names("robot", &["Sign in"])), ["Do Sign in (97hj)"]);
}

#[test]
fn a_step_that_no_test_calls_has_no_stub() {
    let stubs = run(&["solve", "-", "--output", "pytest", "--stubs"], &guarded()).out;
    let names = Vec::from_iter(stubs.lines().filter_map(|line| line.strip_prefix("    def ")?.strip_suffix("(self):")));
    assert_eq!(names, ["start_at_s", "do_go", "do_open", "do_try", "check_a", "check_s", "check_t"]);
}

#[test]
fn steps_are_numbered_as_they_are_listed_without_marks_and_merges() {
    let request = json!({"graph": {
        "nodes": [{"id": "i", "pseudo": "initial"}, {"id": "m", "pseudo": "decision"}, {"id": "f", "pseudo": "final"}],
        "edges": [["i", "a"], {"from": "a", "to": "m", "label": "pay"}, ["m", "b"], {"from": "b", "to": "c", "label": "ship"}, ["c", "f"]],
    }});
    let expected = [
        "step(0)",
        "start_at_a()",
        "check_a()",
        "step(1)",
        "do_pay()",
        "check_b()",
        "step(2)",
        "do_ship()",
        "check_c()",
    ];
    for output in ["pytest", "typescript"] {
        let text = export(&request, output);
        let lines = text.lines().skip_while(|line| !line.contains("step(0)")).filter(|line| line.starts_with(' '));
        let calls = lines.map(|line| line.rsplit([' ', '.']).next().unwrap().trim_end_matches(';'));
        assert_eq!(Vec::from_iter(calls), expected, "{text}");
    }
}

#[test]
fn code_for_conformance_checks_each_output_and_never_the_state() {
    let edges = [("Off", "push / light", "On"), ("On", "push /", "Off"), ("On", "dim / low", "On")];
    let edges = edges.map(|(from, label, to)| json!({"from": from, "label": label, "to": to}));
    let mut request = json!({"graph": {"edges": edges, "sources": ["Off"]}, "invalid_events": "stay"});
    for output in ["pytest", "robot", "typescript", "gherkin"] {
        for (criterion, asks_for_the_state) in [("edge", true), ("conformance", false)] {
            request["criterion"] = criterion.into();
            let mut text = export(&request, output);
            if output != "gherkin" {
                text += &run(&["solve", "-", "--output", output, "--stubs"], &request).out;
            }
            let asks = ["the state is", "the state to stay", "check_O", "Check O", "checkO"]
                .iter()
                .any(|it| text.contains(it));
            assert_eq!((asks, text.contains("nothing")), (asks_for_the_state, !asks_for_the_state), "{text}");
            assert!(text.contains("light") && text.contains("low"), "{text}");
        }
    }
}
