//! What each route answers, and in which formats.

use serde_json::{Value, json};

use crate::models::{LOGIN, PAPER};
use crate::server::Server;

#[test]
fn the_papers_example_takes_three_tests() {
    let answer = Server::start(&[]).post("/solve", PAPER).ok();
    let summary = json!({
        "requirements": 10, "tests": 3, "minimum_tests": 3, "tests_lower_bound": 3, "lower_bound": 3,
        "length": 27, "cost": 27, "cost_lower_bound": 27, "proved_fewest": true, "proved_cheapest": true,
    });
    assert_eq!(answer["summary"], summary);
    assert_eq!(["tests", "proof"].map(|part| answer[part].as_array().unwrap().len()), [3, 3]);
}

#[test]
fn the_papers_example_is_counted_by_type() {
    let bound = Server::start(&[]).post("/lower-bound", PAPER).ok();
    assert_eq!(bound["counts"], json!({"total": 10, "type_s": 2, "type_t": 3, "type_c": 5, "type_p": 1}));
    assert_eq!((&bound["lower_bound"], &bound["exact"]), (&json!(3), &json!(true)));
}

#[test]
fn a_body_is_read_under_any_content_type() {
    let server = Server::start(&[]);
    for body in ["1 2\n2 2\n2 3\n", r#"{"edges": [[1, 2], [2, 2], [2, 3]]}"#] {
        for kind in ["application/json", "application/x-www-form-urlencoded", "text/plain", "image/png"] {
            assert_eq!(server.send("POST", "/solve", &[("content-type", kind)], body).ok()["summary"]["tests"], 2);
        }
    }
}

#[test]
fn the_answer_of_graph_is_a_request_for_the_same_tests() {
    let server = Server::start(&[]);
    let read = server.post("/graph", LOGIN);
    assert_eq!((&read.ok()["graph"]["sources"], &read.ok()["graph"]["sinks"]), (&json!(["start"]), &json!(["end"])));
    assert_eq!(server.post("/solve", &read.body).text(), server.post("/solve", LOGIN).text());
}

#[test]
fn a_model_with_no_source_can_still_be_shown() {
    let server = Server::start(&[]);
    assert_eq!(server.post("/graph", crate::models::NO_SOURCE).ok()["warnings"][0]["code"], "no_source");
    let picture = server.post("/graph?output=svg", crate::models::NO_SOURCE);
    assert!(picture.text().contains("<svg") && picture.header("testpaths-warnings").contains("no_source"));
    assert!(picture.header("content-security-policy").starts_with("default-src 'none'"));
}

#[test]
fn tests_from_an_answer_can_be_scored_and_topped_up() {
    let server = Server::start(&[]);
    let mut tests = server.post("/solve", PAPER).ok()["tests"].as_array().unwrap().clone();
    let with = |field: &str, tests: &[Value]| {
        let mut request: Value = serde_json::from_str(PAPER).unwrap();
        request[field] = tests.into();
        request.to_string()
    };
    assert_eq!(server.post("/coverage", with("tests", &tests)).ok()["summary"]["percent"], 100.0);

    tests.pop();
    tests.push(json!({"nodes": ["s", "1", "t"]}));
    let score = server.post("/coverage", with("tests", &tests)).ok();
    assert_eq!((&score["invalid"][0]["test"], &score["invalid"][0]["step"]), (&json!(2), &json!(1)));
    assert!(!score["missing"].as_array().unwrap().is_empty());
    let added = server.post("/solve", with("existing_tests", &tests)).ok();
    assert_eq!((&added["summary"]["tests"], &added["existing"]["valid"]), (&json!(1), &json!(2)));
}

#[test]
fn each_output_has_its_content_type_and_file_name() {
    let server = Server::start(&[]);
    for (output, media_type, manner, name) in [
        ("json", "application/json", "inline", "login-tests.json"),
        ("text", "text/plain", "inline", "login-tests.txt"),
        ("csv", "text/csv", "attachment", "login-tests.csv"),
        ("gherkin", "text/plain", "attachment", "login-tests.feature"),
        ("testrail", "application/xml", "attachment", "login-tests-testrail.xml"),
        ("xray", "text/csv", "attachment", "login-tests-xray.csv"),
        ("azure", "text/csv", "attachment", "login-tests-azure.csv"),
        ("testlink", "application/xml", "attachment", "login-tests-testlink.xml"),
        ("graphwalker", "application/json", "attachment", "login-tests-graphwalker.json"),
        ("dot", "text/vnd.graphviz", "attachment", "login-tests.dot"),
        ("svg", "image/svg+xml", "inline", "login-tests.svg"),
    ] {
        let reply = server.post(&format!("/solve?criterion=edge&output={output}"), LOGIN);
        assert!(reply.status == 200 && reply.text().contains("wrong"), "{output}: {}", reply.text());
        assert_eq!(reply.header("content-type").split(';').next(), Some(media_type));
        assert_eq!(reply.header("content-disposition"), format!("{manner}; filename=\"{name}\""));
        assert_eq!(reply.header("x-content-type-options"), "nosniff");
    }
}

#[test]
fn warnings_that_a_format_cannot_hold_come_in_a_header() {
    let reply = Server::start(&[]).post("/solve?output=csv&sources=a", "a b\n日本 b\n");
    let warnings: Value = serde_json::from_str(reply.header("testpaths-warnings")).unwrap();
    assert_eq!(warnings[0]["code"], "unreachable");
    assert!(warnings[0]["message"].as_str().unwrap().contains("日本"));
}

#[test]
fn the_page_is_given_every_criterion_format_and_output_and_each_output_works() {
    let server = Server::start(&[]);
    let page = server.get("/").text();
    let catalog = page.split(r#"id="catalog">"#).nth(1).and_then(|rest| rest.split("</script>").next()).unwrap();
    let catalog: Value = serde_json::from_str(catalog).unwrap();
    for (list, option) in [("criteria", "criterion"), ("formats", "format"), ("outputs", "output")] {
        let names = Value::from_iter(catalog[list].as_array().unwrap().iter().map(|row| row[option].clone()));
        let refusal: Value = serde_json::from_slice(&server.post(&format!("/solve?{option}=x"), LOGIN).body).unwrap();
        assert_eq!(names, refusal["choices"]);
    }
    assert_eq!(catalog["defaults"]["criterion"], server.post("/solve", LOGIN).ok()["criterion"]);
    for row in catalog["outputs"].as_array().unwrap() {
        for (option, value) in [("test", "1"), ("area_path", "Shop"), ("assigned_to", "me"), ("stubs", "true")] {
            let reply =
                server.post(&format!("/solve?output={}&{option}={value}", row["output"].as_str().unwrap()), LOGIN);
            let is_taken = row["options"].as_array().unwrap().contains(&json!(option));
            assert_eq!(reply.status, if is_taken { 200 } else { 422 }, "{row} {option}");
        }
    }
}
