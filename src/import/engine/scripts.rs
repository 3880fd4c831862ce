//! Puts guards and actions together, as text.

use crate::guards::is_expression;

/// Adds statements to a script. A line break parts them if a comment could swallow a semicolon.
pub(in crate::import) fn append_script(script: &mut String, more: &str) {
    if !script.is_empty() && !more.is_empty() {
        script.push_str(if script.contains("//") { "\n" } else { "; " });
    }
    script.push_str(more);
}

pub(in crate::import) fn negation(text: &str) -> String {
    format!("!{}", operand(text))
}

/// The texts with `operator` between them, if there are any.
pub(in crate::import) fn joined(texts: &[String], operator: &str) -> Option<String> {
    match texts {
        [] => None,
        [only] => Some(only.clone()),
        _ => Some(texts.iter().map(|text| operand(text)).collect::<Vec<_>>().join(operator)),
    }
}

/// The text in a form that an operator can be put beside.
fn operand(text: &str) -> String {
    let name = text.trim_start_matches('!').trim_end_matches("()");
    let is_name = name.chars().all(|letter| letter.is_alphanumeric() || "_.$".contains(letter));
    match text {
        _ if is_name => text.to_owned(),
        _ if is_expression(text) => format!("({text})"),
        // A stray quote or bracket would swallow the other operands. A call is a term whose value is unknown.
        _ => format!("holds(\"{}\")", text.replace(['"', '\\', '\n'], " ")),
    }
}
