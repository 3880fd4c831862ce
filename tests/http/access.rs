//! The token, and CORS.

use std::process::Command;

use crate::models::PAPER;
use crate::server::{BINARY, Server};

#[test]
fn a_token_guards_the_post_routes_only() {
    let server = Server::spawn(Command::new(BINARY).env_clear().env("TESTPATHS_TOKEN", "s3cret\n"));
    for route in ["/solve", "/lower-bound", "/coverage", "/graph", "/compare"] {
        let refused = server.post(route, PAPER);
        refused.problem(401, "unauthorized", &["Authorization: Bearer"]);
        assert_eq!(refused.header("www-authenticate"), "Bearer");
    }
    let with = |value| server.send("POST", "/solve", &[("authorization", value)], PAPER);
    for wrong in ["Bearer s3cre", "Bearer s3crets", "Bearer S3CRET", "Bearer", "Basic s3cret", "s3cret"] {
        with(wrong).problem(401, "unauthorized", &[]);
    }
    with("Bearer s3cret").ok();
    with("bearer s3cret").ok();
    for route in ["/health", "/ready", "/metrics", "/openapi.json", "/docs"] {
        assert_eq!(server.get(route).status, 200, "{route}");
    }
}

#[test]
fn empty_variables_set_nothing() {
    let empty = [("TESTPATHS_TOKEN", ""), ("TESTPATHS_CORS_ORIGIN", "")];
    let server = Server::spawn(Command::new(BINARY).env_clear().envs(empty));
    server.post("/solve", PAPER).ok();
    let reply = server.send("POST", "/solve", &[("origin", "https://a.example")], PAPER);
    assert_eq!((reply.status, reply.header("access-control-allow-origin")), (403, ""));
}

#[test]
fn cors_is_off_unless_origins_are_named() {
    let allowed = |server: &Server, origin| {
        let asks = [("origin", origin), ("access-control-request-method", "POST")];
        server.send("OPTIONS", "/solve", &asks, "").header("access-control-allow-origin").to_owned()
    };
    assert_eq!(allowed(&Server::start(&[]), "https://a.example"), "");
    assert_eq!(allowed(&Server::start(&["--cors-origin", "*"]), "https://a.example"), "*");
    let server = Server::start(&["--cors-origin", "https://a.example,https://b.example/"]);
    assert_eq!(allowed(&server, "https://b.example"), "https://b.example");
    assert_eq!(allowed(&server, "https://c.example"), "");
}

#[test]
fn a_named_origin_may_send_a_token_and_read_a_refusal() {
    let server = Server::start(&["--cors-origin", "https://a.example", "--token", "s3cret"]);
    let origin = ("origin", "https://a.example");
    let asks = [origin, ("access-control-request-method", "POST"), ("access-control-request-headers", "authorization")];
    let preflight = server.send("OPTIONS", "/solve", &asks, "");
    assert_eq!((preflight.status, preflight.header("access-control-allow-headers")), (200, "authorization"));

    let refused = server.send("POST", "/solve", &[origin], PAPER);
    assert_eq!((refused.status, refused.header("access-control-allow-origin")), (401, origin.1));
    assert!(refused.header("access-control-expose-headers").contains("content-disposition"));
}

#[test]
fn a_page_of_another_site_may_post_only_if_its_origin_is_named() {
    let post = |server: &Server, site, origin| {
        server.send("POST", "/solve", &[("sec-fetch-site", site), ("origin", origin)], PAPER)
    };
    let server = Server::start(&["--cors-origin", "https://a.example"]);
    post(&server, "cross-site", "https://b.example").problem(403, "cross_site", &["--cors-origin"]);
    post(&server, "cross-site", "https://a.example").ok();
    post(&server, "same-origin", "https://b.example").ok();
    assert_eq!(server.send("GET", "/", &[("sec-fetch-site", "cross-site")], "").status, 200);
    post(&Server::start(&[]), "cross-site", "https://a.example").problem(403, "cross_site", &[]);
    post(&Server::start(&["--cors-origin", "*"]), "cross-site", "https://b.example").ok();
}

#[test]
fn without_the_browsers_word_the_origin_must_be_the_host() {
    let server = Server::start(&["--cors-origin", "http://friend.example"]);
    let status = |origin, more: (&str, &str)| server.send("POST", "/solve", &[("origin", origin), more], PAPER).status;
    let host = ("host", "tests.example:8080");
    for origin in ["http://other.example:8080", "http://tests.example.other.example", "http://tests.example:81", "null"]
    {
        assert_eq!(status(origin, host), 403, "{origin}");
    }
    assert_eq!(status("http://friend.example", host), 200);
    let of_proxies = [
        ("host", "tests.example"),
        ("x-forwarded-host", "Tests.example:8080, inner"),
        ("forwarded", "for=x;host=\"tests.example:8080\""),
    ];
    for header in [host, ("testpaths-page", "1")].into_iter().chain(of_proxies) {
        assert_eq!(status("http://tests.example:8080", header), 200, "{header:?}");
    }
}
