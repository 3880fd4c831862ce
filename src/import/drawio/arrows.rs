//! Which shapes each line joins. Many lines only look attached: their end lies on a shape, and the file does not say so.

use super::cells::Cell;
use super::geometry::Point;
use super::shapes::{Shape, heads, is_lane};
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{Heads, INVISIBLE, ModelBuilder, Note};
use crate::words::quoted;

/// How far from a shape an end may lie and still touch it: one square of draw.io's grid.
const REACH: f64 = 10.0;

const ATTACHED: Note = Note {
    code: WarningCode::AttachedEdge,
    message: "Arrows with an end that is not attached to a shape were led to the shape that it lies on, or along the \
              arrow that it joins: {}. In draw.io, drag each end onto its shape.",
};
const LOOSE: Note = Note {
    code: WarningCode::LooseEdge,
    message: "Arrows were left out, since an end is attached to nothing and lies on no one shape: {}. In draw.io, drag \
              each end onto its shape.",
};

/// A line between two shapes, each given by its position among the cells.
pub(super) struct Arrow {
    pub line: usize,
    pub ends: [usize; 2],
    pub label: Option<String>,
}

pub(super) struct Page<'c> {
    pub cells: &'c [Cell],
    /// What each cell stands for, if it is a shape that is shown and no line's label.
    pub shapes: Vec<Option<Shape>>,
}

impl<'c> Page<'c> {
    pub fn new(cells: &'c [Cell]) -> Self {
        let is_label = |cell: &Cell| cell.parent.is_some_and(|parent| cells[parent].is_line);
        let shape = |cell: &Cell| (cell.is_shape && !cell.is_hidden && !is_label(cell)).then(|| Shape::of(cell));
        Self { cells, shapes: cells.iter().map(shape).collect() }
    }

    pub fn arrows(&self, builder: &mut ModelBuilder) -> Result<Vec<Arrow>> {
        let cells = self.cells;
        let mut labels: Vec<Vec<&str>> = cells.iter().map(|cell| cell.label.as_deref().into_iter().collect()).collect();
        for cell in cells.iter().filter(|cell| !cell.is_hidden) {
            if let Some(line) = cell.parent.filter(|&parent| cells[parent].is_line) {
                labels[line].extend(cell.label.as_deref());
            }
        }
        let mut arrows = Vec::new();
        for (line, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.is_line) {
            builder.control.check()?;
            let ends = [self.end(builder, line, 0)?, self.end(builder, line, 1)?];
            let label = Some(labels[line].join(" ")).filter(|label| !label.is_empty());
            let describe = || {
                let name = |end: Option<usize>| end.map_or("nothing".to_owned(), |end| self.name(end));
                let label = label.as_deref().map(|label| format!(" ({})", quoted(label))).unwrap_or_default();
                format!("{} → {}{label}", name(ends[0]), name(ends[1]))
            };
            let shapes = ends.map(|end| self.shapes[end?]);
            let is_remark = shapes.contains(&Some(Shape::Note))
                || (shapes.contains(&Some(Shape::Text)) && heads(cell) == Heads::Neither);
            let is_attached = cell.ends.iter().all(|end| end.cell.is_some_and(|end| self.shapes[end].is_some()));
            match ends {
                _ if is_remark => {}
                _ if cell.is_hidden || ends.iter().flatten().any(|&end| cells[end].is_hidden) => {
                    builder.note(INVISIBLE.at(cell.at), describe)
                }
                // A line that is drawn across one shape, such as a divider, is no loop.
                [Some(from), Some(to)] if is_attached || from != to || heads(cell) != Heads::Neither => {
                    if !is_attached {
                        builder.note(ATTACHED.at(cell.at), describe);
                    }
                    builder.room_for_edges(arrows.len() + 1)?;
                    arrows.push(Arrow { line, ends: [from, to], label });
                }
                _ => builder.note(LOOSE.at(cell.at), describe),
            }
        }
        Ok(arrows)
    }

    /// A shape as a warning names it.
    pub fn name(&self, shape: usize) -> String {
        self.cells[shape].label.as_deref().map_or("a shape without a name".to_owned(), quoted)
    }

    /// The shape at a line's start (0) or end (1). A line that joins another goes where that one goes.
    fn end(&self, builder: &mut ModelBuilder, mut line: usize, side: usize) -> Result<Option<usize>> {
        for _ in 0..builder.limits.max_nesting {
            let end = self.cells[line].ends[side];
            let Some(cell) = end.cell else {
                return end.point.map_or(Ok(None), |point| self.shape_at(builder, point));
            };
            let parent = self.cells[cell].parent;
            match parent.filter(|&parent| self.cells[parent].is_line) {
                Some(labelled) => line = labelled,
                None if self.cells[cell].is_line => line = cell,
                None => return Ok(self.cells[cell].is_shape.then(|| self.whole(cell))),
            }
        }
        Ok(None)
    }

    /// The shape that a port, or a line of text inside a state, is part of.
    fn whole(&self, shape: usize) -> usize {
        let cell = &self.cells[shape];
        let Some(parent) = cell.parent.filter(|&parent| self.shapes[parent] == Some(Shape::Plain)) else {
            return shape;
        };
        let is_port = cell.is_relative && cell.label.is_none();
        let is_inner_text = self.shapes[shape] == Some(Shape::Text)
            && (!is_lane(&self.cells[parent]) || self.cells[parent].style.get("childLayout").is_some());
        if is_port || is_inner_text { parent } else { shape }
    }

    /// The one shape that a point lies on. Of shapes within shapes, the innermost counts, and a frame only by its border.
    fn shape_at(&self, builder: &mut ModelBuilder, point: Point) -> Result<Option<usize>> {
        builder.spend(self.cells.len())?;
        let bounds = |shape: usize| self.cells[shape].bounds;
        let outlined =
            (0..self.cells.len()).filter(|&cell| !matches!(self.shapes[cell], None | Some(Shape::Text | Shape::Group)));
        let near: Vec<usize> = outlined.clone().filter(|&shape| bounds(shape).distance(point) <= REACH).collect();
        builder.spend(near.len().saturating_mul(self.cells.len()))?;
        let mut touched = Vec::new();
        for &shape in &near {
            let distance = bounds(shape).distance(point);
            let is_frame = || outlined.clone().any(|inner| bounds(shape).holds(bounds(inner)));
            let holds_nearer = near
                .iter()
                .any(|&inner| bounds(shape).holds(bounds(inner)) && bounds(inner).distance(point) <= distance.abs());
            if !holds_nearer && (distance >= -REACH || !is_frame()) {
                touched.push(shape);
            }
        }
        // An end that is on one shape is not also on a neighbour that is merely near.
        if touched.iter().any(|&shape| bounds(shape).distance(point) <= 0.0) {
            touched.retain(|&shape| bounds(shape).distance(point) <= 0.0);
        }
        Ok(match touched[..] {
            [only] => Some(self.whole(only)),
            _ => None,
        })
    }
}
