//! One row for each step, for a spreadsheet.

use super::cases::Suite;
use super::escape;
use super::steps::Steps;
use super::wording::ManualStep;
use super::writer::{WriteResult, Writer};

const COLUMNS: [&str; 9] = ["Test", "Step", "From", "Action", "Guard", "Expected", "Key", "Status", "Tags"];

/// It is what makes Excel read a file as UTF-8.
pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let mut steps = Steps::new(&suite.manual, |step: &ManualStep| {
        cells(&[&step.from, &step.action, step.guard.as_deref().unwrap_or_default(), &step.expected])
    });
    write!(out, "{BYTE_ORDER_MARK}{}\r\n", COLUMNS.join(","))?;
    let (mut opening, mut ending) = (String::new(), String::new());
    suite.write_each(out, None, |out, case| {
        opening.clear();
        opening.extend([itoa::Buffer::new().format(case.number), ","]);
        ending.replace_range(.., ",");
        ending.extend(case.key.letters().map(char::from));
        ending.extend([",", case.status().unwrap_or_default(), ",\r\n"]);
        // Only a test's first row has its tags, of which there can be as many as steps.
        let end_first_row = |out: &mut Writer| match case.tags[..] {
            [] => out.text(&ending),
            _ => write!(out, "{}{}\r\n", ending.trim_end(), escape::csv(&case.tags.join(", "))),
        };
        for (index, step) in case.steps().enumerate() {
            out.text(&opening)?;
            out.number(index + 1)?;
            steps.write(out, &step)?;
            if index == 0 { end_first_row(out) } else { out.text(&ending) }?;
        }
        Ok(())
    })
}

/// Cells, each after a comma.
pub(super) fn cells(texts: &[&str]) -> String {
    texts.iter().fold(String::new(), |row, text| row + "," + &escape::csv(text))
}
