//! A Python file with one function for each test, and the `conftest.py` whose fixture gives them their steps.

use super::calls::Language;
use super::files;
use crate::api::InputValue;
use crate::export::cases::Suite;
use crate::export::escape;
use crate::export::writer::{WriteResult, Writer};

pub(in crate::export) const STUBS_FILE: &str = "conftest.py";

const VERBS: [&str; 6] = ["start_at", "do", "try", "assert_refused", "expect", "check"];
const PYTHON: Language =
    Language { verbs: VERBS, name, table, call: ("    steps.", "()"), comment: "  # ", stubs_file: STUBS_FILE };

const FIXTURE: &str = r#"
import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "tag(name): a tag of the model, or the status of the test")


@pytest.fixture
def steps():
    """Each test gets its own. Set up before the `yield`, and clean up after it."""
    yield Steps()


class Steps:
    """Keep what the steps share, such as a browser or the last reply, on `self`."""

    # The test sets these, where the model has any: the values to enter, and what the model's variables now are.
    model_inputs: dict
    model_variables: dict
"#;

pub(in crate::export) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    files::write_tests(suite, &PYTHON, "\nimport pytest  # noqa: F401\n", out, |out, case| {
        out.text("\n\n")?;
        for label in case.labels() {
            writeln!(out, "@pytest.mark.tag(name={})", escape::quoted(&label))?;
        }
        // Reports keep a test's history under its function's name, so that is the key and nothing else.
        writeln!(out, "def test_{}(steps):\n    \"\"{}\"\"", case.key, escape::quoted(case.title))
    })
}

pub(in crate::export) fn write_stubs(suite: &Suite, out: &mut Writer) -> WriteResult {
    files::write_stubs(suite, &PYTHON, FIXTURE, out, |name, task| {
        format!("\n    def {name}(self):\n        raise NotImplementedError({})\n", escape::quoted(task))
    })
}

/// `steps.model_inputs = {"amount": 1001}`. The long name keeps clear of what teams already hold on `self`.
fn table(name: &str, values: &[(&str, InputValue)]) -> String {
    let entry = |(key, value): &(&str, InputValue)| {
        let value = match value {
            InputValue::Null => "None".to_owned(),
            InputValue::Bool(value) => if *value { "True" } else { "False" }.to_owned(),
            // Python reads JSON's numbers and strings.
            other => serde_json::json!(other).to_string(),
        };
        format!("{}: {value}", escape::quoted(key))
    };
    format!("    steps.model_{name} = {{{}}}\n", Vec::from_iter(values.iter().map(entry)).join(", "))
}

/// `do_Sign_in`, or `do_Sign_in__4k2p` for a label that is more than its words. Python tells the cases apart.
fn name(verb: &str, words: &str, code: &str, is_whole: bool) -> String {
    let words = words.replace(' ', "_");
    if is_whole { format!("{verb}_{words}") } else { format!("{verb}_{words}__{code}") }
}
