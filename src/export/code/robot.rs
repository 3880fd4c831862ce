//! A suite file for Robot Framework, and the resource file that holds its keywords.

use super::calls::{Kind, Language};
use super::files;
use crate::api::Answer;
use crate::export::escape;
use crate::export::writer::{WriteResult, Writer};

pub(in crate::export) const STUBS_FILE: &str = "steps.resource";

const ROBOT: Language = Language { name, call: ("    ", ""), comment: "    # ", stubs_file: STUBS_FILE };

pub(in crate::export) fn write(answer: &Answer, out: &mut Writer) -> WriteResult {
    let settings =
        format!("\n*** Settings ***\nResource         {STUBS_FILE}\nTest Teardown    Clean Up\n\n*** Test Cases ***");
    files::write_tests(answer, &ROBOT, &settings, out, |out, case, title| {
        write!(out, "\n{}\n    [Tags]    {}", escape::with(escape::robot, title), case.key)?;
        for label in case.labels() {
            write!(out, "    {}{}", if is_reserved(label) { "tag:" } else { "" }, escape::with(escape::robot, label))?;
        }
        out.text("\n")
    })
}

pub(in crate::export) fn write_stubs(answer: &Answer, out: &mut Writer) -> WriteResult {
    let clean_up = "\n*** Keywords ***\nClean Up\n    [Documentation]    Runs after each test.\n    No Operation\n";
    files::write_stubs(answer, &ROBOT, clean_up, out, |name, task| {
        format!("\n{name}\n    Fail    {}\n", escape::with(escape::robot, &format!("Not implemented: {task}")))
    })
}

/// `Do Sign in (4k2p)`. Robot ignores case and spaces in a name, so every name needs its code.
fn name(kind: Kind, words: &str, code: &str, _is_whole: bool) -> String {
    let verb = match kind {
        Kind::Start => "Start At",
        Kind::Do => "Do",
        Kind::Try => "Try",
        Kind::Refused => return "Should Be Refused".to_owned(),
        Kind::Expect => "Expect",
        Kind::Check => "Check",
    };
    if words.is_empty() { format!("{verb} ({code})") } else { format!("{verb} {words} ({code})") }
}

/// Whether Robot would take a tag for an order, as it does `robot:skip` and `NONE`.
fn is_reserved(tag: &str) -> bool {
    let folded = tag.replace(|letter: char| letter.is_whitespace() || letter == '_', "").to_lowercase();
    folded.starts_with("robot:") || folded == "none"
}
