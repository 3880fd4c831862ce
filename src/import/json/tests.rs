use super::*;
use crate::api::{Cost, Criterion, Edge, Guards, Model, Objective, PathSpec};
use crate::error::{ErrorCode, Place};

fn parse(text: &str) -> Result<Request> {
    read(text, &Limits::default(), &Control::new())
}

#[test]
fn a_bare_graph_is_a_request_with_defaults() {
    let expected = Request::new(Model::from_edges([("a", "b")]), Criterion::PrimePath);
    assert_eq!(parse(r#"{"edges": [["a", "b"]]}"#).unwrap(), expected);
    assert_eq!(parse(r#" {"graph": {"edges": [{"source": "a", "target": "b"}]}} "#).unwrap(), expected);
}

#[test]
fn null_is_an_absent_field() {
    let text = r#"{"criterion": null, "graph": {"sinks": null, "edges": [{"from": "a", "to": "b", "cost": null}]}}"#;
    assert_eq!(parse(text).unwrap(), parse(r#"{"edges": [["a", "b"]]}"#).unwrap());
}

#[test]
fn every_field_is_read() {
    let request = parse(
        r#"{"graph": {"name": "shop", "init": "n = 0", "nodes": ["s", {"id": 1, "label": "L\u00e9", "action": "n++"}],
                      "edges": [{"id": "e", "from": "s", "to": 1, "label": "Go", "cost": 2.5, "guard": "n", "action": "n--"}],
                      "sources": ["s"], "sinks": [1], "end_anywhere": true},
            "criterion": "n_switch", "n": 2, "include": ["proof"], "objective": "lowest_cost", "test_cost": 4,
            "max_test_length": 9, "guards": "ignore", "warnings": [],
            "existing_tests": [{"nodes": ["s", "1"], "edges": ["e"], "cost": 2.5}],
            "required_paths": [{"nodes": [1]}], "forbidden_paths": [{"edges": ["e"]}], "tests": []}"#,
    )
    .unwrap();
    assert_eq!(
        serde_json::to_value(&request.graph).unwrap(),
        serde_json::json!({
            "name": "shop", "init": "n = 0", "nodes": [{"id": "s"}, {"id": "1", "label": "Lé", "action": "n++"}],
            "edges": [{"id": "e", "from": "s", "to": "1", "label": "Go", "cost": 2.5, "guard": "n", "action": "n--"}],
            "sources": ["s"], "sinks": ["1"], "end_anywhere": true,
        })
    );
    let expected = Request {
        graph: request.graph.clone(),
        criterion: Criterion::NSwitch,
        names_criterion: true,
        n: Some(2),
        include: Include::of(&[Part::Proof]),
        objective: Objective::LowestCost,
        test_cost: Some(Cost::new(4.0).unwrap()),
        max_test_length: Some(9),
        existing_tests: vec![PathSpec {
            nodes: vec!["s".into(), "1".into()],
            edges: vec!["e".into()],
            ..PathSpec::default()
        }],
        required_paths: vec![PathSpec::from_nodes(["1"])],
        forbidden_paths: vec![PathSpec::from_edges(["e"])],
        guards: Guards::Ignore,
        tests: Some(Vec::new()),
        ..Request::default()
    };
    assert_eq!(request, expected);
    assert_eq!(request.graph.warnings, []);
}

#[test]
fn integers_of_any_size_are_read_as_their_digits() {
    let request = parse(r#"{"edges": [[-1, 123456789012345678901234567890], [7.0, 1e2]]}"#).unwrap();
    assert_eq!(request.graph.edges, [Edge::new("-1", "123456789012345678901234567890"), Edge::new("7", "100")]);
}

#[test]
fn a_wrong_field_is_named_with_its_pointer_and_the_way_out() {
    for (text, pointer, advice) in [
        (r#"{"grpah": {}}"#, "/grpah", "nearest known one is `graph`"),
        (r#"{"egdes": []}"#, "/egdes", "nearest known one is `edges`"),
        (r#"{"graph": {"edges": [], "sorces": []}}"#, "/graph/sorces", "nearest known one is `sources`"),
        (r#"{"graph": {"edges": []}, "a/b~": 1}"#, "/a~1b~0", "no field"),
        (r#"{"graph": {"edges": []}, "sinks": []}"#, "/sinks", "Move it inside `graph`"),
        (r#"{"edges": [], "criterion": "edge"}"#, "/criterion", "belongs to the request"),
        (r#"{"criterion": "edge"}"#, "/graph", "`graph` is missing"),
        (r#"{"graph": {"nodes": []}}"#, "/graph", "no `edges`"),
        (r#"{"graph": {"edges": []}, "criterion": "prime"}"#, "/criterion", "`prime_path`"),
        (r#"{"graph": {"edges": []}, "criterion": 1}"#, "/criterion", "prime_path, edge_pair"),
        (r#"{"graph": {"edges": []}, "include": ["tests", "prof"]}"#, "/include/1", "`proof`"),
        (r#"{"graph": {"edges": []}, "n": -1}"#, "/n", "whole number"),
        (r#"{"graph": {"edges": []}, "tests": [["a"]]}"#, "/tests/0", r#"{"nodes""#),
        (r#"{"graph": {"edges": []}, "tests": [{"node": []}]}"#, "/tests/0", "neither"),
        (r#"{"edges": [], "edges": []}"#, "/edges", "twice"),
        (r#"{"edges": {}}"#, "/edges", "a list of edges"),
        (r#"{"edges": [["a", "b", "c"]]}"#, "/edges/0", "3 items"),
        (r#"{"edges": [["a", "b"], ["a", 1.5]]}"#, "/edges/1/1", "Found 1.5"),
        (r#"{"edges": [{"form": "a", "to": "b"}]}"#, "/edges/0", "no `from`"),
        (r#"{"edges": [{"from": "a", "source": "a"}]}"#, "/edges/0/source", "Keep one"),
        (r#"{"edges": [{"from": "a", "to": "b", "cost": "2"}]}"#, "/edges/0/cost", "without quotes"),
        (r#"{"edges": [{"from": "a", "to": "b", "cost": 1e999}]}"#, "/edges/0/cost", "out of range"),
        (r#"{"edges": [], "nodes": [{"label": "x"}]}"#, "/nodes/0", "no `id`"),
        (r#"{"edges": [], "end_anywhere": "yes"}"#, "/end_anywhere", "true or false"),
    ] {
        let error = parse(text).unwrap_err();
        assert_eq!(error.code(), ErrorCode::InvalidRequest, "{text}");
        assert_eq!(error.place(), Some(&Place::Pointer(pointer.into())), "{text}");
        assert!(error.to_string().contains(advice), "{text}: {error}");
    }
}

#[test]
fn broken_json_is_placed_by_line_and_character() {
    for (text, line, column, advice) in [
        ("{\"edges\": [\n  [\"é\" \"b\"]]}", 2, 8, "missing comma"),
        (r#"{"edges": [["a", "b"],]}"#, 1, 23, "Remove that comma"),
        ("{\"egdes\": [\n", 1, 12, "ends too early"),
        ("{'edges': []}", 1, 2, "double quotes"),
        ("{\n// all\n\"edges\": []}", 2, 1, "no comments"),
        (r#"{"edges": []} {}"#, 1, 15, "one JSON value"),
        ("{\"edges\":\n[[\"\\udc00\", \"b\"]]}", 2, 9, "surrogate"),
    ] {
        let error = parse(text).unwrap_err();
        assert_eq!((error.code(), error.place()), (ErrorCode::Syntax, Some(&Place::Text { line, column })), "{text}");
        assert!(error.to_string().contains(advice), "{text}: {error}");
    }
}

#[test]
fn each_unknown_name_on_nodes_and_edges_gives_one_warning() {
    let text = r#"{"nodes": [{"id": "a", "x": 1}], "edges": [{"from": "a", "to": "b", "x": [], "lable": "Go"}]}"#;
    let messages: Vec<_> = parse(text).unwrap().graph.warnings.into_iter().map(|warning| warning.message).collect();
    assert_eq!(messages.len(), 2);
    assert!(messages[0].contains(r#""x" was ignored in 2 places, first at /nodes/0/x"#), "{messages:?}");
    assert!(messages[1].contains("`label`"), "{messages:?}");
}

#[test]
fn limits_hold_while_reading() {
    let limits = Limits { max_edges: 2, max_nodes: 1, max_nesting: 4, ..Limits::default() };
    for (text, figures) in [
        (r#"{"edges": [[1,2],[2,3],[3,4]]}"#, "3 edges, and the limit is 2"),
        (r#"{"edges": [], "nodes": [1,2]}"#, "2 nodes, and the limit is 1"),
        (r#"{"edges": [{"x": [[["]"]]]}]}"#, "6 deep, and the limit is 4"),
    ] {
        let error = read(text, &limits, &Control::new()).unwrap_err();
        assert_eq!(error.code(), ErrorCode::TooLarge);
        assert!(error.to_string().contains(figures), "{error}");
    }
    assert!(read(r#"{"edges": [["[[[[\"[", 2], [2, 3]]}"#, &limits, &Control::new()).is_ok());
}

#[test]
fn reading_can_be_cancelled() {
    let control = Control::new();
    control.cancel();
    assert_eq!(read(r#"{"edges": []}"#, &Limits::default(), &control).unwrap_err().code(), ErrorCode::Timeout);
}

#[test]
fn paths_come_from_a_list_or_a_saved_answer() {
    for text in [r#"[{"edges": [0]}]"#, r#"{"summary": {}, "tests": [{"edges": ["0"], "cost": 1}]}"#] {
        let (paths, warnings) = read_paths(text, &Limits::default(), &Control::new()).unwrap();
        assert_eq!((paths, warnings), (vec![PathSpec::from_edges(["0"])], Vec::new()));
    }
}

#[test]
fn no_cut_or_changed_byte_panics() {
    let text =
        r#"{"graph": {"nodes": [{"id": "é\n", "x": {}}], "edges": [[1, "日本"], {"from": 1, "to": 2.0}]}, "n": 1}"#;
    for (at, _) in text.char_indices() {
        assert_eq!(parse(&text[..at]).unwrap_err().code(), ErrorCode::Syntax);
        for stray in ["\"", "\\", "\n", "[", "}", "é", ","] {
            if let Err(error) = parse(&format!("{}{stray}{}", &text[..at], &text[at..])) {
                assert!(error.place().is_some(), "{error}");
            }
        }
    }
}
