//! What lies where on a page. Many lines only look attached: their end lies on a shape, and the file does not say so.

use super::cells::Cell;
use super::routes::route;
use super::shapes::{Shape, is_lane};
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::model::geometry::{Point, Segment};
use crate::words::quoted;

/// How far from a shape or a line an end may lie and still touch it: one square of draw.io's grid.
const REACH: f64 = 10.0;

/// How far an end that touches nothing may stop short of a shape, as when that was moved or resized.
const FAR_REACH: f64 = 30.0;

pub(super) struct Page<'c> {
    pub cells: &'c [Cell],
    /// What each cell stands for, if it is a shape that is shown and no line's label.
    pub shapes: Vec<Option<Shape>>,
    /// Where each cell runs, if it is a line that is shown.
    pub routes: Vec<Vec<Segment>>,
    segments: usize,
}

/// Where one end of a line leads.
#[derive(Clone, Copy, Default)]
pub(super) struct Lead {
    pub shape: Option<usize>,
    /// The line that it joins on its way there.
    pub via: Option<usize>,
}

impl<'c> Page<'c> {
    pub fn new(cells: &'c [Cell]) -> Self {
        let is_label = |cell: &Cell| cell.parent.is_some_and(|parent| cells[parent].is_line);
        let shape = |cell: &Cell| (cell.is_shape && !cell.is_hidden && !is_label(cell)).then(|| Shape::of(cell));
        let route = |cell: &Cell| if cell.is_line && !cell.is_hidden { route(cells, cell) } else { Vec::new() };
        let routes: Vec<_> = cells.iter().map(route).collect();
        Self { cells, shapes: cells.iter().map(shape).collect(), segments: routes.iter().map(Vec::len).sum(), routes }
    }

    /// A shape as a warning names it.
    pub fn name(&self, shape: usize) -> String {
        self.cells[shape].label.as_deref().map_or("a shape without a name".to_owned(), quoted)
    }

    /// Where a line's start (0) or end (1) leads. A line that joins another goes where that one goes.
    pub fn lead(&self, builder: &mut ModelBuilder, mut line: usize, side: usize) -> Result<Lead> {
        let mut via = None;
        for _ in 0..builder.limits.max_nesting {
            let end = self.cells[line].ends[side];
            let cell = match (end.cell, end.point) {
                (None, Some(point)) => self.cell_at(builder, point, line, side)?,
                (cell, _) => cell,
            };
            let Some(cell) = cell else { break };
            match self.cells[cell].parent.filter(|&parent| self.cells[parent].is_line) {
                Some(labelled) => line = labelled,
                None if self.cells[cell].is_line => line = cell,
                None => return Ok(Lead { shape: self.cells[cell].is_shape.then(|| self.whole(cell)), via }),
            }
            via.get_or_insert(line);
        }
        Ok(Lead::default())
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

    /// The one shape that a loose end touches, or else the one line, or else the one shape near it.
    fn cell_at(&self, builder: &mut ModelBuilder, point: Point, line: usize, side: usize) -> Result<Option<usize>> {
        let mut found = self.shapes_at(builder, point, REACH)?;
        if found.is_empty() {
            found = self.lines_at(builder, point, line, side)?;
        }
        if found.is_empty() {
            let other = self.cells[line].ends[1 - side];
            let is_other = |shape: usize| match (other.cell, other.point) {
                (None, Some(point)) => self.cells[shape].bounds.distance(point).abs() <= REACH,
                (cell, _) => cell.map(|cell| self.whole(cell)) == Some(shape),
            };
            found = self.shapes_at(builder, point, FAR_REACH)?;
            found.retain(|&shape| !is_other(shape));
        }
        Ok(found.pop().filter(|_| found.is_empty()))
    }

    /// The lines that lead on from the point where `line` ends, or that lead to the point where it starts.
    fn lines_at(&self, builder: &mut ModelBuilder, point: Point, line: usize, side: usize) -> Result<Vec<usize>> {
        builder.spend(self.cells.len() + self.segments)?;
        let ends = |line: usize| self.cells[line].ends;
        let leads_on = |&other: &usize| {
            let (same, opposite) = (ends(other)[side], ends(other)[1 - side]);
            let stops_here = same.cell.is_none() && same.point.is_some_and(|end| end.distance(point) <= REACH);
            let runs_beside = opposite.cell.is_some() && opposite.cell == ends(line)[1 - side].cell;
            !stops_here && !runs_beside && point.distance_to(&self.routes[other]) <= REACH
        };
        let mut lines: Vec<usize> = (0..self.cells.len()).filter(leads_on).collect();
        lines.dedup_by_key(|&mut other| ends(other)[side].cell.unwrap_or(other));
        Ok(lines)
    }

    /// The shapes that a point lies on. Of shapes within shapes, the innermost counts, and a frame only by its border.
    fn shapes_at(&self, builder: &mut ModelBuilder, point: Point, reach: f64) -> Result<Vec<usize>> {
        builder.spend(self.cells.len())?;
        let bounds = |shape: usize| self.cells[shape].bounds;
        let outlined =
            (0..self.cells.len()).filter(|&cell| !matches!(self.shapes[cell], None | Some(Shape::Text | Shape::Group)));
        let near: Vec<usize> = outlined.clone().filter(|&shape| bounds(shape).distance(point) <= reach).collect();
        builder.spend(near.len().saturating_mul(self.cells.len()))?;
        let mut touched = Vec::new();
        for &shape in &near {
            let distance = bounds(shape).distance(point);
            let is_frame = || outlined.clone().any(|inner| bounds(shape).holds(bounds(inner)));
            let holds_nearer = near
                .iter()
                .any(|&inner| bounds(shape).holds(bounds(inner)) && bounds(inner).distance(point) <= distance.abs());
            if !holds_nearer && (distance.abs() <= REACH || !is_frame()) {
                touched.push(shape);
            }
        }
        // An end that is on one shape is not also on a neighbour that is merely near.
        if touched.iter().any(|&shape| bounds(shape).distance(point) <= 0.0) {
            touched.retain(|&shape| bounds(shape).distance(point) <= 0.0);
        }
        Ok(touched)
    }
}
