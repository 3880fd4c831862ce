//! GraphWalker's conventions for labels: `name [guard] / action;` and the words `SHARED:`, `BLOCKED`, `INIT:`,
//! `REQTAG=`, `weight=` and `dependency=`, in any order.

use crate::import::cursor::Cursor;
use crate::import::text::label;
use crate::import::walker::{self, Label};

impl Label {
    /// Text that follows no convention is the name, so that `Yes/No` stays as it is. `ignored` gets the words whose
    /// values a graph has no place for.
    pub(super) fn parse(text: &str, is_edge: bool, ignored: &mut Vec<&str>) -> Self {
        let (mut parsed, mut name) = (Self::default(), String::new());
        let mut cursor = Cursor::new(text, 0);
        // Each is looked for once, so that a long label is not searched again and again.
        let (mut may_guard, mut may_act, mut may_comment) = (is_edge, true, true);
        let openings: &[&str] = if is_edge { &["/"] } else { &["INIT:", "INIT :"] };
        while !cursor.is_done() {
            let follows_space = name.is_empty() || name.ends_with(char::is_whitespace);
            if may_comment && cursor.sees("/*") {
                may_comment = cursor.take_through("*/").is_some();
            } else if follows_space && cursor.at > 0 && cursor.sees("//") {
                cursor.take_line();
            } else if may_guard && cursor.sees("[") {
                may_guard = false;
                parsed.guard = cursor.take_bracketed('[', ']').and_then(label);
            } else if let Some(opening) = openings.iter().find(|opening| may_act && cursor.sees(opening)) {
                may_act = false;
                parsed.actions.extend(actions(&mut cursor, opening));
            } else if !parsed.keyword(&mut cursor, is_edge, name.is_empty(), ignored) {
                let word = cursor.take_while(is_word);
                name.push_str(if word.is_empty() { cursor.take(cursor.rest().ceil_char_boundary(1)) } else { word });
            }
        }
        Self { name: label(&name), ..parsed }
    }

    /// Reads one of the words and its value, if one comes next.
    fn keyword(&mut self, cursor: &mut Cursor, is_edge: bool, is_first: bool, ignored: &mut Vec<&str>) -> bool {
        let mut ahead = *cursor;
        let word = ahead.take_while(is_word);
        if word.is_empty() {
            return false;
        }
        ahead.skip_space_in_line();
        let mark = ahead.eat_one_of(":=");
        ahead.skip_space_in_line();
        let setting = ["weight", "dependency"].into_iter().find(|known| known.eq_ignore_ascii_case(word));
        match (word, mark, setting) {
            // Alone, it is more likely the name of a state.
            ("BLOCKED", None, _) if !(is_first && !is_edge && ahead.is_done()) => self.is_blocked = true,
            ("SHARED", Some(':'), _) if !is_edge => {
                self.shared = label(ahead.take_while(|letter| !letter.is_whitespace()));
            }
            ("REQTAG", Some(_), _) => {
                let is_keyword =
                    |after: &str| ["SHARED:", "INIT:", "BLOCKED"].iter().any(|word| after.starts_with(word));
                let list = ahead.take_to(|letter, after| letter == '\n' || (letter == ' ' && is_keyword(after)));
                self.tags.extend(walker::tags(list));
            }
            (_, Some('='), Some(setting)) if is_edge && !is_first => {
                ahead.take_while(|letter| letter.is_ascii_digit() || letter == '.');
                ignored.push(setting);
            }
            _ => return false,
        }
        *cursor = ahead;
        true
    }

    /// Whether only a model for GraphWalker would have this label.
    pub(super) fn is_graphwalkers(&self) -> bool {
        let is_named_so = self.name.as_ref().is_some_and(|name| name.starts_with("e_") || name.starts_with("v_"));
        let has_words = self.is_blocked || self.shared.is_some() || !self.tags.is_empty();
        is_named_so || has_words || !self.actions.is_empty()
    }
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Takes `/ a; b;` or `INIT: a; b;`, up to the last semicolon. Where that is forgotten, an assignment still counts.
fn actions(cursor: &mut Cursor, opening: &str) -> Option<String> {
    let mut ahead = *cursor;
    ahead.eat(opening);
    let rest = ahead.rest();
    let words = ["REQTAG", "BLOCKED", "SHARED", "\n[", "\nweight=", "\ndependency="];
    let after_last = rest.rfind(';').map_or(0, |end| end + 1);
    let tail = &rest[after_last..];
    let tail = &tail[..words.iter().filter_map(|word| tail.find(word)).min().unwrap_or(tail.len())];
    let is_setting = ["weight", "dependency"].iter().any(|word| tail.trim_start().starts_with(word));
    let after_name = tail.trim_start().trim_start_matches(|letter| is_word(letter) || letter == '.').trim_start();
    let is_statement = !is_setting && ["=", "++", "--", "+=", "-="].iter().any(|sign| after_name.starts_with(sign));
    let script = label(ahead.take(after_last + if is_statement { tail.len() } else { 0 }))?;
    *cursor = ahead;
    Some(script)
}
