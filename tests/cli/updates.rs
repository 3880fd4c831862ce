//! A suite that is brought up to date from a saved answer.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use serde_json::{Value, json};

use crate::{run, saved};

const EDGE: [&str; 6] = ["solve", "-", "--criterion", "edge", "--output", "json"];

fn solved(model: &str) -> Value {
    run(&EDGE, model).json()
}

fn with(answer: &Value, arguments: &[&str], model: &str) -> crate::Run {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    let file = saved(&format!("update-{}.json", COUNT.fetch_add(1, Ordering::Relaxed)), answer.to_string());
    run(&[arguments, &["--previous", &file]].concat(), model)
}

fn updated(answer: &Value, model: &str) -> Value {
    with(answer, &EDGE, model).json()
}

/// The tests that are kept, changed, new and retired.
fn counts(answer: &Value) -> [u64; 4] {
    ["kept", "changed", "new", "retired"].map(|status| answer["update"][status].as_u64().unwrap())
}

fn change(before: &str, after: &str) -> [u64; 4] {
    counts(&updated(&solved(before), after))
}

/// Each test's key, with the texts that `part` of the answer has for its edges.
fn by_key(answer: &Value, part: &str) -> Vec<(String, Vec<Value>)> {
    let texts = answer.pointer(part).unwrap();
    let of =
        |test: &Value| test["edges"].as_array().unwrap().iter().map(|id| texts[id.as_str().unwrap()].clone()).collect();
    let mut tests: Vec<_> =
        answer["tests"].as_array().unwrap().iter().map(|test| (test["key"].to_string(), of(test))).collect();
    tests.sort_by(|a, b| a.0.cmp(&b.0));
    tests
}

fn codes(answer: &Value) -> Vec<&str> {
    answer["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

const SHOP: &str = r#"{"init": "n = 1", "nodes": [{"id": "p", "label": "Paid"}], "edges": [
    {"id": "e1", "from": "c", "to": "p", "label": "Pay", "guard": "n > 0", "expect": "Fee", "actor": "Buyer", "tags": ["R1"], "cost": 2},
    {"id": "e2", "from": "c", "to": "Left", "label": "Leave"}]}"#;

#[test]
fn a_test_is_changed_by_whatever_the_model_says_of_a_step() {
    for (old, new) in [
        ("Pay", "Settle"),
        ("n > 0", "n > -1"),
        ("Fee", "No fee"),
        ("Buyer", "Clerk"),
        ("R1", "R2"),
        ("Paid", "Done"),
        ("Left", "Gone"),
    ] {
        assert_eq!(change(SHOP, &SHOP.replace(old, new)), [1, 1, 0, 0], "{old}");
    }
    for field in [r#""guard": "n > 0","#, r#""expect": "Fee","#, r#""actor": "Buyer","#, r#""tags": ["R1"],"#] {
        let without = SHOP.replace(field, "");
        assert_eq!([change(SHOP, &without), change(&without, SHOP)], [[1, 1, 0, 0]; 2], "{field}");
    }
    for (old, new) in [("\"e", "\"x"), ("\"p\"", "\"n7\""), ("\"cost\": 2", "\"cost\": 3")] {
        let after = SHOP.replace(old, new).replace("\"xdges", "\"edges").replace("\"xxpect", "\"expect");
        assert_eq!(change(SHOP, &after), [2, 0, 0, 0], "{old}");
    }
}

#[test]
fn a_charts_actions_are_part_of_what_it_says() {
    let chart = json!({"id": "m", "initial": "a", "states": {"a": {"on": {"go": {"target": "b", "actions": "beep"}}}, "b": {}}});
    assert_eq!(change(&chart.to_string(), &chart.to_string().replace("beep", "blink")), [0, 1, 0, 0]);
}

#[test]
fn an_older_answer_is_held_to_what_it_records() {
    let mut answer = solved(SHOP);
    answer.as_object_mut().unwrap().remove("details");
    assert_eq!(
        [SHOP.replace("Buyer", "Clerk"), SHOP.replace("Fee", "Tax")].map(|it| counts(&updated(&answer, &it))[0]),
        [2, 1]
    );
    answer.as_object_mut().unwrap().retain(|name, _| name != "expect" && name != "headline");
    assert_eq!(counts(&updated(&answer, &SHOP.replace("Fee", "Tax")))[0], 2);
}

#[test]
fn a_deleted_edge_takes_its_test_along() {
    let edge = |id: &str, tags: Value| json!({"id": id, "from": "Cart", "to": "Paid", "label": "Pay", "tags": tags});
    let model = |edges: &[Value]| json!({"edges": edges}).to_string();
    let mut edges = [edge("card", json!(["CARD"])), edge("cash", json!(["CASH"]))];
    for _with_and_without_ids in 0..2 {
        let before = solved(&model(&edges));
        let after = updated(&before, &model(&edges[1..]));
        assert_eq!((counts(&after), &after["retired"][0]), ([1, 0, 0, 1], &before["tests"][0]["key"]));
        edges.iter_mut().for_each(|edge| edge["id"] = Value::Null);
    }
}

