//! A reader's warnings. Each kind is given once, names the first few items that it concerns, and lies at the first.

use super::text::position;
use crate::api::{Warning, WarningCode};
use crate::words::grouped;

/// How many items a warning names.
const MOST_NAMED: usize = 5;

/// A kind of warning, with `{}` where its items go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Note {
    pub code: WarningCode,
    pub message: &'static str,
}

impl Note {
    /// This note, of an item that starts at the byte `at` of the file.
    pub fn at(self, at: impl Into<Option<usize>>) -> PlacedNote {
        PlacedNote { note: self, at: at.into(), cell: None }
    }

    /// This note, of a workbook's cell, by its row and column from 0.
    pub fn at_cell(self, row: usize, column: usize) -> PlacedNote {
        PlacedNote { note: self, at: None, cell: Some((row + 1, column + 1)) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct PlacedNote {
    pub note: Note,
    pub at: Option<usize>,
    pub cell: Option<(usize, usize)>,
}

impl From<Note> for PlacedNote {
    fn from(note: Note) -> Self {
        note.at(None)
    }
}

struct Entry {
    first: PlacedNote,
    named: Vec<String>,
    count: u64,
}

/// Each kind in order of first use.
#[derive(Default)]
pub(super) struct Notes(Vec<Entry>);

impl Notes {
    /// `item` is called only for the few that the warning names.
    pub fn add(&mut self, placed: PlacedNote, item: impl FnOnce() -> String) {
        let known = self.0.iter().position(|entry| entry.first.note == placed.note).unwrap_or_else(|| {
            self.0.push(Entry { first: placed, named: Vec::new(), count: 0 });
            self.0.len() - 1
        });
        let entry = &mut self.0[known];
        entry.count += 1;
        if entry.named.len() < MOST_NAMED {
            entry.named.push(item());
        }
    }

    /// Without the `text` of one file, as for several files, a byte is no place.
    pub fn into_warnings(self, text: &str) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(move |Entry { first: PlacedNote { note, at, cell }, named, count }| {
            let more = count - named.len() as u64;
            let more = if more == 0 { String::new() } else { format!(" and {} more", grouped(more)) };
            let message = note.message.replacen("{}", &(named.join(", ") + &more), 1);
            let warning = Warning::new(note.code, message).with_count(count);
            match at.filter(|_| !text.is_empty()).map(|at| position(text, at)).or(cell) {
                Some((line, column)) => warning.at_line(line, column),
                None => warning,
            }
        })
    }
}
