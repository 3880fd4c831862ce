//! XML for TestRail's importer: one section, with a "Test Case (Steps)" case for each test.

use super::cases::{self, Case};
use super::steps::{self, Steps};
use super::titles::Titles;
use super::wording::{self, Wording};
use super::writer::{WriteResult, Writer};
use super::{escape, notes};
use crate::api::Answer;

/// The limit on a title, and on the list of references.
const LONGEST_TEXT: usize = 250;

pub(super) fn write(answer: &Answer, out: &mut Writer) -> WriteResult {
    let checked = &answer.checked;
    let wording = Wording::new(checked, out.control())?;
    let mut titles = Titles::new(&wording, LONGEST_TEXT, out.control())?;
    let content = |text: &mut String, action: &str, guard: Option<&str>| {
        text.push_str("</index><content>");
        rich_text(text, &wording::with_guard(action, guard));
    };
    let steps = Steps::in_two_fields(&wording, out.control(), content, |text, result| {
        text.push_str("</content><expected>");
        rich_text(text, result);
        text.push_str("</expected></step>\n");
    })?;
    let preconditions = steps::of_starts(checked, out.control(), |text, node| {
        rich_text(text, &wording::precondition(checked, node));
    })?;

    let description = [vec![notes::overview(answer)], notes::remarks(answer)].concat().join("\n\n");
    out.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<sections>\n  <section>\n")?;
    writeln!(out, "    <name>{}</name>", escape::with(escape::xml, &notes::suite_name(answer)))?;
    writeln!(out, "    <description>{}</description>", escape::with(rich_text, &description))?;
    // The importer refuses a `cases` with nothing in it.
    if answer.test_case_count() > 0 {
        out.text("    <cases>\n")?;
        cases::write_each(answer, out, |out, case| {
            out.text("      <case>\n        <title>")?;
            out.text(&escape::with(escape::xml, titles.of(case)))?;
            out.text("</title>\n        <template>Test Case (Steps)</template>\n        <references>")?;
            write_references(case, out)?;
            out.text("</references>\n        <custom>\n          <preconds>")?;
            out.piece(&preconditions, case.start)?;
            let labels: Vec<&str> = case.labels().collect();
            if !labels.is_empty() {
                write!(out, "&#10;&#10;Tags: {}", escape::with(rich_text, &labels.join(", ")))?;
            }
            out.text("</preconds>\n          <steps_separated>\n")?;
            if case.steps.is_empty() {
                write!(out, "            <step><index>1</index><content>{}", cases::START)?;
                steps.write_state(out, case.start)?;
            }
            steps.write(out, case.steps, |out, step| {
                out.text("            <step><index>")?;
                out.number(step)
            })?;
            out.text("          </steps_separated>\n        </custom>\n      </case>\n")
        })?;
        out.text("    </cases>\n")?;
    }
    out.text("  </section>\n</sections>\n")
}

/// The key, and as many tags as fit. The preconditions list them all.
fn write_references(case: &Case, out: &mut Writer) -> WriteResult {
    out.key(case.key)?;
    let mut length = case.key.letters().len();
    for tag in &case.tags {
        let tag = escape::tag(tag, &[',']);
        length += 1 + escape::width(&tag);
        if length > LONGEST_TEXT {
            break;
        }
        write!(out, ",{}", escape::with(escape::xml, &tag))?;
    }
    Ok(())
}

/// Text for a field that TestRail reads as Markdown or HTML.
fn rich_text(out: &mut String, text: &str) {
    escape::xml(out, &escape::with(escape::markdown, text));
}
