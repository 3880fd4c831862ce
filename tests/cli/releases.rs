//! What a team saved with an earlier release still works.
//!
//! Each folder under `tests/releases/VERSION` has a `model`, that release's `answer.json` for `edge`, and the steps that
//! its exports called for: `gherkin-steps.txt`, and from 0.2.0 on the stubs for pytest (`conftest.txt`) and Robot Framework.
//! None of these files is ever written again.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::run;

fn saved_suites(version: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases").join(version);
    let suites: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!suites.is_empty());
    suites
}

fn file(suite: &Path, name: &str) -> String {
    fs::read_to_string(suite.join(name)).unwrap()
}

/// Runs `command` on the suite's model, with its saved answer as the value of `flag`.
fn with_answer(suite: &Path, command: &str, flag: &str, output: &str) -> String {
    let answer = suite.join("answer.json");
    let arguments = [command, "-", "--criterion", "edge", flag, answer.to_str().unwrap(), "--output", output];
    let done = run(&arguments, &file(suite, "model"));
    assert_eq!(done.status, 0, "{suite:?}: {}", done.err);
    done.out
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[track_caller]
fn assert_all_defined<'a>(suite: &Path, calls: impl Iterator<Item = &'a str>, is_defined: impl Fn(&str) -> bool) {
    let (defined, missing): (Vec<&str>, Vec<&str>) = calls.partition(|call| is_defined(call));
    assert!(!defined.is_empty() && missing.is_empty(), "{suite:?} has no step for {missing:?}");
}

fn gherkin_steps(feature: &str) -> impl Iterator<Item = &str> {
    let is_step = |line: &&str| ["Given ", "When ", "Then ", "And "].iter().any(|word| line.starts_with(word));
    feature.lines().map(str::trim).filter(is_step)
}

#[test]
fn saved_answers_keep_every_test_and_key_and_still_cover_all() {
    for suite in ["0.1.0", "0.2.0"].into_iter().flat_map(saved_suites) {
        let (old, new) =
            (json(&file(&suite, "answer.json")), json(&with_answer(&suite, "solve", "--previous", "json")));
        let (old, new) = (old["tests"].as_array().unwrap(), new["tests"].as_array().unwrap());
        assert_eq!(old.len(), new.len(), "{suite:?}");
        for (old, new) in old.iter().zip(new) {
            assert_eq!((&new["status"], &new["edges"]), (&"kept".into(), &old["edges"]), "{suite:?}");
            assert!(old.get("key").is_none_or(|key| *key == new["key"]), "{suite:?}");
        }
        let score = json(&with_answer(&suite, "coverage", "--tests", "json"));
        assert_eq!(
            (&score["summary"]["percent"], &score["summary"]["invalid"]),
            (&100.0.into(), &0.into()),
            "{suite:?}"
        );
    }
}

#[test]
fn the_step_files_of_the_second_release_define_every_step_that_is_called() {
    for suite in saved_suites("0.2.0") {
        let export = |output| with_answer(&suite, "solve", "--previous", output);
        let (pytest, stubs) = (export("pytest"), file(&suite, "conftest.txt"));
        let calls = pytest.lines().filter_map(|line| line.trim().strip_prefix("steps."));
        // Data is handed over in attributes, which these steps never read.
        let calls =
            calls.filter(|call| !call.starts_with("model_inputs = ") && !call.starts_with("model_variables = "));
        // A call with an argument would not fit these stubs, which take none.
        assert_all_defined(&suite, calls, |call| {
            call.split_once("()").is_some_and(|(name, _)| stubs.contains(&format!("def {name}(self):")))
        });

        let (robot, keywords) = (export("robot"), file(&suite, "steps.resource"));
        let calls = robot.lines().filter_map(|line| line.strip_prefix("    ")?.split("    #").next());
        let calls = calls.filter(|call| ["Start At ", "Do ", "Check "].iter().any(|word| call.starts_with(word)));
        assert_all_defined(&suite, calls, |call| keywords.lines().any(|keyword| keyword == call));

        let (feature, patterns) = (export("gherkin"), file(&suite, "gherkin-steps.txt"));
        assert_all_defined(&suite, gherkin_steps(&feature), |step| patterns.lines().any(|pattern| pattern == step));
    }
}

#[test]
fn the_gherkin_steps_of_the_first_release_fit_after_the_changelogs_upgrade() {
    for suite in saved_suites("0.1.0") {
        let patterns = format!("\n{}", file(&suite, "gherkin-steps.txt"));
        let patterns =
            patterns.replace("\nGiven ", "\nGiven the test starts at ").replace("\nThen ", "\nThen the state is ");
        let feature = with_answer(&suite, "solve", "--previous", "gherkin");
        assert_all_defined(&suite, gherkin_steps(&feature), |step| patterns.lines().any(|pattern| pattern == step));
    }
}
