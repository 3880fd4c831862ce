//! The cells of one page: its layers, shapes, lines and labels, each with its place on the page.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::import::builder::ModelBuilder;
use crate::import::markup;
use crate::import::xml::{Element, Xml};
use crate::model::geometry::{Point, Rect};
use crate::words::quoted;

/// How many cells a page may have for each node and edge that the limits allow. Labels and groups are cells too.
const CELLS_PER_ELEMENT: usize = 4;

/// A line that is drawn by hand has a few hundred.
const MOST_WAYPOINTS: usize = 100_000;

#[derive(Default)]
pub(super) struct Cell {
    pub id: String,
    /// The position of the layer, container or line that it belongs to.
    pub parent: Option<usize>,
    pub is_shape: bool,
    pub is_line: bool,
    pub is_hidden: bool,
    pub is_collapsed: bool,
    /// Its text on one line.
    pub label: Option<String>,
    /// Only for a picture: its text with its line breaks.
    pub text: Option<String>,
    pub tags: Vec<String>,
    pub style: Style,
    /// For a shape: where it is on the page.
    pub bounds: Rect,
    /// Whether its position is a fraction of its parent's size, as a port's is.
    pub is_relative: bool,
    /// For a line or its label: how far the text is along the line, from -1 to 1, and how many pixels beside it.
    pub on_line: Point,
    /// What is added to the position of a port, or of such a text.
    pub offset: Point,
    /// For a line: its start and its end.
    pub ends: [End; 2],
    /// For a line: the points that it was dragged through.
    pub waypoints: Vec<Point>,
    /// The byte where it starts.
    pub at: usize,
    /// The ids of its parent, its source and its target, as they are written.
    links: [Option<String>; 3],
}

