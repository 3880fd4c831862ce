//! Options given as text beside a body: in a query, in a form or as flags.

mod files;

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use self::files::FileOptions;
use self::files::{FILE_OPTIONS, items, outputs_taking};
pub(crate) use crate::api::options::Topic;
use crate::api::options::{Choices, Field, OptionSpec, whole_number};
use crate::api::{Cost, Include, Input, Part, REQUEST_OPTIONS, Request};
use crate::choice::Choice;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::guards::parse_inputs;
use crate::import;
use crate::limits::Limits;
use crate::words::{in_a_row, nearest, quoted};

/// What help and the specification say of an option.
pub(crate) struct Description {
    pub name: &'static str,
    pub topic: Topic,
    pub about: String,
    pub value: Value,
    /// Whether a JSON request has it as a field.
    pub is_in_body: bool,
}

/// The kind of value that an option takes.
pub(crate) enum Value {
    OneOf(Choices),
    Parts,
    Names,
    Text,
    Whole(RangeInclusive<u32>),
    /// A cost from 0 to this limit.
    Cost(u64),
    Inputs,
    Switch,
    Paths,
    Files,
}

/// Every option.
pub(crate) fn descriptions() -> impl Iterator<Item = Description> {
    fn describe<T: Default>(option: &OptionSpec<T>, is_in_body: bool) -> Description {
        let value = match &option.field {
            Field::OneOf(field) => Value::OneOf(field(&mut T::default()).choices()),
            Field::Parts(_) => Value::Parts,
            Field::Names(_) | Field::Nodes(_) => Value::Names,
            Field::Text(_) => Value::Text,
            Field::Whole(range, _) => Value::Whole(range.clone()),
            Field::Cost(most, _) => Value::Cost(*most),
            Field::Inputs(_) => Value::Inputs,
            Field::Switch(_) => Value::Switch,
            Field::Paths(_) => Value::Paths,
            Field::Files(_) => Value::Files,
        };
        let about = match &outputs_taking(option.name)[..] {
            [] => option.about.to_owned(),
            [output] => format!("For the output {output}: {}", option.about),
            outputs => format!("For the outputs {}: {}", in_a_row(outputs, "and"), option.about),
        };
        Description { name: option.name, topic: option.topic, about, value, is_in_body }
    }
    REQUEST_OPTIONS
        .iter()
        .map(|option| describe(option, true))
        .chain(FILE_OPTIONS.iter().map(|option| describe(option, false)))
}

/// The options that were given. Each replaces the field of the same name in the body.
#[derive(Debug, Default)]
pub(crate) struct Options {
    pub files: FileOptions,
    /// They stay text until the body is read.
    given: HashMap<&'static str, Vec<String>>,
    attached: HashMap<&'static str, Vec<Arc<[u8]>>>,
}

impl Options {
    pub(crate) fn is_known(name: &str) -> bool {
        names().any(|known| known == name.replace('-', "_"))
    }

    /// Whether a name is a slip or two away from an option's. Short names are near too many to tell.
    pub(crate) fn is_near(name: &str) -> bool {
        let is_near = |known: &str| strsim::osa_distance(&name.to_lowercase(), known) <= 2.min(known.len() / 4);
        (4..40).contains(&name.len()) && names().any(is_near)
    }

    pub(crate) fn unknown(name: &str) -> Error {
        Error::invalid(format!(
            "There is no option {}. The nearest known one is `{}`. Correct or remove it; the options are {}.",
            quoted(name),
            nearest(name, names()).unwrap_or_default(),
            names().collect::<Vec<_>>().join(", "),
        ))
    }

    /// Takes a file, if `name` is an option that holds files, and says whether it is.
    pub(crate) fn attach(&mut self, name: &str, file: &[u8]) -> bool {
        let option =
            REQUEST_OPTIONS.iter().find(|option| option.name == name && matches!(option.field, Field::Files(_)));
        option.map(|option| self.attached.entry(option.name).or_default().push(file.into())).is_some()
    }

    /// Takes one option and checks it, but for paths and files. Only files and comma lists may be given more than once.
    pub(crate) fn set(&mut self, name: &str, text: &str) -> Result<()> {
        if self.attach(name, text.as_bytes()) {
            return Ok(());
        }
        let plain = name.replace('-', "_");
        let name = names().find(|&known| known == plain).ok_or_else(|| Self::unknown(name))?;
        let texts = self.given.entry(name).or_default();
        texts.push(text.to_owned());
        let of_files = FILE_OPTIONS
            .iter()
            .filter(|option| option.name == name)
            .try_for_each(|option| assign(option, texts, &mut self.files));
        let mut of_request = REQUEST_OPTIONS.iter().filter(|option| option.name == name);
        of_files
            .and_then(|()| of_request.try_for_each(|option| assign(option, texts, &mut Request::default())))
            .map_err(|error| in_option(name, &error))
    }

