//! A file from its bytes to a text in a known format.

use std::borrow::Cow;

use super::decode::decode;
use super::detect::detect;
use super::drawio;
use super::format::{Format, Sign};
use super::signs::after_comments;
use crate::api::Warning;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limits;

/// One of the files that make a model.
#[derive(Clone, Copy)]
pub(crate) struct File<'a> {
    /// Its name or path, if it has one. It names a model that has no name of its own, and the file in an error.
    pub name: Option<&'a str>,
    pub bytes: &'a [u8],
}

/// What the caller says of how to read a file.
#[derive(Clone, Copy, Default)]
pub(crate) struct ReadOptions<'a> {
    pub format: Option<Format>,
    pub name: Option<&'a str>,
    pub columns: Option<&'a str>,
    /// Whether it names some nodes, as `sources` does, and so knows the file to be a model.
    pub names_nodes: bool,
    /// Whether a picture is asked for, which alone needs a drawing's positions.
    pub wants_scene: bool,
}

pub(super) struct OpenFile<'a> {
    pub name: Option<&'a str>,
    pub bytes: &'a [u8],
    pub format: Format,
    /// For a picture, the diagram that it holds. A workbook has no text.
    pub text: Cow<'a, str>,
    /// The warning that its encoding was guessed.
    pub guess: Option<Warning>,
}

impl<'a> File<'a> {
    /// Decodes the file, and detects its format unless that is given.
    pub(super) fn open(self, options: ReadOptions, limits: &Limits, control: &Control) -> Result<OpenFile<'a>> {
        let Self { name, bytes } = self;
        let open = |format, text, guess| Ok(OpenFile { name, bytes, format, text, guess });
        control.check()?;
        // Binary files must not reach the guess of a code page.
        let format =
            options.format.or_else(|| Format::by_sign(|sign| matches!(sign, Sign::Bytes(fits) if fits(bytes))));
        if let Some(binary) = format.filter(|format| matches!(format.definition().sign, Sign::Bytes(_))) {
            return open(binary, "".into(), None);
        }
        if format.is_none_or(|format| format == Format::DrawIo) && drawio::is_png(bytes) {
            return open(Format::DrawIo, drawio::in_png(bytes, limits)?.into(), None);
        }
        let (text, guess) = decode(bytes)?;
        control.check()?;
        let format = format.map_or_else(|| detect(&text, options.columns.is_some()), Ok)?;
        let replacement = match format {
            Format::DrawIo => drawio::in_svg(&text, limits, control)?,
            Format::GraphWalker => without_leading_comments(&text),
            _ => None,
        };
        open(format, replacement.map_or(text, Cow::Owned), guess)
    }
}

impl OpenFile<'_> {
    /// Its name without folders and extension: `Login` for `models/Login.graphml`.
    pub fn stem(&self) -> Option<&str> {
        let name = self.name?.rsplit(['/', '\\']).next()?;
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        Some(stem.trim_end_matches(".drawio")).filter(|stem| !stem.is_empty())
    }
}

/// GraphWalker's parser lets a licence stand above the JSON. Spaces take its place, so that errors keep theirs.
fn without_leading_comments(text: &str) -> Option<String> {
    let (comments, rest) = text.split_at(text.len() - after_comments(text).len());
    let blanks = comments.chars().map(|letter| if letter == '\n' { letter } else { ' ' });
    (!comments.trim().is_empty()).then(|| blanks.collect::<String>() + rest)
}