#[test]
fn an_id_that_still_fits_outranks_a_twin_that_no_test_took() {
    let edges = |first: &str| json!({"edges": [{"id": "a", "from": 1, "to": 2, "label": first}, {"id": "b", "from": 1, "to": 2, "label": "pay", "cost": 9}]});
    let node = ["solve", "-", "--criterion", "node", "--output", "json"];
    let after = with(&run(&node, &edges("pay").to_string()).json(), &node, &edges("ship").to_string()).json();
    assert_eq!((counts(&after), &after["tests"][0]["edges"]), ([0, 1, 0, 0], &json!(["a"])));
}

#[test]
fn edges_that_read_alike_keep_their_keys_when_rows_move() {
    let (one, other) =
        ("from,event,to,tags\nA,pay,B,CARD\nA,pay,B,CASH\n", "from,event,to,tags\nA,pay,B,CASH\nA,pay,B,CARD\n");
    let key_of_card = |answer: Value| {
        answer["tests"].as_array().unwrap().iter().find(|test| test["tags"][0] == "CARD").unwrap()["key"].clone()
    };
    assert_eq!(key_of_card(solved(one)), key_of_card(solved(other)));
    assert_eq!(change(one, other), [2, 0, 0, 0]);
}

#[test]
fn a_renamed_state_changes_only_the_words() {
    let rows = "from,event,to\nNew,open,Open\nOpen,hold,Held\nHeld,resume,Open\nOpen,fix,Done\nHeld,drop,Done\nDone,reopen,Open\n\
                Done,close,Closed\nNew,reject,Closed\nOpen,note,Open\nHeld,note,Held\n";
    let pairs = ["solve", "-", "--criterion", "edge-pair", "--output", "json"];
    let before = run(&pairs, rows).json();
    for names in [&["New"][..], &["Open"], &["Closed"], &["Open", "Held"]] {
        let renamed = names.iter().fold(rows.to_owned(), |rows, name| rows.replace(name, &format!("{name}er")));
        let after = with(&before, &pairs, &renamed).json();
        assert_eq!(by_key(&after, "/labels/edges"), by_key(&before, "/labels/edges"), "{names:?}");
        for test in after["tests"].as_array().unwrap() {
            assert_eq!(test["status"] == "changed", test["nodes"].to_string().contains("er"), "{names:?}");
        }
    }
}

#[test]
fn a_renamed_state_is_not_taken_for_its_namesake() {
    let model = |first: &str, label: &str| {
        let edge = |from, label, to| json!({"from": from, "label": label, "to": to});
        let edges = [
            edge("s", "ask", first),
            edge(first, "remind", "r"),
            edge("r", "send", "w"),
            edge("w", "answer", "t"),
            edge(first, "answer", "t"),
        ];
        json!({"nodes": [{"id": first, "label": label}, {"id": "w", "label": "Waiting"}], "edges": edges}).to_string()
    };
    let before = solved(&model("n1", "Waiting").replace("\"w\"", "\"n2\""));
    assert_eq!(by_key(&updated(&before, &model("m1", "Asked")), "/labels/edges"), by_key(&before, "/labels/edges"));
}

#[test]
fn a_key_passes_only_to_a_test_that_shares_a_step() {
    let diagram =
        |event: &str| format!("stateDiagram\n[*] --> Home\nHome --> Out: leave\nOut --> [*]\nHome --> {event}\n");
    let (before, after) = (solved(&diagram("Sent: pay by cheque")), diagram("Deleted: delete"));
    assert_eq!(counts(&updated(&before, &after)), [1, 0, 1, 1]);
    assert!(with(&before, &EDGE[..4], &after).text().contains(" from Home: pay by cheque\n"));
}

#[test]
fn a_suite_of_another_model_or_criterion_gets_a_warning() {
    let before = solved(SHOP);
    assert_eq!(codes(&updated(&before, SHOP)), [""; 0]);
    assert_eq!(codes(&updated(&before, "from,event,to\nOff,start,On\n")), ["other_model"]);
    assert_eq!(codes(&with(&before, &["solve", "-", "--output", "json"], SHOP).json()), ["other_criterion"]);
}

