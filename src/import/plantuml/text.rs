//! Small pieces of PlantUML's syntax, and the text that a label shows.

use crate::error::Error;
use crate::import::builder::ModelBuilder;
use crate::import::markup;
use crate::words::quoted;

/// What follows the keywords `words` at the start of `text`. Case does not matter, nor the space between the words.
pub(super) fn after<'a>(mut text: &'a str, words: &str) -> Option<&'a str> {
    for word in words.split(' ') {
        let (head, rest) = text.trim_start().split_at_checked(word.len())?;
        head.eq_ignore_ascii_case(word).then_some(())?;
        text = rest;
    }
    (!text.starts_with(is_in_name)).then(|| text.trim_start())
}

pub(super) fn after_any<'a>(text: &'a str, keywords: &[&str]) -> Option<&'a str> {
    keywords.iter().find_map(|words| after(text, words))
}

pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// A text in quotes, or else a word that may hold dots, and what follows it.
pub(super) fn name(text: &str) -> Option<(&str, &str)> {
    if let Some(rest) = text.strip_prefix('"') {
        return rest.split_once('"');
    }
    let word = text.split(|letter| !is_in_name(letter) && letter != '.').next()?;
    let word = word.split("..").next()?.trim_end_matches('.');
    (!word.is_empty()).then(|| text.split_at(word.len()))
}

/// `text` without the colour that opens it, as in `#pink:Sign;` or `#red/blue if (…)`.
pub(super) fn without_colour(text: &str) -> &str {
    let Some(colour) = text.strip_prefix('#') else { return text };
    let rest = colour.trim_start_matches(|letter: char| is_in_name(letter) || "#/\\|-$".contains(letter)).trim_start();
    match rest.strip_prefix(':') {
        Some(keyword)
            if after_any(keyword, &["if", "elseif", "while", "switch"])
                .is_some_and(|rest| rest.starts_with('(') && !rest.ends_with(';'))
                || keyword.starts_with('(') && keyword.ends_with(')') && keyword.chars().count() == 3 =>
        {
            keyword
        }
        _ => rest,
    }
}

/// `text` without the stereotypes that end it, as in `:Sign; <<input>> <<#pink>>`.
pub(super) fn without_stereotypes(mut text: &str) -> &str {
    while let Some((before, _)) = text.strip_suffix(">>").and_then(|rest| rest.rsplit_once("<<")) {
        text = before.trim_end();
    }
    text
}

/// The error for a statement that fits no form.
pub(super) fn unknown(text: &str, at: usize, diagram: &str, forms: &str, builder: &ModelBuilder) -> Error {
    let advice = match text.starts_with(['$', '%']) || name(text).is_some_and(|(_, rest)| rest.starts_with('(')) {
        true => "If it calls a macro, send the output of `plantuml -preproc`.",
        false => forms,
    };
    builder.syntax(at, format!("{} is no statement of {diagram}. {advice}", quoted(text)))
}

/// What a label shows, on one line, without its Creole and HTML styles.
pub(super) fn shown(label: &str) -> Option<String> {
    let mut text = String::new();
    for line in without_escapes(label).lines().map(str::trim) {
        let is_rule = line.len() > 1 && line.chars().all(|letter| "-=_.".contains(letter));
        if !is_rule {
            text += &without_emphasis(&without_links(&without_styles(line.trim_start_matches("= "))));
            text.push(' ');
        }
    }
    let text = markup::shown(&text).split_whitespace().collect::<Vec<_>>().join(" ");
    (!text.is_empty()).then_some(text)
}

pub(super) fn without_escapes(label: &str) -> String {
    let parts = label.split("\\\\").map(|part| {
        ["\\n", "\\l", "\\r", "%newline()", "%n()"]
            .iter()
            .fold(part.replace("\\t", " "), |text, mark| text.replace(mark, "\n"))
    });
    parts.collect::<Vec<_>>().join("\\")
}

/// Drops PlantUML's own tags, such as `<color:red>` and `<&check>`. HTML's are left for [`markup::shown`].
fn without_styles(line: &str) -> String {
    const TAGS: [&str; 9] = ["color", "size", "back", "font", "plain", "w", "u", "s", "img"];
    let mut parts = line.split('<');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let is_style = |tag: &str| {
            let is_icon = tag.strip_prefix(['&', '$']).is_some_and(|icon| icon.starts_with(is_in_name));
            is_icon || !tag.starts_with(' ') && after_any(tag.trim_start_matches('/'), &TAGS).is_some()
        };
        match part.split_once('>') {
            Some((tag, rest)) if is_style(tag) => text.push_str(rest),
            _ => text.extend(["<", part]),
        }
    }
    text
}

/// `[[address{tip} label]]` shows its label, or else its address.
fn without_links(line: &str) -> String {
    let mut parts = line.split("[[");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.split_once("]]") {
            Some((link, rest)) => {
                let (address, label) = link.split_once('}').or(link.split_once(' ')).unwrap_or((link, ""));
                text.extend([if label.trim().is_empty() { address } else { label }, rest]);
            }
            None => text.extend(["[[", part]),
        }
    }
    text
}

/// Drops pairs of marks, as in `**bold**`. A mark without a partner is text.
fn without_emphasis(line: &str) -> String {
    let mut text = line.to_owned();
    for mark in ["**", "\"\"", "__", "~~", "//"] {
        let count = text.matches(mark).count();
        if !(mark == "//" && text.contains("://")) {
            text = text.replacen(mark, "", count - count % 2);
        }
    }
    text
}
