//! XML for TestLink's test case importer.
//!
//! TestLink's database holds three bytes for a character, and an import stops at the first that needs four, such as
//! an emoji. Those are written as numeric entities in HTML, and replaced in names.

use std::collections::HashMap;

use super::cases::{self, Case};
use super::steps::{self, Steps};
use super::titles::Titles;
use super::wording::{self, Wording};
use super::writer::{WriteResult, Writer};
use super::{escape, notes};
use crate::api::{Answer, Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;
use crate::words::grouped;

/// The limit on the name of a case, and of a keyword.
const LONGEST_NAME: usize = 100;

/// TestLink's default for `import_file_max_size_bytes`.
const MOST_BYTES: u64 = 800_000;

pub(super) fn write(answer: &Answer, out: &mut Writer) -> WriteResult {
    let checked = &answer.checked;
    let wording = Wording::new(checked, out.control())?;
    let mut titles = Titles::new(&wording, LONGEST_NAME, out.control())?;
    let actions = |text: &mut String, action: &str, guard: Option<&str>| {
        text.push_str("</step_number><actions>");
        rich_text(text, &wording::with_guard(action, guard));
    };
    let steps = Steps::in_two_fields(&wording, out.control(), actions, |text, result| {
        text.push_str("</actions><expectedresults>");
        rich_text(text, result);
        text.push_str("</expectedresults><execution_type>1</execution_type></step>\n");
    })?;
    let preconditions = steps::of_starts(checked, out.control(), |text, node| {
        rich_text(text, &wording::precondition(checked, node));
    })?;

    let suite = escape::with(rich_text, &notes::suite_name(answer));
    out.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    for remark in [vec![notes::overview(answer)], notes::remarks(answer)].concat() {
        // A comment may not hold two hyphens in a row.
        writeln!(out, "<!-- {} -->", escape::with(name, &remark).replace("--", "-&#45;"))?;
    }
    out.text("<testcases>\n")?;
    cases::write_each(answer, out, |out, case| {
        writeln!(out, "  <testcase name=\"{}\">", escape::with(name, titles.of(case)))?;
        writeln!(out, "    <externalid>{}</externalid>", case.key.number())?;
        let status = case.status().map(|status| format!(" ({status})")).unwrap_or_default();
        writeln!(out, "    <summary>{suite}: test {}{status}</summary>", case.key)?;
        writeln!(out, "    <preconditions>{}</preconditions>\n    <steps>", preconditions.get(case.start))?;
        if case.steps.is_empty() {
            write!(out, "      <step><step_number>1</step_number><actions>{}", cases::START)?;
            steps.write_state(out, case.start)?;
        }
        steps.write(out, case.steps, |out, step| {
            out.text("      <step><step_number>")?;
            out.number(step)
        })?;
        out.text("    </steps>\n")?;
        write_keywords(case, out)?;
        out.text("  </testcase>\n")
    })?;
    out.text("</testcases>\n")
}

fn write_keywords(case: &Case, out: &mut Writer) -> WriteResult {
    if case.tags.is_empty() {
        return Ok(());
    }
    out.text("    <keywords>\n")?;
    for tag in &case.tags {
        // TestLink refuses a keyword that holds either.
        let keyword = escape::brief(&tag.replace([',', '"'], "_"), LONGEST_NAME);
        writeln!(out, "      <keyword name=\"{}\"><notes></notes></keyword>", escape::with(name, &keyword))?;
    }
    out.text("    </keywords>\n")
}

pub(super) fn warnings(answer: &Answer, control: &Control) -> Result<Vec<Warning>> {
    let over = super::writer::is_longer(MOST_BYTES, control, |out| write(answer, out))?;
    let over_limit = over.then(|| {
        super::notes::importer_limit(
            answer,
            &format!(
                "The file is over {} bytes, TestLink's default upload limit. Raise `import_file_max_size_bytes` in \
             TestLink, or split the file between test cases",
                grouped(MOST_BYTES),
            ),
        )
    });
    Ok(over_limit.into_iter().chain(same_external_id(answer, control)?).collect())
}

/// Names the first two tests whose keys give one number. With 2^31 numbers that takes some 60,000 tests on average,
/// which bounds this search however large the suite is.
fn same_external_id(answer: &Answer, control: &Control) -> Result<Option<Warning>> {
    let mut keys = HashMap::new();
    for test in answer.test_cases() {
        control.check()?;
        let (key, number) = (test.key, test.key.number());
        if let Some(earlier) = keys.insert(number, key) {
            let message = format!(
                "The tests {earlier} and {key} both have the `externalid` {number}, so an import that matches on it \
                 would keep only one. Change the number of one in the file, or match by name. Later tests were not \
                 checked."
            );
            return Ok(Some(Warning::new(WarningCode::SameExternalId, message)));
        }
    }
    Ok(None)
}

/// Text for a field that TestLink reads as HTML.
fn rich_text(out: &mut String, text: &str) {
    let mut html = String::new();
    for letter in escape::with(escape::html, text).chars() {
        if letter.len_utf8() == 4 { escape::numbered(&mut html, letter) } else { html.push(letter) }
    }
    escape::xml(out, &html);
}

/// Text for a name, in which TestLink also rewrites what stands between `[[` and `]]`.
fn name(out: &mut String, text: &str) {
    let mut stored = String::with_capacity(text.len());
    for letter in text.chars() {
        stored.push(match letter {
            '[' if stored.ends_with('[') => '［',
            _ if letter.len_utf8() == 4 => char::REPLACEMENT_CHARACTER,
            _ => letter,
        });
    }
    escape::xml(out, &stored);
}
