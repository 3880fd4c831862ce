//! `multipart/form-data`.

use serde_json::json;

use crate::models::PAPER;
use crate::server::{Reply, Server};

/// Each part is its name, its file name if it has one, and its content.
fn post(server: &Server, route: &str, parts: &[(&str, Option<&str>, &str)]) -> Reply {
    let mut body = String::new();
    for (name, file, content) in parts {
        let file = file.map_or_else(String::new, |file| format!("; filename=\"{file}\""));
        body += &format!("--LINE\r\nContent-Disposition: form-data; name=\"{name}\"{file}\r\n\r\n{content}\r\n");
    }
    server.send("POST", route, &[("content-type", "multipart/form-data; boundary=LINE")], body + "--LINE--\r\n")
}

#[test]
fn a_form_with_one_file_is_answered_as_its_bare_body() {
    let server = Server::start(&[]);
    for route in ["/solve", "/lower-bound", "/compare"] {
        assert_eq!(post(&server, route, &[("files", Some("paper.json"), PAPER)]).ok(), server.post(route, PAPER).ok());
    }
}

#[test]
fn a_part_may_be_an_option() {
    let server = Server::start(&[]);
    let saved = server.post("/solve?criterion=edge", PAPER).text();
    let parts = [
        ("files", Some("paper.json"), PAPER),
        ("criterion", None, "edge"),
        ("previous", Some("old.json"), &saved),
        ("n", None, ""),
    ];
    let answer = post(&server, "/solve", &parts).ok();
    assert_eq!((&answer["criterion"], &answer["tests"][0]["status"]), (&json!("edge"), &json!("kept")));
}

#[test]
fn logs_and_results_are_files_of_a_form() {
    let parts = [
        ("files", Some("order.csv"), "from,event,to\nnew,pay,paid\nnew,cancel,void"),
        ("log", Some("monday.csv"), "Nr;What\n1;pay"),
        ("log", Some("tuesday.csv"), "Nr;What\n2;pay"),
        ("log_columns", None, "case=Nr,event=What"),
        ("tests", None, r#"[{"events": ["cancel"], "key": "T0000000001"}]"#),
        ("results", Some("run.xml"), r#"<testsuite><testcase name="T0000000001"><failure/></testcase></testsuite>"#),
    ];
    let report = post(&Server::start(&[]), "/coverage", &parts).ok();
    assert_eq!((&report["log"]["counts"], &report["suspects"][0]["edge"]), (&json!({"0": 2}), &json!("1")));
    assert_eq!(report["summary"]["percent"], 50.0);
}

#[test]
fn several_files_are_one_model_and_each_is_named_by_its_file() {
    let model = |start: &str, vertices, edges| {
        json!({"models": [{"startElementId": start, "vertices": vertices, "edges": edges}]}).to_string()
    };
    let edge = |id, from, to| json!([{"id": id, "name": id, "sourceVertexId": from, "targetVertexId": to}]);
    let shared = |id| json!({"id": id, "name": "v_Home", "sharedState": "HOME"});
    let login = model("a", json!([{"id": "a", "name": "v_Form"}, shared("b")]), edge("e_SignIn", "a", "b"));
    let search = model("", json!([shared("c"), {"id": "d", "name": "v_Results"}]), edge("e_Search", "c", "d"));
    let parts = [("files", Some("Login.json"), login.as_str()), ("files", Some("Search.json"), &search)];
    let walk = post(&Server::start(&[]), "/solve?criterion=edge&output=graphwalker", &parts).text();
    let steps: Vec<serde_json::Value> = serde_json::from_str(&walk).unwrap();
    let model_of = |name| &steps.iter().find(|step| step["name"] == name).unwrap()["modelName"];
    assert_eq!((model_of("e_SignIn"), model_of("e_Search")), (&json!("Login"), &json!("Search")));
}

#[test]
fn a_form_without_a_model_or_an_end_is_refused() {
    let server = Server::start(&[]);
    post(&server, "/solve", &[("criterion", None, "edge")]).problem(422, "invalid_request", &["holds no model"]);
    let broken =
        server.send("POST", "/solve", &[("content-type", "multipart/form-data; boundary=LINE")], "--LINE\r\nContent");
    broken.problem(400, "syntax", &["multipart/form-data"]);
}

#[test]
fn a_misspelt_field_is_called_an_option_and_a_model_may_have_any_field() {
    let server = Server::start(&[]);
    for model in [("files", None, PAPER), ("upload", Some("paper.json"), PAPER), ("source", Some("paper.json"), PAPER)]
    {
        post(&server, "/solve", &[model]).ok();
        post(&server, "/solve", &[("critrion", None, "edge"), model]).problem(422, "invalid_request", &["`criterion`"]);
    }
    for stray in [("previos", Some("old.json"), "{}"), ("colour", None, "red")] {
        post(&server, "/solve", &[("files", Some("paper.json"), PAPER), stray]).problem(
            422,
            "invalid_request",
            &[stray.0],
        );
    }
}
