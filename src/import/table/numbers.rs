//! A column of costs, with a decimal point or a decimal comma.

use super::grid::Spot;
use crate::api::{Cost, WarningCode};
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::words::quoted;

const DECIMAL_MARK: Note = Note {
    code: WarningCode::AssumedDecimalMark,
    message: "In {}, the mark was read as a decimal mark. If it parts thousands, write the cost without it.",
};

/// Sets the cost of each edge, which is given by its position, from its cell.
pub(super) fn set_costs(builder: &mut ModelBuilder, cells: &[(usize, Spot)]) -> Result<()> {
    let column_mark = cells.iter().find_map(|(_, cell)| decimal_mark(cell.text()));
    for &(edge, cell) in cells {
        builder.control.check()?;
        let text = cell.text();
        let mark = match decimal_mark(text).or(column_mark) {
            Some(mark) => mark,
            // Spreadsheets part cells by semicolons where the comma is the decimal mark.
            None if cell.row.separator() == Some(b';') && text.contains([',', '.']) => {
                cell.note(builder, DECIMAL_MARK, || quoted(text));
                if text.contains(',') { ',' } else { '.' }
            }
            None if text.contains(',') && plain(text, ',').is_some() => {
                let detail = format!(
                    "The comma in the cost {} may mark decimals or thousands. Write it as {} or as {}.",
                    quoted(text),
                    quoted(&text.replace(',', ".")),
                    quoted(&text.replace(',', "")),
                );
                return Err(cell.place(builder, Error::invalid(detail)));
            }
            None => '.',
        };
        let no_number = |_| {
            Error::invalid(format!("The cost {} is not a number. Write it as in 2.5, or leave it out.", quoted(text)))
        };
        let cost = plain(text, mark).as_deref().unwrap_or(text).parse().map_err(no_number).and_then(Cost::new);
        builder.model.edges[edge].cost = Some(cost.map_err(|error| cell.place(builder, error))?);
    }
    Ok(())
}

/// The decimal mark that a number shows, unless it has none or can be read both ways, like `1,250`.
fn decimal_mark(text: &str) -> Option<char> {
    match (plain(text, '.'), plain(text, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

/// A number with a decimal point and no marks between its thousands, if it is well formed with this decimal mark.
fn plain(text: &str, mark: char) -> Option<String> {
    let (whole, part) = text.split_once(mark).unwrap_or((text, "0"));
    let is_digits = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<&str> = whole.split([',', '.', ' ', '\'', '’', '\u{A0}', '\u{202F}']).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let is_number = is_digits(part)
        && groups.iter().all(|group| is_digits(group))
        && text.len() > usize::from(text.starts_with(mark));
    (is_number && (groups.len() == 1 || is_grouped)).then(|| format!("{}.{part}", groups.concat()))
}
