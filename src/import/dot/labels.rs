//! The text that a plain, HTML or record label shows.

use super::attributes::{Attribute, Attributes};
use super::tokens::Word;
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::markup;
use crate::import::text::{is_activity, label};

/// How many times its length a label counts against the budget for text. A default label may be taken apart again for each
/// node or edge, which costs far more than a copy.
pub(super) const WEIGHT: usize = 4;

/// What `\G`, `\N`, `\T` and `\H` stand for.
#[derive(Clone, Copy, Default)]
pub(super) struct Names<'n> {
    pub graph: &'n str,
    pub node: &'n str,
    pub tail: &'n str,
    pub head: &'n str,
}

impl Names<'_> {
    /// What an attribute shows, read as a plain label.
    pub fn text(self, all: &Attributes, attribute: Attribute, builder: &mut ModelBuilder) -> Result<Option<String>> {
        let Some(word) = all.get(attribute, builder)? else { return Ok(None) };
        Ok(joined(&fields(builder, &word, false, self)?))
    }
}

/// A field of a record, or the whole of any other label.
#[derive(Default)]
pub(super) struct Field {
    pub port: Option<String>,
    pub text: String,
}

/// The fields of a label, in the order they are written.
pub(super) fn fields(builder: &mut ModelBuilder, word: &Word, is_record: bool, names: Names) -> Result<Vec<Field>> {
    builder.spend(WEIGHT * word.text.len())?;
    if word.is_html {
        return Ok(vec![Field { port: None, text: markup::shown(&word.text.replace('\n', " ")) }]);
    }
    let (mut fields, mut field) = (Vec::new(), Field::default());
    let mut letters = word.text.chars();
    while let Some(letter) = letters.next() {
        let mut insert = |parts: &[&str]| {
            builder.spend(parts.iter().map(|part| part.len()).sum())?;
            field.text.extend(parts.iter().copied());
            Result::Ok(())
        };
        match letter {
            '\\' => match letters.next() {
                Some('n' | 'l' | 'r') => field.text.push('\n'),
                Some('G') => insert(&[names.graph])?,
                Some('N') => insert(&[names.node])?,
                Some('T') => insert(&[names.tail])?,
                Some('H') => insert(&[names.head])?,
                Some('E') => insert(&[names.tail, "->", names.head])?,
                other => field.text.extend(other),
            },
            '{' | '}' if is_record => {}
            '|' if is_record => {
                builder.spend(size_of::<Field>())?;
                fields.push(std::mem::take(&mut field));
            }
            '<' if is_record => field.port = Some(letters.by_ref().take_while(|&letter| letter != '>').collect()),
            _ => field.text.push(letter),
        }
    }
    fields.push(field);
    for field in fields.iter_mut().filter(|field| field.text.contains('&')) {
        field.text = markup::entities(&field.text);
    }
    Ok(fields)
}

/// The name of a state: the first field, down to any rule or line such as `entry / start the fan`.
pub(super) fn name(fields: &[Field]) -> Option<String> {
    let first = fields.iter().find_map(|field| label(&field.text))?;
    let is_name = |line: &&str| !is_activity(line) && !line.starts_with("---");
    label(&first.lines().take_while(is_name).collect::<Vec<_>>().join("\n"))
}

/// Fields as one label, each on a line of its own.
pub(super) fn joined(fields: &[Field]) -> Option<String> {
    label(&fields.iter().flat_map(|field| [&field.text, "\n"]).collect::<String>())
}
