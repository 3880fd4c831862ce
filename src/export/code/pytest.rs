//! A Python file with one function for each test, and the `conftest.py` whose fixture gives them their steps.

use super::calls::{Kind, Language};
use super::files;
use crate::api::Answer;
use crate::export::escape;
use crate::export::writer::{WriteResult, Writer};

pub(in crate::export) const STUBS_FILE: &str = "conftest.py";

const PYTHON: Language = Language { name, call: ("    steps.", "()"), comment: "  # ", stubs_file: STUBS_FILE };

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
"#;

pub(in crate::export) fn write(answer: &Answer, out: &mut Writer) -> WriteResult {
    files::write_tests(answer, &PYTHON, "\nimport pytest  # noqa: F401\n", out, |out, case, title| {
        out.text("\n\n")?;
        for label in case.labels() {
            writeln!(out, "@pytest.mark.tag(name={})", escape::with(escape::python, label))?;
        }
        // Reports keep a test's history under its function's name, so that is the key and nothing else.
        writeln!(out, "def test_{}(steps):\n    \"\"{}\"\"", case.key, escape::with(escape::python, title))
    })
}

pub(in crate::export) fn write_stubs(answer: &Answer, out: &mut Writer) -> WriteResult {
    files::write_stubs(answer, &PYTHON, FIXTURE, out, |name, task| {
        format!("\n    def {name}(self):\n        raise NotImplementedError({})\n", escape::with(escape::python, task))
    })
}

/// `do_Sign_in`, or `do_Sign_in__4k2p` for a label that is more than its words. Python tells the cases apart.
fn name(kind: Kind, words: &str, code: &str, is_whole: bool) -> String {
    let verb = match kind {
        Kind::Start => "start_at",
        Kind::Do => "do",
        Kind::Try => "try",
        Kind::Refused => return "assert_refused".to_owned(),
        Kind::Expect => "expect",
        Kind::Check => "check",
    };
    let words = words.replace(' ', "_");
    if is_whole { format!("{verb}_{words}") } else { format!("{verb}_{words}__{code}") }
}