    /// Refuses an option for another output than the one that is asked for.
    pub(crate) fn check_output(&mut self) -> Result<()> {
        for option in FILE_OPTIONS {
            let outputs = outputs_taking(option.name);
            let is_taken = outputs.is_empty() || self.files.output.is_some_and(|output| output.takes(option.name));
            if option.is_set(&mut self.files) && !is_taken {
                let detail = format!("Set `output` to {}, or leave it out.", in_a_row(outputs, "or"));
                return Err(in_option(option.name, &Error::invalid(detail)));
            }
        }
        Ok(())
    }

    /// Lays the options over a request. What the body said only for a choice that is now replaced goes with it.
    pub(crate) fn apply(&self, input: &mut Input, limits: &Limits, control: &Control) -> Result<()> {
        let Input { model, request } = input;
        let was_useful: Vec<bool> =
            REQUEST_OPTIONS.iter().map(|option| option.why_useless(request).is_none()).collect();
        for option in REQUEST_OPTIONS {
            if let (Field::Files(field), Some(files)) = (&option.field, self.attached.get(option.name)) {
                field(request).set(files.clone());
            }
            let Some(texts) = self.given.get(option.name) else { continue };
            assign(option, texts, request)?;
            if let Field::Paths(field) = option.field {
                let read = import::json::read_paths(&texts[0], limits, control);
                let (paths, warnings) = read.map_err(|error| in_option(option.name, &error))?;
                field(request).set(paths);
                model.warnings.extend(warnings);
            }
        }
        for (option, was_useful) in REQUEST_OPTIONS.iter().zip(was_useful) {
            if was_useful && !self.given.contains_key(option.name) && option.why_useless(request).is_some() {
                (option.reset)(request);
            }
        }
        request.names_criterion |= self.given.contains_key("criterion");
        self.files.set_ends(model, self.given.contains_key("end_anywhere"));
        Ok(())
    }
}

fn names() -> impl Iterator<Item = &'static str> {
    REQUEST_OPTIONS.iter().map(|option| option.name).chain(FILE_OPTIONS.iter().map(|option| option.name))
}

/// Sets an option from all the texts that were given for it. A list of paths is left for a worker to read.
fn assign<T>(option: &OptionSpec<T>, texts: &[String], target: &mut T) -> Result<()> {
    let listed = texts.iter().flat_map(|text| items(text));
    match (&option.field, texts) {
        (Field::Parts(field), _) => *field(target) = Include::of(&listed.map(Part::typed).collect::<Result<Vec<_>>>()?),
        (Field::Names(field), _) => *field(target) = listed.map(str::to_owned).collect(),
        // An empty list, which is what a form sends for a blank field, leaves the model's own ends as they are.
        (Field::Nodes(field), _) => *field(target) = texts.iter().filter(|text| !text.is_empty()).cloned().collect(),
        (Field::Inputs(field), _) => {
            for text in texts {
                match text.trim_start().starts_with('{') {
                    true => field(target).extend(import::json::read_inputs(text)?),
                    false => field(target).extend(parse_inputs(text)?),
                }
            }
        }
        (Field::OneOf(field), [text]) => field(target).set(text, false)?,
        (Field::Text(field), [text]) => *field(target) = Some(text.clone()),
        (Field::Whole(range, field), [text]) => {
            let number = text.parse().ok().filter(|number| range.contains(number));
            *field(target) = Some(number.ok_or_else(|| misfit(text, &whole_number(range)))?);
        }
        (Field::Cost(most, field), [text]) => {
            *field(target) = Some(Cost::up_to(text.parse().map_err(|_| misfit(text, "a number such as 2.5"))?, *most)?);
        }
        (Field::Switch(field), [text]) => *field(target) = switch(text)?,
        (Field::Paths(_), [_]) => {}
        _ => return Err(Error::invalid("It is given twice. Keep one of the two.")),
    }
    Ok(())
}

/// Says which option a fault lies in. Its place within the option's text is no place in the body, so it is only told.
pub(crate) fn in_option(name: &str, error: &Error) -> Error {
    Error::new(error.code(), format!("In the option `{name}`: {error}")).with_choices(error.choices().to_vec())
}

fn switch(text: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "" | "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(misfit(text, "true or false")),
    }
}

fn misfit(text: &str, wanted: &str) -> Error {
    Error::invalid(format!("Found {}, which does not fit here. Write {wanted}.", quoted(text)))
}
