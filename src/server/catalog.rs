//! What the page offers, from the tables that the server works by. web/catalog.js has the types.

use serde_json::{Value, json};

use crate::choice::Choice;
use crate::criteria::{Criterion, DEFAULT_MAX_REPEATS};
use crate::export::Output;
use crate::import::Format;
use crate::options;

pub(super) fn catalog() -> Value {
    let criteria = Criterion::VALUES.iter().map(|criterion| {
        let (place, name, about) = criterion.definition().menu;
        json!({"criterion": criterion, "place": place, "name": name, "about": about})
    });
    let formats = Format::VALUES.iter().map(|format| json!({"format": format, "name": format.definition().title}));
    let outputs = Output::VALUES.iter().map(|output| {
        let (name, about) = output.definition().menu;
        let options = Vec::from_iter(options::descriptions().map(|option| option.name).filter(|name| output.takes(name)));
        let (is_whole, is_picture) = (output.is_whole_answer(), output.is_picture());
        json!({"output": output, "name": name, "about": about, "options": options, "isWhole": is_whole, "isPicture": is_picture})
    });
    let mut defaults = json!({"max_repeats": DEFAULT_MAX_REPEATS.to_string()});
    for option in options::descriptions().filter(|option| option.is_in_body) {
        if let options::Value::OneOf(choices) = option.value {
            defaults[option.name] = choices.chosen.into();
        }
    }
    json!({"criteria": Value::from_iter(criteria), "formats": Value::from_iter(formats), "outputs": Value::from_iter(outputs), "defaults": defaults})
}
