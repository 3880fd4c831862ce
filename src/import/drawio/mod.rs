//! A draw.io diagram: plain, compressed, or embedded in SVG or PNG. See docs/formats/drawio.md.

mod arrows;
mod cells;
mod geometry;
mod graph;
mod packed;
mod shapes;

use super::builder::ModelBuilder;
use super::xml::Xml;
use crate::error::{Error, Result};
use cells::Cell;
pub(super) use packed::{in_png, in_svg, is_png};

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let mut xml = Xml::new(builder.text);
    let cells = match xml.child(builder)? {
        Some(root) if root.name() == "mxGraphModel" => cells::parse(&mut xml, builder)?,
        Some(root) if root.name() == "mxfile" => {
            let at = choose_page(&mut xml, builder)?;
            page(builder, at)?
        }
        _ => {
            return Err(
                builder.syntax(0, "A draw.io file opens with <mxfile>. Send such a file, or leave out `format`.")
            );
        }
    };
    graph::build(builder, &cells)
}

/// The byte where the page to read starts. Only that page is unpacked.
fn choose_page(xml: &mut Xml, builder: &mut ModelBuilder) -> Result<usize> {
    let mut pages = Vec::new();
    while let Some(element) = xml.child_named("diagram", builder)? {
        builder.room("pages", pages.len() + 1, builder.limits.max_nodes)?;
        pages.push((element.attribute("name", builder)?, element.at));
        xml.skip(builder)?;
    }
    let found: Vec<_> = pages.iter().map(|(name, at)| (name.as_deref(), *at)).collect();
    match found[..] {
        [] => Err(builder.place(Error::invalid("The file has no page. Save it again in draw.io."), 0)),
        // Any other `name` is left to name the model.
        [(own, at)] if builder.wanted().is_none_or(|name| Some(name) != own && name != "1") => Ok(at),
        _ => {
            let (name, at) = found[builder.choose("pages", &found)?];
            builder.model.name = name.filter(|_| found.len() > 1).map(str::to_owned);
            Ok(at)
        }
    }
}

/// The cells of the `<diagram>` at the byte `at`.
fn page(builder: &ModelBuilder, at: usize) -> Result<Vec<Cell>> {
    let mut xml = Xml::new(builder.text);
    xml.child(builder)?;
    while xml.child(builder)?.is_some_and(|element| element.at != at) {
        xml.skip(builder)?;
    }
    let mut inside = xml.clone();
    if inside.child(builder)?.is_some() {
        return cells::parse(&mut inside, builder);
    }
    let text = xml.text(builder)?;
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    let unpacked = packed::page(&text, builder.limits).map_err(|error| builder.place(error, at))?;
    let inner = ModelBuilder::new(&unpacked, None, builder.limits, builder.control);
    let mut xml = Xml::new(&unpacked);
    let mut cells = xml.child(&inner).and_then(|_| cells::parse(&mut xml, &inner));
    // A place in the unpacked text is none in the file.
    cells.iter_mut().flatten().for_each(|cell| cell.at = at);
    cells.map_err(|error| {
        builder.place(Error::new(error.code(), format!("In this page, once it is unpacked: {error}")), at)
    })
}
