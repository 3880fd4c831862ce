//! One row for each step, for a spreadsheet.

use super::cases::{self, Suite};
use super::escape;
use super::steps::Steps;
use super::writer::{WriteResult, Writer};

pub(super) const COLUMNS: [&str; 9] = ["Test", "Step", "From", "Action", "Guard", "Expected", "Key", "Status", "Tags"];

/// It is what makes Excel read a file as UTF-8.
pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let graph = &suite.answer.checked.graph;
    let action_and_guard = |action: &str, guard: Option<&str>| cells(&[action, guard.unwrap_or_default()]);
    let steps = Steps::in_two_fields(&suite.wording, out.control(), action_and_guard, |result| cells(&[result]))?;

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
        if case.steps.is_empty() {
            write!(out, "{opening}1{0},{1},{0}", steps.results.get(case.start), cases::START)?;
            return end_first_row(out);
        }
        for (index, &edge) in case.steps.iter().enumerate() {
            out.text(&opening)?;
            out.number(index + 1)?;
            out.piece(&steps.results, graph.edge(edge).from)?;
            steps.write(out, edge)?;
            if index == 0 { end_first_row(out) } else { out.text(&ending) }?;
        }
        Ok(())
    })
}

/// Cells, each after a comma.
pub(super) fn cells(texts: &[&str]) -> String {
    texts.iter().fold(String::new(), |row, text| row + "," + &escape::csv(text))
}
