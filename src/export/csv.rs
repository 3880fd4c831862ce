//! One row for each step, for a spreadsheet.

use super::steps::Steps;
use super::wording::{self, Wording};
use super::writer::{Pieces, WriteResult, Writer};
use super::{cases, escape};
use crate::api::Answer;

pub(super) const COLUMNS: [&str; 9] = ["Test", "Step", "From", "Action", "Guard", "Expected", "Key", "Status", "Tags"];

/// It is what makes Excel read a file as UTF-8.
pub(super) const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) fn write(answer: &Answer, out: &mut Writer) -> WriteResult {
    let (checked, graph) = (&answer.checked, &answer.checked.graph);
    let states = Pieces::new(graph.node_count(), out.control(), |text, node| {
        next_cell(text, &wording::state(checked, node));
    })?;
    let action_and_guard = |text: &mut String, action: &str, guard: Option<&str>| {
        next_cell(text, action);
        next_cell(text, guard.unwrap_or_default());
    };
    let wording = Wording::new(checked, out.control())?;
    let steps = Steps::in_two_fields(&wording, out.control(), action_and_guard, next_cell)?;

    write!(out, "{BYTE_ORDER_MARK}{}\r\n", COLUMNS.join(","))?;
    let (mut opening, mut ending) = (String::new(), String::new());
    cases::write_each(answer, out, |out, case| {
        opening.clear();
        opening.extend([itoa::Buffer::new().format(case.number), ","]);
        ending.replace_range(.., ",");
        ending.extend(case.key.letters().map(char::from));
        ending.extend([",", case.status().unwrap_or_default(), ",\r\n"]);
        // Only a test's first row has its tags, of which there can be as many as steps.
        let end_first_row = |out: &mut Writer| match case.tags[..] {
            [] => out.text(&ending),
            _ => write!(out, "{}{}\r\n", ending.trim_end(), escape::with(escape::csv, &case.tags.join(", "))),
        };
        if case.steps.is_empty() {
            write!(out, "{opening}1{0},{1},{0}", states.get(case.start), cases::START)?;
            return end_first_row(out);
        }
        for (index, &edge) in case.steps.iter().enumerate() {
            out.text(&opening)?;
            out.number(index + 1)?;
            out.piece(&states, graph.edge(edge).from)?;
            steps.write_one(out, edge)?;
            if index == 0 { end_first_row(out) } else { out.text(&ending) }?;
        }
        Ok(())
    })
}

/// A comma and a cell.
pub(super) fn next_cell(row: &mut String, text: &str) {
    row.push(',');
    escape::csv(row, text);
}
