//! A Python file with one function for each test, and the `conftest.py` whose fixture gives them their steps.

use super::calls::{Language, METHOD_VERBS, method_name};
use super::files;
use crate::api::InputValue;
use crate::export::cases::Suite;
use crate::export::escape;
use crate::export::writer::{WriteResult, Writer};

pub(in crate::export) const STUBS_FILE: &str = "conftest.py";

const PYTHON: Language = Language {
    verbs: METHOD_VERBS,
    name: method_name,
    call: ("    steps.", "()"),
    comment: files::hash_comment,
    gap: "  ",
    step: ("    step(", ")"),
    test_end: "",
    table,
    stubs_file: STUBS_FILE,
};

/// A note leaves the exception and its message as they are. `add_note` would need Python 3.11.
const NUMBERING: &str = r#"
import functools

import pytest


def step(number):
    step.number = number


def numbered(test):
    """Adds the number of the step to a failure, for `testpaths coverage --results`."""

    @functools.wraps(test)
    def run(steps):
        try:
            test(steps)
        except (Exception, pytest.fail.Exception) as error:
            vars(error).setdefault("__notes__", []).append(f"testpaths: failed at step {step.number}")
            raise

    return run
"#;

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
    files::write_tests(suite, &PYTHON, NUMBERING, out, |out, case| {
        out.text("\n\n")?;
        for label in case.labels() {
            writeln!(out, "@pytest.mark.tag(name={})", escape::quoted(&label))?;
        }
        // Reports keep a test's history under its function's name, so that is the key and nothing else.
        writeln!(out, "@numbered\ndef test_{}(steps):\n    \"\"{}\"\"", case.key, escape::quoted(case.title))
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