#[test]
fn kept_tests_are_not_called_new() {
    let text =
        with(&solved(SHOP), &[&EDGE[..4], &["--existing-tests", r#"[{"edges": ["e1"]}]"#]].concat(), SHOP).text();
    assert!(text.starts_with("2 tests, "), "{text}");
}

#[test]
fn no_key_is_given_twice() {
    let edges = [["v2", "v1"], ["v1", "v0"], ["v1", "v2"], ["v1", "v2"], ["v0", "v1"]];
    let graph = json!({"nodes": ["v0", "v1", "v2"], "edges": edges, "sources": ["v0", "v1"], "end_anywhere": true});
    let request = json!({"graph": graph, "criterion": "basis_path", "objective": "lowest_cost", "required_paths": [{"edges": [0, 3, 0, 2]}]});
    let tests = by_key(&run(&["solve", "-", "--output", "json"], &request.to_string()).json(), "/labels/edges");
    assert!(tests.len() == 8 && tests.windows(2).all(|pair| pair[0].0 != pair[1].0));
}

const BEFORE: &str = "from,event,to\nNew,pay,Paid\nNew,cancel,Void\n";
const AFTER: &str = "from,event,to\nNew,pay,Paid\nNew,cancel,Void\nNew,edit,New\n";

#[test]
fn a_suite_that_has_grown_says_so_and_can_be_compacted() {
    let (before, text) = (solved(BEFORE), &EDGE[..4]);
    assert!(with(&before, text, AFTER).text().contains("would have 2 tests and 3 steps. With `compact`"));
    assert!(!with(&before, &[text, &["--compact"]].concat(), AFTER).text().contains("`compact`"));
    assert_eq!(counts(&with(&before, &[&EDGE[..], &["--compact"]].concat(), AFTER).json()), [1, 1, 0, 0]);
    let alone = run(&[&EDGE[..], &["--compact"]].concat(), AFTER).json();
    assert!(alone["warnings"].to_string().contains("Give `previous`"), "{alone}");
}

/// An empty folder, and the name of a file in it.
fn file_in(folder: &str) -> (PathBuf, String) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir(&folder).unwrap();
    (folder.clone(), folder.join("suite.json").to_str().unwrap().to_owned())
}

fn update(file: &str, flags: &[&str], model: &str) -> crate::Run {
    run(&[&EDGE[..4], &["--update", file], flags].concat(), model)
}

fn read(file: &str) -> Value {
    serde_json::from_slice(&fs::read(file).unwrap()).unwrap()
}

#[test]
fn update_makes_the_file_and_then_saves_the_whole_answer_beside_any_output() {
    let (folder, file) = file_in("update-outputs");
    let first = update(&file, &[], BEFORE);
    assert!(
        first.status == 0 && first.err.contains("all tests are new") && first.out.contains("Test 2"),
        "{}",
        first.err
    );
    assert_eq!(by_key(&read(&file), "/labels/edges"), by_key(&solved(BEFORE), "/labels/edges"));

    let expected = updated(&read(&file), AFTER);
    let feature = update(&file, &["--output", "gherkin", "--only-changed"], AFTER);
    assert_eq!((feature.status, feature.out.matches("Scenario:").count()), (0, 1));
    assert_eq!((counts(&expected), read(&file)), ([2, 0, 1, 0], expected));
    assert_eq!(update(&file, &["--output", "json"], AFTER).text(), fs::read_to_string(&file).unwrap());
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
}

#[test]
fn update_leaves_the_file_as_it_was_after_any_failure() {
    let (folder, file) = file_in("update-failures");
    update(&file, &[], BEFORE);
    let before = fs::read(&file).unwrap();
    update(&file, &[], "digraph {").fails(2, &["error["]);
    update(&file, &["--include", "proof"], AFTER).fails(2, &["Add `tests` to `include`"]);
    update(&file, &["--previous", &file], AFTER).fails(2, &["--update", "--previous"]);
    run(&["solve", &file, "--update", &file], "").fails(2, &["is the model"]);
    let denied = update(&file, &["--deny", "other_model"], "x y\n");
    assert!(denied.status == 1 && denied.err.contains("Nothing was saved"), "{}", denied.err);
    assert_eq!((fs::read(&file).unwrap(), fs::read_dir(&folder).unwrap().count()), (before, 1));

    update("-", &[], BEFORE).fails(2, &["standard input"]);
    update(folder.to_str().unwrap(), &[], BEFORE).fails(2, &["no ordinary file"]);
    update(folder.join("no/suite.json").to_str().unwrap(), &[], BEFORE).fails(2, &["folder that does not exist"]);
    fs::write(&file, "").unwrap();
    update(&file, &[], BEFORE).fails(2, &["is empty"]);
    run(&["solve", "-", "--previous", &file], BEFORE).fails(2, &["is empty", "`--update`"]);
}

#[test]
fn a_saved_answer_may_be_larger_than_a_model_may() {
    let (_, file) = file_in("update-sizes");
    update(&file, &["--max-body", "100"], BEFORE);
    assert!(fs::metadata(&file).unwrap().len() > 500);
    assert!(update(&file, &["--max-body", "100"], BEFORE).text().contains("2 kept"));
    update(&file, &["--max-body", "10"], "a b").fails(3, &["160 bytes", "--max-body"]);
}

#[test]
#[cfg(unix)]
fn update_keeps_a_link_and_the_permissions_of_its_file() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, link) = file_in("update-links");
    let target = folder.join("kept/real.json");
    fs::create_dir(folder.join("kept")).unwrap();
    symlink("kept/real.json", &link).unwrap();
    assert_eq!(update(&link, &[], BEFORE).status, 0);
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    update(&link, &[], AFTER).text();
    assert!(Path::new(&link).is_symlink());
    assert_eq!(counts(&read(target.to_str().unwrap())), [2, 0, 1, 0]);
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    fs::set_permissions(&target, fs::Permissions::from_mode(0o440)).unwrap();
    update(&link, &[], AFTER).fails(2, &["read-only"]);
}
