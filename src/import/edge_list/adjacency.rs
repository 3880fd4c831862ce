//! Lines with several targets: `1: 2 3` and `1 -> 2 3`. A name may hold spaces, so the other lines decide whether
//! `a -> b c` has one target or two.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::words::{arrow_at, first_arrow, listed, outside_quotes, split, unquoted, without_label, words};
use crate::api::WarningCode;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::evidence::is_code;

const ONE_NAME: Note = Note {
    code: WarningCode::AssumedCell,
    message: "After an arrow, each of these was read as one name: {}. If it is several, put commas between them.",
};

/// Whether the key of `initial: 1` or `final: 4` names sources, if it is such a key.
pub(super) fn names_sources(key: &str) -> Option<bool> {
    match key.trim().to_lowercase().trim_end_matches('s').trim_end_matches(" node") {
        "source" | "initial" | "start" => Some(true),
        "sink" | "final" | "end" => Some(false),
        _ => None,
    }
}

/// What the whole file says of its names.
#[derive(Default)]
struct Names<'t> {
    /// Those before an arrow or a colon.
    left: HashSet<&'t str>,
    /// What stands after one, as a whole.
    right: HashSet<&'t str>,
    /// The words, and the names between commas, after a colon.
    listed: HashSet<&'t str>,
    /// Such keys as `start` and `end`, which may be nodes too.
    keys: HashSet<&'t str>,
    has_spaces: bool,
    /// Whether some line can only be a node and its targets.
    has_lists: bool,
}

pub(super) struct Adjacency<'t, Lines> {
    lines: Lines,
    /// Most lists have no line that needs them.
    names: OnceCell<Names<'t>>,
}

/// What stands before and after a line's only colon.
fn around_colon(line: &str) -> Option<(&str, &str)> {
    let mut colons = outside_quotes(line).filter(|&at| line[at..].starts_with(':'));
    let colon = colons.next().filter(|_| colons.next().is_none())?;
    Some((line[..colon].trim(), &line[colon + 1..])).filter(|(name, list)| !name.is_empty() && !list.starts_with('/'))
}

fn without_brackets(list: &str) -> &str {
    list.strip_prefix(['[', '{']).and_then(|rest| rest.strip_suffix([']', '}'])).unwrap_or(list)
}

impl<'t, Lines: Iterator<Item = &'t str> + Clone> Adjacency<'t, Lines> {
    pub fn new(lines: Lines) -> Self {
        Self { lines, names: OnceCell::new() }
    }

    fn names(&self) -> &Names<'t> {
        self.names.get_or_init(|| {
            let mut names = Names::default();
            for line in self.lines.clone() {
                if first_arrow(line).is_some() {
                    let mut path = without_label(line).0;
                    while let Some((at, (arrow, _))) =
                        first_arrow(path).and_then(|at| Some((at, arrow_at(&path[at..])?)))
                    {
                        names.left.insert(path[..at].trim());
                        path = &path[at + arrow.len()..];
                    }
                    names.right.insert(path.trim());
                } else if let Some((name, list)) = around_colon(line) {
                    if names_sources(name).is_some() {
                        names.keys.insert(name);
                        continue;
                    }
                    // `a:1 b` is an edge between two names, unless other lines are lists.
                    names.has_lists |= list.is_empty() || list.starts_with([' ', '\t']) || words(line).count() == 1;
                    names.left.insert(name);
                    let list = without_brackets(list.trim());
                    names.listed.extend(listed(list).chain(list.split(',').map(str::trim)));
                }
            }
            // `key: value` lines, as in YAML or a letter, lead to no other line's name.
            let is_linked = names.left.len() == 1
                || !names.listed.is_disjoint(&names.left)
                || !names.listed.is_disjoint(&names.keys);
            names.has_lists &= is_linked || names.listed.iter().flat_map(|list| listed(list)).all(is_code);
            names.has_spaces = names.left.iter().any(|name| name.contains(' ') && unquoted(name) == *name);
            names
        })
    }

    /// The node and the list of `1: 2 3`, if that is what the line is.
    pub fn line(&self, line: &'t str) -> Option<(&'t str, &'t str)> {
        let (name, list) = line.contains(':').then(|| around_colon(line))??;
        let names = self.names();
        let is_node = match names_sources(name) {
            None => true,
            // Among lists, `start: a b` is a node with two exits, and `start: a` says where tests start.
            Some(is_source) => {
                names.listed.contains(name)
                    || (is_source && name.eq_ignore_ascii_case("start") && listed(list).count() > 1)
            }
        };
        (names.has_lists && is_node).then_some((name, list.trim()))
    }

    pub fn after_colon(&self, list: &'t str) -> Vec<&'t str> {
        match without_brackets(list).trim() {
            "" | "-" | "—" => Vec::new(),
            list if self.names().left.contains(list) => vec![list],
            list if list.contains(',') => split(list, |letter| letter == ',').collect(),
            list => words(list).collect(),
        }
    }

    /// The targets after a line's last arrow, if there are several.
    pub fn after_arrow(&self, builder: &mut ModelBuilder, part: &'t str) -> Option<Vec<&'t str>> {
        if !part.contains([' ', ',', '\t']) {
            return None;
        }
        let list = without_brackets(part);
        if outside_quotes(list).any(|at| list[at..].starts_with(',')) {
            return Some(split(list, |letter| letter == ',').collect());
        }
        let (names, words): (_, Vec<&str>) = (self.names(), words(list).collect());
        if words.len() < 2 || names.left.contains(part) {
            return None;
        }
        let is_known = |word: &&str| names.left.contains(word) || names.right.contains(word);
        if list.len() < part.len()
            || (!names.has_spaces && (words.iter().all(is_known) || words.iter().copied().all(is_code)))
        {
            return Some(words);
        }
        if !names.has_spaces && words.iter().any(is_known) {
            builder.note_name(ONE_NAME, part);
        }
        None
    }
}
