//! How a table writes the names of its rows. That tells prose from the name of a last state, which may have no row.

use super::notation::is_constant;

/// A text needs this many more words than any row's name to be prose, if it is written otherwise and if it is not.
const MORE_IF_UNLIKE: usize = 2;
const MORE_IF_ALIKE: usize = 5;

#[derive(Clone, Copy)]
enum Case {
    Lower,
    Capitalised,
    Constant,
}

impl Case {
    fn of(text: &str) -> Self {
        match text {
            _ if text.starts_with(char::is_lowercase) => Self::Lower,
            _ if !text.contains(char::is_lowercase) && is_constant(text) => Self::Constant,
            _ => Self::Capitalised,
        }
    }
}

#[derive(Default)]
pub(super) struct Spelling {
    most_words: usize,
    has_underscores: bool,
    has_case: [bool; 3],
}

impl Spelling {
    pub fn of<'n>(names: impl Iterator<Item = &'n str>) -> Self {
        let mut spelling = Self::default();
        for name in names {
            spelling.most_words = spelling.most_words.max(name.split(' ').count());
            spelling.has_underscores |= name.contains('_');
            spelling.has_case[Case::of(name) as usize] = true;
        }
        spelling
    }

    /// Whether names are written as `on_hold` is, so that a space ends one.
    pub fn joins_words(&self) -> bool {
        self.has_underscores && self.most_words == 1
    }

    /// Beside the rows `New` and `Paid`, `the lamp blinks` is prose and `Closed by customer` is a state.
    pub fn is_prose(&self, text: &str) -> bool {
        let is_alike = self.has_case[Case::of(text) as usize] && !self.joins_words();
        text.split(' ').count() >= self.most_words + if is_alike { MORE_IF_ALIKE } else { MORE_IF_UNLIKE }
    }
}
