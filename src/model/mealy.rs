//! Labels of the form `input / output`, as a Mealy machine has them.

use super::IndexedModel;

/// Whether the model has labels on its edges, and [`split`] parts them all.
pub(crate) fn is_mealy(model: &IndexedModel) -> bool {
    let mut labels = labels(model).peekable();
    labels.peek().is_some() && labels.all(|label| split(label).is_some())
}

/// Whether most labels have a slash. Where only a few do, it likelier means "or", as in `timed out / cancelled`.
pub(crate) fn mostly_splits(model: &IndexedModel) -> bool {
    labels(model).map(|label| if split(label).is_some() { 1 } else { -1 }).sum::<i64>() > 0
}

/// The try of an invalid event is labelled with an input alone, and so does not count.
fn labels(model: &IndexedModel) -> impl Iterator<Item = &str> {
    let drawn = model.edges.iter().filter(|edge| !edge.details.refused);
    drawn.filter_map(|edge| edge.label.as_deref()).filter(|label| !label.trim().is_empty())
}

/// The input and the output of a label, both trimmed. The input is never empty, but the output may be.
///
/// They part at a slash outside brackets: the first with a space on both sides, or else the first of all. A slash
/// that opens a path, as in `GET /users` or `http://host`, or that closes a tag, parts nothing.
pub(crate) fn split(label: &str) -> Option<(&str, &str)> {
    let (mut depth, mut first, mut spaced) = (0_usize, None, None);
    for (at, letter) in label.char_indices() {
        match letter {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            '/' if depth == 0 => {
                let (before, after) = (&label[..at], &label[at + 1..]);
                let space_before = before.ends_with(char::is_whitespace);
                if space_before && (after.is_empty() || after.starts_with(char::is_whitespace)) {
                    spaced = Some(at);
                    break;
                }
                first.get_or_insert((at, space_before || after.starts_with('/') || before.ends_with('<')));
            }
            _ => {}
        }
    }
    let at = spaced.or(first.and_then(|(at, opens_path)| (!opens_path).then_some(at)))?;
    let (input, output) = (label[..at].trim(), label[at + 1..].trim());
    (!input.is_empty()).then_some((input, output))
}

/// The event in a label: without an output, and without the condition in `pay [card is valid] / print receipt`.
pub(crate) fn event(label: &str, is_mealy: bool) -> &str {
    let input =
        split(label).filter(|(input, _)| is_mealy || input.ends_with(']')).map_or(label, |(input, _)| input).trim();
    match input.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
        Some((event, _)) if event.is_empty() || event.ends_with(' ') => event.trim_end(),
        _ => input,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;
    use crate::model::{Edge, Model};

    #[test]
    fn a_label_parts_at_its_slash() {
        for (label, parts) in [
            ("coin/ok", Some(("coin", "ok"))),
            ("Hello / Alert/Closed", Some(("Hello", "Alert/Closed"))),
            ("GET /users / 200", Some(("GET /users", "200"))),
            ("pub(a/b)/ack", Some(("pub(a/b)", "ack"))),
            ("tick /", Some(("tick", ""))),
            ("GET /users/1", None),
            ("open http://host/a", None),
            ("type <b>x</b>", None),
            ("/ beep", None),
            ("pay", None),
        ] {
            assert_eq!(split(label), parts, "{label}");
        }
    }

    #[test]
    fn every_label_must_part() {
        let model = |labels: &[&str]| {
            let model = labels
                .iter()
                .fold(Model::default(), |model, &label| model.with_edge(Edge::new("a", "b").with_label(label)));
            IndexedModel::of(model, &Control::new()).unwrap()
        };
        assert!(is_mealy(&model(&["coin/ok", "", "push / no"])));
        assert!(!is_mealy(&model(&["Save/Exit", "Open"])));
        assert!(!is_mealy(&model(&[""])));
    }
}
