//! One row for each step, for a spreadsheet.

use super::cases::{Step, Suite};
use super::steps::Steps;
use super::wording::ManualStep;
use super::writer::{WriteResult, Writer};
use super::{data, escape};

const COLUMNS: [&str; 9] = ["Test", "Step", "From", "Action", "Guard", "Expected", "Key", "Status", "Tags"];

/// It is what makes Excel read a file as UTF-8.
pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let mut steps = Steps::new(&suite.manual, |step: &ManualStep| {
        cells(&[&step.from, &step.action, step.guard.as_deref().unwrap_or_default(), &step.expected])
    });
    // It comes last, so that the other columns stay where programs expect them.
    let has_data = suite.answer.has_data();
    write!(out, "{BYTE_ORDER_MARK}{}{}\r\n", COLUMNS.join(","), if has_data { ",Data" } else { "" })?;
    let (mut opening, mut ending) = (String::new(), String::new());
    suite.write_each(out, None, |out, case| {
        opening.clear();
        opening.extend([itoa::Buffer::new().format(case.number), ","]);
        ending.replace_range(.., ",");
        ending.extend(case.key.letters().map(char::from));
        ending.extend([",", case.status().unwrap_or_default(), ","]);
        for (index, step) in case.steps().enumerate() {
            out.text(&opening)?;
            out.number(index + 1)?;
            steps.write(out, &Step { data: &[], ..step })?;
            out.text(&ending)?;
            // Only a test's first row has its tags, of which there can be as many as steps.
            if index == 0 && !case.tags.is_empty() {
                out.text(&escape::csv(&case.tags.join(", ")))?;
            }
            if has_data {
                out.text(&cells(&[&data::in_words(step.data)]))?;
            }
            out.text("\r\n")?;
        }
        Ok(())
    })
}

/// Cells, each after a comma.
pub(super) fn cells(texts: &[&str]) -> String {
    texts.iter().fold(String::new(), |row, text| row + "," + &escape::csv(text))
}
