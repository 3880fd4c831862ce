//! Writing the outermost object of a document, field by field.

use serde::Serialize;

use crate::export::writer::{WriteResult, Writer};

pub(super) fn map(out: &mut Writer, entries: impl Iterator<Item = (impl Serialize, impl Serialize)>) -> WriteResult {
    Ok(serde::Serializer::collect_map(&mut serde_json::Serializer::new(out), entries).map_err(std::io::Error::from)?)
}

/// Most strings need no escape, and are quicker to copy than to serialize.
#[inline]
pub(in crate::export) fn string(out: &mut Writer, text: &str) -> WriteResult {
    if text.bytes().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
        return value(out, text);
    }
    out.texts(&["\"", text, "\""])
}

/// A further member of an object on one line.
#[inline]
pub(in crate::export) fn member(out: &mut Writer, key: &str, content: &(impl Serialize + ?Sized)) -> WriteResult {
    out.texts(&[",\"", key, "\":"])?;
    value(out, content)
}

fn value(out: &mut Writer, value: &(impl Serialize + ?Sized)) -> WriteResult {
    Ok(serde_json::to_writer(out, value).map_err(std::io::Error::from)?)
}

/// The white space of a document.
pub(super) struct Spacing {
    before_field: &'static str,
    after_colon: &'static str,
    before_item: &'static str,
    before_end: &'static str,
}

/// One field or one path to a line, which reads well in a terminal and in a diff.
pub(super) const INDENTED: Spacing =
    Spacing { before_field: "\n  ", after_colon: " ", before_item: "\n    ", before_end: "\n" };
pub(super) const ONE_LINE: Spacing = Spacing { before_field: "", after_colon: "", before_item: "", before_end: "" };

/// The outermost object of a document, while it is being written.
pub(super) struct Object<'w, 'a> {
    pub(super) out: &'w mut Writer<'a>,
    spacing: &'static Spacing,
    empty: bool,
}

impl<'w, 'a> Object<'w, 'a> {
    pub(super) fn open(out: &'w mut Writer<'a>, spacing: &'static Spacing) -> WriteResult<Self> {
        out.text("{")?;
        Ok(Self { out, spacing, empty: true })
    }

    pub(super) fn key(&mut self, key: &str) -> WriteResult {
        let comma = if std::mem::take(&mut self.empty) { "" } else { "," };
        self.out.texts(&[comma, self.spacing.before_field, "\"", key, "\":", self.spacing.after_colon])
    }

    pub(super) fn field(&mut self, key: &str, content: &(impl Serialize + ?Sized)) -> WriteResult {
        self.key(key)?;
        value(self.out, content)
    }

    /// A field that is left out where it has no value.
    pub(super) fn optional(&mut self, key: &str, content: Option<impl Serialize>) -> WriteResult {
        content.map_or(Ok(()), |content| self.field(key, &content))
    }

    pub(super) fn values(&mut self, key: &str, items: &[impl Serialize]) -> WriteResult {
        self.key(key)?;
        self.items(items.iter(), value)
    }

    /// An array of objects, whose members `members` writes.
    pub(super) fn list<T>(
        &mut self,
        key: &str,
        items: impl Iterator<Item = T>,
        mut members: impl FnMut(&mut Writer, T) -> WriteResult,
    ) -> WriteResult {
        self.key(key)?;
        self.items(items, |out, item| {
            out.text("{")?;
            members(out, item)?;
            out.text("}")
        })
    }

    /// An array, as the value of the key that was written last.
    pub(super) fn items<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        mut write: impl FnMut(&mut Writer, T) -> WriteResult,
    ) -> WriteResult {
        let mut joint = "[";
        for item in items {
            self.out.texts(&[std::mem::replace(&mut joint, ","), self.spacing.before_item])?;
            write(self.out, item)?;
        }
        self.out.texts(&[if joint == "[" { joint } else { self.spacing.before_field }, "]"])
    }

    pub(super) fn close(self) -> WriteResult {
        self.out.texts(&[self.spacing.before_end, "}\n"])
    }
}
