//! A reader's warnings. Each kind is given once, and names the first few items that it concerns.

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

/// Each kind in order of first use, with the items that it names and the number of further ones.
#[derive(Default)]
pub(super) struct Notes(Vec<(Note, Vec<String>, u64)>);

impl Notes {
    /// `item` is called only for the few that the warning names.
    pub fn add(&mut self, note: Note, item: impl FnOnce() -> String) {
        let known = self.0.iter().position(|(known, ..)| *known == note).unwrap_or_else(|| {
            self.0.push((note, Vec::new(), 0));
            self.0.len() - 1
        });
        let (_, named, more) = &mut self.0[known];
        if named.len() < MOST_NAMED { named.push(item()) } else { *more += 1 }
    }

    pub fn into_warnings(self) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(|(note, named, more)| {
            let more = if more == 0 { String::new() } else { format!(" and {} more", grouped(more)) };
            Warning::new(note.code, note.message.replacen("{}", &(named.join(", ") + &more), 1))
        })
    }
}
