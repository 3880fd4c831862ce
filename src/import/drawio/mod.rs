//! A draw.io diagram: plain, compressed, or embedded in SVG or PNG. See docs/formats/drawio.md.

mod activity;
mod arrows;
mod cells;
mod graph;
mod packed;
mod page;
mod routes;
mod scene;
mod shapes;
mod texts;

use super::builder::ModelBuilder;
use super::xml::Xml;
use crate::error::{Error, Result};
use cells::Cell;
pub(super) use packed::{in_png, in_svg, is_png};

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let mut xml = Xml::new(builder.text);
    let cells = match xml.child(builder)? {
        Some(root) if root.name() == "mxGraphModel" => cells::parse(&mut xml, builder)?,
        Some(root) if root.name() == "mxfile" => choose_page(&mut xml, builder)?,
        _ => {
            return Err(
                builder.syntax(0, "A draw.io file opens with <mxfile>. Send such a file, or leave out `format`.")
            );
        }
    };
    graph::build(builder, &cells)
}

/// The cells of the page that `name` picks, or else of the only one that has a line.
fn choose_page(xml: &mut Xml, builder: &mut ModelBuilder) -> Result<Vec<Cell>> {
    let (mut pages, mut drawn) = (Vec::new(), Vec::new());
    let (first, is_named) = (xml.clone(), builder.wanted().is_some());
    while let Some(element) = xml.child_named("diagram", builder)? {
        builder.room("pages", pages.len() + 1, builder.limits.max_nodes)?;
        pages.push((element.attribute("name", builder)?, element.at));
        if !is_named && drawn.len() < 2 {
            let cells = page(xml.clone(), element.at, builder)?;
            drawn.extend(cells.iter().any(|cell| cell.is_line).then_some(cells));
        }
        xml.skip(builder)?;
    }
    let found: Vec<_> = pages.iter().map(|(name, at)| (name.as_deref(), *at)).collect();
    let at = match found[..] {
        [] => return Err(builder.place(Error::invalid("The file has no page. Save it again in draw.io."), 0)),
        _ if !is_named && drawn.len() < 2 => return Ok(drawn.pop().unwrap_or_default()),
        // Any other `name` is left to name the model.
        [(own, at)] if builder.wanted().is_none_or(|name| Some(name) != own && name != "1") => at,
        _ => {
            let (name, at) = found[builder.choose("pages", &found)?];
            builder.model.name = name.filter(|_| found.len() > 1).map(str::to_owned);
            at
        }
    };
    let mut xml = first;
    while xml.child(builder)?.is_some_and(|element| element.at != at) {
        xml.skip(builder)?;
    }
    page(xml, at, builder)
}

/// The cells of the `<diagram>` that was just opened, at the byte `at`.
fn page(mut xml: Xml, at: usize, builder: &mut ModelBuilder) -> Result<Vec<Cell>> {
    let mut inside = xml.clone();
    if inside.child(builder)?.is_some() {
        return cells::parse(&mut inside, builder);
    }
    let text = xml.text(builder)?;
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    let unpacked = packed::page(&text, builder.limits).map_err(|error| builder.place(error, at))?;
    builder.spend(unpacked.len())?;
    let mut inner = ModelBuilder::new(&unpacked, None, builder.limits, builder.control);
    inner.wants_scene = builder.wants_scene;
    let mut xml = Xml::new(&unpacked);
    let mut cells = xml.child(&inner).and_then(|_| cells::parse(&mut xml, &inner));
    // A place in the unpacked text is none in the file.
    cells.iter_mut().flatten().for_each(|cell| cell.at = at);
    cells.map_err(|error| {
        builder.place(Error::new(error.code(), format!("In this page, once it is unpacked: {error}")), at)
    })
}
