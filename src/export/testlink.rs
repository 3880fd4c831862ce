//! XML for TestLink's test case importer.
//!
//! TestLink's database holds three bytes for a character, and an import stops at the first that needs four, such as
//! an emoji. Those are written as numeric entities in HTML, and replaced in names.

use std::collections::{BTreeSet, HashMap};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::cases::{self, Case, Suite};
use super::steps::Form;
use super::writer::{self, Room, WriteResult, Writer};
use super::{escape, notes};
use crate::api::{Answer, Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;
use crate::words::{grouped, some_of};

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
    let (keywords, ids) = (Keywords::of(suite.answer), suite.options.external_ids()?);
    let suite_name = rich_text(&notes::suite_name(suite.answer));
    out.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    for remark in suite.notes(out.control())? {
        // A comment may not hold two hyphens in a row.
        writeln!(out, "<!-- {} -->", name(&remark).replace("--", "-&#45;"))?;
    }
    out.text("<testcases>\n")?;
    suite.write_each(out, Some(LONGEST_NAME), |out, case| {
        writeln!(out, "  <testcase name=\"{}\">", name(case.title))?;
        writeln!(out, "    <externalid>{}</externalid>", case.key.number_in(&ids))?;
        let status = case.status().map(|status| format!(" ({status})")).unwrap_or_default();
        writeln!(out, "    <summary>{suite_name}: test {}{status}</summary>", case.key)?;
        writeln!(
            out,
            "    <preconditions>{}</preconditions>\n    <steps>",
            rich_text(&suite.precondition(case.start))
        )?;
        write_steps(out, case)?;
        out.text("    </steps>\n")?;
        keywords.write(case, out)?;
        out.text("  </testcase>\n")
    })?;
    out.text("</testcases>\n")
}

/// The keyword for each tag. TestLink compares keywords without case and accents, and an import stops at the second of
/// two that compare alike, so such tags all get the spelling of the first.
struct Keywords<'a> {
    by_tag: HashMap<&'a str, String>,
    respelled: Vec<&'a str>,
}

impl<'a> Keywords<'a> {
    fn of(answer: &'a Answer) -> Self {
        let (mut by_tag, mut spellings, mut respelled) = (HashMap::new(), HashMap::new(), Vec::new());
        for tag in BTreeSet::from_iter(cases::all_tags(&answer.checked)) {
            // TestLink refuses a keyword that holds either.
            let own = name(escape::brief(&tag.replace([',', '"'], "_"), LONGEST_NAME).trim());
            let letters = own.nfkd().filter(|&letter| !is_combining_mark(letter)).flat_map(char::to_lowercase);
            // Its database also takes `ß` for `s`, and a final sigma for any other.
            let folded = String::from_iter(letters).replace('ß', "s").replace('ς', "σ");
            let is_taken = spellings.contains_key(&folded);
            respelled.extend(is_taken.then_some(tag));
            by_tag.insert(tag, spellings.entry(folded).or_insert(own).clone());
        }
        Self { by_tag, respelled }
    }

    fn write(&self, case: &Case, out: &mut Writer) -> WriteResult {
        if case.tags.is_empty() {
            return Ok(());
        }
        out.text("    <keywords>\n")?;
        for keyword in BTreeSet::from_iter(case.tags.iter().filter_map(|tag| self.by_tag.get(tag))) {
            writeln!(out, "      <keyword name=\"{keyword}\"><notes></notes></keyword>")?;
        }
        out.text("    </keywords>\n")
    }

    fn warning(&self) -> Option<Warning> {
        let message = format!(
            "TestLink cannot tell some tags from others, as it ignores case and accents, so each shares the other's \
             keyword: {}. Spell them alike, or further apart.",
            some_of(self.respelled.iter().copied()),
        );
        (!self.respelled.is_empty())
            .then(|| Warning::new(WarningCode::MergedTags, message).with_count(self.respelled.len() as u64))
    }
}

pub(super) fn warnings(suite: &Suite, control: &Control) -> Result<Vec<Warning>> {
    let same_id = same_external_id(suite, control)?;
    let fits = writer::ahead(control, &mut Room(MOST_BYTES), |out| write(suite, out))?;
    let cause = format!("The file is over {} bytes, TestLink's default upload limit", grouped(MOST_BYTES));
    let advice = "Raise `import_file_max_size_bytes` in TestLink, or split the file between test cases";
    let over_limit = (!fits).then(|| notes::importer_limit(suite.answer, &cause, advice));
    Ok(over_limit.into_iter().chain(same_id).chain(Keywords::of(suite.answer).warning()).collect())
}

/// Names the first two tests whose keys give one number. With 2^31 numbers that takes some 60,000 tests on average,
/// which bounds this search however large the suite is.
fn same_external_id(suite: &Suite, control: &Control) -> Result<Option<Warning>> {
    let (mut keys, ids) = (HashMap::new(), suite.options.external_ids()?);
    for test in suite.answer.test_cases() {
        control.check()?;
        let (key, number) = (test.key, test.key.number_in(&ids));
        if let Some(earlier) = keys.insert(number, key) {
            let message = format!(
                "The tests {earlier} and {key} both have the `externalid` {number}, so an import that matches on it \
                 would keep only one. Widen `external_ids`, change the number of one in the file, or match by name. \
                 Later tests were not checked."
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
