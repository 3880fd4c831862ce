//! How names are written in a cell: in lists, with arrows, and with guards and remarks in brackets.

use super::headers::{Role, can_be};
use super::marks::{self, Mark};

pub(super) fn without_arrow(cell: &str) -> &str {
    let arrows = ["→", "⇒", "-->", "->", "=>", "go to ", "Go to ", "goto "];
    let rest = arrows.iter().find_map(|arrow| cell.strip_prefix(arrow)).map(str::trim_start);
    rest.filter(|rest| !rest.is_empty()).unwrap_or(cell)
}

/// The steps of `A → B`, of `A → B → C` and of `A ↔ B`. There are none if the cell has no arrow.
pub(super) fn steps(cell: &str) -> Vec<(&str, &str)> {
    const TWO_WAY: [&str; 4] = ["<-->", "<->", "↔", "⇄"];
    const ONE_WAY: [&str; 8] = ["-->", "->", "==>", "=>", "→", "⇒", "⟶", "➔"];
    let (mut names, mut is_two_way, mut start) = (Vec::new(), Vec::new(), 0);
    for (at, _) in outside_brackets(cell) {
        if let Some(arrow) = TWO_WAY.iter().chain(&ONE_WAY).find(|arrow| at >= start && cell[at..].starts_with(**arrow))
        {
            names.push(cell[start..at].trim());
            is_two_way.push(TWO_WAY.contains(arrow));
            start = at + arrow.len();
        }
    }
    names.push(cell[start..].trim());
    let mut steps = Vec::new();
    for (pair, is_two_way) in names.windows(2).zip(is_two_way).filter(|(pair, _)| !pair[1].is_empty()) {
        // `→ A` says where tests start, as a dash under From does.
        let (from, to) = (if pair[0].is_empty() { "-" } else { pair[0] }, pair[1]);
        steps.push((from, to));
        steps.extend(is_two_way.then_some((to, from)));
    }
    steps
}

/// The characters that no bracket encloses, each with its byte.
pub(super) fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0_usize;
    text.char_indices().filter(move |&(_, letter)| {
        let was_outside = depth == 0;
        match letter {
            '(' | '[' | '（' => depth += 1,
            ')' | ']' | '）' => depth = depth.saturating_sub(1),
            _ => {}
        }
        was_outside
    })
}

/// The inside of `{A, B}` or `[A]`.
pub(super) fn set(cell: &str) -> Option<&str> {
    cell.strip_prefix(['{', '['])?.strip_suffix(['}', ']']).filter(|inside| !inside.contains(['[', ']']))
}

/// The items of `A, B`, `A / B`, `A or B` or `{A, B}`. A cell with an empty item, such as `/home`, is one.
pub(super) fn parts(cell: &str) -> Vec<&str> {
    let list = set(cell).unwrap_or(cell);
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, letter) in outside_brackets(list) {
        let joint = match letter {
            _ if at < start => None,
            ',' | ' ' => [", or ", ", else ", ",\n", ",", " or ", " and ", " & ", " else "]
                .into_iter()
                .find(|joint| list[at..].starts_with(joint)),
            ';' | '/' | '|' | '\n' | '、' | '，' | '／' => Some(&list[at..at + letter.len_utf8()]),
            _ => None,
        };
        if let Some(joint) = joint {
            parts.push(without_arrow(list[start..at].trim()));
            start = at + joint.len();
        }
    }
    parts.push(without_arrow(list[start..].trim()));
    if parts.contains(&"") { vec![cell] } else { parts }
}

/// The name, guard and remark of `Paid [guard] (remark)`.
pub(super) fn annotated(text: &str) -> (&str, Option<&str>, Option<&str>) {
    let (mut name, mut guard, mut remark) = (text, None, None);
    for _ in 0..2 {
        let last = outside_brackets(name).last().filter(|&(at, letter)| at > 0 && "([（".contains(letter));
        let Some((at, open)) = last else { break };
        let Some(inside) = name[at + open.len_utf8()..].strip_suffix([')', ']', '）']) else { break };
        *if open == '[' { &mut guard } else { &mut remark } = Some(inside.trim());
        name = name[..at].trim_end();
    }
    (name, guard, remark)
}

/// The state of `Idle (initial)` or `Done (final)`, and whether it is the initial one.
pub(super) fn marked_end(cell: &str) -> Option<(&str, bool)> {
    let (name, _, remark) = annotated(cell);
    let is_initial = match remark?.to_lowercase().trim_end_matches(" state") {
        "initial" | "start" => true,
        "final" | "terminal" | "end" => false,
        _ => return None,
    };
    marks::sign(name)
        .or_else(|| marks::word(name).filter(|&word| word == Mark::Nothing))
        .is_none()
        .then_some((name, is_initial))
}

