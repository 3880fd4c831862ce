//! XML for TestLink's test case importer.
//!
//! TestLink's database holds three bytes for a character, and an import stops at the first that needs four, such as
//! an emoji. Those are written as numeric entities in HTML, and replaced in names.

use std::collections::HashMap;

use super::cases::{Case, Suite};
use super::steps::Form;
use super::writer::{self, Room, WriteResult, Writer};
use super::{escape, notes};
use crate::api::{Answer, Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;
use crate::words::grouped;

/// The limit on the name of a case, and of a keyword.
const LONGEST_NAME: usize = 100;

/// TestLink's default for `import_file_max_size_bytes`.
const MOST_BYTES: u64 = 800_000;

const STEP_END: &str = "</expectedresults><execution_type>1</execution_type></step>\n";
const FORM: Form = Form {
    around: ["      <step><step_number>", "</step_number><actions>", "</actions><expectedresults>", STEP_END],
    escape: rich_text,
};

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let mut write_steps = FORM.steps(&suite.manual, 1);
    let suite_name = rich_text(&notes::suite_name(suite.answer));
    out.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    for remark in suite.notes(out.control())? {
        // A comment may not hold two hyphens in a row.
        writeln!(out, "<!-- {} -->", name(&remark).replace("--", "-&#45;"))?;
    }
    out.text("<testcases>\n")?;
    suite.write_each(out, Some(LONGEST_NAME), |out, case| {
        writeln!(out, "  <testcase name=\"{}\">", name(case.title))?;
        writeln!(out, "    <externalid>{}</externalid>", case.key.number())?;
        let status = case.status().map(|status| format!(" ({status})")).unwrap_or_default();
        writeln!(out, "    <summary>{suite_name}: test {}{status}</summary>", case.key)?;
        writeln!(
            out,
            "    <preconditions>{}</preconditions>\n    <steps>",
            rich_text(&suite.precondition(case.start))
        )?;
        write_steps(out, case)?;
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
        writeln!(out, "      <keyword name=\"{}\"><notes></notes></keyword>", name(&keyword))?;
    }
    out.text("    </keywords>\n")
}

pub(super) fn warnings(suite: &Suite, control: &Control) -> Result<Vec<Warning>> {
    let fits = writer::ahead(control, &mut Room(MOST_BYTES), |out| write(suite, out))?;
    let cause = format!("The file is over {} bytes, TestLink's default upload limit", grouped(MOST_BYTES));
    let advice = "Raise `import_file_max_size_bytes` in TestLink, or split the file between test cases";
    let over_limit = (!fits).then(|| notes::importer_limit(suite.answer, &cause, advice));
    Ok(over_limit.into_iter().chain(same_external_id(suite.answer, control)?).collect())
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
fn rich_text(text: &str) -> String {
    let mut html = String::new();
    for letter in escape::html(text).chars() {
        if letter.len_utf8() == 4 { escape::numbered(&mut html, letter) } else { html.push(letter) }
    }
    escape::xml(&html)
}

/// Text for a name, in which TestLink also rewrites what stands between `[[` and `]]`.
fn name(text: &str) -> String {
    let mut stored = String::with_capacity(text.len());
    for letter in text.chars() {
        stored.push(match letter {
            '[' if stored.ends_with('[') => '［',
            _ if letter.len_utf8() == 4 => char::REPLACEMENT_CHARACTER,
            _ => letter,
        });
    }
    escape::xml(&stored)
}
