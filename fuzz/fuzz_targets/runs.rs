//! No bytes may make the reader of logs or of results panic or hang, nor the scoring of what it accepts. `FORMAT` is `log` or
//! `results`.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use testpaths::{Control, Criterion, Edge, Limits, Request};

static IS_LOG: LazyLock<bool> = LazyLock::new(|| std::env::var("FORMAT").is_ok_and(|name| name == "log"));

/// The model that the sample reports are of, with a counter and an input, and with its suite.
static REQUEST: LazyLock<Request> = LazyLock::new(|| {
    let (limits, control) = (Limits::default(), Control::new());
    let model = include_bytes!("../../tests/fixtures/results/login.mmd");
    let model = testpaths::read(model, None, None, &limits, &control).unwrap().graph.with_init("n = 0");
    let pay = Edge::new("Home", "Home").with_label("pay").with_guard("amount > 50 && n < 2").with_action("n++");
    let suite = include_str!("../../tests/fixtures/results/suite.json");
    let saved = format!(r#"{{"graph": {{"edges": []}}, "tests": {suite}}}"#);
    let tests = testpaths::read(saved.as_bytes(), None, None, &limits, &control).unwrap().tests.unwrap();
    Request::new(model.with_edge(pay), Criterion::Edge).with_tests(tests)
});

fuzz_target!(|file: &[u8]| {
    let (mut request, mut limits, control) = (REQUEST.clone(), Limits::default(), Control::new());
    limits.max_unpacked_bytes = 1 << 20;
    let read = if *IS_LOG { testpaths::read_log } else { testpaths::read_results };
    if read(file, &mut request, &limits, &control).is_err() {
        return;
    }
    let score = testpaths::coverage(request, &limits, &control).unwrap();
    assert!(score.log().is_none_or(|log| log.finished + log.unfinished + log.departed == log.cases));
    assert!(score.suspects().iter().all(|suspect| (0.0..=1.0).contains(&suspect.score)));
});
