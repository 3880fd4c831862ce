//! The values that a test enters, in every output.

use serde_json::{Value, json};

use crate::support::{cases, export, guarded, login, run};

/// One test: an amount is too large, is corrected, and then passes. A decision reads it, after the action that enters it.
fn rework() -> Value {
    json!({"criterion": "edge", "graph": {
        "inputs": {"amount": {"min": 0, "max": 5000}},
        "nodes": [{"id": "Large?", "pseudo": "decision"}],
        "edges": [
            {"from": "New", "to": "Large?", "label": "send", "asks": ["amount"]},
            {"from": "Large?", "to": "New", "label": "yes", "guard": "amount > 1000"},
            {"from": "Large?", "to": "Paid", "label": "no", "guard": "amount <= 1000"},
        ],
        "sources": ["New"],
    }})
}

fn lines_with(text: &str, word: &str) -> Vec<String> {
    text.lines().filter(|line| line.contains(word)).map(|line| line.trim().to_owned()).collect()
}

#[test]
fn a_step_says_once_what_to_enter() {
    let steps = [("yes", "amount = 1001", "amount > 1000"), ("no", "amount = 1000", "amount <= 1000")];
    let [text, sheet, xray] = ["text", "csv", "xray"].map(|output| export(&rework(), output));
    assert!(sheet.lines().next().unwrap().ends_with(",Tags,Data"), "{sheet}");
    for (at, (answer, data, guard)) in steps.into_iter().enumerate() {
        let action = format!("send (Large? {answer})");
        assert!(text.contains(&format!("{}. {action}, with {data} [{guard}] → ", at + 1)), "{text}");
        assert!(lines_with(&sheet, &action)[0].ends_with(&format!(",{data}")), "{sheet}");
        assert!(xray.contains(&format!(",{action},\"{data}\nGuard: {guard}\",")), "{xray}");
        for output in ["testrail", "azure", "testlink"] {
            let written = cases(&rework(), output).remove(0).steps.remove(at).0;
            assert!(written.starts_with(&format!("{action}, with {data} (guard: ")), "{output}: {written}");
        }
    }
    assert!(export(&rework(), "dot").contains("Data: amount = 1001, amount = 1000"));
    assert!(!export(&login(), "csv").contains("Data"));
}

#[test]
fn an_input_that_is_not_declared_is_marked_where_it_changes() {
    let mut request = rework();
    request["graph"].as_object_mut().unwrap().remove("inputs");
    request["graph"]["edges"][0] = json!({"from": "New", "to": "Large?", "label": "send"});
    assert!(export(&request, "text").contains("2. send (Large? no), with amount = 1000 (changed) ["));
    // Code gets the new value before the action, though only the decision after it reads it.
    let calls = lines_with(&export(&request, "pytest"), "    steps.");
    let change = calls.iter().position(|call| call == r#"steps.model_inputs = {"amount": 1000}"#).unwrap();
    assert_eq!((&*calls[0], &*calls[change + 1]), (r#"steps.model_inputs = {"amount": 1001}"#, "steps.do_send()"));
}

#[test]
fn gherkin_has_the_data_in_tags_and_comments_and_not_in_its_steps() {
    let feature = export(&rework(), "gherkin");
    assert!(feature.contains(" @input:1:amount=1001 @input:3:amount=1000\n"), "{feature}");
    assert!(feature.contains("    # data: amount = 1001\n    When send\n"), "{feature}");
    assert_eq!(lines_with(&feature, "When "), ["When send", "When yes", "When send", "When no"]);
}

#[test]
fn graphwalker_has_the_data_on_its_edges() {
    let steps: Vec<Value> = serde_json::from_str(&export(&rework(), "graphwalker")).unwrap();
    let sends = steps.iter().filter(|step| step["name"] == "send");
    assert_eq!(Vec::from_iter(sends.map(|step| step["inputs"]["amount"].as_u64())), [Some(1001), Some(1000)]);
}

#[test]
fn code_gets_the_models_variables_between_an_action_and_its_check() {
    let calls = lines_with(&export(&guarded(), "pytest"), "    steps.");
    assert_eq!(calls[..2], [r#"steps.model_variables = {"n": 0}"#, "steps.start_at_s()"]);
    assert_eq!(calls[5..8], ["steps.do_try()", r#"steps.model_variables = {"n": 1}"#, "steps.check_a()"]);
    let tables = lines_with(&export(&guarded(), "robot"), "&{MODEL_");
    assert_eq!(tables, [0, 1, 2, 3].map(|n| format!("Set Test Variable    &{{MODEL_VARIABLES}}    n=${{{n}}}")));
}

#[test]
fn typescript_has_a_type_for_each_input_and_variable() {
    let request = json!({"criterion": "edge", "graph": {
        "init": "tries = 0",
        "inputs": {"tier": {"values": ["gold", "basic", "@ts-ignore"]}, "amount": {"min": 0, "max": 9}},
        "edges": [
            {"from": "a", "to": "b", "label": "pay", "guard": "tier == 'gold' && amount > 3 && user.known"},
            {"from": "a", "to": "c", "label": "ask", "guard": "tier == 'basic'", "action": "note = 'late'"},
        ],
    }});
    let stubs = run(&["solve", "-", "--output", "typescript", "--stubs"], &request).out;
    let inputs = r#"  amount?: number;
  tier: "gold" | "basic" | "\u0040ts-ignore";
  "user.known"?: boolean;
"#;
    assert!(stubs.contains(&format!("interface Inputs {{\n{inputs}}}\n")), "{stubs}");
    assert!(stubs.contains("interface Variables {\n  note?: string;\n  tries: number;\n}\n"), "{stubs}");
    assert!(export(&request, "typescript").contains("  steps.inputs = { tier: \"basic\" };\n"));
}
