//! Finds names that were most likely meant as one. Where naming a node is enough to make it, a slip splits it in two.

use std::collections::hash_map::{Entry, HashMap};

use unicode_normalization::UnicodeNormalization;

use super::builder::{ModelBuilder, Note};
use crate::api::WarningCode;
use crate::error::Result;
use crate::graph::ids;
use crate::words::quoted;

const SIMILAR: Note = Note {
    code: WarningCode::SimilarNames,
    message: "Names that differ only in case, spacing or the form of a letter were read as different nodes: {}. If \
              they are one node, spell them alike.",
};

pub(super) fn warn(builder: &mut ModelBuilder) -> Result<()> {
    // Names that are all in their plainest form already differ, and large generated graphs have only such.
    let is_plain = |byte: u8| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_';
    if builder.model.nodes.iter().all(|node| node.id.bytes().all(is_plain)) {
        return Ok(());
    }
    let nodes = std::mem::take(&mut builder.model.nodes);
    let mut first_spelling = HashMap::new();
    // `a` beside `A` is an old habit in graphs, and two nodes that both have a label were declared on purpose.
    for (id, node) in ids(nodes.len()).zip(&nodes).filter(|(_, node)| node.id.len() > 1) {
        builder.control.check()?;
        match first_spelling.entry(fold(&node.id)) {
            Entry::Vacant(new) => drop(new.insert(node)),
            Entry::Occupied(first) if first.get().label.is_none() || node.label.is_none() => {
                builder.note_node(SIMILAR, id, || format!("{} and {}", quoted(&first.get().id), quoted(&node.id)));
            }
            Entry::Occupied(_) => {}
        }
    }
    builder.model.nodes = nodes;
    Ok(())
}

fn fold(name: &str) -> String {
    let is_seen =
        |letter: &char| !letter.is_whitespace() && !matches!(letter, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}');
    let name = name.trim_end_matches('.');
    if name.is_ascii() {
        return name.to_ascii_lowercase().replace([' ', '\t', '\n'], "");
    }
    name.nfkc().filter(is_seen).flat_map(char::to_lowercase).collect()
}
