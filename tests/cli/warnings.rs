//! Warnings: their places, their counts, and an input for each code that no test of a reader or an export gives.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use super::{run, saved};

/// The warnings of one code, from a command that is given as words with spaces between them.
#[track_caller]
fn warnings(code: &str, command: &str, model: &str) -> Vec<Value> {
    let arguments: Vec<&str> = command.split(' ').chain(["-", "--output", "json"]).collect();
    let all = run(&arguments, model).json()["warnings"].as_array().unwrap().clone();
    all.into_iter().filter(|warning| warning["code"] == code).collect()
}

fn graph(edges: Value) -> String {
    json!({"edges": edges}).to_string()
}

#[test]
fn a_warning_lies_at_its_first_item() {
    let dot = "digraph {\n a -> b\n b -> c [style=invis]\n a -> c [style=invis]\n}";
    let [warning] = &warnings("invisible_edge", "graph", dot)[..] else { panic!() };
    assert_eq!((&warning["line"], &warning["count"]), (&json!(3), &json!(2)));
    assert!(run(&["solve", "-"], dot).text().contains("(first at line 3)"));

    let [warning] = &warnings("duplicate_edge", "solve", "a b\nb c\nb c\n")[..] else { panic!() };
    assert_eq!((&warning["pointer"], warning.get("count")), (&json!("/graph/edges/2"), None));
}

#[test]
fn a_repeated_warning_is_said_once_with_its_count() {
    let edges = (0..60).map(|n| json!({"from": n, "to": n + 1, "guard": format!("the door {n} is open")}));
    let [warning] = &warnings("guard_not_evaluated", "solve", &graph(edges.collect()))[..] else { panic!() };
    assert_eq!((&warning["count"], &warning["pointer"]), (&json!(60), &json!("/graph/edges/0/guard")));
    let message = warning["message"].as_str().unwrap();
    assert!(message.contains("door 0") && message.contains("door 5") && message.contains("54 more"), "{message}");
}

