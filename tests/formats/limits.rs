//! A small file must not buy much time, memory or stack.

use testpaths::{Control, ErrorCode, Limits};

use crate::support::{example_models, try_read};

#[track_caller]
fn check_too_large(file: &str, cause: &str) {
    let error = try_read(file, None).unwrap_err();
    assert!(error.code() == ErrorCode::TooLarge && error.to_string().contains(cause), "{error}");
}

fn names(count: usize, joint: &str) -> String {
    (0..count).map(|number| format!("n{number}")).collect::<Vec<_>>().join(joint)
}

#[test]
fn nesting_has_a_limit() {
    let deep = 100_000;
    check_too_large(&format!("digraph {}", "{".repeat(deep)), "nested");
    check_too_large(&format!("graph TD\n{}", "subgraph s\n".repeat(deep)), "nested");
    check_too_large(&format!("stateDiagram\nstate {} {{", names(deep, " {\nstate ")), "nested");
    check_too_large(&format!("<graphml>{}", "<graph><node id='a'>".repeat(deep)), "nested");
    check_too_large(&format!("<graphml>{}", "<a>".repeat(deep)), "nested");
    check_too_large(&format!("{{\"models\": {}", "[".repeat(deep)), "nested");
    check_too_large(&format!("<scxml>{}", "<state>".repeat(deep)), "nested");
    check_too_large(&format!("<definitions><process>{}", "<subProcess id='a'>".repeat(deep)), "nested");
    check_too_large(&format!("<mxfile>{}", "<diagram>".repeat(deep)), "nested");
    check_too_large(&format!("@startuml\nstate {} {{", names(5000, " {\nstate ")), "nested");
    check_too_large(&format!("@startuml\nstart\n{}", "if (a) then\n".repeat(5000)), "nested");
    check_too_large(&format!("{{\"initial\": \"a\", {}", "\"states\": {\"a\": {".repeat(deep)), "nested");
    let within = Limits::default().max_nesting;
    assert!(try_read(format!("digraph {{ {} a -> b {} }}", "{".repeat(within), "}".repeat(within)), None).is_ok());
}

#[test]
fn edges_that_multiply_are_refused_before_they_are_made() {
    check_too_large(&format!("digraph {{ {{{0}}} -> {{{0}}} }}", names(5000, " ")), "25,000,000 edges");
    check_too_large(&format!("graph TD\n{0} --> {0}", names(5000, " & ")), "25,000,000 edges");
    let initials = names(5000, "\n[*] --> ");
    check_too_large(&format!("stateDiagram\nstate C {{\n[*] --> {initials}\n}}\nC --> C"), "25,000,000 edges");
}

#[test]
fn a_tables_wildcards_and_lists_are_held_to_the_limit_on_edges() {
    let rows: String = (0..2000).map(|number| format!("n{number},go,n{}\n", number + 1)).collect();
    check_too_large(&format!("from,event,to\n{rows}\"{0}\",all,\"{0}\"", names(2000, ", ")), "edges");
    let mut limits = Limits::default();
    limits.max_edges = 5000;
    let file = format!("from,event,to\n{rows}*,a,x\n*,b,y");
    let error = testpaths::read(file.as_bytes(), None, None, &limits, &Control::new()).unwrap_err();
    assert_eq!(error.code(), ErrorCode::TooLarge);
}

#[test]
fn text_that_multiplies_is_refused() {
    let long = "x".repeat(1 << 20);
    check_too_large(&format!("digraph {{ {long} [label=\"{}\"] }}", "\\N".repeat(5000)), "bytes");
    check_too_large(&format!("digraph {{ {long} -> {{{}}} }}", names(5000, " ")), "bytes");
}

#[test]
fn every_reader_keeps_to_the_limits_and_stops_when_told() {
    let cancelled = Control::new();
    cancelled.cancel();
    let (mut few_nodes, mut few_edges) = (Limits::default(), Limits::default());
    (few_nodes.max_nodes, few_edges.max_edges) = (3, 3);
    for example in example_models() {
        let code = |limits, control| testpaths::read(&example, None, None, limits, control).unwrap_err().code();
        let (usual, running) = (Limits::default(), Control::new());
        assert_eq!([code(&few_nodes, &running), code(&few_edges, &running)], [ErrorCode::TooLarge; 2]);
        assert_eq!(code(&usual, &cancelled), ErrorCode::Timeout);
    }
}
