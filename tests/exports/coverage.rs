//! Pictures of coverage.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::Document;
use serde_json::{Value, json};

use crate::pictures::{having, words};
use crate::support::{answer, run};

/// Three tests for edge coverage: `pay ship`, `pay refund close` and `cancel`.
fn order() -> Value {
    let edges =
        ["new pay paid", "paid ship done", "paid refund back", "back close done", "new cancel done"].map(|edge| {
            let [from, label, to] = Vec::from_iter(edge.split(' '))[..] else { panic!("{edge}") };
            json!({"id": label, "from": from, "label": label, "to": to})
        });
    json!({"criterion": "edge", "graph": {"edges": edges}})
}

#[track_caller]
fn picture(command: &str, output: &str, request: &Value) -> String {
    let run = run(&[command, "-", "--output", output], request);
    assert!(run.succeeded, "{}", run.err);
    run.out
}

/// The class of each edge, and its label with its badge.
fn edges(svg: &str) -> Vec<String> {
    let svg = Document::parse(svg).unwrap();
    let rows = having(&svg, "edge").map(|edge| (edge.attribute("data-edge"), edge));
    let described = |edge: roxmltree::Node| format!("{}: {}", &edge.attribute("class").unwrap()[5..], words(edge));
    BTreeMap::from_iter(rows).into_values().map(described).collect()
}

const LOG: &str = "case,event\n1,pay\n2,pay\n3,pay\n1,ship\n2,ship\n";

#[test]
fn a_log_gives_counts_and_solve_draws_its_test_over_them() {
    let mut request = order();
    request["log"] = json!(LOG);
    let scored = picture("coverage", "svg", &request);
    assert_eq!(
        edges(&scored),
        ["covered: pay3", "covered: ship2", "missing: refund0", "missing: close0", "missing: cancel0"]
    );
    assert!(scored.contains("Edge coverage: 40% (2 of 5 requirements)") && scored.contains("The log has 3 cases"));
    assert!(picture("coverage", "dot", &request).contains("label=\"3: pay\""));

    let solved = edges(&picture("solve", "svg", &request));
    let with_refund = ["lit: pay1", "covered: ship2", "lit: refund2", "lit: close3", "missing: cancel0"];
    let with_cancel = ["covered: pay3", "covered: ship2", "missing: refund0", "missing: close0", "lit: cancel1"];
    assert!(solved == with_refund || solved == with_cancel, "{solved:?}");
}

#[test]
fn a_report_gives_four_marks_that_differ_in_more_than_colour() {
    let (mut request, tests) = (order(), answer(&order())["tests"].clone());
    let case = |test: &Value| {
        let inside = match test["edges"].as_array().unwrap().len() {
            1 => "<skipped/>",
            2 => "",
            _ => r#"<failure message="testpaths: failed at step 3"/>"#,
        };
        format!(r#"<testcase name="test_{}">{inside}</testcase>"#, test["key"].as_str().unwrap())
    };
    request["results"] =
        json!(format!("<testsuite>{}</testsuite>", String::from_iter(tests.as_array().unwrap().iter().map(case))));
    request["tests"] = tests;
    let text = picture("coverage", "svg", &request);
    assert_eq!(
        edges(&text),
        ["covered: pay", "covered: ship", "failed: refund×", "suspect: close#1", "missing: cancel0"]
    );

    let svg = Document::parse(&text).unwrap();
    let pens = |class| {
        let lines = having(&svg, class).filter_map(|group| group.first_element_child());
        BTreeSet::from_iter(lines.map(|line| ["stroke-width", "stroke-dasharray"].map(|name| line.attribute(name))))
    };
    assert_eq!((pens("link").len(), pens("legend")), (4, pens("link")));
}

#[test]
fn a_flow_counts_every_order_in_which_it_was_taken() {
    let case = |name, last: [&str; 2]| {
        String::from_iter(
            ["Submit the claim", "Review the claim", last[0], last[1]].map(|event| format!("{name},{event}\n")),
        )
    };
    let (pay, file) = ("Pay the employee", "File the receipts");
    let log = format!("case,event\n{}{}", case(1, [pay, file]), case(2, [file, pay]));
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("both-orders.csv");
    std::fs::write(&path, log).unwrap();
    let ask = |command, output| {
        let arguments = [command, "-", "--log", path.to_str().unwrap(), "--output", output];
        run(&arguments, &include_str!("../../examples/expenses.bpmn")).out
    };
    let text = ask("coverage", "svg");
    let svg = Document::parse(&text).unwrap();
    let counts = |mark| Vec::from_iter(having(&svg, mark).filter(|part| part.has_attribute("transform")).map(words));
    assert_eq!((counts("covered"), counts("missing")), (vec!["2".to_owned(); 9], vec!["0".to_owned(); 3]));

    // `graph` shows the edges that the other order adds.
    let [graph, score] =
        ["graph", "coverage"].map(|command| serde_json::from_str::<Value>(&ask(command, "json")).unwrap());
    let ids = Vec::from_iter(graph["graph"]["edges"].as_array().unwrap().iter().map(|edge| &edge["id"]));
    assert!(score["log"]["counts"].as_object().unwrap().keys().all(|id| ids.contains(&&json!(id))));
    assert!(!graph["warnings"].to_string().contains("option_ignored"));
}
