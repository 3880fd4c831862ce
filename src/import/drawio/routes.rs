//! About where a line runs. A file has only its ends and the points that its author dragged, and draw.io finds the rest.

use super::cells::Cell;
use crate::model::geometry::{Point, Rect, Segment};

/// How far a line runs straight out of a shape before it turns, in pixels.
const JETTY: f64 = 20.0;

/// The side of a shape through which a line passes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
    Top,
    Bottom,
}

impl Side {
    pub fn is_across(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    pub fn jetty(self, from: Point) -> Point {
        let length = if matches!(self, Self::Left | Self::Top) { -JETTY } else { JETTY };
        from + if self.is_across() { Point { x: length, y: 0.0 } } else { Point { x: 0.0, y: length } }
    }
}

/// A point of a line, and the side of the shape there, if that is known.
pub(super) type Stop = (Point, Option<Side>);

/// The segments of a line. Where it may turn at either of two corners, both ways are given.
pub(super) fn route(cells: &[Cell], line: &Cell) -> Vec<Segment> {
    let shapes = line.ends.map(|end| end.cell.map(|cell| &cells[cell]).filter(|cell| cell.is_shape));
    let bounds = |end: usize| {
        let loose = line.ends[end].point.map(|corner| Rect { corner, size: Point::default() });
        shapes[end].map(|shape| shape.bounds).or(loose)
    };
    let (Some(tail), Some(head)) = (bounds(0), bounds(1)) else { return Vec::new() };
    let is_square = line.style.get("edgeStyle").is_some_and(|style| style != "none");
    let stop = |end: usize, own: Rect, towards: Point| {
        let fixed = shapes[end].filter(|shape| !shape.is_turned()).and_then(|_| fixed_stop(line, end, own));
        fixed.unwrap_or_else(|| free_stop(own, towards, is_square))
    };
    let mut stops = vec![stop(0, tail, line.waypoints.first().copied().unwrap_or(head.centre()))];
    stops.extend(line.waypoints.iter().map(|&point| (point, None)));
    if line.waypoints.is_empty() && line.ends[0].cell.is_some() && line.ends[0].cell == line.ends[1].cell {
        let side = stops[0].1.unwrap_or(Side::Right);
        stops.push((side.jetty(if stops[0].1.is_some() { stops[0].0 } else { tail.at(1.0, 0.5) }), None));
    }
    stops.push(stop(1, head, stops[stops.len() - 1].0));

    let mut segments = Vec::new();
    for pair in stops.windows(2) {
        let points = if is_square { square(pair[0], pair[1]) } else { vec![pair[0].0, pair[1].0] };
        segments.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
    }
    segments
}

/// The point of a shape that the author fixed a line's start (0) or end (1) to.
pub(super) fn fixed_stop(line: &Cell, end: usize, shape: Rect) -> Option<Stop> {
    let [x, y] = [["exitX", "exitY"], ["entryX", "entryY"]][end].map(|key| line.style.number(key));
    let (x, y) = (x?, y?);
    let sides = [(x, Side::Left), (1.0 - x, Side::Right), (y, Side::Top), (1.0 - y, Side::Bottom)];
    Some((shape.at(x, y), sides.into_iter().min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, side)| side)))
}

/// Where a line that is not fixed leaves a shape for the point `towards`.
fn free_stop(shape: Rect, towards: Point, is_square: bool) -> Stop {
    let (near, far, centre) = (shape.corner, shape.at(1.0, 1.0), shape.centre());
    let (x, y) = (towards.x - centre.x, towards.y - centre.y);
    let is_within = [(near.x..=far.x).contains(&towards.x), (near.y..=far.y).contains(&towards.y)];
    match is_within {
        _ if !is_square => {
            let share = (shape.size.x / 2.0 / x.abs()).min(shape.size.y / 2.0 / y.abs()).min(1.0);
            (centre + Point { x: x * share, y: y * share }, None)
        }
        [true, false] if y < 0.0 => (Point { y: near.y, ..towards }, Some(Side::Top)),
        [true, false] => (Point { y: far.y, ..towards }, Some(Side::Bottom)),
        [false, true] if x < 0.0 => (Point { x: near.x, ..towards }, Some(Side::Left)),
        [false, true] => (Point { x: far.x, ..towards }, Some(Side::Right)),
        _ => (centre, None),
    }
}

/// The corners of a way between two stops that runs only across and down.
pub(super) fn square((from, exit): Stop, (to, entry): Stop) -> Vec<Point> {
    let [start, end] = [(from, exit), (to, entry)].map(|(point, side)| side.map_or(point, |side| side.jetty(point)));
    let (across_first, down_first) = (Point { x: end.x, y: start.y }, Point { x: start.x, y: end.y });
    // Whether the way from the end of a jetty to a corner would run back over that jetty.
    let turns_back = |corner: Point| {
        let is_back = |foot: Point, tip: Point| {
            (tip.x - foot.x) * (corner.x - foot.x) + (tip.y - foot.y) * (corner.y - foot.y) < 0.0
        };
        is_back(from, start) || is_back(to, end)
    };
    let middle = Point { x: from.x.midpoint(to.x), y: from.y.midpoint(to.y) };
    let [is_exit_across, is_entry_across] = [exit, entry].map(|side| side.map(Side::is_across));
    let corner = match (is_exit_across, is_entry_across) {
        (None, None) => return vec![from, across_first, to, down_first, from],
        (Some(true), Some(true)) if exit != entry && !turns_back(middle) => {
            return vec![from, Point { y: from.y, ..middle }, Point { y: to.y, ..middle }, to];
        }
        (Some(false), Some(false)) if exit != entry && !turns_back(middle) => {
            return vec![from, Point { x: from.x, ..middle }, Point { x: to.x, ..middle }, to];
        }
        (Some(true), _) | (None, Some(false)) if !turns_back(across_first) => across_first,
        (Some(false), _) | (None, Some(true)) if turns_back(down_first) => across_first,
        _ => down_first,
    };
    vec![from, start, corner, end, to]
}
