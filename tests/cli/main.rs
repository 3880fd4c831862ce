//! The binary as a person or a script runs it.

mod columns;
mod data;
mod honesty;
mod logs;
#[cfg(unix)]
mod manual;
mod releases;
mod replay;
mod results;
mod sizes;
mod updates;
mod warnings;

use std::io::{Read, Write};
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

const PAPER: &str = "examples/paper.json";
const LOOP: &str = "1 2\n2 2\n2 3\n";

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn testpaths(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_testpaths"));
    command.env_clear().current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn start(command: &mut Command, input: &str) -> Child {
    let mut child = command.spawn().unwrap();
    // A command that refuses its arguments ends without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

fn run(arguments: &[&str], input: &str) -> Run {
    finish(start(&mut testpaths(arguments), input))
}

impl Run {
    #[track_caller]
    fn text(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""));
        self.out
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    #[track_caller]
    fn fails(self, status: i32, words: &[&str]) {
        assert_eq!((self.status, self.out.as_str()), (status, ""), "{}", self.err);
        assert!(words.iter().all(|word| self.err.contains(word)), "{words:?} are not in {}", self.err);
    }
}

fn saved(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn answers_are_text_by_default() {
    assert!(run(&["solve", PAPER], "").text().starts_with("3 tests, 27 steps"));
    assert!(run(&["lower-bound", PAPER], "").text().contains("10 requirements"));
    assert!(run(&["graph", PAPER], "").text().contains("8 edges"));
}

#[test]
fn a_dash_is_standard_input() {
    assert_eq!(run(&["solve", "-", "--output", "json"], LOOP).json()["summary"]["tests"], 2);
    run(&["coverage", "-", "--tests", "-"], LOOP).fails(2, &["twice"]);
}

#[test]
fn flags_replace_the_fields_of_a_request() {
    let flags = ["solve", PAPER, "--criterion", "edge-pair", "--include=", "--output", "json"];
    let answer = run(&flags, "").json();
    assert_eq!((&answer["criterion"], answer.get("tests")), (&json!("edge_pair"), None));
    let graph = run(&["graph", "--end-anywhere", "-", "--sources", "1,2", "--output", "json"], LOOP).json();
    assert_eq!((&graph["graph"]["sources"], &graph["graph"]["end_anywhere"]), (&json!(["1", "2"]), &json!(true)));
}

#[test]
fn every_query_option_is_a_flag() {
    let spec: Value = serde_json::from_str(include_str!("../../openapi/openapi.json")).unwrap();
    for command in ["solve", "lower-bound", "coverage", "graph", "compare"] {
        let help = run(&[command, "--help"], "").text();
        for parameter in spec["paths"][format!("/{command}")]["post"]["parameters"].as_array().unwrap() {
            let flag = format!("--{}", parameter["name"].as_str().unwrap().replace('_', "-"));
            assert!(help.split([' ', '[']).any(|word| word == flag), "{command} lacks {flag}");
        }
    }
}

#[test]
fn every_setting_is_a_variable_and_is_documented() {
    let help = run(&["serve", "--help"], "").text();
    let flags: Vec<&str> = help.lines().filter_map(|line| line.trim().strip_prefix("--")?.split(' ').next()).collect();
    assert!(flags.contains(&"workers"));
    for flag in flags {
        assert!(help.contains(&format!("TESTPATHS_{}", flag.to_uppercase().replace('-', "_"))), "{flag}");
        assert!(include_str!("../../docs/operations.md").contains(&format!("`--{flag}`")), "{flag}");
    }
    assert!(help.contains("127.0.0.1:8080]"));
}

#[test]
fn help_does_not_show_the_token() {
    let help = finish(start(testpaths(&["serve", "--help"]).env("TESTPATHS_TOKEN", "s3cret"), "")).text();
    assert!(!help.contains("s3cret"));
}

#[test]
fn a_saved_answer_is_a_suite_even_as_powershell_saves_it() {
    let answer = run(&["solve", PAPER, "--output", "json"], "").text();
    let utf16: Vec<u8> = format!("\u{feff}{answer}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for suite in [saved("suite.json", &answer), saved("suite-utf16.json", utf16)] {
        assert!(run(&["coverage", PAPER, "--tests", &suite, "--fail-under", "100"], "").text().contains("100%"));
        assert_eq!(
            run(&["solve", PAPER, "--existing-tests", &suite, "--output", "json"], "").json()["tests"],
            json!([])
        );
    }
}

#[test]
fn fail_under_gates_on_coverage_and_still_reports() {
    let score = |least| {
        run(
            &["coverage", "-", "--criterion", "edge", "--tests", r#"[{"nodes": [1, 2, 3]}]"#, "--fail-under", least],
            LOOP,
        )
    };
    let (passed, failed) = (score("66.66").text(), score("67"));
    assert_eq!((failed.status, &failed.out), (1, &passed));
    assert!(failed.err.contains("66.66%") && failed.err.contains("67%"), "{}", failed.err);
    score("101").fails(2, &["0 to 100"]);
}

#[test]
fn warnings_that_a_format_cannot_hold_go_to_standard_error() {
    let csv = run(&["solve", "-", "--sources", "a", "--output", "csv"], "a b\nlost b\n");
    assert!(csv.status == 0 && !csv.out.contains("lost"));
    assert!(csv.err.starts_with("warning[unreachable]") && csv.err.contains("lost"), "{}", csv.err);
}

#[test]
fn a_fault_in_the_arguments_or_the_model_is_status_2() {
    run(&["solve", "missing.dot"], "").fails(2, &["missing.dot"]);
    run(&["solve", PAPER, "--existing-tests", "missing.json"], "").fails(2, &["existing_tests", "missing.json"]);
    run(&["solve", PAPER, "--criterion", "egde"], "").fails(2, &["nearest is `edge`"]);
    run(&["solve", "-"], "{\n\"edges\": [,]}").fails(2, &["error[syntax]", "Line 2"]);
    run(&["solve", "-"], r#"{"edges": [["a", "b"], ["b", "a"]]}"#).fails(2, &["error[no_source]", "--sources"]);
    run(&["coverage", PAPER], "").fails(2, &["--tests"]);
    run(&["slove", PAPER], "").fails(2, &["solve"]);
    for (flag, value) in
        [("--workers", "0"), ("--timeout", "0"), ("--max-body", "lots"), ("--cors-origin", "a.example")]
    {
        run(&["serve", flag, value], "").fails(2, &[flag]);
    }
}

#[test]
fn a_model_over_a_limit_is_status_3() {
    run(&["solve", PAPER, "--max-requirements", "9"], "").fails(3, &["too_many_requirements"]);
    finish(start(testpaths(&["solve", PAPER]).env("TESTPATHS_MAX_BODY", "100"), "")).fails(3, &["100 bytes"]);
}

#[test]
fn an_address_that_is_taken_is_status_4() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    run(&["--listen", &address], "").fails(4, &[&address, "--listen"]);
}

#[test]
fn a_server_that_does_not_answer_is_not_healthy() {
    let mute = TcpListener::bind("127.0.0.1:0").unwrap();
    let probe = start(&mut testpaths(&["health", "--listen", &mute.local_addr().unwrap().to_string()]), "");
    drop(mute.accept().unwrap());
    finish(probe).fails(1, &["/health"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let fan: String = (0..20_000).map(|branch| format!("start {branch}\n")).collect();
    let mut child = start(&mut testpaths(&["solve", "-"]), &fan);
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(finish(child).text(), "");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_status_4() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    finish(start(testpaths(&["solve", PAPER]).stdout(full), "")).fails(4, &["Cannot write"]);
}
