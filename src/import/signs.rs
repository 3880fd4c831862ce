//! Tests that tell a format by its text, for the readers that have none of their own.

use std::collections::BTreeMap;

use serde::de::IgnoredAny;

/// The text from its first word that is no comment of DOT's.
pub(super) fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.as_bytes() {
            [b'#', ..] | [b'/', b'/', ..] => "\n",
            [b'/', b'*', ..] => "*/",
            _ => return text,
        };
        text = text.split_once(end).map_or("", |(_, rest)| rest);
    }
}

pub(super) fn is_graphwalker(text: &str) -> bool {
    if !text.contains("\"models\"") && !text.contains("\"targetVertexId\"") {
        return false;
    }
    // Broken JSON gets the same message from either reader.
    serde_json::from_str::<BTreeMap<String, IgnoredAny>>(text).is_ok_and(|fields| {
        !fields.contains_key("graph") && (fields.contains_key("models") || fields.contains_key("vertices"))
    })
}

pub(super) fn is_drawio(root: &str, text: &str) -> bool {
    matches!(root, "mxfile" | "mxGraphModel") || (root == "svg" && text.contains("content="))
}

pub(super) fn is_dot(text: &str) -> bool {
    let (word, rest) = first_word(after_comments(text));
    let next = after_comments(rest);
    match word.to_ascii_lowercase().as_str() {
        "digraph" => !next.starts_with(['-', ',']),
        "strict" => ["graph", "digraph"].iter().any(|kind| first_word(next).0.eq_ignore_ascii_case(kind)),
        // Mermaid's flowcharts open with `graph` too, but no brace follows the next word.
        "graph" => {
            let on_same_line = !rest[..rest.len() - next.len()].contains('\n');
            let after_name = if on_same_line { after_comments(first_word(next).1) } else { next };
            next.starts_with('"') || after_name.starts_with('{')
        }
        _ => false,
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len()))
}
