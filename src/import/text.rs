//! Lines, labels and places in the text of a file.

use crate::error::{Error, ErrorCode};

/// A label without blank lines or space around its lines, if anything is left.
pub(super) fn label(text: &str) -> Option<String> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let first = lines.next()?.to_owned();
    Some(lines.fold(first, |label, line| label + "\n" + line))
}

/// Whether a line says what a state does on entry, on exit or meanwhile, as in `entry / start the fan`.
pub(super) fn is_activity(line: &str) -> bool {
    let Some((when, _)) = line.trim_start_matches(['/', '-', ' ']).split_once(['/', ':', '[']) else { return false };
    let when = when.to_lowercase().replace([' ', '_', '(', ')'], "");
    ["entry", "enter", "exit", "do", "during"].contains(&when.trim_start_matches("on").trim_end_matches("action"))
}

/// The two sides of the slash in `event [guard] / action`. One in brackets parts nothing.
pub(super) fn split_action(label: &str) -> (&str, Option<&str>) {
    let mut depth = 0;
    let slash = label.find(|letter| {
        depth += isize::from(matches!(letter, '[' | '(')) - isize::from(matches!(letter, ']' | ')'));
        letter == '/' && depth <= 0
    });
    slash.map_or((label, None), |slash| (&label[..slash], Some(&label[slash + 1..])))
}

/// Each line of `text`, with the byte where it starts.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.lines().map(move |line| (offset(text, line), line))
}

/// The byte where `part`, a slice of `text`, starts.
pub(super) fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr().saturating_sub(text.as_ptr().addr())
}

/// The line and column, both from 1, of the byte `at`.
pub(super) fn position(text: &str, at: usize) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(at)];
    let line_start = before.rfind('\n').map_or(0, |end| end + 1);
    (before.bytes().filter(|&byte| byte == b'\n').count() + 1, before[line_start..].chars().count() + 1)
}

pub(super) fn syntax(text: &str, at: usize, detail: impl Into<String>) -> Error {
    let (line, column) = position(text, at);
    Error::new(ErrorCode::Syntax, detail).at_line(line, column)
}
