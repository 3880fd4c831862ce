//! XML as a stream of elements and text. A document type is passed over, so no entity is ever fetched or expanded.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result};
use crate::import::builder::ModelBuilder;
use crate::words::quoted;

/// The most attributes of one element. yEd's longest has about 30.
const MOST_ATTRIBUTES: usize = 256;

const ENTITIES: &str = "Only XML's five own entities and character numbers are read: write the text itself.";

pub(super) struct Element<'a> {
    tag: BytesStart<'a>,
    pub at: usize,
}

impl Element<'_> {
    /// Its name without a namespace prefix.
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// Its namespace prefix, if it has one.
    pub fn prefix(&self) -> Option<&str> {
        self.tag.name().into_inner().split_once(':').map(|(prefix, _)| prefix)
    }

    /// The value of the attribute that is written as `name`, prefix and all.
    pub fn attribute(&self, name: &str, builder: &ModelBuilder) -> Result<Option<String>> {
        let broken = |cause: String| {
            let way_out = "Write each attribute once, as name=\"value\", with `&amp;` for `&`.";
            builder.syntax(self.at, format!("This is not well-formed XML: {}. {way_out} {ENTITIES}", brief(&cause)))
        };
        let mut found = None;
        for (count, attribute) in (1..).zip(self.tag.attributes()) {
            builder.room("attributes on one element", count, MOST_ATTRIBUTES)?;
            let attribute = attribute.map_err(|error| broken(error.to_string()))?;
            if attribute.key.into_inner() == name {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                found = Some(value.map_err(|error| broken(error.to_string()))?.into_owned());
            }
        }
        Ok(found)
    }

    pub fn required(&self, name: &str, builder: &ModelBuilder) -> Result<String> {
        let missing = || builder.syntax(self.at, format!("This <{}> has no `{name}`. Give it one.", self.name()));
        self.attribute(name, builder)?.ok_or_else(missing)
    }
}

pub(super) enum Item<'a> {
    Open(Element<'a>),
    Text(Cow<'a, str>),
    Close,
}

#[derive(Clone)]
pub(super) struct Xml<'a> {
    reader: Reader<&'a [u8]>,
    /// Where each element that is not yet closed begins.
    open: Vec<usize>,
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, open: Vec::new() }
    }

    /// The next child of the open element or of the document, or nothing once that is closed.
    pub fn child(&mut self, builder: &ModelBuilder) -> Result<Option<Element<'a>>> {
        loop {
            match self.item(builder)? {
                Item::Open(element) => return Ok(Some(element)),
                Item::Text(_) => {}
                Item::Close => return Ok(None),
            }
        }
    }

    /// The next child that has this name. Any others are passed over.
    pub fn child_named(&mut self, name: &str, builder: &ModelBuilder) -> Result<Option<Element<'a>>> {
        loop {
            match self.child(builder)? {
                Some(other) if other.name() != name => self.skip(builder)?,
                found => return Ok(found),
            }
        }
    }

    /// Shows all that the open element holds to `visit`, and closes it.
    pub fn descend(&mut self, builder: &ModelBuilder, mut visit: impl FnMut(Item<'a>) -> Result<()>) -> Result<()> {
        let depth = self.open.len();
        loop {
            let item = self.item(builder)?;
            if self.open.len() < depth {
                return Ok(());
            }
            visit(item)?;
        }
    }

    /// All the text that the open element holds, at any depth. It closes the element.
    pub fn text(&mut self, builder: &ModelBuilder) -> Result<String> {
        let mut whole = String::new();
        self.descend(builder, |item| {
            if let Item::Text(text) = item {
                whole.push_str(&text);
            }
            Ok(())
        })?;
        Ok(whole)
    }

    /// The text of the open element itself, without that of its children. It closes the element.
    pub fn own_text(&mut self, builder: &ModelBuilder) -> Result<String> {
        let mut own = String::new();
        loop {
            match self.item(builder)? {
                Item::Open(_) => self.skip(builder)?,
                Item::Text(text) => own.push_str(&text),
                Item::Close => return Ok(own),
            }
        }
    }

    pub fn skip(&mut self, builder: &ModelBuilder) -> Result<()> {
        self.descend(builder, |_| Ok(()))
    }

    fn item(&mut self, builder: &ModelBuilder) -> Result<Item<'a>> {
        loop {
            builder.control.check()?;
            let at = self.reader.buffer_position() as usize;
            let event = self.reader.read_event().map_err(|error| self.broken(builder, &error))?;
            return Ok(match event {
                Event::Start(tag) => {
                    self.open.push(at);
                    // A group takes two elements, <node> and <graph>, and a node's drawing a dozen more.
                    builder.nest("Groups or elements", self.open.len().saturating_sub(16) / 2, at)?;
                    Item::Open(Element { tag, at })
                }
                Event::End(_) => {
                    self.open.pop();
                    Item::Close
                }
                Event::Text(text) => Item::Text(text.into_inner()),
                Event::CData(text) => Item::Text(text.into_inner()),
                Event::GeneralRef(reference) => Item::Text(resolve(&reference, builder, at)?),
                Event::Eof => match self.open.last() {
                    Some(&at) => return Err(builder.syntax(at, "This element is never closed. Send the whole file.")),
                    None => Item::Close,
                },
                _ => continue,
            });
        }
    }

    fn broken(&self, builder: &ModelBuilder, error: &quick_xml::Error) -> Error {
        let detail = format!(
            "This is not well-formed XML: {}. Close each tag, and write `<` as `&lt;` and `&` as `&amp;`.",
            brief(&error.to_string())
        );
        builder.syntax(self.reader.error_position() as usize, detail)
    }
}

fn resolve(reference: &BytesRef, builder: &ModelBuilder, at: usize) -> Result<Cow<'static, str>> {
    let letter = reference.resolve_char_ref().ok().flatten().map(|letter| letter.to_string().into());
    let unknown = || builder.syntax(at, format!("The entity {} is not known. {ENTITIES}", quoted(reference)));
    letter.or_else(|| resolve_xml_entity(reference).map(Cow::Borrowed)).ok_or_else(unknown)
}

/// The parser's own words, which may repeat a name of any length.
pub(super) fn brief(cause: &str) -> String {
    cause.chars().take(160).map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}
