//! A column of priorities. In the graph a higher number counts for more, while testers write `High` or `P1`.

use super::grid::Spot;
use super::headers::fold;
use crate::api::{Details, WarningCode};
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::words::quoted;

const MAPPED: Note = Note {
    code: WarningCode::AssumedPriority,
    message: "Priorities were read as numbers, of which a higher one counts for more: {}.",
};
const AS_WRITTEN: Note = Note {
    code: WarningCode::AssumedPriority,
    message: "Priorities were read as they stand, so {} counts for the most. If 1 is your most urgent, write P1, P2 \
              and so on.",
};
const UNKNOWN: Note = Note {
    code: WarningCode::IgnoredField,
    message: "Priorities that are not known were left out: {}. Write a whole number from 1, High, Medium, Low, or P1.",
};

/// From the level 0 up, as [`fold`] leaves them.
const LEVELS: [&str; 6] = [
    "lowest verylow trivial wont",
    "low l minor could couldhave niedrig gering basse faible baja baixa низкии 低",
    "medium m med mid normal moderate should shouldhave mittel moyenne media среднии 中",
    "high h major important must musthave hoch haute elevee alta высокии 高",
    "highest veryhigh critical urgent kritisch critique critica критическии 最高 紧急 緊急",
    "blocker",
];

/// The level of a word or of `P1`, on a scale where Low and P3 are 1. Of `1 - High`, the word counts.
fn level(cell: &str) -> Option<i64> {
    let name = fold(&cell.replace('(', " "));
    let word = name.trim_start_matches('p').trim_matches(|letter: char| letter.is_ascii_digit());
    let of_word = LEVELS.iter().position(|words| words.split(' ').any(|known| known == word));
    let of_number = || name.strip_prefix("prio").or(name.strip_prefix('p'))?.parse::<u8>().ok();
    of_word.map(|level| level as i64).or_else(|| Some(4 - i64::from(of_number()?)))
}

/// Sets the priority of each edge, which is given by its position, from its cell.
pub(super) fn set_priorities(builder: &mut ModelBuilder, cells: &[(usize, Spot)]) -> Result<()> {
    let mut levels = Vec::new();
    for (_, cell) in cells {
        builder.control.check()?;
        levels.push(level(cell.text()));
    }
    let lowest = levels.iter().flatten().fold(1, |lowest, &level| level.min(lowest));
    let (mut mapped, mut highest_number) = (std::collections::BTreeMap::new(), None);
    for (&(edge, cell), level) in cells.iter().zip(levels) {
        let number = cell.text().parse().ok().filter(|number| (1..=Details::HIGHEST_PRIORITY).contains(number));
        if number > highest_number.map(|(highest, _)| highest) {
            highest_number = number.map(|number| (number, cell));
        }
        let from_word = level.map(|level| (level + 1 - lowest) as u32);
        if let Some(priority) = from_word {
            mapped.entry(priority).or_insert(cell);
        }
        match number.or(from_word) {
            Some(priority) => builder.model.edges[edge].details.priority = Some(priority),
            None => cell.note_name(builder, UNKNOWN, cell.text()),
        }
    }
    for (priority, cell) in mapped.into_iter().rev() {
        cell.note(builder, MAPPED, || format!("{} is {priority}", quoted(cell.text())));
    }
    if let Some((highest, cell)) = highest_number.filter(|&(highest, _)| highest > 1) {
        cell.note(builder, AS_WRITTEN, || highest.to_string());
    }
    Ok(())
}
