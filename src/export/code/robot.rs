//! A suite file for Robot Framework, and the resource file that holds its keywords.

use super::calls::Language;
use super::files;
use crate::api::InputValue;
use crate::export::cases::Suite;
use crate::export::escape;
use crate::export::writer::{WriteResult, Writer};

pub(in crate::export) const STUBS_FILE: &str = "steps.resource";

const ROBOT: Language = Language {
    verbs: ["Start At", "Do", "Try", "Should Be Refused", "Expect", "Check"],
    name,
    call: ("    ", ""),
    comment: files::hash_comment,
    gap: "    ",
    step: ("    Set Test Variable    ${MODEL_STEP}    ", ""),
    // A test that went on after a failure gets here, and its last step is not the one that failed.
    test_end: "    Set Test Variable    ${MODEL_STEP}    ${NONE}\n",
    table,
    stubs_file: STUBS_FILE,
};

const NUMBERING: &str = "\
Test Teardown    Run Keywords    Clean Up    Name The Failed Model Step

*** Variables ***
${MODEL_STEP}    ${NONE}

*** Keywords ***
Name The Failed Model Step
    [Documentation]    Adds the number of the step to a failure, for `testpaths coverage --results`.
    Run Keyword If    $TEST_STATUS == 'FAIL' and $MODEL_STEP is not None
    ...    Set Test Message    (testpaths: failed at step ${MODEL_STEP})    append=True
";

pub(in crate::export) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let settings = format!("\n*** Settings ***\nResource         {STUBS_FILE}\n{NUMBERING}\n*** Test Cases ***");
    files::write_tests(suite, &ROBOT, &settings, out, |out, case| {
        write!(out, "\n{}\n    [Tags]    {}", escape::robot(case.title), case.key)?;
        for label in case.labels() {
            write!(out, "    {}{}", if is_reserved(&label) { "tag:" } else { "" }, escape::robot(&label))?;
        }
        out.text("\n")
    })
}

pub(in crate::export) fn write_stubs(suite: &Suite, out: &mut Writer) -> WriteResult {
    let clean_up = "\n*** Keywords ***\nClean Up\n    [Documentation]    Runs after each test.\n    No Operation\n";
    files::write_stubs(suite, &ROBOT, clean_up, out, |name, task| {
        format!("\n{name}\n    Fail    {}\n", escape::robot(&format!("Not implemented: {task}")))
    })
}

/// `Set Test Variable    &{MODEL_INPUTS}    amount=${1001}`.
fn table(name: &str, values: &[(&str, InputValue)]) -> String {
    let entry = |(key, value): &(&str, InputValue)| match value {
        InputValue::Null => format!("{}=${{None}}", exact(key)),
        InputValue::Text(text) => format!("{}={}", exact(key), exact(text)),
        other => format!("{}=${{{other}}}", exact(key)),
    };
    let entries =
        if values.is_empty() { "&{EMPTY}".to_owned() } else { Vec::from_iter(values.iter().map(entry)).join("    ") };
    format!("    Set Test Variable    &{{MODEL_{}}}    {entries}\n", name.to_uppercase())
}

/// Text that Robot reads back letter for letter, spaces too.
fn exact(text: &str) -> String {
    let escaped = |letter: char| match u32::from(letter) {
        _ if letter.is_alphanumeric() || "_.-".contains(letter) => letter.to_string(),
        code @ ..=0xff => format!("\\x{code:02x}"),
        code => format!("\\U{code:08x}"),
    };
    text.chars().map(escaped).collect()
}

/// `Do Sign in (4k2p)`. Robot ignores case and spaces in a name, so every name needs its code.
fn name(verb: &str, words: &str, code: &str, _is_whole: bool) -> String {
    if words.is_empty() { format!("{verb} ({code})") } else { format!("{verb} {words} ({code})") }
}

/// Whether Robot would take a tag for an order, as it does `robot:skip` and `NONE`.
fn is_reserved(tag: &str) -> bool {
    let folded = tag.replace(|letter: char| letter.is_whitespace() || letter == '_', "").to_lowercase();
    folded.starts_with("robot:") || folded == "none"
}