impl Cell {
    /// Whether its sides are not those that its style names.
    pub fn is_turned(&self) -> bool {
        self.style.get("direction").is_some_and(|way| way != "east")
            || self.style.number("rotation").is_some_and(|angle| angle != 0.0)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct End {
    /// The position of the cell that it is attached to.
    pub cell: Option<usize>,
    /// Where on the page it lies, if it is attached to none.
    pub point: Option<Point>,
}

/// `ellipse;html=1;shape=startState`.
#[derive(Default)]
pub(super) struct Style(String);

impl Style {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.rsplit(';').find_map(|entry| entry.strip_prefix(key)?.strip_prefix('='))
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// The last part of the shape's name: `decision` for `shape=mxgraph.flowchart.decision`, and `ellipse` for `ellipse;`.
    pub fn shape(&self) -> &str {
        let named = || self.0.split(';').find(|entry| !entry.contains('='));
        self.get("shape").or_else(named).and_then(|name| name.rsplit('.').next()).unwrap_or_default()
    }
}

/// Reads the rest of an `<mxGraphModel>`.
pub(super) fn parse(xml: &mut Xml, builder: &ModelBuilder) -> Result<Vec<Cell>> {
    let most = builder.limits.max_nodes.saturating_add(builder.limits.max_edges).saturating_mul(CELLS_PER_ELEMENT);
    let mut cells = Vec::new();
    while xml.child_named("root", builder)?.is_some() {
        while let Some(element) = xml.child(builder)? {
            builder.room("cells", cells.len() + 1, most)?;
            cells.push(cell(xml, &element, builder)?);
        }
    }
    resolve(&mut cells, builder)?;
    Ok(cells)
}

/// Reads an `<mxCell>`, or an `<object>` with the id and the label of the one that it wraps.
fn cell(xml: &mut Xml, element: &Element, builder: &ModelBuilder) -> Result<Cell> {
    let mut cell =
        Cell { id: element.attribute("id", builder)?.unwrap_or_default(), at: element.at, ..Cell::default() };
    let text = if element.name() == "mxCell" {
        inside(xml, element, &mut cell, builder)?;
        element.attribute("value", builder)?
    } else {
        while let Some(child) = xml.child_named("mxCell", builder)? {
            inside(xml, &child, &mut cell, builder)?;
        }
        let tags = element.attribute("tags", builder)?.unwrap_or_default();
        cell.tags = tags.split_whitespace().map(str::to_owned).collect();
        element.attribute("label", builder)?
    };
    let is_html = cell.style.get("html") == Some("1");
    let text = text.map(|text| if is_html { markup::shown(&text) } else { text }).unwrap_or_default();
    let is_unseen = [("noLabel", "1"), ("textOpacity", "0"), ("fontSize", "0"), ("fontColor", "none")]
        .iter()
        .any(|&(key, value)| cell.style.get(key) == Some(value));
    // Pasting a shape into a label leaves its XML there. Lines are broken to fit the shape, and mean nothing.
    let words = text.split_whitespace().filter_map(|word| word.split("%3CmxGraphModel").next());
    let label = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    cell.label = Some(label).filter(|label| !label.is_empty() && !is_unseen);
    cell.text = (builder.wants_scene && cell.label.is_some()).then_some(text);
    Ok(cell)
}

fn inside(xml: &mut Xml, element: &Element, cell: &mut Cell, builder: &ModelBuilder) -> Result<()> {
    let attribute = |name| element.attribute(name, builder);
    cell.is_shape = attribute("vertex")?.as_deref() == Some("1");
    cell.is_line = attribute("edge")?.as_deref() == Some("1") && !cell.is_shape;
    cell.is_hidden = attribute("visible")?.as_deref() == Some("0");
    cell.is_collapsed = builder.wants_scene && attribute("collapsed")?.as_deref() == Some("1");
    // A style may hold a whole picture, and is searched many times.
    let style = attribute("style")?.unwrap_or_default();
    cell.style = Style(style.split(';').filter(|entry| entry.len() < 100).take(100).collect::<Vec<_>>().join(";"));
    cell.links = [attribute("parent")?, attribute("source")?, attribute("target")?];
    while let Some(geometry) = xml.child_named("mxGeometry", builder)? {
        let size = Point { x: number(&geometry, "width", builder)?, y: number(&geometry, "height", builder)? };
        cell.bounds = Rect { corner: point(&geometry, builder)?, size };
        cell.on_line = cell.bounds.corner;
        if cell.style.number("rotation").is_some_and(|angle| (angle.rem_euclid(180.0) - 90.0).abs() < 45.0) {
            let corner = cell.bounds.centre() + Point { x: -size.y / 2.0, y: -size.x / 2.0 };
            cell.bounds = Rect { corner, size: Point { x: size.y, y: size.x } };
        }
        cell.is_relative = geometry.attribute("relative", builder)?.as_deref() == Some("1");
        while let Some(child) = xml.child(builder)? {
            match child.attribute("as", builder)?.as_deref() {
                Some("sourcePoint") => cell.ends[0].point = Some(point(&child, builder)?),
                Some("targetPoint") => cell.ends[1].point = Some(point(&child, builder)?),
                Some("offset") => cell.offset = point(&child, builder)?,
                Some("points") => {
                    while let Some(waypoint) = xml.child(builder)? {
                        cell.waypoints.push(point(&waypoint, builder)?);
                        builder.room("points on one line", cell.waypoints.len(), MOST_WAYPOINTS)?;
                        xml.skip(builder)?;
                    }
                    continue;
                }
                _ => {}
            }
            xml.skip(builder)?;
        }
    }
    Ok(())
}

fn number(element: &Element, name: &str, builder: &ModelBuilder) -> Result<f64> {
    let number = element.attribute(name, builder)?.and_then(|text| text.parse::<f64>().ok());
    Ok(number.filter(|number| number.is_finite()).unwrap_or_default())
}

fn point(element: &Element, builder: &ModelBuilder) -> Result<Point> {
    Ok(Point { x: number(element, "x", builder)?, y: number(element, "y", builder)? })
}

/// Turns ids into positions, and each cell's place within its parent into its place on the page.
fn resolve(cells: &mut [Cell], builder: &ModelBuilder) -> Result<()> {
    let mut positions = HashMap::new();
    for (position, cell) in cells.iter_mut().enumerate() {
        if cell.id.is_empty() {
            cell.id = format!("cell {position}");
        }
        if positions.insert(cell.id.clone(), position).is_some() {
            let detail = format!("The id {} is also that of an earlier cell. Give each its own.", quoted(&cell.id));
            return Err(builder.place(Error::invalid(detail), cell.at));
        }
    }
    for cell in cells.iter_mut() {
        let [parent, source, target] = std::mem::take(&mut cell.links).map(|id| positions.get(&id?).copied());
        (cell.parent, cell.ends[0].cell, cell.ends[1].cell) = (parent, source, target);
    }
    let mut by_depth = Vec::new();
    for (position, cell) in cells.iter().enumerate() {
        builder.control.check()?;
        // The root and the layer are two levels. A cell that holds itself ends here too.
        let depth = ancestors(cells, position).take(builder.limits.max_nesting.saturating_add(3)).count();
        builder.nest("Containers", depth.saturating_sub(2), cell.at)?;
        by_depth.push((depth, position));
    }
    by_depth.sort_unstable();
    for (_, position) in by_depth {
        let Some(parent) = cells[position].parent else { continue };
        let (outer, is_hidden) = (cells[parent].bounds, cells[parent].is_hidden);
        let cell = &mut cells[position];
        cell.is_hidden |= is_hidden;
        let Point { x, y } = cell.bounds.corner;
        let inner = if cell.is_relative { Point { x: x * outer.size.x, y: y * outer.size.y } } else { Point { x, y } };
        cell.bounds.corner = outer.corner + inner;
        cell.ends.iter_mut().for_each(|end| end.point = end.point.map(|point| outer.corner + point));
        cell.waypoints.iter_mut().for_each(|point| *point = outer.corner + *point);
    }
    Ok(())
}

/// The positions of the cells around one, from the inside out.
pub(super) fn ancestors(cells: &[Cell], position: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(cells[position].parent, |&cell| cells[cell].parent)
}