/// The `S1` of `S1 Wait for card`, `S1) Wait` or `S1: Wait`.
pub(super) fn code(name: &str) -> Option<&str> {
    let (code, _) = name.split_once([' ', ')', ':', '.'])?;
    let digits = code.trim_start_matches(|letter: char| letter.is_ascii_alphabetic());
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(code)
}

/// Which states a wildcard stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    All,
    /// `any active state`: those with a way out.
    Open,
    /// `any final state`: those with none.
    Final,
}

/// Whether a cell opens with the Chinese or Japanese for "any", which no space follows.
pub(super) fn opens_with_any(cell: &str) -> bool {
    ["任意", "任何", "任一", "所有"].iter().any(|word| cell.starts_with(word))
}

/// The scope of the wildcard that a cell is. `All items` may be a screen, so after `all` a word must speak of states.
pub(super) fn scope(cell: &str) -> Option<Scope> {
    let is_any = |text: &str| marks::sign(text).or_else(|| marks::word(text)) == Some(Mark::Any);
    if is_any(cell) && (marks::before_remark(cell) == cell || annotated(cell).2.is_some_and(is_any)) {
        return Some(Scope::All);
    }
    let text = cell.to_lowercase();
    let words: Vec<&str> = text.split([' ', '-', '(', ')', ',']).filter(|word| !word.is_empty()).collect();
    let first = *words.first()?;
    let (is_negated, speaks_of_ends) = (words.contains(&"non") || words.contains(&"not"), speaks_of_ends(&text));
    let speaks_of_states = || is_negated || speaks_of_ends || words.iter().any(|word| can_be(word, &[Role::From]));
    let is_wildcard = is_any(cell)
        || matches!(first, "any" | "*")
        || opens_with_any(cell)
        || ((is_any(first) || first == "every") && speaks_of_states())
        || (first == "non" && speaks_of_ends);
    is_wildcard.then_some(if speaks_of_ends && !is_negated { Scope::Final } else { Scope::Open })
}

/// Whether a text has a word such as `final`.
pub(super) fn speaks_of_ends(text: &str) -> bool {
    text.split([' ', '-', '(', ')']).any(|word| marks::word(word) == Some(Mark::Terminal))
}

/// The condition in a remark such as `if it is paid`.
pub(super) fn condition(remark: &str) -> Option<&str> {
    let stripped = ["if ", "only if ", "when ", "once "].iter().find_map(|word| remark.strip_prefix(word));
    stripped.or_else(|| ["unless ", "after "].iter().any(|word| remark.starts_with(word)).then_some(remark))
}

/// Whether a name is written as a constant is, so that it stands out from prose.
pub(super) fn is_constant(name: &str) -> bool {
    name.contains('_') || (name.len() > 1 && name.contains(char::is_uppercase) && !name.contains(char::is_lowercase))
}

/// The `Any` of `Any (except A, B)`, and the states that it leaves out.
pub(super) fn exceptions(cell: &str) -> (&str, Vec<&str>) {
    let words = ["except for ", "except ", "but ", "other than ", "außer ", "sauf ", "excepto ", "exceto ", "кроме "];
    match words.iter().find_map(|word| cell.split_once(word)) {
        Some((head, rest)) => (head.trim_end_matches([' ', ',', '(']), parts(rest.trim_end_matches(')'))),
        None => (cell, Vec::new()),
    }
}

/// Whether a statement sets a variable, as `n = 0` and `n++` do.
pub(super) fn is_assignment(statement: &str) -> bool {
    let statement =
        ["var ", "let ", "const "].iter().find_map(|word| statement.strip_prefix(word)).unwrap_or(statement);
    let is_name = |letter: char| letter.is_alphanumeric() || "_$.".contains(letter);
    if let Some(name) = statement.strip_prefix("++").or(statement.strip_prefix("--")) {
        return !name.is_empty() && name.chars().all(is_name);
    }
    let rest = statement.trim_start_matches(is_name);
    let (has_name, rest) = (rest.len() < statement.len(), rest.trim_start());
    let is_step = ["++", "--"]
        .iter()
        .filter_map(|sign| rest.strip_prefix(sign))
        .any(|after| after.is_empty() || after.starts_with(','));
    has_name && (is_step || ["=", "+=", "-=", "*=", "%="].iter().any(|sign| rest.starts_with(sign)))
}