#[test]
fn each_input_earns_its_warning() {
    let (line, fork) = ("a b\nb c\n", "a b\na c\n");
    let scripted =
        |action| graph(json!([{"from": 1, "to": 2, "guard": "n < 1"}, {"from": 2, "to": 3, "action": action}]));
    let endless = json!({"init": "n = 1; m = 0", "edges": [
        {"from": 1, "to": 2}, {"from": 2, "to": 2, "action": "n = n + 2; m = m + 1"}, {"from": 2, "to": 3},
        {"from": 2, "to": 4, "guard": "n == 2 * m"}]});
    let dense = (0..12).flat_map(|a| (0..12).map(move |b| format!("{a} {b}\n"))).collect::<String>();
    let walker = json!({"models": (["M", "N"].map(|name| json!({
        "name": name, "startElementId": "a",
        "vertices": [{"id": "a", "name": "v_a", "sharedState": "S", "actions": ["n = 1;"]}],
        "edges": [{"id": "e", "name": "e_go", "sourceVertexId": "a", "targetVertexId": "a"}]})))});
    let yed = "<graphml><graph edgedefault='directed'><node id='s'><data key='label'>Start</data></node>\
               <node id='a'><data key='label'>v_A</data></node><edge source='s' target='a'><data key='d'><PolyLineEdge>\
               <Arrows source='none' target='none'/><EdgeLabel>e_go</EdgeLabel></PolyLineEdge></data></edge></graph></graphml>";
    let pools = "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'><collaboration>\
                 <participant id='us' processRef='p'/><participant id='bank' name='Bank'/>\
                 <messageFlow id='m' sourceRef='t' targetRef='bank'/></collaboration><process id='p'><startEvent id='s'/>\
                 <task id='t' name='Ask'/><endEvent id='e'/><sequenceFlow id='f' sourceRef='s' targetRef='t'/>\
                 <sequenceFlow id='g' sourceRef='t' targetRef='e'/></process></definitions>";
    let cases: &[(&str, &str, &str)] = &[
        ("action_not_evaluated", "solve", &scripted("if (x) n = 2")),
        ("variable_unset", "solve", &scripted("n++")),
        ("assumed_decimal_mark", "solve", "from;to;cost\na;b;1,250\n"),
        ("ignored_arrowhead", "graph", yed),
        ("invalid_test", r#"solve --existing-tests [{"nodes":["a","c"]}]"#, line),
        ("message_flow", "graph", pools),
        ("name_ignored", "solve --name other", r#"{"name": "own", "edges": [[1, 2]]}"#),
        ("no_invalid_events", "solve --invalid-events stay", line),
        ("no_requirements", "solve --criterion tag", line),
        (
            "not_found_within_limit",
            r#"coverage --criterion edge --max-unfolded-states 100 --tests []"#,
            &endless.to_string(),
        ),
        ("option_ignored", "solve --test-cost 2", line),
        ("options_not_counted", r#"lower-bound --forbidden-paths [{"nodes":["1","2","3"]}]"#, &dense),
        ("over_budget", "solve --max-tests 1", fork),
        ("shared_state_actions", "graph", &walker.to_string()),
        ("sinks_ignored", "solve", r#"{"edges": [[1, 2]], "sinks": [2], "end_anywhere": true}"#),
        ("uncoverable_name", "solve --criterion tag --sinks b", "from,to,tags\na,b,R1\na,c,R2\n"),
        ("unlisted_node", "solve", r#"{"nodes": ["a"], "edges": [["a", "b"]]}"#),
    ];
    let silent = cases.iter().filter(|(code, command, model)| warnings(code, command, model).len() != 1);
    assert_eq!(silent.map(|case| case.0).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn an_export_tells_its_warnings_on_standard_error() {
    let wide: String = (0..1001).map(|n| format!("s n{n}\n")).collect();
    let keyed =
        |keys: [&str; 2]| json!([{"edges": ["0"], "key": keys[0]}, {"edges": ["1"], "key": keys[1]}]).to_string();
    // These keys differ by 2^31 - 1, so they give one number.
    let alike = keyed(["T0000000000", "T0001ZZZZZZ"]);
    let cases: [(&str, &[&str], &str); 5] = [
        ("importer_limit", &["--output", "xray"], &wide),
        ("no_area_path", &["--output", "azure"], "a b\n"),
        ("no_tests", &["--output", "csv", "--existing-tests", r#"[{"edges":["0"]}]"#], "a b\n"),
        ("same_external_id", &["--output", "testlink", "--previous", &alike], "a b\na c\n"),
        ("several_tests", &["--output", "graphwalker"], "a b\na c\n"),
    ];
    for (code, flags, model) in cases {
        let done = run(&[&["solve", "-"], flags].concat(), model);
        assert!(done.status == 0 && done.err.contains(&format!("warning[{code}]")), "{code}: {}", done.err);
    }
}

#[test]
fn a_file_that_was_not_picked_is_named() {
    let files = [saved("picked.txt", "a b\n"), saved("passed-over.txt", "c d\n")];
    let answer = run(&["graph", &files[0], &files[1], "--name", &files[0], "--output", "json"], "").json();
    assert_eq!(answer["warnings"][0]["code"], "ignored_file");
}

fn rust_under(folder: &Path) -> String {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let text = |path: std::path::PathBuf| match path.extension() {
        None if path.is_dir() => rust_under(&path),
        Some(ending) if ending == "rs" => fs::read_to_string(path).unwrap(),
        _ => String::new(),
    };
    paths.map(text).collect()
}

/// A unit test holds the manual's rows to the codes that exist.
#[test]
fn some_test_names_each_code_of_the_manual() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let tests = rust_under(&root.join("tests")) + &rust_under(&root.join("src/server"));
    let (_, tables) = include_str!("../../docs/warnings.md").split_once("\n## ").unwrap();
    let codes = tables.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert_eq!(codes.filter(|code| !tests.contains(code)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn testlink_gets_one_keyword_for_tags_that_it_takes_for_one() {
    let model = "from,to,tags\na,b,Smoke\nb,c,smoke\na,d,café\na,e,CAFE\na,f,Other\n";
    let done = run(&["solve", "-", "--output", "testlink"], model);
    let mut keywords: Vec<&str> =
        done.out.split("<keyword name=\"").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    keywords.sort_unstable();
    assert_eq!(keywords, ["CAFE", "CAFE", "Other", "Smoke"]);
    assert!(done.err.contains("warning[merged_tags]") && done.err.contains(r#""café", "smoke""#), "{}", done.err);
}

#[test]
fn testlinks_ids_keep_to_their_range() {
    let export = |range| run(&["solve", "-", "--output", "testlink", "--external-ids", range], "a b\na c\n");
    let ids = |range| -> Vec<u32> {
        export(range)
            .out
            .split("<externalid>")
            .skip(1)
            .map(|rest| rest.split('<').next().unwrap().parse().unwrap())
            .collect()
    };
    assert!(matches!(ids("2000..2999")[..], [2000..=2999, 2000..=2999]));
    assert_eq!(export("1..2147483647").out, run(&["solve", "-", "--output", "testlink"], "a b\na c\n").out);
    assert!(export("7..7").err.contains("same_external_id"));
    assert_eq!(["9..1", "0..5", "1..2147483648", "many"].map(|range| export(range).status), [2; 4]);
}
