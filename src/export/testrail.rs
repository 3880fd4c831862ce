//! XML for TestRail's importer: one section, with a "Test Case (Steps)" case for each test.

use super::cases::{Case, Suite};
use super::steps::Form;
use super::writer::{WriteResult, Writer};
use super::{escape, notes};

/// The limit on a title, and on the list of references.
const LONGEST_TEXT: usize = 250;

const FORM: Form = Form {
    around: ["            <step><index>", "</index><content>", "</content><expected>", "</expected></step>\n"],
    escape: rich_text,
};

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let (answer, mut write_steps) = (suite.answer, FORM.steps(&suite.manual, 1));
    out.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<sections>\n  <section>\n")?;
    writeln!(out, "    <name>{}</name>", escape::xml(&notes::suite_name(answer)))?;
    writeln!(out, "    <description>{}</description>", rich_text(&suite.notes(out.control())?.join("\n\n")))?;
    // The importer refuses a `cases` with nothing in it.
    if answer.test_case_count() > 0 {
        out.text("    <cases>\n")?;
        suite.write_each(out, Some(LONGEST_TEXT), |out, case| {
            writeln!(out, "      <case>\n        <title>{}</title>", escape::xml(case.title))?;
            out.text("        <template>Test Case (Steps)</template>\n        <references>")?;
            write_references(case, out)?;
            write!(
                out,
                "</references>\n        <custom>\n          <preconds>{}",
                rich_text(&suite.precondition(case.start))
            )?;
            let labels = Vec::from_iter(case.labels());
            if !labels.is_empty() {
                write!(out, "&#10;&#10;Tags: {}", rich_text(&labels.join(", ")))?;
            }
            out.text("</preconds>\n          <steps_separated>\n")?;
            write_steps(out, case)?;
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
        write!(out, ",{}", escape::xml(&tag))?;
    }
    Ok(())
}

/// Text for a field that TestRail reads as Markdown or HTML.
fn rich_text(text: &str) -> String {
    escape::xml(&escape::markdown(text))
}
